import re
import zipfile
from datetime import date
from pathlib import Path, PureWindowsPath

import openpyxl
import pytest

from tests.writing.audit import findings
from xl_crossover import cli, days, layout
from xl_crossover.errors import InputError
from xl_crossover.planning import make_plan
from xl_crossover.planning.plan import COLUMNS
from xl_crossover.reading.sources import read_files, read_sheets
from xl_crossover.settings import SETTINGS
from xl_crossover.template import build_template
from xl_crossover.template.inputs import PRESET
from xl_crossover.template.link import linked, unzipped
from xl_crossover.template.sample import EXPORT_DAY, input_tables
from xl_crossover.udfs import DECLARATIONS
from xl_crossover.writing.xlsx import Book

ROOT = Path(__file__).parents[2]
TEMPLATE = ROOT / "workbook" / "xl-crossover-template.xlsx"
IN_EXCEL_2016_AND_NOT_VOLATILE = {
    *("AVERAGE", "CONCATENATE", "COUNTA", "COUNTIF", "EXACT", "FIND", "IF", "IFERROR", "INDEX"),
    *("ISNUMBER", "ISTEXT", "LEN", "MATCH", "MAX", "MID", "MIN", "NA", "NOT", "ROW", "STDEVP"),
    *("SUBTOTAL", "SUMIF", "SUMPRODUCT", "TRIM", "_xlfn.NUMBERVALUE"),
}


@pytest.fixture(scope="module")
def book(template):
    return openpyxl.load_workbook(template)


@pytest.fixture(scope="module")
def values(template):
    return openpyxl.load_workbook(template, data_only=True)


@pytest.fixture(scope="module")
def plan(template):
    return make_plan(read_files(template))


def part(path, name):
    with zipfile.ZipFile(path) as package:
        return package.read(name).decode()


def contents(book, cached):
    """What a user would notice, apart from how this version of XlsxWriter spells it."""
    found = {"sheets": str(book.sheetnames)}
    found |= {name: defined.attr_text for name, defined in book.defined_names.items()}
    for sheet in book:
        for cell in (cell for row in sheet for cell in row if cell.value is not None):
            place = f"{sheet.title}!{cell.coordinate}"
            found[place] = cached[sheet.title][cell.coordinate].value
            formula = getattr(cell.value, "text", cell.value) if cell.data_type == "f" else None
            found[f"{place} is"] = str((formula, cell.number_format, cell.fill.fgColor.rgb))
        rules = sheet.data_validations.dataValidation
        found[sheet.title] = str(
            [
                sheet.freeze_panes,
                [round(column.width) for column in sheet.column_dimensions.values()],
                [(str(rule.sqref), rule.type, rule.formula1) for rule in rules],
                [series.tx and series.tx.v for chart in sheet._charts for series in chart.series],
            ]
        )
    return found


def is_same(old, new):
    return old == (pytest.approx(new, rel=1e-7, abs=1e-9) if isinstance(new, int | float) else new)


def test_the_committed_file_is_current(template, book, values):
    if unzipped(TEMPLATE.read_bytes()) == unzipped(template.read_bytes()):
        return
    committed = contents(
        *(openpyxl.load_workbook(TEMPLATE, data_only=only) for only in (False, True))
    )
    built = contents(book, values)
    pairs = ((place, committed.get(place), built.get(place)) for place in committed | built)
    stale = [(place, old, new) for place, old, new in pairs if not is_same(old, new)]
    assert not stale[:10], "Rebuild it as docs/workbook.md says, under Rebuilding the template."


@pytest.mark.slow
def test_passes_openxml_audit(template):
    assert findings(template) == []


def test_reading_the_template_gives_the_plan_that_it_shows(plan, values):
    shown = values["Plan"].iter_rows(min_row=layout.HEADER_ROW + 1, values_only=True)
    assert list(shown) == [pytest.approx(row) for row in plan.rows()]
    assert plan.warnings == []
    assert len(plan.left_out) == values["Left out"].max_row - layout.HEADER_ROW == 2


def test_the_terminal_shows_it_on_one_screen_with_the_order_first(template, capsys):
    assert cli.main(["plan", str(template)]) == 0
    lines = "".join(capsys.readouterr()).splitlines()
    assert lines[0].startswith("Order now") and len(lines) <= 35


def test_the_sample_shows_every_kind_of_sku(plan):
    columns = plan.columns
    assert len(columns["sku"]) == 30 and None not in columns["base_stock"]
    assert {"freely", "partly", "not at all"} <= set(columns["crossing"])
    assert {"high", "low"} <= set(columns["confidence"])
    assert min(columns["units_freed_vs_textbook"]) < 0 < max(columns["units_freed_vs_textbook"])
    assert min(columns["lead_time_sd_days"]) == 0 and max(columns["open_orders"]) > 0


def test_the_sample_has_demand_of_each_shape_and_something_in_every_answer(plan):
    rows = zip(
        *(plan.columns[key] for key in ("description", "demand_forecast", "demand_mean")),
        strict=True,
    )
    change = {description: forecast / mean for description, forecast, mean in rows}
    assert min(change["Canvas pannier"], change["Hub motor"]) > 1.3
    assert max(change["Front light"], change["Rim brake set"]) < 0.7
    assert plan.actions.purchases and plan.actions.overdue and plan.actions.surpluses
    assert len(plan.track_record.outcomes) == 3 and len(plan.suppliers()) == 6
    assert plan.columns["reorder_point"] != plan.columns["base_stock"]


