"""The `plan` command."""

import argparse
import io
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from xl_crossover import planning
from xl_crossover.cli import streams
from xl_crossover.histories import SheetRows
from xl_crossover.mapping_lines import MappingLine, ReadingStopped
from xl_crossover.planning.plan import Plan
from xl_crossover.progress import Progress
from xl_crossover.reading import sources
from xl_crossover.reading.values.setting_values import parse_setting
from xl_crossover.settings import SETTINGS, Settings
from xl_crossover.wording import counted
from xl_crossover.writing import output_files, terminal
from xl_crossover.writing.final_order import final_order
from xl_crossover.writing.last_time import LastTime

STANDARD_OUTPUT = "-"


def run(options: argparse.Namespace) -> None:
    settings = _settings(options)
    plan_file = None if options.output in (None, STANDARD_OUTPUT) else Path(options.output)
    csv_files = {
        "--left-out": options.left_out,
        "--order-lines": options.order_lines,
        "--save-mapping": options.save_mapping,
    }
    output_files.check_outputs(plan_file, csv_files, _protected_inputs(options))
    if plan_file is None:
        streams.check_standard_output(options.left_out)

    with Progress(sys.stderr) as progress:
        try:
            plan, last_results = _make_plan(options, settings, progress)
        except ReadingStopped as stop:
            _save_mapping(stop.mapping, options.save_mapping)
            raise
        progress.step("Writing")
        _save_mapping(plan.mapping, options.save_mapping)
        order = None
        if options.order_lines or (plan_file and plan_file.suffix.lower() == ".xlsx"):
            # A workbook may hold the planner's own quantities, and the last levels.
            order = final_order(plan, LastTime.of(last_results))
        if plan_file:
            output_files.write_plan(plan, plan_file, order)
        if order and options.order_lines:
            output_files.write_final_order(plan, order, options.order_lines)
        if options.left_out:
            output_files.write_left_out(plan, options.left_out)
    _report(plan, options.output)
    if order and options.order_lines:
        streams.tell(f"Wrote {options.order_lines}: {counted(len(order.purchases), 'order line')}.")
    if order and order.news:
        streams.tell(order.news)


def _settings(options: argparse.Namespace) -> Settings:
    parsed: dict[str, Any] = {
        name: parse_setting(name, text)
        for name in SETTINGS
        if (text := getattr(options, name)) is not None
    }
    return Settings(**parsed)


def _protected_inputs(options: argparse.Namespace) -> list[Path]:
    """Every input, unless it is the Mapping and is to be saved over itself."""
    mapping = options.mapping
    with suppress(OSError):
        if mapping and options.save_mapping and mapping.samefile(options.save_mapping):
            mapping = None
    tables = options.orders, options.demand, options.skus, *options.with_files
    return [path for path in (*tables, options.adjustments, mapping) if path]


def _make_plan(
    options: argparse.Namespace, settings: Settings, progress: Progress
) -> tuple[Plan, SheetRows]:
    """With the results that the workbook holds. The histories are let go, as they are large."""
    progress.step(f"Reading {options.orders.name}")
    mapping = options.mapping
    if mapping and mapping == options.save_mapping and not mapping.exists():
        mapping = None  # both flags name one file, and this is the first run
    histories = sources.read_files(
        *(options.orders, options.demand, options.skus, settings, options.with_files),
        mapping=mapping,
        adjustments=options.adjustments,
    )
    progress.step(f"Planning {len(histories.skus):,} SKUs")
    return planning.make_plan(histories), histories.last_results


def _save_mapping(lines: list[MappingLine], path: Path | None) -> None:
    if path and lines:
        output_files.write_mapping(lines, path)


def _report(plan: Plan, output: str | None) -> None:
    """The answer first and the remarks after it. Standard output gets the plan and nothing else."""
    if output is None:
        streams.show(terminal.summary_text(plan) + "\n")
    elif output == STANDARD_OUTPUT:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        streams.show(output_files.plan_csv(plan))
    else:
        streams.tell(f"Wrote {output}\n{terminal.answer_text(plan)}")
    if remarks := terminal.remarks_text(plan):
        streams.tell(f"\n{remarks}")
