"""How many eigenvalues or zeros lie in a region."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from .. import _core
from .._errors import InputError, ResultOverflowError, warn_if_doubtful
from .._input.arguments import is_discrete, state_matrix
from .._input.arrays import any_matrix, for_core, numbers
from .._input.polynomials import read_polynomial
from .._input.rationals import Array, are_exact, given_items, is_irrational, rationals, underflows
from .._input.regions import RegionLike, Shape, read_region, stable_region
from .._results import Result
from .._types import MatrixLike

# Exact arithmetic settles an undecided count up to these sizes.
_MAX_DEGREE = 400
_MAX_ORDER = 200


@dataclass(frozen=True, repr=False)
class Count(Result):
    """Eigenvalues or zeros, counted with multiplicity.

    Attributes
    ----------
    inside, boundary, outside : int
    robust : bool
        Whether the count is proved to survive a relative change of 4 eps in each entry or
        coefficient. It never is with a zero on the boundary.
    proved : bool
        Whether the count is certain for the input as given. If not, a warning has said why.
    """

    inside: int
    boundary: int
    outside: int
    robust: bool
    proved: bool = True


def count_zeros(coefficients: MatrixLike, region: RegionLike = "left") -> Count:
    """Count a polynomial's zeros inside a region, on its boundary and outside it.

    A proof is sought in floating point, and failing that, up to degree 400, in exact arithmetic.
    There a float is read as the shortest decimal that prints it, so that 0.9 is 9/10.

    Parameters
    ----------
    coefficients : array_like or polynomial
        Real or complex, highest power first; or a polynomial of NumPy or sympy.
    region : {"left", "right", "upper", "lower", "unit-disk"}, HalfPlane, Disk or Sector
        A zero within 1.4e-14 radians of a sector's edge, or at its tip, is on the boundary.

    Warns
    -----
    AccuracyWarning
        If the count is not proved; or if the input has floats, no zero is on the boundary, and the
        count may depend on their last digits.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.count_zeros([1, 3, 30, 30, 200])   # it has the factor s^2 + 10
    Count
      inside    2
      boundary  2
      outside   0
      robust    False
      proved    True
    """
    f, shape = read_polynomial(coefficients, "coefficients"), read_region(region, "region")
    # Zeros at the origin, of which a delay has many, need not count against the limit.
    end = np.flatnonzero(f.items)[-1] + 1
    parts = [_count_zeros(f.items[:end], None if f.rounded is None else f.rounded[:end], shape)]
    if end <= f.degree:
        origin = _count_zeros(np.array([1, 0], object), np.array([1, 0], complex), shape)
        parts += [origin] * (f.degree + 1 - end)
    return _judged(_total(parts), f.items, "coefficients", f"the degree is above {_MAX_DEGREE}")


def _count_zeros(items: Array, rounded: Array | None, shape: Shape) -> Count:
    estimate = None
    with suppress(ResultOverflowError):
        if rounded is not None:
            inside, boundary, outside, proved = _core.count_zeros(rounded, shape._in_core())
            estimate = Count(inside, boundary, outside, proved, proved)
    is_too_long = len(items) - 1 > _MAX_DEGREE
    if estimate and (estimate.proved or is_too_long):
        return estimate
    if is_too_long:
        raise InputError(
            "coefficients span more than the range of double precision, and their degree of "
            f"{len(items) - 1} is above the limit of {_MAX_DEGREE} for exact arithmetic"
        )

    from .._exact import gaussian
    from . import exact as location

    (exact,) = gaussian.to_integers(rationals(items))
    inside, boundary, outside = location.count_zeros(exact, shape)
    return Count(inside, boundary, outside, not boundary and location.is_robust(exact, shape))


def count_eigenvalues(A: MatrixLike, region: RegionLike = "left") -> Count:
    """Count a matrix's eigenvalues inside a region, on its boundary and outside it.

    It is as `count_zeros`. Exact arithmetic serves up to order 200. Where a permutation makes A
    block triangular, that limit is for each block.

    Parameters
    ----------
    A : array_like, shape (n, n), or state-space system
    region : {"left", "right", "upper", "lower", "unit-disk"}, HalfPlane, Disk or Sector
        A system's `dt` has no effect on it.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.count_eigenvalues([[0, 1], [-4, -2]], pw.Sector.from_damping(0.4)).inside
    2
    """
    return _count_eigenvalues(A, read_region(region, "region"), verdict_only=False)


def is_stable(A: MatrixLike, *, discrete: bool | None = None) -> bool:
    """Whether every eigenvalue is in the open left half-plane or, if `discrete`, the unit disk.

    An eigenvalue on the boundary, as of an undamped system, is not stable. The verdict is that of
    `count_eigenvalues`, with its warnings. A state-space system's `dt` sets `discrete`.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.is_stable([[0, 1], [-1, 0]]), pw.is_stable([[0, 1], [-1, -1e-9]])
    (False, True)
    """
    found = _count_eigenvalues(A, stable_region(is_discrete(A, discrete)), verdict_only=True)
    return found.boundary == found.outside == 0


def _count_eigenvalues(A: MatrixLike, shape: Shape, verdict_only: bool) -> Count:
    """With `verdict_only` it may stop at the first part that has an eigenvalue outside."""
    given = state_matrix(A)
    a = _square_matrix(given)
    routine = _core.count_complex_parts if a.dtype.kind == "c" else _core.count_real_parts
    parts = [(states, Count(*found, found[3])) for states, found in routine(a, shape._in_core())]
    if underflows(given, a):
        parts = [(list(range(len(a))), _total([part for _, part in parts], trusted=False))]
    if all(part.proved for _, part in parts):
        return _total([part for _, part in parts])
    if verdict_only and (sure := [part for _, part in parts if part.proved and part.outside]):
        return sure[0]

    from . import exact as location

    items = given_items(given, a.shape)

    def settled(states: list[int], part: Count) -> Count:
        if part.proved or len(states) > _MAX_ORDER:
            return part
        block = rationals(items[np.ix_(states, states)])
        return Count(*location.count_eigenvalues_and_judge(block, shape))

    found = _total([settled(*part) for part in parts])
    return _judged(found, items, "A", f"the order is above {_MAX_ORDER}")


def _square_matrix(given: MatrixLike) -> Array:
    array = numbers(given, "A")
    if array.ndim == 1 and array.size > 1:
        raise InputError(
            f"A must be a matrix, but has shape {array.shape}; for a polynomial use count_zeros"
        )
    return for_core(any_matrix(array, "A"))


def _total(parts: list[Count], trusted: bool = True) -> Count:
    return Count(
        sum(part.inside for part in parts),
        sum(part.boundary for part in parts),
        sum(part.outside for part in parts),
        trusted and all(part.robust for part in parts),
        trusted and all(part.proved for part in parts),
    )


def _judged(found: Count, items: Array, name: str, too_large: str) -> Count:
    """A count of the entries as they were read, with the warning that it deserves."""
    if not found.proved:
        warn_if_doubtful(
            f"the count is undecided: floating point gave no proof, and {too_large}, the limit for "
            "exact arithmetic; it is that of the computed eigenvalues"
        )
    if found.robust or not found.proved:
        return found
    if any(map(is_irrational, items.flat)):
        warn_if_doubtful(
            f"the count is undecided: it may depend on the rounding of the irrationals in {name}; "
            "classical.routh_table takes them exactly"
        )
        return replace(found, proved=False)
    if not found.boundary and not are_exact(items):
        warn_if_doubtful(
            f"the count is exact for the decimals that print {name}, but a change in their last "
            "digits might alter it"
        )
    return found
