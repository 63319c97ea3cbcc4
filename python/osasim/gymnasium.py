"""One node as a Gymnasium environment. An episode is truncated at run.horizon."""

from __future__ import annotations

from collections.abc import Sequence

import gymnasium
import numpy as np
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from ._arguments import Scenario, Settings
from ._environment import Environment
from ._observations import Info, Observation, blank, check_render_mode, observe, picks_of, restart, rewards, width
from ._program import BadInput


def _one_node(scenario: Scenario, replicas: int, set: Settings | None) -> Environment:
    environment = Environment(scenario, replicas, set=set)
    if environment.network.nodes != 1:
        environment.close()
        raise BadInput('this environment has one node; give set={"network.nodes": 1}, or use osasim.pettingzoo')
    return environment


class Env(gymnasium.Env):
    def __init__(self, scenario: Scenario, *, set: Settings | None = None, render_mode: str | None = None) -> None:
        check_render_mode(render_mode)
        self.environment = _one_node(scenario, 1, set)
        self.action_space = gymnasium.spaces.Discrete(self.environment.network.channels + 1)
        self.observation_space = gymnasium.spaces.MultiBinary(width(self.environment))

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        super().reset(seed=seed)
        return restart(self.environment, seed, self.np_random)[0, 0], {}

    def step(self, action: int) -> tuple[Observation, float, bool, bool, Info]:
        network = self.environment.network
        outcome = self.environment.step(picks_of(network, action))
        return observe(network, outcome)[0, 0], float(rewards(network, outcome)[0, 0]), False, self.environment.done, {}

    def close(self) -> None:
        self.environment.close()


class VectorEnv(gymnasium.vector.VectorEnv):
    metadata = {"autoreset_mode": gymnasium.vector.AutoresetMode.NEXT_STEP}

    def __init__(
        self, scenario: Scenario, num_envs: int, *, set: Settings | None = None, render_mode: str | None = None,
    ) -> None:
        check_render_mode(render_mode)
        self.environment, self.num_envs = _one_node(scenario, num_envs, set), num_envs
        self.single_action_space = gymnasium.spaces.Discrete(self.environment.network.channels + 1)
        self.single_observation_space = gymnasium.spaces.MultiBinary(width(self.environment))
        self.action_space = batch_space(self.single_action_space, num_envs)
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self._seen = blank(self.environment.network)[:, 0]

    def _restart(self, which: NDArray[np.bool_], seeds: Sequence[int | None]) -> None:
        drawn = self.np_random.integers(2**63, size=self.num_envs).tolist()
        self.environment.reset_some([
            (other if seed is None else seed) if chosen else None for chosen, seed, other in zip(which, seeds, drawn)])
        self._seen[which] = 0

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: Info | None = None,
    ) -> tuple[Observation, Info]:
        which = np.asarray((options or {}).get("reset_mask", np.ones(self.num_envs)), np.bool_)
        one = seed if seed is None or isinstance(seed, (int, np.integer)) else None
        seeds: list[int | None] = [None] * self.num_envs
        if seed is not None and not isinstance(seed, (int, np.integer)):
            seeds = list(seed)
        if which.shape != (self.num_envs,) or len(seeds) != self.num_envs:
            raise BadInput(f"give a reset_mask, or a list of seeds, with {self.num_envs} entries")
        super().reset(seed=next((int(each) for each in [one, *seeds] if each is not None), None))
        if which.all() and seeds.count(None) == self.num_envs:
            self._seen = restart(self.environment, one, self.np_random)[:, 0]
        else:
            self._restart(which, seeds)
        return self._seen.copy(), {}

    def step(
        self, actions: ArrayLike,
    ) -> tuple[Observation, NDArray[np.float64], NDArray[np.bool_], NDArray[np.bool_], Info]:
        network, never = self.environment.network, np.zeros(self.num_envs, np.bool_)
        ended = self.environment.ended if self.environment.done else None
        if ended is not None and ended.all():
            return self.reset()[0], np.zeros(self.num_envs), never, never.copy(), {}
        if ended is not None:
            self._restart(ended, [None] * self.num_envs)
        outcome = self.environment.step(picks_of(network, actions), skip=ended)
        self._seen = observe(network, outcome)[:, 0]
        if ended is not None:
            self._seen[ended] = 0
        return self._seen.copy(), rewards(network, outcome)[:, 0], never, self.environment.ended, {}

    def close_extras(self, **options: object) -> None:
        if hasattr(self, "environment"):  # Gymnasium also closes one that could not start.
            self.environment.close()


gymnasium.register("osasim/Channels-v0", entry_point=f"{__name__}:Env", vector_entry_point=f"{__name__}:VectorEnv")
