"""Fragility, and what the freedom of several inputs is spent on."""

import pickle
import warnings

import control
import numpy as np
import pytest
from scipy.linalg import null_space

import fragile
import polewright as pw
from families import MOTOR, PENDULUM, chain, copies, rendezvous, ring, sample, with_tiny_entries
from oracles import true_error
from problems import chains_of_integrators, hidden_part, known_gain_problem, random_poles
from seeds import seeded
from vehicles import QUADROTOR_POLES, quadrotor

norm = np.linalg.norm
STIFF = (
    np.array([[-0.01, 0.003, 0], [20, -100, 30], [1e4, -2e4, -1e5]]),
    np.array([[0.01, -0.01], [100, 50], [-5e4, 1e5]]),
    np.array([-0.02, -200, -2e5]),
)


def spread(n):
    return -np.linspace(1, 3, n)


def noisy_ring():
    A, B = ring(3)
    return with_tiny_entries(seeded(0), A, 1e-14), B, spread(6)


STRUCTURED = {
    "identical": (*copies(*PENDULUM, 3), np.repeat([-1.0, -2], 3)),
    "integrators": (*chains_of_integrators([3, 2]), spread(5)),
    "deadbeat": (*chains_of_integrators([3, 2]), np.zeros(5)),
    "one pole": (*chain(3, 2), np.full(6, -1.0)),
    "undamped": (*chain(4, 2), spread(8)),
    "sampled": (*sample(*copies(*MOTOR, 2), 1e-4), np.exp(1e-4 * 5 * spread(6))),
    "orbit": (*rendezvous(), 2e-3 * spread(6)),
    "tiny entries": noisy_ring(),
    "stiff": STIFF,
    "quadrotor": (*quadrotor(1.5), QUADROTOR_POLES),
    "dependent": (chain(2, 2)[0], chain(2, 2)[1] @ [[1, 0, 1, 2, 1], [0, 1, 1, 2, -1]], spread(4)),
}


def is_sampled(poles):
    return poles.real.max() > 0


@pytest.mark.parametrize(
    "poles",
    [
        [-1, -2, -3, -4],
        [-1 + 2j, -1 - 2j, -3, -0.1],
        [-2, -2, -1, -3],
        [-2, -2, -2, -2],
        [-1 + 1j, -1 - 1j, -1 + 1j, -1 - 1j],
        [0, -0.5, -2, -3],
    ],
    ids=str,
)
@pytest.mark.parametrize("inputs", [1, 2])
def test_fragility_is_what_random_errors_do(poles, inputs):
    rng = seeded(inputs)
    A, B, poles = rng.standard_normal((4, 4)), rng.standard_normal((4, inputs)), np.array(poles)
    result = pw.place(A, B, poles)
    scales = np.where(poles == 0, 0.5, abs(poles))
    assert result.fragility == pytest.approx(
        fragile.monte_carlo(rng, A, B, result.gain, poles, scales), rel=0.08
    )


def test_fragility_of_a_sampled_plant_does_not_grow_with_the_rate():
    A, B, poles = *MOTOR, np.array([-3, -4, -12.0])
    continuous = pw.place(A, B, poles).fragility
    for h in (1e-4, 1e-6):
        sampled = pw.place(*sample(A, B, h), np.exp(h * poles))
        assert sampled.fragility == pytest.approx(continuous, rel=0.01)


def test_every_kind_of_result_has_a_fragility():
    A, B, poles, _ = known_gain_problem(7, m=2)  # of odd order, so that one pole is real
    for result in (
        pw.place(A, B, poles - 2, check=False),
        pw.place(A, B, poles - 2, method="deflation"),
        pw.place_partial(A, B, [-2], move=[max(np.linalg.eigvals(A), key=lambda z: -abs(z.imag))]),
    ):
        copied = pickle.loads(pickle.dumps(result))
        assert copied.fragility == pytest.approx(fragile.formula(A, B, result.gain), rel=1e-6)
        assert f"{result.fragility:.3g}" in repr(result)
    observer = pw.place_observer(A.T, B.T, poles - 2)
    assert observer.fragility == pytest.approx(fragile.formula(A, B, observer.gain.T), rel=1e-6)


def test_a_stiff_plant_gets_a_small_sturdy_gain():
    result = pw.place(*STIFF)
    assert norm(result.gain) < 2 * norm(pw.place(*STIFF, objective="fragility").gain) < 5
    assert result.fragility < 1
    assert result.objective == "auto"
    assert pw.place(*STIFF, objective="conditioning").fragility > 1000


@pytest.mark.parametrize("objective", ["auto", "conditioning", "fragility", "gain", "margin"])
@pytest.mark.parametrize("name", STRUCTURED)
def test_every_objective_places_structured_plants(name, objective):
    A, B, poles = STRUCTURED[name]
    result = pw.place(A, B, poles, objective=objective)
    assert true_error(A, B, result.gain, poles, is_sampled(poles)) < 1e-6
    assert objective in ("auto", result.objective)


@pytest.mark.parametrize("name", [*fragile.FAMILIES])
def test_the_default_is_nearly_as_sturdy_as_a_gain_can_be(name):
    for A, B, poles in fragile.family(name, 25, seed=1):
        chosen, least = (pw.place(A, B, poles, objective=o) for o in ("auto", "fragility"))
        assert chosen.fragility <= max(200, 10 * least.fragility)


@pytest.mark.parametrize(("name", "median"), [("stiff", 2.2), ("bad units", 9.4)])
def test_default_designs_survive_errors_in_b(name, median):
    rng, designs = seeded(0), fragile.family(name, 60, seed=2)
    assert all(fragile.survives(rng, A, B, pw.place(A, B, p).gain) for A, B, p in designs)
    least = [pw.place(*design, objective="fragility").fragility for design in designs]
    assert np.median(least) < median


