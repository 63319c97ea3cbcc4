"""The exchange with osasim step, which outlasts a fork, a copy and an interruption."""

from __future__ import annotations

import json
import os
import weakref
from typing import Any

from ._arguments import Scenario, Settings, flags, scenario_arguments
from ._program import Child, OsasimError

_PROTOCOL = 1
_MOST_REMEMBERED = 1 << 26  # bytes of frames
_inherited: list[Child] = []  # They stay open here, for the sake of the process that started them.


class Session:
    """It remembers the frames of the episode, so that a new program can be brought to the same slot."""

    def __init__(self, scenario: Scenario, set: Settings | None, replicas: int, reveal_pus: bool) -> None:
        self._given = (scenario, set, replicas, reveal_pus)
        self._frames: list[tuple[bytes, int | None]] | None = []
        self._remembered, self._closed = 0, False
        self._child: Child | None = None
        self.greeting: dict[str, Any] = {}
        self._start()

    def _start(self) -> Child:
        if self._closed:
            raise OsasimError("the environment is closed")
        if self._frames is None:
            raise OsasimError("this episode is too long to be taken up after a fork or an interruption; call reset")
        scenario, settings, replicas, reveal_pus = self._given
        last, first_line = scenario_arguments(scenario)
        child = Child(["step", *flags({"set": settings, "replicas": replicas, "reveal_pus": reveal_pus}), *last])
        self._child, self._end = child, weakref.finalize(self, child.kill)
        self.greeting = json.loads(self._send(child, first_line, None))
        if self.greeting["protocol"] != _PROTOCOL or "looks" not in self.greeting:
            self.close()
            raise OsasimError("the osasim program and this package are of different releases; install them together")
        for frame, size in self._frames:
            self._send(child, frame, size)
        return child

    def _drop(self) -> None:
        if self._child:
            if self._child.owner != os.getpid():
                _inherited.append(self._child)
            self._end()
        self._child = None

    def _send(self, child: Child, frame: bytes, size: int | None) -> bytes:
        try:
            child.input.write(frame)
            child.input.flush()
            reply = child.output.readline() if size is None else child.output.read(size)
            whole = reply.endswith(b"\n") if size is None else len(reply) == size
        except OSError:
            whole = False
        except BaseException:  # After half an exchange, a reply would be taken for that of another frame.
            self._drop()
            raise
        if not whole:
            self._end.detach()
            self._child = None
            child.finish()
            raise OsasimError("osasim ended without a reply")
        child.pass_on_warnings()
        return reply

    def exchange(self, frame: bytes, size: int | None, remember: bool = True) -> bytes:
        """Send a frame, and read that many bytes, or a line."""
        child = self._child
        if child is None or child.owner != os.getpid():
            self._drop()
            child = self._start()
        reply = self._send(child, frame, size)
        if remember and self._frames is not None:
            self._frames.append((frame, size))
            self._remembered += len(frame) + 100
            if self._remembered > _MOST_REMEMBERED:
                self._frames = None
        return reply

    def forget(self) -> None:
        """The next frame starts all replicas again."""
        self._frames, self._remembered = [], 0

    def close(self) -> None:
        child, self._closed = self._child, True
        self._drop()
        if child:
            child.pass_on_warnings()

    def __getstate__(self) -> dict[str, object]:
        if self._frames is None:
            raise OsasimError("this episode is too long to be copied or pickled; call reset first")
        state = {name: value for name, value in vars(self).items() if name != "_end"}
        return {**state, "_child": None, "_frames": list(self._frames)}
