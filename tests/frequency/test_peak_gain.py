"""Peak gains and stability radii against SLICOT, dense grids and closed forms."""

import warnings

import control
import numpy as np
import pytest
from scipy import linalg, signal

import polewright as pw
from families import MOTOR, chain, copies, sample, with_tiny_entries
from responses import gain_at, slicot_peak, stable_system
from seeds import seeded


def assert_is_the_peak(peak, system, discrete=False, rtol=1e-7):
    """It is attained, and neither SLICOT's frequency nor a grid has more."""
    assert peak.lower <= peak.value <= peak.upper
    assert gain_at(system, peak.frequency, discrete) == pytest.approx(peak.value, rel=rtol)
    grid = np.linspace(1e-3, np.pi, 60) if discrete else np.geomspace(1e-3, 1e3, 60)
    for w in [*grid, slicot_peak(*system, discrete)[1]]:
        assert gain_at(system, w, discrete) <= peak.upper * (1 + rtol)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("has_d", [False, True])
def test_random_systems_agree_with_slicot(discrete, has_d):
    rng = seeded([discrete, has_d])
    for _ in range(25):
        A, B, C, D = stable_system(rng, *rng.integers(1, [13, 5, 5]), discrete)
        system = A, B, C, D * has_d * 10 ** rng.uniform(-2, 2)
        assert_is_the_peak(pw.peak_gain(*system, discrete=discrete), system, discrete)


@pytest.mark.plants("C")
def test_public_plants_agree_with_slicot(plant):
    A, B, C, discrete = *map(plant.get, "ABC"), plant["name"].startswith("dt")
    system = A, B, C, np.zeros((len(C), B.shape[1]))
    with warnings.catch_warnings(record=True, action="always") as caught:
        peak = pw.peak_gain(*system, discrete=discrete)
    if peak.value < np.inf:
        assert bool(caught) == (peak.upper - peak.lower > 1e-4 * peak.value)
        assert_is_the_peak(peak, system, discrete, rtol=1e-6)
    else:
        edge = np.exp(1j * peak.frequency) if discrete else 1j * peak.frequency
        assert linalg.svdvals(A - edge * np.eye(len(A)))[-1] <= 1e-12 * linalg.norm(A)


@pytest.mark.parametrize("damping", [1e-2, 1e-5, 1e-7])
@pytest.mark.parametrize("rate", [2.0**-20, 1, 2.0**20])
def test_a_sharp_resonance_beside_a_broad_one_is_found(damping, rate):
    """The broad one is 10% lower, and is all that a grid sees."""
    exact = 1 / (2 * damping * np.sqrt(1 - damping**2))
    A = rate * linalg.block_diag([[0, 1], [-1, -2 * damping]], [[-3]])
    B, C = rate * np.array([[0, 0], [1, 0], [0, 3]]), [[1, 0, 0], [0, 0, 0.9 * exact]]
    peak = pw.peak_gain(A, B, C)
    assert peak.lower <= exact <= peak.upper
    assert float(peak) == pytest.approx(exact, rel=1e-8)
    assert peak.frequency == pytest.approx(rate * np.sqrt(1 - 2 * damping**2), rel=damping / 100)


def test_many_lightly_damped_modes():
    rng = seeded(0)
    A, B = chain(12, 2)
    A[12:, 12:] = -1e-6 * np.eye(12)
    system = A, B, rng.standard_normal((3, 24)), np.zeros((3, 2))
    peak = pw.peak_gain(*system)
    highest = max(gain_at(system, w) for w in linalg.eigvals(A).imag)
    assert peak.value == pytest.approx(highest, rel=1e-6)


def test_units_copies_and_tiny_entries_change_nothing():
    rng = seeded(0)
    A, B, C, _ = stable_system(rng, 6, 2, 2)
    expected = pytest.approx(float(pw.peak_gain(A, B, C)), rel=1e-9)
    t = 10 ** rng.uniform(-9, 9, 6)
    assert float(pw.peak_gain(A * t / t[:, None], B / t[:, None], C * t)) == expected
    many = *copies(A, B, 3), np.kron(np.eye(3), C)
    assert float(pw.peak_gain(*many)) == expected
    assert float(pw.peak_gain(*(with_tiny_entries(rng, M, 1e-17) for M in many))) == expected


