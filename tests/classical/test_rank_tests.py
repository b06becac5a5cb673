"""The tests of chapter 2 of Miminis's thesis, where they work and where they fail."""

import numpy as np
import pytest

import polewright as pw
from paper_data import TABLE_I, halving_pair, rotated_wilkinson
from polewright import classical
from problems import eigenvector_condition, hidden_part, pole_gaps, smallest_singular_value
from seeds import seeded

TESTS = [
    classical.krylov_test,
    classical.hautus_test,
    classical.feedback_test,
    classical.algorithm_b,
]


@pytest.mark.parametrize(("n", "largest", "from_eighth", "condition"), TABLE_I)
def test_table_i(n, largest, from_eighth, condition):
    pair, largest = halving_pair(n), 3.4708 if n == 9 else largest  # a misprint
    values = classical.krylov_test(*pair).singular_values
    np.testing.assert_allclose([values[0], *values[7:]], [largest, *from_eighth], rtol=1e-4)
    assert values[0] / values[-1] == pytest.approx(condition, rel=1e-3)
    assert not classical.krylov_test(*pair, precision="single")
    assert pw.controllability(*pair)


def test_table_iii_c3_and_c4_fail_in_single_precision():
    rng = seeded(0)
    for seed in range(50):
        A, B = rotated_wilkinson(rng)
        hautus = classical.hautus_test(A, B, precision="single")
        feedback = classical.feedback_test(A, B, precision="single", seed=seed)
        assert hautus
        assert feedback
        # The computed eigenvalues are to blame: at the true one the rank does drop.
        assert np.abs(hautus.eigenvalues.imag).max() > 3
        assert smallest_singular_value(A, B, 1) < 1e-12


def easy_pair(rng, cut):
    """C3 and C4 allow 10 n eps for an eigenvalue's error, so both loops need good eigenvectors."""
    while True:
        A, B, _ = hidden_part(rng, 4, cut, 2)
        gains = np.zeros((2, 4)), classical.feedback_test(A, B).gain
        if all(eigenvector_condition(A, B, K) < 8 for K in gains):  # the least possible is 4
            return A, B


@pytest.mark.parametrize("test", TESTS)
def test_all_are_right_on_easy_pairs(test):
    rng = seeded(0)
    for cut in (0, 1, 2) * 4:
        assert bool(test(*easy_pair(rng, cut))) == (cut == 0)
    assert test(np.zeros((0, 0)), np.zeros((0, 1)))
    assert not test(np.eye(2), np.zeros((2, 0)))
    assert not test(0, 0)


def test_each_returns_the_numbers_that_it_decided_on():
    A, B, _ = hidden_part(seeded(0), 4, 0, 2)
    krylov = np.hstack([np.linalg.matrix_power(A, k) @ B for k in range(4)])
    np.testing.assert_allclose(classical.krylov_test(A, B).matrix, krylov)

    hautus = classical.hautus_test(A, B)
    ratios = [1 / np.linalg.cond(np.c_[A - z * np.eye(4), B]) for z in hautus.eigenvalues]
    np.testing.assert_allclose(hautus.ratios, ratios)

    feedback = classical.feedback_test(A, B, seed=3)
    closed = np.linalg.eigvals(A - B @ feedback.gain)
    assert pole_gaps(feedback.closed_loop_poles, closed).max() < 1e-12
    assert feedback.gap == pytest.approx(
        np.abs(np.subtract.outer(closed, np.linalg.eigvals(A))).min()
    )
    assert (feedback.gain != classical.feedback_test(A, B, seed=4).gain).all()

    for search in (classical.algorithm_a(A, B), classical.algorithm_b(A, B)):
        values = [smallest_singular_value(A, B, z) for z in search.points]
        np.testing.assert_allclose(search.values, values)


def test_algorithm_a_finds_real_fixed_poles_and_misses_complex_ones():
    rng = seeded(0)
    for pole in (-3, 0, 0.7, 40):
        search = classical.algorithm_a(*hidden_part(rng, 5, 1, 1, pole)[:2])
        assert not search
        assert search.points[-1] == pytest.approx(pole, abs=1e-4)
    A, B, _ = hidden_part(rng, 5, 2, 1, [[-1, 2], [-2, -1]])
    assert classical.algorithm_a(A, B)
    assert classical.algorithm_b(A, B).points[-1] == pytest.approx(-1 + 2j, abs=1e-4)


def test_limits_are_errors():
    with pytest.raises(pw.ConvergenceError, match="max_evaluations"):
        classical.algorithm_b(np.eye(3, k=1), np.eye(3)[-1], max_evaluations=2)
    with pytest.raises(pw.ResultOverflowError, match="Krylov matrix"):
        classical.krylov_test(1e200 * np.eye(3), np.ones(3))


def test_algorithm_b_does_not_step_over_a_zero_at_the_inner_edge_of_the_ring():
    rng = seeded(0)
    for pole in np.geomspace(0.01, 0.3, 40):
        assert not classical.algorithm_b(*hidden_part(rng, 4, 1, 2, pole)[:2]), pole
