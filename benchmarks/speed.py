"""Speed, as ratios measured side by side in one run: python -m benchmarks.speed

Needs the test extras. Peak memory is read from the operating system, so not on Windows.
"""

import compileall
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter
from stockpyl.newsvendor import newsvendor_normal

import xl_crossover
from benchmarks.suppliers import independent
from xl_crossover import core, udfs
from xl_crossover.arrays import Floats

SKUS, ORDERS, WEEKS = 10_000, 52, 104
START = date(2024, 1, 1)
HEADINGS = ("SKU", "Order date", "Receipt date", "Quantity")
READ_CSV = "import csv, sys; rows = list(csv.reader(open(sys.argv[1], newline='')))"
READ_XLSX = (
    "import sys; from python_calamine import CalamineWorkbook as Book;"
    "rows = Book.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()"
)
# xlwings loads these if it finds them. The test extras bring them; a user's install does not.
AS_INSTALLED = "import sys; sys.modules.update(matplotlib=None, pandas=None, PIL=None);"
BARE_IMPORT = "import xlwings, scipy.special"
FIRST_FORMULA = (
    "from xl_crossover.excel import server;"
    "assert server.call('formula', 'BASESTOCK_NB', False, 0.0, 10.0, 0.95) == [[15]]"
)
# A small parent starts each process, because a child's peak memory counts its parent's.
MEASURE = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def made_up_history(skus: int) -> tuple[Floats, Floats]:
    random = np.random.default_rng(2005)
    lead_times = independent(random, skus * ORDERS, 42, 21, 7).reshape(skus, ORDERS)
    return lead_times, random.poisson(random.uniform(1, 100, (skus, 1)), (skus, WEEKS)).astype(
        float
    )


def best_seconds(*works: Callable[[], object], calls: int = 1, rounds: int = 7) -> Floats:
    """Each work's best time for a call. They take turns, so all meet the same machine."""
    best = np.full(len(works), np.inf)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            for _ in range(calls):
                work()
            best[index] = min(best[index], (time.perf_counter() - start) / calls)
    return best


def best_processes(*commands: Sequence[object], rounds: int = 5) -> Floats:
    """For each Python command line, its best seconds and megabytes."""

    def run(arguments: Sequence[object]) -> tuple[float, float]:
        command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
        seconds, peak = subprocess.check_output(command).split()
        return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)

    return np.min([[run(command) for command in commands] for _ in range(rounds)], axis=0)


def report(work: str, ours: float, other: float, target: str) -> None:
    print(f"| {work} | {ours:.3g} | {other:.3g} | {ours / other:.2f} | {target} |", flush=True)


def in_process() -> None:
    lead_times, demand = made_up_history(SKUS)
    ordered = 7.0 * np.arange(ORDERS)
    received = ordered + lead_times

    def ours() -> Floats:
        supply = core.measure_supply(core.Deliveries.of(ordered, received), 7)
        return core.recommended_level(supply, core.measure_demand(demand, 7), 7, 0.95)

    def peer() -> object:
        return newsvendor_normal(1, 19, 70, 15)

    many, thousand = best_seconds(ours, lambda: [peer() for _ in range(1000)])
    report("Recommended level from arrays, µs a SKU", many / SKUS * 1e6, thousand * 1e3, "0.2")
    cells = [tuple((value,) for value in row[0].tolist()) for row in (lead_times, demand)]
    cell, one = (
        best_seconds(partial(udfs.BASESTOCK_NB, *cells, 0.95, 7.0), peer, calls=20, rounds=300)
        * 1e6
    )
    report("One `BASESTOCK_NB` call, µs", cell, one, "1")


def order_lines(skus: int) -> Iterator[tuple[object, ...]]:
    lead_times, demand = made_up_history(skus)
    days = [START + timedelta(day) for day in range(7 * ORDERS + int(lead_times.max()))]
    for week in range(ORDERS):
        lines = zip(lead_times[:, week].astype(int), demand[:, week].astype(int) + 1, strict=True)
        for sku, (lead_time, quantity) in enumerate(lines):
            yield f"SKU-{sku:06}", days[7 * week], days[7 * week + lead_time], int(quantity)


def write_csv(path: Path, skus: int) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerow(HEADINGS)
        csv.writer(file).writerows(order_lines(skus))
    return path


def write_xlsx(path: Path) -> Path:
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate([HEADINGS, *order_lines(SKUS)]):
            sheet.write_row(row, 0, line)
    return path


def whole_process(folder: Path) -> None:
    def plan(path: Path) -> Sequence[object]:
        return "-m", "xl_crossover", "plan", path, "-o", folder / "plan.csv"

    text = write_csv(folder / "orders.csv", SKUS)
    ours, bare = best_processes(plan(text), ("-c", READ_CSV, text))
    report("`plan` on 520,000 lines of CSV, s", ours[0], bare[0], "3")
    report("Its memory, MB", ours[1], 600, "1")
    book = write_xlsx(folder / "orders.xlsx")
    from_book, bare = best_processes(plan(book), ("-c", READ_XLSX, book), rounds=3)
    report("The same from xlsx, s", from_book[0], bare[0], "2")
    large = write_csv(folder / "large.csv", 10 * SKUS)
    tenfold, once = best_processes(plan(large), plan(text), rounds=2)
    report("Ten times the SKUs, s", tenfold[0], once[0], "12")
    report("Ten times the SKUs, MB", tenfold[1], once[1], "10")
    starts = (("-c", AS_INSTALLED + code) for code in (FIRST_FORMULA, BARE_IMPORT))
    ours, bare = best_processes(*starts, rounds=9)
    report("Start-up and first formula, s", ours[0], bare[0], "1.5")


def exact_levels() -> None:
    random = np.random.default_rng(2005)
    sizes = (0.1, 10, 1_000, 100_000, 10_000_000)
    print("\n| `BASESTOCK_EXACT`, ms | " + " | ".join(f"{size:,}" for size in sizes) + " |")
    print("|---" * (len(sizes) + 1) + "|")
    for days, period in ((10, 7), (42, 7), (90, 30), (365, 7), (730, 1)):
        lead_times = independent(random, ORDERS, days, days / 2, period).tolist()
        cells = []
        for size in sizes:
            history = random.poisson(size * random.gamma(4, 1 / 4, WEEKS)).tolist()
            works = (
                partial(udfs.BASESTOCK_EXACT, lead_times, demand, 0.95, period)
                for demand in (history, size)
            )
            cells.append(" / ".join(f"{each * 1e3:.0f}" for each in best_seconds(*works, rounds=3)))
        print(f"| {days} days, review every {period} | " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    # pip compiles what it installs; a checkout should not be slower for want of that.
    compileall.compile_dir(Path(xl_crossover.__file__).parent, quiet=1)
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, numpy {np.__version__}\n")
    print("| Work | Ours | Compared with | Ratio | At most |\n|---|---|---|---|---|")
    in_process()
    with tempfile.TemporaryDirectory() as folder:
        whole_process(Path(folder))
    exact_levels()


if __name__ == "__main__":
    main()
