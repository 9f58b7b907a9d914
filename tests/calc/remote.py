"""Drives Calc for office.py. It runs in the system's Python, which has the uno module.

Each line of standard input is a JSON list: a method of `Remote`, and its arguments.
An address is "A1:B2" on the active sheet, or "Sheet.A1:B2".
"""

import json
import subprocess
import sys
import threading
import time
import traceback
from contextlib import suppress
from functools import partial
from pathlib import Path

import uno
import unohelper
from com.sun.star.accessibility.AccessibleRole import ALERT
from com.sun.star.awt import XCallback
from com.sun.star.awt.PosSize import POSSIZE
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException
from com.sun.star.sheet import TableFilterField
from com.sun.star.sheet.FilterOperator import EQUAL
from com.sun.star.util import URL

EVERYTHING = 1023
SECONDS_FOR_X = 0.7  # for the X server to pass on a key, a click or a new size
# These wait for Calc, so they cannot run on its main thread.
WAITING = (
    "choose",
    "pose",
    "settle",
    "shows",
    "click",
    "type_on_keyboard",
    "dismiss_message",
    "use_new_window",
    "quit",
)
FILTERS = {
    ".csv": "Text - txt - csv (StarCalc)",
    ".ods": "calc8",
    ".xlsx": "Calc MS Excel 2007 XML",
}


def wait_for(find, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := find()):
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.1)
    return found


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def seen(window):
    """As a screen reader sees it. In newer LibreOffice, only a property leads there."""
    accessible = window.getProperty("XAccessible") or window
    return accessible.getAccessibleContext()


def descendants(context, depth=6):
    yield context
    # A sheet's cells are children too, by the million.
    if depth and context.getAccessibleChildCount() < 100:
        for at in range(context.getAccessibleChildCount()):
            yield from descendants(context.getAccessibleChild(at).getAccessibleContext(), depth - 1)


class Task(unohelper.Base, XCallback):
    def __init__(self, work):
        self.work, self.done, self.result, self.error = work, threading.Event(), None, None

    def notify(self, _):
        try:
            self.result = self.work()
        except Exception:
            self.error = traceback.format_exc()
        self.done.set()

    def outcome(self):
        self.done.wait()
        if self.error:
            raise RuntimeError(self.error)
        return self.result


