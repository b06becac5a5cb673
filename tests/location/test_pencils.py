"""Counts for the pencil A - s E."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.linalg import block_diag

import polewright as pw
from known_zeros import counts
from polewright import _core
from problems import random_rotation
from seeds import seeded

REGIONS = [
    pw.HalfPlane(0, -1),
    pw.HalfPlane(0.3 + 0.1j, 1 + 2j),
    pw.Disk(0, 1),
    pw.Disk(-2 + 0.5j, 1.2),
    pw.Sector(0.5),
    pw.Sector(2, 0.4),
]
POLES = np.array([-2 + 0.5j, -2 - 0.5j, 0.25 + 3j, 0.25 - 3j, -0.5, 2])
MODES = block_diag([[-2, 0.5], [-0.5, -2]], [[0.25, 3], [-3, 0.25]], -0.5, 2)


def in_floats(A, E, region):
    """Inside, boundary, outside and proved, with no help from exact arithmetic."""
    ((_, found),) = _core.count_real_parts(A, region._in_core(), E)
    return found


def mixed(rng, *matrices):
    left, right = (random_rotation(rng, len(matrices[0])) for _ in range(2))
    return [left @ m @ right for m in matrices]


@pytest.mark.parametrize("region", REGIONS)
@pytest.mark.parametrize("lag", [1, 1e-6, 1e-11])
@pytest.mark.parametrize("spread", [0, 40])
def test_an_ill_conditioned_e_does_not_cost_the_proof(region, lag, spread):
    rng = seeded(spread)
    A, E = mixed(rng, block_diag(MODES, -1.5), block_diag(np.eye(6), lag))
    units = 2.0 ** rng.integers(-spread, spread + 1, (7, 1)) * 2.0 ** rng.integers(
        -spread, spread + 1, 7
    )
    inside = sum(pole in region for pole in [*POLES, -1.5 / lag])
    assert in_floats(A * units, E * units, region) == (inside, 0, 7 - inside, True)
    assert pw.count_eigenvalues(A * units, region, E=E * units).robust


def integer_pencil(rng, a, e):
    """The same eigenvalues exactly, behind factors of determinant one."""
    n = len(a)
    lower, upper = (np.eye(n) + np.tril(rng.integers(-3, 4, (n, n)), -1) for _ in range(2))
    return [lower @ upper.T @ m @ upper @ lower.T for m in (a, e)]


def test_no_count_is_proved_with_an_eigenvalue_on_the_boundary():
    rng = seeded(1)
    edges = [
        ([[0, 2], [-3, 0]], pw.HalfPlane(0, -1)),
        ([[3, 4], [-4, 3]], pw.Disk(0, 5)),
        ([[-1, 2], [-3, -1]], pw.HalfPlane(-1, -1)),
    ]
    for block, region in edges * 30:
        scale = 2.0 ** rng.integers(0, 20)
        a, e = block_diag(scale * np.array(block), -7, 9), np.diag([scale, scale, 1, 1])
        A, E = integer_pencil(rng, a, e)
        parts = _core.count_real_parts(A, region._in_core(), E)
        assert not all(found[3] for _, found in parts)
        if np.linalg.cond(E) < 1e13:
            inside = (-7 in region) + (9 in region)
            assert counts(pw.count_eigenvalues(A, region, E=E)) == (inside, 2, 2 - inside)


def test_a_proof_covers_the_last_digits_of_e():
    """E^-1 A is -I exactly, but the last digits of E and A can move an eigenvalue by 1e-3."""
    E = np.array([[1, 1], [1, 1 + 2.0**-40]])
    assert in_floats(-E, E, pw.HalfPlane(0, -1))[3]
    assert not in_floats(-E, E, pw.HalfPlane(-0.999, -1))[3]
    with pytest.warns(pw.AccuracyWarning, match="decimals that print A and E"):
        assert pw.count_eigenvalues(-E, pw.HalfPlane(-0.999, -1), E=E).inside == 2


def test_stability_strict_and_marginal():
    mass = [[1, 0], [0, Fraction(1, 3)]]
    assert pw.is_stable([[0, 1], [-1, -1]], E=mass)
    assert not pw.is_stable([[0, 1], [-1, -1]], E=-np.eye(2))
    assert pw.is_stable([[3]], E=4, discrete=True)
    assert not pw.is_stable([[0, 1], [-1, 0]], E=mass)
    assert pw.is_stable([[0, 1], [-1, 0]], E=mass, marginal=True)
    # Whether the eigenvalue 1 has a chain is up to E.
    for A in ([[1, 1], [0, 1]], [[1j, 1j], [0, 1j]]):
        assert pw.is_stable(A, E=[[1, 1], [0, 1]], discrete=True, marginal=True)
        assert not pw.is_stable(A, E=[[1, 2], [0, 1]], discrete=True, marginal=True)


def test_a_complex_a():
    A, E = integer_pencil(seeded(2), np.diag([3j, -1 + 1j, 4]), np.diag([1, 2, -1]))
    assert counts(pw.count_eigenvalues(A, E=E)) == (2, 1, 0)
    assert counts(pw.count_eigenvalues(A, "upper", E=E)) == (2, 1, 0)
    assert pw.count_eigenvalues(A, pw.Disk(3j, 1), E=E) == pw.Count(1, 0, 2, True)


def test_entries_of_e_that_doubles_cannot_hold():
    tiny = Fraction(1, 10**400)
    for x in (tiny, -tiny):  # det(s E - A) = s^2 - x s + 1
        assert pw.is_stable([[0, 1], [-1, 0]], E=[[1, x], [0, 1]]) == (x < 0)
    with pytest.warns(pw.AccuracyWarning, match="irrationals in A and E"):
        assert not pw.count_eigenvalues([[0, 1], [-1, 0]], E=sympy.diag(1, sympy.sqrt(2))).proved


def test_a_long_rod_is_proved_stable():
    n, h = 300, 1e-3
    band = np.eye(n, k=1) + np.eye(n, k=-1)
    A, E = 50 / h * (band - 2 * np.eye(n)), 3.6e6 * h / 6 * (band + 4 * np.eye(n))
    assert pw.count_eigenvalues(A, E=E) == pw.Count(n, 0, 0, True)


@pytest.mark.parametrize(
    ("E", "words"),
    [
        ([[1, 2], [2, 4]], "E is singular"),
        ([[1, 0], [0, 0]], "E is singular"),
        (np.eye(3), r"E must have shape \(2, 2\)"),
        ([[1, 0], [0, np.nan]], r"E\[1, 1\] is NaN"),
        ([[1, 0], [0, 1j]], "E must be real"),
    ],
)
def test_a_bad_e(E, words):
    A, B = [[0, 1], [-1, -1]], [0, 1]
    for call in (pw.is_stable, pw.count_eigenvalues):
        with pytest.raises(pw.InputError, match=words):
            call(A, E=E)
    for call in (pw.controllability, pw.observability):
        for exact in (False, True):
            with pytest.raises(pw.InputError, match=words):
                call(A, B, E=E, exact=exact)
