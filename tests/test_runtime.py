"""Threads, signals, imports and the choice of kernels."""

import os
import signal
import subprocess
import sys
import sysconfig
import threading
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import polewright as pw
from polewright import _core
from problems import known_gain_problem
from seeds import seeded


def run_python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_threads_get_the_same_gains():
    problems = [known_gain_problem(n)[:3] for n in (5, 30, 70, 200)] * 4
    alone = [pw.place(*problem).gain for problem in problems]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda problem: pw.place(*problem).gain, problems))
    for found, expected in zip(together, alone, strict=True):
        np.testing.assert_array_equal(found, expected)


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs free threading")
def test_importing_leaves_the_gil_off():
    done = run_python("import sys, polewright; print(sys._is_gil_enabled())")
    assert (done.stdout, done.stderr) == ("False\n", "")


def test_every_build_keeps_to_the_tested_releases_of_pybind11():
    root = Path(__file__).parents[1]
    required = tomllib.loads((root / "pyproject.toml").read_text())["build-system"]["requires"]
    (allowed,) = (line for line in required if line.startswith("pybind11"))
    assert ",<" in allowed
    assert allowed in (root / "requirements" / "build.txt").read_text().split()


def test_what_the_bindings_read_and_write_in_an_arrays_own_fields():
    A, B, poles = (np.asarray(x) for x in known_gain_problem(5, m=2)[:3])
    fields = _core.place(A[::-1, ::-1], np.asfortranarray(B[::-1]), poles, None)
    gain, (a, b, _) = fields["gain"], fields["_loop"]
    assert (type(gain), gain.dtype, gain.shape) == (np.ndarray, float, (2, 5))
    assert (gain.flags.writeable, gain.flags.owndata, gain.flags.f_contiguous) == (
        False,
        True,
        True,
    )
    assert (a == A[::-1, ::-1]).all()
    assert (b == B[::-1]).all()
    misaligned = np.frombuffer(b"\0" + A.tobytes(), offset=1).reshape(A.shape)
    for other in (misaligned, A.astype(A.dtype.newbyteorder()), A.astype(int), np.ma.array(A)):
        assert _core.place(other, B, poles, None) is None


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_another_thread_runs_during_a_call_and_ctrl_c_stops_it():
    """Left to finish, this call would end in an error of its own, since its gain overflows."""
    n = 2500
    A, b = seeded(0).standard_normal((n, n)), np.ones(n)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            pw.place(A, b, np.full(n, -1e6), precision="extended")
        assert caught.value.__context__ is None
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_the_widest_kernels_are_the_default():
    done = run_python("import polewright as pw; pw.show_config()", POLEWRIGHT_SIMD="")
    assert f"instruction set  {_core.available_instruction_sets()[-1]} " in done.stdout


def test_unknown_kernels_are_refused():
    done = run_python("import polewright as pw; pw.place(1, 1, -1)", POLEWRIGHT_SIMD="mmx")
    assert "InputError: POLEWRIGHT_SIMD is 'mmx', but this machine offers baseline" in done.stderr


def test_importing_loads_no_optional_package():
    done = run_python("import sys, polewright; print(*sys.modules)")
    assert "polewright" in done.stdout.split()
    assert not {"flint", "sympy", "matplotlib", "control", "pandas"} & set(done.stdout.split())
