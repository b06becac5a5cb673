"""Lyapunov, Stein and Sylvester equations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arrays import any_matrix
from .._types import MatrixLike


def solve(given: dict[str, MatrixLike], discrete: bool) -> NDArray[Any]:
    """For the matrices A and Q; A, E and Q; or A, B and C, by name."""
    x, warning = solution_and_warning(given, discrete)
    warn_if_doubtful(warning)
    return x


def solution_and_warning(given: dict[str, MatrixLike], discrete: bool) -> tuple[NDArray[Any], str]:
    matrices = [any_matrix(value, name) for name, value in given.items()]
    is_complex = any(matrix.dtype.kind == "c" for matrix in matrices)
    if is_complex:
        matrices = [np.asfortranarray(matrix, np.complex128) for matrix in matrices]
    a, *b, c = matrices
    if "E" in given:
        general = _core.solve_complex_generalized if is_complex else _core.solve_real_generalized
        return general(a, b[0], c, discrete)
    routine = _core.solve_complex_equation if is_complex else _core.solve_real_equation
    return routine(a, b[0] if b else None, c, discrete)


def solve_lyapunov(A: MatrixLike, Q: MatrixLike, *, E: MatrixLike = None) -> NDArray[Any]:
    """Solve A X + X A^H + Q = 0.

    The sign of Q is that of python-control and MATLAB, and the opposite of SciPy's.

    Parameters
    ----------
    A, Q : array_like, shape (n, n)
        Real or complex. If Q is Hermitian to rounding, X is exactly Hermitian; any other Q is
        solved as given.
    E : array_like, shape (n, n), optional
        Solve A X E^H + E X A^H + Q = 0 instead, through the generalized Schur form.

    Returns
    -------
    ndarray, shape (n, n)
        Real if A and Q are.

    Raises
    ------
    SingularEquationError
        If x + conj(y) = 0, to working precision, for eigenvalues x and y of A.
    ResultOverflowError
        If X is too large for double precision.

    Warns
    -----
    AccuracyWarning
        If the equation is so nearly singular that, even after refinement, fewer than seven digits
        of X are sure.

    Examples
    --------
    >>> import numpy as np
    >>> import polewright as pw
    >>> A = np.array([[0, 1], [-2, -3]])
    >>> X = pw.solve_lyapunov(A, np.eye(2))
    >>> np.allclose(A @ X + X @ A.T + np.eye(2), 0)
    True
    """
    return solve({"A": A, "Q": Q} if E is None else {"A": A, "E": E, "Q": Q}, discrete=False)


def solve_stein(A: MatrixLike, Q: MatrixLike, *, E: MatrixLike = None) -> NDArray[Any]:
    """Solve A X A^H - X + Q = 0, the Lyapunov equation of discrete time.

    It is as `solve_lyapunov`, but singular if x conj(y) = 1 for eigenvalues x and y of A. With E
    it is A X A^H - E X E^H + Q = 0.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.solve_stein(0.5, 3)
    array([[4.]])
    """
    return solve({"A": A, "Q": Q} if E is None else {"A": A, "E": E, "Q": Q}, discrete=True)


def solve_sylvester(A: MatrixLike, B: MatrixLike, C: MatrixLike) -> NDArray[Any]:
    """Solve A X + X B = C, for A of shape (m, m), B of shape (n, n) and C of shape (m, n).

    It is as `solve_lyapunov`, but singular if x + y = 0 for eigenvalues x of A and y of B.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.solve_sylvester(1, [[1, 0], [0, 3]], [[4, 4]])
    array([[2., 1.]])
    """
    return solve({"A": A, "B": B, "C": C}, discrete=False)
