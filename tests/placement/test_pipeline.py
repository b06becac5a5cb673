"""Every call runs through one pipeline, so they agree, and their options combine."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.linalg import eigvals

import polewright as pw
from families import PENDULUM, chain, copies, sample
from problems import chains_of_integrators, hidden_part, pole_error
from seeds import seeded
from vehicles import (
    AIRCRAFT_POLES,
    LATERAL,
    LATERAL_POLES,
    LATERAL_VECTORS,
    QUADROTOR_POLES,
    aircraft,
    along,
    quadrotor,
)


def outcome(call, *arguments, **options):
    """The gain, or None, and whether the call refused or warned."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = call(*arguments, **options)
        except pw.PolewrightError:
            return None, "refused"
    if not np.all(getattr(result, "ok", True)):
        return None, "refused"
    return result.gain, "warned" if caught else "quiet"


def requests(rng, inputs):
    """Many are so sensitive that the check decides by a hair."""
    for n in rng.integers(6, 20, 30):
        yield rng.standard_normal((n, n)), rng.standard_normal((n, inputs)), -np.arange(1.0, n + 1)
    yield *copies(*PENDULUM, inputs), np.repeat([-1.0, -2], inputs)
    yield *chains_of_integrators([12] + [2] * (inputs - 1)), np.full(10 + 2 * inputs, -1.0)
    yield *sample(*chain(3, inputs), 1e-4), np.exp(-1e-4 * np.arange(1, 7))
    yield *hidden_part(rng, 5, 1, inputs)[:2], -np.arange(1.0, 6)


@pytest.mark.parametrize("inputs", [1, 2])
def test_the_same_problem_has_the_same_answer_through_every_call(inputs):
    result_kinds = set()
    for A, B, poles in requests(seeded(inputs), inputs):
        unit = np.eye(len(A))
        gain, result_kind = outcome(pw.place, A, B, poles)
        result_kinds.add(result_kind)
        for other, said in (
            outcome(pw.place, A, B, poles, E=unit),
            outcome(pw.place_output, A, B, unit, poles),
            outcome(pw.place_batch, A[None], B, poles),
            outcome(pw.place_batch, A[None], B, poles, E=unit),
            outcome(pw.place_partial, A, B, poles, move=pw.Disk(0, 1e9)),
        ):
            assert said == result_kind
            assert gain is None or np.array_equal(np.reshape(other, gain.shape), gain)
        first = outcome(pw.place, A, B, poles, objective="fragility")[1]
        assert outcome(pw.place_schedule, [A] * 3, B, poles)[1] == first
    assert {"quiet", "refused"} <= result_kinds


