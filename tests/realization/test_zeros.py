"""Transmission zeros."""

import warnings
from itertools import combinations, product

import control
import numpy as np
import pytest
import sympy
from scipy.linalg import block_diag
from sympy.polys.matrices import DomainMatrix

import polewright as pw
from families import chain, sample
from problems import chains_of_integrators, four_parts, pole_gaps, random_rotation, response
from seeds import seeded
from sensitive import companion
from vehicles import trucks

S = sympy.Symbol("s")


def exact_zero_polynomial(A, B, C, D):
    """The greatest common divisor of the pencil's largest minors that are not zero."""
    pencil = sympy.Matrix(np.block([[A, B], [C, D]]).tolist())
    pencil -= S * sympy.diag(sympy.eye(len(A)), sympy.zeros(*D.shape))
    ring = DomainMatrix.from_Matrix(pencil).convert_to(sympy.QQ[S])
    for size in range(min(pencil.shape), 0, -1):
        choices = [list(map(list, combinations(range(count), size))) for count in pencil.shape]
        minors = [ring.extract(rows, cols).det() for rows in choices[0] for cols in choices[1]]
        if any(minors):
            divisor = sympy.gcd_list([ring.domain.to_sympy(minor) for minor in minors])
            return np.array(sympy.Poly(divisor, S).monic().all_coeffs(), float)
    return np.ones(1)


def exact_reached_part(A, B, C):
    span = sympy.Matrix.hstack(*(A**k * B for k in range(A.rows + 1))).columnspace()
    basis = sympy.Matrix.hstack(sympy.zeros(A.rows, 0), *span)
    back = (basis.T * basis).inv() * basis.T
    return back * A * basis, back * B, C * basis


def exact_minimal_part(A, B, C):
    A, B, C = exact_reached_part(*map(sympy.Matrix, (A, B, C)))
    A, C, B = exact_reached_part(A.T, C.T, B.T)
    return (np.array(M.T.tolist(), object).reshape(M.T.shape) for M in (A, B, C))


@pytest.mark.filterwarnings("ignore:a rank was too close")
@pytest.mark.parametrize(("m", "p"), [(1, 1), (2, 2), (1, 2), (3, 2), (3, 3)])
def test_integer_systems_in_any_units(m, p):
    rng, count = seeded([m, p]), 0
    while count < 25:
        n = rng.integers(1, 6)
        shapes = {(n, n): 0.6, (n, m, 1): 0.5, (p, n, 1, 1): 0.5, (p, m, 1, 1, 1): 0.15}
        A, B, C, D = (
            rng.integers(-3, 4, s[:2]) * (rng.random(s[:2]) < share) for s, share in shapes.items()
        )
        if not (pw.controllability(A, B, exact=True) and pw.observability(A, C, exact=True)):
            continue
        count += 1
        expected = exact_zero_polynomial(A, B, C, D)
        x, u, y = (10 ** rng.uniform(-6, 6, (size, 1)) for size in (n, m, p))
        for system, rate in (
            ((A, B, C, D), 1),
            ((A * x.T / x, B * u.T / x, C * x.T / y, D * u.T / y), 1),
            ((1e6 * A, 1e6 * B, C, D), 1e6),
        ):
            found = np.poly(pw.transmission_zeros(*system) / rate)
            assert np.size(found) == len(expected), (A, B, C, D)
            assert np.allclose(found, expected, 1e-8, 1e-8), (A, B, C, D)


@pytest.mark.filterwarnings("ignore:a rank was too close")
def test_sparse_systems_with_hidden_modes_in_any_units():
    rng = seeded(1)
    for _ in range(100):
        n, m, p = rng.integers(1, [7, 4, 4])
        shapes = ((n, n), 0.45), ((n, m), 0.5), ((p, n), 0.5), ((p, m), 0.15)
        A, B, C, D = (rng.integers(-3, 4, s) * (rng.random(s) < share) for s, share in shapes)
        x, u, y = (10 ** rng.uniform(-6, 6, (size, 1)) for size in (n, m, p))
        expected = exact_zero_polynomial(*exact_minimal_part(A, B, C), D)
        for system in (A, B, C, D), (A * x.T / x, B * u.T / x, C * x.T / y, D * u.T / y):
            found = np.poly(pw.transmission_zeros(*system))
            assert np.size(found) == len(expected), (A, B, C, D)
            assert np.allclose(found, expected, 1e-8, 1e-8), (A, B, C, D)