def test_fast_sampling_approaches_continuous_time():
    A, B, C = np.array([[0, 1], [-4, -0.4]]), [0, 1], [1, 0]
    expected = pw.peak_gain(A, B, C)
    found = pw.peak_gain(control.ss(*sample(A, B, 1e-7), C, 0, 1e-7))
    assert found.value == pytest.approx(expected.value, rel=1e-6)
    assert found.frequency == pytest.approx(expected.frequency, rel=1e-4)


def test_peaks_at_the_ends_and_flat_responses():
    high = pw.peak_gain(signal.lti([2, 1], [1, 1]))
    assert (high.value, high.frequency) == (2, np.inf)
    nyquist = pw.peak_gain(signal.dlti([1], [1, 0.5], dt=0.1))
    assert (nyquist.value, nyquist.frequency) == pytest.approx((2, 10 * np.pi))
    assert float(pw.peak_gain(signal.lti([1, -3, 2], [1, 3, 2]))) == pytest.approx(1)
    assert float(pw.peak_gain(-1, 0, 1)) == 0
    assert float(pw.peak_gain(1, 1, 3)) == pytest.approx(3)  # unstable


def test_a_filter_in_companion_form_keeps_its_ripple():
    """The polynomials are rounded, which changes the peak of 1 a little."""
    assert float(pw.peak_gain(signal.lti(*signal.cheby1(14, 1, 1e3, analog=True)))) == (
        pytest.approx(1, rel=1e-8)
    )


def test_a_pole_on_the_edge_makes_the_peak_infinite_unless_it_is_hidden():
    assert pw.peak_gain(*MOTOR, [1, 0, 0]).lower == np.inf
    assert float(pw.peak_gain(*MOTOR, [0, 1, 0])) == pytest.approx(2 / 20.02)
    undamped = pw.peak_gain([[0, 1], [-4, 0]], [0, 1], [1, 0])
    assert (undamped.value, undamped.frequency) == pytest.approx((np.inf, 2))


@pytest.mark.parametrize("discrete", [False, True])
def test_the_perturbation_ends_stability_and_nothing_smaller_does(discrete):
    rng = seeded(int(discrete))

    def growth(M):
        poles = linalg.eigvals(M)
        return abs(poles).max() - 1 if discrete else poles.real.max()

    for k in range(20):
        A, B, C, _ = stable_system(rng, *rng.integers(1, [8, 4, 4]), discrete)
        given = (B, C) if k % 2 else ()
        B, C = given or [np.eye(len(A))] * 2
        radius = pw.stability_radius(A, *given, discrete=discrete)
        X = radius.perturbation
        assert radius.lower <= float(radius) <= radius.upper
        assert linalg.norm(X, 2) == pytest.approx(radius.value)
        assert growth(A + B @ X @ C) == pytest.approx(0, abs=1e-8)
        assert growth(A + 0.999 * B @ X @ C) < 0
        peak = slicot_peak(A, B, C, np.zeros((len(C), B.shape[1])), discrete)[0]
        assert radius.value <= (1 + 1e-8) / peak


def test_an_unstable_matrix_has_no_radius():
    assert pw.stability_radius([[1, 5], [0, -1]]).upper == 0
    assert pw.stability_radius(MOTOR[0]).upper == 0
    assert float(pw.stability_radius(-np.eye(2), [1, 0], [0, 1])) == np.inf


def test_the_radius_of_a_system_says_that_it_leaves_d_out():
    with pytest.warns(pw.AccuracyWarning, match="has a D"):
        assert float(pw.stability_radius(control.ss(-2, 1, 1, 1))) == pytest.approx(2)


@pytest.mark.parametrize("discrete", [False, True])
def test_larger_systems_with_many_rival_resonances(discrete):
    """From order 20 on, a sum over the poles bounds the response."""
    rng = seeded([7, discrete])
    for _ in range(10):
        count, damping = rng.integers(10, 20), 10 ** rng.uniform(-6, -1)
        rates = rng.uniform(0.2, 2.5, count)
        A = linalg.block_diag(*([[-damping, w], [-w, -damping]] for w in rates))
        B, C = (1 + 1e-5 * rng.standard_normal(shape) for shape in ((2 * count, 2), (3, 2 * count)))
        system = linalg.expm(A) if discrete else A, B, C, np.zeros((3, 2))
        peak = pw.peak_gain(*system, discrete=discrete)
        assert_is_the_peak(peak, system, discrete)
        assert max(gain_at(system, w, discrete) for w in rates) <= peak.upper * (1 + 1e-9)
