"""Three unstable modes of a convection-diffusion-reaction plant, beside one call to find them."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigs, splu

import polewright as pw
from harness import CAN_MEASURE_MEMORY, Row, peak_memory, race, verify
from meshes import reactor
from peers import Real

POLES = np.array([-5, -6 + 2j, -6 - 2j])


def worst_error(A: sparse.csc_array, B: Real, K: Real, wanted: Real) -> float:
    """By ARPACK on the closed loop, with a factorization of its own."""
    n, m = B.shape
    factors = splu(sparse.csc_array(A + 10 * sparse.identity(n)))
    reach = factors.solve(B)

    def solve(x: Real) -> Real:
        plain = factors.solve(x)
        return plain + reach @ np.linalg.solve(np.eye(m) - K @ reach, K @ plain)

    found = 1 / eigs(LinearOperator((n, n), solve, dtype=float), 8)[0] - 10
    return max(abs(found - z).min() / abs(z) for z in wanted)


def compare(side: int, budget: float) -> Iterator[Row]:
    A, B, own = reactor(side)
    rough, size = own[:3].round(), f"n={side**2}"
    checked = partial(pw.place_partial, A, B, POLES, move=rough)
    calls = {
        "move=, check=False": (partial(checked, check=False), 1.3),
        "move=": (checked, 3),
        'keep="left"': (partial(pw.place_partial, A, B, POLES, keep="left"), None),
    }
    theirs = partial(eigs, A.T.tocsc(), 3, sigma=rough.mean())
    gains = {}

    def run(task: str) -> None:
        gains[task] = calls[task][0]().gain

    peer_time, *times = race(theirs, *(partial(run, task) for task in calls), budget=budget)
    for (task, (_, goal)), time in zip(calls.items(), times, strict=True):
        error = worst_error(A, B, gains[task], np.r_[POLES, own[3:6]])
        verified = verify(error, 1e-8, "error of moved and nearest kept poles")
        yield Row(f"place_partial, {task}", size, "one eigs", time, peer_time, goal, True, verified)
    if CAN_MEASURE_MEMORY:
        peaks = peak_memory(checked), peak_memory(theirs)
        yield Row("its peak memory", size, "one eigs", *peaks, None, True, unit="B")


def against_dense(side: int) -> Iterator[Row]:
    A, B, _ = reactor(side, inputs=1)
    calls = [partial(pw.place_partial, a, B, POLES, keep="left") for a in (A, A.toarray())]
    thin, full = (call().gain for call in calls)
    verified = verify(np.linalg.norm(thin - full) / np.linalg.norm(full), 1e-9, "gains differ by")
    times = race(*calls, budget=0)
    yield Row("place_partial, sparse", f"n={side**2}", "dense", *times, verified=verified)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    sizes = [(30, 0)] if smoke else [(100, 15), (316, 10), (1000, 0)]
    return [partial(against_dense, 23 if smoke else 32), *(partial(compare, *s) for s in sizes)]