def test_the_samples_plan_does_not_turn_on_todays_date(plan, monkeypatch):
    plans = []
    for today in (EXPORT_DAY, date(2060, 1, 1)):
        monkeypatch.setattr(days, "date", type("date", (date,), {"today": lambda day=today: day}))
        plans.append(make_plan(read_sheets(input_tables(), PRESET)))
    assert plans[0] == plans[1]
    assert plans[0].rows() == plan.rows()


def test_no_formula_needs_a_recent_excel_or_changes_by_itself(template, book):
    with zipfile.ZipFile(template) as package:
        assert "xl/metadata.xml" not in package.namelist()  # where spills are declared
    cells = [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    formulas = [getattr(cell.value, "text", cell.value) for cell in cells]
    formulas += [name.attr_text for name in book.defined_names.values()]
    used = set(re.findall(r"([\w.]+)\(", re.sub('"[^"]*"', "", " ".join(formulas))))
    assert used - set(DECLARATIONS) <= IN_EXCEL_2016_AND_NOT_VOLATILE


def test_start_leads_to_every_answer(book):
    targets = {cell.hyperlink.location for row in book["Start"] for cell in row if cell.hyperlink}
    sheets = {target.split("!")[0].strip("'") for target in targets}
    assert {"Order now", "Suppliers", "Summary", "Plan", "One SKU"} <= sheets <= {*book.sheetnames}


def test_inputs_are_tables_with_frozen_headings(values):
    for name in (layout.SKUS_SHEET, layout.ORDERS_SHEET, layout.DEMAND_SHEET):
        assert [table.ref for table in values[name].tables.values()] == [values[name].dimensions]
        assert values[name].freeze_panes == "B2"


def test_settings_are_all_there_with_validation_and_the_format_version(values):
    sheet = values[layout.SETTINGS_SHEET]
    beside = {label.value: value for label, value, _ in sheet}
    assert beside[layout.FORMAT_VERSION_LABEL].value == layout.FORMAT_VERSION
    for setting in SETTINGS.values():
        cell = beside[setting.label].coordinate
        checked = any(cell in rule for rule in sheet.data_validations.dataValidation)
        assert checked == (setting.kind not in ("text", "columns", "lines"))


def test_every_formula_has_a_value_to_show_in_protected_view(template, book, values):
    cells = [cell for sheet in book for row in sheet for cell in row]
    cached = [values[c.parent.title][c.coordinate] for c in cells if c.data_type == "f"]
    assert cached and [c for c in cached if c.value is None or c.data_type == "e"] == []
    assert "fullCalcOnLoad" not in part(template, "xl/workbook.xml")


def test_each_function_example_shows_its_declared_answer(values):
    answers = {row[0]: row[-1] for row in values["Functions"].values}
    for name, declaration in DECLARATIONS.items():
        answer = declaration.example.answer
        assert answers[name] == (answer if isinstance(answer, str) else pytest.approx(answer, 1e-5))


def test_formulas_keep_to_excels_limits_and_call_the_addin_through_the_link(book):
    cells = [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    formulas = [getattr(cell.value, "text", cell.value) for cell in cells]
    assert max(map(len, formulas)) <= 8192
    assert max(map(len, re.findall('"([^"]*)"', " ".join(formulas)))) <= 255
    calls = set(re.findall(r"(\[1\]!)?\b([A-Z_]+)\(", " ".join(formulas)))
    assert {name for prefix, name in calls if prefix} == set(DECLARATIONS)
    assert not {name for prefix, name in calls if not prefix} & set(DECLARATIONS)
    assert not {name.upper() for name in book.defined_names} & set(DECLARATIONS)
    (link,) = book._external_links
    assert {name.name for name in link.externalBook.definedNames} == set(DECLARATIONS)
    assert link.file_link.Target == "xl-crossover.xlam"


@pytest.mark.slow
def test_the_link_names_an_installed_addin(tmp_path):
    book = Book()
    book.add_worksheet("S").repeat_rows(0)
    addin = PureWindowsPath(r"C:\Users\Zoë O'Neil & 100%\XLSTART\xl-crossover.xlam")
    path = tmp_path / "linked.xlsx"
    path.write_bytes(linked(book.close(), ["SIGMA_N"], addin))
    target = openpyxl.load_workbook(path)._external_links[0].file_link.Target
    assert target == r"file:///C:\Users\Zoë%20O'Neil%20&%20100%25\XLSTART\xl-crossover.xlam"
    assert findings(path) == []


def test_a_name_that_excel_would_not_open_is_refused(tmp_path):
    with pytest.raises(InputError, match="must end in .xlsx"):
        build_template(tmp_path / "template.xlsm")


def test_the_manual_lists_the_plans_columns():
    manual = (ROOT / "docs" / "workbook.md").read_text("utf-8")
    listed = re.findall(r"(?m)^\| `(\w+)` \| (.+?) \|", manual)
    assert listed == [(column.key, column.heading) for column in COLUMNS]
