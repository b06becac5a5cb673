import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import sympy

import polewright as pw
from known_zeros import draw_blocks, found_structure, hide, jordan_matrix, rotate, structure_of
from seeds import seeded


def test_exact_structures_hidden_by_integer_similarities():
    rng = seeded(0)
    for _ in range(200):
        blocks = draw_blocks(rng, [-1, 0, Fraction(1, 4), 3])
        found, expected = (
            pw.jordan_structure(hide(jordan_matrix(blocks), rng)),
            structure_of(blocks),
        )
        assert found_structure(found) == expected
        assert found.tol is None
        assert {item.eigenvalue for item in found} == {z for z, _ in blocks}
        assert found.is_diagonalizable == all(size == 1 for _, size in blocks)
        assert found.is_nonderogatory == (len(expected) == len(blocks))


@pytest.mark.parametrize(
    "values", [[-1, 0, 0.25, 3], [1j, -1j, 1 + 1j, 0]], ids=["real", "complex"]
)
def test_float_structures_hidden_by_rotations(values):
    rng = seeded(1)
    for _ in range(200):
        blocks = draw_blocks(rng, values)
        found = pw.jordan_structure(rotate(jordan_matrix(blocks), rng))
        assert found_structure(found) == structure_of(blocks)
        assert all(item.discarded < found.tol < min(item.kept, item.separation) for item in found)


@pytest.mark.parametrize("dtype", [object, float])
@pytest.mark.parametrize("f", [[1, 0, 1], [1, 0, -3, 1], [1, 0, 0, 0, -1, -1]], ids=str)
def test_blocks_at_the_zeros_of_an_irreducible_polynomial(f, dtype):
    C, sizes = scipy.linalg.companion(f).astype(int), [(0, 3), (0, 2), (0, 2)]
    A = np.kron(np.eye(7, dtype=int), C) + np.kron(jordan_matrix(sizes), np.eye(len(C), dtype=int))
    found = pw.jordan_structure(hide(A, seeded(0), len(A)).astype(dtype))
    assert found_structure(found) == {complex(z): (3, 2, 2) for z in np.roots(f).round(7)}
    assert found[0].polynomial == (tuple(f) if dtype is object else None)
    values = [complex(item.eigenvalue) for item in found]
    assert set(values) == set(np.conj(values))


def test_an_irreducible_cubic_has_three_simple_blocks():
    found = pw.jordan_structure([[-3, 1, 2], [1, -1, 0], [1, 0, -2]])
    assert [item.block_sizes for item in found] == [(1,)] * 3
    assert found[0].polynomial == (1, 6, 8, 2)
    assert pickle.loads(pickle.dumps(found)) == found


def test_sympy_finds_the_same_blocks():
    A = hide(jordan_matrix([(2, 2), (2, 1), (-1, 2)]), seeded(3))
    assert sympy.Matrix(A).jordan_form(calc_transform=False).diagonal(1).tolist() == [[1, 0, 1, 0]]
    assert found_structure(pw.jordan_structure(sympy.Matrix(A))) == {-1: (2,), 2: (2, 1)}


def test_an_ill_conditioned_similarity_gives_the_structure_or_a_warning(recwarn):
    rng, right = seeded(2), 0
    for _ in range(150):
        blocks = draw_blocks(rng, [-1, 0, 1])
        J = jordan_matrix(blocks).astype(float)
        X = rotate(np.diag(np.geomspace(1, 10 ** rng.uniform(0, 4), len(J))), rng)
        recwarn.clear()
        found = pw.jordan_structure(X @ J @ np.linalg.inv(X))
        sizes = {round(item.eigenvalue.real, 2): item.block_sizes for item in found}
        right += sizes == structure_of(blocks)
        assert sizes == structure_of(blocks) or len(recwarn) == 1
    assert right > 100


@pytest.mark.parametrize(
    ("A", "words"),
    [
        ([[1, 1], [1e-11, 1]], "would join it to another"),
        ([[1, 1], [5e-13, 1]], "taken for zero"),
        ([[1, 1e-11], [0, 1]], "taken for nonzero"),
        ([[0, 1], [1e-17, 0]], "if they are rounding errors"),
    ],
)
def test_close_calls_warn(A, words):
    with pytest.warns(pw.AccuracyWarning, match=words):
        pw.jordan_structure(A)


def test_tol_decides_what_is_joined():
    A = [[1, 1], [1e-8, 1]]
    assert pw.jordan_structure(A).is_diagonalizable
    assert pw.jordan_structure(A, tol=1e-6)[0].block_sizes == (2,)
    assert pw.jordan_structure([[1, 1], [0, 1]], tol=0).tol == 0
    with pytest.raises(pw.InputError, match="tol"):
        pw.jordan_structure(A, tol=-1)


