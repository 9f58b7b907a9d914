"""What both layouts of demand share: the calendar, stock-outs, and where each history ends."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import as_date, day_number, today
from xl_crossover.errors import InputError
from xl_crossover.histories import DemandRecords, OrderLines
from xl_crossover.reading.apply.lines import Lines
from xl_crossover.reading.mapping import Kind
from xl_crossover.reading.new_items import are_new
from xl_crossover.reading.tables.table import Table
from xl_crossover.reading.values.cells import Column, as_text
from xl_crossover.reading.values.date_spellings import MONTHS_IN, bare, periods_in, starts_up_to
from xl_crossover.reading.values.dates import DateColumn
from xl_crossover.settings import both_names
from xl_crossover.wording import counted

_UNIX_EPOCH = day_number(1970, 1, 1)
_DATES_THAT_SHOW_A_GRID, _DATES_THAT_SHOW_A_FISCAL_YEAR = 3, 7
# Days from one period to the next: fortnights, four weeks, and a 4-4-5 calendar.
_FISCAL_GAPS = ({14}, {28}, {28, 35})
NO_DEMAND = (Kind.NOT_COUNTED, Kind.DRAFT, Kind.REVERSAL, Kind.RECEIPT, Kind.TRANSFER)
NOT_A_NUMBER = "demand is not a number"
NOT_RECORDED = "demand not recorded"
FUTURE = "dated in the future"
UNFINISHED = "in a period that is not over"

# A first sale is late, and worth a note, if this share of the history comes before it.
_LATE = 0.25
_NEW_ITEM = "new item", "Demand counts from {}: before then it is taken not to have existed."
_SLOW_MOVER = "slow mover", "Taken for a slow mover, not a new item: before {} it had no demand."
# Sales on fewer of a period's days than this say too little to be scaled up to all of it.
_LEAST_SHARE_IN_STOCK = 0.25
_PERIODS_COMPARED = 6  # with the last, to see whether it is unusually low


class Background(NamedTuple):
    """What the order table tells about the demand table."""

    first_receipt: Floats  # by SKU; infinite where there is none
    earliest: float  # NaN, as is `latest`, if the orders have no dates
    latest: float
    date_orders: Callable[[], Iterable[str]]

    @classmethod
    def of(cls, orders: OrderLines, table: Table, sku_count: int) -> "Background":
        arrival = orders.ordered + orders.lead_time
        first_receipt = np.full(sku_count, np.inf)
        np.minimum.at(first_receipt, orders.sku, np.where(np.isnan(arrival), np.inf, arrival))
        earliest = np.fmin.reduce(orders.ordered, initial=np.nan)
        latest = np.floor(np.fmax.reduce(np.fmax(arrival, orders.ordered), initial=np.nan))
        return cls(first_receipt, earliest, latest, table.proven_date_orders)

    def export_day(self, lines: Lines) -> float:
        return lines.settings.as_of or float(np.nan_to_num(self.latest, nan=today()))


class Buckets(NamedTuple):
    edges: Floats
    unit: str  # "day", "week", "month", "quarter", "year" or "period"

    @property
    def size(self) -> int:
        return len(self.edges) - 1

    def of(self, days: Floats) -> Ints:
        if self.unit == "day":  # several times quicker than the search
            offsets = days - self.edges[0]
            np.fmin(offsets, self.size, out=offsets)  # a NaN too lies past the end
            return offsets.clip(-1, out=offsets).astype(np.intp)
        return np.searchsorted(self.edges, days, side="right") - 1

    def name(self, bucket: int) -> str:
        return f"the {self.unit} from {as_date(self.edges[bucket])}"


def read_period_days(
    column: Column, lines: Lines, background: Background, in_sequence: bool = False
) -> tuple[Floats, str]:
    """Each cell's day, and the unit that most cells name. The day is NaN for any other cell.

    Headings are `in_sequence`, so that those with no year can run on into the next.
    """
    periods = periods_in(column, lines.table.date1904)
    units = Counter(period.unit for period in periods if period.unit)
    unit = max(units, key=units.__getitem__, default="date")
    if unit == "date":
        dates = lines.table.dates(column.mapped(bare))

        def nearby() -> list[str]:
            own = _monthly_orders(dates) or list(lines.table.proven_date_orders())
            return own or list(background.date_orders())

        return lines.settled_days([dates], nearby)[0], unit

    named = [code for code, period in enumerate(periods) if period.unit == unit]
    days = np.full(len(periods), np.nan)
    if with_year := [code for code in named if periods[code].year]:
        days[with_year] = [periods[code].start() for code in with_year]
        return days[column.codes], unit
    if not in_sequence:
        named.sort(key=periods.__getitem__)
        _refuse_if_years_overlap(column, lines, [periods[code].number for code in named])
    days[named] = starts_up_to([periods[code] for code in named], background.export_day(lines))
    lines.note("the periods have no year, so they were taken as the latest before the export.")
    return days[column.codes], unit


def _refuse_if_years_overlap(column: Column, lines: Lines, numbers: list[int]) -> None:
    """With no year, a gap in the run or a SKU's period given twice may mean a second year."""
    pairs = lines.sku[lines.kept] * len(column.values) + column.codes[lines.kept]
    if (np.diff(numbers) != 1).any() or len(np.unique(pairs)) < len(pairs):
        raise InputError(
            f"{column.name} has periods with no year, such as {column.example(lines.kept)}, and "
            'may span more than one. Add a column "Year", or write them as 2025-03 or 2025-W03.'
        )


