"""Balance a pendulum on a cart by state feedback."""

import numpy as np

import polewright as pw

CART = 1.0  # kg
BOB = 0.1  # kg
LENGTH = 0.5  # m
GRAVITY = 9.81  # m/s^2

# Linearized about the upright. The states are the cart's position and speed, then the pendulum's
# angle and its rate; the input is the force on the cart.
A = np.array(
    [
        [0, 1, 0, 0],
        [0, 0, -BOB * GRAVITY / CART, 0],
        [0, 0, 0, 1],
        [0, 0, (CART + BOB) * GRAVITY / (CART * LENGTH), 0],
    ]
)
B = np.array([0, 1 / CART, 0, -1 / (CART * LENGTH)])

POLES = [-2 + 1j, -2 - 1j, -5, -6]

if __name__ == "__main__":
    print(f"Left alone, the pendulum falls: A has the pole {np.linalg.eigvals(A).real.max():+.3f}.")
    print("The force u = -K x balances it:")
    print(pw.place(A, B, POLES))
