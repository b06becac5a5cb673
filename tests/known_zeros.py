"""Polynomials and matrices built from known eigenvalues, and their counts by definition."""

import cmath
from fractions import Fraction

import numpy as np

import polewright as pw
from polewright.classical import ComplexFraction

I = ComplexFraction(0, 1)  # noqa: E741
NAMED = {
    "left": pw.HalfPlane(0, -1),
    "right": pw.HalfPlane(0, 1),
    "upper": pw.HalfPlane(0, 1j),
    "lower": pw.HalfPlane(0, -1j),
    "unit-disk": pw.Disk(0, 1),
}
REGIONS = [
    *NAMED,
    pw.HalfPlane(-0.5 + 1j, 1 + 2j),
    pw.Disk(0.5 - 1j, 1.5),
    pw.Sector(np.pi / 4),
    pw.Sector(np.pi / 4, 0),
    pw.Sector(3 * np.pi / 4, np.pi / 2),
    pw.Sector(np.pi / 2),
]


def draw_zeros(rng, real, most=7):
    """On a coarse grid and the unit circle, with repeats and mirror images in each boundary."""
    zeros, degree = [], rng.integers(0, most + 1)
    while len(zeros) < degree:
        x, y = (Fraction(int(k), 2) for k in rng.integers(-4, 5, 2))
        z = x + I * y
        kind = rng.integers(12)
        if zeros and kind < 4:
            w = zeros[rng.integers(len(zeros))]
            z = [w, -w.conjugate(), w.conjugate(), 1 / w.conjugate() if w else w][kind]
        elif kind == 4:
            z = (x + I) / (x - I)
        elif kind == 5:
            z = x
        zeros += [z, z.conjugate()] if real and z.imag else [z]
    return zeros


def from_zeros(zeros, leading=1):
    f = [Fraction(1) * leading]
    for z in zeros:
        f = [a - z * b for a, b in zip([*f, 0], [0, *f], strict=True)]
    return f


def count_by_definition(zeros, region):
    region = NAMED.get(region, region)

    def exact(z):
        return Fraction(complex(z).real) + I * Fraction(complex(z).imag)

    def depth(z):
        if isinstance(region, pw.HalfPlane):
            return ((z - exact(region.point)) * exact(region.normal).conjugate()).real
        if isinstance(region, pw.Disk):
            w = z - exact(region.center)
            return exact(region.radius) ** 2 - w.real**2 - w.imag**2
        angle = abs(cmath.phase(complex(z) / cmath.rect(1, region.direction)))
        return round(region.half_angle - angle, 12) if z else 0

    depths = [depth(z) for z in zeros]
    return sum(d > 0 for d in depths), depths.count(0), sum(d < 0 for d in depths)


def counts(found):
    return found.inside, found.boundary, found.outside


def jordan_matrix(blocks):
    """From pairs of an eigenvalue and a size, as objects."""
    diagonal = [z for z, size in blocks for _ in range(size)]
    above = [int(k > 0) for _, size in blocks for k in range(size)][1:]
    J = np.diag(np.array(diagonal, object))
    J[range(len(above)), range(1, len(J))] = above
    return J


def hide(matrix, rng, steps=None):
    """By a similarity with integer entries and an integer inverse."""
    A = np.array(matrix, dtype=object)
    for _ in range((3 * len(A) if steps is None else steps) if len(A) > 1 else 0):
        i, j = rng.choice(len(A), 2, replace=False)
        factor = int(rng.choice([-1, 1]))
        A[i] += A[j] * factor
        A[:, j] -= A[:, i] * factor
    return A


def rotate(matrix, rng):
    Q = np.linalg.qr(rng.standard_normal((len(matrix),) * 2))[0]
    A = np.array(matrix, complex)
    return Q @ (A if A.imag.any() else A.real) @ Q.T


def draw_blocks(rng, values, most=6):
    return [
        (values[rng.integers(len(values))], int(rng.integers(1, 6)))
        for _ in range(rng.integers(1, most + 1))
    ]


def structure_of(blocks):
    values = {complex(z) for z, _ in blocks}
    return {
        z: tuple(sorted((k for w, k in blocks if complex(w) == z), reverse=True)) for z in values
    }


def found_structure(found):
    structure = {complex(np.round(complex(item.eigenvalue), 7)): item.block_sizes for item in found}
    assert len(structure) == len(found)
    return structure
