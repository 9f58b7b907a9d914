"""Quick looks at the headings and lines of a table that is being mapped."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from xl_crossover.arrays import Floats
from xl_crossover.reading import lexicon
from xl_crossover.reading.lexicon import squashed
from xl_crossover.reading.mapping import Field, MappedTable
from xl_crossover.reading.mapping.decisions import known
from xl_crossover.reading.mapping.flags import COLUMN_FLAGS
from xl_crossover.reading.tables.inputs import InputTable
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import Column, as_text, named, shown
from xl_crossover.reading.values.date_spellings import Holds, period_of, spell
from xl_crossover.reading.values.numbers import readings
from xl_crossover.reading.words import vocabulary
from xl_crossover.reading.words.headings import Role

KNOWN_HEADING = "A known heading."
_LINES_LOOKED_AT = 300
_VALUES_LOOKED_AT = 50
# Headings that are the item in one system and the line's number in another, such as SAP.
_MAYBE_LINE_NUMBER = Role.of("item_or_line_number")
_HIGHEST_FIRST_LINE = 50
_FILE_ENDING = re.compile(r"\.\w{3,4}$")


@lru_cache(maxsize=4096)  # the same few cells are looked at again and again
def holds_of(text: str) -> Holds:
    return spell(text).holds


def first(indexes: Iterable[int]) -> int | None:
    return next(iter(indexes), None)


@dataclass(eq=False, kw_only=True)
class Evidence(MappedTable):
    given: InputTable

    def is_called(self, key: str) -> bool:
        """Whether its sheet or file has a name that the files of words list under this key."""
        names = self.given.sheet_name, self.given.name
        return any(Role.of(key).rank(_FILE_ENDING.sub("", name)) for name in names)

    @property
    def few(self) -> Table:
        """Runs of lines from the start, the middle and the end. A run keeps an order together."""
        count, run = len(self.table.rows), _LINES_LOOKED_AT // 3
        starts = np.array([0, count // 2, max(count - run, 0)])
        chosen = np.unique(starts[:, None] + np.arange(run))
        return replace(self.table, rows=self.table.rows[chosen[chosen < count]])

    def texts(self, index: int) -> Column:
        return self.table.texts(index)

    def numbers(self, index: int) -> Floats:
        return self.table.rough_numbers(index)

    def days(self, index: int) -> Floats:
        return self.table.rough_days(index)

    def repeats_skus(self) -> bool:
        return bool(self.key) and len(self.texts(self.key[0]).values) < len(self.table.rows)

    def set_unit(self, index: int, unit: str) -> None:
        self.columns[index] = replace(self.at(index), unit=unit)

    def has_heading(self, *roles: Role) -> bool:
        return any(role.among(self.headings) for role in roles)

    def is_a(self, index: int | None, *roles: Role) -> bool:
        return any(index in role.among(self.headings) for role in roles)

    def has_mark(self, index: int, *marks: str) -> bool:
        return lexicon.has_mark(squashed(as_text(self.headings[index])), *marks)

    def free(self, *roles: Role) -> list[int]:
        """The columns that are neither decided nor empty: of these roles, the preferred first."""
        found = [index for role in roles for index in role.among(self.headings)]
        indexes = dict.fromkeys(found if roles else range(len(self.headings)))
        return [i for i in indexes if self.is_free(i) and not self.table.is_empty(i)]

    def read(self, field: Field, *options: Role | int | None, unit: str = "") -> None:
        """Reads the first of these columns, or of these roles' columns, as the field."""
        for option in options:
            index = first(self.free(option)) if isinstance(option, Role) else option
            if not self.has(field):
                self.guess(index, known(field, KNOWN_HEADING, unit))

    def read_all(self, field: Field, *roles: Role) -> None:
        self.columns |= dict.fromkeys(self.free(*roles), known(field, KNOWN_HEADING))

    def pointed_at(self, *fields: Field) -> int | None:
        """The column that is decided to be one of these fields, or that a flag names so."""
        flags = (name for name, (field, _) in COLUMN_FLAGS.items() if field in fields)
        headings = filter(None, (getattr(self.table.settings, name) for name in flags))
        flagged = [index for heading in headings for index in named(heading, self.headings)]
        return first(flagged + self.all(*fields))

    def samples(self, index: int) -> list[str]:
        return list(filter(None, map(as_text, self.table.sample(index).values[:_VALUES_LOOKED_AT])))

    def holds_dates(self, index: int) -> bool:
        holds = Counter(map(holds_of, self.samples(index)))
        return holds[Holds.DATE] + holds[Holds.TIME] > holds[Holds.OTHER]

    def holds_numbers(self, index: int) -> bool:
        has_number = any(not np.isnan(readings(text)).all() for text in self.samples(index))
        return has_number and not self.holds_dates(index)

    def doubt_rivals(self, field: Field, rivals: Iterable[int]) -> None:
        """Marks other columns that could be the field just as well."""
        chosen = self.one(field)
        if chosen is not None and not self.at(chosen).is_pointed_at:
            why = f"This could be the {field}, in place of {shown(self.column_name(chosen))}."
            for index in rivals:
                self.doubt(index, why, field, self.at(chosen).unit)

    def doubt_equals(self, field: Field, role: Role) -> None:
        """Nothing speaks for "First receipt date" over "Last receipt date", or for one of twins."""
        ranks = role.ranks(tuple(self.headings))
        for chosen in self.all(field):
            twins = set(named(self.table.heading(chosen), self.headings))
            twins |= {index for index, rank in ranks.items() if rank == ranks.get(chosen)}
            self.doubt_rivals(field, sorted(twins.intersection(self.free())))

    def item(self) -> int | None:
        """The column that names the item, whether that is decided or not."""
        flag = self.table.settings.sku
        flagged = named(flag[0], self.headings) if flag else []
        return first([*self.key, *flagged, *self.sku_columns(), *self.item_options()])

    def sku_columns(self) -> list[int]:
        """Those that are decided. The item comes first: it has the heading, or the most values."""
        by_values = sorted(self.all(Field.SKU), key=lambda i: -len(self.table.sample(i).values))
        return sorted(by_values, key=lambda index: not self.is_a(index, vocabulary.ITEM_CODE))

    def item_options(self) -> list[int]:
        """The best first. A description serves if there is no code."""
        codes = self.free(vocabulary.ITEM_CODE)
        plain = [index for index in codes if not self._numbers_lines(index, len(codes) > 1)]
        return plain + self.free(vocabulary.DESCRIPTION) or (codes if len(codes) > 1 else [])

    def line_number_options(self) -> list[int]:
        maybe = [i for i in self.free(_MAYBE_LINE_NUMBER) if self._numbers_lines(i, has_rival=True)]
        return self.all(Field.LINE_NUMBER) + self.free(vocabulary.ORDER_LINE_NUMBER) + maybe

    def column_with(self, items: Column) -> int | None:
        """Its first option for the SKU that has any of another table's items."""
        known_items, few = set(items.values) - {""}, self.few
        decided = self.key or self.sku_columns()
        likely = [*filter(self.is_free, named(items.heading, self.headings)), *self.item_options()]
        for index in decided or likely:
            if not known_items.isdisjoint(self.texts(index).values):
                return index
        for index in () if decided else self.free():
            if period_of(self.headings[index]) or self.is_a(index, vocabulary.DEMAND_QUANTITY):
                continue
            shared = known_items.intersection(few.texts(index).values)
            # Under an unknown heading, a few numbers in common could be chance.
            if shared and (index == 0 or not all(map(str.isdecimal, shared))):
                return index
        return first(decided)

    def _numbers_lines(self, index: int, has_rival: bool) -> bool:
        """SAP numbers lines 10, 20, 30. A list may also simply count its rows."""
        if not _MAYBE_LINE_NUMBER.rank(self.headings[index]):
            return False
        texts = set(self.texts(index).values) - {"", self.table.heading(index)}
        numbers = sorted(int(text) for text in texts if text.isdecimal() and len(text) < 10)
        if 2 * len(numbers) <= len(texts):
            return False
        in_tens = numbers[0] <= _HIGHEST_FIRST_LINE and not any(number % 10 for number in numbers)
        if has_rival:
            return in_tens or numbers[0] == 1
        if in_tens:
            return self.has_heading(vocabulary.ORDER_NUMBER)
        counts_rows = numbers == list(range(1, len(self.table.rows) + 1))
        return counts_rows and self.has_heading(vocabulary.DESCRIPTION)
