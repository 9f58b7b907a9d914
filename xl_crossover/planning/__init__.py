"""From histories and settings to one row per SKU.

`calculate`, in `figures`, is the one road to a level, for a cell as for a whole plan:

    amendments -> supply, policy -> demand -> levels, or list_target

`make_plan`, in `plan_builder`, goes on from there, and only at the end has it all put into words:

    ordering, suppliers, trade_off, track_record -> explanation -> plan
"""

from typing import TYPE_CHECKING

from xl_crossover.histories import Histories

if TYPE_CHECKING:
    from xl_crossover.planning.plan import Plan


def make_plan(
    histories: Histories, with_track_record: bool = True, may_be_empty: bool = False
) -> "Plan":
    """One row per SKU. A SKU that cannot be planned keeps its row, with the reason.

    If none can, that is an error, unless the plan `may_be_empty`.
    """
    # Imported late, for a formula that wants one level must not wait for the rest.
    from xl_crossover.planning.plan_builder import build_plan

    return build_plan(histories, with_track_record, may_be_empty)
