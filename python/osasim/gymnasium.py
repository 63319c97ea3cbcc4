"""One node as a Gymnasium environment. An episode is truncated at run.horizon."""

from __future__ import annotations

import gymnasium
import numpy as np
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from ._arguments import Scenario, Settings
from ._environment import Environment
from ._observations import Info, Observation, act, restart, width
from ._program import BadInput


def _one_node(scenario: Scenario, replicas: int, set: Settings | None) -> Environment:
    environment = Environment(scenario, replicas, set=set)
    if environment.network.nodes != 1:
        environment.close()
        raise BadInput('this environment has one node; give set={"network.nodes": 1}, or use osasim.pettingzoo')
    return environment


class Env(gymnasium.Env):
    def __init__(self, scenario: Scenario, *, set: Settings | None = None) -> None:
        self.environment = _one_node(scenario, 1, set)
        self.action_space = gymnasium.spaces.Discrete(self.environment.network.channels + 1)
        self.observation_space = gymnasium.spaces.MultiBinary(width(self.environment))

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        return restart(self.environment, seed, self.np_random)[0, 0], {}

    def step(self, action: int) -> tuple[Observation, float, bool, bool, Info]:
        seen, rewards = act(self.environment, action)
        return seen[0, 0], float(rewards[0, 0]), False, self.environment.done, {}

    def close(self) -> None:
        self.environment.close()


class VectorEnv(gymnasium.vector.VectorEnv):
    metadata = {"autoreset_mode": gymnasium.vector.AutoresetMode.NEXT_STEP}

    def __init__(self, scenario: Scenario, num_envs: int, *, set: Settings | None = None) -> None:
        self.environment, self.num_envs = _one_node(scenario, num_envs, set), num_envs
        self.single_action_space = gymnasium.spaces.Discrete(self.environment.network.channels + 1)
        self.single_observation_space = gymnasium.spaces.MultiBinary(width(self.environment))
        self.action_space = batch_space(self.single_action_space, num_envs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        return restart(self.environment, seed, self.np_random)[:, 0], {}

    def step(
        self, actions: ArrayLike,
    ) -> tuple[Observation, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], Info]:
        never = np.zeros(self.num_envs, np.bool_)
        if self.environment.done:
            return self.reset()[0], np.zeros(self.num_envs), never, never.copy(), {}
        seen, rewards = act(self.environment, actions)
        return seen[:, 0], rewards[:, 0], never, np.full(self.num_envs, self.environment.done), {}

    def close_extras(self, **options: object) -> None:
        if hasattr(self, "environment"):  # Gymnasium also closes one that could not start.
            self.environment.close()
