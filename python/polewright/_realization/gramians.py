"""Gramians and Hankel singular values."""

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arguments import (
    flag,
    input_pair,
    is_discrete,
    optional_number,
    split_descriptor,
    whole_system,
)
from .._input.arrays import real_matrix
from .._types import MatrixLike, RealArray


def gramian(
    A: MatrixLike,
    B: MatrixLike = None,
    *,
    discrete: bool | None = None,
    factor: bool = False,
    horizon: float | None = None,
    E: MatrixLike = None,
) -> RealArray:
    """Find W, the integral of exp(A t) B B' exp(A' t), or the sum of A^k B B' A'^k.

    That is the controllability Gramian. For observability pass A' and C'.

    Parameters
    ----------
    A, B : array_like, or one state-space system
    discrete : bool, optional
        The default is a system's `dt`, and otherwise continuous time.
    factor : bool
        Give the lower triangular L with W = L L'. It is found without forming W, so its small
        singular values have twice the digits that Cholesky's method would leave.
    horizon : float, optional
        Integrate up to this time, or sum over this many steps. A need not then be stable.
    E : array_like, optional
        A nonsingular E in E x' = A x + B u. W is then that of E^-1 A and E^-1 B, so that
        A W E' + E W A' + B B' = 0, or A W A' - E W E' + B B' = 0. For observability pass E' too.

    Raises
    ------
    NoSolutionError
        If A is not stable and there is no horizon. It names the pole.
    ResultOverflowError
        If the result is too large for double precision.

    Warns
    -----
    AccuracyWarning
        If fewer than seven digits are sure, even after refinement.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.gramian([[0, 1], [0, 0]], [0, 1], horizon=3).round(12)
    array([[9. , 4.5],
           [4.5, 3. ]])
    """
    A, E = split_descriptor(A, E)
    a, b = input_pair(A, B)
    end = optional_number(horizon, "horizon")
    e = None if E is None else real_matrix(E, "E")
    matrix, warning = _core.gramian(a, b, is_discrete(A, discrete), flag(factor, "factor"), end, e)
    warn_if_doubtful(warning)
    return matrix


def hankel_singular_values(
    A: MatrixLike, B: MatrixLike = None, C: MatrixLike = None, *, discrete: bool | None = None
) -> RealArray:
    """Find the Hankel singular values of a stable system, largest first.

    They come from the factors of both Gramians. It raises and warns as `gramian` does.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.hankel_singular_values(-1, 2, 3).round(12)
    array([3.])
    """
    a, b, c, _ = whole_system(A, B, C, None)
    values, warning = _core.hankel_singular_values(a, b, c, is_discrete(A, discrete))
    warn_if_doubtful(warning)
    return values
