"""Agents against each other and the baselines, on draws that no training has seen."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ._arguments import Scenario, Settings
from ._environment import Baselines, Environment, trained_on
from ._observations import Observation, blank, observe, picks_of
from ._outcomes import Network, Outcome
from ._program import BadInput, warn


class Agent(Protocol):
    """It picks for all nodes of all replicas. To be fair, a node's pick uses only that node's outcomes.

    In place of pick it may have act(look), which calls look as often as it may, and returns the channels to send on.
    """

    def pick(self) -> ArrayLike:
        """Return the channels, by replica and node."""

    def hear(self, outcome: Outcome) -> None:
        """Learn what came of them."""


Start = Callable[[Network], Agent]


def _check_overlap(environment: Environment) -> None:
    capture = environment._session.greeting["capture"]
    if not capture:
        return
    remedy = "train on one pu.span, such as 0%:50%, and test on another"
    spans = [(first, last) for digest, first, last in trained_on if digest == capture["digest"]]
    if any(first < capture["to"] and capture["from"] < last for first, last in spans):
        warn(f"the test replays samples that this process has trained on, which an agent can know by heart; {remedy}")
    elif capture["to"] - capture["from"] == capture["samples"]:
        warn(f"the test replays the whole capture, so it overlaps any training on it, whatever the seeds; {remedy}")


def evaluate(
    agent: Start | Mapping[str, Start], scenario: Scenario, *, replicas: int = 256, set: Settings | None = None,
    seed: int = 0, baselines: Baselines | None = None, curve: bool = False,
) -> pd.DataFrame:
    """Start each agent, such as by its class, and run it up to run.horizon in an episode that is held out.

    Several agents go in a dict by label, and so do baselines, each with its settings. A row holds a policy against an
    agent. With curve, there are rows for up to 20 values of slot, each from the start up to there.
    """
    agents = dict(agent) if isinstance(agent, Mapping) else {"agent": agent}
    if not agents or "" in agents:
        raise BadInput("give at least one agent, each with a label")
    with Environment(scenario, replicas, set=set) as environment:
        if environment.network.horizon is None:
            raise BadInput('evaluate needs a horizon; give set={"run.horizon": 10000}')
        _check_overlap(environment)
        for number, (label, start) in enumerate(agents.items(), 1):
            environment.reset(seed, held_out=True)
            player = start(environment.network)
            act = getattr(player, "act", None) if not hasattr(player, "pick") else None
            while not environment.done:
                player.hear(environment.send(act(environment.look)) if act else environment.step(player.pick()))
            table = environment._ask(label, number < len(agents), baselines, curve)
    return table


class _Follower:
    def __init__(self, policy: Callable[[Observation], ArrayLike], network: Network) -> None:
        self._policy, self._network, self._seen = policy, network, blank(network)

    def pick(self) -> ArrayLike:
        actions = self._policy(self._seen.reshape(-1, self._seen.shape[-1]))
        return picks_of(self._network, actions[0] if isinstance(actions, tuple) else np.asarray(actions))

    def hear(self, outcome: Outcome) -> None:
        self._seen = observe(self._network, outcome)


def from_policy(policy: object) -> Start:
    """Make an agent of a policy that was trained on the Gymnasium or PettingZoo view.

    It is a function from a batch of observations to their actions, or has such a method predict.
    """
    function = getattr(policy, "predict", policy)
    if not callable(function):
        raise BadInput("give a function of the observations, or an object with a method predict")
    return functools.partial(_Follower, function)
