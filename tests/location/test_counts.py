import math
import pickle
import warnings
from fractions import Fraction

import control
import flint
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import sympy

import polewright as pw
from known_zeros import (
    REGIONS,
    count_by_definition,
    counts,
    draw_zeros,
    from_zeros,
    hide,
    jordan_matrix,
    rotate,
)
from polewright import _core
from polewright._exact import gaussian
from polewright._input.rationals import rational, rationals
from polewright._input.regions import read_region
from polewright._location import exact as location
from seeds import seeded


@pytest.mark.parametrize(
    ("coefficients", "region", "expected"),
    [
        ([1, 1, 12, 22, 39, 59, 48, 38, 20], "left", (2, 4, 2)),
        ([1, 3, 30, 30, 200], "left", (2, 2, 0)),
        ([7, 0, 6, 7, 3, 53], "left", (3, 0, 2)),
        ([1, -0.9, -0.22, 0.12], "unit-disk", (2, 1, 0)),
        ([1, -1, 1], pw.Sector(math.pi / 6, 0), (0, 0, 2)),
        ([1, -1, 1], pw.Sector(math.pi / 3, 0), (0, 2, 0)),
        ([1, 1.4, 1, 0], pw.Sector.from_damping(0.7), (0, 3, 0)),
        ([1, 1.9998, 1], pw.Sector.from_damping(0.9999), (0, 2, 0)),
        ([1, -0.3], pw.Disk(0.1, 0.2), (0, 1, 0)),
        ([3, 1], pw.HalfPlane(Fraction(-1, 3), -1), (0, 1, 0)),
        ([1, *[0] * 23, -1], "upper", (11, 2, 11)),
        ([1, *[0] * 23, -1], pw.Sector(math.pi / 4), (5, 2, 17)),
        ([0, 0, 5], "left", (0, 0, 0)),
        (5, "unit-disk", (0, 0, 0)),
    ],
)
def test_cases_that_trip_other_tools(coefficients, region, expected):
    found = pw.count_zeros(coefficients, region)
    assert counts(found) == expected
    assert found.proved
    assert found.robust == (expected[1] == 0)


@pytest.mark.parametrize("region", REGIONS, ids=str)
def test_polynomials_from_known_zeros(region):
    rng = seeded(REGIONS.index(region))
    proofs = 0
    for trial in range(300):
        zeros = draw_zeros(rng, real=trial % 2)
        f, expected = from_zeros(zeros, -3), count_by_definition(zeros, region)
        assert counts(pw.count_zeros(f, region)) == expected, zeros
        *floating, proved = _core.count_zeros(
            np.array(f, complex), read_region(region, "")._in_core()
        )
        if proved:
            proofs += 1
            exact = location.count_zeros(*gaussian.to_integers(f), read_region(region, ""))
            assert tuple(floating) == exact == expected, zeros
    assert proofs > 100


@pytest.mark.parametrize("region", REGIONS, ids=str)
def test_matrices_from_known_eigenvalues(region):
    rng = seeded(REGIONS.index(region))
    for _ in range(40):
        blocks = [(z, int(rng.integers(1, 4))) for z in draw_zeros(rng, real=False, most=4)]
        zeros = [z for z, size in blocks for _ in range(size)]
        A = hide(jordan_matrix(blocks), rng)
        assert counts(pw.count_eigenvalues(A, region)) == count_by_definition(zeros, region), blocks


def test_a_hidden_jordan_block_whose_computed_eigenvalues_cross_the_axis():
    A = hide(jordan_matrix([(-1, 24)]), seeded(0), steps=600)
    assert np.abs(A).max() < 2**53
    assert np.linalg.eigvals(A.astype(float)).real.max() > 0
    assert pw.is_stable(A)
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        assert counts(pw.count_eigenvalues(A.astype(float))) == (24, 0, 0)


@pytest.mark.parametrize("region", ["left", "unit-disk", "upper", pw.Sector(math.pi / 4)], ids=str)
def test_the_proof_never_passes_a_wrong_count(region):
    """Jordan blocks on and near the boundary, where the computed eigenvalues mislead."""
    rng, edge = (
        seeded(1),
        {"left": 0, "unit-disk": 1, "upper": 2}.get(region, -1 + 1j),
    )
    outcomes = set()
    for _ in range(250):
        size = int(rng.integers(1, 5))
        offset = rng.choice([-1, 1, 1j if region == "upper" else 1]) * 10 ** -rng.uniform(
            0, 18 / size
        )
        A = rotate(
            jordan_matrix([(edge + offset, size), (-0.5 - 0.25j * (edge == 2), 1), (1 + 3j, 1)]),
            rng,
        )
        ((_, (*found, proved)),) = _core.count_complex_parts(
            A, read_region(region, "")._in_core(), None
        )
        outcomes.add(proved)
        if proved:
            changed = A * (1 + 2.0**-51 * rng.choice([-1, 1], A.shape))
            exact = np.vectorize(rational, otypes=[object])(changed)
            assert tuple(found) == location.count_eigenvalues(exact, read_region(region, ""))
    assert outcomes == {True, False}


