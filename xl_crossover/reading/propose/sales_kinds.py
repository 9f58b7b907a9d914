"""Which lines of a table of sales are sales, which are returns, and which are neither.

Known words come first. Then the receipts of the orders and the direction of each line are evidence.
What that leaves open is a doubt for the planner.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from xl_crossover.arrays import Bools, Floats
from ..apply.matching import Balance, Movements, Twins, transfer_pairs
from ..apply.periods import LEAST_SILENCE_DAYS
from ..mapping import Field, Kind, terms
from ..mapping.decisions import are_among, asked, doubted, known
from ..words import vocabulary
from ..words.headings import Role
from ..words.line_words import Meaning, Status, names_a_sale, says, says_cancelled, stage_of_sale
from . import kinds
from .draft import Draft, first
from .kinds import OWN_PLACE, REVERSAL, UNDERSTOOD, Heading, Sorting, few_valued
from .sales import steps_of_balance

# Under a heading that says nothing, this share of the lines must have a known word.
_KNOWN_SHARE = 0.8
# Lines against the flow of sales are too many to be returns beyond this share of the sales.
_MANY_RETURNS = 0.25
# Units sold for each unit received, above what drifting stock explains.
_ABOVE_RECEIPTS = 1.2
# One sale may be listed at two stages if their totals are this alike.
_LIKE_TOTALS = 0.8
_FEW_KINDS = 4
_FEW_AHEAD = 0.1  # of all lines
# Stock ends up in a place that passes on less than this share of what it gets.
_PASSED_ON_BY_AN_END = 0.4
_DECISIONS = {
    Meaning.SALE: known(Kind.SALE, UNDERSTOOD),
    Meaning.RECEIPT: known(Kind.RECEIPT, UNDERSTOOD),
    Meaning.RETURN: known(Kind.RETURN, UNDERSTOOD),
    Meaning.RECEIPT_UNDONE: REVERSAL,
    Meaning.NEITHER: known(Kind.NOT_COUNTED, "A transfer, a count or a loss."),
}
_UNMARKED = (Kind.COUNTED, Kind.CLOSED, Kind.OPEN)


class SalesKinds:
    def __init__(
        self, sales: Draft, receipts: Callable[[], Movements], joined: Bools | None
    ) -> None:
        """The `receipts` have the sales' own item codes. `joined` marks lines of an order."""
        self._sales, self._receipts, self._joined = sales, cache(receipts), joined
        self._quantity = np.nan_to_num(sales.numbers(sales.all(Field.QUANTITY)[0]))
        if (inward := sales.one(Field.RECEIVED)) is not None:
            went_out = self._quantity * np.sign(self._quantity.sum())
            self._quantity = np.nan_to_num(sales.numbers(inward)) - went_out
        self._columns: list[Sorting] = []

    def propose(self) -> None:
        sales, quantity = self._sales, self._quantity
        # A cancellation or a return with the other sign is a line of its own, which undoes a sale.
        is_opposite = quantity * np.sign(quantity).sum() < 0
        kinds.propose_statuses(sales)
        for sorting in kinds.status_columns(sales):
            _read_returned(sorting, is_opposite)
        places = _read_places(sales, np.abs(quantity))
        self._columns = [sorting for sorting in few_valued(sales) if sorting.index not in places]
        for sorting in self._columns:
            kinds.propose_void_values(sorting, is_opposite)
            self._read_words(sorting, has_places=bool(places))
        for sorting in self._columns:
            self._find_receipts(sorting)
        for sorting in filter(self._tells_kinds, self._columns):
            self._read_other_values(sorting)
        self._read_signs()
        self._doubt_moves_between_sites()
        self._doubt_lines_ahead()
        for sorting in self._columns:
            self._show_unknown_column(sorting)

    def _are(self, *wanted: Kind) -> Bools:
        return are_among(self._sales.kinds(), *wanted)

    def _unexplained(self, sorting: Sorting) -> Bools:
        """The values that are not decided, and have lines that no other column explains."""
        return sorting.undecided() & (sorting.totals(self._are(*_UNMARKED)) > 0)

    @cached_property
    def _moves(self) -> Movements:
        sales, date = self._sales, self._sales.all(Field.DATE)[0]
        return Movements(sales.texts(sales.key[0]).codes, sales.days(date), self._quantity)

    @cached_property
    def _twins(self) -> Twins:
        return Twins(self._moves, self._receipts(), ~self._are(Kind.DRAFT))

    def _sold_per_received(self, sold: Floats) -> float:
        sales = self._moves._replace(quantity=sold).only(self._are(Kind.SALE, *_UNMARKED))
        return Balance(sales, self._receipts()).typical

    @cached_property
    def _signs(self) -> Floats:
        """Of each line: by its quantity, or else by a balance or a column of signs."""
        options = [np.sign(self._quantity)]
        options += [steps_of_balance(self._sales, i) for i in self._sales.all(Field.BALANCE)]
        for sorting in filter(_has_signs, self._columns):
            options.append(np.where(sorting.lines_with(_are_minus(sorting)), -1.0, 1.0))
        return next((signs for signs in options if np.ptp(signs) == 2), options[0])

    def _outflow(self) -> Floats:
        """Each line's units, positive if it goes the way of most sales."""
        signed, sold = np.abs(self._quantity) * self._signs, self._are(Kind.SALE)
        judged = sold if sold.any() else self._are(*_UNMARKED)
        side = self._signs[judged].sum() or signed[judged].sum()
        receipts_are_plus = (signed[self._are(Kind.RECEIPT)] > 0).any()
        if not sold.any() and receipts_are_plus and (signed[judged] < 0).any():
            side = -1
        return -signed if side < 0 or self._sales.has(Field.RECEIVED) else signed

    def _read_words(self, sorting: Sorting, has_places: bool) -> None:
        # The places say all that references such as "WH/PICK" could.
        is_needless = has_places and sorting.heading > Heading.TYPE
        if is_needless or not _words_are_trusted(sorting) or self._explains_returns(sorting):
            return
        meanings = sorting.meanings()
        if sorting.is_flag and says(sorting.column.heading, "undone"):
            # "Returned" marks the sale itself, where "Return" marks a line that undoes one.
            meanings[meanings == Meaning.RETURN] = Meaning.NEITHER
        # A "Miscellaneous issue" may be anything, and a "Sales order pick" only a move.
        is_vague = has_places | (sorting.say("vague") & ~sorting.say("sale"))
        meanings[(meanings == Meaning.SALE) & is_vague] = Meaning.UNKNOWN
        _doubt_stages(sorting, meanings == Meaning.SALE, np.abs(self._quantity))
        for meaning, decision in _DECISIONS.items():
            sorting.read(meanings == meaning, decision)

    def _explains_returns(self, sorting: Sorting) -> bool:
        """Whether it is filled on the minus lines alone, as the reason "Damaged" would be."""
        is_minus, is_filled = self._quantity < 0, sorting.column.where(bool)
        if sorting.is_flag:
            # Where returns have a minus, a tick under "Returned" would take them off twice.
            return says(sorting.column.heading, "undone") and bool(is_minus.any())
        others_are_plus = self._quantity[~is_filled].sum() > 0
        may_be_reason = sorting.heading >= Heading.TYPE
        return bool(may_be_reason and is_minus[is_filled].all() and others_are_plus)

    def _find_receipts(self, sorting: Sorting) -> None:
        """A value whose lines are the receipts of the orders is a receipt on all its lines."""
        values, may_tell = self._unexplained(sorting), sorting.heading < Heading.STATUS
        if not values.any() or len(values) < 2:
            return
        if self._joined is not None:
            values &= may_tell & (2 * sorting.totals(self._joined) > sorting.totals())
        else:
            values &= self._twins.values_that_are_receipts(sorting.column, may_tell)
        chosen = sorting.lines_with(values)
        others = self._are(Kind.SALE, *_UNMARKED) & ~chosen
        if not (chosen.any() and others.any()):
            return
        # Goods that are sold on as they arrive have twins too, but are not counted twice.
        is_opposite = self._quantity[chosen].sum() * self._quantity[others].sum() < 0
        ratio = self._sold_per_received(np.abs(self._quantity))
        may_be_twice = may_tell if np.isnan(ratio) else ratio > _ABOVE_RECEIPTS
        if self._joined is not None or is_opposite or may_be_twice:
            sorting.read(values, known(Kind.RECEIPT, "Its lines are the receipts of the orders."))

    def _tells_kinds(self, sorting: Sorting) -> bool:
        """Whether every value of it must be accounted for."""
        if sorting.heading <= Heading.DOCUMENT_TYPE or _has_signs(sorting):
            return True
        if sorting.heading >= Heading.STATUS or sorting.is_flag:
            return False
        for text, decision in zip(sorting.texts, sorting.decisions(), strict=True):
            is_other = decision.read_as == Kind.RECEIPT or decision == _DECISIONS[Meaning.NEITHER]
            is_sale = decision.read_as == Kind.SALE and names_a_sale(text)
            if (text and is_other) or is_sale or decision.is_pointed_at:
                return True
        rising, falling = (sorting.totals(self._signs == sign) for sign in (1, -1))
        is_worded = any(map(_has_letters, sorting.texts))
        return bool(is_worded and rising.any() and falling.any() and not (rising * falling).any())

    def _read_other_values(self, sorting: Sorting) -> None:
        """Those that no word explains, in a column that tells the kinds."""
        counting = self._are(Kind.SALE, *_UNMARKED)
        if not counting.any():
            question = asked(Kind.SALE, "No line seems to be a sale.")
            return sorting.read(sorting.commonest(np.abs(self._quantity)), question, overrule=True)
        if not self._unexplained(sorting).any():
            return
        is_paired = transfer_pairs(self._moves, sorting.column.codes, counting)
        only_moves = (sorting.totals(counting & ~is_paired) == 0) & (sorting.totals(is_paired) > 0)
        sorting.read(only_moves, known(Kind.NOT_COUNTED, "Each line goes out and in on one day."))

        outflow = self._outflow() * self._are(Kind.SALE, *_UNMARKED)
        has_others = _DECISIONS[Meaning.NEITHER] in sorting.decisions()
        sales_are_minus = self._quantity[outflow > 0].sum() < 0
        is_ledger = sales_are_minus or has_others or self._are(Kind.RECEIPT).any()
        units, goes_out = sorting.totals(outflow), sorting.totals(outflow > 0) > 0
        unknown = self._unexplained(sorting)
        if not self._are(Kind.SALE).any():
            largest = sorting.commonest(outflow * sorting.lines_with(unknown)) & goes_out
            sorting.read(largest, known(Kind.SALE, "Most of what goes out is of this kind."))

        why = "Its lines go against the sales, as those of returns and receipts do."
        are_many = -units > _MANY_RETURNS * units.max()
        sorting.doubt(unknown & are_many, Kind.RECEIPT, Kind.RETURN, why)
        if is_ledger:
            sorting.doubt(unknown & ~goes_out, Kind.RETURN, Kind.NOT_COUNTED, why)
            why = "It is not understood, and the table holds more than sales."
            sorting.read(unknown, doubted(Kind.NOT_COUNTED, why, Kind.SALE, is_blind=True))
        else:
            sorting.read(unknown & ~goes_out, known(Kind.RETURN, why))
            sorting.doubt(unknown, Kind.COUNTED, Kind.NOT_COUNTED, "It is not understood.")

    def _read_signs(self) -> None:
        """With no column to say so, the minus may be on the price, or plus lines be receipts."""
        sales, quantity = self._sales, self._quantity
        for price in sales.free(vocabulary.SALE_PRICE):
            if quantity.min() >= 0 and 0 < 2 * (sales.numbers(price) < 0).sum() < len(quantity):
                signs = _signs_of(sales, price)
                signs.read(signs.are(terms.NEGATIVE), known(Kind.RETURN, "Its amount has a minus."))
        inward, outward = (self._are(*_UNMARKED) & side for side in (quantity > 0, quantity < 0))
        came, went = quantity[inward].sum(), -quantity[outward].sum()
        is_told = sales.has(Field.RECEIVED) or self._are(Kind.SALE).any()
        if is_told or not came or went <= _MANY_RETURNS * came:
            return
        is_found = (self._twins.lines() if self._joined is None else self._joined)[inward]
        signs = _signs_of(sales, sales.all(Field.QUANTITY)[0])
        are_fewer = inward.sum() < outward.sum()
        plus, why = signs.are(terms.POSITIVE), "Lines of this sign could be receipts or returns."
        if is_found.all():
            signs.read(plus, known(Kind.RECEIPT, "These are the receipts of the orders."))
        elif is_found.mean() > 1 / 2 or (are_fewer and came > _MANY_RETURNS * went):
            signs.doubt(plus, Kind.RECEIPT, Kind.RETURN, why)
        elif not are_fewer:
            signs.doubt(~plus, Kind.RETURN, Kind.NOT_COUNTED, why)

    def _doubt_moves_between_sites(self) -> None:
        """With only In and Out to go by, what goes out to another site looks like a sale."""
        sales, site = self._sales, first(self._sales.free(vocabulary.SITE))
        telling = [sorting for sorting in self._columns if self._tells_kinds(sorting)]
        has_directions = sales.has(Field.RECEIVED) or telling
        if site is None or not has_directions or not all(s.say("inward").any() for s in telling):
            return
        comes_in = self._are(Kind.RECEIPT) | (sales.has(Field.RECEIVED) & (self._quantity > 0))
        moves = self._moves._replace(quantity=np.abs(self._quantity) * np.where(comes_in, 1, -1))
        among = self._are(Kind.SALE, Kind.RECEIPT, *_UNMARKED) & ~(comes_in & self._twins.lines())
        is_paired = transfer_pairs(moves, np.zeros_like(moves.sku), among)[among & comes_in]
        if len(is_paired) > 2 and is_paired.mean() > 1 / 2:
            why = "Goods seem to move between these, and such moves were not counted as sales."
            sales.guess(site, doubted(Field.SITE, why, Field.IGNORED))

    def _doubt_lines_ahead(self) -> None:
        """A few lines after a silence, with a status of their own or with nothing shipped."""
        options = [own for own in self._columns if Heading.TYPE <= own.heading <= Heading.STATUS]
        for index in self._sales.free(Role.of("shipped_quantity")):
            shipped = self._sales.texts(index).mapped(lambda own: own if own == "0" else terms.ANY)
            options.append(Sorting(self._sales, index, Heading.UNKNOWN, shipped))
        for sorting in options:
            rare, day = sorting.lines_with(~sorting.commonest()), self._moves.day
            silence = np.fmin.reduce(day[rare], initial=np.nan) - np.fmax.reduce(day[~rare])
            if silence >= LEAST_SILENCE_DAYS and rare.mean() < _FEW_AHEAD:
                why = "Only the last lines have it, which may be booked ahead."
                sorting.doubt(~sorting.commonest(), Kind.OPEN, Kind.COUNTED, why)

    def _show_unknown_column(self, sorting: Sorting) -> None:
        """A write-off looks much like a region, so the planner sees each value, who can tell."""
        meanings, is_a_type = sorting.meanings(), sorting.heading <= Heading.TYPE
        is_void = sorting.where(lambda text: text.isalpha() and says_cancelled(text))
        names_no_sale = (meanings > Meaning.SALE) | is_void
        is_worded = any(_has_letters(text) and terms.ANY not in text for text in sorting.texts)
        may_tell = sorting.heading <= Heading.UNKNOWN and (is_worded or is_a_type)
        may_tell &= not sorting.say("cash").any()
        if len(meanings) < 2 or not (may_tell or names_no_sale.any()):
            return
        if self._explains_returns(sorting):
            return
        unknown = self._unexplained(sorting)
        if may_tell:
            sorting.show()
        if may_tell or is_void.any() or sorting.are_just("sale").any():
            suspect = unknown & names_no_sale & (not sorting.is_flag)
            sorting.doubt(suspect, Kind.COUNTED, Kind.NOT_COUNTED, "The word names no sale.")
        if (meanings[unknown] == Meaning.SALE).all():
            return
        ratio = self._sold_per_received(self._outflow())
        if ratio > _ABOVE_RECEIPTS:
            sorting.doubt_rare_values("It is not understood, and more is sold than received.")
        elif np.isnan(ratio) and may_tell and (is_a_type or len(meanings) <= _FEW_KINDS):
            sorting.doubt_rare_values("It is not understood, and no receipts bear it out.")


