"""A proved count is proved of what was passed, and not of a rounded copy."""

import math
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from numpy import polynomial

import polewright as pw
from known_zeros import counts
from polewright._input.polynomials import read_polynomial
from polewright._input.rationals import rational

S = sympy.Symbol("s")
FAMILIES = {
    polynomial.Polynomial: lambda k, u: u**k,
    polynomial.Chebyshev: sympy.chebyshevt,
    polynomial.Legendre: sympy.legendre,
    polynomial.Laguerre: sympy.laguerre,
    polynomial.Hermite: sympy.hermite,
    polynomial.HermiteE: sympy.hermite_prob,
}
ON_THE_BOUNDARY = pw.Count(0, 1, 0, False, True)
needs_long_double = pytest.mark.skipif(np.finfo(np.longdouble).nmant < 63, reason="it is a double")


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("unit", [1, 1j])
def test_a_series_is_expanded_as_sympy_expands_it(family, unit):
    weights, i = [3, -7, 1, 0, 9, 2], sympy.I if unit == 1j else 1
    series = family(
        [w / 10 * unit**k for k, w in enumerate(weights)], domain=[0.7, 2 * unit], window=[-1, 3]
    )
    u = -1 + 4 * (S - sympy.Rational(7, 10)) * sympy.expand(1 / (2 * i - sympy.Rational(7, 10)))
    f = sum(sympy.Rational(w, 10) * i**k * FAMILIES[family](k, u) for k, w in enumerate(weights))
    expected = [c.as_real_imag() for c in sympy.Poly(sympy.expand(f), S).all_coeffs()]
    assert [(z.real, z.imag) for z in map(rational, read_polynomial(series, "").items)] == expected


def test_a_mapped_polynomial_keeps_its_zero_at_the_origin():
    class Subclass(polynomial.Polynomial):
        pass

    for kind in (polynomial.Polynomial, Subclass):
        assert pw.count_zeros(kind([27, 13], domain=[7, 20])) == ON_THE_BOUNDARY
    assert pw.classical.routh_table(polynomial.Polynomial([27, 13], domain=[7, 20])).boundary == 1
    assert pw.classical.companion(polynomial.Chebyshev([1, 2, 3])).dtype == float


@pytest.mark.parametrize(
    ("family", "region"),
    [
        (polynomial.Chebyshev, "unit-disk"),
        (polynomial.Legendre, "unit-disk"),
        (polynomial.Laguerre, "right"),
        (polynomial.Laguerre, pw.Sector(0.1, 0)),
        (polynomial.Hermite, pw.HalfPlane(-1j, 1j)),
        (polynomial.HermiteE, pw.Disk(0, 16)),
    ],
)
def test_orthogonal_polynomials_have_their_zeros_in_their_interval(family, region):
    assert pw.count_zeros(family.basis(60), region) == pw.Count(60, 0, 0, True, True)


def test_a_series_is_robust_by_its_own_coefficients():
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        found = pw.count_zeros(polynomial.Polynomial([27.000000000000004, 13], domain=[7, 20]))
    assert found == pw.Count(1, 0, 0, False, True)
    assert pw.count_zeros(polynomial.Polynomial([27.000000000001, 13], domain=[7, 20])).robust


def test_series_at_the_edges():
    with pytest.warns(pw.AccuracyWarning, match="undecided.*above 400"):
        found = pw.count_zeros(polynomial.Chebyshev.basis(401), "unit-disk")
    assert found == pw.Count(401, 0, 0, False, False)
    assert counts(pw.count_zeros(polynomial.Legendre([5, 0, 0]))) == (0, 0, 0)
    assert counts(pw.count_zeros(polynomial.Chebyshev([0, 0, 1], domain=[1e-200, 2e-200])))[2] == 2
    assert pw.count_zeros(polynomial.Chebyshev([sympy.sqrt(2), 1])) == pw.Count(1, 0, 0, True)
    for series, words in (
        (polynomial.Chebyshev([0, 0]), "zero polynomial"),
        (polynomial.Chebyshev([1, np.nan]), r"coefficients.coef\[1\] is NaN"),
        (polynomial.Chebyshev([1, 1], domain=[2, 2]), "ends are equal"),
    ):
        with pytest.raises(pw.InputError, match=words):
            pw.count_zeros(series)


def just_below_one():
    context = mpmath.mp.clone()
    context.dps = 40
    yield from (1 - Fraction(1, 10**30), Decimal("0." + "9" * 30), sympy.Float("0." + "9" * 30, 40))
    yield from (1 - context.mpf(10) ** -30, 1 - context.mpc(10) ** -30)
    yield flint.fmpq(10**30 - 1, 10**30)
    if np.finfo(np.longdouble).nmant >= 63:
        yield from (1 - np.longdouble(2) ** -60, np.clongdouble(1 - np.longdouble(2) ** -60))


