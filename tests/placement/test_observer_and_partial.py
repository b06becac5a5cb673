"""Observers, partial placement and regions."""

import math
import pickle

import control
import numpy as np
import pytest
from scipy.linalg import block_diag

import polewright as pw
from oracles import exact_poles
from problems import known_gain_problem, pole_gaps, random_poles, random_rotation, rescaled
from seeds import seeded


@pytest.mark.parametrize("check", [True, False])
def test_an_observer_with_two_outputs(check):
    A, C = np.array([[0, 1, 0], [0, -1, 1], [0, 0, -20]]), np.array([[1, 0, 0], [0, 1, 0]])
    poles = [-40, -40.1, -39]
    result = pw.place_observer(A, C, poles, check=check)
    assert result.gain.shape == (3, 2)
    assert pole_gaps(exact_poles(A, result.gain, C), poles).max() < 1e-10
    X = result.eigenvectors
    np.testing.assert_allclose((A - result.gain @ C) @ X, X * poles, atol=1e-10)
    system = control.ss(A, np.ones((3, 1)), C, 0)
    np.testing.assert_array_equal(pw.place_observer(system, poles).gain, result.gain)


def test_an_observers_errors_speak_of_c():
    with pytest.raises(pw.UncontrollableError, match=r"\(A, C\) is not observable.* move 0,"):
        pw.place_observer([[0, 1], [0, 0]], [0, 1], [-1, -2])
    with pytest.raises(pw.InputError, match="C must have 2 columns"):
        pw.place_observer(np.eye(2), [[1], [1]], [-1, -2])
    with pytest.raises(pw.InputError, match=r"C\[0, 1\] is NaN"):
        pw.place_observer(np.eye(2), [1, np.nan], [-1, -2])


REGIONS = {
    "left": lambda z: z.real < 0,
    "right": lambda z: z.real > 0,
    "unit-disk": lambda z: abs(z) < 1,
    pw.HalfPlane(0.3, -2): lambda z: z.real < 0.3,
    pw.Disk(-0.2, 0.8): lambda z: abs(z + 0.2) < 0.8,
    pw.Sector(2.5): lambda z: abs(np.angle(-z)) < 2.5,
    pw.Sector.from_damping(0.3): lambda z: -z.real / abs(z) > 0.3,
}


@pytest.mark.parametrize("m", [1, 3])
@pytest.mark.parametrize("keep", REGIONS, ids=str)
def test_only_the_poles_outside_the_region_move(keep, m):
    rng = seeded(m)
    for seed in range(5):
        A, B, _, _ = known_gain_problem(7, seed, m)
        values, vectors = np.linalg.eig(A)
        stays = REGIONS[keep](values)
        poles = random_poles(rng, np.sum(~stays))
        result = pw.place_partial(A, B, poles, keep=keep)
        assert pole_gaps(exact_poles(A, B, result.gain), [*poles, *values[stays]]).max() < 1e-6
        assert pole_gaps(result.kept_poles, values[stays]).max(initial=0) < 1e-12
        np.testing.assert_array_equal(result.requested_poles, [*poles, *result.kept_poles])
        assert np.linalg.norm(result.gain @ vectors[:, stays]) <= 1e-12 * np.linalg.norm(
            result.gain
        )


def test_a_few_unstable_poles_of_a_large_plant_in_bad_units():
    rng = seeded(0)
    A, B, _, _ = known_gain_problem(120)
    A -= np.sort(np.linalg.eigvals(A).real)[-6:-3].mean() * np.eye(120)
    values = np.linalg.eigvals(A)
    mirrored = -values[values.real > 0]
    A, B = rescaled(A, B, rng.integers(-20, 21, 120))
    result = pw.place_partial(A, B, mirrored, keep="left")
    assert 0 < len(mirrored) < 8
    assert result.pole_error < 1e-9


def test_poles_on_the_edge_move_if_there_are_entries_for_them():
    Q = random_rotation(seeded(0), 4)
    A, b = Q.T @ block_diag(np.eye(2, k=1), 1, -1) @ Q, Q.T @ np.ones(4)
    np.testing.assert_allclose(pw.place_partial(A, b, [-2, -3, -4], keep="left").kept_poles, [-1])
    kept = pw.place_partial(A, b, [-2], keep="left").kept_poles
    assert pole_gaps(kept, [0, 0, -1]).max() < 1e-7
    with pytest.raises(
        pw.InputError, match=r"holds 4 values, but A has 1 pole outside keep \(1\) and 2 on"
    ):
        pw.place_partial(A, b, [-2, -3, -4, -5], keep="left")


