"""What a run is made from: a case, any mesh of arrays, and a choice of device."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _toml
from ._errors import InputError

Case = str | os.PathLike[str] | Mapping[str, Any]
Backend = Literal["auto", "gpu", "cpu"]
Precision = Literal["f32", "f64"]
Arrays = dict[str, NDArray[Any]]


def _rows(name: str, values: ArrayLike, width: int) -> NDArray[np.float64]:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as cause:
        raise InputError(f"{name} must be an array of numbers: {cause}") from None
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(f"{name} must have the shape (n, {width}), not {array.shape}")
    return array


def _node_numbers(name: str, values: ArrayLike, width: int) -> NDArray[np.uint32]:
    array = _rows(name, values, width)
    if not np.all((array >= 0) & (array < 2**32) & (array == np.floor(array))):
        raise InputError(f"{name} must hold the numbers of nodes, which are whole and start from 0")
    return array.astype(np.uint32)


class Mesh:
    """Triangles as arrays: `nodes` of shape (n, 2), `triangles` (m, 3), and each named boundary's edges (k, 2)."""

    def __init__(self, nodes: ArrayLike, triangles: ArrayLike, boundaries: Mapping[str, ArrayLike]) -> None:
        self.nodes = _rows("nodes", nodes, 2)
        self.triangles = _node_numbers("triangles", triangles, 3)
        self.boundaries = {
            str(name): _node_numbers(f'the boundary "{name}"', edges, 2) for name, edges in boundaries.items()
        }


class Setup:
    """The arguments of a run, as the native module reads them."""

    def __init__(
        self,
        case: Case,
        overrides: Mapping[str, Any] | None,
        mesh: Mesh | None,
        backend: Backend,
        adapter: str | None,
        precision: Precision | None,
        threads: int | None,
    ) -> None:
        if threads is not None and not 1 <= threads <= 1024:
            raise InputError(f"threads must be from 1 to 1024, not {threads}")
        self.path = Path("case" if isinstance(case, Mapping) else case)
        self.text = _toml.document(case) if isinstance(case, Mapping) else None
        self.overrides = [(key, "" if new is None else _toml.value(new, key)) for key, new in (overrides or {}).items()]
        # Its arrays may have been replaced since it was checked.
        self.mesh = None if mesh is None else Mesh(mesh.nodes, mesh.triangles, mesh.boundaries)
        self.backend, self.adapter, self.precision, self.threads = backend, adapter, precision, threads
