"""An answer covers only what was seen, so what is new since then is a doubt."""

from dataclasses import replace

import numpy as np

from xl_crossover import layout
from xl_crossover.mapping_lines import RECOGNISED, TO_CHECK
from xl_crossover.reading.mapping import Content, Decision, Field, Kind, MappedTable, Place, terms
from xl_crossover.reading.mapping.answers import Answers
from xl_crossover.reading.mapping.decisions import doubted
from xl_crossover.reading.mapping.display import samples_of
from xl_crossover.reading.values.periods import period_of
from xl_crossover.reading.words.line_words import says, stage_of_sale
from xl_crossover.settings import both_names

# A value is new if its first line falls in the last part of the history that is this long.
_LATE = 0.25


def doubt_unnamed_value(mapped: MappedTable, place: Place) -> None:
    """The planner wrote --keep for the values of that day."""
    value = place.value or ""
    is_sale = says(value, "sale") and stage_of_sale(value) < 0 and not says(value, "return")
    names_sales = mapped.content == Content.SALES and is_sale
    if value != terms.ANY and (names_sales or _starts_late(mapped, place)):
        why = f"{both_names('keep')} does not name it, and it may be new."
        mapped.decide(place, doubted(Kind.NOT_COUNTED, why))


def doubt_what_is_new(mapped: MappedTable, answers: Answers) -> None:
    """An earlier doubt also stays, until the planner settles it."""
    if mapped.content == Content.IGNORED:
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
        elif _is_new(mapped, place.column, place, decision, answers):
            why = "It is new since the Mapping was made."
            why = f"{why} {decision.why}" if decision.is_doubt else why
            mapped.decide(place, replace(decision, status=TO_CHECK, why=why, is_new=True))
    _doubt_leftover_samples(mapped, answers)


def _is_new(
    mapped: MappedTable, index: int, place: Place, guess: Decision, answers: Answers
) -> bool:
    if place.value is None:
        is_aside = mapped.table.is_empty(index) or period_of(mapped.headings[index])
        return answers.is_familiar and not is_aside
    if not any(other.column == index and other.value for other in answers.by_place):
        return False
    # The planner's own Mapping may lack any row that we can fill in.
    is_late = guess.read_as == Kind.SALE and _starts_late(mapped, place)
    return answers.is_familiar or guess.status != RECOGNISED or is_late


def _starts_late(mapped: MappedTable, place: Place) -> bool:
    dates = mapped.all(Field.ORDER_DATE) + mapped.all(Field.DATE, Field.RECEIPT_DATE)
    if not dates or place.column is None:
        return False
    day = mapped.table.rough_days(dates[0])
    position = list(mapped.values[place.column]).index(place.value or "")
    own_days = day[mapped.value_of_lines(place.column) == position]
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
