"""Self-test: every function's example in real cells, the template, and a report on both."""

import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from importlib.metadata import version
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name, xl_range, xl_rowcol_to_cell

from xl_crossover import __version__
from xl_crossover.days import day_of
from xl_crossover.reading.values.cells import error_name
from xl_crossover.service import steps
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.udfs.declaration import Call, Declaration, quoted
from xl_crossover.writing.sheets import Area, Sheet, styles

Sheets = Mapping[str, Sequence[Sequence[Any]]]  # the rows of each, from A1

_HEADINGS = ("Check", "Expected", "Result")
_RESULT_COLUMN = 3
_SIX_DIGITS = 1e-5  # an example gives no more
_RELATIVE_TOLERANCE = 1e-6  # for a value stored in the template
_ABSOLUTE_TOLERANCE = 1e-9  # for a stored 0
_MOST_CELLS_NAMED = 5
_AWKWARD_TEXTS = ("00123", "1-2", "=A1", "'quoted", "#N/A", "long " * 400 + "note")


class Check(NamedTuple):
    name: str
    expected: float | str
    formula: str | None  # None: the expected text itself is written, as the plan's text is


class _Inputs:
    """The examples' ranges, side by side to the right of the checks."""

    def __init__(self) -> None:
        self.columns: list[Sequence[Any]] = [()] * (_RESULT_COLUMN + 1)

    def place(self, values: tuple[Any, ...]) -> str:
        """Stand the values under a heading, a plain row as a column, and give their address."""
        columns = list(zip(*values, strict=True)) if isinstance(values[0], tuple) else [values]
        left = len(self.columns)
        self.columns += columns
        return xl_range(1, left, len(columns[0]), len(self.columns) - 1)

    def as_typed(self, argument: Any) -> str:
        if isinstance(argument, Call):
            return f"{argument.name}({','.join(map(self.as_typed, argument.arguments))})"
        if isinstance(argument, tuple):
            return self.place(argument)
        if isinstance(argument, str):
            return quoted(argument)
        return "" if argument is None else str(argument)


def offer_checks() -> str:
    checks, inputs = _checks()
    columns = inputs.columns[_RESULT_COLUMN:]
    sheet = Sheet("Checks", [36, 18, 18, *[12] * len(columns)])
    headings = [*_HEADINGS, *("Input" if column else None for column in columns)]
    sheet.add_rows([headings], [styles.HEADING] * len(headings))
    for row, (check, *values) in enumerate(zip_longest(checks, *columns), start=2):
        name, expected, formula = check or (None, None, None)
        cells = [name, expected, None if formula else expected, *values]
        sheet.rows.append(cells)
        if formula:
            sheet.formulas[row, _RESULT_COLUMN] = formula
        for column, value in enumerate(cells, start=1):
            if isinstance(value, str):
                sheet.styles.append((Area(row, column, row, column), styles.TEXT))
    steps.offer(sheet.name, sheet, is_new=True)
    return sheet.name


def offer_report(cells: Sequence[Sequence[object]], host: str, template: str, *sheets: Any) -> str:
    """`sheets` are those of a recalculated copy of `template`: a name, its cells, and so on."""
    checks, _ = _checks()
    results = [row[_RESULT_COLUMN - 1] for row in cells[1 : len(checks) + 1]]
    faults = {
        check.name: _fault(check.expected, result)
        for check, result in zip(checks, results, strict=True)
    }
    faults["The template's values"] = _template_fault(Path(template), sheets)
    passed = list(faults.values()).count("")
    verdict = "FAILED" if any(faults.values()) else "passed"
    packages = ", ".join(f"{name} {version(name)}" for name in ("xlwings", "numpy", "scipy"))
    sheet = Sheet("Report", [110, 10])
    sheet.add_line(f"Self-test {verdict}: {passed} of {len(faults)} checks hold.", styles.SECTION)
    sheet.add_line(host)
    sheet.add_line(f"xl-crossover {__version__}, Python {platform.python_version()}, {packages}")
    for name, fault in faults.items():
        sheet.add_rows(
            [[f"FAILED  {name}: {fault}" if fault else f"ok      {name}"]], [styles.TEXT]
        )
    steps.offer(sheet.name, sheet, is_new=True)
    return sheet.name


