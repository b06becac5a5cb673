"""Placement on sparse pairs and physical families, checked by exact poles."""

import warnings

import numpy as np
import pytest

import polewright as pw
from designs import designs, improved
from families import (
    MOTOR,
    PENDULUM,
    chain,
    copies,
    delayed,
    ring,
    sample,
    sparse_integer_pair,
    with_tiny_entries,
)
from oracles import exact_dimension, exact_poles, true_error
from problems import chains_of_integrators, pole_gaps, random_poles, relative_error, rescaled
from seeds import seeded

FAMILIES = {
    "chain": chain(4),
    "chain with two inputs": chain(5, 2),
    "ring of three": ring(3),
    "ring of four": ring(4),
    "twin pendulums": copies(*PENDULUM, 2),
    "three motors": copies(*MOTOR, 3),
    "integrators": chains_of_integrators([3, 2, 1]),
}


def controllable_pairs(count, seed, inputs=(1, 2, 3)):
    rng = seeded(seed)
    while count:
        A, B = sparse_integer_pair(rng, rng.integers(2, 7), rng.choice(inputs))
        if exact_dimension(A, B) == len(A):
            count -= 1
            yield rng, A, B, -1 - np.arange(len(A)) / 2


@pytest.mark.filterwarnings("ignore:the closed loop is unstable")
def test_sparse_integer_pairs_get_every_pole_that_can_move():
    rng = seeded(0)
    for _ in range(2000):
        A, B = sparse_integer_pair(rng, rng.integers(2, 7), rng.integers(1, 4))
        dimension = exact_dimension(A, B)
        poles = -0.7 - np.arange(len(A)) * 0.61
        found = exact_poles(A, B, pw.place(A, B, poles[:dimension]).gain)
        assert all(np.abs(found - z).min() < 1e-6 for z in poles[:dimension]), (A, B)
        if dimension < len(A):
            with pytest.raises(pw.UncontrollableError) as caught:
                pw.place(A, B, poles)
            assert len(caught.value.poles) == len(A) - dimension, (A, B)


def test_sparse_integer_pairs_get_their_unstable_poles_moved():
    for _, A, B, _ in controllable_pairs(700, 1):
        own = exact_poles(A, B, np.zeros(B.T.shape))
        stays = own.real < -1e-9
        poles = -0.7 - np.arange(np.count_nonzero(~stays)) * 0.61
        gain = pw.place_partial(A, B, poles, keep="left").gain
        assert true_error(A, B, gain, np.r_[poles, own[stays]]) < 1e-7, (A, B)


@pytest.mark.parametrize("precision", ["double", "extended"])
@pytest.mark.parametrize("shift", [3, -1000, 2.0**20])
def test_a_multiple_of_the_identity_does_not_change_the_gain(shift, precision):
    for _, A, B, poles in controllable_pairs(100, 2, [1]):
        shifted = pw.place(A + shift * np.eye(len(A)), B, poles + shift, precision=precision)
        assert relative_error(shifted.gain, pw.place(A, B, poles).gain) < 1e-12, (A, B)


@pytest.mark.parametrize("shift", [3, -1000, 2.0**20])
def test_the_gain_for_a_shifted_plant_serves_the_plant(shift):
    for _, A, B, poles in controllable_pairs(150, 3, [2, 3]):
        gain = pw.place(A + shift * np.eye(len(A)), B, poles + shift).gain
        assert true_error(A, B, gain, poles) < 1e-9, (A, B)


def test_units_and_the_order_of_states_do_not_cost_the_poles():
    for rng, A, B, poles in controllable_pairs(400, 4):
        order = rng.permutation(len(A))
        a, b = rescaled(A[np.ix_(order, order)], B[order], rng.integers(-20, 21, len(A)))
        b *= np.exp2(rng.integers(-20, 21, B.shape[1]))
        assert true_error(a, b, pw.place(a, b, poles).gain, poles) < 1e-6, (a, b)


def test_twins_take_the_request_twice():
    for _, A, B, poles in controllable_pairs(150, 5):
        a, b = copies(A, B, 2)
        assert true_error(a, b, pw.place(a, b, np.tile(poles, 2)).gain, np.tile(poles, 2)) < 1e-6


@pytest.mark.parametrize("h", [1e-2, 1e-4, 1e-6])
def test_sampled_pairs_get_their_rates(h):
    warned = 0
    for _, A, B, poles in controllable_pairs(200, 6):
        a, b = sample(A, B, h)
        with warnings.catch_warnings(record=True, action="always") as caught:
            gain = pw.place(a, b, np.exp(h * poles)).gain
        warned += bool(caught)
        assert true_error(a, b, gain, np.exp(h * poles), True) < 1e-4, (A, B)
    assert warned <= 2


@pytest.mark.parametrize("tiny", [0, 1e-17, 1e-14, 1e-10, 1e-6])
@pytest.mark.parametrize("h", [None, 1e-2, 1e-5])
@pytest.mark.parametrize("name", FAMILIES)
def test_physical_families(name, h, tiny):
    rng = seeded(0)
    for _ in range(3):
        A, B = (with_tiny_entries(rng, M, tiny) for M in FAMILIES[name])
        own = np.linalg.eigvals(A).astype(complex)
        stays = own.real < -0.5
        requests = [random_poles(rng, len(A)), np.repeat([-1, -2], len(A))[::2]]
        moved, keep = improved(own[~stays].round(1), False), pw.HalfPlane(-0.5, -1)
        if h:
            A, B = sample(A, B, h)
            requests = [np.exp(h * poles) for poles in requests]
            moved, keep = np.exp(h * moved), pw.Disk(0, np.exp(-0.5 * h))
        results = [pw.place(A, B, poles) for poles in requests[: 1 + (B.shape[1] > 1)]]
        for result in [*results, pw.place_partial(A, B, moved, keep=keep)]:
            assert true_error(A, B, result.gain, result.requested_poles, bool(h)) < 1e-5
            assert np.linalg.norm(result.gain) < 1e5
        observer = pw.place_observer(A.T, B.T, requests[0]).gain
        assert true_error(A, B, observer.T, requests[0], bool(h)) < 1e-5


@pytest.mark.parametrize("tiny", [0, 1e-17, 1e-14, 1e-10, 1e-6])
@pytest.mark.parametrize("count", [1, 2])
def test_integrators_behind_a_delay(count, tiny):
    rng = seeded(0)
    A, B = delayed(*sample(*chains_of_integrators([2] * count), 0.1), 3)
    A = with_tiny_entries(rng, A, tiny)
    poles = np.linspace(0.6, 0.9, 2 * count)
    gain = pw.place_partial(A, B, poles, move=np.ones(2 * count)).gain
    found = exact_poles(A, B, gain)
    assert pole_gaps(found[np.abs(found) > 0.3], poles).max() < 1e-9
    assert np.linalg.norm(gain) < 100
    closed = A - B @ pw.place(A, B, np.zeros(len(A))).gain
    assert np.linalg.norm(np.linalg.matrix_power(closed, len(A))) < 1e-7


def test_no_request_on_a_small_plant_is_missed_in_silence():
    requests = list(designs(12))
    if not requests:
        pytest.skip("no plants; set POLEWRIGHT_PLANTS")
    for design in requests:
        A, B, poles = design.A, design.B, design.poles
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                gain = design.our_gain()
            except pw.UncontrollableError:
                assert not pw.controllability(A, B), design.name
                continue
        assert caught or design.error(gain) < 0.01, (design.name, poles)
