"""Pairs with poles that feedback cannot move."""

import pickle

import numpy as np
import pytest
from scipy.linalg import block_diag

import polewright as pw
from problems import pole_gaps, random_rotation

STUCK = [[0, 1], [2.5, -1.5]], [[1], [1]]


@pytest.mark.parametrize("precision", ["double", "extended"])
def test_a_fixed_pole_that_is_not_requested_is_named(precision):
    with pytest.raises(pw.UncontrollableError, match=r"cannot move the pole -2\.5") as caught:
        pw.place(*STUCK, [-1, -2], precision=precision)
    assert isinstance(caught.value, ValueError)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(caught.value)).poles, [-2.5])


def test_a_fixed_pole_that_is_requested_gets_a_modest_gain():
    result = pw.place(*STUCK, [-1, -2.5])
    np.testing.assert_allclose(result.poles, [-1, -2.5], rtol=1e-14)
    np.testing.assert_allclose(result.uncontrollable_poles, [-2.5])
    assert np.linalg.norm(result.gain) < 3


def test_a_nearby_pole_does_not_stand_for_a_fixed_one():
    with pytest.raises(pw.UncontrollableError):
        pw.place(*STUCK, [-1, -2.501])


def test_poles_copied_from_the_message_are_accepted():
    A, b = np.diag([1, -np.pi / 3]), [1, 0]
    with pytest.raises(pw.UncontrollableError, match=r"-1\.0472 "):
        pw.place(A, b, [-1, -2])
    assert pw.place(A, b, [-2, -1.0472]).pole_error < 1e-5


FIXED_PARTS = {
    "pair": ([[-1, 2], [-2, -1]], [-1 + 2j, -1 - 2j]),
    "zero": ([[0]], [0]),
    "repeated": (-np.eye(2), [-1, -1]),
    "Jordan block": (np.eye(3, k=1) - np.eye(3), [-1, -1, -1]),
}


@pytest.mark.parametrize("name", FIXED_PARTS)
def test_a_rotated_fixed_part(name):
    block, fixed = FIXED_PARTS[name]
    A = block_diag([[0, 1], [2, 1]], block)
    A[:2, 2:] = 1
    for seed in range(10):
        Q = random_rotation(np.random.default_rng(seed), len(A))
        pair = Q.T @ A @ Q, Q[1]
        result = pw.place(*pair, [-3 + 1j, *fixed, -3 - 1j])
        assert pole_gaps(result.uncontrollable_poles, fixed).max() < 1e-4
        assert result.pole_error < 1e-4
        assert np.linalg.norm(result.gain) < 100
        with pytest.raises(pw.UncontrollableError):
            pw.place(*pair, [-3 + 1j, *np.add(fixed, -0.01), -3 - 1j])


def test_a_repeated_fixed_pole_must_be_requested_as_often():
    with pytest.raises(pw.UncontrollableError, match="it lacks 2"):
        pw.place(np.diag([1, 2, 2]), [1, 0, 0], [2, -1, -3])


@pytest.mark.parametrize("B", [np.zeros((2, 1)), np.zeros((2, 0))])
def test_with_no_input_only_the_poles_of_a_can_be_placed(B):
    result = pw.place(np.diag([1, 2]), B, [2, 1])
    np.testing.assert_array_equal(result.gain, np.zeros_like(B.T), strict=True)
    with pytest.raises(pw.UncontrollableError):
        pw.place(np.diag([1, 2]), B, [2, 3])


def test_tol_decides_when_a_coupling_counts_as_absent():
    A, b = np.diag([1, 1 + 1e-6]), [1, 1]
    assert pw.place(A, b, [-1, -2]).pole_error < 1e-2
    with pytest.raises(pw.UncontrollableError):
        pw.place(A, b, [-1, -2], tol=1e-4)
