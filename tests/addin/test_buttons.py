"""New workbook, Explain the error, Repair formulas and Self-test."""

import dataclasses
import re
import tempfile
from unittest import mock

import pytest
import xlsxwriter
from pyopenvba.apps.excel import Range

from tests.addin.conftest import TEMPLATE
from tests.addin.excel import Excel, modules_of
from xl_crossover import layout, template
from xl_crossover.excel import server
from xl_crossover.excel.addin import build_addin
from xl_crossover.layout import ADDIN_NAME
from xl_crossover.udfs import DECLARATIONS

OTHER_COPY = rf"C:\Users\Someone\AppData\Roaming\Microsoft\Excel\XLSTART\{ADDIN_NAME.upper()}"
UNRELATED = [r"C:\Data\prices.xlsx", rf"C:\Data\old-{ADDIN_NAME}"]


def test_new_workbook_is_an_unsaved_copy_of_the_template(excel, addin, tmp_path, monkeypatch):
    def build_a_small_one(path, linked_addin):  # the real builder has tests of its own
        assert linked_addin == addin
        with xlsxwriter.Workbook(path) as book:
            book.add_worksheet(layout.ORDERS_SHEET)

    monkeypatch.setattr(template, "build_template", build_a_small_one)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert excel.press("OnNewWorkbook") == ""
    assert layout.ORDERS_SHEET in excel.sheet_names()
    assert excel.workbook.path == ""


def test_new_workbook_asks_for_the_installed_template(excel, tmp_path):
    build_addin(tmp_path / ADDIN_NAME, template=TEMPLATE)
    installed = Excel(tmp_path / ADDIN_NAME).run("TemplatePath")
    assert installed.replace("\\", "/") == TEMPLATE.as_posix()
    assert server.call("template", str(TEMPLATE), ADDIN_NAME) == [[str(TEMPLATE)]]


@pytest.mark.parametrize(
    ("formula", "explanation"),
    [
        ("=BASESTOCK_NB(3,10,0)", "BASESTOCK_NB: service_level is 0"),
        ("=1+SIGMA_N(MEAN_SD(6,-4))", "MEAN_SD: sd"),
        ("=SIGMA_N(3)", "shows no error"),
        ("=1/0", "calls no xl-crossover function"),
        ("=SIGMA_N(3)/0", "the rest of the formula"),
        ("=SIGMA_N(3)+MISSPELT(1)", "Check its spelling"),
        ("=BASESTOCK_COMPARE(3,10,0.95)", "does not fit"),
    ],
)
def test_explain(excel, formula, explanation):
    excel.error("=BASESTOCK_NB(3,-10,0.9)", "A2")
    excel.result(formula, "A1")
    assert explanation in excel.press("OnExplain")


def test_explain_follows_a_cell_that_has_moved(excel):
    excel.error("=BASESTOCK_NB(3,10,0)", "A1")
    excel.error("=BASESTOCK_NB(3,-10,0.9)", "A2")
    excel.do('Rows(1).Insert\nRange("A2").Select')
    assert "service_level" in excel.press("OnExplain")


@pytest.mark.parametrize("callback", ["OnRecompute", "OnExplain", "OnRepair"])
def test_with_no_workbook_a_button_says_so(excel, callback):
    excel.do("ActiveWorkbook.Close False")
    assert "Open a workbook first" in excel.press(callback)


def test_repair_changes_only_links_to_another_copy(excel, addin):
    excel.workbook.links = [OTHER_COPY, *UNRELATED]
    assert "Links pointed at this add-in: 1" in excel.press("OnRepair")
    assert excel.workbook.links == [str(addin), *UNRELATED]
    assert "Links pointed at this add-in: 0" in excel.press("OnRepair")


def test_repair_says_what_to_do_about_protection(excel):
    excel.workbook.links = [OTHER_COPY]
    excel.do("ActiveSheet.Protect")
    assert "Unprotect Sheet" in excel.press("OnRepair")
    assert excel.refused


def test_repair_enters_our_formulas_again_in_their_own_form(excel):
    with mock.patch.dict(DECLARATIONS):  # puts the function back in its place, not at the end
        del DECLARATIONS["SHORTFALL_MEAN"]
        assert excel.error("=SHORTFALL_MEAN({2,4;5,7},10)", "A1") == "#NAME?"
        assert excel.error("=MISSPELT(1)", "B1") == "#NAME?"
        excel.do('Range("C1:C2").FormulaArray = "=SHORTFALL_MEAN({2,4;5,7},10)"')
        assert excel.evaluate('IsError(Range("C1").Value2)')
    assert "Formulas entered again: 2" in excel.press("OnRepair")
    assert excel.sheet().value("A1:A2") == excel.sheet().value("C1:C2") == [[40], [70]]
    assert not excel.evaluate('Range("A1").HasArray')
    assert excel.evaluate('Range("C1").HasArray')


def test_links_are_mended_on_opening_and_a_refusal_is_silent(excel, addin):
    # The interpreter does not connect events, so the handlers are called by name.
    handlers = re.sub(r"(?m)^Attribute .*\n|WithEvents ", "", modules_of(addin)["ThisWorkbook"])
    excel.add_module(handlers.replace("Private Sub", "Sub"), name="Handlers")
    already_open = excel.workbook
    already_open.links = [OTHER_COPY]
    excel.run("Workbook_Open")
    opened, protected = excel.add_workbook(), excel.add_workbook()
    excel.do("ActiveSheet.Protect")
    for book in (opened, protected):
        book.links = [OTHER_COPY]
        excel.run("host_WorkbookOpen", book)
    assert already_open.links == opened.links == [str(addin)]
    assert protected.links == [OTHER_COPY]
    assert excel.dialogs == []


@pytest.mark.parametrize("setting", [True, False])
def test_a_recompute_that_is_undone_copies_no_chart(excel, briefly, monkeypatch, setting):
    """The model copies no objects, so this watches the setting by which Excel does."""
    lines = [["A", day, day + 10, 5] for day in range(45000, 45070, 7)]
    excel.fill("A1", [["SKU", "Order date", "Receipt date", "Quantity"], *lines])
    excel.press("OnRecompute")
    excel.application.CopyObjectsWithCells = setting
    copy, copies_objects = Range._vba_members["copy"], []

    def watched(*arguments, **named):
        copies_objects.append(excel.application.CopyObjectsWithCells)
        return copy.getter(*arguments, **named)

    def fail_while_writing(request):
        if request[0] == "values":
            excel.windows.end_python()

    monkeypatch.setitem(Range._vba_members, "copy", dataclasses.replace(copy, getter=watched))
    excel.windows.before_request = fail_while_writing
    assert excel.press("OnRecompute").startswith("No new plan was written")
    assert copies_objects == [False, False]  # to the spare sheet, and back
    assert excel.application.CopyObjectsWithCells is setting
