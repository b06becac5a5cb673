"""The appendix of Miminis's thesis, whose figures come from single precision."""

import numpy as np
import pytest

import polewright as pw
from oracles import EPS, exact_gain
from paper_data import EXAMPLES
from problems import pole_gaps, relative_error
from seeds import seeded


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_printed_eigenvalues_give_the_printed_row(name):
    H, poles, printed = EXAMPLES[name]
    row = pw.assign_first_row(H, poles)
    assert relative_error(row, np.array(printed)) < 1e-3
    assert pole_gaps(np.linalg.eigvals(np.vstack([row, H[1:]])), poles).max() < 1e-12

    without_row = np.vstack([np.zeros(len(H)), H[1:]])
    assert relative_error(row, exact_gain(without_row, -np.eye(len(H))[0], poles)[0]) <= 2 * EPS


@pytest.mark.parametrize("precision", ["double", "extended"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_true_eigenvalues_give_the_original_row(name, precision):
    H = EXAMPLES[name][0]
    row = pw.assign_first_row(H[1:], np.linalg.eigvals(H), precision=precision)
    assert relative_error(row, H[0]) < 1e-11


def test_a_tenfold_pole_gets_the_right_gain_and_a_warning_that_explains_the_scatter():
    """Example V, whose matrix is lost."""
    H = np.triu(seeded(5).uniform(-10, 10, (10, 10)), -1)
    b, poles = np.eye(10)[0], np.full(10, 7)
    with pytest.warns(pw.AccuracyWarning, match="repeated 10 times.*mean is right.*Jordan block"):
        result = pw.place(H, b, poles)
    assert relative_error(result.gain, exact_gain(H, b, poles)) <= 2 * EPS
    assert abs(result.poles.mean() - 7) < 1e-10
    assert result.pole_error > 0.01


def test_a_large_hessenberg_matrix_needs_no_reduction():
    H = np.eye(300, k=1) + np.eye(300, k=-1)
    assert relative_error(pw.assign_first_row(H, np.linalg.eigvalsh(H)), H[0]) < 1e-9


def test_a_zero_on_the_subdiagonal_fixes_the_block_below():
    H = [[0, 0, 0], [1, 0, 2], [0, 0, 5]]
    np.testing.assert_array_equal(pw.assign_first_row(H, [-1, -2, 5]), [-3, -2, 0])
    with pytest.raises(pw.UncontrollableError, match=r"subdiagonal of H.*include 5$"):
        pw.assign_first_row(H, [-1, -2, -3])


@pytest.mark.parametrize(
    ("H", "words"),
    [(np.ones((3, 3)), r"upper Hessenberg, but H\[2, 0\] is 1"), (np.ones((1, 3)), "square")],
)
def test_other_matrices_are_refused(H, words):
    with pytest.raises(pw.InputError, match=words):
        pw.assign_first_row(H, [1, 2, 3])
