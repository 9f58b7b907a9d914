"""Columns of dates: the order of their days and months, and the few with a mistyped year.

Excel may have half converted a column. Opening a file written 6/2/10, month first, an Excel set to
day first makes it 6 February, and one set to year first makes it 10 February 2006. It leaves
6/16/10 as text, as that is no date in its own order. So the column ends with real dates that are
wrong, beside texts that are right.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import compress, product

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import as_date, day_number, today
from xl_crossover.errors import InputError
from xl_crossover.settings import both_names
from .cells import Column
from .date_spellings import EXCEL_DATE, ORDERS, REAL_DAYS, Holds, full_year, spell, without_time

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_MOST_OF_A_YEAR, _YEAR = 300, 366
# A reading is ruled out if it has this share of lines more received before they were ordered.
_TOO_MANY_BACKWARDS = 0.1
_MANY_MISFITS, _SHARE_OF_MISFITS = 5, 0.1  # of the distinct dates that show their order
# The share of days that could be months too, from the 1st to the 12th.
_SWAPPABLE = 144 / 365
# Dates are put back only if chance would sort a column so less often than this.
_CERTAIN = 1e-3
# A text that Excel could have converted does not fit, but a few may have been typed in later.
_MOST_TYPED_LATER = 0.2

STRAY = "date far from all the others"

# The shortest gap in days, and the largest share of the lines that may lie beyond it.
_SALES_GAP, _MOST_STRAY_SALES = 28, 0.1
_ORDERS_GAP, _MOST_STRAY_ORDERS = 365, 0.02
_FEWEST_ORDERS = 20
_LAST_DAY = 2_958_465  # that Excel has
# Of 9 gaps at random, the last is 4 times the longest of the others once in 500 times. With fewer
# gaps, only a wrong decade stands out, unless they are as even as those between months.
_ENOUGH_GAPS, _GAP_RATIO, _GAP_RATIO_AMONG_FEW = 9, 4, 20
_EVEN_GAPS = 31 / 28
# As shares of the usual lines a day. Trade that goes on after a shutdown is busier than the first,
# and the slips of a large table, which may leave no day empty, are rarer than the second.
_QUIET, _ALL_BUT_EMPTY = 1 / 5, 1 / 50


class DateColumn:
    """A column read as dates in every order of day, month and year that its values allow."""

    def __init__(self, column: Column, date1904: bool = False, any_number: bool = False) -> None:
        column = column.mapped(without_time)
        cells = [spell(value, date1904, any_number) for value in column.values]
        # Excel sends a date as a number, which in a message would mean nothing.
        legible = [
            as_date(cell.days[0]) if cell.spelling == EXCEL_DATE and not any_number else value
            for value, cell in zip(column.values, cells, strict=True)
        ]
        self.column = replace(column, values=legible)
        self.holds = np.array([cell.holds for cell in cells], np.int8)[column.codes]
        # These have an entry for each value.
        self._spellings = np.array([cell.spelling for cell in cells], dtype=str)
        self._days = np.array([cell.days for cell in cells]).reshape(-1, len(ORDERS))
        # Spelled as three numbers with the year not plainly first, so that the order matters.
        self._needs_order = np.strings.startswith(self._spellings, "n")
        self._is_real = ~self._needs_order & ~np.isnan(self._days[:, 0])
        self.needs_order = bool(self._needs_order.any())
        self.alternatives = self._days[self._needs_order]
        # By order, the number of values that are no date in it.
        self.misfits = dict(zip(ORDERS, np.isnan(self.alternatives).sum(axis=0), strict=True))

        real = self._days[self._is_real, 0]
        self.is_half_converted, original = _before_conversion(real, self.alternatives)
        self.is_repaired = original is not None
        self._as_written = self._days.copy()
        if original is not None:
            self._days[self._is_real] = original[:, None]
            self._is_real[self._is_real] = original != real  # so that a message quotes one of these

    def days(self, order: str, repaired: bool = True) -> Floats:
        """The day of each line, or NaN."""
        days = self._days if repaired else self._as_written
        return days[:, ORDERS.index(order)][self.column.codes]

    def proven_order(self) -> list[str]:
        """Day first or month first, if the values allow nothing else."""
        orders = [order for order in ("dmy", "mdy") if not self.misfits[order]]
        return orders if len(orders) == 1 and not _may_be_year_first([self]) else []

    def possible_orders(self, given: str | None, year_first: bool) -> list[str]:
        """The orders that the column's own values leave open. Only the user's, if they gave one."""
        if not self.needs_order:
            return [ORDERS[0]]
        day_first, month_first = ~np.isnan(self._days[:, :2]).T
        only_day, only_month = day_first & ~month_first, month_first & ~day_first
        fewer, more = sorted([only_day.sum(), only_month.sum()])
        # A few misfits are slips. Many mean that the dates which fit both ways are mixed too.
        are_mixed = fewer >= max(_MANY_MISFITS, _SHARE_OF_MISFITS * (fewer + more))
        if not year_first and (are_mixed or (fewer and not given)):
            cure = "There are many of each, so no setting can read them all. Write them alike."
            raise InputError(
                f"{self.column.name} has both {self._example(only_day)}, day first, and "
                f"{self._example(only_month)}, month first. {cure if are_mixed else self._cure()}"
            )
        fitting = [order for order in ORDERS if not self.misfits[order]]
        if given and fitting and given not in fitting:
            misfits = self._needs_order & np.isnan(self._days[:, ORDERS.index(given)])
            raise InputError(
                f"{self.column.name} has {self._example(misfits)}, which cannot be "
                f"{ORDER_NAMES[given]}. Correct it, or change {both_names('date_order')}."
            )
        if given or year_first:
            return [given] if given else fitting
        if only_month.any():
            return ["mdy"]
        # No country writes month.day.year.
        is_dotted = np.strings.startswith(self._spellings[self._needs_order], "n.").all()
        return ["dmy"] if only_day.any() or is_dotted else ["dmy", "mdy"]

    def refuse_if_ambiguous(self, orders: Sequence[str]) -> None:
        days = self._days[:, [ORDERS.index(order) for order in orders]]
        twofold = np.ptp(days, axis=1) > 0
        if twofold.any():
            choices = days[self.column.codes[np.argmax(twofold[self.column.codes])]]
            spelled_out = dict.fromkeys(f"{as_date(day):%d %B %Y}".lstrip("0") for day in choices)
            raise InputError(
                f"{self.column.name} has {self._example(twofold)}, which could be "
                f"{' or '.join(spelled_out)}, and no other date settles it. {self._cure(orders)}"
            )

    def refuse_if_times(self) -> None:
        times = self.holds == Holds.TIME
        if times.any() and times.sum() > (self.holds == Holds.DATE).sum():
            raise InputError(
                f"{self.column.name} holds times, not dates: {self.column.example(times)}. Excel "
                "does this to dates with a time of day when it saves a CSV file, and the dates are "
                "lost. Export the file again, and use it without saving it from Excel."
            )

    def mixed_spellings(self) -> str | None:
        """A warning, if the column spells its dates in more than one way."""
        if self.is_repaired:
            day = self.days(ORDERS[0])[np.argmax(self._is_real[self.column.codes])]
            repair = f"They were put back, so that this one is {as_date(day)}."
            return f"{self._half_converted()} {repair} Check that against the source."
        spellings = list(filter(None, dict.fromkeys(self._spellings.tolist())))
        if len(spellings) < 2:
            return None
        first, second = (self._example(self._spellings == spelling) for spelling in spellings[:2])
        return (
            f"{self.column.name} mixes spellings of dates: {first} and {second}. Excel may have "
            "converted only some of them and swapped their day and month, which makes lead times "
            "wrong. Check these against the source, or export the file again."
        )

    def beyond_repair(self) -> InputError:
        return InputError(
            f"{self._half_converted()} Export the file again, and import the column as text, or "
            "use the file without saving it from Excel."
        )

    def _half_converted(self) -> str:
        return (
            f"{self.column.name} mixes spellings of dates. It looks as if Excel left some as text, "
            f"such as {self._example(self._needs_order)}, and swapped the parts of others, such as "
            f"{self._example(self._is_real)}."
        )

    def _example(self, values: Bools) -> str:
        return self.column.example(values[self.column.codes])

    def _cure(self, orders: Sequence[str] = ORDERS[:2]) -> str:
        if not self.column.source:
            return "Enter real dates, not text."
        choices = " or ".join(f"{order} for {ORDER_NAMES[order]}" for order in orders)
        return f"Give {both_names('date_order')} as {choices}."


def settle_orders(
    columns: Sequence[DateColumn],
    given: str | None = None,
    nearby: Callable[[], Iterable[str]] = tuple,
) -> tuple[str, ...]:
    """The order of day and month in one column, or in an order date and its receipt date.

    The evidence, strongest first: the user's word, each column's own values, the other column's,
    the orders that `nearby` columns prove, and that goods arrive after they are ordered.
    """
    for column in columns:
        if column.is_half_converted and not column.is_repaired:
            raise column.beyond_repair()
    possible = [column.possible_orders(given, _may_be_year_first(columns)) for column in columns]
    choices = list(product(*possible))
    if all(column.needs_order for column in columns):
        choices = [choice for choice in choices if len(set(choice)) == 1] or choices
    if len(choices) > 1 and len(proven := set(nearby())) == 1:
        in_doubt = [len(orders) > 1 for orders in possible]
        agreeing = [choice for choice in choices if set(compress(choice, in_doubt)) == proven]
        choices = agreeing or choices
    if len(choices) > 1 and len(columns) == 2:
        ordered, received = columns
        backwards = np.mean([received.days(end) < ordered.days(start) for start, end in choices], 1)
        choices = list(compress(choices, backwards < backwards.min() + _TOO_MANY_BACKWARDS))
    for column, orders in zip(columns, zip(*choices, strict=True), strict=True):
        column.refuse_if_ambiguous(list(dict.fromkeys(orders)))
    if len(columns) == 2 and (repaired := [column for column in columns if column.is_repaired]):
        # A true repair leaves no more goods arriving before they were ordered than there were.
        (ordered, received), (start, end) = columns, choices[0]
        before = received.days(end, repaired=False) < ordered.days(start, repaired=False)
        if (received.days(end) < ordered.days(start)).sum() > before.sum():
            raise repaired[0].beyond_repair()
    return choices[0]


def _may_be_year_first(columns: Sequence[DateColumn]) -> bool:
    """Read day first, 25-03-01 and 25-03-28 would lie decades apart."""
    if not any(column.needs_order for column in columns):
        return False
    days = np.concatenate([column.alternatives for column in columns])
    *others, year_first = np.nan_to_num(np.ptp(days, axis=0), nan=np.inf)
    return bool(min(others) > year_first + _MOST_OF_A_YEAR)


def _before_conversion(real: Floats, texts: Floats) -> tuple[bool, Floats | None]:
    """Whether a column is half converted, and the days that its `real` dates were, if certain.

    `texts` has the day of each text in each of ORDERS.
    """
    is_date = dict(zip(ORDERS, ~np.isnan(texts.T), strict=True))
    written = [order for order in ("dmy", "mdy") if is_date[order].all()]
    if len(written) != 1 or not len(real) or not all(int(day) in REAL_DAYS for day in real):
        return False, None
    text_days = texts[:, ORDERS.index(written[0])]
    repairs = {}  # by the order that Excel may have been set to
    for order in set(ORDERS) - set(written):
        original = np.array([_read_again(day, order, written[0]) for day in real])
        if is_date[order].mean() > _MOST_TYPED_LATER:
            continue
        if np.array_equal(original, real):
            return False, None  # such as 5 May, which is right either way
        if text_days.min() - _YEAR <= original.min() and original.max() <= text_days.max() + _YEAR:
            repairs[order] = original
    chance = _SWAPPABLE ** len(real) * (1 - _SWAPPABLE) ** len(texts)
    if len(repairs) != 1 or chance >= _CERTAIN:
        return bool(repairs), None
    order, original = repairs.popitem()
    return True, None if is_date[order].any() else original


def _read_again(day: float, excels_order: str, written_order: str) -> float:
    """The day meant by the text from which Excel made this one. NaN if there can be none."""
    date = as_date(day)
    values = {"d": date.day, "m": date.month, "y": date.year}
    parts = dict(zip(written_order, (values[part] for part in excels_order), strict=True))
    if excels_order == "ymd":  # then the year was written with two digits
        parts = {part: number % 100 for part, number in parts.items()}
        parts["y"] = full_year(f"{parts['y']:02}")
    return day_number(parts["y"], parts["m"], parts["d"])


def distinct_days(day: Floats, among: Bools) -> tuple[Floats, Ints]:
    """In order, with the number of these lines on each. Counting is far quicker than a sort."""
    lines = np.bincount(day[among & (day >= 0) & (day <= _LAST_DAY)].astype(np.intp))
    return np.flatnonzero(lines).astype(float), lines[lines > 0]


def stray_sales(day: Floats, among: Bools) -> Bools:
    few = max(int(_MOST_STRAY_SALES * among.sum()), min(3, among.sum() // 4))
    return _strays(day, among, _SALES_GAP, few)


def stray_orders(day: Floats, lead_time: Floats, among: Bools) -> Bools:
    """Of these lines, those ordered, or to be received in the future, far from all the others.

    A very old open line is planning's to judge, and a late receipt in the past may be true.
    """
    count = np.count_nonzero(among)
    if count < _FEWEST_ORDERS:
        return np.zeros_like(among)
    few = max(int(_MOST_STRAY_ORDERS * count), 1)
    strays = _strays(day, among, _ORDERS_GAP, few)
    if np.count_nonzero(strays):
        strays &= ~(np.isnan(lead_time) & (day < np.nanmedian(day[among])))
    arrival = day + lead_time
    if np.count_nonzero(is_future := arrival > today()):
        strays |= is_future & _strays(arrival, among, _ORDERS_GAP, few)
    return strays


def _strays(day: Floats, among: Bools, least_gap: int, few: int) -> Bools:
    """At most `few` at either end. One sale dated a year late would add a year of no demand.

    A history is the stretch in which its table is busy. The few lines beyond it are stray if a gap
    parts them from it that is far longer than any within it. So an off season or a shutdown that
    the history has seen before is never stray.
    """
    days, lines = distinct_days(day, among)
    total = lines.sum()
    is_thin = lines.max(initial=0) * _ALL_BUT_EMPTY <= 1  # so that only an empty day makes a gap
    if total <= 2 * few or (is_thin and np.diff(days).max(initial=0) < least_gap):
        return np.zeros_like(among)
    start, end = days[np.searchsorted(lines.cumsum(), [few, total - 1 - few], side="right")]
    last = _last_usual_day(days[days >= start], lines[days >= start], end, least_gap)
    # The early end is the late end of time run backwards.
    first = -_last_usual_day(-days[days <= end][::-1], lines[days <= end][::-1], -start, least_gap)
    return among & ((day < first) | (day >= last + 1))


def _last_usual_day(days: Floats, lines: Ints, end: float, least_gap: int) -> float:
    """`days` are distinct and sorted, each with its `lines`. Those up to `end` are beyond doubt."""
    if days[0] == end:
        return days[-1]
    rate = lines[days <= end].sum() / (end - days[0])
    busy = days[(lines >= _ALL_BUT_EMPTY * rate) | np.isin(days, (days[0], end, days[-1]))]
    gaps, last = np.diff(busy), days[-1]
    usual = gaps[busy[:-1] < end]
    is_even = usual.size > 1 and usual.max() <= _EVEN_GAPS * usual.min()
    if is_even or gaps.size >= _ENOUGH_GAPS:
        long_gap = max(least_gap, _GAP_RATIO * usual.max())
    else:
        long_gap = max(_ORDERS_GAP, _GAP_RATIO_AMONG_FEW * usual.max())
    for before in busy[:-1][gaps >= long_gap][::-1]:
        if lines[(days > before) & (days <= last)].sum() < _QUIET * rate * (last - before):
            last = before
    return last