def test_fixed_poles_may_be_kept_but_not_moved():
    Q = random_rotation(seeded(0), 3)
    A, b = Q.T @ np.diag([1, -1, -2]) @ Q, Q.T @ [1, 0, 1]
    result = pw.place_partial(A, b, [-3], keep="left")
    np.testing.assert_allclose(result.uncontrollable_poles, [-1])
    assert result.pole_error < 1e-13
    keep = pw.HalfPlane(-1.5, -1)
    assert pw.place_partial(A, b, [-3, -1], keep=keep).pole_error < 1e-13
    with pytest.raises(pw.UncontrollableError, match="pole -1 "):
        pw.place_partial(A, b, [-3, -4], keep=keep)


def test_an_input_that_misses_the_moving_modes_is_not_used():
    Q = random_rotation(seeded(0), 4)
    A, B = Q.T @ np.diag([1, 2, -1, -2]) @ Q, Q.T @ [[1, 0], [1, 0], [0, 1], [0, 1]]
    result = pw.place_partial(A, B, [-3, -4], keep="left")
    assert np.abs(result.gain[1]).max() < 1e-12
    assert result.pole_error < 1e-12


@pytest.mark.parametrize("m", [1, 2])
def test_with_nothing_to_move_the_gain_is_zero(m):
    gain = pw.place_partial(-np.eye(2) + np.eye(2, k=1), np.ones((2, m)), [], keep="left").gain
    np.testing.assert_array_equal(gain, np.zeros((m, 2)), strict=True)


def test_a_region_may_not_split_a_pair():
    with pytest.raises(
        pw.InputError, match="keep holds the pole 0\\+1j of A without its conjugate"
    ):
        pw.place_partial([[0, 1], [-1, 0]], [0, 1], [-1], keep="upper")


def test_regions_are_open_sets():
    for region, holds in REGIONS.items():
        if not isinstance(region, str):
            points = seeded(0).standard_normal((200, 2)) @ [1, 1j]
            assert [z in region for z in points] == holds(points).tolist()
            assert pickle.loads(pickle.dumps(region)) == region
    assert 1 not in pw.Disk(0, 1)
    assert 0 not in pw.Sector(1)
    assert 1j in pw.Sector(0.1, math.pi / 2)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: pw.HalfPlane(0, 0), "normal must be finite and not zero"),
        (lambda: pw.HalfPlane(math.nan, 1), "point must be finite"),
        (lambda: pw.Disk(0, -1), "radius must be finite and positive"),
        (lambda: pw.Disk("0", 1), "center must be a"),
        (lambda: pw.Sector(45), "half_angle must be between 0 and pi radians"),
        (lambda: pw.Sector.from_damping(1), "ratio must be between"),
        (lambda: pw.place_partial(1, 1, -1, keep="stable"), "keep must be one of 'left'"),
    ],
)
def test_bad_regions_are_named(make, words):
    with pytest.raises(pw.InputError, match=words):
        make()


@pytest.mark.parametrize("fast", [20, 2e3, 2e5])
def test_an_input_that_barely_reaches_the_moving_modes_is_spared(fast):
    A, B = np.array([[0, 1, 0], [0, -1, 1], [0, 0, -fast]]), np.eye(3)[:, 1:]
    result = pw.place_partial(A, B, [-3, -4], keep=pw.HalfPlane(-5, -1))
    assert np.linalg.norm(result.gain) < 20
    assert result.pole_error < 1e-9


@pytest.mark.parametrize("diagonal", [[0.05, 2, -1e6], [1, 2, -1e8]])
def test_a_fast_mode_does_not_widen_the_edge(diagonal):
    with pytest.raises(pw.InputError, match="A has 2 poles outside keep"):
        pw.place_partial(np.diag(diagonal), [[1, 0], [1, 1], [0, 1]], [-1], keep="left")


def test_the_slow_kept_poles_of_a_stiff_plant_keep_their_digits():
    result = pw.place_partial(
        np.diag([1e-2, -1e-5, -1e10]), [[1, 0], [1, 1], [0, 1]], [-1], keep="left"
    )
    np.testing.assert_allclose(np.sort(result.kept_poles), [-1e10, -1e-5], rtol=1e-14)
