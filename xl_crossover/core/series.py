"""What a short series can tell, of lead times and of demand alike: its spread, runs and shifts.

Runs of high or low values are taken as a first-order autoregression.
"""

from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Floats, Ints, at_least, at_most, either, exceeds, reaches, within
from xl_crossover.core.rows import dot

# Nearer 1, a history of any length would count as a single value.
HIGHEST_CORRELATION = 0.95
# Fewer values than this say next to nothing of their spread, so one is assumed.
FEWEST_FOR_SPREAD = 3
ASSUMED_SD_OVER_MEAN = 0.5

# Fewer values show a spike, not a level.
FEWEST_ON_EACH_SIDE = 4
# High, because the best of many possible dates is tested.
STANDARD_ERRORS = 4.5
# A share of the larger mean. Less is not worth a warning, however clear.
SMALLEST_CHANGE = 0.2


class Ramp(NamedTuple):
    """A weight that runs evenly between 0 and 1, so that one more value moves a level gently."""

    none_at: float
    full_at: float

    def at(self, value: Floats) -> Floats:
        return within((value - self.none_at) / (self.full_at - self.none_at), 0, 1)


def lag_correlation(deviations: Floats, count: Floats | Ints) -> Floats:
    """Each row's correlation of neighbours, from 0 up, freed of its bias in a short series.

    Rows hold `count` deviations from their mean, then zeros.
    """
    squares = dot(deviations, deviations)
    varies = squares > 0
    seen = dot(deviations[..., 1:], deviations[..., :-1]) / either(varies, squares, np.inf)
    # A sample correlation r falls short by about (1 + 4 r) / n (Marriott and Pope, 1954).
    unbiased = either(varies, seen + (1 + 4 * seen) / count, 0)
    return within(unbiased, 0, HIGHEST_CORRELATION)


def variance_inflation(correlation: Floats, count: Floats) -> Floats:
    """The variance of a sum of `count` neighbours, over that of as many independent values."""
    count = at_least(count, 1)
    ends = 2 * correlation * (1 - correlation**count) / (count * (1 - correlation) ** 2)
    return (1 + correlation) / (1 - correlation) - ends


def independent_count(correlation: Floats, count: Floats) -> Floats:
    """How many independent values would fix the mean as well as these do.

    Never fewer than the square root of their number: near a correlation of 1, a small error in it
    would otherwise move the level a long way.
    """
    fewest = at_least(count**0.5, at_most(count, FEWEST_FOR_SPREAD))
    return fewest + (count - fewest) / variance_inflation(correlation, count)


def bessel_factor(count: Floats) -> Floats:
    """n / (n - 1): a sample varies less about its own mean than about the true one."""
    return count / at_least(count - 1, 1)


def find_shift(values: Floats, count: Ints, in_spells: bool = False) -> tuple[Floats, Floats]:
    """Each row's mean before and after its clearest shift; NaN where none is clear.

    Rows hold `count` values, then zeros. If they come `in_spells`, as lead times do, a shift must
    also stand out from those.

    >>> before, after = find_shift(np.array([[10, 11, 9, 10, 20, 21, 19, 20.0]]), np.array([8]))
    >>> before.tolist(), after.tolist()
    ([10.0], [20.0])
    """
    sums, squares = values.cumsum(axis=1), (values * values).cumsum(axis=1)
    rows, last_before = np.arange(len(values)), _best_split(sums, count)
    count_before, count_after = last_before + 1, np.maximum(count - last_before - 1, 1)
    sum_before, squares_before = sums[rows, last_before], squares[rows, last_before]
    before, after = sum_before / count_before, (sums[:, -1] - sum_before) / count_after
    scatter_before = squares_before - count_before * before**2
    scatter_after = squares[:, -1] - squares_before - count_after * after**2

    # The larger of Welch's and the pooled error: neither one spike nor a few zeros is a shift.
    welch = scatter_before / count_before**2 + scatter_after / count_after**2
    pooled = (scatter_before + scatter_after) / (count_before * count_after)
    error = np.maximum(welch, pooled) * count / np.maximum(count - 2, 1)
    if in_spells:
        columns = np.arange(values.shape[1])
        means = np.where(columns <= last_before[:, None], before[:, None], after[:, None])
        deviations = np.where(columns < count[:, None], values - means, 0)
        error *= variance_inflation(lag_correlation(deviations, count), count / 2)
    change = np.abs(after - before)
    clear = np.minimum(count_before, count_after) >= FEWEST_ON_EACH_SIDE
    clear &= exceeds(change, SMALLEST_CHANGE * np.maximum(before, after))
    clear &= exceeds(change**2, STANDARD_ERRORS**2 * error)
    return np.where(clear, before, np.nan), np.where(clear, after, np.nan)


def _best_split(sums: Floats, count: Ints) -> Ints:
    """The last position before the split that explains most variance; of equals, the earliest."""
    early = np.arange(1.0, sums.shape[1] + 1)
    late = count[:, None] - early
    explained = (sums - sums[:, -1:] / count[:, None] * early) ** 2 / (early * np.maximum(late, 1))
    explained[np.minimum(early, late) < FEWEST_ON_EACH_SIDE] = 0
    return reaches(explained, explained.max(axis=1, keepdims=True)).argmax(axis=1)
