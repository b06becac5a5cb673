"""Exact answers do not depend on the state of the process."""

import ctypes
import os
import platform
import subprocess
import sys
from contextlib import contextmanager
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy

import polewright as pw
from polewright._exact import modular
from polewright.classical._matrices import weighted_sum
from seeds import seeded

# Bits of MXCSR, which is the last word of glibc's fenv_t.
MODES = {"flush": 0x8000, "denormals": 0x40, "both": 0x8040}
MODES |= {"down": 0x2000, "up": 0x4000, "toward zero": 0x6000}


@contextmanager
def processor_mode(bits):
    libm, before, after = ctypes.CDLL("libm.so.6"), (ctypes.c_uint * 8)(), (ctypes.c_uint * 8)()
    libm.fegetenv(before)
    libm.fesetenv((ctypes.c_uint * 8)(*before[:7], before[7] | bits))
    try:
        yield
        libm.fegetenv(after)
    finally:
        libm.fesetenv(before)
    assert after[7] & 0xE040 == bits, "the caller's mode was not put back"


@pytest.mark.skipif(
    (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"), reason="sets MXCSR"
)
@pytest.mark.filterwarnings("ignore:the count is exact for the decimals")
@pytest.mark.parametrize("mode", MODES)
def test_the_floating_point_mode_changes_no_exact_answer(mode):
    single, tiny, imaginary = np.float32([[-1e-40]]), 5e-324, np.array([[5e-324j]])
    with processor_mode(MODES[mode]):
        found = [
            pw.count_eigenvalues([[-1, 1e308], [2e-308, -1]]),  # determinant 1 - 2
            pw.count_eigenvalues(single),
            pw.count_eigenvalues(imaginary, "upper"),
            pw.count_zeros([tiny, -1, -1]),
            pw.count_zeros([1, tiny]),
            pw.count_zeros([1, -0.9, -0.22, 0.12], "unit-disk"),
            pw.classical.routh_table([tiny, 1, tiny]),
            pw.classical.jacobi_rule(single),
        ]
        assert pw.is_stable(single)
        assert pw.controllability([[0, tiny], [0, 0]], [0, 1], exact=True)
        assert not pw.controllability([[0.1, 0.2], [0, 0.3]], [1, 1], exact=True)
        with pytest.raises(pw.InputError, match="must be real"):
            pw.controllability(imaginary, [1], exact=True)
    assert [(c.inside, c.boundary, c.outside) for c in found] == [
        *[(1, 0, 1), (1, 0, 0), (1, 0, 0), (1, 0, 1)],
        *[(1, 0, 0), (2, 1, 0), (2, 0, 0), (0, 0, 1)],
    ]


FORK = """
import os, signal, sys, threading, warnings
import polewright as pw

warnings.simplefilter("ignore", DeprecationWarning)
reached, forking, forked = threading.Event(), threading.Event(), threading.Event()
os.register_at_fork(before=forking.set)

def pause(frame, event, _):
    if {where}:
        sys.setprofile(None)
        reached.set()
        {until}.wait()

def count():
    sys.setprofile(pause)
    pw.count_zeros([1, 3, 30, 30, 200])

threading.Thread(target=count).start()
reached.wait()
if (child := os.fork()) == 0:
    signal.alarm(60)
    is_right = pw.count_zeros([1, 3, 30, 30, 200]).boundary == 2
    os._exit(0 if is_right and sys.modules["flint"].ctx.prec == 53 else 1)
forked.set()
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    ("where", "until"),
    [
        ("frame.f_code.co_name == '_sturm_sequence'", "forked"),
        ("frame.f_globals.get('__name__') == 'flint'", "forking"),
    ],
    ids=["holding the precision", "importing"],
)
def test_a_fork_while_another_thread_counts(where, until):
    code = FORK.format(where=where, until=until)
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


@pytest.mark.parametrize("bits", [2, 10, 500])
def test_exact_poles_do_not_depend_on_flints_precision(bits, monkeypatch):
    A = [[0, 1, 0], [0, 0, 1], [2, 0, 0]]

    def poles():
        fixed = pw.controllability(A, [0, 0, 0], exact=True).uncontrollable_poles
        return list(fixed), [item.eigenvalue for item in pw.jordan_structure(A)]

    usual = poles()
    monkeypatch.setattr(flint.ctx, "prec", bits)
    assert poles() == usual
    assert flint.ctx.prec == bits
    np.testing.assert_allclose(np.array(usual) ** 3, 2, rtol=1e-15)


def test_a_jordan_structure_of_long_fractions_prints():
    third = Fraction(10**5000 + 1, 3 * 10**5000)
    found = pw.jordan_structure(np.diag([third, third + Fraction(1, 10**5000)]))
    assert found[0].eigenvalue == third
    assert repr(found).count("at ~0.333333") == found._repr_html_().count("at ~0.333333") == 2
    assert "~3.00000e+5000" in repr(found[0])


@pytest.mark.parametrize("seed", range(40))
def test_ranks_by_primes_are_sympys(seed):
    """Multiples of the first primes make those primes mislead."""
    rng, primes = seeded(seed), modular.primes()
    m, r, n = map(int, rng.integers(1, 6, 3))
    factors = np.array([0, 1, 1, 10**30, next(primes), next(primes)], object)
    left, right = (
        rng.integers(-9, 9, shape).astype(object) * rng.choice(factors, shape)
        for shape in ((m, r), (r, n))
    )
    entries = (left @ right).tolist()
    reduced, pivots = sympy.Matrix(entries).rref()
    form = modular.echelon_form(flint.fmpz_mat(entries))
    assert form.pivots == list(pivots)
    assert modular.rank(flint.fmpz_mat(entries)) == len(pivots)
    rest = [sympy.Rational(int(x), int(form.denominator)) for x in form.rest.entries()]
    assert rest == [reduced[i, j] for i in range(len(pivots)) for j in form.free]


def test_a_prime_that_hides_a_jordan_block_is_seen_through():
    primes = modular.primes()
    first, second = next(primes), next(primes)
    for entry in (first, second, first * second):
        A = [[0, entry, 0, 0], [0, 0, 0, 0], [0, 0, 0, entry], [0, 0, 0, 0]]
        assert pw.jordan_structure(A)[0].block_sizes == (2, 2)
    assert pw.jordan_structure(np.zeros((3, 3), int))[0].block_sizes == (1, 1, 1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    "call",
    [
        "pw.controllability([[1]], [1], exact=True)",
        "pw.observability([[1]], [1], exact=True)",
        "pw.classical.hurwitz_criterion([1, 2, 3])",
        "pw.classical.howland_senez([[-1]])",
        "pw.classical.routh_table([1, __import__('sympy').Symbol('K')])",
    ],
)
def test_a_fork_while_another_thread_imports_flint(call):
    code = FORK.format(where="frame.f_globals.get('__name__') == 'flint'", until="forking")
    # sympy would import FLINT itself.
    code = "import os; os.environ['SYMPY_GROUND_TYPES'] = 'python'" + code
    code = code.replace("    pw.count_zeros([1, 3, 30, 30, 200])\n", f"    {call}\n")
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


def test_ctrl_c_in_a_sum_of_exact_matrices_stays_ctrl_c():
    class Interrupting:
        def __rmul__(self, other):
            raise KeyboardInterrupt

    stack = np.full((3, 2, 2), Fraction(1))
    stack[1, 0, 0] = Interrupting()
    with pytest.raises(KeyboardInterrupt):
        weighted_sum(np.full(3, Fraction(1)), stack)


NO_MEMORY = """
import resource
import numpy as np, scipy.sparse
import polewright as pw

A = {given}
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 50 * 2**20, resource.RLIM_INFINITY))
try:
    pw.is_stable(A)
except pw.OutOfMemoryError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits")
@pytest.mark.parametrize(
    ("given", "megabytes"),
    [
        ("np.ones((3000, 3000), np.int8)", 73),
        ("[[1.0] * 3000] * 3000", 73),
        ("scipy.sparse.identity(3000, format='csr')", 73),
        ("np.broadcast_to(np.array(1, object), (3000, 3000))", 145),
        ("np.broadcast_to(1j, (3000, 3000))", 145),
    ],
)
def test_lack_of_memory_in_a_conversion_says_how_much_was_needed(given, megabytes):
    command = [sys.executable, "-c", NO_MEMORY.format(given=given)]
    done = subprocess.run(command, check=True, timeout=120, capture_output=True, text=True)
    assert f"converting an argument needed {megabytes} MB more" in done.stdout