@pytest.mark.parametrize("n", [13, 47, 49, 130])
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_random_matrices_are_proved(n, imaginary):
    A = np.dot([1, imaginary], seeded(n).standard_normal((n, 2, n))) / n**0.5
    values = np.linalg.eigvals(A)
    for region in ("left", pw.Disk(0.2, 0.6), pw.Disk(0.2j, 0.6), pw.Sector(1), pw.Sector(2, 1)):
        found = pw.count_eigenvalues(A, region)
        assert found.robust
        assert found.inside == sum(z in read_region(region, "") for z in values)


@pytest.mark.plants
def test_plants_agree_with_exact_arithmetic(plant):
    A, discrete = np.array(plant["A"]), plant["name"].startswith("d")
    region = "unit-disk" if discrete else "left"
    with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
        found, stable = pw.count_eigenvalues(A, region), pw.is_stable(A, discrete=discrete)
    exact = location.count_eigenvalues(rationals(A), read_region(region, ""))
    assert counts(found) == exact
    assert stable == (exact[0] == len(A))


def test_the_modular_characteristic_polynomial_is_sympys():
    rng = seeded(0)
    A = rng.integers(-(10**9), 10**9, (5, 5)) + 1j * rng.integers(-9, 9, (5, 5))
    f = gaussian.characteristic_polynomial(rationals(A.astype(object)))
    matrix = sympy.Matrix(5, 5, [int(z.real) + sympy.I * int(z.imag) for z in A.flat])
    expected = [sympy.expand(c) for c in matrix.charpoly().all_coeffs()]
    assert [int(f.real[k]) + sympy.I * int(f.imag[k]) for k in range(5, -1, -1)] == expected


def test_robust_follows_the_last_digits():
    assert pw.count_zeros(np.poly(-np.arange(1.0, 31))).robust
    assert pw.count_zeros([1, 1e-14, 1]).robust
    assert pw.count_zeros([1, 1, 1, 1 - 1e-13]).robust
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        found = pw.count_zeros([1, 1, 1, 1 - 2.0**-52])
    assert (*counts(found), found.robust, found.proved) == (3, 0, 0, False, True)
    assert not pw.count_zeros([1, 1, 1, 1 - Fraction(1, 2**52)]).robust


def test_units_and_scale_do_not_hinder_the_proof():
    rng = seeded(0)
    A, units = rng.standard_normal((8, 8)), 2.0 ** rng.integers(-100, 100, 8)
    expected = pw.count_eigenvalues(A)
    for scale in (2.0**-400, 1, 2.0**400):
        assert pw.count_eigenvalues(scale * A * units / units[:, None]) == expected
    assert pw.count_eigenvalues([[-1e-300, 1e300], [0, -1e300]]).robust
    assert pw.count_eigenvalues(1e20 * A, pw.Disk(0, 1e-20)) == pw.Count(0, 0, 8, True)
    with pytest.warns(pw.AccuracyWarning, match="exact for the decimals"):
        assert counts(pw.count_eigenvalues(1e300 * A, pw.Disk(0, 1e-300))) == (0, 0, 8)


def test_numbers_beyond_double_precision():
    assert counts(pw.count_zeros(from_zeros(range(-1, -201, -1)))) == (200, 0, 0)
    assert counts(pw.count_zeros([Fraction(1, 10**400), -1, -1])) == (1, 0, 1)
    assert counts(pw.count_zeros([1e-300, 1, 1e300])) == (2, 0, 0)
    tiny = Fraction(1, 10**400)
    assert counts(pw.count_eigenvalues([[-tiny, 0], [1, -1]])) == (2, 0, 0)
    assert not pw.is_stable([[Fraction(-1, 10**200), tiny], [10**300, -1]])


def test_an_undamped_float_matrix_of_order_100_is_settled():
    A = seeded(0).standard_normal((100, 100)).round(2)
    assert counts(pw.count_eigenvalues(np.triu(A, 1) - np.triu(A, 1).T)) == (0, 100, 0)


def test_past_the_limits_the_best_count_comes_with_a_warning():
    A = np.eye(202, k=1) - np.eye(202, k=-1)
    with pytest.warns(pw.AccuracyWarning, match="undecided.*above 200"):
        assert pw.count_eigenvalues(A) == pw.Count(0, 202, 0, False, False)
    with pytest.warns(pw.AccuracyWarning, match="undecided.*above 400"):
        assert pw.count_zeros([1, *[0] * 400, -1], "unit-disk") == pw.Count(0, 401, 0, False, False)
    A[:, 0], A[1:, 1:] = 0, A[1:, 1:] - np.eye(201)
    assert pw.count_eigenvalues(A) == pw.Count(201, 1, 0, False, True)


