"""The Mapping's rows: those of the planner laid onto their tables, and those that we write."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.mapping_lines import RECOGNISED, TO_ANSWER, TO_CHECK, YOUR_CHOICE, MappingLine
from xl_crossover.wording import counted
from ..files.sheet import Book
from ..tables.inputs import MAPPING, InputTable
from ..values.cells import as_text, named, shown
from ..values.date_spellings import period_of
from . import Kind, terms
from .decisions import Decision, MappedTable, Place, occurs
from .terms import Content, Field

_NO_UNIT = ("unit", "units", "each", "pieces")
# A file that we wrote has this before whatever a spreadsheet would take for a formula.
_FORMULA_GUARD = re.compile(r"""(^|[;\t\r\n])'(?=[\s"]*[=+\-@])""")
_DIGITS = re.compile(r"\d+")
_SAMPLES = 3
_LINES_SAMPLED = 200
_ORDER_OF_STATUSES = {TO_ANSWER: 0, TO_CHECK: 1}


class Answer(NamedTuple):
    """A row of the Mapping that was given."""

    line: MappingLine
    row: str  # for a message

    @property
    def is_choice(self) -> bool:
        """Whether the planner wrote, changed or confirmed it, and did not just leave our guess."""
        line = self.line
        is_changed = Decision(line.read_as, line.unit).reading != line.our_guess
        return bool(line.read_as) and (is_changed or line.status == YOUR_CHOICE)


@dataclass
class Answers:
    """The rows that are about one table."""

    by_place: dict[Place, Answer] = field(default_factory=dict)
    unplaced: list[Answer] = field(default_factory=list)  # it has no such column
    is_familiar: bool = False  # we wrote them, for much the same headings


def read_answers(main: Book, file: Book | None) -> list[Answer]:
    sheet, answers = MAPPING.find(main, file), []
    if sheet is None:
        return []
    for number, cells in MAPPING.rows(sheet):
        line = MappingLine(*(_FORMULA_GUARD.sub(r"\1", as_text(cell)) for cell in cells))  # type: ignore[arg-type]
        read_as, unit, status = map(_term, (line.read_as, line.unit, line.status))
        line = line._replace(read_as=read_as, unit="" if unit in _NO_UNIT else unit, status=status)
        answers.append(Answer(line, f"{sheet.name}, row {number}"))
    return answers


def _term(text: str) -> str:
    return " ".join(text.casefold().replace("_", " ").split())


def answers_by_table(
    answers: Sequence[Answer], inputs: Sequence[InputTable]
) -> tuple[list[Answers], list[Answer]]:
    """For each input, and then those about no table at all.

    Exports are often named by date, so a name that no table has means the one with its headings.
    """
    by_name: dict[str, list[Answer]] = defaultdict(list)
    for answer in answers:
        by_name[answer.line.table].append(answer)
    name_of: dict[int, str] = {}
    pairs = product(by_name, range(len(inputs)))
    merits = {(name, at): _likeness(inputs[at], name, by_name[name]) for name, at in pairs}
    for name, position in sorted(merits, key=merits.__getitem__, reverse=True):
        if any(merits[name, position]) and name not in name_of.values():
            name_of.setdefault(position, name)
    placed = [
        _placed(by_name.pop(name_of[position]), given) if position in name_of else Answers()
        for position, given in enumerate(inputs)
    ]
    return placed, [answer for rows in by_name.values() for answer in rows]


def _likeness(given: InputTable, name: str, rows: list[Answer]) -> tuple[float, ...]:
    """By its names, then by the share of the headings that it has, then by its name less digits."""
    name, names = name.casefold(), [alias.casefold() for alias in (given.name, *given.aliases)]
    if name in names:
        return (1 / (1 + names.index(name)),)
    headings = {row.line.column for row in rows if row.line.column}
    share = sum(bool(named(own, given.table.headings)) for own in headings) / max(len(headings), 1)
    is_dated_alike = _DIGITS.sub("", names[0]) == _DIGITS.sub("", name)
    return 0, share + is_dated_alike if share > 1 / 2 else 0, is_dated_alike