def _read_returned(status: Sorting, is_opposite: Bools) -> None:
    if not status.describes_skus():
        is_returned = status.have_status(Status.RETURNED) & ~status.commonest()
        is_the_sale = status.totals(is_opposite) == 0
        status.read(is_returned & is_the_sale, known(Kind.NOT_COUNTED, "Sold and returned."))
        status.read(is_returned, known(Kind.COUNTED, UNDERSTOOD))
        status.doubt_rare_values("It is not understood, and may mean cancelled.")


def _read_places(sales: Draft, units: Floats) -> list[int]:
    """Of moves between places, only what leaves for a customer or is used up is demand."""
    if not (places := kinds.from_and_to(sales)):
        return []
    origin, target = places
    customers, sale = target.say("customer_place"), known(Kind.SALE, "Sold, or used up.")
    if not customers.any():
        if set(origin.texts).isdisjoint(target.texts):
            return []  # such as the countries of a shipment
        sent = dict(zip(origin.texts, origin.totals(units).tolist(), strict=True))
        passed_on = np.array([sent.get(place, 0) for place in target.texts])
        ends = passed_on < _PASSED_ON_BY_AN_END * target.totals(units)
        customers = target.are("") if "" in target.texts else ends
        if (customers & ~target.say("supplier_place", "loss_place")).sum() > 1:
            why = "Goods end up here, which may be a customer or a loss."
            sale = doubted(Kind.SALE, why, Kind.NOT_COUNTED)
    for end in places:
        end.read(end.say("loss_place"), _DECISIONS[Meaning.NEITHER])
    sources = origin.say("supplier_place", "production_place") | origin.are("")
    origin.read(sources, _DECISIONS[Meaning.RECEIPT])
    were_ends = np.isin(origin.texts, np.array(target.texts)[customers])
    origin.read(origin.say("customer_place") | were_ends, _DECISIONS[Meaning.RETURN])
    target.read(target.say("supplier_place"), _DECISIONS[Meaning.RECEIPT_UNDONE])
    target.read(customers, sale)
    for end in places:
        end.read(end.undecided(), OWN_PLACE)
    return [origin.index, target.index]


