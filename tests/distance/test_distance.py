"""The distance to uncontrollability."""

import numpy as np
import pytest

import polewright as pw
from oracles import EPS, best_descent
from problems import hidden_part, load_plants, random_rotation, smallest_singular_value
from seeds import seeded

distance = pw.distance_to_uncontrollability
may_not_close = pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")


def rounding(A, B):
    return 8 * EPS * np.linalg.norm(np.column_stack([A, B]), 2)


def assert_attained(A, B, found):
    change = np.linalg.norm(np.column_stack([found.delta_A, found.delta_B]), 2)
    assert 0 <= found.lower <= found.upper
    assert change == pytest.approx(found.upper, rel=1e-10, abs=rounding(A, B))
    assert smallest_singular_value(A + found.delta_A, B + found.delta_B, found.point) <= rounding(
        A, B
    )


@pytest.mark.plants("distance_bracket")
def test_plants_converge_to_their_brackets(plant):
    A, B, (low, high) = plant["A"], plant["B"], plant["distance_bracket"]
    found = distance(A, B)
    assert found.converged
    assert found.upper - found.lower <= 1e-6 * found.upper
    assert found.lower <= high + rounding(A, B)
    assert found.upper >= low - rounding(A, B)
    assert_attained(A, B, found)


@may_not_close
@pytest.mark.parametrize(
    ("name", "width"),
    [("j100", 1e-6), ("1_08_drum_boiler", 1e-4), ("b767", 0), ("integrator_chain", 1e-6)],
)
def test_plants_on_which_plain_branch_and_bound_stalls(name, width):
    plants = [plant for plant in load_plants() if name in plant["name"]]
    if not plants:
        pytest.skip("no plants; set POLEWRIGHT_PLANTS")
    A, B = plants[0]["A"], plants[0]["B"]
    found, descent = distance(A, B), best_descent(A, B)
    assert found.lower <= descent
    assert found.upper <= descent + rounding(A, B)
    assert found.upper - found.lower <= width * found.upper
    assert_attained(A, B, found)


@pytest.mark.parametrize("n", [1, 2, 3, 6])
def test_a_chain_of_integrators_has_a_known_distance(n):
    """sin(pi / (n + 1)), on a whole circle of points."""
    found = distance(np.eye(n, k=1), np.eye(n)[-1])
    assert found.converged
    assert found.lower <= np.sin(np.pi / (n + 1)) <= found.upper + 4 * EPS


def awkward_pair(rng, kind):
    n, m = rng.integers(2, 7), rng.integers(1, 3)
    A, B = rng.standard_normal((n, n)), rng.standard_normal((n, m))
    if kind == "far from normal":
        Q = random_rotation(rng, n)
        A = Q.T @ (np.diag(A.diagonal()) + 30 * np.triu(A, 1)) @ Q
    elif kind == "graded":
        d = 10 ** rng.uniform(-2, 2, n)
        A, B = A * d / d[:, None], B / d[:, None]
    elif kind == "symmetric":
        A = A + A.T
    elif kind == "weak input":
        B *= 1e-6
    return A, B


@may_not_close
@pytest.mark.parametrize("kind", ["plain", "far from normal", "graded", "symmetric", "weak input"])
def test_the_bracket_is_true_whatever_the_budget(kind):
    rng = seeded(0)
    for _ in range(12):
        A, B = awkward_pair(rng, kind)
        known = best_descent(A, B)
        for budget in (1, 2, 7, 40, 300, 100_000):
            found = distance(A, B, max_evaluations=budget)
            assert found.evaluations <= budget
            assert found.lower <= known
            assert_attained(A, B, found)
        assert found.upper <= known * (1 + 1e-6) + rounding(A, B)
        assert found.upper - found.lower <= 1e-6 * found.upper + 2 * rounding(A, B)


def test_an_ended_budget_warns():
    with pytest.warns(
        pw.AccuracyWarning, match="within max_evaluations; the distance lies between"
    ):
        found = distance(np.eye(6, k=1), np.eye(6)[-1], max_evaluations=500)
    assert not found.converged
    assert 0 < found.lower < np.sin(np.pi / 7) <= found.upper + 4 * EPS


def test_a_tolerance_below_rounding_warns_and_ends():
    with pytest.warns(pw.AccuracyWarning, match="rounding"):
        found = distance(np.diag([1, 2]), [1, 1], rtol=0)
    assert not found.converged
    assert found.upper - found.lower < 1e-13


def test_the_real_axis_misses_a_complex_pair_and_gives_a_real_change():
    A, B = np.array([[0.0, 5], [-5, 0]]), np.array([[0.1], [0]])
    anywhere, real = distance(A, B), distance(A, B, real_axis=True)
    assert anywhere.upper < 0.1 < 4.9 < real.lower
    assert anywhere.point.imag > 0
    assert anywhere.delta_A.imag.any()
    assert isinstance(real.point, float)
    assert real.delta_A.dtype == real.delta_B.dtype == float
    assert_attained(A, B, real)


def test_the_real_axis_against_a_grid():
    rng = seeded(1)
    for _ in range(10):
        A, B = awkward_pair(rng, "plain")
        found = distance(A, B, real_axis=True)
        on_grid = min(smallest_singular_value(A, B, x) for x in np.linspace(-6, 6, 601))
        assert found.lower <= on_grid <= found.upper + 0.01
        assert found.converged
        assert_attained(A, B, found)


@pytest.mark.parametrize("shape", [(6, 2, 1), (30, 5, 2), (3, 3, 2), (3, 3, 0)])
def test_an_uncontrollable_pair_is_at_distance_zero(shape):
    A, B, fixed = hidden_part(seeded(0), *shape)
    found = distance(A, B)
    assert found.converged
    assert found.lower == 0
    assert found.upper <= 2 * rounding(A, B)
    assert np.abs(fixed - found.point).min() < 1e-10


def test_degenerate_shapes():
    assert distance(np.zeros((0, 0)), np.zeros((0, 1))).lower == np.inf
    assert distance(0, 0).upper == 0
    A, B = np.zeros((2, 2)), np.array([[3.0, 0, 4, 0], [0, 6, 0, 8]])
    assert distance(A, B).upper == pytest.approx(5)
    assert_attained(A, B, distance(A, B))


@pytest.mark.parametrize("scale", [2.0**400, 2.0**-400])
def test_scaling_changes_nothing_but_the_scale(scale):
    A, B = awkward_pair(seeded(0), "plain")
    plain, scaled = distance(A, B), distance(scale * A, scale * B)
    assert (scaled.lower, scaled.upper, scaled.point) == (
        scale * plain.lower,
        scale * plain.upper,
        scale * plain.point,
    )


def test_progress_reports_true_brackets_and_can_stop_the_search():
    pair, reports = (np.eye(3, k=1), np.eye(3)[-1]), []
    found = distance(*pair, progress=lambda *report: reports.append(report))
    assert len(reports) > 10
    assert reports[-1] == (found.evaluations, found.lower, found.upper)
    assert all(lower <= np.sqrt(0.5) <= upper + 4 * EPS for _, lower, upper in reports)
    with pytest.raises(ZeroDivisionError):
        distance(*pair, progress=lambda *_: 1 / 0)


@pytest.mark.parametrize(
    "option",
    [
        {"rtol": -1},
        {"max_evaluations": 0},
        {"max_evaluations": 1.5},
        {"progress": 1},
        {"real_axis": "y"},
    ],
)
def test_bad_options_are_named(option):
    with pytest.raises(pw.InputError, match=f"^{next(iter(option))} "):
        distance(1, 1, **option)
