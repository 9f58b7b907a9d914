"""One table with a decision for itself, for each column, and for each value of a kind."""

import fnmatch
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from xl_crossover.arrays import Bools, Ints
from xl_crossover.mapping_lines import RECOGNISED, TO_ANSWER, TO_CHECK, YOUR_CHOICE
from ..tables.table import Table
from ..values.cells import as_text
from ..values.date_spellings import period_of
from ..values.numbers import readings
from . import terms
from .terms import Content, Field, Kind

# A column with more values than this has patterns for its rows, such as "PO*".
MOST_VALUES = 60
Kinds = NDArray[np.int8]  # for each line, a position in Kind
_RANKS: dict[str, int] = {kind: rank for rank, kind in enumerate(Kind)}


def are_among(kinds: Kinds, *wanted: Kind) -> Bools:
    return np.array([kind in wanted for kind in Kind])[kinds]


@dataclass(frozen=True)
class Decision:
    read_as: str
    unit: str = ""
    status: str = ""  # blank where nothing is known, and nothing turns on it
    why: str = ""
    rival: "Decision | None" = None  # another way to read it
    is_blind: bool = False  # nothing speaks for the guess, so it stands only if little turns on it
    is_new: bool = False  # since the Mapping was made, so it is shown whatever turns on it
    is_given: bool = False  # by a flag or the Mapping, so that no guess may replace it
    our_guess: str = ""  # if the planner has changed it

    @property
    def reading(self) -> str:
        return f"{self.read_as} ({self.unit})" if self.unit else self.read_as

    @property
    def is_pointed_at(self) -> bool:
        return self.status == YOUR_CHOICE

    @property
    def is_doubt(self) -> bool:
        return self.status in (TO_CHECK, TO_ANSWER)


def known(read_as: str, why: str, unit: str = "") -> Decision:
    return Decision(read_as, unit, RECOGNISED, why)


def doubted(read_as: str, why: str, rival: str = "", is_blind: bool = False) -> Decision:
    return Decision(read_as, "", TO_CHECK, why, Decision(rival) if rival else None, is_blind)


def asked(read_as: str, why: str) -> Decision:
    return Decision(read_as, status=TO_ANSWER, why=why, is_blind=True)


UNREAD = Decision(Field.IGNORED)


class Place(NamedTuple):
    """What a decision is about: the table, one of its columns, or a value of that."""

    column: int | None = None
    value: str | None = None


@dataclass(eq=False)
class MappedTable:
    name: str  # under Table in the Mapping
    table: Table
    decision: Decision = UNREAD
    columns: dict[int, Decision] = field(default_factory=dict)  # those absent are ignored
    values: dict[int, dict[str, Decision]] = field(default_factory=dict)  # by column
    key: list[int] = field(default_factory=list)  # the SKU's columns, in the order of its name
    # The units that a letter stands for in this table's language, as in "2S".
    letters: Mapping[str, str] = field(default_factory=dict)

    @property
    def content(self) -> str:
        return self.decision.read_as

    @property
    def is_used(self) -> bool:
        """Not one whose lines were put below those of another table."""
        return self.content != Content.IGNORED and len(self.table.rows) > 0

    @property
    def headings(self) -> list[Any]:
        return self.table.headings

    def at(self, index: int) -> Decision:
        return self.columns.get(index, UNREAD)

    def all(self, *fields: str) -> list[int]:
        """The columns that are read as any of these, from the left."""
        return sorted(index for index, column in self.columns.items() if column.read_as in fields)

    def one(self, field: str) -> int | None:
        return next(iter(self.all(field)), None)

    def has(self, *fields: str) -> bool:
        return bool(self.all(*fields))

    def is_free(self, index: int) -> bool:
        """Whether a guess may still be made about this column."""
        return self.at(index).read_as == Field.IGNORED and not self.at(index).is_given

    def guess(self, index: int | None, decision: Decision) -> None:
        """Has no effect on a column that is taken, or if a single field is."""
        is_taken = decision.read_as not in terms.REPEATABLE and self.has(decision.read_as)
        if index is not None and self.is_free(index) and not is_taken:
            self.columns[index] = decision

    def doubt(self, index: int, why: str, rival: str = "", rivals_unit: str = "") -> None:
        """Marks our guess about a column as one to check."""
        if not self.at(index).is_given:
            other = Decision(rival, rivals_unit) if rival else None
            self.columns[index] = replace(self.at(index), status=TO_CHECK, why=why, rival=other)

    def decide(self, place: Place, decision: Decision) -> None:
        """Whatever was decided before. Another column of a single field gives way."""
        if place.column is None:
            self.decision = decision
        elif place.value is not None:
            self.values.setdefault(place.column, {})[place.value] = decision
        else:
            if decision.read_as not in terms.REPEATABLE:
                for other in self.all(decision.read_as):
                    if not (decision.read_as in terms.IN_PARTS and self.at(other).is_pointed_at):
                        del self.columns[other]
            self.columns[place.column] = decision

    def decisions(self) -> list[tuple[Place, Decision]]:
        found = [(Place(), self.decision)]
        for index in range(len(self.headings)):
            found.append((Place(index), self.at(index)))
            values = self.values.get(index, {})
            found += [(Place(index, value), decision) for value, decision in values.items()]
        return found

    def copy(self) -> Self:
        values = {index: dict(decisions) for index, decisions in self.values.items()}
        return replace(self, columns=dict(self.columns), values=values, key=list(self.key))

    def column_name(self, index: int) -> str:
        """As the Mapping has it. The second of two like headings has its cell beside it."""
        table, heading = self.table, self.table.heading(index)
        if table.headings[index] in table.headings[:index] and as_text(table.headings[index]):
            return f"{heading} ({table.address(index)})"
        return heading

    def decisions_of(self, index: int, texts: Sequence[str]) -> list[Decision]:
        """For each text, that of the column's value which covers it."""
        rows = self.values.get(index, {})
        options = [*rows.values(), Decision(Kind.COUNTED)]
        return [options[at] for at in first_matches(texts, list(rows))]

    def value_of_lines(self, index: int) -> Ints:
        """For each line, the position among `values[index]` of the one that covers it, or -1."""
        texts = self.table.texts(index)
        return first_matches(texts.values, list(self.values[index]))[texts.codes]

    def kinds_by(self, index: int) -> Kinds:
        """What this column makes of each line."""
        ranks = [_RANKS[decision.read_as] for decision in self.values[index].values()]
        return np.array([*ranks, _RANKS[Kind.COUNTED]], np.int8)[self.value_of_lines(index)]

    def kinds(self) -> Kinds:
        """What each line is, by the column that weighs most."""
        counted = np.zeros(len(self.table.rows), np.int8)
        return np.maximum.reduce([counted, *map(self.kinds_by, self.values)])

    def period_columns(self) -> list[int]:
        """The columns of demand that are a history. One alone that names no period is a mean."""
        columns = self.all(Field.DEMAND)
        periods = [index for index in columns if period_of(self.headings[index])]
        return periods or (columns if len(columns) > 1 else [])

    def stated_demand_column(self) -> int | None:
        history = self.period_columns()
        return next((index for index in self.all(Field.DEMAND) if index not in history), None)

    def holds_demand(self) -> bool:
        return self.content == Content.SALES or bool(self.period_columns())

    def has_own_receipts(self) -> bool:
        return self.has(Field.RECEIPT_DATE, Field.LEAD_TIME)

    def takes_receipts(self, source: "MappedTable") -> bool:
        is_wanted = source.content == Content.RECEIPTS or not self.has_own_receipts()
        return is_wanted and self.has(Field.ORDER_DATE) and bool(source.receipt_pairs(self))

    def header_pairs(self, header: "MappedTable") -> list[tuple[int, int]]:
        by_document = self._paired(header, Field.DOCUMENT_NUMBER)
        return by_document or self._paired(header, Field.ORDER_NUMBER)

    def receipt_pairs(self, orders: "MappedTable") -> list[tuple[int, int]]:
        fields = Field.ORDER_NUMBER, Field.LINE_NUMBER
        return [pair for field in fields for pair in self._paired(orders, field)]

    def _paired(self, target: "MappedTable", field: Field) -> list[tuple[int, int]]:
        """The two tables' columns of this field. Of several, like headings go together."""
        names = [{own.column_name(at): at for at in own.all(field)} for own in (self, target)]
        shared = [name for name in names[0] if name in names[1]]
        others = ([index for name, index in own.items() if name not in shared] for own in names)
        return [*zip(*others, strict=False), *((names[0][name], names[1][name]) for name in shared)]


