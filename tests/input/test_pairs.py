"""What placement and the other functions of a pair accept, beyond the rules that all share."""

import itertools
import re
from functools import partial

import control
import numpy as np
import pandas as pd
import pytest
import scipy.signal
import scipy.sparse
import sympy

import polewright as pw
from problems import known_gain_problem
from seeds import seeded

A = np.array([[0.0, 1, 0], [0, -1, 1], [2, 0, -20]])
B = np.array([[0.0], [1], [3]])
POLES = np.array([-1, -2 + 1j, -2 - 1j])
GAIN = pw.place(A, B, POLES).gain


# Every function of a pair, as a function of A and B alone.
FUNCTIONS = {
    "place": partial(pw.place, poles=POLES),
    "place_partial": partial(pw.place_partial, poles=[-1], keep="left"),
    "staircase": pw.staircase,
    "controllability": pw.controllability,
    "exact controllability": partial(pw.controllability, exact=True),
    "distance": pw.distance_to_uncontrollability,
    "C2": pw.classical.krylov_test,
    "C3": pw.classical.hautus_test,
    "C4": pw.classical.feedback_test,
    "A": pw.classical.algorithm_a,
    "B": pw.classical.algorithm_b,
}


@pytest.mark.parametrize(
    "poles",
    [
        *map(list, itertools.permutations(POLES)),
        POLES[None],
        POLES[:, None],
        POLES.astype(np.complex64),
        set(POLES),
        pd.Series(POLES),
        sympy.Matrix([-1, -2 + sympy.I, -2 - sympy.I]),
    ],
)
def test_every_form_of_the_poles_gives_the_same_gain(poles):
    np.testing.assert_array_equal(pw.place(A, B.ravel(), poles).gain, GAIN)


def test_rounding_in_the_poles_is_forgiven():
    poles = [-1 + 1e-17j, -2 + 1j, (-2 - 1j) * (1 + 4e-16)]
    np.testing.assert_allclose(pw.place(A, B, poles).gain, GAIN, rtol=1e-14)


def test_a_small_pair_is_not_taken_for_real():
    gain = pw.place([[0, 1], [0, 0]], [0, 1], [-1e-9 + 1e-9j, -1e-9 - 1e-9j]).gain
    np.testing.assert_allclose(gain, [[2e-18, 2e-9]], rtol=1e-15)


def test_scalars_and_empty_systems():
    np.testing.assert_array_equal(pw.place(3, 2, -1).gain, [[2]])
    np.testing.assert_array_equal(pw.place([0], [2], [0]).gain, [[0]])
    for result in (pw.place(np.zeros((0, 0)), np.zeros((0, 1)), []), pw.place([], [], [])):
        assert result.gain.shape == (1, 0)
        assert result.pole_error == result.eigenvector_condition == 0


@pytest.mark.parametrize("make", [control.ss, scipy.signal.StateSpace])
def test_a_system_stands_for_both_matrices(make):
    system = make(A, B, np.eye(3), np.zeros((3, 1)))
    np.testing.assert_array_equal(pw.place(system, POLES).gain, GAIN)
    np.testing.assert_array_equal(pw.place(system, poles=POLES).gain, GAIN)
    with pytest.raises(pw.InputError, match="B must be left out"):
        pw.place(system, B, POLES)


@pytest.mark.parametrize("n", [3, 70])
@pytest.mark.parametrize(("rate", "reach"), [(400, 400), (-400, -400), (400, -400), (-400, 0)])
def test_scaling_changes_nothing_but_the_scale(n, rate, reach):
    a, b, poles, _ = known_gain_problem(n)
    plain = pw.place(a, b, poles)
    scaled = pw.place(a * 2.0**rate, b * 2.0**reach, poles * 2.0**rate)
    np.testing.assert_array_equal(scaled.gain, plain.gain * 2.0 ** (rate - reach))
    np.testing.assert_allclose(scaled.poles, plain.poles * 2.0**rate, rtol=1e-11)


@pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_extreme_entries_give_an_answer_or_one_of_our_errors(name):
    rng = seeded(0)
    sizes = [0, 0, 1, 1, -1, 5e-324, 1e-300, -1e-160, 1e160, -1e300, 1.7e308]
    options = {"max_evaluations": 200} if name in ("distance", "A", "B") else {}
    answered = 0
    for _ in range(3000 if name == "place" else 500):
        n, m = rng.integers(1, 5), rng.integers(1, 4)
        if name == "place":
            poles = options["poles"] = rng.choice(sizes, n).astype(complex)
            if n > 2:
                poles[0] += 1j * rng.choice(sizes)
                poles[1] = poles[0].conjugate()
        if name.startswith("place"):
            options["method"] = rng.choice(["auto", "deflation"])
        a, b = rng.choice(sizes, (n, n)), rng.choice(sizes, (n, m))
        try:
            result = FUNCTIONS[name](a, b, **options)
        except pw.PolewrightError as error:
            assert not re.search("nan|internal", str(error)), (a, b)  # noqa: PT017
            continue
        answered += 1
        for value in vars(result).values():
            if isinstance(value, np.ndarray):
                assert np.isfinite(value).all(), (a, b)
            assert not (isinstance(value, float) and np.isnan(value)), (a, b)
    assert answered > 100


@pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")
def test_matching_ends_when_a_perturbed_pole_overflows():
    a, b = [[1, 5e-324], [0, -1e300]], [[1.7e308, 0, 0], [1, -1, 1]]
    assert np.isfinite(pw.place(a, b, [1, 0]).gain).all()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"A": A[:2]}, r"A must be square, but has shape \(2, 3\)"),
        ({"A": control.tf([1], [1, 1]), "B": None}, "A is a TransferFunction"),
        ({"B": B.T}, r"B must have 3 rows.*\(1, 3\); its transpose would fit"),
        ({"B": B[:2]}, r"B must have 3 rows.*\(2, 1\)$"),
        ({"poles": POLES[1:]}, "poles must hold 3 values.*holds 2"),
        ({"poles": [-1, -2 + 1j, -2 - 1.001j]}, r"poles holds -2\+1j without its conjugate"),
        ({"poles": [-2 + 1j, -2 + 1j, -2 - 1j]}, "without its conjugate"),
        ({"poles": [-1, np.nan, -2]}, r"poles\[1\] is NaN"),
        ({"poles": [-1, -2, complex(0, np.inf)]}, r"poles\[2\] is infinite"),
        ({"poles": np.eye(3)}, "poles must be a vector"),
        ({"poles": "abc"}, "poles holds text"),
        ({"poles": itertools.count()}, "poles has shape"),
        ({"poles": None}, "poles is missing"),
        ({"method": "YT"}, "method must be one of 'auto'"),
        ({"precision": 64}, "precision must be one of"),
        ({"check": "no"}, "check must be True or False"),
        ({"tol": -1}, "tol is relative"),
        ({"tol": np.nan}, "tol is relative"),
        ({"tol": "small"}, "tol must be a real number"),
    ],
)
def test_other_bad_arguments_are_named(change, words):
    with pytest.raises(pw.InputError, match=words) as caught:
        pw.place(**{"A": A, "B": B, "poles": POLES} | change)
    assert isinstance(caught.value, ValueError)
