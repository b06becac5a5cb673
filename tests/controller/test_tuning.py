"""tune_controller, checked by NumPy's eigenvalues and python-control's loops."""

import control
import numpy as np
import pytest

import polewright as pw
from compiled import closed_through_c
from machines import four_tanks
from plant_sets import loop_poles, two_carts

sensitive = pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")
LAGS = [control.tf(k, np.poly([-1, -1, -a])) for k in (0.8, 1.25) for a in (0.8, 1.2)]


def disk_on_grid(loop):
    w = np.geomspace(1e-3, np.pi / loop.dt if loop.dt else 1e3, 4000)
    return 1 / abs(1 / (1 + loop(np.exp(1j * w * loop.dt) if loop.dt else 1j * w)) - 0.5).max()


@sensitive
@pytest.mark.parametrize(
    ("springs", "least", "most"), [([1], 0.74, 15**0.5 / 5), ([0.5, 1, 2], 0.21, 1)]
)
def test_the_fastest_decay_of_two_carts(springs, least, most):
    """For one spring the optimum is known: Henrion and Overton, on the two-mass-spring system."""
    found = pw.tune_controller([two_carts(k) for k in springs], order=2)
    every = np.linspace(springs[0], springs[-1], 50)
    assert least < -max(loop_poles(two_carts(k), found).real.max() for k in every) < most


@pytest.mark.parametrize("dt", [None, 0.1, 1e-4])
@pytest.mark.parametrize("form", ["PI", "PID"])
def test_a_pid_has_its_gains_its_decay_and_its_margin(form, dt):
    found = pw.tune_controller(LAGS, form=form, dt=dt, max_speed=10, min_disk=0.8)
    kp, ki, kd, tf = (x.item() for x in vars(found.pid).values())
    s = 0.3 + 0.7j
    law = found.to_control()
    wanted = kp + ki / s + kd * s / (tf * s + 1)
    np.testing.assert_allclose(law(1 + dt * s if dt else s)[0], [wanted, -wanted], rtol=1e-7)
    loops = [law[0, 0] * (control.c2d(control.ss(x), dt) if dt else control.ss(x)) for x in LAGS]
    disks = [disk_on_grid(loop) for loop in loops]
    assert min(disks) > 0.8
    assert found.margins.disk == pytest.approx(disks[found.worst_plant], rel=1e-3)
    assert found.margins.disk == pytest.approx(min(disks), rel=1e-3)
    poles = np.concatenate([control.feedback(loop).poles() for loop in loops])
    poles = np.log(poles) / dt if dt else poles
    assert abs(poles).max() < 10
    assert -poles.real.max() > {"PI": 0.2, "PID": 0.45}[form]
    assert found.steady_state.item() == pytest.approx(1)


def test_the_fastest_pi_is_that_of_a_grid():
    """For 1 / (s + 1)^3 the four poles sum to -3, and s (s + 1)^3 + kp s + ki is the loop."""
    found = pw.tune_controller(control.tf(1, [1, 3, 3, 1]), form="PI")
    gains = [(p, i) for p in np.linspace(0, 1.5, 60) for i in np.linspace(0.01, 0.6, 60)]
    best = max(-np.roots([1, 3, 3, 1 + p, i]).real.max() for p, i in gains)
    assert best - 1e-3 < -found.poles.real.max() < 0.75


def test_a_region_is_met_for_plants_of_different_orders():
    plants = [control.tf(1, [1, 0, 0]), control.tf(30, [1, 30, 0, 0]), control.tf(1.3, [1, 0.1, 0])]
    wanted = [pw.HalfPlane(-1, -1), pw.Sector.from_damping(0.5)]
    found = pw.tune_controller(plants, wanted, order=1)
    for plant, own in zip(plants, found.plant_poles, strict=True):
        poles = control.feedback(plant * found.to_control()[0, 0]).poles()
        assert all(z in region for z in poles for region in wanted)
        np.testing.assert_allclose(np.poly(own), np.poly(poles), rtol=1e-7)


def test_two_inputs_get_a_pi_with_a_margin():
    plant = four_tanks().plant
    found = pw.tune_controller(plant, pw.HalfPlane(-0.012, -1), form="PI", dt=1, min_disk=1)
    assert found.s_poles.real.max() < -0.012
    assert pw.margins(plant, found).disk > 1
    settled = found.simulate(reference=[1, 2], duration=20 / 0.012).y[-1]
    np.testing.assert_allclose(settled, [1, 2], atol=1e-3)


