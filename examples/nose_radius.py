"""The nose radius of a sphere-cone that has the least drag, under a limit on its heating.

A sharper nose has less drag, and is hotter. Each try meshes and solves the flow at 40 km and 1.8 km/s, in a few seconds.
It needs SciPy and Matplotlib, and writes nose_radius.png.
"""

from functools import cache
from math import cos, pi, radians, sin, tan
from typing import Any

import cgks
import matplotlib.pyplot as plt
from scipy.optimize import minimize

BASE_RADIUS, HALF_ANGLE = 0.1, radians(15)
HEAT_LIMIT = 300e3  # W/m²


def sphere_cone(radius: float) -> dict[str, Any]:
    """A case whose nose has this radius, in metres, about the origin."""
    joint = [-radius * sin(HALF_ANGLE), radius * cos(HALF_ANGLE)]
    tail = [joint[0] + (BASE_RADIUS - joint[1]) / tan(HALF_ANGLE), BASE_RADIUS]
    top, front = [tail[0], 0.25], -1.4 * radius
    sides = [
        {"name": "body", "arc": {"radius": radius, "angles": [180, 105]}, "size": radius / 25},
        {"name": "body", "points": [joint, tail], "size": radius / 10},
        {"name": "outlet", "points": [tail, top]},
        {"name": "inlet", "points": [top, [front, 1.6 * radius]]},
        {"name": "inlet", "points": [[front, 1.6 * radius], [front, 0]], "size": radius / 25},
        {"name": "axis", "points": [[front, 0], [-radius, 0]], "size": radius / 25},
    ]
    return {
        "mesh": {"axisymmetric": True, "outline": {"size": 0.015, "layers": True, "side": sides}},
        "freestream": {"altitude": 40e3, "speed": 1800, "length": radius, "area": pi * BASE_RADIUS**2},
        "boundary": {
            "body": {"type": "wall", "temperature": 500},
            "inlet": {"type": "inflow"},
            "outlet": {"type": "outflow"},
            "axis": {"type": "axis"},
        },
        "time": {"steady": True},
        "output": {"pictures": []},
    }


tries: list[tuple[float, float, float]] = []


@cache
def loads(centimetres: float) -> tuple[float, float]:
    """The drag coefficient, and the peak heat flux."""
    forces = cgks.run(sphere_cone(centimetres / 100)).summary["total_forces"]
    drag, heating = forces["cd"], forces["peak_heat_flux"]
    print(f"radius {centimetres:.2f} cm: cd {drag:.4f}, {heating / 1e3:.0f} kW/m²")
    tries.append((centimetres, drag, heating / 1e3))
    return drag, heating


# Each radius has its own mesh, so the loads are a little rough, and the method must do without derivatives.
best = minimize(
    lambda x: loads(x[0])[0],
    [5.0],
    method="COBYLA",
    bounds=[(1.5, 8.0)],
    constraints={"type": "ineq", "fun": lambda x: 1 - loads(x[0])[1] / HEAT_LIMIT},
    tol=0.05,
    options={"catol": 1e-2},
)
print(f"the best radius is {best.x[0]:.1f} cm")

radii, drags, heatings = zip(*sorted(tries), strict=True)
figure, (upper, lower) = plt.subplots(2, sharex=True, layout="constrained")
upper.plot(radii, drags, "o-")
upper.set(ylabel="drag coefficient")
lower.plot(radii, heatings, "o-")
lower.axhline(HEAT_LIMIT / 1e3, color="grey", label="limit")
lower.set(xlabel="nose radius, cm", ylabel="peak heat flux, kW/m²")
for axes in (upper, lower):
    axes.axvline(best.x[0], color="black", linestyle=":", label="best")
lower.legend()
figure.savefig("nose_radius.png")
