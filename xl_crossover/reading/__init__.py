"""Files, sheets and ranges to clean histories, with a list of what was left out and why.

From the bottom up:

- one value: `cells`, `numbers`, `date_spellings`, `periods`, `setting_values`
- one column: `column`, `dates`
- one file: `text_files`, or `workbooks` with `scans`, which give each `sheet`, within `limits`
- which table and which columns: `vocabulary`, `headings`, `table`, `finding`, `choosing`, `keys`
- which of its `lines` count: `clutter`, `statuses`, `samples`, `odoo`
- what they mean: `orders` with `order_*`, `demand` with `demand_*` and `buckets`, `sku_list`,
  `settings_sheet`
- all together: `sources` and `assembly`, which gather a `report` and add their `doubts`
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xl_crossover.reading.setting_values import parse_setting
    from xl_crossover.reading.sources import read_files, read_sheets, read_tables

__all__ = ["parse_setting", "read_files", "read_sheets", "read_tables"]


def __getattr__(name: str) -> Any:
    # On demand, so that a formula that reads only numbers does not load the table readers.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "setting_values" if name == "parse_setting" else "sources"
    return getattr(import_module(f"{__name__}.{module}"), name)
