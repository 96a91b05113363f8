"""The installed wheel, as a script meets it."""

import csv
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path

import cgks
import numpy as np
import pytest

OWN_COMMAND = str(Path(sysconfig.get_path("scripts"), "cgks"))
# CI names the program that cargo has built.
COMMAND = os.environ.get("CGKS_COMMAND", OWN_COMMAND)
SIDES = ["left", "right", "bottom", "top"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # A software adapter then takes the path of a user's GPU, with its own cache of pipelines.
    monkeypatch.setenv("CGKS_TEST_AS_HARDWARE", "1")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path.parent / "cache"))


def sod(columns=50):
    return {
        "mesh": {"rectangle": {"x": [0, 1], "y": [0, 0.04], "cells": [columns, 2]}},
        "initial": {"density": "x < 0.5 ? 1 : 0.125", "pressure": "x < 0.5 ? 1 : 0.1"},
        "boundary": {side: {"type": "slip"} for side in SIDES},
        "time": {"end": 0.2},
        "output": {"pictures": []},
    }


def endless():
    return {**sod(1000), "time": {"end": 1e3}}


def square(**changes):
    arrays = {
        "nodes": np.array([[0, 0], [1, 0], [1, 1], [0, 1]]),
        "triangles": [[0, 1, 2], [0, 3, 2]],
        "boundaries": {"the box": [[0, 1], [1, 2], [2, 3], [3, 0]]},
    }
    return cgks.Mesh(**{**arrays, **changes})


AT_REST = {"initial": {"density": 1, "pressure": 3}, "boundary": {"the box": {"type": "slip"}}, "time": {"end": 1}}


def test_the_mach_20_cylinder_has_the_commands_numbers_to_the_bit():
    subprocess.run([OWN_COMMAND, "init", "cylinder-mach20"], check=True)
    subprocess.run([COMMAND, "run", "--quiet", "--set", "time.end=0.1", "-o", "command"], check=True)
    result, theirs = cgks.run("cylinder-mach20.toml", set={"time.end": 0.1}, output="python"), cgks.load("command")
    assert result.summary["forces"] == json.loads(Path("command/summary.json").read_text())["forces"]
    assert all(np.array_equal(values, theirs.fields[name]) for name, values in result.fields.items())
    assert Path("python/solution.vtu").read_bytes() == Path("command/solution.vtu").read_bytes()
    with open("command/surface-cylinder.csv") as file:
        assert result.wall("cylinder")["pressure"].tolist() == [float(row["pressure"]) for row in csv.DictReader(file)]


def test_a_dict_gives_sods_exact_star_pressure_and_leaves_no_files():
    result = cgks.run(sod(), set={"mesh.rectangle.cells": np.array([200, 2]), "time.end": np.float32(0.25)})
    fields = result.fields
    star = np.abs(fields["centroid"][:, 0] - 0.7) < 0.1
    assert result.summary["status"] == "finished" and result.history["time"][-1] == 0.25
    assert fields["pressure"][star].mean() == pytest.approx(0.30313, rel=2e-3)
    assert np.allclose(fields["nodes"][fields["triangles"]].mean(1), fields["centroid"])
    assert fields["velocity"].shape == (800, 2) and not os.listdir()
    assert result._repr_png_().startswith(b"\x89PNG") and "finished" in repr(result)


def test_a_simulation_steps_to_the_same_end_as_a_run():
    simulation, result = cgks.Simulation(sod()), cgks.run(sod())
    assert (simulation.step(0), simulation.step(7), simulation.steps) == ("running", "running", 7)
    assert (simulation.step(), simulation.time) == ("finished", 0.2)
    assert np.array_equal(simulation.fields["density"], result.fields["density"])
    assert np.array_equal(simulation.wall("top")["pressure"], result.wall("top")["pressure"])


@pytest.mark.filterwarnings("ignore:.*had not settled")
@pytest.mark.parametrize("clock", [{"end": 0.2}, {"steady": True, "max_steps": 5}])
def test_the_wheel_runs_explicit_and_implicit_cases_on_the_gpu(clock):
    case = {**sod(), "time": clock}
    try:
        result = cgks.run(case, backend="gpu")
    except cgks.Error as error:
        if "CI" in os.environ or "no GPU adapter" not in str(error):
            raise
        pytest.skip("no adapter")
    assert result.summary["backend"] == "gpu" and result.summary["device"].startswith("GPU ")
    assert np.allclose(result.fields["density"], cgks.run(case).fields["density"], atol=1e-3)


