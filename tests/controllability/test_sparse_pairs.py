"""The answer on sparse and structured pairs, against exact ranks."""

import itertools

import numpy as np
import pytest

import polewright as pw
from families import copies, sample, sparse_integer_pair
from oracles import EPS, exact_dimension
from problems import rescaled
from seeds import seeded


def sparse_pairs(count, seed):
    rng = seeded(seed)
    for _ in range(count):
        yield rng, *sparse_integer_pair(rng, rng.integers(2, 7), rng.integers(1, 4))


def assert_witnessed(A, B, found):
    W, tol = found.uncontrollable_directions.conj().T, 100 * len(A) * EPS
    residuals = W @ A - found.uncontrollable_poles[:, None] * W
    assert np.linalg.norm(residuals, axis=1).max(initial=0) <= tol * np.linalg.norm(A)
    assert np.linalg.norm(W @ B, axis=1).max(initial=0) <= tol * np.linalg.norm(B)


# A fixed Jordan block on the edge of stability is a close call, and says so.
pytestmark = pytest.mark.filterwarnings("ignore:a fixed pole is within rounding")


@pytest.mark.parametrize("m", [1, 2])
def test_every_small_pair_of_order_two(m):
    for entries in itertools.product([-1.0, 0.0, 1.0], repeat=4 + 2 * m):
        A, B = np.reshape(entries[:4], (2, 2)), np.reshape(entries[4:], (2, m))
        found = pw.controllability(A, B)
        assert found.dimension == exact_dimension(A, B), (A, B)
        assert_witnessed(A, B, found)


def test_sparse_integer_pairs():
    for _, A, B in sparse_pairs(5000, 0):
        found = pw.controllability(A, B)
        assert found.dimension == exact_dimension(A, B), (A, B)
        assert_witnessed(A, B, found)


@pytest.mark.parametrize("shift", [1, -37, 1e3, 2.0**20])
def test_a_multiple_of_the_identity_changes_nothing(shift):
    for _, A, B in sparse_pairs(600, 1):
        shifted = A + shift * np.eye(len(A))
        assert pw.controllability(shifted, B).dimension == exact_dimension(A, B), (A, B)


def test_units_and_the_order_of_states_change_nothing():
    for rng, A, B in sparse_pairs(1500, 2):
        order = rng.permutation(len(A))
        a, b = rescaled(A[np.ix_(order, order)], B[order], rng.integers(-12, 13, len(A)))
        b *= np.exp2(rng.integers(-12, 13, B.shape[1]))
        found = pw.controllability(a, b)
        assert found.dimension == exact_dimension(A, B), (a, b)
        assert_witnessed(a, b, found)


def test_a_twin_adds_as_much_as_it_has_inputs_of_its_own():
    for _, A, B in sparse_pairs(600, 3):
        twins, inputs = copies(A, B, 2)
        dimension = exact_dimension(A, B)
        assert pw.controllability(twins, inputs).dimension == 2 * dimension, (A, B)
        assert pw.controllability(twins, np.vstack([B, B])).dimension == dimension, (A, B)


@pytest.mark.parametrize("h", [1e-2, 1e-4, 1e-6])
def test_sampling_changes_nothing(h, recwarn):
    close_calls = 0
    for _, A, B in sparse_pairs(600, 4):
        recwarn.clear()
        if pw.controllability(*sample(A, B, h)).dimension != exact_dimension(A, B):
            assert any("edge of stability" not in str(w.message) for w in recwarn), (A, B)
            close_calls += 1
    assert close_calls <= 6
