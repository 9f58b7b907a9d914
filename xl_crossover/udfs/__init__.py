"""The worksheet functions, under their Excel names. `__all__` is the public interface.

Each takes what Excel sends, or flat lists. It returns a value or a list of rows; a failure is a
text that starts with an Excel error code.
"""

from xl_crossover.udfs.dated import (
    BASESTOCK,
    BASESTOCK_REPLAY,
    CROSSOVER_RATE,
    LEAD_TIMES,
    SIGMA_N_OBSERVED,
)
from xl_crossover.udfs.declaring import DECLARATIONS as DECLARATIONS
from xl_crossover.udfs.distributions import FREQ_TABLE, MEAN_SD
from xl_crossover.udfs.levels import (
    BASESTOCK_COMPARE,
    BASESTOCK_COST,
    BASESTOCK_EXACT,
    BASESTOCK_FILL_RATE,
    BASESTOCK_NB,
    BASESTOCK_NORMAL,
    BASESTOCK_SERVICE,
    CRITICAL_RATIO,
)
from xl_crossover.udfs.outstanding import (
    OUTSTANDING_DIST,
    SIGMA_N,
    SIGMA_N_BOUND,
    SIGMA_N_LOWER,
    SIGMA_N_PARTIAL,
)
from xl_crossover.udfs.plan import CROSSOVER_PLAN
from xl_crossover.udfs.plan import DATE_1904 as DATE_1904
from xl_crossover.udfs.shortfall import SHORTFALL_DIST, SHORTFALL_MEAN, SHORTFALL_SD

__all__ = [
    "BASESTOCK",
    "BASESTOCK_COMPARE",
    "BASESTOCK_COST",
    "BASESTOCK_EXACT",
    "BASESTOCK_FILL_RATE",
    "BASESTOCK_NB",
    "BASESTOCK_NORMAL",
    "BASESTOCK_REPLAY",
    "BASESTOCK_SERVICE",
    "CRITICAL_RATIO",
    "CROSSOVER_PLAN",
    "CROSSOVER_RATE",
    "FREQ_TABLE",
    "LEAD_TIMES",
    "MEAN_SD",
    "OUTSTANDING_DIST",
    "SHORTFALL_DIST",
    "SHORTFALL_MEAN",
    "SHORTFALL_SD",
    "SIGMA_N",
    "SIGMA_N_BOUND",
    "SIGMA_N_LOWER",
    "SIGMA_N_OBSERVED",
    "SIGMA_N_PARTIAL",
]
