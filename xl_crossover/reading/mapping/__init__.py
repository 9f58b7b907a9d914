"""How each table, column and kind of line is read, as data. Nothing here guesses."""

from xl_crossover.reading.mapping.decisions import Decision, MappedTable, Place
from xl_crossover.reading.mapping.terms import Content, Field, Kind

__all__ = ["Content", "Decision", "Field", "Kind", "MappedTable", "Place"]
