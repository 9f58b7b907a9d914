"""Reading lead times and demand: a distribution that one cell states, or a history.

A history is often selected with a number that is no part of it: a year, a total or a date. The
limits that tell those were set on the public demand histories of docs/accuracy.md, in which each
rule mistakes a true figure in fewer than one history in 10,000.
"""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import ROUNDING_ERROR, Floats, Ints
from xl_crossover.core import Fitted, Table, checks
from xl_crossover.core.distributions.fitted import Distribution
from xl_crossover.errors import InputError, OutOfRange
from xl_crossover.reading.limits import MAX_LEAD_DAYS
from xl_crossover.reading.values.cells import shown
from xl_crossover.reading.values.numbers import read_numbers
from xl_crossover.udfs.arguments import shapes
from xl_crossover.udfs.arguments.shapes import FIRST_DATE, LAST_DATE, Cells, PeriodCells

# A first figure is a heading if it is one of these years, and this many times above or below all
# the others. 2000 is too common a quantity.
_YEARS, _YEAR_STANDS_OUT = frozenset(range(2001, 2050)), 1.5
_FEWEST_TO_COMPARE = 3
# No smaller number names a period.
_FIRST_YEAR = 1900
# A figure that equals the sum of those before it is their total if the odds against chance are
# this high. They are higher for lead times, where a long delay must not be lost.
_ODDS_FOR_DEMAND, _ODDS_FOR_LEAD_TIMES = 20, 300
_RARER_ABOVE = 10  # a total stands above its figures this many times less often than below them
_PERIODS_IN_A_YEAR = 12, 52, 53
# A figure is a date, or a code, if it is this many times as large as all the others.
_DATE_OVER_FIGURES, _CODE_OVER_FIGURES = 100, 50
_SALES_TO_COMPARE = 8  # the fewest that can show a figure to be a code
# Lead times may be in any unit, so a long one is refused only if it also dwarfs the typical one.
_TIMES_THE_TYPICAL = 20
# Blanks at the end are refused as unclear if, as zeros, they would add this share to the history.
_MOST_UNCLEAR = 0.25


class DemandHistory(NamedTuple):
    """Oldest first, and net of returns. Blanks at the end have not come yet, and are cut off."""

    quantities: Floats  # NaN for a blank
    days_apart: float  # as its headings show; NaN if it had none


def read_lead_times(cells: Cells, name: str) -> Distribution:
    """For the paper's functions, where a history is the distribution."""
    if stated := _passed_value(cells, name):
        values = stated.values if isinstance(stated, Table) else np.atleast_1d(stated.mean)
        _refuse_dates_as_lead_times(values, name)
        return stated
    values, _ = _read_figures(cells, name)
    _refuse_dates_as_lead_times(values, name)
    return _equally_likely(_history_alone(values, _ODDS_FOR_LEAD_TIMES))


def read_demand(cells: Cells, name: str) -> Distribution:
    """For the paper's functions, where a history is the distribution."""
    demand = _stated_or_history(cells, name)
    if not isinstance(demand, np.ndarray):
        return demand
    distribution = _equally_likely(demand)
    if distribution.values.size == 1:
        raise _lone_number(cells, name)
    return distribution


def read_demand_in_order(cells: Cells, name: str) -> DemandHistory | Distribution:
    """For the plan's functions, which forecast."""
    values = _stated_or_history(cells, name, lowest=-checks.LARGEST)
    if not isinstance(values, np.ndarray):
        return values
    filled = (values == values).nonzero()[0]
    if filled.size == 1 and filled[0] < values.size - 1:
        raise _lone_number(cells, name)
    if np.count_nonzero(values < 0) > np.count_nonzero(values > 0):
        raise OutOfRange(f"{name} is mostly negative; give sales as positive, returns as negative")
    _refuse_unclear_end(values, filled, name)
    days_apart = cells.days_apart if isinstance(cells, PeriodCells) else np.nan
    return DemandHistory(values[: filled[-1] + 1], days_apart or np.nan)


