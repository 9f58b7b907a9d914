"""The Excel side: add-in, ribbon, template and installer."""
