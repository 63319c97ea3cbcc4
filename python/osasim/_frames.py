"""Commands that give data frames.

Any flag of a command is a keyword argument, such as out="night", workers=4 or metric=["delay"].
"""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from ._arguments import Scenario, Settings, flags, scenario_arguments
from ._files import is_table, table_file
from ._program import BadInput, Child, warn

# A hash such as 1234e56789012345 would be read as a number, and a large seed as a float.
_TEXT_COLUMNS = ["point", "case", "capture", "metric", "unit", "verdict", "baseline", "outcome", "name"]
_SEED_COLUMNS = ["seed", "run.seed"]


def _output(arguments: list[str], first_line: bytes, progress: bool) -> tuple[bytes, str, bool]:
    """Return what the program prints, its verdict, and whether that is a disagreement."""
    child = Child(arguments, progress)
    try:
        with contextlib.suppress(OSError):  # It has refused its arguments, and will say so.
            child.input.write(first_line)
        child.close_input()
        printed = child.read_all()
    except BaseException:
        child.interrupt()
        raise
    return (printed, *child.finish())


def _read(table: bytes) -> pd.DataFrame:
    frame = pd.read_csv(
        io.BytesIO(table), dtype=dict.fromkeys(_TEXT_COLUMNS + _SEED_COLUMNS, str), float_precision="round_trip",
        keep_default_na=False, na_values=[""], low_memory=False)
    for name in frame.columns.intersection(_TEXT_COLUMNS):  # The apostrophe keeps a spreadsheet from running the text.
        frame[name] = frame[name].str.replace(r"^'(?=\s*[=+@-])", "", regex=True)
    for name in frame.columns.intersection(_SEED_COLUMNS):
        seeds = [int(text) if isinstance(text, str) else None for text in frame[name]]
        whole = all(seed is not None and seed < 2**63 for seed in seeds)
        frame[name] = pd.Series(seeds, dtype="int64" if whole else object).astype("int64" if whole else "UInt64")
    return frame


def _frame(arguments: list[str], first_line: bytes, progress: bool) -> pd.DataFrame:
    table, verdict, disagrees = _output(arguments, first_line, progress)
    frame = _read(table)
    if arguments[0] == "validate":
        frame.attrs.update(verdict=verdict, disagrees=disagrees)
    if disagrees:
        warn(verdict)
    return frame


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


def validate(
    scenario: Scenario, *, against: object = None, set: Settings | None = None, sweep: Settings | None = None,
    progress: bool = True, **options: object,
) -> pd.DataFrame:
    """Hold the simulation against the model, or against a curve as a path or a frame. attrs has the verdict."""
    return _command("validate", scenario, progress, {"against": against, "set": set, "sweep": sweep, **options})


def trace(scenario: Scenario, *, set: Settings | None = None, **options: object) -> pd.DataFrame:
    """Give the slots of one point, with a row for each slot and channel."""
    return _command("trace", scenario, False, {"set": set, **options})


def fit(capture: object, *, progress: bool = True, **options: object) -> pd.DataFrame:
    """Give the statistics of each channel of a capture: a path, an array or a frame. out= writes a scenario."""
    path = table_file(capture) if is_table(capture) else str(capture)
    return _frame(["fit", "--format=csv", *flags(options), "--", path], b"", progress)


def report(folder: str | os.PathLike[str], **options: object) -> Path:
    """Draw a stored campaign, and give the path of its page."""
    printed, _, _ = _output(["report", *flags(options), "--", os.fspath(folder)], b"", False)
    return Path(printed.decode().splitlines()[-1])