def _placed(rows: list[Answer], given: InputTable) -> Answers:
    mapped, answers = MappedTable(given.name, given.table), Answers()
    names = [mapped.column_name(index) for index in range(len(mapped.headings))]
    for answer in rows:
        line = answer.line
        found: Sequence[int | None] = named(line.column, names) if line.column else [None]
        if not found:
            answers.unplaced.append(answer)
            continue
        place = Place(found[0], line.value if line.column and line.value else None)
        earlier = answers.by_place.get(place)
        if earlier and earlier.is_choice and answer.is_choice and earlier.line[3:5] != line[3:5]:
            raise InputError(f"{earlier.row} and {answer.row} say different things. Keep one.")
        if not (earlier and earlier.is_choice):
            answers.by_place[place] = answer
    fixed = [index for index, heading in enumerate(mapped.headings) if not period_of(heading)]
    seen = [index for index in fixed if Place(index) in answers.by_place]
    is_of_the_sample = any(row.line.seen.startswith(layout.SAMPLE_PREFIX) for row in rows)
    is_ours = any(row.line.our_guess for row in rows) and not is_of_the_sample
    answers.is_familiar = is_ours and 2 * len(seen) > len(fixed)
    return answers


def obey_content(mapped: MappedTable, answers: Answers) -> None:
    """What the table holds, and the columns that the planner pointed at, which may show that."""
    for place, answer in answers.by_place.items():
        if place == Place() and (answer.is_choice or _still_holds(answer, answers)):
            mapped.decision = _decision(answer, tuple(Content))
        elif place.value is None and answer.is_choice:
            mapped.columns[cast(int, place.column)] = _decision(answer, tuple(Field))


def obey_columns(mapped: MappedTable, answers: Answers) -> None:
    """Once it is known what the table holds. The planner's choices displace our earlier guesses."""
    if not mapped.is_used:
        return
    of_table = answers.by_place.get(Place())
    is_as_before = of_table is not None and of_table.line.our_guess == mapped.content
    chosen: dict[str, Answer] = {}
    mapped.columns.clear()
    for place, answer in sorted(answers.by_place.items(), key=lambda pair: pair[1].is_choice):
        is_kept = is_as_before and _still_holds(answer, answers)
        if place.column is None or not (answer.is_choice or is_kept):
            continue
        decision = _field(answer, mapped) if place.value is None else _kind(answer, mapped)
        is_single = not (place.value or decision.read_as in terms.REPEATABLE + terms.IN_PARTS)
        if answer.is_choice and decision.read_as in terms.DATES:  # a whole date is no part of one
            is_single = not np.isnan(mapped.table.rough_days(place.column)).all()
        if answer.is_choice and chosen.setdefault(decision.read_as, answer) != answer and is_single:
            raise InputError(
                f"{chosen[decision.read_as].row} and {answer.row} both read a column as "
                f'"{answer.line.read_as}", and a table has only one. Read the other as "ignored".'
            )
        if answer.is_choice or place.value or not mapped.table.is_empty(place.column):
            mapped.decide(place, decision)
    for index in list(mapped.values):
        if mapped.at(index).is_given and mapped.at(index).read_as == Field.IGNORED:
            del mapped.values[index]


def _still_holds(answer: Answer, answers: Answers) -> bool:
    """What we knew stays as it was. What we passed over or doubted is looked at afresh."""
    line = answer.line
    is_known = line.status == RECOGNISED and line.read_as not in ("", Field.IGNORED)
    return answers.is_familiar and is_known


def _field(answer: Answer, mapped: MappedTable) -> Decision:
    decision, fields = _decision(answer, tuple(Field)), terms.FIELDS_IN[mapped.content]
    meant = (decision.read_as, *terms.NEAREST_FIELDS.get(decision.read_as, ()))
    read_as = next((field for field in meant if field in fields), None)
    if read_as is None:
        why = f'A table of {mapped.content} has no use for "{decision.read_as}", so it is not read.'
        return replace(decision, status=TO_CHECK, why=why)
    units = terms.UNITS_OF.get(read_as, ())
    is_rate = read_as in (Field.DEMAND, Field.DEMAND_SD) and terms.days_in_rate(decision.unit)
    unit = next((unit for unit in units if decision.unit in (unit, unit.removesuffix("s"))), "")
    if units and decision.unit and not (unit or is_rate) and read_as == decision.read_as:
        raise InputError(
            f"{answer.row}: the unit of {read_as} cannot be {shown(decision.unit)}. Leave it "
            f"blank, or give one of: {', '.join(units)}."
        )
    return replace(decision, read_as=read_as, unit=decision.unit if is_rate else unit)


def _kind(answer: Answer, mapped: MappedTable) -> Decision:
    kinds, read_as = terms.KINDS_IN[mapped.content], answer.line.read_as
    meant = read_as if read_as in kinds else terms.NEAREST_KINDS.get(read_as, read_as)
    return _decision(answer._replace(line=answer.line._replace(read_as=meant)), kinds)


