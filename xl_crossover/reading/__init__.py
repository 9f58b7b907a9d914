"""Files, sheets and ranges to clean histories. Start at `sources`, which runs the steps in turn.

files/ -> tables/ -> propose/ -> mapping/ -> questions -> apply/ -> check
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xl_crossover.reading.sources import read_files, read_sheets, read_tables
    from xl_crossover.reading.values.setting_values import parse_setting

__all__ = ["parse_setting", "read_files", "read_sheets", "read_tables"]


def __getattr__(name: str) -> Any:
    # On demand, so that a formula that reads only numbers does not load the table readers.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "values.setting_values" if name == "parse_setting" else "sources"
    return getattr(import_module(f"{__name__}.{module}"), name)
