"""The formulas behind One SKU: the chosen SKU's results, and the paper's model of it."""

from xl_crossover import layout
from xl_crossover.planning.plan import COLUMNS
from xl_crossover.planning.sku_details import MOST_POINTS
from xl_crossover.settings import DEFAULT_SERVICE_LEVEL
from xl_crossover.template import stored_formulas as xl
from xl_crossover.template.stored_formulas import Formula, call
from xl_crossover.template.workings import Cells, Workings
from xl_crossover.writing.sheets import Sheet
from xl_crossover.writing.sheets.one_sku_data import END_OF_NUMBER, HEADINGS
from xl_crossover.writing.sheets.styles import DATE

NOTHING = "-"
_PLAN_HEADINGS = {column.key: column.heading for column in COLUMNS}
ALL_WELL = f"Live, from the plan's forecast and the latest deliveries ({MOST_POINTS} at most)."
_FEW_DELIVERIES = "Live, from the plan's forecast and its mean and sd of the lead time."
_NO_ADD_IN = (
    "No live figures: the add-in does not answer. Under Crossover, press Repair formulas;"
    " if there is no Crossover tab or menu, install it."
)


class ChosenSku:
    """Looks the SKU up on the result sheets. The caller defines the name Chosen_SKU."""

    def __init__(self, workings: Workings, plan: Sheet, data: Sheet) -> None:
        self._workings, self._sheets = workings, {"Plan": plan, "Data": data}
        self.first = Formula("INDEX(Data_SKUs,1)", data.rows[layout.HEADER_ROW][0])
        self._rows = {prefix: self._find_row(prefix) for prefix in self._sheets}
        self.sizes: dict[str, Formula] = {}  # of each `series` so far
        self.is_in_plan = xl.ISNUMBER(self._rows["Plan"])

    def planned(self, key: str) -> Formula:
        """A cell named Plan_key. A blank is NOTHING there, so it cannot pass for 0."""
        cell = self._cell("Plan", _PLAN_HEADINGS[key])
        figure = xl.IFERROR(xl.IF(cell.equals(""), NOTHING, cell), NOTHING)
        return self._workings.figure(f"Plan_{key}", figure)

    def stored(self, field: str) -> Formula:
        """A cell named Data_field, which is a text."""
        text = xl.CONCATENATE(self._cell("Data", HEADINGS[field]))
        return self._workings.figure(f"Data_{field}", xl.IFERROR(text, ""))

    def series(self, field: str, number_format: str, points: int = MOST_POINTS) -> Cells:
        """A field of `SkuDetail`, unpacked into a column.

        The last number fills the spare places, and all are #N/A if there is none.
        """
        figure, text = self._workings.figure, self.stored(field)
        width = figure(f"Width_{field}", xl.IFERROR(xl.FIND(END_OF_NUMBER, text), 1))
        size = self.sizes[field] = figure(f"Size_{field}", xl.LEN(text) / width)
        numbers = []
        for point in range(points):
            digits = xl.MID(text, xl.MIN(point, size - 1) * width + 1, width - 1)
            numbers.append(xl.IF(size > 0, xl.NUMBERVALUE(digits, ".", ",")))
        return self._workings.cells(HEADINGS[field], numbers, number_format)

    def final_order(self, ours: Formula) -> Formula:
        """What Order now has, which is the planner's quantity if they typed one."""
        cells, top = xl.whole_sheet(layout.ORDER_NOW.name), layout.HEADER_ROW
        # Down to the last line of the order, each row has a total's label or a SKU.
        last = f"{top}+COUNTA(INDEX({cells},0,1),INDEX({cells},0,2))"
        skus, quantities = (
            f"INDEX({cells},{top + 1},{column}):INDEX({cells},{last},{column})"
            for column in (2, _column_of(layout.FINAL_QUANTITY, cells))
        )
        total = Formula(f"SUMPRODUCT(--EXACT({skus},Chosen_SKU),{quantities})", ours.value)
        return self._workings.figure("Final_order", xl.IFERROR(total, ours))

    def _find_row(self, prefix: str) -> Formula:
        sheet, skus = self._sheets[prefix], f"{prefix}_SKUs"
        cells, top = xl.whole_sheet(sheet.name), layout.HEADER_ROW + 1
        count = f"COUNTA(INDEX({cells},{top},1):INDEX({cells},1048576,1))"
        last = Formula(f"{top - 1}+MAX(1,{count})", len(sheet.rows))
        last = self._workings.figure(f"{prefix}_last_row", last)
        listed = Formula(f"INDEX({cells},{top},1):INDEX({cells},{last},1)", "")
        self._workings.name(skus, listed)
        # EXACT, because MATCH ignores case and reads * and ? in a code as wildcards.
        search = f"SUMPRODUCT(MAX(EXACT({skus},Chosen_SKU)*ROW({skus})))"
        row = Formula(search, 1 + [row[0] for row in sheet.rows].index(self.first.value))
        row = self._workings.figure(f"{prefix}_match", row)
        return self._workings.figure(f"{prefix}_row", xl.IF(row > 0, row))

    def _cell(self, prefix: str, heading: str) -> Formula:
        sheet, row = self._sheets[prefix], self._rows[prefix]
        cells = xl.whole_sheet(sheet.name)
        value = sheet.rows[row.value - 1][sheet.rows[layout.HEADER_ROW - 1].index(heading)]
        return Formula(
            f"INDEX({cells},{row},{_column_of(heading, cells)})", "" if value is None else value
        )


