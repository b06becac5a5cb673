"""Damp the three lowest modes of a finite-element cantilever, M q'' + D q' + K q = B u.

It needs matplotlib, and draws the tip's response before and after into beam.png.
"""

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu, spsolve

import polewright as pw

ELEMENTS = 150
LENGTH, STIFFNESS, DENSITY = 2.0, 150.0, 1.2  # m, N m^2, kg/m


def assemble(element: NDArray[np.float64]) -> sparse.csc_array:
    """Each node has a deflection and a slope times the element's length. The first is clamped."""
    # The solvers of SciPy 1.11 take no wider indices.
    nodes = (2 * np.arange(ELEMENTS)[:, None] + np.arange(4)).astype(np.int32)
    where = np.repeat(nodes, 4, axis=1).ravel(), np.tile(nodes, 4).ravel()
    return sparse.csc_array((np.tile(element.ravel(), ELEMENTS), where))[2:, 2:]


h = LENGTH / ELEMENTS
bending = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
inertia = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
K = assemble(STIFFNESS / h**3 * np.array(bending))
M = assemble(DENSITY * h / 420 * np.array(inertia))
D = 0.05 * M + 1e-5 * K
size = 2 * ELEMENTS
tip = np.eye(1, size, size - 2)[0]

# With the states q and q', the plant is E x' = A x + B u, for a force at the tip.
unit = sparse.identity(size)
A, E = sparse.bmat([[None, unit], [-K, -D]]), sparse.block_diag([unit, M])
B = np.r_[np.zeros(size), tip]

frequencies = np.array([3.516, 22.03, 61.70]) * np.sqrt(STIFFNESS / DENSITY) / LENGTH**2
upper = frequencies * (-0.3 + 1j * np.sqrt(1 - 0.3**2))
result = pw.place_partial(A, B, np.r_[upper, upper.conj()], move=1j * frequencies, E=E)
print(result)


def release(gain: NDArray[np.float64], step: float = 1e-3) -> list[float]:
    """The tip's path, in mm, once a load of 1 N is taken off it. By the trapezoidal rule."""
    solve = splu(sparse.csc_array(E - step / 2 * A)).solve
    push = solve(step / 2 * B)
    x, path = np.r_[spsolve(K, tip), np.zeros(size)], []
    for _ in range(3000):
        path.append(1000 * x[size - 2])
        middle = solve(E @ x)
        x = 2 * (middle - push * (gain @ middle) / (1 + gain @ push)) - x
    return path


figure, axes = pyplot.subplots(layout="constrained")
for label, gain in (("open loop", 0 * B), ("damped", result.gain[0])):
    path = release(gain)
    axes.plot(np.arange(len(path)) / 1000, path, label=label)
    print(f"{label}: {np.abs(path[2000:]).max():.1f} mm after two seconds")
axes.set(xlabel="time, s", ylabel="deflection of the tip, mm")
axes.legend()
figure.savefig("beam.png")
