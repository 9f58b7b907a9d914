"""A plan to a workbook, a CSV file or the terminal."""
