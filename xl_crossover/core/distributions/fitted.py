"""A distribution given by its mean and variance alone, and a quick stand-in for a wide one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints, either, exceeds
from xl_crossover.core.checks import not_negative, one_sku
from xl_crossover.core.distributions import families
from xl_crossover.core.distributions.frequency_table import Table
from xl_crossover.core.rows import some
from xl_crossover.core.search import LAST_DIGITS, TIE, fine_unit, least_level_where, tidy
from xl_crossover.errors import OutOfRange

# From the narrowest to the widest; `Fitted._kinds` counts along this.
MEMBERS = (
    families.Constant,
    families.Gamma,
    families.BinomialMixture,
    families.Poisson,
    families.NegativeBinomial,
)
# Within this of variance = mean, the other members' parameters overflow their precision.
POISSON_BAND = 1e-8
# The probability cut from each end when a distribution is written out.
TAIL = 1e-13
# About as many rows as a worksheet has.
MOST_VALUES = 1_000_000
# A lead time that is not in whole units is written out in this many steps to an sd.
STEPS_PER_SD = 4
# Where to look for a quantile, in units from the guess. Two suffice nearly always. With few SKUs
# two more cost nothing, and spare a search.
NEAREST, NEARBY = np.array([-1.0, 0]), np.array([-2.0, -1, 0, 1])
FEW_SKUS = 200

# Within these limits the chances of `Smooth` are within 0.01 of the fitted family's.
LEAST_VARIANCE_OF_COUNTS, MOST_SKEW = 9, 1
# With less skew than this, the lognormal's parameters would lose their precision.
LEAST_SKEW = 0.01


@dataclass(frozen=True, eq=False)
class Fitted:
    """The power-series member with this mean and variance (section 5), or else the gamma.

    The fields have one shape, an entry per SKU. In the methods, x is in the unit of the mean.

    Args:
        mean: In any unit: of time for a lead time, of stock for demand.
        variance: In that unit squared. Below the mean it gives a mixture of two binomials, at the
            mean the Poisson, and above it the negative binomial.
        whole: Whether values are counted. If they are measured, the gamma is taken.

    >>> float(Fitted.poisson(10).quantile(0.95))
    15.0
    """

    mean: Floats
    variance: Floats
    whole: Bools

    @classmethod
    def of(cls, mean: ArrayLike, sd: ArrayLike) -> "Fitted":
        """From a mean and sd in one unit. Whole, unless no whole numbers vary so little."""
        mean, sd = np.broadcast_arrays(not_negative("mean", mean), not_negative("sd", sd))
        if ((mean == 0) & (sd > 0)).any():
            raise OutOfRange("mean is 0 but sd is not; what is never negative cannot vary around 0")
        # STDEV of equal values can give rounding error in place of zero.
        variance = np.where(sd > ROUNDING_ERROR * mean, sd * sd, 0)[()]
        # Whole numbers vary least when they take only the two values either side of the mean.
        to_whole = np.abs(mean - np.rint(mean))
        least = to_whole * (1 - to_whole) * (1 - ROUNDING_ERROR)
        return cls(mean, variance, (variance >= least) | (to_whole <= LAST_DIGITS * mean))

    @classmethod
    def poisson(cls, mean: ArrayLike) -> "Fitted":
        """Counts whose variance equals their `mean`, as demand in the paper's test bed."""
        mean = not_negative("mean", mean)
        return cls(mean, mean, np.ones(mean.shape, bool)[()])

    def __getitem__(self, which: Any) -> "Fitted":
        return Fitted(self.mean.flat[which], self.variance.flat[which], self.whole.flat[which])

    def cdf(self, x: Floats) -> Floats:
        """P(X <= x)."""
        return self._by_member("moment", x, 0)

    def loss(self, x: Floats) -> Floats:
        """E[max(X - x, 0)]: the units short, on average, with a stock of x."""
        return np.maximum(self.mean - self._by_member("moment", x, 1) - x * (1 - self.cdf(x)), 0)

    def loss_area(self, x: Floats) -> Floats:
        """The area under `loss` from x upward. In whole units, loss(x) + loss(x + 1) + ..."""
        foot = np.where(self.whole, np.floor(x), x)
        within, partial_mean, partial_square = self.partial_moments(foot)
        mean_beyond = self.mean - partial_mean
        square_beyond = self.mean**2 + self.variance - partial_square
        half_square = (square_beyond - 2 * foot * mean_beyond + foot**2 * (1 - within)) / 2
        loss = mean_beyond - foot * (1 - within)
        # A sum of steps is half a first step more than the area, less what lies before x.
        return np.where(self.whole, half_square + loss * (0.5 - (x - foot)), half_square)

    def partial_moments(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """P(X <= x), E[X; X <= x] and E[X^2; X <= x]."""
        within, mean, second = (self._by_member("moment", x, order) for order in range(3))
        return within, mean, second + mean * (self.whole & (self.variance > 0))

    def transform(self, z: families.Complexes) -> families.Complexes:
        """E[z^X], for whole units and a variance above zero."""
        return self._by_member("transform", z)

    def unit(self, digits: int = 8) -> Floats:
        """The step between levels: 1 if values are counted, else so many digits of the mean."""
        return np.where(self.whole, 1, fine_unit(self.mean, digits))

    def quantile(self, probability: ArrayLike) -> Floats:
        """The least x with P(X <= x) >= probability. With no variance, the mean."""
        target = np.asarray(probability)[()] - TIE
        guess = self._rough_quantile(target)
        if some(~self.whole):
            unit = self.unit()
            steps = np.where(self.whole, np.rint(guess), np.ceil(guess / unit))
            level, missed = self._look_near(steps, unit, target)
            level = tidy(level, unit)
        else:
            level, missed = self._look_near(np.rint(guess), 1.0, target)
        if some(certain := self.variance == 0):
            level, missed = np.where(certain, self.mean, level)[()], missed & ~certain
        if not some(missed):
            return level
        *fields, target = np.broadcast_arrays(self.mean, self.variance, self.whole, target)
        by_sku = Fitted(*fields)

        def enough(levels: Floats, skus: Ints) -> Bools:
            return by_sku[skus].cdf(levels) >= target.flat[skus]

        return least_level_where(missed, enough, np.where(missed, guess, level), by_sku.unit())

    def table(self) -> Table:
        """One SKU's distribution written out; if not whole, in steps of a part of the sd."""
        one_sku(self.mean)
        if self.variance == 0:
            return Table.of(self.mean)
        step = 1.0 if self.whole else float(np.sqrt(self.variance)) / STEPS_PER_SD
        counted = Fitted(self.mean / step, self.variance / step**2, np.array(True))
        first, last = counted.quantile([TIE + TAIL, 1 + TIE - TAIL])
        if last - first > MOST_VALUES:
            raise OutOfRange(
                f"a mean of {self.mean:g} with an sd of {np.sqrt(self.variance):g} spreads over "
                f"more than {MOST_VALUES:,} values; check the sd, or use a larger unit"
            )
        counts = np.arange(first, last + 1)
        return Table.of(counts * step, np.maximum(np.diff(counted.cdf(counts), prepend=0), 0))

    def _rough_quantile(self, probability: Floats) -> Floats:
        """That of the shifted gamma with the same first three moments.

        Only a guess, so the small numbers that keep it finite do not reach any result.
        """
        tiny, least_scale_of_counts = 1e-100, 1e-3
        dispersion = self.variance / (self.mean + tiny)
        scale = either(self.whole, abs(dispersion - 0.5) + least_scale_of_counts, dispersion)
        shape = self.variance / (scale * scale + tiny**2) + tiny
        return self.mean + scale * (special.gammaincinv(shape, probability) - shape)

    def _look_near(self, steps: Floats, unit: Any, target: Floats) -> tuple[Floats, Bools]:
        """The quantile, and whether it was missed, among the multiples of `unit` around `steps`."""
        offsets = NEARBY if steps.size <= FEW_SKUS else NEAREST
        too_low = np.add.reduce(self.cdf(np.add.outer(offsets, steps) * unit) < target)
        return (steps + offsets[0] + too_low) * unit, too_low % offsets.size == 0

    def _kinds(self) -> Ints:
        """Each SKU's place in MEMBERS: how many of these ever stricter tests it passes."""
        varies = self.variance > 0
        counted = varies & self.whole
        poisson_or_wider = counted & (self.variance >= self.mean * (1 - POISSON_BAND))
        wider = counted & (self.variance > self.mean * (1 + POISSON_BAND))
        return np.intp(varies) + counted + poisson_or_wider + wider

    def _by_member(self, method: str, x: Any, *order: int) -> Any:
        kinds = self._kinds()
        present = np.bincount(kinds.ravel()).nonzero()[0] if kinds.ndim else [kinds]
        if len(present) == 1:
            return getattr(MEMBERS[present[0]](self.mean, self.variance), method)(x, *order)
        mean, variance, kinds, x = np.broadcast_arrays(self.mean, self.variance, kinds, x)
        result = np.empty(x.shape, np.result_type(x, float))
        for kind in present:
            chosen = kinds == kind
            member = MEMBERS[kind](mean[chosen], variance[chosen])
            result[chosen] = getattr(member, method)(x[chosen], *order)
        return result


Distribution = Table | Fitted


def as_table(distribution: Distribution) -> Table:
    return distribution.table() if isinstance(distribution, Fitted) else distribution


def demand_over(periods: Floats, periods_variance: Floats, demand: Distribution) -> Fitted:
    """The mean and variance of demand over a random number of periods (eqs. 7 and 8)."""
    mean = periods * demand.mean
    variance = periods * demand.variance + demand.mean**2 * periods_variance
    if isinstance(variance, np.ndarray):
        return Fitted(*np.broadcast_arrays(mean, variance, demand.whole))
    return Fitted(mean, variance, demand.whole)


def is_smooth(fitted: Fitted) -> Bools:
    skew = _skew(fitted)
    is_wide = exceeds(fitted.variance, np.where(fitted.whole, LEAST_VARIANCE_OF_COUNTS, 0.0))
    return is_wide & exceeds(skew, LEAST_SKEW) & ~exceeds(skew, MOST_SKEW)


def _skew(fitted: Fitted) -> Floats:
    """Of the gamma, or in whole units of the negative binomial and its kin."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return (2 * fitted.variance / fitted.mean - fitted.whole) / np.sqrt(fitted.variance)


class Smooth:
    """The shifted lognormal with the first three moments of `fitted`, and the same methods.

    It needs only the normal's integral, which takes a small part of the time of the beta's.
    """

    def __init__(self, fitted: Fitted) -> None:
        # A lognormal whose sd is c times its mean has a skewness of 3 c + c^3.
        relative_sd = 2 * np.sinh(np.arcsinh(_skew(fitted) / 2) / 3)
        self._mean = np.sqrt(fitted.variance) / relative_sd
        self._square = self._mean**2 + fitted.variance
        self._shift = fitted.mean - self._mean
        self._sigma = np.sqrt(np.log1p(relative_sd**2))
        self._half_unit = fitted.whole / 2

    def cdf(self, x: Floats) -> Floats:
        return special.ndtr(-self._z(x + self._half_unit - self._shift))

    def loss(self, x: Floats) -> Floats:
        x = x - self._shift
        z = self._z(x)
        return self._mean * special.ndtr(z + self._sigma) - x * special.ndtr(z)

    def loss_area(self, x: Floats) -> Floats:
        x = x - self._half_unit - self._shift
        z = self._z(x)
        beyond, mean_beyond = special.ndtr(z), self._mean * special.ndtr(z + self._sigma)
        square_beyond = self._square * special.ndtr(z + 2 * self._sigma)
        return (square_beyond - 2 * x * mean_beyond + x * x * beyond) / 2

    def _z(self, x: Floats) -> Floats:
        """The normal z whose integral is the chance that the lognormal exceeds x."""
        return -np.log(np.maximum(x / self._mean, 1e-300)) / self._sigma - self._sigma / 2
