"""Transfer functions, time bases, and counts whose eigenvalues do not converge."""

import control
import numpy as np
import pytest
import scipy.linalg
from scipy import signal

import polewright as pw
from known_zeros import counts
from polewright import _core


def test_a_dlti_is_discrete_whatever_its_dt():
    for parts in ((0.5, 1, 1, 0), ([1], [1, -0.5]), ([], [0.5], 1)):
        assert pw.is_stable(signal.dlti(*parts, dt=None))
        assert not pw.is_stable(signal.lti(*parts))
    assert pw.controllability(signal.dlti(0.5, 0, 1, 0, dt=None)).is_stabilizable
    with pytest.raises(pw.InputError, match="discrete is False, but the system is a dlti"):
        pw.is_stable(signal.dlti(0.5, 1, 1, 0, dt=None), discrete=False)


@pytest.mark.parametrize("make", [control.tf, signal.lti, lambda *f: signal.lti(*f).to_zpk()])
def test_a_transfer_function_has_zeros_and_poles(make):
    assert counts(pw.count_zeros(make([1, -3], [1, 3, 2]))) == (0, 0, 1)
    assert pw.is_stable(make([1, -3], [1, 3, 2]))
    assert not pw.is_stable(make([1, -1], [1, 0, -1]))  # nothing is cancelled
    with pytest.raises(pw.InputError, match="numerator or its denominator"):
        pw.classical.routh_table(make([1], [1, 2]))


def test_python_controls_denominators():
    system = control.tf([1], [1, 3, 30, 30, 200])
    for den in (system.den, system.den_array):
        assert counts(pw.count_zeros(den)) == (2, 2, 0)
        assert not pw.is_stable(den)
    assert pw.is_stable(control.tf(1, [1, 2]).den)
    assert pw.is_stable(control.tf(1, [1, -0.5], 0.1))


def test_several_channels_are_not_counted():
    system = control.tf([[[1]], [[1]]], [[[1, 2]], [[1, 3, 2]]])
    for given in (system, system.den, signal.lti([[1, 1], [1, 2]], [1, 3, 5])):
        function = pw.is_stable if isinstance(given, list) else pw.count_eigenvalues
        for call in (pw.count_zeros, function):
            with pytest.raises(pw.InputError, match=r"1 input\(s\) and 2 output"):
                call(given)


def test_weakly_coupled_oscillators_on_which_lapack_may_stall():
    h = 1.2e-10
    A = [[0, 0, 1, 0], [0, 0, 0, 1], [-1 - h, h, 0, 0], [h, -1 - h, 0, 0]]
    assert not pw.is_stable(A)
    assert pw.count_eigenvalues(A) == pw.Count(0, 4, 0, False, True)


def test_exact_arithmetic_serves_when_nothing_converges(monkeypatch):
    def stall(*_):
        raise pw.ConvergenceError("the QR iteration did not converge")

    for name in ("count_zeros", "count_real_parts", "count_complex_parts"):
        monkeypatch.setattr(_core, name, stall)
    assert pw.count_zeros([1, 1, -2]) == pw.Count(1, 0, 1, True, True)
    assert pw.is_stable([[-1 + 1j, 1], [1, -2]])
    blocks = scipy.linalg.block_diag(*[[[0, 1], [-2, -3]], [[0, 1], [-1, 0]]] * 51)
    assert pw.count_eigenvalues(blocks) == pw.Count(102, 102, 0, False, True)
    with pytest.raises(pw.ConvergenceError, match="above 200"):
        pw.is_stable(np.ones((201, 201)))
    with pytest.raises(pw.ConvergenceError):
        pw.count_zeros(np.ones(402))