@pytest.mark.parametrize(
    ("A", "B", "C", "D", "zeros"),
    [
        (
            [[0] * 4, [0] * 4, [0, -2, 0, 0], [1, -1, 0, 0]],
            [0, -2, -1, 1],
            [-2, 0, -3, 2],
            0,
            [1.6],
        ),
        (
            [[0, 0, 0, -3], [1, 0, -2, 0], [0, 0, 0, 3], [0] * 4],
            [3, -2, -2, -2],
            [2, -2, -3, 0],
            0,
            -0.5 + np.sqrt(2.5) * np.array([-1, 1]),
        ),
        ([[3, 0, 0, -2], [0] * 4, [0, 0, -2, 0], [0] * 4], [0, -1, 0, 1], [0, 0, 2, 2], 1, [-2]),
        (0, 1e20, 1, 1, [-1e20]),
    ],
)
def test_integrators_set_no_rate(A, B, C, D, zeros):
    assert pw.transmission_zeros(A, B, C, D) == pytest.approx(zeros, rel=1e-13)


def test_rounding_of_a_common_diagonal_sets_no_rate():
    A, B = [[3, -2], [0, np.nextafter(3, 4)]], [[1, 0], [0, 0]]
    zeros = pw.transmission_zeros(A, B, [[0, 2], [0, 0], [3, -2]], [[0, 0], [0, -2], [1, 0]])
    assert zeros == pytest.approx([0], abs=1e-14)


@pytest.mark.parametrize("n", [6, 20, 50])
def test_zeros_planted_in_a_tall_or_wide_system(n):
    rng = seeded(n)
    A, B, C = rng.standard_normal((n, n)), rng.standard_normal((n, 1)), rng.standard_normal((3, n))
    planted = np.array([-7.0, 4])
    states = np.hstack([np.linalg.solve(z * np.eye(n) - A, B) for z in planted])
    C -= C @ states @ np.linalg.pinv(states)
    assert np.allclose(pw.transmission_zeros(A, B, C), planted)
    assert np.allclose(pw.transmission_zeros(A.T, C.T, B.T), planted)


def test_repeating_an_input_and_an_output_changes_nothing():
    A, B, C = four_parts(seeded(0), (0, 6, 0, 0))
    mix = np.array([[1, 0, 1], [0, 1, 2]])
    plain, deficient = pw.transmission_zeros(A, B, C), pw.transmission_zeros(A, B @ mix, mix.T @ C)
    assert len(plain) == 4
    assert pole_gaps(deficient, plain).max() < 1e-9


def test_hidden_modes_are_not_zeros():
    A, B, C = four_parts(seeded(1), (2, 5, 1, 2), spread=12)
    zeros = pw.transmission_zeros(A, B, C)
    assert len(zeros) == 3
    for zero in zeros:
        values = np.linalg.svd(response(A, B, C, zero), compute_uv=False)
        assert values[1] < 1e-8 * values[0]


@pytest.mark.parametrize("step", [1e-3, 1e-4, 1e-5])
def test_sampling_zeros(step):
    A, B = sample([[0, 0, 0], [1, 0, -0.00578297], [0, 1, 0]], [1, 0, 0], step)
    expected = -2 + np.sqrt(3) * np.array([-1, 1])
    assert pw.transmission_zeros(A, B, [0, 0, 1]) == pytest.approx(expected, rel=1e-7)
    assert pw.transmission_zeros(A, B, [[0, 0, 1], [0, 0, 3]]) == pytest.approx(expected, rel=1e-7)
    both = pw.transmission_zeros(*(block_diag(M, M) for M in (A, B, [0, 0, 1])))
    assert both == pytest.approx(expected.repeat(2), rel=1e-7)


def test_sampling_zeros_that_a_rotation_has_rounded_away_are_warned_of():
    (A, B), Q = chains_of_integrators([5]), random_rotation(seeded(0), 5)
    with pytest.warns(pw.AccuracyWarning):
        pw.transmission_zeros(*sample(Q.T @ A @ Q - np.eye(5), Q.T @ B, 1e-5), Q[0])