@pytest.mark.filterwarnings("ignore:the count is exact for the decimals")
@pytest.mark.parametrize("x", list(just_below_one()), ids=lambda x: type(x).__name__)
def test_digits_beyond_double_precision_count(x):
    inside = pw.Count(1, 0, 0, False, True)
    assert pw.count_zeros([-1.0, x], "unit-disk") == inside
    assert pw.count_zeros(np.poly1d([-1, x]), "unit-disk") == inside
    assert pw.count_eigenvalues([[x]], "unit-disk") == inside
    assert pw.is_stable([[0.5, 1], [0, x]], discrete=True)
    assert pw.controllability([[1, 0], [0, x]], [1, 1], exact=True)
    assert pw.classical.schur_cohn_criterion([-1, x]).inside == 1
    if not isinstance(x, flint.fmpq):
        assert pw.count_zeros([1, -1], pw.HalfPlane(x, 1)).inside == 1


def test_a_float_of_any_precision_is_the_decimal_that_prints_it():
    for x in (sympy.Float("0.9", 50), sympy.Float(0.9), mpmath.mpf(0.9), np.longdouble("0.9")):
        assert rational(x) == Fraction(9, 10)
    with pytest.raises(pw.InputError, match="exponent"):
        pw.count_zeros([1, Decimal("1e-999999999")])


@pytest.mark.filterwarnings("ignore:the count is exact for the decimals")
@pytest.mark.parametrize(
    "form", [np.array, pd.DataFrame, scipy.sparse.csr_array, list, lambda a: [*map(list, a)]]
)
@pytest.mark.parametrize("dtype", [np.int64, pytest.param(np.longdouble, marks=needs_long_double)])
def test_containers_round_nothing(form, dtype):
    A = np.array([[-(2**60) - 1, 2**60], [2**60, -(2**60)]]).astype(dtype)  # determinant 2^60
    assert pw.count_eigenvalues(form(A)) == pw.Count(2, 0, 0, False, True)


@pytest.mark.filterwarnings("ignore:the count is exact for the decimals")
def test_a_float_does_not_round_its_neighbours():
    big = 2**60
    for A in (
        [[-big - 1, 1.0], [big, -1.0]],
        [[np.array(-big - 1), 1.0], [big, -1.0]],
        pd.DataFrame({"a": [-big - 1, big], "b": [1.0, -1.0]}),
    ):
        assert pw.is_stable(A)
    assert pw.count_zeros((S**2 + sympy.Rational(1, 3)) * (S + 0.7)).boundary == 2
    assert pw.count_zeros((S**2 + 0.1) * (S + 0.7) * (S + 0.3)).boundary == 2
    assert counts(pw.count_zeros(np.poly1d([1, 10**400]))) == (1, 0, 0)


def test_an_imaginary_part_that_underflows_is_not_dropped():
    z = pw.classical.ComplexFraction(1, Fraction(1, 10**400))
    assert pw.count_eigenvalues([[z]], "upper").inside == 1
    assert pw.jordan_structure([[z]]).tol is not None
    with pytest.raises(pw.InputError, match="not real"):
        pw.controllability([[z]], [1], exact=True)


def test_the_numbers_of_a_region_are_not_rounded_either():
    for f, region in (
        ([1, 0, -2], pw.Disk(0, sympy.sqrt(2))),
        ([1, 1], pw.Sector(1, 10**20 + 1)),
    ):
        with pytest.warns(pw.AccuracyWarning, match="undecided.*region"):
            assert not pw.count_zeros(f, region).proved
    assert pw.count_zeros([1, 0, -1], pw.Disk(0, sympy.sqrt(2))) == pw.Count(2, 0, 0, True)
    # As doubles, both the point and the eigenvalue are the least subnormal.
    point = Fraction(7, 10**324)
    assert pw.count_eigenvalues([[5e-324]], pw.HalfPlane(point, -1)).inside == 1
    for nines in range(2, 15):
        ratio = 1 - Fraction(1, 10**nines)
        for given in (ratio, float(ratio)):
            assert pw.count_zeros([1, 2 * ratio, 1], pw.Sector.from_damping(given)).boundary == 2


def test_a_zero_in_disguise_proves_nothing():
    zero = sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1
    for count, given in ((pw.count_zeros, [1, zero]), (pw.count_eigenvalues, [[zero]])):
        with pytest.warns(pw.AccuracyWarning, match="undecided.*irrationals"):
            assert not count(given).proved


@pytest.mark.parametrize("pi", [math.pi, sympy.pi])
def test_an_irrational_casts_no_doubt_on_another_factor(pi):
    assert pw.count_zeros([1, pi, 0]) == pw.Count(1, 1, 0, False, True)
    assert pw.count_eigenvalues([[0, pi], [0, -pi]]) == pw.Count(1, 1, 0, False, True)
