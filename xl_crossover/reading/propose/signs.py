"""What a table shows of itself: which of its dates is which, and whether it lists items or stock.

Of dates, sent beats created, a line's receipt beats its order's, and a receipt beats a promise.
"""

import re
from itertools import chain

import numpy as np

from xl_crossover.reading.apply.lines import at_several
from xl_crossover.reading.mapping import Content, Field
from xl_crossover.reading.propose.draft import Draft, first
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
_APPROVED = Role.of("approved_date")  # where an order has no other date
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


def order_date(draft: Draft) -> int | None:
    options = draft.free(vocabulary.ORDER_DATE, vocabulary.ANY_DATE) or draft.free(_APPROVED)
    if not draft.is_a(first(options), NAMED_ORDER_DATE):
        options = draft.free(vocabulary.SENT_DATE) + options
    return _date_among(draft, Field.ORDER_DATE, options)


def receipt_date(draft: Draft) -> int | None:
    """The actual one, under a heading that says so."""
    options = [] if draft.table.settings.received else receipt_date_options(draft)
    if len(options) > 1 and _is_one_for_each_order(draft, options[0]):
        options.sort(key=lambda index: _is_one_for_each_order(draft, index))
    return _date_among(draft, Field.RECEIPT_DATE, options)


def _is_one_for_each_order(draft: Draft, index: int) -> bool:
    few = draft.few.only(draft.few.filled[:, index])
    numbers = vocabulary.ORDER_NUMBER.among(draft.headings)[:1]
    return any(not len(at_several(few.column(i).codes, few.texts(index))) for i in numbers)


def receipt_date_options(draft: Draft) -> list[int]:
    """Dates such as "Order Lines/Stock Moves/Date" come first, the most deeply nested leading."""
    depths = {}
    for index in draft.free():
        *records, field = _RECORD_AND_FIELD.split(draft.table.heading(index))
        # The other headings show the language, in which "Data" may be a date.
        row = [field, *draft.headings]
        is_of_receipt = Role.of("receipt_record").among(
            records[-1:]
        ) and 0 in vocabulary.ANY_DATE.among(row)
        is_of_line = records or draft.has_mark(index, "of_a_line")
        if is_of_receipt or (is_of_line and vocabulary.RECEIPT_DATE.rank(field)):
            depths[index] = len(records)
    options = sorted(depths, key=lambda index: -depths[index]) + draft.free(vocabulary.RECEIPT_DATE)
    return [index for index in dict.fromkeys(options) if not is_promise(draft, index)]


def date_of_receipts(draft: Draft) -> int | None:
    """In a table of receipts, a plain "Date" is theirs. An order's date or a promise is not."""
    if (given := draft.pointed_at(Field.RECEIPT_DATE, Field.DATE)) is not None:
        return given
    plain = [index for index in draft.free(_OWN_DATE) if not is_promise(draft, index)]
    plain = [index for index in plain if not draft.is_a(index, NAMED_ORDER_DATE)]
    return first(filter(draft.holds_dates, receipt_date_options(draft) + plain))


def _date_among(draft: Draft, field: Field, options: list[int]) -> int | None:
    """The first that holds dates. Failing that, the first whose heading must be a date's."""
    if (given := draft.pointed_at(field)) is not None:
        return given
    taken = draft.pointed_at(*{Field.ORDER_DATE, Field.RECEIPT_DATE} - {field})
    options = [index for index in options if index != taken]
    figures = list(filter(draft.holds_numbers, draft.free(DATE_OR_NOT, vocabulary.FIGURES)))
    certain = [index for index in options if index not in figures]
    return first(chain(filter(draft.holds_dates, options), certain))


def is_promise(draft: Draft, index: int) -> bool:
    if draft.has_mark(index, "planned", "promised"):
        # Odoo's "Date Scheduled" becomes the actual date once the move is done.
        return not vocabulary.RECEIPT_DATE.has_word_for_word(index, draft.headings)
    return draft.is_a(index, Role.of("promise_in_some_systems")) and draft.has_heading(
        Role.of("shows_such_a_system")
    )


def other_dates(draft: Draft) -> list[int]:
    """The columns of dates that are not yet decided. Numbers need a date's heading to be such."""
    found = []
    for index in draft.free():
        is_headed_so = draft.has_mark(index, "date") or draft.is_a(index, *_DATES_OF_ORDERS)
        may_be = is_headed_so or not all(map(_NO_DATE.fullmatch, draft.samples(index)[:5]))
        if may_be and draft.holds_dates(index):
            found.append(index)
    return found


def has_dates(draft: Draft) -> bool:
    if draft.pointed_at(Field.ORDER_DATE, Field.RECEIPT_DATE, Field.DATE) is not None:
        return True
    options = draft.free(*_DATES_OF_ORDERS, vocabulary.DEMAND_DATE, vocabulary.PLANNED_DATE)
    return any(not draft.is_a(index, DATE_OR_NOT) or draft.holds_dates(index) for index in options)


