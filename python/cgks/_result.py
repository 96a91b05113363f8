"""Running a case to its end, and opening what a run has left."""

import json
import os
import tempfile
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._case import Arrays, Backend, Case, Mesh, Precision, Setup
from ._errors import DivergedError, InputError, warn


class Result:
    """A run that has stopped, from `run` or `load`. It needs its folder no longer."""

    summary: dict[str, Any]
    """The content of `summary.json`."""
    history: Arrays
    """The columns of `history.csv`."""

    def __init__(self, folder: Path) -> None:
        summary, self.history, self._walls, self._flow = _native.load(folder)
        self.summary = json.loads(summary)

    @cached_property
    def fields(self) -> Arrays:
        """Each cell's `density`, `velocity`, `pressure`, `temperature`, `mach`, `centroid`, `area` and `volume`.

        The cells are in the solver's order, which `nodes` and `triangles` give.
        """
        return self._flow.fields()

    def wall(self, name: str) -> Arrays:
        """The columns of `surface-NAME.csv`, such as `x`, `pressure` and `heat_flux`, in order along the wall."""
        if name not in self._walls:
            raise InputError(f'there is no wall "{name}"; the choices are: {", ".join(self._walls) or "none"}')
        return self._walls[name]

    def __repr__(self) -> str:
        return "<cgks.Result: {status} after {steps} steps on {cells} cells>".format_map(self.summary)

    @cached_property
    def _picture(self) -> bytes:
        return self._flow.picture()

    def _repr_png_(self) -> bytes:
        return self._picture

    def __getstate__(self) -> dict[str, Any]:
        # The native flow cannot be pickled, so all that is made from it goes in its place.
        return {**vars(self), "fields": self.fields, "_picture": self._picture, "_flow": None}


def load(folder: str | os.PathLike[str]) -> Result:
    """Opens the result folder of a run that has stopped, and gives its warnings again."""
    result = Result(Path(folder))
    warn(result.summary.get("warnings", []))
    return result


def run(
    case: Case,
    *,
    set: Mapping[str, Any] | None = None,
    mesh: Mesh | None = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    backend: Backend = "auto",
    adapter: str | None = None,
    precision: Precision | None = None,
    threads: int | None = None,
) -> Result:
    """Runs a case file, or a dict of the same tables, as `cgks run` does.

    `set` replaces dotted keys, and removes those whose value is None. A `mesh` takes the place of the case's own.
    With no `output` folder, no files are kept. The other arguments are the command's flags.
    """
    if resume and (overwrite or output is None):
        raise InputError("resume needs an output folder, and contradicts overwrite")
    setup = Setup(case, set, mesh, backend, adapter, precision, threads)
    with tempfile.TemporaryDirectory(prefix="cgks-") as scratch:
        folder = Path(scratch if output is None else output)
        try:
            _native.run(setup, folder, resume, overwrite, warn)
        except DivergedError as error:
            error.args = (str(error).replace(f"is in {scratch}", "is kept only if output= names a folder"),)
            raise
        return Result(folder)
