"""A system is read whole, in whatever form it comes."""

from types import SimpleNamespace

import control
import numpy as np
import pytest
from scipy import linalg, signal

import polewright as pw
from seeds import seeded

NUM, DEN = [2, 8, 6], [2, 22, 76, 80]  # zeros -1, -3; poles -2, -4, -5
FORMS = [control.tf(NUM, DEN), signal.lti(NUM, DEN), signal.lti([-1, -3], [-2, -4, -5], 1)]


def assert_same_values(found, expected, rtol=1e-9):
    assert len(found) == len(expected)
    gaps = abs(np.subtract.outer(found, expected)) / np.abs(expected)
    assert gaps.min(axis=0).max() <= rtol


def response(system, s):
    return system.C @ np.linalg.solve(s * np.eye(len(system.A)) - system.A, system.B) + system.D


def sampled(h=0.01):
    return control.ss([[0, 1], [-100, -0.2]], [[0], [1]], [[1, 0]], 0).sample(h)


@pytest.mark.parametrize("make", [control.ss, signal.lti])
def test_a_systems_own_outputs_bring_their_feedthrough(make):
    system = make(1, 1, 1, 0.6)
    k = pw.place_in_region(system, "left", C=system.C).gain.item()
    assert 1 - k / (1 + 0.6 * k) < 0
    assert k == pw.place_in_region(1, 1, "left", C=1, D=0.6).gain.item()
    with pytest.warns(pw.AccuracyWarning, match="the system has a D, but C is not its own"):
        pw.place_in_region(system, "left", C=2)
    assert 1 - 2 * pw.place_in_region(system, "left", C=2, D=0).gain.item() < 0


@pytest.mark.parametrize(
    "region", ["left", pw.HalfPlane(-2, -1), pw.Sector.from_damping(0.7), pw.Disk(-5, 2)]
)
def test_a_region_for_the_s_plane_is_noticed_in_discrete_time(region):
    for call in (pw.place_in_region, pw.count_eigenvalues):
        with pytest.warns(pw.AccuracyWarning, match='z-plane.*"unit-disk"'):
            call(sampled(), region=region)
    with pytest.warns(pw.AccuracyWarning, match="z-plane"):
        pw.count_zeros(control.tf(sampled()), region)
    pw.count_eigenvalues(sampled().A, region)


def test_a_region_for_the_z_plane_brings_a_warning_only_with_an_unstable_loop():
    wanted = [pw.Disk(0, 0.9), pw.Sector(0.3, 0), "right"]
    assert (abs(pw.place_in_region(sampled(), wanted).poles) < 0.9).all()
    with pytest.warns(pw.AccuracyWarning, match="modulus 2, so the loop is not stable"):
        pw.place_in_region(control.ss(2, 1, 1, 0, 0.1), "right")


@pytest.mark.parametrize("system", FORMS)
def test_a_transfer_function_serves_where_the_states_do_not_matter(system):
    assert_same_values(pw.transmission_zeros(system), [-1, -3])
    assert pw.count_eigenvalues(system, pw.HalfPlane(-3, -1)).inside == 2
    found = pw.minimal_realization(system)
    assert (found.order, found.dt) == (3, 0)
    assert response(found, 1j).item() == pytest.approx(np.polyval(NUM, 1j) / np.polyval(DEN, 1j))
    a, b, c, _ = signal.tf2ss(NUM, DEN)
    gramians = [linalg.solve_continuous_lyapunov(m, -v @ v.T) for m, v in ((a, b), (a.T, c.T))]
    expected = np.linalg.eigvals(gramians[0] @ gramians[1]) ** 0.5
    assert_same_values(pw.hankel_singular_values(system), expected, 1e-7)

    gain = pw.place_output(system, [-1.5]).gain.item()
    assert gain == pytest.approx(-np.polyval(DEN, -1.5) / np.polyval(NUM, -1.5))


