"""Pole placement."""

from collections.abc import Callable

from numpy import ndarray

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arguments import (
    choice,
    input_pair,
    is_state_space,
    output_pair,
    period_of,
    split_descriptor,
    time_base,
)
from .._input.arrays import complex_vector, real_matrix
from .._types import ComplexArray, MatrixLike, RealArray
from .loops import DenseLoop
from .options import PRECISIONS, Method, Objective, Precision, read_options, with_guides
from .result import Placement


def place(
    A: MatrixLike,
    B: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    discrete: bool | None = None,
    objective: Objective = "auto",
    near: MatrixLike = None,
    eigenvectors: MatrixLike = None,
    pattern: MatrixLike = None,
    E: MatrixLike = None,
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
        eigenvalues of A. Those that feedback cannot move may all be left out.
    discrete : bool, optional
        Whether time is discrete, so that a pole near 1 is measured by its distance from 1. The
        default is a system's `dt`. Without one, a request is taken as discrete if it is inside the
        closed unit disk and has a pole of positive real part.
    objective : {"auto", "conditioning", "fragility", "gain", "margin"}
        With several inputs many gains place the poles. This takes the one of locally least
        `Placement.eigenvector_condition`, `Placement.fragility` or Frobenius norm, or of the
        largest disk margin. "auto" weighs the margins, the fragility and the norm together.
    near : array_like, shape (m, n), optional
        Instead of an objective: take the gain that is closest to this one, locally. It is itself
        the answer if it places the poles.
    eigenvectors : array_like, shape (n, n), optional
        Instead of an objective: take the achievable eigenvectors that are nearest to these. There
        is a column for each pole, with NaN where an entry is free. Of a conjugate pair one column
        is enough. `Placement.eigenvector_errors` says how near they came.
    pattern : array_like of bool, shape (m, n), optional
        False where the gain must be exactly zero. A small gain, or one close to `near`, is then
        sought as by `place_output`, which also offers a seed and a budget.
    E : array_like, shape (n, n), optional
        For E x' = A x + B u: the poles are those of the pencil (A - B K, E). E must be nonsingular;
        `place_partial` takes a singular one.
    method : {"auto", "implicit", "explicit", "robust", "deflation", "datta", "bru"}
        You seldom need this. For one independent input the closed loop is unique.
        "implicit", which "auto" selects, never
        subtracts a pole from the diagonal. "explicit" does so for each real pole and is slower;
        conjugate pairs take the implicit double step in both. "datta" solves one shifted system for
        each pole, in parallel, and needs distinct poles that A does not have; "bru" extends it to
        any request.

        For more inputs "robust" is the search for `objective`, by default conditioning alone.
        "deflation" is quicker, takes any multiplicity, and makes the Jordan chains as short as they
        can be. "auto" is "robust" if a diagonalizable closed loop exists, else "deflation".
    precision : {"auto", "double", "extended"}
        "extended", for one input, works in about 106 bits and rounds the gain once. "auto" selects
        it up to n = 64.
    check : bool
        Compute the achieved poles, and warn if they miss. For large n that costs about as much as
        the gain.
    tol : float, optional
        Which modes count as uncontrollable, as in `controllability`.
        If it is not given, a gain that is
        found to move such a mode all the same is returned, with a warning.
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
        If `poles` has a value for each state, but lacks a pole that feedback cannot move.
    ConvergenceError
        If the search for a gain with `pattern` fails. It carries the best one found.
    NoSolutionError
        If the vectors nearest to `eigenvectors` are linearly dependent.
    ResultOverflowError
        If the gain is too large for double precision.

    Warns
    -----
    AccuracyWarning
        If a pole is missed by more than 1%, or would be if an entry were rounded otherwise. A
        repeated pole is measured by the mean of its cluster, and also warns if a member is 10% off,
        or 1% for a pole repeated ten times or more. Also if a requested pole is unstable in the
        declared discrete time, or a fixed pole that was left out is unstable.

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
    if type(A) is not ndarray:
        A, E = split_descriptor(A, E)
    time = None if discrete is None and type(A) is ndarray else time_base(A, discrete)
    options = read_options(
        method, precision, check, tol, gain_weight, workers, sensitivity, basis, time, objective
    )
    if near is eigenvectors is pattern is E is None:
        fields = _core.place(A, B, poles, options)
        if fields is not None:
            return as_placement(fields)
        return as_placement(_core.place(*converted(input_pair, A, B, poles), options), None, A)
    e = None if E is None else real_matrix(E, "E")
    options = with_guides(options, near, eigenvectors, pattern, "row", e)
    return as_placement(_core.place(*converted(input_pair, A, B, poles), options), e, A)


def place_observer(
    A: MatrixLike,
    C: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    discrete: bool | None = None,
    objective: Objective = "auto",
    near: MatrixLike = None,
    eigenvectors: MatrixLike = None,
    pattern: MatrixLike = None,
    E: MatrixLike = None,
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
    `near` and `pattern` have the shape of L, and the columns of `eigenvectors` are left ones:
    y' (A - L C) = s y'.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.place_observer([[0, 1], [0, 0]], [1, 0], [-2, -3]).gain
    array([[5.],
           [6.]])
    """
    A, E = split_descriptor(A, E)
    time = time_base(A, discrete)
    options = read_options(
        method, precision, check, tol, gain_weight, workers, sensitivity, False, time, objective
    )
    if near is eigenvectors is pattern is E is None:
        fields = _core.place_observer(A, C, poles, options)
        return as_placement(
            fields or _core.place_observer(*converted(output_pair, A, C, poles), options), None, A
        )
    e = None if E is None else real_matrix(E, "E")
    options = with_guides(options, near, eigenvectors, pattern, "column", e)
    return as_placement(_core.place_observer(*converted(output_pair, A, C, poles), options), e, A)


def converted(
    read_pair: Callable[[MatrixLike, MatrixLike], tuple[RealArray, RealArray]],
    A: MatrixLike,
    second: MatrixLike,
    poles: MatrixLike,
) -> tuple[RealArray, RealArray, ComplexArray]:
    """The arguments as the core takes them. After a state-space system, the second is the poles."""
    if poles is None and is_state_space(A):
        second, poles = None, second
    return *read_pair(A, second), complex_vector(poles, "poles")


def as_placement(
    fields: "_core._Placed", e: RealArray | None = None, given: MatrixLike = None
) -> Placement:
    """A frozen dataclass's own constructor would take longer than a small placement."""
    assert fields is not None
    if e is not None:
        a, left, right = fields["_loop"]
        fields["_model"] = DenseLoop(a, left, right, e.copy())
    if given is not None and (period := period_of(given, "system")):
        fields["_dt"] = period
    if warning := fields.pop("_warning"):
        warn_if_doubtful(warning)
    result = object.__new__(Placement)
    object.__setattr__(result, "__dict__", fields)
    return result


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
