"""Poles anywhere inside a region."""

from functools import partial

import control
import numpy as np
import pytest

import fragile
import polewright as pw
from families import (
    MOTOR,
    PENDULUM,
    chain,
    copies,
    delayed,
    rendezvous,
    ring,
    sample,
    with_tiny_entries,
)
from oracles import exact_poles, gain_through
from problems import (
    chains_of_integrators,
    hidden_part,
    known_gain_problem,
    load_more_plants,
    planted_outputs,
    rescaled,
)
from seeds import seeded
from vehicles import quadrotor

LEFT = [pw.HalfPlane(0, -1)]
DAMPED = [pw.HalfPlane(-0.5, -1), pw.Sector.from_damping(0.6), pw.Disk(0, 30)]
REGIONS = {
    "left": LEFT,
    "damped": DAMPED,
    "disk": [pw.Disk(-3, 1.5)],
    "strip": [pw.HalfPlane(-1, -1), pw.HalfPlane(-3, 1)],
    "tilted": [pw.HalfPlane(-1, -1 + 0.3j)],
    "wide": [pw.Sector(2.0)],
}
PAIRS = {
    "identical": copies(*PENDULUM, 3),
    "integrators": chains_of_integrators([4, 2]),
    "one chain": chains_of_integrators([7]),
    "undamped": chain(4, 2),
    "ring": ring(4),
    "tiny entries": (with_tiny_entries(seeded(0), ring(3)[0], 1e-14), ring(3)[1]),
    "units": rescaled(*chain(2), np.array([20, -15, 3, -9])),
    "orbit": rendezvous(),
    "quadrotor": quadrotor(1.2),
    "random": known_gain_problem(12, m=3)[:2],
}


def is_inside(poles, regions):
    return all(pole in region for pole in poles for region in regions)


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("name", PAIRS)
def test_state_feedback_always_succeeds(name, region):
    (A, B), regions = PAIRS[name], REGIONS[region]
    result = pw.place_in_region(A, B, regions)
    assert is_inside(exact_poles(A, B, result.gain), regions)
    assert is_inside(result.poles, regions)
    assert result.margin > 0


@pytest.mark.parametrize("name", [*fragile.FAMILIES])
def test_stiff_and_badly_scaled_plants(name):
    for A, B, _ in fragile.family(name, 15, seed=4):
        gain = pw.place_in_region(A, B, DAMPED[:2]).gain
        assert is_inside(exact_poles(A, B, gain), DAMPED[:2])


@pytest.mark.parametrize("step", [1e-1, 1e-5])
def test_sampled_plants(step):
    A, B = delayed(*sample(*copies(*PENDULUM, 2), step), 2)
    for region in (pw.Disk(0, 1), pw.Disk(0, np.exp(-2 * step))):
        assert is_inside(exact_poles(A, B, pw.place_in_region(A, B, region).gain), [region])
    system = control.ss(A, B, np.eye(len(A)), 0, step)
    assert pw.place_in_region(system).region == (pw.Disk(0, 1),)


def test_a_gain_that_will_do_is_kept():
    A, B = MOTOR[0] - np.eye(3), MOTOR[1]
    assert not pw.place_in_region(A, B, "left").gain.any()
    assert not pw.place_in_region(A, B, "left", C=[1, 0, 0]).gain.any()
    near = pw.place(A, B, [-2, -3, -4]).gain
    assert np.array_equal(pw.place_in_region(A, B, DAMPED, near=near).gain, near)


def test_the_gain_is_small_but_leaves_a_margin():
    assert 5.1 < pw.place_in_region([[5]], [1], "left").gain[0, 0] < 6.5
    # The least gain that stabilizes an inverted pendulum is [9, 0].
    assert 9 < np.linalg.norm(pw.place_in_region(*PENDULUM, "left").gain) < 12
    A, B = known_gain_problem(12, m=3)[:2]
    least_energy = control.lqr(A, B, 1e-9 * np.eye(12), np.eye(3))[0]
    assert np.linalg.norm(pw.place_in_region(A, B, "left").gain) < np.linalg.norm(least_energy)


@pytest.mark.parametrize("name", ["identical", "integrators", "ring", "quadrotor"])
def test_small_errors_in_the_gain_leave_the_poles_inside(name):
    rng, (A, B) = seeded(0), PAIRS[name]
    gain = pw.place_in_region(A, B, DAMPED).gain
    for _ in range(20):
        assert is_inside(np.linalg.eigvals(A - B @ fragile.perturbed(rng, gain, 2e-4)), DAMPED)


def test_fixed_poles_must_be_inside():
    A, B, _ = hidden_part(seeded(0), 6, 2, 2, np.diag([-0.1, -4]))
    result = pw.place_in_region(A, B, "left")
    assert np.allclose(np.sort(result.uncontrollable_poles.real), [-4, -0.1])
    with pytest.raises(pw.UncontrollableError, match=r"^the pole -0\.1 of A is uncontrollable"):
        pw.place_in_region(A, B, DAMPED)
    with pytest.raises(pw.UncontrollableError, match="pole 0 of A is unobservable"):
        pw.place_in_region(*MOTOR, "left", C=[0, 1, 0])


@pytest.mark.parametrize("seed", range(6))
def test_outputs_with_a_pattern_and_a_feedthrough(seed):
    A, B, C, pattern, _ = planted_outputs(6, 3, 4, seed, 0.25)
    A, D = A + 3 * np.eye(6), seeded(seed).standard_normal((4, 3)) * (seed % 2)
    K = gain_through(D, partial(pw.place_in_region, A, B, DAMPED[:2], C=C, D=D, pattern=pattern))
    assert is_inside(control.ss(A, B, C, D).feedback(K).poles(), DAMPED[:2])
    assert not K[~pattern].any()


PLANTS = [plant for plant in load_more_plants() if len(plant["A"]) <= 60]


@pytest.mark.parametrize("case", PLANTS, ids=lambda plant: plant["name"])
def test_real_plants_are_stabilized_from_their_outputs(case):
    A, B, C = (case[name] for name in "ABC")
    if case["name"] in ("NN3", "REA4"):
        with pytest.raises((pw.ConvergenceError, pw.UncontrollableError), match="region"):
            pw.place_in_region(A, B, "left", C=C)
    else:
        assert pw.is_stable(A - B @ pw.place_in_region(A, B, "left", C=C).gain @ C)


def test_position_alone_cannot_stabilize_a_pendulum():
    with pytest.raises(pw.ConvergenceError, match=r"fewer free entries.*1 for 2") as caught:
        pw.place_in_region(*PENDULUM, pw.HalfPlane(-0.1, -1), C=[1, 0], max_evaluations=500)
    assert caught.value.gain[0, 0] > 8.99


@pytest.mark.parametrize(
    ("region", "error", "words"),
    [
        ("upper", pw.NoSolutionError, "no real point"),
        (["left", pw.Disk(3, 1)], pw.NoSolutionError, "no real point"),
        ([], pw.InputError, "region must hold at least one"),
        ([-1, -2], pw.InputError, "region must be one of"),
    ],
)
def test_bad_regions_are_named(region, error, words):
    with pytest.raises(error, match=words):
        pw.place_in_region(*PENDULUM, region)
