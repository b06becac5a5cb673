"""Controller.simulate, beside python-control and an integrator of SciPy's."""

import control
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import polewright as pw

SERVO = control.ss([[0, 1], [0, -2]], [0, 30], [1, 0], 0)
OPTIONS = {"poles": [-5, -6, -7], "observer_poles": [-30, -40], "integral": True}


def test_a_limited_continuous_loop_is_that_of_its_equations():
    c = pw.design_controller(SERVO, limits=(-0.3, 0.4), **OPTIONS)
    run = c.simulate(4, reference=lambda t: 5 + np.sin(t), disturbance=0.1, x0=[0.5, 0])

    def rates(t, z):
        v = np.array([5 + np.sin(t), z[0]])
        w = c.C @ z[2:] + c.D @ v
        u = np.clip(w, -0.3, 0.4)
        own = c.A @ z[2:] + c.B @ v + c.anti_windup @ (u - w)
        return np.r_[SERVO.A @ z[:2] + SERVO.B @ (u + 0.1), own]

    expected = solve_ivp(rates, (0, 4), [0.5, 0, 0, 0, 0], t_eval=run.t, rtol=1e-10, atol=1e-12)
    np.testing.assert_allclose(run.x, expected.y[:2].T, atol=1e-5)
    assert (run.u.min(), run.u.max()) == (-0.3, 0.4)


@pytest.mark.parametrize("dt", [None, 0.002])
def test_the_integrator_does_not_wind_up(dt):
    run = pw.design_controller(SERVO, limits=(-0.2, 0.2), dt=dt, **OPTIONS).simulate(
        12, reference=20
    )
    assert (abs(run.u) == 0.2).mean() > 0.5
    assert run.overshoot < 0.02
    assert run.settling_time < 8


@pytest.mark.parametrize("dt", [None, 0.01])
def test_another_plant_is_simulated_and_has_its_own_margins(dt):
    c = pw.design_controller(SERVO, dt=dt, **OPTIONS)
    other = control.ss(control.tf(25 * 200, [1, 3, 0]) * control.tf(1, [1, 200]))
    run, law = c.simulate(plant=other), c.to_control()
    seen = control.c2d(other, dt) if dt else other
    loop = control.feedback(seen, -law[0, 1]) * law[0, 0]
    np.testing.assert_allclose(run.y[:, 0], control.step_response(loop, run.t).outputs, atol=1e-8)
    info = control.step_info(run.y[:, 0], run.t, yfinal=1)
    assert run.settling_time == pytest.approx(info["SettlingTime"])
    assert run.overshoot == pytest.approx(info["Overshoot"] / 100, abs=1e-9)
    assert pw.margins(other, c).disk == pytest.approx(pw.margins(seen, -law[0, 1]).disk)


def test_a_step_in_the_disturbance_is_rejected_only_with_integral_action():
    assert abs(pw.design_controller(SERVO, **OPTIONS).simulate(5, disturbance=1).y[-1, 0]) < 1e-6
    run = pw.design_controller(SERVO, [-5, -6]).simulate(5, disturbance=1)
    assert run.y[-1, 0] == pytest.approx(1)
    assert run.settling_time is None
    assert "largest error" in repr(run)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"duration": -1}, "duration must be positive"),
        ({"duration": 1e9}, "at most 1000000"),
        ({"reference": [1, 2]}, "reference must have one value for each tracked output"),
        ({"disturbance": lambda t: np.nan}, "disturbance.* is NaN"),
        ({"x0": [1]}, "x0 must have the plant's 2 states"),
        ({"delay": 0.1}, "needs plant"),
        ({"plant": (-1, [[1, 1]], 1)}, "plant must have the design's 1 inputs"),
        ({"plant": control.c2d(SERVO, 0.02)}, "dt is 0.01, but the plant has dt=0.02"),
    ],
)
def test_bad_arguments_are_named(options, words):
    with pytest.raises(pw.InputError, match=words):
        pw.design_controller(SERVO, dt=0.01, **OPTIONS).simulate(**options)


def test_a_response_that_overflows_is_an_error():
    with pytest.raises(pw.ResultOverflowError, match="grows past"):
        pw.design_controller(SERVO, **OPTIONS).simulate(100, plant=control.tf(1, [1, -50]))


@pytest.mark.parametrize("dt", [None, 0.01])
def test_the_pictures_show_the_run_and_the_s_plane(dt):
    from matplotlib.figure import Figure

    c = pw.design_controller(SERVO, dt=dt, delay=1.5 * (dt or 0), limits=(-1, 1), **OPTIONS)
    upper = pw.plot.response(c, ax=Figure().subplots(2))
    np.testing.assert_array_equal(upper.lines[0].get_ydata(), c.simulate().y[:, 0])
    lines = {x.get_label(): x for x in pw.plot.poles(c, ax=Figure().add_subplot()).lines}
    np.testing.assert_allclose(lines["closed loop"].get_xdata(), [-5, -6, -7, -30, -40], rtol=1e-5)
