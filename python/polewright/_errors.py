"""The errors and the warning. Each error is also the built-in that a caller would catch."""

import sys
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ._types import ComplexArray, RealArray


class PolewrightError(Exception):
    """The base of every error that polewright raises."""


class InputError(PolewrightError, ValueError):
    """A bad argument. The message names it and the cause."""


class UncontrollableError(PolewrightError, ValueError):
    """No gain exists, because the request leaves out a pole that feedback cannot move.

    Attributes
    ----------
    poles : ndarray of complex
        Every pole that feedback cannot move.
    """

    def __init__(self, message: str, poles: ArrayLike = ()) -> None:
        super().__init__(message)
        self.poles: ComplexArray = np.asarray(poles, dtype=np.complex128)


class SingularEquationError(PolewrightError, np.linalg.LinAlgError):
    """A matrix equation has no unique solution.

    Attributes
    ----------
    eigenvalues : ndarray of complex
        The two that collide: of A and of B, or both of A.
    """

    def __init__(self, message: str, eigenvalues: ArrayLike = ()) -> None:
        super().__init__(message)
        self.eigenvalues: ComplexArray = np.asarray(eigenvalues, dtype=np.complex128)


class NoSolutionError(PolewrightError, ValueError):
    """The matrix or form that was asked for does not exist. The message says why."""


class ResultOverflowError(PolewrightError, OverflowError):
    """The answer exists, but is too large for double precision."""


class ConvergenceError(PolewrightError, np.linalg.LinAlgError):
    """An iteration did not converge, or a search for a gain ended without one.

    Attributes
    ----------
    gain, poles : ndarray or None
        After such a search, the best gain that it found and the poles of that.
    """

    def __init__(
        self, message: str = "", gain: RealArray | None = None, poles: ComplexArray | None = None
    ) -> None:
        super().__init__(message)
        self.gain, self.poles = gain, poles


class OutOfMemoryError(PolewrightError, MemoryError):
    """Memory ran out. The message says how much more was needed."""


class MissingDependencyError(PolewrightError, ImportError):
    """An optional package is not installed. The message says which."""


class AccuracyWarning(UserWarning):
    """The answer is doubtful. The message says why."""


_PACKAGE = Path(__file__).parent


def warn_if_doubtful(message: str) -> None:
    """Issue `message`, unless it is empty, at the first caller outside the package."""
    if not message:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AccuracyWarning, stacklevel=level)
