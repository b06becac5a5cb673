"""Single-input gains against exact ones."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import place_poles

import polewright as pw
from oracles import EPS, exact_gain
from polewright import _core
from problems import known_gain_problem, random_poles, relative_error, rescaled
from seeds import seeded

METHODS = ["implicit", "explicit", "bru"]


def single_input(plant):
    reference = plant["single_input"]
    b = plant["B"][:, [reference["column"]]]
    return plant["A"], b, plant["poles"], np.array([reference["exact_gain"]])


@pytest.mark.plants("single_input")
@pytest.mark.parametrize("method", ["auto", "explicit", "bru"])
def test_plants_get_their_exact_gain(plant, method):
    A, b, poles, expected = single_input(plant)
    assert (
        relative_error(pw.place(A, b, poles, method=method, check=False).gain, expected) <= 2 * EPS
    )


@pytest.mark.plants("single_input")
def test_the_oracle_agrees_with_the_plants(plant):
    A, b, poles, expected = single_input(plant)
    assert relative_error(exact_gain(A, b, poles), expected) <= EPS


@pytest.mark.plants("single_input")
def test_units_of_the_states_do_not_matter(plant):
    A, b, poles, expected = single_input(plant)
    rng = seeded(0)
    for _ in range(5):
        exponents = rng.integers(-20, 21, len(A))
        gain = pw.place(*rescaled(A, b, exponents), poles, check=False).gain
        assert relative_error(gain / np.exp2(exponents), expected) <= 2 * EPS


REQUESTS = {
    "mixed": lambda rng, A: random_poles(rng, len(A)),
    "deadbeat": lambda rng, A: np.zeros(len(A)),
    "one repeated pole": lambda rng, A: np.full(len(A), -1.5),
    "one repeated pair": lambda rng, A: [-1 + 2j, -1 - 2j] * (len(A) // 2) + [-3] * (len(A) % 2),
    "nearly real pairs": lambda rng, A: (
        [-1 + 1e-9j, -1 - 1e-9j] * (len(A) // 2) + [0] * (len(A) % 2)
    ),
    "unstable poles mirrored": lambda rng, A: [
        complex(-abs(p.real) - 0.5 * (p.real > 0), p.imag)
        for p in np.linalg.eigvals(A + np.eye(len(A)) / 8)
    ],
    "far away": lambda rng, A: 1e4 * random_poles(rng, len(A)),
}


def vandermonde_growth(A, poles):
    """Gautschi's bound on the inverse of the poles' Vandermonde matrix, in units of their scale.

    The eigenvectors that "bru" solves with, in double-double, are that matrix in another basis.
    """
    poles = np.asarray(poles, complex)
    scale = np.abs([*np.linalg.eigvals(A), *poles]).max()
    gaps = np.abs(np.subtract.outer(poles, poles))
    sizes = scale + np.abs(poles)
    return np.prod(sizes / np.where(gaps > 0, gaps, sizes), axis=1).max()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("request_name", REQUESTS)
def test_seeded_problems_get_their_exact_gain(request_name, method):
    if (request_name, method) == ("nearly real pairs", "bru"):
        pytest.skip("a documented limit: the chains of poles 2e-9 apart are all but dependent")
    rng = seeded(1)
    for n in [*range(1, 19), 25]:
        A, b = rng.standard_normal((n, n)), rng.standard_normal(n)
        poles = REQUESTS[request_name](rng, A)
        gain = pw.place(A, b, poles, method=method, check=False).gain
        lost = EPS**2 * vandermonde_growth(A, poles) if method == "bru" else 0
        assert relative_error(gain, exact_gain(A, b, poles)) <= 2 * EPS + lost, n


@pytest.mark.parametrize("n", [64, 65, 75])
def test_extended_precision_is_exact_with_blocked_sweeps_too(n):
    rng = seeded(n)
    A, b = rng.integers(-4, 5, (n, n)) / 16, rng.integers(1, 5, n)
    poles = np.round(np.linalg.eigvals(A) * 256) / 256
    gain = pw.place(A, b, poles, precision="extended", check=False).gain
    assert relative_error(gain, exact_gain(A, b, poles)) <= 2 * EPS


@pytest.mark.parametrize("method", METHODS)
def test_poles_shared_with_a(method):
    A = np.triu(np.arange(1.0, 26).reshape(5, 5))
    b = np.ones(5)
    poles = [1, 7, 7, -2, 25]
    gain = pw.place(A, b, poles, method=method).gain
    assert relative_error(gain, exact_gain(A, b, poles)) <= 2 * EPS
    assert np.abs(pw.place(A, b, np.diag(A), method=method).gain).max() < 1e-25


@st.composite
def small_integer_problems(draw):
    n = draw(st.integers(1, 6))
    entries = st.sampled_from([0, 0, 0, 1, -1, 2, -3])
    A = np.reshape(draw(st.lists(entries, min_size=n * n, max_size=n * n)), (n, n))
    b = np.array(draw(st.lists(entries, min_size=n, max_size=n)))
    return A, b, draw(st.lists(st.integers(-9, -5), min_size=n, max_size=n))


@given(small_integer_problems())
def test_sparse_integer_problems_are_solved_or_refused_as_exact_arithmetic_says(problem):
    A, b, poles = problem
    poles = np.array(poles) + 0.25  # no eigenvalue of an integer matrix
    try:
        expected = exact_gain(A, b, poles)
    except ZeroDivisionError:
        with pytest.raises(pw.UncontrollableError):
            pw.place(A, b, poles)
    else:
        assert relative_error(pw.place(A, b, poles, check=False).gain, expected) <= 2 * EPS


def test_scipy_finds_the_same_gain():
    A, B, poles, _ = known_gain_problem(8)
    assert relative_error(pw.place(A, B, poles).gain, place_poles(A, B, poles).gain_matrix) < 1e-10


@pytest.mark.parametrize("n", [70, 150])
def test_rotations_with_no_cosine_are_applied_unscaled(n):
    """Deadbeat control of a ring of delays is all exchanges of neighbours."""
    A = np.roll(np.eye(n), 1, axis=0)
    gain = pw.place(A, np.eye(n)[0], np.zeros(n), check=False).gain
    assert relative_error(gain, A[:1]) <= 2 * EPS


def test_a_long_chain_of_real_poles():
    n = 150
    A = np.eye(n, k=1) + np.eye(n, k=-1)
    b, K = np.eye(n)[:, :1], 0.5 * np.eye(n)[:1]
    for method in METHODS:
        gain = pw.place(A, b, np.linalg.eigvalsh(A - b @ K), method=method).gain
        assert relative_error(gain, K) < 1e-9


def recover_known_gains(instruction_set):
    assert _core.instruction_set() == instruction_set
    sizes = _core.block_sizes()
    edges = {*sizes.values(), 2 * sizes["chain_stride"], 3 * sizes["chain_stride"], 128, 256}
    edges.add(sizes["unblocked_sweep"] + sizes["chain_sweeps"])
    orders = {*range(1, 20), *range(65, 83)} | {e + d for e in edges for d in (-1, 0, 1, 2)}
    for n in sorted(orders):
        A, B, poles, K = known_gain_problem(n)
        for method in METHODS:
            gain = pw.place(A, B, poles, method=method, precision="double", check=False).gain
            assert relative_error(gain, K) <= 1e-9, (n, method)
        if n < 40:
            A2, B2, poles2, _ = known_gain_problem(n, m=1 + n // 3)
            for method in ("robust", "deflation"):
                assert pw.place(A2, B2, poles2 - 0.5, method=method).pole_error < 1e-10, (n, method)
        if n < 20:
            assert relative_error(pw.place(A, B, poles).gain, exact_gain(A, B, poles)) <= 2 * EPS, n


@pytest.mark.parametrize("instruction_set", _core.available_instruction_sets())
def test_known_gains_around_every_block_size_and_vector_width(instruction_set):
    code = f"import {__name__} as t; t.recover_known_gains({instruction_set!r})"
    environment = os.environ | {"POLEWRIGHT_SIMD": instruction_set, "OPENBLAS_NUM_THREADS": "1"}
    environment["PYTHONPATH"] = os.pathsep.join(sys.path)
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)


def test_a_gain_near_the_ends_of_the_range_is_found():
    n = 40
    A, b, poles = np.eye(n, k=1), 1e200 * np.eye(n)[-1], -1e10 * np.arange(1, n + 1)
    gain = pw.place(A, b, poles, check=False).gain
    np.testing.assert_allclose(gain, exact_gain(A, b, poles), rtol=1e-12)


def test_an_input_that_fades_below_the_range_of_a_double():
    n = 60
    A, b = np.eye(n, k=-1) + np.eye(n, k=1), 1e250 * np.eye(n)[0]
    poles = np.full(n, -1e8)
    gain = pw.place(A, b, poles, check=False).gain
    assert relative_error(gain, exact_gain(A, b, poles)) <= 2 * EPS


@pytest.mark.parametrize("check", [True, False])
def test_a_gain_that_overflows_is_an_error(check):
    with pytest.raises(OverflowError, match="too large") as caught:
        pw.place(np.eye(40, k=1), np.eye(40)[-1], np.full(40, -1e10), check=check)
    assert isinstance(caught.value, pw.ResultOverflowError)
