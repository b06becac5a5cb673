"""Dense plants E x' = A x + B u."""

import numpy as np
import pytest
from scipy import sparse
from scipy.linalg import block_diag, eigvals

import fragile
import polewright as pw
from families import PENDULUM, chain, copies, sample
from oracles import exact_closed_loop, rational_matrix
from problems import (
    PLANTS,
    chains_of_integrators,
    hidden_part,
    known_gain_problem,
    pole_error,
    pole_gaps,
    random_poles,
    random_rotation,
)
from seeds import seeded


def exact_poles(A, B, K, E):
    roots = rational_matrix(E).solve(exact_closed_loop(A, B, K)).charpoly().complex_roots()
    return np.array([complex(root) for root, count in roots for _ in range(count)])


def graded(rng, n, condition):
    return random_rotation(rng, n) * np.geomspace(1, 1 / condition, n) @ random_rotation(rng, n)


@pytest.mark.parametrize("m", [1, 2, 3])
@pytest.mark.parametrize("n", [1, 2, 3, 6, 7])
def test_the_poles_are_those_of_the_pencil(n, m):
    rng = seeded([n, m])
    for _ in range(5):
        A, B, E = rng.standard_normal((n, n)), rng.standard_normal((n, m)), graded(rng, n, 10)
        poles = random_poles(rng, n).astype(complex)
        result = pw.place(A, B, poles, E=E)
        found = exact_poles(A, B, result.gain, E)
        assert pole_error(found, poles) < 1e-5
        assert pole_gaps(found, result.poles).max() < 1e-7
        observer = pw.place_observer(A.T, B.T, poles, E=E.T)
        assert pole_error(exact_poles(A, B, observer.gain.T, E), poles) < 1e-5
        X = result.eigenvectors
        assert np.allclose((A - B @ result.gain) @ X, E @ X * result.poles, atol=1e-5)


@pytest.mark.parametrize("m", [1, 2])
@pytest.mark.parametrize("condition", [1e6, 1e10, 1e13])
def test_an_ill_conditioned_e_costs_the_slow_poles_nothing(condition, m):
    rng = seeded(m)
    A, B, _, K = known_gain_problem(6, m=m)
    E = random_rotation(rng, 6) * [1, 1, 1, 1, 1, 1 / condition] @ random_rotation(rng, 6)
    poles = exact_poles(A, B, K, E)
    slow = np.argsort(abs(poles))[:5]
    gain = pw.place(A, B, poles, E=E).gain
    assert max(abs(exact_poles(A, B, gain, E) - z).min() for z in poles[slow]) < 1e-9


STRUCTURED = {
    "identical": (*copies(*PENDULUM, 2), [-1, -1, -2, -2]),
    "integrators": (*chains_of_integrators([4]), [-1, -2, -3, -4]),
    "undamped": (*chain(2), [-1 + 1j, -1 - 1j, -1 + 2j, -1 - 2j]),
    "sampled": (*sample(*chain(2), 1e-4), np.exp(-1e-4 * np.arange(1, 5))),
}


@pytest.mark.parametrize("name", STRUCTURED)
def test_structured_plants_in_bad_units(name):
    A, B, poles = STRUCTURED[name]
    mass = block_diag(np.eye(2), [[2, 0.5], [0.5, 1]])
    rows, columns = 2.0 ** np.array([[[20], [-9], [0], [31]], [[-14], [25], [3], [0]]])
    A, B, E = rows * (mass @ A) * columns.T, rows * (mass @ B), rows * mass * columns.T
    gain = pw.place(A, B, poles, E=E).gain
    rest = name == "sampled"
    assert pole_error(exact_poles(A, B, gain, E) - rest, np.subtract(poles, rest)) < 1e-6


