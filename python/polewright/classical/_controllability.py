"""The controllability tests of chapter 2 of Miminis's thesis."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from .. import _core
from .._input.arguments import choice, input_pair, optional_number, real_number, whole_number
from .._results import Result
from .._types import ComplexArray, MatrixLike, RealArray

Precision: TypeAlias = Literal["double", "single"]


@dataclass(frozen=True, eq=False, repr=False)
class _Test(Result):
    is_controllable: bool
    threshold: float

    def __bool__(self) -> bool:
        return self.is_controllable


@dataclass(frozen=True, eq=False, repr=False)
class KrylovTest(_Test):
    """The Krylov `matrix` and its `singular_values`, of which `rank` exceed `threshold`."""

    rank: int
    matrix: RealArray
    singular_values: RealArray


@dataclass(frozen=True, eq=False, repr=False)
class HautusTest(_Test):
    """For each of the `eigenvalues` z, the smallest singular value of [A - zI, B] over the largest.

    The pair passes if all these `ratios` exceed `threshold`.
    """

    eigenvalues: ComplexArray
    ratios: RealArray


@dataclass(frozen=True, eq=False, repr=False)
class FeedbackTest(_Test):
    """The poles before and after a random `gain`.

    The pair passes if `gap`, the least distance between the two lists, exceeds `threshold`.
    """

    gain: RealArray
    open_loop_poles: ComplexArray
    closed_loop_poles: ComplexArray
    gap: float


@dataclass(frozen=True, eq=False, repr=False)
class RootSearch(_Test):
    """The `points` z visited, and the smallest singular value of [A - zI, B] at each.

    The pair passes if all these `values` exceed `threshold`; if one does not, it is the last.
    """

    points: ComplexArray
    values: RealArray
    evaluations: int


def _options(precision: Precision, tol: float | None) -> tuple[bool, float | None]:
    return bool(choice(precision, "precision", ("double", "single"))), optional_number(tol, "tol")


def _search_options(tol: float, max_evaluations: int) -> tuple[float, int]:
    return real_number(tol, "tol"), whole_number(max_evaluations, "max_evaluations")


def krylov_test(
    A: MatrixLike,
    B: MatrixLike = None,
    *,
    precision: Precision = "double",
    tol: float | None = None,
) -> KrylovTest:
    """Test C2: the pair is controllable if [B, AB, ..., A^(n-1) B] has rank n.

    It fails, calling a controllable pair uncontrollable, when the powers of A differ much in size:
    for widely spread eigenvalues, or for almost any A once n passes a few dozen.

    Parameters
    ----------
    A, B
        As for `polewright.controllability`.
    precision : {"double", "single"}
        "single" rounds every matrix to 24 bits, which is near the thesis's machine.
    tol : float, optional
        Relative to the largest singular value. The default is n m times the working epsilon.

    Examples
    --------
    >>> from polewright.classical import krylov_test
    >>> krylov_test([[1, 0], [0, 1]], [1, 1]).rank
    1
    """
    return KrylovTest(*_core.krylov_test(*input_pair(A, B), *_options(precision, tol)))


def hautus_test(
    A: MatrixLike,
    B: MatrixLike = None,
    *,
    precision: Precision = "double",
    tol: float | None = None,
) -> HautusTest:
    """Test C3: the pair is controllable if [A - zI, B] has rank n at each eigenvalue z of A.

    It fails, calling an uncontrollable pair controllable, when the fixed eigenvalue is ill
    conditioned: the rank is then taken at the wrong point. It takes O(n^4) operations.

    With ``precision="single"`` the matrices are rounded to 24 bits and the eigenvalues are computed
    in that precision. `tol` is the threshold, by default 10 n times the working epsilon.
    """
    return HautusTest(*_core.hautus_test(*input_pair(A, B), *_options(precision, tol)))


def feedback_test(
    A: MatrixLike,
    B: MatrixLike = None,
    *,
    precision: Precision = "double",
    tol: float | None = None,
    seed: int = 0,
) -> FeedbackTest:
    """Test C4: the pair is controllable if a random gain K moves every eigenvalue of A.

    It fails, calling an uncontrollable pair controllable, when the fixed eigenvalue is ill
    conditioned in A or in A - B K: rounding then moves it.

    K is drawn from (-1, 1) by `seed`, and scaled by a power of two that brings B to the size of A.
    `precision` is as for `hautus_test`. `tol` is relative to the Frobenius norm of A, by default
    10 n times the working epsilon.
    """
    options = _options(precision, tol)
    return FeedbackTest(
        *_core.feedback_test(*input_pair(A, B), *options, whole_number(seed, "seed"))
    )


def algorithm_a(
    A: MatrixLike, B: MatrixLike = None, *, tol: float = 1e-8, max_evaluations: int = 100_000
) -> RootSearch:
    """Algorithm A: look for a real z at which [A - zI, B] loses rank.

    It walks along the axis in steps of the smallest singular value, which cannot pass a zero, and
    tries Newton's method where the slope is steady. A value of at most `tol` times the 2-norm of
    [A B] is a zero.

    It fails when the fixed poles are complex, since it never leaves the axis, and it finds false
    zeros when bad units inflate the norm. Where the pair is nearly uncontrollable its steps are
    short, and it may raise `ConvergenceError` after `max_evaluations` decompositions.
    """
    return RootSearch(*_core.algorithm_a(*input_pair(A, B), *_search_options(tol, max_evaluations)))


def algorithm_b(
    A: MatrixLike, B: MatrixLike = None, *, tol: float = 1e-8, max_evaluations: int = 100_000
) -> RootSearch:
    """Algorithm B: the walk of `algorithm_a`, with the least value on each vertical line.

    It fails if the search along a line misses a dip narrower than 1/512 of the norm of [A B], and
    it runs out of evaluations much sooner than `algorithm_a`. Its least value is not the distance
    to uncontrollability, since it searches only the ring in which zeros can lie.
    """
    return RootSearch(*_core.algorithm_b(*input_pair(A, B), *_search_options(tol, max_evaluations)))
