"""The algorithms of Datta and Datta, and of Bru, Mas and Urbano."""

import numpy as np
import pytest
from scipy.linalg import block_diag
from threadpoolctl import threadpool_limits

import polewright as pw
from oracles import EPS, exact_gain, exact_poles
from paper_data import bru_mas_urbano_experiments
from problems import (
    known_gain_problem,
    pole_gaps,
    random_rotation,
    relative_error,
    rescaled,
)
from seeds import seeded

EXPERIMENTS = bru_mas_urbano_experiments()
both_precisions = pytest.mark.parametrize("precision", ["double", "extended"])


def assert_jordan_form(A, b, result):
    J = block_diag(
        *(pole * np.eye(size) + np.eye(size, k=-1) for pole, size in result.jordan_blocks)
    )
    closed, T = A - np.reshape(b, (-1, 1)) @ result.gain, result.basis
    assert np.all(
        np.abs(closed @ T - T @ J) <= 1e-10 * (np.abs(closed) @ np.abs(T) + np.abs(T) @ np.abs(J))
    )


@both_precisions
def test_example_1_needs_a_jordan_chain(precision):
    H, c, poles = np.eye(3) + np.eye(3, k=-1), [1, 0, 0], [1, 1, 2]
    with pytest.raises(pw.InputError, match=r"distinct poles, but 1 is repeated.*'bru'"):
        pw.place(H, c, poles, method="datta", precision=precision)
    result = pw.place(H, c, poles, method="bru", precision=precision, basis=True)
    np.testing.assert_array_equal(result.gain, exact_gain(H, c, poles))
    assert result.jordan_blocks == ((1, 2), (2, 1))
    np.testing.assert_array_equal(result.basis, [[0, 0, -1], [1, 0, -1], [0, 1, -1]])


@both_precisions
def test_example_2_has_the_papers_basis(precision):
    H, c = np.array([[2, 0, 0], [1, 1, 0], [0, 1, -1]]), [1, 0, 0]
    result = pw.place(H, c, [1, 1, 1], method="bru", precision=precision, basis=True)
    assert result.jordan_blocks == ((1, 3),)
    np.testing.assert_array_equal(result.basis.T, [[1, 0, 0], [2, 1, 0], [0, 2, 1]])
    np.testing.assert_array_equal(result.gain @ result.basis, [[-1, 2, 0]])


@pytest.mark.parametrize("method", ["auto", "bru"])
@pytest.mark.parametrize("name", EXPERIMENTS)
def test_the_papers_experiments(name, method):
    A, poles, published = EXPERIMENTS[name]
    b = np.eye(len(A))[0]
    gain = pw.place(A, b, poles, method=method).gain
    assert np.linalg.norm(pole_gaps(exact_poles(A, b, gain), poles)) <= published
    assert relative_error(gain, exact_gain(A, b, poles)) <= 2 * EPS


@both_precisions
def test_datta_refuses_an_eigenvalue_of_a(precision):
    Q = random_rotation(seeded(0), 4)
    A, poles, _ = EXPERIMENTS["Wilkinson, distinct"]
    for problem in (
        (A, np.eye(20)[0], poles),
        (Q.T @ np.diag([1, 2, 3, 4]) @ Q, Q.T @ np.ones(4), [1, -1, -2, -3]),
    ):
        with pytest.raises(pw.InputError, match=r"but 1 is an eigenvalue of A.*'bru'"):
            pw.place(*problem, method="datta", precision=precision)


@both_precisions
@pytest.mark.parametrize("gap", [0, 1e-16, 1e-14, 1e-11, 1e-8, 1e-4])
def test_a_pole_that_is_nearly_an_eigenvalue_does_not_break_bru(gap, precision):
    A, b, _, _ = known_gain_problem(7)
    near = np.linalg.eigvals(A) + gap
    pair = near[near.imag > 0][0]
    poles = [pair, pair.conjugate()] * 2 + [near[near.imag == 0][0]] * 2 + [-1]
    gain = pw.place(A, b, poles, method="bru", precision=precision).gain
    assert relative_error(gain, exact_gain(A, b, poles)) <= (
        2 * EPS if precision == "extended" else 1e-11
    )


def test_dattas_basis_solves_the_shifted_systems():
    A, b, poles, _ = known_gain_problem(9)
    A, b = rescaled(8 * A, b / 32, np.arange(9) * 3)
    poles = 8 * poles[::-1] - 1
    result = pw.place(A, b, poles, method="datta", basis=True)
    assert result.jordan_blocks == tuple((pole, 1) for pole in poles)
    expected = np.hstack([np.linalg.solve(A - pole * np.eye(9), b) for pole in poles])
    np.testing.assert_allclose(result.basis, expected, rtol=1e-8)
    assert relative_error(result.gain, exact_gain(A, b, poles)) <= 2 * EPS


def test_each_distinct_pole_has_one_jordan_block():
    A, b, _, _ = known_gain_problem(8)
    poles = [-3, 5j, -3, -5j, -5j, 5j, -3, 0]
    result = pw.place(4 * A, b, poles, method="bru", basis=True)
    assert result.jordan_blocks == ((-3, 3), (5j, 2), (-5j, 2), (0, 1))
    assert_jordan_form(4 * A, b, result)
    np.testing.assert_allclose(result.gain @ result.basis, [[0, 0, 1, 0, 1, 0, 1, 1]], atol=1e-9)
    assert pw.place(4 * A, b, poles, method="bru").basis is None


@both_precisions
@pytest.mark.parametrize("method", ["datta", "bru"])
def test_the_bits_do_not_depend_on_any_threads(method, precision):
    A, b, poles, K = known_gain_problem(210)
    gains = []
    for workers in (1, 2, 5, None):
        with threadpool_limits(workers):
            gains.append(
                pw.place(
                    A, b, poles, method=method, precision=precision, workers=workers, check=False
                ).gain
            )
    assert relative_error(gains[0], K) < 1e-9
    assert all(np.array_equal(gain, gains[0]) for gain in gains)


def test_fixed_poles_are_handled_as_by_the_other_methods():
    A, b = [[0, 1], [2.5, -1.5]], [1, 1]
    assert pw.place(A, b, [-1, -2.5], method="bru").pole_error < 1e-14
    with pytest.raises(pw.UncontrollableError):
        pw.place(A, b, [-1, -2], method="bru")
    assert pw.place([], [], [], method="bru", basis=True).jordan_blocks == ()


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"basis": True}, "basis needs method"),
        ({"workers": 0}, "workers must be at least 1"),
        ({"method": "bru", "sensitivity": True}, "sensitivity belongs"),
    ],
)
def test_options_that_do_not_apply_are_named(option, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place(1, 1, -1, **option)


@both_precisions
def test_the_eigenvalues_of_triangular_integer_plants_are_recognized(precision):
    rng = seeded(0)
    for _ in range(300):
        A, b = np.triu(rng.integers(-3, 4, (3, 3))), rng.integers(1, 3, 3)
        if pw.controllability(A, b, exact=True):
            with pytest.raises(pw.InputError, match="is an eigenvalue of A"):
                pw.place(A, b, [A[0, 0], -6, -7], method="datta", precision=precision)