def _monthly_orders(dates: DateColumn) -> list[str]:
    """1/1/24, 1/2/24 and so on into another year are months, not a few days of each January."""
    found = []
    for order in ("dmy", "mdy"):
        days = np.unique(dates.days(order))
        days = days[~np.isnan(days)]
        is_monthly = len(days) > 2 and np.diff(days).max() <= 31 and _grid_of(days) == "month"
        if is_monthly and as_date(days[0]).year != as_date(days[-1]).year:
            found.append(order)
    return found


def last_possible_day(lines: Lines) -> float:
    """Of a sale. It may be tomorrow already where the export was made."""
    return max(today() + 1, lines.settings.as_of or 0)


def buckets_for(days: Floats, unit: str, ending: bool = False) -> Buckets:
    """The buckets that distinct, sorted days stand for. `ending`: each is its period's last day."""
    if unit == "date":
        unit = _grid_of(days)
    if unit in MONTHS_IN:
        length = MONTHS_IN[unit]
        first_months = _months(days) - (length - 1 if _are_firsts(days + 1) else 0)
        starts = np.arange(first_months[0], first_months[-1] + length + 1, length)
        return Buckets(_first_days(starts), unit)
    if unit == "week":
        first_days = days - 6 if ending else days
        return Buckets(np.arange(first_days[0], first_days[-1] + 8, 7), unit)
    if unit == "day":
        return Buckets(np.arange(days[0], days[-1] + 2), unit)
    # Each day starts, or ends, a period that runs to the next.
    usual = np.round(np.median(np.diff(days)))
    edges = np.append(days[0] - usual, days) + 1 if ending else np.append(days, days[-1] + usual)
    return Buckets(edges, unit)


def _grid_of(days: Floats) -> str:
    if len(days) < 2:
        return "day"
    are_enough = len(days) >= _DATES_THAT_SHOW_A_GRID
    are_on_one_day = are_enough and np.ptp(days - _first_days(_months(days))) == 0
    if _are_firsts(days) or _are_firsts(days + 1) or are_on_one_day:
        steps = set(np.diff(_months(days)).tolist())
        longer = (unit for unit, length in MONTHS_IN.items() if steps == {length} and are_enough)
        return next(longer, "month")
    gaps = np.diff(days)
    if (gaps % 7).any() or not (are_enough or gaps[0] == 7):
        return "day"
    is_fiscal = len(days) >= _DATES_THAT_SHOW_A_FISCAL_YEAR and set(gaps) in _FISCAL_GAPS
    return "period" if is_fiscal else "week"


def _months(days: Floats) -> Ints:
    """Counted from January 1970, as numpy does."""
    return (days - _UNIX_EPOCH).astype(np.intp).astype("M8[D]").astype("M8[M]").astype(np.intp)


def _first_days(months: Ints) -> Floats:
    return months.astype("M8[M]").astype("M8[D]").astype(float) + _UNIX_EPOCH


def _are_firsts(days: Floats) -> bool:
    return bool((days == _first_days(_months(days))).all())


