"""Python values as the command line writes them."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Union

import numpy as np

from ._files import is_table, table_file

Scenario = Union[str, "os.PathLike[str]", Mapping[str, object]]
Settings = Mapping[str, object]


# A frame has these keys as plain numbers in these units, so a plain number is taken in them too.
UNITS = {
    "network.capacity": "Mbps", "network.bandwidth": "MHz", "su.packet_size": "kB",
    **dict.fromkeys([
        "network.slot", "network.switching_time", "mac.backoff_slot", "mac.handshake_time", "pu.sample_time",
        "sensing.quiet_time", "sensing.max_delay", "sensing.observe_time",
    ], "us"),
}


def _value(key: str, value: object) -> object:
    """Make a value, or a section of a scenario, into what a file would have under that key."""
    unit = UNITS.get(".".join(key.split(".")[-2:]))
    if value is None:
        return "none"
    if key.endswith("pu.trace") and is_table(value):
        return table_file(value)
    if isinstance(value, Mapping):
        ends = ("from", "to", "step") if unit else ()  # of a range
        return {name: _value(key if name in ends else f"{key}.{name}", each) for name, each in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [_value(key, each) for each in value]
    if unit and isinstance(value, (int, float, np.number)):
        return _json(value) + unit
    return value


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


def _values(key: str, values: object) -> str:
    """Text is taken as the command line would take it, such as 0:0.9:0.1."""
    if isinstance(values, (str, Mapping)) or not isinstance(values, Iterable):
        return _text(_value(key, values))
    return ",".join(_text(_value(key, each)) for each in values)


def _range(key: str, values: object) -> str:
    """A tuple is a range, (low, high) or (low, high, "log"), and a list is the values to choose from."""
    return ":".join(_text(_value(key, each)) for each in values) if isinstance(values, tuple) else _values(key, values)


def setting(key: str, value: object) -> str:
    return _text(_value(key, value))


def scenario_arguments(scenario: Scenario) -> tuple[list[str], bytes]:
    """Return the last arguments of a command, and the line that it is to read first."""
    if isinstance(scenario, Mapping):  # JSON is YAML.
        return ["--stdin", "--", "scenario"], _json(_value("", scenario)).encode() + b"\n"
    return ["--", os.fspath(scenario)], b""


def flags(options: Mapping[str, object]) -> list[str]:
    """Turn keyword arguments into flags: a dict gives KEY=VALUE for each entry, and a list repeats its flag."""
    words: list[str] = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            write = {"sweep": _values, "vary": _range}.get(name, setting)
            words += [f"{flag}={key}={write(key, each)}" for key, each in value.items()]
        elif name == "against" and is_table(value):
            words.append(f"{flag}={table_file(value)}")
        elif isinstance(value, (list, tuple)):
            words += [f"{flag}={_text(each)}" for each in value]
        elif value is not None:
            words.append(f"{flag}={_text(value)}")
    return words
