"""Excel's part in a call: what a built add-in says, sent through xlwings' DLL under Wine."""

import math
import pickle
import re
import subprocess
from contextlib import contextmanager

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

from tests.windows.variants import OMITTED
from tests.windows.wine import PYTHONW, bed
from xl_crossover.excel.addin import build_addin
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.udfs.declaration import Call

CELLS_PER_BLOCK = 200_000  # as in XlcRecompute.bas


class Addin:
    """What a built add-in file would hand to Windows."""

    def __init__(self, path):
        self.path = path
        with ExcelFile(str(path)) as file:
            constants, bridge = file.get_module("XlcConstants"), file.get_module("XlcPython")
        vba = ExcelApplication()
        vba.add_workbook()
        vba.add_module(constants, name="XlcConstants")
        self.folder = vba.run("PythonFolder")
        self.command = vba.run("ServerCommand")
        self.template = vba.run("TemplatePath")
        self.dll = re.search(r'Lib "(xlwings64[^"]*)"', bridge)[1]
        self.entry = re.search(r'CallUDF\("([^"]*)", "([^"]*)"', bridge).groups()


class Excel:
    def __init__(self, process, addin):
        self._process = process
        self._addin = addin
        self.seconds_in_com = []  # of each call

    def start_python(self):
        self._tell("start", self._addin.folder, self._addin.dll, self._addin.command)

    def invoke(self, method, *arguments):
        """Call any method of xlwings' COM server."""
        answer, seconds = self._tell("invoke", method, *arguments)
        self.seconds_in_com.append(seconds)
        return answer

    def request(self, *request):
        return self.invoke("CallUDF", *self._addin.entry, request)

    def formula(self, name, *arguments):
        omitted = [OMITTED] * (len(DECLARATIONS[name].arguments) - len(arguments))
        return self.request("formula", name, False, *arguments, *omitted)

    def evaluate(self, argument):
        """A declared example's call, or one of its arguments, as Excel would pass it."""
        if isinstance(argument, Call):
            return self.formula(argument.name, *map(self.evaluate, argument.arguments))
        if isinstance(argument, tuple) and isinstance(argument[0], tuple):
            return [list(row) for row in argument]
        return OMITTED if argument is None else argument

    def recompute(self, sheets):
        """The requests that Recompute SKU list makes, and the rows of each sheet that it writes."""
        self._ask("begin", False)
        for name, rows in sheets.items():
            wanted = int(self._ask("add_sheet", name, len(rows), len(rows[0]), rows[0][0]))
            block = CELLS_PER_BLOCK // len(rows[0])
            for top in range(0, wanted, block):
                self._ask("add_rows", rows[top : min(top + block, wanted)])
        self._ask("read_input")
        results = {name: self._result_rows(name) for name in self._ask("make_plan")}
        self._ask("message")
        self._ask("finish")
        return results

    def _result_rows(self, name):
        rows = []
        for kind, top, _, bottom, *_ in self._ask("steps", name):
            if kind == "values":
                rows[int(top) - 1 :] = self._ask("values", name, top, bottom)
        return rows

    def _ask(self, *request):
        answer = self.request(*request)
        assert not (isinstance(answer, str) and answer.startswith("#")), answer
        return answer

    def _tell(self, name, *arguments):
        pickle.dump((name, arguments), self._process.stdin)
        self._process.stdin.flush()
        reply = pickle.load(self._process.stdout)
        if isinstance(reply, OSError):
            raise reply
        return reply


def addin_for_the_bed(windows):
    path = windows.local(r"D:\bed.xlam")
    build_addin(path, python=PYTHONW)
    return Addin(path)


@contextmanager
def running_excel(windows, addin, variables=None, folder="D:\\"):
    command = [bed.PYTHON, "-I", "-m", "tests.windows.caller", folder]
    with windows.start(*command, variables=variables, stderr=subprocess.PIPE) as process:
        excel = Excel(process, addin)
        excel.start_python()
        yield excel


def assert_example_holds(excel, example):
    answer = excel.evaluate(example.call)
    if example.cell:
        row, column = example.cell
        assert not isinstance(answer, str), answer
        answer = (answer if isinstance(answer, list) else [answer])[row - 1][column - 1]
    if isinstance(example.answer, str):
        assert answer == example.answer
    else:
        assert math.isclose(answer, example.answer, rel_tol=1e-5), answer
