"""Margins against published values, other libraries, and loops closed at the stated limits."""

from types import SimpleNamespace

import control
import numpy as np
import pytest
from scipy import linalg, optimize, signal, sparse

import polewright as pw
from families import MOTOR, PENDULUM, chain, copies, delayed, ring, sample, with_tiny_entries
from responses import gain_at, response, slicot_peak, stable_system
from seeds import seeded
from vehicles import LATERAL, LATERAL_POLES, QUADROTOR_POLES, quadrotor


def regulated(rng, n, m):
    """A random plant, usually unstable, with a quadratic regulator's gain."""
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    return A, B, B.T @ linalg.solve_continuous_are(A, B, np.eye(n), np.eye(m))


def test_the_published_disk_margin():
    """Seiler, Packard and Gahinet, An introduction to disk margins."""
    found = pw.margins(signal.lti([25], [1, 10, 10, 10]), 1)
    assert found.disk == pytest.approx(0.45809, abs=5e-6)
    assert found.gain[0] == pytest.approx([0, 3.6])
    assert found.phase[0] == pytest.approx(29.1, abs=0.05)


@pytest.mark.parametrize("m", [1, 2, 3, 5])
def test_a_regulator_has_the_margins_that_kalman_proved(m):
    found = pw.margins(*regulated(seeded(m), 6, m))
    assert found.stable
    assert np.all(found.gain[:, 0] <= 0.5)
    assert np.all(found.gain[:, 1] == np.inf)
    assert np.all(found.phase >= 60)
    assert found.peak_sensitivity == pytest.approx(1)
    assert 2 / 3 <= found.disk <= 2


def is_stable(M, discrete=False):
    poles = linalg.eigvals(M)
    return abs(poles).max() < 1 if discrete else poles.real.max() < 0


def assert_the_limits_are_sharp(A, B, K, discrete=False, step=1e-4):
    """Closes the loop throughout each stated range, and just outside it."""
    found = pw.margins(A, B, K, discrete=discrete)
    assert found.stable

    def bears(i, factor):
        factors = np.where(np.arange(len(K)) == i, factor, 1)
        return is_stable(A - B * factors @ K, discrete)

    for i, ((low, high), phase) in enumerate(zip(found.gain, found.phase, strict=True)):
        inside = np.geomspace(max(low * (1 + step), 1e-3), min(high * (1 - step), 1e3), 15)
        assert all(bears(i, k) for k in inside)
        assert low < 1e-3 or not bears(i, low * (1 - step))
        assert high > 1e3 or not bears(i, high * (1 + step))
        turns = np.exp(
            1j * np.radians(min(phase, 180)) * np.r_[np.linspace(0, 1 - step, 9), 1 + step]
        )
        assert [bears(i, k) for k in turns] == [True] * 9 + [phase == np.inf]
    return found


def random_loop(rng, n, m, discrete):
    """The closed loop is stable, and the plant usually is not."""
    closed, B, K, _ = stable_system(rng, n, m, m, discrete)
    return closed + B @ K, B, K


def numbers(found):
    return np.r_[found.gain.ravel(), found.phase, found.delay]


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("m", [1, 2, 4])
def test_the_limits_of_random_loops_are_sharp(m, discrete):
    rng = seeded([m, discrete])
    for n in [1, 2, 3, 4, 6, 9]:
        assert_the_limits_are_sharp(*random_loop(rng, n, m, discrete), discrete)


PLANTS = {
    "integrators": (np.eye(5, k=1), np.eye(5)[:, 4:]),
    "motor": MOTOR,
    "undamped chain": chain(4),
    "two ends of a chain": chain(4, 2),
    "ring": ring(4),
    "identical pendulums": copies(*PENDULUM, 3),
    "quadrotor": quadrotor(1.2),
}


@pytest.mark.parametrize("dt", [None, 0.1, 1e-4])
@pytest.mark.parametrize("name", PLANTS)
def test_the_limits_of_structured_plants_are_sharp(name, dt):
    A, B = PLANTS[name]
    poles = -np.linspace(1, 3, len(A))
    if dt:
        (A, B), poles = sample(A, B, dt), np.exp(dt * poles)
    assert_the_limits_are_sharp(A, B, pw.place(A, B, poles).gain, bool(dt))


def test_a_conditionally_stable_loop_has_the_interval_around_one():
    """Ogata's loop is stable for gains up to 15.61, and from 67.51 to 163.56."""
    plant = signal.lti([1, 2, 4], np.poly([0, -4, -6, *np.roots([1, 1.4, 1])]))
    assert 100 * pw.margins(plant, 100).gain[0] == pytest.approx([67.5126, 163.557], rel=1e-5)
    assert 10 * pw.margins(plant, 10).gain[0] == pytest.approx([0, 15.6106], rel=1e-5)
    assert not pw.margins(plant, 30).stable


