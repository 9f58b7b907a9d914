"""How each table, column and kind of line is read, as data. Nothing here guesses.

`terms` has the words of the Mapping, and `decisions` holds them for one table. `answers` takes in
the planner's sheet or file, `flags` their flags, and `display` gives the lines that they see.
"""

from xl_crossover.reading.mapping.decisions import Decision, MappedTable, Place
from xl_crossover.reading.mapping.terms import Content, Field, Kind

__all__ = ["Content", "Decision", "Field", "Kind", "MappedTable", "Place"]
