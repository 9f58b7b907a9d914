"""The chosen SKU's three charts, and their points on the Workings sheet.

A chart has a fixed number of points, spread over whatever range the SKU needs.
"""

import math
from bisect import bisect_right
from typing import Any, NamedTuple

from xlsxwriter.chart import Chart

from xl_crossover.excel.template.charts import MID_GREY, Line, crossing_chart, line_chart
from xl_crossover.excel.template.chosen_sku import ChosenSku, when_ready
from xl_crossover.excel.template.formulas import Formula, as_column, call
from xl_crossover.excel.template.inputs import DATE
from xl_crossover.excel.template.workings import TOP, Workings
from xl_crossover.writing.sheets import styles

ORDERS_DRAWN = 20
STEPS = 40
_TAIL = 0.001


class Distribution(NamedTuple):
    units: Formula
    chance: Formula
    cumulative: Formula

    def quantile(self, share: float) -> Formula:
        at = next(at for at, total in enumerate(self.cumulative.column) if total >= share)
        text = f"INDEX({self.units},MATCH(TRUE,{self.cumulative}>={share},0))"
        return Formula(text, self.units.column[at])

    def up_to(self, limit: float) -> float:
        at = bisect_right(self.units.column, limit)
        return self.cumulative.column[at - 1] if at else 0.0


def sku_charts(workings: Workings, sku: ChosenSku) -> list[Chart]:
    shortfall = _distribution(workings, sku, "Shortfall", "Shortfall", "exact")
    demand = _distribution(workings, sku, "Lead-time demand", "LTD", "ltd")
    ends = [each.quantile(1 - _TAIL) for each in (shortfall, demand)]
    highest = _figure(workings, "Chart_end", "MAX", max, [*ends, sku.plan["base_stock"]])
    return [
        _orders_chart(workings, sku),
        _shortfall_chart(workings, sku, shortfall, demand, highest),
        _cost_chart(workings, sku, demand, highest),
    ]


def _distribution(
    workings: Workings, sku: ChosenSku, title: str, name: str, basis: str
) -> Distribution:
    workings.start_block(title)
    table = when_ready(call("SHORTFALL_DIST", *sku.model, sku.period, basis))
    names = [f"{name}_{field}" for field in Distribution._fields]
    return Distribution(*workings.growing_table(names, table))


def _figure(workings: Workings, name: str, function: str, same: Any, of: list[Formula]) -> Formula:
    text = f"{function}({','.join(map(str, of))})"
    return workings.figure(name, when_ready(Formula(text, same(each.value for each in of))))


def _orders_chart(workings: Workings, sku: ChosenSku) -> Chart:
    """Three rows per order: its date, its receipt, and a gap that breaks the line."""
    ordered, received = sku.ordered.column, sku.received.column
    days, heights, late_days, late_heights = [], [], [], []  # type: ignore[var-annotated]
    for back in reversed(range(ORDERS_DRAWN)):
        line, at = f"MAX(1,Line_count-{back})", max(0, len(ordered) - 1 - back)
        start = when_ready(Formula(f"INDEX(Ordered_on,{line})", ordered[at]))
        end = when_ready(Formula(f"INDEX(Received_on,{line})", received[at]))
        test = f"SUMPRODUCT((Ordered_on>{start})*(Received_on<{end}))>0"
        late = any(
            o > start.value and r < end.value for o, r in zip(ordered, received, strict=True)
        )
        days += [start, end, None]
        heights += [1, 0, None]
        # In the second series, an order that was not overtaken is a line of no length.
        late_days += [start, Formula(f"IF({test},{end},{start})", (end if late else start).value)]
        late_days += [None]
        late_heights += [1, Formula(f"IF({test},0,1)", 0 if late else 1), None]
    workings.start_block("Chart of orders")
    every = workings.cells("Date", days, DATE), workings.cells("Height", heights, "0")
    overtaken = (
        workings.cells("Overtaken", late_days, DATE),
        workings.cells("Height", late_heights, "0"),
    )
    title = f"The last {ORDERS_DRAWN} orders received"
    return crossing_chart(workings.page.book, title, every, overtaken, "d mmm")


def _shortfall_chart(
    workings: Workings,
    sku: ChosenSku,
    shortfall: Distribution,
    demand: Distribution,
    highest: Formula,
) -> Chart:
    starts = [each.quantile(_TAIL) for each in (shortfall, demand)]
    lowest = _figure(workings, "Chart_start", "MIN", min, starts)
    workings.start_block("Chart of the shortfall")
    centres, width = _bands(workings, demand, lowest, highest)
    chances = []
    for name, each in (("Shortfall", shortfall), ("Lead-time demand", demand)):
        upper, lower = (
            f"IFERROR(LOOKUP({centres}{sign}{width}/2,{each.units},{each.cumulative}),0)"
            for sign in "+-"
        )
        half = width.value / 2
        values = [each.up_to(x + half) - each.up_to(x - half) for x in centres.column]
        formula = when_ready(Formula(f"{upper}-{lower}", as_column(values)))
        chances.append(workings.array(name, formula, "0.0000"))
    lines = [
        Line("Shortfall, crossing freely", centres.text, chances[0].text, styles.TEAL),
        Line("Lead-time demand", centres.text, chances[1].text, MID_GREY),
        _recommended(workings, sku, chances),
    ]
    y_axis = {"name": "Chance", "num_format": "0%"}
    title = "Demand that the level must cover"
    return line_chart(workings.page.book, title, lines, _units_axis("Units"), y_axis)


