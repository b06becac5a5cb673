from fractions import Fraction as F

import numpy as np
import pytest
import scipy.linalg
import sympy

import polewright as pw
from known_zeros import I, counts, draw_zeros, from_zeros, hide, jordan_matrix, rotate
from polewright import classical as cl
from seeds import seeded


def rank(matrix):
    return sympy.Matrix(matrix).to_DM().rank() if matrix.size else 0


def at(polynomial, A):
    value = 0 * A
    for coefficient in polynomial:
        value = value @ A + np.eye(len(A), dtype=int).astype(A.dtype) * coefficient
    return value


def nonderogatory(rng, real=True):
    zeros = draw_zeros(rng, real, most=5) or [F(1)]
    return zeros, hide(cl.companion(from_zeros(zeros)), rng)


def test_the_example_of_theorem_1_6():
    found = cl.hankel_test([[2, -1, 1], [0, 1, 1], [-1, 1, 1]])
    assert list(found.newton_sums) == [3, 4, 6, 10, 18]
    assert list(found.minors) == [3, 2, 0]
    assert (found.distinct, found.distinct_real, found.complex_pairs) == (2, 2, 0)
    assert found.is_similar_to_normal is False


def test_the_examples_of_section_1_4_2():
    a1, a2, a3 = sympy.symbols("a1:4")
    assert cl.companion_symmetrizer([1, -a3, -a2, -a1], [1, 1, 1]).tolist() == [
        [a1 - a2, a1 - a3, 1],
        [a1 - a3, a2 - a3 + 1, 1],
        [1, 1, 1],
    ]
    assert (2 * cl.hankel_symmetrizer([1, -3, 2, 0])).tolist() == [
        [2, -3, 1],
        [-3, 13, -6],
        [1, -6, 3],
    ]


def test_the_example_of_section_1_4_3():
    A = cl.companion([1, -4, 5, -2])
    assert cl.hankel_test(A).matrix.tolist() == [[3, 4, 6], [4, 6, 10], [6, 10, 18]]
    S = cl.polynomial_solution(A, cl.isospectral_polynomial(A), [1, 1, 1])
    assert S.tolist() == [[19, -20, 7], [-8, 1, -2], [1, 1, 1]]


def test_the_hankel_matrix_counts_known_eigenvalues():
    rng = seeded(0)
    for trial in range(60):
        zeros, A = nonderogatory(rng, real=trial % 2)
        found, distinct = cl.hankel_test(A), set(zeros)
        assert list(cl.newton_sums(A, 3)) == [len(A), sum(zeros), sum(z * z for z in zeros)]
        assert found.distinct == len(distinct)
        assert found.is_similar_to_normal == (len(distinct) == len(A))
        if trial % 2:
            assert found.distinct_real == sum(not z.imag for z in distinct)
            assert found.complex_pairs == sum(z.imag > 0 for z in distinct)
    assert cl.hankel_test(np.eye(2, dtype=int)).is_similar_to_normal is None
    with pytest.warns(pw.AccuracyWarning, match="within rounding of a matrix with 1"):
        cl.hankel_test(rotate(jordan_matrix([(1, 3)]), rng))


def test_the_recursions_symmetrize():
    rng = seeded(1)
    for n in [1, 2, 3, 4, 5, 6] * 4:
        f, row = rng.integers(1, 9, n + 1), rng.integers(-5, 6, n)
        H = np.triu(rng.integers(1, 9, (n, n)), -1)
        pairs = [
            (cl.companion(f), cl.companion_symmetrizer(f)),
            (H, cl.howland_symmetrizer(H)),
            (H.T, cl.howland_symmetrizer(H.T)),
            (cl.companion(np.poly(range(n)).astype(int)), cl.hankel_symmetrizer(np.poly(range(n)))),
        ]
        assert all(rank(S) == n for _, S in pairs)
        assert cl.jacobi_rule(pairs[-1][1]).inside == n
        pairs += [(H, cl.howland_symmetrizer(H, row))]
        assert list(pairs[-1][1][0]) == list(row)
        for A, S in pairs:
            assert (S == S.T).all()
            assert (S @ A == A.T @ S).all()
        np.testing.assert_allclose(
            cl.howland_symmetrizer(H / 1, row), pairs[-1][1].astype(float), atol=1e-8
        )
    with pytest.raises(pw.NoSolutionError, match="repeated"):
        cl.hankel_symmetrizer([1, 2, 1])


def test_the_solutions_of_the_polynomial_equation():
    rng = seeded(2)
    for trial in range(40):
        zeros, A = nonderogatory(rng, real=trial % 2)
        basis = cl.polynomial_solutions(A)
        assert len(basis) == sum(
            min(zeros.count(z), zeros.count(z.conjugate())) for z in set(zeros)
        )
        assert all((S @ A == A.conj().T @ S).all() for S in basis)
    with pytest.raises(pw.NoSolutionError, match="last_row"):
        cl.polynomial_solution([[1, 0], [1, 2]], [1, 1], [1, 0])


