"""The columns of order lines and of their receipts."""

from itertools import product

import numpy as np

from xl_crossover.arrays import Floats
from xl_crossover.reading.lexicon import spaced
from xl_crossover.reading.mapping import Content, Field, terms
from xl_crossover.reading.mapping.decisions import asked, doubted
from xl_crossover.reading.propose.draft import Draft, first
from xl_crossover.reading.propose.signs import (
    BOOKING_DAYS,
    DATE_OR_NOT,
    comes_at_once,
    date_of_receipts,
    is_promise,
    order_date,
    other_dates,
    receipt_date,
    receipt_date_options,
)
from xl_crossover.reading.propose.units import propose_time_units
from xl_crossover.reading.values.cells import named
from xl_crossover.reading.words import vocabulary
from xl_crossover.reading.words.headings import Role
from xl_crossover.reading.words.line_words import says, says_cancelled

_PLAIN_RECEIPT_DATE = Role.of("receipt_date", "arrival_date", unless=["planned"])
_NAMED_RECEIPT_DATE = Role.of("actual_receipt_date", "receipt_date", "arrival_date")
_PACK_SIZE = Role.of("pack_size", unless=["not_a_count_of_stock"])
_ORDER_UNIT = Role.of("order_unit", "unit", "stock_unit")
_NOT_RECEIVED = ["planned", "not_a_sold_quantity", "not_a_received_quantity"]
_RECEIVED_QUANTITIES = (
    vocabulary.STOCK_UNIT_QUANTITY,
    vocabulary.ACCEPTED_QUANTITY,
    vocabulary.RECEIVED_QUANTITY,
    vocabulary.QUANTITY_IN,
    vocabulary.QUANTITY,
    Role.of("shipped_quantity", "other_quantity", unless=_NOT_RECEIVED),
)
# An order that has its date is sent within this many days. A later step is the supplier's.
_LONGEST_SENDING_DAYS = 14
# Orders over a longer time than this are more likely a history than all still open.
_OPEN_ORDERS_SPAN_DAYS = 120
_MAY_BE_PLANNED = "It may be a plan. That hides late deliveries, so levels would be too low."
# With fewer lines for each SKU, real lead times may be equal by chance.
_LINES_THAT_SHOW_A_PROMISE = 3
_KNOWN_DATES = (vocabulary.ORDER_DATE, vocabulary.RECEIPT_DATE, vocabulary.PLANNED_DATE)


def propose_timing(orders: Draft, may_be_open: bool, is_called_open: bool) -> None:
    """An actual receipt is preferred to a lead time, and either to anything planned.

    For orders with no receipts in another table. They `may_be_open` if another has lead times.
    """
    ordered, received = orders.one(Field.ORDER_DATE), receipt_date(orders)
    if ordered is None or (received is None and not orders.has(Field.DUE_DATE)):
        orders.read(Field.LEAD_TIME, vocabulary.LEAD_TIME)
    if ordered is None or not orders.has(Field.LEAD_TIME):
        orders.read(Field.RECEIPT_DATE, received)
    for index in orders.all(Field.LEAD_TIME):
        if is_fixed_for_each_sku(orders, orders.few.rough_numbers(index)):
            orders.doubt(index, f"It never varies within a SKU. {_MAY_BE_PLANNED}")
    if ordered is None or orders.has(Field.RECEIPT_DATE, Field.LEAD_TIME):
        return
    days, promised = orders.days(ordered), _promised_dates(orders)
    is_history = promised and np.mean(orders.days(promised[0]) < np.nanmax(days)) > 1 / 2
    is_said = is_called_open or orders.decision.is_pointed_at
    is_said |= orders.has_heading(vocabulary.OUTSTANDING_QUANTITY, vocabulary.STATUS)
    if not may_be_open or (is_history and not is_called_open):
        _fall_back_on_promises(orders, promised)
    elif np.fmax.reduce(days) - np.fmin.reduce(days) > _OPEN_ORDERS_SPAN_DAYS and not is_said:
        why = "It has no receipts, so all its lines count as open."
        orders.decision = doubted(Content.ORDERS, why)


def _fall_back_on_promises(orders: Draft, promised: list[int]) -> None:
    if not promised:
        # Its column of receipts may be empty as yet.
        orders.read(Field.RECEIPT_DATE, *vocabulary.RECEIPT_DATE.among(orders.headings))
    plain = list(filter(orders.holds_dates, orders.free(vocabulary.ANY_DATE)))
    orders.guess(first(plain + promised), doubted(Field.RECEIPT_DATE, _MAY_BE_PLANNED))
    if not orders.has(Field.RECEIPT_DATE):
        planned = first(orders.free(vocabulary.PLANNED_LEAD_TIME))
        orders.guess(planned, doubted(Field.LEAD_TIME, _MAY_BE_PLANNED))


