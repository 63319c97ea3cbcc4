"""The osasim program as a child process."""

from __future__ import annotations

import contextlib
import logging
import os
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

_BAD_INPUT = 2
_SECONDS_TO_SAVE = 30


class OsasimError(RuntimeError):
    """osasim failed. The message is its own."""


class BadInput(OsasimError, ValueError):
    """osasim refused a scenario, an option or an action."""


class OsasimWarning(UserWarning):
    """A result needs care. The message gives the remedy."""


def find_program() -> str:
    """Take $OSASIM, such as a build with your own protocol, or else the wheel's program, or else the PATH's."""
    inside = Path(__file__).parent / "bin" / ("osasim.exe" if os.name == "nt" else "osasim")
    found = os.environ.get("OSASIM") or (str(inside) if inside.exists() else shutil.which("osasim"))
    if not found:
        raise OsasimError("osasim is not on the PATH; install the wheel, or run go install ./cmd/osasim")
    return found


def warn(text: str) -> None:
    """Point the warning at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, OsasimWarning, stacklevel=level)


class Child:
    """A running osasim. It ends with this process, however that ends."""

    def __init__(self, arguments: list[str], progress: bool = False) -> None:
        # In a group of its own, it hears of Ctrl-C only from here, and only once.
        self._process = subprocess.Popen(
            [find_program(), *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            env={**os.environ, "OSASIM_PARENT": str(os.getpid())}, start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin and self._process.stdout and self._process.stderr
        self.input, self.output, self._errors = self._process.stdin, self._process.stdout, self._process.stderr
        self.pid = self._process.pid
        self._warnings: list[str] = []
        self._message: list[str] = []
        self._listener = threading.Thread(target=self._listen, args=(progress,), daemon=True)
        self._listener.start()

    def _listen(self, progress: bool) -> None:
        shown = 0
        for raw in self._errors:
            line = raw.decode(errors="replace").rstrip()
            kind, _, text = line.partition(": ")
            if kind == "progress":
                if progress:
                    print("\r" + text.ljust(shown), end="", file=sys.stderr, flush=True)
                    shown = len(text)
            elif kind == "warning" or kind == "note" and text.startswith("skipped "):
                self._warnings.append(text)
            elif kind == "note":
                logging.getLogger("osasim").info(text)
            else:
                self._message.append(line.removeprefix("osasim: "))
        if shown:
            print("\r" + " " * shown, end="\r", file=sys.stderr, flush=True)

    def pass_on_warnings(self) -> None:
        while self._warnings:
            warn(self._warnings.pop(0))

    def close_input(self) -> None:
        with contextlib.suppress(OSError):  # It has ended already, and its status says why.
            self.input.close()

    def _reap(self) -> None:
        self.close_input()
        self.output.close()
        self._process.wait()
        self._listener.join()
        self._errors.close()

    def finish(self) -> None:
        """Wait for the end, and raise its error if it had one."""
        self._reap()
        self.pass_on_warnings()
        message, status = "\n".join(self._message), self._process.returncode
        if status:
            raise (BadInput if status == _BAD_INPUT else OsasimError)(message or f"osasim ended with status {status}")
        if message:  # A verdict
            logging.getLogger("osasim").info(message)

    def interrupt(self) -> None:
        """Let it save its state, and show what it says about resuming."""
        try:
            self._process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_SECONDS_TO_SAVE)
        finally:
            self.kill()
        print(*self._message, sep="\n", file=sys.stderr)

    def kill(self) -> None:
        self._process.kill()
        self._reap()
