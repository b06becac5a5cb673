"""Small structured problems, each with its known answer."""

import control
import numpy as np
import pytest
from scipy.linalg import block_diag, expm

import polewright as pw
from families import MOTOR, PENDULUM, chain, copies, delayed, rendezvous, ring, sample
from oracles import exact_poles, true_error
from problems import load_more_plants, pole_gaps, random_rotation, rescaled
from seeds import seeded

MORE_PLANTS = {plant["name"]: plant for plant in load_more_plants()}


def plant_pair(name):
    if name not in MORE_PLANTS:
        pytest.skip("no more_plants beside POLEWRIGHT_PLANTS")
    return MORE_PLANTS[name]["A"], MORE_PLANTS[name]["B"]


def rates(A, B, K, h):
    return np.log(exact_poles(A, B, K)) / h


@pytest.mark.parametrize("A", [np.eye(2), np.diag([1, 1, 0.2])])
def test_equal_states_with_an_input_each_are_controllable(A):
    B = np.eye(len(A))[:, :2]
    assert pw.controllability(A, B).dimension == 2
    assert pw.place(A, B, [-1, -2, 0.2][: len(A)]).pole_error < 1e-14


def test_twin_pendulums_are_both_stabilized():
    A, B = copies(*PENDULUM, 2)
    gain = pw.place_partial(A, B, [-1, -2], keep="left").gain
    assert true_error(A, B, gain, [-1, -2, -3, -3]) < 1e-12
    assert np.linalg.norm(gain) < 25


@pytest.mark.parametrize("h", [1e-3, 1e-6])
def test_a_sampled_ring_gets_its_rates(h):
    A, B = sample(*ring(3), h)
    result = pw.place_partial(A, B, np.exp(-h * np.arange(1, 4)), keep="unit-disk")
    slowest = np.sort(rates(A, B, result.gain, h).real)
    assert max(np.abs(slowest + k).min() for k in (1, 2, 3)) < 1e-7


def test_a_ring_in_continuous_time_needs_a_modest_gain():
    result = pw.place_partial(*ring(3, 9, 0.6), [-1, -2, -3], keep="left")
    assert result.pole_error < 1e-12
    assert np.linalg.norm(result.gain) < 30


@pytest.mark.parametrize("shift", [0, 64, -1e4])
def test_a_slow_fixed_pole_of_a_sampled_plant_is_refused(shift):
    h = 50e-6
    A, b = sample(np.diag([-0.001, -1]), [0, 1], h)
    A += shift * np.eye(2)
    with pytest.raises(pw.UncontrollableError) as caught:
        pw.place(A, b, np.exp(h * np.array([-0.1, -5])) + shift)
    copied = float(str(caught.value).split("pole ")[1].split()[0])
    assert pw.place(A, b, [copied, np.exp(-5 * h) + shift]).pole_error < 1e-3


def test_an_observer_that_misses_its_rates_warns():
    A = [[0, 1, 0, 0], [1690.3, 0, -17.71, 0.065111], [0, 0, -234.42, 0], [0, 0, 0, -1.0882e5]]
    h = 1e-5
    with pytest.warns(pw.AccuracyWarning, match="rounding one entry of A, C or the gain"):
        pw.place_observer(expm(np.multiply(A, h)), [1, 0, 0, 0], np.exp(-h * np.arange(1, 5)))


@pytest.mark.parametrize("method", ["auto", "deflation"])
@pytest.mark.parametrize("check", [True, False])
@pytest.mark.parametrize("link", [1e-4, 1e-8, 1e-14, 1e-16, 1e-30])
def test_a_longer_jordan_chain_spares_a_weak_link(link, check, method):
    A, B = np.diag([1.0, 1, 0], 1), np.eye(4)[:, 2:]
    A[0, 3] = link
    gain = pw.place(A, B, [-1, -1, -2, -2], method=method, check=check).gain
    assert true_error(A, B, gain, [-1, -1, -2, -2]) < 1e-12
    assert np.linalg.norm(gain) < 15


def test_the_gain_does_not_respond_to_a_kept_mode_that_is_fixed():
    gain = pw.place_partial([[1, 1], [0, -1]], [1, 0], [-2], keep="left").gain
    np.testing.assert_allclose(gain, [[3, 1.5]], rtol=1e-14)


def test_integrators_move_before_a_slow_stable_pole():
    A, B = plant_pair("TF1")
    result = pw.place_partial(A, B, [-1, -2, -3], keep="left")
    assert np.max(exact_poles(A, B, result.gain).real) == pytest.approx(-1e-5)


def test_a_plant_with_nothing_to_keep_is_placed_whole():
    A, B = plant_pair("ROC8")
    gain = pw.place_partial(A, B, -np.arange(1, 10), keep="left").gain
    assert true_error(A, B, gain, -np.arange(1, 10)) < 1e-8