class Sales(NamedTuple):
    """One entry for each line or cell."""

    sku: Ints
    bucket: Ints
    quantity: Floats  # negative for a return, and NaN where it is unknown

    def only(self, chosen: Bools) -> "Sales":
        return self if chosen.all() else Sales._make(array[chosen] for array in self)

    def periods_sold(self, sku_count: int, bucket_count: int) -> tuple[Ints, Ints]:
        """By SKU, the first bucket with an entry (or else their count), and how many have one."""
        pairs = self.sku * bucket_count + self.bucket
        pairs.sort()
        starts = np.searchsorted(pairs, np.arange(sku_count + 1) * bucket_count)
        entries, first = np.diff(starts), np.full(sku_count, bucket_count)
        first[entries > 0] = pairs[starts[:-1][entries > 0]] % bucket_count
        repeats = pairs[1:][pairs[1:] == pairs[:-1]]
        return first, entries - np.bincount(repeats // bucket_count, minlength=sku_count)

    def records(self, edges: Floats, first: Ints, stop: Ints) -> DemandRecords:
        """With all that lies outside each SKU's span, or past the last edge, cut off."""
        stop = stop.clip(max=len(edges) - 1)
        first = first.clip(max=stop)
        inside = (self.bucket >= first[self.sku]) & (self.bucket < stop[self.sku])
        return DemandRecords(edges, *self.only(inside & (self.quantity != 0)), first, stop)


def is_dash(cell: object) -> bool:
    """Excel's accounting format shows a zero so, and saves it so in CSV."""
    return as_text(cell) in ("-", "–", "—")


def as_if_in_stock(lines: Lines, sales: Sales, buckets: Buckets, days_out: Floats) -> Sales:
    """What each entry would have sold with stock on every day. NaN where that cannot be told."""
    if buckets.unit == "day" and (days_out > 1).any():
        warn_of_undated_stock_outs(lines, sales.sku[days_out > 1])
        return sales
    share_in_stock = 1 - days_out / np.diff(buckets.edges)[sales.bucket]
    is_known = share_in_stock >= _LEAST_SHARE_IN_STOCK
    demand = sales.quantity / np.where(is_known, share_in_stock, np.nan)
    # An item that is counted stays in whole units.
    is_measured = np.bincount(sales.sku, sales.quantity % 1 > 0) > 0
    wording = "Demand allows for the days out of stock in {} period(s)."
    lines.remark_counts(sales.sku[days_out != 0], "days out of stock", wording)
    return sales._replace(quantity=np.where(is_measured[sales.sku], demand, demand.round()))


def warn_of_undated_stock_outs(lines: Lines, skus: Ints) -> None:
    if len(skus):
        lines.warn(
            "it does not say in which weeks or months the days out of stock were, so demand may "
            "be too low. Give them for each SKU and period."
        )
        wording = "its days out of stock have no period."
        lines.report.warn(np.unique(skus), "undated stock-outs", wording)


def whole_periods(lines: Lines, buckets: Buckets, totals: Floats, background: Background) -> int:
    """How many of the buckets that have `totals` were over when the file was made.

    Unless the user gives the day of the export, a period is unfinished only if the dates suggest
    it and all SKUs together sold unusually little: the orders may simply be the older export.
    """
    count, edges, as_of = len(totals), buckets.edges, lines.settings.as_of
    if buckets.unit != "day" and as_of is not None:
        # Planning cuts the history at this day; only the period that it falls in needs a word.
        if count > 1 and edges[count - 1] <= as_of < edges[count] - 1:
            count -= 1
    elif buckets.unit != "day":
        while count > 2 and _looks_unfinished(edges[: count + 1], totals[:count], background):
            count -= 1
        recent = totals[: count - 1][-_PERIODS_COMPARED:]
        if len(recent) == _PERIODS_COMPARED and totals[count - 1] < recent.min() / 2:
            lines.warn(
                f"demand in {buckets.name(count - 1)}, the last, is under half that of any of the "
                f"six before it. If it was not over, give the export's day: {both_names('as_of')}."
            )
    span = f"{counted(count, buckets.unit)}, {as_date(edges[0])} to {as_date(edges[count] - 1)}"
    cut = f" It stops before {buckets.name(count)}, which was not over when it was exported."
    lines.note(f"demand covers {span}.{cut if count < len(totals) else ''}")
    return count


def _looks_unfinished(edges: Floats, totals: Floats, background: Background) -> bool:
    """Of the last period."""
    recent = totals[:-1][-_PERIODS_COMPARED:]
    for export_day in (background.latest, today()):
        elapsed = (export_day + 1 - edges[-2]) / (edges[-1] - edges[-2])
        if elapsed <= 0 and totals[-1] == 0:
            # A period still to come, if every period until then had sales.
            sold = np.flatnonzero(totals)
            return len(sold) > 1 and bool(totals[: sold[-1]][-_PERIODS_COMPARED:].all())
        # Halfway between what the days gone by would bring and what a whole period would.
        too_little = min(recent.min(), np.median(recent) * (1 + elapsed) / 2)
        if 0 < elapsed < 1 and totals[-1] < too_little:
            return True
    return False


def first_periods(
    lines: Lines, sales: Sales, buckets: Buckets, background: Background, all_new: bool = False
) -> Ints:
    """By SKU, where its history starts: a new item's at its first sale or earlier receipt.

    With `all_new`, the table itself marks new items, by the blanks that lead their rows.
    """
    sku_count, given = len(background.first_receipt), lines.settings.late_first_sale
    first_sale, selling = sales.periods_sold(sku_count, buckets.size)
    has_sold = selling > 0
    first = first_sale
    if not all_new:
        first = np.minimum(first_sale, buckets.of(background.first_receipt).clip(0))
    is_new = np.full(sku_count, given != "slow")
    if not (given or all_new):
        units = np.bincount(sales.sku, np.nan_to_num(sales.quantity), sku_count)
        # A receipt before the first sale shows a launch, however little was then sold.
        evidence = np.where(first < first_sale, np.inf, units)[has_sold]
        is_new[has_sold] = are_new(first[has_sold], selling[has_sold], evidence, buckets.size)

    late = np.flatnonzero(has_sold & (first > _LATE * buckets.size))
    for sku in late.tolist():
        kind, wording = _NEW_ITEM if is_new[sku] else _SLOW_MOVER
        lines.report.remark(sku, kind, wording, str(as_date(buckets.edges[first[sku]])))
    if len(late) and not given:
        new = np.count_nonzero(is_new[late])
        lines.note(
            f"of the SKUs that first sell late, {new:,} were taken for new and {len(late) - new:,} "
            f"for slow. To decide yourself, give {both_names('late_first_sale')}."
        )
    return np.where(has_sold, np.where(is_new, first, 0), buckets.size)
