"""Which lines of orders or receipts brought goods, which undo such lines, and which still wait."""

from functools import reduce
from itertools import product

import numpy as np

from xl_crossover.arrays import Bools
from xl_crossover.reading.apply.lines import grouped
from xl_crossover.reading.mapping import Content, Field, Kind, terms
from xl_crossover.reading.mapping.decisions import are_among, doubted, known
from xl_crossover.reading.propose.draft import Draft
from xl_crossover.reading.propose.kinds import (
    DRAFT,
    OWN_PLACE,
    REVERSAL,
    UNDERSTOOD,
    Heading,
    Sorting,
    few_valued,
    from_and_to,
    propose_statuses,
    propose_void_values,
    status_columns,
)
from xl_crossover.reading.words import vocabulary
from xl_crossover.reading.words.headings import Role
from xl_crossover.reading.words.line_words import Meaning, Status, is_unticked, says

BRING_NOTHING = (Kind.NOT_COUNTED, Kind.DRAFT, Kind.REVERSAL)
_SAYS_IT_CAME = Role.of("actual_receipt_date", "receipt_date", "posting_date")
_NO_DELIVERY = known(Kind.NOT_COUNTED, "No delivery.")
# A kind of line repeats another if this share of its lines has the other's order and quantity.
_REPEATED = 0.8
_FEWEST_REPEATS, _FEW_VALUES = 3, 4
# Under an unknown heading, a status has at most this many values for received lines, and for open.
_FEW_STATUSES = 2


def propose_delivery_kinds(draft: Draft, has_come: Bools, brings_goods: bool) -> None:
    """`has_come` is by line. Order lines whose receipts are in another table bring no goods."""
    propose_statuses(draft)
    is_orders = draft.content == Content.ORDERS
    if not is_orders:
        _propose_moves(draft)
    columns = few_valued(draft)
    for sorting in columns:
        propose_void_values(sorting, has_come & is_orders)
    if brings_goods:
        for step, sorting in product((_read_words, _doubt_repeats), columns):
            step(sorting, has_come & ~are_among(draft.kinds(), *BRING_NOTHING))
    if is_orders and has_come.any():
        for sorting in columns:
            _read_open_lines(sorting, has_come)


def _read_words(sorting: Sorting, has_come: Bools) -> None:
    came, is_movement = sorting.totals(has_come) > 0, sorting.heading == Heading.MOVEMENT
    if sorting.heading >= Heading.STATUS or came.sum() < 2:
        return
    meanings, is_rare = sorting.meanings(), ~sorting.commonest(has_come)
    if sorting.draft.is_a(sorting.index, vocabulary.DEBIT_OR_CREDIT):
        return sorting.read(sorting.are_just("credit") & is_rare, REVERSAL)
    if sorting.is_flag:
        undoes = not says(sorting.column.heading, "undone")
        return sorting.read((meanings == Meaning.RETURN) & undoes, REVERSAL)
    is_invoice = sorting.say("invoice") | (is_movement & sorting.are_just("history_invoice"))
    is_receipt = (meanings == Meaning.RECEIPT) & (is_movement | sorting.say("receipt"))
    is_receipt |= is_movement & sorting.are_just("history_receipt")
    # Where receipts have lines of their own, the other kinds are not deliveries. Where they do
    # not, a purchase invoice or a transfer order may well be the only record of one.
    has_receipts = (came & is_receipt & ~is_invoice).any()
    if has_receipts:
        sorting.read(came & is_invoice, _NO_DELIVERY)
        sorting.read(came & is_receipt, known(Kind.RECEIPT, UNDERSTOOD))
        sorting.read(came & np.isin(meanings, (Meaning.SALE, Meaning.NEITHER)), _NO_DELIVERY)
    if has_receipts or sorting.heading <= Heading.TYPE:
        sorting.read(came & np.isin(meanings, (Meaning.RETURN, Meaning.RECEIPT_UNDONE)), REVERSAL)
    if is_movement:
        guess = doubted(Kind.NOT_COUNTED, "It is not understood.", Kind.RECEIPT, is_blind=True)
        sorting.read(came & (has_receipts | is_rare), guess)


def _doubt_repeats(sorting: Sorting, has_come: Bools) -> None:
    """Under any words, an invoice or a reversal repeats the order and quantity of its receipt."""
    draft, usual = sorting.draft, sorting.commonest(has_come)
    of_order = draft.all(Field.ORDER_NUMBER, Field.LINE_NUMBER, Field.ORDER_DATE)
    may_sort = sorting.heading <= Heading.STATUS or sorting.say("receipt", "invoice").any()
    if not (may_sort and of_order and (sorting.undecided() & ~usual).any()):
        return
    compared = of_order + draft.all(Field.SKU, Field.QUANTITY)
    alike = reduce(grouped, (draft.table.column(index).codes for index in compared))
    is_usual = has_come & sorting.lines_with(usual)
    repeats = sorting.totals(has_come & ~is_usual & (np.bincount(alike, is_usual)[alike] > 0))
    # Among many values, some rare one may fall on an equal split by chance.
    fewest = _FEWEST_REPEATS if len(repeats) > _FEW_VALUES else 1
    are_repeats = repeats >= np.maximum(fewest, _REPEATED * sorting.totals(has_come))
    why = "Its lines repeat the order and quantity of others, as invoices and reversals do."
    sorting.doubt(are_repeats, Kind.COUNTED, Kind.NOT_COUNTED, why)


def _read_open_lines(sorting: Sorting, has_come: Bools) -> None:
    """A status or a type that no received line has could mean open, or never to come."""
    came = sorting.totals(has_come) > 0
    is_live = ~are_among(sorting.draft.kinds(), Kind.NOT_COUNTED, Kind.DRAFT)
    waiting = ~came & (sorting.totals(is_live) > 0) & ~sorting.where(lambda text: terms.ANY in text)
    # A "no" or a 0 on just the open lines most often stands under "Posted" or the like.
    unknown = waiting & sorting.have_status(Status.UNKNOWN) & ~sorting.where(is_unticked)
    if sorting.heading <= Heading.TYPE:
        sorting.read(waiting & sorting.have_status(Status.DRAFT), DRAFT)
        sorting.read(waiting & sorting.have_status(Status.RETURNED), _NO_DELIVERY)
        unknown &= ~sorting.say("order", "purchase", "way_of_delivery")
    elif not sorting.draft.is_a(sorting.index, vocabulary.STATUS):
        are_few = max(waiting.sum(), came.sum()) <= _FEW_STATUSES
        unknown &= sorting.heading == Heading.UNKNOWN and are_few and not sorting.is_flag
    why = "No line with it has come, so it could mean open or cancelled."
    sorting.doubt(unknown, Kind.OPEN, Kind.NOT_COUNTED, why)


def _propose_moves(receipts: Draft) -> None:
    """Goods that came from the supplier may move on, to the shelf, under the same order number."""
    if places := from_and_to(receipts):
        origin, target = places
        if (came := origin.say("supplier_place")).any():
            origin.read(came, known(Kind.RECEIPT, "From a supplier."))
            origin.read(~came, OWN_PLACE)
            target.read(target.say("supplier_place"), REVERSAL)
    # The plain date of a move does not say that it has been made.
    if not receipts.is_a(receipts.one(Field.RECEIPT_DATE), _SAYS_IT_CAME):
        for sorting in status_columns(receipts):
            waiting = sorting.are_just("not_yet_moved") & sorting.have_status(Status.FINISHED).any()
            sorting.read(waiting, known(Kind.OPEN, "Not yet moved."), overrule=True)
            sorting.doubt_rare_values("It is not understood, and may mean that nothing came.")
