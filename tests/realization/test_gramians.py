"""Gramians, their factors, and Hankel singular values."""

import control
import numpy as np
import pytest
from flint import ctx
from scipy.linalg import block_diag, expm

import polewright as pw
from families import MOTOR, chain, copies, sample, with_tiny_entries
from oracles import EPS, exact_lyapunov, hankel_values_in_balls
from polewright import compat
from problems import (
    chains_of_integrators,
    equation_error,
    four_parts,
    load_more_plants,
    random_rotation,
    relative_error,
    rescaled,
)
from seeds import seeded
from sensitive import BITS, balls, digital_filter, gramian_error, summed_gramian


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("m", [1, 3, 50])
@pytest.mark.parametrize("n", [1, 2, 3, 12, 13, 40, 130])
def test_the_factor_solves_the_equation(n, m, discrete):
    rng = seeded([n, m])
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    poles = np.linalg.eigvals(A)
    A = 0.9 * A / abs(poles).max() if discrete else A - (poles.real.max() + 0.1) * np.eye(n)
    L, W = (pw.gramian(A, B, discrete=discrete, factor=f) for f in (True, False))
    assert np.array_equal(L, np.tril(L))
    assert np.diag(L).min() >= 0
    assert np.array_equal(W, W.T)
    for X in (W, L @ L.T):
        assert equation_error(A, A.T, B @ B.T, X, discrete) < 20 * EPS


def damped(plant, rate=0.1):
    return plant[0] - rate * np.eye(len(plant[0])), plant[1]


STRUCTURED = {
    "identical": (*damped(copies(*chain(1), 3)), False),
    "shared input": (damped(copies(*chain(1), 3))[0], np.tile(chain(1)[1], (3, 1)), False),
    "jordan": (*damped(chains_of_integrators([6])), False),
    "nearly real": (np.array([[-1, 1], [-1e-20, -1]]), np.array([[1.0], [1e-9]]), False),
    "cut off": (block_diag(*damped(chain(1))[:1] * 2), np.eye(4)[:, :1], False),
    "light": (*damped(chain(3), 1e-5), False),
    "faint": (*damped(chain(3), 1e-12), False),
    "units": (*rescaled(*damped(chain(2)), np.array([40, -30, 3, -9])), False),
    "tiny entries": (with_tiny_entries(seeded(0), damped(MOTOR)[0], 1e-19), MOTOR[1], False),
    "stiff": (np.diag([-1e-4, -1, -1e6]) + np.eye(3, k=1), np.ones((3, 1)), False),
    "sampled": (*sample(*damped(chain(2)), 1e-6), True),
    "delay": (*chains_of_integrators([5]), True),
    "both ends": (np.diag([0.9999, -0.9999, 0.3]) + np.eye(3, k=1), np.ones((3, 1)), True),
}


@pytest.mark.parametrize("name", STRUCTURED)
def test_structured_plants_against_exact_solutions(name):
    A, B, discrete = STRUCTURED[name]
    expected = exact_lyapunov(A, B @ B.T, discrete)
    L = pw.gramian(A, B, discrete=discrete, factor=True)
    sizes = np.sqrt(np.diag(expected))
    assert (abs(L @ L.T - expected) <= 1e-9 * np.outer(sizes, sizes) + 1e-25 * sizes.min()).all()


def test_a_factor_keeps_what_the_gramian_loses():
    # This Gramian is a Cauchy matrix, whose determinant is known.
    rates = np.arange(1.0, 15)
    gaps = np.abs(np.subtract.outer(rates, rates)) + np.eye(14)
    expected = np.log(gaps / np.add.outer(rates, rates)).sum()
    L = pw.gramian(np.diag(-rates), np.ones(14), factor=True)
    assert 2 * np.log(np.diag(L)).sum() == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("time", [1e-6, 0.3, 5])
def test_a_horizon_serves_any_plant(time):
    rng = seeded(0)
    for A, B in (chain(3), MOTOR, (rng.standard_normal((5, 5)), rng.standard_normal((5, 7)))):
        nodes, weights = np.polynomial.legendre.leggauss(60)
        paths = [expm(A * time * (1 + node) / 2) @ B for node in nodes]
        expected = sum(time / 2 * w * X @ X.T for w, X in zip(weights, paths, strict=True))
        L = pw.gramian(A, B, horizon=time, factor=True)
        assert relative_error(L @ L.T, expected) < 1e-11
        assert relative_error(pw.gramian(A, B, horizon=time), expected) < 1e-11


def test_long_and_discrete_horizons():
    A, B, _ = STRUCTURED["stiff"]
    assert relative_error(pw.gramian(A, B, horizon=1e9), pw.gramian(A, B)) < 1e-12
    A, B = sample(*MOTOR, 0.1)
    for steps in (0, 1, 2, 7, 64, 100):
        paths = [np.linalg.matrix_power(A, k) @ B for k in range(steps)]
        expected = sum((X @ X.T for X in paths), np.zeros((3, 3)))
        assert relative_error(pw.gramian(A, B, discrete=True, horizon=steps), expected) < 1e-13


def test_narrow_filters_in_companion_form():
    """The last bits of SciPy's coefficients change the Gramian by 3%, so it is summed exactly."""
    for system in digital_filter("ellip", 8, 0.02), digital_filter("cheby2", 6, 0.002):
        expected = "right" if system.depths.min() > 0 else "refused"
        assert system.outcome("gramian") == system.outcome("hankel") == expected


