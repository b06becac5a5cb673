"""Find out why two pendulums on one cart need a huge gain when their lengths nearly agree."""

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

import polewright as pw

GRAVITY = 9.81  # m/s^2
POLES = [-2, -3, -4, -5]


def pendulums(*lengths: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The states are each angle and its rate, and the input is the cart's acceleration."""
    A = scipy.linalg.block_diag(*([[0, 1], [GRAVITY / length, 0]] for length in lengths))
    return A, np.ravel([[0, -1 / length] for length in lengths])


print("lengths (m)   controllable  distance  at the pole  size of gain")
for second in (2, 1.1, 1.01, 1.001):
    A, B = pendulums(1, second)
    answer, near = bool(pw.controllability(A, B)), pw.distance_to_uncontrollability(A, B)
    size, pole = np.linalg.norm(pw.place(A, B, POLES).gain), f"+-{abs(near.point):.2f}"
    print(f"1 and {second:<6}  {answer!s:12}  {near.upper:8.1e}  {pole:>11}  {size:12.0f}")

print("\nThe gain grows as the distance shrinks. With equal lengths the distance is zero:")
found = pw.controllability(*pendulums(1, 1))
print(found)
direction = found.uncontrollable_directions[:, found.uncontrollable_poles.real.argmax()].real
print("No input acts on this mix of the states:", (direction / direction[1]).round(2))
print("It is the difference of the two pendulums, so make their lengths differ more.")
