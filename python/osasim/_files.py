"""Temporary files, for what the program takes by name."""

from __future__ import annotations

import atexit
import hashlib
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

_folders: dict[int, Path] = {}


def _remove(owner: int) -> None:
    if owner == os.getpid():
        shutil.rmtree(_folders[owner], ignore_errors=True)


def saved(content: bytes, ending: str) -> str:
    """Give the path of a file with that content. It lasts as long as this process."""
    owner = os.getpid()
    if owner not in _folders:
        _folders[owner] = Path(tempfile.mkdtemp(prefix="osasim-"))
        atexit.register(_remove, owner)
    path = _folders[owner] / (hashlib.sha256(content).hexdigest()[:16] + ending)
    if not path.exists():
        path.write_bytes(content)
    return str(path)


def is_table(value: object) -> bool:
    return isinstance(value, (np.ndarray, pd.DataFrame, pd.Series))


def table_file(table: object) -> str:
    """Write an array, with a row for each sample and a column for each channel, or a frame."""
    frame = pd.DataFrame(table)
    frame = frame.rename(columns={name: f"channel_{name}" for name in frame.columns if not isinstance(name, str)})
    frame = frame.astype({name: "int8" for name, kind in frame.dtypes.items() if kind == bool})
    if isinstance(frame.index, pd.DatetimeIndex) or frame.index.name:
        frame = frame.rename_axis(frame.index.name or "time").reset_index()
    return saved(frame.to_csv(index=False, na_rep="nan").encode(), ".csv")
