"""Worksheet functions for the paper's model: the orders outstanding, N; the base-stock levels and
what they deliver; the shortfall; and distributions to give them where there is no history."""

from functools import lru_cache
from typing import Any

import numpy as np

from xl_crossover import core
from xl_crossover.arrays import Floats
from xl_crossover.core.checks import positive
from xl_crossover.core.distributions.fitted import Distribution
from xl_crossover.core.paper.shortfall import BASES, Basis
from xl_crossover.errors import InputError
from xl_crossover.udfs.arguments.figures import read_in_place
from xl_crossover.udfs.arguments.kinds import Argument, choice, number
from xl_crossover.udfs.arguments.shapes import Cells, without_trailing
from xl_crossover.udfs.declaration import Call, worksheet_function

# Made-up numbers for the examples.
LEAD_WEEKS = (1, 2, 2, 3, 5, 8, 2, 4)
WEEKLY_DEMAND = (8, 12, 9, 14, 7, 10, 11, 9)
SIX_WEEKS_SD_FOUR = Call("MEAN_SD", (6, 4))

_LONGEST_CELL_TEXT = 32_767
_FAMILIES = {"Normal": core.normal_level, "Negative binomial": core.negative_binomial_level}
_BASIS_NAMES: dict[Basis, str] = {"ltd": "lead-time demand", "bound": "bound", "exact": "exact"}
# A column of levels shares its history objects, so its distribution is built only once.
_shortfall = lru_cache(maxsize=1)(core.Shortfall.of)
# The bound is a variance only, and has no distribution.
_BASIS_OF_DISTRIBUTION = choice(
    '"exact" for the shortfall when orders cross freely, or "ltd" for lead-time demand, which '
    'holds when they never cross. "exact" if omitted.',
    ("exact", "ltd"),
)


def _basis(default: str) -> Argument:
    return choice(
        'The variance of orders outstanding: "exact", its upper "bound", or "ltd" for the '
        f'textbook\'s lead-time demand. "{default}" if omitted.',
        BASES,
    )


def _distribution_rows(heading: str, table: core.Table) -> list[Any]:
    cumulative = np.minimum(table.probabilities.cumsum(), 1)
    rows = zip(table.values, table.probabilities, cumulative, strict=True)
    return [(heading, "Probability", "Cumulative"), *rows]


def _read_probabilities(cells: Cells, name: str) -> Floats:
    probabilities = read_in_place(without_trailing(cells), name)
    if (gaps := np.isnan(probabilities)).any():
        raise InputError(f"{name} has a blank for P(L={gaps.argmax()}); type 0 if it is zero")
    return probabilities


@worksheet_function(
    "How much does the number of orders on the way vary, with weekly orders?",
    example=(LEAD_WEEKS,),
    answer=1.053269,
)
def SIGMA_N(lead_times: Distribution, period: float = 1) -> Floats:
    """The standard deviation of the number of orders outstanding, for independent lead times
    (eq. 10)."""
    return np.sqrt(core.outstanding_variance(lead_times, period))


@worksheet_function(
    "Lead times average 6 weeks with an sd of 4. How large can sigma N be?",
    example=(6, 4),
    answer=1.519671,
    one_per_sku="sd",
    sd=number("The lead time's standard deviation, if lead_times is its mean. Omit for a history."),
)
def SIGMA_N_BOUND(lead_times: Distribution, sd: float | None = None, period: float = 1) -> Floats:
    """The most that SIGMA_N can be, from a history or from just a mean and its sd (eq. 12)."""
    if sd is not None:
        if not isinstance(lead_times, core.Table) or lead_times.values.size > 1:
            raise InputError(
                "sd goes only with a single mean in lead_times. With a history, leave sd empty; "
                "period is the third argument"
            )
        lead_times = core.Fitted.of(lead_times.mean, sd)
    return np.sqrt(core.outstanding_variance_bound(lead_times, period))


@worksheet_function(
    "Lead times have an sd of 4 and stay within 2 sd of their mean. How small can sigma N be?",
    example=(4, 2),
    answer=1.264911,
    sd=number("The lead time's standard deviation, in review periods."),
    k=number("No lead time is further than k sd from the mean. At least 1.", positive),
)
def SIGMA_N_LOWER(sd: float, k: float) -> Floats:
    """The least that SIGMA_N can be for lead times in whole periods and a limited range
    (eq. 11)."""
    return np.sqrt(core.outstanding_variance_lower_bound(sd, k))


