"""Bezout matrices, and the Hermitian forms made from them."""

import math
from dataclasses import replace

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input.arguments import state_matrix
from .._input.rationals import Array, are_exact, given_items
from .._input.regions import RegionLike, Sector
from .._location.count import count_eigenvalues
from .._types import MatrixLike
from ._algebra import (
    conjugate,
    exact_polynomials,
    is_symbolic,
    leading_minors,
    parts,
    published,
    unit_i,
)
from ._criteria import (
    Criterion,
    by_inertia,
    declined,
    inertia,
    negative_squares,
    vanishing_run,
)
from ._numbers import exact_hermitian
from ._problem import read_problem


def _bezout(f: Array, g: Array) -> Array:
    n = max(len(f), len(g)) - 1
    a, b = (np.append(h[::-1], [0 * h[0]] * (n + 1 - len(h))) for h in (f, g))
    # f(x) g(y) - f(y) g(x) is divided by x - y, from the highest power of x down.
    matrix: Array = np.outer(a[1:], b[:-1]) - np.outer(b[1:], a[:-1])
    for k in range(n - 2, -1, -1):
        matrix[k, 1:] += matrix[k + 1, :-1]
    return matrix


def bezout_matrix(f: MatrixLike, g: MatrixLike) -> Array:
    """The matrix c for which (f(x) g(y) - f(y) g(x)) / (x - y) is the sum of c[k, l] x^k y^l.

    Its nullity is the degree of the greatest common divisor of f and g.

    Examples
    --------
    >>> from polewright.classical import bezout_matrix
    >>> bezout_matrix([1, 3, 2], [1, 1]).astype(int)
    array([[1, 1],
           [1, 1]])
    """
    return published(_bezout(*exact_polynomials(f=f, g=g)))


def _hermite(f: Array) -> Array:
    matrix: Array = _bezout(conjugate(f), f) * unit_i(f)
    return matrix


def hermite_form(coefficients: MatrixLike) -> Criterion:
    """Hermite's form of Theorem 2.1, for the upper half-plane.

    If it is not singular, its positive squares count the zeros inside. They are counted exactly,
    whether or not a leading minor vanishes.
    """
    problem = read_problem(coefficients, "upper")
    return by_inertia(problem, _hermite(problem.f))


def mirrored_in_axis(f: Array) -> Array:
    """conj(f)(-x), whose zeros are the mirror images of f's in the imaginary axis."""
    mirrored: Array = conjugate(f) * np.array([(-1) ** k for k in range(len(f))][::-1], object)
    return mirrored


def fujiwara_form(coefficients: MatrixLike, region: RegionLike = "left") -> Criterion:
    """Fujiwara's form for "left", "unit-disk" or a `Sector`: Theorems 2.5, 2.9 and 2.11.

    It is read as `hermite_form` is. Row i of the form for "left" has the sign (-1)^i, where the
    thesis's (-1)^(n - 1 - i) is wrong for an even degree.

    The sector's form is for a real polynomial, and a sector about the real axis no wider than a
    half-plane. It only decides whether every zero is inside, so it gives no count otherwise.
    """
    if not isinstance(region, Sector):
        named_region(region, "left", "unit-disk", also=" or a Sector")
    problem = read_problem(coefficients, region)
    f = problem.f
    if isinstance(region, Sector):
        if reason := unfit_for_sector(f, region):
            return declined("sector", reason)
        turn = lower_edge(region)
        turned = f * np.cumprod(np.array([1] + [turn] * (len(f) - 1), object))[::-1]
        return all_or_nothing(by_inertia(problem, _hermite(turned)))
    if region == "left":
        signs = np.array([(-1) ** i for i in range(len(f) - 1)], object)
        return by_inertia(problem, _bezout(f, mirrored_in_axis(f)) * signs[:, None])
    return by_inertia(problem, _bezout(f, conjugate(f)[::-1])[:, ::-1])


def named_region(region: object, *allowed: str, also: str = "") -> str:
    if not isinstance(region, str) or region not in allowed:
        names = ", ".join(map(repr, allowed))
        raise InputError(f"region is {region!r}, but this criterion takes {names}{also}")
    return region


def unfit_for_sector(f: Array, sector: Sector) -> str:
    if is_symbolic(f[0]) or any(parts(f)[1]):
        return "a sector's criterion is for real, rational coefficients"
    if abs(sector.direction) not in (0, math.pi) or sector.half_angle > math.pi / 2:
        return "the sector must be about the real axis, and no wider than a half-plane"
    return ""


def lower_edge(sector: Sector) -> object:
    """Moved inward, so that a zero within rounding of the edge is not inside."""
    with IMPORTING:
        from .._location.exact import edge

    return edge(sector, -1, -1)


def all_or_nothing(found: Criterion) -> Criterion:
    if found.outside == 0:
        return found
    reason = "not every zero is inside, and the form says no more: it counts a half-plane"
    return replace(found, inside=None, boundary=None, outside=None, reason=reason)


def jacobi_rule(H: MatrixLike) -> Criterion:
    """The inertia of a Hermitian matrix from the signs of its leading minors.

    `inside`, `boundary` and `outside` are the numbers of positive, zero and negative eigenvalues.
    Minor r must not be zero, where r is the rank. By Gantmacher's rule two in a row before it may.
    """
    h = exact_hermitian(H, "H")
    if not are_exact(given_items(state_matrix(H), h.shape)):
        found = count_eigenvalues(h, "right")
        if not (found.robust or found.boundary):
            warn_if_doubtful(
                "the count is exact for the decimals that print H, but a change in their last "
                "digits might alter it"
            )
    minors, rank = leading_minors(h), len(h) - inertia(h)[1]
    if first := vanishing_run(minors[:rank], 2):
        reason = f"minor {first} is zero, and the rank is {rank}"
        return Criterion("right", h, minors, reason=reason)
    negative = negative_squares(minors[:rank])
    return Criterion("right", h, minors, rank - negative, len(h) - rank, negative)