def test_a_tuned_controller_is_limited_simulated_and_exported(tmp_path):
    options = {"form": "PID", "dt": 0.05, "max_speed": 8, "min_disk": 0.8, "limits": (-1.6, 1.6)}
    found = pw.tune_controller(LAGS, **options)
    run = found.simulate(30, plant=LAGS[1])
    assert run.u.max() == 1.6
    assert run.settling_time < 30
    compiled = closed_through_c(found, control.c2d(control.ss(LAGS[1]), 0.05), run.r, tmp_path)
    np.testing.assert_allclose(compiled, np.c_[run.y, run.u], atol=1e-4)
    assert all(words in repr(found) for words in ("kp", "tf", "least margin"))


def test_a_delay_limits_the_decay_by_itself():
    found = pw.tune_controller(control.tf(1, [1, 1]), form="PI", dt=0.1, delay=0.45, min_disk=0.8)
    assert 0.9 < -found.s_poles.real.max() < 3
    assert found.margins.disk > 0.8


def test_a_short_delay_does_not_hide_the_derivatives_use():
    """Two masses on a shaft. By hand, kp = 10, ki = 40, kd = 0.7 and tf = 0.005 decay at 6.99."""
    plants = [
        (
            [
                [0, 1, 0, 0],
                [-100 * k, -15, 100 * k, 0],
                [0, 0, 0, 1],
                [k / J, 0, -k / J, -0.01 / J],
            ],
            [0, 100, 0, 0],
            [1, 0, 0, 0],
        )
        for k in (30, 60)
        for J in (0.015, 0.03)
    ]
    found = pw.tune_controller(
        plants, pw.HalfPlane(-6, -1), form="PID", dt=1e-3, delay=1e-3, min_disk=0.7
    )
    assert max(np.log(abs(poles).max()) for poles in found.plant_poles) < -6e-3
    assert found.margins.disk > 0.7


@pytest.mark.parametrize(
    ("plants", "options"),
    [
        (control.tf(1, [1, 1]), {"form": "PI"}),
        (control.tf(1, [1, 1]), {"form": "PI", "dt": 0.01}),
        (two_carts(1), {"order": 3}),
        ([control.tf(k, [1, 1]) for k in (1, 2)], {}),
        ([control.tf(k, [1, 0, 0]) for k in (1, 2)], {"order": 1}),
        ([control.tf(k, [1, 2, 1]) for k in (1, 1.5)], {"form": "PID", "min_disk": 0.5}),
    ],
)
@sensitive
def test_a_decay_without_limit_asks_for_a_bound(plants, options):
    with pytest.raises(pw.InputError, match="pass max_speed"):
        pw.tune_controller(plants, **options)
    poles = pw.tune_controller(plants, max_speed=5, **options).s_poles
    assert abs(poles).max() < 5
    assert -poles.real.max() > 0.5


@pytest.mark.parametrize(
    ("plants", "options", "error", "words"),
    [
        (two_carts(1), {"max_evaluations": 500}, pw.ConvergenceError, "plant 0 keeps a pole"),
        ([control.tf(k, [1, -1]) for k in (1, -1)], {}, pw.ConvergenceError, "These conflict"),
        (control.tf([1, 0], [1, 3, 3, 1]), {"form": "PI"}, pw.UncontrollableError, "in plant 0"),
        (LAGS, {"form": "PI", "order": 1}, pw.InputError, "order has no effect"),
        (LAGS, {"form": "PD"}, pw.InputError, "form must be one of"),
        (LAGS, {"min_disk": 2}, pw.InputError, "min_disk must be between"),
        (LAGS, {"max_speed": -1}, pw.InputError, "max_speed must be positive"),
        (LAGS, {"region": "unit-disk", "dt": 0.1}, pw.InputError, "s-plane"),
        ([], {}, pw.InputError, "at least one plant"),
        ([LAGS[0], 3], {}, pw.InputError, r"in plants\[1\]"),
        ([LAGS[0], four_tanks().plant], {}, pw.InputError, "in plant 1"),
        ([LAGS[0], control.c2d(LAGS[0], 0.1)], {}, pw.InputError, "all be continuous"),
        ((-np.eye(2), [1, 1], np.eye(2)), {"form": "PI"}, pw.NoSolutionError, "only 1 input"),
    ],
)
def test_what_cannot_be_tuned_says_why(plants, options, error, words):
    with pytest.raises(error, match=words):
        pw.tune_controller(plants, **options)
