"""The One SKU sheet: the plan's answer for a chosen SKU, and why it is what it is.

It reads results only, never the input. No formula spills, so it works in Excel 2016 and in Calc.
"""

from dataclasses import replace

from xlsxwriter.chart import Chart

from xl_crossover.planning.plan import CROSSING
from xl_crossover.template import stored_formulas as xl
from xl_crossover.template.chosen_sku import NOTHING, ChosenSku, LiveModel
from xl_crossover.template.page import ASIDE, BOX, PARAGRAPH, RULE, SHARE, Page
from xl_crossover.template.stored_formulas import Formula, call
from xl_crossover.template.workings import MID_GREY, Line, Workings, crossing_chart, line_chart
from xl_crossover.writing.sheets import Sheet, Style, styles
from xl_crossover.writing.sheets.styles import DATE
from xl_crossover.writing.xlsx import ROW_PIXELS, pixels

SHEET = "One SKU"
WIDTHS = [29, 21, 2, 32, 14, 16, 2, 35, 8, 9, 11]
_DECIMAL = styles.number("#,##0.00")
_WORD = replace(styles.TEXT, align="right")

# By the plan's key, the figures that are listed: each one's label and style.
_LISTED = {
    "order_quantity": ("Order today", styles.highlighted(_DECIMAL)),
    "inventory_position": ("Inventory position", _DECIMAL),
    "reorder_point": ("Reorder point", _DECIMAL),
    "base_stock": ("Recommended base stock", styles.highlighted(_DECIMAL)),
    "safety_stock": ("Safety stock in it", _DECIMAL),
    "textbook_base_stock": ("Textbook base stock", _DECIMAL),
    "current_level": ("Current level", _DECIMAL),
    "service_level": ("Service level", styles.number(SHARE)),
    "review_days": ("Days between orders", _DECIMAL),
    "demand_forecast": ("Demand in that time, forecast", _DECIMAL),
    "demand_mean": ("Its mean in the history", _DECIMAL),
    "demand_sd": ("Its sd in the history", _DECIMAL),
    "crossing": ("Orders cross", _WORD),
    "confidence": ("Confidence", _WORD),
}
_ALSO_USED = ("description", "notes", "lead_time_mean_days", "lead_time_sd_days")
# One for each of CROSSING.
_VERDICTS = (
    "Orders cross freely: early ones make up for late ones, so the teal curves apply.",
    "Orders cross only partly: the truth lies between the teal and grey curves, and the levels for"
    " independent lead times may be too low.",
    "Orders do not cross: the grey curves apply. Unless the lead time is constant, the levels for"
    " independent lead times are too low.",
    "There are too few orders to tell whether they cross. Go by the recommended level.",
)

_CHART_ROWS = 14
# A chart has a fixed number of points, which Workings holds.
_ORDERS_DRAWN = 20
_LEVELS_DRAWN = 41
# The levels drawn give about these service levels. Below the first, costs soar.
_LOWEST_SERVICE, _HIGHEST_SERVICE = 0.7, 0.995
# The two curves, by the basis that gives each; and the plan's levels that are marked.
_CURVES = {"exact": ("Crossing freely", styles.TEAL), "ltd": ("Never crossing", MID_GREY)}
_MARKED = {
    "base_stock": ("Recommended", styles.NAVY),
    "textbook_base_stock": ("Textbook", styles.ORANGE),
}
# Where the input has no dates, days count from 0, which a date format would show as 1899.
_DAY_OR = '[<20000]"Day "0;'
_UNITS = {"num_format": "General"}
_SHARES = {"num_format": "0%", "min": 0.5, "max": 1}