@pytest.mark.parametrize("how", ["keep", "upper values", "all values", "region"])
def test_the_slowest_modes_of_an_undamped_chain(how):
    A, B = chain(20)
    slow = np.sort(np.abs(np.linalg.eigvals(A)))[:6:2]
    upper = slow * (-0.3 + 1j * np.sqrt(0.91))
    choice = {
        "keep": {"keep": "left"},
        "upper values": {"move": 1j * slow.round(2)},
        "all values": {"move": np.r_[1j * slow, -1j * slow].round(2)},
        "region": {"move": pw.Disk(0, 1.1 * slow[-1])},
    }[how]
    result = pw.place_partial(A, B, np.r_[upper, upper.conj()], **choice)
    assert np.abs(result.kept_poles).min() > 1.1 * slow[-1]
    assert true_error(A, B, result.gain, result.requested_poles) < 1e-11
    assert np.linalg.norm(result.gain) < 10


def test_a_gain_that_works_overrules_the_split():
    A, B = plant_pair("TL")
    own = np.linalg.eigvals(A)
    damped = np.abs(own) * (-0.02 + 1j * np.sign(own.imag) * np.sqrt(1 - 0.02**2))
    poles = np.where(-own.real < 0.02 * np.abs(own), damped, own)
    assert true_error(A, B, pw.place(A, B, poles).gain, poles) < 1e-6


def test_poles_that_a_already_has_cost_no_gain():
    A, B = plant_pair("BDT2")
    poles = np.linalg.eigvals(A)
    poles[np.argsort(np.abs(poles))[:2]] = [-0.01, -0.02]
    gain = pw.place(A, B, poles).gain
    assert true_error(A, B, gain, poles) < 1e-6
    assert np.linalg.norm(gain) < 10


def test_lapacks_errors_are_not_blamed_on_the_loop():
    A = [[0, 0, 0, 2, 0], [0, 1, 0, 3, 0], [-2, 0, 0, -1, 0], [0, -3, 0, -2, 0], [-2, 1, 2, 0, -2]]
    b, poles = [0, -1, -1, -1, 1], -100 * np.arange(1, 6)
    result = pw.place(A, b, poles)
    assert pole_gaps(result.poles, exact_poles(np.array(A), b, result.gain)).max() < 1e-9
    assert result.pole_error < 1e-12


def test_poles_of_continuous_time_for_a_sampled_system_warn():
    system = control.ss(*sample(*PENDULUM, 0.01), np.eye(2), 0, 0.01)
    with pytest.warns(pw.AccuracyWarning, match=r"unstable in discrete time.*exp\(s dt\)"):
        pw.place(system, [-10, -20])
    with pytest.raises(pw.InputError, match="discrete is False, but the system has dt"):
        pw.place(system, [0.1, 0.2], discrete=False)


@pytest.mark.parametrize("discrete", [None, True])
@pytest.mark.parametrize("samples", [12, 40, 80])
def test_deadbeat_control_through_a_delay_is_quiet(samples, discrete):
    A, B = delayed(*sample(*MOTOR, 0.1), samples)
    closed = A - B @ pw.place(A, B, np.zeros(len(A)), discrete=discrete).gain
    assert np.linalg.norm(np.linalg.matrix_power(closed, 2 * len(A))) < 1e-9


def test_deadbeat_control_that_does_not_come_to_rest_warns():
    with pytest.warns(pw.AccuracyWarning, match="the pole 0 is repeated 14 times"):
        pw.place(np.diag(np.linspace(1.1, 1.5, 14)), np.ones(14), np.zeros(14), discrete=True)


@pytest.mark.parametrize("rotated", [False, True])
def test_fixed_poles_may_be_left_out(rotated):
    Q = random_rotation(seeded(0), 4) if rotated else np.eye(4)
    A, B = Q.T @ block_diag(PENDULUM[0], [[-1, 2], [-2, -1]]) @ Q, Q.T[:, 1]
    for result in (pw.place(A, B, [-4, -5]), pw.place_observer(A.T, B, [-4, -5])):
        assert true_error(A, B, result.gain.reshape(1, 4), [-4, -5, -1 + 2j, -1 - 2j]) < 1e-12
        np.testing.assert_array_equal(result.requested_poles[:2], [-4, -5])
        np.testing.assert_allclose(result.requested_poles[2:], result.uncontrollable_poles)
    kept = pw.place_partial(A, B, [-4], keep=pw.HalfPlane(-2, -1)).kept_poles
    assert pole_gaps(kept, [-3, -1 + 2j, -1 - 2j]).max() < 1e-12
    with pytest.raises(pw.InputError, match=r"4 values, .* or 2 without the fixed -1\+2j, -1-2j"):
        pw.place(A, B, [-4, -5, -6])


