"""Steps a second of the environment, beside a bare pipe that echoes as many bytes."""

import os
import subprocess
import time
from collections.abc import Callable

import numpy as np

import osasim

SCENARIO = {"model": "decentralized", "network": {"channels": 8, "nodes": 3}, "pu": {"activity": 0.3, "mean_busy": 10}}


def calls_a_second(call: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        for _ in range(5000):
            call()
        return 5000 / (time.perf_counter() - start)
    return max(once() for _ in range(5))


def measure(replicas: int) -> None:
    picks = np.random.default_rng(1).integers(8, size=(replicas, 3))
    with osasim.Environment(SCENARIO, replicas) as environment:
        steps = replicas * calls_a_second(lambda: environment.step(picks).acknowledged)
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as cat:
        assert cat.stdin and cat.stdout
        into, out, frame = cat.stdin.fileno(), cat.stdout.fileno(), bytes(1 + 12 * replicas)
        bare = replicas * calls_a_second(lambda: os.read(out, os.write(into, frame)))
    print(f"{replicas:4} replicas: {steps:12,.0f} steps a second, {steps / bare:.2f} times a bare pipe")


if __name__ == "__main__":
    measure(1)
    measure(256)