def _words_are_trusted(sorting: Sorting) -> bool:
    """A customer may be called "Receipts Ltd". The less a heading says, the more values must."""
    meanings, counts = sorting.meanings(), sorting.totals()
    said = set(meanings.tolist()) - {Meaning.UNKNOWN}
    flows = said & {Meaning.SALE, Meaning.RECEIPT}
    if sorting.heading <= Heading.TYPE:
        # A till calls every sale a "Receipt".
        return sorting.heading == Heading.MOVEMENT or len(meanings) > 1
    if sorting.is_flag:
        return sorting.heading == Heading.UNKNOWN and len(meanings) > 1 and not flows
    mostly_known = counts[meanings != Meaning.UNKNOWN].sum() >= _KNOWN_SHARE * counts.sum()
    needed = 2 if sorting.heading == Heading.DESCRIPTIVE else 1
    return mostly_known and len(said) > 1 and len(flows) >= needed


def _doubt_stages(sorting: Sorting, are_sales: Bools, units: Floats) -> None:
    """One sale may be listed as a shipment, again as an invoice, and again as an order."""
    stage = np.where(are_sales, list(map(stage_of_sale, sorting.texts)), -1)
    for earlier, later in combinations(np.unique(stage[stage >= 0]), 2):
        totals = [sorting.totals(units)[stage == own].sum() for own in (earlier, later)]
        if min(totals) >= _LIKE_TOTALS * max(totals):
            why = "The same sales may be there at several stages, and then just one must count."
            sorting.doubt(stage == later, Kind.NOT_COUNTED, Kind.SALE, why)


def _signs_of(sales: Draft, index: int) -> Sorting:
    """A column of numbers, with its two signs for values."""
    codes, values = (sales.numbers(index) < 0).astype(np.intp), [terms.POSITIVE, terms.NEGATIVE]
    column = replace(sales.table.column(index), values=values, codes=codes)
    return Sorting(sales, index, Heading.UNKNOWN, column)


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _are_minus(sorting: Sorting) -> Bools:
    return sorting.are("-") | sorting.are_just("credit")


def _has_signs(sorting: Sorting) -> bool:
    """Debit and credit, or plus and minus. Under "Margin", those say something else."""
    is_headed_so = sorting.heading <= Heading.TYPE or not _has_letters(sorting.column.heading)
    are_signs = sorting.are("+") | sorting.are_just("debit") | _are_minus(sorting)
    return is_headed_so and len(are_signs) == 2 and bool(are_signs.all())
