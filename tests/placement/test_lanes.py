"""Small systems, one in each vector lane, and the check from the request."""

import warnings

import numpy as np
import pytest

import polewright as pw
from families import MOTOR, chain, sample, sparse_integer_pair, with_tiny_entries
from oracles import EPS, exact_dimension, exact_gain, exact_poles
from polewright import _core
from problems import known_gain_problem, pole_error, random_poles, relative_error, rescaled
from seeds import seeded

pytestmark = pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")


def mixed_members(rng, n, count):
    """Dense, sparse, sampled, badly scaled and stiff, with requests of every kind."""
    members = []
    while len(members) < count:
        A, B, poles = rng.standard_normal((n, n)), rng.standard_normal((n, 1)), random_poles(rng, n)
        kind = rng.integers(6)
        if kind == 1:
            A, B = sparse_integer_pair(rng, n, 1)
            A += np.eye(n, k=-1)
            if exact_dimension(A, B) < n:
                continue
            A = with_tiny_entries(rng, A, rng.choice([0, 1e-17, 1e-8]))
        elif kind == 2:
            h = 10.0 ** -rng.integers(1, 6)
            (A, B), poles = sample(A, B, h), np.exp(h * poles)
        elif kind == 3:
            spread = rng.choice([2, 5, 10, 30])
            A, B = rescaled(A, B, rng.integers(-spread, spread + 1, n))
        elif kind == 4:
            A *= 10.0 ** rng.uniform(-1.5, 1.5, (n, 1))
        elif kind == 5:
            poles = np.full(n, -1.0)
        members.append((A, B, poles.astype(complex)))
    return [np.array(stack) for stack in zip(*members, strict=True)]


@pytest.mark.parametrize("n", range(2, 14))
def test_the_default_gain_is_within_two_eps_of_exact(n):
    A, B, poles = mixed_members(seeded(n), n, 100 if n < 9 else 25)
    batch = pw.place_batch(A, B, poles, check=False, tol=0)
    for k, gain in enumerate(batch.gain):
        assert relative_error(gain, exact_gain(A[k], B[k], poles[k])) <= 2 * EPS, k


@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize("precision", ["double", "extended"])
@pytest.mark.parametrize("n", [2, 3, 4, 7, 12])
def test_a_member_depends_on_nothing_but_itself(n, precision, check):
    rng = seeded(n)
    A, B, poles = mixed_members(rng, n, 300 if n < 9 else 40)
    options = {"precision": precision, "check": check}
    first = pw.place_batch(A, B, poles, workers=1, **options)
    order = rng.permutation(len(A))[: len(A) - 7]
    A[np.setdiff1d(np.arange(len(A)), order)] = np.nan
    by_columns = np.ascontiguousarray(A[order].swapaxes(1, 2)).swapaxes(1, 2)
    for stack in (A[order], by_columns, np.repeat(A[order], 2, axis=2)[..., ::2]):
        second = pw.place_batch(stack, B[order], poles[order], workers=3, **options)
        np.testing.assert_array_equal(second.gain, first.gain[order])
        if check:
            np.testing.assert_array_equal(second.pole_error, first.pole_error[order])
    beside_nans = pw.place_batch(A, B, poles, **options)
    np.testing.assert_array_equal(beside_nans.gain[order], first.gain[order])
    assert np.count_nonzero(beside_nans.ok) == np.count_nonzero(first.ok[order])
    for k in order[first.ok[order]][:30]:
        np.testing.assert_array_equal(pw.place(A[k], B[k], poles[k], **options).gain, first.gain[k])


@pytest.mark.parametrize("n", [2, 4, 8, 12])
def test_double_precision_is_as_accurate_in_a_lane_as_on_the_general_path(n):
    A, B, poles = mixed_members(seeded(n), n, 300)
    exact = pw.place_batch(A, B, poles, check=False, tol=0).gain
    errors = {}
    for method in ("implicit", "explicit"):
        options = {"method": method, "precision": "double", "check": False, "tol": 0}
        gains = pw.place_batch(A, B, poles, **options).gain
        errors[method] = np.array(list(map(relative_error, gains, exact)))
    assert np.median(errors["implicit"]) < 4 * np.median(errors["explicit"]) + EPS
    assert (errors["implicit"] < np.maximum(1e3 * errors["explicit"], 1e-11)).all()


@pytest.mark.parametrize("precision", ["double", "extended"])
@pytest.mark.parametrize("n", [2, 3, 5, 8])
def test_the_reported_poles_are_the_true_ones(n, precision):
    A, B, poles = mixed_members(seeded(n), n, 60)
    for a, b, request in zip(A, B, poles, strict=True):
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = pw.place(a, b, request, precision=precision, discrete=False, tol=0)
        truth = pole_error(exact_poles(a, b, result.gain), request)
        if result.pole_error <= 1e-6:
            # A check in double is accepted there, and its rounding moves poles as the gain's does.
            assert truth <= 1.05e-6 + min(n * np.finfo(float).eps * result.fragility, 1e-4)
        else:
            assert truth == pytest.approx(result.pole_error, rel=0.05)
        assert caught or truth < 0.1


@pytest.mark.parametrize("size", np.geomspace(1e-10, 1, 11))
def test_the_error_of_a_corrupted_gain_follows_the_truth(size):
    rng = seeded(0)
    plants = [known_gain_problem(n)[:2] for n in (2, 4, 10, 14)] + [chain(3), MOTOR]
    for A, B in plants:
        poles = np.linalg.eigvals(A - B @ rng.standard_normal(B.T.shape)).astype(complex)
        gain = pw.place(A, B, poles).gain * (1 + size * rng.standard_normal(B.T.shape))
        found = _core.diagnose(A * 1.0, B, gain, None, poles, False, False).pole_error
        assert found == pytest.approx(pole_error(exact_poles(A, B, gain), poles), rel=0.05)
