"""The exceptions, which follow the command's exit codes, and the warnings."""

import warnings


class Error(Exception):
    """Anything that the solver reports, such as a full disk or a lost GPU."""

    __module__ = "cgks"


class InputError(Error, ValueError):
    """A mistake in a case, a mesh, a result folder or an option."""

    __module__ = "cgks"


class DivergedError(Error):
    """The flow went non-physical."""

    __module__ = "cgks"


class CaseWarning(UserWarning):
    """The case runs, but may not be what was meant, or its answer is not to be trusted."""

    __module__ = "cgks"


def warn(texts: list[str]) -> None:
    """Warns at the line that called this function's caller."""
    for text in texts:
        warnings.warn(text, CaseWarning, stacklevel=3)
