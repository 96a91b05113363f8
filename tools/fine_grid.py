"""Write reference/shu_osher.csv and reference/blast_wave.csv.

These problems have no exact solution. This is a one-dimensional MUSCL-Hancock solver with the HLLC
flux, which shares nothing with cgks. Each file has the density of a fine run, averaged to 2000
points, and that of the same solver on the paper's 400 cells. Needs numpy; takes about two minutes.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np

GAMMA = 1.4
Array = np.ndarray


def conserved(q: Array) -> Array:
    return np.array([q[0], q[0] * q[1], q[2] / (GAMMA - 1) + 0.5 * q[0] * q[1] ** 2])


def hllc(left: Array, right: Array) -> Array:
    sound_left, sound_right = (np.sqrt(GAMMA * q[2] / q[0]) for q in (left, right))
    slow = np.minimum(left[1] - sound_left, right[1] - sound_right)
    fast = np.maximum(left[1] + sound_left, right[1] + sound_right)
    mass_left, mass_right = left[0] * (slow - left[1]), right[0] * (fast - right[1])
    contact = (right[2] - left[2] + mass_left * left[1] - mass_right * right[1]) / (mass_left - mass_right)
    q = np.where(contact > 0, left, right)
    speed = np.where(contact > 0, slow, fast)
    w, mass = conserved(q), q[0] * (speed - q[1])
    energy = w[2] / q[0] + (contact - q[1]) * (contact + q[2] / mass)
    star = mass / (speed - contact) * np.array([np.ones_like(contact), contact, energy])
    flux = np.array([w[1], w[1] * q[1] + q[2], (w[2] + q[2]) * q[1]])
    return np.asarray(flux + np.where(speed * contact <= 0, speed, 0) * (star - w))


def solve(start: Callable[[Array], Array], length: float, end: float, cells: int, walls: bool) -> Array:
    dx, time = length / cells, 0.0
    w = conserved(start((np.arange(cells) + 0.5) * dx))
    while time < end:
        u = w[1] / w[0]
        q = np.array([w[0], u, (GAMMA - 1) * (w[2] - 0.5 * w[1] * u)])
        dt = min(0.8 * dx / np.max(np.abs(u) + np.sqrt(GAMMA * q[2] / q[0])), end - time)
        q = np.pad(q, ((0, 0), (2, 2)), mode="symmetric")
        if walls:
            q[1, [0, 1, -2, -1]] *= -1
        behind, ahead, q = q[:, 1:-1] - q[:, :-2], q[:, 2:] - q[:, 1:-1], q[:, 1:-1]
        d = 2 * np.maximum(behind * ahead, 0) / (behind + ahead + 1e-300)  # van Leer
        q = q - 0.5 * dt / dx * (q[1] * d + np.array([q[0] * d[1], d[2] / q[0], GAMMA * q[2] * d[1]]))
        w = w - dt / dx * np.diff(hllc((q + d / 2)[:, :-1], (q - d / 2)[:, 1:]))
        time += dt
    return np.asarray(w[0])


def shu_osher(x: Array) -> Array:
    return np.where(x < 1, np.array([[3.857143], [2.629369], [10.33333]]), [1 + 0.2 * np.sin(5 * x), 0 * x, 1 + 0 * x])


def blast_wave(x: Array) -> Array:
    return np.array([1 + 0 * x, 0 * x, np.where(x < 10, 1000, np.where(x < 90, 0.01, 100))])


if __name__ == "__main__":
    for start, length, end, walls in [(shu_osher, 10, 1.8, False), (blast_wave, 100, 3.8, True)]:
        fine = solve(start, length, end, 12000, walls).reshape(2000, -1).mean(axis=1)
        coarse = solve(start, length, end, 400, walls).repeat(5)
        table = np.column_stack([(np.arange(2000) + 0.5) * length / 2000, fine, coarse])
        path = Path(__file__).parent.parent / "reference" / f"{start.__name__}.csv"
        np.savetxt(path, table, fmt="%.6g", delimiter=",", header="x,fine,second_order", comments="")