class Remote:
    def __init__(self, pipe):
        local = uno.getComponentContext().ServiceManager
        resolver = local.createInstance("com.sun.star.bridge.UnoUrlResolver")

        def connect():
            with suppress(NoConnectException):
                return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")

        self.context = wait_for(connect)
        self.desktop = self.service("frame.Desktop")
        self.toolkit = self.service("awt.Toolkit")
        self.document = None

    def service(self, name):
        return self.context.ServiceManager.createInstance(f"com.sun.star.{name}")

    def on_main_thread(self, work):
        """As a user's actions are, and after whatever Calc had left to do."""
        task = Task(work)
        self.service("awt.AsyncCallback").addCallback(task, None)
        return task

    # Workbooks

    def open(self, path=None):
        if path:
            self.open()  # or Calc would ask about a file that is open already
        url = Path(path).as_uri() if path else "private:factory/scalc"
        earlier = list(self.desktop.Components)
        self.document = self.desktop.loadComponentFromURL(url, "_blank", 0, ())
        for document in earlier:
            document.close(True)

    def use_new_window(self):
        self.document = wait_for(
            lambda: next((book for book in self.desktop.Components if book != self.document), None)
        )

    def save(self, path):
        filter_name = FILTERS[Path(path).suffix]
        self.document.storeAsURL(Path(path).as_uri(), options(FilterName=filter_name))

    def quit(self):
        self.on_main_thread(self.open).outcome()  # closes the others, with no question
        with suppress(DisposedException):
            self.desktop.terminate()

    def evaluate(self, expression, address="A1"):
        """For what one test alone needs of UNO."""
        cells = self.cells(address)
        names = {"document": self.document, "cells": cells, "sheet": cells.Spreadsheet}
        return eval(expression, globals() | names | {"self": self})

    # Cells

    def cells(self, address):
        sheet, _, cells = address.rpartition(".")
        view, sheets = self.document.CurrentController, self.document.Sheets
        return (sheets.getByName(sheet) if sheet else view.ActiveSheet).getCellRangeByName(cells)

    def put(self, corner, rows):
        cell = self.cells(corner)
        cursor = cell.Spreadsheet.createCursorByRange(cell)
        cursor.collapseToSize(len(rows[0]), len(rows))
        cursor.DataArray = [["" if value is None else value for value in row] for row in rows]

    def clear(self, address):
        self.cells(address).clearContents(EVERYTHING)

    def type(self, address, formula):
        """A formula as a user spells it. In a range, it is an array formula."""
        if ":" in address:
            self.cells(address).setArrayFormula(formula)
        else:
            self.cells(address).FormulaLocal = formula

    def read(self, address):
        """Rows. An error is given as Calc shows it."""
        cells = self.cells(address)
        return [
            [
                cells[down, across].String if cell is None else cell
                for across, cell in enumerate(row)
            ]
            for down, row in enumerate(cells.DataArray)
        ]

    def value(self, address):
        return self.read(address)[0][0]

    def sheet(self, name):
        cursor = self.document.Sheets.getByName(name).createCursor()
        cursor.gotoEndOfUsedArea(False)
        return self.read(f"{name}.A1:{cursor.AbsoluteName.rpartition('.')[2]}")

    def sheet_names(self):
        return self.document.Sheets.ElementNames

    def looks(self, address):
        cells = self.cells(address)
        code = self.document.NumberFormats.getByKey(cells.NumberFormat).FormatString
        font = cells.CharWeight, cells.CharHeight, cells.CharColor
        return code, *font, cells.CellBackColor, cells.HoriJustify.value, cells.IsTextWrapped

    def filter(self, name):
        """The cells under the sheet's filter buttons, if it has any."""
        filters = self.document.getPropertyValue("UnnamedDatabaseRanges")
        table = filters.getByTable(self.cells(f"{name}.A1").RangeAddress.Sheet)
        return table.ReferredCells.AbsoluteName if table.AutoFilter else None

    def paste_csv(self, corner, path):
        """Open a tab-separated file, and copy its cells."""
        tabs_quotes_utf8 = options(Hidden=True, FilterName=FILTERS[".csv"], FilterOptions="9,34,76")
        source = self.desktop.loadComponentFromURL(
            Path(path).as_uri(), "_blank", 0, tabs_quotes_utf8
        )
        cursor = source.Sheets[0].createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        self.put(corner, cursor.DataArray)
        source.close(True)

    def replace_by_hand(self, name, path):
        """As a user would: select the whole sheet, press Delete, and paste a CSV file's cells."""
        commas_quotes_utf8 = options(FilterName=FILTERS[".csv"], FilterOptions="44,34,76")
        url, view = Path(path).as_uri(), self.document.CurrentController
        source = self.desktop.loadComponentFromURL(url, "_blank", 0, commas_quotes_utf8)
        cursor = source.Sheets[0].createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        source.CurrentController.select(cursor)
        copied = source.CurrentController.getTransferable()
        view.select(self.document.Sheets.getByName(name))
        dispatcher = self.service("frame.DispatchHelper")
        dispatcher.executeDispatch(view.Frame, ".uno:ClearContents", "", 0, ())
        self.select(f"{name}.A1")
        view.insertTransferable(copied)
        source.close(True)

    def select(self, address):
        self.document.CurrentController.select(self.cells(address))

    def calculate(self):
        """Gives the seconds taken."""
        start = time.perf_counter()
        self.document.calculateAll()
        return time.perf_counter() - start

    # The user interface

    def menu(self):
        """The labels and addresses of the Crossover menu, as LibreOffice has them."""
        settings = self.service("configuration.ConfigurationProvider").createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess",
            options(nodepath="/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar"),
        )
        menus = [menu.Submenu for menu in settings_in(settings) if menu.Title == "Crossover"]
        return {item.Title: item.URL for menu in menus for item in settings_in(menu)}

    def function_help(self, names):
        found = {}
        for description in self.service("sheet.FunctionDescriptions"):
            fields = {field.Name: field.Value for field in description}
            if fields["Name"] in names:
                arguments = [
                    (argument.Name, argument.Description, argument.IsOptional)
                    for argument in fields["Arguments"]
                ]
                found[fields["Name"]] = fields["Description"], arguments
        return found

    def choose(self, label, has_message=True):
        """Run a command of the Crossover menu. Gives the message that it ends with."""
        frame = self.document.CurrentController.Frame
        _, url = self.service("util.URLTransformer").parseStrict(URL(Complete=self.menu()[label]))
        task = self.on_main_thread(lambda: frame.queryDispatch(url, "", 0).dispatch(url, ()))
        message = self.dismiss_message() if has_message else None
        task.outcome()
        return message

    def pose(self, width, height, seconds=SECONDS_FOR_X):
        """Size the window, and wait until it is drawn."""
        window = self.document.CurrentController.Frame.ContainerWindow
        self.on_main_thread(partial(window.setPosSize, 0, 0, width, height, POSSIZE)).outcome()
        self.settle(seconds)

    def settle(self, seconds=SECONDS_FOR_X):
        time.sleep(seconds)
        self.on_main_thread(self.toolkit.processEventsToIdle).outcome()

    def shows(self, label):
        """Whether the window has such a menu or button."""
        return bool(self.part(label))

    def click(self, label):
        """A button, with the mouse. Calc does not reliably say where an open menu's items are."""
        click_on(self.part(label))

    def part(self, label):
        self.pose(1500, 1000)
        window = self.document.CurrentController.Frame.ContainerWindow
        return wait_for(partial(visible, window, label))

    def type_on_keyboard(self, address, text):
        window = seen(self.document.CurrentController.ComponentWindow)
        corner = window.getLocationOnScreen()
        click(corner.X + 300, corner.Y + 300)  # with no window manager, keys follow the mouse
        wait_for(lambda: self.document.CurrentSelection.RangeAddress.StartRow)
        self.on_main_thread(partial(self.select, address)).outcome()
        subprocess.run(["xdotool", "type", f"{text}\r"], check=True)
        wait_for(lambda: self.cells(address).Formula)

    def dismiss_message(self):
        box = wait_for(lambda: self.on_main_thread(self.message_box).outcome())

        def read_and_close():
            parts = list(descendants(seen(box)))
            *texts, button = [part for part in parts if hasattr(part, "getText")]
            message = "\n".join(text.getText() for text in texts)
            button.doAccessibleAction(0)
            return message

        return self.on_main_thread(read_and_close).outcome()

    def message_box(self):
        for window in map(self.toolkit.getTopWindow, range(self.toolkit.TopWindowCount)):
            if window.isVisible() and seen(window).getAccessibleRole() == ALERT:
                return window


def click(x, y):
    subprocess.run(["xdotool", "mousemove", str(x), str(y), "click", "1"], check=True)


def click_on(part):
    corner, size = part.getLocationOnScreen(), part.getSize()
    click(corner.X + size.Width // 2, corner.Y + size.Height // 2)


def settings_in(node):
    return [node.getByName(name) for name in sorted(node.ElementNames)]


def keep_only(table, text):
    """Filter a table by its first column."""
    condition = TableFilterField(Field=0, Operator=EQUAL, IsNumeric=False, StringValue=text)
    description = table.createFilterDescriptor(True)
    description.ContainsHeader, description.FilterFields = True, (condition,)
    table.filter(description)


def visible(window, label):
    for part in descendants(seen(window)):
        if part.getAccessibleName() == label and part.getSize().Width:
            return part


def serve(remote):
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        work = partial(getattr(remote, name), *arguments)
        try:
            reply = {"done": work() if name in WAITING else remote.on_main_thread(work).outcome()}
        except Exception:
            reply = {"failed": traceback.format_exc()}
        print(json.dumps(reply, default=str), flush=True)


if __name__ == "__main__":
    serve(Remote(sys.argv[1]))
