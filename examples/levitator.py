"""Designs the tutorial's controller for a magnetic levitator, and writes it to levitator.h."""

from pathlib import Path

import numpy as np

import polewright as pw

mass, gravity, k = 0.068, 9.81, 3.3e-5  # kg, m/s^2, N m^2/A^2
resistance, inductance, gap = 11.0, 0.41, 0.008  # ohm, H, m
current = gap * np.sqrt(mass * gravity / k)
A = [[0, 1, 0], [2 * gravity / gap, 0, -2 * gravity / current], [0, 0, -resistance / inductance]]
plant = A, [0, 0, 1 / inductance], [1, 0, 0]

controller = pw.design_controller(
    plant,
    [-50, -60, -200, -10],
    observer_poles=[-700, -800],
    observer="reduced",
    integral=True,
    dt=0.001,
    limits=(-resistance * current, 36 - resistance * current),
)

if __name__ == "__main__":
    print(controller)
    Path("levitator.h").write_text(controller.to_c("levitator"))
    print("Wrote levitator.h. Compile levitator.c with it to see the ball held up.")
