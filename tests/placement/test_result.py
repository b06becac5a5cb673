"""The result of `place`, and its check."""

import copy
import dataclasses
import pickle

import numpy as np
import pytest

import polewright as pw
from oracles import exact_poles
from problems import known_gain_problem, pole_gaps, random_poles
from seeds import seeded


def integrators(n):
    return np.eye(n, k=1), np.eye(n)[-1]


def test_achieved_poles_come_in_the_order_requested():
    rng = seeded(0)
    A, B, poles = rng.standard_normal((6, 6)), rng.standard_normal(6), random_poles(rng, 6)
    result = pw.place(A, B, poles)
    np.testing.assert_array_equal(result.requested_poles, poles)
    np.testing.assert_allclose(result.poles, poles, rtol=1e-8)
    assert pole_gaps(result.poles, exact_poles(A, B, result.gain)).max() < 1e-8
    assert result.pole_error == pytest.approx(np.max(np.abs(result.poles / poles - 1)), abs=1e-15)


def test_scattered_poles_are_matched_at_the_least_cost():
    rng = seeded(3)
    for n in (30, 35, 40):
        poles = random_poles(rng, n)
        result = pw.place(rng.standard_normal((n, n)), np.ones(n), poles, check=False)
        assert result.pole_error > 0.1
        best = np.sum(pole_gaps(result.poles, poles) ** 2)
        assert np.sum(np.abs(result.poles - poles) ** 2) == pytest.approx(best, rel=1e-12)


def test_eigenvector_condition_is_numpys():
    A, B, poles, _ = known_gain_problem(12)
    result = pw.place(A, B, poles)
    expected = np.linalg.cond(np.linalg.eig(A - B @ result.gain)[1], "fro")
    assert result.eigenvector_condition == pytest.approx(expected, rel=1e-9)


def test_a_jordan_block_has_no_finite_condition_and_no_nan():
    assert pw.place(*integrators(30), np.zeros(30)).eigenvector_condition == np.inf


@pytest.mark.parametrize(("n", "precision"), [(64, "extended"), (65, "double")])
def test_the_result_says_what_ran(n, precision):
    result = pw.place(*known_gain_problem(n)[:3])
    assert (result.method, result.precision) == ("implicit", precision)


def test_a_loop_that_rounding_would_ruin_warns_though_it_is_exact():
    A, b, poles = np.diag(np.arange(1.0, 16)), np.ones(15), -np.arange(1.0, 16)
    with pytest.warns(pw.AccuracyWarning, match="meets the poles, but rounding one entry"):
        result = pw.place(A, b, poles)
    assert pole_gaps(exact_poles(A, b, result.gain), poles).max() == 0
    assert result.pole_error < 1e-4  # LAPACK alone is out by more than 100%


def test_a_miss_warns_at_the_callers_line():
    with pytest.warns(pw.AccuracyWarning, match="was requested, but the closed loop has") as caught:
        result = pw.place(np.diag(np.arange(1.0, 21)), np.ones(20), -np.arange(1.1, 21))
    assert caught[0].filename == __file__
    assert result.pole_error > 0.01


@pytest.mark.parametrize("poles", [[-1] * 4, [0] * 4, [0, 0, 0, -2], [1e-17, -1, -2, -3]])
def test_sound_repeated_and_zero_poles_are_quiet(poles):
    A, B, _, _ = known_gain_problem(4)
    assert pw.place(A, B, poles).pole_error < 0.01


def test_a_zero_pole_is_measured_against_the_smallest_other_pole():
    A, B, _, _ = known_gain_problem(4)
    result = pw.place(A, B, [0, 0, -0.25, -8])
    assert result.pole_error == pytest.approx(np.abs(result.poles[:2]).max() / 0.25)


def test_unchecked_diagnostics_describe_the_system_as_it_was():
    A, B, poles, _ = known_gain_problem(5)
    checked, unchecked = pw.place(A, B, poles), pw.place(A, B, poles, check=False)
    assert "not checked" in repr(unchecked)
    A[:], B[:], poles[:] = 0, 0, 0
    np.testing.assert_array_equal(unchecked.poles, checked.poles)
    assert unchecked.pole_error == checked.pole_error < 1e-12
    assert unchecked.eigenvector_condition == checked.eigenvector_condition < 1e3


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize(
    "clone", [lambda r: r, copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))]
)
def test_results_are_immutable_and_picklable(clone, check):
    result = clone(pw.place(*integrators(2), [-1, -2], check=check))
    np.testing.assert_allclose(result.poles, [-1, -2])
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.gain = None
    for array in (result.gain, result.poles, result.requested_poles):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_arrays_that_came_from_another_process_are_read():
    problem = known_gain_problem(5)[:3]
    travelled = pickle.loads(pickle.dumps(problem))
    np.testing.assert_array_equal(pw.place(*travelled).gain, pw.place(*problem).gain)


def test_the_summary_is_short():
    assert "gain          [[2, 3]]" in repr(pw.place(*integrators(2), [-1, -2]))
    assert len(repr(pw.place(*known_gain_problem(100)[:3])).splitlines()) <= 7


def test_sensitivity_is_the_condition_of_the_thesiss_bidiagonal_matrix():
    """The sines, found here from the closed loop: each is how much of b a deflation leaves."""
    H = np.array([[0.5, 1, 0.5, 1], [1, 0.75, 1, 0.5], [0, 1, 1, 1], [0, 0, 1, 0.5]])
    b, poles = np.eye(4)[0], [-0.5, -0.75, -1, -1.5]
    result = pw.place(H, b, poles, sensitivity=True)
    values, vectors = np.linalg.eig(H - np.outer(b, result.gain))
    Q = np.linalg.qr(vectors[:, np.argsort(-values)])[0]
    left = np.array([np.linalg.norm(Q[0, k:]) for k in range(4)])
    bidiagonal = np.diag([*left[1:] / left[:-1], 1]) + np.eye(4, k=1)
    assert result.sensitivity == pytest.approx(np.linalg.cond(bidiagonal), rel=1e-9)
    assert pw.place(H, b, poles).sensitivity is None
