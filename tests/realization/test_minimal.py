"""Minimal realizations and the Kalman decomposition."""

import pickle

import control
import numpy as np
import pytest
from scipy import signal
from scipy.linalg import block_diag

import polewright as pw
from families import MOTOR, chain, copies, sample, with_tiny_entries
from oracles import exact_dimension
from polewright import compat
from problems import four_parts, load_more_plants, pole_gaps, response
from seeds import seeded
from sensitive import digital_filter
from vehicles import trucks


def same_response(first, second, z=0.3 + 1j):
    expected = response(*first, z)
    return np.allclose(response(second.A, second.B, second.C, z), expected, 1e-8, 1e-10)


@pytest.mark.parametrize("spread", [0, 12])
@pytest.mark.parametrize("seed", range(25))
def test_planted_parts_are_found(seed, spread):
    rng = seeded(seed)
    sizes = tuple(rng.integers([0, 1, 0, 0], [5, 6, 5, 5]))
    A, B, C = four_parts(rng, sizes, *rng.integers(1, 4, 2), spread)
    least, parts = pw.minimal_realization(A, B, C), pw.kalman_decomposition(A, B, C)
    assert (least.order, parts.sizes) == (sizes[1], sizes)
    assert same_response((A, B, C), least)
    assert same_response((A, B, C), parts)
    rows = abs(parts.T).max(axis=1, keepdims=True)
    assert np.allclose(A @ parts.T / rows, parts.T @ parts.A / rows, atol=1e-8)
    assert not np.tril(parts.A)[sizes[0] :, : sizes[0]].any()
    assert pole_gaps(least.unobservable_poles, parts.poles[0]).max(initial=0) < 1e-6
    assert pole_gaps(least.uncontrollable_poles, np.r_[parts.poles[2:]]).max(initial=0) < 1e-6


def test_a_minimal_system_keeps_its_states_and_zeros_keep_theirs():
    A, B, C = four_parts(seeded(0), (0, 5, 0, 0), spread=12)
    result = pw.minimal_realization(A, B, C, np.eye(2))
    assert all(map(np.array_equal, (result.A, result.B, result.C, result.D), (A, B, C, np.eye(2))))
    wider = block_diag(-1, A, -2), np.r_[[[1, 1]], B, [[0, 0]]], np.c_[[0, 0], C, [1, 1]]
    assert np.array_equal(pw.minimal_realization(*wider).A, A)
    assert np.array_equal(pw.kalman_decomposition(*wider).T, np.eye(7))


@pytest.mark.filterwarnings("ignore:the modes removed")
@pytest.mark.parametrize("step", [None, 1e-4])
@pytest.mark.parametrize("plant", [MOTOR, chain(2)], ids=["integrator", "undamped"])
def test_identical_subsystems_in_parallel_are_one(plant, step):
    A, B = sample(*plant, step) if step else plant
    n, C = len(A), np.eye(1, len(A))
    whole = np.kron(np.eye(3), A), np.tile(B, (3, 1)), np.kron([[1, 2, 4]], C)
    result = pw.minimal_realization(*whole, discrete=bool(step))
    z = np.exp(step * (0.3 + 1j)) if step else 0.3 + 1j
    assert result.order == n
    assert np.allclose(response(result.A, result.B, result.C, z), 7 * response(A, B, C, z), 1e-6, 0)
    assert pw.kalman_decomposition(*whole).sizes == (0, n, 2 * n, 0)


@pytest.mark.filterwarnings("ignore:the modes removed")
def test_the_order_of_integer_systems_is_the_rank_of_their_hankel_matrix():
    rng = seeded(0)
    for _ in range(150):
        n = rng.integers(1, 7)
        A, B, C = (
            rng.integers(-2, 3, s) * (rng.random(s) < 0.45) for s in ((n, n), (n, 2), (2, n))
        )
        powers = [np.linalg.matrix_power(A, k) for k in range(2 * n)]
        hankel = np.block([[C @ powers[i + j] @ B for j in range(n)] for i in range(n)])
        rank = exact_dimension(np.zeros((len(hankel),) * 2), hankel)
        assert pw.minimal_realization(A, B, C).order == rank
        assert pw.kalman_decomposition(A, B, C).sizes[1] == rank


