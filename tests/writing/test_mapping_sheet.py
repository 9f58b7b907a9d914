import openpyxl

from tests.writing.plans import COLUMN, MANY, TABLE, VALUE, plan_of
from xl_crossover import layout
from xl_crossover.mapping_lines import (
    HEADINGS,
    RECOGNISED,
    STATUS_CHOICES,
)
from xl_crossover.service.message_box import has_news_on_mapping
from xl_crossover.writing.output_files import write_plan


def choices_at(sheet, cell):
    for rule in sheet.data_validations.dataValidation:
        if cell in rule.sqref:
            if rule.formula1.startswith('"'):
                return tuple(rule.formula1.strip('"').split(","))
            return tuple(cell.value for (cell,) in sheet[rule.formula1.replace("$", "")])


def test_the_doubts_come_first_as_text_and_with_their_drop_downs(tmp_path):
    write_plan(plan_of(mapping=[TABLE, COLUMN, VALUE]), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")[layout.MAPPING.name]
    rows = [tuple(cell.value or "" for cell in row) for row in sheet["A4:I7"]]
    assert rows == [HEADINGS, VALUE.cells, COLUMN.cells, TABLE.cells]
    assert sheet["B6"].data_type == "s"
    assert "1 row to answer and 1 row to check" in sheet["A3"].value
    assert sheet["A5"].fill.fgColor == sheet["A6"].fill.fgColor != sheet["A7"].fill.fgColor
    assert [choices_at(sheet, cell) for cell in ("D5", "D6", "E5", "E6", "F6")] == [
        TABLE.choices,
        MANY,
        None,
        COLUMN.unit_choices,
        STATUS_CHOICES,
    ]
    assert sheet.column_dimensions["J"].hidden


def test_new_headings_and_new_doubts_are_news_but_a_known_value_is_not():
    known_value = VALUE._replace(status=RECOGNISED)
    lines = (TABLE, VALUE, known_value)
    assert [has_news_on_mapping([line._replace(is_new=True)]) for line in lines] == [1, 1, 0]
    assert not has_news_on_mapping([TABLE, COLUMN, VALUE])
