"""The shortfall SF: all that is on order plus one period's demand (paper, section 3).

The paper's six rules are a normal or a negative binomial level on each basis (section 5).
"""

from functools import cached_property
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_crossover.arrays import Floats
from xl_crossover.core.checks import not_negative, one_sku, positive, share
from xl_crossover.core.distributions.fitted import TAIL, Distribution, Fitted, as_table, demand_over
from xl_crossover.core.distributions.frequency_table import Table
from xl_crossover.core.paper.outstanding import (
    outstanding_distribution,
    outstanding_variance,
    outstanding_variance_bound,
    probability_grid,
)
from xl_crossover.core.search import LAST_DIGITS, TIE, fine_unit, least_level, round_step, tidy
from xl_crossover.errors import InputError

# What stands for the variance of N: eq. 10, eq. 12, or the lead time's own (the textbook).
Basis = Literal["exact", "bound", "ltd"]
BASES: tuple[Basis, ...] = get_args(Basis)
# Costs that differ by less than this share of the shortfall are equal.
SAME_COST = 1e-12
# The probability left off each end of the shortfall's table.
UNLISTED = 1e-10

# The grid of a convolution. Each fraction of a period costs a pass over it, so with many fractions
# it has fewer points. The limits keep a formula to some tens of milliseconds.
MOST_POINTS, FEWEST_POINTS = 2**16, 2**12
MOST_POINTS_IN_ALL_PASSES = 2**20
# A level within this share of a step of a grid point is on it.
ON_A_STEP = 1e-6
# A frequency weaker than this is below a float's last digit.
FAINTEST = 1e-17
# A float has no more decimal places than this, and a quantity typed with fewer matches so closely.
MOST_PLACES, SAME_QUANTITY = 15, 1e-12
# Limits on a distribution that is written out, so that it fits a sheet and comes at once.
MOST_ROWS, FEWEST_ROWS = 2000, 20
MOST_EVALUATIONS = 500_000


def shortfall_moments(
    lead_time: Distribution, demand: Distribution, period: ArrayLike = 1, basis: Basis = "exact"
) -> Fitted:
    """mu_SF = (mu_L + 1) mu_D and sigma_SF^2 = (mu_L + 1) sigma_D^2 + mu_D^2 sigma_N^2.

    Args:
        lead_time: L, in any unit of time.
        demand: D, in units per review period.
        period: The time between orders, in the unit of the lead time.
        basis: "exact" for eqs. 7 and 8; "bound" for eq. 13; "ltd" for eqs. 4 and 5, the textbook.

    >>> shortfall = shortfall_moments(Fitted.of(6, 4), Fitted.poisson(10), basis="ltd")
    >>> float(shortfall.mean), float(shortfall.variance)
    (70.0, 1670.0)
    """
    period = positive("period", period)
    if basis == "exact":
        variance = outstanding_variance(lead_time, period)
    elif basis == "bound":
        variance = outstanding_variance_bound(lead_time, period)
    elif basis == "ltd":
        variance = lead_time.variance / period**2
    else:
        raise InputError(f"basis is {basis!r}; give one of {', '.join(BASES)}")
    return demand_over(lead_time.mean / period + 1, variance, demand)


def normal_level(shortfall: Fitted, service_level: ArrayLike) -> Floats:
    """S = mu + sigma Psi^-1(r), to the nearest unit if units are whole (eqs. 3, 6 and 14).

    Args:
        shortfall: Its mean and variance, in units of demand, as from `shortfall_moments`.
        service_level: r, between 0 and 1: the chance that a period ends with no shortage.

    >>> float(normal_level(Fitted.of(70, 10), 0.95))
    86.0
    """
    z = special.ndtri(share("service_level", service_level))
    level = np.maximum(shortfall.mean + np.sqrt(shortfall.variance) * z, 0)
    # An exact half goes up, whichever side of it rounding error has left the level.
    nearest = np.floor(level * (1 + LAST_DIGITS) + 0.5)
    return np.where(shortfall.whole, nearest, level)[()]


