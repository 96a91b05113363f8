"""This solver, on one thread of the CPU."""

import time
import warnings
from typing import Any, Literal

import cgks
import numpy as np
import problems
from problems import Grid, Outcome, Problem, Reals

Precision = Literal["f32", "f64"]
SQUARE = "(x - 5)^2 - (y - 5)^2"
THETA, TURNING = f"(1 - (2.5/pi)^2*exp(1 - {SQUARE})/7)", f"2.5/pi*exp((1 - {SQUARE})/2)"
CASES: dict[str, dict[str, Any]] = {
    "sod": {
        "initial": {"density": "x < 0.5 ? 1 : 0.125", "pressure": "x < 0.5 ? 1 : 0.1"},
        "boundary": {side: {"type": "slip"} for side in ["left", "right", "bottom", "top"]},
    },
    "vortex": {
        "mesh": {"periodic": [["left", "right"], ["bottom", "top"]]},
        "initial": {
            "density": f"{THETA}^2.5",
            "temperature": THETA,
            "velocity": [f"1 - {TURNING}*(y - 5)", f"1 + {TURNING}*(x - 5)"],
        },
    },
}
CYLINDER = {
    "gas": {
        "prandtl": problems.PRANDTL,
        "viscosity": {
            "law": "sutherland",
            "reference": problems.VISCOSITY,
            "temperature": 1,
            "constant": problems.SUTHERLAND,
        },
    },
    "freestream": {"mach": problems.MACH, "density": 1, "pressure": 1},
    "boundary": {
        "cylinder": {"type": "wall", "temperature": problems.WALL_THETA},
        "inflow": {"type": "inflow"},
        "outflow": {"type": "outflow"},
    },
    "time": {"steady": True, "tolerance": 0, "load_tolerance": 0},
}


def _start(case: dict[str, Any], grid: Grid, precision: Precision, keys: dict[str, Any]) -> cgks.Simulation:
    mesh = cgks.Mesh(grid.nodes, grid.triangles, grid.sides)
    # A CFL number above the default's is warned of, and is tried here on purpose.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*cfl")
        return cgks.Simulation(case, set=keys, mesh=mesh, backend="cpu", precision=precision, threads=1)


def _timed(simulation: cgks.Simulation, steps: int | None) -> float:
    started = time.process_time()
    simulation.step(steps)
    return time.process_time() - started


def unsteady(problem: Problem, columns: int, precision: Precision = "f64", order: int = 3, cfl: float = 0.5) -> Outcome:
    keys = {"time.end": problem.end, "time.cfl": cfl, "scheme.order": order}
    simulation = _start(CASES[problem.name], problem.grid(columns), precision, keys)
    seconds, fields = _timed(simulation, None), simulation.fields
    error = problem.error(fields["nodes"][fields["triangles"]], fields["density"])
    return Outcome(len(fields["density"]), simulation.steps, seconds, error)


def cylinder(steps: int, every: int) -> tuple[Reals, Reals]:
    """The nose's heating after each `every` iterations, and the seconds until then."""
    simulation, heating, seconds = _start(CYLINDER, problems.cylinder_grid(), "f64", {}), [], []
    for _ in range(steps // every):
        seconds.append(_timed(simulation, every))
        wall = simulation.wall("cylinder")
        heating.append(wall["heat_flux"][np.argsort(np.abs(wall["y"]))[:2]].mean())
    return np.array(heating), np.cumsum(seconds)
