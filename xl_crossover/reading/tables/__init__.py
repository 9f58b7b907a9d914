"""The tables on a sheet: which is which, their columns, and which of their lines count."""
