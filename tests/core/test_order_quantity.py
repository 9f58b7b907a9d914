import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xl_crossover.core.levels.terms import order_quantity

NONE = np.nan
CASES = [
    # reorder point, position, minimum, pack, whole, order
    (139, 102, NONE, NONE, True, 37),
    (139, 102, 50, 12, True, 60),
    (139, 139, 50, 12, True, 0),
    (10, -5, NONE, NONE, True, 15),
    (362.15, 0, NONE, NONE, False, 362.15),
    (0.9, 0, NONE, 0.3, False, 0.9),
    (20, 8.9, NONE, NONE, True, 12),
    (0.1 + 0.2, 0.3, 50, NONE, False, 0),
    (139, 102, 0, 0, True, 37),
    (0, 0, 50, 12, True, 0),
    (1e12, 1e12 - 1, NONE, NONE, True, 1),
]


@pytest.mark.parametrize("case", CASES)
def test_known_orders(case):
    assert order_quantity(*case[:-1]) == case[-1]


def test_many_skus_at_once():
    *given, expected = zip(*CASES, strict=True)
    assert order_quantity(*given).tolist() == list(expected)


def test_an_unknown_position_or_reorder_point_gives_no_order():
    assert np.isnan(order_quantity([10, NONE], [NONE, 3], 50, 12, True)).all()


@given(st.integers(0, 10**8), st.integers(-50, 50), st.integers(0, 900), st.integers(1, 40))
def test_decimals_give_what_exact_fractions_do(point, packs_short, minimum, pack):
    """In hundredths, with a gap of exactly some packs, where rounding error would add one."""
    position = point - packs_short * pack
    wanted = math.ceil(Fraction(max(point - position, minimum), pack)) * pack
    ours = order_quantity(point / 100, position / 100, minimum / 100, pack / 100)
    assert ours == (wanted / 100 if position < point else 0)
