"""Files, sheets and ranges to clean histories, with a list of what was left out and why.

    files/ -> tables/ -> propose/ -> mapping/ -> apply/ -> check

`sources` is the way in, and runs these in turn. `files/` turns bytes into sheets, and `tables/`
finds the tables on them. `propose/` guesses how each is to be read, from the `words/` and from its
lines, wherever the planner has not said. Those decisions are the `mapping/`. `questions` stops
where it lacks something. `apply/` reads by it and guesses nothing, and `check` reconciles the
result. All of them use `values/` for single dates and numbers.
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
