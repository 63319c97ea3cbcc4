"""Run osasim from Python. All rules and statistics stay in the program."""

from ._environment import Agent, Environment, Network, Outcome, evaluate
from ._frames import compare, load, optimize, run, sensitivity, solve
from ._program import BadInput, OsasimError, OsasimWarning

__all__ = [
    "Agent", "BadInput", "Environment", "Network", "OsasimError", "OsasimWarning", "Outcome",
    "compare", "evaluate", "load", "optimize", "run", "sensitivity", "solve",
]
