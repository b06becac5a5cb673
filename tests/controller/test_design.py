"""design_controller, beside loops that python-control and SciPy assemble."""

import itertools
import warnings

import control
import numpy as np
import pytest
from scipy import linalg, signal

import polewright as pw
from families import chain, copies
from machines import four_tanks, motor_drive
from problems import pole_gaps
from seeds import seeded

SERVO = [[0, 1], [0, -2]], [0, 30], [1, 0]
thin_margins = pytest.mark.filterwarnings("ignore:the loop has a thin margin")


def closed(plant, controller):
    """From the reference to the outputs, for a plant in the controller's time base."""
    law, t = controller.to_control(), len(controller.tracked)
    back = np.vstack([np.zeros((t, plant.noutputs)), np.eye(plant.noutputs)])
    return control.feedback(plant * law, control.ss([], [], [], back, law.dt), 1)[:, :t]


def test_the_textbooks_pi_controller():
    found = pw.design_controller(control.tf(1, [1, 1]), np.roots([1, 2.8, 4]), integral=True)
    s = 0.3 + 2j
    np.testing.assert_allclose(found.to_control()(s)[0], [4 / s, -9 / 5 * (1 + 20 / (9 * s))])


@thin_margins
@pytest.mark.parametrize(
    ("observer", "dt", "integral", "resonant", "has_d"),
    [
        case
        for case in itertools.product(
            ["predictor", "current", "reduced"], [None, 0.05], [False, True], [[], [1.5]], [0, 1]
        )
        if case[:2] != ("current", None)
    ],
)
def test_every_combination_has_its_poles_and_tracks(observer, dt, integral, resonant, has_d):
    rng = seeded(1)
    A, B = -np.diag([1.0, 2, 3, 4]) + 0.2 * rng.standard_normal((4, 4)), np.tile(np.eye(2), (2, 1))
    C, D = B.T + 0.1 * rng.standard_normal((2, 4)), has_d * np.array([[0.2, 0.05], [0, 0.1]])
    poles = -np.linspace(1, 4, 4 + 2 * integral + 4 * len(resonant))
    estimated = -np.linspace(5, 7, 2 if observer == "reduced" else 4)
    options = {"observer": observer, "dt": dt, "integral": integral, "resonant": resonant}
    found = pw.design_controller((A, B, C, D), poles, observer_poles=estimated, **options)
    plant = control.ss(A, B, C, D)
    loop = closed(control.c2d(plant, dt) if dt else plant, found)
    values = np.log(loop.poles()) / dt if dt else loop.poles()
    assert pole_gaps(values, np.r_[poles, estimated]).max() < 1e-3
    for w in [0, *resonant]:
        np.testing.assert_allclose(
            loop(np.exp(1j * w * dt) if dt else 1j * w), np.eye(2), atol=1e-7
        )
    np.testing.assert_allclose(found.steady_state, np.eye(2), atol=1e-7)


@thin_margins
@pytest.mark.parametrize("samples", [0.3, 1, 2.75, 6])
def test_a_delay_is_that_of_a_finely_sampled_plant(samples):
    dt, fine = 0.02, 20
    options = {"observer_poles": [-20, -25], "integral": True, "dt": dt, "delay": samples * dt}
    found = pw.design_controller(SERVO, [-5, -6, -7], **options)
    run = found.simulate(2)
    held = np.r_[np.zeros(round(samples * fine)), np.repeat(run.u[:, 0], fine)]
    y = signal.dlsim(
        signal.StateSpace(SERVO[0], [[0], [30]], SERVO[2], 0).to_discrete(dt / fine), held
    )[1]
    np.testing.assert_allclose(run.y, y[::fine][: len(run.y)], atol=1e-10)
    slowest = np.sort(found.s_poles.real)[-5:]
    np.testing.assert_allclose(slowest, [-25, -20, -7, -6, -5], rtol=1e-5)


def test_gains_of_a_regulator_and_a_kalman_filter_may_be_passed():
    plant = control.ss(*SERVO, 0)
    sampled = control.c2d(plant, 0.01)
    model = pw.design_controller(plant, [-1, -2, -3], integral=True, dt=0.01).model
    K, _, first = control.dlqr(*model, np.diag([1, 0.01, 10]), 1)
    L, _, second = control.dlqe(sampled.A, sampled.B, sampled.C, 1, 1e-6)
    found = pw.design_controller(plant, gain=K, observer_gain=L, integral=True, dt=0.01)
    assert pole_gaps(closed(sampled, found).poles(), np.r_[first, second]).max() < 1e-8


