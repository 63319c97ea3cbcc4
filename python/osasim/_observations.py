"""What the adaptors share. An action is a channel, or the number of channels to rest."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._environment import Environment
from ._outcomes import Network, Outcome
from ._program import BadInput

Observation = NDArray[np.int8]
Info = dict[str, object]

_BITS = np.array([1, 2, 4, 8], np.uint8)


def width(environment: Environment) -> int:
    """An observation marks the channel sensed, and then has free, sent, acknowledged and met."""
    return environment.network.channels + len(_BITS)


def blank(network: Network) -> Observation:
    return np.zeros((network.replicas, network.nodes, network.channels + len(_BITS)), np.int8)


def restart(environment: Environment, seed: int | None, generator: np.random.Generator) -> Observation:
    """Without a seed, the episode follows from the last one given."""
    environment.reset(int(generator.integers(2**63)) if seed is None else seed)
    return blank(environment.network)


def picks_of(network: Network, actions: ArrayLike) -> NDArray[np.int64]:
    given = np.asarray(actions)
    if given.size != network.replicas * network.nodes or given.min() < 0 or given.max() > network.channels:
        raise BadInput(f"give each node a channel from 0 to {network.channels - 1}, or {network.channels} to rest")
    picks = given.reshape(network.replicas, network.nodes)
    return np.where(picks == network.channels, np.int64(-1), picks)


def observe(network: Network, outcome: Outcome) -> Observation:
    seen = [outcome.channel[..., None] == np.arange(network.channels), outcome.bits[..., None] & _BITS != 0]
    return np.asarray(np.concatenate(seen, axis=-1), np.int8)


def rewards(network: Network, outcome: Outcome) -> NDArray[np.float64]:
    """A delivered slot is worth 1 on the channel with the largest capacity."""
    worth = np.ones(network.channels) if network.capacities is None else network.capacities / network.capacities.max()
    return np.array(outcome.acknowledged * worth[outcome.channel], np.float64)


def check_render_mode(render_mode: str | None) -> None:
    if render_mode is not None:
        raise BadInput("there is nothing to render; osasim.trace shows the slots")