@pytest.mark.parametrize(
    "zeros", [[1, 2, 4], [1, I, -I], [I, 2 * I, 1], [1, 1, I, -I], [I, I, 3], [2, 2, 2]], ids=str
)
@pytest.mark.parametrize("polynomial", [cl.isospectral_polynomial, cl.conjugating_polynomial])
def test_polynomials_that_give_the_spectrum_of_the_adjoint(polynomial, zeros):
    exact = cl.companion(from_zeros(zeros))
    A, P = exact.astype(complex), polynomial(exact)
    value = at(P.astype(complex), A)
    np.testing.assert_allclose(np.poly(value), np.poly(A.conj().T), atol=1e-9)
    assert polynomial is cl.conjugating_polynomial or not np.allclose(value, A)
    basis = cl.polynomial_solutions(exact, P)
    assert len(basis) == len(A)
    for S in np.array(basis, complex):
        np.testing.assert_allclose(S @ value, A.conj().T @ S, atol=1e-8)


def test_the_adjoint_of_a_normal_matrix_is_a_polynomial_in_it():
    rng = seeded(3)
    for n in [1, 2, 3, 4, 5] * 3:
        A = scipy.linalg.circulant(rng.integers(-1, 2, n)).astype(object) * (1 + I * (n % 2))
        assert (at(cl.adjoint_polynomial(A), A) == A.conj().T).all()
        B = rotate(A, rng)
        np.testing.assert_allclose(
            at(cl.adjoint_polynomial(B).astype(complex), B), B.conj().T, atol=1e-8
        )
    with pytest.raises(pw.NoSolutionError, match="not normal"):
        cl.adjoint_polynomial([[1, 1], [0, 2]])


def test_a_definite_solution_makes_a_diagonalizable_matrix_normal():
    rng = seeded(4)
    for f, is_exact in ([1, 0, -3, 1], True), ([1, 0, 0, -2], False), ([1, 1j, 3], False):
        A = hide(np.kron(np.eye(2, dtype=int), cl.companion(f)), rng)
        S = cl.normalizing_solution(A)
        assert (S.dtype == object) == is_exact
        L = np.linalg.cholesky(S.astype(complex)).conj().T
        N = L @ A.astype(complex) @ np.linalg.inv(L)
        np.testing.assert_allclose(N @ N.conj().T, N.conj().T @ N, atol=1e-8)
    with pytest.raises(pw.NoSolutionError, match="not diagonalizable, at its eigenvalue 1"):
        cl.normalizing_solution([[1, 1], [0, 1]])


def test_the_example_of_the_routh_form():
    found = cl.routh_form(cl.companion([1, 10, 35, 50, 24]))
    assert found.form[0, 0] == -10
    np.testing.assert_allclose(found.form.diagonal(1) ** 2, [30, 21 / 5, 4 / 5])
    assert cl.routh_form([[0, 1], [-4, -3]]).form.tolist() == [[F(-3), F(2)], [F(-2), F(0)]]


def test_the_canonical_forms_are_similar_or_the_error_says_why():
    rng, outcomes = seeded(5), set()
    for _ in range(150):
        zeros, A = nonderogatory(rng)
        if all(z.real < 0 for z in zeros) or all(z.real > 0 for z in zeros):
            found = cl.routh_form(A)
            R, T = found.form.astype(float), found.transformation.astype(float)
            np.testing.assert_allclose(T @ A.astype(float), R @ T, atol=1e-11 * abs(T).max())
            assert np.count_nonzero(R + R.T) == 1
            assert R[0, 0] * zeros[0].real > 0
        else:
            with pytest.raises(pw.NoSolutionError, match=r"Hurwitz determinant|one side") as caught:
                cl.routh_form(A)
            outcomes.add(str(caught.value)[:7])
        if any("pivot" in note for note in cl.routh_table(from_zeros(zeros)).notes[:2]):
            with pytest.raises(pw.NoSolutionError, match="Hurwitz determinant 1"):
                cl.schwarz_form(A)
        elif not any("pivot" in note for note in cl.routh_table(from_zeros(zeros)).notes):
            found = cl.schwarz_form(A)
            assert (found.transformation @ A == found.form @ found.transformation).all()
            assert rank(found.transformation) == len(A)
    assert outcomes == {"Hurwitz", "the eig"}
    for form in (cl.schwarz_form, cl.routh_form):
        with pytest.raises(pw.NoSolutionError, match="derogatory"):
            form(-np.eye(2))


