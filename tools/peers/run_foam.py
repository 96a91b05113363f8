"""rhoCentralFoam, on one layer of prisms."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import problems
from problems import GAMMA, Grid, Outcome, Problem, Reals

# The time step over a square's side.
STEPS = {"sod": 0.06, "vortex": 0.02}
# On the cylinder it fails unless it starts with small local steps.
GENTLE_STEPS, CFL = 500, (0.05, 0.5)
PARTNERS = {"left": "right", "right": "left", "bottom": "top", "top": "bottom"}
UNITS = {"p": "1 -1 -2 0", "T": "0 0 0 1", "U": "0 1 -1 0"}


def _save(case: Path, name: str, kind: str, text: str) -> None:
    (case / name).parent.mkdir(parents=True, exist_ok=True)
    (case / name).write_text(f"FoamFile{{version 2;format ascii;class {kind};object {Path(name).name};}}\n{text}\n")


def _listed(items: Iterable[object]) -> str:
    words = [f"({' '.join(map(str, item))})" if isinstance(item, list) else str(item) for item in items]
    return f"{len(words)}(\n" + "\n".join(words) + ")"


def _save_mesh(case: Path, grid: Grid, kinds: dict[str, str]) -> None:
    count, triangles = len(grid.nodes), grid.triangles.tolist()
    cell_of = {(corners[k - 1], corners[k]): cell for cell, corners in enumerate(triangles) for k in range(3)}

    def upright(a: int, b: int) -> list[int]:
        """Facing out of the cell that has this side. Partners across a period must start at matching nodes."""
        return [a, b, b + count, a + count] if a < b else [b, b + count, a + count, a]

    inner = sorted((cell, cell_of[b, a], a, b) for (a, b), cell in cell_of.items() if cell_of.get((b, a), -1) > cell)
    faces, patches = [(upright(a, b), cell) for cell, _, a, b in inner], []
    for name, edges in grid.sides.items():
        patches.append(f"{name}{{{kinds[name]} startFace {len(faces)}; nFaces {len(edges)};}}")
        outward = [(a, b) if (a, b) in cell_of else (b, a) for a, b in edges.tolist()]
        faces += [(upright(*side), cell_of[side]) for side in outward]
    patches.append(f"planes{{type empty; startFace {len(faces)}; nFaces {2 * len(triangles)};}}")
    for cell, (a, b, c) in enumerate(triangles):
        faces += [([c, b, a], cell), ([a + count, b + count, c + count], cell)]
    for name, kind, items in [
        ("points", "vectorField", [[x, y, z] for z in (0, 0.1) for x, y in grid.nodes.tolist()]),
        ("faces", "faceList", [face[0] for face in faces]),
        ("owner", "labelList", [face[1] for face in faces]),
        ("neighbour", "labelList", [face[1] for face in inner]),
        ("boundary", "polyBoundaryMesh", patches),
    ]:
        _save(case, f"constant/polyMesh/{name}", kind, _listed(items))  # type: ignore[arg-type]


def _save_field(case: Path, name: str, cells: Reals, conditions: dict[str, str]) -> None:
    values = f"nonuniform List<{'vector' if name == 'U' else 'scalar'}> {_listed(cells.tolist())}"
    sides = "".join(f"{side}{{{condition}}}" for side, condition in conditions.items())
    text = f"dimensions [{UNITS[name]} 0 0 0]; internalField {values}; boundaryField{{{sides} planes{{type empty;}}}}"
    _save(case, f"0/{name}", "volVectorField" if name == "U" else "volScalarField", text)


def _solve(case: Path, transport: tuple[str, str], dt: float, steps: int, every: int, cfl: float = 0) -> float:
    """The seconds of a step, by the solver's own clock, without the first and the last. A `cfl` makes them local."""
    # On the cylinder, Kurganov's flux and van Leer's limiter each end in a negative temperature.
    clock, flux = ("localEuler", "Tadmor") if cfl else ("Euler", "Kurganov")
    scalars, vectors = ("Minmod", "Minmod") if cfl else ("vanLeer", "vanLeerV")
    files = {
        "system/controlDict": f"startFrom latestTime; stopAt endTime; endTime {steps * dt}; deltaT {dt};"
        f"writeControl timeStep; writeInterval {every}; writePrecision 12; timePrecision 10; maxCo {cfl};"
        "maxDeltaT 1; rDeltaTSmoothingCoeff 0.02; runTimeModifiable no;",
        "system/fvSchemes": f"fluxScheme {flux}; ddtSchemes{{default {clock};}} gradSchemes{{default Gauss linear;}}"
        "divSchemes{default Gauss linear;} laplacianSchemes{default Gauss linear corrected;}"
        "snGradSchemes{default corrected;} interpolationSchemes{default linear;"
        f"reconstruct(rho) {scalars}; reconstruct(T) {scalars}; reconstruct(U) {vectors};}}",
        "system/fvSolution": 'solvers{"rho.*"{solver diagonal;}'
        '"U|e"{solver smoothSolver; smoother GaussSeidel; nSweeps 2; tolerance 1e-9; relTol 0.01;}}',
        "constant/turbulenceProperties": "simulationType laminar;",
        "constant/thermophysicalProperties": "thermoType{type hePsiThermo; mixture pureMixture; specie specie;"
        f"transport {transport[0]}; thermo hConst; equationOfState perfectGas; energy sensibleInternalEnergy;}}"
        f"mixture{{specie{{molWeight 8314.47;}} thermodynamics{{Cp 3.5; Hf 0;}} transport{{{transport[1]}}}}}",
    }
    for name, text in files.items():
        _save(case, name, "dictionary", text)
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(case)}
    done = subprocess.run("rhoCentralFoam", cwd=case, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"rhoCentralFoam failed:\n{done.stdout[-900:]}{done.stderr[-1500:]}")
    times = [float(time) for time in re.findall(r"ExecutionTime = ([\d.e+]+)", done.stdout)]
    return (times[-2] - times[0]) / (len(times) - 2)


