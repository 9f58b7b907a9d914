"""How Excel starts Python: xlwings' DLL, the command line that it is given, and what that runs.

Importing this loads no library, so that `doctor` can run when one is broken.
"""

import os
import sys
import tempfile
from importlib.metadata import version
from pathlib import PurePath, PureWindowsPath

# By the bits of the Excel that loads it.
DLL_NAMES = {bits: f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)}


def server_command(python: PurePath) -> str:
    """The command line that the add-in gives xlwings' DLL, from within the interpreter's folder.

    The DLL takes ANSI text, which cannot spell every user name, so the line names no folder.
    `-I` keeps the current folder and PYTHON* variables off the import path.
    """
    return f'".\\{PureWindowsPath(str(python)).name}" -I -m xl_crossover.excel.serve $(CLSID)'


def serve(class_id: str) -> None:
    # xlwings' DLL passes the environment on as ANSI text, which can garble a user name in TEMP.
    # pywin32 writes there on import, so name a folder that is known to work first.
    os.environ["TMP"] = os.environ["TEMP"] = tempfile.gettempdir()

    from xlwings import com_server

    com_server.serve(class_id)


if __name__ == "__main__":
    serve(sys.argv[1])
