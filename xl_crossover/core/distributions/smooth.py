"""A quick stand-in for a fitted distribution that is wide and not very skewed."""

import numpy as np
from scipy import special

from xl_crossover.arrays import Bools, Floats, exceeds
from xl_crossover.core.distributions.fitted import Fitted

# Within these limits its chances are within 0.01 of the fitted family's.
LEAST_VARIANCE_OF_COUNTS, MOST_SKEW = 9, 1
# With less skew than this, the lognormal's parameters would lose their precision.
LEAST_SKEW = 0.01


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