def fill(page: Page, workings: Workings, plan_sheet: Sheet, data_sheet: Sheet) -> None:
    sku = ChosenSku(workings, plan_sheet, data_sheet)
    plan = {key: sku.planned(key) for key in (*_LISTED, *_ALSO_USED)}
    order = sku.final_order(plan["order_quantity"])
    _top(page, sku, plan)
    _plan_panel(page, plan, order)
    _place(page, _demand_chart(workings, sku, plan), "D", "F", row=4)
    _place(page, _stock_chart(workings, sku, order), "H", "K", row=4)

    model = LiveModel(workings, sku, plan)
    verdicts = list(zip(map(plan["crossing"].equals, CROSSING), _VERDICTS, strict=True))
    page.put("A22", "Why: the supplier, and the paper's model of it", styles.SECTION)
    page.put("A23:K23", xl.first_that_holds(verdicts, ""), Style(bold=True, colour=styles.TEAL))
    page.put("A24:K24", model.status, styles.REMARK)
    page.highlight("A24:K24", 'LEFT($A$24,3)="No "', font_color=styles.ORANGE, bold=True)
    _lead_time_panel(page, model)
    _spread_panel(page, model)
    _levels_panel(page, workings, model)
    _place(page, _orders_chart(workings, model), "A", "B", row=35)
    service, cost = _level_charts(workings, model, plan)
    _place(page, service, "D", "F", row=35)
    _place(page, cost, "H", "K", row=35)
    _fit_decimals(page)
    page.sheet.fit_to_pages(1, 1)


def _place(page: Page, chart: Chart, first: str, last: str, row: int) -> None:
    """Across the columns `first` to `last`."""
    width = pixels(WIDTHS[ord(first) - ord("A") : ord(last) - ord("A") + 1])
    chart.set_size({"width": width - 2, "height": ROW_PIXELS * _CHART_ROWS})
    page.sheet.insert_chart(f"{first}{row}", chart)


def _fit_decimals(page: Page) -> None:
    """Quantities are whole or large for most SKUs, and small fractions for some in kg."""
    for cells in ("B5:B11", "B13:B16", "B29:B29", "F26:F28", "I27:I33"):
        size = f"ABS({cells.split(':')[0]})"
        page.highlight(cells, f"OR({size}>=20,MOD({size},1)=0)", num_format=styles.WHOLE)
        page.highlight(cells, f"AND({size}>0,{size}<1)", num_format="0.0000")


def _top(page: Page, sku: ChosenSku, plan: dict[str, Formula]) -> None:
    page.heading("One SKU in detail", "Pick a SKU from the list:")
    # Formatted as text although it starts as a formula, or a picked 00123 would become 123.
    picked = page.book.format(styles.to_type_in(styles.STRONG), shrink=True, **BOX)
    page.sheet.write_formula("B2", sku.first.text, picked, sku.first.value)
    chosen = page.name("Chosen_SKU", Formula(f"'{SHEET}'!$B$2", sku.first.value))
    page.sheet.data_validation("B2", {"validate": "list", "source": "=Plan_SKUs"})
    page.sheet.set_selection("B2")
    title = xl.IF(plan["description"].equals(NOTHING), chosen, plan["description"])
    page.put("D2:K2", title, styles.SECTION, indent=1)
    missing = "This SKU is not in the plan. Pick one from the list, or press Recompute SKU list."
    page.put("A3:K3", xl.IF(sku.is_in_plan, sku.stored("why"), missing), PARAGRAPH)
    page.highlight("A3:K3", "ISERROR(Plan_row)", font_color=styles.ORANGE, bold=True)
    for row, height in {2: 21, 3: 33, 19: 8, 20: 30, 21: 30, 24: 21}.items():
        page.sheet.set_row(row - 1, height)
    page.sheet.freeze_panes(3, 0)


def _plan_panel(page: Page, plan: dict[str, Formula], order: Formula) -> None:
    page.put("A4:B4", "From the last Recompute", styles.HEADING)
    for row, (key, (label, style)) in enumerate(_LISTED.items(), start=5):
        page.put(f"A{row}", label, replace(styles.TEXT, bold=style.bold, fill=style.fill), **RULE)
        page.put(f"B{row}", plan[key], style, **RULE)
    page.put("A20:K21", plan["notes"], PARAGRAPH, valign="top")
    page.put(
        "D18:F18", "The forecast is the mean over the time that the level covers.", styles.REMARK
    )
    has_order = xl.ISNUMBER(plan["reorder_point"] - plan["inventory_position"])
    projected = xl.CONCATENATE("Order now has ", order, " for today. Below 0, customers wait.")
    caption = xl.IF(has_order, projected, "Nothing to draw without a stock figure and a level.")
    page.put("H18:K18", caption, styles.REMARK)


