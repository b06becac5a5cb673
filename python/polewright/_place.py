"""Pole placement."""

from typing import Literal, TypeAlias, get_args

from . import _core
from ._arguments import choice, flag, input_pair, is_state_space, optional_number
from ._arrays import complex_vector, real_matrix
from ._errors import warn_if_doubtful
from ._placement import Placement
from ._types import MatrixLike, RealArray

# In the order of the C++ enumerations.
Method: TypeAlias = Literal["auto", "implicit", "explicit"]
Precision: TypeAlias = Literal["auto", "double", "extended"]
_METHODS: tuple[str, ...] = get_args(Method)
_PRECISIONS: tuple[str, ...] = get_args(Precision)


def place(
    A: MatrixLike,
    B: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    method: Method = "auto",
    precision: Precision = "auto",
    check: bool = True,
    tol: float | None = None,
    sensitivity: bool = False,
) -> Placement:
    """Find the gain K for which the eigenvalues of A - B K are `poles`.

    Parameters
    ----------
    A : array_like, shape (n, n), or a state-space system
        A system of python-control or SciPy stands for both matrices: ``place(system, poles)``.
    B : array_like, shape (n, 1) or (n,)
    poles : array_like, shape (n,)
        In any order, with the conjugate of each complex pole. Poles may be repeated, and may be
        eigenvalues of A.
    method : {"auto", "implicit", "explicit"}
        "implicit", which "auto" selects, never subtracts a pole from the diagonal. "explicit" does
        so for each real pole and is slower; conjugate pairs take the implicit double step in both.
    precision : {"auto", "double", "extended"}
        "extended" works in about 106 bits and rounds the gain once. "auto" selects it up to n = 64.
    check : bool
        Compute the achieved poles, and warn if they miss. For large n that costs several times as
        much as the gain.
    tol : float, optional
        Which modes count as fixed, as in `controllability`. If it is not given, a gain that is
        found to move such a mode all the same is returned.
    sensitivity : bool
        Also compute `Placement.sensitivity`.

    Returns
    -------
    Placement

    Raises
    ------
    InputError
        For a bad argument.
    UncontrollableError
        If `poles` leaves out a pole that feedback cannot move.
    ResultOverflowError
        If the gain is too large for double precision.

    Warns
    -----
    AccuracyWarning
        If a pole is missed by more than 1%. A repeated pole is judged by the mean of its cluster,
        and also warns if a member is 10% off, or 1% for a pole repeated ten times or more.

    Notes
    -----
    The method is that of G. S. Miminis, "Numerical algorithms for controllability and eigenvalue
    allocation", chapter 3. It is orthogonal throughout, and takes about 5 n^3 operations.

    Examples
    --------
    >>> import polewright as pw
    >>> result = pw.place([[0, 1], [100, 0]], [0, 1], [-20 + 10j, -20 - 10j])
    >>> result.gain
    array([[600.,  40.]])
    >>> result.pole_error < 1e-14
    True
    """
    if poles is None and is_state_space(A):
        B, poles = None, B
    a, b = input_pair(A, B)
    requested = complex_vector(poles, "poles")
    gain, fixed, method_used, precision_used, measure, found = _core.place(
        a,
        b,
        requested,
        choice(method, "method", _METHODS),
        choice(precision, "precision", _PRECISIONS),
        flag(check, "check"),
        flag(sensitivity, "sensitivity"),
        optional_number(tol, "tol"),
    )
    achieved, error, _, warning = found or (None, None, None, "")
    warn_if_doubtful(warning)
    return Placement(
        gain,
        requested,
        fixed,
        _METHODS[method_used],
        _PRECISIONS[precision_used],
        measure,
        a.copy("K"),
        b.copy(),
        achieved,
        error,
    )


def assign_first_row(
    H: MatrixLike, poles: MatrixLike, *, precision: Precision = "auto"
) -> RealArray:
    """Find the first row that gives an upper Hessenberg matrix the eigenvalues `poles`.

    This is the subroutine EVA of Miminis's thesis. It does not check the eigenvalues that result.

    Parameters
    ----------
    H : array_like, shape (n, n) or (n - 1, n)
        Its present first row plays no part, and may be left out.
    poles, precision
        As for `place`.

    Returns
    -------
    ndarray, shape (n,)

    Raises
    ------
    InputError, UncontrollableError, ResultOverflowError
        As `place` does. A zero on the subdiagonal fixes the eigenvalues of the block below it.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.assign_first_row([[0, 0], [1, 0]], [-1, -2])
    array([-3., -2.])
    """
    return _core.assign_first_row(
        real_matrix(H, "H"),
        complex_vector(poles, "poles"),
        choice(precision, "precision", _PRECISIONS),
    )
