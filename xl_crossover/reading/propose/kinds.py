"""The columns that sort a table's lines into kinds, and what their statuses and ticks say."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations, compress
from operator import attrgetter

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from ..mapping import Content, Decision, Field, Kind, Place, terms
from ..mapping.decisions import MOST_VALUES, doubted, first_matches, known
from ..values.cells import Column, as_text, is_unrecorded
from ..values.date_spellings import Holds, period_of
from ..words import line_words, vocabulary
from ..words.headings import Role
from ..words.line_words import Status, is_just, is_ticked, is_unticked, is_unusable, says
from .draft import Draft, holds_of
from .keys import AMOUNT

UNDERSTOOD = "A known word."
_CANCELLED = known(Kind.NOT_COUNTED, "Cancelled.")
_DROP_SHIPPED = known(Kind.NOT_COUNTED, "A drop shipment, which never reaches the shelf.")
DRAFT, _COUNTED = known(Kind.DRAFT, "Not yet placed."), known(Kind.COUNTED, UNDERSTOOD)
REVERSAL = known(Kind.REVERSAL, "It undoes a receipt.")
OWN_PLACE = known(Kind.TRANSFER, "A place of your own.")
_OPEN, _CLOSED = known(Kind.OPEN, "Still to come."), known(Kind.CLOSED, "Nothing more is to come.")
_STATUSES = {
    Status.CANCELLED: _CANCELLED,
    Status.DRAFT: DRAFT,
    Status.WAITING: _OPEN,
    Status.OTHER: _COUNTED,
}
_ANY_STATUS = Role.of("status", "qualified_status")
_STATUS_OR_PLACE = Role.of("status_or_place")  # "State" may be a part of a country
_DOCSTATUS = Role.of("docstatus")  # ERPNext's
_SENT_TO = Role.of("destination", "location")
_FIGURES = (vocabulary.FIGURES, Role.of("running_balance"), vocabulary.DAYS_IN_STOCK)
_FEW_VALUES, _MOST_KINDS = 6, 12
_NUMBER_IN_REFERENCE = re.compile(r"\d.*", re.DOTALL)


class Heading(IntEnum):
    """What a column's heading says that it holds, the most telling first."""

    MOVEMENT = 0
    DOCUMENT_TYPE = 1
    TYPE = 2
    UNKNOWN = 3
    STATUS = 4
    DESCRIPTIVE = 5


_HEADINGS = {
    Heading.MOVEMENT: (vocabulary.MOVEMENT,),
    Heading.DOCUMENT_TYPE: (vocabulary.DOCUMENT_TYPE,),
    Heading.TYPE: (vocabulary.TYPE, Role.of("debit_or_credit")),
    Heading.STATUS: (
        _ANY_STATUS,
        Role.of("inspection"),
        vocabulary.CANCELLED_FLAG,
        Role.of("drop_shipment"),
    ),
    Heading.DESCRIPTIVE: vocabulary.DESCRIPTIVE,
}