def negative_binomial_level(shortfall: Fitted, service_level: ArrayLike) -> Floats:
    """The r-quantile of the negative binomial with these moments (section 5.3), in units.

    Where the variance is not above the mean, `Fitted` takes another member of that family.

    Args:
        shortfall: Its mean and variance, in units of demand, as from `shortfall_moments`.
        service_level: r, between 0 and 1: the chance that a period ends with no shortage.

    >>> float(negative_binomial_level(Fitted.of(70, 10), 0.95))
    87.0
    """
    return shortfall.quantile(share("service_level", service_level))


def critical_ratio(holding_cost: ArrayLike, backorder_cost: ArrayLike) -> Floats:
    """r = p / (p + h): the service level at which cost is least (section 3).

    Args:
        holding_cost: h, the cost of holding one unit for one period.
        backorder_cost: p, the cost of owing one unit for one period.

    >>> float(critical_ratio(1, 19))
    0.95
    """
    backorder_cost = positive("backorder_cost", backorder_cost)
    return backorder_cost / (backorder_cost + positive("holding_cost", holding_cost))


def share_filled(before_receipt: Floats, after_receipt: Floats, demand_mean: Floats) -> Floats:
    """The fill rate, from the mean backorders at the two ends of a cycle."""
    unmet = (before_receipt - after_receipt) / np.where(demand_mean > 0, demand_mean, np.inf)
    return np.clip(1 - unmet, 0, 1)


class Shortfall:
    """One SKU's whole shortfall distribution, eq. 1.

    Methods take one value or an array: `level` is S, in units; `service_level` is r, between 0
    and 1; the costs h and p are for one unit and one period.

    Args:
        periods: N, the orders outstanding, as from `outstanding_distribution`.
        demand: D, in units per review period.

    >>> shortfall = Shortfall.of(Fitted.of(6, 4), Fitted.poisson(10))
    >>> float(shortfall.optimal_level(0.95)), round(float(shortfall.cost(99, 1, 19)), 2)
    (99.0, 37.01)
    """

    def __init__(self, periods: Table, demand: Distribution) -> None:
        one_sku(periods.mean, demand.mean)
        self._periods, self._demand = periods, demand
        self._total = _total_demand(Table(periods.values + 1, periods.probabilities), demand)

    @classmethod
    def of(
        cls,
        lead_time: Distribution,
        demand: Distribution,
        period: float = 1,
        basis: Basis = "exact",
    ) -> "Shortfall":
        """Eq. 1 for independent lead times; eq. 2, lead-time demand, on the basis "ltd".

        The arguments are those of `shortfall_moments`, for one SKU.
        """
        if basis == "exact":
            return cls(outstanding_distribution(lead_time, period), demand)
        if basis == "ltd":
            return cls(as_table(lead_time).in_units_of(positive("period", period)), demand)
        raise InputError(f"basis is {basis!r}, which has no distribution; give exact or ltd")

    def optimal_level(self, service_level: ArrayLike) -> Floats:
        """S*: the least S with P(SF <= S) >= r."""
        return self._total.quantile(share("service_level", service_level))

    def service(self, level: ArrayLike) -> Floats:
        """P(SF <= S): the chance of no shortage just before a receipt."""
        return self._total.cdf(not_negative("level", level))

    def fill_rate(self, level: ArrayLike) -> Floats:
        """The share of demand that is met at once from stock."""
        level = not_negative("level", level)
        return share_filled(self._total.loss(level), self._on_order.loss(level), self._demand.mean)

    def cost(self, level: ArrayLike, holding_cost: ArrayLike, backorder_cost: ArrayLike) -> Floats:
        """C(S) = h E[max(S - SF, 0)] + p E[max(SF - S, 0)], per period."""
        level = not_negative("level", level)
        owed = self._total.loss(level)
        held = np.maximum(level - self._total.mean + owed, 0)
        holding = not_negative("holding_cost", holding_cost) * held
        return holding + not_negative("backorder_cost", backorder_cost) * owed

    def excess_cost(self, level: ArrayLike, service_level: ArrayLike) -> Floats:
        """Delta(S) = (C(S) - C(S*)) / C(S*). Infinite where only the optimum costs nothing."""
        ratio = share("service_level", service_level)
        least = self.cost(self.optimal_level(ratio), 1 - ratio, ratio)
        excess = self.cost(level, 1 - ratio, ratio) - least
        costs_more = excess > SAME_COST * (least + self._total.mean)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(costs_more, excess / least, 0)[()]

    def table(self) -> Table:
        """Each shortfall and its probability. A wide range is grouped by upper ends."""
        first, last = self._total.quantile([UNLISTED, 1 - UNLISTED])
        step, finest = self._total.unit, (last - first) / self._total.most_rows
        if finest > step:
            step = round_step(finest)
        first_step, last_step = np.ceil(np.array([first, last]) / step - ON_A_STEP)
        # Adding zero turns -0.0 into 0.0.
        levels = tidy(np.arange(first_step, last_step + 1) * step, step) + 0.0
        return Table.of(levels, np.maximum(np.diff(self._total.cdf(levels), prepend=0), 0))

    @cached_property
    def _on_order(self) -> "_FittedTotal | _TabledTotal":
        return _total_demand(self._periods, self._demand)


