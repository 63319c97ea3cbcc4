"""What the adaptors share. An action is a channel, or the number of channels to rest."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._environment import Environment
from ._program import BadInput

Observation = NDArray[np.int8]
Info = dict[str, object]

_BITS = np.array([1, 2, 4, 8], np.uint8)


def width(environment: Environment) -> int:
    """An observation marks the channel sensed, and then has free, sent, acknowledged and met."""
    return environment.network.channels + len(_BITS)


def restart(environment: Environment, seed: int | None, generator: np.random.Generator) -> Observation:
    """Without a seed, the episode follows from the last one given."""
    environment.reset(int(generator.integers(2**63)) if seed is None else seed)
    return np.zeros((environment.network.replicas, environment.network.nodes, width(environment)), np.int8)


def act(environment: Environment, actions: ArrayLike) -> tuple[Observation, NDArray[np.float64]]:
    """Return observations and rewards, by replica and node. Only a delivered slot has a reward."""
    network, given = environment.network, np.asarray(actions)
    if given.size != network.replicas * network.nodes or given.min() < 0 or given.max() > network.channels:
        raise BadInput(f"give each node a channel from 0 to {network.channels - 1}, or {network.channels} to rest")
    picks = given.reshape(network.replicas, network.nodes)
    outcome = environment.step(np.where(picks == network.channels, np.int64(-1), picks))
    seen = [outcome.channel[..., None] == np.arange(network.channels), outcome.bits[..., None] & _BITS != 0]
    return np.concatenate(seen, axis=-1).astype(np.int8), outcome.acknowledged.astype(np.float64)
