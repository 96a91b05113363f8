"""The meshes and the exact solutions that all the solvers share. The gas has γ = 1.4 and R = 1."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

GAMMA = 1.4
Reals = NDArray[np.float64]
Numbers = NDArray[np.int64]


@dataclass
class Grid:
    nodes: Reals
    triangles: Numbers
    sides: dict[str, Numbers]
    """Each boundary's edges. Opposite sides list theirs in the same order."""


@dataclass
class Problem:
    name: str
    size: tuple[float, float]
    end: float
    is_periodic: bool
    """If not, its sides are slip walls."""
    state: Callable[[Reals, Reals, float], Reals]
    """Density, u, v and pressure at some places and a time."""

    def grid(self, columns: int) -> Grid:
        width, height = self.size
        rows = round(columns * height / width)
        x, y = np.meshgrid(np.linspace(0, width, columns + 1), np.linspace(0, height, rows + 1), indexing="ij")
        return cut_into_triangles(x, y, ["left", "right", "bottom", "top"])

    def averages(self, corners: Reals, time: float) -> Reals:
        """The mean conserved variables of triangles, by the centroids of 1600 equal parts of each."""
        i, j = np.tril_indices(40)
        up, down = np.stack([i - j + 1 / 3, j + 1 / 3]), np.stack([i - j - 1 / 3, j + 2 / 3])[:, i > j]
        shares = np.concatenate([up, down], axis=1) / 40
        total = np.zeros((4, len(corners)))
        for a, b in shares.T:
            x, y = (corners[:, 0] * (1 - a - b) + corners[:, 1] * a + corners[:, 2] * b).T
            density, u, v, pressure = self.state(x, y, time)
            total += [density, density * u, density * v, pressure / (GAMMA - 1) + 0.5 * density * (u * u + v * v)]
        return total / int(shares.shape[1])

    def error(self, corners: Reals, density: Reals) -> float:
        """The mean error of the cells' densities at the end."""
        return float(np.abs(density - self.averages(corners, self.end)[0]).mean())


@dataclass
class Outcome:
    cells: int
    steps: int
    seconds: float
    """Of the stepping alone."""
    error: float

    @property
    def nanoseconds(self) -> float:
        return 1e9 * self.seconds / (self.cells * self.steps)


def cut_into_triangles(x: Reals, y: Reals, names: list[str]) -> Grid:
    """The names are of the first and last line of nodes along one index, then along the other."""
    number = np.arange(x.size).reshape(x.shape)
    a, b, c, d = (part.ravel() for part in (number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]))
    sides: dict[str, Numbers] = {}
    for name, line in zip(names, [number[0], number[-1], number[:, 0], number[:, -1]], strict=True):
        sides[name] = np.concatenate([sides.get(name, np.zeros((0, 2), int)), np.stack([line[:-1], line[1:]], 1)])
    return Grid(np.stack([x.ravel(), y.ravel()], 1), np.stack([a, b, c, a, c, d], 1).reshape(-1, 3), sides)


def _sod(x: Reals, y: Reals, time: float) -> Reals:
    # The star region's pressure, velocity and two densities, and the shock's speed (Toro, Riemann Solvers, test 1).
    star, speed, light, heavy, shock = 0.30313, 0.92745, 0.26557, 0.42632, 1.75216
    ray, sound = (x - 0.5) / max(time, 1e-300), np.sqrt(GAMMA)
    fan_speed = np.clip((sound + ray) / 1.2, 0, speed)
    fan = (1 - 0.2 * fan_speed / sound) ** 5
    regions = [fan_speed < speed, ray < speed, ray < shock]
    density, u = np.select(regions, [fan, heavy, light], 0.125), np.select(regions, [fan_speed, speed, speed], 0.0)
    return np.array([density, u, 0 * y, np.select(regions, [fan**GAMMA, star, star], 0.1)])


def _vortex(x: Reals, y: Reals, time: float) -> Reals:
    east, north = np.mod(x - time, 10) - 5, np.mod(y - time, 10) - 5
    turning = 5 / (2 * np.pi) * np.exp(0.5 * (1 - east**2 - north**2))
    theta = 1 - turning**2 / 7
    return np.array([theta**2.5, 1 - turning * north, 1 + turning * east, theta**3.5])


SOD = Problem("sod", (1, 0.5), 0.2, False, _sod)
VORTEX = Problem("vortex", (10, 10), 10, True, _vortex)

# Wieting's cylinder, as in cases/viscous-cylinder-1.toml, in units of its radius and its stream's density and θ.
MACH, WALL_THETA, PRANDTL = 8.03, 294.44 / 124.94, 0.72
SPEED = MACH * float(np.sqrt(GAMMA))
VISCOSITY, SUTHERLAND = SPEED / 1.835e5, 110.4 / 124.94


def cylinder_grid(layers: int = 40, sectors: int = 80, growth: float = 1.21) -> Grid:
    """Its front half. The first layer is 2e-4 thick."""
    heights = growth ** np.arange(layers + 1) - 1
    radius, angle = np.meshgrid(1 + 2.05 * heights / heights[-1], np.linspace(0.5, 1.5, sectors + 1), indexing="ij")
    x, y = radius * np.cos(np.pi * angle), radius * np.sin(np.pi * angle)
    return cut_into_triangles(x, y, ["cylinder", "inflow", "outflow", "outflow"])
