"""Exact counts of zeros in a region.

The boundary is written as z = N(t) / D(t) for real t. The numerator of f(z) is then P(t) + i Q(t),
and the Cauchy index of Q / P says how far its argument turns.
"""

import math
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly

from .._core import EDGE_TOLERANCE
from .._exact.gaussian import (
    Gaussian,
    characteristic_polynomial,
    from_real,
    pencil_polynomial,
    substitute,
    to_integers,
)
from .._exact.modular import minimal_polynomial
from .._exact.rationals import flint_matrix, real_form, to_flint
from .._exact.sturm import cauchy_index, distinct_real_zeros
from .._input.float_mode import in_default_mode
from .._input.rationals import IMAGINARY_UNIT, Array, ComplexFraction, rational
from .._input.regions import Algebraic, HalfPlane, Sector
from .._input.series import Series

# Inside, on the boundary, outside.
Counts: TypeAlias = tuple[int, int, int]

_LAST_DIGITS = 50  # a relative change of 2^-50 is 4 eps


_Curve: TypeAlias = list[Gaussian]  # N and D


def count_zeros(f: Gaussian, region: Algebraic) -> Counts:
    n = f.degree()
    if isinstance(region, Sector):
        return _count_in_sector(f, region)
    upper, lower = _above_and_below(substitute(f, *_boundary(f, region)[0]))
    return upper, n - upper - lower, lower


def count_zeros_and_robustness(
    items: Array, region: Algebraic, asks_robust: bool
) -> tuple[int, int, int, bool]:
    """The counts, and with `asks_robust` whether they are robust."""
    (f,) = to_integers(items)
    counts = count_zeros(f, region)
    return *counts, asks_robust and not counts[1] and is_robust(f, region)


@in_default_mode
def count_eigenvalues(matrix: Array, region: Algebraic) -> Counts:
    return count_zeros(characteristic_polynomial(matrix), region)


def count_pencil(matrix: Array, e: Array, region: Algebraic) -> tuple[int, int, int, bool]:
    """The counts, which are not shown to be robust."""
    return *count_zeros(pencil_polynomial(matrix, e), region), False


