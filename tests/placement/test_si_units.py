"""Sparse and descriptor plants in SI units, against their closed-form poles."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigvals

import polewright as pw
from meshes import bar, error_of_moved_pair, reactor, second_difference, si_plants
from polewright._sparse import modes, plant
from seeds import seeded

PLANTS = dict(si_plants())


def pair(pole):
    return np.array([pole, np.conj(pole)])


@pytest.mark.parametrize("name", PLANTS)
def test_the_first_pair_moves_and_the_others_stay(name):
    A, B, E, own = PLANTS[name]()
    request = pair(abs(own[0]) * (-0.3 + 1j))
    for selection in [{"move": [1j * abs(own[0])]}] + [{"keep": "left"}] * bool(own[0].real > 0):
        result = pw.place_partial(A, B, request, E=E, **selection)
        # Rounding A moves the slow poles by eps times the squared ratio of the frequencies.
        bound = 1e-9 + 100 * np.finfo(float).eps * len(own) ** (4.0 if "beam" in name else 2)
        assert error_of_moved_pair(A, B, E, result.gain, request, own[1]) < bound
        slow = [z for z in result.kept_poles if abs(z) < abs(own[3]) and z.imag > 0]
        assert all(abs(own - z).min() < bound * abs(z) for z in slow)
        assert abs(result.kept_poles).min(initial=np.inf) > 1.01 * abs(own[0])


def test_no_pole_outside_keep_is_kept():
    A, B, _, own = bar(300, 1e5, 1, growth=0.06)
    assert np.count_nonzero(own.real > 0) == 2
    with pytest.raises(pw.InputError, match="has 4 poles outside keep"):
        pw.place_partial(A, B, pair(abs(own[0]) * (-0.3 + 1j)), keep="left")


@pytest.mark.parametrize("stiffness", [1e-6, 1e2, 2.5e7, 1e13])
@pytest.mark.parametrize("count", [300, 3000])
def test_an_undamped_bar_lists_only_its_poles(count, stiffness):
    T, own = second_difference(count)
    A = sparse.bmat([[None, sparse.identity(count)], [stiffness * T, None]])
    w, B = np.sqrt(-stiffness * own), np.r_[np.zeros(count), np.arange(count) < 0.3 * count]
    result = pw.place_partial(A, B, pair(w[0] * (-0.3 + 1j)), move=[0.999j * w[0]])
    assert result.pole_error < 1e-6
    assert all(
        abs(1j * w[1:] - z.real - 1j * abs(z.imag)).min() < 1e-6 * abs(z) for z in result.kept_poles
    )


def test_the_units_of_states_and_equations_change_no_loop():
    rng, (A, B, E, own) = seeded(0), bar(300, 1, 1)
    request = pair(abs(own[0]) * (-0.3 + 1j))
    plain = pw.place_partial(A, B, request, E=E, keep="left").gain
    rows, columns = (sparse.diags(10 ** rng.uniform(-8, 8, 600)) for _ in range(2))
    scaled = pw.place_partial(
        rows @ A @ columns, rows @ B, request, E=rows @ E @ columns, keep="left"
    )
    assert np.linalg.norm(scaled.gain / columns.diagonal() - plain) < 1e-7 * np.linalg.norm(plain)


def test_mixing_the_equations_gives_a_constraint_no_finite_pole():
    A = np.array(
        [
            [0, 0, 1, 0, 0],
            [0, 0, 0, 1, 0],
            [-5e6, 2e6, -400, 0, 1],
            [2e6, -2e6, 0, -300, -1],
            [1, -1, 0, 0, 0],
        ]
    )
    E, b, U = np.diag([1.0, 1, 400, 300, 0]), np.eye(5)[3], np.eye(5)
    U[0, 1:], U[1, 2], U[3, 4] = -1, 1, -1
    rng = seeded(0)
    for mix in [U, *(np.eye(5) + np.triu(rng.integers(-1, 2, (5, 5)), 1) for _ in range(100))]:
        result = pw.place_partial(mix @ A, mix @ b, pair(-66 + 66j), move=[65j], E=mix @ E)
        assert result.kept_poles.size == 0
        found = eigvals(A - np.outer(b, result.gain), E)
        assert abs(found - (-66 + 66j)).min() < 1e-5


def test_a_tiny_plant_with_a_basis():
    result = pw.place_partial(sparse.diags([1.0, -1]), [1, 1], [-2], left_basis=[[1], [0]])
    np.testing.assert_allclose(result.gain, [[3, 0]], atol=1e-14)
    assert result.pole_error < 1e-14


def test_an_exact_value_is_found_among_close_poles():
    T, own = second_difference(5000)
    A = sparse.bmat([[None, sparse.identity(5000)], [T, None]])
    pole = 1j * np.sqrt(-own[-40])
    B = np.r_[np.zeros(5000), seeded(0).standard_normal(5000)]
    assert pw.place_partial(A, B, pair(pole - 3000), move=[pole]).pole_error < 1e-6


def test_a_shift_that_lands_on_a_pole_is_moved():
    A = sparse.diags(np.r_[0.0137, 1, -np.arange(2.0, 600)])
    result = pw.place_partial(A, np.ones(600), [-1], move=[0])
    np.testing.assert_allclose(result.gain[0, :2], [1.0137, 0], atol=1e-12)


def test_wide_indices_are_taken_and_the_answer_repeats():
    A, B, _ = reactor(24)
    A = sparse.csr_array(A)
    gain = pw.place_partial(A, B, [-5, -6, -7], keep="left").gain
    A.indices, A.indptr = A.indices.astype(np.int64), A.indptr.astype(np.int64)
    assert np.array_equal(pw.place_partial(A, B, [-5, -6, -7], keep="left").gain, gain)


@pytest.mark.parametrize(("module", "name"), [(modes, "eigs"), (plant, "splu")])
@pytest.mark.parametrize("error", [ValueError, RuntimeError, MemoryError])
def test_the_errors_of_scipy_become_ours(monkeypatch, module, name, error):
    def fail(*arguments, **options):
        raise error("the cause")

    monkeypatch.setattr(module, name, fail)
    with pytest.raises(pw.PolewrightError, match=r"sparse.*the cause"):
        pw.place_partial(*reactor(24)[:2], [-5, -6, -7], keep="left")


def test_a_wrong_count_is_refused_before_the_fixed_poles_are_sought():
    A, end = second_difference(2000)[0], np.eye(1, 2000)
    with pytest.raises(pw.InputError, match="holds 2; to move only some poles, use place_partial"):
        pw.place_observer(A, end, [-1, -2])
    hidden = sparse.block_diag([[[0, 1], [0, 0]], -sparse.identity(98)])
    np.testing.assert_allclose(pw.place(hidden, np.eye(100)[1], [-1, -2]).gain[0, :2], [2, 3])
