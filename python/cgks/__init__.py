"""A 2-D compressible flow solver: the compact gas-kinetic scheme on triangles, on any GPU or CPU.

result = cgks.run("case.toml", set={"freestream.mach": 6}, output="out")
result.summary["status"], result.wall("body")["heat_flux"], result.fields["density"]
"""

import os
import sys

from . import _native
from ._case import Mesh
from ._errors import CaseWarning, DivergedError, Error, InputError
from ._result import Result, load, run
from ._simulation import Simulation

__all__ = ["CaseWarning", "DivergedError", "Error", "InputError", "Mesh", "Result", "Simulation", "load", "run"]
__version__ = _native.VERSION

# Mesa's device chooser prints errors on a machine with no desktop, and the solver chooses its device itself.
if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
    os.environ.setdefault("NODEVICE_SELECT", "1")
