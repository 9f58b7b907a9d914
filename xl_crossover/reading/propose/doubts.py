"""Doubts about what is new since the planner last answered, and what turns on each doubt."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_crossover import layout
from xl_crossover.arrays import ROUNDING_ERROR, Floats, Ints, exceeds
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories
from xl_crossover.mapping_lines import RECOGNISED, TO_ANSWER, TO_CHECK
from xl_crossover.notes import plain
from xl_crossover.settings import both_names
from ..apply.assembly import Reading, apply
from ..apply.matching import Balance
from ..mapping import Content, Decision, Field, Kind, MappedTable, terms
from ..mapping.answers import Answers, samples_of
from ..mapping.decisions import doubted, known
from ..values.cells import shown
from ..values.date_spellings import period_of
from ..words.line_words import says, stage_of_sale

# A value is new if its first line falls in the last part of the history that is this long.
_LATE = 0.25
# A doubt matters if it moves a figure by this share over all SKUs, or by the larger for any one.
_MATTERS, _MATTERS_FOR_ONE_SKU = 0.03, 0.1
# A guess for which nothing speaks is not planned on if it moves a figure by this share.
_TOO_MUCH_TO_GUESS = 0.1
# Units sold for each unit received: what drifting stock explains, and what it cannot.
_NEAR_RECEIPTS, _FAR_FROM_RECEIPTS = 1.15, 1.6
# Each takes as long as reading the tables.
_MOST_TRIED = 12
_MATCHES = "So the sales match the receipts."
_TURNS_ON = "it turns on how {} is read: see the Mapping."
_LEAD_TIME = "{} or {} days of lead time"


def doubt_unnamed_value(mapped: MappedTable, index: int, value: str) -> None:
    """The planner wrote --keep for the values of that day."""
    is_sale = says(value, "sale") and stage_of_sale(value) < 0 and not says(value, "return")
    names_sales = mapped.content == Content.SALES and is_sale
    if value != terms.ANY and (names_sales or _starts_late(mapped, index, value)):
        why = f"{both_names('keep')} does not name it, and it may be new."
        mapped.values[index][value] = doubted(Kind.NOT_COUNTED, why)


def doubt_what_is_new(mapped: MappedTable, answers: Answers) -> None:
    """An earlier doubt also stays, until the planner settles it."""
    if not mapped.is_used:
        return
    for place, decision in mapped.decisions():
        if place.column is None or decision.is_given or decision.is_blind:
            continue
        if earlier := answers.by_place.get(place):
            line = earlier.line
            was_doubt = answers.is_familiar and line.status == TO_CHECK
            is_alike = line.read_as == decision.read_as or place.value is not None
            if was_doubt and is_alike and not decision.is_doubt:
                mapped.decide(place, Decision(line.read_as, line.unit, TO_CHECK, line.why))
        elif _is_new(mapped, place.column, place.value, answers):
            why = "It is new since the Mapping was made."
            why = f"{why} {decision.why}" if decision.is_doubt else why
            mapped.decide(place, replace(decision, status=TO_CHECK, why=why, is_new=True))
    _doubt_leftover_samples(mapped, answers)


def _is_new(mapped: MappedTable, index: int, value: str | None, answers: Answers) -> bool:
    if value is None:
        is_aside = mapped.table.is_empty(index) or period_of(mapped.headings[index])
        return answers.is_familiar and not is_aside
    if not any(other.column == index and other.value for other in answers.by_place):
        return False
    # The planner's own Mapping may lack any row that we can fill in.
    guess = mapped.values[index][value]
    is_late = guess.read_as == Kind.SALE and _starts_late(mapped, index, value)
    return answers.is_familiar or guess.status != RECOGNISED or is_late


def _starts_late(mapped: MappedTable, index: int, value: str) -> bool:
    dates = mapped.all(Field.ORDER_DATE) + mapped.all(Field.DATE, Field.RECEIPT_DATE)
    day = mapped.table.rough_days(dates[0]) if dates else np.full(len(mapped.table.rows), np.nan)
    own_days = day[mapped.value_of_lines(index) == list(mapped.values[index]).index(value)]
    start, end = np.fmin.reduce(day), np.fmax.reduce(day)
    return bool(np.fmin.reduce(own_days, initial=np.nan) > end - _LATE * (end - start))


def _doubt_leftover_samples(mapped: MappedTable, answers: Answers) -> None:
    """An export that is narrower than the template's sample leaves made-up columns beside it."""
    rows = answers.by_place.items()
    before = {place.column: answer.line.seen for place, answer in rows if place.value is None}
    if not before.get(0, "").startswith(layout.SAMPLE_PREFIX):
        return
    now = samples_of(mapped)
    if now[0].startswith(layout.SAMPLE_PREFIX):
        return
    for index in reversed(range(1, len(now))):
        if now[index] and now[index] != before.get(index):
            break
        if now[index] and not mapped.at(index).is_pointed_at:
            why = "It still holds the template's made-up values. Clear it."
            mapped.columns[index] = doubted(Field.IGNORED, why)
            mapped.values.pop(index, None)