def test_a_sampled_plant_gives_the_controller_of_its_continuous_one():
    options = {"poles": [-5, -6], "observer_poles": [-20, -25], "delay": 0.02}
    expected = pw.design_controller(SERVO, dt=0.01, **options)
    sampled = control.c2d(control.ss(*SERVO, 0), 0.01)
    for found in (
        pw.design_controller(sampled, **options),
        pw.design_controller(control.ssdata(sampled), discrete=True, dt=0.01, **options),
        pw.design_controller(
            (2 * np.array(SERVO[0]), [0, 60], [1, 0]), E=2 * np.eye(2), dt=0.01, **options
        ),
    ):
        np.testing.assert_allclose(found.to_scipy().A, expected.A, atol=1e-9)


@thin_margins
@pytest.mark.parametrize("dt", [None, 0.01])
def test_regions_are_in_the_s_plane(dt):
    wanted = [pw.HalfPlane(-4, -1), pw.Sector.from_damping(0.6)]
    found = pw.design_controller(
        SERVO, wanted, observer_poles=pw.Disk(-30, 10), integral=True, dt=dt
    )
    assert all(s in region for s in found.s_poles for region in wanted)
    assert sum(s in pw.Disk(-30, 10) for s in found.s_poles) == 2


def test_placements_options_pass_through():
    machine = four_tanks()
    default, small = machine.design(), machine.design(objective="gain")
    assert linalg.norm(small.gain) < linalg.norm(default.gain)
    quiet = machine.design(observer_options={"objective": "gain"})
    assert linalg.norm(quiet.observer_gain) < linalg.norm(default.observer_gain)


@thin_margins
@pytest.mark.parametrize("dt", [None, 1e-2, 1e-6])
@pytest.mark.parametrize("spread", [0, 8])
@pytest.mark.parametrize("kind", ["integrators", "undamped", "identical"])
def test_structured_plants_in_any_units_and_at_any_rate(kind, spread, dt):
    A, B = {
        "integrators": lambda: (np.eye(4, k=1), np.eye(4)[:, 3:]),
        "undamped": lambda: chain(2),
        "identical": lambda: copies(np.array([[0.0, 1], [-1, 0]]), np.array([[0.0], [1]]), 2),
    }[kind]()
    C = np.eye(4)[[0, 2] if kind == "identical" else [0]]
    units = 10.0 ** seeded(2).uniform(-spread, spread, 4)
    poles, estimated = pw.choose_poles(4 + len(C), bandwidth=1), pw.choose_poles(4, bandwidth=3)
    plant = A * units / units[:, None], B / units[:, None], C * units
    found = pw.design_controller(plant, poles, observer_poles=estimated, integral=True, dt=dt)
    assert pole_gaps(found.s_poles, np.r_[poles, estimated]).max() < 1e-4
    np.testing.assert_allclose(found.steady_state, np.eye(len(C)), atol=1e-6)


@thin_margins
@pytest.mark.parametrize("observer", ["predictor", "current", "reduced"])
def test_feedback_and_observer_join_unconnected_parts_in_the_same_units(observer):
    A, B = copies(np.array([[0.0, 1], [-1, 0]]), np.array([[0.0], [1]]), 2)
    poles, rng = pw.choose_poles(6, bandwidth=1), seeded(4)
    estimated = pw.choose_poles(2 if observer == "reduced" else 4, bandwidth=3)
    options = {"observer": observer, "observer_poles": estimated, "integral": True, "dt": 1e-3}
    disks = []
    for spread in [0] + [8] * 8:
        units = 10.0 ** rng.uniform(-spread, spread, 4)
        plant = A * units / units[:, None], B / units[:, None], np.eye(4)[[0, 2]] * units
        disks.append(pw.design_controller(plant, poles, **options).margins.disk)
    # The searches are local, and differ by a factor of two. Units that disagree cost thousands.
    assert min(disks) > disks[0] / 10


def test_a_thin_margin_says_what_to_change():
    pendulum = [[0, 1], [100, 0]], [0, 1], [1, 0]
    with pytest.warns(pw.AccuracyWarning, match="thin margin.*the observer costs it"):
        pw.design_controller(pendulum, [-10, -11], observer_poles=[-4, -5])
    with pytest.warns(pw.AccuracyWarning, match="thin margin.*shorter dt or delay"):
        pw.design_controller(pendulum, [-30, -35], dt=0.02, delay=0.12)
    with pytest.warns(pw.AccuracyWarning, match="^the request slows the plant's pole -900 down"):
        pw.design_controller(([[0, 1], [0, -900]], [0, 1], [1, 0]), [-5, -6])
    with pytest.warns(pw.AccuracyWarning, match="assembled loop is not stable"):
        assert pw.design_controller(pendulum, gain=[1, 1]).steady_state is None