@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
def test_a_narrow_filter_over_a_horizon(kind):
    system = digital_filter("butter", 8, 0.01, kind)
    with ctx.workprec(BITS):
        a, total = balls(system.A), balls(system.B @ system.B.T)
        for _ in range(10):
            total, a = (total + a * total * a.transpose()).mid(), (a * a).mid()
    found = pw.gramian(system.A, system.B, discrete=True, horizon=2**10)
    assert gramian_error(found, np.array(total.tolist(), float)) < 1e-9


def test_an_oscillator_over_many_periods():
    A, B = [[0, 1], [-1e10, 0]], [0, 1]
    assert pw.gramian(A, B, horizon=1e10)[1, 1] == pytest.approx(5e9, rel=1e-12)
    with pytest.warns(pw.AccuracyWarning, match="grow so much over this horizon"):
        pw.gramian(A, B, horizon=1e24)


@pytest.mark.parametrize("kind", ["stiff", "mixed", "discrete"])
@pytest.mark.parametrize("digits", [0, 6, 12])
def test_an_ill_conditioned_e_costs_no_digits(digits, kind):
    rng, n, discrete = seeded(digits), 6, kind == "discrete"
    Q, Z, M = (random_rotation(rng, n) for _ in range(3))
    E = Q * np.logspace(0, -digits, n) @ (Q.T if kind == "stiff" else Z)
    A = {"stiff": M - M.T - np.eye(n), "mixed": E @ (M - 2 * np.eye(n)), "discrete": E @ M / 2}[
        kind
    ]
    rows, columns = 10 ** rng.uniform(-6, 6, (2, n, 1))
    A, E, B = rows * A * columns.T, rows * E * columns.T, rows * rng.standard_normal((n, 2))
    with ctx.workprec(BITS):
        a, b = (balls(E).solve(balls(given)).mid() for given in (A, B))
        expected = np.array(summed_gramian(a, b, discrete).tolist(), float)
    L = pw.gramian(A, B, E=E, discrete=discrete, factor=True)
    assert gramian_error(L @ L.T, expected) < 1e-7
    long = pw.gramian(A, B, E=E, discrete=discrete, horizon=1000)
    assert gramian_error(long, expected) < 1e-7


def test_e_must_fit_and_be_nonsingular():
    for E, words in (np.ones((2, 2)), "E is singular"), (1, "E must have shape"):
        with pytest.raises(pw.InputError, match=words):
            pw.gramian(-np.eye(2), [1, 1], E=E)
    with pytest.raises(pw.InputError, match=r"\bE\b"):
        pw.gramian(-1, 1, E=np.nan)
    with pytest.raises(pw.NoSolutionError, match=r"\(A, E\) has the pole 0.5,"):
        pw.gramian(-1, 1, E=-2)


def test_errors_and_warnings():
    with pytest.raises(pw.NoSolutionError, match=r"pole 0, which is not left.*give a horizon"):
        pw.gramian(*MOTOR)
    with pytest.raises(pw.NoSolutionError, match=r"pole 0\+1j"):
        pw.hankel_singular_values(*chain(1), [1, 0])
    with pytest.raises(pw.NoSolutionError, match="pole -2, which is not inside the unit circle"):
        pw.gramian(control.ss(-2, 1, 1, 0, True))
    with pytest.raises(pw.ResultOverflowError):
        pw.gramian(1, 1, horizon=1e4)
    for horizon, discrete in ((-1, False), (np.inf, False), (np.nan, False), (2.5, True)):
        with pytest.raises(pw.InputError, match="horizon must be"):
            pw.gramian(0.5, 1, horizon=horizon, discrete=discrete)


def test_hankel_values_depend_on_neither_units_nor_hidden_modes():
    A, B, C = four_parts(seeded(0), (2, 4, 1, 2), spread=20)
    least = pw.minimal_realization(A, B, C)
    P, Q = (
        exact_lyapunov(a, b @ b.T, False) for a, b in ((least.A, least.B), (least.A.T, least.C.T))
    )
    expected = np.sqrt(np.sort(np.linalg.eigvals(P @ Q).real)[::-1])
    found = pw.hankel_singular_values(A, B, C)
    assert np.allclose(found, np.r_[expected, np.zeros(5)], 1e-7, 1e-12)
    bilinear = control.ss(least.A, least.B, least.C, 0).sample(0.1, "bilinear")
    assert np.allclose(pw.hankel_singular_values(bilinear), expected, 1e-7, 0)


@pytest.mark.parametrize("case", [p for p in load_more_plants() if p["name"] == "slicot_building"])
def test_hankel_values_of_a_building(case):
    system = [case[name] for name in "ABC"]
    expected = hankel_values_in_balls(*system)
    expected = expected[expected > 1e-4 * expected[0]]
    assert np.allclose(pw.hankel_singular_values(*system)[: len(expected)], expected, 1e-9, 0)


def test_gram():
    system = control.ss(*four_parts(seeded(0), (0, 4, 0, 0)), 0)
    for kind, (a, b) in {"c": (system.A, system.B), "o": (system.A.T, system.C.T)}.items():
        R = compat.gram(system, kind + "f")
        assert np.array_equal(R, np.triu(R))
        assert np.allclose([R.T @ R, compat.gram(system, kind)], exact_lyapunov(a, b @ b.T, False))
