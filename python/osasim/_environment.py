"""Many networks of decentralized nodes, stepped at once through osasim step."""

from __future__ import annotations

import copy
import json
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._arguments import Scenario, Settings, setting
from ._outcomes import Network, Outcome
from ._program import BadInput, warn
from ._session import Session

Baselines = Mapping[str, Settings]

_STAND_STILL = -2**31
_NUMBERS = ["estimate", "ci_low", "ci_high", "difference", "difference_low", "difference_high"]

trained_on: set[tuple[str, int, int]] = set()
"""The parts of captures on which this process has run episodes that were not held out."""


def _episode_bytes(seed: int) -> bytes:
    if not 0 <= seed < 2**64:
        raise BadInput(f"the seed is {seed}; give a whole number from 0, below 2**64")
    return int(seed).to_bytes(8, "little")


class Environment:
    """Independent replicas of one point of model: decentralized. It starts in episode 0."""

    def __init__(
        self, scenario: Scenario, replicas: int = 1, *, set: Settings | None = None, reveal_pus: bool = False,
    ) -> None:
        self._session = Session(scenario, set, replicas, reveal_pus)
        told = self._session.greeting
        self.network = Network(
            told["replicas"], told["nodes"], told["channels"], told["horizon"], np.array(told["activity"], float),
            np.array(told["mean_busy"], float), told["detection"], told["false_alarm"], told["meetings"],
            told["looks"], told["look_width"], told["width"], told["look_share"], np.array(told["capacities"], float),
            np.array(told["detections"], float), np.array(told["false_alarms"], float),
        )
        self.episode, self.slot, self._looks = 0, 0, 0
        self._shape = (self.network.replicas, self.network.nodes)
        self._pus = self.network.replicas * self.network.channels if reveal_pus else 0
        self._started: NDArray[np.int64] | None = None  # by replica, once some have been reset on their own
        self._held_out = False

    @property
    def done(self) -> bool:
        """The episode has reached run.horizon, in some replica."""
        return self.slot == self.network.horizon if self._started is None else bool(self.ended.any())

    @property
    def ended(self) -> NDArray[np.bool_]:
        """The same by replica."""
        started = np.zeros(self.network.replicas, np.int64) if self._started is None else self._started
        return np.array(self.slot - started == self.network.horizon, np.bool_)

    def reset(self, seed: int | None = None, *, held_out: bool = False) -> None:
        """Start the episode of that number, or the next. The same number and picks give the same outcomes.

        Episodes that are held out have draws of their own, for a test.
        """
        episode = (self.episode + 1) % 2**64 if seed is None else int(seed)
        frame = (b"H" if held_out else b"R") + _episode_bytes(episode)
        self._session.forget()
        self._session.exchange(frame, 0)
        self.episode, self.slot, self._looks, self._started, self._held_out = episode, 0, 0, None, held_out

    def reset_some(self, seeds: Sequence[int | None]) -> None:
        """Start each replica that has a seed, as an environment of one replica would. The others go on."""
        if len(seeds) != self.network.replicas or self._looks:
            raise BadInput(f"give {self.network.replicas} seeds, between two slots")
        frame = b"M" + b"".join(bytes(9) if seed is None else b"\1" + _episode_bytes(seed) for seed in seeds)
        if None not in seeds:
            self._session.forget()
        self._session.exchange(frame, 0)
        before = np.zeros(len(seeds), np.int64) if self._started is None else self._started
        self._started, self._held_out = np.where([seed is None for seed in seeds], before, self.slot), False

    def _checked(self, channels: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.int32]:
        # The program would end at these faults.
        picks = np.asarray(channels)
        if picks.shape != shape or picks.dtype.kind not in "iu":
            raise BadInput(f"give whole numbers in the shape {shape}, and not {picks.dtype} in {picks.shape}")
        if picks.min() < -1 or picks.max() >= self.network.channels:
            raise BadInput(f"the picks reach from {picks.min()} to {picks.max()}; "
                           f"give 0 to {self.network.channels - 1}, or -1 to rest")
        if self.done:
            raise BadInput(f"the episode ended with its {self.network.horizon} slots of run.horizon; call reset")
        capture = self._session.greeting["capture"]
        if capture and not self._held_out:
            trained_on.add((capture["digest"], capture["from"], capture["to"]))
        return picks.astype("<i4")

    def _lists(self, channels: ArrayLike, width: int) -> NDArray[np.int32]:
        given = np.asarray(channels)
        picks = self._checked(given[..., None] if given.ndim == 2 and width == 1 else given, (*self._shape, width))
        ordered = np.sort(picks, axis=-1)
        if ((ordered[..., 1:] == ordered[..., :-1]) & (ordered[..., 1:] >= 0)).any():
            raise BadInput("a node names a channel twice; give each once, and fill up with -1")
        return picks.reshape(given.shape)

    def _end_slot(self, frame: bytes, picks: NDArray[np.int32]) -> Outcome:
        reply = np.frombuffer(self._session.exchange(frame, picks.size + self._pus), np.uint8)
        self.slot += 1
        pus = reply[picks.size:].reshape(len(picks), -1).astype(np.bool_) if self._pus else None
        return Outcome(picks, reply[:picks.size].reshape(picks.shape), pus)

    def step(self, channels: ArrayLike, *, skip: NDArray[np.bool_] | None = None) -> Outcome:
        """Run one slot, in which each node senses the channel given for it, or rests at -1.

        skip marks the replicas that stand still.
        """
        picks = frame = self._checked(channels, self._shape)
        if self._looks:
            raise BadInput("a slot that has had a look ends with send")
        if skip is not None:
            frame = np.where(skip[:, None], _STAND_STILL, picks).astype("<i4")
        outcome = self._end_slot(b"S" + frame.tobytes(), picks)
        if skip is not None:
            self._started = skip.astype(np.int64) + (0 if self._started is None else self._started)
        return outcome

    def look(self, channels: ArrayLike) -> NDArray[np.bool_]:
        """Let each node sense up to look_width channels, filled up with -1, and return which seem free."""
        picks = self._lists(channels, self.network.look_width)
        if self._looks == self.network.looks:
            raise BadInput(f"a slot has {self._looks} looks; raise sensing.looks, or call send")
        reply = self._session.exchange(b"L" + picks.tobytes(), picks.size)
        self._looks += 1
        return np.frombuffer(reply, np.uint8).reshape(picks.shape).astype(np.bool_)

    def send(self, channels: ArrayLike) -> Outcome:
        """End the slot. Each node sends on up to width channels, sensed or not, filled up with -1."""
        picks = self._lists(channels, self.network.width)
        outcome = self._end_slot(b"T" + picks.tobytes(), picks)
        self._looks = 0
        return outcome

    def _ask(self, agent: str, keep: bool, baselines: Baselines | None, curve: bool) -> pd.DataFrame:
        if self.slot == 0:
            raise BadInput("the episode has no slot to evaluate yet")
        listed = None if baselines is None else [
            {"policy": label, "settings": [f"{key}={setting(key, value)}" for key, value in settings.items()]}
            for label, settings in baselines.items()]
        question = json.dumps({"agent": agent, "keep": keep, "baselines": listed, "curve": curve}).encode()
        found = json.loads(self._session.exchange(b"Q" + len(question).to_bytes(4, "little") + question, None, False))
        if "error" in found:
            raise BadInput(found["error"])
        for text in found["warnings"]:
            warn(text)
        frame = pd.DataFrame(found["rows"], columns=["policy", "metric", "unit", *_NUMBERS, "agent", "slot"])
        about = {b["policy"]: b for b in found["baselines"] or []}
        frame["settings"] = [" ".join(about[label]["settings"]) if label in about else "" for label in frame.policy]
        frame["note"] = [about.get(label, {}).get("note", "") for label in frame.policy]
        return frame.astype(dict.fromkeys(_NUMBERS, float))

    def evaluate(self, *, baselines: Baselines | None = None, curve: bool = False) -> pd.DataFrame:
        """Give the metrics of the episode so far, beside the baselines on the same PUs. See osasim.evaluate."""
        return self._ask("agent", False, baselines, curve)

    def close(self) -> None:
        self._session.close()

    def __copy__(self) -> Environment:
        return copy.deepcopy(self)

    def __enter__(self) -> Environment:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
