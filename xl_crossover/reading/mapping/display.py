"""The lines of the Mapping: each decision, with what was seen there."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from xl_crossover.mapping_lines import TO_ANSWER, TO_CHECK, YOUR_CHOICE, MappingLine
from xl_crossover.reading.mapping import Kind, terms
from xl_crossover.reading.mapping.answers import Answer, Answers
from xl_crossover.reading.mapping.decisions import Decision, MappedTable, Place
from xl_crossover.reading.mapping.terms import Content, Field
from xl_crossover.reading.values.cells import as_text, shown
from xl_crossover.reading.values.periods import period_of
from xl_crossover.wording import counted

_SAMPLES = 3
_LINES_SAMPLED = 200
_ORDER_OF_STATUSES = {TO_ANSWER: 0, TO_CHECK: 1}


def mapping_lines(
    mapping: Sequence[MappedTable], answers: Sequence[Answers], others: Sequence[Answer]
) -> list[MappingLine]:
    """The doubts first. A choice about what this export lacks stays, for the next may have it."""
    lines = []
    for mapped, own in zip(mapping, answers, strict=True):
        seen = _seen_by_place(mapped)
        for place, decision in mapped.decisions():
            is_new = place not in own.by_place and not _is_period(mapped, place)
            lines.append(_line(mapped, place, decision, seen[place])._replace(is_new=is_new))
        absent = [answer for place, answer in own.by_place.items() if place not in seen]
        lines += [
            _kept(answer, mapped.name) for answer in absent + own.unplaced if answer.is_choice
        ]
    lines += [_kept(answer, answer.line.table) for answer in others if answer.is_choice]
    return sorted(lines, key=lambda line: _ORDER_OF_STATUSES.get(line.status, 2))


def _is_period(mapped: MappedTable, place: Place) -> bool:
    return place.column is not None and period_of(mapped.headings[place.column]) is not None


def _kept(answer: Answer, table: str) -> MappingLine:
    return answer.line._replace(table=table, status=YOUR_CHOICE, seen="", why="Not read this time.")


def _line(mapped: MappedTable, place: Place, decision: Decision, seen: str) -> MappingLine:
    choices: Sequence[str] = tuple(Content)
    units: Iterable[str] = ()
    if place.value is not None:
        choices = terms.KINDS_IN.get(mapped.content, tuple(Kind))
    elif place.column is not None:
        choices = terms.FIELDS_IN.get(mapped.content, tuple(Field))
        units = dict.fromkeys(unit for field in choices for unit in terms.UNITS_OF.get(field, ()))
    is_blank_to_answer = decision.status == TO_ANSWER and decision.is_blind
    if decision.is_pointed_at:
        our_guess = decision.our_guess
    else:
        our_guess = "" if is_blank_to_answer else decision.reading
    return MappingLine(
        table=mapped.name,
        column="" if place.column is None else mapped.column_name(place.column),
        value=place.value or "",
        read_as="" if is_blank_to_answer else str(decision.read_as),
        unit=decision.unit,
        status=decision.status,
        seen=seen,
        why=decision.why,
        our_guess="" if decision.is_given and decision.is_doubt else str(our_guess),
        choices=tuple(map(str, choices)),
        unit_choices=tuple(units),
    )


def _seen_by_place(mapped: MappedTable) -> dict[Place, str]:
    seen = {Place(): counted(len(mapped.table.rows), "row")}
    for index, text in enumerate(samples_of(mapped)):
        seen[Place(index)] = text
    for index in mapped.values:
        seen |= {Place(index, value): text for value, text in totals_of(mapped, index).items()}
    return seen


def samples_of(mapped: MappedTable) -> list[str]:
    """For each column, its first few values."""
    table = replace(mapped.table, rows=mapped.table.rows[:_LINES_SAMPLED])
    dated = mapped.all(Field.ORDER_DATE, Field.RECEIPT_DATE, Field.DUE_DATE, Field.DATE)
    samples = []
    for index in range(len(table.headings)):
        column = table.column(index)
        if index in dated or mapped.at(index).read_as == Field.EXPIRY_DATE:
            column = table.dates(column).column  # Excel sends a date as a number
        in_order = (column.values[code] for code in dict.fromkeys(column.codes.tolist()))
        texts = [shown(value).strip('"') for value in in_order if as_text(value)]
        separator = "; " if any("," in text for text in texts[:_SAMPLES]) else ", "
        samples.append(separator.join(texts[:_SAMPLES]) + (" ..." if texts[_SAMPLES:] else ""))
    return samples


def totals_of(mapped: MappedTable, index: int) -> dict[str, str]:
    """For each value of a column, its lines and their units."""
    values, position = list(mapped.values[index]), mapped.value_of_lines(index) + 1
    lines = np.bincount(position, minlength=len(values) + 1)[1:]
    texts = [counted(int(count), "line") for count in lines]
    quantities = mapped.all(Field.QUANTITY) or mapped.all(Field.ON_HAND)
    if quantities and mapped.content == Content.SALES:
        quantities += mapped.all(Field.RECEIVED)
    if quantities:
        sizes = sum(np.abs(np.nan_to_num(mapped.table.rough_numbers(i))) for i in quantities)
        units = np.bincount(position, sizes, len(values) + 1)[1:]
        texts = [f"{text}, {total:,.0f} units" for text, total in zip(texts, units, strict=True)]
    return dict(zip(values, texts, strict=True))