def is_fixed_for_each_sku(orders: Draft, lead_time: Floats) -> bool:
    """As a promise is. `lead_time` is that of the table's few lines."""
    item, timed = orders.item(), ~np.isnan(lead_time)
    skus = np.zeros(len(timed), dtype=np.intp) if item is None else orders.few.texts(item).codes
    pairs = set(zip(skus[timed].tolist(), lead_time[timed].tolist(), strict=True))
    return bool(0 < len(pairs) == len(dict(pairs)) <= timed.sum() / _LINES_THAT_SHOW_A_PROMISE)


def has_fixed_lead_times(orders: Draft) -> bool:
    ordered, received, few = order_date(orders), receipt_date(orders), orders.few
    if ordered is None or received is None:
        return False
    return is_fixed_for_each_sku(orders, few.rough_days(received) - few.rough_days(ordered))


def _promised_dates(orders: Draft) -> list[int]:
    promises = [i for i in orders.free(vocabulary.RECEIPT_DATE) if is_promise(orders, i)]
    return list(filter(orders.holds_dates, promises + orders.free(vocabulary.PLANNED_DATE)))


def propose_order_columns(orders: Draft) -> None:
    """All but its timing."""
    propose_time_units(orders)
    _propose_quantities(orders)
    orders.read(Field.SUPPLIER, vocabulary.SUPPLIER)
    orders.read(Field.ORDER_NUMBER, vocabulary.ORDER_NUMBER)
    _doubt_order_date(orders)
    _doubt_receipt_date(orders)
    orders.doubt_equals(Field.LEAD_TIME, vocabulary.LEAD_TIME)
    orders.read(Field.DUE_DATE, *(i for i in _promised_dates(orders) if not orders.at(i).is_doubt))


def _propose_quantities(orders: Draft) -> None:
    converted = orders.free(vocabulary.STOCK_UNIT_QUANTITY)

    def options(role: Role) -> list[int]:
        own = [index for index in orders.free(role) if index not in converted]
        return [i for i in own if not orders.is_a(i, DATE_OR_NOT) or orders.holds_numbers(i)]

    ordered, plain = options(vocabulary.ORDERED_QUANTITY), options(vocabulary.QUANTITY)
    orders.read(Field.QUANTITY, *ordered, *plain, *converted)
    if not orders.table.settings.quantity:
        orders.read(Field.RECEIVED, *options(vocabulary.RECEIVED_QUANTITY))
        if ordered and orders.has_heading(vocabulary.POSTING_DATE):
            orders.read(Field.RECEIVED, *plain)  # as in SAP
        orders.read(Field.IN_STOCK_UNITS, *converted)
    orders.read(Field.OUTSTANDING, vocabulary.OUTSTANDING_QUANTITY)
    orders.read(Field.PACK_SIZE, _PACK_SIZE)
    orders.read(Field.UNIT_OF_MEASURE, _ORDER_UNIT)
    propose_taken_back(orders, Field.CANCELLED, Field.REJECTED)
    orders.doubt_equals(Field.QUANTITY, vocabulary.ORDERED_QUANTITY)
    for index in orders.all(Field.QUANTITY):
        if orders.has(Field.IN_STOCK_UNITS) and not orders.at(index).is_given:
            orders.set_unit(index, terms.PACKS)


def propose_receipt_columns(receipts: Draft) -> None:
    receipts.read(Field.RECEIPT_DATE, date_of_receipts(receipts))
    options = filter(receipts.holds_numbers, receipts.free(*_RECEIVED_QUANTITIES))
    receipts.read(Field.QUANTITY, *options)
    settings = receipts.table.settings
    for heading in filter(None, (settings.demand_quantity, settings.quantity)):
        receipts.read(Field.QUANTITY, *named(heading, receipts.headings))
    propose_taken_back(receipts, Field.REJECTED)
    _doubt_receipt_date(receipts)


def propose_taken_back(draft: Draft, *fields: Field) -> None:
    """Columns such as "Qty cancelled", unless the line's own quantity is net of them."""
    came = first(draft.all(Field.RECEIVED) + draft.all(Field.QUANTITY))
    is_net = came is None or draft.is_a(came, vocabulary.ACCEPTED_QUANTITY)
    if Field.REJECTED in fields and not is_net:
        draft.read(Field.REJECTED, vocabulary.REJECTED_QUANTITY)
    for own, index, field in product(draft.all(Field.QUANTITY), draft.free(), fields):
        words = spaced(draft.table.heading(index)).split()
        rest = [word for word in words if _taken_back_by(word) != field]
        names_it = rest != words and vocabulary.QUANTITY.rank(" ".join(rest))
        if names_it and not _is_net_of(draft, own, index, field):
            draft.read(field, index)