@dataclass(frozen=True)
class Sorting:
    """A column whose values may sort the lines. An array of `values` has an entry for each."""

    draft: Draft
    index: int
    heading: Heading
    column: Column  # of texts, or of patterns that stand for many, such as "PO-*"

    @classmethod
    def of(cls, draft: Draft, index: int, heading: Heading = Heading.STATUS) -> "Sorting":
        column = draft.texts(index)
        if draft.holds_dates(index) and not all(map(str.isdecimal, draft.samples(index))):
            column = column.mapped(lambda own: terms.FILLED if holds_of(own) == Holds.DATE else own)
        elif len(column.values) > MOST_VALUES or _are_references(column.values):
            column = column.mapped(_start_of)
        if len(column.values) > MOST_VALUES:
            column = column.mapped(lambda text: terms.FILLED if text else "")
        return cls(draft, index, heading, column)

    @property
    def texts(self) -> list[str]:
        return self.column.values

    @property
    def is_flag(self) -> bool:
        """Whether its values are just yes and no."""
        ticked = self.where(is_ticked)
        return bool(ticked.any() and (ticked | self.where(is_unticked)).all())

    def meanings(self) -> Ints:
        """Of each value. A tick says its heading, such as "Is return"."""
        words = self.texts
        if self.is_flag:
            words = [self.column.heading if is_ticked(text) else "" for text in words]
        return np.array(line_words.meanings_of(words, may_be_codes=self.heading <= Heading.TYPE))

    def are(self, text: str) -> Bools:
        return self.where(lambda own: own == text)

    def are_just(self, *keys: str) -> Bools:
        return self.where(lambda text: any(is_just(text, key) for key in keys))

    def where(self, test: Callable[[str], object]) -> Bools:
        return np.array([bool(test(text)) for text in self.texts])

    def say(self, *keys: str) -> Bools:
        return self.where(lambda text: any(says(text, key) for key in keys))

    def have_status(self, *statuses: Status) -> Bools:
        return self.where(lambda text: line_words.status_of(text) in statuses)

    def totals(self, of_lines: Bools | Floats | None = None) -> Floats:
        return np.bincount(self.column.codes, of_lines, len(self.texts)).astype(float)

    def commonest(self, of_lines: Bools | Floats | None = None) -> Bools:
        return np.arange(len(self.texts)) == np.argmax(self.totals(of_lines))

    def lines_with(self, values: Bools) -> Bools:
        return values[self.column.codes]

    def decisions(self) -> list[Decision]:
        return self.draft.decisions_of(self.index, self.texts)

    def undecided(self) -> Bools:
        return np.array([not decision.status for decision in self.decisions()])

    def read(self, values: Bools, decision: Decision, overrule: bool = False) -> None:
        """Decides those of the values that are not yet decided, and lists all on the Mapping."""
        is_open = [not (old.is_given if overrule else old.status) for old in self.decisions()]
        if (values & is_open).any() and self.show():
            for text in compress(self.texts, values & is_open):
                self.draft.decide(Place(self.index, text or terms.BLANK), decision)

    def show(self) -> bool:
        """Lists its values on the Mapping, unless the planner ignores the column."""
        self.draft.guess(self.index, known(Field.KIND, "Its values sort the lines."))
        if self.draft.at(self.index).read_as == Field.IGNORED:
            return False
        rows = self.draft.values.setdefault(self.index, {})
        is_covered = first_matches(self.texts, list(rows)) >= 0
        for code in np.argsort(-self.totals(), kind="stable").tolist():
            if not is_covered[code]:
                rows[self.texts[code] or terms.BLANK] = Decision(Kind.COUNTED)
        return True

    def doubt(self, values: Bools, kind: Kind, rival: Kind, why: str) -> None:
        self.read(values, doubted(kind, why, rival))

    def doubt_rare_values(self, why: str) -> None:
        """Of the values that are not understood, all but the one that most lines have."""
        self.doubt(~self.commonest(), Kind.COUNTED, Kind.NOT_COUNTED, why)

    def describes_skus(self) -> bool:
        """Whether each of several SKUs has one value on all its lines, as with a product group."""
        if not self.draft.key:
            return False
        skus = self.draft.texts(self.draft.key[0]).codes
        one_value = np.zeros(skus.max() + 1, dtype=np.intp)
        one_value[skus] = self.column.codes
        are_several = (np.bincount(skus) > 1).sum() > 1
        return bool(are_several and (one_value[skus] == self.column.codes).all())


def _start_of(reference: str) -> str:
    """The reference "WH/OUT/0012" gives the pattern "WH/OUT/*"."""
    return _NUMBER_IN_REFERENCE.sub("*", reference)


def _are_references(texts: Sequence[str]) -> bool:
    starts = set(map(_start_of, texts))
    return len(texts) > max(2 * len(starts), _MOST_KINDS) and 1 < len(starts - {""}) <= _MOST_KINDS


def sortings(draft: Draft, *roles: Role) -> list[Sorting]:
    """The columns under these headings."""
    indexes = dict.fromkeys(index for role in roles for index in role.among(draft.headings))
    open_to_it = draft.free() + draft.all(Field.KIND)
    return [Sorting.of(draft, index) for index in indexes if index in open_to_it]


def from_and_to(draft: Draft) -> tuple[Sorting, Sorting] | None:
    """In a table of moves, the columns of places. Under any headings, they share their values."""
    origins, targets = sortings(draft, Role.of("from_place")), sortings(draft, Role.of("to_place"))
    if origins and targets:
        return origins[0], targets[0]
    unknown = [sorting for sorting in few_valued(draft) if sorting.heading == Heading.UNKNOWN]
    for origin, target in combinations(unknown, 2):
        shared = [text for text in origin.texts if text.isalpha() and text in target.texts]
        stays = origin.column.positions_in(target.column) == target.column.codes
        if len(shared) > 2 and not stays.any():
            return origin, target
    return None


def few_valued(draft: Draft) -> list[Sorting]:
    """The columns that may sort the lines, the most telling first."""
    found = []
    for index in draft.free() + draft.all(Field.KIND):
        is_chosen = draft.at(index).is_pointed_at
        if not (is_chosen or _may_sort(draft, index)):
            continue
        sorting = Sorting.of(draft, index, _heading_of(draft, index, is_chosen))
        names_sales = sorting.heading < Heading.STATUS and sorting.are_just("sale", "issue").any()
        if sorting.heading <= Heading.DOCUMENT_TYPE or names_sales or not sorting.describes_skus():
            found.append(sorting)
    return sorted(found, key=attrgetter("heading"))


def _may_sort(draft: Draft, index: int) -> bool:
    texts = list(map(as_text, draft.table.sample(index).values))
    is_figure = draft.is_a(index, *_FIGURES) or period_of(draft.headings[index])
    if is_figure or any(map(AMOUNT.fullmatch, texts)) or draft.holds_dates(index):
        return False
    most = min(MOST_VALUES, max(_FEW_VALUES, len(draft.table.rows) / 2))
    return len(texts) <= most or _are_references(texts)


