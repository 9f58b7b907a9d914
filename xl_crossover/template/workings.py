"""The Workings sheet: named figures, columns of fixed length, and the charts that draw those."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

from xlsxwriter.chart import Chart
from xlsxwriter.utility import xl_col_to_name

from xl_crossover import layout
from xl_crossover.template.page import Page
from xl_crossover.template.stored_formulas import Formula
from xl_crossover.writing.sheets import styles
from xl_crossover.writing.xlsx import AXIS, GRIDLINES, TITLE_FONT, Book

SHEET = "Workings"
MID_GREY = "#9AA5B1"
_TOP = layout.HEADER_ROW + 1
_NUMBER_WIDTH = 17
_TEXT_WIDTH = 40
# For each order, the day and height at which its line starts, and those at which it ends.
Strokes = Sequence[tuple[Any, Any, Any, Any]]


class Cells(NamedTuple):
    whole: Formula  # the range, as any sheet refers to it
    cells: list[Formula]  # as a formula on this sheet refers to them


class Line(NamedTuple):
    name: str
    x: Cells
    y: Cells
    colour: str
    width: float = 2.25
    dash: str = "solid"


class Workings(Page):
    def __init__(self, book: Book) -> None:
        super().__init__(book, SHEET, [28, 75], styles.GREY)
        self.heading(SHEET, "What the other sheets look up and draw. Nothing to fill in here.")
        self.put(f"A{_TOP - 1}", "Name", styles.HEADING)
        self.put(f"B{_TOP - 1}", "Value", styles.HEADING)
        self.sheet.freeze_panes(_TOP - 1, 0)
        self.sheet.fit_to_pages(0, 0)
        self._next_row = _TOP
        self._next_column = 2

    def figure(self, name: str, formula: Formula) -> Formula:
        """Put a formula in a named cell, and give the formula that refers to it."""
        row, self._next_row = self._next_row, self._next_row + 1
        self.put(f"A{row}", name)
        self.put(f"B{row}", formula)
        return self.name(name, Formula(f"{SHEET}!$B${row}", formula.value))

    def start_block(self, title: str) -> None:
        self.sheet.set_column(self._next_column, self._next_column, 3)
        self._next_column += 1
        self.put(f"{xl_col_to_name(self._next_column)}{_TOP - 2}", title, styles.SECTION)

    def cells(self, heading: str, contents: Sequence[Any], number_format: str) -> Cells:
        """A column of numbers, plain formulas and gaps, for a chart to draw."""
        letter = self._new_column(heading, number_format)
        for row, content in enumerate(contents, start=_TOP):
            if content is not None:
                self.put(f"{letter}{row}", content, styles.number(number_format))
        values = [getattr(content, "value", content) for content in contents]
        cells = [Formula(f"{letter}{row}", value) for row, value in enumerate(values, start=_TOP)]
        address = f"{SHEET}!${letter}${_TOP}:${letter}${_TOP + len(cells) - 1}"
        return Cells(Formula(address, [[value] for value in values]), cells)

    def array(self, formula: Formula, formats: Sequence[str], heading: str = "") -> list[Formula]:
        """Write a Ctrl+Shift+Enter formula under `heading`, or its own. Gives its cells, by row.

        Only Excel 2021 and later can spill, so its result must always have the size it has here.
        """
        letters = [self._new_column(heading, number_format) for number_format in formats]
        cells = [
            Formula(f"{letter}{row}", value)
            for row, values in enumerate(formula.rows, start=_TOP if heading else _TOP - 1)
            for letter, value in zip(letters, values, strict=True)
        ]
        looks = cycle(map(styles.number, formats))
        area, first_look = f"{cells[0]}:{cells[-1]}", self.book.format(next(looks))
        self.sheet.write_array_formula(area, formula.text, first_look, cells[0].value)
        for cell in cells[1:]:
            self.put(cell.text, cell.value, next(looks))
        return cells

    def first_cells(self, name: str, cells: Cells, count: Formula) -> Formula:
        """Name the first `count` of these cells, or the first alone if that is 0."""
        first = cells.whole.text.split(":")[0]
        part = f"{first}:INDEX({cells.whole},MAX(1,{count}))"
        return self.name(name, Formula(part, cells.whole.rows[: int(count.value)]))

    def _new_column(self, heading: str, number_format: str) -> str:
        at, self._next_column = self._next_column, self._next_column + 1
        letter = xl_col_to_name(at)
        width = _TEXT_WIDTH if number_format == styles.GENERAL else _NUMBER_WIDTH
        self.sheet.set_column(at, at, width)
        if heading:
            self.put(f"{letter}{_TOP - 1}", heading, styles.NUMBER_HEADING)
        return letter


def line_chart(
    book: Book, title: str, lines: list[Line], x_axis: dict[str, Any], y_axis: dict[str, Any]
) -> Chart:
    chart = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    for line in lines:
        look = {"color": line.colour, "width": line.width, "dash_type": line.dash}
        chart.add_series(
            {
                "name": line.name,
                "categories": f"={line.x.whole}",
                "values": f"={line.y.whole}",
                "line": look,
            }
        )
    chart.set_title({"name": title, "name_font": TITLE_FONT})
    chart.set_legend({"position": "bottom", "font": AXIS["num_font"]})
    chart.set_chartarea({"border": {"color": styles.PALE_GREY}})
    chart.set_x_axis(AXIS | x_axis)
    chart.set_y_axis(AXIS | y_axis)
    chart.show_blanks_as("gap")
    return chart


def crossing_chart(
    workings: Workings, title: str, in_turn: Strokes, overtaken: Strokes, x_format: str
) -> Chart:
    """A line per order, from its date at height 1 to its receipt at height 0."""
    lines = []
    kinds = ("In turn", in_turn, MID_GREY), ("Overtaken", overtaken, styles.ORANGE)
    for name, strokes, colour in kinds:
        days = [day for start, _, end, _ in strokes for day in (start, end, None)]
        levels = [level for _, top, _, bottom in strokes for level in (top, bottom, None)]
        points = workings.cells(name, days, "0"), workings.cells("Height", levels, "0")
        lines.append(Line(name, *points, colour, width=1.5))
    heights = {
        "min": 0,
        "max": 1,
        "major_unit": 1,
        "num_format": '[=1]"Ordered    ";"Received    "',
        "line": {"none": True},
        "major_gridlines": GRIDLINES,
    }
    return line_chart(workings.book, title, lines, {"num_format": x_format}, heights)
