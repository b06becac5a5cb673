"""Marginal stability: every solution stays bounded."""

import control
import numpy as np
import pytest
from scipy import signal

import polewright as pw
from families import MOTOR, chain, copies

OSCILLATOR = np.array([[0, 1], [-1, 0]])
RESONANT = np.kron(np.eye(2), OSCILLATOR) + np.eye(4, k=2)


@pytest.mark.parametrize(
    ("A", "discrete", "expected"),
    [
        (OSCILLATOR, False, True),
        (copies(*chain(3), 3)[0] / 10, False, True),
        (RESONANT, False, False),
        (np.kron(np.eye(2), OSCILLATOR) + 1e-300 * np.eye(4, k=2), False, False),
        (RESONANT - np.eye(4) / 1e9, False, True),
        (copies(*MOTOR, 2)[0], False, True),
        (np.zeros((3, 3)), False, True),
        (np.diag([0, 0, 1e-30]), False, False),
        (np.diag([0, 0, -1, -1]) + np.diag([0, 0, 1], 1), False, True),
        ([[1j, 1], [0, 1j]], False, False),
        ([[1j, 1], [0, -1j]], False, True),
        (np.roll(np.eye(5), 1, axis=0), True, True),
        ([[1, 0.1], [0, 1]], True, False),
        (np.kron(np.eye(2), [[0.6, 0.8], [-0.8, 0.6]]), True, True),
        (control.tf(1, [1, 1, 0]), None, True),
        (control.tf(1, [1, 0, 2, 0, 1]), None, False),
        (control.tf(1, [1, 0, 5, 0, 4]), None, True),
        (signal.ZerosPolesGain([], [0, 0, -1], 1), None, False),
        (signal.ZerosPolesGain([], [1j, -1j, -1, -1], 1), None, True),
    ],
)
def test_poles_on_the_boundary_must_be_semisimple(A, discrete, expected):
    assert pw.is_stable(A, discrete=discrete, marginal=True) is expected


@pytest.mark.parametrize(("block", "expected"), [(OSCILLATOR, True), (RESONANT, False)])
def test_beyond_the_exact_limit_it_warns(block, expected):
    with pytest.warns(pw.AccuracyWarning, match="above 200"):
        assert pw.is_stable(np.kron(np.eye(204 // len(block)), block), marginal=True) is expected
