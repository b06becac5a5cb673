"""Lyapunov, Stein and Sylvester equations."""

import itertools
import pickle

import control
import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import scipy.sparse
import sympy

import polewright as pw
from oracles import EPS, exact_lyapunov
from problems import equation_error, random_matrix, random_rotation, relative_error, stable_plants
from seeds import seeded

SOLVERS = {False: pw.solve_lyapunov, True: pw.solve_stein}
both_times = pytest.mark.parametrize("discrete", [False, True])
may_warn = pytest.mark.filterwarnings("ignore:the equation is nearly singular")
# The recursion stops at 12 rows and columns; products are split above 96 and 128.
SIZES = [1, 2, 3, 4, 5, 11, 12, 13, 14, 23, 24, 25, 26, 49, 100, 210]


@both_times
@pytest.mark.parametrize(
    ("complex_a", "complex_q"), list(itertools.product([False, True], repeat=2))
)
def test_backward_errors(complex_a, complex_q, discrete):
    rng = seeded(0)
    for n in SIZES:
        A, Q = random_matrix(rng, n, n, complex_a) / np.sqrt(n), random_matrix(rng, n, n, complex_q)
        for right_side in (Q, Q @ Q.conj().T):
            X = SOLVERS[discrete](A, right_side)
            assert equation_error(A, A.conj().T, right_side, X, discrete) < 8 * EPS, n
            assert np.iscomplexobj(X) == (complex_a or right_side.imag.any())
        np.testing.assert_array_equal(X, X.conj().T)


@both_times
@pytest.mark.parametrize("kinds", list(itertools.product([False, True], repeat=3)), ids=str)
def test_backward_errors_of_the_sylvester_forms(kinds, discrete):
    rng = seeded(1)
    for m, n in itertools.product([1, 2, 3, 12, 13, 26, 60], repeat=2):
        shapes = (m, m), (n, n), (m, n)
        A, B, C = (
            random_matrix(rng, *shape, kind) for shape, kind in zip(shapes, kinds, strict=True)
        )
        X = pw.compat.dlyap(A, B.conj().T, C) if discrete else pw.solve_sylvester(A, B, -C)
        assert equation_error(A, B, C, X, discrete) < 8 * EPS, (m, n)


@both_times
@pytest.mark.parametrize("first", [0, 1])
def test_a_two_by_two_block_on_every_possible_split(first, discrete):
    rng = seeded(0)
    for pairs in range(1, 28):
        blocks = [[[-0.3, w], [-0.5 * w, -0.3]] for w in rng.uniform(0.2, 1, pairs)]
        A = scipy.linalg.block_diag(*[-0.5] * first, *blocks)
        A += np.triu(random_matrix(rng, *A.shape), 2) / len(A)
        Q = random_matrix(rng, *A.shape)
        assert equation_error(A, A.T, Q, SOLVERS[discrete](A, Q), discrete) < 8 * EPS


@may_warn
def test_gramians_of_the_stable_plants():
    plants = list(stable_plants())
    if not plants:
        pytest.skip("no plants; set POLEWRIGHT_PLANTS")
    for name, A, Q, discrete in plants:
        X = SOLVERS[discrete](A, Q)
        assert equation_error(A, A.T, Q, X, discrete) < 8 * EPS, name
        if len(A) <= 11:
            assert relative_error(X, exact_lyapunov(A, Q, discrete)) < 1e-6, name
        else:
            assert relative_error(X, (control.dlyap if discrete else control.lyap)(A, Q)) < 1e-8, (
                name
            )


def test_a_last_digit_asymmetry_gives_an_exactly_symmetric_solution():
    X = pw.solve_lyapunov(-np.eye(2), [[2, 1], [1.0000000000000002, 2]])
    assert X[0, 1] == X[1, 0] == pytest.approx(0.5)
    assert pw.solve_lyapunov(-np.eye(2), [[2, 1], [1 + 1e-12, 2]])[1, 0] == (1 + 1e-12) / 2


def test_a_real_matrix_with_a_complex_right_side():
    A, Q = np.array([[0, 0.5], [-0.5, 0]]), np.array([[2, 1j], [-1j, 2]])
    M = A - np.eye(2)
    assert equation_error(M, M.T, Q, pw.solve_lyapunov(M, Q), False) < 2 * EPS
    assert equation_error(A, A.T, Q, pw.solve_stein(A, Q), True) < 2 * EPS
    assert equation_error(M, M.T, -Q, pw.solve_sylvester(M, M.T, Q), False) < 2 * EPS


def test_a_singular_equation_names_the_eigenvalues():
    with pytest.raises(np.linalg.LinAlgError, match="eigenvalues 1 of A and -1 of B") as caught:
        pw.solve_sylvester(np.diag([1, 2]), np.diag([-1, 3]), np.ones((2, 2)))
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, pw.SingularEquationError)
    np.testing.assert_array_equal(error.eigenvalues, [1, -1])


