"""An autopilot for speed and climb angle: integral action, an observer, and a schedule over speed.

The simulated aircraft is 10% heavier than the model, which the integrators must make up for.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.interpolate import make_interp_spline

import polewright as pw

Array = NDArray[np.float64]

GRAVITY = 9.81  # m/s^2
SPEEDS = np.linspace(40, 80, 41)  # m/s
# The states are the changes in speed, angle of attack, pitch rate and pitch.
MEASURED = np.eye(4)[[0, 2, 3]]
TRACKED = np.array([[1, 0, 0, 0], [0, -1, 0, 1]])  # speed and climb angle


def aircraft(speed: float, mass: float = 1250) -> tuple[Array, Array]:
    """A and B in level flight, for the elevator in radians and the thrust in kilonewtons."""
    area, chord, inertia = 17.1, 1.74, 4070
    force = 0.5 * 1.225 * speed**2 * area
    turn, moment = force / (mass * speed), force * chord / inertia
    A = [
        [-0.1 * turn, 1.9, 0, -GRAVITY],
        [-2 * GRAVITY / speed**2, -4.44 * turn, 1, 0],
        [0, -0.68 * moment, -14 * moment * chord / (2 * speed), 0],
        [0, 0, 1, 0],
    ]
    B = [[0, 1000 / mass], [-0.36 * turn, 0], [-0.92 * moment, 0], [0, 0]]
    return np.array(A), np.array(B)


A, B = map(np.array, zip(*map(aircraft, SPEEDS), strict=True))

# Two more states integrate the tracking errors.
A_wide, B_wide = np.pad(A, [(0, 0), (0, 2), (0, 2)]), np.pad(B, [(0, 0), (0, 2), (0, 0)])
A_wide[:, 4:, :4] = TRACKED
poles = [-3 + 3j, -3 - 3j, -1.5, -1, -0.5, -0.3]
controller = pw.place_schedule(A_wide, B_wide, poles, objective="fragility")
# An observer is a controller for the transposed pair.
observer = pw.place_schedule(A.swapaxes(1, 2), MEASURED.T, [-8 + 4j, -8 - 4j, -5, -6])
K = make_interp_spline(SPEEDS, controller.gain, k=1)
L = make_interp_spline(SPEEDS, observer.gain.swapaxes(1, 2), k=1)

START, COMMAND = 50.0, np.array([10, np.radians(2)])


def motion(time: float, state: Array) -> Array:
    x, estimate, integral = np.split(state, [4, 8])
    speed = START + x[0]
    u = -K(speed) @ np.r_[estimate, integral]
    (a, b), (true_a, true_b) = aircraft(speed), aircraft(speed, mass=1375)
    correction = L(speed) @ MEASURED @ (x - estimate)
    error = TRACKED @ estimate - COMMAND
    return np.r_[true_a @ x + true_b @ u, a @ estimate + b @ u + correction, error]


flight = solve_ivp(motion, (0, 40), np.zeros(10), t_eval=[0, 5, 10, 20, 40], rtol=1e-8, atol=1e-10)
print(controller)
print("time    speed   climb")
for time, (gained, climb) in zip(flight.t, flight.y[:4].T @ TRACKED.T, strict=True):
    print(f"{time:3.0f} s {START + gained:5.1f} m/s {np.degrees(climb):4.1f} deg")
