"""A table that is being mapped, and what its headings and a few of its lines show.

Of dates, sent beats created, a line's receipt beats its order's, and a receipt beats a promise.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

import numpy as np

from xl_crossover.arrays import Floats
from .. import lexicon
from ..apply.lines import at_several
from ..lexicon import squashed
from ..mapping import Content, Field, MappedTable
from ..mapping.decisions import known
from ..mapping.flags import COLUMN_FLAGS
from ..tables.inputs import InputTable
from ..tables.search import PERIODS_BEYOND_DOUBT, HeadingRow
from ..tables.table import Table
from ..values.cells import Column, as_text, named, shown
from ..values.date_spellings import Holds, period_of, spell
from ..values.numbers import readings
from ..words import vocabulary
from ..words.headings import STATED_DEMAND, STATED_LEAD_TIME, Role

KNOWN_HEADING = "A known heading."
_LINES_LOOKED_AT = 300
_VALUES_LOOKED_AT = 50
# Headings that are the item in one system and the line's number in another, such as SAP.
_MAYBE_LINE_NUMBER = Role.of("item_or_line_number")
_HIGHEST_FIRST_LINE = 50
_FILE_ENDING = re.compile(r"\.\w{3,4}$")
# "Received" may head a date or a quantity, so under these headings the cells decide.
DATE_OR_NOT = Role.of("date_or_not")
NAMED_ORDER_DATE = Role.of(
    "order_date", "qualified_order_date", "sent_date", "approval_date", unless=["planned"]
)
_DATES_OF_ORDERS = (vocabulary.ORDER_DATE, vocabulary.RECEIPT_DATE)
_RECORD_AND_FIELD = re.compile(r"\s*(?:/|:|\.(?=[A-Za-z_]{3}))\s*")
_OWN_DATE = Role.of(
    "any_date",
    "transaction_date",
    "delivery_date",
    "document_date",
    "created_date",
    "other_date",
    unless=["planned", "not_a_receipt_date", "clerical"],
)
# A word, a code or an amount.
_NO_DATE = re.compile(r"[^-/. ]*|\d*[.,]\d*|\D*")
# A delivery note is booked within days. An order takes longer.
BOOKING_DAYS = 3
# An item list has a row for each SKU, give or take a few that were typed twice.
_LEAST_SHARE_OF_SKUS = 0.8
_MOVED_QUANTITY = Role.of("demand", "quantity", "ordered_quantity", "shipped_quantity", "sales")


@lru_cache(maxsize=4096)  # the same few cells are looked at again and again
def holds_of(text: str) -> Holds:
    return spell(text).holds


def first(indexes: Iterable[int]) -> int | None:
    return next(iter(indexes), None)


@dataclass(eq=False, kw_only=True)
class Draft(MappedTable):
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

    def order_date(self) -> int | None:
        options = self.free(vocabulary.ORDER_DATE, vocabulary.ANY_DATE)
        options = options or self.free(Role.of("approved_date"))
        if not self.is_a(first(options), NAMED_ORDER_DATE):
            options = self.free(vocabulary.SENT_DATE) + options
        return self._date_among(Field.ORDER_DATE, options)

    def receipt_date(self) -> int | None:
        """The actual one, under a heading that says so."""
        options = [] if self.table.settings.received else self.receipt_date_options()
        if len(options) > 1 and self._is_one_for_each_order(options[0]):
            options.sort(key=lambda index: self._is_one_for_each_order(index))
        return self._date_among(Field.RECEIPT_DATE, options)

    def _is_one_for_each_order(self, index: int) -> bool:
        few = self.few.only(self.few.filled[:, index])
        numbers = vocabulary.ORDER_NUMBER.among(self.headings)[:1]
        return any(not len(at_several(few.column(i).codes, few.texts(index))) for i in numbers)

    def receipt_date_options(self) -> list[int]:
        """The most deeply nested come first, such as "Order Lines/Stock Moves/Date"."""
        depths = {}
        for index in self.free():
            *records, field = _RECORD_AND_FIELD.split(self.table.heading(index))
            # The other headings show the language, in which "Data" may be a date.
            is_a_date = 0 in vocabulary.ANY_DATE.among([field, *self.headings])
            is_of_receipt = is_a_date and Role.of("receipt_record").among(records[-1:])
            is_of_line = records or self.has_mark(index, "of_a_line")
            if is_of_receipt or (is_of_line and vocabulary.RECEIPT_DATE.rank(field)):
                depths[index] = -len(records)
        options = sorted(depths, key=depths.__getitem__) + self.free(vocabulary.RECEIPT_DATE)
        return [index for index in dict.fromkeys(options) if not self.is_promise(index)]

    def date_of_receipts(self) -> int | None:
        """In a table of receipts, a plain "Date" is theirs. An order's date or a promise is not."""
        if (given := self.pointed_at(Field.RECEIPT_DATE, Field.DATE)) is not None:
            return given
        plain = [index for index in self.free(_OWN_DATE) if not self.is_promise(index)]
        plain = [index for index in plain if not self.is_a(index, NAMED_ORDER_DATE)]
        return first(filter(self.holds_dates, self.receipt_date_options() + plain))

    def _date_among(self, field: Field, options: list[int]) -> int | None:
        """The first that holds dates. Failing that, the first whose heading must be a date's."""
        if (given := self.pointed_at(field)) is not None:
            return given
        taken = self.pointed_at(*{Field.ORDER_DATE, Field.RECEIPT_DATE} - {field})
        options = [index for index in options if index != taken]
        figures = list(filter(self.holds_numbers, self.free(DATE_OR_NOT, vocabulary.FIGURES)))
        certain = [index for index in options if index not in figures]
        return first(chain(filter(self.holds_dates, options), certain))

    def is_promise(self, index: int) -> bool:
        if self.has_mark(index, "planned", "promised"):
            # Odoo's "Date Scheduled" becomes the actual date once the move is done.
            return not vocabulary.RECEIPT_DATE.has_word_for_word(index, self.headings)
        is_such_a_system = self.has_heading(Role.of("shows_such_a_system"))
        return is_such_a_system and self.is_a(index, Role.of("promise_in_some_systems"))

    def other_dates(self) -> list[int]:
        """The undecided columns of dates. Numbers need a date's heading to be such."""
        found = []
        for index in self.free():
            is_headed_so = self.has_mark(index, "date") or self.is_a(index, *_DATES_OF_ORDERS)
            may_be = is_headed_so or not all(map(_NO_DATE.fullmatch, self.samples(index)[:5]))
            if may_be and self.holds_dates(index):
                found.append(index)
        return found

    def has_dates(self) -> bool:
        if self.pointed_at(Field.ORDER_DATE, Field.RECEIPT_DATE, Field.DATE) is not None:
            return True
        options = self.free(*_DATES_OF_ORDERS, vocabulary.DEMAND_DATE, vocabulary.PLANNED_DATE)
        return any(not self.is_a(at, DATE_OR_NOT) or self.holds_dates(at) for at in options)

    def has_both_dates(self) -> bool:
        """Whether it has the order date and the actual receipt, and so needs no partner."""
        needed = (self.order_date(), self.receipt_date(), self.item())
        return None not in needed and not self.lists_movements()

    def lists_movements(self) -> bool:
        """Whether its lines are goods movements, which are dated by a note and not an order."""
        is_marked = self.has_heading(vocabulary.MOVEMENT, Role.of("receipt_number"))
        if None in (self.order_date(), self.receipt_date()):
            return is_marked and not self.has_heading(NAMED_ORDER_DATE)
        is_hinted = self.has_heading(Role.of("posting_date", "from_place", "of_a_movement"))
        is_hinted &= not self.has_heading(vocabulary.ORDERED_QUANTITY)
        return (is_marked or is_hinted) and self.comes_at_once()

    def comes_at_once(self) -> bool:
        """Whether most lines come as quickly as movements, from a date of no known meaning."""
        ordered, received, few = self.order_date(), self.receipt_date(), self.few
        if ordered is None or received is None or self.has_heading(NAMED_ORDER_DATE):
            return False
        if self.at(ordered).is_pointed_at or few.settings.ordered:
            return False
        gaps = few.rough_days(received) - few.rough_days(ordered)
        return bool((gaps <= BOOKING_DAYS).sum() > (gaps > BOOKING_DAYS).sum())

    def fit(self, kind: str) -> int:
        return HeadingRow(self.headings, self.table.settings).fit(kind)

    def has_periods(self) -> bool:
        periods = sum(period_of(heading) is not None for heading in self.headings)
        return periods >= (PERIODS_BEYOND_DOUBT if self.item() is None else 2)

    def states_lead_time(self) -> bool:
        options = self.free(STATED_LEAD_TIME, vocabulary.LEAD_TIME, vocabulary.PLANNED_LEAD_TIME)
        return bool(options) or self.pointed_at(Field.LEAD_TIME) is not None

    def has_stock(self) -> bool:
        """Whether it says what is on hand now, unlike a ledger or orders with such a column."""
        if self.has(Field.ON_HAND, Field.AVAILABLE):
            return self.content == Content.ITEMS or not self.has(Field.DATE, Field.ORDER_DATE)
        is_in_bins = all(map(self.has_heading, (vocabulary.BIN_OR_LOT, vocabulary.QUANTITY)))
        is_named = self.has_heading(vocabulary.ON_HAND, vocabulary.AVAILABLE)
        if not (is_named or (is_in_bins and self.receipt_date() is None)) or self.item() is None:
            return False
        if self.has_heading(vocabulary.ORDER_NUMBER) or self.has_both_dates():
            return False
        # Beside a quantity, dates are those of sales, unless one date is the day of the count.
        moves = self.has_heading(_MOVED_QUANTITY, vocabulary.QUANTITY_OUT)
        dates = map(self.samples, self.free(vocabulary.DEMAND_DATE))
        return not moves or all(len(days) == 1 for days in dates)

    def is_item_list(self) -> bool:
        """Whether it has a row for each SKU and no orders. A history has a row for each order."""
        if self.pointed_at(Field.ORDER_DATE, Field.RECEIPT_DATE) is not None:
            return False
        if self.has_periods() or self.has_stock() or self.has(Field.DEMAND):
            return True
        is_numbered = self.has_heading(vocabulary.ORDER_NUMBER)
        has_demand = self.has_heading(STATED_DEMAND)
        # An item's "Last order date", or the day on which it was set up, is not an order's.
        set_up = [] if is_numbered else self.free(vocabulary.CREATED_DATE)
        dates = self.free(*_DATES_OF_ORDERS, vocabulary.ANY_DATE)
        is_dated = any(at not in set_up and not self.has_mark(at, "latest") for at in dates)
        if is_dated and not has_demand:
            return False
        if self.states_lead_time():
            return (has_demand and not is_dated) or self._has_a_row_for_each_sku()
        if is_numbered or is_dated:
            return False
        unknown_dates = len(self.other_dates())
        return unknown_dates == 0 or (unknown_dates == 1 and self._has_a_row_for_each_sku())

    def _has_a_row_for_each_sku(self) -> bool:
        """With no known column for the SKU, by its first column, unless it is a bare list."""
        table, item = self.table, self.item()
        if item is None and len(self.free()) < 3:
            return False
        parts = [item or 0, *self.all(Field.SKU), *self.free(vocabulary.VARIANT, vocabulary.SITE)]
        parts += [i for heading in table.settings.sku or () for i in named(heading, table.headings)]
        is_named = table.filled[:, parts[0]]
        rows = np.unique([table.texts(index).codes[is_named] for index in parts], axis=1)
        return bool(rows.shape[1] >= _LEAST_SHARE_OF_SKUS * is_named.sum())
