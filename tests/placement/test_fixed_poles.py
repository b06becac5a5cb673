"""Pairs with poles that feedback cannot move."""

import pickle

import numpy as np
import pytest
from scipy.linalg import block_diag

import polewright as pw
from oracles import exact_gain, exact_poles
from paper_data import rotated_wilkinson
from problems import hidden_part, pole_error, pole_gaps, random_rotation
from seeds import seeded

UNCONTROLLABLE = [[0, 1], [2.5, -1.5]], [[1], [1]]


@pytest.mark.parametrize("precision", ["double", "extended"])
def test_a_fixed_pole_that_is_not_requested_is_named(precision):
    with pytest.raises(pw.UncontrollableError, match=r"cannot move the pole -2\.5") as caught:
        pw.place(*UNCONTROLLABLE, [-1, -2], precision=precision)
    assert isinstance(caught.value, ValueError)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(caught.value)).poles, [-2.5])


def test_a_fixed_pole_that_is_requested_gets_a_modest_gain():
    result = pw.place(*UNCONTROLLABLE, [-1, -2.5])
    np.testing.assert_allclose(result.poles, [-1, -2.5], rtol=1e-14)
    np.testing.assert_allclose(result.uncontrollable_poles, [-2.5])
    assert np.linalg.norm(result.gain) < 3


def test_a_nearby_pole_does_not_stand_for_a_fixed_one():
    with pytest.raises(pw.UncontrollableError):
        pw.place(*UNCONTROLLABLE, [-1, -2.501])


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
        Q = random_rotation(seeded(seed), len(A))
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


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize(("n", "cut"), [(4, 1), (12, 3), (100, 20)])
def test_place_and_controllability_agree_on_a_hidden_part(n, cut, check):
    rng = seeded(n)
    for _ in range(200 // n):
        A, B, fixed = hidden_part(rng, n, cut, 1)
        poles = np.linalg.eigvals(A - B @ rng.standard_normal((1, n)) / n)
        result = pw.place(A, B, poles, check=check)
        assert result.pole_error < 1e-7
        with pytest.raises(pw.UncontrollableError) as caught:
            pw.place(A, B, poles - 0.01, check=check)
        assert pole_gaps(caught.value.poles, fixed).max() < 1e-9
        assert (
            pole_gaps(caught.value.poles, pw.controllability(A, B).uncontrollable_poles).max()
            < 1e-12
        )


def test_a_link_that_rounding_made_is_never_used():
    rng = seeded(0)
    for _ in range(4000):
        A, B, _ = hidden_part(rng, 4, 1, 1)
        with pytest.raises(pw.UncontrollableError):
            pw.place(A, B, np.linalg.eigvals(A) - 0.01)


def test_an_ill_conditioned_fixed_pole_is_named():
    with pytest.raises(pw.UncontrollableError, match="the pole 1 of A"):
        pw.place(*rotated_wilkinson(seeded(0)), -np.arange(1, 21))


@pytest.mark.parametrize("precision", ["double", "extended"])
def test_rounding_does_not_make_an_integer_pair_controllable(precision):
    A = [[3, 1, -1, 0], [0, 0, 0, -1], [0, 1, 0, 0], [0, 1, 1, 3]]
    with pytest.raises(pw.UncontrollableError):
        pw.place(A, [-1, 0, 0, -2], [-1.5, -2.5, -3.5, -4.5], precision=precision)


@pytest.mark.parametrize(
    ("A", "b", "poles", "words"),
    [
        ([[0, 1, 0], [1, 0, 0], [0, 0, -1e8]], [0, 0, 1], [1j, -1j, -1e8], "poles 1, -1 "),
        (block_diag([[0, 1], [1, 0]], -1e8, 1), [0, 0, 0, 1], [1j, -1j, -1e8, -3], "lacks 1, -1$"),
        (np.diag([1e-4, -1, -1e9]), [0, 1, 1], [-1e-4, -2, -1e9], "pole 0.0001 "),
        (np.diag([0, -1, -1e6]), [0, 1, 1], [-0.01, -2, -1e6], "pole 0 "),
        (np.diag([-1, 1]), [0, 0], [1, 2], "lacks -1$"),
    ],
)
def test_a_fast_mode_does_not_excuse_a_slow_fixed_one(A, b, poles, words):
    with pytest.raises(pw.UncontrollableError, match=words):
        pw.place(A, b, poles)


@pytest.mark.filterwarnings("ignore:a (rank was too close|fixed pole is within rounding)")
def test_a_gain_that_works_is_returned_though_the_pair_is_uncontrollable_in_norm():
    A, b, poles = np.diag([5e-5, 6e-5, -1e9]), np.ones(3), [-5e-5, 6e-5, -1e9]
    assert not pw.controllability(A, b)
    np.testing.assert_allclose(pw.place(A, b, poles).gain, exact_gain(A, b, poles), atol=1e-18)
    with pytest.raises(pw.UncontrollableError, match="to within tol"):
        pw.place(A, b, [-1, -2, -1e9], tol=1e-12)


def test_a_slow_pole_is_not_measured_against_a_fast_one():
    A, b, poles = np.diag([1e-7, -2e-7, -1e9]), np.ones(3), [-1e-7, -2e-7, -1e9]
    result = pw.place(A, b, poles)
    assert pole_error(exact_poles(A, b, result.gain), np.array(poles)) < 1e-12
    assert result.uncontrollable_poles.size == 0


@pytest.mark.parametrize(
    ("fixed", "poles", "time"),
    [
        ([[0.6, 0.800001], [-0.800001, 0.6]], [0.6 + 0.799999j, 0.6 - 0.799999j, 0.2], "discrete"),
        ([[1e-3, 1e3], [-1e3, 1e-3]], [-1e-3 + 1e3j, -1e-3 - 1e3j, -1], "continuous"),
    ],
)
def test_a_small_miss_across_the_edge_of_stability_warns(fixed, poles, time):
    with pytest.warns(pw.AccuracyWarning, match=f"unstable in {time} time"):
        pw.place(block_diag(fixed, 0.5), np.eye(len(poles))[-1], poles)
