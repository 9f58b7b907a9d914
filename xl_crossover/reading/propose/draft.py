"""A table that is being mapped: which of its dates is which, and whether it lists items or stock.

Of dates, sent beats created, a line's receipt beats its order's, and a receipt beats a promise.
"""

import re
from itertools import chain

import numpy as np

from xl_crossover.reading.apply.lines import at_several
from xl_crossover.reading.mapping import Content, Field
from xl_crossover.reading.propose.evidence import Evidence, first
from xl_crossover.reading.tables.search import PERIODS_BEYOND_DOUBT, HeadingRow
from xl_crossover.reading.values.cells import named
from xl_crossover.reading.values.date_spellings import period_of
from xl_crossover.reading.words import vocabulary
from xl_crossover.reading.words.headings import STATED_DEMAND, STATED_LEAD_TIME, Role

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


class Draft(Evidence):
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
