"""How much busier than usual each time of year is, as far as the years of a history agree."""

from functools import cache
from typing import NamedTuple

import numpy as np

from xl_crossover.arrays import Bools, Floats, at_least, at_most, within
from xl_crossover.core.demand.history import TINY, Periods
from xl_crossover.core.rows import dot, paired, pick, some

# Each year counts this much of the year after it, because seasons change slowly.
EARLIER_YEAR = 0.8
# The broad shape of a year is made of waves that come once, twice and three times in it.
BROAD_WAVES = 3
# The variance of the agreement in the broad shape, or in the detail, about that in the whole.
BETWEEN_SCALES = 0.1
# The years' agreement counts in full once they overlap by this share of a year.
OVERLAP_TO_TRUST = 0.3
# No two years are quite alike.
HIGHEST_AGREEMENT = 0.95
# The season is worth a word once the years agree by this many standard errors.
CLEAR_AGREEMENT = 5
# A quiet season is never taken to be dead, or one sale in it would look like a boom.
LOWEST_INDEX = 0.05
# The start of the cover, its end, and either side of the end, as far as deliveries typically vary.
POINTS_OF_COVER = np.array([0, 1, 0.75, 1.25])
# Above the rounding error of a difference of sums of weights, and far below any real one.
SLIGHT = 1e-9


class Season(NamedTuple):
    """Indices, where 1 is a usual time of year."""

    past: Floats | float  # a row per SKU and a column per period
    covered: Floats | float  # per SKU, the mean over the time that the level covers
    closing: Floats | float  # and around the end of that time
    is_clear: Bools | np.bool_


NO_SEASON = Season(1.0, 1.0, 1.0, np.False_)


def seasons_of(history: Periods, per_year: int, wait: Floats, cover: Floats) -> Season:
    """The history spans more than a year. The cover begins `wait` periods after its end.

    A period's index comes from the other years alone, so that the errors of past forecasts are
    not flattered by a season that was fitted to them.
    """
    by_year = _excess_by_year(history, per_year)
    broad, detail, is_clear = _agreement(by_year, np.sign(history.sold).sum(axis=-1))
    # Most SKUs have no season. As an index, `rows` gives a row per SKU even from a bare row.
    if not some(rows := broad + detail > 0):
        return NO_SEASON
    index = _index(by_year[:, rows], broad[rows], detail[rows])
    times = wait[rows][:, None] + POINTS_OF_COVER * cover[rows][:, None]
    start, end, early, late = _sum_until(index[:, -1], times).T

    past, covered, closing = np.ones(history.sold.shape), np.ones(rows.shape), np.ones(rows.shape)
    width = history.sold.shape[-1]
    past[rows] = index.reshape(len(index), -1)[..., -width - per_year : -per_year]
    covered[rows], closing[rows] = (end - start) / cover[rows], (late - early) / (cover[rows] / 2)
    return Season(past, covered[()], closing[()], is_clear)


def _index(by_year: Floats, broad: Floats, detail: Floats) -> Floats:
    """As [SKU, year, period], the coming year too: the other years' excess, as far as trusted."""
    years, per_year = by_year.shape[-2:]
    waves = _broad_waves(per_year)
    recency_of_others = (1 - np.eye(years + 1, years)) * EARLIER_YEAR ** np.arange(years)[::-1]
    others, other_years = recency_of_others @ by_year
    others /= other_years + SLIGHT
    shape = (others.reshape(-1, per_year) @ waves @ waves.T).reshape(others.shape)
    index = 1 + shape * _reliability(broad, other_years)
    return np.maximum(index + (others - shape) * _reliability(detail, other_years), LOWEST_INDEX)


def _excess_by_year(history: Periods, per_year: int) -> Floats:
    """By what share each period passed its yearly rate, times its weight; and that weight.

    Each of the two is [SKU, year, period].
    """
    *skus, width = history.sold.shape
    both = np.zeros((2, *skus, width + -width % per_year))
    expected = _yearly_rate(history, per_year) * history.length
    # The ratio of a period that is known only in part is the less sure.
    both[1, ..., -width:] = weight = np.minimum(history.known, history.length) * (expected > TINY)
    both[0, ..., -width:] = (history.sold / (expected + TINY) - 1) * weight
    return both.reshape(2, *skus, -1, per_year)


