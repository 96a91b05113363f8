"""PyFR 3.1 at p = 2, in f64, with its OpenMP backend on one thread."""

import io
import os
import subprocess
import tempfile
import time
from functools import cache
from typing import Any

import numpy as np
from problems import Grid, Outcome, Problem

# The time step over a square's side, which is about 0.8 of the largest stable one, and then the settings.
SETTINGS = {
    "sod": (0.05, "tvd-rk3", "rusanov", "shock-capturing = entropy-filter\n[solver-entropy-filter]\ne-tol = 1e-3"),
    "vortex": (0.1, "rk45", "hllc", ""),
}
LEFT, TURNING = "(0.5 - 0.5*tanh(1e9*(x - 0.5)))", "(2.5/pi*exp(0.5 - 0.5*(x - 5)*(x - 5) - 0.5*(y - 5)*(y - 5)))"
THETA = f"(1 - {TURNING}*{TURNING}/7)"
STATES = {
    "sod": [f"0.125 + 0.875*{LEFT}", "0", "0", f"0.1 + 0.9*{LEFT}"],
    "vortex": [f"pow({THETA}, 2.5)", f"1 - {TURNING}*(y - 5)", f"1 + {TURNING}*(x - 5)", f"pow({THETA}, 3.5)"],
}
# PyFR calls libxsmm 2, whose sparse products Debian's version 1.17 has under other names.
SHIM = """#include <libxsmm.h>
void *libxsmm_fsspmdm_create(int precision, int rows, int columns, int inner, int lda, int ldb, int ldc,
        const double *alpha, const double *beta, const double *matrix, int streams, void *clock) {
    if (precision || columns % 16 || *alpha != 1) return NULL;
    return libxsmm_dfsspmdm_create(rows, columns, inner, lda, ldb, ldc, 1, *beta, streams, matrix);
}
void libxsmm_fsspmdm_execute(void *code, const double *in, double *out) { libxsmm_dfsspmdm_execute(code, in, out); }
void libxsmm_fsspmdm_destroy(void *code) { libxsmm_dfsspmdm_destroy(code); }
void *wanted[] = {libxsmm_init, libxsmm_finalize, libxsmm_timer_tick};
"""


@cache
def _prepare() -> tempfile.TemporaryDirectory[str]:
    """Once, before PyFR is imported. The cache keeps the shim's folder until the process ends."""
    folder = tempfile.TemporaryDirectory()
    os.environ.update(OMP_NUM_THREADS="1", OMPI_MCA_btl="self", OMPI_MCA_ess_singleton_isolated="1")
    if "PYFR_XSMM_LIBRARY_PATH" not in os.environ:
        library = os.environ["PYFR_XSMM_LIBRARY_PATH"] = f"{folder.name}/xsmm.so"
        command = f"cc -w -O2 -fPIC -shared -xc - -o {library} -l:libxsmm.a -l:libxsmmnoblas.a -lm -ldl -lpthread"
        subprocess.run(command.split(), input=SHIM, text=True, check=True)
    import mpi4py

    mpi4py.rc.initialize = False
    from pyfr.mpiutil import init_mpi

    init_mpi()
    return folder


def _gmsh(grid: Grid, names: list[str]) -> str:
    def section(name: str, lines: list[str]) -> str:
        return "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])

    parts = [(1, group, edges) for group, edges in enumerate(grid.sides.values(), 1)] + [(2, 9, grid.triangles)]
    elements = [
        f"{kind} 2 {group} {group} " + " ".join(map(str, row + 1)) for kind, group, rows in parts for row in rows
    ]
    return (
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        + section("PhysicalNames", [f'1 {group} "{name}"' for group, name in enumerate(names, 1)] + ['2 9 "fluid"'])
        + section("Nodes", [f"{number} {x} {y} 0" for number, (x, y) in enumerate(grid.nodes.tolist(), 1)])
        + section("Elements", [f"{number} {element}" for number, element in enumerate(elements, 1)])
    )


def _settings(problem: Problem, dt: float, walls: list[str]) -> str:
    _, scheme, flux, capturing = SETTINGS[problem.name]
    density, u, v, pressure = STATES[problem.name]
    # The entropy filter gives NaN in wider blocks, and smooth flow is faster in them.
    return f"""[backend]\nprecision = double\n[backend-openmp]\nn-soa = {2 if capturing else 4}
[constants]\ngamma = 1.4\n[solver]\nsystem = euler\norder = 2\n{capturing}
[solver-time-integrator]\nformulation = std\nscheme = {scheme}\ncontroller = none\ndt = {dt}\ntend = {problem.end}
[solver-interfaces]\nriemann-solver = {flux}\n[solver-interfaces-line]\nflux-pts = gauss-legendre
[solver-elements-tri]\nsoln-pts = williams-shunn
[soln-ics]\nquad-deg = 12\nquad-pts-tri = williams-shunn\nrho = {density}\nu = {u}\nv = {v}\np = {pressure}
""" + "".join(f"[soln-bcs-{name}]\ntype = slp-adia-wall\n" for name in walls)


def _error(problem: Problem, solver: Any) -> float:
    from pyfr.shapes import TriShape

    values_at = TriShape(None, solver.cfg).ubasis.nodal_basis_at
    corners = np.tensordot(values_at([[-1, -1], [1, -1], [-1, 1]]), solver.system.ele_ploc_upts[0], 1)
    # A quadratic's mean over a triangle is that of its values in the middles of the sides.
    density = (values_at([[0, -1], [0, 0], [-1, 0]]) @ solver.soln[0][:, 0]).mean(0)
    return problem.error(corners.transpose(2, 0, 1), density)


def unsteady(problem: Problem, columns: int) -> Outcome:
    _prepare()
    from pyfr.backends import get_backend
    from pyfr.inifile import Inifile
    from pyfr.progress import NullProgressSequence
    from pyfr.readers.gmsh import GmshReader
    from pyfr.readers.native import NativeReader
    from pyfr.solvers import get_solver

    grid, steps = problem.grid(columns), round(problem.end * columns / (SETTINGS[problem.name][0] * problem.size[0]))
    walls = [] if problem.is_periodic else list(grid.sides)
    text = _gmsh(grid, walls or [f"periodic_{pair}_{end}" for pair in "01" for end in "lr"])
    with tempfile.TemporaryDirectory() as folder:
        GmshReader(io.StringIO(text), NullProgressSequence()).write(f"{folder}/mesh.pyfrm", 1e-5)
        dt = problem.end / steps * (1 + 1e-12)
        settings = Inifile(_settings(problem, dt, walls))
        solver = get_solver(get_backend("openmp", settings), NativeReader(f"{folder}/mesh.pyfrm").mesh, None, settings)
    # The first steps compile the kernels, so the rest stand in for them.
    solver.advance_to(4 * dt)
    started = time.process_time()
    solver.advance_to(problem.end)
    seconds = (time.process_time() - started) * steps / (steps - 4)
    return Outcome(len(grid.triangles), steps, seconds, _error(problem, solver))
