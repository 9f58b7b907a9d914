"""pyopenvba's model of Excel, running the VBA of a built add-in.

The model lacks a few members and does not call VBA from cells. `complete_the_model` adds those as
Microsoft documents them, so they show that our VBA uses them as meant, not how Excel behaves.
"""

import re
from functools import cache
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba._a1 import Area
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.apps.excel._autofilter import AutoFilter
from pyopenvba.apps.excel._calc import as_vba
from pyopenvba.apps.excel._engine_book import model_value, scalar
from pyopenvba.apps.excel._model import Workbooks, Worksheet
from pyopenvba.apps.excel._sort import SortObject, SortState
from pyopenvba.formula._calc import evaluator, nodes, values
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, error

from tests.addin.windows import DECLARED_FUNCTIONS, Windows, as_table, without_declares
from xl_crossover.reading.values.cells import ERROR_NAMES
from xl_crossover.udfs import DECLARATIONS

WARNING_ICON = 48

# Every test loads the same modules, and parsing them takes longer than most tests.
_parse_once = cache(_runtime.parse_module)
_bare_name_once = cache(_runtime._bare)  # asked a million times


@cache
def modules_of(addin):
    with ExcelFile(addin) as file:
        return {name: file.get_module(name) for name in file.module_names()}


class Excel(ExcelApplication):
    def __init__(self, addin):
        super().__init__()
        self.windows = Windows()
        self.addin = Workbook(self.application, addin.name)
        self.addin.path = str(addin.parent)
        self.application._this_workbook = self.addin
        for name, source in modules_of(addin).items():
            if name.startswith("Xlc"):
                kind = "class" if "VB_Base" in source else "standard"
                source = re.sub(r"(?m)^Attribute \w+\..*\n", "", source)
                self.add_module(without_declares(source), name=name, kind=kind)
        self.add_module(DECLARED_FUNCTIONS, name="Declared")
        self.run("UseSystem", self.windows)

    def press(self, callback):
        """Press a ribbon button. Gives its message, and sets `refused` if that is a warning."""
        self.dialogs.clear()
        self.run(callback, NOTHING)
        assert len(self.dialogs) <= 1
        self.refused = any(style == WARNING_ICON for *_, style in self.dialogs)
        return "".join(prompt for _, prompt, *_ in self.dialogs)

    def do(self, statements):
        """What a user does, said in VBA."""
        self.add_module(f"Sub Act()\n{statements}\nEnd Sub", name="User")
        self.run("Act")

    def result(self, formula, cell="Z1"):
        self.do(f'Range("{cell}").Formula2 = "{formula.replace(chr(34), 2 * chr(34))}"')
        return self.evaluate(f'Range("{cell}").Value2')

    def error(self, formula, cell="Z1"):
        return ERROR_NAMES[self.result(formula, cell).number]

    def fill(self, corner, rows):
        """Type values in, on the active sheet."""
        rows = [[EMPTY if value is None else value for value in row] for row in rows]
        area = self.evaluate(f'Range("{corner}").Resize({len(rows)}, {len(rows[0])})')
        area.vba_set("Value", as_table(rows, first=1))

    def cells(self, sheet):
        """A sheet's values, without the blanks at the end of each row or of the sheet."""
        return trimmed(self.sheet(sheet).rows())

    def sheet_names(self):
        return [sheet.name for sheet in self.sheets()]


