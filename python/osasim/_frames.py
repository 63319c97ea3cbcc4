"""Commands that give data frames.

Any flag of a command is a keyword argument, such as out="night", workers=4 or metric=["delay"].
"""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Mapping, Sequence

import pandas as pd

from ._arguments import Scenario, Settings, flags, scenario_arguments
from ._program import BadInput, Child

# A hash such as 1234e56789012345 would be read as a number.
_TEXT_COLUMNS = dict.fromkeys(["point", "case", "capture", "metric", "unit", "verdict", "baseline", "outcome"], str)


def _frame(arguments: list[str], first_line: bytes, progress: bool) -> pd.DataFrame:
    child = Child(arguments, progress)
    try:
        with contextlib.suppress(BrokenPipeError):  # It has refused its arguments, and will say so.
            child.input.write(first_line)
        child.close_input()
        table = child.output.read()
    except BaseException:
        child.interrupt()
        raise
    child.finish()
    return pd.read_csv(
        io.BytesIO(table), dtype=_TEXT_COLUMNS, float_precision="round_trip", keep_default_na=False, na_values=[""])


def _command(name: str, scenario: Scenario, progress: bool, options: Mapping[str, object]) -> pd.DataFrame:
    if "format" in options:
        raise BadInput("the result is a frame, so there is no format to choose")
    last, first_line = scenario_arguments(scenario)
    return _frame([name, "--format=csv", *flags(options), *last], first_line, progress)


def run(
    scenario: Scenario, *, set: Settings | None = None, sweep: Settings | None = None, progress: bool = True,
    **options: object,
) -> pd.DataFrame:
    """Simulate each point of a scenario, given by name, by path or as a dict. A row is a point's metric."""
    return _command("run", scenario, progress, {"set": set, "sweep": sweep, **options})


def solve(
    scenario: Scenario, *, set: Settings | None = None, sweep: Settings | None = None, progress: bool = True,
    **options: object,
) -> pd.DataFrame:
    """Give the model's values alone."""
    return _command("solve", scenario, progress, {"set": set, "sweep": sweep, **options})


def compare(
    scenario: Scenario, by: str, *, set: Settings | None = None, sweep: Settings | None = None, progress: bool = True,
    **options: object,
) -> pd.DataFrame:
    """Give the differences between the values of the key by, on the same PU draws."""
    return _command("compare", scenario, progress, {"by": by, "set": set, "sweep": sweep, **options})


def optimize(
    scenario: Scenario, *, vary: Settings | None = None, subject_to: str | Sequence[str] = (),
    set: Settings | None = None, sweep: Settings | None = None, progress: bool = True, **options: object,
) -> pd.DataFrame:
    """Search for the best design. In vary, a tuple is a range and a list is the values to choose from."""
    named = {"vary": vary, "subject_to": subject_to, "set": set, "sweep": sweep}
    return _command("optimize", scenario, progress, {**named, **options})


def sensitivity(
    scenario: Scenario, *, vary: Settings | None = None, set: Settings | None = None, progress: bool = True,
    **options: object,
) -> pd.DataFrame:
    """Give the Sobol indices of the keys in vary."""
    return _command("sensitivity", scenario, progress, {"vary": vary, "set": set, **options})


def load(*folders: str | os.PathLike[str], **options: object) -> pd.DataFrame:
    """Read stored campaigns, as osasim export does."""
    paths = [os.fspath(folder) for folder in folders]
    return _frame(["export", *flags(options), "--format=csv", "--", *paths], b"", False)