def test_a_region_is_reached_through_the_outputs_of_a_transfer_function():
    k = pw.place_in_region(control.tf([1, 3], [1, -1]), pw.HalfPlane(-1, -1)).gain.item()
    assert (1 - 3 * k) / (1 + k) < -1


@pytest.mark.parametrize("system", FORMS)
def test_it_is_refused_where_they_do(system):
    calls = [pw.controllability, pw.observability, pw.gramian, pw.kalman_decomposition]
    calls += [lambda s: pw.place(s, [-1, -2, -3]), lambda s: pw.place_batch([s], [-1, -2, -3])]
    for call in calls:
        with pytest.raises(pw.InputError, match="depends on the choice of states"):
            call(system)


def test_a_transfer_function_keeps_its_time_base_and_its_hidden_modes():
    for system in (
        control.tf([1, -0.5], [1, -0.75, 0.125], 0.1),
        signal.dlti([0.5], [0.5, 0.25], 1, dt=0.1),
    ):
        found = pw.minimal_realization(system)
        assert (found.order, found.dt) == (1, 0.1)
        assert found.removed_poles == pytest.approx([0.5])
        assert pw.hankel_singular_values(system)[0] == pytest.approx(1 / (1 - 0.25**2))
    assert pw.minimal_realization(control.tf(3, 2)).D.item() == 1.5


