"""The Workings sheet: a list of named figures on the left, and columns of any length beside it."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from xl_crossover import layout
from xl_crossover.excel.template.formulas import Formula
from xl_crossover.excel.template.page import GENERAL, Page
from xl_crossover.writing.sheets import Style, styles
from xl_crossover.writing.xlsx import Book

SHEET = "Workings"
TOP = layout.HEADER_ROW + 1
_COLUMN_WIDTH = 13


class Workings:
    def __init__(self, book: Book) -> None:
        self.page = Page(book, SHEET, [28, 30], styles.GREY)
        self.page.heading(SHEET, "What the other sheets look up and draw. Nothing to fill in here.")
        self.page.put(f"A{TOP - 1}", "Name", styles.HEADING)
        self.page.put(f"B{TOP - 1}", "Value", styles.HEADING)
        self.page.sheet.freeze_panes(TOP - 1, 0)
        self.page.sheet.fit_to_pages(0, 0)
        self._next_row = TOP
        self._next_column = 2

    def figure(self, name: str, formula: Formula, number_format: str = GENERAL) -> Formula:
        """Put a formula in a named cell, and give the formula that refers to it."""
        row, self._next_row = self._next_row, self._next_row + 1
        self.page.put(f"A{row}", name)
        self.page.put(f"B{row}", formula, Style(number_format, wrap=True))
        return self.page.name(name, Formula(f"{SHEET}!$B${row}", formula.value))

    def start_block(self, title: str) -> None:
        self.page.sheet.set_column(self._next_column, self._next_column, 3)
        self._next_column += 1
        self.page.put(f"{self.next_letter}{TOP - 2}", title, styles.SECTION)

    @property
    def next_letter(self) -> str:
        return xl_col_to_name(self._next_column)

    def cells(self, heading: str, contents: Sequence[Any], number_format: str) -> str:
        """A column of numbers, one-cell formulas and gaps. Gives its address."""
        letter = self._new_column(heading)
        for row, content in enumerate(contents, start=TOP):
            if content is not None:
                self.page.put(f"{letter}{row}", content, styles.number(number_format))
        return _address(letter, len(contents))

    def array(self, heading: str, formula: Formula, number_format: str) -> Formula:
        """A column from one formula whose length never changes."""
        letter = self._new_column(heading)
        self.page.put(f"{letter}{TOP}", formula, styles.number(number_format))
        return Formula(_address(letter, len(formula.rows)), formula.value)

    def growing(self, name: str, formula: Formula, number_format: str) -> Formula:
        """A named column from one formula, as long as the data make it."""
        letter = self._new_column(name, number_format)
        self.page.put(f"{letter}{TOP}", formula, styles.number(number_format))
        return self.page.name(name, Formula(_filled_part(letter), formula.value))

    def growing_table(self, names: Sequence[str], table: Formula) -> list[Formula]:
        """A function's table of values, chances and running totals, each column named."""
        formats = (GENERAL, "0.00000", "0.00000")
        letters = [self._new_column(None, number_format) for number_format in formats]
        self.page.spill(
            f"{letters[0]}{TOP - 1}",
            table,
            [styles.number(number_format) for number_format in formats],
            [styles.NUMBER_HEADING] * len(formats),
        )
        return [
            self.page.name(
                name, Formula(_filled_part(letter), [[row[at]] for row in table.rows[1:]])
            )
            for at, (name, letter) in enumerate(zip(names, letters, strict=True))
        ]

    def _new_column(self, heading: str | None, number_format: str = GENERAL) -> str:
        letter, at = self.next_letter, self._next_column
        self._next_column += 1
        rest = self.page.book.format(styles.number(number_format))
        self.page.sheet.set_column(at, at, _COLUMN_WIDTH, rest)
        if heading:
            self.page.put(f"{letter}{TOP - 1}", heading, styles.NUMBER_HEADING)
        return letter


def _address(letter: str, length: int) -> str:
    return f"{SHEET}!${letter}${TOP}:${letter}${TOP + length - 1}"


def _filled_part(letter: str) -> str:
    whole = f"{SHEET}!${letter}:${letter}"
    return f"{SHEET}!${letter}${TOP}:INDEX({whole},{TOP - 1}+MAX(1,COUNT({whole})))"