def test_python_control_finds_the_same_crossovers():
    rng = seeded(0)
    for n in [1, 2, 3, 4, 5] * 3:
        A, B, K = random_loop(rng, n, 1, False)
        found = pw.margins(A, B, K)
        gains, phases, least, _, where, _ = control.stability_margins(control.ss(A, B, K, 0), True)
        assert found.gain[0, 1] == pytest.approx(
            gains[(gains > 1) & (gains < 1e9)].min(initial=np.inf)
        )
        assert found.gain[0, 0] == pytest.approx(gains[gains < 1].max(initial=0))
        assert found.phase[0] == pytest.approx(abs(phases).min(initial=np.inf))
        assert found.delay[0] == pytest.approx(
            (np.radians(phases % 360) / where).min(initial=np.inf)
        )
        assert found.peak_sensitivity >= (1 - 1e-6) / least.min(initial=np.inf)


def test_the_delay_margin_may_belong_to_another_crossover_than_the_phase_margin():
    """A resonance lifts the gain above 1 again, at a frequency where a delay costs more phase."""
    s = control.tf("s")
    plant = (s + 0.2) / s**2 * (s**2 + 8 * s + 400) / (s**2 + 0.2 * s + 400)
    found = pw.margins(plant, 1)
    assert found.delay[0] < np.radians(found.phase[0]) / 1.1 / 2
    for factor in (0.99, 1.01):
        late = plant * control.tf(*control.pade(factor * found.delay[0], 5))
        assert (control.feedback(late).poles().real.max() < 0) == (factor < 1)


def test_whole_samples_of_delay_agree_with_the_delay_margin():
    A, B = sample(*PENDULUM, 0.01)
    K = pw.place(A, B, np.exp([-0.04, -0.05])).gain
    most = int(pw.margins(A, B, K, discrete=True).delay[0])
    assert int(pw.margins(A, B, K, dt=0.01).delay[0] / 0.01) == most
    for samples in (most, most + 1):
        Ad, Bd = delayed(A, B, samples)
        assert is_stable(Ad - Bd @ np.pad(K, [(0, 0), (0, samples)]), True) == (samples == most)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("m", [1, 2, 3, 5])
def test_the_disk_margin_against_scalings_on_a_grid(m, discrete):
    rng = seeded([m, discrete])
    A, B, K = random_loop(rng, 6, m, discrete)
    found = pw.margins(A, B, K, discrete=discrete)
    centered = A - B @ K, B, -K, np.eye(m) / 2

    def mu(w):
        M = response(centered, w, discrete)

        def norm(x):
            return np.log(linalg.norm(M * np.exp(x - x[:, None]), 2))

        return np.exp(optimize.minimize(norm, np.zeros(m)).fun)

    assert 1 / mu(found.disk_frequency) == pytest.approx(found.disk, rel=3e-3)
    for w in np.linspace(0, np.pi, 12) if discrete else np.geomspace(0.02, 20, 12):
        assert found.disk <= 1.003 / mu(w)
    for x in 0.997 * found.disk * np.exp(2j * np.pi * rng.random((50, m))):
        assert is_stable(A - B * ((2 + x) / (2 - x)) @ K, discrete)
    sensitivity = A - B @ K, B, -K, np.eye(m)
    where = slicot_peak(*sensitivity, discrete)[1]
    assert found.peak_sensitivity == pytest.approx(gain_at(sensitivity, where, discrete), rel=1e-6)


def test_a_spinning_satellite_bears_changes_in_one_input_but_not_in_both():
    """Doyle's example, with the disk margin that Seiler, Packard and Gahinet give."""
    A, C = np.array([[0, 10], [-10, 0]]), np.array([[1, 10], [-10, 1]])
    found = pw.margins((A, np.eye(2), C), np.eye(2))
    assert found.gain.tolist() == [[0, np.inf]] * 2
    assert found.phase == pytest.approx([90, 90])
    assert found.disk == pytest.approx(0.0997, abs=1e-4)


@pytest.mark.parametrize("m", [1, 2, 4])
def test_units_and_tiny_entries_change_nothing(m):
    rng = seeded(m)
    A, B, K = regulated(rng, 5, m)
    K = K * rng.uniform(0.95, 1.05, K.shape) if m == 4 else 1.3 * K
    expected = pw.margins(A, B, K)
    t, u = 10 ** rng.uniform(-8, 8, 5), 10 ** rng.uniform(-8, 8, m)
    found = pw.margins(A * t / t[:, None], B / t[:, None] * u, K * t / u[:, None])
    assert numbers(found) == pytest.approx(numbers(expected), rel=1e-6)
    assert found.disk == pytest.approx(expected.disk, rel=2e-3)
    twice = pw.margins(*(with_tiny_entries(rng, np.kron(np.eye(2), M), 1e-17) for M in (A, B, K)))
    assert twice.phase == pytest.approx(np.tile(expected.phase, 2))
    assert twice.disk == pytest.approx(expected.disk, rel=2e-3)


