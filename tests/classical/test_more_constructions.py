"""The steering control, Luenberger's gain, the general equation, and the Frobenius form."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag, expm
from sympy.matrices.normalforms import invariant_factors

import polewright as pw
from families import MOTOR, PENDULUM, chain, copies
from oracles import exact_gain
from polewright import classical as cl
from problems import chains_of_integrators, known_gain_problem, relative_error, rescaled
from seeds import seeded


@pytest.mark.parametrize(
    "plant", [MOTOR, chain(2), copies(*PENDULUM, 2), chains_of_integrators([3, 1])]
)
def test_the_steering_control_reaches_its_target(plant):
    (A, B), time = plant, 1.5
    target = np.arange(1.0, len(A) + 1)
    u = cl.steering_control(A, B, target, time)

    def motion(t, state):
        return np.r_[A @ state[:-1] + B @ u(t), u(t) @ u(t)]

    end = solve_ivp(motion, (0, time), np.zeros(len(A) + 1), "DOP853", rtol=1e-11, atol=1e-11).y[
        :, -1
    ]
    assert np.allclose(end, [*target, u.energy], 1e-6, 1e-6)


def test_the_steering_control_is_formula_12():
    (A, B), target = chain(2), np.arange(4.0)
    printed = (
        B.T
        @ expm(-A.T * 0.4)
        @ np.linalg.solve(pw.gramian(-A, B, horizon=3), expm(-3 * A) @ target)
    )
    assert np.allclose(cl.steering_control(A, B, target, 3)(0.4), printed, 1e-9)


def test_steering_ignores_units_and_refuses_a_fixed_mode():
    exponents = np.array([30, -20, 0, 5])
    plain = cl.steering_control(*chain(2), np.ones(4), 3)
    scaled = cl.steering_control(*rescaled(*chain(2), exponents), 2.0**-exponents, 3)
    assert np.allclose(scaled([0, 1, 2]), plain([0, 1, 2]))
    with pytest.raises(pw.UncontrollableError, match="modes at 2"):
        cl.steering_control(np.diag([1, 2]), [1, 0], [1, 1], 1)
    with pytest.warns(pw.AccuracyWarning, match="may make this control miss"):
        cl.steering_control(np.diag([1, 2, 3]), [1, 1, 1], [1, 1, 1], 1e-4)


def test_luenbergers_gain_is_right_until_the_order_grows():
    A, B, poles, _ = known_gain_problem(5)
    assert relative_error(cl.luenberger_gain(A, B, poles), exact_gain(A, B, poles)) < 1e-10
    A, B, poles = np.diag(-np.arange(1.0, 21)), np.ones(20), -np.arange(1.5, 21)
    with pytest.warns(pw.AccuracyWarning, match="misses a pole"):
        cl.luenberger_gain(A, B, poles, precision="single")
    assert pw.place(A, B, poles, precision="double").pole_error < 1e-12


@pytest.mark.parametrize("kind", [int, float, complex])
def test_the_general_equation(kind):
    rng = seeded(0)
    for rows, columns in ((3, 2), (2, 2), (4, 3)):
        A, B, X = (rng.integers(-3, 4, s) for s in ((3, rows, 3), (3, 2, columns), (3, 2)))
        A = A * (1 + 2j if kind is complex else kind(1))
        C = sum(a @ X @ b for a, b in zip(A, B, strict=True))
        found = cl.general_equation(A, B, C)
        assert found.rank == found.bordered_rank == 6 - len(found.homogeneous)
        for Y in (found.X, *(found.X + H for H in found.homogeneous)):
            left = sum(a.astype(object) @ Y @ b for a, b in zip(A, B, strict=True))
            assert np.allclose(left.astype(complex), C, 0, 0 if kind is int else 1e-11)
    C[0, 0] += 1
    found = cl.general_equation(A, B, C)
    assert (found.X, found.rank, found.bordered_rank) == (None, 6, 7)


def hidden(rng, blocks):
    """An integer matrix with these Jordan blocks."""
    J = block_diag(*(z * np.eye(k, dtype=int) + np.eye(k, k=1, dtype=int) for z, k in blocks))
    n = len(J)
    T = sympy.Matrix((np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int)).tolist())
    T *= T.T
    return np.array(T * sympy.Matrix(J) * T.inv(), int)


BLOCKS = [
    [(2, 3), (2, 1), (-1, 2)],
    [(0, 2), (0, 2), (0, 1)],
    [(1, 1)] * 3,
    [(1, 1), (2, 1), (3, 1)],
    [(0, 3), (0, 2), (1, 2), (1, 1)],
]


@pytest.mark.parametrize("blocks", BLOCKS, ids=str)
def test_the_frobenius_form_has_smiths_invariants(blocks):
    s, A = sympy.Symbol("s"), block_diag(hidden(seeded(0), blocks), [[0, 1], [2, 0]])
    found = cl.frobenius_form(A)
    assert (A @ found.transformation == found.transformation @ found.form).all()
    assert sympy.Matrix(found.transformation).det() != 0
    smith = invariant_factors(s * sympy.eye(len(A)) - sympy.Matrix(A), domain=sympy.QQ[s])
    expected = [sympy.Poly(f, s).monic().all_coeffs() for f in smith[::-1]]
    assert [list(f) for f in cl.invariant_polynomials(A)] == [f for f in expected if len(f) > 1]


def test_a_complex_frobenius_form():
    assert [len(f) for f in cl.invariant_polynomials(np.diag([1j, 1j, 2]).tolist())] == [3, 2]


@pytest.mark.parametrize("blocks", BLOCKS, ids=str)
def test_jordan_bases(blocks):
    A = hidden(seeded(1), blocks)
    exact = pw.jordan_structure(A, basis=True)
    assert (A @ exact.basis == exact.basis @ exact.form).all()
    assert sympy.Matrix(exact.basis).det() != 0
    assert isinstance(exact.basis[0, 0], Fraction)
    irrational, turning = (
        block_diag(A, [[0, 1], [2, 0]]),
        np.kron(np.eye(len(A)), [[0, 1], [-1, 0]]),
    )
    for M in (A / 4, (1 + 1j) * A, irrational, np.kron(A, np.eye(2)) + turning):
        found = pw.jordan_structure(M, basis=True)
        T, J = found.basis, found.form
        assert np.isrealobj(T) == (np.isrealobj(M) and np.isrealobj(J))
        residual = np.linalg.norm(M @ T - T @ J) / np.linalg.norm(M) / np.linalg.norm(T)
        assert max(residual, found.residual) < 1e-11
        assert found.condition == pytest.approx(np.linalg.cond(T))
        assert found.condition < 1e7


def test_gantmachers_rule_gives_the_thesis_its_count():
    found = cl.datta_criterion([1, 0, 3, -2j], "upper")
    assert (found.minors.tolist(), found.inside, found.outside) == ([0, 0, -64], 2, 1)


def test_counts_with_vanishing_minors_are_true():
    rng, used = seeded(0), 0
    for _ in range(400):
        f = [1, *(rng.integers(-2, 3, 5) * rng.choice([0, 1, 1, 1j], 5))[: rng.integers(2, 6)]]
        f = [complex(c) if c.imag else int(c.real) for c in f]
        criteria = [cl.datta_criterion(f, name) for name in ("upper", "left", "unit-disk")]
        for found in (*criteria, cl.datta_schur_cohn(f)):
            if not found.reason and not all(found.minors):
                used += 1
                expected = pw.count_zeros(f, found.region)
                assert (found.inside, found.outside) == (expected.inside, expected.outside), f
    assert used > 100


@pytest.mark.parametrize("n", [3, 4, 5, 6])
def test_the_hankel_test_with_vanishing_minors(n):
    found = cl.hankel_test(np.roll(np.eye(n, dtype=int), 1, axis=0))
    assert not all(found.minors)
    assert (found.distinct_real, found.complex_pairs) == (2 - n % 2, (n - 1) // 2)


def test_a_unique_realization_shows_its_minimal_polynomial():
    assert "minimal polynomial  [1, -1, -1]" in repr(cl.partial_realization([1, 1, 2, 3, 5]))
    assert "minimal polynomial" not in repr(cl.partial_realization([1, 1, 2]))
