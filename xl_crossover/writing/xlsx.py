"""Result sheets to an .xlsx file, by XlsxWriter."""

import io
import math
from collections.abc import Iterable
from itertools import product
from typing import Any

import xlsxwriter
from xlsxwriter.chart import Chart as NativeChart
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_range
from xlsxwriter.worksheet import Worksheet

from xl_crossover.planning.plan import Plan, Value
from xl_crossover.writing.final_order import FinalOrder
from xl_crossover.writing.sheets import CHART_COLUMN, THIS_ROW, Area, Chart, Sheet, Style, styles
from xl_crossover.writing.sheets.results import result_sheets

# Excel's measures for its default font, Calibri 11.
ROW_PIXELS = 20
_TITLE_PIXELS = 32
_MOST_LINES_IN_ROW = 27
_DIGIT_PIXELS = 7
_PADDING_PIXELS = 5
_CHART_GAP = 24  # pixels between a chart and the table to its left
_GAP_BELOW_CHART = 6
AXIS = {
    "line": {"color": styles.PALE_GREY},
    "num_font": {"color": styles.GREY, "size": 9},
    "name_font": {"color": styles.GREY, "size": 9, "bold": False},
    "major_gridlines": {"visible": False},
    "major_tick_mark": "none",
}
GRIDLINES = {"visible": True, "line": {"color": styles.PALE_GREY}}
TITLE_FONT = {"color": styles.NAVY, "size": 12, "bold": True}


