"""Gains over a grid of operating points."""

import numpy as np
import pytest

import fragile
import polewright as pw
from families import PENDULUM, chain, copies, sample
from oracles import true_error
from problems import chains_of_integrators, rescaled
from vehicles import AIRCRAFT_POLES, QUADROTOR_POLES, aircraft, along, quadrotor


def steps(gain, axis=0):
    gain = np.moveaxis(gain, axis, 0)
    return np.linalg.norm(np.diff(gain, axis=0), axis=(-2, -1)) / np.linalg.norm(
        gain[1:], axis=(-2, -1)
    )


def loaded(plant):
    A, B = plant
    return lambda mass: (A * (1 + mass) / 2, B / mass)


MASSES = np.linspace(1, 2, 31)
PATHS = {
    "quadrotor": (quadrotor, MASSES, QUADROTOR_POLES),
    "aircraft": (aircraft, np.linspace(40, 80, 41), AIRCRAFT_POLES),
    "identical": (loaded(copies(*PENDULUM, 3)), MASSES, np.repeat([-1.0, -2], 3)),
    "undamped": (
        loaded(chain(3, 2)),
        MASSES,
        np.outer([0.5, 1.3, 2], [-0.3 + 1j, -0.3 - 1j]).ravel(),
    ),
    "one pole": (loaded(chain(2, 2)), MASSES, np.full(4, -1.0)),
    "chains": (loaded(chains_of_integrators([3, 1])), np.linspace(1, 1.5, 31), np.full(4, -1.0)),
    "one input": (loaded(PENDULUM), MASSES, np.array([-1.0, -2])),
    "sampled": (
        lambda speed: sample(*aircraft(speed), 1e-4),
        np.linspace(40, 80, 41),
        np.exp(1e-4 * AIRCRAFT_POLES),
    ),
    "bad units": (
        lambda speed: rescaled(*aircraft(speed), np.array([20, -10, 0, 13])),
        np.linspace(40, 80, 81),
        AIRCRAFT_POLES,
    ),
}


@pytest.mark.parametrize("name", PATHS)
def test_neighbours_are_close_and_midpoints_hold(name):
    plant, values, poles = PATHS[name]
    discrete = name == "sampled"
    result = pw.place_schedule(*along(plant, values), poles)
    assert steps(result.gain).max() < 0.05
    assert result.midpoint_error.max() < 0.01
    for k in range(0, len(values) - 1, 5):
        assert true_error(*plant(values[k]), result.gain[k], poles, discrete) < 1e-7
        between = plant(values[k : k + 2].mean())
        assert true_error(*between, result.gain[k : k + 2].mean(axis=0), poles, discrete) < 0.01


def test_the_loop_does_not_drift_into_fragility():
    A = np.diag(-1 / np.array([62, 90, 23, 30])) + np.diag([1 / 23, 1 / 30], 2)
    poles = [-0.05, -0.06, -0.07, -0.08]

    def tanks(valve):
        return A, np.array([[valve / 8.4, 0], [0, 0.063], [0, 0.048], [(1 - valve) / 9.6, 0]])

    result = pw.place_schedule(*along(tanks, np.linspace(0.66, 0.8, 49)), poles)
    assert result.midpoint_error.max() < 0.01
    assert fragile.formula(*tanks(0.8), result.gain[-1]) < 100
    with pytest.warns(pw.AccuracyWarning, match="interpolated gain misses a pole"):
        pw.place_schedule(*along(tanks, [0.7, 0.8, 0.9]), poles)


def test_a_grid_is_smooth_along_every_axis():
    A, B = along(aircraft, np.linspace(45, 65, 21))
    authority, pace = np.linspace(1, 1.2, 11), np.linspace(1, 1.05, 6)
    result = pw.place_schedule(
        A[:, None, None],
        B[:, None, None] * authority[:, None, None, None],
        pace[:, None] * AIRCRAFT_POLES,
    )
    assert result.gain.shape == (21, 11, 6, 2, 4)
    assert max(steps(result.gain, axis).max() for axis in range(3)) < 0.05
    assert result.midpoint_error.max() < 0.01


def test_poles_may_meet_and_part():
    damping = np.linspace(0.8, 1.2, 41)
    poles = [[*np.roots([1, 8 * zeta, 16]), -0.4, -0.5] for zeta in damping]
    poles[20][:2] = -4, -4
    result = pw.place_schedule(*aircraft(54), poles)
    assert result.ok.all()
    assert steps(result.gain).max() < 0.1


def test_the_first_point_is_that_of_place():
    A, B = along(aircraft, [50, 51])
    for options in ({}, {"objective": "gain"}, {"near": np.ones((2, 4))}):
        first = pw.place(A[0], B[0], AIRCRAFT_POLES, **options or {"objective": "fragility"}).gain
        for check in (True, False):
            found = pw.place_schedule(A, B, AIRCRAFT_POLES, check=check, **options).gain
            assert np.array_equal(found[0], first)


@pytest.mark.parametrize("inputs", [1, 2])
def test_a_reversal_of_control_is_reported_with_its_index(inputs):
    effect = np.linspace(1, -1, 10)
    A, B = copies(*PENDULUM, inputs)
    with pytest.warns(pw.AccuracyWarning, match=r"between \(4,\) and \(5,\).*jumps.*unstable"):
        result = pw.place_schedule(A, effect[:, None, None] * B, -np.arange(1.0, 2 * inputs + 1))
    assert result.ok.all()
    assert (5,) in result.reasons


def test_a_failed_point_is_passed_over():
    A, B = along(aircraft, np.linspace(50, 56, 7))
    A[3, 0, 0] = np.nan
    with pytest.warns(pw.AccuracyWarning, match=r"index \(3,\)"):
        result = pw.place_schedule(A, B, AIRCRAFT_POLES)
    assert result.ok.tolist() == [True] * 3 + [False] + [True] * 3
    assert steps(result.gain[result.ok]).max() < 0.05


@pytest.mark.parametrize("grid", [(), (0,), (1, 1), (2, 0)])
def test_grids_without_neighbours(grid):
    A, B = aircraft(50)
    result = pw.place_schedule(np.broadcast_to(A, (*grid, 4, 4)), B, AIRCRAFT_POLES)
    assert result.gain.shape == (*grid, 2, 4)
    assert result.ok.all()
