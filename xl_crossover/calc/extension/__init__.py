"""The code that runs inside LibreOffice, copied into the extension under another package name.

LibreOffice brings a Python of its own, which can be as old as 3.8 and has no numpy. So these files
import only the standard library, UNO and each other. Start at components.py.

Here are the names that the extension, its builder and its installer agree on.
"""

PRODUCT = "xl-crossover"
IDENTIFIER = "org.xlcrossover"
# Saved workbooks hold this name in every formula, so it must never change.
FUNCTIONS = f"{IDENTIFIER}.Functions"
COMMANDS = f"{IDENTIFIER}.Commands"
OPENING = f"{IDENTIFIER}.Opening"
# The event between reading a workbook and showing it.
LOADED = "OnLoadFinished"
# A function that only Calc needs: see whole_columns.py.
FILLED = "FILLED"

# LibreOffice puts an extension's "pythonpath" on the one import path that all extensions share.
PACKAGE = "xl_crossover_calc"
PACKAGE_FOLDER = f"pythonpath/{PACKAGE}"
FACTS_FILE = "built.json"
