"""Formulas that do not work: make calls from Excel live, give tables room, and explain errors."""

from __future__ import annotations

from typing import Any

from . import PRODUCT, documents, formula_text
from .bridge import Failure
from .built import UNKNOWN_NAMES
from .callers import References
from .cell_functions import calculate_alone, misfits_in, resize
from .whole_columns import with_filled

_LINKS_WARNING = "enablecontent"  # Calc's name for the bar about external links


def make_live(document: Any) -> None:
    """Calc takes a call of the Excel add-in for an unknown name."""
    formulas = dict(documents.formulas(document))
    is_ours = any(formula_text.OUR_PREFIX in formula for formula in formulas.values())
    with documents.nothing_to_save(document):
        if _enter_unknown_calls(document, formulas):
            document.calculateAll()
        elif is_ours and document.isAutomaticCalculationEnabled():
            # Calc 7.4 leaves some array formulas of an .xlsx waiting to be calculated. Until they
            # are, they pass no change on, and the cells that use them keep their stored values.
            document.calculate()


def hide_links_warning(document: Any) -> None:
    """If the Excel add-in is the only link, there is nothing to allow. Links stay disabled."""
    links = document.ExternalDocLinks.ElementNames
    is_only_link = bool(links) and all(map(_is_excel_addin, links))
    others = document.AreaLinks.Count + document.DDELinks.Count + document.SheetLinks.Count
    view = document.CurrentController
    if is_only_link and not others and view and view.hasInfobar(_LINKS_WARNING):
        view.removeInfobar(_LINKS_WARNING)


def _is_excel_addin(link: str) -> bool:
    """Older Calc knows it only by its number, as in [1]!NAME."""
    return link.isdigit() or link.lower().endswith(f"{PRODUCT}.xlam")


def repair_formulas(document: Any) -> str:
    with documents.all_or_nothing(document, "Repair formulas"):
        entered = _enter_unknown_calls(document, dict(documents.formulas(document)))
        misfits = misfits_in(document).items()
        obstacles = [resize(document, place, misfit.size) for place, misfit in misfits]
    document.calculateAll()
    protected = (sheet.Name for sheet in document.Sheets if sheet.isProtected())
    return "\n".join(
        [
            f"Formulas entered again: {entered}",
            f"Tables given their size: {obstacles.count('')}",
            "Everything has been recalculated.",
            *filter(None, obstacles),
            *(f"Sheet '{name}' is protected and was skipped." for name in protected),
        ]
    )


def _enter_unknown_calls(document: Any, formulas: dict[documents.Place, str]) -> int:
    entered = 0
    with documents.calculation(document, automatic=False):
        for defined in document.NamedRanges:
            known = formula_text.with_our_functions(defined.Content, UNKNOWN_NAMES)
            if known != defined.Content:
                defined.Content = known
                entered += 1
        for place, formula in formulas.items():
            known = formula_text.with_our_functions(formula, UNKNOWN_NAMES)
            # The other cells of an array have changed with its first.
            if known != formula and place.cell(document).Formula == formula:
                quick = with_filled(known, References(document, place.sheet))
                documents.enter_again(document, place, quick)
                entered += place.cell(document).Formula != formula
    return entered


def explain_error(document: Any) -> str:
    """The cell is calculated again for its reason, so the reason is never stale."""
    selection = document.CurrentSelection
    if not hasattr(selection, "RangeAddress"):
        raise Failure("Select a cell first.")
    cell = selection.getCellByPosition(0, 0)
    if not cell.getError():
        return "The selected cell shows no error."
    if formula_text.OUR_PREFIX not in formula_text.with_our_functions(cell.Formula, UNKNOWN_NAMES):
        return (
            f"This cell calls no {PRODUCT} function. If its error comes from a cell that does,"
            " select that cell: Tools, Detective, Trace Error leads to it."
        )
    if cell.Spreadsheet.isProtected() or document.isReadonly():
        raise Failure("The cell cannot be calculated again while it is protected or read-only.")
    array = documents.extent(cell)
    failures = calculate_alone(document, documents.corner_of(array))
    if not cell.getError():
        return "Calculated again, the cell gives no error. Repair formulas does the same for all."
    if failures:
        return "{}: {}".format(*failures[0])
    if cell.getError() == documents.ERROR_CODES["#NAME?"]:
        return "Calc does not know a name here. Check its spelling, or choose Repair formulas."
    if not array.getCellByPosition(0, 0).getError():
        return "The array is larger than its result, and this cell is one of those left over."
    return (
        f"No {PRODUCT} function reported a failure. Check that each has all its arguments, and that"
        " no cell in them shows an error: for one in a range, Calc gives Err:504 without asking us."
    )