class _FittedTotal:
    """Demand over any span is a member of the same family, so no grid is needed."""

    def __init__(self, periods: Table, demand: Distribution) -> None:
        spans, self.weights = periods.values, periods.probabilities
        whole = np.broadcast_to(demand.whole, spans.shape)
        self.parts = Fitted(spans * demand.mean, spans * demand.variance, whole)
        total = demand_over(periods.mean, periods.variance, demand)
        self.mean, self.sd = total.mean, np.sqrt(total.variance)
        counted = demand.whole and (demand.variance > 0 or periods.whole)
        self.unit = 1.0 if counted else float(fine_unit(self.mean))
        self.most_rows = min(MOST_ROWS, MOST_EVALUATIONS // spans.size + FEWEST_ROWS)

    def cdf(self, level: ArrayLike) -> Floats:
        levels, positions = np.unique(level, return_inverse=True)
        return np.minimum(self.parts.cdf(levels[:, None]) @ self.weights, 1)[positions]

    def loss(self, level: ArrayLike) -> Floats:
        levels, positions = np.unique(level, return_inverse=True)
        return (self.parts.loss(levels[:, None]) @ self.weights)[positions]

    def quantile(self, probability: ArrayLike) -> Floats:
        targets = np.ravel(probability) - TIE
        guess = self.mean + self.sd * special.ndtri(targets)
        found = least_level(lambda x, which: self.cdf(x) >= targets[which], guess, self.unit)
        return found.reshape(np.shape(probability))[()]


class _TabledTotal:
    """Whole periods are convolved on a grid; a fraction of one is fitted to its two moments."""

    most_rows = MOST_ROWS

    def __init__(self, periods: Table, demand: Table) -> None:
        low, high = _window(periods, demand)
        _, fractions, _ = grid = probability_grid(periods)
        affordable = MOST_POINTS_IN_ALL_PASSES // fractions.size
        points = np.clip(affordable, FEWEST_POINTS, MOST_POINTS)
        self.unit = _grid_step(demand, (high - low) / points)
        # Sharing values between grid points adds at most half a step of sd a period: allow 8 sd.
        margin = int(4 * np.sqrt(periods.values.max())) + 2
        first = max(int(low / self.unit) - margin, 0)
        last = int(high / self.unit) + margin
        size = 2 ** (last - first).bit_length()  # the transform is quickest on a power of two
        # The transform wraps around, so the grid need cover only the window.
        wrapped = np.fft.irfft(_transform(grid, demand, self.unit, size), size)
        self.levels = tidy((first + np.arange(size, dtype=float)) * self.unit, self.unit)
        cumulative = np.roll(wrapped, -(first % size)).cumsum()
        self.cumulative = np.clip(np.maximum.accumulate(cumulative), 0, 1)
        self.mean = periods.mean * demand.mean

    def cdf(self, level: ArrayLike) -> Floats:
        passed = np.searchsorted(self.levels, np.add(level, self.unit * ON_A_STEP))
        return np.append(0, self.cumulative)[passed]

    def loss(self, level: ArrayLike) -> Floats:
        level = np.asarray(level, dtype=float)
        # The loss at a level is the area under the chance of passing it, from there upward.
        at_levels = (1 - self.cumulative)[::-1].cumsum()[::-1] * self.unit
        return np.interp(level, self.levels, at_levels) + np.maximum(self.levels[0] - level, 0)

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.levels[np.searchsorted(self.cumulative[:-1], np.subtract(probability, TIE))]


def _total_demand(periods: Table, demand: Distribution) -> _FittedTotal | _TabledTotal:
    """Eqs. 1 and 2: P(total = x) = sum over n of P(periods = n) P(demand of n periods = x)."""
    if isinstance(demand, Table) and demand.variance > 0:
        return _TabledTotal(periods, demand)
    return _FittedTotal(periods, demand)


def _window(periods: Table, demand: Table) -> tuple[float, float]:
    """Limits that hold all but a negligible tail of the total, by Bernstein's inequality."""
    shortest, longest = periods.values.min(), periods.values.max()
    exponent = -np.log(TAIL)
    reach = np.sqrt(2 * exponent * longest * demand.variance)
    reach += 2 / 3 * exponent * np.abs(demand.values - demand.mean).max()
    low = max(shortest * demand.mean - reach, np.floor(shortest) * demand.values.min())
    high = min(longest * demand.mean + reach, longest * demand.values.max())
    if not periods.whole:
        # A fraction of a period is fitted, and its tail may pass the history's maximum.
        fitted = Fitted(demand.mean, demand.variance, demand.whole)
        high += fitted.quantile(1 - 10 * TIE) - demand.mean
    return float(low), float(high)


def _grid_step(demand: Table, finest: float) -> float:
    """The demand's own last decimal place, or else the next round step above `finest`."""
    for places in range(MOST_PLACES + 1):
        own = 10.0**-places
        if own < finest:
            break
        if np.allclose(demand.values.round(places), demand.values, rtol=SAME_QUANTITY, atol=0):
            return own
    return round_step(finest)


def _transform(grid: tuple[Floats, ...], demand: Table, unit: float, size: int) -> np.ndarray:
    """The total's Fourier transform. That of n periods is one period's, to the power of n."""
    steps = demand.on_grid(unit)
    cells = (steps.values % size).astype(np.intp)
    one = np.fft.rfft(np.bincount(cells, steps.probabilities, size))
    wholes, fractions, chances = grid
    # Over many periods most frequencies die out, and skipping them saves nearly all the work.
    alive = np.flatnonzero(np.abs(one) ** wholes[0] > FAINTEST)
    powers = np.empty((wholes.size, alive.size), complex)
    powers[0], powers[1:] = one[alive] ** int(wholes[0]), one[alive]
    np.cumprod(powers, axis=0, out=powers)

    z = np.exp(-2j * np.pi * alive / size)
    transform = np.zeros_like(one)
    for fraction, weights in zip(fractions, chances.T, strict=True):
        mean, variance = fraction * demand.mean / unit, fraction * demand.variance / unit**2
        rest = Fitted(mean, variance, np.array(True)).transform(z) if fraction else 1
        # Not a matrix product: waking the threads of BLAS would take longer than the sum.
        whole_periods = np.einsum("n,nf->f", weights, powers.view(float)).view(complex)
        transform[alive] += whole_periods * rest
    return transform
