"""Feedback from outputs, and gains with forced zeros."""

import pickle
from fractions import Fraction
from functools import partial

import control
import numpy as np
import pytest
from scipy.linalg import block_diag, null_space

import fragile
import polewright as pw
from families import MOTOR, PENDULUM, chain, copies, ring, sample, second_order, with_tiny_entries
from oracles import gain_through, true_error
from problems import (
    chains_of_integrators,
    planted_outputs,
    pole_error,
    pole_gaps,
    random_rotation,
    rescaled,
)
from seeds import seeded


def loop(A, B, C, K, D=None):
    direct = K if D is None else np.linalg.solve(np.eye(len(K)) + K @ D, K)
    return A - B @ direct @ C


def miss(A, B, C, K, poles, D=None):
    return pole_error(np.linalg.eigvals(loop(A, B, C, K, D)), np.asarray(poles))


@pytest.mark.parametrize(
    "size", [(6, 4, 3, 0), (6, 2, 3, 0), (12, 4, 4, 0), (8, 4, 4, 0.3), (20, 5, 5, 0)], ids=str
)
def test_planted_requests_are_met(size):
    for seed in range(1000, 1010):
        A, B, C, pattern, poles = planted_outputs(*size[:3], seed, size[3])
        result = pw.place_output(A, B, C, poles, pattern=pattern)
        assert miss(A, B, C, result.gain, poles) < 1e-8
        assert not result.gain[~pattern].any()
        assert pole_gaps(result.poles, poles).max() < 1e-7


@pytest.mark.parametrize("zeros", [0, 0.25])
def test_a_feedthrough_is_part_of_the_loop(zeros):
    for seed in range(8):
        A, B, C, pattern, poles = planted_outputs(6, 3, 4, seed, zeros)
        D = seeded(seed).standard_normal((4, 3))
        gain = gain_through(D, partial(pw.place_output, A, B, C, poles, D=D, pattern=pattern))
        assert miss(A, B, C, gain, poles, D) < 1e-8
        assert not gain[~pattern].any()
    system = control.ss(A, B, C, D)
    closed = system.feedback(gain_through(D, partial(pw.place_output, system, poles)))
    assert pole_error(closed.poles(), poles) < 1e-8


@pytest.mark.filterwarnings("ignore:I . K D has an eigenvalue")
def test_fragility_counts_every_matrix_of_the_loop():
    rng = seeded(0)
    A, B, C, _, poles = planted_outputs(4, 2, 3, 0)
    for D in (np.zeros((3, 2)), rng.standard_normal((3, 2))):
        result = pw.place_output(A, B, C, poles, D=D)
        shifts = [
            pole_gaps(
                np.linalg.eigvals(
                    loop(*(fragile.perturbed(rng, M, 1e-8) for M in (A, B, C, result.gain, D)))
                ),
                poles,
            )
            for _ in range(1500)
        ]
        found = np.max(np.sqrt(np.mean(np.square(shifts), axis=0)) / abs(poles)) / 1e-8
        assert pickle.loads(pickle.dumps(result)).fragility == pytest.approx(found, rel=0.08)


def test_the_freedom_left_goes_to_a_small_or_near_gain():
    A, B, C, _, poles = planted_outputs(6, 4, 3, 1)
    for near in (None, np.ones((4, 3))):
        K = pw.place_output(A, B, C, poles, near=near).gain
        X = np.linalg.eig(A - B @ K @ C)[1]
        gradients = np.einsum("ki,jk->kij", np.linalg.inv(X) @ B, C @ X).reshape(6, -1)
        offset = (K if near is None else K - near).ravel()
        tangent = offset @ null_space(np.r_[gradients.real, gradients.imag], 1e-10)
        assert np.linalg.norm(tangent) < 0.02 * np.linalg.norm(offset)
    assert np.array_equal(pw.place_output(A, B, C, poles, near=K).gain, K)


def test_full_column_rank_is_place():
    A, B, _, _, poles = planted_outputs(5, 2, 5, 0)
    expected = pw.place(A, B, poles).gain
    assert np.array_equal(pw.place_output(A, B, np.eye(5), poles).gain, expected)
    C = seeded(0).standard_normal((7, 5)) * np.logspace(-4, 4, 5)
    assert np.allclose(pw.place_output(A, B, C, poles).gain @ C, expected)
    assert np.array_equal(pw.place(A, B, poles, pattern=np.ones((2, 5), bool)).gain, expected)


@pytest.mark.parametrize("count", [0, 1, 2, 4])
def test_the_other_poles_are_kept_stable(count):
    for seed in range(6):
        A, B, C, _, _ = planted_outputs(7, 3, 3, seed)
        poles = np.array([-2.5, -3.5, -4 + 1j, -4 - 1j][:count])
        result = pw.place_output(A, B, C, poles)
        found = np.linalg.eigvals(loop(A, B, C, result.gain))
        assert found.real.max() < 0
        assert pole_gaps(found, np.r_[poles, result.free_poles]).max() < 1e-7
        assert np.allclose(result.poles[:count], poles)