class Book:
    """A workbook in memory whose cells are written with our styles."""

    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._formats: dict[tuple[Any, ...], Format] = {}

    def add_worksheet(self, name: str) -> Worksheet:
        worksheet = self.workbook.add_worksheet(name)
        worksheet.set_landscape()
        worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        worksheet.set_footer("&L&A&RPage &P of &N")
        return worksheet

    def format(self, style: Style, **extras: Any) -> Format:
        """`extras` are further XlsxWriter format properties."""
        key = (style, *extras.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(_properties(style) | extras)
        return self._formats[key]

    def add_result_sheet(self, sheet: Sheet) -> Worksheet:
        worksheet = self.add_worksheet(sheet.name)
        worksheet.set_tab_color(sheet.tab_colour)
        for column, width in enumerate(sheet.widths):
            worksheet.set_column(column, column, width or None, options={"hidden": not width})
        for area, style in sheet.styles:
            self._write_area(worksheet, sheet, area, style)
        everything = xl_range(0, 0, len(sheet.rows) - 1, len(sheet.widths) - 1)
        worksheet.ignore_errors({"number_stored_as_text": everything})
        if (Area(1, 1, 1, 1), styles.TITLE) in sheet.styles:
            worksheet.set_row_pixels(0, _TITLE_PIXELS)  # LibreOffice would clip it
        if sheet.table:
            worksheet.autofilter(*(edge - 1 for edge in sheet.table))
        if sheet.frozen:
            worksheet.freeze_panes(*sheet.frozen)
        for area, choices in sheet.drop_downs:
            source = choices if choices.startswith("=") else choices.split(",")
            rule = {"validate": "list", "source": source, "show_error": False}
            worksheet.data_validation(*(edge - 1 for edge in area), rule)
        _fit_row_heights(worksheet, sheet)
        _set_up_pages(worksheet, sheet)
        for chart in sheet.charts:
            self._add_chart(worksheet, sheet, chart)
        return worksheet

    def close(self) -> bytes:
        self.workbook.close()
        return self._buffer.getvalue()

    def _write_area(self, worksheet: Worksheet, sheet: Sheet, area: Area, style: Style) -> None:
        cell_format = self.format(style)
        for row, column in _cells(area):
            value = sheet.rows[row][column]
            if formula := sheet.formulas.get((row + 1, column + 1)):
                formula = formula.replace(THIS_ROW, str(row + 1))
                worksheet.write_formula(row, column, formula, cell_format, value)
            # A blank takes as long to write as a number, so only those that matter are written.
            elif value is not None or style.fill or style.colour == styles.BLUE:
                write_value(worksheet, row, column, value, cell_format)

    def _add_chart(self, worksheet: Worksheet, sheet: Sheet, chart: Chart) -> None:
        series = [
            {
                "name": [sheet.name, row - 1, column - 1],
                "categories": [sheet.name, rows[0] - 1, x - 1, rows[-1] - 1, x - 1],
                "values": [sheet.name, rows[0] - 1, y - 1, rows[-1] - 1, y - 1],
            }
            for (row, column), rows, x, y in chart.series
        ]
        if chart.kind == "stock against fill rate":
            drawn = self.workbook.add_chart({"type": "scatter"})
            _draw_curve(drawn, series)
        else:
            drawn = self.workbook.add_chart({"type": "bar"})
            _draw_bars(drawn, series[0], is_signed=chart.kind == "signed bars")
        width, height = pixels(sheet.widths[CHART_COLUMN - 1 :]), ROW_PIXELS * len(chart.rows)
        drawn.set_size({"width": width - _CHART_GAP, "height": height - _GAP_BELOW_CHART})
        drawn.set_title({"none": True})
        drawn.set_chartarea({"border": {"color": styles.PALE_GREY}})
        options = {"x_offset": _CHART_GAP - 1, "description": chart.description}
        worksheet.insert_chart(chart.rows[0] - 1, CHART_COLUMN - 1, drawn, options)


def plan_workbook(plan: Plan, order: FinalOrder | None) -> bytes:
    book = Book()
    for sheet in result_sheets(plan, order=order):
        book.add_result_sheet(sheet)
    return book.close()


def write_value(worksheet: Worksheet, row: int, column: int, value: Value, style: Format) -> None:
    """Write text as text, where XlsxWriter's own `write` would make formulas and links of it."""
    if value is None:
        worksheet.write_blank(row, column, None, style)
    elif not isinstance(value, str):
        worksheet.write_number(row, column, value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for its own markup and copy it into the file unescaped.
        worksheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
    else:
        worksheet.write_string(row, column, value, style)


def pixels(widths: Iterable[float]) -> float:
    """How wide columns are together, given their widths in characters."""
    return sum(_DIGIT_PIXELS * width + _PADDING_PIXELS for width in widths)


def _properties(style: Style) -> dict[str, Any]:
    return {
        "num_format": style.number_format,
        "align": style.align,
        "valign": "vcenter",
        "bold": style.bold,
        "font_size": style.size,
        "font_color": style.colour,
        "text_wrap": style.wrap,
    } | ({"bg_color": style.fill} if style.fill else {})


def _cells(area: Area) -> Iterable[tuple[int, int]]:
    """Their rows and columns, counted from 0 as XlsxWriter does."""
    return product(range(area.top - 1, area.bottom), range(area.left - 1, area.right))


def _fit_row_heights(worksheet: Worksheet, sheet: Sheet) -> None:
    """Excel makes room for wrapped text as it opens a file, but LibreOffice does not."""
    wrapping = (cell for area, style in sheet.styles if style.wrap for cell in _cells(area))
    lines: dict[int, int] = {}
    for row, column in wrapping:
        width = sheet.widths[column]
        needed = math.ceil(len(str(sheet.rows[row][column])) / width) if width else 1
        if needed > lines.get(row, 1):
            lines[row] = needed
            worksheet.set_row_pixels(row, ROW_PIXELS * min(needed, _MOST_LINES_IN_ROW))


def _set_up_pages(worksheet: Worksheet, sheet: Sheet) -> None:
    rows, columns = sheet.frozen or (0, 0)
    if rows:
        # A compact sheet takes its title and date along to each page.
        worksheet.repeat_rows(0 if sheet.is_compact else rows - 1, rows - 1)
    if sheet.is_report:
        # On screen and on paper. The wrapped texts of a compact sheet need lines between them.
        worksheet.hide_gridlines(0 if sheet.is_compact else 2)
        worksheet.fit_to_pages(1, 0)
    elif columns:
        worksheet.repeat_columns(0, columns - 1)
    if sheet.charts:
        worksheet.set_portrait()  # so that no page ends in the middle of one
    if sheet.printed_columns:
        worksheet.print_area(0, 0, len(sheet.rows) - 1, sheet.printed_columns - 1)
    if sheet.page_starts:
        worksheet.set_h_pagebreaks([row - 1 for row in sheet.page_starts])


def _draw_bars(bars: NativeChart, cells: dict[str, Any], is_signed: bool) -> None:
    negative = {"invert_if_negative": True, "invert_if_negative_color": styles.ORANGE}
    bars.add_series(cells | {"fill": {"color": styles.TEAL}, "gap": 50} | negative)
    bars.set_legend({"position": "top", "font": TITLE_FONT})
    bars.set_y_axis(AXIS | {"reverse": True, "label_position": "low"})
    scale = {"label_position": "high", "major_gridlines": GRIDLINES}
    # Held to zero, or a small gap would look large.
    bars.set_x_axis(AXIS | scale | ({} if is_signed else {"min": 0}))


def _draw_curve(drawn: NativeChart, series: list[dict[str, Any]]) -> None:
    """The first series is a line, and each of the others is a point."""
    curve, *points = series
    line = {"color": styles.TEAL, "width": 2}
    drawn.add_series(curve | {"line": line, "marker": {"type": "none"}})
    for point, colour in zip(points, (styles.GREY, styles.NAVY, styles.ORANGE), strict=True):
        marker = {"type": "circle", "size": 8, "fill": {"color": colour}, "border": {"none": True}}
        drawn.add_series(point | {"line": {"none": True}, "marker": marker})
    drawn.set_legend({"position": "top", "font": AXIS["num_font"]})
    drawn.set_x_axis(AXIS | {"name": "Line fill rate", "num_format": "0%", "max": 1})
    money = {"num_format": styles.WHOLE, "major_gridlines": GRIDLINES, "min": 0}
    drawn.set_y_axis(AXIS | money | {"name": "Stock value"})
