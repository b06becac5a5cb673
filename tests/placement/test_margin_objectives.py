"""The default and "margin" beside a quadratic regulator, whose own poles are the request."""

import numpy as np
import pytest

import fragile
import polewright as pw
import regulators
import vehicles
from oracles import true_error
from problems import chains_of_integrators, known_gain_problem
from responses import disk_margin_on_grid
from seeds import seeded


def in_other_units(A, B, poles, rng, **options):
    """The gain that is found there, in the units of A and B."""
    d, u = (10 ** rng.uniform(-3, 3, (size, 1)) for size in B.shape)
    return pw.place(A * d.T / d, B * u.T / d, poles, **options).gain * u / d.T


@pytest.mark.parametrize("period", [None, 0.01])
@pytest.mark.parametrize("name", regulators.FAMILIES)
def test_the_default_is_about_as_robust_as_the_regulator(name, period):
    rng, discrete, margins, fragilities = seeded(0), bool(period), [], []
    for A, B, poles, theirs in regulators.family(name, 40, period):
        ours = in_other_units(A, B, poles, rng) if discrete else pw.place(A, B, poles).gain
        margins.append([pw.margins(A, B, K, discrete=discrete).disk for K in (ours, theirs)])
        rates = A - discrete * np.eye(len(A))
        fragilities.append(fragile.formula(rates, B, ours) / fragile.formula(rates, B, theirs))
    ours, theirs = np.transpose(margins)
    assert np.median(ours / theirs) > 0.85
    assert np.sum(ours < np.minimum(0.4, 0.8 * theirs)) <= 1
    assert np.median(fragilities) < 1.2


@pytest.mark.parametrize("period", [None, 0.01])
@pytest.mark.parametrize("name", regulators.FAMILIES)
def test_the_margin_objective_reaches_the_regulators(name, period):
    rng, discrete, ratios = seeded(1), bool(period), []
    for A, B, poles, theirs in regulators.family(name, 20, period):
        ours = in_other_units(A, B, poles, rng, objective="margin")
        ratios.append(
            np.divide(*(pw.margins(A, B, K, discrete=discrete).disk for K in (ours, theirs)))
        )
    assert np.sum(np.less(ratios, 0.8)) <= 1
    assert np.median(ratios) > 0.98


def test_a_gentle_regulators_margin_survives_placing_its_poles():
    A, B = vehicles.LATERAL
    poles = np.linalg.eigvals(A - B @ regulators.regulator(A, B, 0.01 * np.eye(4), np.eye(2)))
    for objective, least in {"auto": 0.8 * 2, "margin": 0.98 * 2}.items():  # the regulator has 2
        result = pw.place(A, B, poles, objective=objective)
        assert result.objective == objective
        assert disk_margin_on_grid(A, B, result.gain) > least


@pytest.mark.parametrize("objective", ["auto", "margin"])
@pytest.mark.parametrize("entry", [1e-17, 1e-12, 1e-8, 1e-5, 1e-3])
def test_a_small_coupling_is_not_used(entry, objective):
    A, B = chains_of_integrators([2, 2])
    A[1, 2] = entry
    assert np.linalg.norm(pw.place(A, B, [-1, -2, -3, -4], objective=objective).gain) < 15


def test_the_margin_objective_works_wherever_objectives_do():
    A, B, poles, _ = known_gain_problem(6, m=2)
    A -= (np.linalg.eigvals(A).real.max() + 0.1) * np.eye(6)
    poles, E, aim = -np.linspace(1, 3, 6), np.diag(np.linspace(1, 2, 6)), {"objective": "margin"}
    best = pw.place(A, B, poles, **aim)
    assert best.margins.disk >= 0.98 * pw.place(A, B, poles).margins.disk
    for gain in (
        pw.place_observer(A.T, B.T, poles, **aim).gain.T,
        pw.place_batch([A], [B], poles, **aim).gain[0],
        pw.place_schedule([A, A], [B, B], poles, **aim).gain[1],
    ):
        assert gain == pytest.approx(best.gain)
    with_e = pw.place(E @ A, E @ B, poles, E=E, **aim)
    assert with_e.margins.disk == pytest.approx(best.margins.disk, rel=0.05)
    own = np.sort_complex(np.linalg.eigvals(A))
    moved = own[own.real > own[2].real + 1e-9]
    found = {
        o: pw.place_partial(A, B, moved - 1, move=moved, objective=o) for o in ("gain", "margin")
    }
    assert true_error(A, B, found["margin"].gain, found["margin"].requested_poles) < 1e-9
    assert found["margin"].margins.disk >= 0.95 * found["gain"].margins.disk


@pytest.mark.parametrize("n", [10, 20, 40, 100])
def test_the_searchs_own_units_do_not_run_away_along_a_chain(n):
    """With B = I, cancelling the chain places these poles with a gain of norm 1."""
    A, poles = np.eye(n, k=-1), 5e-4 * 0.84 ** np.arange(n)
    gain = pw.place(A, np.eye(n), poles, discrete=True).gain
    assert np.linalg.norm(gain, 2) < 300
