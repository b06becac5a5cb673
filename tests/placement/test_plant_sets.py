"""One gain for many plants, and the proof between them. NumPy's eigenvalues are the oracle."""

import warnings

import control
import numpy as np
import pytest
from matplotlib.figure import Figure

import polewright as pw
from families import chain, copies, sample
from plant_sets import abscissa, planted_set, refined, stable_corners, two_carts
from problems import pole_gaps
from seeds import seeded
from vehicles import aircraft, quadrotor

DAMPED = [pw.HalfPlane(-0.5, -1), pw.Sector.from_damping(0.4)]
CARTS = np.array([two_carts(k)[0] for k in (0.5, 2)]), two_carts(1)[1]


def are_inside(loops, regions):
    return all(z in region for z in np.linalg.eigvals(loops).flat for region in regions)


@pytest.mark.parametrize("size", [(4, 1, 2), (6, 2, 3), (10, 3, 3)])
def test_planted_sets_are_solved(size):
    rng = seeded(size)
    for _ in range(15):
        A, B, C = planted_set(rng, *size)
        found = pw.place_in_region(A, B, C=C)
        poles = np.linalg.eigvals(A - B @ found.gain @ C)
        assert poles.real.max() == pytest.approx(-found.margin)
        assert found.worst_plant == poles.real.max(axis=1).argmax()
        assert (
            max(pole_gaps(*pair).max() for pair in zip(found.plant_poles, poles, strict=True))
            < 1e-7
        )
        assert found.proved is None


FAMILIES = {
    "aircraft": lambda x: aircraft(50 + 20 * x),
    "quadrotor": lambda x: quadrotor(1 + x / 2),
    "integrators": lambda x: (np.eye(6, k=1), np.eye(6)[:, 5:] * (1 + x / 4)),
    "undamped": lambda x: (chain(3)[0] * (1 + x / 10), chain(3)[1]),
    "identical": lambda x: copies(np.array([[0, 1], [1 + x, 0]]), np.array([[0.0], [1]]), 3),
}


@pytest.mark.parametrize("dt", [None, 0.05, 1e-5])
@pytest.mark.parametrize("spread", [0, 4])
@pytest.mark.parametrize("name", FAMILIES)
def test_structured_families_are_proved_in_any_units_and_at_any_rate(name, spread, dt):
    pairs = [sample(*FAMILIES[name](x), dt) if dt else FAMILIES[name](x) for x in (0, 0.5, 1)]
    A, B = map(np.array, zip(*pairs, strict=True))
    units = 2.0 ** np.round(3.3 * seeded(0).uniform(-spread, spread, A.shape[1]))
    regions = [pw.Sampled(DAMPED, dt)] if dt else DAMPED
    found = pw.place_in_region(
        A * units / units[:, None], B / units[:, None], regions, between=True
    )
    assert found.proved
    assert are_inside(refined(A - B @ (found.gain / units), 12), regions)


def test_outputs_d_e_a_pattern_and_near_work_together():
    rng = seeded(1)
    A, B, C = planted_set(rng, 5, 3, 3, count=6, error=0.01)
    D, E = 0.01 * rng.standard_normal((6, 3, 3)), np.eye(5) + 0.1 * rng.standard_normal((6, 5, 5))
    pattern = np.array([[1, 1, 1], [1, 1, 1], [1, 1, 0]], bool)
    K = pw.place_in_region(E @ A, E @ B, C=C, D=D, E=E, pattern=pattern).gain
    assert K[2, 2] == 0
    assert are_inside(A - B @ np.linalg.solve(np.eye(3) + K @ D, K @ C), [pw.HalfPlane(0, -1)])
    again = pw.place_in_region(E @ A, E @ B, C=C, D=D, E=E, pattern=pattern, near=K)
    np.testing.assert_array_equal(again.gain, K)


