from pathlib import Path

import pytest

from tests.addin.excel import Excel, complete_the_model
from xl_crossover.excel.addin import build_addin
from xl_crossover.layout import ADDIN_NAME, HEADER_ROW, MAPPING, PLAN, SUMMARY
from xl_crossover.service import steps

PYTHON = Path("C:/Users/Zoë O'Neil 张/xl-crossover/env $(1)/Scripts/pythonw.exe")
TEMPLATE = Path(__file__).parents[2] / "workbook" / "xl-crossover-template.xlsx"


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / ADDIN_NAME
    build_addin(path, python=PYTHON)
    return path


@pytest.fixture
def excel(addin, monkeypatch):
    complete_the_model(monkeypatch)
    excel = Excel(addin)
    excel.add_workbook()
    return excel


@pytest.fixture
def briefly(monkeypatch):
    """Leaves out what takes most of the VBA interpreter's time, for tests of something else.

    Only A4 gets a style, only Plan's first columns a width, and Summary and Mapping only headings.
    """
    all_steps = steps._steps

    def fewer(sheet, is_new):
        for kind, top, left, bottom, *details in all_steps(sheet, is_new):
            if kind == "style" and (top, left) != (HEADER_ROW, 1):
                continue
            if kind in ("width", "widen") and (sheet.name != PLAN.name or left > 3):
                continue
            if kind == "values" and sheet.name in (SUMMARY.name, MAPPING.name):
                bottom = HEADER_ROW
            yield kind, top, left, bottom, *details

    monkeypatch.setattr(steps, "_steps", fewer)
