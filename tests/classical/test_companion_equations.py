"""The methods of chapter II of Datta's thesis."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import polewright as pw
from polewright import classical
from polewright.classical import ComplexFraction
from seeds import seeded

I = ComplexFraction(0, 1)  # noqa: E741


def assert_exactly(found, expected):
    assert all(isinstance(x, Fraction | ComplexFraction) for x in found.flat)
    assert found.tolist() == np.array(expected, dtype=object).tolist()


def leading_minors(X):
    M = sympy.Matrix(
        [[sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag) for z in row] for row in X]
    )
    return [M[:k, :k].det() for k in range(1, len(X) + 1)]


def random_exact(rng, shape, is_complex):
    real, imag = (rng.integers(-9, 10, shape).astype(object) * Fraction(1, 3) for _ in range(2))
    return real + imag * I if is_complex else real


@pytest.mark.parametrize("last", [-2j, -2 * I, -2 * sympy.I])
def test_the_hermite_example(last):
    found = classical.hermite_equation([1, 0, 3, last])
    assert_exactly(found.system, -4 * np.eye(3))
    assert_exactly(found.right_side, [4, -2j, -2])
    assert_exactly(2 * found.X, [[-2, 1j, 1], [-1j, 1, 1j], [1, -1j, -5]])
    assert leading_minors(found.X) == [-1, Fraction(-3, 4), Fraction(7, 4)]


def test_the_lyapunov_example():
    found = classical.lyapunov_equation([1, -3, 4, -2])
    assert_exactly(found.system, [[4, 0, 6], [12, -20, 18], [36, -60, 34]])
    assert_exactly(found.right_side, [-3, 1, -17])
    assert_exactly(4 * found.X, [[-9, -2, 4], [-2, -4, -2], [4, -2, -6]])
    assert leading_minors(found.X) == [Fraction(-9, 4), 2, Fraction(-15, 16)]
    assert_exactly(classical.howland_senez(classical.companion([1, -3, 4, -2])).X, found.X)
    assert "-9/4" in repr(found)


def test_the_stein_example():
    found = classical.stein_equation([1, -2, 0, 0])
    assert_exactly(found.system, [[-1, 2, 0], [0, -1, 2], [0, 0, 3]])
    assert_exactly(found.right_side, [0, 0, 1])
    assert_exactly(3 * found.X, [[-5, 2, 4], [2, -2, 2], [4, 2, 1]])
    assert leading_minors(found.X) == [Fraction(-5, 3), Fraction(2, 3), Fraction(10, 3)]


@pytest.mark.parametrize("n", range(1, 7))
@pytest.mark.parametrize("is_complex", [False, True])
def test_each_solution_satisfies_its_equation_exactly(n, is_complex):
    rng = seeded(n)
    # Unequal offsets, or 1 and -1 would often be zeros, and the equations singular.
    offsets = [(1 + I * is_complex) / prime for prime in (11, 13, 17, 19, 23, 29)[:n]]
    f = np.append(7, random_exact(rng, n, is_complex) + offsets)
    A, unit, w = classical.companion(f), np.eye(n), 3 + 4 * I
    adjoint = np.conjugate(A).T
    B, C = random_exact(rng, (2, 2), is_complex), random_exact(rng, (n, 2), is_complex)

    X = classical.lyapunov_equation(f).X
    assert_exactly(A @ X + X @ adjoint, -unit)
    X = classical.stein_equation(f).X
    assert_exactly(A @ X @ adjoint - X, unit)
    X = classical.rotated_equation(f, direction=w).X
    assert_exactly(A @ X * (I * w.conjugate()) - X @ adjoint * (I * w), unit)
    X = classical.sylvester_equation(f, B, C).X
    assert_exactly(A @ X + X @ B, -C)
    if is_complex:
        X = classical.hermite_equation(f).X
        assert_exactly((A @ X - X @ adjoint) * I, unit)

    for degree in (0, n - 1, n, n + 3):
        p = random_exact(rng, degree + 1, is_complex)
        horner = 0 * A
        for coefficient in p:
            horner = horner @ A + unit.astype(int).astype(object) * coefficient
        assert_exactly(classical.polynomial_of_companion(p, f), horner)


@pytest.mark.parametrize("n", range(1, 7))
def test_howland_and_senez_on_both_kinds_of_hessenberg_matrix(n):
    upper = np.triu(seeded(n).integers(1, 9, (n, n)), -1) + 20 * np.eye(n, dtype=int)
    for A in (upper, upper.T):
        X = classical.howland_senez(A).X
        assert_exactly(A @ X + X @ A.T, -np.eye(n))
        np.testing.assert_allclose(classical.howland_senez(A / 1).X, X.astype(float), atol=1e-9)


def test_howlands_equation():
    rng = seeded(0)
    A, c = random_exact(rng, (3, 3), True), random_exact(rng, (3, 2), True)
    X = classical.howland_equation(A, c).X
    powers = [np.eye(3, dtype=int).astype(object), A, A @ A]
    half = sum(powers[k] @ X @ np.conjugate(powers[j]).T * c[k, j] for k, j in np.ndindex(3, 2))
    assert_exactly(half + np.conjugate(half).T, np.eye(3))

    a, S = A.astype(complex), np.diag([1.0, 2, 3])
    np.testing.assert_allclose(
        classical.howland_equation(a, [[0], [-1]], S).X, pw.solve_lyapunov(a, S)
    )
    np.testing.assert_allclose(
        classical.howland_equation(a, np.diag([0.5, -0.5]), S).X, pw.solve_stein(a, S)
    )


def test_the_rotated_equation_counts_a_half_plane_and_not_a_sector():
    """The zeros of x^2 - x + 1 are at 60 degrees on either side."""
    for degrees, positive in ((30, 1), (75, 2)):
        X = classical.rotated_equation([1, -1, 1], np.radians(degrees)).X
        assert np.sum(np.linalg.eigvalsh(X) > 0) == positive


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize(("shift", "count"), [(0, 4), (1, 2), (-3, 1), (5, 1), (7, 0)])
def test_lappo_danilevsky_has_one_solution_for_each_difference_of_zeros(shift, count, kind):
    f = np.poly([1, 2, 3, 6]).astype(kind)
    A, solutions = classical.companion(f), classical.lappo_danilevsky(f, shift)
    assert len(solutions) == count
    for X in solutions:
        assert np.abs(A @ X - X @ A - shift * X).max() <= (
            0 if kind is int else 1e-9 * np.abs(X).max()
        )
    if count:
        assert np.linalg.matrix_rank(np.array(solutions, float).reshape(count, -1)) == count


def test_lappo_danilevsky_with_a_complex_shift():
    (X,), A = classical.lappo_danilevsky([1, 0, 1], 2j), classical.companion([1, 0, 1])
    assert X.any()
    assert_exactly(A @ X - X @ A, X * (2 * I))


def test_floats_are_usable_at_low_degree_and_warn_at_high():
    f = np.poly(-np.arange(1, 6) / 4)
    found = classical.lyapunov_equation(f)
    np.testing.assert_allclose(
        found.X, pw.solve_lyapunov(classical.companion(f), np.eye(5)), atol=1e-10
    )
    assert found.residual < 1e-11
    with pytest.warns(pw.AccuracyWarning, match="may have lost accuracy"):
        classical.lyapunov_equation(np.poly(-np.arange(1.0, 21)))


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize(
    ("method", "f", "names"),
    [
        (classical.lyapunov_equation, [1, 0, -4], "-?2 and -?2"),
        (classical.stein_equation, [2, -5, 2], "(2 and 0.5|0.5 and 2)"),
        (classical.hermite_equation, [1, -3], "3 and 3"),
    ],
)
def test_a_singular_equation_names_the_eigenvalues(method, f, names, kind):
    with pytest.raises(pw.SingularEquationError, match=names):
        method(np.array(f, kind))


def test_constants_and_leading_zeros():
    assert_exactly(classical.companion([0, 0, 2, 6]), [[-3]])
    for method in (
        classical.lyapunov_equation,
        classical.stein_equation,
        classical.hermite_equation,
    ):
        assert method([5]).X.shape == (0, 0)
    assert classical.howland_senez(np.zeros((0, 0))).X.shape == (0, 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: classical.companion([0, 0]), "coefficients are all zero"),
        (lambda: classical.companion([1, np.nan]), r"coefficients\[1\] is NaN"),
        (lambda: classical.companion([1] * 50), "exceed 41 in exact arithmetic"),
        (lambda: classical.rotated_equation([1, 1]), "angle or direction"),
        (lambda: classical.sylvester_equation([1, 1], 1, [[1, 1]]), "C must have shape"),
        (lambda: classical.howland_senez(np.ones((3, 3))), "A must be Hessenberg"),
        (lambda: classical.howland_senez(np.eye(3)), "no zero next to the diagonal"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(pw.InputError, match=words):
        call()