def test_every_kind_of_polynomial_is_read_in_its_own_order():
    s, kinds = sympy.Symbol("s"), np.polynomial
    for f in (
        [0, 0, 1, -5, 6],
        np.array([[1.0], [-5], [6]]),
        np.poly1d([1, -5, 6]),
        kinds.Polynomial([6, -5, 1, 0]),
        kinds.Polynomial([6, -5, 1]).convert(domain=[0, 10]),
        kinds.Polynomial([6, -5, 1]).convert(kind=kinds.Chebyshev),
        (s - 2) * (s - 3),
        sympy.Poly(s**2 - 5 * s + 6),
        sympy.Matrix([1, -5, 6]),
        (s - sympy.sqrt(2)) * (s - 3 * sympy.I),
        flint.fmpz_poly([6, -5, 1]),
    ):
        assert counts(pw.count_zeros(f, "unit-disk")) == (0, 0, 2), f


@pytest.mark.parametrize(
    ("coefficients", "words"),
    [
        ([0, 0], "zero polynomial"),
        ([], "zero polynomial"),
        (sympy.Poly(0, sympy.Symbol("s")), "zero polynomial"),
        ([1, np.nan], r"coefficients\[1\] is NaN"),
        ([[1, 2], [3, 4]], "must be a vector"),
        ([1, sympy.Symbol("K")], r"coefficients\[1\] is K"),
        (sympy.sympify("s + K"), "variables K, s"),
        (sympy.sympify("1/s"), "not a polynomial"),
        ("s + 1", "text"),
        (sympy.Poly(sympy.sympify("sin(s) + 1")), "not a polynomial"),
        (control.tf([[[1], [1]]], [[[1, 2], [1, 3]]]), r"2 input\(s\) and 1 output"),
    ],
)
def test_bad_polynomials(coefficients, words):
    with pytest.raises(pw.InputError, match=words):
        pw.count_zeros(coefficients)


def test_stability_of_systems():
    A = [[0.5, 1], [0, 0.25]]
    assert pw.is_stable(A, discrete=True) is True
    assert pw.is_stable(A) is False
    assert pw.is_stable(control.ss(A, [[0], [1]], [[1, 0]], 0, dt=0.1))
    assert pw.is_stable(-1 + 5j)
    assert pw.is_stable(np.empty((0, 0)))
    assert not pw.is_stable([[0.6, 0.8], [-0.8, 0.6]], discrete=True)
    with pytest.raises(pw.InputError, match="use count_zeros"):
        pw.is_stable([1, 3, 2])
    with pytest.raises(pw.InputError, match="region must be one of"):
        pw.count_eigenvalues(A, "lhp")


def test_a_count_pickles_and_leaves_flints_precision_alone():
    found = pw.count_zeros([1, 0, 1, 1, 0])
    assert pickle.loads(pickle.dumps(found)) == found
    assert flint.ctx.prec == 53


def test_companion_forms_are_as_robust_as_their_polynomials():
    for f in (np.poly([0.9] * 6), scipy.signal.butter(8, 0.1)[1]):
        for A in (scipy.linalg.companion(f), pw.classical.companion(f)):
            assert pw.count_eigenvalues(A, "unit-disk") == pw.Count(len(A), 0, 0, True)
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        assert pw.is_stable(scipy.linalg.companion([1, 1, 1, 1 - 2.0**-50]))


def test_what_rounding_would_change_is_not_passed_off_as_exact():
    root = sympy.sqrt(2)
    with pytest.warns(pw.AccuracyWarning, match="undecided.*irrationals"):
        assert not pw.count_zeros([1, root, root, 2]).proved
    with pytest.raises(pw.InputError, match="too small for double"):
        pw.count_zeros([1, sympy.exp(-1000)])
    with pytest.raises(pw.InputError, match="needs rational"):
        pw.classical.jacobi_rule([[1, root], [root, 2]])
    assert pw.count_zeros([1, 1, *[0] * 400]) == pw.Count(1, 400, 0, False)
    assert pw.count_zeros([1, 1, *[0] * 9000], "unit-disk") == pw.Count(9000, 1, 0, False)
    assert pw.count_zeros([1, 2, 2], pw.Sector(sympy.pi / 4)).boundary == 2


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_a_margin_below_the_worst_rounding_of_a_product_is_still_proved(imaginary):
    """At this order a plain bound on the residual is about 1e-10."""
    rng = seeded(0)
    values = np.r_[1e-11, -1e-11, -1 - rng.random(248)] + imaginary * rng.random(250)
    assert pw.count_eigenvalues(rotate(np.diag(values), rng)) == pw.Count(249, 0, 1, True)
