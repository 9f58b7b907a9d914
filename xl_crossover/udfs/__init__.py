"""The worksheet functions, under their Excel names. `__all__` is the public interface.

Each takes what Excel sends, or flat lists. It returns a value or a list of rows; a failure is a
text that starts with an Excel error code.
"""

from xl_crossover.udfs.declaration import DECLARATIONS
from xl_crossover.udfs.functions.one_sku_plan import *  # noqa: F403
from xl_crossover.udfs.functions.paper import *  # noqa: F403
from xl_crossover.udfs.functions.supplier_record import *  # noqa: F403
from xl_crossover.udfs.functions.whole_plan import *  # noqa: F403

__all__ = sorted(DECLARATIONS)