def _heading_of(draft: Draft, index: int, is_chosen: bool) -> Heading:
    fitting = (heading for heading, roles in _HEADINGS.items() if draft.is_a(index, *roles))
    heading, texts = next(fitting, Heading.UNKNOWN), draft.samples(index)
    if is_chosen and heading != Heading.STATUS:
        return min(heading, Heading.DOCUMENT_TYPE)
    # A "Type" may be cash, debit or transfer.
    has_cash = heading <= Heading.TYPE and any(says(text, "cash") for text in texts)
    are_payments = has_cash and all(is_just(text, "way_of_paying") for text in texts)
    return Heading.DESCRIPTIVE if are_payments else heading


def status_columns(draft: Draft) -> list[Sorting]:
    """Under a heading that may name a place, most lines must have a known status."""
    return [
        sorting
        for sorting in sortings(draft, vocabulary.STATUS)
        if not draft.is_a(sorting.index, _STATUS_OR_PLACE)
        or sorting.lines_with(sorting.have_status(Status.UNKNOWN)).mean() <= 1 / 2
    ]


def propose_statuses(draft: Draft) -> None:
    """Under the headings that say what their values are about."""
    is_orders = draft.content == Content.ORDERS
    statuses = _STATUSES | {
        Status.OPEN: _COUNTED if draft.content == Content.RECEIPTS else _OPEN,
        Status.FINISHED: _CLOSED if is_orders else _COUNTED,
    }
    for sorting in status_columns(draft):
        is_held = sorting.where(is_unusable) & ~sorting.have_status(Status.CANCELLED) & is_orders
        sorting.doubt(is_held, Kind.OPEN, Kind.NOT_COUNTED, "It is held up, and may never come.")
        for status, decision in statuses.items():
            sorting.read(sorting.have_status(status), decision)
    for sorting in sortings(draft, _DOCSTATUS):
        sorting.read(sorting.are("0"), DRAFT)
        sorting.read(sorting.are("2"), _CANCELLED)
    for sorting in sortings(draft, vocabulary.CANCELLED_ON):
        sorting.read(sorting.are(terms.FILLED), _CANCELLED)
    for sorting in sortings(draft, vocabulary.CANCELLED_ON, Role.of("inspection")):
        sorting.read(sorting.have_status(Status.CANCELLED), _CANCELLED)
    for sorting in sortings(draft, Role.of("deletion_indicator")):
        sorting.read(sorting.are_just("blocked_mark"), _COUNTED)
    for sorting in sortings(draft, vocabulary.CANCELLED_FLAG):
        _read_ticks(sorting, _CANCELLED)
    for sorting in sortings(draft, Role.of("drop_shipment")):
        _read_ticks(sorting, _DROP_SHIPPED)
    if is_orders:
        for sorting in sortings(draft, Role.of("item_category")):
            sorting.read(sorting.are_just("drop_shipment_code"), _DROP_SHIPPED)
        for sorting in sortings(draft, Role.of("still_open")):
            sorting.read(sorting.where(is_unticked) & ~sorting.are("") & sorting.is_flag, _CLOSED)
        for sorting in sortings(draft, Role.of("fully_received")):
            sorting.read(sorting.where(is_ticked), _CLOSED)


def _read_ticks(sorting: Sorting, if_ticked: Decision) -> None:
    is_yes = sorting.where(is_ticked) | sorting.are(terms.FILLED)
    is_yes |= sorting.are_just("deletion_mark") | sorting.say("drop_shipment")
    sorting.read(is_yes | sorting.have_status(Status.CANCELLED), if_ticked)
    is_no = sorting.where(is_unticked) | sorting.where(is_unrecorded) | ~sorting.where(str.isalpha)
    is_no |= sorting.say("no_drop_shipment") | ~sorting.have_status(Status.UNKNOWN)
    sorting.read(is_no, _COUNTED)
    sorting.doubt_rare_values("It is not understood as yes or no.")


def propose_void_values(sorting: Sorting, has_moved: Bools) -> None:
    """Under any heading, where the values leave no doubt. A line that `has_moved` is not void."""
    draft, is_direct = sorting.draft, sorting.say("drop_shipment")
    if draft.content != Content.SALES and draft.is_a(sorting.index, _SENT_TO):
        is_direct |= sorting.are_just("direct_destination")
    is_cancelled = sorting.where(line_words.says_cancelled) & (sorting.heading <= Heading.STATUS)
    if not (is_direct | is_cancelled).all():
        sorting.read(is_direct, _DROP_SHIPPED)
        sorting.read(is_cancelled & (sorting.totals(has_moved) == 0), _CANCELLED)
        sorting.read(is_cancelled, _CLOSED)
