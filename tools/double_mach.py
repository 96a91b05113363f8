"""Print where the double Mach reflection has its stem and triple point at t = 0.2.

Three-shock theory takes the stem to be straight and upright, and this one is neither. So the
reference is a run of this solver, which shares nothing with cgks: MUSCL-Hancock with the HLL flux,
split by direction, on squares, in the frame of the wedge. Needs numpy; takes about ten minutes.
"""

import numpy as np

GAMMA = 1.4
END = 0.2
SINE, COSINE = 0.5, np.sqrt(0.75)
# Density, velocity along and away from the wedge, and pressure.
BEHIND = np.array([8, 8.25 * COSINE, -8.25 * SINE, 116.5])[:, None, None]
AHEAD = np.array([1.4, 0, 0, 1])[:, None, None]
Array = np.ndarray


def conserved(q: Array) -> Array:
    return np.array([q[0], q[0] * q[1], q[0] * q[2], q[3] / (GAMMA - 1) + 0.5 * q[0] * (q[1] ** 2 + q[2] ** 2)])


def primitive(w: Array) -> Array:
    u, v = w[1] / w[0], w[2] / w[0]
    return np.array([w[0], u, v, (GAMMA - 1) * (w[3] - 0.5 * (w[1] * u + w[2] * v))])


def hll(left: Array, right: Array) -> Array:
    sound_left, sound_right = (np.sqrt(GAMMA * q[3] / q[0]) for q in (left, right))
    slow = np.minimum(np.minimum(left[1] - sound_left, right[1] - sound_right), 0)
    fast = np.maximum(np.maximum(left[1] + sound_left, right[1] + sound_right), 0)
    flux = np.zeros_like(left)
    for q, share, speed in ((left, fast / (fast - slow), slow), (right, slow / (slow - fast), fast)):
        flux += conserved(q) * ((q[1] - speed) * share)
        flux[1] += q[3] * share
        flux[3] += q[3] * q[1] * share
    return flux


def sweep(padded: Array, ratio: float) -> Array:
    """A step along the first axis of space, whose velocity comes first. `ratio` is dt/h."""
    behind, ahead, q = padded[:, 1:-1] - padded[:, :-2], padded[:, 2:] - padded[:, 1:-1], padded[:, 1:-1]
    d = 2 * np.maximum(behind * ahead, 0) / (behind + ahead + 1e-300)  # van Leer
    half = q - 0.5 * ratio * (q[1] * d + np.array([q[0] * d[1], d[3] / q[0], 0 * d[2], GAMMA * q[3] * d[1]]))
    ends = np.array([half + d / 2, half - d / 2])
    ends = np.where((ends[:, [0, 3]] > 0).all(axis=(0, 1)), ends, q)
    return primitive(conserved(q[:, 1:-1]) - ratio * np.diff(hll(ends[0, :, :-1], ends[1, :, 1:]), axis=1))


def undisturbed(x: Array, y: Array, time: float, h: float) -> Array:
    share = np.clip(0.5 + (10 * time - x[:, None] * COSINE + y * SINE) / h, 0, 1)
    return primitive(share * conserved(BEHIND) + (1 - share) * conserved(AHEAD))


def solve(n: int) -> tuple[Array, Array, Array]:
    """The centres along and above the wedge, and the density, on squares of side 1/n."""
    h, time = 1 / n, 0.0
    x, y = np.arange(-0.1 + h / 2, 2.8, h), np.arange(h / 2, 0.6, h)
    q = undisturbed(x, y, 0, h)
    while time < END:
        dt = min(0.8 * h / np.max(np.abs(q[1:3]) + np.sqrt(GAMMA * q[3] / q[0])), END - time)
        q = sweep(np.pad(q, ((0, 0), (2, 2), (0, 0)), mode="edge"), dt / h)
        below = np.where(x[:, None] > 0, q[:, :, 1::-1] * np.array([1, 1, -1, 1])[:, None, None], BEHIND)
        # The sweep along the wedge has already moved the shock by a share of its step.
        above = undisturbed(x, y[-2:] + 2 * h, time + COSINE**2 * dt, h)
        turned = np.concatenate([below, q, above], axis=2)[[0, 2, 1, 3]].swapaxes(1, 2)
        q = sweep(turned, dt / h)[[0, 2, 1, 3]].swapaxes(1, 2)
        time += dt
    return x, y, q[0]


def front(x: Array, density: Array) -> float:
    """Where a row's density last falls through the middle of the incident shock's jump."""
    k = np.flatnonzero(density > 4.7)[-1]
    return float(np.interp(4.7, density[[k + 1, k]], x[[k + 1, k]]))


if __name__ == "__main__":
    for n in (80, 160, 320):
        x, y, density = solve(n)
        stem = np.interp([0.05, 0.25, 0.35], y, [front(x, row) for row in density.T])
        # The stem, continued, meets the incident shock.
        lean = (stem[2] - stem[1]) / 0.1
        height = ((stem[1] - 0.25 * lean) * COSINE - 10 * END) / (SINE - lean * COSINE)
        triple = (10 * END + height * SINE) / COSINE
        print(f"h = 1/{n}: stem at heights 0.05, 0.25, 0.35: {stem.round(4)}; triple point {triple:.4f}", flush=True)
