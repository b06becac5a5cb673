"""Five machines, each checked by python-control's own loop and by the nonlinear plant."""

import control
import numpy as np
import pytest

import polewright as pw
from compiled import sampled_with_delay
from machines import MACHINES
from problems import pole_gaps

every_machine = pytest.mark.parametrize("build", MACHINES, ids=lambda f: f.__name__)


@every_machine
def test_python_controls_loop_has_the_poles_the_tracking_and_the_margins(build):
    machine = build()
    controller, options = machine.design(), machine.options
    dt, law = options["dt"], controller.to_control()
    plant = sampled_with_delay(machine.plant, dt, options.get("delay"))
    plant, t = control.ss(plant.A, plant.B, plant.C, plant.D, dt), len(controller.tracked)
    loop = control.interconnect(
        [plant, law], inputs=law.input_labels[:t], outputs=plant.output_labels, check_unused=False
    )
    wanted = np.exp(dt * np.r_[options["poles"], options["observer_poles"]])
    wanted = np.r_[wanted, np.zeros(loop.nstates - len(wanted))]
    assert pole_gaps(loop.poles(), wanted).max() < 1e-6
    assert pole_gaps(controller.poles, wanted).max() < 1e-6

    for frequency in [0, *options.get("resonant", [])]:
        response = loop(np.exp(1j * frequency * dt), squeeze=False)[list(controller.tracked)]
        np.testing.assert_allclose(response, np.eye(t), atol=1e-7)

    opened = control.ss(law.A, law.B[:, t:], -law.C, -law.D[:, t:], dt) * plant
    points = np.exp(1j * np.geomspace(1e-5, np.pi, 3000))
    unit = np.eye(plant.ninputs)
    shifted = np.linalg.inv(unit + opened(points, squeeze=False).transpose(2, 0, 1)) - unit / 2
    below, above = abs(np.linalg.eigvals(shifted)).max(), np.linalg.norm(shifted, 2, (1, 2)).max()
    assert 0.999 / above < controller.margins.disk < 1.001 / below
    assert pw.margins(machine.plant, controller).disk == pytest.approx(controller.margins.disk)


def nonlinear_run(machine, controller, linear):
    """By the documented equations of one step, and Runge-Kutta steps for the plant."""
    model, dt, delay = control.ss(machine.plant), controller.dt, machine.options.get("delay", 0)
    x, s, before = np.zeros(model.nstates), np.zeros(len(controller.A)), np.zeros(model.ninputs)
    outputs = []
    for r in linear.r:
        outputs.append(model.C @ x)
        v = np.r_[r, outputs[-1]]
        w = controller.C @ s + controller.D @ v
        u = np.clip(w, *controller.limits)
        s = controller.A @ s + controller.B @ v + controller.anti_windup @ (u - w)
        for held, h in [(before, delay / 2)] * 2 * bool(delay) + [(u, (dt - delay) / 2)] * 2:
            k1 = machine.rates(x, held)
            k2 = machine.rates(x + h / 2 * k1, held)
            k3 = machine.rates(x + h / 2 * k2, held)
            x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + machine.rates(x + h * k3, held))
        before = u
    return np.array(outputs)


@every_machine
def test_the_nonlinear_plant_follows_the_reference(build):
    machine = build()
    controller = machine.design()
    linear = controller.simulate(machine.duration, reference=machine.reference)
    y = nonlinear_run(machine, controller, linear)
    tracked, size = list(controller.tracked), abs(linear.r).max()
    assert abs(y - linear.y)[:, tracked].max() < 0.1 * size
    # The converter keeps a third harmonic, for which it has no resonator.
    assert abs(y[:, tracked] - linear.r)[-len(y) // 10 :].max() < 5e-3 * size
