"""Pole placement."""

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arguments import (
    choice,
    declared_discrete,
    input_pair,
    is_state_space,
    output_pair,
)
from .._input.arrays import complex_vector, real_matrix
from .._input.regions import RegionLike, core_region
from .._types import MatrixLike, RealArray
from .options import METHODS, PRECISIONS, Method, Precision, read_options
from .result import Placement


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
    gain_weight: float = 0.0,
    workers: int | None = None,
    basis: bool = False,
) -> Placement:
    """Find the gain K for which the eigenvalues of A - B K are `poles`.

    Parameters
    ----------
    A : array_like, shape (n, n), or a state-space system
        A system of python-control or SciPy stands for both matrices: ``place(system, poles)``.
    B : array_like, shape (n, m) or (n,)
        Its columns may be dependent.
    poles : array_like, shape (n,)
        In any order, with the conjugate of each complex pole. Poles may be repeated, and may be
        eigenvalues of A.
    method : {"auto", "implicit", "explicit", "robust", "deflation", "datta", "bru"}
        For one independent input the closed loop is unique. "implicit", which "auto" selects, never
        subtracts a pole from the diagonal. "explicit" does so for each real pole and is slower;
        conjugate pairs take the implicit double step in both. "datta" solves one shifted system for
        each pole, in parallel, and needs distinct poles that A does not have; "bru" extends it to
        any request.

        For more inputs "robust" minimizes `Placement.eigenvector_condition`. "deflation" is
        quicker, takes any multiplicity, and makes the Jordan chains as short as they can be. "auto"
        is "robust" if a diagonalizable closed loop exists, and "deflation" otherwise.
    precision : {"auto", "double", "extended"}
        "extended", for one input, works in about 106 bits and rounds the gain once. "auto" selects
        it up to n = 64.
    check : bool
        Compute the achieved poles, and warn if they miss. For large n that costs several times as
        much as the gain.
    tol : float, optional
        Which modes count as fixed, as in `controllability`. If it is not given, a single-input gain
        that is found to move such a mode all the same is returned.
    sensitivity : bool
        Also compute `Placement.sensitivity`, for one input.
    gain_weight : float
        From 0 up to 1. "robust" minimizes ``condition**(1 - gain_weight) * norm(K)**gain_weight``.
    workers : int, optional
        Threads for "datta" and "bru". The result does not depend on it.
    basis : bool
        For "datta" and "bru" on a controllable pair: also give `Placement.basis` and
        `Placement.jordan_blocks`.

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
    For one input the method is that of G. S. Miminis, "Numerical algorithms for controllability
    and eigenvalue allocation", chapter 3. It is orthogonal throughout, and takes about 5 n^3
    operations.

    Examples
    --------
    >>> import polewright as pw
    >>> result = pw.place([[0, 1], [100, 0]], [0, 1], [-20 + 10j, -20 - 10j])
    >>> result.gain
    array([[600.,  40.]])
    >>> result.pole_error < 1e-14
    True
    """
    B, poles = _after_system(A, B, poles)
    a, b = input_pair(A, B)
    options = read_options(method, precision, check, tol, gain_weight, workers, sensitivity, basis)
    placed = _core.place(a, b, complex_vector(poles, "poles"), options)
    return _result(placed, A, (a.copy("K"), b.copy(), placed[0]))


def place_observer(
    A: MatrixLike,
    C: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    method: Method = "auto",
    precision: Precision = "auto",
    check: bool = True,
    tol: float | None = None,
    sensitivity: bool = False,
    gain_weight: float = 0.0,
    workers: int | None = None,
) -> Placement:
    """Find the gain L for which the eigenvalues of A - L C are `poles`.

    This is `place` for the pair (A', C'), and takes the same options. C has shape (p, n) or (n,),
    and the gain (n, p). `UncontrollableError` here names the poles that the output does not reveal.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.place_observer([[0, 1], [0, 0]], [1, 0], [-2, -3]).gain
    array([[5.],
           [6.]])
    """
    C, poles = _after_system(A, C, poles)
    a, c = output_pair(A, C)
    options = read_options(method, precision, check, tol, gain_weight, workers, sensitivity)
    placed = _core.place_observer(a, c, complex_vector(poles, "poles"), options)
    return _result(placed, A, (a.copy("K"), placed[0], c.copy()))


def place_partial(
    A: MatrixLike,
    B: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    keep: RegionLike,
    method: Method = "auto",
    precision: Precision = "auto",
    check: bool = True,
    tol: float | None = None,
    sensitivity: bool = False,
    gain_weight: float = 0.0,
    workers: int | None = None,
) -> Placement:
    """Move the eigenvalues of A outside the region `keep` to `poles`, and leave the others.

    The kept modes keep their eigenvectors too, and the gain does not respond to them. The options
    are those of `place`, and apply to the part that moves; that is split off in double precision.
    With several inputs "auto" is "deflation", since the gain also drives the kept modes.

    Parameters
    ----------
    poles : array_like
        One for each eigenvalue outside `keep`. Those on its edge move if there are entries for
        them, and stay otherwise.
    keep : {"left", "right", "unit-disk"}, HalfPlane, Disk or Sector

    Examples
    --------
    >>> import polewright as pw
    >>> result = pw.place_partial([[-1, 0], [0, 2]], [1, 1], [-3], keep="left")
    >>> result.poles.real.round(12), result.kept_poles.real.round(12)
    (array([-3., -1.]), array([-1.]))
    """
    B, poles = _after_system(A, B, poles)
    a, b = input_pair(A, B)
    options = read_options(method, precision, check, tol, gain_weight, workers, sensitivity)
    region = core_region(keep, "keep")
    placed = _core.place_partial(a, b, complex_vector(poles, "poles"), options, region)
    return _result(placed, A, (a.copy("K"), b.copy(), placed[0]))


def _after_system(
    A: MatrixLike, second: MatrixLike, poles: MatrixLike
) -> tuple[MatrixLike, MatrixLike]:
    """After a state-space system, the second argument is the poles."""
    return (None, second) if poles is None and is_state_space(A) else (second, poles)


def _result(
    placed: "_core._Placed", A: MatrixLike, loop: tuple[RealArray, RealArray, RealArray]
) -> Placement:
    gain, requested, fixed, kept, method, precision, sensitivity, search, chains, found = placed
    basis, blocks = (chains[0], tuple(chains[1])) if chains else (None, None)
    achieved, error, _, _, warning = found or (None, None, None, None, "")
    warn_if_doubtful(warning)
    ran = METHODS[method], PRECISIONS[precision]
    return Placement(
        gain,
        requested,
        fixed,
        kept,
        *ran,
        sensitivity,
        basis,
        blocks,
        search,
        loop,
        achieved,
        error,
        _discrete=declared_discrete(A),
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
        choice(precision, "precision", PRECISIONS),
    )
