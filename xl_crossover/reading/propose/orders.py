"""The columns of order lines and of their receipts, and which of their lines brought goods."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from xl_crossover.arrays import Bools, Floats
from ..apply.lines import grouped
from ..lexicon import spaced
from ..mapping import Content, Field, Kind, terms
from ..mapping.decisions import are_among, asked, doubted, known
from ..values.cells import named
from ..words import vocabulary
from ..words.headings import Role
from ..words.line_words import Meaning, Status, is_unticked, says, says_cancelled
from . import kinds
from .draft import BOOKING_DAYS, DATE_OR_NOT, Draft, first
from .units import propose_time_units

_PLAIN_RECEIPT_DATE = Role.of("receipt_date", "arrival_date", unless=["planned"])
_NAMED_RECEIPT_DATE = Role.of("actual_receipt_date", "receipt_date", "arrival_date")
_PACK_SIZE = Role.of("pack_size", unless=["not_a_count_of_stock"])
_ORDER_UNIT = Role.of("order_unit", "unit", "stock_unit")
_NOT_RECEIVED = ["planned", "not_a_sold_quantity", "not_a_received_quantity"]
_RECEIVED_QUANTITIES = (
    vocabulary.STOCK_UNIT_QUANTITY,
    Role.of("accepted_quantity"),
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
_SAYS: dict[Field, Callable[[str], bool]] = {Field.CANCELLED: says_cancelled}
_SAYS[Field.RETURNED] = partial(says, key="return")
_KNOWN_DATES = (vocabulary.ORDER_DATE, vocabulary.RECEIPT_DATE, vocabulary.PLANNED_DATE)
_SAYS_IT_CAME = Role.of("actual_receipt_date", "receipt_date", "posting_date")
_NO_DELIVERY = known(Kind.NOT_COUNTED, "No delivery.")
# A kind of line repeats another if this share of its lines has the other's order and quantity.
_REPEATED = 0.8
_FEWEST_REPEATS, _FEW_VALUES = 3, 4
# Under an unknown heading, a status has at most this many values for received lines, and for open.
_FEW_STATUSES = 2


def propose_timing(orders: Draft, may_be_open: bool, is_called_open: bool) -> None:
    """An actual receipt is preferred to a lead time, and either to anything planned.

    For orders with no receipts in another table. They `may_be_open` if another has lead times.
    """
    ordered, received = orders.one(Field.ORDER_DATE), orders.receipt_date()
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
    ordered, received, few = orders.order_date(), orders.receipt_date(), orders.few
    if ordered is None or received is None:
        return False
    return is_fixed_for_each_sku(orders, few.rough_days(received) - few.rough_days(ordered))


def _promised_dates(orders: Draft) -> list[int]:
    promises = [i for i in orders.free(vocabulary.RECEIPT_DATE) if orders.is_promise(i)]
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
    receipts.read(Field.RECEIPT_DATE, receipts.date_of_receipts())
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
    is_net = came is None or draft.is_a(came, Role.of("accepted_quantity"))
    if Field.REJECTED in fields and not is_net:
        draft.read(Field.REJECTED, Role.of("rejected_quantity"))
    for own, index, field in product(draft.all(Field.QUANTITY), draft.free(), fields):
        words = spaced(draft.table.heading(index)).split()
        rest = [word for word in words if not (field in _SAYS and _SAYS[field](word))]
        names_it = rest != words and vocabulary.QUANTITY.rank(" ".join(rest))
        if names_it and not _is_net_of(draft, own, index, field):
            draft.read(field, index)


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
    rivals = [index for index in orders.other_dates() if _may_be_sent(orders, ordered, index)]
    orders.doubt_rivals(Field.ORDER_DATE, rivals)
    if orders.comes_at_once():
        why = (
            f"Most lines come within {BOOKING_DAYS} days of it. If they are goods movements, "
            "that is not when they were ordered, and levels are far too low."
        )
        orders.doubt(ordered, why)
        if orders.has_heading(vocabulary.MOVEMENT, Role.of("receipt_number")):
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
    others = [i for i in draft.other_dates() if not (draft.at(i).is_doubt or draft.is_promise(i))]
    rivals = [index for index in draft.receipt_date_options() if index in others]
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


def propose_delivery_kinds(draft: Draft, has_come: Bools, brings_goods: bool) -> None:
    """`has_come` is by line. Order lines whose receipts are in another table bring no goods."""
    kinds.propose_statuses(draft)
    is_orders = draft.content == Content.ORDERS
    if not is_orders:
        _propose_moves(draft)
    columns = kinds.few_valued(draft)
    for sorting in columns:
        kinds.propose_void_values(sorting, has_come & is_orders)
    if brings_goods:
        for step, sorting in product((_read_words, _doubt_repeats), columns):
            step(sorting, has_come & ~are_among(draft.kinds(), *terms.BRING_NOTHING))
    if is_orders and has_come.any():
        for sorting in columns:
            _read_open_lines(sorting, has_come)


def _read_words(sorting: kinds.Sorting, has_come: Bools) -> None:
    came, is_movement = sorting.totals(has_come) > 0, sorting.heading == kinds.Heading.MOVEMENT
    if sorting.heading >= kinds.Heading.STATUS or came.sum() < 2:
        return
    meanings, is_rare = sorting.meanings(), ~sorting.commonest(has_come)
    if sorting.draft.is_a(sorting.index, Role.of("debit_or_credit")):
        return sorting.read(sorting.are_just("credit") & is_rare, kinds.REVERSAL)
    if sorting.is_flag:
        undoes = not says(sorting.column.heading, "undone")
        return sorting.read((meanings == Meaning.RETURN) & undoes, kinds.REVERSAL)
    is_invoice = sorting.say("invoice") | (is_movement & sorting.are_just("history_invoice"))
    is_receipt = (meanings == Meaning.RECEIPT) & (is_movement | sorting.say("receipt"))
    is_receipt |= is_movement & sorting.are_just("history_receipt")
    # Where receipts have lines of their own, the other kinds are not deliveries. Where they do
    # not, a purchase invoice or a transfer order may well be the only record of one.
    has_receipts = (came & is_receipt & ~is_invoice).any()
    if has_receipts:
        sorting.read(came & is_invoice, _NO_DELIVERY)
        sorting.read(came & is_receipt, known(Kind.RECEIPT, kinds.UNDERSTOOD))
        sorting.read(came & np.isin(meanings, (Meaning.SALE, Meaning.NEITHER)), _NO_DELIVERY)
    if has_receipts or sorting.heading <= kinds.Heading.TYPE:
        sorting.read(
            came & np.isin(meanings, (Meaning.RETURN, Meaning.RECEIPT_UNDONE)), kinds.REVERSAL
        )
    if is_movement:
        guess = doubted(Kind.NOT_COUNTED, "It is not understood.", Kind.RECEIPT, is_blind=True)
        sorting.read(came & (has_receipts | is_rare), guess)


def _doubt_repeats(sorting: kinds.Sorting, has_come: Bools) -> None:
    """Under any words, an invoice or a reversal repeats the order and quantity of its receipt."""
    draft, usual = sorting.draft, sorting.commonest(has_come)
    of_order = draft.all(Field.ORDER_NUMBER, Field.LINE_NUMBER, Field.ORDER_DATE)
    may_sort = sorting.heading <= kinds.Heading.STATUS or sorting.say("receipt", "invoice").any()
    if not (may_sort and of_order and (sorting.undecided() & ~usual).any()):
        return
    compared = of_order + draft.all(Field.SKU, Field.QUANTITY)
    alike = grouped(*(draft.table.column(index).codes for index in compared))
    is_usual = has_come & sorting.lines_with(usual)
    repeats = sorting.totals(has_come & ~is_usual & (np.bincount(alike, is_usual)[alike] > 0))
    # Among many values, some rare one may fall on an equal split by chance.
    fewest = _FEWEST_REPEATS if len(repeats) > _FEW_VALUES else 1
    are_repeats = repeats >= np.maximum(fewest, _REPEATED * sorting.totals(has_come))
    why = "Its lines repeat the order and quantity of others, as invoices and reversals do."
    sorting.doubt(are_repeats, Kind.COUNTED, Kind.NOT_COUNTED, why)


def _read_open_lines(sorting: kinds.Sorting, has_come: Bools) -> None:
    """A status or a type that no received line has could mean open, or never to come."""
    came = sorting.totals(has_come) > 0
    is_live = ~are_among(sorting.draft.kinds(), Kind.NOT_COUNTED, Kind.DRAFT)
    waiting = ~came & (sorting.totals(is_live) > 0) & ~sorting.where(lambda text: terms.ANY in text)
    # A "no" or a 0 on just the open lines most often stands under "Posted" or the like.
    unknown = waiting & sorting.have_status(Status.UNKNOWN) & ~sorting.where(is_unticked)
    if sorting.heading <= kinds.Heading.TYPE:
        sorting.read(waiting & sorting.have_status(Status.DRAFT), kinds.DRAFT)
        sorting.read(waiting & sorting.have_status(Status.RETURNED), _NO_DELIVERY)
        unknown &= ~sorting.say("order", "purchase", "way_of_delivery")
    elif not sorting.draft.is_a(sorting.index, vocabulary.STATUS):
        are_few = max(waiting.sum(), came.sum()) <= _FEW_STATUSES
        unknown &= sorting.heading == kinds.Heading.UNKNOWN and are_few and not sorting.is_flag
    why = "No line with it has come, so it could mean open or cancelled."
    sorting.doubt(unknown, Kind.OPEN, Kind.NOT_COUNTED, why)


def _propose_moves(receipts: Draft) -> None:
    """Goods that came from the supplier may move on, to the shelf, under the same order number."""
    if places := kinds.from_and_to(receipts):
        origin, target = places
        if (came := origin.say("supplier_place")).any():
            origin.read(came, known(Kind.RECEIPT, "From a supplier."))
            origin.read(~came, kinds.OWN_PLACE)
            target.read(target.say("supplier_place"), kinds.REVERSAL)
    # The plain date of a move does not say that it has been made.
    if not receipts.is_a(receipts.one(Field.RECEIPT_DATE), _SAYS_IT_CAME):
        for sorting in kinds.status_columns(receipts):
            waiting = sorting.are_just("not_yet_moved") & sorting.have_status(Status.FINISHED).any()
            sorting.read(waiting, known(Kind.OPEN, "Not yet moved."), overrule=True)
            sorting.doubt_rare_values("It is not understood, and may mean that nothing came.")
