"""Sparse plants from partial differential equations."""

import numpy as np
from scipy import sparse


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
