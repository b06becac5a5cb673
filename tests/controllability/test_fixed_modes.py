"""The answer, in floating point and exactly."""

import itertools
from fractions import Fraction

import control
import numpy as np
import pytest
import scipy.signal
import sympy
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

import polewright as pw
from problems import (
    chains_of_integrators,
    hidden_part,
    pole_error,
    pole_gaps,
    random_rotation,
    rescaled,
)
from seeds import seeded

both_ways = pytest.mark.parametrize("exact", [False, True])


def assert_directions(A, B, found):
    W, poles = found.uncontrollable_directions.conj().T, found.uncontrollable_poles
    assert W.shape == (len(A) - found.dimension, len(A))
    np.testing.assert_allclose(np.linalg.norm(W, axis=1), 1)
    assert np.linalg.norm(W @ A - poles[:, None] * W) <= 1e-10 * np.linalg.norm(A)
    assert np.linalg.norm(W @ B) <= 1e-10 * np.linalg.norm(B)


@pytest.mark.plants
def test_plants(plant):
    A, B = plant["A"], plant["B"]
    rounded, exact = pw.controllability(A, B), pw.controllability(A, B, exact=True)
    assert rounded.dimension == exact.dimension == plant["controllable_dimension"]
    assert rounded.indices == exact.indices
    assert bool(rounded) == bool(exact) == (exact.dimension == len(A))
    assert pole_gaps(rounded.uncontrollable_poles, exact.uncontrollable_poles).max(initial=0) < 1e-8
    assert_directions(A, B, rounded)
    assert_directions(A, B, exact)


@pytest.mark.plants
def test_plants_in_bad_units(plant):
    A, B, rng = plant["A"], plant["B"], seeded(0)
    indices = pw.controllability(A, B).indices
    for _ in range(20 if len(A) <= 60 else 2):
        found = pw.controllability(*rescaled(A, B, rng.integers(-20, 21, len(A))))
        assert (found.dimension, found.indices) == (plant["controllable_dimension"], indices)


