"""A case that is stepped from Python, with no files."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._case import Arrays, Backend, Case, Mesh, Precision, Setup
from ._errors import InputError, warn

_ENDLESS = 2**63


class Simulation:
    """A case at its first state. The arguments are those of `run`."""

    def __init__(
        self,
        case: Case,
        *,
        set: Mapping[str, Any] | None = None,
        mesh: Mesh | None = None,
        backend: Backend = "auto",
        adapter: str | None = None,
        precision: Precision | None = None,
        threads: int | None = None,
    ) -> None:
        self._native = _native.Simulation(Setup(case, set, mesh, backend, adapter, precision, threads))
        self._warned = 0
        warn(self._new_warnings())

    def _new_warnings(self) -> list[str]:
        new = self._native.warnings()[self._warned :]
        self._warned += len(new)
        return new

    def step(self, steps: int | None = None) -> str:
        """Takes up to this many steps, or else all that are left, and gives the status: "running", or as in a summary.

        After Ctrl-C it can go on. After a `DivergedError` it holds the last good state.
        """
        if steps is not None and steps < 0:
            raise InputError(f"steps cannot be negative, as {steps} is")
        last = _ENDLESS if steps is None else min(self.steps + steps, _ENDLESS)
        while True:
            status = self._native.step_batch(max(last - self.steps, 0))
            warn(self._new_warnings())
            if status != "running" or self.steps >= last:
                return status

    @property
    def steps(self) -> int:
        """The steps taken so far."""
        return self._native.clock()[0]

    @property
    def time(self) -> float:
        """The flow's time, which stays zero in a steady run."""
        return self._native.clock()[1]

    @property
    def fields(self) -> Arrays:
        """A copy of the present flow, as in `Result.fields`."""
        return self._native.flow().fields()

    def wall(self, name: str) -> Arrays:
        """A wall's loads over the last step, as in `Result.wall`."""
        return self._native.wall(name)

    def __repr__(self) -> str:
        return f"<cgks.Simulation at step {self.steps}>"

    def _repr_png_(self) -> bytes:
        return self._native.flow().picture()
