"""Save results under a name that the user chose: as a workbook, or as CSV that is safe to open."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, combinations, count
from pathlib import Path

from xl_crossover.errors import InputError
from xl_crossover.histories import LeftOut
from xl_crossover.mapping_lines import HEADINGS, MappingLine
from xl_crossover.planning.plan import Plan, Value
from xl_crossover.writing.atomic import check_writable, replacing
from xl_crossover.writing.final_order import FinalOrder, ImportLine, import_lines
from xl_crossover.writing.sheets import NEW_WORKBOOK
from xl_crossover.writing.sheets.order_now_sheet import order_now_sheet

# Where the list separator is a semicolon, Excel starts a new cell at one even inside our quotes.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@])""")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def check_outputs(
    plan: Path | None, csv_files: Mapping[str, Path | None], inputs: Sequence[Path]
) -> None:
    """Refuse a bad name before any work is done or any file written. `csv_files` go by flag."""
    outputs = {flag: path for flag, path in {**csv_files, "-o": plan}.items() if path}
    for (one_flag, one), (other_flag, other) in combinations(outputs.items(), 2):
        # Files that do not exist yet can only be told by name, whose case most disks ignore.
        is_same_name = os.path.realpath(one).casefold() == os.path.realpath(other).casefold()
        if is_same_name or _same_file(one, other):
            raise InputError(f"{one_flag} and {other_flag} name the same file; give each its own.")
    for flag, path in outputs.items():
        if any(_same_file(path, source) for source in inputs):
            raise InputError(f"{path} is an input and is never overwritten. Choose another name.")
        suffixes = [".csv"] if flag in csv_files else [".xlsx", ".csv"]
        if path.suffix.lower() not in suffixes:
            raise InputError(f"Cannot write {path}: the name must end in {' or '.join(suffixes)}.")
        check_writable(path)


def free_name(wanted: Path) -> Path:
    """`wanted`, with a number after its stem if there is such a file."""
    numbered = (wanted.with_stem(f"{wanted.stem} {number}") for number in count(2))
    return next(path for path in chain([wanted], numbered) if not path.exists())


def write_plan(plan: Plan, path: Path, order: FinalOrder | None = None) -> None:
    """Save the plan as .csv or .xlsx, whole or not at all."""
    if path.suffix.lower() == ".csv":
        _save(path, plan_csv(plan))
    else:
        from xl_crossover.writing.xlsx import plan_workbook  # XlsxWriter is slow to import

        _save(path, plan_workbook(plan, order))


def write_final_order(plan: Plan, order: FinalOrder, path: Path) -> None:
    """Save the order lines that Order now would show."""
    write_order_lines(import_lines(order_now_sheet(plan, order, NEW_WORKBOOK).rows), path)


def write_order_lines(lines: Sequence[ImportLine], path: Path) -> None:
    """Save them as CSV, for an ERP's import."""
    _save(path, _csv(ImportLine._fields, zip(*lines, strict=True)))


def write_left_out(plan: Plan, path: Path) -> None:
    """Save every line left out, with its place and reason, as CSV."""
    _save(path, _csv(LeftOut._fields, zip(*plan.left_out, strict=True)))


def write_mapping(lines: Sequence[MappingLine], path: Path) -> None:
    """Save the Mapping as CSV, for the planner to correct and give back."""
    _save(path, _csv(HEADINGS, zip(*(line.cells for line in lines), strict=True)))


def plan_csv(plan: Plan) -> str:
    """The plan, headed by its column keys."""
    return _csv(list(plan.columns), plan.columns.values())


def _csv(headings: Sequence[str], columns: Iterable[Sequence[Value]]) -> str:
    rows = zip(*map(_fields, columns), strict=True)
    return "\n".join(map(",".join, chain([headings], rows))) + "\n"


def _fields(values: Sequence[Value]) -> list[str]:
    """Each distinct value is formatted once, which keeps it quick."""
    distinct = set(values) - {None}
    texts = {value for value in distinct if isinstance(value, str)}
    numbers = tuple(distinct - texts)
    # One call formats them all. 14 digits hide binary rounding, as in 0.1 + 0.2.
    fields = dict(zip(numbers, ("%.14g " * len(numbers) % numbers).split(), strict=True))
    fields |= {text: _text_field(text) for text in texts}
    fields |= {None: "", -0.0: "0"}
    return list(map(fields.__getitem__, values))


def _text_field(text: str) -> str:
    if _FORMULA_START.search(text):
        text = _FORMULA_START.sub(r"\1'", text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _save(path: Path, content: str | bytes) -> None:
    if isinstance(content, str):
        # Excel needs the byte-order mark to read UTF-8. It trips other programs, so ASCII has none.
        content = content.encode("ascii" if content.isascii() else "utf-8-sig", errors="replace")
    with replacing(path) as temporary:
        temporary.write_bytes(content)
