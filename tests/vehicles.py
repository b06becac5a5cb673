"""Vehicles with several inputs, from their physical parameters."""

import numpy as np

GRAVITY = 9.81


def quadrotor(mass):
    """In hover: position, velocity, roll, pitch, yaw and their rates; the four rotors' thrusts."""
    arm, drag = 0.2, 0.02
    inertia = mass * np.array([0.008, 0.008, 0.015])
    A, B = np.zeros((12, 12)), np.zeros((12, 4))
    A[:3, 3:6] = A[6:9, 9:] = np.eye(3)
    A[3, 7], A[4, 6] = GRAVITY, -GRAVITY
    B[5] = 1 / mass
    B[9:] = [[0, arm, 0, -arm], [-arm, 0, arm, 0], [drag, -drag, drag, -drag]] / inertia[:, None]
    return A, B


QUADROTOR_POLES = np.array(
    [-1 + 1j, -1 - 1j, -1.2 + 1j, -1.2 - 1j, -2, -2.5, -3, -3.5, -4 + 3j, -4 - 3j, -5 + 3j, -5 - 3j]
)


def aircraft(speed):
    """A light aircraft's speed, angle of attack, pitch rate and pitch; elevator and throttle."""
    v = speed / 54
    A = [
        [-0.045 * v, 1.9, 0, -GRAVITY],
        [-2 * GRAVITY / speed**2, -2.0 * v, 1, 0],
        [0, -7.0 * v**2, -3.0 * v, 0],
        [0, 0, 1, 0],
    ]
    return np.array(A), np.array([[0, 2.0], [-0.16 * v, 0], [-11.7 * v**2, 0.1], [0, 0]])


AIRCRAFT_POLES = np.array([-3 + 3j, -3 - 3j, -0.4 + 0.3j, -0.4 - 0.3j])

# Sideslip, roll rate, yaw rate and bank; aileron and rudder.
LATERAL = (
    np.array(
        [
            [-0.254, 0, -1, 0.182],
            [-16.02, -8.4, 2.19, 0],
            [4.488, -0.35, -0.76, 0],
            [0, 1, 0, 0],
        ]
    ),
    np.array([[0, 0.07], [-28.9, 2.5], [-0.22, -4.6], [0, 0]]),
)
LATERAL_POLES = np.array([-2 + 2j, -2 - 2j, -3 + 1.5j, -3 - 1.5j])
# The Dutch roll has no bank in it, and the roll mode no sideslip.
LATERAL_VECTORS = np.array(
    [[1, 1, 0, 0], [0, 0, np.nan, np.nan], [np.nan] * 4, [0, 0, 1, 1]], complex
)


def along(plant, values):
    """The stacks of A and B."""
    return tuple(map(np.array, zip(*map(plant, values), strict=True)))


def trucks(count, mass, drag, lag=0.5, headway=1.5):
    """A, B and C of a platoon: one input drives the leader and one all the followers.

    Each truck has a speed and an engine force, and each follower puts out its spacing error.
    """
    n = 3 * count - 1
    A, B, C = np.zeros((n, n)), np.zeros((n, 2)), np.zeros((count - 1, n))
    for k, speed in enumerate(range(0, n, 3)):
        A[speed, speed : speed + 2] = -drag / mass, 1 / mass
        A[speed + 1, speed + 1], B[speed + 1, min(k, 1)] = -1 / lag, 1 / lag
        if k:
            A[speed - 1, [speed - 3, speed]] = 1, -1
            C[k - 1, [speed - 1, speed]] = 1, -headway
    return A, B, C