def _decision(answer: Answer, choices: Sequence[str]) -> Decision:
    line = answer.line
    if line.read_as not in choices:
        raise InputError(
            f"{answer.row}: Read as cannot be {shown(line.read_as)}. Give one of: "
            f"{', '.join(choices)}."
        )
    kept = Decision(line.read_as, line.unit, RECOGNISED, line.why, is_given=True)
    chosen = replace(kept, status=YOUR_CHOICE, why="", our_guess=line.our_guess)
    return chosen if answer.is_choice else kept


def unused_choices(
    mapping: Sequence[MappedTable], answers: Sequence[Answers], others: Sequence[Answer]
) -> list[str]:
    """A mistyped row must not pass for one that was obeyed, nor a column vanish unnoticed.

    A table or a value that we listed, and so gave a status, may just be absent this time.
    """
    unused = [(row, f"table {shown(row.line.table)}") for row in others if not row.line.status]
    relied_on = []  # columns that the last export had
    for mapped, own in zip(mapping, answers, strict=True):
        for row in own.unplaced:
            relied_on += [row] if _still_holds(row, own) and not period_of(row.line.column) else []
            if not row.line.status or row.line.read_as != Field.IGNORED:
                unused.append((row, f"column {shown(row.line.column)} in {shown(mapped.name)}"))
        for (index, value), row in own.by_place.items():
            if index is None or not value or row.line.status or row.line.our_guess:
                continue
            if not occurs(value, mapped.table.texts(index).values):
                unused.append((row, f"value {shown(value)} under {shown(row.line.column)}"))
    warnings: dict[str, str] = {}
    for row, missing in unused:
        if row.is_choice or row in relied_on:
            warning = f"{row.row} was not used, for there is no {missing}."
            warnings.setdefault(missing, f"{warning} Correct that, or delete the row.")
    return list(warnings.values())


def mapping_lines(
    mapping: Sequence[MappedTable], answers: Sequence[Answers], others: Sequence[Answer]
) -> list[MappingLine]:
    """The doubts first. A choice about what this export lacks stays, for the next may have it."""
    lines = []
    for mapped, own in zip(mapping, answers, strict=True):
        count = len(mapped.table.rows)
        seen = {Place(): counted(count, "row") if count else "counted with the other table"}
        seen |= {Place(index): text for index, text in enumerate(samples_of(mapped))}
        for index in mapped.values:
            seen |= {Place(index, value): text for value, text in totals_of(mapped, index).items()}
        for place, decision in mapped.decisions():
            is_period = place.column is not None and period_of(mapped.headings[place.column])
            is_new = place not in own.by_place and not is_period
            lines.append(_line(mapped, place, decision)._replace(seen=seen[place], is_new=is_new))
        absent = [answer for place, answer in own.by_place.items() if place not in seen]
        lines += [line._replace(table=mapped.name) for line in _kept(absent + own.unplaced)]
    return sorted(lines + _kept(others), key=lambda line: _ORDER_OF_STATUSES.get(line.status, 2))


def _kept(answers: Iterable[Answer]) -> list[MappingLine]:
    lines = (answer.line for answer in answers if answer.is_choice)
    return [line._replace(status=YOUR_CHOICE, seen="", why="Not read this time.") for line in lines]


def _line(mapped: MappedTable, place: Place, decision: Decision) -> MappingLine:
    choices: Sequence[str] = tuple(Content)
    units: Iterable[str] = ()
    if place.value is not None:
        choices = terms.KINDS_IN.get(mapped.content, tuple(Kind))
    elif place.column is not None:
        choices = terms.FIELDS_IN.get(mapped.content, tuple(Field))
        units = dict.fromkeys(unit for field in choices for unit in terms.UNITS_OF.get(field, ()))
    read_as = decision.read_as
    guess = decision.our_guess if decision.is_pointed_at else decision.reading
    if decision.status == TO_ANSWER and decision.is_blind:
        read_as = guess = ""
    return MappingLine(
        mapped.name,
        "" if place.column is None else mapped.column_name(place.column),
        *(place.value or "", str(read_as), decision.unit, decision.status, "", decision.why),
        our_guess="" if decision.is_given and decision.is_doubt else str(guess),
        choices=tuple(map(str, choices)),
        unit_choices=tuple(units),
    )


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
