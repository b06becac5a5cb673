"""The problems and the printed figures of the source papers, for paper_tables.py and the tests."""

from fractions import Fraction as F
from typing import Any

import numpy as np
from numpy.typing import NDArray

from polewright.classical import ComplexFraction

Array = NDArray[Any]

# Miminis, Table I: n, the largest singular value of the Krylov matrix, those from the eighth on,
# and its condition. The largest for n = 9 is misprinted: it is 3.47077.
TABLE_I = [
    (8, 3.3033, [2.0688e-8], 0.1596e9),
    (9, 3.4704, [4.7752e-8, 1.5846e-10], 0.219e11),
    (10, 3.6298, [7.1246e-8, 3.6402e-10, 6.1288e-13], 0.5922e13),
]
# Table II: n, and the sizes of the staircase's first link, the bounds of the next, and the last.
TABLE_II = [
    (8, 2.828426, 0.024, 0.323, 0.010119),
    (9, 3.0, 0.012, 0.314, 0.005113),
    (10, 3.162277, 0.006, 0.305, 0.002570),
]

# Datta's thesis: the criterion, the polynomial, the region and the leading minors.
CUBIC = [1, ComplexFraction(F(-3), F(-1, 2)), 4 + 1j, -2 - 1j]
MINORS = [
    ("equation_criterion", [1, 0, 3, -2j], "upper", (-1, F(-3, 4), F(7, 4))),
    ("equation_criterion", [1, -3, 4, -2], "left", (F(-9, 4), 2, F(-15, 16))),
    ("equation_criterion", [1, -2, 0, 0], "unit-disk", (F(-5, 3), F(2, 3), F(10, 3))),
    ("datta_criterion", [1, -3j, -3, 1j], "upper", (6, 96, 512)),
    ("datta_criterion", [1, 0, 3, -2j], "upper", (0, 0, -64)),
    ("datta_criterion", [1, 6, 11, 6], "left", (12, -1440, -172800)),
    ("datta_criterion", [1, -3, 4, -2], "left", (-6, -120, 1600)),
    ("datta_criterion", CUBIC, "unit-disk", (-4, F(35, 4), F(-25, 16))),
    ("datta_criterion", [1, -2, 0, 0], "unit-disk", (1, 1, -3)),
]


def halving_pair(n: int) -> tuple[Array, Array]:
    """System (13) of Miminis's thesis."""
    return np.diag(0.5 ** np.arange(n)), np.ones(n)


def rotated_wilkinson(rng: np.random.Generator) -> tuple[Array, Array]:
    """System (14) of Miminis's thesis: the pole 1 is fixed, and very ill conditioned."""
    Q = np.linalg.qr(rng.standard_normal((20, 20)))[0]
    A = np.diag(np.arange(20.0, 0, -1)) + 20 * np.eye(20, k=1)
    return Q.T @ A @ Q, Q.T @ np.array([[1.0]] * 19 + [[0]])


def hessenberg(*rows: list[float]) -> Array:
    return np.array([[0] * (len(rows) - len(row)) + row for row in rows])


def with_conjugates(*poles: complex) -> list[complex]:
    return [*poles, *(p.conjugate() for p in poles if p.imag)]


# The appendix of Miminis's thesis: H, its eigenvalues, and the first row that was found for them.
EXAMPLES = {
    "I": (
        hessenberg(
            [5.279, 9.125, 4.433, 6.297, 5.687],
            [38.345, 39.492, 3.605, 5.987, 7.770],
            [-5.564, 6.396, 6.492, 5.889],
            [3.564, 9.539, 6.364],
            [-5.977, 4.796],
        ),
        with_conjugates(46.726480, -3.995152, 3.844520, 9.463070 + 3.235559j),
        [5.278953, 9.124928, 4.433008, 6.296913, 5.687075],
    ),
    "II": (
        hessenberg(
            [9.452, -4.279, 5.126, 6.433, 3.297, 4.687],
            [6.474, -8.345, 79.490, 7.605, 0.987, 8.770],
            [4.657, 5.564, 7.396, 7.492, 7.890],
            [-0.998, 4.564, 9.540, 9.364],
            [-7.463, -7.977, 3.796],
            [-9.897, 8.697],
        ),
        with_conjugates(-21.014220, 17.953000, -2.881598 + 9.934898j, 9.028457, 11.750950),
        [9.452018, -4.278798, 5.125249, 6.429889, 3.297468, 4.688825],
    ),
    # The scan has 5.464 at (9, 8) and -6.5349 at (2, 4). Fitting both to the printed eigenvalues
    # gives 5.645998 and -6.533998.
    "III": (
        hessenberg(
            [8.657, 5.254, 6.254, -5.565, 6.874, 0.657, 7.364, 4.655, -0.763],
            [3.546, -6.356, 5.567, -6.534, 5.578, 5.546, 4.356, 0.768, 0.658],
            [6.865, 7.456, 6.457, 6.845, -0.176, 9.763, 5.765, -7.765],
            [7.645, -6.656, -6.645, 5.657, 7.456, 5.765, -5.655],
            [7.565, 5.343, 0.678, 0.567, 6.678, 8.568],
            [-8.876, 5.684, 8.563, 7.456, 4.357],
            [7.536, -7.657, 7.456, -6.672],
            [-4.453, -6.366, -6.366],
            [5.646, -4.366],
        ),
        with_conjugates(
            12.579090,
            9.194291 + 2.895247j,
            -8.440416 + 6.017367j,
            -0.525684 + 6.229814j,
            -12.636600,
            -4.659868,
        ),
        [
            8.656885,
            5.254084,
            6.254014,
            -5.565294,
            6.874562,
            0.657171,
            7.363661,
            4.657894,
            -0.763001,
        ],
    ),
}


def bru_mas_urbano_experiments() -> dict[str, tuple[Array, Array, float]]:
    """For each of the paper's four: A, the poles, and the 2-norm of the error that it reports."""
    wilkinson = np.diag(np.arange(20.0, 0, -1)) + 20 * np.eye(20, k=-1)
    sizes = np.arange(12.0, 0, -1)
    frank = np.triu(np.minimum.outer(sizes, sizes), -1)
    small = [
        0.03102805830617,
        0.04950743419656,
        0.08122765574367,
        0.14364652066476,
        0.28474972048519,
        0.64350531900585,
    ]
    large = [
        1.55398870913215,
        3.51185594858076,
        6.96153308556712,
        12.31107740086857,
        20.19898864587716,
        32.22889150157219,
    ]
    return {
        "Wilkinson, distinct": (wilkinson, np.r_[1:11, 21:31], 2e-4),
        "Wilkinson, double": (wilkinson, np.r_[1:11, 1:11], 9e-8),
        "Frank, distinct": (frank, np.r_[small, 7:13], 1.5e-7),
        "Frank, double": (frank, np.r_[large, large], 5e-6),
    }