@worksheet_function(
    "Half of orders take 0 periods, a quarter take 1, and the mean is 1. What is the most?",
    example=((0.5, 0.25), 1),
    answer=0.829156,
    answer_cell=(1, 2),
    probabilities=Argument(
        "The chances of a lead time of 0, 1, 2 ... periods, as far as they are known.",
        _read_probabilities,
    ),
    mean=number("The mean lead time, in review periods."),
)
def SIGMA_N_PARTIAL(probabilities: Floats, mean: float) -> tuple[Floats, ...]:
    """Two cells: the least and the most that SIGMA_N can be, when only the short lead times'
    chances are known (eqs. 15 and 16)."""
    return tuple(np.sqrt(core.outstanding_variance_range(probabilities, mean)))


@worksheet_function(
    "Orders take 0 or 2 periods. How often is exactly one on the way?",
    example=((0, 2),),
    answer=0.5,
    answer_cell=(3, 2),
)
def OUTSTANDING_DIST(lead_times: Distribution, period: float = 1) -> list[Any]:
    """A table: the distribution of the number of orders outstanding. It has fractions where lead
    times are not whole periods."""
    return _distribution_rows("N", core.outstanding_distribution(lead_times, period))


@worksheet_function(
    "What does the textbook formula hold for 95% service?",
    example=(LEAD_WEEKS, WEEKLY_DEMAND, 0.95, 1, "ltd"),
    answer=79,
    basis=_basis("bound"),
)
def BASESTOCK_NORMAL(
    lead_times: Distribution,
    demand: Distribution,
    service_level: float,
    period: float = 1,
    basis: Basis = "bound",
) -> Floats:
    """The level by the normal distribution, to the nearest unit (eqs. 14, 6 and 3). Except on the
    textbook's basis, it is too low unless lead times are independent."""
    shortfall = core.shortfall_moments(lead_times, demand, period, basis)
    return core.normal_level(shortfall, service_level)


@worksheet_function(
    "What level gives 95% service if orders cross freely?",
    example=(LEAD_WEEKS, WEEKLY_DEMAND, 0.95),
    answer=64,
    basis=_basis("exact"),
)
def BASESTOCK_NB(
    lead_times: Distribution,
    demand: Distribution,
    service_level: float,
    period: float = 1,
    basis: Basis = "exact",
) -> Floats:
    """The level by the negative binomial distribution, the paper's best rule. It is too low unless
    lead times are independent; with dates, use BASESTOCK."""
    shortfall = core.shortfall_moments(lead_times, demand, period, basis)
    return core.negative_binomial_level(shortfall, service_level)


@worksheet_function(
    "Orders go out weekly and take 10 days; 70 sell a week. What is the best level for 95%?",
    example=(10, 70, 0.95, 7),
    answer=192,
)
def BASESTOCK_EXACT(
    lead_times: Distribution, demand: Distribution, service_level: float, period: float = 1
) -> Floats:
    """The least level that meets the service level, from the whole shortfall distribution. It is
    too low unless lead times are independent; with dates, use BASESTOCK."""
    return _shortfall(lead_times, demand, period).optimal_level(service_level)


@worksheet_function(
    "What does a level of 99 cost a week, at 1 to hold a unit and 19 to owe one?",
    example=(99, SIX_WEEKS_SD_FOUR, 10, 1, 19),
    answer=37.014139,
    basis=_BASIS_OF_DISTRIBUTION,
)
def BASESTOCK_COST(
    level: float,
    lead_times: Distribution,
    demand: Distribution,
    holding_cost: float,
    backorder_cost: float,
    period: float = 1,
    basis: Basis = "exact",
) -> Floats:
    """The expected holding and backorder cost of a level for one period, for independent lead
    times."""
    shortfall = _shortfall(lead_times, demand, period, basis)
    return shortfall.cost(level, holding_cost, backorder_cost)


@worksheet_function(
    "Orders take one period and demand is 0 or 1. What service does a level of 1 give?",
    example=(1, 1, (0, 1)),
    answer=0.75,
    basis=_BASIS_OF_DISTRIBUTION,
)
def BASESTOCK_SERVICE(
    level: float,
    lead_times: Distribution,
    demand: Distribution,
    period: float = 1,
    basis: Basis = "exact",
) -> Floats:
    """The share of periods that end with no shortage at this level, for independent lead times."""
    return _shortfall(lead_times, demand, period, basis).service(level)


@worksheet_function(
    "Orders take one period and demand is 0 or 1. What share does a level of 1 fill at once?",
    example=(1, 1, (0, 1)),
    answer=0.5,
)
def BASESTOCK_FILL_RATE(
    level: float, lead_times: Distribution, demand: Distribution, period: float = 1
) -> Floats:
    """The share of demand met at once from stock at this level, for independent lead times."""
    return _shortfall(lead_times, demand, period).fill_rate(level)