def test_an_unstable_rest_is_reported():
    with pytest.warns(pw.AccuracyWarning, match="not stable: it also has 2, and the search"):
        result = pw.place_output(*PENDULUM, [1, 0], [-2], max_evaluations=300)
    assert np.allclose(result.gain, 5)


def test_a_feedthrough_keeps_the_loop_well_posed():
    flexible = np.linalg.inv([[100, 3, 3], [3, 1, 0], [3, 0, 1.0]])
    A, B = second_order(flexible @ np.diag([0, 25, 25]), 0, flexible[:, :2])
    C, D = np.r_[np.eye(6)[[0, 3]], A[[4]]], np.r_[np.zeros((2, 2)), B[[4]]]
    poles = [-0.2 + 0.2j, -0.2 - 0.2j]
    gain = pw.place_output(A, B, C, poles, D=D).gain
    assert np.linalg.eigvals(loop(A, B, C, 1.001 * gain, D)).real.max() < 0
    with pytest.warns(pw.AccuracyWarning, match="not stable.*5j.*unobservable"):
        pw.place_output(A, B, C[:2], poles)
    with pytest.raises(pw.ConvergenceError):
        pw.place_output([[-1]], [1], [1], [-2], D=1, max_evaluations=500)
    with pytest.warns(pw.AccuracyWarning, match="nearly singular"):
        pw.place_output([[-1]], [1], [1], [-1e5], D=1)


def own_states(count, each, inputs=1):
    return np.kron(np.eye(count), np.ones((inputs, each))).astype(bool)


def sampled_motors():
    A, B = sample(*copies(*MOTOR, 2), 1e-4)
    return A, B, np.exp(-1e-4 * np.arange(3.0, 9)), own_states(2, 3)


def noisy_ring():
    A, B = ring(3)
    noisy = with_tiny_entries(seeded(0), A, 1e-14)
    return noisy, B, -np.arange(1.0, 7), np.hstack([np.eye(3)] * 2)


def platoon(count, poles):
    A = np.kron(np.eye(count), [[0, -1, 0], [0, 0, 1], [0, 0, -2.0]])
    A += np.kron(np.eye(count, k=-1), np.outer([1, 0, 0], [0, 1, 0]))
    return A, np.kron(np.eye(count), [[0], [0], [2.0]]), np.ravel(poles), own_states(count, 3)


PATTERNED = {
    "cascade": platoon(8, np.outer(np.linspace(1, 1.7, 8), [-1, -1 + 1j, -1 - 1j])),
    "equal stages": platoon(5, [-1, -1 + 1j, -1 - 1j] * 5),
    "identical": (*copies(*PENDULUM, 3), np.repeat([-1.0, -2], 3), own_states(3, 2)),
    "one pole": (*copies(*PENDULUM, 2), np.full(4, -2.0), own_states(2, 2)),
    "pairs": (*copies(*PENDULUM, 2), np.array([-1 + 1j, -1 - 1j] * 2), own_states(2, 2)),
    "deadbeat": (*chains_of_integrators([3, 2]), np.zeros(5), [[1, 1, 1, 1, 0], [0, 1, 0, 1, 1]]),
    "jordan": (*chain(2, 2), np.full(4, -1.0), [[1, 1, 1, 0], [0, 1, 1, 1]]),
    "undamped": (*chain(3, 3), -np.linspace(1, 3, 6), np.hstack([np.eye(3), np.tri(3)])),
    "units": (
        *rescaled(*chain(2, 2), np.array([20, -15, 3, -9])),
        -np.arange(1.0, 5),
        [[1, 1, 1, 0], [0, 1, 1, 1]],
    ),
    "sampled": sampled_motors(),
    "tiny entries": noisy_ring(),
}


@pytest.mark.parametrize("name", PATTERNED)
def test_patterns_on_structured_plants(name):
    A, B, poles, pattern = PATTERNED[name]
    forced = np.equal(pattern, 0)
    for gain in (
        pw.place(A, B, poles, pattern=pattern).gain,
        pw.place_observer(A.T, B.T, poles, pattern=np.transpose(pattern)).gain.T,
    ):
        assert true_error(A, B, gain, poles, name == "sampled") < 1e-8
        assert not gain[forced].any()


def hidden_system(rotate):
    """A pole at 3 that no input reaches, and one at -7 that no output reveals."""
    rng = seeded(0)
    A, B, C, _, poles = planted_outputs(4, 2, 3, 0)
    A, B, C = block_diag(A, 3, -7), np.r_[B, [[0, 0], [1, 2]]], np.c_[C, [1, 2, 3], [0, 0, 0]]
    Q = random_rotation(rng, 6) if rotate else np.eye(6)
    return Q.T @ A @ Q, Q.T @ B, C @ Q, poles


