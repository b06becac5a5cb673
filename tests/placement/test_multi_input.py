"""The robust method and deflation."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag
from scipy.signal import place_poles

import polewright as pw
from oracles import EPS, exact_poles, true_error
from problems import (
    chains_of_integrators,
    eigenvector_condition,
    hidden_part,
    known_gain_problem,
    pole_error,
    pole_gaps,
    random_poles,
    random_rotation,
    relative_error,
    rescaled,
)
from seeds import seeded

both_methods = pytest.mark.parametrize("method", ["robust", "deflation"])
may_scatter = pytest.mark.filterwarnings("ignore:the pole .* is repeated")


def backward_error(A, B, K, poles):
    """How far A - B K is from having each pole, in units of n eps times its terms."""
    closed, size = A - B @ K, np.linalg.norm(A) + np.linalg.norm(B) * np.linalg.norm(K)
    gaps = [np.linalg.svd(closed - z * np.eye(len(A)), compute_uv=False)[-1] for z in poles]
    return max(gaps) / (len(A) * EPS * size)


def is_annihilated(M, chains):
    """Whether the product of (M - pole)^length vanishes, so that no Jordan chain is longer."""
    product, bound = np.eye(len(M)), 1
    for pole, length in chains.items():
        shifted = M - pole * np.eye(len(M))
        product = product @ np.linalg.matrix_power(shifted, length)
        bound *= (1 + np.linalg.norm(shifted, 2)) ** length
    return np.linalg.norm(product) < 1e-14 * bound


@pytest.mark.plants("frobenius_condition")
def test_byers_and_nash(plant):
    A, B, poles = plant["A"], plant["B"], plant["poles"]
    result = pw.place(A, B, poles, objective="conditioning")
    assert (result.method, result.precision) == ("robust", "double")
    assert pole_gaps(exact_poles(A, B, result.gain), poles).max() <= 1e-10
    condition = eigenvector_condition(A, B, result.gain)
    assert condition <= 1.01 * plant["frobenius_condition"]["best_found"]
    assert result.eigenvector_condition == pytest.approx(condition)


@pytest.mark.plants("poles")
@pytest.mark.parametrize("method", ["auto", "deflation"])
def test_plants_are_placed_or_the_call_says_why_not(plant, method, recwarn):
    A, B, poles = plant["A"], plant["B"], plant["poles"]
    if plant["controllable_dimension"] < len(A):
        with pytest.raises(pw.UncontrollableError):
            pw.place(A, B, poles, method=method)
        return
    error = pole_error(exact_poles(A, B, pw.place(A, B, poles, method=method).gain), poles)
    hopeless = "integrator_chain" in plant["name"]  # even for the exact gain, once rounded
    assert (error > 0.01, len(recwarn) > 0) == (hopeless, hopeless)


@both_methods
@pytest.mark.parametrize("m", [2, 3, 7, 8, 9, 13, 20])
def test_seeded_problems_are_solved_with_a_small_backward_error(m, method):
    rng = seeded(m)
    for n in [*range(1, 19), 25, 33]:
        A, B, poles = rng.standard_normal((n, n)), rng.standard_normal((n, m)), random_poles(rng, n)
        result = pw.place(A, B, poles, method=method, check=False)
        assert result.method == method
        assert backward_error(A, B, result.gain, poles) < 4, n


@both_methods
@pytest.mark.parametrize(("n", "m"), [(64, 8), (65, 8), (100, 16)])
def test_larger_problems(n, m, method):
    A, B, poles, _ = known_gain_problem(n, m=m)
    gain = pw.place(A, B, poles - 0.5, method=method).gain
    assert pole_gaps(np.linalg.eigvals(A - B @ gain), poles - 0.5).max() < 1e-8


@pytest.mark.filterwarnings("ignore:Convergence was not reached")
@pytest.mark.parametrize("seed", range(5))
def test_conditioning_is_no_worse_than_scipys(seed):
    A, B, poles, _ = known_gain_problem(10, seed, m=3)
    ours = pw.place(A, B, poles - 0.5, objective="conditioning").gain
    theirs = place_poles(A, B, poles - 0.5).gain_matrix
    assert eigenvector_condition(A, B, ours) <= eigenvector_condition(A, B, theirs)


@both_methods
def test_the_gain_is_reproducible_in_any_order_and_scale(method):
    A, B, poles, _ = known_gain_problem(9, m=3)
    gain = pw.place(A, B, poles - 1, method=method).gain
    np.testing.assert_array_equal(pw.place(A, B, poles[::-1] - 1, method=method).gain, gain)
    for scale in (2.0**400, 2.0**-400):
        scaled = pw.place(A * scale, B / scale, (poles - 1) * scale, method=method).gain
        np.testing.assert_array_equal(scaled, gain * scale * scale)


@pytest.mark.parametrize("m", [4, 7])
def test_enough_inputs_give_orthonormal_eigenvectors(m):
    rng = seeded(0)
    A, B = rescaled(
        rng.standard_normal((4, 4)), rng.standard_normal((4, m)), np.array([6, 0, -6, 3])
    )
    for poles in ([-1, -2, -1 + 1j, -1 - 1j], [-1] * 4, [1j, -1j] * 2):
        result = pw.place(A, B, poles, objective="conditioning")
        assert result.eigenvector_condition == pytest.approx(4, rel=1e-4)
        assert result.pole_error < 1e-11
        closed, X = A - B @ result.gain, result.eigenvectors
        np.testing.assert_allclose(closed @ X, X * result.poles, atol=1e-9)


def test_gain_weight_trades_conditioning_for_gain():
    A, B, poles, _ = known_gain_problem(8, m=4)
    results = [pw.place(A, B, poles - 0.5, method="robust", gain_weight=w) for w in (0, 0.5, 0.9)]
    assert np.all(np.diff([np.linalg.norm(r.gain) for r in results]) < 0)
    assert np.all(np.diff([r.eigenvector_condition for r in results]) > 0)
    assert max(r.pole_error for r in results) < 1e-12


def test_deflation_spends_no_gain_on_poles_that_are_in_place():
    A, B, _, _ = known_gain_problem(12, m=3)
    assert np.abs(pw.place(A, B, np.linalg.eigvals(A), method="deflation").gain).max() < 1e-12


@pytest.mark.parametrize("method", ["auto", "deflation"])
def test_bad_units_do_not_cost_the_poles(method):
    rng = seeded(0)
    for seed in range(20):
        A, B, poles, _ = known_gain_problem(6, seed, m=2)
        A, B = rescaled(A, B * np.exp2(rng.integers(-20, 21, 2)), rng.integers(-20, 21, 6))
        gain = pw.place(A, B, poles - 1, method=method).gain
        assert pole_error(exact_poles(A, B, gain), poles - 1) < 1e-6


@pytest.mark.parametrize("gap", [1e-3, 1e-8, 1e-12])
def test_nearly_dependent_inputs_and_nearly_equal_poles(gap):
    A, B, _, _ = known_gain_problem(5, m=2)
    close = np.column_stack([B[:, 0], B[:, 0] + gap * B[:, 1]])
    assert pw.place(A, close, [-1, -2, -3, -4, -5]).pole_error < 1e-5
    poles = [-1, -1 - gap, -1 + gap, -2, -3]
    result = pw.place(A, B, poles)
    # Rounding moves three poles that nearly coincide by its cube root, but their mean far less.
    rounding = 5 * EPS * np.linalg.norm(A - B @ result.gain) ** 3
    assert result.pole_error < rounding ** (1 / 3)
    assert true_error(A, B, result.gain, poles) < 1e-6


@both_methods
@pytest.mark.parametrize("imag", [1e-4, 1e-9, 1e-15])
def test_nearly_real_pairs_on_uneven_chains(imag, method):
    A, B = chains_of_integrators([5, 1])
    poles = [complex(-k, s * imag) for k in (1, 2, 3) for s in (1, -1)]
    if method == "robust" and imag < 1e-4:
        method = "auto"  # the eigenvectors of such a pair are all but parallel
    assert backward_error(A, B, pw.place(A, B, poles, method=method).gain, poles) < 4


@may_scatter
@given(st.lists(st.integers(1, 5), min_size=2, max_size=4), st.integers(0, 999), st.booleans())
def test_deadbeat_control_settles_in_the_fewest_steps(lengths, seed, rotated):
    rng = seeded(seed)
    A, B = chains_of_integrators(lengths)
    A += B @ rng.standard_normal(B.T.shape)
    if rotated:
        Q = random_rotation(rng, len(A))
        A, B = Q.T @ A @ Q, Q.T @ B
    result = pw.place(A, B, np.zeros(len(A)))
    assert result.method == ("robust" if max(lengths) == 1 else "deflation")
    assert np.linalg.norm(np.linalg.matrix_power(A - B @ result.gain, max(lengths))) < 1e-11


def allowed_by_rosenbrock(multiplicities, longest, indices):
    """Whether the degrees of the invariant polynomials can dominate the indices."""
    degrees = np.zeros(sum(indices), int)
    for count, length in zip(multiplicities, longest, strict=True):
        blocks = [length] * (count // length) + [count % length]
        degrees[: len(blocks)] += blocks[: len(degrees)]
    return np.all(np.cumsum(degrees)[: len(indices)] >= np.cumsum(sorted(indices, reverse=True)))


@may_scatter
@pytest.mark.parametrize("method", ["auto", "deflation"])
def test_jordan_chains_are_as_short_as_rosenbrocks_theorem_allows(method):
    rng = seeded(0)
    for _ in range(300):
        indices = rng.integers(1, 5, rng.integers(2, 5))
        A, B = chains_of_integrators(indices)
        A += B @ rng.integers(-1, 2, B.T.shape) * rng.integers(2)
        pairs = rng.integers(0, len(A) // 2 + 1)
        reals = rng.multinomial(len(A) - 2 * pairs, rng.dirichlet([1, 1]))
        counts = {
            z: k for z, k in zip([1j, -1j, -1, 0.5], [pairs, pairs, *reals], strict=True) if k
        }
        result = pw.place(A, B, np.repeat(list(counts), list(counts.values())), method=method)

        fits = (
            allowed_by_rosenbrock(counts.values(), [k] * len(counts), indices)
            for k in itertools.count(1)
        )
        shortest = 1 + next(k for k, fit in enumerate(fits) if fit)
        chains = {z: min(k, shortest) for z, k in counts.items()}
        assert is_annihilated(A - B @ result.gain, chains), (indices, counts)
        assert np.linalg.norm(result.gain) < 1e4
        assert (result.method == "robust") == (shortest == 1 and method == "auto")


def test_four_equal_poles_through_two_inputs():
    A = np.array([[0, 0, 0, 217.28], [0, 0, 127.33, 0], [0, -1, -3.73, 0.97], [-1, 0, 0.97, -3.73]])
    B = np.array([[0, 0], [0, 0], [-0.38, -1.18], [-1.39, 0.29]])
    closed = A - B @ pw.place(A, B, [-1] * 4).gain
    np.testing.assert_allclose(np.poly(closed), [1, 4, 6, 4, 1], rtol=1e-12)
    np.testing.assert_allclose(np.linalg.matrix_power(closed + np.eye(4), 2), 0, atol=1e-11)
    with pytest.raises(pw.InputError, match="'robust' needs independent eigenvectors"):
        pw.place(A, B, [-1] * 4, method="robust")


@pytest.mark.parametrize("method", ["auto", "implicit", "robust", "deflation"])
def test_dependent_columns_share_the_gain(method):
    A, B = np.array([[0, 1, 0], [0, -1, 1], [0, 0, -20]]), np.array([[0, 0], [0, 0], [1, 2]])
    result = pw.place(A, B, [-1, -2, -3], method=method)
    assert pole_gaps(exact_poles(A, B, result.gain), [-1, -2, -3]).max() < 1e-12
    assert relative_error(result.gain, np.linalg.pinv(B) @ B @ result.gain) < 1e-14


@both_methods
def test_repeated_and_zero_columns_among_independent_ones(method):
    A, B, poles, _ = known_gain_problem(7, m=2)
    result = pw.place(A, B @ [[1, 0, 0, 1, 2], [0, 0, 1, 1, 0]], poles - 1, method=method)
    assert result.pole_error < 1e-11
    assert np.abs(result.gain[1]).max() < 1e-14


@both_methods
@pytest.mark.parametrize(("n", "cut"), [(5, 1), (9, 4), (70, 6)])
def test_uncontrollable_pairs(n, cut, method):
    rng = seeded(n)
    A, B, fixed = hidden_part(rng, n, cut, 3)
    poles = np.linalg.eigvals(A - B @ rng.standard_normal((3, n)) / n)
    for a, b, request, unmoved in [
        (A, B, poles, fixed),
        (block_diag(A, 7), np.vstack([B, [0, 0, 0]]), np.r_[poles, 7], np.r_[fixed, 7]),
    ]:
        result = pw.place(a, b, request, method=method)
        assert result.pole_error < 1e-9
        assert pole_gaps(result.uncontrollable_poles, unmoved).max() < 1e-9
        with pytest.raises(pw.UncontrollableError):
            pw.place(a, b, request - 0.1, method=method)


def test_degenerate_shapes():
    assert pw.place(np.zeros((0, 0)), np.zeros((0, 3)), []).gain.shape == (3, 0)
    assert not pw.place(np.eye(2), np.zeros((2, 3)), [1, 1]).gain.any()
    np.testing.assert_allclose(pw.place(1, [[3, 4]], -24).gain, [[3], [4]])


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"method": "implicit"}, "'implicit'.* one input or output, but there are 2"),
        ({"precision": "extended"}, "precision 'extended' is for one input"),
        ({"sensitivity": True}, "sensitivity is defined for one input"),
        ({"gain_weight": 1}, r"gain_weight .* \[0, 1\)"),
    ],
)
def test_options_that_do_not_apply_are_named(option, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place(np.eye(2), np.eye(2), [-1, -2], **option)


def test_auto_does_not_buy_conditioning_with_an_enormous_gain():
    A = np.array([[0, 1, 0], [0, 0, 1], [-1, -2, -3]])
    typed_to_six_digits = [[1, 0.333333], [2, 0.666667], [3, 1]]
    assert np.linalg.norm(pw.place(A, typed_to_six_digits, [-1, -2, -3]).gain) < 10
    crowded = -1 - 1e-5 * np.arange(7)
    assert np.linalg.norm(pw.place(*chains_of_integrators([4, 2, 1]), crowded).gain) < 100
