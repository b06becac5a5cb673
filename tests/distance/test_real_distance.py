"""The distance to the nearest real pair that is not controllable."""

import numpy as np
import pytest
from scipy.optimize import minimize

import polewright as pw
from families import MOTOR, PENDULUM, chain, copies, ring, sample
from problems import rescaled, smallest_singular_value
from seeds import seeded


def least_cut(A, B, rng, starts=12):
    """The other formula: the least |[U' A (I - U U'), U' B]| over one or two real columns."""

    def size(entries, power):
        U = np.linalg.qr(entries.reshape(len(A), -1))[0]
        rest = np.c_[U.T @ A - U.T @ A @ U @ U.T, U.T @ B]
        values = np.linalg.svd(rest, compute_uv=False) + 1e-300
        return values[0] * np.linalg.norm(values / values[0], power)

    values = []
    for trial in range(starts):
        entries = rng.standard_normal(len(A) * (1 + trial % 2))
        for power in (2, 20, 200):  # the largest singular value is not smooth
            entries = minimize(size, entries, (power,)).x
        values.append(size(entries, np.inf))
    return min(values)


def assert_attained(A, B, found):
    B = np.reshape(B, (len(A), -1))
    assert np.isrealobj(found.delta_A)
    assert np.linalg.norm(np.c_[found.delta_A, found.delta_B], 2) == pytest.approx(found.upper)
    left = smallest_singular_value(A + found.delta_A, B + found.delta_B, found.point)
    assert left < 1e-13 * np.linalg.norm(np.c_[A, B])


def test_an_oscillator_must_lose_its_whole_input():
    A, B = np.array([[0, 5], [-5, 0]]), [0.1, 0]
    found = pw.distance_to_uncontrollability(A, B, real=True)
    assert (found.lower, found.upper, found.point) == pytest.approx((0.1, 0.1, 5j))
    assert_attained(A, B, found)


@pytest.mark.parametrize("seed", range(8))
def test_the_two_formulas_agree(seed):
    rng = seeded(seed)
    n, m = 3 + seed % 2, 1 + seed // 6
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    A -= 0.7 * A.T
    found, expected = pw.distance_to_uncontrollability(A, B, real=True), least_cut(A, B, rng)
    assert found.converged
    assert found.lower <= expected <= 1.003 * found.upper
    assert_attained(A, B, found)


@pytest.mark.parametrize("n", range(1, 11))
def test_random_pairs_close_between_the_complex_and_the_axis_distance(n):
    rng = seeded(n)
    for m in (1, 2, 3):
        A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
        found = pw.distance_to_uncontrollability(A, B, real=True, rtol=1e-3)
        assert found.upper - found.lower <= 1e-3 * found.upper
        assert pw.distance_to_uncontrollability(A, B).lower <= found.upper
        assert found.lower <= pw.distance_to_uncontrollability(A, B, real_axis=True).upper
        assert_attained(A, B, found)


STRUCTURED = {
    "undamped": chain(3),
    "identical": copies(*chain(1), 2),
    "ring": ring(3),
    "motor": MOTOR,
    "sampled": sample(*chain(2), 1e-3),
    "units": rescaled(*chain(2), np.array([3, -2, 0, 1])),
    "uncontrollable": (copies(*chain(1), 2)[0], np.tile(PENDULUM[1], (2, 1))),
}


@pytest.mark.parametrize("name", STRUCTURED)
def test_structured_plants(name):
    A, B = STRUCTURED[name]
    found = pw.distance_to_uncontrollability(A, B, real=True, rtol=1e-3)
    assert found.converged
    assert found.lower <= least_cut(A, B, seeded(0), starts=4)
    assert_attained(A, B, found)


@pytest.mark.parametrize(("n", "first", "weight"), [(30, 0, 1), (4, 1 - 1e-8, 1e-8)])
def test_a_delay_line_whose_two_distances_agree_costs_what_the_complex_one_does(n, first, weight):
    A, B = np.eye(n, k=-1), weight * np.eye(n, 1)
    A[0, 0] = first
    plain, real = (pw.distance_to_uncontrollability(A, B, real=r, rtol=1e-3) for r in (False, True))
    assert real.converged
    assert real.upper == pytest.approx(plain.upper, rel=1e-3)
    assert real.evaluations <= 1.5 * plain.evaluations
    assert_attained(A, B, real)


@pytest.mark.parametrize("budget", [1, 7, 60, 150])
def test_the_bracket_holds_on_any_budget(budget):
    (A, B), seen = chain(3), []
    truth = pw.distance_to_uncontrollability(A, B, real=True, rtol=1e-4)
    with pytest.warns(pw.AccuracyWarning, match="max_evaluations"):
        found = pw.distance_to_uncontrollability(
            A, B, real=True, max_evaluations=budget, progress=lambda *state: seen.append(state)
        )
    assert found.evaluations <= budget
    assert all(lower <= truth.upper and truth.lower <= upper for _, lower, upper in seen)
    assert seen[-1] == (found.evaluations, found.lower, found.upper)
    assert_attained(A, B, found)