def test_a_controller_with_states_and_two_feedthroughs():
    plant, controller = control.tf([0.1, 1, 3], [1, 2, -1]), control.tf([2, 3], [1, 0])
    found, gains = pw.margins(plant, controller), control.stability_margins(plant * controller)
    assert (found.gain[0, 0], found.phase[0]) == pytest.approx(gains[:2])
    as_matrices = [control.ssdata(system) for system in (plant, controller)]
    assert numbers(pw.margins(*as_matrices)) == pytest.approx(numbers(found))
    assert pw.margins(plant, 6 * controller).delay[0] == 0  # the gain stays above 1
    with pytest.raises(pw.NoSolutionError, match="singular"):
        pw.margins(control.tf([1, 0], [1, 1]), -1)


def test_an_unstable_loop_has_no_margins():
    for found in pw.margins(*PENDULUM, [1, 1]), pw.margins(*MOTOR, [0, 1, 1]):
        assert not found.stable
        assert (found.disk, found.phase[0], found.delay[0], *found.gain[0]) == (0, 0, 0, 1, 1)
        assert "not stable" in str(found)


def test_time_bases_must_agree():
    plant = control.ss(1, 1, 1, 0, 0.1)
    for arguments, words in [
        ({"dt": 0.2}, "dt is 0.2, but the plant has dt=0.1"),
        ({"discrete": False}, "discrete is False"),
        ({"dt": -1}, "dt must be positive"),
        ({"K": control.tf(1, [1, 1])}, "the controller is continuous"),
        ({"K": control.ss(0, [[1, 1]], 1, 0, 0.1)}, "controller must have 1 input"),
    ]:
        with pytest.raises(pw.InputError, match=words):
            pw.margins(plant, **{"K": 0.5} | arguments)


def test_every_kind_of_placement_has_the_margins_of_its_own_loop():
    (A, B), C = LATERAL, np.eye(4)[1:]
    D, E = np.full((3, 2), 0.01), np.eye(4) + np.eye(4, k=1) / 2

    def agree(result, *loop):
        assert result.margins is result.margins
        assert result.margins.stable
        assert numbers(result.margins) == pytest.approx(numbers(pw.margins(*loop)), rel=1e-6)

    agree(result := pw.place(A, B, LATERAL_POLES), A, B, result)
    agree(result := pw.place(E @ A, E @ B, LATERAL_POLES, E=E), A, B, result.gain)
    agree(result := pw.place_observer(A, C, LATERAL_POLES), A.T, C.T, result.gain.T)
    assert "one output at a time" in str(result)
    agree(result := pw.place_observer(A @ E, C @ E, LATERAL_POLES, E=E), A.T, C.T, result.gain.T)
    agree(result := pw.place_output(A, B, C, LATERAL_POLES, D=D), (A, B, C, D), result.gain)
    agree(result := pw.place_in_region(A, B, pw.HalfPlane(-1, -1)), A, B, result.gain)
    agree(result := pw.place_partial(A, B, [-1], move=[0]), A, B, result.gain)
    system = control.ss(*sample(A, B, 0.1), C, D, 0.1)
    agree(result := pw.place(system, np.exp(0.1 * LATERAL_POLES)), system, result.gain)
    descriptor = SimpleNamespace(A=E @ system.A, B=E @ system.B, C=C, E=E, dt=0.1)
    agree(result, descriptor, result.gain)


def test_a_placement_prints_its_margins_where_that_is_cheap():
    text = str(pw.place(*PENDULUM, [-3, -3]))  # the loop is 6 / (s - 3)
    assert "gain margin   x0.5 and up\n  phase margin  60 deg\n  delay margin  0.202\n" in text
    assert "in all inputs at once" in str(pw.place(*quadrotor(1), QUADROTOR_POLES))
    large = pw.place(-np.eye(60), np.eye(60), -np.linspace(2, 3, 60))
    assert "margin" not in str(large)


def test_a_loop_with_unknown_poles_says_why_it_has_no_margins():
    A = sparse.diags(1.5 - np.arange(1.0, 5)).tocsr()
    result = pw.place_partial(A, np.ones(4), [-1], left_basis=np.eye(4)[:, :1])
    assert "margin" not in str(result)
    with pytest.raises(pw.InputError, match="sparse plant"):
        result.margins  # noqa: B018