@pytest.mark.parametrize("name", ["undamped", "quadrotor", "tiny entries", *fragile.FAMILIES])
def test_the_least_fragile_loop_does_not_depend_on_units(name):
    rng = seeded(3)
    for A, B, poles in fragile.family(name, 10) if name in fragile.FAMILIES else [STRUCTURED[name]]:
        d, u = (10 ** rng.uniform(-5, 5, (size, 1)) for size in B.shape)
        plain = pw.place(A, B, poles, objective="fragility").gain
        scaled = pw.place(A * d.T / d, B * u.T / d, poles, objective="fragility").gain
        assert norm(scaled * u / d.T - plain) < 1e-5 * norm(plain)


def rivals(A, B, poles):
    with warnings.catch_warnings(action="ignore"):
        yield pw.place(A, B, poles, method="deflation").gain
        if np.any(poles != 0) and control.exception.slycot_check():
            yield control.place_varga(A, B, np.sort_complex(poles))


@pytest.mark.parametrize("name", [*STRUCTURED, *fragile.FAMILIES])
def test_the_least_gain_is_no_larger_than_that_of_deflation_or_varga(name):
    """The search descends from deflation's gain, but Varga's may lie in another basin."""
    deflation, varga = [], []
    for A, B, poles in [STRUCTURED[name]] if name in STRUCTURED else fragile.family(name, 12, 3):
        ours = pw.place(A, B, poles, objective="gain").gain
        for wins, gain in zip((deflation, varga), rivals(A, B, poles), strict=False):
            if true_error(A, B, gain, poles, is_sampled(poles)) < 1e-6:
                wins.append(norm(ours) <= norm(gain) * (1 + 1e-6))
    assert all(deflation)
    assert varga.count(False) <= len(varga) // 5


def along_the_surface(A, B, K, direction):
    """The share of `direction` in which K can move, to first order, and keep its simple poles."""
    X = np.linalg.eig(A - B @ K)[1]
    gradients = np.einsum("ki,jk->kij", np.linalg.inv(X) @ B, X).reshape(len(A), -1)
    return norm(
        direction.ravel() @ null_space(np.r_[gradients.real, gradients.imag], 1e-11)
    ) / norm(direction)


@pytest.mark.parametrize("seed", range(8))
def test_near_is_a_local_minimum_of_the_distance(seed):
    rng = seeded(seed)
    n, m = rng.integers(3, 9), rng.integers(2, 4)
    A, B, poles = rng.standard_normal((n, n)), rng.standard_normal((n, m)), random_poles(rng, n)
    exact = pw.place(A, B, poles).gain
    start = exact + 10.0 ** -(seed % 4) * rng.standard_normal((m, n))
    result = pw.place(A, B, poles, near=start)
    assert result.objective == "near"
    # Nearness ignores fragility, which says how far rounding the gain moves the poles.
    rounding = n * np.finfo(float).eps * fragile.formula(A, B, result.gain)
    assert true_error(A, B, result.gain, poles) < max(1e-7, min(rounding, 1e-4))
    assert norm(result.gain - start) <= norm(exact - start)
    assert along_the_surface(A, B, result.gain, result.gain - start) < 1e-3


@pytest.mark.parametrize("name", STRUCTURED)
def test_near_keeps_a_gain_that_places_the_poles(name):
    A, B, poles = STRUCTURED[name]
    first = pw.place(A, B, poles, method="deflation")
    assert np.array_equal(pw.place(A, B, poles, near=first).gain, first.gain)
    assert np.array_equal(pw.place_observer(A.T, B.T, poles, near=first.gain.T).gain.T, first.gain)


@pytest.mark.parametrize("name", STRUCTURED)
def test_near_mends_a_rounded_gain(name):
    A, B, poles = STRUCTURED[name]
    exact = pw.place(A, B, poles).gain
    start = fragile.perturbed(seeded(0), exact, 1e-3)
    gain = pw.place(A, B, poles, near=start).gain
    assert true_error(A, B, gain, poles, is_sampled(poles)) < 1e-6
    assert norm(gain - start) <= 1.001 * norm(exact - start)


def test_fixed_modes_leave_freedom_even_with_one_input():
    A, B, fixed = hidden_part(seeded(0), 5, 2, 1, np.diag([-4.0, -5]))
    poles, start = np.r_[-1, -2, -3, fixed], np.ones((1, 5))
    plain, nearest = pw.place(A, B, poles).gain, pw.place(A, B, poles, near=start).gain
    reached = np.hstack([np.linalg.matrix_power(A, k) @ B for k in range(3)])
    free = null_space(reached.T)
    assert np.allclose(nearest, plain + (start - plain) @ free @ free.T)


def test_one_input_has_no_objective():
    assert pw.place(*MOTOR, [-1, -2, -3], objective="fragility").objective is None


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"near": np.full((2, 3), 1e30)}, "near is so large"),
        ({"objective": "size"}, "objective must be"),
        ({"near": np.zeros((3, 2))}, r"near must have shape \(2, 3\)"),
        ({"near": np.full((2, 3), np.nan)}, r"near\[0, 0\]"),
        ({"near": np.zeros((2, 3)), "objective": "gain"}, "near"),
        ({"near": np.zeros((2, 3)), "eigenvectors": np.eye(3)}, "near"),
        ({"objective": "gain", "gain_weight": 0.5}, "gain_weight"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place(*STIFF, **options)
