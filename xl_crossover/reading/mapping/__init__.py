"""How each table, column and kind of line is read, as data. Nothing here guesses."""

from .decisions import Decision, MappedTable, Place
from .terms import Content, Field, Kind

__all__ = ["Content", "Decision", "Field", "Kind", "MappedTable", "Place"]
