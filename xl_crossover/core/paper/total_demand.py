"""One SKU's total demand over a random number of periods: the mixtures of eqs. 1 and 2."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_crossover.arrays import Floats
from xl_crossover.core.distributions.fitted import TAIL, Distribution, Fitted, demand_over
from xl_crossover.core.distributions.frequency_table import Table
from xl_crossover.core.paper.outstanding import probability_grid
from xl_crossover.core.search import TIE, fine_unit, least_level, round_step, tidy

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


class FittedTotal:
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


class TabledTotal:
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


Total = FittedTotal | TabledTotal


def total_demand(periods: Table, demand: Distribution) -> Total:
    """P(total = x) = sum over n of P(periods = n) P(demand of n periods = x)."""
    if isinstance(demand, Table) and demand.variance > 0:
        return TabledTotal(periods, demand)
    return FittedTotal(periods, demand)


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