def test_an_unstable_pole_is_not_left_out_in_silence():
    with pytest.warns(pw.AccuracyWarning, match="unstable: it keeps 2,"):
        pw.place(np.diag([1, 2]), [1, 0], [-1])


@pytest.mark.parametrize("rotated", [False, True])
def test_of_equal_modes_the_one_that_feedback_reaches_moves(rotated):
    Q = random_rotation(seeded(0), 4) if rotated else np.eye(4)
    A, B = Q.T @ copies(*PENDULUM, 2)[0] @ Q, Q.T @ [0, 1, 0, 1]
    for choice in ({"move": [3]}, {"keep": pw.HalfPlane(3, -1)}):
        gain = pw.place_partial(A, B, [-1], **choice).gain
        assert true_error(A, B, gain, [-1, 3, -3, -3]) < 1e-12
        assert np.linalg.norm(gain) < 10
    with pytest.raises(pw.UncontrollableError, match="cannot move the pole 3 of A"):
        pw.place_partial(A, B, [-1, -2], keep="left")


def test_messages_print_rounding_errors_as_zero():
    Q = random_rotation(seeded(0), 4)
    A = Q.T @ block_diag(5, [[0, 2], [-2, 0]], 0) @ Q
    with pytest.raises(pw.UncontrollableError) as caught:
        pw.place(A, Q[0], [-1, -2, -3, -4])
    named = str(caught.value).split("poles ")[1].split(" of A")[0]
    assert sorted(named.split(", ")) == ["0", "0+2j", "0-2j"]


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({}, "exactly one of keep and move"),
        ({"keep": "left", "move": [3]}, "exactly one of keep and move"),
        ({"move": [np.nan]}, r"move\[0\] is NaN"),
        ({"move": [1, 2, 3]}, "move holds 3 values, but A has only 2 poles"),
        (
            {"move": [3, -3]},
            r"holds 1 value, but A has 2 poles nearest to the values in move \(.*3",
        ),
        ({"move": "fast"}, "move must be one of"),
        ({"move": pw.Disk(9, 1)}, "A has 0 poles inside move"),
        ({"move": [3], "discrete": "yes"}, "discrete must be True or False"),
    ],
)
def test_a_bad_choice_of_modes_is_named(choice, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place_partial(*PENDULUM, [-1], **choice)


@pytest.mark.parametrize("check", [True, False])
def test_the_time_base_sets_the_scale_of_a_pole_near_one(check):
    A, b, poles = np.diag([0.5, 0.999]), [1, 0], [0.2, 0.9990005]
    errors = [
        pw.place(A, b, poles, discrete=d, check=check).pole_error for d in (False, True, None)
    ]
    assert errors == pytest.approx([5e-7, 5e-4, 5e-4], rel=0.01)


@pytest.mark.parametrize("h", [1e-2, 1e-4, 1e-6])
def test_slow_undamped_modes_are_not_taken_for_integrators(h):
    rng = seeded(0)
    for _ in range(30):
        A, B = rescaled(*sample(*rendezvous(), h), rng.integers(-10, 11, 6))
        result = pw.place_partial(A, B, np.exp(-h * np.array([0.003, 0.004])), move=[1, 1])
        expected = np.array([-0.003, -0.004, 0.0011j, 0.0011j, -0.0011j, -0.0011j])
        assert pole_gaps(rates(A, B, result.gain, h), expected).max() < 1e-5


@pytest.mark.parametrize("tiny", [1e-17, 1e-12, 1e-6])
def test_no_tiny_entry_inflates_the_gain(tiny):
    plain, B = rendezvous(lag=10)
    poles = np.exp(-3e-4 * (1 + 0.3 * np.arange(9)))
    for entry in np.argwhere(plain == 0)[::2]:
        A = plain.copy()
        A[tuple(entry)] = tiny
        a, b = sample(A, B, 0.1)
        gain = pw.place(a, b, poles).gain
        assert np.linalg.norm(gain) < 1000, entry
        assert true_error(a, b, gain, poles, True) < 1e-5, entry


def test_a_gain_that_lost_its_digits_is_corrected():
    A, _ = rendezvous(lag=10)
    rng, poles = seeded(0), np.repeat([-0.003, -0.0045], [6, 3])
    for _ in range(10):
        a, b = rescaled(A.T, np.eye(9)[:, :3], rng.integers(-12, 13, 9))
        assert true_error(a, b, pw.place(a, b, poles).gain, poles) < 0.01


def test_a_result_used_as_a_matrix_points_to_its_gain():
    A, B = PENDULUM
    with pytest.raises(TypeError, match=r"attribute \.gain"):
        A - B @ pw.place(A, B, [-1, -2])
