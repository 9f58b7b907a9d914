"""The objects that LibreOffice knows: the functions, the commands, and a job on opening."""

from __future__ import annotations

from functools import partial
from typing import Any

import unohelper
from com.sun.star.frame import XDispatch, XDispatchProvider
from com.sun.star.lang import XInitialization, XServiceName
from com.sun.star.task import XJob
from org.xlcrossover import XFunctions

from . import COMMANDS, FUNCTIONS, LOADED, OPENING, documents, menu, repair, whole_columns
from .built import ARGUMENT_NAMES
from .cell_functions import cell_result


class Functions(unohelper.Base, XFunctions, XServiceName):
    """It is given a method for each declared function, below."""

    def getServiceName(self) -> str:
        return FUNCTIONS

    def FILLED(self, cells: Any) -> Any:
        return whole_columns.filled(cells)


for _name in ARGUMENT_NAMES:
    setattr(Functions, _name, staticmethod(partial(cell_result, _name)))


class Commands(unohelper.Base, XInitialization, XDispatchProvider, XDispatch):
    """The menu and toolbar of one window."""

    def __init__(self, context: Any, *arguments: Any) -> None:
        self.initialize(arguments)

    def initialize(self, arguments: Any) -> None:
        self._frame = arguments[0] if arguments else None

    def queryDispatch(self, url: Any, target: str, flags: int) -> Commands | None:
        return self if url.Path in menu.COMMANDS else None

    def queryDispatches(self, requests: Any) -> tuple[Any, ...]:
        return tuple(self.queryDispatch(request.FeatureURL, "", 0) for request in requests)

    def dispatch(self, url: Any, arguments: Any) -> None:
        menu.press(url.Path, self._frame)

    def addStatusListener(self, listener: Any, url: Any) -> None:
        """Every command is always available, so there is nothing to tell."""

    removeStatusListener = addStatusListener


class Opening(unohelper.Base, XJob):
    def execute(self, arguments: Any) -> None:
        """A workbook has been read, or has been given its window."""
        event = documents.by_name(documents.by_name(arguments)["Environment"])
        document = event["Model"]
        if not hasattr(document, "Sheets"):
            return
        if event["EventName"] == LOADED:
            repair.make_live(document)
        else:
            document.addChangesListener(whole_columns.QuickenWhenTyped())
            repair.hide_links_warning(document)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(lambda context: Functions(), FUNCTIONS, (FUNCTIONS,))
g_ImplementationHelper.addImplementation(
    Commands, COMMANDS, ("com.sun.star.frame.ProtocolHandler",)
)
g_ImplementationHelper.addImplementation(lambda context: Opening(), OPENING, (OPENING,))
