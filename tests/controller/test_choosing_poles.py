"""Prototype poles, sampled regions, and a region for the poles that a request leaves free."""

import control
import numpy as np
import pytest
from scipy import signal

import polewright as pw
from families import chain, sample
from problems import pole_gaps, random_rotation
from seeds import seeded

DAMPED = [pw.HalfPlane(-1, -1), pw.Sector.from_damping(0.5)]


@pytest.mark.parametrize("n", [1, 2, 3, 6, 11, 25, 60])
def test_poles_for_a_bandwidth_are_scipys_filters(n):
    bessel = signal.bessel(n, 7, analog=True, norm="mag", output="zpk")[1]
    assert pole_gaps(pw.choose_poles(n, bandwidth=7), bessel).max() < 1e-7
    flat = signal.butter(n, 7, analog=True, output="zpk")[1]
    assert pole_gaps(pw.choose_poles(n, bandwidth=7, prototype="butterworth"), flat).max() < 1e-9
    repeated = pw.choose_poles(n, bandwidth=7, prototype="binomial")
    np.testing.assert_allclose(repeated, -7 / np.sqrt(2 ** (1 / n) - 1))


@pytest.mark.parametrize("prototype", ["bessel", "butterworth", "binomial"])
@pytest.mark.parametrize("n", [1, 2, 3, 5, 8])
def test_the_step_response_settles_when_it_is_asked_to(n, prototype):
    den = np.poly(pw.choose_poles(n, settling_time=3, prototype=prototype)).real
    t, y = signal.step(([den[-1]], den), T=np.linspace(0, 9, 4501))
    assert t[abs(y - 1) > 0.02][-1] == pytest.approx(3, abs=0.003)


@pytest.mark.parametrize(
    ("n", "options", "words"),
    [
        (0, {"bandwidth": 1}, "n must be from 1 to 100"),
        (2, {}, "exactly one of"),
        (2, {"bandwidth": 1, "settling_time": 1}, "exactly one of"),
        (2, {"settling_time": np.nan}, "settling_time must be positive"),
        (2, {"bandwidth": 1, "prototype": "itae"}, "prototype must be one of"),
    ],
)
def test_bad_requests_for_poles_are_named(n, options, words):
    with pytest.raises(pw.InputError, match=words):
        pw.choose_poles(n, **options)


@pytest.mark.parametrize("dt", [0.3, 1e-2, 1e-6])
@pytest.mark.parametrize("parts", [DAMPED, DAMPED[:1], DAMPED[1:], [pw.Disk(-2, 1.5)]])
def test_a_sampled_region_counts_what_its_original_does(parts, dt):
    rng = seeded(4)
    for _ in range(10):
        turn = random_rotation(rng, 6)
        A = turn @ (rng.standard_normal((6, 6)) - 1.5 * np.eye(6)) @ turn.T
        inside = sum(all(s in part for part in parts) for s in np.linalg.eigvals(A))
        count = pw.count_eigenvalues(sample(A, np.zeros((6, 1)), dt)[0], pw.Sampled(parts, dt))
        assert (count.inside, count.proved) == (inside, True)


def test_a_delay_is_inside_and_a_pole_on_the_edge_is_undecided():
    region = pw.Sampled(DAMPED, 0.1)
    assert pw.count_eigenvalues(np.eye(3, k=1), region).inside == 3
    assert pw.count_zeros([1, -0.5, 0], region).inside == 2
    with pytest.warns(pw.AccuracyWarning, match="undecided.*Sampled"):
        assert not pw.count_eigenvalues([[1.0]], pw.Sampled(DAMPED[1], 0.1)).proved


@pytest.mark.parametrize("dt", [0.2, 1e-3, 1e-5])
def test_a_sampled_plant_gets_its_decay_and_damping(dt):
    A, B = sample(*chain(3), dt)
    K = pw.place_in_region(A, B, pw.Sampled(DAMPED, dt)).gain
    s = np.log(np.linalg.eigvals(A - B @ K).astype(complex)) / dt
    assert s.real.max() < -1
    assert (-s.real / abs(s)).min() > 0.5


def test_a_sampled_region_must_fit_the_plant():
    plant = control.ss(0.5, 1, 1, 0, 0.1)
    for call in (pw.place_in_region, pw.count_eigenvalues):
        with pytest.raises(pw.InputError, match=r"dt=0\.2, but the system has dt=0\.1"):
            call(plant, pw.Sampled("left", 0.2))
    with pytest.raises(pw.InputError, match="s-plane"):
        pw.Sampled(pw.Sampled("left", 0.1), 0.1)
    with pytest.raises(pw.InputError, match="dt must be"):
        pw.Sampled("left", 0)


def test_free_poles_go_where_they_are_asked_to():
    """A motor's angle, speed and current, all measured, with one pair of poles asked for."""
    A, B = np.array([[0, 1, 0], [0, -0.4, 360], [0, -75, -500]]), np.array([[0], [0], [833]])
    wanted, region = [-300 + 100j, -300 - 100j], pw.HalfPlane(-400, -1)
    found = pw.place_output(A, B, np.eye(3), wanted, region=region)
    assert np.sort(np.linalg.eigvals(A - B @ found.gain).real)[0] < -400
    assert found.pole_error < 1e-8
    with pytest.warns(pw.AccuracyWarning, match="outside the region the closed loop also has -2"):
        pw.place_output([[0, 1], [0, -3]], [0, 1], [1, 0], [-1], region=region)
    with pytest.raises(pw.InputError, match="there are none"):
        pw.place_output(A, B, np.eye(3), [*wanted, -500], region=region)
