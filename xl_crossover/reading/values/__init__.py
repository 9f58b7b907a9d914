"""One cell or one column as a number, a date, a period or a text. Formulas use these too."""