def _yearly_rate(history: Periods, per_year: int) -> Floats:
    """The mean rate over the year around each period, which no season affects.

    Near either end it is the nearest whole year's. Carrying a trend on instead would make a step
    in demand look like a trend with a season.
    """
    *skus, width = history.sold.shape
    totals = np.zeros((*skus, width + 1), complex)
    paired(history.sold, history.length).cumsum(axis=-1, out=totals[..., 1:])
    of_year_from = totals[..., per_year:] - totals[..., :-per_year]
    rates = of_year_from.real / (of_year_from.imag + TINY)

    centred = np.arange(-(per_year // 2), width - per_year // 2)
    around = rates.take(centred, axis=-1, mode="clip")
    if some(late := history.known.T[0] <= 0.5 + SLIGHT):
        first = (history.known[late] > 0.5 + SLIGHT).argmax(axis=1)[:, None]
        around[late] = pick(rates[late], within(centred, first, width - per_year))
    return around


def _agreement(by_year: Floats, sales: Floats) -> tuple[Floats, Floats, Bools]:
    """The correlation between years in the broad shape and in the detail, and whether it is clear.

    The two are judged apart, because noise hides a broad shape less than it hides detail.
    """
    per_year, waves = by_year.shape[-1], _broad_waves(by_year.shape[-1])
    in_waves = (by_year[0].reshape(-1, per_year) @ waves).reshape(*by_year.shape[1:-1], -1)
    broad_squares, broad_products = _squares_and_products(in_waves)
    (squares, count), (products, pairs) = _squares_and_products(by_year)
    count, pairs = count + SLIGHT, pairs + SLIGHT

    def correlation(squares: Floats, products: Floats) -> Floats:
        return products / pairs / (squares / count + SLIGHT)

    overall = within(correlation(squares, products), 0, 1)
    # A correlation r from n pairs has a variance of about (1 - r)^2 / n. Here each counts twice.
    error = 2 / pairs

    def beyond_chance(apart: Floats, share: float) -> tuple[Floats, Bools]:
        error_apart = error * (1 - overall) ** 2 / share
        seen = overall + (apart - overall) * BETWEEN_SCALES / (BETWEEN_SCALES + error_apart)
        seen = within(seen, SLIGHT, HIGHEST_AGREEMENT)
        # With few pairs or sales, chance could give even a perfect match.
        by_chance = error * (1 - seen) ** 2 + (error + 1 / (sales + SLIGHT)) ** 2
        is_clear = seen**2 * share > CLEAR_AGREEMENT**2 * by_chance
        return at_least(seen - by_chance / seen, 0), is_clear

    share = waves.shape[1] / per_year
    broad, is_broad_clear = beyond_chance(correlation(broad_squares, broad_products), share)
    in_detail = correlation(squares - broad_squares, products - broad_products)
    detail, is_detail_clear = beyond_chance(in_detail, 1 - share + SLIGHT)
    # A few weeks that match those of last year do not vouch for the rest of it.
    overlap = at_most(pairs / 2 / (OVERLAP_TO_TRUST * per_year), 1)
    return overlap * broad, overlap * detail, (is_broad_clear | is_detail_clear) & (overlap > 0.5)


def _squares_and_products(by_year: Floats) -> tuple[Floats, Floats]:
    """Each SKU's sum of squares, and its sum of products between different years."""
    flat, total = by_year.reshape(*by_year.shape[:-2], -1), np.ones(by_year.shape[-2]) @ by_year
    squares = dot(flat, flat)
    return squares, dot(total, total) - squares


def _reliability(agreement: Floats, years: Floats) -> Floats:
    """How far to trust the mean of `years` (the Spearman-Brown formula)."""
    agreement = agreement[..., None, None]
    weight = agreement * years
    return weight / (weight + (1 - agreement))


def _sum_until(year: Floats, times: Floats) -> Floats:
    """The sum of each SKU's indices up to `times`, in periods, as its year repeats."""
    whole_years, rest = np.divmod(times, year.shape[-1])
    sums, period = year.cumsum(axis=-1), rest.astype(np.intp)
    in_last_year = pick(sums, period) - pick(year, period) * (period + 1 - rest)
    return whole_years * sums[..., -1:] + in_last_year


@cache
def _broad_waves(per_year: int) -> Floats:
    """Orthonormal columns: a constant, then the cosine and sine of each wave."""
    waves = np.arange(1, min(BROAD_WAVES, (per_year - 1) // 2) + 1)
    angles = 2 * np.pi / per_year * np.outer(np.arange(per_year), waves)
    columns = np.hstack([np.ones((per_year, 1)), np.cos(angles), np.sin(angles)])
    return columns / np.linalg.norm(columns, axis=0)
