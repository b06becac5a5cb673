"""How many eigenvalues or zeros lie in a region."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from .._errors import ConvergenceError, InputError, ResultOverflowError, warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input import series, transfer
from .._input.arguments import (
    declared_discrete,
    is_factored,
    is_transfer_function,
    period_of,
    split_descriptor,
    state_matrix,
)
from .._input.arrays import any_matrix, for_core, numbers, real_matrix, require_finite_entries
from .._input.float_mode import in_default_mode
from .._input.polynomials import read_polynomial
from .._input.rationals import (
    Array,
    are_exact,
    given_items,
    is_rounded,
    lacks_digits,
    rationals,
    underflows,
)
from .._input.regions import (
    RegionLike,
    Sampled,
    Shape,
    read_region,
    require_own_period,
    warn_if_for_s_plane,
)
from .._results import Result
from .._types import MatrixLike, RealArray

# Exact arithmetic settles an undecided count up to these sizes.
_MAX_DEGREE = 400
MAX_EXACT_ORDER = 200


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


@dataclass(frozen=True)
class _Part:
    """The count of a factor or a diagonal block, and why it is not proved if it is not."""

    count: Count
    doubt: str = ""


@in_default_mode
def count_zeros(coefficients: MatrixLike, region: RegionLike = "left") -> Count:
    """Count a polynomial's zeros inside a region, on its boundary and outside it.

    A proof is sought in floating point, and failing that, up to degree 400, in exact arithmetic.
    There a float is read as the shortest decimal that prints it, so that 0.9 is 9/10.

    Parameters
    ----------
    coefficients : array_like or polynomial
        Real or complex, highest power first; or a polynomial of NumPy or sympy. Of a transfer
        function with one input and one output the zeros are counted: for its poles pass its `den`.
    region : {"left", "right", "upper", "lower", "unit-disk"}, HalfPlane, Disk, Sector or Sampled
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
    shape, name = read_region(region, "region"), "coefficients"
    _check_plane(shape, coefficients)
    if is_factored(coefficients):
        return count_listed(transfer.part_of(coefficients, "zeros", name), shape, name)
    if is_transfer_function(coefficients):
        coefficients = transfer.part_of(coefficients, "num", name)
    return count_polynomial(coefficients, shape, name)


def _check_plane(shape: Shape, system: MatrixLike) -> None:
    require_own_period([shape], declared_discrete(system), period_of(system, "system"))
    warn_if_for_s_plane([shape], declared_discrete(system))


def count_polynomial(value: MatrixLike, shape: Shape, name: str) -> Count:
    is_converted = series.is_series(value) and not series.is_plain(value)
    if is_converted and series.degree(value) > series.MAX_DEGREE:
        return _with_warning([_estimate_series(value, shape, name)], value.coef, name)
    f = read_polynomial(value, name)
    # Zeros at the origin, of which a delay has many, need not count against the limit.
    end = np.flatnonzero(f.items)[-1] + 1
    rounded = None if f.rounded is None else f.rounded[:end]
    terms = series.read_series(value, name) if is_converted else None
    parts = [_count_factor(f.items[:end], rounded, shape, name, asks_robust=terms is None)]
    if end <= f.degree:
        origin = _count_factor(np.array([1, 0], object), np.array([1, 0], complex), shape, name)
        parts += [origin] * (f.degree + 1 - end)
    if terms is not None:
        # Its own coefficients are those whose last digits are in doubt, and they may cancel.
        found = _total(parts)
        robust = found.proved and not found.boundary and not isinstance(shape, Sampled)
        robust = robust and _exact().is_series_robust(terms, shape)
        parts = [replace(part, count=replace(part.count, robust=robust)) for part in parts]
    return _with_warning(parts, f.items, name)


def _count_factor(
    items: Array, rounded: Array | None, shape: Shape, name: str, asks_robust: bool = True
) -> _Part:
    """Without `asks_robust`, exact arithmetic does not ask whether the count is robust."""
    is_too_long, estimate = len(items) - 1 > _MAX_DEGREE, None
    if rounded is not None:
        with suppress(ResultOverflowError, *(() if is_too_long else (ConvergenceError,))):
            *counts, proved = _core.count_zeros(rounded, shape._in_core())
            proved = proved and shape._fits_doubles() and not any(map(lacks_digits, items))
            estimate = Count(counts[0], counts[1], counts[2], proved, proved)
    if estimate and estimate.proved:
        return _Part(estimate)
    if isinstance(shape, Sampled):
        return _without_exact_edge(estimate, name)
    if estimate and is_too_long:
        return _too_large(estimate, f"the degree is above {_MAX_DEGREE}")
    if is_too_long:
        raise InputError(
            f"the entries of {name} span more than the range of double precision, and the degree "
            f"of {len(items) - 1} is above the limit of {_MAX_DEGREE} for exact arithmetic"
        )
    found = Count(*_exact().count_zeros_and_robustness(rationals(items), shape, asks_robust))
    return _as_read(found, items, shape, name)