def has_both_dates(draft: Draft) -> bool:
    """Whether it has the order date and the actual receipt, and so needs no partner."""
    needed = (order_date(draft), receipt_date(draft), draft.item())
    return None not in needed and not lists_movements(draft)


def lists_movements(draft: Draft) -> bool:
    """Whether its lines are goods movements, whose own date is that of a note and not an order."""
    is_marked = draft.has_heading(vocabulary.MOVEMENT, Role.of("receipt_number"))
    if None in (order_date(draft), receipt_date(draft)):
        return is_marked and not draft.has_heading(NAMED_ORDER_DATE)
    is_hinted = draft.has_heading(
        vocabulary.POSTING_DATE, Role.of("from_place"), Role.of("of_a_movement")
    )
    is_hinted &= not draft.has_heading(vocabulary.ORDERED_QUANTITY)
    return (is_marked or is_hinted) and comes_at_once(draft)


def comes_at_once(draft: Draft) -> bool:
    """Whether most lines come as quickly as movements do, from a date not said to be an order's."""
    ordered, received, few = order_date(draft), receipt_date(draft), draft.few
    if ordered is None or received is None or draft.has_heading(NAMED_ORDER_DATE):
        return False
    if draft.at(ordered).is_pointed_at or few.settings.ordered:
        return False
    gaps = few.rough_days(received) - few.rough_days(ordered)
    return bool((gaps <= BOOKING_DAYS).sum() > (gaps > BOOKING_DAYS).sum())


def fit(draft: Draft, kind: str) -> int:
    return HeadingRow(draft.headings, draft.table.settings).fit(kind)


def has_periods(draft: Draft) -> bool:
    periods = sum(period_of(heading) is not None for heading in draft.headings)
    return periods >= (PERIODS_BEYOND_DOUBT if draft.item() is None else 2)


def states_lead_time(draft: Draft) -> bool:
    options = draft.free(STATED_LEAD_TIME, vocabulary.LEAD_TIME, vocabulary.PLANNED_LEAD_TIME)
    return bool(options) or draft.pointed_at(Field.LEAD_TIME) is not None


def has_stock(draft: Draft) -> bool:
    """Whether it says what is on hand now, unlike a ledger or an order list with such a column."""
    if draft.has(Field.ON_HAND, Field.AVAILABLE):
        return draft.content == Content.ITEMS or not draft.has(Field.DATE, Field.ORDER_DATE)
    is_in_bins = draft.has_heading(vocabulary.BIN_OR_LOT) and draft.has_heading(vocabulary.QUANTITY)
    is_named = draft.has_heading(vocabulary.ON_HAND, vocabulary.AVAILABLE)
    if not (is_named or (is_in_bins and receipt_date(draft) is None)) or draft.item() is None:
        return False
    if draft.has_heading(vocabulary.ORDER_NUMBER) or has_both_dates(draft):
        return False
    # Beside a quantity, dates are those of sales, unless one date is the day of the count.
    moves = draft.has_heading(_MOVED_QUANTITY, vocabulary.QUANTITY_OUT)
    return not moves or all(len(draft.samples(i)) == 1 for i in draft.free(vocabulary.DEMAND_DATE))


def is_item_list(draft: Draft) -> bool:
    """Whether it has a row for each SKU and no orders. A history has a row for each order."""
    if draft.pointed_at(Field.ORDER_DATE, Field.RECEIPT_DATE) is not None:
        return False
    if has_periods(draft) or has_stock(draft) or draft.has(Field.DEMAND):
        return True
    is_numbered = draft.has_heading(vocabulary.ORDER_NUMBER)
    has_demand = draft.has_heading(STATED_DEMAND)
    # An item's "Last order date", or the day on which it was set up, is not an order's.
    set_up = [] if is_numbered else draft.free(vocabulary.CREATED_DATE)
    dates = draft.free(*_DATES_OF_ORDERS, vocabulary.ANY_DATE)
    is_dated = any(index not in set_up and not draft.has_mark(index, "latest") for index in dates)
    if is_dated and not has_demand:
        return False
    if states_lead_time(draft):
        return (has_demand and not is_dated) or _has_a_row_for_each_sku(draft)
    if is_numbered or is_dated:
        return False
    unknown_dates = len(other_dates(draft))
    return unknown_dates == 0 or (unknown_dates == 1 and _has_a_row_for_each_sku(draft))


def _has_a_row_for_each_sku(draft: Draft) -> bool:
    """With no known column for the SKU, by its first column, unless it is a bare list."""
    table, item = draft.table, draft.item()
    if item is None and len(draft.free()) < 3:
        return False
    parts = [item or 0, *draft.all(Field.SKU), *draft.free(vocabulary.VARIANT, vocabulary.SITE)]
    parts += [i for heading in table.settings.sku or () for i in named(heading, table.headings)]
    is_named = table.filled[:, parts[0]]
    rows = np.unique([table.texts(index).codes[is_named] for index in parts], axis=1)
    return bool(rows.shape[1] >= _LEAST_SHARE_OF_SKUS * is_named.sum())