def test_the_inertia_theorem_of_chen_and_wimmer():
    R = [[-3, 2, 0], [-2, 0, 5], [0, -5, 0]]
    assert counts(cl.chen_wimmer(R, -3 * np.eye(3))) == (0, 0, 3)
    assert "semidefinite" in cl.chen_wimmer(R, np.eye(3)).reason
    # Here [A, N] has full rank, which is all that the letter seems to ask.
    assert "controllable" in cl.chen_wimmer([[0, 1], [-1, 0]], np.eye(2)).reason
    rng = seeded(6)
    for _ in range(30):
        zeros, _ = nonderogatory(rng, real=False)
        f = from_zeros(zeros)
        if not (form := cl.fujiwara_form(f)).reason:
            found = cl.chen_wimmer(cl.companion(f).T, -form.matrix.T)
            assert counts(found) == (
                sum(z.real > 0 for z in zeros),
                0,
                sum(z.real < 0 for z in zeros),
            )


def hankel_rank(T, rows, columns):
    blocks = [[T[i + j] for j in range(columns)] for i in range(rows)]
    return rank(np.block(blocks)) if rows and columns else 0


def test_partial_realizations_against_the_ranks_of_kalman_and_tether():
    rng, outcomes = seeded(7), set()
    for _ in range(120):
        (p, m), N, n = rng.integers(1, 3, 2), rng.integers(1, 7), rng.integers(1, 4)
        A, B, C = (rng.integers(-1, 2, shape) for shape in ((n, n), (n, m), (p, n)))
        T = np.array([C @ np.linalg.matrix_power(A, k) @ B for k in range(N)])
        order = sum(
            hankel_rank(T, i, N + 1 - i) - hankel_rank(T, i, N - i) for i in range(1, N + 1)
        )
        is_unique = order == 0 or any(
            hankel_rank(T, i, N - i) == hankel_rank(T, i + 1, N - i) == hankel_rank(T, i, N - i + 1)
            for i in range(1, N)
        )
        outcomes.add(is_unique)
        for found in (cl.partial_realization(T), cl.partial_realization(T / 1)):
            assert (len(found.A), found.is_unique) == (order, is_unique)
            terms = [found.C @ np.linalg.matrix_power(found.A, k) @ found.B for k in range(N)]
            np.testing.assert_allclose(np.array(terms, float), T, atol=1e-12)
    assert outcomes == {True, False}


def test_the_minimal_polynomial_is_fixed_just_when_the_realization_is_unique():
    """Dickinson's Proposition 2. A longer sequence of the same order gives another realization."""
    assert not cl.partial_realization([1, 1, 2]).is_unique
    first, second = (cl.partial_realization([1, 1, 2, x]) for x in (3, 4))
    assert len(first.A) == len(second.A) == 2
    assert list(first.minimal_polynomial) != list(second.minimal_polynomial)
    np.testing.assert_allclose(
        cl.partial_realization(0.9 ** np.arange(9)).minimal_polynomial, [1, -0.9]
    )
    assert len(cl.partial_realization([0, 0, 1]).A) == 3


def test_growth_does_not_hide_the_order_of_a_floating_sequence():
    k = np.arange(8.0)
    for first, second in ((-10, -100), (1e-3, 2e-3)):
        found = cl.partial_realization(first**k + second**k)
        np.testing.assert_allclose(found.minimal_polynomial, np.poly([first, second]))
        np.testing.assert_allclose(found.C @ found.A @ found.B, first + second)
    with pytest.warns(pw.AccuracyWarning, match="close call"):
        cl.partial_realization(0.5**k + 1e-11 * 0.1**k)


@pytest.mark.parametrize("scale", [1e-8, 1.0, 1e8])
def test_floating_polynomials_at_any_scale(scale):
    A = scipy.linalg.block_diag([[1, 2], [-2, 1]], 3, 4) * scale
    for polynomial in (cl.conjugating_polynomial, cl.adjoint_polynomial):
        np.testing.assert_allclose(at(polynomial(A), A), A.T, atol=1e-10 * scale)
        np.testing.assert_allclose(polynomial(A + A.T) * [scale, 1], [scale, 0], atol=1e-12 * scale)
    assert list(cl.adjoint_polynomial(np.diag([1, 2, 3]))) == [1, 0]
    assert abs(cl.normalizing_solution(np.array([[1, 1], [0, 2]]) * scale**20)[0, 1]) > 0.1


def test_what_floats_cannot_do_is_said():
    with pytest.warns(pw.AccuracyWarning, match="misses by"):
        cl.isospectral_polynomial(np.diag([1e6, 1e6, 1e6, 2e6]))
    with pytest.raises(pw.NoSolutionError, match="not normal"):
        cl.adjoint_polynomial([[1, 1e-6], [0, 1]])
    A = seeded(0).standard_normal((4, 4))
    H = scipy.linalg.solve_continuous_lyapunov(A, np.eye(4))
    assert counts(cl.chen_wimmer(A, H)) == counts(pw.count_eigenvalues(A, "right"))
