"""A distribution given value by value: a history or a frequency table."""

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Bools, Floats, at_least
from xl_crossover.core.checks import not_negative
from xl_crossover.core.rows import along_row, dot, pick
from xl_crossover.core.search import LAST_DIGITS, PLACES
from xl_crossover.errors import InputError

# Below this variance, the third moment is rounding error and must not count as skew.
LEAST_VARIANCE = 1e-12


class Table:
    """Values and their probabilities along the last axis; any leading axis is SKUs.

    A history is the distribution, so its variance divides by n.

    Args:
        values: In any unit and any order. `mean` is in that unit, and `variance` in its square.
        probabilities: Of each value; a row adds up to 1. `Table.of` checks and scales them.

    >>> history = Table.of([10, 10, 10, 50])
    >>> float(history.mean), float(history.variance)
    (20.0, 300.0)
    """

    def __init__(self, values: Floats, probabilities: Floats) -> None:
        self.values, self.probabilities = values, probabilities
        # Measured from the first value, a constant history has exactly no variance.
        first = values[..., 0][()]
        self.mean: Floats = first + dot(values - along_row(first), probabilities)
        self._deviations = values - along_row(self.mean)
        self._weighted = self._deviations * probabilities
        self.variance: Floats = dot(self._deviations, self._weighted)

    @classmethod
    def of(cls, values: ArrayLike, weights: ArrayLike | None = None) -> "Table":
        """A history, or values with weights on any scale. A weight of zero pads a short row."""
        values = np.atleast_1d(not_negative("a value", values))
        if not values.size:
            raise InputError("there are no values")
        if weights is None:
            return cls(values, np.full(values.shape, 1 / values.shape[-1]))
        values, weights = np.broadcast_arrays(values, not_negative("a weight", weights))
        total = weights.sum(axis=-1, keepdims=True)
        if not total.all():
            raise InputError("the weights are all zero; give at least one above zero")
        return cls(values, weights / total)

    @property
    def skewness(self) -> Floats:
        """The third central moment, over the sd cubed."""
        cubes = dot(self._deviations * self._deviations, self._weighted)
        return cubes / at_least(self.variance, LEAST_VARIANCE) ** 1.5

    @property
    def whole(self) -> Bools:
        """Counting 3.0000000000000004, as a formula may leave it, as 3."""
        to_whole = np.rint(self.values) - self.values
        if self.values.ndim == 1 and not np.count_nonzero(to_whole):
            return cast(Bools, np.True_)  # the usual case in a cell, where speed counts
        return np.logical_and.reduce(abs(to_whole) <= LAST_DIGITS * abs(self.values), axis=-1)

    def in_units_of(self, unit: Floats | float) -> "Table":
        """Divided by `unit`: 7 turns days into weeks."""
        return Table(self.values / unit, self.probabilities)

    def on_grid(self, step: float) -> "Table":
        """In units of `step`. A value between two whole ones is shared, to keep the mean."""
        steps, rest = np.divmod(np.round(self.values / step, PLACES), 1)
        values = np.concatenate([steps, steps + 1], axis=-1)
        shares = [self.probabilities * (1 - rest), self.probabilities * rest]
        return Table(values, np.concatenate(shares, axis=-1))


def spread(values: Floats, probabilities: Floats) -> Floats:
    """The integral of F (1 - F) along the last axis, which is half the mean gap between draws.

    `values` may have a further leading axis, along which the probabilities are the same.
    """
    if np.count_nonzero(probabilities != probabilities[..., :1]):
        order = values.argsort()
        values, probabilities = pick(values, order), pick(probabilities, order)
    else:
        values, probabilities = np.sort(values), probabilities[(0,) * (probabilities.ndim - 1)]
    below = np.add.accumulate(probabilities[..., :-1], axis=-1)
    return dot(values[..., 1:] - values[..., :-1], below - below * below)
