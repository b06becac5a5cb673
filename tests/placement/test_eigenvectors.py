"""Eigenvectors that come as near as they can to those wanted."""

import numpy as np
import pytest
from scipy.linalg import null_space

import polewright as pw
from families import PENDULUM, copies, sample
from oracles import true_error
from problems import known_gain_problem, rescaled
from seeds import seeded
from vehicles import LATERAL, LATERAL_POLES, LATERAL_VECTORS

FREE = np.nan


def test_the_identity_gives_a_diagonal_loop():
    result = pw.place(np.zeros((3, 3)), np.eye(3), [-3, -1, -2], eigenvectors=np.eye(3))
    assert np.allclose(result.gain, np.diag([3, 1, 2]), atol=1e-15)
    assert result.eigenvector_errors.max() < 1e-15
    assert result.objective == "eigenvectors"


@pytest.mark.parametrize("exponents", [[0, 0, 0, 0], [20, -15, 3, -9]])
@pytest.mark.parametrize("step", [None, 1e-4])
def test_sideslip_causes_no_bank(exponents, step):
    A, B = rescaled(*LATERAL, np.array(exponents))
    poles = LATERAL_POLES
    if step:
        (A, B), poles = sample(A, B, step), np.exp(step * poles)
    gain = pw.place(A, B, poles, eigenvectors=LATERAL_VECTORS).gain
    assert true_error(A, B, gain, poles, bool(step)) < 1e-9
    closed = rescaled(A - B @ gain, B, -np.array(exponents))[0]
    assert abs(closed[np.ix_([1, 3], [0, 2])]).max() < (1e-3 * step if step else 1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_each_vector_is_the_projection_on_its_admissible_subspace(seed):
    A, B, _, _ = known_gain_problem(6, seed, m=3)
    poles, wanted = -np.arange(1.0, 7), seeded(seed).standard_normal((6, 6))
    result = pw.place(A, B, poles, eigenvectors=wanted)
    for k, pole in enumerate(poles):
        basis = null_space(null_space(B.T).T @ (A - pole * np.eye(6)))
        nearest = basis @ basis.T @ wanted[:, k]
        assert abs(result.eigenvectors[:, k] @ nearest) == pytest.approx(np.linalg.norm(nearest))
        sine = np.linalg.norm(wanted[:, k] - nearest) / np.linalg.norm(wanted[:, k])
        assert result.eigenvector_errors[k] == pytest.approx(sine)


def test_the_eigenvectors_of_a_gain_give_it_back():
    A, B, poles, gain = known_gain_problem(7, m=3)
    poles, vectors = np.linalg.eig(A - B @ gain)
    assert np.allclose(pw.place(A, B, poles, eigenvectors=vectors).gain, gain)
    assert np.allclose(pw.place_observer(A.T, B.T, poles, eigenvectors=vectors).gain.T, gain)
    vectors[:, poles.imag < 0] = FREE
    assert np.allclose(pw.place(A, B, poles, eigenvectors=vectors).gain, gain)


def test_identical_subsystems_are_kept_apart():
    wanted = np.kron(np.where(np.eye(3), FREE, 0), np.ones((2, 2)))
    gain = pw.place(*copies(*PENDULUM, 3), [-1, -2] * 3, eigenvectors=wanted).gain
    assert np.allclose(gain, np.kron(np.eye(3), [11, 3]))


def test_free_entries_are_spent_on_conditioning():
    A, B, poles, _ = known_gain_problem(8, m=3)
    free = pw.place(A, B, poles - 1, eigenvectors=np.full((8, 8), FREE))
    assert free.eigenvector_condition < 1.2 * pw.place(A, B, poles - 1).eigenvector_condition


def test_a_fixed_mode_can_be_hidden_from_a_state():
    A, B = [[1, 1], [0, -5]], [1, 0]
    gain = pw.place(A, B, [-1, -5], eigenvectors=np.eye(2)).gain
    assert np.allclose(gain, [[2, 1]])


@pytest.mark.parametrize(
    ("vectors", "error", "words"),
    [
        (np.ones((3, 3)), pw.NoSolutionError, "linearly dependent"),
        (np.eye(2), pw.InputError, r"eigenvectors must have shape \(3, 3\)"),
        (np.diag([1, np.inf, 1]), pw.InputError, "eigenvectors"),
        (np.diag([1, 0, 1]), pw.InputError, "eigenvectors"),
    ],
)
def test_impossible_vectors_are_refused(vectors, error, words):
    with pytest.raises(error, match=words):
        pw.place(np.zeros((3, 3)), np.eye(3), [-1, -2, -3], eigenvectors=vectors)
