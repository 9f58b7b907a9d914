"""Dates with a mistyped year. One sale dated a year late would add a year of no demand.

A history is the stretch in which its table is busy. The few lines beyond it are stray if a gap
parts them from it that is far longer than any within it. So an off season or a shutdown that the
history has seen before is never stray.
"""

import numpy as np

from xl_crossover.arrays import Bools, Floats, Ints
from xl_crossover.days import today

STRAY = "date far from all the others"

# The shortest gap in days, and the largest share of the lines that may lie beyond it.
_SALES_GAP, _MOST_STRAY_SALES = 28, 0.1
_ORDERS_GAP, _MOST_STRAY_ORDERS = 365, 0.02
_FEWEST_ORDERS = 20
# Of 9 gaps at random, the last is 4 times the longest of the others once in 500 times. With fewer
# gaps, only a wrong decade stands out, unless they are as even as those between months.
_ENOUGH_GAPS, _GAP_RATIO, _GAP_RATIO_AMONG_FEW = 9, 4, 20
_EVEN_GAPS = 31 / 28
# As shares of the usual lines a day. Trade that goes on after a shutdown is busier than the first,
# and the slips of a large table, which may leave no day empty, are rarer than the second.
_QUIET, _ALL_BUT_EMPTY = 1 / 5, 1 / 50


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
    """There are at most `few` at either end."""
    days, lines = np.unique(day[among & ~np.isnan(day)], return_counts=True)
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
