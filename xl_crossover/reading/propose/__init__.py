"""A guess, with its reason, for all that the planner has left to us. Start at `steps`."""