def _estimate_series(value: Any, shape: Shape, name: str) -> _Part:
    """By NumPy's zeros, which it finds in the series' own basis."""
    series.read_series(value, name)  # which checks the numbers
    depths = np.sign([shape._in_core().depth(z) for z in value.roots()]).tolist()
    estimate = Count(depths.count(1), depths.count(0), depths.count(-1), False, False)
    return _too_large(estimate, f"the degree is above {series.MAX_DEGREE}")


def count_listed(zeros: MatrixLike, shape: Shape, name: str) -> Count:
    """For zeros that are given themselves, and would be rounded by multiplying out."""
    rounded = numbers(zeros, name).ravel()
    require_finite_entries(rounded, name)
    items = given_items(zeros, rounded.shape)
    parts = [
        _count_factor(np.array([-1, item], object), np.array([-1, z], complex), shape, name)
        for item, z in zip(items, rounded, strict=True)
    ]
    return _with_warning(parts, items, name)


@in_default_mode
def count_eigenvalues(A: MatrixLike, region: RegionLike = "left", *, E: MatrixLike = None) -> Count:
    """Count a matrix's eigenvalues inside a region, on its boundary and outside it.

    It is as `count_zeros`. Exact arithmetic serves up to order 200. Where a permutation makes A
    block triangular, that limit is for each block.

    Parameters
    ----------
    A : array_like, shape (n, n), or a system
        Of a transfer function with one input and one output, the poles are counted.
    region : {"left", "right", "upper", "lower", "unit-disk"}, HalfPlane, Disk, Sector or Sampled
        For a system in discrete time it is in the z-plane, and one on the left brings a warning.
    E : array_like, shape (n, n), optional
        Real and nonsingular. The eigenvalues are then those of the pencil A - s E.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.count_eigenvalues([[0, 1], [-4, -2]], pw.Sector.from_damping(0.4)).inside
    2
    """
    shape = read_region(region, "region")
    A, E = split_descriptor(A, E)
    _check_plane(shape, A)
    if is_factored(A):
        return count_listed(transfer.part_of(A, "poles", "A"), shape, "A")
    if is_transfer_function(A):
        return count_polynomial(transfer.part_of(A, "den", "A"), shape, "A")
    return count_of_matrix(A, E, shape, stops_early=False)


def count_of_matrix(A: MatrixLike, E: MatrixLike, shape: Shape, stops_early: bool) -> Count:
    """With `stops_early` it may stop at the first part that has an eigenvalue outside."""
    given = state_matrix(A)
    array = numbers(given, "A")
    a = _square_matrix(array)
    e = None if E is None else real_matrix(E, "E")
    parts = _estimates(a, e, shape)
    if _is_misread(given, array, a) or (e is not None and _is_misread(E, numbers(E, "E"), e)):
        # Even the blocks are in doubt, since an entry may be zero only as a double.
        counts = [_Part(count) for _, count in parts if count]
        whole = _total(counts) if len(counts) == len(parts) else None
        parts = [(list(range(len(a))), whole and _unproved(whole))]
    elif not shape._fits_doubles():
        parts = [(states, count and _unproved(count)) for states, count in parts]
    sure = [count for _, count in parts if count and count.proved]
    if len(sure) == len(parts):
        return _total([_Part(count) for count in sure])
    if stops_early and (unstable := [count for count in sure if count.outside]):
        return unstable[0]

    items = given_items(given, a.shape)
    e_items = None if e is None else given_items(E, a.shape)
    if e_items is not None and (e_items == np.eye(len(a), dtype=int)).all():
        e_items = None
    read, name = (items, "A") if e_items is None else (np.array([items, e_items]), "A and E")

    def settled(states: list[int], estimate: Count | None) -> _Part:
        if estimate and estimate.proved:
            return _Part(estimate)
        if isinstance(shape, Sampled):
            return _without_exact_edge(estimate, name)
        if len(states) <= MAX_EXACT_ORDER:
            block = read.take(states, -1).take(states, -2)
            if e_items is None:
                found = _exact().count_eigenvalues_and_robustness(rationals(block), shape)
            else:
                found = _exact().count_pencil(*rationals(block), shape)
            return _as_read(Count(*found), block, shape, name)
        if estimate is None:
            raise ConvergenceError(
                f"the eigenvalues of A did not converge, and the order is above "
                f"{MAX_EXACT_ORDER}, the limit for exact arithmetic"
            )
        return _too_large(estimate, f"the order is above {MAX_EXACT_ORDER}")

    return _with_warning([settled(*part) for part in parts], read, name)