def _bands(
    workings: Workings, demand: Distribution, lowest: Formula, highest: Formula
) -> tuple[Formula, Formula]:
    """Centres and width of bands that hold equally many of the table's rows."""
    first, second = demand.units.column[:2]
    gap = Formula(f"IFERROR(INDEX({demand.units},2)-INDEX({demand.units},1),1)", second - first)
    gap = workings.figure("Table_step", when_ready(gap))
    span = highest.value - lowest.value
    width = Formula(
        f"{gap}*(1+INT(({highest}-{lowest})/{gap}/{STEPS}))",
        gap.value * (1 + math.floor(span / gap.value / STEPS)),
    )
    width = workings.figure("Band_width", width)
    last = Formula(f"INT(({highest}-{lowest})/{width})", math.floor(span / width.value))
    last = workings.figure("Last_band", last)
    steps = workings.cells("Step", range(STEPS + 1), "0")
    start = lowest.value + (width.value - gap.value) / 2
    centres = Formula(
        f"{lowest}+({width}-{gap})/2+{width}*IF({steps}>{last},{last},{steps})",
        as_column([start + width.value * min(step, last.value) for step in range(STEPS + 1)]),
    )
    return workings.array("Units", centres, "0.00"), width


def _cost_chart(
    workings: Workings, sku: ChosenSku, demand: Distribution, highest: Formula
) -> Chart:
    mean = call("SHORTFALL_MEAN", *sku.model, sku.period)
    lowest = _figure(workings, "Lowest_level", "MIN", min, [mean, sku.plan["base_stock"]])
    share = sku.target.value
    penalty = Formula(f"{sku.target}/(1-{sku.target})", share / (1 - share))
    penalty = workings.figure("Cost_of_owing", penalty)

    workings.start_block("Chart of costs")
    steps = workings.cells("Step", range(STEPS + 1), "0")
    span, level_column = highest.value - lowest.value, workings.next_letter
    levels = Formula(
        f"{lowest}+({highest}-{lowest})*{steps}/{STEPS}",
        as_column([lowest.value + span * step / STEPS for step in range(STEPS + 1)]),
    )
    levels = workings.array("Level", levels, "0.00")
    free = call("BASESTOCK_COST", levels, *sku.model, 1, penalty, sku.period)
    free = workings.array("Crossing freely", when_ready(free), "0.00")
    never = [
        _cost(Formula(f"{level_column}{row}", level), demand, penalty)
        for row, level in enumerate(levels.column, start=TOP)
    ]
    costs = Formula(workings.cells("Never crossing", never, "0.00"), [[c.value] for c in never])
    lines = [
        Line("Crossing freely", levels.text, free.text, styles.TEAL),
        Line("Never crossing", levels.text, costs.text, MID_GREY),
        _recommended(workings, sku, [free, costs]),
    ]
    y_axis = _units_axis("Cost, in units held")
    title = "Cost of holding and owing, by level"
    return line_chart(workings.page.book, title, lines, _units_axis("Base stock"), y_axis)


def _cost(level: Formula, demand: Distribution, penalty: Formula) -> Formula:
    """The expected units held, plus the units owed at their penalty."""
    text = (
        f"SUMPRODUCT({demand.chance},ABS({level}-{demand.units}),"
        f"1+({penalty}-1)*({demand.units}>{level}))"
    )
    value = sum(
        chance * abs(level.value - units) * (penalty.value if units > level.value else 1)
        for units, chance in zip(demand.units.column, demand.chance.column, strict=True)
    )
    return when_ready(Formula(text, value))


def _recommended(workings: Workings, sku: ChosenSku, curves: list[Formula]) -> Line:
    """An upright line at the plan's level, as tall as the curves."""
    level = when_ready(sku.plan["base_stock"])
    top = Formula(f"MAX({','.join(map(str, curves))})", max(max(each.column) for each in curves))
    x = workings.cells("Plan's level", [level, level], "0.00")
    y = workings.cells("Height", [0, top], "0.00")
    return Line("Recommended", x, y, styles.NAVY, width=1.5, dash="dash")


def _units_axis(name: str) -> dict[str, str]:
    return {"name": name, "num_format": "General"}
