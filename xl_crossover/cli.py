"""The command line. Each command imports what it needs, so that none waits for the others."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xl_crossover import __version__
from xl_crossover.errors import InputError, describe_failure
from xl_crossover.progress import Progress
from xl_crossover.settings import SETTINGS, Settings, flag

METAVARS = {"share": "SHARE", "number": "N", "date": "DATE"}


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        status = options.command(options) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(f"Error: {describe_failure(error)}", file=sys.stderr)
        return 1


def _plan(options: argparse.Namespace) -> None:
    from xl_crossover import reading, writing
    from xl_crossover.planning import make_plan

    given = {name: value for name in SETTINGS if (value := getattr(options, name)) is not None}
    parsed: dict[str, Any] = {name: reading.parse_setting(name, given[name]) for name in given}
    settings = Settings(**parsed)
    inputs = [path for path in (options.orders, options.demand, options.skus) if path]
    if options.left_out and options.output and options.left_out == Path(options.output):
        raise InputError("--left-out and -o name the same file; give each its own.")
    with Progress(sys.stderr) as progress:
        progress.step(f"Reading {options.orders.name}")
        histories = reading.read_files(options.orders, options.demand, options.skus, settings)
        progress.step(f"Planning {len(histories.skus):,} SKUs")
        plan = make_plan(histories)
        progress.step("Writing")
        if options.left_out:
            writing.write_left_out(plan, options.left_out, inputs)
        if options.output not in (None, "-"):
            writing.write_plan(plan, Path(options.output), inputs)
    remarks = plan.notes + [f"Warning: {text}" for text in plan.warnings]
    if plan.left_out:
        remarks.append(f"Lines left out: {len(plan.left_out):,} (--left-out FILE.csv lists them)")
        remarks += [f"{count:>9,}  {reason}" for reason, count in writing.count_left_out(plan)]
    print(*remarks, sep="\n", file=sys.stderr)
    if options.output is None:
        print(writing.summary_text(plan))
    elif options.output == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        writing.write_csv(plan, sys.stdout)
    else:
        print(f"Wrote {options.output}", file=sys.stderr)


def _template(options: argparse.Namespace) -> None:
    from xl_crossover.excel.template import build_template

    build_template(_new_file(options.out, ".xlsx"))
    print(f"Wrote {options.out}", file=sys.stderr)


def _build_addin(options: argparse.Namespace) -> None:
    from xl_crossover.excel.addin import build_addin

    build_addin(options.out)
    print(f"Wrote {options.out}", file=sys.stderr)


def _install(options: argparse.Namespace) -> None:
    from xl_crossover.excel import installer

    print(*installer.install(), sep="\n")


def _uninstall(options: argparse.Namespace) -> None:
    from xl_crossover.excel import installer

    print(*installer.uninstall(), sep="\n")


def _doctor(options: argparse.Namespace) -> int:
    from xl_crossover.excel import installer

    healthy, lines = installer.doctor()
    print(*lines, sep="\n")
    return 0 if healthy else 1


def _new_file(path: Path, suffix: str) -> Path:
    if path.suffix.lower() != suffix:
        raise InputError(f"{path} must end in {suffix}, or Excel will not open it.")
    if path.exists():
        raise InputError(f"{path} exists and may hold your data; give a new name, or delete it.")
    return path


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xl-crossover",
        description="How much stock to hold when orders can overtake each other.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    made = {}
    for name, command, help in (
        ("plan", _plan, "Recommend a base-stock level for each SKU."),
        ("template", _template, "Write the template workbook."),
        ("build-addin", _build_addin, "Build the Excel add-in."),
        ("install", _install, "Put the add-in where Excel loads it (Windows)."),
        ("uninstall", _uninstall, "Remove the add-in (Windows)."),
        ("doctor", _doctor, "Check the installation, and name the cure for each fault (Windows)."),
    ):
        # An abbreviation that works today would break when a later flag shares its start.
        made[name] = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        made[name].set_defaults(command=command)
    made["template"].add_argument("out", type=Path, metavar="OUT.xlsx")
    made["build-addin"].add_argument("out", type=Path, metavar="OUT.xlam")
    _add_plan_arguments(made["plan"])
    return parser


def _add_plan_arguments(plan: argparse.ArgumentParser) -> None:
    plan.usage = "%(prog)s ORDERS [--demand FILE] [--skus FILE] [-o OUT] [settings]"
    plan.add_argument(
        "orders", type=Path, metavar="ORDERS", help="Order lines, or a workbook like the template."
    )
    for name, help in (
        ("--demand", "Demand history. Without one, the ordered quantities stand for it."),
        ("--skus", "A SKU list, with unit costs, today's levels or targets of their own."),
        ("--left-out", "Write the lines left out to this CSV file."),
    ):
        plan.add_argument(name, type=Path, metavar="FILE", help=help)
    plan.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="An .xlsx or .csv file, or - for CSV on standard output. Without it, a summary.",
    )
    group = plan.add_argument_group("settings", "Each overrides the workbook's Settings sheet.")
    for name, setting in SETTINGS.items():
        group.add_argument(
            flag(name),
            action="append" if setting.kind == "columns" else "store",
            metavar="|".join(setting.choices) or METAVARS.get(setting.kind, "NAME"),
            help=setting.help.replace("%", "%%").replace("If blank", "If omitted"),
        )
