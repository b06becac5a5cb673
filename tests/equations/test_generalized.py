"""Lyapunov and Stein equations with an E."""

import numpy as np
import pytest

import polewright as pw
from families import chain, sample
from oracles import EPS, exact_lyapunov
from polewright import compat
from problems import generalized_error, random_matrix, relative_error
from seeds import seeded

SOLVERS = {False: pw.solve_lyapunov, True: pw.solve_stein}


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("kinds", ["rrr", "rrc", "rcr", "ccc"])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 9, 40])
def test_backward_error(n, kinds, discrete):
    rng = seeded(n)
    A, E, Q = (random_matrix(rng, n, n, kind == "c") for kind in kinds)
    for constant in (Q, Q + Q.conj().T):
        X = SOLVERS[discrete](A, constant, E=E)
        assert generalized_error(A, E, constant, X, discrete) < 4 * n * EPS
        assert np.isrealobj(X) == (not any(M.imag.any() for M in (A, E, constant)))
    assert np.array_equal(X, X.conj().T)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("damping", [0.125, 2.0**-36])
def test_bad_units_and_light_damping_against_exact_solutions(damping, discrete):
    A = chain(2)[0] - damping * np.eye(4)
    A = sample(A, np.ones(4), 1)[0] if discrete else A
    rows, columns = 2.0 ** np.array([[[30], [-9], [0], [11]], [[-14], [25], [3], [0]]])
    X = SOLVERS[discrete](rows * A * columns.T, np.diagflat(rows**2), E=np.diagflat(rows * columns))
    assert relative_error(columns * X * columns.T, exact_lyapunov(A, np.eye(4), discrete)) < 1e-12


def test_singular_matrices_and_equations():
    singular = np.diag([1.0, 0])
    assert np.allclose(
        pw.solve_stein(2 * np.eye(2), np.eye(2), E=singular), np.diag([-1 / 3, -1 / 4])
    )
    with pytest.raises(pw.SingularEquationError, match="E is singular"):
        pw.solve_lyapunov(-np.eye(2), np.eye(2), E=singular)
    with pytest.raises(pw.SingularEquationError, match="both singular"):
        pw.solve_stein(np.diag([0, 1]), np.eye(2), E=singular)
    with pytest.raises(pw.SingularEquationError, match=r"eigenvalues -?2 and -?2 of \(A, E\)"):
        pw.solve_lyapunov(np.diag([2, -6]), np.eye(2), E=np.diag([1, 3]))
    with pytest.raises(pw.InputError, match=r"E must have shape \(2, 2\)"):
        pw.solve_lyapunov(-np.eye(2), np.eye(2), E=np.eye(3))


def test_the_stand_ins():
    assert np.allclose([compat.lyap(-1, 4, E=2), compat.dlyap(1, 3, None, 2)], 1)
