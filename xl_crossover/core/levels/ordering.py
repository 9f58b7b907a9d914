"""What to order today, given the reorder point and the supplier's terms."""

import numpy as np
from numpy.typing import ArrayLike

from xl_crossover.arrays import Floats

# A float has about 16 digits, and the last few of a sum of stock figures are rounding error.
TRUSTED_DIGITS = 13
# Anything smaller is nothing, and the power of ten that would scale it up could overflow.
SMALLEST = 1e-100


def order_quantity(
    reorder_point: ArrayLike,
    position: ArrayLike,
    minimum: ArrayLike = np.nan,
    pack: ArrayLike = np.nan,
    whole: ArrayLike = False,
) -> Floats:
    """The gap up to the reorder point, raised to the minimum and then to whole packs.

    Zero unless the position is below the reorder point, and NaN if either is NaN. A minimum or
    pack of NaN or zero means none. An item in `whole` units with no pack comes in packs of one.

    >>> order_quantity(139, [102, 102, 139], [np.nan, 50, 50], [np.nan, 12, 12]).tolist()
    [37.0, 60.0, 0.0]
    """
    point, position = np.asarray(reorder_point, dtype=float), np.asarray(position, dtype=float)
    size = np.maximum(np.abs(point), np.abs(position))
    gap = _without_noise(point - position, size)
    quantity, _ = terms_in_packs(np.fmax(gap, minimum), pack, whole)
    return np.select([np.isnan(gap), gap > 0], [np.nan, quantity], 0.0)[()]


def terms_in_packs(minimum: ArrayLike, pack: ArrayLike, whole: ArrayLike) -> tuple[Floats, Floats]:
    """The least order, and the step above it: the pack, else one unit, else zero for any amount."""
    step = np.where(np.greater(pack, 0), pack, np.where(whole, 1.0, 0.0))
    least = np.fmax(minimum, step)
    packs = least / np.where(step > 0, step, np.nan)
    # 0.9 / 0.3 is 3.0000000000000004, which must not become four packs.
    packed = np.ceil(_without_noise(packs, packs)) * step
    return np.where(step > 0, _without_noise(packed, packed), least), step


def _without_noise(value: Floats, size: Floats) -> Floats:
    """Rounded to the digits that can be trusted in a number as large as `size`."""
    whole_digits = np.floor(np.log10(np.where(size > SMALLEST, size, 1))) + 1
    scale = 10.0 ** np.maximum(TRUSTED_DIGITS - whole_digits, 0)
    return np.rint(value * scale) / scale