@pytest.mark.parametrize(
    ("block", "discrete"),
    [
        (0, False),
        (np.diag([2, -2]), False),
        ([[0, 3], [-3, 0]], False),
        (2j, False),
        (np.eye(3, k=1), False),
        (-1, True),
        (np.diag([4, 0.25]), True),
        ([[0.6, 0.8], [-0.8, 0.6]], True),
        (np.eye(3) + np.eye(3, k=1), True),
    ],
)
def test_a_rotation_does_not_hide_a_singular_equation(block, discrete):
    rng = seeded(0)
    for extra in (1, 4, 20) * 10:
        A = scipy.linalg.block_diag(
            block, random_matrix(rng, extra, extra) / (2 * extra) - 0.5 * np.eye(extra)
        )
        # The rule is about one rounding of each entry, so the rotation has more digits.
        U = random_rotation(rng, len(A)).astype(np.longdouble)
        U += (U - U @ U.T @ U) / 2
        for Q in (np.eye(len(A)), 0 * A):
            with pytest.raises(pw.SingularEquationError):
                SOLVERS[discrete]((U @ A @ U.T).astype(A.dtype), Q)


def test_exact_eigenvalues_are_not_taken_to_collide():
    np.testing.assert_allclose(
        pw.solve_lyapunov(np.diag([-1e-10, -1e10]), np.eye(2)), np.diag([5e9, 5e-11])
    )


@both_times
def test_bad_units_cost_nothing(discrete):
    rng = seeded(0)
    A, d = random_matrix(rng, 6, 6) / 8 - 0.5 * np.eye(6), np.exp2(rng.integers(-20, 21, 6))
    X = SOLVERS[discrete](A * d[:, None] / d, np.diag(d * d))
    assert relative_error(X / np.outer(d, d), exact_lyapunov(A, np.eye(6), discrete)) < 1e-12


@pytest.mark.parametrize("scale", [2.0**400, 2.0**-400])
def test_scaling_changes_nothing_but_the_scale(scale):
    rng = seeded(0)
    A, Q = random_matrix(rng, 5, 5), random_matrix(rng, 5, 5)
    np.testing.assert_array_equal(
        pw.solve_lyapunov(A * scale, Q / scale), pw.solve_lyapunov(A, Q) / scale**2
    )
    np.testing.assert_array_equal(pw.solve_stein(A, Q * scale), pw.solve_stein(A, Q) * scale)
    limit = Q if scale < 1 else -np.linalg.solve(A, np.linalg.solve(A, Q.T).T) / scale**2
    assert relative_error(pw.solve_stein(A * scale, Q), limit) < 1e-12


@may_warn
def test_extreme_entries_give_a_finite_answer_or_one_of_our_errors():
    with pytest.raises(pw.ResultOverflowError, match="solution is too large"):
        pw.solve_lyapunov(-1e-200, 1e200)
    rng = seeded(0)
    sizes = [0, 0, 1, -1, -2, 1j, 5e-324, 1e-300, -1e-160, 1e160, -1e300, 1.7e308]
    answered = 0
    for _ in range(3000):
        n = rng.integers(1, 4)
        A, B, C = rng.choice(sizes, (3, n, n))
        solver = rng.choice([pw.solve_sylvester, pw.compat.dlyap, *SOLVERS.values()])
        try:
            X = solver(A, B) if solver in SOLVERS.values() else solver(A, B, C)
        except (pw.SingularEquationError, pw.ResultOverflowError, pw.ConvergenceError):
            continue
        assert np.isfinite(X).all()
        answered += 1
    assert answered > 300


def test_forms_of_input_and_empty_equations():
    A, Q = np.array([[0.0, 1], [-2, -3]]), np.eye(2)
    for form in (scipy.sparse.csr_array, sympy.Matrix, np.ndarray.tolist, lambda a: a + 0j):
        np.testing.assert_array_equal(
            pw.solve_lyapunov(form(A), form(Q)), pw.solve_lyapunov(A, Q), strict=True
        )
    assert pw.solve_stein(np.zeros((0, 0)), np.zeros((0, 0))).shape == (0, 0)
    assert pw.solve_sylvester(A, np.zeros((0, 0)), np.zeros((2, 0))).shape == (2, 0)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"A": np.ones((2, 3))}, "A must be square"),
        ({"B": np.diag([1, 1, complex(1, np.nan)])}, r"B\[2, 2\] is NaN"),
        ({"C": np.ones((3, 2))}, r"C must have shape \(2, 3\).*transpose would fit"),
        ({"C": "text"}, "C holds text"),
    ],
)
def test_bad_arguments_are_named(change, words):
    with pytest.raises(pw.InputError, match=words):
        pw.solve_sylvester(**{"A": np.eye(2), "B": np.eye(3), "C": np.ones((2, 3))} | change)


def test_a_stable_filter_far_from_normal_is_refined_to_every_digit():
    A, Q = scipy.linalg.companion(scipy.signal.butter(6, 0.01)[1]), np.diag([1.0, 0, 0, 0, 0, 0])
    assert relative_error(pw.solve_stein(A, Q), exact_lyapunov(A, Q, True)) < 1e-7