def trimmed(rows):
    rows = [list(row) for row in rows]
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def complete_the_model(monkeypatch):
    def add(owner, name, getter, *parameters, setter=None):
        spec = MemberSpec(name, "method", getter, setter, parameters=parameters)
        monkeypatch.setitem(owner._vba_members, name.lower(), spec)

    def add_stored(owner, name, default):
        def store(self, value):
            setattr(self, name, value)

        monkeypatch.setattr(owner, name, default, raising=False)
        add(owner, name, lambda self: getattr(self, name), setter=store)

    monkeypatch.setattr(_runtime, "parse_module", _parse_once)
    monkeypatch.setattr(_runtime, "_bare", _bare_name_once)
    add_stored(Application, "EnableCancelKey", 1)
    add_stored(Application, "CopyObjectsWithCells", True)
    add_stored(Application, "OperatingSystem", "Windows (64-bit) NT 10.00")
    add_stored(Application, "Caller", EMPTY)
    add_stored(Workbook, "Date1904", False)
    add_stored(Worksheet, "DisplayPageBreaks", False)
    add(Application, "CalculateFull", _calculate_full)
    add(Workbook, "LinkSources", _link_sources, "Type")
    add(Workbook, "ChangeLink", _change_link, "Name", "NewName", "Type")
    add(Workbooks, "Add", _add_workbook, "Template")
    add(Worksheet, "PageSetup", lambda sheet: _kept_on(sheet, PageSetup))
    add(Worksheet, "ResetAllPageBreaks", lambda sheet: page_starts(sheet).clear())
    add(Range, "PageBreak", None, setter=lambda row, _: page_starts(row.sheet).add(row.first.top))
    add(Range, "AutoFit", lambda rows: EMPTY)  # the model cannot measure wrapped text
    add(AutoFilter, "Sort", _sort_of_filter)
    monkeypatch.setattr(Workbook, "links", (), raising=False)
    monkeypatch.setattr(Range, "_values", _unclipped(Range._values))
    monkeypatch.setattr(evaluator.Context, "_call", _calling_vba(evaluator.Context._call))


class PageSetup(VBAObject):
    """Keeps what it is given, in `settings`."""

    def __init__(self):
        self.settings = {}

    def vba_member(self, name):
        return MemberSpec(name, "property", setter=lambda _, to: self.settings.update({name: to}))


def page_starts(sheet):
    return _kept_on(sheet, set)


def _kept_on(sheet, kind):
    return vars(sheet).setdefault(f"our_{kind.__name__}", kind())


def _sort_of_filter(buttons):
    """As in Excel, the sort goes when the filter does."""
    state = _kept_on(buttons.state(), SortState)
    sort = SortObject(buttons.sheet)
    sort.state, state.area = state, buttons.Range()
    return sort


def _calculate_full(application):
    """A formula at a time: with many spills out of date, the model sees false circles."""
    for book in application.workbooks_.books:
        for sheet in book.sheets_:
            for (row, column), cell in list(sheet.cells_.items()):
                if cell.formula:
                    book.calculator.value_of(sheet.name, row, column, force=True)
    return application.Calculate()


def _link_sources(book, _):
    return VBAArray([(1, len(book.links))], items=list(book.links)) if book.links else EMPTY


def _change_link(book, old, new, _):
    if any(sheet.vba_get("ProtectContents") for sheet in book.sheets_):
        raise error(1004, "Method 'ChangeLink' of object '_Workbook' failed")
    book.links = [new if link == old else link for link in book.links]


def _add_workbook(books, template):
    if not isinstance(template, str):
        return books.Add(template)
    book = books.Open(template.replace("\\", "/"))
    book.name, book.path = f"{Path(book.name).stem}1", ""
    return book


def _unclipped(read_clipped):
    """The model cuts Value2 to the used range by itself, which would hide whether we do."""

    def read(self, *, raw):
        if self.single:
            return read_clipped(self, raw=raw)
        area = self.first
        assert area.rows * area.columns < 1_000_000, "a whole column was read"
        columns = range(area.left, area.right + 1)
        rows = range(area.top, area.bottom + 1)
        return as_table([[self._read(row, at, raw=raw) for at in columns] for row in rows], 1)

    return read


def _calling_vba(call_built_in):
    def call(context, node):
        if node.function not in DECLARATIONS:
            return call_built_in(context, node)
        book = context.book.book
        arguments = [_as_argument(context, book, argument) for argument in node.args]
        here = Area(context.row, context.column, context.row, context.column)
        book.application.Caller = Range(book.sheet_named(context.sheet), [here])
        result = book.application.interpreter.run(node.function, arguments)
        if not isinstance(result, VBAArray):
            return scalar(result)
        height = 1 if result.dimensions == 1 else result.bounds[0][1] + 1
        return values.Array([list(map(scalar, result.items[row::height])) for row in range(height)])

    return call


def _as_argument(context, book, node):
    if isinstance(node, nodes.Missing):
        return MISSING
    value = context.evaluate(node)
    if isinstance(value, values.Reference):
        areas = [Area(area.top, area.left, area.bottom, area.right) for area in value.areas]
        return Range(book.sheet_named(value.areas[0].sheet), areas)
    if isinstance(value, values.Array):
        return as_table([list(map(_as_variant, row)) for row in value.rows], first=1)
    return _as_variant(value)


def _as_variant(value):
    return as_vba(model_value(value))