def test_small_entries_are_data_unless_they_only_add_far_zeros():
    below = np.poly([-1, -2, -3, -4, -5])
    far = companion("", np.poly(-1e5 * np.arange(1, 5)), below, False)
    assert far.outcome("zeros") == "right"
    noisy = companion("", [1e-17, 1, 0, -50, 49], below, False)
    assert pw.transmission_zeros(noisy.A, noisy.B, noisy.C) == pytest.approx(
        np.sort(np.roots([1, 0, -50, 49]))
    )


def test_a_zero_of_high_multiplicity_is_right_or_warned_of():
    below = np.poly(-np.arange(2.0, 12))
    assert companion("", np.poly([1] * 3), below, False).outcome("zeros") == "right"
    assert companion("", np.poly([1] * 8), below, False).outcome("zeros") == "warned"


def test_a_large_system_with_a_faint_feedthrough():
    # Elimination puts entries of 1e12 beside those that make the other zeros.
    rng, n = seeded(0), 70
    Q, poles = random_rotation(rng, n), -np.arange(1.0, n + 1)
    A, B = Q * poles @ Q.T, Q.sum(axis=1)
    zeros = pw.transmission_zeros(A, B, B, 1e-10)
    assert zeros[0] == pytest.approx(-n * 1e10, rel=1e-8)
    terms = 1 / np.subtract.outer(zeros[1:], poles)
    assert abs((terms.sum(axis=1) + 1e-10) / (terms**2).sum(axis=1) / zeros[1:]).max() < 1e-8


def test_structured_plants():
    (A, B), Q = chains_of_integrators([6]), random_rotation(seeded(0), 6)
    assert pw.transmission_zeros(Q.T @ A @ Q, Q.T @ B, Q[0]).size == 0
    A, B = chain(3)
    held = 1j * np.sqrt([1, 3])  # the other two masses, between two walls
    assert pole_gaps(pw.transmission_zeros(A, B, np.eye(6)[2]), np.r_[held, -held]).max() < 1e-13
    twice = pw.transmission_zeros(*(block_diag(M, M) for M in (A, B, np.eye(6)[2])))
    assert pole_gaps(twice, np.r_[held, -held, held, -held]).max() < 1e-12
    sampled = pw.transmission_zeros(control.ss(*sample(A, B, 1e-4), np.eye(6)[2], 0, 1e-4))
    assert pole_gaps(sampled, np.r_[np.exp(1e-4 * np.r_[held, -held]), -1]).max() < 1e-9
    assert np.allclose(pw.transmission_zeros(-1, 1, 1, 1e-9), [-1 - 1e9])


@pytest.mark.parametrize("unit", [1, 1000])
def test_a_platoon_has_no_zeros(unit):
    for mass, drag, lag in product((20, 36, 40), (0.1, 0.16, 0.25), (0.3, 0.5)):
        assert pw.transmission_zeros(*trucks(3, unit * mass, unit * drag, lag)).size == 0


@pytest.mark.parametrize("lags", [2, 4, 6])
def test_identical_branches_have_the_zero_of_one_or_seldom_a_close_call(lags):
    close_calls = 0
    for rates in 10 ** seeded(lags).uniform(-1, 1, (100, lags)):
        A, B = np.diag(-rates) + np.diag(rates[1:], -1), np.eye(lags)[0]
        C = (A + 1.7 * np.eye(lags))[-1]
        system = block_diag(A, A, A), np.r_[B, 2 * B, B], np.r_[C, C, C / 3]
        try:
            assert pw.transmission_zeros(*system) == pytest.approx([-1.7], rel=1e-9)
        except pw.AccuracyWarning:
            close_calls += 1
    assert close_calls <= 2


def test_zeros_that_a_reductions_rounding_brings_in_are_not_given_in_silence():
    """In staircase form the leading entries of C are rounding errors, and not zeros."""
    rng = seeded(11)
    for _ in range(100):
        n = rng.integers(3, 9)
        count = rng.integers(0, n - 1)
        A = np.triu(rng.standard_normal((n, n))) + np.eye(n, k=-1)
        C = np.r_[np.zeros(n - count - 1), 1, rng.standard_normal(count)]
        Q = np.linalg.qr(rng.standard_normal((n, n)))[0]
        form = pw.staircase(Q.T @ A @ Q, Q[0])
        with warnings.catch_warnings(record=True, action="always") as caught:
            zeros = pw.transmission_zeros(form.A, form.B, C @ Q @ form.Q)
        assert caught or len(zeros) == count
