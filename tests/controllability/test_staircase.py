"""The staircase form: its shape, and its backward error."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import polewright as pw
from oracles import EPS
from paper_data import TABLE_II, rotated_wilkinson
from problems import chains_of_integrators, random_rotation
from seeds import seeded


def checked_staircase(A, B, **options):
    form = pw.staircase(A, B, **options)
    n, norm = len(A), np.linalg.norm
    bound = 4 * n * EPS + options.get("tol", 0) * np.sqrt(n)
    assert norm(form.Q.T @ form.Q - np.eye(n)) <= 4 * n * EPS
    assert norm(form.Q.T @ A @ form.Q - form.A) <= bound * norm(A)
    assert norm(form.Q.T @ B - form.B) <= bound * norm(B)

    assert sum(form.block_sizes) == form.dimension
    panel, first = form.B, 0
    for size in form.block_sizes:
        assert np.linalg.matrix_rank(panel[:size]) == size
        assert not panel[size:].any()
        panel, first = form.A[first + size :, first : first + size], first + size
    assert not form.A[first:, :first].any()
    assert not form.B[first:].any()
    return form


@pytest.mark.parametrize("m", [1, 2, 3, 8, 31, 32, 33, 70])
@pytest.mark.parametrize("n", [1, 2, 7, 8, 9, 33, 65, 192, 193])
def test_random_pairs_have_full_steps(n, m):
    rng = seeded([n, m])
    form = checked_staircase(rng.standard_normal((n, n)), rng.standard_normal((n, m)))
    assert form.block_sizes == (m,) * (n // m) + (n % m,) * (n % m > 0)


@given(st.lists(st.integers(1, 5), min_size=1, max_size=5), st.integers(0, 3), st.integers(0, 99))
def test_steps_shrink_as_chains_end(lengths, repeated_inputs, seed):
    rng = seeded(seed)
    A, B = chains_of_integrators(lengths)
    B = np.column_stack([B, B @ rng.standard_normal((len(lengths), repeated_inputs))])
    Q = random_rotation(rng, len(A))
    form = checked_staircase(Q.T @ A @ Q, Q.T @ B, tol=1e-12)
    assert form.block_sizes == tuple(sum(n > k for n in lengths) for k in range(max(lengths)))


@pytest.mark.parametrize("lengths", [[210, 3, 2], [90, 70, 41, 5, 1], [40] * 4 + [2] * 15])
@pytest.mark.parametrize("unreached", [0, 150])
def test_steps_shrink_in_a_large_pair(lengths, unreached):
    A, B = chains_of_integrators(lengths)
    A, B = np.pad(A, (0, unreached)), np.pad(B, [(0, unreached), (0, 0)])
    Q = random_rotation(seeded(0), len(A))
    form = checked_staircase(Q.T @ A @ Q, Q.T @ B)
    assert form.block_sizes == tuple(sum(n > k for n in lengths) for k in range(max(lengths)))


@pytest.mark.plants
def test_plants_are_reduced_stably(plant):
    assert checked_staircase(plant["A"], plant["B"]).dimension > 0


@pytest.mark.parametrize(("n", "m"), [(0, 0), (0, 2), (3, 0), (3, 1), (3, 5)])
def test_no_input_reaches_nothing(n, m):
    form = checked_staircase(np.ones((n, n)), np.zeros((n, m)))
    assert (form.dimension, form.block_sizes, form.B.shape) == (0, (), (n, m))


def test_tol_is_relative_to_each_matrix():
    A, B = np.array([[1, 0], [1e-6, 2]]) * 2.0**400, np.array([[2.0**-400], [0]])
    assert pw.staircase(A, B).dimension == 2
    assert pw.staircase(A, B, tol=1e-5).dimension == 1


@pytest.mark.parametrize(("n", "first", "low", "high", "last"), TABLE_II)
def test_table_ii_of_miminis(n, first, low, high, last):
    form = checked_staircase(np.diag(0.5 ** np.arange(n)), np.ones((n, 1)))
    links = np.abs(np.diag(form.A, -1))
    assert form.dimension == n
    assert [abs(form.B[0, 0]), links[-1]] == pytest.approx([first, last], abs=2e-6)
    # The table cuts its figures off after three places.
    assert [int(1000 * f(links[:-1])) / 1000 for f in (min, max)] == [low, high]


def test_fifty_rotations_of_wilkinsons_pair_are_all_found_uncontrollable():
    rng = seeded(0)
    for A, B in (rotated_wilkinson(rng) for _ in range(50)):
        assert checked_staircase(A, B).dimension == 19
        np.testing.assert_allclose(pw.controllability(A, B).uncontrollable_poles, [1], rtol=1e-11)