def test_a_narrow_filter_keeps_its_passband():
    A, B, C, D = signal.tf2ss(*signal.ellip(4, 1, 40, 2e-4))
    least = pw.minimal_realization(A, B, C, D, discrete=True)
    assert np.array_equal(least.A, A)
    assert pw.kalman_decomposition(A, B, C).sizes == (0, 4, 0, 0)
    assert len(pw.transmission_zeros(A, B, C, D)) == 4
    with pytest.warns(pw.AccuracyWarning, match="changed the frequency response"):
        assert pw.minimal_realization(A, B, C, D, discrete=True, tol=1e-12).response_error > 0.1


def test_two_narrow_filters_in_parallel_are_one():
    assert digital_filter("butter", 6, 0.02).twice().outcome("realization") == "right"


def test_warnings():
    with pytest.warns(pw.AccuracyWarning, match="removed include 2, not stable in continuous"):
        pw.minimal_realization(np.diag([-1, 2]), [1, 1], [1, 0])
    with pytest.warns(pw.AccuracyWarning, match="removed include -1.5, not stable in discrete"):
        pw.minimal_realization(np.diag([0.5, -1.5]), [1, 0], [1, 1], discrete=True)
    A, B = copies(*MOTOR, 2)
    noisy = with_tiny_entries(seeded(1), A - np.eye(6), 1e-18)
    with pytest.warns(pw.AccuracyWarning, match="level of rounding"):
        pw.minimal_realization(noisy, B[:, 0], np.ones(6))
    with pytest.warns(pw.AccuracyWarning, match="too close to call"):
        pw.kalman_decomposition(np.diag([-1, -1 - 2e-13]), [1, 1], [1, 1])


@pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")
def test_real_plants_keep_their_response():
    for plant in load_more_plants():
        system = [plant[name] for name in "ABC"]
        if len(system[0]) <= 60:
            least, expected = pw.minimal_realization(*system), response(*system, 0.5 + 2j)
            found = response(least.A, least.B, least.C, 0.5 + 2j)
            assert abs(found - expected).max() < 1e-7 * abs(expected).max(), plant["name"]


@pytest.mark.parametrize("dt", [0, 0.1, True, None])
def test_conversions_keep_the_time_base(dt):
    matrices = np.diag(np.array([0.5, -0.2]) - (not dt)), [[1], [0]], [[1, 1]], [[3]]
    result = pickle.loads(pickle.dumps(pw.minimal_realization(control.ss(*matrices, dt))))
    assert result.to_control().dt == result.dt == dt
    assert result.to_scipy().dt == (dt or None)
    assert pw.minimal_realization(result.to_scipy()).dt == (dt or 0)
    assert isinstance(result.to_scipy(), signal.StateSpace)
    assert pw.place(result, [0.1]).pole_error < 1e-14


def test_minreal(capsys):
    system = control.ss(np.diag([-1, -2]), [[1], [0]], [[1, 1]], 0, inputs="force")
    assert compat.minreal(system).input_labels == ["force"]
    assert "1" in capsys.readouterr().out
    quotient = control.tf([1, 3, 2], [1, 8, 19, 12])
    assert np.allclose(compat.minreal(quotient, verbose=False).den[0][0], [1, 7, 12])
    square = control.tf([[[1, 1], [1]]], [[[1, 3, 2], [1, 5]]])
    assert np.allclose(compat.minreal(square).den[0][0], [1, 2])


@pytest.mark.filterwarnings("ignore:the modes removed")
@pytest.mark.parametrize("unit", [1e-3, 1, 1000, 1e6])
@pytest.mark.parametrize("reduce", [pw.minimal_realization, pw.kalman_decomposition])
def test_a_platoon_keeps_its_response_at_every_frequency(reduce, unit):
    mass, drag = 40 * unit, 0.16 * unit
    found = reduce(*trucks(2, mass, drag))
    for s in 1j * np.logspace(-3, 2, 6):
        exact = np.array([1 / s, -1 / s - 1.5]) / ((mass * s + drag) * (0.5 * s + 1))
        assert np.allclose(response(found.A, found.B, found.C, s), exact, 1e-9, 0)
