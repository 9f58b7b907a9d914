"""The members of the power-series family (paper, section 5), each set by mean and variance.

`moment(x, order)` is the part of a moment that lies up to x. Order 0 is P(X <= x), and order 1 is
E[X; X <= x]. Order 2 is E[X^2; X <= x], or E[X (X - 1); X <= x] for the three that count units.
`transform(z)` is E[z^X].
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special

from xl_crossover.arrays import Floats
from xl_crossover.core.search import LAST_DIGITS

Complexes = NDArray[np.complex128]


class Constant:
    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.mean = mean

    def moment(self, x: Floats, order: int) -> Floats:
        return np.where(x >= self.mean * (1 - LAST_DIGITS), self.mean**order, 0.0)


class Gamma:
    """What the negative binomial becomes when the unit is infinitely small."""

    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.shape, self.scale = mean * mean / variance, variance / mean
        self.in_full = 1, mean, mean * (mean + self.scale)

    def moment(self, x: Floats, order: int) -> Floats:
        share = special.gammainc(self.shape + order, np.maximum(x, 0) / self.scale)
        return self.in_full[order] * share


class Poisson:
    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.mean = mean

    def moment(self, x: Floats, order: int) -> Floats:
        share = special.gammaincc(np.floor(x) + (1 - order), self.mean)
        return np.where(x < order, 0.0, self.mean**order * share)

    def transform(self, z: Complexes) -> Complexes:
        return np.exp(self.mean * (z - 1))


class NegativeBinomial:
    def __init__(self, mean: Floats, variance: Floats) -> None:
        self.mean, self.chance = mean, mean / variance
        self.size = mean * self.chance / (1 - self.chance)
        self.in_full = 1, mean, mean**2 * (1 + 1 / self.size)

    def moment(self, x: Floats, order: int) -> Floats:
        share = special.betainc(self.size + order, np.floor(x) + (1 - order), self.chance)
        return np.where(x < order, 0.0, self.in_full[order] * share)

    def transform(self, z: Complexes) -> Complexes:
        return np.exp(-self.size * special.log1p(self.mean / self.size * (1 - z)))


class BinomialMixture:
    """Two binomials with adjacent numbers of trials, since one alone fits few variances.

    A variance below the least that whole numbers allow is raised to that least.
    """

    def __init__(self, mean: Floats, variance: Floats) -> None:
        ideal_trials = mean * mean / (mean - variance)
        fewer = np.maximum(np.floor(ideal_trials), np.floor(mean))
        more = fewer + 1
        with np.errstate(divide="ignore", invalid="ignore"):
            # With enough trials both have the right mean, and the weight sets the variance.
            enough = fewer >= mean
            weight, chance = (more - ideal_trials) * fewer / ideal_trials, mean / more
            if np.count_nonzero(~enough):
                weight, chance = np.where(enough, (weight, chance), _nearly_certain(mean, variance))
            weight = np.minimum(np.maximum(weight, 0), 1)
            self.parts = (weight, fewer, np.minimum(mean / fewer, 1)), (1 - weight, more, chance)

    def moment(self, x: Floats, order: int) -> Floats:
        return np.add(*(w * _binomial_moment(x, order, n, p) for w, n, p in self.parts))

    def transform(self, z: Complexes) -> Complexes:
        return np.add(*(w * np.exp(n * special.log1p(p * (z - 1))) for w, n, p in self.parts))


def _nearly_certain(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """For a mixture whose first binomial is certain to give the whole number below the mean: its
    weight, and the second's chance of success. The chance of a miss solves a quadratic.
    """
    fewer = np.floor(mean)
    more = fewer + 1
    gap = more - mean
    above_least = np.maximum(variance - gap * (1 - gap), 0)
    root = np.sqrt(1 + 4 * (1 - gap) * fewer / (more * above_least))
    miss = np.where((above_least > 0) & (fewer > 0), 2 / (more * (1 + root)), 0)
    return 1 - (1 - gap) / (1 - more * miss), 1 - miss


def _binomial_moment(x: Floats, order: int, trials: Floats, chance: Floats) -> Floats:
    count, in_full = np.floor(x), (1, trials, trials * (trials - 1))[order] * chance**order
    share = special.betainc(np.maximum(trials - count, 1), count + (1 - order), 1 - chance)
    return np.where(x < order, 0, in_full * np.where(count >= trials, 1, share))
