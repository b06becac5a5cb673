"""The appendix of Miminis's thesis, whose figures come from single precision."""

import numpy as np
import pytest

import polewright as pw
from oracles import EPS, exact_gain
from problems import pole_gaps, relative_error


def hessenberg(*rows):
    return np.array([[0] * (len(rows) - len(row)) + row for row in rows])


def with_conjugates(*poles):
    return [*poles, *(p.conjugate() for p in poles if p.imag)]


EXAMPLES = {
    "I": (
        hessenberg(
            [5.279, 9.125, 4.433, 6.297, 5.687],
            [38.345, 39.492, 3.605, 5.987, 7.770],
            [-5.564, 6.396, 6.492, 5.889],
            [3.564, 9.539, 6.364],
            [-5.977, 4.796],
        ),
        with_conjugates(46.726480, -3.995152, 3.844520, 9.463070 + 3.235559j),
        [5.278953, 9.124928, 4.433008, 6.296913, 5.687075],
    ),
    "II": (
        hessenberg(
            [9.452, -4.279, 5.126, 6.433, 3.297, 4.687],
            [6.474, -8.345, 79.490, 7.605, 0.987, 8.770],
            [4.657, 5.564, 7.396, 7.492, 7.890],
            [-0.998, 4.564, 9.540, 9.364],
            [-7.463, -7.977, 3.796],
            [-9.897, 8.697],
        ),
        with_conjugates(-21.014220, 17.953000, -2.881598 + 9.934898j, 9.028457, 11.750950),
        [9.452018, -4.278798, 5.125249, 6.429889, 3.297468, 4.688825],
    ),
    # The scan has 5.464 at (9, 8) and -6.5349 at (2, 4). Fitting both to the printed eigenvalues
    # gives 5.645998 and -6.533998.
    "III": (
        hessenberg(
            [8.657, 5.254, 6.254, -5.565, 6.874, 0.657, 7.364, 4.655, -0.763],
            [3.546, -6.356, 5.567, -6.534, 5.578, 5.546, 4.356, 0.768, 0.658],
            [6.865, 7.456, 6.457, 6.845, -0.176, 9.763, 5.765, -7.765],
            [7.645, -6.656, -6.645, 5.657, 7.456, 5.765, -5.655],
            [7.565, 5.343, 0.678, 0.567, 6.678, 8.568],
            [-8.876, 5.684, 8.563, 7.456, 4.357],
            [7.536, -7.657, 7.456, -6.672],
            [-4.453, -6.366, -6.366],
            [5.646, -4.366],
        ),
        with_conjugates(
            12.579090,
            9.194291 + 2.895247j,
            -8.440416 + 6.017367j,
            -0.525684 + 6.229814j,
            -12.636600,
            -4.659868,
        ),
        [
            8.656885,
            5.254084,
            6.254014,
            -5.565294,
            6.874562,
            0.657171,
            7.363661,
            4.657894,
            -0.763001,
        ],
    ),
}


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
    H = np.triu(np.random.default_rng(5).uniform(-10, 10, (10, 10)), -1)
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