def _lead_time_panel(page: Page, model: LiveModel) -> None:
    page.put("A25:B25", "Live: the lead time", styles.HEADING)
    lines = (
        ("Lead time in days, mean", model.lead_mean, _DECIMAL),
        ("Lead time in days, sd", model.lead_sd, _DECIMAL),
        ("Orders overtaken", call("CROSSOVER_RATE", *model.dates), styles.number("0%")),
        ("Shortfall, mean", call("SHORTFALL_MEAN", *model.arguments, model.period), _DECIMAL),
    )
    for row, (label, formula, style) in enumerate(lines, start=26):
        page.put(f"A{row}", label, **RULE)
        page.put(f"B{row}", model.shown(formula), style, **RULE)
    meaning = (
        "Shortfall: how far net stock falls below the base stock. Demand is taken as the plan's"
        " forecast, with the sd of its history."
    )
    page.put("A31:B33", meaning, ASIDE, valign="top")


def _spread_panel(page: Page, model: LiveModel) -> None:
    page.put("D25", "Spread of orders outstanding", styles.HEADING)
    page.put("E25", "σN", styles.NUMBER_HEADING)
    page.put("F25", "Shortfall sd", styles.NUMBER_HEADING)
    mean, sd, period = model.lead_mean, model.lead_sd, model.period
    observed = call("SIGMA_N_OBSERVED", *model.dates, period)
    spreads = (
        ("If crossing freely", call("SIGMA_N", model.arguments[0], period), "exact"),
        ("Its upper bound", call("SIGMA_N_BOUND", mean, sd, period), "bound"),
        ("If never crossing (textbook)", sd / period, "ltd"),
        ("As it happened", observed, None),
    )
    for row, (label, sigma, basis) in enumerate(spreads, start=26):
        shortfall = basis and model.shown(call("SHORTFALL_SD", *model.arguments, period, basis))
        page.put(f"D{row}", label, **RULE)
        page.put(f"E{row}", model.shown(sigma), _DECIMAL, **RULE)
        page.put(f"F{row}", shortfall, _DECIMAL, **RULE)
    advice = (
        "Order by the plan, not by the levels on the right: it also allows for how this supplier"
        " really ships, for open orders and for the forecast's error."
    )
    page.put("D31:F33", advice, ASIDE, valign="top")


def _levels_panel(page: Page, workings: Workings, model: LiveModel) -> None:
    page.put("H25:J25", "If lead times are independent: levels for", styles.HEADING)
    page.put("K25", model.target, replace(styles.NUMBER_HEADING, number_format=SHARE))
    workings.start_block("The levels compared")
    table = call("BASESTOCK_COMPARE", *model.arguments, model.target, model.period)
    cells = workings.array(xl.IF(model.is_ready, table), [styles.GENERAL, "0.00", "0.0%", "0.0%"])
    looks = (styles.TEXT, _DECIMAL, styles.number("0.0%"), styles.number("0.0%"))
    for at, cell in enumerate(cells):
        down, across = divmod(at, len(looks))
        shown = model.shown(Formula(f"{workings.sheet.name}!{cell}", cell.value))
        look = replace(looks[across], bold=not down)
        page.put(f"{'HIJK'[across]}{26 + down}", shown, look, **RULE)


def _demand_chart(workings: Workings, sku: ChosenSku, plan: dict[str, Formula]) -> Chart:
    workings.start_block("Chart of demand")
    days, history = sku.series("history_days", DATE), sku.series("history", "0.00")
    covered = sku.series("forecast_days", DATE, points=2)
    span = workings.cells("Ends", [days.cells[0], days.cells[-1]], DATE)
    mean = workings.cells("Mean", [_drawn(plan["demand_mean"], day) for day in span.cells], "0.00")
    expected = [_drawn(plan["demand_forecast"], day) for day in covered.cells]
    forecast = workings.cells("Forecast", expected, "0.00")
    lines = [
        Line("As counted", days, history, MID_GREY, width=1.5),
        Line("Mean", span, mean, styles.ORANGE, width=1.25, dash="dash"),
        Line("Forecast", covered, forecast, styles.TEAL, width=3.5),
    ]
    title, dates = "Demand between two orders", {"num_format": f"{_DAY_OR}mmm yy"}
    return line_chart(workings.book, title, lines, dates, _UNITS | {"min": 0})


