"""Input over a limit is refused before it can use up memory or time."""

import subprocess
import sys
import zipfile

import pytest

from tests.reading import sample
from tests.reading.tables import HEADINGS
from tests.reading.workbook_files import write_xlsx
from xl_crossover.reading import limits

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's"),
]

CAPPED_READ = """
import os, resource, sys, pathlib
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (600_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from xl_crossover.errors import InputError
from xl_crossover.reading.sources import read_files
try:
    print(read_files(pathlib.Path(sys.argv[1])).warnings)
except InputError as error:
    print(error)
"""


def large_file(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)


def many_rows(path):
    path.write_text(HEADINGS + "\n" * (limits.MAX_ROWS + 1))


def many_columns(path):
    path.write_text(HEADINGS + "," * limits.MAX_COLUMNS)


def one_wide_row(path):
    path.write_text(HEADINGS + "," * 10_000 + "\nA" * 100_000)


def endless_line(path):
    path.write_text("a," * 10_000_000)


def packed_tightly(path):
    write_xlsx(path, {"Orders": sample.ORDERS})
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package,
        package.open("xl/padding.xml", "w") as part,
    ):
        for _ in range(limits.MAX_UNPACKED_BYTES // limits.MEGABYTE):
            part.write(bytes(limits.MEGABYTE))


def far_corner(path):
    write_xlsx(path, {"Orders": [*sample.ORDERS, *[[]] * 1_000_000, [None] * 16_000 + ["x"]]})


def just_too_many_cells(path):
    path.write_text(("," * 59 + "\n") * (limits.MAX_CELLS // 60 + 1))


def stray_cell(path):
    write_xlsx(path, {"Orders": [*sample.ORDERS, *[[]] * 1_000_000, [None] * 56 + ["x"]]})


def far_table(path):
    write_xlsx(path, {"Orders": [*sample.ORDERS, *[[]] * 1_000_000, *[["x"] * 50] * 3]})


def repeated_cells(path):
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("content.xml", f'<table:table table:name="Orders">{row}</table:table>')


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (large_file, "the limit is 500 MB"),
        (many_rows, "rows, and the limit is 12,000,000"),
        (many_columns, "columns, and the limit is 16,384"),
        (one_wide_row, "the limit is 60,000,000"),
        (endless_line, "a line of over a million characters"),
        (packed_tightly, "the limit is 1,000 MB"),
        (far_corner, "the limit is 60,000,000"),
        (just_too_many_cells, "the limit is 60,000,000"),
        (stray_cell, 'were not read: "BE1000'),
        (far_table, "nearly empty"),
        (repeated_cells, "the limit is 60,000,000"),
    ],
)
def test_answered_under_a_cap_on_memory_and_time(tmp_path, make, message):
    make(tmp_path / "input")
    command = [sys.executable, "-c", CAPPED_READ, tmp_path / "input"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert message in result.stdout, result.stderr
