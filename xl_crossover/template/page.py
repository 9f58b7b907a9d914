"""A worksheet of the template, written in our styles."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol

from xl_crossover.planning.plan import Value
from xl_crossover.template.stored_formulas import Formula
from xl_crossover.writing.sheets import Style, styles
from xl_crossover.writing.xlsx import Book, write_value

SHARE = "0.0#%"
PARAGRAPH = Style(wrap=True)
ASIDE = Style(wrap=True, colour=styles.GREY)
BOX: dict[str, Any] = {"border": 1, "border_color": styles.PALE_GREY}
RULE: dict[str, Any] = {"bottom": 1, "bottom_color": styles.PALE_GREY}


class Page:
    """`extras` are further XlsxWriter format properties, such as BOX and RULE."""

    def __init__(
        self, book: Book, name: str, widths: Sequence[float], tab: str = styles.NAVY
    ) -> None:
        self.book = book
        self.sheet = book.add_worksheet(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_tab_color(tab)
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)

    def heading(self, title: str, explanation: str) -> None:
        self.sheet.set_row(0, 26)
        self.put("A1", title, styles.TITLE)
        self.put("A2", explanation, styles.REMARK)

    def put(
        self, cells: str, content: Value | Formula, style: Style = styles.TEXT, **extras: Any
    ) -> None:
        """Write one cell, or merge a range such as "A1:D2" and write that.

        A formula is a plain one: unlike an array formula, it keeps its value in LibreOffice too.
        """
        row, column = xl_cell_to_rowcol(cells.split(":")[0])
        # Editing a formula in a cell that is formatted as text turns it into text.
        if isinstance(content, Formula) and style.number_format == styles.AS_TEXT:
            style = replace(style, number_format=styles.GENERAL)
        cell_format = self.book.format(style, **extras)
        if ":" in cells:
            self.sheet.merge_range(cells, "", cell_format)
        if isinstance(content, Formula):
            self.sheet.write_formula(row, column, content.text, cell_format, content.value)
        else:
            write_value(self.sheet, row, column, content, cell_format)

    def name(self, name: str, formula: Formula) -> Formula:
        """Define a workbook name, and give the formula that uses it."""
        self.book.workbook.define_name(name, f"={formula}")
        return Formula(name, formula.value)

    def highlight(self, cells: str, condition: str, **properties: Any) -> None:
        """Format `cells` with XlsxWriter's `properties` while `condition` holds."""
        cell_format = self.book.workbook.add_format(properties)
        self.sheet.conditional_format(
            cells, {"type": "formula", "criteria": f"={condition}", "format": cell_format}
        )
