"""Files, sheets and ranges to clean histories. Start at `sources`, which runs the steps in turn.

files/ -> tables/ -> propose/ -> mapping/ -> questions -> apply/ -> check
"""