def test_lists_of_systems_stand_for_stacks():
    systems = [control.ss(*two_carts(k), 0) for k in (0.5, 2)]
    expected = pw.place_in_region(*CARTS, DAMPED).gain
    np.testing.assert_array_equal(pw.place_in_region(systems, DAMPED).gain, expected)
    lags = [[control.tf(k, [1, -a], 0.1) for k in (1, 1.5)] for a in (1.1, 1.2, 1.3)]
    found = pw.place_in_region(lags, between=True)
    assert found.proved
    assert found.plant_poles.shape == (3, 2, 1)
    assert found.worst_plant == (2, 0)
    assert 0.3 < found.gain.item() < 1.4


def test_a_failure_names_the_plants_that_conflict():
    A, B = np.array([-1.0, 1, -2, 1])[:, None, None], np.array([0.1, 1, 0.1, -1])[:, None, None]
    with pytest.raises(
        pw.ConvergenceError, match=r"conflict.*plant [13] keeps.*plant [13] keeps"
    ) as caught:
        pw.place_in_region(A, B)
    assert abscissa(A, B, np.eye(1), caught.value.gain) == pytest.approx(1, abs=0.01)


def test_a_fixed_mode_proves_that_there_is_no_gain():
    B = np.array([[[1.0], [1]], [[1], [0.5]], [[1], [0]]])
    with pytest.raises(
        pw.UncontrollableError, match="no gain exists: in plant 2, the pole 2 of A is unc"
    ):
        pw.place_in_region(np.diag([1.0, 2]), B)
    assert pw.place_in_region(np.diag([1.0, -2]), B, between=True).proved


def test_the_carts_are_proved_for_every_spring():
    regions = [pw.HalfPlane(-0.5, -1), pw.Disk(0, 3)]
    found = pw.place_in_region(*CARTS, regions, between=True)
    assert found.proved
    assert are_inside(refined(CARTS[0], 500) - CARTS[1] @ found.gain, regions)
    assert "proved" in repr(found)
    lines = {x.get_label(): x for x in pw.plot.poles(found, ax=Figure().add_subplot()).lines}
    assert len(lines["all plants"].get_xdata()) == 8


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize(("n", "parameters"), [(2, 1), (3, 1), (3, 2), (2, 3), (2, 4)])
def test_a_set_is_proved_only_if_its_middle_is_stable_too(n, parameters, discrete):
    """With no input, the call can only prove the set or find a counterexample."""
    rng, outcomes = seeded([n, parameters]), set()
    for trial in range(1000):
        if trial >= 24 and len(outcomes) == 2:
            break
        A = stable_corners(rng, n, parameters) - trial % 4 * np.eye(n)
        A = np.eye(n) + 0.2 * A if discrete else A
        poles = np.linalg.eigvals(refined(A, [0, 400, 40, 13, 7][parameters]))
        depth = 1 - abs(poles).max() if discrete else -poles.real.max()
        try:
            proved = pw.place_in_region(A, np.zeros(n), discrete=discrete, between=True).proved
        except pw.UncontrollableError as error:
            assert "interpolated at" in str(error)  # noqa: PT017
            proved = False
        assert proved == (depth > 0) or 0 < depth < 0.05
        outcomes.add(proved)
    assert outcomes == {True, False}


@pytest.mark.parametrize("parameters", [1, 2])
def test_counterexamples_join_the_set_until_it_is_proved(parameters):
    rng, mended = seeded(parameters), 0
    for _ in range(20):
        A = stable_corners(rng, 3, parameters)
        B, C = (np.eye(3) + 0.2 * rng.standard_normal(A.shape) for _ in range(2))
        assert not pw.place_in_region(A, B, C=C).gain.any()
        found = pw.place_in_region(A, B, C=C, between=True)
        assert found.proved
        assert abscissa(*(refined(M, 30) for M in (A, B, C)), found.gain) < 0
        mended += found.gain.any()
    assert mended