def test_the_options_of_place_apply():
    rng = seeded(0)
    (A, B, poles, _), E = known_gain_problem(4, m=2), graded(rng, 4, 10)
    plain = pw.place(A, B, poles - 1, E=E)
    least = pw.place(A, B, poles - 1, E=E, objective="gain")
    assert np.linalg.norm(least.gain) < np.linalg.norm(plain.gain)
    assert np.array_equal(pw.place(A, B, poles - 1, E=E, near=plain).gain, plain.gain)
    sparse = pw.place(A, B, poles - 1, E=E, pattern=[[1, 1, 1, 0], [0, 1, 1, 1]]).gain
    assert sparse[0, 3] == 0
    assert pole_error(exact_poles(A, B, sparse, E), poles - 1) < 1e-9


def test_fragility_counts_errors_in_e():
    rng = seeded(0)
    (A, B, _, _), E, poles = known_gain_problem(4, m=2), graded(rng, 4, 10), -np.arange(1.0, 5)
    result = pw.place(A, B, poles, E=E)
    shifts = []
    for _ in range(1500):
        a, b, k, e = (fragile.perturbed(rng, M, 1e-9) for M in (A, B, result.gain, E))
        shifts.append(pole_gaps(eigvals(a - b @ k, e), poles) / poles)
    assert result.fragility == pytest.approx(
        np.sqrt(np.mean(np.square(shifts), 0)).max() * 1e9, 0.08
    )


def test_fixed_poles_are_named():
    rng = seeded(0)
    (A, B, _), E = hidden_part(rng, 4, 1, 1, [[-7.0]]), graded(rng, 4, 10)
    with pytest.raises(pw.UncontrollableError, match="pole -7 of A"):
        pw.place(E @ A, E @ B, [-1, -2, -3, -4], E=E)
    assert pw.place(E @ A, E @ B, [-1, -2, -3], E=E).pole_error < 1e-9


@pytest.mark.parametrize("index", [0, 1, 2, 3])
def test_partial_placement_leaves_infinite_and_kept_poles(index):
    rng = seeded(index)
    n, own = 5 + index, np.array([2, 0.5, -1, -2, -30])
    left, right = random_rotation(rng, n), random_rotation(rng, n)
    A = left @ block_diag(np.diag(own), np.eye(index)) @ right
    E = left @ block_diag(np.eye(5), np.eye(index, k=1)) @ right
    B = rng.standard_normal((n, 2))
    for wish in ({"keep": "left"}, {"move": [2.1, 0.4]}):
        result = pw.place_partial(A, B, [-3 + 1j, -3 - 1j], E=E, **wish)
        assert np.allclose(np.sort(result.kept_poles), [-30, -2, -1])
        found = eigvals(A - B @ result.gain, E)
        assert max(abs(found - z).min() for z in result.requested_poles) < 1e-7
    if index:
        with pytest.raises(pw.InputError, match=r"E is singular.*place_partial"):
            pw.place(A, B, -np.arange(1.0, n + 1), E=E)


def test_a_circuit():
    path = PLANTS.with_name("more_plants") / "slicot_mna1.npz"
    if not path.exists():
        pytest.skip(f"no plants in {path.parent}; set POLEWRIGHT_PLANTS")
    with np.load(path) as plant:
        A, B, E = (plant[name] for name in "ABE")
    own = eigvals(A, E)
    slowest = own[np.argsort(abs(own))][:1]
    result = pw.place_partial(sparse.csr_array(A), B, slowest / 2, move=slowest * 1.0001, E=E)
    found, wanted = eigvals(A - B @ result.gain, E), result.requested_poles[0]
    assert abs(found - wanted).min() < 1e-5 * abs(wanted)


@pytest.mark.parametrize(
    ("E", "words"),
    [(np.eye(3), r"E must have shape \(2, 2\)"), ([[1, 0], [0, np.nan]], r"E\[1, 1\] is NaN")],
)
def test_a_bad_e_is_named(E, words):
    for call in (pw.place, pw.place_observer):
        with pytest.raises(pw.InputError, match=words):
            call(PENDULUM[0], [0, 1], [-1, -2], E=E)
    with pytest.raises(pw.InputError, match="singular pencil"):
        pw.place_partial([[1, 0], [0, 0]], [1, 1], [-1], keep="left", E=[[1, 0], [0, 0]])
