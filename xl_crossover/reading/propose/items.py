"""The columns of a list of items, of stock, or of demand with a period per column."""

import numpy as np

from ..apply.stock import STOCK_FIELDS
from ..mapping import Field, Kind, terms
from ..mapping.decisions import MOST_VALUES, doubted, known
from ..values.cells import as_text
from ..values.date_spellings import period_of
from ..values.numbers import MEASURED, currency_in, measure_of, readings, unit_named_in
from ..words import vocabulary
from ..words.headings import DEMAND, LEAD_TIME, Role, mean_and_sd, statement_of, tells_of_variation
from ..words.line_words import Meaning, is_ticked, is_unticked, is_unusable, names_a_sale, says
from .draft import KNOWN_HEADING, Draft, first
from .kinds import UNDERSTOOD, Heading, Sorting, few_valued, sortings
from .units import IN_BRACKETS, propose_time_units

_NOT_A_COUNT = ["not_a_count_of_stock"]
_PLAIN = {
    Field.DESCRIPTION: vocabulary.DESCRIPTION,
    Field.SUPPLIER: vocabulary.SUPPLIER,
    Field.SERVICE_LEVEL: Role.of("service_level"),
    Field.FILL_RATE: Role.of("fill_rate"),
    Field.BACKORDER_COST: Role.of("backorder_cost"),
    Field.REVIEW_DAYS: Role.of("review_days"),
    Field.UNIT_COST: vocabulary.UNIT_COST,
    Field.CURRENT_LEVEL: vocabulary.CURRENT_LEVEL,
    Field.UNIT_OF_MEASURE: Role.of("stock_unit", "unit"),
    Field.REPLACED_BY: Role.of("replaced_by"),
}
_COUNTS = {
    Field.ON_HAND: vocabulary.ON_HAND,
    Field.AVAILABLE: vocabulary.AVAILABLE,
    Field.ALLOCATED: Role.of("allocated", unless=_NOT_A_COUNT),
    Field.UNUSABLE: Role.of("unusable_stock", unless=_NOT_A_COUNT),
    Field.BACKORDERS: Role.of("backorders", unless=_NOT_A_COUNT),
    Field.ON_ORDER: Role.of("on_order", unless=_NOT_A_COUNT),
    Field.MINIMUM_ORDER: Role.of("minimum_order", unless=["a_time"]),
    Field.PACK_SIZE: Role.of("pack_size", unless=_NOT_A_COUNT),
}
# What a column that is not understood may be, by the marks in its heading.
_SOUNDS_LIKE = {
    "like_an_allocation": Field.ALLOCATED,
    "like_unusable": Field.UNUSABLE,
    "like_a_minimum": Field.MINIMUM_ORDER,
    "like_a_pack": Field.PACK_SIZE,
    "bears_on_an_order": Field.ON_ORDER,
    "like_stock": Field.ON_HAND,
}
_PARTS_OF_ALLOCATED = Role.of("part_of_allocated", unless=_NOT_A_COUNT)
_PARTS_OF_ON_ORDER = Role.of("part_of_on_order")  # Amazon splits it over several columns
_BARE_ON_ORDER = Role.of("bare_on_order")  # clear only beside what is committed
_EXPIRY_DATE, _STOCK_DATE = Role.of("expiry_date"), Role.of("stock_date", "any_date", "period")
_USUAL_PRICE_UNITS = {0, 1, 10, 100, 1000, 10_000}
_FEWEST_ROWS_TO_SEE_A_FLAG = 10
_DAYS = {Field.DAYS_OUT: vocabulary.DAYS_OUT_OF_STOCK, Field.DAYS_IN: vocabulary.DAYS_IN_STOCK}


def propose_periods(items: Draft) -> None:
    """With the days out of stock, if they stand beside each period."""
    headings = dict(enumerate(items.headings))
    periods = {i: period for i, heading in headings.items() if (period := period_of(heading))}
    for index, period in periods.items():
        # Alone, "Out" or "Set" is no Portuguese month.
        if len(periods) > 1 or period.year or period.unit == "date":
            items.guess(index, known(Field.DEMAND, "Its heading is a period."))
    for field, role in _DAYS.items():
        beside = [i for i, heading in headings.items() if _names_period_and(role, as_text(heading))]
        for index in beside:
            if len(beside) == len(periods):
                items.guess(index, known(field, KNOWN_HEADING))
            else:
                items.doubt(index, f"It gives the {field}, but some periods have no such column.")
    items.read(Field.DAYS_OUT, vocabulary.DAYS_OUT_OF_STOCK)