def _is_misread(given: MatrixLike, array: Array, rounded: Array) -> bool:
    """Whether an entry has lost more than its last digits on the way to a double."""
    # Objects, which may be sympy's, are always read as complex.
    may_be_symbolic = array.dtype.kind == "c" and str(getattr(given, "dtype", "object")) == "object"
    return underflows(given, rounded) or (
        may_be_symbolic and any(map(lacks_digits, given_items(given, rounded.shape).flat))
    )


def _square_matrix(array: Array) -> Array:
    if array.ndim == 1 and array.size > 1:
        raise InputError(
            f"A must be a matrix, but has shape {array.shape}; for a polynomial use count_zeros"
        )
    return for_core(any_matrix(array, "A"))


def _estimates(a: Array, e: RealArray | None, shape: Shape) -> list[tuple[list[int], Count | None]]:
    """The states of each diagonal block, and its count in floating point if that converged."""
    routine = _core.count_complex_parts if a.dtype.kind == "c" else _core.count_real_parts
    with suppress(ConvergenceError):
        return [
            (states, Count(*found, found[3])) for states, found in routine(a, shape._in_core(), e)
        ]
    with IMPORTING:
        from scipy.sparse.csgraph import connected_components

    # One block has spoilt the call for all, so each is tried alone.
    count, labels = connected_components(
        a != 0 if e is None else (a != 0) | (e != 0), connection="strong"
    )
    if count == 1:
        return [(list(range(len(a))), None)]
    return [
        (block[states].tolist(), found)
        for block in (np.flatnonzero(labels == k) for k in range(count))
        for states, found in _estimates(
            for_core(a[np.ix_(block, block)]), None if e is None else e[np.ix_(block, block)], shape
        )
    ]


def _exact() -> Any:
    with IMPORTING:
        from . import exact
    return exact


def _unproved(count: Count) -> Count:
    return replace(count, robust=False, proved=False)


def _too_large(estimate: Count, size: str) -> _Part:
    return _Part(
        estimate,
        f"floating point gave no proof, and {size}, the limit for exact arithmetic; it is that of "
        "the computed eigenvalues",
    )


def _without_exact_edge(estimate: Count | None, name: str) -> _Part:
    reason = "exact arithmetic cannot follow the edge of a Sampled region"
    if estimate is None:
        raise ConvergenceError(f"floating point gave no count for {name}, and {reason}")
    return _Part(
        estimate,
        f"floating point gave no proof, and {reason}; it is that of the computed eigenvalues",
    )


def _as_read(found: Count, items: Array, shape: Shape, name: str) -> _Part:
    """An exact count is proved only if what had to be rounded for it cannot matter."""
    if not shape._is_rational():
        doubt = "the numbers in region; give them as fractions, and a direction within one turn"
    elif any(map(lacks_digits if found.robust else is_rounded, items.flat)):
        doubt = f"the irrationals in {name}; classical.routh_table takes them exactly"
    else:
        return _Part(found)
    return _Part(_unproved(found), f"it may depend on the rounding of {doubt}")


def _total(parts: list[_Part]) -> Count:
    counts = [part.count for part in parts]
    return Count(
        sum(count.inside for count in counts),
        sum(count.boundary for count in counts),
        sum(count.outside for count in counts),
        all(count.robust for count in counts),
        all(count.proved for count in counts),
    )


def _with_warning(parts: list[_Part], items: Array, name: str) -> Count:
    """The sum of the parts, with the warning that it deserves."""
    found = _total(parts)
    if not found.proved:
        warn_if_doubtful(f"the count is undecided: {next(p.doubt for p in parts if p.doubt)}")
    elif not (found.robust or found.boundary or are_exact(items)):
        warn_if_doubtful(
            f"the count is exact for the decimals that print {name}, but a change in their last "
            "digits might alter it"
        )
    return found
