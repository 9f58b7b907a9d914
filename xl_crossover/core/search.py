"""Finding the least level that meets a target, for many SKUs at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import ROUNDING_ERROR, Bools, Floats, Ints

# Costs tie when a probability hits its target exactly. Rounding error must not break the tie.
TIE = 1e-11
# The share of a number that a long sum, or a few steps of arithmetic, may get wrong.
LAST_DIGITS = 1e-13
# Rounding to this many places removes such error from a number of ordinary size.
PLACES = 9
# The stride of a search grows by this factor, and no level is as far off as the last.
STRIDE_GROWTH, LONGEST_STRIDE = 4, 1e60
# Neighbouring floats are closer than this share of their size.
FLOAT_GAP = 1e-15


def fine_unit(scale: Floats, digits: int = 8) -> Floats:
    """A step for quantities that are not counted: about so many digits of `scale`."""
    first_digit = np.floor(np.log10(np.where(scale > 0, scale, 1)) + ROUNDING_ERROR)
    return 10.0 ** (first_digit + 1 - digits)


def round_step(finest: float) -> float:
    """The least of 1, 2, 5, 10, 20 ... or their tenths that is not below `finest`."""
    decade = 10.0 ** np.floor(np.log10(finest))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= finest)


def least_level(
    enough: Callable[[Floats, Ints], Bools], guess: Floats, unit: Floats | float
) -> Floats:
    """The least multiple of `unit`, from zero up, that is enough.

    `enough(levels, which)` answers for the positions `which` of the flat array `guess`. Only
    unsettled positions are asked about, so one hard SKU does not slow the rest.
    """
    unit = np.broadcast_to(unit, guess.shape)
    # All in steps of `unit`.
    probe = np.maximum(np.rint(guess / unit), 0)
    too_low, suffices = np.full(guess.shape, -1.0), np.full(guess.shape, np.inf)
    which, stride = np.arange(guess.size), 1.0
    while which.size:
        if stride > LONGEST_STRIDE:
            raise ArithmeticError("no level meets the target")
        met = enough(probe * unit[which], which)
        suffices[which[met]], too_low[which[~met]] = probe[met], probe[~met]
        room = suffices[which] - too_low[which]
        which = which[room > np.maximum(1, too_low[which] * FLOAT_GAP)]
        below, above = too_low[which], suffices[which]
        # Stride away from the guess until the level is bracketed, then halve.
        halfway = np.maximum(np.floor((below + above) / 2), above - stride)
        probe = np.where(np.isinf(above), below + stride, halfway)
        stride *= STRIDE_GROWTH
    return tidy(suffices * unit, unit)


def least_level_where(
    chosen: ArrayLike, enough: Callable[[Floats, Ints], Bools], level: Floats, unit: Floats
) -> Floats:
    """`level`, but the least that is enough where `chosen`. `enough` gets positions in `level`."""
    level = np.array(level)
    skus = np.flatnonzero(np.broadcast_to(chosen, level.shape))
    level.flat[skus] = least_level(
        lambda levels, which: enough(levels, skus[which]), level.flat[skus], unit.flat[skus]
    )
    return level[()]


def tidy(level: Floats, unit: Floats | float) -> Floats:
    """Drop the float noise from a multiple of a decimal unit: 0.3, not 0.30000000000000004."""
    scale = 10.0 ** np.maximum(np.ceil(-np.log10(unit) - ROUNDING_ERROR), 0)
    return np.rint(level * scale) / scale