@worksheet_function(
    "Among the rules compared, what is the textbook's level?",
    example=(SIX_WEEKS_SD_FOUR, 10, 0.95),
    answer=137,
    answer_cell=(2, 2),
)
def BASESTOCK_COMPARE(
    lead_times: Distribution, demand: Distribution, service_level: float, period: float = 1
) -> list[Any]:
    """A table: the paper's six rules and the optimum, each with its level, service and cost over
    the optimum, for independent lead times. The first is the textbook's."""
    shortfall = _shortfall(lead_times, demand, period)
    moments = {
        name: core.shortfall_moments(lead_times, demand, period, basis)
        for basis, name in _BASIS_NAMES.items()
    }
    rules = {
        f"{family}, {name}": rule(moments[name], service_level)
        for family, rule in _FAMILIES.items()
        for name in moments
    }
    rules["Optimum"] = shortfall.optimal_level(service_level)
    levels = list(rules.values())
    delivered = shortfall.service(levels), shortfall.excess_cost(levels, service_level)
    rows = zip(rules, levels, *delivered, strict=True)
    return [("Method", "Level", "Service", "Excess cost"), *rows]


@worksheet_function(
    "Holding a unit costs 1 and owing one costs 19. What service level costs least?",
    example=(1, 19),
    answer=0.95,
)
def CRITICAL_RATIO(holding_cost: float, backorder_cost: float) -> Floats:
    """The service level at which cost is least: backorder cost over the sum of the two costs."""
    return core.critical_ratio(holding_cost, backorder_cost)


@worksheet_function(
    "How much must the level cover on average?", example=(LEAD_WEEKS, WEEKLY_DEMAND), answer=43.75
)
def SHORTFALL_MEAN(lead_times: Distribution, demand: Distribution, period: float = 1) -> Floats:
    """The mean demand over the lead time and one review period (eqs. 4 and 7)."""
    return core.shortfall_moments(lead_times, demand, period, "ltd").mean


@worksheet_function(
    "How much does what the level must cover vary?",
    example=(LEAD_WEEKS, WEEKLY_DEMAND),
    answer=11.429129,
    basis=_basis("exact"),
)
def SHORTFALL_SD(
    lead_times: Distribution, demand: Distribution, period: float = 1, basis: Basis = "exact"
) -> Floats:
    """The standard deviation of the shortfall (eq. 8), its upper bound (eq. 13), or that of the
    textbook's lead-time demand (eq. 5)."""
    return np.sqrt(core.shortfall_moments(lead_times, demand, period, basis).variance)


@worksheet_function(
    "Orders take one period and demand is 0 or 1. How often is the shortfall 1?",
    example=(1, (0, 1)),
    answer=0.5,
    answer_cell=(3, 2),
    basis=_BASIS_OF_DISTRIBUTION,
)
def SHORTFALL_DIST(
    lead_times: Distribution, demand: Distribution, period: float = 1, basis: Basis = "exact"
) -> list[Any]:
    """A table: the distribution of the shortfall (eq. 1) or of lead-time demand (eq. 2). Over a
    wide range, each row covers those above the row before."""
    shortfall = core.Shortfall.of(lead_times, demand, period, basis)
    return _distribution_rows(
        "Lead-time demand" if basis == "ltd" else "Shortfall", shortfall.table()
    )


@worksheet_function(
    "How do I give a mean of 6 and an sd of 4?",
    example=(6, 4),
    answer="MEAN_SD(6; 4)",
    mean=number("The mean lead time, or the mean demand per review period."),
    sd=number("The standard deviation, in the same unit."),
)
def MEAN_SD(mean: float, sd: float) -> str:
    """A mean and standard deviation as one value, to give as lead_times or demand. It can stand in
    a cell."""
    core.Fitted.of(mean, sd)  # refuses here what would fail where the value is used
    return f"MEAN_SD({mean:.15g}; {sd:.15g})"


@worksheet_function(
    "How do I say that one order in four takes 10 days, and the rest take 50?",
    example=((10, 50), (1, 3)),
    answer="FREQ_TABLE(10: 1; 50: 3)",
    values=Argument("The lead times or demands that occur.", read_in_place, divisible=False),
    weights=Argument("How often each occurs, as counts or shares.", read_in_place, divisible=False),
)
def FREQ_TABLE(values: Floats, weights: Floats) -> str:
    """Values and how often they occur as one value, to give as lead_times or demand. It can stand
    in a cell."""
    filled = np.flatnonzero(~np.isnan(values))
    weighted = np.flatnonzero(~np.isnan(weights))
    if not np.array_equal(filled, weighted):
        raise InputError(
            f"values and weights do not pair up at entry {np.setxor1d(filled, weighted)[0] + 1}; "
            "give one weight for each value"
        )
    core.Table.of(values[filled], weights[filled])  # as in MEAN_SD
    pairs = "; ".join(f"{values[at]:.15g}: {weights[at]:.15g}" for at in filled)
    if len(text := f"FREQ_TABLE({pairs})") > _LONGEST_CELL_TEXT:
        raise InputError(
            f"values has {filled.size:,} entries, more than a cell can hold; group them"
        )
    return text
