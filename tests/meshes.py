"""Sparse plants from partial differential equations."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def reactor(side, flow=(2.0, 1.0), inputs=3):
    """Convection, diffusion and reaction on the unit square, with three unstable modes.

    Gives A, B for some heated patches, and the twelve largest eigenvalues, from their formula.
    """
    h, waves = 1 / (side + 1), np.arange(1, 9)
    lines, rates = [], []
    for speed in flow:
        below, above = 1 / h**2 + speed / (2 * h), 1 / h**2 - speed / (2 * h)
        lines.append(sparse.diags([below, -2 / h**2, above], [-1, 0, 1], (side, side)))
        drift = (speed * h / 2) ** 2
        root = np.sqrt(1 - drift)
        rates.append(
            -(4 * root * np.sin(waves * np.pi * h / 2) ** 2 + 2 * drift / (1 + root)) / h**2
        )
    # The second direction diffuses faster if there is a flow, so that no two modes are alike.
    stretch = 1.2 if any(flow) else 1
    A = sparse.kronsum(lines[0], stretch * lines[1]) + 68 * sparse.identity(side**2)
    x, y = np.meshgrid(*[h * np.arange(1, side + 1)] * 2)
    spots = [(0.2, 0.3), (0.7, 0.2), (0.4, 0.8)][:inputs]
    B = np.column_stack([(np.hypot(x - a, y - b) < 0.1).ravel() for a, b in spots]).astype(float)
    poles = np.add.outer(rates[0], stretch * rates[1]).ravel() + 68
    return sparse.csc_array(A), B, np.sort(poles)[::-1][:12]


def masses(count, damping=0.0, is_free=False):
    """A, B and E for unequal masses between springs, pushed at both ends."""
    stiffness = sparse.diags([-1.0, 2, -1], [-1, 0, 1], (count, count)).tolil()
    if is_free:
        stiffness[0, 0] = stiffness[-1, -1] = 1
    stiffness = count**2 * stiffness
    unit, mass = sparse.identity(count), sparse.diags(1 + np.arange(count) / count)
    A = sparse.bmat([[None, unit], [-stiffness, -damping * mass]])
    B = np.zeros((2 * count, 2))
    B[count + count // 7, 0] = B[-1 - count // 5, 1] = count
    return sparse.csc_array(A), B, sparse.csc_array(sparse.block_diag([unit, mass]))


def constrained(side, count=40):
    """The reactor with some of its states tied to their neighbours by multipliers: index two."""
    A, B, _ = reactor(side)
    rows = np.linspace(0, side**2 - 2, count).astype(int)
    unit = sparse.identity(side**2, format="csr")
    ties = unit[rows] - unit[rows + 1]
    E = sparse.block_diag([unit, sparse.csr_array((count, count))])
    whole = sparse.bmat([[A, ties.T], [ties, None]])
    return sparse.csc_array(whole), np.r_[B, np.zeros((count, 3))], sparse.csc_array(E)


def shaft(elements):
    """A, B and E of a free drill string whose bit has negative damping.

    It has two unstable pairs, near 1.2j and 3.9j, and a rigid mode at exactly zero.
    """
    h, sides = 3000 / elements, np.ones(elements)
    middle = np.r_[1, 2 * sides[1:], 1]
    stiffness = 9.6e5 / h * sparse.diags([-sides, middle, -sides], [-1, 0, 1])
    own = 0.0942 * h / 6 * sparse.diags([sides, 2 * middle, sides], [-1, 0, 1])
    mass = own + sparse.diags(np.r_[2000, 0 * sides[1:], 150])
    damping = 0.05 * own + 2e-3 * stiffness + sparse.diags(np.r_[400, 0 * sides[1:], -60])
    unit = sparse.identity(elements + 1)
    A = sparse.bmat([[None, unit], [-stiffness, -damping]])
    B = 1e3 * (np.arange(2 * elements + 2) == elements + 1)
    return sparse.csc_array(A), B, sparse.csc_array(sparse.block_diag([unit, mass]))


def second_difference(count):
    """On a unit length with fixed ends, and its eigenvalues, the slowest first."""
    T = sparse.diags([1.0, -2, 1], [-1, 0, 1], (count, count)) * (count + 1) ** 2
    angles = np.pi * np.arange(1, count + 1) / (2 * (count + 1))
    return T, -((2 * (count + 1) * np.sin(angles)) ** 2)


def structure(shape, own, stiffness, density, growth):
    """A, B, E and the upper poles of rho q'' = S q + (0.01 S / w + growth w rho) q', in SI units.

    S is `stiffness` times `shape`, which has the eigenvalues `own`; w is the first frequency.
    """
    n, squares = shape.shape[0], -own * stiffness / density
    w, unit, S = np.sqrt(squares[0]), sparse.identity(shape.shape[0]), stiffness * shape
    A = sparse.bmat([[None, unit], [S, 0.01 * S / w + growth * w * density * unit]], "csr")
    B = np.r_[np.zeros(n), np.arange(n) < 0.3 * n][:, None]
    real = (growth * w - 0.01 * squares / w) / 2
    poles = real + np.sqrt(real**2 - squares + 0j)
    return A, B, sparse.block_diag([unit, density * unit], "csr"), poles


def bar(count, stiffness, density, growth=0.02):
    return structure(*second_difference(count), stiffness, density, growth)


def beam(count, stiffness, density, growth=0.02):
    """Simply supported, 1 cm thick."""
    T, own = second_difference(count)
    return structure(-T @ T, -(own**2), stiffness * 1e-4 / 12, density, growth)


def membrane(side, stiffness, density, growth=0.012):
    """Twice as stiff one way as the other, so that its slow modes are simple."""
    T, own = second_difference(side)
    both = np.sort(np.add.outer(own, 2 * own).ravel())[::-1]
    return structure(sparse.kronsum(T, 2 * T), both, stiffness, density, growth)


def ladder(count, inductance, capacitance):
    """A, B, E and the upper poles of a line with series resistance, driven by a voltage."""
    w, unit = np.pi / (2 * count * np.sqrt(inductance * capacitance)), sparse.identity(count)
    D = unit - sparse.eye(count, k=-1)
    A = sparse.bmat([[-0.02 * w * inductance * unit, -D], [D.T, None]], "csr")
    angles = np.pi * (2 * np.arange(count) + 1) / (4 * count + 2)
    squares = 4 * np.sin(angles) ** 2 / (inductance * capacitance)
    E = sparse.block_diag([inductance * unit, capacitance * unit], "csr")
    return A, np.eye(2 * count, 1), E, -0.01 * w + 1j * np.sqrt(squares - (0.01 * w) ** 2)


# Young's modulus and density.
MATERIALS = {"rubber": (1e6, 1100), "concrete": (3e10, 2400), "steel": (1.95e11, 7800)}


def si_plants():
    """Names and plants, in which the first pair of poles is the one to move."""
    for name, material in MATERIALS.items():
        for build, sizes in ((bar, (40, 300, 1000, 20000)), (beam, (40, 300)), (membrane, (6, 30))):
            for size in sizes:
                yield f"{name} {build.__name__} {size}", partial(build, size, *material)
    for values in ((1, 1), (1, 1e-12), (1e-3, 1e-12), (1e-9, 1e-3)):
        for size in (40, 300, 5000):
            yield "ladder {} {:g} H {:g} F".format(size, *values), partial(ladder, size, *values)


def error_of_moved_pair(A, B, E, K, request, kept):
    """By the zeros of 1 + K (s E - A)^-1 B, and by how much K responds to a `kept` pole's mode."""

    def response(s):
        return (K @ splu(sparse.csc_array(s * E - A)).solve(B + 0j))[0, 0]

    s, step = request[0], 1e-3 * abs(request[0])
    slope = (response(s + step) - response(s - step)) / (2 * step)
    # The residue at a pole is how far the gain moves it, to first order.
    step = 1e-3 * abs(kept)
    residue = step * sum(side * response(kept + side * step) for side in (1, 1j, -1, -1j)) / 4
    return max(abs((1 + response(s)) / slope / s), abs(residue / kept))