def _cells(path: Path) -> Reals:
    return np.array(path.read_text().split("internalField")[1].split("(")[1].split(")")[0].split(), float)


def unsteady(problem: Problem, columns: int) -> Outcome:
    grid = problem.grid(columns)
    corners, steps = grid.nodes[grid.triangles], round(problem.end * columns / (STEPS[problem.name] * problem.size[0]))
    density, x, y, energy = problem.averages(corners, 0)
    pressure = (GAMMA - 1) * (energy - 0.5 * (x * x + y * y) / density)
    kind = "type cyclic;" if problem.is_periodic else "type symmetryPlane;"
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder)
        _save_mesh(case, grid, {side: f"{kind} neighbourPatch {other};" for side, other in PARTNERS.items()})
        for name, values in [("p", pressure), ("T", pressure / density), ("U", (np.array([x, y, 0 * x]) / density).T)]:
            _save_field(case, name, values, dict.fromkeys(PARTNERS, kind))
        seconds = _solve(case, ("const", "mu 0; Pr 1;"), problem.end / steps, steps, steps)
        return Outcome(len(corners), steps, steps * seconds, problem.error(corners, _cells(next(case.glob("*/rho")))))


def cylinder(steps: int, every: int) -> tuple[Reals, float]:
    """With local time steps: the nose's heating after each `every` steps, in its own unit, and a step's seconds."""
    grid = problems.cylinder_grid()
    wall = grid.sides["cylinder"]
    nose = [np.isin(grid.triangles, edge).sum(1).argmax() for edge in wall[len(wall) // 2 - 1 :][:2]]
    # It fails from a uniform stream, so it gets the same cushion of slow gas that cgks starts with.
    x, y = grid.nodes[grid.triangles].mean(1).T
    share, facing, speed = np.minimum((np.hypot(x, y) - 1) / 0.4, 1) ** 2, x / np.hypot(x, y), problems.SPEED
    law = f"As {problems.VISCOSITY * (1 + problems.SUTHERLAND)}; Ts {problems.SUTHERLAND};"
    with tempfile.TemporaryDirectory() as folder:
        case = Path(folder)
        _save_mesh(case, grid, {"cylinder": "type wall;", "inflow": "type patch;", "outflow": "type patch;"})
        free, fixed = "type zeroGradient;", "type fixedValue; value uniform {};".format
        for name, values, far, near in [
            ("p", 1 + speed**2 * (1 - share) * facing**2, 1, None),
            ("T", 1 + speed**2 * (1 - share**2) / 7, 1, problems.WALL_THETA),
            ("U", np.outer(share, [speed, 0, 0]), f"({speed} 0 0)", "(0 0 0)"),
        ]:
            conditions = {"cylinder": fixed(near) if near else free, "inflow": fixed(far), "outflow": free}
            _save_field(case, name, values, conditions)
        _solve(case, ("sutherland", law), 1, GENTLE_STEPS, GENTLE_STEPS, CFL[0])
        seconds = _solve(case, ("sutherland", law), 1, steps, every, CFL[1])
        thetas = [_cells(case / str(step) / "T")[nose].mean() for step in range(every, steps + 1, every)]
    return np.array(thetas) - problems.WALL_THETA, seconds
