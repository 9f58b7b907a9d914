"""How the tables' SKUs fit together: those in only one table, look-alikes and ruined codes."""

import re
from collections.abc import Sequence

from xl_crossover.reading.cells import shown
from xl_crossover.reading.report import Report, counted, listed

_SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d\d( \| .*)?")
_LEADING_ZEROS = re.compile(r"(?<!\S)0+(?=\d)|(?<=\d)\.0+(?!\S)")


def report_unmatched(
    first: Sequence[str],
    first_source: str,
    second: Sequence[str],
    second_source: str,
    report: Report,
) -> None:
    """Tells of the SKUs that are in only one of two tables."""
    if set(first).isdisjoint(second):
        report.warnings.append(
            f"No SKU of {first_source} ({listed(first)}) is in {second_source} ({listed(second)}). "
            "Check that both use the same codes."
        )
        return
    for names, source, others, other_source in (
        (first, first_source, set(second), second_source),
        (second, second_source, set(first), first_source),
    ):
        if alone := [name for name in names if name not in others]:
            report.notes.append(
                f"In {source} but not in {other_source}: {counted(len(alone), 'SKU')} ({listed(alone)})."
            )


def report_doubtful_codes(skus: Sequence[str], report: Report) -> None:
    """Codes are never merged on a guess, but a planner should see those that may be one item."""
    first_like: dict[str, int] = {}
    pairs = []
    for sku, name in enumerate(skus):
        if _SCIENTIFIC.fullmatch(name):
            report.sku_faults[sku] = (
                "Excel has rounded this code, so it may stand for several items. Export the file "
                "again, and import the column as text."
            )
        likeness = " ".join(_LEADING_ZEROS.sub("", name).casefold().split())
        twin = first_like.setdefault(likeness, sku)
        if twin != sku:
            pairs.append((skus[twin], name))
            for one, other in ((sku, twin), (twin, sku)):
                report.sku_notes[one].append(f"Planned apart from {shown(skus[other])}.")
    if pairs:
        report.warnings.append(
            f"Codes that differ only in case, spaces or zeros were kept as different SKUs: "
            f"{counted(len(pairs), 'pair')}, such as {' and '.join(map(shown, pairs[0]))}. If "
            "they are one item, spell them alike."
        )
