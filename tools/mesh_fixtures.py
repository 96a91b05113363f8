"""Write tests/fixtures/meshes: one 2 x 1 plate, saved in many ways. Needs the gmsh package."""

import random
from collections.abc import Callable
from pathlib import Path

import gmsh

FOLDER = Path(__file__).parent.parent / "tests" / "fixtures" / "meshes"


def save(name: str, options: dict[str, float], after: Callable[[], None] | None = None) -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    geo = gmsh.model.geo
    points = [geo.addPoint(x, y, 0, 0.7) for x, y in [(0, 0), (2, 0), (2, 1), (0, 1)]]
    lines = [geo.addLine(points[k], points[(k + 1) % 4]) for k in range(4)]
    surface = geo.addPlaneSurface([geo.addCurveLoop(lines)])
    geo.synchronize()
    for line, side in zip(lines, ["bottom", "right", "top", "left"]):
        gmsh.model.addPhysicalGroup(1, [line], name=side)
    gmsh.model.addPhysicalGroup(2, [surface], name="gas")
    if "periodic" in name:
        gmsh.model.mesh.setPeriodic(1, [lines[1]], [lines[3]], [1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])
    for key, value in options.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.model.mesh.generate(2)
    if after:
        after()
    gmsh.write(str(FOLDER / name))
    gmsh.finalize()


def shuffle_tags() -> None:
    tags = list(gmsh.model.mesh.getNodes()[0])
    gmsh.model.mesh.renumberNodes(tags, random.Random(1).sample(tags, len(tags)))


if __name__ == "__main__":
    for version in (2.2, 4.1):
        stem, plain = f"v{round(10 * version)}", {"MshFileVersion": version}
        save(f"{stem}.msh", plain)
        save(f"{stem}-binary.msh", {**plain, "Binary": 1})
        save(f"{stem}-periodic.msh", plain)
        save(f"{stem}-periodic-binary.msh", {**plain, "Binary": 1})
        save(f"{stem}-parametric.msh", {**plain, "SaveParametric": 1})
    save("v40.msh", {"MshFileVersion": 4.0})
    save("v41-shuffled.msh", {}, shuffle_tags)
    save("v41-partitioned.msh", {}, lambda: gmsh.model.mesh.partition(2))
    save("v41-quads-order2.msh", {"RecombineAll": 1, "ElementOrder": 2})
    save("v41-order3-binary.msh", {"ElementOrder": 3, "Binary": 1})
    save("plate.su2", {})