WASHOUT = [[0, 1], [-2, -3]], [0, 1], [0, 1]
NOTCH = [[0, 1], [-2, -3]], [0, 1], [2, -3], 1


@pytest.mark.parametrize(
    ("plant", "options", "error", "words"),
    [
        (
            WASHOUT,
            {"poles": [-1, -2, -3], "integral": True},
            pw.NoSolutionError,
            "zero at the origin",
        ),
        (NOTCH, {"poles": [-1] * 4, "resonant": 2}, pw.NoSolutionError, "blocks the resonator"),
        ((*SERVO[:2], np.eye(2)), {}, pw.NoSolutionError, "2 tracked outputs.*only 1 input"),
        (SERVO, {"poles": [-1 + 40j, -1 - 40j], "dt": 0.1}, pw.InputError, "Nyquist.*31.4"),
        (SERVO, {"integral": True}, pw.InputError, "must hold 3 values.*2 states and 1 integrator"),
        (SERVO, {"observer_poles": [-9]}, pw.InputError, "observer_poles must hold 2 values"),
        (SERVO, {"poles": [0.9, 0.8], "dt": 0.1}, pw.InputError, "s-plane"),
        (SERVO, {"poles": "unit-disk", "dt": 0.1}, pw.InputError, "s-plane"),
        (SERVO, {"poles": None}, pw.InputError, "poles is missing"),
        (SERVO, {"gain": [1, 1]}, pw.InputError, "poles must be left out"),
        (SERVO, {"delay": 0.1}, pw.InputError, "delay needs dt"),
        (SERVO, {"dt": -1}, pw.InputError, "dt must be positive"),
        (SERVO, {"discrete": True}, pw.InputError, "pass dt"),
        (SERVO, {"limits": (1, -1)}, pw.InputError, "low below high"),
        (SERVO, {"limits": 5}, pw.InputError, "limits must be a pair"),
        (SERVO, {"limits": (np.nan, 1)}, pw.InputError, "limits"),
        (SERVO, {"tracked": [1]}, pw.InputError, "tracked holds 1"),
        (SERVO, {"tracked": [True]}, pw.InputError, "numbers of outputs"),
        (SERVO, {"observer": "current"}, pw.InputError, "observer needs observer_poles"),
        (SERVO, {"observer_options": {"tol": 1e-9}}, pw.InputError, "no effect"),
        (SERVO, {"seed": 1}, pw.InputError, "seed has no effect"),
        (SERVO[:2], {}, pw.InputError, "plant must be a system or a tuple"),
        (control.tf(1, [1, 1, 1]), {}, pw.InputError, "pass 2 poles, or 1 with"),
        (
            (*SERVO[:2], [0, 1]),
            {"observer_poles": [-8, -9], "tracked": []},
            pw.UncontrollableError,
            "unobservable",
        ),
    ],
)
def test_an_impossible_request_names_its_cause(plant, options, error, words):
    with pytest.raises(error, match=words):
        pw.design_controller(plant, **{"poles": [-5, -6]} | options)


def test_extreme_entries_give_a_controller_or_one_of_our_errors():
    rng, sizes = seeded(3), [0, 1, 1, 1, -1, 5e-324, 1e-300, -1e-160, 1e160, -1e300]
    outcomes = set()
    for trial in range(300):
        plant = tuple(rng.choice(sizes, shape) for shape in [(2, 2), (2, 1), (1, 2)])
        options = {"dt": [None, 0.1][trial % 2], "observer_poles": [-5, -6], "limits": (-1, 1)}
        try:
            with warnings.catch_warnings(action="ignore", category=pw.AccuracyWarning):
                found = pw.design_controller(plant, [-1, -2, -3], integral=True, **options)
                assert np.isfinite(np.r_[found.A.ravel(), found.simulate(1).y.ravel()]).all()
                assert "nan" not in repr(found) + (
                    found.to_c("law", dtype="float64") if found.dt else ""
                )
            outcomes.add("designed")
        except pw.PolewrightError:
            outcomes.add("refused")
    assert outcomes == {"designed", "refused"}


def test_it_prints_its_margins():
    text = repr(motor_drive().design())
    assert all(words in text for words in ("sampled every 0.0001", "-48 to 48", "disk margin"))