def _names_period_and(role: Role, heading: str) -> bool:
    """As "Jan 2025 OOS days" and "Days out of stock 2025-01" do."""
    parts = heading.replace("_", " ").split()
    halves = ((" ".join(parts[:at]), " ".join(parts[at:])) for at in range(1, len(parts)))
    return any(
        (period_of(before) and role.rank(after)) or (role.rank(before) and period_of(after))
        for before, after in halves
    )


def propose_period_rows(items: Draft) -> None:
    """A table with a column for each period may have a row for each kind: sales, receipts, plan."""
    if not items.repeats_skus():
        return
    for sorting in few_valued(items):
        for field, role in _DAYS.items():
            sorting.read(sorting.where(role.rank), known(Kind(field), UNDERSTOOD))
        is_other = ~np.isin(sorting.meanings(), (Meaning.UNKNOWN, Meaning.SALE, Meaning.RETURN))
        are_sales = (sorting.where(names_a_sale) | sorting.are_just("actual")) & ~is_other
        if are_sales.any() and sorting.heading < Heading.STATUS:
            sorting.read(are_sales, known(Kind.COUNTED, UNDERSTOOD))
            sorting.read(is_other, known(Kind.NOT_COUNTED, "It names no sale."))
            why = "Beside rows of sales, it is not understood."
            sorting.doubt(~are_sales, Kind.NOT_COUNTED, Kind.COUNTED, why)


def propose_list_columns(items: Draft, is_only_demand: bool, lacks_stock: bool) -> None:
    """`is_only_demand`: no other table tells of demand. `lacks_stock`: nor of what is on hand."""
    for field, role in _PLAIN.items():
        items.read(field, role)
    _propose_costs(items)
    _propose_lead_time(items)
    _propose_demand(items, is_only_demand)
    _propose_counts(items, lacks_stock)
    _doubt_unread_counts(items, lacks_stock)
    if items.has(*STOCK_FIELDS):
        _propose_places(items)
    _propose_item_statuses(items)
    _doubt_unread_ends(items)


def _propose_costs(items: Draft) -> None:
    has_both = items.has(Field.BACKORDER_COST) or items.table.settings.backorder_cost
    for index in items.free(Role.of("holding_cost")):
        # Many lists have one for every item. On just a few, it is meant as a target.
        if has_both or not items.table.filled[:, index].all():
            items.read(Field.HOLDING_COST, index)
    if items.has(Field.UNIT_COST):
        items.read(Field.CURRENCY, Role.of("currency"))
        for index in items.free(Role.of("price_unit")):
            # Some systems give that heading to the price itself.
            if all(_USUAL_PRICE_UNITS & set(readings(text)) for text in items.samples(index)):
                items.read(Field.PRICE_UNIT, index)


def _propose_lead_time(items: Draft) -> None:
    mean, sd = mean_and_sd(items.headings, items.free() + items.all(Field.LEAD_TIME), LEAD_TIME)
    others = items.free(vocabulary.LEAD_TIME, vocabulary.PLANNED_LEAD_TIME)
    usual = [i for i in others if i != sd and not items.has_mark(i, "not_the_usual_lead_time")]
    items.read(Field.LEAD_TIME, mean, *usual)
    if items.has(Field.LEAD_TIME):
        _propose_spread(items, LEAD_TIME, Field.LEAD_TIME_SD, sd)
    propose_time_units(items)


