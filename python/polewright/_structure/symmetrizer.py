"""Symmetrizers."""

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arguments import flag, state_matrix
from .._input.arrays import any_matrix, for_core
from .._input.rationals import Array
from .._types import MatrixLike


def symmetrizer(A: MatrixLike, *, positive_definite: bool = False) -> Array:
    """A nonsingular Hermitian S with S A = A^H S, of 2-norm 1.

    Every real A has one, defective or not. Among the many, a local search seeks one that is well
    conditioned. The residual is checked to be below 1e-10 of the norm of A.

    Parameters
    ----------
    A : array_like, shape (n, n), or state-space system
    positive_definite : bool
        Ask for a definite S, which exists if A is similar to a Hermitian matrix.

    Raises
    ------
    NoSolutionError
        If there is none. The message names the eigenvalue that is the cause.
    ConvergenceError
        If none was found that is not singular to working precision, even in balanced units.

    Warns
    -----
    AccuracyWarning
        If the condition of S is 1e12 or more.

    Examples
    --------
    >>> import numpy as np
    >>> import polewright as pw
    >>> A = np.array([[1, 1], [0, 1]])
    >>> S = pw.symmetrizer(A)
    >>> np.allclose(S @ A, A.T @ S), bool(np.linalg.cond(S) < 1.1)
    (True, True)
    """
    a = for_core(any_matrix(state_matrix(A), "A"))
    routine = _core.complex_symmetrizer if a.dtype.kind == "c" else _core.real_symmetrizer
    s, warning = routine(a, flag(positive_definite, "positive_definite"))
    warn_if_doubtful(warning)
    return s
