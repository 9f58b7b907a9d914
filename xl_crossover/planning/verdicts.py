"""Two judgements on a SKU's history: whether its orders cross, and how sure we are."""

import numpy as np

from xl_crossover.arrays import Bools, Ints, reaches
from xl_crossover.core.supplier.supply import ENOUGH_ORDERS
from xl_crossover.planning.figures import Figures
from xl_crossover.planning.plan import CONFIDENCE, CROSSING, TOO_FEW_ORDERS
from xl_crossover.planning.supply.lead_times import LeadTimes

# Independent lead times stay under this multiple of the paper's variance in most histories.
FREE_CROSSING = 1.4
# Crossing that leaves more of the lead time's variance than this is too rare to matter.
WORTHWHILE_CROSSING = 0.9

ENOUGH_SALES = 6
AMPLE_HISTORY = 24
# Long spells, or a few very large sales, make a long history worth less than this.
AMPLE_FREEDOM = 12


def crossing_verdicts(lead: LeadTimes) -> Ints:
    """Positions in CROSSING."""
    own = lead.own
    too_few = np.isnan(lead.crossover_rate) | (lead.received < ENOUGH_ORDERS)
    most = np.minimum(FREE_CROSSING * own.paper_variance, WORTHWHILE_CROSSING * own.order_variance)
    freely, partly, never = map(CROSSING.index, ("freely", "partly", "not at all"))
    cases = [too_few, lead.crossover_rate == 0, reaches(most, own.effective_variance)]
    return np.select(cases, [CROSSING.index(TOO_FEW_ORDERS), never, freely], partly)


def confidence_grades(figures: Figures, has_warning: Bools) -> Ints:
    """Positions in CONFIDENCE, by the thinner of the two histories. A warning takes a grade off.

    A stated figure is enough for "medium": it may be right, but nothing here bears it out.
    """
    lead, demand = figures.lead, figures.demand
    enough = (lead.received >= ENOUGH_ORDERS) | lead.is_stated
    enough &= (demand.sales >= ENOUGH_SALES) | demand.is_stated
    ample = (lead.received >= AMPLE_HISTORY) & (demand.sales >= AMPLE_HISTORY)
    ample &= reaches(np.minimum(lead.own.freedom, demand.rate.freedom), AMPLE_FREEDOM)
    ample &= ~np.isnan(lead.crossover_rate)
    high, medium, low = map(CONFIDENCE.index, ("high", "medium", "low"))
    return np.minimum(np.select([ample, enough], [high, medium], low) + has_warning, low)