@pytest.mark.parametrize("m", [1, 2, 5])
def test_twenty_of_a_hundred_states_hidden_by_a_rotation(m):
    rng = seeded(m)
    for _ in range(20):
        A, B, fixed = hidden_part(rng, 100, 20, m)
        found = pw.controllability(A, B)
        assert found.indices == (80 // m,) * m
        assert pole_gaps(found.uncontrollable_poles, fixed).max() < 1e-9
        assert_directions(A, B, found)


@pytest.mark.parametrize(
    "fixed", [np.eye(3), np.eye(3, k=1) - np.eye(3), np.kron(np.eye(2), [[1, 1], [-1, 1]])]
)
def test_hidden_repeated_and_defective_modes(fixed):
    rng = seeded(0)
    for _ in range(20):
        A, B, _ = hidden_part(rng, 40, len(fixed), 1, fixed)
        assert pw.controllability(A, B).dimension == 40 - len(fixed)


@pytest.mark.parametrize("weight", [0, 1e-9])
@pytest.mark.parametrize("kind", ["dense", "undamped", "integrators", "sampled"])
def test_a_mode_that_the_staircase_overlooks_is_found_however_it_is_turned(kind, weight):
    rng, n = seeded(0), 40
    for m in [1, 2, 3] * 20:
        F = rng.standard_normal((n, n)) / np.sqrt(n)
        F = {"undamped": F - F.T, "integrators": np.eye(n, k=1)}.get(kind, F)
        A, B = block_diag(F, 30), rng.standard_normal((n + 1, m))
        B[-2], B[-1] = 5, weight
        if kind == "sampled":
            A, B[-1] = np.eye(n + 1) + 1e-3 * A, weight / 1e-3
        Q = random_rotation(rng, n + 1)
        assert pw.staircase(Q @ A @ Q.T, Q @ B).dimension == n + 1
        found = pw.controllability(Q @ A @ Q.T, Q @ B)
        assert found.dimension == n + (weight > 0)
        assert weight == 0 or found.margin < 1e4


def test_twin_systems_on_one_input_share_every_pole():
    rng = seeded(0)
    A, b, Q = rng.standard_normal((30, 30)), rng.standard_normal(30), random_rotation(rng, 60)
    found = pw.controllability(Q.T @ block_diag(A, A) @ Q, Q.T @ np.tile(b, 2))
    assert pole_gaps(found.uncontrollable_poles, np.linalg.eigvals(A)).max() < 1e-9


def test_directions_are_in_the_users_units():
    rng = seeded(0)
    A, B, _ = hidden_part(rng, 8, 3, 2)
    A, B = block_diag(A, [[1, 2], [-2, 1]]), np.vstack([B, np.zeros((2, 2))])
    A[:8, 8:] = 1
    exponents = rng.integers(-20, 21, 10)
    given_A, given_B = rescaled(A, B, exponents)
    found = pw.controllability(given_A, given_B)
    assert found.dimension == 5
    norm, eps = np.linalg.norm, np.finfo(float).eps
    tol = 100 * len(A) * eps  # the default, which holds in the units given
    for pole, w in zip(found.uncontrollable_poles, found.uncontrollable_directions.T, strict=True):
        assert norm(w.conj() @ given_A - pole * w.conj()) < tol * norm(given_A)
        assert norm(w.conj() @ given_B) < tol * norm(given_B)
        # Light balancing may leave the states graded by 2^30, which magnifies rounding as much.
        row = w.conj() / np.exp2(exponents)
        assert norm([*(row @ A - pole * row), *(row @ B)]) < 2**30 * eps * norm(row)


@given(st.lists(st.integers(1, 5), min_size=1, max_size=4), st.integers(0, 999))
def test_indices_do_not_change_under_state_feedback(lengths, seed):
    rng = seeded(seed)
    A, B = chains_of_integrators(lengths)
    Q, K = random_rotation(rng, len(A)), rng.standard_normal(B.T.shape)
    expected = tuple(sorted(lengths, reverse=True))
    assert pw.controllability(Q.T @ (A - B @ K) @ Q, Q.T @ B).indices == expected
    assert pw.controllability(A - B @ np.round(9 * K), B, exact=True).indices == expected


@pytest.mark.filterwarnings("ignore:a fixed pole is within rounding")
def test_sparse_integer_pairs_against_the_ranks_of_krylov_matrices():
    rng = seeded(0)
    for _ in range(400):
        n, m = rng.integers(1, 8), rng.integers(1, 4)
        A, B = (rng.choice([0, 0, 0, 0, 1, -1, 2], (n, k)) for k in (n, m))
        blocks = [np.linalg.matrix_power(A, k) @ B for k in range(n)]
        ranks = [0] + [fmpz_mat(np.hstack(blocks[: k + 1]).tolist()).rank() for k in range(n)]
        expected = tuple(int(np.sum(np.diff(ranks) > j)) for j in range(ranks[1]))
        for exact in (False, True):
            found = pw.controllability(A, B, exact=exact)
            assert found.indices == expected, (A, B)
            assert_directions(A, B, found)


@both_ways
def test_a_pair_on_which_the_krylov_rank_misleads(exact):
    A = np.diag([0, 0, 0, -5, -5, -1000.0])
    A[0, 4], A[1, 3], A[2, 5], A[4, 2] = -1, 1, 1, 9.81
    B = np.zeros((6, 2))
    B[3, 0], B[5, 1] = 0.1, 10
    assert pw.controllability(A, B, exact=exact).indices == (4, 2)
    assert pw.staircase(A, B).block_sizes == (2, 2, 1, 1)
    assert pw.classical.krylov_test(A, B).rank == 2


@both_ways
@pytest.mark.parametrize(
    ("fixed", "continuous", "discrete"),
    [
        (-0.5, True, True),
        (-2, True, False),
        (0.5, False, True),
        (0, False, True),
        (-1, True, False),
        (1, False, False),
        ([[0, 1], [-1, 0]], False, False),
        ([[-0.5, 0.5], [-0.5, -0.5]], True, True),
    ],
)
def test_stabilizability_and_detectability(fixed, continuous, discrete, exact):
    A = block_diag(3, fixed)
    b = np.eye(len(A))[0]
    for flag, expected in ((False, continuous), (True, discrete)):
        assert pw.controllability(A, b, discrete=flag, exact=exact).is_stabilizable is expected
        assert pw.observability(A, b, discrete=flag, exact=exact).is_detectable is expected


@pytest.mark.filterwarnings("ignore:a fixed pole is within rounding")
def test_a_hidden_integrator_is_never_called_stabilizable():
    rng = seeded(0)
    for _ in range(30):
        assert not pw.controllability(*hidden_part(rng, 6, 1, 1, 0)[:2]).is_stabilizable


def test_a_system_brings_its_own_time():
    matrices = np.diag([3, 0.5]), [[1], [0]], [[1, 0]], [[0]]
    for system in (control.ss(*matrices, 0.1), scipy.signal.StateSpace(*matrices, dt=True)):
        assert pw.controllability(system).is_stabilizable
        assert pw.observability(system, exact=True).is_detectable
        with pytest.raises(pw.InputError, match="discrete is False, but the system has dt="):
            pw.controllability(system, discrete=False)
    for system in (control.ss(*matrices), scipy.signal.StateSpace(*matrices)):
        assert not pw.controllability(system).is_stabilizable
    assert pw.controllability(control.ss(*matrices, None), discrete=True).is_stabilizable


@both_ways
def test_observability_gives_right_eigenvectors_that_the_output_misses(exact):
    A, C = np.array([[1, 0, 0], [1, -1, 2], [3, -2, -1]]), np.array([[2, 0, 0]])
    found = pw.observability(A, C, exact=exact)
    V = found.unobservable_directions
    assert (bool(found), found.dimension, found.indices) == (False, 1, (1,))
    assert pole_gaps(found.unobservable_poles, [-1 + 2j, -1 - 2j]).max() < 1e-14
    np.testing.assert_allclose(A @ V, V * found.unobservable_poles, atol=1e-14)
    np.testing.assert_allclose(C @ V, 0, atol=1e-14)
    with pytest.raises(pw.InputError, match=r"C must have 3 columns.*transpose would fit"):
        pw.observability(A, C.T, exact=exact)


@both_ways
def test_degenerate_shapes(exact):
    assert pw.controllability(np.zeros((0, 0)), np.zeros((0, 2)), exact=exact)
    for B in (np.zeros((3, 0)), np.zeros((3, 2))):
        found = pw.controllability(-np.eye(3), B, exact=exact)
        assert (found.dimension, found.indices, found.is_stabilizable) == (0, (), True)
        assert np.linalg.matrix_rank(found.uncontrollable_directions) == 3
    assert pw.controllability(np.zeros((2, 2)), [[1, 2, 0], [1, 2, 3]], exact=exact).indices == (
        1,
        1,
    )
    assert pw.controllability(np.eye(2, k=1), [[0, 0], [1, 2]], exact=exact).indices == (2,)


def test_the_margin_is_the_distance_of_the_closest_decision_from_the_threshold():
    def margin(gap):
        return pw.controllability(np.diag([1, 1 + gap]), [1, 1], tol=1e-10).margin

    # The link between the two modes is gap / 2, and the norm of A is sqrt(2).
    assert margin(1e-6) == pytest.approx(1e-6 / 2 / np.sqrt(2) / 1e-10, rel=1e-3)
    for gap in (1e-9, 1e-10):
        with pytest.warns(pw.AccuracyWarning, match="too close to call"):
            assert 1 <= margin(gap) < 10


def test_an_answer_that_rests_on_a_rounding_error_warns():
    with pytest.warns(pw.AccuracyWarning, match="at the level of rounding"):
        pw.controllability(np.diag([1, 2]), [1, 1e-17])


@pytest.mark.parametrize(
    ("first", "second", "controllable"),
    [
        ((0.1, 0.2), 0.3, False),
        ((2.0**-70, 2.0**-69), 3 * 2.0**-70, False),
        ((Fraction(1, 3), Fraction(1, 7)), Fraction(10, 21), False),
        ((sympy.Rational(1, 3), sympy.Rational(1, 7)), sympy.Rational(10, 21), False),
        ((10**30, 1), 10**30 + 1, False),
        ((10**30, 1), 10**30, True),
        ((0.1, 0.2), 0.30000000000000004, True),
        ((2**61 - 1, 0), 0, True),  # singular modulo the first prime that is tried
    ],
)
def test_exact_reading_of_entries(first, second, controllable):
    """b = (1, 1) is an eigenvector exactly when the rows of A have equal sums."""
    assert bool(pw.controllability([first, (0, second)], [1, 1], exact=True)) is controllable


def test_what_exact_refuses():
    with pytest.raises(pw.InputError, match="A has order 101"):
        pw.controllability(np.eye(101), np.ones(101), exact=True)
    with pytest.raises(pw.InputError, match=r"B holds sqrt\(2\), which is not rational"):
        pw.controllability(1, sympy.Matrix([sympy.sqrt(2)]), exact=True)
    with pytest.raises(pw.InputError, match="tol has no meaning"):
        pw.controllability(1, 1, exact=True, tol=1e-9)


def sampled_masses(count, driven, damping, step):
    """A row of masses between springs. A mode is fixed if it has a node at the driven mass."""
    K = 2 * np.eye(count) - np.eye(count, k=1) - np.eye(count, k=-1)
    A = np.block([[0 * K, np.eye(count)], [-K, -damping * K]])
    B = np.eye(2 * count)[:, [count + driven]]
    return scipy.signal.cont2discrete((A, B, B.T, 0), step)[:2]


@pytest.mark.parametrize("step", [0.5, 1e-2, 1e-4])
@pytest.mark.parametrize("count", [4, 5, 12, 18])
def test_quickly_sampled_plants(count, step):
    for driven, damping in itertools.product([0, count // 3, count // 2], [0, 0.1]):
        found = pw.controllability(*sampled_masses(count, driven, damping, step), discrete=True)
        assert found.dimension == 2 * (count + 1 - np.gcd(driven + 1, count + 1))
        assert found.is_stabilizable == (damping > 0 or found.is_controllable)


def test_stiff_twins_in_companion_form_keep_their_slow_poles():
    rng = seeded(0)
    for _ in range(50):
        poles = -(10 ** rng.uniform(-2, 4, rng.integers(2, 8)))
        A, B, _, _ = scipy.signal.tf2ss([1], np.poly(poles))
        A, B = block_diag(A, A), np.vstack([B, B])
        found = pw.controllability(A, B)
        assert pole_error(found.uncontrollable_poles, poles) < 1e-8
        assert found.is_stabilizable
        assert_directions(A, B, found)


def test_the_direction_of_a_cancelled_pole_in_a_stiff_companion_form():
    A, _, C, _ = scipy.signal.tf2ss([1, 0.01], np.poly([-0.01, -0.1, -1, -10, -100, -1e4]))
    v = pw.observability(A, C).unobservable_directions[:, 0]
    np.testing.assert_allclose(v / v[-1], (-0.01) ** np.arange(5, -1, -1), atol=1e-9)


def test_a_pole_that_is_on_the_edge_needs_no_warning():
    assert not pw.controllability(np.eye(3), [1, 2, 3], discrete=True).is_stabilizable
