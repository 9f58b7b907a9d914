"""The command line. Each command imports what it needs, so that none waits for the others."""

import argparse
import gc
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from types import ModuleType

from xl_crossover import __version__
from xl_crossover.cli import streams
from xl_crossover.errors import InputError, describe_failure
from xl_crossover.settings import SETTINGS, flag

_INTERRUPTED = 130  # as a shell reports Ctrl+C

_PLAN_FILES = {
    "--demand": "Demand history. Without one, the ordered quantities stand for it.",
    "--skus": "A SKU list, with stock, unit costs, today's levels or targets of their own.",
    "--mapping": "Read the files as this Mapping says. What it leaves open is guessed.",
    "--save-mapping": "Write how the files were read to this CSV file, to check or correct.",
    "--adjustments": "Promotions, factors, your own forecasts, and history to ignore.",
    "--order-lines": "Write the final order lines to this CSV file, for an ERP's import.",
    "--left-out": "Write the lines left out to this CSV file.",
}
_METAVARS = {"share": "SHARE", "number": "N", "date": "DATE", "lines": "COLUMN=VALUE,VALUE"}


def main(arguments: Sequence[str] | None = None) -> int:
    streams.prepare()
    if arguments is None:
        gc.disable()  # a process of its own ends soon, and the search for cycles would be in vain
    options = _parser().parse_args(arguments)
    try:
        status = options.run(options) or 0
        if sys.stdout and not sys.stdout.closed:
            streams.show("")  # flushes, so that a failure is told here
        return status
    except BrokenPipeError:
        streams.discard(sys.stdout)
        return 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:
        streams.tell(f"Error: {describe_failure(error)}")
        return 1


def _parser() -> argparse.ArgumentParser:
    # An abbreviation that works today would break when a later flag shares its start.
    parser = argparse.ArgumentParser(
        prog="xl-crossover",
        description="How much stock to hold when orders can overtake each other.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, run: Callable[..., int | None], help: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        command.set_defaults(command=name, run=run)
        return command

    _add_plan_arguments(add("plan", _plan, "Recommend each SKU's level, and what to order."))
    for name, ending, help in (
        ("template", "xlsx", "Write the template workbook."),
        ("build-addin", "xlam", "Build the Excel add-in."),
        ("build-extension", "oxt", "Build the LibreOffice Calc extension."),
    ):
        add(name, _build, help).add_argument("out", type=Path, metavar=f"OUT.{ending}")

    install = add("install", _install, "Install for this user: in Excel on Windows, else in Calc.")
    install.add_argument(
        "--no-open", action="store_true", help="Do not open the template afterwards."
    )
    uninstall = add("uninstall", _uninstall, "Remove what install put in place.")
    doctor = add("doctor", _doctor, "Check the installation, and name the cure for each fault.")
    one_host = doctor.add_mutually_exclusive_group()
    one_host.add_argument(
        "--excel",
        action="store_true",
        help="Also start Excel and try every function and button in it.",
    )
    for command in (install, uninstall, one_host):
        command.add_argument("--calc", action="store_true", help="For Calc, on Windows too.")
    return parser


def _add_plan_arguments(plan: argparse.ArgumentParser) -> None:
    plan.usage = "%(prog)s ORDERS [--demand FILE] [--skus FILE] [--with FILE] [-o OUT] [settings]"
    plan.add_argument(
        "orders",
        type=Path,
        metavar="ORDERS",
        help="Order lines, an item list with lead times, or a workbook like the template.",
    )
    for name, help in _PLAN_FILES.items():
        plan.add_argument(name, type=Path, metavar="FILE", help=help)
    plan.add_argument(
        "--with",
        dest="with_files",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="A further table: order headers, receipts, open orders or stock. May be repeated.",
    )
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
            action="append" if setting.repeats else "store",
            metavar="|".join(setting.choices) or _METAVARS.get(setting.kind, "NAME"),
            help=setting.help.replace("%", "%%").replace("If blank", "If omitted"),
        )


def _plan(options: argparse.Namespace) -> None:
    from xl_crossover.cli.plan_command import run

    run(options)


def _build(options: argparse.Namespace) -> None:
    build: Callable[[Path], None]
    if options.command == "build-addin":
        from xl_crossover.excel.addin import build_addin as build
    elif options.command == "build-extension":
        from xl_crossover.calc.oxt import build_extension as build
    elif options.out.exists():
        raise InputError(f"{options.out} exists and may hold your data; give a new name.")
    else:
        from xl_crossover.template import build_template as build
    build(options.out)
    streams.tell(f"Wrote {options.out}")


def _install(options: argparse.Namespace) -> None:
    print(*_installer(options).install(open_workbook=not options.no_open), sep="\n")


def _uninstall(options: argparse.Namespace) -> None:
    print(*_installer(options).uninstall(), sep="\n")


def _doctor(options: argparse.Namespace) -> int:
    if options.excel and sys.platform != "win32":
        raise InputError(
            "'doctor --excel' is for Windows, the only system on which the Excel add-in runs."
            " Here, use LibreOffice Calc ('xl-crossover install'), or 'xl-crossover plan'."
        )
    doctor = _installer(options).doctor
    healthy, lines = doctor(in_excel=True) if options.excel else doctor()
    print(*lines, sep="\n")
    return 0 if healthy else 1


def _installer(options: argparse.Namespace) -> ModuleType:
    host = "excel" if sys.platform == "win32" and not options.calc else "calc"
    return import_module(f"xl_crossover.{host}.installer")
