"""What a node is told at the start, and what it learns in a slot."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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
    looks: int = 1
    look_width: int = 1
    width: int = 1
    look_share: float = 0
    """The share of a slot that one look takes."""
    capacities: NDArray[np.float64] | None = None
    detections: NDArray[np.float64] | None = None
    false_alarms: NDArray[np.float64] | None = None


@dataclass(frozen=True)
class Outcome:
    """What the nodes learn in a slot. Each array is by replica, by node, and after send by channel sent on."""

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
