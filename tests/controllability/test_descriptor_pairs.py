"""The answer for E x' = A x + B u."""

import warnings

import numpy as np
import pytest
from scipy.linalg import block_diag

import polewright as pw
from oracles import EPS
from problems import random_rotation
from seeds import seeded

FIXED = np.array([-3, -1 - 2j, -1 + 2j])


def plant(rng, lag, inputs=1, fixed=((-1, 2), (-2, -1))):
    """Four modes that move, one of them as fast as 1 / lag, and three that do not."""
    a = block_diag(np.diag([-1, 1, 2.5, -4]), fixed, -3)
    a[:4, 4:] = rng.uniform(-1, 1, (4, 3))
    b = np.vstack([rng.uniform(1, 2, (4, inputs)), np.zeros((3, inputs))])
    left, right = random_rotation(rng, 7), random_rotation(rng, 7)
    return left @ a @ right, left @ b, left @ np.diag([lag, 1, 1, 1, 1, 1, 1]) @ right


@pytest.mark.parametrize("lag", [1, 1e-3, 1e-6, 1e-9, 1e-12])
@pytest.mark.parametrize("spread", [0, 30])
def test_fixed_modes_keep_their_digits_however_ill_conditioned_e_is(lag, spread):
    rng = seeded(spread)
    for _ in range(10):
        a, b, e = plant(rng, lag)
        rows, columns = 2.0 ** rng.integers(-spread, spread + 1, (2, 7, 1))
        A, B, E = rows * a * columns.T, rows * b, rows * e * columns.T
        found, dual = pw.controllability(A, B, E=E), pw.observability(A.T, B.T, E=E.T)
        assert (found.indices, found.is_stabilizable, dual.indices) == ((4,), True, (4,))
        poles = found.uncontrollable_poles
        assert abs(poles[:, None] - FIXED).min(axis=0).max() < 1e-10
        np.testing.assert_array_equal(
            dual.unobservable_directions.conj(), found.uncontrollable_directions
        )
        np.testing.assert_allclose(np.linalg.norm(found.uncontrollable_directions, axis=0), 1)
        for pole, w in zip(poles, (rows * found.uncontrollable_directions).T, strict=True):
            residual = w.conj() @ np.hstack([a - pole * e, b])
            assert np.linalg.norm(residual) < 1e-10 * np.linalg.norm(w)


@pytest.mark.parametrize("lag", [1, 1e-9])
def test_a_fixed_pole_on_the_edge_is_not_stable(lag):
    A, B, E = plant(seeded(1), lag, 2, [[0, 2], [-2, 0]])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "a fixed pole is within rounding of the edge")
        found = pw.controllability(A, B, E=E)
    assert (found.indices, found.is_stabilizable) == ((2, 2), False)


def test_what_rounding_leaves_of_a_zero_is_no_link():
    rng = seeded(2)
    a, b = np.array([[0, 1, 0], [-2, -1, 1], [0, 0, -3]]), np.array([0, 1, 0])
    for _ in range(20):
        E = random_rotation(rng, 3) * [1, 2, 3]
        found = pw.controllability(E @ a, E @ b, E=E)
        assert found.uncontrollable_poles == pytest.approx([-3], rel=100 * EPS)


def test_an_answer_that_rests_on_the_last_digits_is_doubtful():
    """All three matrices are nearly singular from the left, and the data are exact."""
    E = np.array([[1, 1], [1, 1 + 2.0**-30]])
    A = E @ np.diag([-1, -2])
    assert pw.controllability(A, E @ [1, 1], E=E)
    assert pw.controllability(A, E @ [1, 0], E=E).uncontrollable_poles == pytest.approx([-2])
    with pytest.warns(pw.AccuracyWarning, match="last digits of A, B and E"):
        assert pw.controllability(A, E @ [1, 2.0**-22], E=E).margin == 1


@pytest.mark.parametrize("exact", [False, True])
def test_a_symmetric_rod_hides_its_odd_modes_from_the_middle(exact):
    n = 21
    band = np.eye(n, k=1) + np.eye(n, k=-1)
    A, E = 5e4 * (band - 2 * np.eye(n)), 600 * (band + 4 * np.eye(n))
    assert pw.controllability(A, np.eye(n)[0], E=E, exact=exact)
    found = pw.observability(A, np.eye(n)[n // 2], E=E, exact=exact)
    cosines = np.cos(np.pi * np.arange(n - 1, 0, -2) / (n + 1))
    poles, v = found.unobservable_poles, found.unobservable_directions
    np.testing.assert_allclose(np.sort(poles), 5e4 / 600 * (cosines - 1) / (cosines + 2), 1e-10)
    assert abs(A @ v - E @ v * poles).max() < 1e-12 * abs(A).max()
    assert found.is_detectable


def test_exact_directions_with_an_unsymmetric_e():
    E = np.array([[1, 2], [0, 3]])
    A, b = E @ [[1, 1], [0, -2]], E @ [1, 0]
    for found in (pw.controllability(A, b, E=E, exact=True), pw.controllability(A, b, E=E)):
        assert found.uncontrollable_poles == [-2]
        assert abs(found.uncontrollable_directions.T) == pytest.approx(np.array([[0, 1]]))
    assert pw.observability(A.T, b, E=E.T, exact=True).unobservable_poles == [-2]


def test_the_identity_changes_nothing_and_empty_plants_pass():
    A, B, _ = plant(seeded(3), 1)
    assert pw.controllability(A, B, E=np.eye(7)).margin == pw.controllability(A, B).margin
    for exact in (False, True):
        assert pw.controllability(*np.zeros((2, 0, 0)), E=np.zeros((0, 0)), exact=exact)
        found = pw.controllability(0, np.zeros((1, 0)), E=2, exact=exact)
        assert (found.uncontrollable_poles, found.is_stabilizable) == ([0], False)
