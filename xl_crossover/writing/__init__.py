"""A plan to a workbook, a CSV file or the terminal."""

from xl_crossover.writing.csv_text import write_csv
from xl_crossover.writing.files import write_left_out, write_plan
from xl_crossover.writing.terminal import summary_text
from xl_crossover.writing.totals import count_left_out

__all__ = ["count_left_out", "summary_text", "write_csv", "write_left_out", "write_plan"]
