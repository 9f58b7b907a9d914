"""Which sheet takes each result, and how an earlier one is rewritten with no harm to the user."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.planning.plan import COLUMNS, Plan
from xl_crossover.writing.last_time import (
    moved_heading,
    order_now_stamp,
    plan_stamp,
    summary_version,
)
from xl_crossover.writing.sheets import Destination, Sheet
from xl_crossover.writing.sheets.summary_sheet import summary_sheet

# Every landmark row of every result lies within these.
ROWS_COMPARED = 50
_FULL_WIDTHS = {layout.PLAN.name: len(COLUMNS), layout.ORDER_NOW.name: len(layout.ORDER_COLUMNS)}


class ExistingSheet(NamedTuple):
    name: str
    rows: list[Sequence[Any]]  # from A1; of an earlier result, only the first few
    filled_columns: int  # of the whole sheet

    @property
    def title(self) -> object:
        return self.rows[0][0] if self.rows else None


class Target(NamedTuple):
    name: str
    earlier: ExistingSheet | None  # None if the sheet is to be added
    remark: str = ""  # for the user, if anything is not as they would expect


def choose_target(kind: layout.ResultSheet, existing: Sequence[ExistingSheet]) -> Target:
    """The sheet of the result's own name, or of its spare name if the user has taken that."""
    for sheet in sorted(existing, key=lambda sheet: len(sheet.name)):
        if kind.is_sheet(sheet.name, sheet.title):
            return Target(sheet.name, sheet)
    taken = {sheet.name.casefold() for sheet in existing}
    if kind.name.casefold() not in taken:
        renamed = next((sheet.name for sheet in existing if sheet.title == kind.title), None)
        remark = f"Formulas that point at '{renamed}' still show the old results."
        return Target(kind.name, None, remark if renamed else "")
    if kind.spare_name.casefold() not in taken:
        remark = f"Your own sheet '{kind.name}' was left alone; ours is '{kind.spare_name}'."
        return Target(kind.spare_name, None, remark)
    raise InputError(
        f"Sheets '{kind.name}' and '{kind.spare_name}' were not made by xl-crossover, which needs"
        " one of these names. Rename either."
    )


def choose_targets(
    existing: Sequence[ExistingSheet], plan: Plan
) -> dict[layout.ResultSheet, Target]:
    """A Summary that the user has rearranged or emptied has become theirs, and is left alone."""
    targets = {kind: choose_target(kind, existing) for kind in layout.RESULT_SHEETS}
    summary = targets[layout.SUMMARY].earlier
    if summary and not _can_rewrite_summary(summary, plan):
        as_their_own = [
            sheet._replace(rows=[]) if sheet is summary else sheet for sheet in existing
        ]
        other = choose_target(layout.SUMMARY, as_their_own)
        remark = (
            f"'{summary.name}' was rearranged or emptied, so it was left alone and is out of date."
            f" See '{other.name}'."
        )
        targets[layout.SUMMARY] = other._replace(remark=remark)
    return targets


def destination_in(targets: Mapping[layout.ResultSheet, Target]) -> Destination:
    summary, order_now = targets[layout.SUMMARY].earlier, targets[layout.ORDER_NOW].earlier
    room = {}
    for kind, stamp_of in (layout.ORDER_NOW, order_now_stamp), (layout.PLAN, plan_stamp):
        earlier = targets[kind].earlier
        if earlier and earlier.filled_columns > (ours := stamp_of(earlier.rows).columns):
            room[kind] = ours
    versions = {
        layout.SUMMARY: summary and summary_version(summary.rows),
        layout.ORDER_NOW: order_now and order_now_stamp(order_now.rows).version,
    }
    names = {kind: target.name for kind, target in targets.items()}
    return Destination(names, {kind: kept for kind, kept in versions.items() if kept}, room)


def remark_on_own_columns(target: Target, result: Sheet) -> str:
    """A SKU may be in another row than before, and the user's cells do not follow it."""
    width = len(result.widths)
    is_list = result.name != layout.SUMMARY.name
    if not (is_list and target.earlier and target.earlier.filled_columns > width):
        return ""
    remark = f"Your own columns on '{target.name}' were not moved: check that they still line up."
    if width < _FULL_WIDTHS.get(result.name, 0):
        remark += (
            " They stand where its new columns would go, so it has none of those. To get them,"
            " move yours to another sheet and recompute."
        )
    return remark


def _can_rewrite_summary(summary: ExistingSheet, plan: Plan) -> bool:
    """Each version has its charts over other cells, so one of no known version is not refilled."""
    if (version := summary_version(summary.rows)) is None:
        return False
    result = summary_sheet(plan, Destination(versions={layout.SUMMARY: version}))
    rows = result.landmark_rows
    return not any(moved_heading(summary.rows, row, result.rows[row - 1]) for row in rows)