@pytest.mark.parametrize("order", range(7))
def test_factors_of_every_kind_have_their_response(order):
    rng = seeded(order)

    def values(count):
        pairs = -rng.uniform(1, 9, rng.integers(count // 2 + 1)) * (1 + 1j)
        return rng.permutation([*pairs, *pairs.conj(), *-rng.uniform(1, 9, count - 2 * len(pairs))])

    for count in [*range(order + 1)] * 3:
        zeros, poles = values(count), values(order)
        found = pw.minimal_realization(signal.lti(zeros, poles, 3), tol=0)
        expected = 3 * np.prod(2j - zeros) / np.prod(2j - poles)
        assert response(found, 2j).item() == pytest.approx(expected, rel=1e-9)


def test_the_factors_of_a_narrow_filter_are_not_multiplied_out():
    """As a polynomial of doubles this denominator is not even stable."""
    zeros, poles, gain = signal.cheby2(10, 60, 1e-3, output="zpk")
    system = signal.dlti(zeros, poles, gain)
    assert_same_values(pw.transmission_zeros(system) - 1, zeros - 1, 1e-7)
    assert 0.9 < pw.hankel_singular_values(system)[0] < 1


def test_entries_that_share_a_pole_do_not_repeat_it():
    row = control.tf([[[1], [1]]], [[[1, -1], [1, 1, -2]]])
    assert pw.minimal_realization(row).order == 2
    square = control.tf([[[1], [1]], [[1], [1]]], [[[1, 1], [1, 2]], [[1, 1], [1, 3]]])
    found = pw.minimal_realization(square)
    assert found.order == 3
    np.testing.assert_allclose(response(found, 1j), square(1j))
    rosenbrock = control.tf([[[1], [2]], [[1], [1]]], [[[1, 1], [1, 3]], [[1, 1], [1, 1]]])
    assert_same_values(pw.transmission_zeros(rosenbrock), [1])
    column = signal.lti([[0, 1], [1, 0]], [1, -3, 2])
    assert pw.place_output(column, [-1, -2]).gain == pytest.approx(np.array([[0, 6]]), abs=1e-12)
    assert (pw.is_stable(square), pw.is_stable(row), pw.is_stable(column)) == (True, False, False)


def test_digits_that_the_states_cannot_hold_are_reported():
    with pytest.warns(pw.AccuracyWarning, match="fewer than seven digits of the numerator"):
        pw.transmission_zeros(control.tf([1, 1e-7], [1, 1e7]))


@pytest.mark.parametrize(
    ("system", "options", "words"),
    [
        (control.tf([1, 2], [1]), {}, r"improper transfer function, with 1 zero\(s\) and 0"),
        (signal.lti([1, 2], [1], 1), {}, "improper"),
        (signal.lti([], [-1j, -2], 1), {}, "A.poles lacks the conjugate"),
        (signal.lti([1], [1, np.nan]), {}, r"A.den\[1\] is NaN"),
        (control.tf([1e300], [1e-300, 1]), {}, "differ too much"),
        (FORMS[0], {"D": 1}, "D must be left out"),
        (FORMS[0], {"E": np.eye(3)}, "E must be left out"),
    ],
)
def test_bad_transfer_functions(system, options, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place_output(system, [-1], **options)


def descriptor(dt=0):
    return SimpleNamespace(A=[[-1.0]], B=[[1.0]], C=[[1.0]], D=[[0.0]], E=[[-2.0]], dt=dt)


def test_a_systems_e_is_used_or_reported():
    system = descriptor()
    assert (pw.is_stable(system), pw.is_stable(descriptor(0.1))) == (False, True)
    assert pw.count_eigenvalues(system).outside == 1
    assert pw.place_output(system, [-1]).gain.item() == pytest.approx(-3)
    assert pw.place_batch([system], [-1]).gain.item() == pytest.approx(-3)
    assert pw.place_in_region(system, E=[[-2]]).gain.item() < -1
    system.B = system.C = [[0.0]]
    assert pw.controllability(system).uncontrollable_poles == [0.5]
    assert pw.observability(system).unobservable_poles == [0.5]
    with pytest.warns(pw.AccuracyWarning, match="in place of the system's own E"):
        assert pw.is_stable(system, E=1)
    system.B = system.C = [[1.0]]
    for result in (
        pw.place(system, [-1]),
        pw.place_observer(system, [-1]),
        pw.place_partial(system, [-1], keep="left"),
    ):
        np.testing.assert_allclose(result.gain, np.add(system.A, system.E))
    for call in (pw.staircase, pw.jordan_structure, pw.transmission_zeros):
        with pytest.warns(pw.AccuracyWarning, match="the system has an E"):
            call(system)
    for system.E in (None, [], np.eye(1)):
        pw.staircase(system)


@pytest.mark.parametrize("place", [pw.place_batch, pw.place_schedule])
def test_a_list_of_systems_is_a_stack_with_its_time_base(place):
    grid = [[sampled(h * k) for h in (0.0100, 0.0101, 0.0102)] for k in (1, 1.01)]
    A, B = (np.array([[getattr(s, name) for s in row] for row in grid]) for name in "AB")
    poles = [0.9, 0.95]
    expected = place(A, B, poles, discrete=True)
    as_array = np.empty((2, 3), object)
    for i, j in np.ndindex(2, 3):
        as_array[i, j] = signal.dlti(A[i, j], B[i, j], [1, 0], 0)
    for found in (place(grid, poles), place(as_array, poles=poles)):
        np.testing.assert_array_equal(found.gain, expected.gain)
        np.testing.assert_array_equal(found.pole_error, expected.pole_error)
    assert place(grid[0][0], [poles, poles]).gain.shape == (2, 1, 2)
    with pytest.raises(pw.InputError, match=r"discrete is False, but A\[0\]\[0\] is in discrete"):
        place(grid, poles, discrete=False)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        (
            control.ss(np.eye(2), [0, 1], [1, 0], 0),
            r"A\[0\] is in discrete time, but A\[1\] is in c",
        ),
        (control.ss(1, 1, 1, 0, 0.1), r"the system A\[1\] has matrices of shapes"),
        (np.eye(2), r"A\[1\] is a ndarray"),
        ([sampled()], "A is ragged"),
    ],
)
def test_bad_lists(rest, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place_batch([sampled(), rest], [0.1, 0.2])
    with pytest.raises(pw.InputError, match="B must be left out"):
        pw.place_batch([sampled()], [0, 1], [0.1, 0.2])