def read_demand_history(cells: Cells, name: str) -> DemandHistory:
    history = read_demand_in_order(cells, name)
    if not isinstance(history, DemandHistory):
        raise InputError(f"{name} must be a history, with what happened in each period")
    return history


def read_in_place(cells: Cells, name: str) -> Floats:
    """The numbers after any heading, with NaN for a blank, so that positions still pair up."""
    values, start = _read_figures(cells, name)
    return values[start:]


def _stated_or_history(cells: Cells, name: str, lowest: float = 0) -> Distribution | Floats:
    """The demand that one cell states; or a history, with NaN for a blank."""
    if stated := _passed_value(cells, name):
        return stated
    values, start = _read_figures(cells, name, lowest)
    if len(values) - start == 1:
        return Fitted.poisson(checks.not_negative(name, values[start]))
    history = _history_alone(values[start:], _ODDS_FOR_DEMAND)
    if np.count_nonzero(history >= _FIRST_YEAR):
        _refuse_dates_or_a_code(history, values, name)
    return history


def _lone_number(cells: Cells, name: str) -> InputError:
    """It could be a mean, one sale among periods of none, or a history that has just begun."""
    position = len(shapes.without_trailing(cells))
    return InputError(
        f"{name} is a range with one number, at position {position}, among "
        "blanks. Type 0 where nothing was sold, or give that one cell if it is a mean"
    )


def _refuse_unclear_end(values: Floats, filled: Ints, name: str) -> None:
    """Where blanks stand for zeros, those at the end may be zeros too, or still to come."""
    stop = filled[-1] + 1
    has_inner_blanks = stop - filled[0] > filled.size
    if has_inner_blanks and values.size - stop > _MOST_UNCLEAR * stop and (values != 0).all():
        raise InputError(
            f"{name} has blanks for periods with no sale, and is blank from position {stop + 1} "
            "on. Type 0 wherever nothing was sold, or select only the periods that are over"
        )


def _read_figures(cells: Cells, name: str, lowest: float = 0) -> tuple[Floats, int]:
    """A number for each cell, NaN for a blank or a heading; and the position after any heading."""
    first = shapes.first_filled(cells)
    start = first + 1 if first < len(cells) and shapes.is_heading(cells[first]) else 0
    values = read_numbers([*[None] * start, *cells[start:]] if start else cells, name)
    least, most = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
    if least > most:
        found = f"only {shown(cells[first])}" if first < len(cells) else "nothing"
        raise InputError(f"{name} holds {found}; give numbers")
    if least < lowest or most > checks.LARGEST:
        at = ((values < lowest) | (values > checks.LARGEST)).argmax()
        raise OutOfRange(
            f"{name} has {values[at]:g} at position {at + 1}; give values from {lowest:G} to 1E+12"
        )
    return values, start


def _passed_value(cells: Cells, name: str) -> Distribution | None:
    if len(cells) != 1 or not shapes.is_passed_value(cells[0]):
        return None
    kind, _, inside = cells[0].strip().upper()[:-1].partition("(")
    try:
        parts = [[float(number) for number in part.split(":")] for part in inside.split(";")]
        if kind == "MEAN_SD":
            (mean,), (sd,) = parts
            return Fitted.of(mean, sd)
        values, weights = zip(*parts, strict=True)
        return Table.of(values, weights)
    except ValueError:
        raise InputError(f"{name} is text that {kind} did not make; use ={kind}(...)") from None


def _equally_likely(values: Floats) -> Table:
    # Not Table.of, whose checks have been made already and would slow every cell.
    filled = values[values == values]
    return Table(filled, np.full(filled.size, 1 / filled.size))