def count_defective(matrix: Array, region: Algebraic, e: Array | None = None) -> Counts:
    """Of the repeated zeros of the minimal polynomial, for a region that holds their conjugates."""
    form = real_form(matrix)
    if e is not None:
        # The quotient has long fractions, and is needed only if a zero on the boundary is repeated.
        f = pencil_polynomial(matrix, e)
        if not f.imag and not count_zeros(from_real(f.real.gcd(f.real.derivative())), region)[1]:
            return 0, 0, 0
        blocks = np.eye(form.nrows() // len(e), dtype=int).astype(object)
        form = flint_matrix(np.kron(e, blocks)).solve(form)
    a, scale = form.numer_denom()
    minimal = minimal_polynomial(a)(fmpz_poly([0, scale]))
    repeated = minimal.gcd(minimal.derivative())
    return count_zeros(from_real(repeated), region) if repeated.degree() else (0, 0, 0)


def count_eigenvalues_and_robustness(
    matrix: Array, region: Algebraic
) -> tuple[int, int, int, bool]:
    """The counts, and whether they are robust. That is only sought for a Hessenberg matrix."""
    f, n = characteristic_polynomial(matrix), len(matrix)
    counts = count_zeros(f, region)
    upper = matrix.T if np.tril(matrix != 0, -2).any() else matrix
    if counts[1] or np.tril(upper != 0, -2).any():
        return *counts, False
    # With these signs every term of the determinant is positive. A term has at most n factors.
    sizes = np.array([abs(z.real) + abs(z.imag) for z in upper.flat]).reshape(n, n)
    terms = characteristic_polynomial(
        sizes * (2 * np.eye(n, k=-1, dtype=int) - 1).astype(object)
    ).real
    level = Gaussian(f.real * terms[n], f.imag * terms[n])
    return *counts, is_robust(level, region, from_real(terms * f.real[n] * (n + 1)))


def is_robust(f: Gaussian, region: Algebraic, sizes: Gaussian | None = None) -> bool:
    """Whether no change in the coefficients' last digits can put a zero on the boundary.

    With a_k the coefficients of f, or of `sizes`, such a change is at most e sum |a_k| |z|^k. By
    Cauchy's inequality it is enough that |f(z)|^2 exceeds e^2 (n + 1) sum |a_k|^2 |z|^(2k), and
    along the boundary both are polynomials in t.
    """
    n, (x, y) = f.degree(), sizes or f
    squares = from_real(fmpz_poly([x[k] ** 2 + y[k] ** 2 for k in range(n + 1)]))
    for curve in _boundary(f, region):
        change = substitute(squares, *(from_real(g.squared_size()) for g in curve))
        excess = substitute(f, *curve).squared_size() * 4**_LAST_DIGITS - change.real * (n + 1)
        if not _stays_positive(excess, 2 * n, region):
            return False
    return True


def is_series_robust(series: Series, region: Algebraic) -> bool:
    """As `is_robust`, for a change in the weights w_k: it is at most e sum |w_k| |p_k(u)|."""
    n = len(series.weights) - 1
    line, unit = to_integers([series.scale, series.offset], [1])
    # Only to tell whether the problem is real, and a sector's edges therefore alike.
    (given,) = to_integers([*series.weights, series.offset, series.scale])
    for top, bottom in _boundary(given, region):
        curve = substitute(line, top, bottom), bottom.times(unit)
        real, imag, change = fmpq_poly(), fmpq_poly(), fmpq_poly()
        (c, d), lift = curve[1], curve[1].squared_size()
        for weight, p in zip(series.weights, series.basis(), strict=True):
            # Each step raises what went before to the next power of the curve's denominator.
            real, imag, change = real * c - imag * d, real * d + imag * c, change * lift
            if weight:
                x, y = map(fmpq_poly, substitute(from_real(p), *curve))
                u, v = (to_flint(w) * fmpq(1, p.denom()) for w in (weight.real, weight.imag))
                real, imag = real + x * u - y * v, imag + x * v + y * u
                change += (x * x + y * y) * (u * u + v * v)
        excess = (real * real + imag * imag) * 4**_LAST_DIGITS - change * (n + 1)
        if not _stays_positive(excess.numer(), 2 * n, region):
            return False
    return True


def _stays_positive(f: fmpz_poly, degree: int, region: Algebraic) -> bool:
    return f[0] > 0 and f[degree] > 0 and not _changes_sign(f, region)


def _changes_sign(f: fmpz_poly, region: Algebraic) -> bool:
    if not any(f.coeffs()[1::2]):
        f, on_ray = fmpz_poly(f.coeffs()[::2]), True
    else:
        on_ray = isinstance(region, Sector)
    if on_ray and min(f.coeffs()) >= 0:
        return False
    return distinct_real_zeros(f, positive=on_ray) > 0


@in_default_mode
def edge(sector: Sector, side: int, outward: int) -> Any:
    """The direction of the upper (1) or lower (-1) edge, moved out (1) or in (-1) by rounding."""
    angle = _edge_angle(sector, outward)
    return _axis(sector) * ComplexFraction(
        Fraction(math.cos(angle)), Fraction(side * math.sin(angle))
    )


def _edge_angle(sector: Sector, outward: int) -> float:
    return float(sector.half_angle) + outward * EDGE_TOLERANCE


def _axis(sector: Sector) -> Any:
    angle = float(sector.direction)
    if abs(angle) == math.pi:
        return Fraction(-1)
    return ComplexFraction(Fraction(math.cos(angle)), Fraction(math.sin(angle)))


def _is_symmetric(f: Gaussian, sector: Sector) -> bool:
    return not f.imag and not _axis(sector).imag


def _boundary(f: Gaussian, region: Algebraic) -> list[_Curve]:
    """A line or a circle has the region on its left. A sector has four rays, with t positive."""
    if isinstance(region, Sector):
        sides = (1,) if _is_symmetric(f, region) else (-1, 1)
        return [_ray(region, side, outward) for side in sides for outward in (-1, 1)]
    if isinstance(region, HalfPlane):
        return [
            to_integers([-IMAGINARY_UNIT * rational(region.normal), rational(region.point)], [1])
        ]
    center, radius = rational(region.center), rational(region.radius)
    return [to_integers([center + radius, (center - radius) * IMAGINARY_UNIT], [1, IMAGINARY_UNIT])]


def _ray(sector: Sector, side: int, outward: int) -> _Curve:
    return to_integers([edge(sector, side, outward), 0], [1])


def _coprime_parts(f: Gaussian) -> tuple[fmpz_poly, fmpz_poly, fmpz_poly]:
    """P, Q and g, where a constant times f is g (P + i Q), and P has full degree and P(0) != 0."""
    common = f.real.gcd(f.imag)
    p, q = f.real // common, f.imag // common
    turned = ((p, q), (-q, p), (p - q, p + q))
    return *next((a, b) for a, b in turned if a[0] != 0 and a.degree() >= b.degree()), common


def _above_and_below(f: Gaussian) -> tuple[int, int]:
    p, q, common = _coprime_parts(f)
    # The common factor is real, so its other zeros come in conjugate pairs.
    real = sum(m * distinct_real_zeros(g) for g, m in common.factor_squarefree()[1])
    index = cauchy_index(q, p)
    return (f.degree() - real - index) // 2, (f.degree() - real + index) // 2


def _count_in_sector(f: Gaussian, sector: Sector) -> Counts:
    """By the argument principle, in the sector narrowed and widened by rounding."""
    at_origin = next(k for k in range(f.degree() + 1) if f.real[k] or f.imag[k])
    f = Gaussian(*(fmpz_poly(part.coeffs()[at_origin:]) for part in f))
    n = f.degree()

    def within(outward: int) -> int:
        angle = _edge_angle(sector, outward)
        if not 0 < angle < math.pi:
            return n if angle > 0 else 0
        lower = _turn(substitute(f, *_ray(sector, -1, outward)))
        upper = (
            -lower if _is_symmetric(f, sector) else _turn(substitute(f, *_ray(sector, 1, outward)))
        )
        return round((lower + 2 * n * angle - upper) / (2 * math.pi))

    narrow, wide = within(-1), within(1)
    return narrow, at_origin + wide - narrow, n - wide


def _turn(f: Gaussian) -> float:
    """The change in the argument of f(t) as t goes from 0 to infinity."""
    p, q, _ = _coprime_parts(f)

    def slope_angle(k: int) -> float:
        rise, run = int(q[k]), int(p[k])
        size = abs(rise) + abs(run)
        return math.atan2((rise if run > 0 else -rise) / size, abs(run) / size)

    return slope_angle(p.degree()) - slope_angle(0) - math.pi * cauchy_index(q, p, positive=True)
