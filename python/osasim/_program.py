"""The osasim program as a child process."""

from __future__ import annotations

import contextlib
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path

from ._files import saved

_BAD_INPUT = 2
_DISAGREES = 3
_SECONDS_TO_SAVE = 30
_LONGEST_COMMAND = 8000  # characters; Windows allows few more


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
        if sum(map(len, arguments)) > _LONGEST_COMMAND:
            arguments = ["@" + saved(json.dumps(arguments).encode(), ".json")]
        self.owner = os.getpid()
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

    def _error_lines(self) -> Iterator[bytes]:
        """Read past the buffer, whose lock would stay held for ever in a process that forks from this one."""
        rest = b""
        while more := os.read(self._errors.fileno(), 1 << 16):
            *lines, rest = (rest + more).split(b"\n")
            yield from lines
        if rest:
            yield rest

    def read_all(self) -> bytes:
        """Wait in short steps, since on Windows Ctrl-C cannot break into a read."""
        parts: list[bytes] = []
        reader = threading.Thread(target=self._read_into, args=(parts,), daemon=True)
        reader.start()
        while reader.is_alive():
            reader.join(0.1)
        return b"".join(parts)

    def _read_into(self, parts: list[bytes]) -> None:
        with contextlib.suppress(OSError, ValueError):  # An interruption has closed the pipe.
            while more := os.read(self.output.fileno(), 1 << 20):
                parts.append(more)

    def _listen(self, progress: bool) -> None:
        shown = 0
        for raw in self._error_lines():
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

    def finish(self) -> tuple[str, bool]:
        """Wait for the end, and raise any error. Return the verdict, and whether that is a disagreement."""
        self._reap()
        self.pass_on_warnings()
        message, status = "\n".join(self._message), self._process.returncode
        if status not in (0, _DISAGREES):
            raise (BadInput if status == _BAD_INPUT else OsasimError)(message or f"osasim ended with status {status}")
        if message:  # A verdict
            logging.getLogger("osasim").info(message)
        return message, status == _DISAGREES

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
        if self.owner != os.getpid():  # It belongs to the process that this one was forked from.
            return
        self._process.kill()
        self._reap()
