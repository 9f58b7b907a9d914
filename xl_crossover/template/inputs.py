"""The sheets that the planner fills in: Settings, and the SKU, order and demand tables."""

from itertools import takewhile
from typing import Any

from xl_crossover import layout
from xl_crossover.settings import DEFAULT_SERVICE_LEVEL, SETTINGS, Setting, Settings
from xl_crossover.template.page import ASIDE, BOX, RULE, SHARE, Page
from xl_crossover.template.sample import Grid
from xl_crossover.writing.sheets import Style, styles
from xl_crossover.writing.sheets.styles import DATE, GENERAL
from xl_crossover.writing.xlsx import Book

PRESET = Settings(service_level=DEFAULT_SERVICE_LEVEL)

_FOR_PLANNING = [*takewhile(lambda name: name != "sku", SETTINGS), "demand_model"]
_FOR_VALUES = [
    name
    for name, setting in SETTINGS.items()
    if name not in _FOR_PLANNING and (setting.kind == "choice" or name == "encoding")
]
# The rows of Settings, under the heading of each group but the first.
_GROUPS = {
    "": _FOR_PLANNING,
    "Only if your dates, numbers or blanks are not understood": _FOR_VALUES,
    f"Leave these blank and use the sheet {layout.MAPPING.name}. A value here overrules it": [
        name for name in SETTINGS if name not in _FOR_PLANNING + _FOR_VALUES
    ],
}
_SETTING_FORMATS = {"share": SHARE, "number": GENERAL, "date": DATE}
_COLUMN_FORMATS = {
    "SKU": styles.AS_TEXT,
    "Description": styles.AS_TEXT,
    "Supplier": styles.AS_TEXT,
    "Unit cost": "#,##0.00",
    "Order date": DATE,
    "Receipt date": DATE,
    "Date": DATE,
    "Service level": SHARE,
    "Fill rate": SHARE,
}


def add_settings(book: Book) -> None:
    page = Page(book, layout.SETTINGS_SHEET, [24, 24, 92], styles.YELLOW)
    page.heading(
        "Settings",
        f"Each may stay blank. A value on the {layout.SKUS_SHEET} sheet replaces it for that SKU."
        " After a change, press Recompute SKU list.",
    )
    for column, heading in zip("ABC", ("Setting", "Value", "What it means"), strict=True):
        page.put(f"{column}{layout.HEADER_ROW}", heading, styles.HEADING, indent=1)
    page.sheet.freeze_panes(layout.HEADER_ROW, 0)
    page.sheet.fit_to_pages(1, 1)
    row = layout.HEADER_ROW + 1
    for heading, names in _GROUPS.items():
        if heading:
            page.put(f"A{row}", heading, styles.SECTION, indent=1)
            row += 1
        for name in names:
            _add_setting(page, row, name)
            row += 1
        row += 1
    page.put(f"A{row}", layout.FORMAT_VERSION_LABEL, styles.REMARK, indent=1)
    page.put(f"B{row}", layout.FORMAT_VERSION, Style("0", colour=styles.GREY), indent=1)
    page.put(
        f"C{row}", "How this workbook is laid out. Leave it as it is.", styles.REMARK, indent=1
    )


def _add_setting(page: Page, row: int, name: str) -> None:
    setting = SETTINGS[name]
    style = styles.to_type_in(Style(_SETTING_FORMATS.get(setting.kind, styles.AS_TEXT)))
    page.sheet.set_row(row - 1, 21 if len(setting.help) < 95 else 33)
    page.put(f"A{row}", setting.label, indent=1, **RULE)
    page.put(f"B{row}", getattr(PRESET, name), style, indent=1, **BOX)
    page.put(f"C{row}", setting.help, ASIDE, indent=1, **RULE)
    if rule := _validation(setting):
        page.sheet.data_validation(f"B{row}", rule)


def add_table(book: Book, name: str, grid: Grid) -> None:
    """An Excel table in A1 and nothing else, so that an export can be pasted straight in."""
    headings, *rows = grid
    widths = [
        max(len(DATE), *map(len, map(str, column))) + 4.0 for column in zip(*grid, strict=True)
    ]
    page = Page(book, name, widths, styles.YELLOW)
    page.sheet.hide_gridlines(1)
    page.sheet.set_portrait()
    page.sheet.freeze_panes(1, 1)
    page.sheet.repeat_rows(0)
    columns = [_column(book, heading) for heading in headings]
    options = {"name": name, "columns": columns, "data": rows, "style": "Table Style Light 19"}
    page.sheet.add_table(0, 0, len(rows), len(headings) - 1, options)
    by_label = {setting.label: setting for setting in SETTINGS.values()}
    for column, heading in enumerate(headings):
        if heading in by_label:
            page.sheet.data_validation(1, column, len(rows), column, _validation(by_label[heading]))


def _column(book: Book, heading: str) -> dict[str, Any]:
    number_format = _COLUMN_FORMATS.get(heading, GENERAL)
    # A heading stands over its figures, and both keep clear of the filter's button.
    place = {} if number_format == styles.AS_TEXT else {"align": "right", "indent": 2}
    cells = {"num_format": number_format, "font_color": styles.BLUE} | place
    return {
        "header": heading,
        "header_format": book.format(Style(bold=True, fill=styles.YELLOW), **place),
        "format": book.workbook.add_format(cells),
    }


def _validation(setting: Setting) -> dict[str, Any] | None:
    rules: dict[str, tuple[dict[str, Any], str]] = {
        "share": (
            {"validate": "decimal", "criteria": "between", "minimum": 1e-6, "maximum": 1 - 1e-6},
            "Give a share above 0% and below 100%, such as 95%.",
        ),
        "number": ({"validate": "decimal", "criteria": ">", "value": 0}, "Give a number above 0."),
        "date": ({"validate": "date", "criteria": ">", "value": 366}, "Give a date."),
        "choice": (
            {"validate": "list", "source": list(setting.choices)},
            f"Choose {' or '.join(setting.choices)}.",
        ),
    }
    if setting.kind not in rules:
        return None
    rule, message = rules[setting.kind]
    return rule | {"error_title": setting.label, "error_message": message}
