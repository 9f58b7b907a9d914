"""The add-in's VBA, run in a model of Excel, talking to the real COM server under Wine."""

import pytest
from pyopenvba.interpreter._objects import method
from pyopenvba.interpreter._values import VBAArray, error

from tests.addin import excel as model
from tests.addin.windows import SERVER_UNAVAILABLE, Windows, as_table, from_variant
from tests.windows.variants import Error
from xl_crossover import layout


class RealServer(Windows):
    def __init__(self, com):
        super().__init__()
        self.com = com

    @method
    def Activate(self, command, activation):
        self.starts.append(command)
        self.com.start_python()
        return ""

    @method
    def CallUDF(self, module, function, request):
        values = tuple(map(for_com, from_variant(request)))
        try:
            answer = self.com.invoke("CallUDF", module, function, values)
        except OSError as failure:
            raise error(SERVER_UNAVAILABLE, str(failure)) from failure
        if isinstance(answer, tuple):
            return VBAArray([(0, len(answer) - 1)], items=list(answer))
        return as_table(answer, first=0) if isinstance(answer, list) else answer


def for_com(value):
    if isinstance(value, tuple):
        return [list(map(for_com, row)) for row in value]
    return Error(value) if isinstance(value, int) and value < 0 else value


@pytest.fixture
def vba(excel, addin, monkeypatch):
    model.complete_the_model(monkeypatch)
    vba = model.Excel(addin.path)
    vba.windows = RealServer(excel)
    vba.run("UseSystem", vba.windows)
    vba.add_workbook()
    return vba


def test_cells_calculate_and_the_server_comes_back_after_it_dies(vba, excel):
    vba.fill("A1", [["Lead time"], [1], [2], [2], [None], [3], [5], [8], [2], [4]])
    assert vba.result("=SIGMA_N(A:A)") == pytest.approx(1.053269)
    with pytest.raises(OSError, match="COM error"):
        excel.invoke("Exec", "import os; os._exit(1)")
    assert vba.result("=BASESTOCK_NB(MEAN_SD(6,4),10,0.95)") == 100
    assert vba.error("=BASESTOCK_NB(A:A,10,0)") == "#NUM!"
    assert vba.error("=BASESTOCK_NB(A:A,NA(),0.95)") == "#N/A"
    assert len(vba.windows.starts) == 2


def test_the_recompute_button(vba):
    skus = ["00123", "Łódź"]
    lines = [[f"'{sku}", day, day + 10, 5] for sku in skus for day in range(45000, 45140, 7)]
    vba.fill("A1", [["SKU", "Order date", "Receipt date", "Quantity"], *lines])
    message = vba.press("OnRecompute")
    assert not vba.refused, message
    assert [row[0] for row in vba.cells(layout.PLAN.name)[layout.HEADER_ROW :]] == skus
