import copy
import multiprocessing
import pickle
import sys

import numpy as np
import pytest

import osasim

COINS = {
    "model": "decentralized", "network": {"channels": 2, "nodes": 1}, "pu": {"activity": 0.5},
    "sensing": {"detection": 1, "false_alarm": 0, "quiet_time": 0}, "run": {"horizon": 200, "confidence": 0.999999},
}
FIRST = np.zeros((64, 1), int)


def by_heart(scenario, **settings):
    """An agent that replays the best picks of a default training run."""
    with osasim.Environment(scenario, 64, reveal_pus=True, set=settings) as environment:
        best = [environment.step(FIRST).true_pus.argmin(axis=1)[:, None] for _ in range(200)]

    class Cheat:
        def __init__(self, network):
            self.picks = iter(best)

        def pick(self):
            return next(self.picks)

        def hear(self, outcome):
            pass
    return Cheat


def test_what_training_saw_is_of_no_use_in_the_test():
    """The interval raises a false alarm once in a million."""
    row = osasim.evaluate(by_heart(COINS), COINS, replicas=64, baselines={}).iloc[0]
    assert row.ci_low < 0.5 < row.ci_high < 0.6


def test_a_capture_that_may_overlap_the_training_is_warned_of(recwarn):
    band = {**COINS, "pu": {"trace": np.random.default_rng(1).random((4000, 2)) < 0.5}}
    with pytest.warns(osasim.OsasimWarning, match="whole capture"):
        osasim.evaluate(osasim.from_policy(lambda seen: seen[:, 0]), band, replicas=64, baselines={})
    cheat = by_heart(band, **{"pu.span": "0%:50%"})
    with pytest.warns(osasim.OsasimWarning, match="by heart"):
        osasim.evaluate(cheat, band, replicas=64, set={"pu.span": "40%:100%"}, baselines={})
    osasim.evaluate(cheat, band, replicas=64, set={"pu.span": "50%:100%"}, baselines={})
    assert not [w for w in recwarn if w.category is osasim.OsasimWarning]


class Twice:
    """It looks at the second channel only if the first is busy."""

    def __init__(self, network):
        pass

    def act(self, look):
        first = look(FIRST)
        second = look(np.where(first, -1, 1))
        return np.where(first, 0, np.where(second, 1, -1))

    def hear(self, outcome):
        assert (outcome.sent == outcome.acknowledged).all()


def test_agents_are_paired_with_each_other_and_with_labelled_baselines():
    agents = {"twice": Twice, "first": osasim.from_policy(lambda seen: np.zeros(len(seen), int))}
    table = osasim.evaluate(agents, COINS, replicas=64, set={"sensing.looks": 2}, curve=True)
    last = table[(table.slot == 200) & (table.agent == "twice")].set_index(["metric", "policy"])
    assert sorted(set(table.slot)) == list(range(10, 201, 10))
    assert last.loc["throughput", "genie"].difference == 0
    assert last.loc["throughput", "first"].difference_low < 0.25 < last.loc["throughput", "first"].difference_high
    assert last.loc["pu_interference", "twice"].estimate == 0
    assert "mac.index=kl-ucb" in last.loc["regret", "mctopm"].settings
    crowd = osasim.evaluate(agents["first"], COINS, replicas=64, set={"network.nodes": 3})
    crowd = crowd.set_index(["metric", "policy"])
    assert "a channel for each node" in crowd.loc["throughput", "mctopm"].note
    assert "collide" in crowd.loc["throughput", "myopic"].note
    with pytest.raises(osasim.BadInput, match="could change the PUs"):
        osasim.evaluate(agents["first"], COINS, replicas=64, baselines={"lucky": {"pu.activity": 0}})


def rest_of(environment):
    return np.array([environment.step(FIRST).bits for _ in range(50)])


def in_worker(environment, results):
    results.put(rest_of(environment))
    environment.close()


@pytest.mark.skipif(sys.platform == "win32", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_a_copy_and_an_interruption_each_go_on_from_the_same_slot(monkeypatch):
    with osasim.Environment(COINS, 64) as environment:
        rest_of(environment)
        copies = [copy.copy(environment), copy.deepcopy(environment), pickle.loads(pickle.dumps(environment))]
        context = multiprocessing.get_context("fork")
        results = context.Queue()
        workers = [context.Process(target=in_worker, args=(environment, results)) for _ in range(2)]
        for worker in workers:
            worker.start()
        others = [results.get(timeout=60) for _ in workers] + [rest_of(each) for each in copies]
        for worker in workers:
            worker.join(60)
            assert worker.exitcode == 0

        class Interrupted:
            def read(self, size):
                raise KeyboardInterrupt

            def close(self):
                pass
        monkeypatch.setattr(environment._session._child, "output", Interrupted())
        with pytest.raises(KeyboardInterrupt):
            environment.step(FIRST)
        own = rest_of(environment)
    assert all((each == own).all() for each in others)


def test_the_adaptors_pass_their_checkers():
    gymnasium = pytest.importorskip("gymnasium")
    pytest.importorskip("pettingzoo")
    from gymnasium.utils.env_checker import check_env
    from pettingzoo.test import parallel_api_test, parallel_seed_test

    import osasim.gymnasium
    import osasim.pettingzoo
    check_env(gymnasium.make("osasim/Channels-v0", scenario=COINS, render_mode=None).unwrapped)
    many = osasim.pettingzoo.ParallelEnv(COINS, set={"network.nodes": 3})
    parallel_api_test(many)
    parallel_seed_test(lambda: osasim.pettingzoo.ParallelEnv(COINS))
    assert many.state_space.contains(many.state())

    vector = gymnasium.make_vec("osasim/Channels-v0", 2, scenario=COINS, set={"run.horizon": 30})
    single = osasim.gymnasium.Env(COINS)
    vector.reset(seed=[7, 8])
    single.reset(seed=8)
    assert [vector.step([0, 0])[1][1] for _ in range(20)] == [single.step(0)[1] for _ in range(20)]
    seen, _ = vector.reset(options={"reset_mask": np.array([True, False])})
    assert not seen[0].any() and seen[1].any()
    ends = np.array([vector.step([0, 0])[3] for _ in range(45)])
    assert np.argwhere(ends).tolist() == [[9, 1], [29, 0], [40, 1]]
