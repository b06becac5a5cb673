"""Many threads, exit, forks, limits and the processor's mode, each in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and Linux's limits")

PRELUDE = """
import os, resource, threading, time, warnings
import numpy as np
from seeds import seeded
import polewright as pw
warnings.simplefilter("ignore")
rng = seeded(0)

def problem(n, m=1):
    A, B = rng.standard_normal((n, n)) / n**0.5, rng.standard_normal((n, m))
    return A, B, np.linalg.eigvals(A) - 0.01

def forever(call):
    def work():
        while True:
            try:
                call()
            except pw.PolewrightError:
                pass
    threading.Thread(target=work, daemon=True).start()

def allow_only(megabytes):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + megabytes * 2**20, resource.RLIM_INFINITY))
"""


def run(code, blas_threads=1):
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE + dedent(code)],
        env=os.environ | {"OPENBLAS_NUM_THREADS": str(blas_threads)},
        cwd=Path(__file__).parent,  # for `seeds`
        capture_output=True,
        text=True,
        timeout=90,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_any_number_of_workers_gives_the_same_gains():
    code = """
        A, B, poles = problem(64, 4)
        stack = np.broadcast_to(A, (256, 64, 64))
        gains = pw.place_batch(stack, B, poles, method="deflation", workers=256).gain
        print((gains == pw.place(A, B, poles, method="deflation").gain).all())
    """
    assert run(code) == "True"


def test_so_does_any_number_of_python_threads():
    code = """
        A, Q, found = problem(80)[0] - 2 * np.eye(80), np.eye(80), []
        start = threading.Barrier(200)
        work = lambda: (start.wait(), found.append(pw.solve_lyapunov(A, Q)))
        threads = [threading.Thread(target=work) for _ in range(200)]
        [t.start() for t in threads], [t.join() for t in threads]
        print(sum((X == found[0]).all() for X in found))
    """
    assert run(code) == "200"


def test_threads_may_all_make_their_first_calls_at_once():
    """Without the GIL they truly do, while the collector stops them and their list changes."""
    code = """
        import gc
        A, B, poles = problem(6, 2)
        poles, start, found = poles.tolist(), threading.Barrier(9), []
        def answers():
            placed = pw.place(A, B, poles)
            return repr([
                placed, placed.eigenvector_condition, pw.controllability(A, B), pw.staircase(A, B),
                pw.count_eigenvalues(A), pw.place_batch([A] * 40, B, poles).gain.sum(),
                pw.minimal_realization(A, B, B.T), pw.solve_stein(A, A), pw.jordan_structure(A),
            ])
        work = lambda: (start.wait(), found.extend([answers() for _ in range(5)]))
        threads = [threading.Thread(target=work) for _ in range(8)]
        [t.start() for t in threads], start.wait()
        while any(t.is_alive() for t in threads):
            gc.collect(0)
            for k, z in enumerate(poles):
                poles[k] = complex(z.real, z.imag)
            time.sleep(1e-4)
        print(found.count(answers()))
    """
    assert run(code) == "40"


@pytest.mark.parametrize("blas_threads", [1, 2])
def test_python_exits_cleanly_with_daemon_threads_inside_calls(blas_threads):
    code = """
        small, large, pair = problem(4), problem(100), problem(12, 2)[:2]
        forever(lambda: pw.place(*small))
        forever(lambda: pw.place(*large))
        forever(lambda: pw.place(small[0], 0 * small[1], small[2]))
        forever(lambda: pw.solve_stein(large[0], large[0]))
        forever(lambda: pw.place_batch(np.broadcast_to(small[0], (10**5, 4, 4)), *small[1:]))
        forever(lambda: pw.distance_to_uncontrollability(*pair, progress=lambda *_: time.sleep(0)))
        time.sleep(0.5)
    """
    for _ in range(3):
        assert run(code, blas_threads) == ""


@pytest.mark.parametrize("blas_threads", [1, 2])
def test_a_fork_while_another_thread_is_inside_lapack(blas_threads):
    code = """
        A = problem(100)[0]
        forever(lambda: pw.solve_stein(A, A))
        statuses = set()
        for _ in range(5):
            time.sleep(0.05)
            if (child := os.fork()) == 0:
                X = pw.solve_lyapunov(-np.eye(90), np.eye(90))
                os._exit(int(X.trace() != 45))
            statuses.add(os.waitpid(child, 0)[1])
        print(statuses)
    """
    assert run(code, blas_threads) == "{0}"


def test_a_batch_goes_on_when_threads_cannot_start():
    code = """
        A, B, poles = problem(4)
        stack = np.broadcast_to(A, (3000, 4, 4))
        allow_only(4)  # less than a thread's stack
        try:
            threading.Thread(target=print).start()
        except RuntimeError:
            print(pw.place_batch(stack, B, poles, workers=8).ok.all())
    """
    assert run(code) == "True"


def test_only_usable_cores_are_counted():
    code = """
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        print(pw._core.usable_cores())
    """
    assert run(code) == "1"


@pytest.mark.parametrize(
    "call",
    ["place(A, A[0], A[1])", "solve_lyapunov(A, A)", "controllability(A, A[0])", "is_stable(A)"],
)
def test_lack_of_memory_says_how_much_was_needed(call):
    code = f"""
        A = rng.standard_normal((3000, 3000))
        allow_only(50)
        try:
            pw.{call}
        except MemoryError as error:
            print(isinstance(error, pw.PolewrightError), error)
    """
    assert run(code).startswith("True out of memory: the next step needed 7")