def _propose_demand(items: Draft, is_only_demand: bool) -> None:
    mean, sd = mean_and_sd(items.headings, items.free() + items.all(Field.DEMAND), DEMAND)
    items.read(Field.DEMAND_PERIOD, Role.of("demand_period"))
    statement = None if mean is None else statement_of(items.headings[mean])
    if statement and items.stated_demand_column() is None:
        if "sales" not in statement.parts or "count" in statement.parts:
            has_period = statement.period_days or items.has(Field.DEMAND_PERIOD)
            if has_period or is_only_demand:
                items.guess(mean, known(Field.DEMAND, KNOWN_HEADING))
        elif is_only_demand:
            items.guess(mean, doubted(Field.DEMAND, "It is read as units sold, but may be money."))
    if items.stated_demand_column() is not None:
        _propose_spread(items, DEMAND, Field.DEMAND_SD, sd)
    for index in items.all(Field.DEMAND, Field.DEMAND_SD, Field.DEMAND_PERIOD):
        heading, decision = items.table.heading(index), items.at(index)
        statement, unit = statement_of(heading), unit_named_in(heading)
        if decision.read_as == Field.DEMAND_PERIOD and unit and not decision.unit:
            items.set_unit(index, unit)
        elif statement and statement.period_days and not decision.unit:
            items.set_unit(index, terms.rate_of(statement.period_days))


def _propose_spread(items: Draft, subject: str, field: Field, sd: int | None) -> None:
    """A variance or a coefficient of variation that goes unused leaves the level too low."""
    items.read(field, sd)
    why = "It is not understood, so levels may be too low. Give a standard deviation."
    for index in items.free():
        if not items.has(field) and tells_of_variation(items.table.heading(index), subject):
            items.doubt(index, why)


def _propose_counts(items: Draft, lacks_stock: bool) -> None:
    for field, role in _COUNTS.items():
        items.read(field, *(i for i in items.free(role) if _holds_counts(items, i)))
    _propose_parts(items)
    if items.has(Field.ALLOCATED):
        items.read(Field.ON_ORDER, _BARE_ON_ORDER)
    if not items.has(Field.ON_HAND, Field.AVAILABLE):
        # A plain "Quantity" is the stock if it stands beside a bin, a lot or what is reserved.
        plain = first(items.free(vocabulary.QUANTITY))
        if items.has(Field.ALLOCATED) or items.has_heading(vocabulary.BIN_OR_LOT):
            items.read(Field.ON_HAND, plain)
        elif lacks_stock and not items.has(Field.LEAD_TIME, Field.DEMAND, Field.SUPPLIER):
            items.guess(plain, doubted(Field.ON_HAND, "Its heading does not say that it is stock."))
    for index in items.all(Field.MINIMUM_ORDER):
        is_money = currency_in(items.headings[index]) or items.has_mark(index, *_NOT_A_COUNT)
        if is_money and not items.at(index).is_given:
            items.set_unit(index, terms.MONEY)


def _propose_parts(items: Draft) -> None:
    """What is allocated, or on order, may be spread over several columns."""
    for index in items.free(_COUNTS[Field.ALLOCATED]):
        own, others = items.numbers(index), map(items.numbers, items.all(Field.ALLOCATED))
        is_a_copy = any(np.array_equal(own, other, equal_nan=True) for other in others)
        if _holds_counts(items, index) and not is_a_copy:
            why = "It is added to the other allocations, but may be part of them."
            items.guess(index, doubted(Field.ALLOCATED, why, Field.IGNORED))
    items.read_all(Field.ALLOCATED, _PARTS_OF_ALLOCATED)
    if all(items.is_a(index, _PARTS_OF_ON_ORDER) for index in items.all(Field.ON_ORDER)):
        items.read_all(Field.ON_ORDER, _PARTS_OF_ON_ORDER)


def _holds_counts(items: Draft, index: int) -> bool:
    """Not yes and no, as under "In stock", nor the size of one unit, as under "Pack size (ml)"."""
    texts, heading = items.samples(index), items.table.heading(index)
    if set(texts) <= {"0", "1"} and not heading.endswith("?"):
        is_short = len(items.table.rows) < _FEWEST_ROWS_TO_SEE_A_FLAG
        return is_short or not items.is_a(index, Role.of("stock_or_flag"))
    if heading.endswith("?") or all(is_ticked(text) or is_unticked(text) for text in texts):
        return False
    bracketed = IN_BRACKETS.search(heading)
    unit = (bracketed[1] if bracketed else texts[0].lstrip("0123456789., ")).casefold()
    stock_units = (text for i in items.all(Field.UNIT_OF_MEASURE) for text in items.samples(i))
    is_a_size = measure_of(unit) == MEASURED and unit not in map(str.casefold, stock_units)
    return not (is_a_size and items.has_mark(index, "like_a_pack"))


