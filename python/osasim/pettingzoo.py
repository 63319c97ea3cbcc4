"""Many nodes as a PettingZoo parallel environment. An episode is truncated at run.horizon."""

from __future__ import annotations

from collections.abc import Mapping

import gymnasium
import numpy as np
import pettingzoo

from ._arguments import Scenario, Settings
from ._environment import Environment
from ._observations import Info, Observation, check_render_mode, observe, picks_of, restart, rewards, width
from ._program import BadInput


class ParallelEnv(pettingzoo.ParallelEnv):
    metadata = {"name": "osasim_v1", "render_modes": []}
    render_mode = None

    def __init__(self, scenario: Scenario, *, set: Settings | None = None, render_mode: str | None = None) -> None:
        check_render_mode(render_mode)
        self.environment = Environment(scenario, set=set, reveal_pus=True)
        network = self.environment.network
        self.possible_agents = [f"node_{node}" for node in range(network.nodes)]
        self.agents: list[str] = []
        self.action_spaces = {name: gymnasium.spaces.Discrete(network.channels + 1) for name in self.possible_agents}
        self.observation_spaces = {
            name: gymnasium.spaces.MultiBinary(width(self.environment)) for name in self.possible_agents}
        self._generator = np.random.default_rng()
        self._state = np.zeros(network.nodes * width(self.environment) + network.channels, np.int8)
        self.state_space = gymnasium.spaces.MultiBinary(len(self._state))

    def state(self) -> Observation:
        """All observations, and then the true PUs of the last slot. It is for a critic: no node could know it."""
        return self._state.copy()

    def action_space(self, agent: str) -> gymnasium.Space:
        return self.action_spaces[agent]

    def observation_space(self, agent: str) -> gymnasium.Space:
        return self.observation_spaces[agent]

    def reset(
        self, seed: int | None = None, options: Info | None = None,
    ) -> tuple[dict[str, Observation], dict[str, Info]]:
        if seed is not None:
            self._generator = np.random.default_rng(seed)
        self.agents = list(self.possible_agents)
        seen = restart(self.environment, seed, self._generator)
        self._state[:] = 0
        return dict(zip(self.agents, seen[0])), {name: {} for name in self.agents}

    def step(
        self, actions: Mapping[str, int],
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], dict[str, Info]]:
        names = self.possible_agents
        if actions.keys() != self.action_spaces.keys():
            raise BadInput(f"give an action for each of {', '.join(names)}")
        network = self.environment.network
        outcome = self.environment.step(picks_of(network, [actions[name] for name in names]))
        seen, earned = observe(network, outcome), rewards(network, outcome)
        self._state = np.append(seen, np.asarray(outcome.true_pus)).astype(np.int8)
        if self.environment.done:
            self.agents = []
        return (
            dict(zip(names, seen[0])), dict(zip(names, earned[0].tolist())), dict.fromkeys(names, False),
            dict.fromkeys(names, self.environment.done), {name: {} for name in names},
        )

    def close(self) -> None:
        self.environment.close()