def weigh_doubts(mapping: Sequence[MappedTable], reading: Reading) -> Reading:
    """Drops the doubts on which nothing turns, and gives the others their effect."""
    decisions = ((mapped, *decided) for mapped in mapping for decided in mapped.decisions())
    doubts = [(m, at, own, own.rival) for m, at, own in decisions if own.is_doubt and own.rival]
    for mapped, place, guess, rival in doubts[:_MOST_TRIED]:
        changed = mapped.copy()
        changed.decide(place, rival)
        try:
            other = apply([changed if table is mapped else table for table in mapping])
        except InputError:
            continue
        misfit, other_misfit = _misfit(reading.histories), _misfit(other.histories)
        is_a_known_sale = rival.read_as == Kind.SALE and not (guess.is_blind or guess.is_new)
        may_give_way = rival.read_as == Kind.SALE or rival.unit == terms.PACKS
        if may_give_way and misfit >= _FAR_FROM_RECEIPTS and other_misfit < _NEAR_RECEIPTS:
            why = f"{guess.why} Only so do the sales match the receipts."
            guess, rival = replace(rival, status=TO_CHECK, why=why), guess
            other.histories.sku_notes.update(reading.histories.sku_notes)
            reading, other = other, reading
            if is_a_known_sale:
                mapped.decide(place, known(Kind.SALE, _MATCHES))
                continue
        elif misfit < _NEAR_RECEIPTS and other_misfit >= _FAR_FROM_RECEIPTS and not guess.is_new:
            mapped.decide(place, replace(guess, status="", why=_MATCHES))
            continue
        weighed, moved = _weighed(guess, rival.reading, reading.histories, other.histories)
        mapped.decide(place, weighed)
        about = shown(place.value or mapped.column_name(place.column or 0))
        reading.histories.warn(moved, "to check", _TURNS_ON, about)
    return reading


def _misfit(histories: Histories) -> float:
    """By what factor sales and receipts differ. NaN if that cannot be told."""
    ratio = Balance.in_all(histories).typical if histories.demand else np.nan
    return max(ratio, 1 / ratio)


def _weighed(
    guess: Decision, other: str, own: Histories, rival: Histories
) -> tuple[Decision, Ints]:
    """The guess with its effect against the `other` reading, and the SKUs that it moves."""
    position = {sku: at for at, sku in enumerate(rival.skus)}
    same_skus = [position.get(sku, -1) for sku in own.skus]
    largest, effect, moved = 0.0, "", np.zeros(len(same_skus), dtype=bool)
    theirs = _figures(rival)
    for wording, ours in _figures(own).items():
        both = np.nan_to_num([ours, np.append(theirs[wording], np.nan)[same_skus]])
        gap, size = np.ptp(both, axis=0), np.abs(both).max(axis=0)
        moved |= exceeds(gap, _MATTERS_FOR_ONE_SKU * size)
        if (share := round(gap.sum() / max(size.sum(), ROUNDING_ERROR), 6)) > largest:
            totals = both[:, gap > 0].mean(axis=1) if wording == _LEAD_TIME else both.sum(axis=1)
            largest, effect = share, wording.format(*map(plain, totals))
    if not (largest > (0 if guess.is_blind else _MATTERS) or moved.any() or guess.is_new):
        return replace(guess, status="", why="Little turns on it."), np.flatnonzero(moved)
    why = f'{guess.why} As it is, or as "{other}": {effect}.' if effect else guess.why
    status = TO_ANSWER if guess.is_blind and largest > _TOO_MUCH_TO_GUESS else TO_CHECK
    return replace(guess, status=status, why=why), np.flatnonzero(moved)


def _figures(histories: Histories) -> dict[str, Floats]:
    """By SKU, what a plan rests on, each under the words for its two values."""
    orders, count, listed = histories.orders, len(histories.skus), histories.listed
    timed = ~np.isnan(orders.lead_time)
    deliveries = np.bincount(orders.sku[timed], minlength=count)
    days = np.bincount(orders.sku[timed], orders.lead_time[timed], count)
    quantity = np.ones(len(timed)) if orders.quantity is None else np.nan_to_num(orders.quantity)
    has_stock = ~np.isnan(listed.on_hand)
    on_order = np.bincount(orders.sku[~timed], quantity[~timed], count)
    on_order = np.where(np.isnan(listed.on_order), on_order, listed.on_order)
    demand = histories.demand
    if demand is not None:
        sold = np.bincount(demand.sku, np.nan_to_num(demand.quantity), count)
    else:
        sold = np.bincount(orders.sku, quantity, count)
    is_stated = ~np.isnan(listed.demand_mean) & (sold == 0 if demand else True)
    return {
        _LEAD_TIME: np.where(deliveries > 0, days / deliveries.clip(1), listed.lead_time),
        "{} or {} units of demand": np.where(is_stated, listed.demand_mean, sold),
        "{} or {} units in stock": listed.on_hand - np.nan_to_num(listed.backorders),
        "{} or {} units on order": on_order * has_stock,
        "{} or {} units in minimum orders": listed.minimum_order,
        "{} or {} units in packs": listed.pack_size,
        "{} or {} SKUs discontinued": listed.discontinued,
    }
