"""Run osasim from Python. All rules and statistics stay in the program."""

import importlib.metadata

from ._environment import Environment
from ._evaluation import Agent, evaluate, from_policy
from ._frames import compare, fit, load, optimize, report, run, sensitivity, solve, trace, validate
from ._outcomes import Network, Outcome
from ._program import BadInput, OsasimError, OsasimWarning

__all__ = [
    "Agent", "BadInput", "Environment", "Network", "OsasimError", "OsasimWarning", "Outcome",
    "compare", "evaluate", "fit", "from_policy", "load", "optimize", "report", "run", "sensitivity", "solve", "trace",
    "validate",
]

try:
    __version__ = importlib.metadata.version("osasim")
except importlib.metadata.PackageNotFoundError:
    __version__ = "devel"
