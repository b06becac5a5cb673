"""The stand-ins, beside the functions that they stand for."""

import inspect

import control
import numpy as np
import pytest
import scipy.signal

import polewright as pw
from polewright import compat
from problems import known_gain_problem, pole_gaps, random_rotation
from seeds import seeded

ORIGINALS = {
    "place_poles": scipy.signal.place_poles,
    "place": control.place,
    "lyap": control.lyap,
    "dlyap": control.dlyap,
    "acker": control.acker,
    "place_acker": control.place_acker,
    "place_varga": control.place_varga,
}


@pytest.mark.parametrize("name", ORIGINALS)
def test_the_arguments_are_the_originals(name):
    ours, theirs = (
        inspect.signature(f).parameters.values() for f in (getattr(compat, name), ORIGINALS[name])
    )
    assert [(p.name, p.default, p.kind) for p in ours] == [
        (p.name, p.default, p.kind) for p in theirs
    ]


@pytest.mark.filterwarnings("ignore:Convergence was not reached")
@pytest.mark.parametrize("m", [1, 2, 5])
@pytest.mark.parametrize("poles", [[-3, -1, -5, -2, -4], [-1 + 1j, -3, -2 - 1j, -1 - 1j, -2 + 1j]])
def test_place_poles_has_scipys_fields(poles, m):
    A, B, _, _ = known_gain_problem(5, m=m)
    ours, theirs = compat.place_poles(A, B, poles), scipy.signal.place_poles(A, B, poles)
    assert vars(ours).keys() == vars(theirs).keys()
    np.testing.assert_array_equal(ours.requested_poles, theirs.requested_poles)
    np.testing.assert_allclose(ours.computed_poles, theirs.computed_poles, rtol=1e-7)
    assert ours.computed_poles.dtype == theirs.computed_poles.dtype
    assert ours.X.dtype == complex
    assert (ours.gain_matrix.shape, ours.X.shape) == (theirs.gain_matrix.shape, theirs.X.shape)
    np.testing.assert_allclose(
        (A - B @ ours.gain_matrix) @ ours.X, ours.X * ours.requested_poles, atol=1e-6
    )
    assert (ours.nb_iter > 0) == (m > 1)
    assert 0 <= ours.rtol < 1e-3
    assert ours.gain_matrix.flags.writeable


@pytest.mark.parametrize("name", ["place", "acker", "place_acker", "place_varga"])
def test_one_input_gives_the_originals_gain_in_its_shape(name):
    if name == "place_varga":
        pytest.importorskip("slycot")
    A, B, poles = [[0, 1, 0], [0, -1, 1], [2, 0, -20]], [[0], [1], [3]], [-1, -2 + 1j, -2 - 1j]
    ours, theirs = getattr(compat, name)(A, B, poles), ORIGINALS[name](A, B, poles)
    assert (ours.shape, ours.dtype, ours.flags.writeable) == (theirs.shape, theirs.dtype, True)
    np.testing.assert_allclose(ours, theirs, rtol=1e-10)


@pytest.mark.parametrize(
    ("options", "poles"),
    [
        ({"alpha": -1.5}, [-3, -4]),
        ({"dtime": True, "alpha": 1}, [0.1, 0.2]),
        ({"dtime": 0.1}, [0.1, 0.2, 0.3]),
    ],
)
def test_place_varga_keeps_what_the_original_keeps(options, poles):
    pytest.importorskip("slycot")
    A, B = np.array([[-2, 1, 1], [0, 0.5, 1], [0, 0, 3]]), np.array([[1], [2], [1]])
    theirs = control.place_varga(A, B, poles, **options)
    np.testing.assert_allclose(compat.place_varga(A, B, poles, **options), theirs, atol=1e-11)


def test_requests_that_the_originals_refuse():
    A, B = np.eye(3, k=1), np.eye(3)[:, 1:]
    with pytest.raises(ValueError, match="repeated more than"):
        control.place(A, B, [-1] * 3)
    assert pole_gaps(np.linalg.eigvals(A - B @ compat.place(A, B, [-1] * 3)), [-1] * 3).max() < 1e-7


@pytest.mark.parametrize("option", [{"method": "QR"}, {"rtol": 2}, {"maxiter": 0}])
def test_what_scipy_rejects_is_a_value_error_here_too(option):
    for function in (compat.place_poles, scipy.signal.place_poles):
        with pytest.raises(ValueError, match=next(iter(option))):
            function(np.eye(2, k=1), np.eye(2)[:, 1:], [-1, -2], **option)


def test_a_warning_points_at_the_caller():
    with pytest.warns(pw.AccuracyWarning) as caught:
        compat.acker(np.diag(np.arange(1.0, 16)), np.ones((15, 1)), -np.arange(1.0, 16))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("name", ["lyap", "dlyap"])
def test_both_forms_of_each_equation(name):
    rng = seeded(0)
    A, Q, C = (rng.standard_normal(shape) for shape in ((4, 4), (3, 3), (4, 3)))
    ours, theirs = getattr(compat, name), ORIGINALS[name]
    found, expected = ours(A, C @ C.T), theirs(A, C @ C.T)
    np.testing.assert_allclose(found, expected, rtol=1e-9)
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    X = ours(A, Q, C)
    np.testing.assert_allclose(
        (A @ X + X @ Q if name == "lyap" else A @ X @ Q.T - X) + C, 0, atol=1e-12
    )
    with pytest.raises(pw.InputError, match="C and E belong to different equations"):
        ours(A, Q, C, A)
    with pytest.raises(pw.InputError, match="Q must be square"):
        ours(A, C, C)
    pytest.importorskip("slycot")
    np.testing.assert_allclose(X, theirs(A, Q, C), rtol=1e-9)


def test_one_dimension_of_c_is_a_row():
    Q, C = np.array([[4, 3], [4, 3]]), [2, 1]
    np.testing.assert_allclose(compat.lyap(5, Q, C), [[-0.2, -0.05]], rtol=1e-14)
    # x (5 Q' - I) = -C, by Cramer's rule.
    np.testing.assert_allclose(compat.dlyap(5, Q, C), [[13 / 34, -21 / 34]], rtol=1e-14)


@pytest.mark.parametrize("function", [compat.lyap, compat.dlyap])
def test_messages_speak_of_q_as_it_was_given(function):
    A, C = np.eye(2), np.ones((2, 2))
    with pytest.raises(pw.InputError, match=r"Q must be square, but has shape \(2, 3\)"):
        function(A, np.ones((2, 3)), C)
    with pytest.raises(pw.InputError, match=r"Q\[0, 1\] is NaN"):
        function(A, [[1, np.nan], [0, 1]], C)
    sign = 1 if function is compat.dlyap else -1
    with pytest.raises(pw.SingularEquationError, match="of Q"):
        function(A, sign * A, C)
    U = random_rotation(seeded(0), 30)
    skewed = U @ (3.1 * np.eye(30, k=1)) @ U.T
    skewed -= (1 - sign) / 2 * np.eye(30)
    with pytest.warns(pw.AccuracyWarning, match="of Q"):
        function(skewed, skewed if function is compat.dlyap else skewed.T, np.eye(30))
