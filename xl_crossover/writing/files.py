"""Save results under a name that the user chose."""

from collections.abc import Iterable
from pathlib import Path

from xl_crossover.errors import InputError
from xl_crossover.planning.plan import Plan
from xl_crossover.writing.atomic import replacing
from xl_crossover.writing.csv_text import left_out_csv, plan_csv


def write_plan(plan: Plan, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Save the plan as .xlsx or .csv, whole or not at all, and never over one of `inputs`."""
    _check_name(path, (".xlsx", ".csv"), inputs)
    if path.suffix.lower() == ".csv":
        _save(path, _encode(plan_csv(plan)))
    else:
        from xl_crossover.writing.xlsx import plan_workbook  # XlsxWriter is slow to import

        _save(path, plan_workbook(plan))


def write_left_out(plan: Plan, path: Path, inputs: Iterable[Path] = ()) -> None:
    """Save every line left out, with its place and reason, as CSV."""
    _check_name(path, (".csv",), inputs)
    _save(path, _encode(left_out_csv(plan.left_out)))


def _check_name(path: Path, suffixes: tuple[str, ...], inputs: Iterable[Path]) -> None:
    if any(_same_file(path, source) for source in inputs):
        raise InputError(f"{path} is an input and is never overwritten. Choose another name.")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"Cannot write {path}: the name must end in {' or '.join(suffixes)}.")


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _encode(text: str) -> bytes:
    # Excel needs the byte-order mark to read UTF-8. It trips other programs, so ASCII has none.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _save(path: Path, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)
