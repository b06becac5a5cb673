"""Weakly coupled twin oscillators, on which LAPACK's QR iteration can stall."""

import numpy as np
import pytest

import polewright as pw

pytestmark = pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")


@pytest.mark.parametrize("h", [1.2e-10, *np.geomspace(1e-11, 1e-7, 25)])
def test_every_caller_gets_its_answer(h):
    A = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [-1 - h, h, 0, 0], [h, -1 - h, 0, 0]])
    B = np.eye(4)[:, 2:]
    assert pw.is_stable(A) is False
    assert pw.count_eigenvalues(A, pw.Disk(0, 2)).robust
    X = pw.solve_sylvester(A, [[2.0]], B[:, :1])
    np.testing.assert_allclose(A @ X + 2 * X, B[:, :1], atol=1e-14)
    assert all(abs(abs(z.eigenvalue) - 1) < 1e-6 for z in pw.jordan_structure(A))
    assert 0.5 < pw.distance_to_uncontrollability(A, B, rtol=0.1).upper <= 1
    assert pw.place_partial(A, B, [-1, -2, -3, -4], keep="left").pole_error < 1e-12

    # With no input the loop is A itself.
    unmoved = pw.place(A, np.zeros(4), [])
    V = unmoved.eigenvectors
    np.testing.assert_allclose(A @ V, V * unmoved.poles, atol=1e-9)
    np.testing.assert_allclose(np.linalg.norm(V, axis=0), 1)