def test_a_narrow_window_of_instability_is_found():
    """det A(t) = (t - 1/3)^2 - 1e-12, which is negative on a stretch of 2e-6."""
    A = np.array([[[-1, t - 1 / 3 - 1e-6], [1 / 3 - t - 1e-6, 0]] for t in (0, 1)])
    with pytest.raises(pw.UncontrollableError, match=r"interpolated at 0\.33333"):
        pw.place_in_region(A, [0, 0], between=True)


def test_a_pole_that_touches_the_edge_is_not_proved():
    A = np.array([[[-1, t], [-t, 0]] for t in (-4, -1, 2)], float)
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = pw.place_schedule(A, [0, 0], np.linalg.eigvals(A), between=True)
    assert found.proved is False
    assert "in the cell from 1 to 2" in str(caught[0].message)


def test_a_schedule_is_proved_between_its_points():
    A, B = map(np.array, zip(*map(aircraft, np.linspace(45, 80, 6)), strict=True))
    found = pw.place_schedule(A, B, -np.arange(1.0, 1 + A.shape[1]), between=True)
    assert found.proved
    assert are_inside(
        refined(A, 20) - refined(B, 20) @ refined(found.gain, 20), [pw.HalfPlane(0, -1)]
    )


def test_a_schedule_that_fails_off_its_midpoint_is_caught():
    """B passes through zero a quarter of the way."""
    with pytest.warns(pw.AccuracyWarning, match="not stable in the cell from 0 to 1"):
        found = pw.place_schedule([[1.0]], [[[-1.0]], [[3.0]]], [-1], between=True)
    assert found.proved is False


STACK = np.ones((2, 1, 1))
VARYING = np.array([1.0, 2])[:, None, None]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"A": [[1.0]]}, "between needs a set"),
        ({"E": VARYING}, "same E in every plant"),
        ({"C": [1], "D": VARYING}, "same D in every plant"),
        ({"A": np.ones((2,) * 5 + (1, 1))}, "up to 4 parameters"),
        ({"region": pw.Sector(2.0)}, "convex"),
        ({"region": pw.Sampled(pw.Disk(0, 1), 0.1)}, "decay rate and a damping ratio"),
        ({"B": np.ones((3, 1, 1))}, "do not broadcast"),
        ({"A": STACK[:0]}, "at least one plant"),
        ({"A": STACK * [[[1]], [[np.nan]]]}, r"in plant 1: A\[0, 0\] is NaN"),
        ({"E": 0 * STACK}, "in plant 0: E is singular"),
        ({"pattern": [1, 1]}, "pattern"),
    ],
)
def test_what_is_not_covered_is_refused(options, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place_in_region(**{"A": STACK, "B": [1], "between": True} | options)


def test_seeds_budgets_and_progress():
    calls = []
    with pytest.raises(pw.ConvergenceError, match="after 300 evaluations"):
        pw.place_in_region(
            STACK, VARYING - 1.5, max_evaluations=300, progress=lambda *x: calls.append(x)
        )
    assert calls[0] == (100, 300)
    with pytest.raises(ZeroDivisionError):
        pw.place_in_region(STACK, VARYING - 1.5, progress=lambda *x: 1 / 0)
    A, B, C = planted_set(seeded(2), 6, 2, 3)
    np.testing.assert_array_equal(*(pw.place_in_region(A, B, C=C, seed=5).gain for _ in range(2)))


@pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")
def test_extreme_entries_give_a_gain_or_one_of_our_errors():
    rng, sizes = seeded(3), [0, 1, 1, 1, -1, -1, 5e-324, 1e-300, -1e-160, 1e160, -1e300]
    for trial in range(200):
        A, B = rng.choice(sizes, (2, 2, 2)), rng.choice(sizes, (2, 2, 1))
        try:
            found = pw.place_in_region(A, B, between=trial % 2, max_evaluations=100)
        except pw.PolewrightError as error:
            assert "nan" not in str(error).split()  # noqa: PT017
            continue
        assert np.isfinite(found.gain).all()
        assert found.margin > 0