class LiveModel:
    """The lead times and demand behind the live figures, and what the sheet says about them.

    With fewer than two deliveries, the plan's lead time stands in for them.
    """

    def __init__(self, workings: Workings, sku: ChosenSku, plan: dict[str, Formula]) -> None:
        figure, mean, sd = workings.figure, plan["lead_time_mean_days"], plan["lead_time_sd_days"]
        workings.start_block("The latest deliveries")
        ordered, taken = sku.series("order_days", DATE), sku.series("lead_times", "0.0")
        ends = [start + days for start, days in zip(ordered.cells, taken.cells, strict=True)]
        received, count = workings.cells("Received", ends, DATE), sku.sizes["lead_times"]
        self.ordered, self.received = ordered.cells, received.cells  # the latest first
        self.dates = (
            workings.first_cells("Ordered_on", ordered, count),
            workings.first_cells("Received_on", received, count),
        )
        has_deliveries = count > 1
        first = xl.IF(has_deliveries, taken.cells[0], _mean_and_sd(mean, sd))
        used = workings.cells("Days taken", [first, *taken.cells[1:]], "0.0")
        lead_times = workings.first_cells("Days_taken", used, count)
        self.lead_mean = figure("Lead_mean", xl.IF(has_deliveries, xl.AVERAGE(lead_times), mean))
        self.lead_sd = figure("Lead_sd", xl.IF(has_deliveries, xl.STDEVP(lead_times), sd))

        demand = figure("Period_demand", _mean_and_sd(plan["demand_forecast"], plan["demand_sd"]))
        self.arguments, self.period = (lead_times, demand), plan["review_days"]
        target = plan["service_level"]
        target = xl.IF(xl.ISNUMBER(target), target, DEFAULT_SERVICE_LEVEL)
        self.target = figure("Service_target", target)
        trial = call("BASESTOCK_EXACT", lead_times, demand, self.target, self.period)
        problems = [
            (xl.NOT(xl.ISNUMBER(plan["base_stock"])), "No live figures: the plan has no level."),
            (xl.NOT(xl.ISTEXT(call("MEAN_SD", 1, 1))), _NO_ADD_IN),
            (plan["demand_forecast"].equals(0), "No live figures: the plan expects no demand."),
            (xl.NOT(xl.ISNUMBER(trial)), "No live figures: the paper's model cannot be computed."),
        ]
        problem = figure("Problem", xl.first_that_holds(problems, "None"))
        self.is_ready = figure("Ready", problem.equals("None"))
        source = xl.IF(has_deliveries, ALL_WELL, _FEW_DELIVERIES)
        self.status = xl.IF(self.is_ready, source, problem)

    def shown(self, formula: Formula) -> Formula:
        """For a cell, which shows NOTHING where the model has no figure."""
        return xl.IF(self.is_ready, xl.IFERROR(formula, NOTHING), NOTHING)


def _mean_and_sd(mean: Formula, sd: Formula) -> Formula:
    return xl.IFERROR(call("MEAN_SD", mean, sd), NOTHING)


def _column_of(heading: str, cells: str) -> str:
    return f'MATCH("{heading}",INDEX({cells},{layout.HEADER_ROW},0),0)'