def _taken_back_by(word: str) -> Field | None:
    return (
        Field.CANCELLED
        if says_cancelled(word)
        else Field.RETURNED
        if says(word, "return")
        else None
    )


def _is_net_of(draft: Draft, own: int, index: int, field: Field) -> bool:
    quantity, taken = draft.numbers(own), np.abs(draft.numbers(index))
    others = (draft.numbers(other)[taken > 0] for other in draft.free() if other != index)
    has_gross = any(np.allclose((quantity + taken)[taken > 0], gross) for gross in others)
    if has_gross or draft.has_mark(own, "net"):
        return True
    if field == Field.RETURNED:
        return bool((quantity < 0).any())  # returns have lines of their own
    is_as_ordered = draft.is_a(own, vocabulary.ORDERED_QUANTITY, vocabulary.QUANTITY)
    return not is_as_ordered or bool((taken > quantity).any())


def _is_unknown(draft: Draft, index: int, *more_marks: str) -> bool:
    marks = ("planned", "promised", "not_a_receipt_date", "clerical", *more_marks)
    return not (draft.is_a(index, *_KNOWN_DATES) or draft.has_mark(index, *marks))


def _doubt_order_date(orders: Draft) -> None:
    orders.doubt_equals(Field.ORDER_DATE, vocabulary.ORDER_DATE)
    if (ordered := orders.one(Field.ORDER_DATE)) is None:
        return
    rivals = [index for index in other_dates(orders) if _may_be_sent(orders, ordered, index)]
    orders.doubt_rivals(Field.ORDER_DATE, rivals)
    if comes_at_once(orders):
        why = (
            f"Most lines come within {BOOKING_DAYS} days of it. If they are goods movements, that "
            "is not when they were ordered, and levels are far too low."
        )
        orders.doubt(ordered, why)
        if orders.has_heading(vocabulary.MOVEMENT, vocabulary.RECEIPT_NUMBER):
            why += " Export the purchase orders, and give both tables."
            orders.columns[ordered] = asked(Field.ORDER_DATE, why)


def _may_be_sent(orders: Draft, ordered: int, index: int) -> bool:
    """A day soon after the order's, under an unknown heading, may be when it was sent."""
    few, is_created = orders.few, orders.is_a(ordered, vocabulary.CREATED_DATE)
    if orders.is_a(ordered, vocabulary.SENT_DATE):
        return orders.is_a(index, vocabulary.ORDER_DATE) and not few.filled[:, ordered].all()
    delay = few.rough_days(index) - few.rough_days(ordered)
    if orders.is_a(index, vocabulary.SENT_DATE):
        return bool(np.nansum(delay) > 0)
    is_early = (delay >= 0) & (is_created | (delay <= _LONGEST_SENDING_DAYS))
    for received in orders.all(Field.RECEIPT_DATE):
        is_early &= delay < few.rough_days(received) - few.rough_days(index)
    is_confirmation = is_created and orders.has_mark(index, "promised")
    may_be = is_confirmation or _is_unknown(orders, index, "step_of_the_supplier")
    return may_be and bool(2 * is_early.sum() > few.filled[:, index].sum())


def _doubt_receipt_date(draft: Draft) -> None:
    draft.doubt_equals(Field.RECEIPT_DATE, vocabulary.RECEIPT_DATE)
    if (received := draft.one(Field.RECEIPT_DATE)) is None:
        return
    others = [i for i in other_dates(draft) if not (draft.at(i).is_doubt or is_promise(draft, i))]
    rivals = [index for index in receipt_date_options(draft) if index in others]
    # A first word that is not understood may say that it is a promise.
    is_qualified = draft.is_a(received, vocabulary.RECEIPT_DATE)
    is_qualified &= not draft.is_a(received, _NAMED_RECEIPT_DATE, vocabulary.POSTING_DATE)
    if draft.is_a(received, _PLAIN_RECEIPT_DATE):
        rivals = [index for index in rivals if draft.is_a(index, _PLAIN_RECEIPT_DATE)]
    elif not is_qualified:
        rivals = []
    if draft.at(received).is_doubt or (others and has_fixed_lead_times(draft)):
        planned = draft.free(vocabulary.PLANNED_DATE)
        rivals += [index for index in others if _is_unknown(draft, index) or index in planned]
    draft.doubt_rivals(Field.RECEIPT_DATE, rivals)
