"""Many networks of decentralized nodes, stepped at once through osasim step."""

from __future__ import annotations

import json
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._arguments import Scenario, Settings, flags, scenario_arguments
from ._program import BadInput, Child, OsasimError, warn

_PROTOCOL = 1
_FREE, _SENT, _ACKNOWLEDGED, _MET = 1, 2, 4, 8


@dataclass(frozen=True)
class Network:
    """What a node may be told. An agent that learns leaves activity and mean_busy, which are by channel, unread."""

    replicas: int
    nodes: int
    channels: int
    horizon: int | None
    activity: NDArray[np.float64]
    mean_busy: NDArray[np.float64]
    detection: float
    false_alarm: float
    meetings: bool


@dataclass(frozen=True)
class Outcome:
    """What the nodes learn in a slot. Each array is by replica, and then by node."""

    channel: NDArray[np.int32]
    bits: NDArray[np.uint8]
    true_pus: NDArray[np.bool_] | None
    """By replica and channel, with reveal_pus alone. No node could know them."""

    def _has(self, bit: int) -> NDArray[np.bool_]:
        return (self.bits & bit).astype(np.bool_)

    @property
    def free(self) -> NDArray[np.bool_]:
        """The node's own verdict, which may be wrong."""
        return self._has(_FREE)

    @property
    def sent(self) -> NDArray[np.bool_]:
        return self._has(_SENT)

    @property
    def acknowledged(self) -> NDArray[np.bool_]:
        """The slot was delivered. This is the reward."""
        return self._has(_ACKNOWLEDGED)

    @property
    def met(self) -> NDArray[np.bool_]:
        """Another node picked the same channel. It needs mac.feedback: meeting."""
        return self._has(_MET)


class Environment:
    """Independent replicas of one point of model: decentralized. It starts in episode 0."""

    def __init__(
        self, scenario: Scenario, replicas: int = 1, *, set: Settings | None = None, reveal_pus: bool = False,
    ) -> None:
        last, first_line = scenario_arguments(scenario)
        self._child = Child(["step", *flags({"set": set, "replicas": replicas, "reveal_pus": reveal_pus}), *last])
        self._end = weakref.finalize(self, self._child.kill)
        told = json.loads(self._exchange(first_line, None))
        if told["protocol"] != _PROTOCOL:
            self.close()
            raise OsasimError("the osasim program and this package are of different releases; install them together")
        self.network = Network(
            told["replicas"], told["nodes"], told["channels"], told["horizon"], np.array(told["activity"], float),
            np.array(told["mean_busy"], float), told["detection"], told["false_alarm"], told["meetings"],
        )
        self.episode, self.slot = 0, 0
        self._shape = (self.network.replicas, self.network.nodes)
        self._outcomes = self.network.replicas * self.network.nodes
        self._pus = self.network.replicas * self.network.channels if reveal_pus else 0

    def _exchange(self, frame: bytes, size: int | None) -> bytes:
        """Send a frame, and read that many bytes, or a line."""
        if not self._end.alive:
            raise OsasimError("the environment is closed")
        try:
            self._child.input.write(frame)
            self._child.input.flush()
            reply = self._child.output.readline() if size is None else self._child.output.read(size)
            whole = reply.endswith(b"\n") if size is None else len(reply) == size
        except OSError:
            whole = False
        except BaseException:  # After half an exchange, a reply would be taken for that of another frame.
            self._end()
            raise
        if not whole:
            self._end.detach()
            self._child.finish()
            raise OsasimError("osasim ended without a reply")
        self._child.pass_on_warnings()
        return reply

    @property
    def done(self) -> bool:
        """The episode has reached run.horizon."""
        return self.slot == self.network.horizon

    def reset(self, seed: int | None = None) -> None:
        """Start the episode of that number, or the next. The same number and picks give the same outcomes."""
        episode = (self.episode + 1) % 2**64 if seed is None else int(seed)
        if not 0 <= episode < 2**64:
            raise BadInput(f"the seed is {seed}; give a whole number from 0, below 2**64")
        self._exchange(b"R" + episode.to_bytes(8, "little"), 0)
        self.episode, self.slot = episode, 0

    def step(self, channels: ArrayLike) -> Outcome:
        """Run one slot, in which each node senses the channel given for it, or rests at -1."""
        picks = np.asarray(channels)
        # The program would end at these faults, and lose the episode.
        if picks.shape != self._shape or picks.dtype.kind not in "iu":
            raise BadInput(f"give whole numbers in the shape {self._shape}, and not {picks.dtype} in {picks.shape}")
        if picks.min() < -1 or picks.max() >= self.network.channels:
            raise BadInput(f"the picks reach from {picks.min()} to {picks.max()}; "
                           f"give 0 to {self.network.channels - 1}, or -1 to rest")
        if self.done:
            raise BadInput(f"the episode ended with its {self.slot} slots of run.horizon; call reset")
        picks = picks.astype("<i4")
        reply = np.frombuffer(self._exchange(b"S" + picks.tobytes(), self._outcomes + self._pus), np.uint8)
        self.slot += 1
        pus = reply[self._outcomes:].reshape(len(picks), -1).astype(np.bool_) if self._pus else None
        return Outcome(picks, reply[:self._outcomes].reshape(self._shape), pus)

    def evaluate(self) -> pd.DataFrame:
        """Give throughput and regret over the episode so far, beside the built-in policies on the same PUs."""
        if self.slot == 0:
            raise BadInput("the episode has no slot to evaluate yet")
        found = json.loads(self._exchange(b"E", None))
        for text in found["warnings"]:
            warn(text)
        frame = pd.DataFrame(found["rows"])
        return frame.astype(dict.fromkeys(frame.columns[3:], float))

    def close(self) -> None:
        self._end()
        self._child.pass_on_warnings()

    def __enter__(self) -> Environment:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


class Agent(Protocol):
    """It picks for all nodes of all replicas. To be fair, a node's pick uses only that node's outcomes."""

    def pick(self) -> ArrayLike:
        """Return the channels, by replica and node."""

    def hear(self, outcome: Outcome) -> None:
        """Learn what came of them."""


def evaluate(
    agent: Callable[[Network], Agent], scenario: Scenario, *, replicas: int = 256, set: Settings | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Start an agent, such as by its class, and run it up to run.horizon. See Environment.evaluate."""
    with Environment(scenario, replicas, set=set) as environment:
        if environment.network.horizon is None:
            raise BadInput('evaluate needs a horizon; give set={"run.horizon": 10000}')
        environment.reset(seed)
        player = agent(environment.network)
        while not environment.done:
            player.hear(environment.step(player.pick()))
        return environment.evaluate()