def test_scale_units_and_size():
    rng = seeded(4)
    A, units = rotate(jordan_matrix([(1, 3), (1, 1), (2, 2)]), rng), 2.0 ** np.arange(0, 18, 3)
    # The entries then span 2^30, well short of the 1e15 at which the least would pass for rounding.
    for B in (A * 2.0**400, A * 2.0**-400, A * units / units[:, None]):
        assert [item.block_sizes for item in pw.jordan_structure(B)] == [(3, 1), (2,)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the Jordan structure depends on entries of A below")
        wider = pw.jordan_structure(A * units**2 / units[:, None] ** 2)
    assert [item.block_sizes for item in wider] == [(3, 1), (2,)]
    assert pw.jordan_structure(np.eye(150, k=1, dtype=int))[0].block_sizes == (150,)
    assert pw.jordan_structure(np.zeros((3, 3)))[0].block_sizes == (1, 1, 1)
    assert len(pw.jordan_structure(np.empty((0, 0)))) == 0
    assert "68 more eigenvalues" in repr(pw.jordan_structure(rng.standard_normal((80, 80))))


def condition_of_symmetrizer(A, **options):
    S = pw.symmetrizer(A, **options)
    assert S.dtype == np.result_type(A, float)
    np.testing.assert_array_equal(S, S.conj().T)
    assert np.linalg.norm(S, 2) == pytest.approx(1)
    assert np.linalg.norm(S @ A - A.conj().T @ S) <= 1e-12 * np.linalg.norm(A)
    assert not options or np.linalg.eigvalsh(S).min() > 0
    return np.linalg.cond(S)


def test_rotated_jordan_matrices_have_well_conditioned_symmetrizers():
    """The best has condition 1, while their eigenvectors are singular. The search stops below 2."""
    rng = seeded(5)
    for trial in range(400):
        blocks = draw_blocks(rng, [-1, 0, 2], 4)
        blocks += [(1j, trial % 4 + 1), (-1j, trial % 4 + 1)] if trial % 2 else []
        assert condition_of_symmetrizer(rotate(jordan_matrix(blocks), rng)) < 2


@pytest.mark.parametrize("n", [1, 2, 7, 30, 70])
def test_symmetrizers_of_random_and_normal_matrices(n):
    R, X = seeded(n).standard_normal((2, n, n))
    assert condition_of_symmetrizer(R) <= np.linalg.cond(np.linalg.eig(R)[1]) ** 2 * 1.01
    assert condition_of_symmetrizer(R - R.T) < 1.01
    assert condition_of_symmetrizer(scipy.linalg.toeplitz(R[0], X[0])) == 1
    np.testing.assert_array_equal(pw.symmetrizer(R + R.T), np.eye(n))
    Q = np.linalg.qr(R + 1j * X)[0]
    assert n == 1 or condition_of_symmetrizer(Q @ R @ Q.conj().T) < 10 * n**2


def test_nearly_defective_and_badly_scaled_matrices():
    rng = seeded(6)
    for size in 10.0 ** -np.arange(2, 15, 2):
        assert condition_of_symmetrizer(np.eye(5, k=1) + size * rng.standard_normal((5, 5))) < 10
    assert condition_of_symmetrizer(np.array([[1, 1e10], [0, 2]])) < 2
    assert condition_of_symmetrizer(scipy.linalg.companion(np.poly(-np.arange(1, 9)))) < 1e3
    A = rng.standard_normal((5, 5))
    np.testing.assert_array_equal(pw.symmetrizer(A * 2.0**400), pw.symmetrizer(A))


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_definite_symmetrizers(imaginary):
    rng = seeded(7)
    for n in range(2, 20):
        X = np.dot([1, imaginary], rng.standard_normal((n, 2, n)))
        A = X @ np.diag([3, *rng.integers(-2, 3, n - 1)]) @ np.linalg.inv(X)
        assert condition_of_symmetrizer(A, positive_definite=True) <= n * np.linalg.cond(X) ** 2


def test_a_tridiagonal_matrix_keeps_its_diagonal_symmetrizer_however_graded():
    with pytest.warns(pw.AccuracyWarning, match="nearly singular"):
        S = pw.symmetrizer(np.eye(60, k=1) + 2 * np.eye(60, k=-1), positive_definite=True)
    np.testing.assert_array_equal(S, np.diag(2.0 ** -np.arange(60)))


@pytest.mark.parametrize(
    ("A", "definite", "words"),
    [
        (
            [[1, 1], [0, 1]],
            True,
            "not similar to a Hermitian matrix.*1 has a Jordan block of size 2",
        ),
        ([[0, 1], [-1, 0]], True, "not similar to a Hermitian matrix.*1j is not real"),
        ([[1j, 0], [0, 2]], False, "1j has no conjugate"),
        (jordan_matrix([(1j, 2), (-1j, 1), (-1j, 1)]), False, "same Jordan blocks"),
    ],
)
def test_where_there_is_no_symmetrizer(A, definite, words):
    with pytest.raises(pw.NoSolutionError, match=words):
        pw.symmetrizer(A, positive_definite=definite)


@pytest.mark.plants
@pytest.mark.filterwarnings("ignore:.*nearly singular")
def test_plants_have_their_exact_structure_and_a_usable_symmetrizer(plant):
    A = plant["A"]
    if len(A) <= 30:
        exact = pw.jordan_structure(np.vectorize(Fraction, otypes=[object])(A))
        blocks = [sorted(item.block_sizes for item in s) for s in (pw.jordan_structure(A), exact)]
        assert blocks[0] == blocks[1]
    assert len(A) > 30 or condition_of_symmetrizer(A) < 1e12


def test_the_tolerance_rises_for_a_companion_matrix_with_fourfold_zeros():
    with pytest.warns(pw.AccuracyWarning, match="exact input"):
        found = pw.jordan_structure(scipy.linalg.companion(np.poly([-1, -2, -3] * 4)))
    assert [item.block_sizes for item in found] == [(4,)] * 3
    with pytest.raises(pw.ResultOverflowError):
        pw.jordan_structure([[10**308, 10**308], [10**308, 10**308 - 1]])


def test_one_long_chain_has_an_orthogonal_symmetrizer():
    for seed in range(3):
        A = rotate(jordan_matrix([(2, 60)]), seeded(seed))
        assert condition_of_symmetrizer(A) < 1.01