def _stock_chart(workings: Workings, sku: ChosenSku, order: Formula) -> Chart:
    workings.start_block("Chart of stock")
    days, stock = sku.series("stock_days", DATE), sku.series("stock", "0.00")
    arrived = sku.series("order_is_in", "0")
    sums = [level + order * is_in for level, is_in in zip(stock.cells, arrived.cells, strict=True)]
    with_order = workings.cells("With the order", sums, "0.00")
    # This keeps 0 on the scale, however much there is in stock.
    span = workings.cells("Ends", [days.cells[0], days.cells[-1]], DATE)
    empty = workings.cells("Empty", [_drawn(0, day) for day in span.cells], "0")
    lines = [
        Line("With the order", days, with_order, styles.TEAL),
        Line("Without", days, stock, styles.ORANGE, width=1.5, dash="dash"),
        Line("Empty", span, empty, MID_GREY, width=0.75),
    ]
    dates = {"num_format": f"{_DAY_OR}d mmm", "label_position": "low"}
    return line_chart(workings.book, "Stock to come", lines, dates, _UNITS)


def _orders_chart(workings: Workings, model: LiveModel) -> Chart:
    """Each delivery is in both series, and has no length in the one where it does not belong."""
    workings.start_block("Chart of orders")
    starts, ends = model.ordered[:_ORDERS_DRAWN], model.received[:_ORDERS_DRAWN]
    in_turn, overtaken = [], []
    for rank, (start, end) in enumerate(zip(starts, ends, strict=True), start=1):
        is_overtaken, top = end > xl.MIN(*ends[:rank]), _drawn(1, start)
        in_turn.append((start, top, xl.IF(is_overtaken, start, end), xl.IF(is_overtaken, 1, 0)))
        overtaken.append((start, top, xl.IF(is_overtaken, end, start), xl.IF(is_overtaken, 0, 1)))
    title = f"The last {_ORDERS_DRAWN} deliveries"
    return crossing_chart(workings, title, in_turn, overtaken, f"{_DAY_OR}d mmm yy")


def _level_charts(workings: Workings, model: LiveModel, plan: dict[str, Formula]) -> list[Chart]:
    """The service and the cost that each level gives, if orders cross freely or never."""
    ready, period, marked = model.is_ready, model.period, [plan[key] for key in _MARKED]
    lowest = call("BASESTOCK_NB", *model.arguments, _LOWEST_SERVICE, period, "exact")
    highest = call("BASESTOCK_NB", *model.arguments, _HIGHEST_SERVICE, period, "ltd")
    lowest = workings.figure("Lowest_level", xl.IF(ready, xl.MIN(lowest, *marked)))
    highest = workings.figure("Highest_level", xl.IF(ready, xl.MAX(highest, *marked)))
    owing = workings.figure("Cost_of_owing", model.target / (xl.as_formula(1) - model.target))

    workings.start_block("Charts of service and cost")
    step = (highest - lowest) / (_LEVELS_DRAWN - 1)
    levels = workings.cells("Level", [lowest + step * at for at in range(_LEVELS_DRAWN)], "0.00")
    charts = []
    for title, function, costs, y_axis in (
        ("Service, by level", "BASESTOCK_SERVICE", (), _SHARES),
        ("Cost of holding and owing, by level", "BASESTOCK_COST", (1, owing), _UNITS),
    ):
        lines = []
        for basis, (name, colour) in _CURVES.items():
            curve = call(function, levels.whole, *model.arguments, *costs, period, basis)
            computed = workings.array(xl.IF(ready, curve), ["0.00"], function)
            # Without the extension, LibreOffice keeps the stored values of plain formulas only.
            lines.append(Line(name, levels, workings.cells(name, computed, "0.00"), colour))
        curves = [line.y.whole for line in lines]
        heights = workings.cells("Height", [xl.MIN(*curves), xl.MAX(*curves)], "0.00")
        for level, (name, colour) in zip(marked, _MARKED.values(), strict=True):
            upright = workings.cells(name, [xl.IF(ready, level)] * 2, "0.00")
            lines.append(Line(name, upright, heights, colour, width=1.5, dash="dash"))
        x_axis = _UNITS | {"name": "Base stock"}
        charts.append(line_chart(workings.book, title, lines, x_axis, y_axis))
    return charts


def _drawn(figure: Formula | int, day: Formula) -> Formula:
    """A chart would draw a text as 0, and would make up a day where there is none."""
    return xl.IF(xl.ISNUMBER(xl.as_formula(figure) + day), figure)
