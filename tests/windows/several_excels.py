"""Runs on Windows: starts three stand-ins for Excel, and prints what each is seen to do."""

import json
import sys
import time
from pathlib import Path

from xl_crossover.excel.installer.excel_process import ExcelProcess

TRIES = 300


def started(program, name):
    excel = ExcelProcess(program, Path("D:/", name))
    for _ in range(TRIES):
        if application := excel.application_with(name):
            return excel, application
        time.sleep(0.2)
    excel.kill()
    raise TimeoutError(name)


def main(program):
    theirs, _ = started(program, "Budget.xlsx")
    try:
        ours, application = started(program, "check.xlsx")
        seen = {
            "titles": ours.workbook_titles(),
            "dialogs": ours.dialogs(),
            "finds_their_workbook": ours.application_with("Budget.xlsx") is not None,
        }
        ours.quit(application)
        ours.wait(30)
        seen["runs_after_quit"] = ours.is_running()
        hung, _ = started(program, "check.xlsx")
        hung.kill()
        seen["runs_after_kill"] = hung.is_running()
        seen["theirs_runs"] = theirs.is_running()
    finally:
        theirs.kill()
    print(json.dumps(seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
