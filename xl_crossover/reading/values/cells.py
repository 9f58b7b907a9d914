"""What a raw cell is, and a column held as its distinct cells, so that each is parsed once."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import count, repeat
from operator import eq
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.wording import first_few
from .. import lexicon
from ..lexicon import squashed

# COM sends an error cell as this number plus Excel's own code for the error (XlCVError).
ERROR_BASE = -2146828288
_ERROR_CODES = range(2000, 2100)
_OMITTED = -2147352572  # what Excel sends for an argument that was not given
UNKNOWN_ERROR = "#UNKNOWN!"
ERROR_NAMES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: UNKNOWN_ERROR,
    2049: "#FIELD!",
    2050: "#CALC!",
    2051: "#BUSY!",
}

# Stands for a formula that was saved without its result.
UNCALCULATED = "#UNCALCULATED!"

_INVISIBLE = re.compile("[\x00\x1a\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # a terminal would act on these
_NEEDLESS_ZEROS = re.compile(r"(?<!\S)0+(?=\d)|(?<=\d)\.0+(?!\S)")
_LONGEST_SHOWN = 60


def error_name(value: object) -> str | None:
    """The name of an error cell, such as "#N/A", or None for any other value."""
    if isinstance(value, str):
        return _error_texts().get(lexicon.folded(value.strip())) if "#" in value else None
    if isinstance(value, int | float) and value < 0 and value - ERROR_BASE in _ERROR_CODES:
        return ERROR_NAMES.get(int(value - ERROR_BASE), UNKNOWN_ERROR)
    return None


@cache
def _error_texts() -> dict[str, str]:
    """The English name of each error as Excel, in any language, writes it to CSV."""
    texts = {
        text: name for name in lexicon.keys("errors") for text in lexicon.listed("errors", name)
    }
    return texts | {name.casefold(): name for name in (*ERROR_NAMES.values(), UNCALCULATED)}


def is_blank(value: object) -> bool:
    if isinstance(value, str):
        return not value[:1].isalnum() and not trimmed(value)
    return value is None or value == _OMITTED or value != value


def is_unrecorded(value: object) -> bool:
    """Whether this is a word for a missing value, such as NULL or N/A."""
    if not isinstance(value, str) or not value:
        return False
    return bool(lexicon.compiled("cells", "unrecorded").match(lexicon.folded(trimmed(value))))


def trimmed(text: str) -> str:
    """Without padding, invisible marks, or the ="..." with which exports protect a code."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    text = text.strip()
    return text[2:-1].strip() if text.startswith('="') and text.endswith('"') else text


def as_text(value: object) -> str:
    """A cell as a code or a name, so that the number 123 and the text "123" are the same."""
    if isinstance(value, str):
        return trimmed(value)
    if is_blank(value):
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, float | Decimal):
        return error_name(value) or repr(float(value)).removesuffix(".0")
    return error_name(value) or str(value)


def as_name(value: object) -> str:
    """A supplier. Lines with NULL for a supplier do not share one."""
    return "" if error_name(value) or is_unrecorded(value) else as_text(value)


def likeness(code: str) -> str:
    """The same for codes that differ only in case, spaces or needless zeros."""
    return " ".join(_NEEDLESS_ZEROS.sub("", code).casefold().split())


def shown(value: object) -> str:
    """A cell as a message quotes it."""
    text = " ".join(_CONTROL.sub(" ", as_text(value)).split())
    if len(text) > _LONGEST_SHOWN:
        text = text[:_LONGEST_SHOWN] + "..."
    return f'"{text}"' if text else "blank"


def listed(values: Iterable[object], most: int = 3) -> str:
    return first_few(list(map(shown, values)), most)


def named(name: str, headings: Sequence[object]) -> list[int]:
    """The positions of the heading that the user named: as typed, or else spelled otherwise."""
    texts = [as_text(heading) for heading in headings]
    exact = [index for index, text in enumerate(texts) if text == name]
    return exact or [i for i, text in enumerate(texts) if text and squashed(text) == squashed(name)]