def test_a_mesh_of_arrays_runs_and_resumes_only_on_itself():
    result = cgks.run(AT_REST, mesh=square(), set={"mesh.scale": 2}, output="box")
    assert result.fields["area"].tolist() == [2, 2]
    assert result.wall("the box")["pressure"] == pytest.approx([3] * 4)
    longer = {"mesh.scale": 2, "time.end": 2}
    assert cgks.run(AT_REST, mesh=square(), set=longer, output="box", resume=True).summary["time"] == 2
    with pytest.raises(cgks.InputError, match="does not match"):
        cgks.run(AT_REST, mesh=square(nodes=[[0, 0], [2, 0], [1, 1], [0, 1]]), set=longer, output="box", resume=True)


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"triangles": [[1, 2, 3], [1, 3, 4]]}, "triangle 1 uses node 4"),
        ({"triangles": [[0, 1, -1]]}, "start from 0"),
        ({"triangles": [0, 1, 2]}, r"shape \(n, 3\)"),
        ({"triangles": [[0, 1, 2], [0, 3, 2], [0, 1, 1]]}, "zero area"),
        ({"nodes": [[0, 0], [1, 0], [1, np.nan], [0, 1]]}, "node 2"),
        ({"boundaries": {"the box": [[0, 9]]}}, '"the box" uses node 9'),
        ({"boundaries": {"the box": [[0, 1]], "lid": [[1, 0]]}}, 'both "the box" and "lid"'),
        ({"boundaries": {"the box": [[1, 3]]}}, "not the side of any"),
        ({"boundaries": {"the box": [[0, 1]]}}, "has no condition"),
    ],
)
def test_a_bad_mesh_says_what_is_wrong(changes, message):
    with pytest.raises(cgks.InputError, match=message):
        cgks.run(AT_REST, mesh=square(**changes))


def test_an_error_has_the_commands_located_message():
    Path("bad.toml").write_text("mesh.rectangel = { x = [0, 1] }\n")
    said = subprocess.run([COMMAND, "check"], capture_output=True, text=True, encoding="utf-8", check=False)
    with pytest.raises(cgks.InputError, match="bad.toml:1") as raised:
        cgks.run("bad.toml")
    assert (said.returncode, said.stderr) == (2, f"error: {raised.value}\n")
    with pytest.raises(cgks.InputError, match=r"(?s)ende = 1.*did you mean"):
        cgks.run({**sod(), "time": {"ende": 1}})


@pytest.mark.parametrize(
    "call",
    [
        lambda: cgks.run(sod(), backend="cuda"),
        lambda: cgks.run(sod(), threads=0),
        lambda: cgks.run(sod(), resume=True),
        lambda: cgks.run(sod(), set={"time.end": object()}),
        lambda: cgks.run(sod()).wall("nose"),
        lambda: cgks.Simulation(sod()).step(-1),
        lambda: cgks.load("nowhere"),
    ],
)
def test_bad_arguments_are_input_errors(call):
    with pytest.raises(cgks.InputError):
        call()


@pytest.mark.filterwarnings("ignore::cgks.CaseWarning")
def test_divergence_is_an_exception():
    assert cgks.run(sod(), set={"time.cfl": 0.5}).summary["status"] == "finished"
    with pytest.raises(cgks.DivergedError, match="(?s)diverged in step.*only if output="):
        cgks.run(sod(), set={"time.cfl": 5})


def test_warnings_point_at_the_caller():
    for start in [cgks.run, cgks.Simulation]:
        with pytest.warns(cgks.CaseWarning, match="nothing uses") as caught:
            start(sod(), set={"constants.idle": 1})
        assert [warning.filename for warning in caught] == [__file__]


def test_a_run_that_a_warning_stops_leaves_the_earlier_results_in_place():
    cgks.run(sod(), output="out")
    before = sorted(Path("out").iterdir())
    with pytest.raises(cgks.CaseWarning, match="nothing uses"):
        cgks.run(sod(), set={"constants.idle": 1}, output="out")
    assert sorted(Path("out").iterdir()) == before


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_spawned_worker_returns_its_result_and_a_forked_one_does_not_hang():
    own = cgks.run(sod())
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        theirs = pool.apply(cgks.run, [sod()])
    assert np.array_equal(own.fields["density"], theirs.fields["density"]) and own._repr_png_() == theirs._repr_png_()
    if sys.platform == "linux":
        with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(cgks.Error, match="spawn"):
            pool.apply_async(cgks.run, [sod()]).get(60)


def interrupt_when(is_ready):
    """From another thread, which can run only while the solver has let go of the interpreter's lock."""

    def wait():
        while not is_ready():
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=wait, daemon=True).start()


def test_ctrl_c_saves_a_run_that_then_resumes():
    with pytest.raises(KeyboardInterrupt):
        interrupt_when(Path("out/checkpoint.cgks").exists)
        cgks.run(endless(), set={"output.checkpoint_seconds": 0.1}, output="out")
    stopped = cgks.load("out").summary
    assert stopped["status"] == "interrupted"
    last = stopped["steps"] + 3
    assert cgks.run(endless(), set={"time.max_steps": last}, output="out", resume=True).summary["steps"] == last


def test_ctrl_c_stops_a_simulation_that_can_go_on():
    simulation, started = cgks.Simulation(endless()), time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        interrupt_when(lambda: time.monotonic() > started + 0.3)
        simulation.step()
    steps = simulation.steps
    assert (simulation.step(2), simulation.steps) == ("running", steps + 2)
