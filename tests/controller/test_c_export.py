"""The exported code, compiled with warnings as errors and run in the loop."""

import control
import numpy as np
import pytest

import levitator
import polewright as pw
from compiled import LEVITATOR, closed_through_c, difference_from_simulate, run_here
from machines import MACHINES, motor_drive

SERVO = control.ss([[0, 1], [0, -2]], [0, 30], [1, 0], 0)


@pytest.mark.parametrize(("dtype", "allowed"), [("float32", 1e-3), ("float64", 1e-8)])
@pytest.mark.parametrize("build", MACHINES, ids=lambda f: f.__name__)
def test_the_compiled_loop_does_what_simulate_says(build, dtype, allowed, tmp_path):
    assert difference_from_simulate(build(), tmp_path, dtype) < allowed


def test_the_generated_code_holds_the_ball_up(tmp_path):
    (tmp_path / "levitator.h").write_text(levitator.controller.to_c("levitator"))
    assert "ends 0.0000 mm off" in run_here(LEVITATOR, tmp_path)


def test_single_precision_bears_fast_sampling(tmp_path):
    """At 20,000 samples to a time constant, a plain sum would stall some 0.1% short."""
    dt = 1e-5
    options = {"observer_poles": [-20, -25], "integral": True, "dt": dt}
    controller = pw.design_controller(SERVO, [-5, -6, -7], **options)
    found = closed_through_c(controller, control.c2d(SERVO, dt), np.ones((400_000, 1)), tmp_path)
    assert abs(found[-1, 0] - 1) < 1e-5
    expected = controller.simulate(0.5).y[:, 0]
    assert abs(found[: len(expected), 0] - expected).max() < 1e-5


def test_a_controller_without_states_compiles(tmp_path):
    plant = control.ss(-1, 1, 1, 0)
    controller = pw.design_controller(plant, [-4], dt=0.01, limits=(None, 2.1))
    expected = controller.simulate()
    found = closed_through_c(controller, control.c2d(plant, 0.01), expected.r, tmp_path)
    np.testing.assert_allclose(found, np.c_[expected.y, expected.u], atol=1e-5)
    assert 2.0999 < found[:, 1].max() <= 2.1


def test_a_loop_that_rounding_spoils_brings_a_warning():
    """The measured states cancel to 1e-7 of their size."""
    T = np.array([[1, 1], [1, 1 + 1e-6]])
    plant = T @ SERVO.A @ np.linalg.inv(T), T @ SERVO.B, SERVO.C @ np.linalg.inv(T)
    controller = pw.design_controller(plant, [-5, -6], dt=0.01)
    with pytest.warns(pw.AccuracyWarning, match="float32.*pass dtype='float64'"):
        assert "WARNING" in controller.to_c("law")
    assert "WARNING" not in controller.to_c("law", dtype="float64")


def test_a_loop_through_d_brings_a_warning():
    controller = pw.design_controller(control.tf([1, 3], [1, 1]), [-2], dt=0.01)
    with pytest.warns(pw.AccuracyWarning, match="same sample of y"):
        controller.to_c("law")


@pytest.mark.parametrize("name", ["", "2nd", "a b", "a\n", "x*/", "{name}", "é", "int", 3, None])
def test_a_name_must_be_a_c_identifier(name):
    with pytest.raises(pw.InputError, match=r"^name must be a C identifier"):
        motor_drive().design().to_c(name)


def test_what_cannot_be_exported_is_refused():
    with pytest.raises(pw.InputError, match="design it with dt"):
        pw.design_controller(SERVO, [-5, -6]).to_c("law")
    with pytest.raises(pw.InputError, match=r"^dtype must be one of"):
        motor_drive().design().to_c("law", dtype="int16")
    tiny = pw.design_controller((SERVO.A, 1e-50 * SERVO.B, SERVO.C), [-5, -6], dt=0.01)
    with pytest.raises(pw.ResultOverflowError, match="too large for float32"):
        tiny.to_c("law")