def _refuse_dates_as_lead_times(values: Floats, name: str) -> None:
    if not np.count_nonzero(values > MAX_LEAD_DAYS):
        return
    typical, at = np.nanpercentile(values, 50, method="lower"), np.nanargmax(values)
    if FIRST_DATE < typical < LAST_DATE:
        raise InputError(f"{name} looks like dates; use LEAD_TIMES(order_dates, receipt_dates)")
    if values[at] > _TIMES_THE_TYPICAL * typical:
        raise InputError(
            f"{name} has {values[at]:g} at position {at + 1}, far beyond the others: a date, or "
            "the result of a wrong one. Correct it or clear it"
        )


def _refuse_dates_or_a_code(history: Floats, selected: Floats, name: str) -> None:
    figures = history[~np.isnan(history)]
    if shapes.are_dates(figures):
        raise InputError(f"{name} looks like dates; select the quantities alone")
    could_be_date = (figures > FIRST_DATE) & (figures < LAST_DATE)
    largest_other = figures[~could_be_date].max(initial=0)
    if could_be_date.any() and 0 < largest_other * _DATE_OVER_FIGURES < FIRST_DATE:
        date = figures[could_be_date][0]
        raise InputError(
            f"{name} has {date:g} at position {(selected == date).argmax() + 1}, which looks like "
            "a date; select the quantities alone"
        )
    first, sales = figures[0], figures[1:][figures[1:] > 0]
    if sales.size >= _SALES_TO_COMPARE and first > _CODE_OVER_FIGURES * sales.max():
        raise InputError(
            f"{name} starts with {first:.15g}, which looks like a code; select the quantities alone"
        )


def _history_alone(values: Floats, least_odds: float) -> Floats:
    """Without a year that heads it, and without totals: above, below, or after each part."""
    filled = (values == values).nonzero()[0]
    if filled.size <= _FEWEST_TO_COMPARE:
        return values
    figures = values[filled]
    sums = np.add.accumulate(figures)
    first = float(figures[0])
    if _is_total(first, figures[1:], sums[-1] - first, _RARER_ABOVE * least_odds):
        return _history_alone(values[filled[0] + 1 :], least_odds)
    if totals := _totals(figures, sums, least_odds):
        return _history_alone(np.delete(values, filled[totals]), least_odds)
    # A number that the total leaves out is a heading, whatever its size.
    if _is_total(figures[-1], figures[1:-1], sums[-2] - first, least_odds):
        return _history_alone(values[filled[0] + 1 :], least_odds)
    if first in _YEARS:
        rest = _history_alone(values[filled[0] + 1 :], least_odds)
        if not np.nanmin(rest) / _YEAR_STANDS_OUT <= first <= np.nanmax(rest) * _YEAR_STANDS_OUT:
            return rest
    return values


def _totals(figures: Floats, sums: Floats, least_odds: float) -> list[int]:
    """The positions of the figures that add up those since the total before."""
    totals: list[int] = []
    start = 0
    # Only the first total is the sum of all before it, and that is quickly ruled out.
    if np.count_nonzero(abs(sums - 2 * figures) < ROUNDING_ERROR * figures):
        for at in range(1, figures.size):
            since_start = sums[at - 1] - (sums[start - 1] if start else 0)
            if _is_total(figures[at], figures[start:at], since_start, least_odds):
                totals.append(at)
                start = at + 1
    # One total in the middle is chance, unless it ends a year or only an average follows it.
    is_chance = (
        len(totals) == 1 and start < figures.size - 1 and start - 1 not in _PERIODS_IN_A_YEAR
    )
    return [] if is_chance else totals


def _is_total(figure: float, parts: Floats, their_sum: float, least_odds: float) -> bool:
    """Whether `figure` adds up `parts`, and not by chance.

    The odds against chance are taken as the number of sales beyond two, times the sum in packs.
    """
    if not abs(figure - their_sum) < ROUNDING_ERROR * figure:
        return False
    further_sales = np.count_nonzero(parts) - 2
    pack = max(np.gcd.reduce(np.rint(1000 * parts).astype(np.int64)), 1) / 1000
    return bool(further_sales * round(figure / pack) > least_odds)
