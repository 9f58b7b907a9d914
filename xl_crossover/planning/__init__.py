"""From histories and settings to one row per SKU."""

from xl_crossover.planning.making import make_plan

__all__ = ["make_plan"]
