"""The sheet from which One SKU draws: a row per SKU, with a whole series in each cell.

A cell for each number would make it several times as slow to write as all the other results.
"""

from xl_crossover import layout
from xl_crossover.planning.plan import Plan, Series, SkuDetail
from xl_crossover.writing.sheets import Sheet, styles

END_OF_NUMBER = ";"
# Saved workbooks look these up, so they are never reworded.
HEADINGS = {field: field.replace("_", " ").capitalize() for field in ("why", *SkuDetail._fields)}


def one_sku_data_sheet(plan: Plan) -> Sheet:
    """The SKU that matters most comes first, and One SKU shows it until another is picked."""
    rows = [
        [sku, plan.actions.by_sku[str(sku)].why, *map(_packed, detail)]
        for sku, detail in zip(plan.columns["sku"], plan.sku_details(), strict=True)
    ]
    headings = ["SKU", *HEADINGS.values()]
    sheet = Sheet(layout.ONE_SKU_DATA.name, [24] * len(headings))
    sheet.add_line(layout.ONE_SKU_DATA.title, styles.TITLE)
    sheet.add_line("Each Recompute rewrites this sheet. Nothing to fill in here.", styles.REMARK)
    sheet.add_line()
    sheet.add_rows([headings], [styles.HEADING] * len(headings))
    sheet.add_rows([rows[sku] for sku in plan.by_importance], [styles.TEXT] * len(headings))
    return sheet


def _packed(series: Series) -> str:
    """All numbers are equally long, so that MID can pick one: 007;120;-15;"""
    numbers = [f"{number:g}{END_OF_NUMBER}" for number in series]
    width = max(map(len, numbers), default=0)
    return "".join([number.zfill(width) for number in numbers])
