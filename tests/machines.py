"""Five machines from their physical parameters: the nonlinear plant, its model, and a design."""

from collections.abc import Callable
from dataclasses import dataclass

import control
import numpy as np

import polewright as pw


@dataclass
class Machine:
    """`rates(x, u)` is the true plant, in deviations from its operating point."""

    plant: object
    rates: Callable
    options: dict
    reference: object
    duration: float

    def design(self, **changes):
        return pw.design_controller(self.plant, **self.options | changes)


def motor_drive():
    """A DC motor's speed, with 48 V at most, half a sample of delay, and a fan's load."""
    R, L, k, J, b = 0.6, 1.2e-3, 0.09, 2.5e-4, 1e-4
    A, B = np.array([[-R / L, -k / L], [k / J, -b / J]]), np.array([[1 / L], [0]])
    options = {
        "poles": pw.choose_poles(3, settling_time=0.012),
        "observer_poles": [-1500, -1800],
        "observer": "current",
        "integral": True,
        "dt": 1e-4,
        "delay": 5e-5,
        "limits": (-48, 48),
    }

    def rates(x, u):
        return A @ x + B @ u - [0, 2e-6 * x[1] * abs(x[1]) / J]

    return Machine(control.ss(A, B, [0, 1], 0), rates, options, 300.0, 0.1)


def grid_converter():
    """An LCL filter whose grid current follows 50 Hz, with a sample of delay. L1 saturates."""
    L1, C, L2, R = 3e-3, 10e-6, 2e-3, 0.1
    A = np.array([[-R / L1, -1 / L1, 0], [1 / C, 0, -1 / C], [0, 1 / L2, -R / L2]])
    B, w, ringing = np.array([[1 / L1], [0], [0]]), 100 * np.pi, np.sqrt((L1 + L2) / (L1 * L2 * C))

    def pair(frequency, damping):
        return frequency * np.roots([1, 2 * damping, 1])

    options = {
        "poles": [*pair(ringing, 0.3), -2000, *pair(1.2 * w, 0.6)],
        "observer_poles": [*pair(ringing, 0.5), -6000],
        "observer": "current",
        "resonant": [w],
        "dt": 5e-5,
        "delay": 5e-5,
        "limits": (-400, 400),
    }

    def rates(x, u):
        return (A @ x + B @ u) * [1 + 0.05 * (x[0] / 10) ** 2, 1, 1]

    return Machine(
        control.ss(A, B, [0, 0, 1], 0), rates, options, lambda t: 10 * np.sin(w * t), 0.06
    )


def pendulum():
    """A pole on a cart, with the position and the angle measured and their rates estimated."""
    M, m, length, g = 1.0, 0.2, 0.5, 9.81
    A = [[0, 1, 0, 0], [0, 0, -m * g / M, 0], [0, 0, 0, 1], [0, 0, (M + m) * g / (M * length), 0]]
    B, C = [[0], [1 / M], [0], [-1 / (M * length)]], [[1, 0, 0, 0], [0, 0, 1, 0]]
    options = {
        "poles": [-1.5 + 1j, -1.5 - 1j, -5, -6],
        "observer_poles": [-40, -50],
        "observer": "reduced",
        "tracked": [0],
        "dt": 0.005,
        "limits": (-10, 10),
    }

    def rates(x, u):
        sin, cos = np.sin(x[2]), np.cos(x[2])
        push = (u[0] + m * sin * (length * x[3] ** 2 - g * cos)) / (M + m * sin**2)
        return np.array([x[1], push, x[3], (g * sin - push * cos) / length])

    return Machine(control.ss(A, B, C, 0), rates, options, 0.5, 7.0)


def four_tanks():
    """Johansson, "The quadruple-tank process", in cm and V, at its minimum-phase setting."""
    area, hole = np.array([28, 32, 28, 32]), np.array([0.071, 0.057, 0.071, 0.057])
    level, g = np.array([12.4, 12.7, 1.8, 1.4]), 981
    pumps = np.array([[0.7, 0], [0, 0.6], [0, 0.4], [0.3, 0]]) * [3.33, 3.35]
    drains = (np.eye(4, k=2) - np.eye(4)) * hole / area[:, None]
    A, B = drains * np.sqrt(g / (2 * level)), pumps / area[:, None]
    options = {
        "poles": [-0.05 + 0.02j, -0.05 - 0.02j, -0.06 + 0.02j, -0.06 - 0.02j, -0.02, -0.055],
        "observer_poles": [-0.2, -0.25, -0.04, -0.03],
        "integral": True,
        "dt": 1.0,
        "limits": (-3, 7),
    }

    def rates(x, u):
        return drains @ (np.sqrt(2 * g * (level + x)) - np.sqrt(2 * g * level)) + B @ u

    return Machine(control.ss(A, B, np.eye(2, 4), 0), rates, options, [3.0, -1.0], 600.0)


def flexible_arm():
    """A transfer function: a rigid mode and a resonance. The amplifier is 10% weak."""
    plant = control.tf([900], np.polymul([1, 0.5, 0], [1, 3, 900]))
    options = {
        "poles": [-4 + 3j, -4 - 3j, -6 + 29j, -6 - 29j],
        "observer_poles": [-25, -10 + 28j, -10 - 28j],
        "observer": "reduced",
        "dt": 0.002,
    }
    model = control.ss(plant)
    return Machine(plant, lambda x, u: model.A @ x + 0.9 * model.B @ u, options, 1.0, 4.0)


MACHINES = [motor_drive, grid_converter, pendulum, four_tanks, flexible_arm]
