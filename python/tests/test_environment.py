import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import osasim

MARKOV = {
    "model": "decentralized", "network": {"channels": 4, "nodes": 2},
    "pu": {"activity": [0.2, 0.4, 0.5, 0.6], "mean_busy": 8}, "sensing": {"detection": 0.9, "false_alarm": 0.1},
    "run": {"horizon": 500, "confidence": 0.9999},
}


class Myopic:
    def __init__(self, network):
        self.network, self.random = network, np.random.default_rng(1)
        self.idle = np.tile(1 - network.activity, (network.replicas, network.nodes, 1))

    def pick(self):
        return (self.idle + 1e-13 * self.random.random(self.idle.shape)).argmax(axis=-1)

    def hear(self, outcome):
        n, at = self.network, outcome.channel[..., None]
        prior, free = np.take_along_axis(self.idle, at, -1), outcome.free[..., None]
        idle = prior * np.where(free, 1 - n.false_alarm, n.false_alarm)
        busy = (1 - prior) * np.where(free, 1 - n.detection, n.detection)
        np.put_along_axis(self.idle, at, idle / (idle + busy), -1)
        leaves = 1 / n.mean_busy
        self.idle = self.idle * (1 - leaves * n.activity / (1 - n.activity)) + (1 - self.idle) * leaves


def test_myopic_in_python_matches_the_built_in_one():
    """Each of the three comparisons raises a false alarm once in 10,000 seeds, at most."""
    rows = osasim.evaluate(Myopic, MARKOV, replicas=1024).set_index(["metric", "policy"])
    mine, theirs = rows.loc["throughput", "agent"], rows.loc["throughput", "myopic"]
    assert theirs.difference_low <= 0 <= theirs.difference_high < 0.03 * mine.estimate
    assert abs(rows.loc["throughput", "random"].difference) > 0.05 * mine.estimate
    ran = osasim.run(MARKOV, set={"mac.channel_choice": "myopic"}).set_index("metric")
    for metric in "throughput", "regret":
        mine = rows.loc[metric, "agent"]
        assert mine.ci_low < ran.ci_high[metric] and ran.ci_low[metric] < mine.ci_high


def episode(environment, seed):
    environment.reset(seed)
    picks = np.random.default_rng(0).integers(-1, 4, size=(100, 3, 2))
    return np.array([environment.step(each).bits for each in picks])


def test_the_same_seed_gives_the_same_episode():
    with osasim.Environment(MARKOV, 3) as first, osasim.Environment(MARKOV, 3, reveal_pus=True) as second:
        assert (episode(first, 5) != episode(first, 6)).any()
        assert (episode(first, 5) == episode(second, 5)).all()
        assert first.step(np.zeros((3, 2), int)).true_pus is None


def test_only_a_lone_sender_on_an_idle_channel_is_rewarded():
    with osasim.Environment(MARKOV, 50, reveal_pus=True) as environment:
        for picks in np.random.default_rng(0).integers(-1, 4, size=(200, 50, 2)):
            o = environment.step(picks)
            collided = (picks[:, :1] == picks[:, 1:]) & o.sent.all(axis=1, keepdims=True)
            assert (o.acknowledged == o.sent & ~collided & ~np.take_along_axis(o.true_pus, picks, 1)).all()
            assert not o.bits[picks == -1].any() and not o.met.any()


def test_a_bad_action_loses_nothing():
    with osasim.Environment(MARKOV, set={"run.horizon": 1}) as environment:
        for picks in [[0, 4]], [[-2, 0]], [[0.5, 1]], [0, 1], [[2**32, 0]]:
            with pytest.raises(osasim.BadInput, match="give"):
                environment.step(picks)
        environment.step([[0, 1]])
        with pytest.raises(osasim.BadInput, match="reset"):
            environment.step([[0, 1]])
        with pytest.warns(osasim.OsasimWarning, match="too few"):
            assert environment.evaluate().ci_low.isna().all()
    with pytest.raises(osasim.OsasimError, match="closed"):
        environment.reset()
    with pytest.raises(osasim.BadInput, match="model=decentralized"):
        osasim.Environment("small")


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("start", [
    f"e = osasim.Environment({MARKOV}); pid = e._session._child.pid; os.fork() or (time.sleep(30), os._exit(0))",
    "c = osasim._program.Child(['run', 'small', '--set=run.slots=1e13', '-q']); pid = c.pid",
])
def test_no_child_outlives_a_killed_python(start):
    """The fork holds the pipe open, and the run never reads it."""
    script = f"import os, time, osasim; {start}; print(pid, flush=True); time.sleep(30)"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, start_new_session=True) as python:
        pid = int(python.stdout.readline())
        assert alive(pid)
        python.kill()
        python.wait()
        deadline = time.monotonic() + 20
        while alive(pid) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not alive(pid)
        if "fork" in start:
            os.killpg(python.pid, 9)


def test_a_dropped_environment_ends_its_child():
    pid = osasim.Environment(MARKOV)._session._child.pid
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
