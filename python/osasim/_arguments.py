"""Python values as the command line writes them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Union

import numpy as np

Scenario = Union[str, "os.PathLike[str]", Mapping[str, object]]
Settings = Mapping[str, object]


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise TypeError(f"a scenario cannot hold {value!r}")


def _json(value: object) -> str:
    return json.dumps(value, default=_plain, ensure_ascii=False, allow_nan=False)


def _text(value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    return "none" if value is None else _json(value)


def _values(values: object) -> str:
    """Text is taken as the command line would take it, such as 0:0.9:0.1."""
    if isinstance(values, (str, Mapping)) or not isinstance(values, Iterable):
        return _text(values)
    return ",".join(map(_text, values))


def _range(values: object) -> str:
    """A tuple is a range, (low, high) or (low, high, "log"), and a list is the values to choose from."""
    return ":".join(map(_text, values)) if isinstance(values, tuple) else _values(values)


def scenario_arguments(scenario: Scenario) -> tuple[list[str], bytes]:
    """Return the last arguments of a command, and the line that it is to read first."""
    if isinstance(scenario, Mapping):  # JSON is YAML.
        return ["--stdin", "--", "scenario"], _json(scenario).encode() + b"\n"
    return ["--", os.fspath(scenario)], b""


def flags(options: Mapping[str, object]) -> list[str]:
    """Turn keyword arguments into flags: a dict gives KEY=VALUE for each entry, and a list repeats its flag."""
    words: list[str] = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            write = {"sweep": _values, "vary": _range}.get(name, _text)
            words += [f"{flag}={key}={write(each)}" for key, each in value.items()]
        elif isinstance(value, (list, tuple)):
            words += [f"{flag}={_text(each)}" for each in value]
        elif value is not None:
            words.append(f"{flag}={_text(value)}")
    return words