def _doubt_unread_counts(items: Draft, lacks_stock: bool) -> None:
    has_minimum = items.has(Field.MINIMUM_ORDER)
    has_either = has_minimum or items.has(Field.CURRENT_LEVEL)
    for index in items.free():
        sounds_like = [field for mark, field in _SOUNDS_LIKE.items() if items.has_mark(index, mark)]
        if sounds_like == [Field.ON_HAND] and (items.has(Field.ON_HAND) or not lacks_stock):
            continue
        is_other = items.has_mark(index, *_NOT_A_COUNT) or items.is_a(index, _PARTS_OF_ON_ORDER)
        may_count = sounds_like and not is_other
        if items.is_a(index, Role.of("minimum_value")) and not has_minimum:
            why = "It may be the least for this item, or for a whole order to the supplier."
            items.doubt(index, why, Field.MINIMUM_ORDER, terms.MONEY)
        elif items.is_a(index, Role.of("bare_minimum")) and not has_either:
            why = "In a price list this is the minimum order. In a reordering rule it is not."
            items.doubt(index, why, Field.MINIMUM_ORDER)
        elif may_count and _holds_counts(items, index) and (items.numbers(index) > 1).any():
            why = "It sounds as if orders should allow for it, but it is not understood."
            items.doubt(index, why, sounds_like[0])


def _propose_places(items: Draft) -> None:
    """Stock that is blocked, damaged or in quarantine cannot meet demand, and returns may not."""
    dated = (i for i in items.free(_EXPIRY_DATE) if any(map(period_of, items.samples(i))))
    items.read(Field.EXPIRY_DATE, *dated)
    items.read(Field.DATE, _STOCK_DATE)
    items.read_all(Field.SITE, vocabulary.SITE)
    items.read_all(Field.BIN_OR_LOT, vocabulary.BIN_OR_LOT, Role.of("stock_status"))
    statuses = sortings(items, vocabulary.STATUS) if items.repeats_skus() else []
    for index in items.all(Field.SITE, Field.BIN_OR_LOT) + [status.index for status in statuses]:
        texts = items.texts(index)
        if len(texts.values) > MOST_VALUES:
            texts = texts.mapped(lambda text: text if _may_be_unusable(text) else terms.ANY)
        sorting = Sorting(items, index, Heading.STATUS, texts)
        sorting.read(sorting.where(is_unusable), known(Kind.NOT_COUNTED, "It cannot be sold."))
        why = "Goods there may not be yours, or not fit to sell."
        sorting.doubt(sorting.where(_may_be_unusable), Kind.NOT_COUNTED, Kind.COUNTED, why)


def _may_be_unusable(place: str) -> bool:
    keys = ("return", "loss_place", "others_place")
    return is_unusable(place) or any(says(place, key) for key in keys)


def _propose_item_statuses(items: Draft) -> None:
    ended = known(Kind.DISCONTINUED, UNDERSTOOD)
    for sorting in sortings(items, Role.of("discontinued_flag")):
        sorting.read(sorting.where(is_ticked), ended)
    why = "It may mean that no more is to be ordered."
    unsure = doubted(Kind.DISCONTINUED, why, Kind.COUNTED)
    for sorting in sortings(items, Role.of("active_flag")):
        sorting.read(sorting.where(is_unticked) & ~sorting.are(""), unsure)
    for sorting in sortings(items, Role.of("inactive_flag")):
        sorting.read(sorting.where(is_ticked), unsure)
    chosen = [Sorting.of(items, index) for index in items.all(Field.KIND)]
    for sorting in sortings(items, Role.of("item_status"), vocabulary.STATUS) + chosen:
        sorting.show()
        sorting.read(sorting.say("discontinued") & ~sorting.say("not"), ended)
        sorting.read(sorting.say("inactive"), unsure)


def _doubt_unread_ends(items: Draft) -> None:
    """Such as "Discontinued on", which may lie ahead, and "Replaces", which points backwards."""
    skus = set(items.texts(items.key[0]).values) if items.key else set()
    for index in items.free():
        if items.has_mark(index, "like_an_end") and items.holds_dates(index):
            why = 'To order no more of these, read it as "kind", and "(filled)" as "discontinued".'
            items.doubt(index, why)
        elif items.has_mark(index, "like_a_succession") and skus & set(items.samples(index)):
            items.doubt(index, 'If it names each item\'s successor, read it as "replaced by".')
