"""What the Summary, Plan and Left out sheets hold, whoever writes them: a file or the ribbon."""

from xl_crossover.planning.plan import Plan
from xl_crossover.writing.sheets.lists import left_out_sheet, plan_sheet
from xl_crossover.writing.sheets.sheet import Area, Chart, Sheet
from xl_crossover.writing.sheets.styles import Style
from xl_crossover.writing.sheets.summary import summary_sheet

__all__ = ["Area", "Chart", "Sheet", "Style", "result_sheets"]


def result_sheets(plan: Plan) -> tuple[Sheet, Sheet, Sheet]:
    """The sheets of layout.RESULT_SHEETS, in that order."""
    return summary_sheet(plan), plan_sheet(plan), left_out_sheet(plan)
