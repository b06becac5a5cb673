"""Partial placement on large sparse plants."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import eigvals
from scipy.sparse.linalg import eigs

import polewright as pw
from meshes import constrained, masses, reactor, shaft
from seeds import seeded

NEW = np.array([-5, -6 + 2j, -6 - 2j])


def dense_poles(A, B, K, E=None):
    found = eigvals(A.toarray() - B @ K, None if E is None else E.toarray())
    return found[abs(found) < 1e7]


def worst_gap(wanted, found):
    return max(abs(found - z).min() / abs(z) for z in wanted)


@pytest.mark.parametrize("wish", ["move", "keep", "region", "disk"])
def test_the_unstable_modes_move_and_no_others(wish):
    A, B, own = reactor(24)
    options = {
        "move": {"move": own[:3].round()},
        "keep": {"keep": "left"},
        "region": {"move": "right"},
        "disk": {"move": pw.Disk(30, 30)},
    }[wish]
    result = pw.place_partial(A, B, NEW, **options)
    assert worst_gap([*NEW, *own[3:]], dense_poles(A, B, result.gain)) < 1e-9
    assert result.pole_error < 1e-9
    assert result.invariance_error < 1e-10
    assert all(any(abs(z - at) < radius for at, radius in result.searched) for z in own[:3])
    assert "searched" in repr(result)


def test_many_modes_move_and_are_checked():
    A, _, own = reactor(24)
    B = seeded(12).standard_normal((A.shape[0], 12))
    result = pw.place_partial(A, B, own - 1, move=own)
    assert worst_gap(own - 1, dense_poles(A, B, result.gain)) < 1e-7
    assert result.pole_error < 1e-7


def test_sparse_and_dense_agree():
    A, B, _ = reactor(23, inputs=1)
    thin, full = (pw.place_partial(a, B, NEW, keep="left") for a in (A, A.toarray()))
    assert np.linalg.norm(thin.gain - full.gain) < 1e-9 * np.linalg.norm(full.gain)


def test_no_square_dense_array_is_formed():
    A, B, own = reactor(150)
    tracemalloc.start()
    result = pw.place_partial(A, B, NEW, move=own[:3].round())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * 8 * 150**2
    assert result.pole_error < 1e-9


def test_small_sparse_input_is_made_dense():
    A, B, _ = reactor(12)
    result = pw.place_partial(A, B, NEW, keep="left")
    assert result.searched is None
    assert np.array_equal(result.gain, pw.place_partial(A.toarray(), B, NEW, keep="left").gain)


def test_twins_of_a_symmetric_plant_are_all_found():
    A, B, own = reactor(24, flow=(0, 0))
    assert own[1] == own[2]
    for options in ({"keep": "left"}, {"move": own[:2].round()}, {"move": own[:3]}):
        gain = pw.place_partial(A, B, NEW, **options).gain
        assert worst_gap([*NEW, *own[3:]], dense_poles(A, B, gain)) < 1e-8
    with pytest.raises(pw.UncontrollableError, match=f"{own[1]:.4f}"):
        pw.place_partial(A, B[:, 0], NEW, keep="left")


def test_identical_subsystems():
    A, B, own = reactor(10, inputs=1)
    A, B = sparse.block_diag([A - 30 * sparse.identity(100)] * 6), np.kron(np.eye(6), B)
    gain = pw.place_partial(A, B, [-2] * 6, keep="left").gain
    found = np.sort(dense_poles(A, B, gain).real)[::-1]
    assert np.allclose(found[:12], [-2] * 6 + [own[1] - 30] * 6)


def test_the_error_lists_the_modes_that_turn_up():
    A, B, own = reactor(24)
    with pytest.raises(pw.InputError, match=f"has 3 poles outside keep.*{own[2]:.3f}"[:-1]):
        pw.place_partial(A, B, [-1, -2], keep="left")


def test_a_mode_that_no_input_reaches_is_refused():
    A, _, own = reactor(24, flow=(0, 0))
    even = np.ones((24**2, 1))
    with pytest.raises(pw.UncontrollableError):
        pw.place_partial(A, even, [-1, -2], move=own[1:3])


def test_a_distant_mode_is_found_by_a_probe_or_a_shift():
    A, B, _ = reactor(24)
    A = sparse.block_diag([A, [[3000.0]], [[1, 900], [-900, 1]]])
    B = np.r_[B, np.eye(3)]
    request = [*NEW, -3000, -50 + 900j, -50 - 900j]
    result = pw.place_partial(A, B, request, keep="left", shifts=[880j])
    assert worst_gap(request, dense_poles(A, B, result.gain)) < 1e-8


@pytest.mark.parametrize("damping", [0, 0.01])
@pytest.mark.parametrize("modes", [[0, 1, 2], [20], [1, 90]], ids=str)
def test_modes_of_a_structure_with_a_mass_matrix(modes, damping):
    A, B, E = masses(260, damping)
    own = eigvals(A.toarray(), E.toarray())
    own = np.sort_complex(1j * own[own.imag > 0])[::-1] / 1j
    request = np.r_[own[modes] - 1, own[modes].conj() - 1]
    result = pw.place_partial(A, B, request, move=own[modes].round(1), E=E)
    assert worst_gap([*request, *np.delete(own, modes)], dense_poles(A, B, result.gain, E)) < 1e-8


def test_rigid_motion_is_a_jordan_chain_at_zero():
    A, B, E = masses(260, is_free=True)
    gain = pw.place_partial(A, B, [-1, -2], move=[0, 0], E=E).gain
    found = dense_poles(A, B, gain, E)
    assert worst_gap([-1, -2], found) < 1e-7
    assert np.sum(abs(found.real) > 1e-6) == 2


@pytest.mark.parametrize("is_sparse", [False, True])
def test_a_singular_e(is_sparse):
    A, B, E = constrained(22 if is_sparse else 10, 20)
    own = np.sort_complex(dense_poles(A, B, 0 * B.T, E))[::-1]
    request = -np.arange(1.0, 1 + np.sum(own.real > 0))
    result = pw.place_partial(A, B, request, keep="left", E=E)
    assert (result.searched is not None) == is_sparse
    assert worst_gap([*request, *own[len(request) :]], dense_poles(A, B, result.gain, E)) < 1e-7


def test_a_sampled_plant_and_bad_units():
    A, B, own = reactor(24)
    unit, step = sparse.identity(24**2), 1e-5
    units = sparse.diags(2.0 ** seeded(0).integers(-8, 9, 24**2))
    inverse = sparse.diags(1 / units.diagonal())
    E, request = inverse @ (unit - step * A) @ units, 1 / (1 - step * NEW)
    result = pw.place_partial(unit, step * inverse @ B, request, keep="unit-disk", E=E)
    found = (1 - 1 / dense_poles(unit, step * B, result.gain @ inverse, unit - step * A)) / step
    assert worst_gap([*NEW, *own[3:]], found) < 1e-6


def test_the_user_may_bring_the_basis():
    A, B, own = reactor(24, inputs=1)
    vectors = eigs(A.T, 3, sigma=30, v0=np.ones(24**2))[1]
    expected = pw.place_partial(A, B, NEW, keep="left").gain
    for plant in (A, A.toarray()):
        result = pw.place_partial(plant, B, NEW, left_basis=vectors)
        assert np.allclose(result.gain, expected, rtol=0, atol=1e-8 * abs(expected).max())
    one = pw.place_partial(A, B, [-1], left_basis=vectors, move=own[:1])
    assert np.allclose(np.sort(one.kept_poles.real), own[[2, 1]])
    rough = vectors.real + 1e-3 * seeded(0).standard_normal(vectors.shape)
    with pytest.warns(pw.AccuracyWarning, match="invariant"):
        assert pw.place_partial(A, B, NEW, left_basis=rough).invariance_error > 1e-3


def test_what_was_not_checked_is_found_on_first_use(capsys):
    A, B, own = reactor(24, inputs=1)
    result = pw.place_partial(A, B, NEW, move=own[:3], check=False, progress=True)
    assert "sparse solves" in capsys.readouterr().err
    assert "not checked" in repr(result)
    result, full = pickle.loads(pickle.dumps(result)), A.toarray() - B @ result.gain
    assert np.allclose(full @ result.eigenvectors, result.eigenvectors * result.poles[:3])
    assert result.pole_error < 1e-9
    dense = pw.place_partial(A.toarray(), B, NEW, move=own[:3])
    assert result.fragility == pytest.approx(dense.fragility, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"A": sparse.coo_array((10**8, 10**8))}, "at most 20000000 states"),
        ({"A": sparse.coo_array((576, 600))}, "A must be square"),
        ({"A": sparse.identity(576) * np.nan}, r"A\[0, 0\] is nan"),
        ({"A": sparse.identity(576) * 1j}, "real"),
        ({"B": np.ones(5)}, "B must have 576 rows"),
        ({"B": np.full(576, np.inf)}, r"B\[0, 0\] is infinite"),
        ({"E": np.eye(3)}, "E must have shape"),
        ({"poles": [1j, -1, -2]}, "conjugate"),
        ({"shifts": [np.nan]}, r"shifts\[0\] is NaN"),
        ({"left_basis": np.ones((576, 3))}, "left_basis must be independent"),
        ({"A": sparse.coo_array((576, 576)), "E": sparse.coo_array((576, 576))}, "singular pencil"),
    ],
)
def test_bad_arguments_are_named(changes, words):
    A, B, _ = reactor(24)
    with pytest.raises(pw.InputError, match=words):
        pw.place_partial(**{"A": A, "B": B, "poles": NEW, "keep": "left"} | changes)


@pytest.mark.parametrize("elements", [30, 50, 100, 250, 300, 500, 1000, 3000])
def test_a_rigid_mode_is_on_the_edge_on_every_mesh(elements):
    A, B, E = shaft(elements)
    pairs = [-0.3 + 1.2j, -0.3 - 1.2j, -0.3 + 3.9j, -0.3 - 3.9j]
    rigid = np.arange(A.shape[0]) <= elements
    moved = pw.place_partial(A, B, [*pairs, -0.5], E=E, keep="left")
    assert moved.kept_poles.real.max() < -0.01
    for wish in {"keep": "left"}, {"move": [1.2j, -1.2j, 3.9j, -3.9j]}:
        kept = pw.place_partial(A, B, pairs, E=E, **wish)
        # The rounding of A grows with its fastest pole.
        assert abs(kept.gain @ rigid) < 1e-12 * elements**2 * abs(moved.gain @ rigid)
        assert not kept.kept_poles[abs(kept.kept_poles) < 0.01].any()
