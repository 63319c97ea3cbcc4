"""Calls that switch or are dropped, under pooled PUs, with a SimPy process for each call and each PU.

Usage: calls_simpy.py CALLS. Prints the blocking probability, and the ns of processor time per call.
"""
import random
import sys
import time
from collections.abc import Generator
from typing import Any

import simpy

Steps = Generator[simpy.Event, Any, None]
GROUPS, CHANNELS_PER_GROUP, GUARD = 10, 3, 1


class Band:
    def __init__(self) -> None:
        self.env = simpy.Environment()
        self.in_progress: list[simpy.Process] = []
        self.free_groups = GROUPS
        self.blocked = 0

    def after(self, mean: float) -> simpy.Event:
        return self.env.timeout(random.expovariate(1 / mean))

    def vacant(self) -> int:
        return self.free_groups * CHANNELS_PER_GROUP - len(self.in_progress)

    def talk(self) -> Steps:
        try:
            yield self.after(3)
        except simpy.Interrupt:
            return
        assert self.env.active_process
        self.in_progress.remove(self.env.active_process)

    def occupy(self) -> Steps:
        self.free_groups -= 1
        for _ in range(-self.vacant()):
            self.in_progress.pop().interrupt()
        yield self.after(100)
        self.free_groups += 1

    def bring_pus(self) -> Steps:
        while True:
            yield self.after(20)
            if self.free_groups:
                self.env.process(self.occupy())

    def bring_calls(self, count: int) -> Steps:
        for _ in range(count):
            yield self.after(0.25)
            if self.vacant() > GUARD:
                self.in_progress.append(self.env.process(self.talk()))
            else:
                self.blocked += 1


def main(count: int) -> None:
    random.seed(1)
    band = Band()
    band.env.process(band.bring_pus())
    began = time.process_time()
    band.env.run(band.env.process(band.bring_calls(count)))
    print(band.blocked / count, (time.process_time() - began) / count * 1e9)


if __name__ == "__main__":
    main(int(sys.argv[1]))