@pytest.mark.parametrize("rotate", [False, True])
def test_hidden_modes_are_named(rotate):
    A, B, C, poles = hidden_system(rotate)
    words = "pole 3 of A is uncontrollable, and the pole -7 of A is unobservable"
    with pytest.raises(pw.UncontrollableError, match=words) as caught:
        pw.place_output(A, B, C, [*poles, -1, -2])
    assert np.allclose(caught.value.poles, [3, -7])
    with pytest.raises(pw.UncontrollableError, match=r"^the pole -7 of A is unobservable"):
        pw.place_output(A, B, C, [*poles, 3, -2])
    assert miss(A, B, C, pw.place_output(A, B, C, [*poles, 3, -7]).gain, [*poles, 3, -7]) < 1e-9
    with pytest.warns(pw.AccuracyWarning, match="not stable: it also has 3, since"):
        assert np.allclose(pw.place_output(A, B, C, poles).uncontrollable_poles, [3, -7])


def test_a_mode_that_the_pattern_fixes_is_named():
    # Only the first input reaches the last state, and only the second output shows it.
    A, B = np.diag([-1.0, -2, 0.5]), np.array([[1.0, 0], [0, 1], [1, 0]])
    C = np.array([[1.0, 0, 0], [0, 1, 1]])
    with pytest.raises(pw.UncontrollableError, match=r"0\.5 of A is fixed by the pattern"):
        pw.place_output(A, B, C, [-3, -4, -5], pattern=np.eye(2))
    with pytest.raises(pw.UncontrollableError, match=r"0\.5 of A is fixed by the pattern"):
        pw.place(A, B, [-3, -4, -5], pattern=[[1, 0, 0], [0, 1, 1]])
    with pytest.raises(pw.UncontrollableError, match="fixed by the pattern, and not inside"):
        pw.place_in_region(A, B, "left", C=C, pattern=np.eye(2))
    for poles in ([-3, -4, 0.5], [-3, 0.5, 0.5]):
        gain = pw.place_output(A, B, C, poles, pattern=np.eye(2)).gain
        assert miss(A, B, C, gain, poles) < 1e-7


def test_a_failed_search_says_why_and_carries_its_best_gain():
    A, B, C, _, poles = planted_outputs(6, 2, 2, 0)
    with pytest.raises(pw.ConvergenceError, match=r"after 2000 eval.*4 free entries for 6") as info:
        pw.place_output(A, B, C, poles - 0.01, max_evaluations=2000)
    error = pickle.loads(pickle.dumps(info.value))
    assert pole_gaps(np.linalg.eigvals(loop(A, B, C, error.gain)), error.poles).max() < 1e-9
    assert miss(A, B, C, error.gain, poles - 0.01) < 0.1
    # Too few entries are no bar to a request that happens to be possible.
    assert miss(A, B, C, pw.place_output(A, B, C, poles).gain, poles) < 1e-9


def test_the_seed_decides_and_progress_can_stop_the_search():
    A, B, C, _, poles = planted_outputs(6, 2, 3, 5)
    assert np.array_equal(*(pw.place_output(A, B, C, poles, seed=7).gain for _ in range(2)))
    calls = []

    def stop(evaluations, budget):
        calls.append((evaluations, budget))
        if evaluations >= 300:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pw.place_output(A, B[:, 0], C, poles, max_evaluations=900, progress=stop)
    assert calls == [(100, 900), (200, 900), (300, 900)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"D": np.ones((2, 3))}, r"D must have shape \(3, 2\).*transpose"),
        ({"pattern": np.ones((3, 3))}, r"pattern must have shape \(2, 3\)"),
        ({"pattern": np.full((2, 3), Fraction(1, 2))}, r"pattern\[0, 0\] is 0.5"),
        ({"near": np.ones((2, 4))}, "near must have shape"),
        ({"seed": -1}, "seed must be"),
        ({"max_evaluations": 0}, "max_evaluations must be at least 1"),
        ({"progress": True}, "progress must be a function"),
        ({"poles": -np.arange(5)}, "at most 4 values"),
        ({"poles": [1j]}, "conjugate"),
    ],
)
def test_bad_options_are_named(options, words):
    A, B, C, _, poles = planted_outputs(4, 2, 3, 0)
    with pytest.raises(pw.InputError, match=words):
        pw.place_output(A, B, C, **{"poles": poles} | options)


def test_a_gain_that_any_lag_destabilizes_is_warned_of():
    with pytest.warns(pw.AccuracyWarning, match="the least lag"):
        np.testing.assert_allclose(pw.place_output([[1]], [1], [1], [-1], D=[[1]]).gain, [[-2]])
    with pytest.warns(pw.AccuracyWarning, match="the least lag"):
        pw.place_in_region([[1]], [1], "left", C=[1], D=[[1]])


@pytest.mark.parametrize("has_near", [False, True])
def test_hundreds_of_inputs_and_outputs_are_combined_first(has_near):
    A, B, C, _, poles = planted_outputs(6, 300, 200, 0)
    A, near = (
        A - 2 * np.linalg.eigvals(A).real.min() * np.eye(6),
        np.full((300, 200), 1e-3) if has_near else None,
    )
    result = pw.place_in_region(A, B, "left", C=C, near=near)
    assert np.linalg.eigvals(A - B @ result.gain @ C).real.max() < 0
    assert result.trace[-1].strategy == "fewer signals"
    gain = pw.place_output(A, B, C, poles, near=near).gain
    assert pole_gaps(np.linalg.eigvals(A - B @ gain @ C), poles).max() < 1e-8 * abs(poles).max()
