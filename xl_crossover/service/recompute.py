"""Recompute SKU list: a workbook's cells arrive in blocks, and the result sheets are offered.

An earlier result is rewritten with no harm to what the user has put on it or beside it.
Save order lines takes its sheet by the same requests.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from xl_crossover import layout, planning
from xl_crossover.errors import InputError
from xl_crossover.histories import Histories
from xl_crossover.mapping_lines import ReadingStopped
from xl_crossover.planning.plan import COLUMNS, Plan
from xl_crossover.reading import sources
from xl_crossover.reading.limits import check_extent
from xl_crossover.service import message_box, steps
from xl_crossover.wording import counted
from xl_crossover.writing import last_time
from xl_crossover.writing.final_order import final_order, import_lines
from xl_crossover.writing.output_files import free_name, write_order_lines
from xl_crossover.writing.sheets import Destination, Sheet
from xl_crossover.writing.sheets.one_sku_data import one_sku_data_sheet
from xl_crossover.writing.sheets.planners_sheets import adjustments_sheet, mapping_sheet
from xl_crossover.writing.sheets.results import result_sheets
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


class Run:
    """One press of a button. Each public method answers the request of its name."""

    _last_time: last_time.LastTime  # read_input sets these two
    _histories: Histories
    _message: str  # make_plan sets these two
    _sheet_to_show: str

    def __init__(self, date1904: bool, is_for_order_lines: bool) -> None:
        self._date1904 = date1904
        self._is_for_order_lines = is_for_order_lines
        self._sheets: list[ExistingSheet] = []
        self._offered: list[str] = []
        self._stop: ReadingStopped | None = None

    def add_sheet(self, name: str, rows: float, columns: float, first_cell: object) -> float:
        """How many rows to send."""
        self._sheets.append(ExistingSheet(name, [], int(columns)))
        is_order_now = layout.ORDER_NOW.is_sheet(name, first_cell)
        if self._is_for_order_lines and not is_order_now:
            rows = 0
        elif not (is_order_now or layout.PLAN.is_sheet(name, first_cell) or _is_input(first_cell)):
            rows = min(rows, ROWS_COMPARED)
        check_extent(f"Sheet '{name}'", int(rows), int(columns))
        return rows

    def add_rows(self, cells: Any) -> None:
        is_single_cell = not isinstance(cells, tuple | list)
        self._sheets[-1].rows.extend([[cells]] if is_single_cell else cells)

    def read_input(self) -> None:
        self._last_time = last_time.LastTime.of({sheet.name: sheet.rows for sheet in self._sheets})
        grids = {
            sheet.name: sheet.rows if _is_input(sheet.title) else sheet.rows[:1]
            for sheet in self._sheets
            if sheet.rows
        }
        try:
            self._histories = sources.read_sheets(grids, date1904=self._date1904)
        except ReadingStopped as stop:
            self._stop = stop
        # The input can be hundreds of megabytes, and planning needs the room.
        self._sheets = [sheet._replace(rows=sheet.rows[:ROWS_COMPARED]) for sheet in self._sheets]

    def make_plan(self) -> list[list[str]]:
        """The names of the sheets to write. With no plan, the Mapping is the only one."""
        if not self._stop:
            try:
                plan = planning.make_plan(self._histories)
            except InputError as error:
                self._stop = ReadingStopped(str(error), self._histories.mapping)
        if self._stop:
            self._offer_mapping(self._stop)
        else:
            self._offer_results(plan)
        return [self._offered]

    def message(self) -> list[list[Any]]:
        return [[self._message, self._sheet_to_show, self._stop is not None]]

    def save_order_lines(self, workbook: str) -> str:
        """Beside the workbook, under a name that is free. Gives the message."""
        rows_by_sheet = {sheet.name: sheet.rows for sheet in self._sheets}
        if not (order_now := last_time.find_result(layout.ORDER_NOW, rows_by_sheet)):
            raise InputError(
                f"There is no sheet '{layout.ORDER_NOW.name}'. Press Recompute SKU list."
            )
        if not (lines := import_lines(order_now)):
            return "There is nothing to order, so no file was written."
        dated = last_time.date_line_on(order_now).lower()
        # Such a path reads both kinds of slash, and so the address of a workbook on OneDrive too.
        name = f"{PureWindowsPath(workbook).stem} order lines {dated}.csv".strip()
        path = free_name(_folder_for(Path(workbook)) / name)
        write_order_lines(lines, path)
        message = f"Wrote {path}\n\nIt has {counted(len(lines), 'order line')}, {dated}."
        if path.name != name:
            message += " An earlier file has the same date: do not import both."
        return message

    def _offer_results(self, plan: Plan) -> None:
        targets = _choose_targets(self._sheets, plan)
        destination = _destination_in(targets)
        order = final_order(plan, self._last_time)
        remarks: list[str] = []
        sheets = result_sheets(plan, destination, order)
        for sheet, target in zip(sheets, targets.values(), strict=True):
            self._offer(sheet, target)
            own_columns = _remark_on_own_columns(target, sheet)
            remarks += filter(None, [target.remark, own_columns])
        taken = {sheet.name.casefold() for sheet in self._sheets}
        if layout.ADJUSTMENTS_SHEET.casefold() not in taken:
            self._offer(adjustments_sheet(), Target(layout.ADJUSTMENTS_SHEET, None))
        # Under any name, for One SKU's formulas follow a sheet that is renamed.
        for earlier in self._sheets:
            if earlier.title == layout.ONE_SKU_DATA.title:
                self._offer(one_sku_data_sheet(plan), Target(earlier.name, earlier))
        self._message = message_box.closing_message(plan, order, destination, remarks)
        has_news = message_box.has_news_on_mapping(plan.mapping)
        self._sheet_to_show = destination.name_of(layout.MAPPING if has_news else layout.ORDER_NOW)

    def _offer_mapping(self, stop: ReadingStopped) -> None:
        if not stop.mapping:
            raise stop
        target = _choose_target(layout.MAPPING, self._sheets)
        self._offer(mapping_sheet(stop.mapping, why_no_plan=str(stop)), target)
        self._message = message_box.message_without_plan(str(stop), target.name)
        self._sheet_to_show = target.name

    def _offer(self, sheet: Sheet, target: Target) -> None:
        if target.earlier:
            for row in sheet.landmark_rows:
                last_time.check_headings(target.name, target.earlier.rows, row, sheet.rows[row - 1])
        steps.offer(target.name, sheet, is_new=target.earlier is None)
        self._offered.append(target.name)


def _is_input(first_cell: object) -> bool:
    return first_cell not in layout.RESULT_TITLES or first_cell == layout.MAPPING.title


def _choose_targets(
    existing: Sequence[ExistingSheet], plan: Plan
) -> dict[layout.ResultSheet, Target]:
    """A Summary that the user has rearranged or emptied has become theirs, and is left alone."""
    targets = {kind: _choose_target(kind, existing) for kind in layout.RESULT_SHEETS}
    summary = targets[layout.SUMMARY].earlier
    if summary and not _can_rewrite_summary(summary, plan):
        as_their_own = [
            sheet._replace(rows=[]) if sheet is summary else sheet for sheet in existing
        ]
        other = _choose_target(layout.SUMMARY, as_their_own)
        remark = (
            f"'{summary.name}' was rearranged or emptied, so it was left alone and is out of date."
            f" See '{other.name}'."
        )
        targets[layout.SUMMARY] = other._replace(remark=remark)
    return targets


def _can_rewrite_summary(summary: ExistingSheet, plan: Plan) -> bool:
    """Each version has its charts over other cells, so one of no known version is not refilled."""
    if (version := last_time.summary_version(summary.rows)) is None:
        return False
    result = summary_sheet(plan, Destination(versions={layout.SUMMARY: version}))
    rows = result.landmark_rows
    return not any(last_time.moved_heading(summary.rows, row, result.rows[row - 1]) for row in rows)


def _choose_target(kind: layout.ResultSheet, existing: Sequence[ExistingSheet]) -> Target:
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


def _destination_in(targets: Mapping[layout.ResultSheet, Target]) -> Destination:
    summary, order_now = targets[layout.SUMMARY].earlier, targets[layout.ORDER_NOW].earlier
    room = {}
    for kind, stamp_of in (
        (layout.ORDER_NOW, last_time.order_now_stamp),
        (layout.PLAN, last_time.plan_stamp),
    ):
        earlier = targets[kind].earlier
        if earlier and earlier.filled_columns > (ours := stamp_of(earlier.rows).columns):
            room[kind] = ours
    versions = {
        layout.SUMMARY: summary and last_time.summary_version(summary.rows),
        layout.ORDER_NOW: order_now and last_time.order_now_stamp(order_now.rows).version,
    }
    names = {kind: target.name for kind, target in targets.items()}
    return Destination(names, {kind: kept for kind, kept in versions.items() if kept}, room)


def _remark_on_own_columns(target: Target, result: Sheet) -> str:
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


def _folder_for(workbook: Path) -> Path:
    """One that is not saved, or is kept on the web, has no folder on this computer."""
    if workbook.is_absolute() and workbook.is_file():
        return workbook.parent
    documents = Path.home() / "Documents"
    return documents if documents.is_dir() else Path.home()
