"""Equations are measured by the error that they really have."""

import re
import warnings

import numpy as np
import pytest
from scipy.signal import butter, tf2ss

import polewright as pw
from oracles import EPS, exact_lyapunov
from problems import random_rotation, relative_error
from seeds import seeded


@pytest.mark.parametrize("bits", [40, 51, 53])
def test_only_a_true_collision_of_exact_eigenvalues_is_singular(bits):
    A = np.array([[1 - 2.0**-bits, 1], [0, 0.5]])
    for a in (A, A[:1, :1]):
        Q = np.eye(len(a))
        assert relative_error(pw.solve_stein(a, Q), exact_lyapunov(a, Q, True)) <= 4 * EPS
    assert pw.solve_sylvester(1, -1 + 2.0**-bits, 1) == 2.0**bits
    assert pw.solve_lyapunov(-(2.0**-bits) + 1j, 2) == 2.0**bits


@pytest.mark.parametrize("order", [2, 3])
def test_the_gramian_of_a_narrow_band_filter(order):
    A, B, _, _ = tf2ss(*butter(order, [0.01, 0.02], "band"))
    assert relative_error(pw.solve_stein(A, B @ B.T), exact_lyapunov(A, B @ B.T, True)) < 2e-7


def test_a_warning_gives_the_error_that_is_left():
    A, B, _, _ = tf2ss(*butter(4, [0.01, 0.02], "band"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        X = pw.solve_stein(A, B @ B.T)
    said = float(re.search(r"about (\S+):", str(caught[0].message))[1]) if caught else 2e-7
    # The last bits of SciPy's design vary with its BLAS, and move the third digit of X.
    exact = exact_lyapunov(A, B @ B.T, True)
    assert relative_error(X, exact) < 10 * said < 1e-3
    assert X[0, 0] == pytest.approx(exact[0, 0], rel=1e-4)


@pytest.mark.parametrize("turn", [1, 1j], ids=["real", "complex"])
def test_a_quiet_solution_has_seven_digits(turn):
    rng = seeded(0)
    quiet = 0
    for coupling in np.geomspace(4, 40, 30):
        U = random_rotation(rng, 7)
        A, Q = U @ (coupling * np.eye(7, k=1) - np.eye(7)) @ U.T, np.eye(7)
        phases = turn ** np.arange(7)  # a unitary change of basis that rounds nothing
        with warnings.catch_warnings(record=True, action="always") as caught:
            X = pw.solve_lyapunov(phases[:, None] * A * phases.conj(), Q)
        if not caught:
            quiet += 1
            expected = phases[:, None] * exact_lyapunov(A, Q, False) * phases.conj()
            assert relative_error(X, expected) < 1e-6
    assert quiet >= 20


def test_refinement_that_does_not_settle_warns():
    rng = seeded(0)
    U = random_rotation(rng, 30)
    with pytest.warns(pw.AccuracyWarning, match="nearly singular.*refinement.*far from normal"):
        pw.solve_lyapunov(U @ (3.1 * np.eye(30, k=1) - np.eye(30)) @ U.T, np.eye(30))
