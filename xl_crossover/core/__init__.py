"""The mathematics: arrays in, arrays out. `__all__` is the public interface.

An argument is one value, or an array with an entry per SKU. Equation and section numbers are
those of Bradley and Robinson (2005), doi 10.1287/msom.1050.0085.
"""

from xl_crossover.core.demand.rate import DemandRate, measure_demand
from xl_crossover.core.distributions.fitted import Fitted
from xl_crossover.core.distributions.frequency_table import Table
from xl_crossover.core.levels.recommended import recommended_level, textbook_level
from xl_crossover.core.levels.replay import replay
from xl_crossover.core.paper.outstanding import (
    outstanding_distribution,
    outstanding_variance,
    outstanding_variance_bound,
    outstanding_variance_lower_bound,
    outstanding_variance_range,
)
from xl_crossover.core.paper.shortfall import (
    Shortfall,
    critical_ratio,
    negative_binomial_level,
    normal_level,
    shortfall_moments,
)
from xl_crossover.core.supplier.deliveries import Deliveries
from xl_crossover.core.supplier.supply import Supply, measure_supply

__all__ = [
    "Deliveries",
    "DemandRate",
    "Fitted",
    "Shortfall",
    "Supply",
    "Table",
    "critical_ratio",
    "measure_demand",
    "measure_supply",
    "negative_binomial_level",
    "normal_level",
    "outstanding_distribution",
    "outstanding_variance",
    "outstanding_variance_bound",
    "outstanding_variance_lower_bound",
    "outstanding_variance_range",
    "recommended_level",
    "replay",
    "shortfall_moments",
    "textbook_level",
]