@dataclass(frozen=True)
class Column:
    heading: str
    source: str  # the file or sheet; empty for the argument of a formula
    values: list[Any]  # distinct
    codes: Ints  # for each line, the position of its value in `values`
    rows: Ints  # for each line, its number as a spreadsheet shows it

    @classmethod
    def held(
        cls, heading: str, source: str, values: list[Any], codes: NDArray[Any], rows: Ints
    ) -> "Column":
        """A column of just those `values` that `codes` refer to."""
        is_used = np.zeros(len(values), dtype=bool)
        is_used[codes] = True
        used = np.flatnonzero(is_used)
        position = np.empty(len(values), codes.dtype)
        position[used] = np.arange(len(used))
        return cls(heading, source, [values[code] for code in used.tolist()], position[codes], rows)

    @classmethod
    def of_argument(cls, cells: Sequence[object], name: str) -> "Column":
        values, codes = distinct(booleans_as_text(cells))
        return cls(name, "", values, codes, np.arange(1, len(cells) + 1))

    @property
    def name(self) -> str:
        return f"{self.source}, column {shown(self.heading)}" if self.source else self.heading

    def at(self, line: int) -> Any:
        return self.values[self.codes[line]]

    def cells(self) -> list[Any]:
        return [self.values[code] for code in self.codes.tolist()]

    def figures(self, figure_of: Callable[[Any], float]) -> Floats:
        """For each line, the figure of its value."""
        return np.fromiter(map(figure_of, self.values), float, len(self.values))[self.codes]

    def where(self, test: Callable[[Any], object]) -> Bools:
        """For each line, whether its value passes the test."""
        passes = np.fromiter(map(bool, map(test, self.values)), bool, len(self.values))
        return passes[self.codes] if passes.any() else np.zeros(len(self.codes), dtype=bool)

    def says(self, key: str) -> Bools:
        """For each line, whether its cell is one of those that the files of words list so."""
        listed = lexicon.listed("cells", key)
        return self.where(lambda cell: lexicon.folded(as_text(cell)) in listed)

    def mapped(self, function: Callable[[Any], object]) -> "Column":
        """With each value converted. Those that become equal merge."""
        values, codes = distinct(map(function, self.values))
        none_merged = len(values) == len(self.values)
        return replace(self, values=values, codes=self.codes if none_merged else codes[self.codes])

    def joined(self, other: "Column", join: Callable[[Any, Any], object]) -> "Column":
        """With one value for each pair that the two columns have on a line."""
        pairs = self.codes.astype(np.int64) * len(other.values) + other.codes
        pairs, codes = np.unique(pairs, return_inverse=True)
        own, theirs = (part.tolist() for part in np.divmod(pairs, len(other.values)))
        values = map(join, map(self.values.__getitem__, own), map(other.values.__getitem__, theirs))
        return replace(self, values=list(values), codes=codes)

    def as_texts(self) -> "Column":
        """As `mapped(as_text)`, which for half a million clean order numbers would be slow."""
        # Only the first value can be None, the empty cell of a short row or of a join.
        first, others = [as_text(value) for value in self.values[:1]], self.values[1:]
        if all(map(eq, map(as_text, others), others)) and set(first).isdisjoint(others):
            return replace(self, values=first + others)
        return self.mapped(as_text)

    def only(self, lines: Bools) -> "Column":
        """Just these lines, and just the values that they hold."""
        if lines.all():
            return self
        codes, rows = self.codes[lines], self.rows[lines]
        return self.held(self.heading, self.source, self.values, codes, rows)

    def positions_in(self, other: "Column") -> Ints:
        """For each line, the position of its value among the other column's values, or -1."""
        found = map(dict(zip(other.values, count())).get, self.values, repeat(-1))
        return np.fromiter(found, np.intp, len(self.values))[self.codes]

    def example(self, lines: Bools) -> str:
        """The first of these lines, for a message: '"01/02/25" in row 7'."""
        line = int(np.argmax(lines))
        place = "in row" if self.source else "at position"
        return f"{shown(self.at(line))} {place} {self.rows[line]}"


def booleans_as_text(cells: Sequence[object]) -> Sequence[object]:
    """A dict would take TRUE for 1 and FALSE for 0."""
    if bool not in set(map(type, cells)):
        return cells
    return [as_text(cell) if isinstance(cell, bool) else cell for cell in cells]


def distinct(cells: Iterable[Any]) -> tuple[list[Any], Ints]:
    """The distinct cells, and each cell's position among them."""
    positions: dict[object, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(positions.__getitem__, cells), np.intp)
    return list(positions), codes