def test_place_never_contradicts_controllability_in_silence():
    rng, contradictions = seeded(0), 0
    for k in range(300):
        if k % 2:
            A, B, _ = hidden_part(rng, 4, 1, 1 + k % 4 // 2)
            poles = np.linalg.eigvals(A) - 0.01
        else:
            slow = rng.uniform(1, 9, 2) * 10.0 ** rng.integers(-7, -3)
            A, B, poles = np.diag([*slow, -1e9]), np.ones(3), np.array([*-slow, -1e9])
        with warnings.catch_warnings(action="ignore"):
            if pw.controllability(A, B):
                continue
        result_kind = outcome(pw.place, A, B, poles)[1]
        assert result_kind != "quiet"
        assert k % 2 or outcome(pw.place_partial, A, B, poles[:2], keep="left")[1] != "quiet"
        contradictions += result_kind == "warned"
    assert contradictions > 0


@pytest.mark.parametrize("objective", ["auto", "conditioning", "fragility", "gain"])
def test_a_tiny_entry_changes_no_gain_by_much(objective):
    for A, B in (
        chains_of_integrators([2, 2]),
        chains_of_integrators([3, 1]),
        copies(*PENDULUM, 2),
    ):
        plain = norm(pw.place(A, B, [-1, -2, -3, -4], objective=objective).gain)
        for i, j in np.argwhere(A == 0):
            for entry in (1e-17, 1e-12, 1e-8):
                other = A.copy()
                other[i, j] = entry
                # The objectives have several local minima, whose gains differ by less than this.
                assert (
                    norm(pw.place(other, B, [-1, -2, -3, -4], objective=objective).gain) < 3 * plain
                )


@pytest.mark.parametrize(
    ("plant", "values", "poles"),
    [
        (aircraft, np.linspace(40, 80, 21), AIRCRAFT_POLES),
        (
            lambda v: sample(*aircraft(v), 1e-3),
            np.linspace(40, 60, 11),
            np.exp(1e-3 * AIRCRAFT_POLES),
        ),
        (quadrotor, np.linspace(1, 1.3, 7), QUADROTOR_POLES),
    ],
)
def test_units_change_no_loop_of_a_schedule(plant, values, poles):
    rng, (A, B) = seeded(0), along(plant, values)
    plain = pw.place_schedule(A, B, poles).gain
    for _ in range(6):
        d, u = (10 ** rng.uniform(-3, 3, size) for size in B.shape[1:])
        scaled = pw.place_schedule(A * d / d[:, None], B * u / d[:, None], poles).gain
        assert norm(scaled * u[:, None] / d - plain) < 1e-4 * norm(plain)


def heat_in_a_flow(n, speed):
    """A, b, and the gain that moves the one unstable pole, +2, to -2."""
    h, k = 1 / (n + 1), np.arange(n)
    low, up = 1 / h**2 + speed / (2 * h), 1 / h**2 - speed / (2 * h)
    diagonal = 2 - 2 * np.sqrt(low * up) * np.cos(np.pi * h)
    A = low * np.eye(n, k=-1) + up * np.eye(n, k=1) + diagonal * np.eye(n)
    gain = 4 * (up / low) ** (k / 2) * np.sin((k + 1) * np.pi * h) / np.sin(np.pi * h)
    return A, np.eye(n)[0], gain


@pytest.mark.parametrize(("n", "speed"), [(30, 20), (66, 62), (60, 80), (200, 100)])
def test_a_flow_does_not_hide_the_poles(n, speed):
    A, b, gain = heat_in_a_flow(n, speed)
    # The pole 2 is known to eps times the norm of A, which is 4 n^2.
    np.testing.assert_allclose(pw.place_partial(A, b, [-2], keep="left").gain[0], gain, rtol=1e-8)


@pytest.mark.parametrize("mass", [1, 2])
def test_a_kept_pole_is_measured_by_how_far_the_gain_moves_it(mass):
    x, h = np.linspace(-40, 40, 100, retstep=True)
    up, down = np.eye(100, k=1), np.eye(100, k=-1)
    M = -(2 + 0.4j) * (up - down) / (2 * h) + (1 - 1j) * (up + down - 2 * np.eye(100)) / h**2
    M += np.diag(0.42 - 0.005 * x**2)
    A = np.block([[M.real, -M.imag], [M.imag, M.real]])
    B = np.kron(np.eye(2), np.exp(-((x[:, None] + 1) ** 2)))
    own = np.linalg.eigvals(A)
    poles = -0.1 + 1j * own[own.real > 0].imag
    gain = pw.place_partial(mass * A, mass * B, poles, keep="left", E=mass * np.eye(200)).gain
    found = np.linalg.eigvals(A - B @ gain)
    assert max(abs(found - pole).min() for pole in poles) < 1e-8
    assert found.real.max() < 0


@pytest.mark.parametrize("plant", [aircraft(54), chain(3, 2), quadrotor(1)])
def test_bad_units_do_not_inflate_the_gain_for_a_region(plant):
    (A, B), rng = plant, seeded(1)
    wanted = [pw.HalfPlane(-1, -1), pw.Sector.from_damping(0.6)]
    plain = pw.place_in_region(A, B, wanted).gain
    ratios = []
    for _ in range(12):
        d = 10.0 ** rng.integers(-3, 4, len(A))
        scaled = pw.place_in_region(A * d / d[:, None], B / d[:, None], wanted).gain
        ratios.append(norm(scaled) / norm(plain * d))
    # Each is a local minimum, so neither is always the smaller.
    assert np.median(ratios) < 1.5
    assert max(ratios) < 10


def test_the_objective_named_is_the_one_that_chose_the_gain():
    A, B = aircraft(54)
    for C in (np.eye(4), np.diag([1.0, 2, 4, 8])):
        result = pw.place_output(A, B, C, AIRCRAFT_POLES)
        direct = pw.place(A, B, AIRCRAFT_POLES, objective=result.objective)
        np.testing.assert_allclose(result.gain @ C, direct.gain, rtol=1e-12)


def test_the_trace_says_what_ran_and_which_gain_won():
    A, B = aircraft(54)
    assert [tuple(step) for step in pw.place(*PENDULUM, [-1, -2]).trace] == [
        ("small system", "returned", "the only gain")
    ]
    trace = pw.place(A, B, AIRCRAFT_POLES, near=np.ones((2, 4))).trace
    assert [step.strategy for step in trace if step.outcome == "returned"] == ["least change"]
    assert trace[0].strategy.startswith("least change: ")
    assert (trace[-1].strategy, trace[-1].outcome) == ("given gain", "rejected")
    assert "pole error" in trace[-1].reason
    header, first = str(trace).splitlines()[:2]
    assert header.split() == ["strategy", "outcome", "reason"]
    assert first.index(trace[0].outcome) == header.index("outcome")


def test_an_option_that_cannot_act_is_not_passed_over():
    A, B = aircraft(54)
    with pytest.warns(pw.AccuracyWarning, match="gain_weight has no effect"):
        pw.place(A, B, AIRCRAFT_POLES, method="deflation", gain_weight=0.5)
    with pytest.warns(pw.AccuracyWarning, match="shifts has no effect"):
        pw.place_partial(np.diag([1, -1, -2]), np.ones(3), [-3], left_basis=[1, 0, 0], shifts=[1])
    A, B = chain(4, 3)
    poles = [-1 + 1j, -1 - 1j, -2 + 1j, -2 - 1j]
    gains = [
        pw.place_partial(A, B, poles, move=[0.3j, 1j], gain_weight=w).gain for w in (0.01, 0.9)
    ]
    assert norm(gains[1]) < norm(gains[0])


MASS = np.eye(4) + 0.2 * np.eye(4, k=1) + 0.1 * np.eye(4, k=-2)
PATTERN = np.array([[1, 1, 1, 0], [1, 0, 1, 1]], bool)
OPTIONS = {
    "E": MASS,
    "near": np.full((2, 4), 0.1),
    "pattern": PATTERN,
    "eigenvectors": LATERAL_VECTORS,
    "objective": "gain",
}


def run(call, options):
    """The gain for the lateral aircraft, and the poles that its loop is to have or None."""
    (A, B), E = LATERAL, options.get("E", np.eye(4))
    own = eigvals(A, E)
    if call == "place_observer":
        turned = {k: v.T if k in ("E", "near", "pattern") else v for k, v in options.items()}
        return pw.place_observer(A.T, B.T, LATERAL_POLES, **turned).gain.T, LATERAL_POLES
    if call == "place_partial":
        if "eigenvectors" in options:
            options = options | {"eigenvectors": LATERAL_VECTORS[:, :2]}
        pair = own.imag != 0
        result = pw.place_partial(A, B, LATERAL_POLES[:2], move=own[pair], **options)
        return result.gain, np.r_[LATERAL_POLES[:2], own[~pair]]
    if call == "place_output":
        C = np.diag([1.0, 2, 4, 8])
        return pw.place_output(A, B, C, LATERAL_POLES, **options).gain @ C, LATERAL_POLES
    if call == "place_in_region":
        return pw.place_in_region(A, B, pw.HalfPlane(-1, -1), **options).gain, None
    if call == "place":
        return pw.place(A, B, LATERAL_POLES, **options).gain, LATERAL_POLES
    return getattr(pw, call)([1.01 * A, A], B, LATERAL_POLES, **options).gain[1], LATERAL_POLES


def documented_table():
    page = (Path(__file__).parents[2] / "docs" / "placement.md").read_text(encoding="utf-8")
    header, *rows = (
        re.findall(r"\w+", line) for line in re.findall(r"^\| (?:call|`place\w*`) \|.*", page, re.M)
    )
    return [
        (call, option, cell)
        for call, *cells in rows
        for option, cell in zip(header[1:], cells, strict=True)
    ]


def test_the_manual_lists_every_call_against_every_option():
    assert len(documented_table()) == 7 * len(OPTIONS)


@pytest.mark.parametrize(("call", "option", "cell"), documented_table())
@pytest.mark.parametrize("with_e", [False, True])
def test_an_option_acts_or_is_refused_by_name(call, option, cell, with_e):
    base = {"E": MASS} if with_e and option != "E" else {}
    options = base | {option: OPTIONS[option]}
    if cell == "no":
        with pytest.raises((pw.InputError, TypeError), match=option):
            run(call, options)
        return
    gain, poles = run(call, options)
    found = eigvals(LATERAL[0] - LATERAL[1] @ gain, options.get("E", np.eye(4)))
    assert found.real.max() < -1 if poles is None else pole_error(found, poles) < 1e-8
    assert not np.array_equal(gain, run(call, base)[0])
    assert option != "pattern" or not gain[~PATTERN].any()


@pytest.mark.parametrize("E", [None, MASS])
def test_partial_placement_gives_the_eigenvectors_and_keeps_the_other_modes(E):
    A, B = LATERAL
    own, vectors = np.linalg.eig(A if E is None else np.linalg.solve(E, A))
    wanted = np.array([[1, np.nan, np.nan, 0], [np.nan] * 4]).T
    result = pw.place_partial(
        A, B, [-2 + 2j, -2 - 2j], move=own[own.imag != 0], eigenvectors=wanted, E=E
    )
    assert norm(result.gain @ vectors[:, own.imag == 0]) < 1e-12 * norm(result.gain)
    assert abs(result.eigenvectors[3, :2]).max() < 1e-12
    assert result.eigenvector_errors.max() < 1e-12


@pytest.mark.parametrize("option", ["E", "pattern", "eigenvectors"])
def test_a_schedule_stays_smooth_under_each_option(option):
    A, B = LATERAL
    paces = np.linspace(1, 1.3, 16)[:, None, None]
    free = LATERAL_VECTORS * np.where([[1, 1, 0, 0]], 1, np.nan)
    value = {"E": MASS * paces**0.5, "pattern": PATTERN, "eigenvectors": free}[option]
    result = pw.place_schedule(A * paces, B, LATERAL_POLES, **{option: value})
    assert result.midpoint_error.max() < 0.01
    assert norm(np.diff(result.gain, axis=0), axis=(1, 2)).max() < 0.1 * norm(result.gain[0])


def test_each_member_of_a_batch_has_its_own_e():
    A, B = LATERAL
    E = np.array([MASS, 2 * MASS, np.zeros((4, 4))])
    for check in (True, False):
        with pytest.warns(pw.AccuracyWarning, match=r"index \(2,\): E is singular"):
            result = pw.place_batch(A, B, LATERAL_POLES, E=E, check=check)
        for k in (0, 1):
            assert pole_error(eigvals(A - B @ result.gain[k], E[k]), LATERAL_POLES) < 1e-10
    with pytest.raises(pw.InputError, match="E must have shape"):
        pw.place_batch(A, B, LATERAL_POLES, E=np.eye(3))
