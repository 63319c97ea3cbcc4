import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import osasim

ENDLESS = {"run.slots": 1e13}


def test_frames_have_the_columns_and_digits_of_the_csv():
    frame = osasim.run("small", sweep={"pu.activity": np.array([0.1, 0.3])}, metric=["throughput"])
    lines = subprocess.check_output(
        "osasim run small --sweep pu.activity=0.1,0.3 --metric throughput -f csv".split(), text=True).splitlines()
    assert list(frame.columns) == lines[0].split(",")
    assert list(frame.point) == [line.split(",")[0] for line in lines[1:]]
    assert list(frame.estimate) == [float(line.split(",")[4]) for line in lines[1:]]


def test_a_dict_is_a_scenario_like_a_file(tmp_path):
    path = tmp_path / "-mine.yaml"
    path.write_text("network: {channels: 2}\n"
                    "pu: {activity: [1e-5, 0.2], mean_busy: 9, busy_law: {law: gamma, shape: 2}}")
    pu = {"activity": np.array([1e-5, 0.2]), "mean_busy": np.int64(9), "busy_law": {"law": "gamma", "shape": 2}}
    by_flags = osasim.solve({}, set={"network.channels": 2, **{"pu." + key: value for key, value in pu.items()}})
    assert osasim.solve({"network": {"channels": 2}, "pu": pu}).equals(osasim.solve(path))
    assert by_flags.equals(osasim.solve(path))


def test_questions_and_folders(tmp_path):
    schemes = {"mac.scheme": ["B0S0", "B1S0"]}
    differences = osasim.compare("small", "mac.scheme", sweep=schemes, out=tmp_path / "night")
    assert differences.set_index("metric").outcome["throughput"] == "higher"
    assert osasim.load(tmp_path / "night").equals(differences)
    grid = osasim.solve("small", sweep={"mac.access_probability": "0.01:0.5:0.001"}, metric="throughput")
    with pytest.warns(osasim.OsasimWarning, match="flat"):
        best = osasim.optimize("small", vary={"mac.access_probability": (0.01, 0.5)})
    assert best.set_index("metric").model["throughput"] == pytest.approx(grid.model.max(), rel=1e-4)
    indices = osasim.sensitivity("small", vary={"pu.activity": (0, 0.5)})
    assert list(indices.estimate) == pytest.approx([1, 1], abs=0.02)


def test_errors_and_warnings_have_the_programs_words():
    with pytest.raises(osasim.BadInput, match="pu.activty.*pu.activity"):
        osasim.run("small", set={"pu.activty": 0.1})
    with pytest.raises(osasim.BadInput, match="unknown flag"):
        osasim.run({"notes": "x" * 200_000}, swep={"a": 1})
    with pytest.warns(osasim.OsasimWarning, match="skipped 1 of 2") as caught:
        osasim.solve("small", sweep={"network.channels": [1, 3]})
    assert caught[0].filename == __file__


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a Unix signal")
def test_ctrl_c_saves_the_state_and_progress_shows(tmp_path, capsys):
    # A shell starts its background jobs with SIGINT ignored, and the run would then never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        osasim.run("small", set=ENDLESS, out=tmp_path)
    said = capsys.readouterr().err
    assert "(points: 1)" in said and "To resume" in said
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_what_a_frame_holds_can_be_set_again():
    scenario = {"cases": [{"name": "-3 dB", "mac.max_pause": None}, {"name": "other", "network.slot": "2ms"}]}
    frame = osasim.run(scenario, set={"run.seed": 2**64 - 1, "run.slots": 1e5}, metric="throughput")
    assert list(frame.case) == ["-3 dB", "other"] and frame.seed[0] == 2**64 - 1
    settings = {"network.slot": frame["network.slot"][1], "run.seed": frame.seed[1], "run.slots": 1e5}
    again = osasim.run("small", set=settings)
    assert again.estimate[0] == frame.estimate[1]
    rows = [line.split("|") for line in (Path(__file__).parents[2] / "docs/keys.md").read_text().splitlines()]
    units = {row[1].strip(" `"): row[3].strip() for row in rows if len(row) > 4}
    assert osasim._arguments.UNITS == {key: unit for key, unit in units.items() if unit in ("us", "Mbps", "MHz", "kB")}


def test_a_long_sweep_fits_and_keeps_one_type_in_a_column():
    values = [*np.linspace(0.001, 0.1, 8000), "auto"]
    frame = osasim.solve("small", sweep={"sensing.max_delay": ["auto"], "mac.access_probability": values})
    assert frame.point.nunique() == 8001 and frame["mac.access_probability"].map(type).nunique() == 1


def test_arrays_and_frames_are_captures_and_curves(tmp_path):
    states = osasim.trace("small", set={"pu.mean_busy": 9}, pus=True, slots=20000).iloc[:, 1:].to_numpy()
    assert list(osasim.fit(states).activity) == pytest.approx(states.mean(axis=0))
    curve = pd.DataFrame({"pu.activity": [0.1, 0.5], "throughput": [1.3, 1.3]})
    with pytest.warns(osasim.OsasimWarning):
        checked = osasim.validate("small", against=curve, out=tmp_path)
    assert checked.attrs["disagrees"] and "disagree" in checked.attrs["verdict"]
    assert not osasim.validate("small").attrs["disagrees"]
    assert osasim.report(tmp_path).read_text().startswith("<!")
