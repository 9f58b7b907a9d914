"""Tables and their Mapping to histories, with an account of every line. Start at `assembly`."""