def _checks() -> tuple[list[Check], _Inputs]:
    inputs = _Inputs()
    checks = [_example_check(declaration, inputs) for declaration in DECLARATIONS.values()]
    checks += _bridge_checks(inputs)
    checks += [Check(f"Text stays text: {text[:9]}", text, None) for text in _AWKWARD_TEXTS]
    return checks, inputs


def _example_check(declaration: Declaration, inputs: _Inputs) -> Check:
    example = declaration.example
    formula = inputs.as_typed(example.call)
    if example.cell:
        formula = f"INDEX({formula},{example.cell[0]},{example.cell[1]})"
    return Check(declaration.name, example.answer, f"={formula}")


def _bridge_checks(inputs: _Inputs) -> list[Check]:
    """What only real cells can prove. Shortfall spans the mean lead time plus 1."""
    column = xl_col_to_name(len(inputs.columns))
    inputs.place((2, None, 4))
    return [
        Check("A whole column, with a blank", 40, f"=SHORTFALL_MEAN({column}:{column},10)"),
        Check("An array constant", 40, "=SHORTFALL_MEAN({2,4},10)"),
        Check("A skipped argument", 4, '=SHORTFALL_SD(3,4,,"bound")'),
        Check("A failure is a real #NUM!", 6, "=ERROR.TYPE(SUM(BASESTOCK_NB(3,10,0)))"),
        Check("#N/A is passed on", 7, "=ERROR.TYPE(SUM(SHORTFALL_MEAN(NA(),10)))"),
    ]


def _fault(expected: float | str, result: object) -> str:
    if isinstance(expected, str) or not isinstance(result, float):
        holds = result == expected
    else:
        holds = math.isclose(result, expected, rel_tol=_SIX_DIGITS)
    return "" if holds else f"gave {error_name(result) or repr(result):.60}, not {expected!r:.60}"


def _template_fault(template: Path, sheets: Sequence[Any]) -> str:
    """A formula can work when it is typed, and yet be dead in a file that is opened."""
    live = dict(zip(sheets[::2], sheets[1::2], strict=True))
    wrong = list(differences(live, read_stored_values(template)))
    return f"{len(wrong):,} differ. {'; '.join(wrong[:_MOST_CELLS_NAMED])}" if wrong else ""


def read_stored_values(workbook: Path) -> Sheets:
    from python_calamine import CalamineWorkbook  # late, for the other buttons do without it

    with CalamineWorkbook.from_path(workbook) as book:
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        return {sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets}


def differences(live: Sheets, stored: Sheets) -> Iterator[str]:
    """Every cell that does not hold what was stored."""
    for name, stored_rows in stored.items():
        for row, rows in enumerate(zip_longest(live.get(name, ()), stored_rows, fillvalue=())):
            for column, (found, wanted) in enumerate(zip_longest(*rows)):
                if not _agrees(found, wanted):
                    place = f"{name}!{xl_rowcol_to_cell(row, column)}"
                    yield f"{place} is {_shown(found)}, not {_shown(wanted)}"


def _agrees(found: object, wanted: object) -> bool:
    number = day_of(wanted) if type(wanted) is date else wanted
    if isinstance(number, int | float) and not isinstance(number, bool):
        return isinstance(found, float) and math.isclose(
            found, number, rel_tol=_RELATIVE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE
        )
    # The numbers within a sentence are written in the user's own way, so any text will do.
    return not (wanted and error_name(found))


def _shown(value: object) -> str:
    return "empty" if value is None else error_name(value) or f"{value!s:.40}"
