"""Requests to the one child process, which is started when needed. child.py answers them."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

# After Python fails to start, requests fail at once for this long, or each cell would wait in turn.
PAUSE_SECONDS = 60


class Failure(Exception):
    """A reason that is written for the user, and the error that a cell shows for it."""

    def __init__(self, reason: str, error: str = "#VALUE!") -> None:
        super().__init__(reason)
        self.error = error


def in_words(error: Exception) -> str:
    if isinstance(error, Failure):
        return str(error)
    return f"LibreOffice reported {type(error).__name__}: {error}"


class Bridge:
    def __init__(self, python: str) -> None:
        self._python = python
        self._child: Any = None
        self._one_at_a_time = threading.Lock()
        self._paused_until = 0.0
        self._trouble = ""

    def ask(self, *request: object) -> list[list[Any]]:
        """The reply, as rows. A failure is raised."""
        with self._one_at_a_time:
            rows = json.loads(self._reply(json.dumps(request).encode() + b"\n"))
        first = rows[0][0]
        if len(rows) == len(rows[0]) == 1 and isinstance(first, str) and first.startswith("#"):
            error, _, reason = first.partition(" ")
            raise Failure(reason, error)
        return rows

    def ask_one(self, *request: object) -> Any:
        return self.ask(*request)[0][0]

    def end_pause(self) -> None:
        self._paused_until = 0.0

    def close(self) -> None:
        """Keeps the child's last words, which for a traceback are the cause."""
        if not self._child:
            return
        self._child.kill()
        with suppress(OSError), self._child:
            pass  # leaving the block closes the pipes and waits
        self._child.wait()
        self._child = None
        with self._complaints:
            self._complaints.seek(0)
            lines = self._complaints.read().decode(errors="replace").strip().splitlines()
        self._trouble = lines[-1] if lines else "it was stopped, perhaps for want of memory."

    def _reply(self, request: bytes) -> bytes:
        reply = self._deliver(request)
        if not reply and time.monotonic() >= self._paused_until:
            self._start()
            reply = self._deliver(request)
            if not reply:
                self._paused_until = time.monotonic() + PAUSE_SECONDS
        if not reply:
            raise Failure(
                f"Calc could not reach {self._python}, which does the calculations. Close"
                f" LibreOffice and run 'xl-crossover install --calc'. The cause: {self._trouble}"
            )
        return reply

    def _start(self) -> None:
        # LibreOffice points this at its own libraries, which numpy must not load.
        environment = {name: os.environ[name] for name in os.environ if name != "LD_LIBRARY_PATH"}
        try:
            # A file, for a pipe that nobody reads would fill up and stop the child.
            self._complaints = tempfile.TemporaryFile()  # noqa: SIM115 (closed with the child)
            # -I keeps the current folder, the user's packages and PYTHON* variables off the path.
            self._child = subprocess.Popen(
                [self._python, "-I", "-m", "xl_crossover.calc.child"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._complaints,
                cwd=Path(self._python).parent,
                env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._trouble = error.strerror or str(error)

    def _deliver(self, request: bytes) -> bytes | None:
        """None if there is no child, or if it has died."""
        if self._child:
            with suppress(OSError):
                self._child.stdin.write(request)
                self._child.stdin.flush()
                reply = self._child.stdout.readline()
                if reply.endswith(b"\n"):
                    return reply
            self.close()
        return None
