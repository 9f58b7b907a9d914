"""Runs on Windows: xlwings' own importer on a stand-in workbook. Prints what Excel would get."""

import json
from pathlib import Path
from unittest.mock import MagicMock


def main():
    from xlwings import udfs

    workbook, imported = MagicMock(Name="Book1.xlsm"), {"help": {}}
    workbook.Application.Version = "16.0"
    workbook.VBProject.VBComponents.Import = lambda path: imported.update(
        vba=Path(path).read_text()
    )
    # Given a workbook, the first look-up would search its sheets for code.
    udfs.get_udf_module("xl_crossover.udfs", None)
    udfs.import_udfs("xl_crossover.udfs", workbook)
    for (macro,), options in workbook.Application.MacroOptions.call_args_list:
        name = macro.partition("!")[2]
        imported["help"][name] = [options["Description"], *options["ArgumentDescriptions"]]
    print(json.dumps(imported))


if __name__ == "__main__":
    main()