Mapped = TypeVar("Mapped", bound=MappedTable)


def with_content(mapping: Iterable[Mapped], *contents: str) -> list[Mapped]:
    return [mapped for mapped in mapping if mapped.content in contents and len(mapped.table.rows)]


def source_of_receipts(mapping: Sequence[MappedTable]) -> MappedTable | None:
    """The table of receipts, or else a ledger."""
    sources = with_content(mapping, Content.RECEIPTS) + with_content(mapping, Content.SALES)
    return sources[0] if sources else None


def headers_of(lines: MappedTable, mapping: Sequence[MappedTable]) -> list[MappedTable]:
    """The headers of receipts serve the order lines, if those have no table of receipts."""
    contents = [terms.HEADERS_OF.get(Content(lines.content), "")]
    if lines.content == Content.ORDERS and not with_content(mapping, Content.RECEIPTS):
        contents.append(Content.RECEIPT_HEADERS)
    return [header for content in contents for header in with_content(mapping, content)]


def first_matches(texts: Sequence[str], values: Sequence[str]) -> Ints:
    """For each text, the position of the value that is it, or else of the first that covers it."""
    exact = {value: position for position, value in enumerate(values)}
    loose = {_loosely(value): position for position, value in enumerate(values)}
    patterns = [(test, at) for at, value in enumerate(values) if (test := _pattern(value))]
    # The longer of two patterns says more: "PO*" comes before "P*", and that before "*".
    breadth = [(value == terms.ANY, value == terms.FILLED, -len(value)) for value in values]
    patterns.sort(key=lambda pattern: breadth[pattern[1]])

    def position_of(text: str) -> int:
        text = text or terms.BLANK
        found = exact.get(text, loose.get(_loosely(text)))
        return next((at for test, at in patterns if test(text)), -1) if found is None else found

    return np.array([position_of(text) for text in texts], dtype=np.intp)


def occurs(value: str, texts: Sequence[str]) -> bool:
    return bool((first_matches(texts, [value]) == 0).any())


def _loosely(text: str) -> str:
    """A spreadsheet that saves the Mapping drops the zeros before a code such as 0101."""
    return text.lstrip("0") or "0" if text.isdecimal() else text.casefold()


def _pattern(value: str) -> Callable[[str], object] | None:
    value = value.casefold()
    if value in (terms.POSITIVE, terms.NEGATIVE):
        sign = 1 if value == terms.POSITIVE else -1
        return lambda text: any(sign * number > 0 for number in readings(text))
    if value == terms.FILLED:
        return terms.BLANK.__ne__
    if terms.ANY not in value:
        return None
    # Unlike a plain ".*" for each star, fnmatch's pattern never backtracks without end.
    pattern = re.compile(fnmatch.translate(re.sub(r"[?[]", r"[\g<0>]", value)))
    return lambda text: pattern.match(text.casefold())
