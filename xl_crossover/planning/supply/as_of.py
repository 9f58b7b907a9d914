"""The day on which the orders were exported, where the user has not given it.

Open orders are aged up to this day, so a single line dated ahead would lengthen every SKU's lead
time. It is therefore the latest date that the other lines bear out, and never after today.
"""

import numpy as np

from xl_crossover import days
from xl_crossover.arrays import Floats, Ints
from xl_crossover.core.rows import some
from xl_crossover.histories import Histories

# A pause is odd if it is longer than a holiday shutdown, and twice what nine pauses in ten reach.
LONGEST_SHUTDOWN_DAYS = 21
USUAL_PAUSE_QUANTILE = 0.9
ODD_PAUSE_FACTOR = 2
# The same after the last receipt: a week's holiday with both its weekends.
LONGEST_QUIET_DAYS = 10
MOST_STRAY_SHARE = 0.1
# "A few" lines are one in 10 but at most 3, or else one in 200 but at most 20.
FEW_LINES = (10, 3), (200, 20)


def as_of_days(histories: Histories, each_alone: bool) -> Floats:
    """An entry per SKU. They differ only if `each_alone`, when each SKU is an export of its own."""
    lines, sku_count = histories.orders, len(histories.skus)
    if histories.settings.as_of is not None:
        return np.full(sku_count, histories.settings.as_of)
    received = lines.ordered + lines.lead_time
    if not each_alone or sku_count == 1:
        # A formula's demand has no dates of its own, so it bears nothing out.
        demand = None if each_alone else histories.demand
        sold_until = -np.inf if demand is None else demand.edges[-1]
        sku = lines.sku if sku_count > 1 else None
        return np.full(sku_count, export_day(lines.ordered, received, sold_until, sku))
    by_sku = lines.sku.argsort(kind="stable")
    ends = np.bincount(lines.sku, minlength=sku_count).cumsum()
    return np.array(
        [export_day(lines.ordered[own], received[own]) for own in np.split(by_sku, ends[:-1])]
    )


def export_day(
    ordered: Floats, received: Floats, sold_until: float = -np.inf, sku: Ints | None = None
) -> float:
    """The last order or receipt date, passing over stray lines that follow an odd pause.

    `received` is NaN for an open line. No date up to `sold_until`, the end of the sales, is odd.
    """
    today = days.today()
    is_past = ordered <= today
    ordered, received = ordered[is_past], received[is_past]
    if not ordered.size:
        return today
    has_come = received <= today
    last_of_line = np.sort(np.where(has_come, received, ordered))

    few = max(min(ordered.size // one_in, most) for one_in, most in FEW_LINES)
    sure_until = max(last_of_line[-1 - few], sold_until)
    day = _start_of_odd_pause(ordered, last_of_line, sure_until, LONGEST_SHUTDOWN_DAYS)
    day = min(day, last_of_line[-1])
    if sku is None or not has_come.any():
        return day

    # An open order does not prove that its day has come, as a receipt does. So after the last
    # receipt, a shorter pause and more lines are passed over, if most SKUs have none of them.
    sure_until = max(received[has_come].max(), sold_until)
    quiet_from = _start_of_odd_pause(ordered, last_of_line, sure_until, LONGEST_QUIET_DAYS)
    later = ordered > quiet_from
    if later.any() and later.mean() <= MOST_STRAY_SHARE:
        skus_later, skus = np.unique(sku[is_past][later]).size, np.unique(sku).size
        day = min(day, quiet_from) if 2 * skus_later <= skus else day
    return day


def _start_of_odd_pause(
    ordered: Floats, last_of_line: Floats, sure_until: float, longest_normal: float
) -> float:
    """The day before the first odd pause that ends after `sure_until`, or else infinity.

    `last_of_line` is sorted.
    """
    last_sure = last_of_line.searchsorted(sure_until, "right") - 1
    tail = last_of_line[last_sure:]
    if last_sure < 0 or not some(tail[1:] - tail[:-1] > longest_normal):
        return np.inf
    active_days = np.unique(np.concatenate([ordered, last_of_line]))
    pauses, is_sure = np.diff(active_days), active_days[1:] <= sure_until
    if not is_sure.any():
        return np.inf
    usual_pause = np.quantile(pauses[is_sure], USUAL_PAUSE_QUANTILE, method="higher")
    is_odd = ~is_sure & (pauses > max(longest_normal, ODD_PAUSE_FACTOR * usual_pause))
    return float(active_days[is_odd.argmax()]) if is_odd.any() else np.inf
