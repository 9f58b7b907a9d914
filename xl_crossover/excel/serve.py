"""What the add-in starts: `python -I -m xl_crossover.excel.serve CLSID`."""

import os
import sys
import tempfile


def serve(class_id: str) -> None:
    # xlwings' DLL passes the environment on as ANSI text, which can garble a user name in TEMP.
    # pywin32 writes there on import, so name a folder that is known to work first.
    os.environ["TMP"] = os.environ["TEMP"] = tempfile.gettempdir()

    from xlwings import com_server

    com_server.serve(class_id)


if __name__ == "__main__":
    serve(sys.argv[1])
