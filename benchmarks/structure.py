"""Jordan structures, exact and floating, and symmetrizers."""

import multiprocessing
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import sympy

import polewright as pw
from harness import Row, memory_rows, race, verify
from known_zeros import found_structure, hide, jordan_matrix, structure_of


def time_sympy(A: list[list[int]], budget: float) -> float:
    def call() -> None:
        sympy.core.cache.clear_cache()
        sympy.Matrix(A).jordan_form(calc_transform=False)

    return race(call, budget=budget)[0]


def exact_structure(name: str, cap: float) -> Iterator[Row]:
    rng = np.random.default_rng(0)
    if name == "hidden blocks":
        blocks = [(-1, 5), (-1, 2), (2, 3), (2, 1), (0, 1)]
        A, expected = hide(jordan_matrix(blocks), rng).tolist(), structure_of(blocks)
    else:
        A = rng.integers(-9, 10, (12, 12)).tolist()
        expected = {complex(z): (1,) for z in np.linalg.eigvals(A).round(7)}
    verify(float(found_structure(pw.jordan_structure(A)) != expected), 0, "the mismatch")
    (ours,), peer = race(partial(pw.jordan_structure, A), budget=cap / 20), "sympy jordan_form"
    # Another process, so that it can be stopped.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(time_sympy, ([[1]], 0))
        start = time.perf_counter()
        try:
            theirs = pool.apply_async(time_sympy, (A, cap / 20)).get(cap)
        except multiprocessing.TimeoutError:
            theirs, peer = cap, f"{peer}, stopped unfinished"
        except sympy.matrices.exceptions.MatrixError:
            theirs, peer = time.perf_counter() - start, f"{peer}, which gave up"
    yield Row(f"exact jordan_structure, {name}", "n=12", peer, ours, theirs, 20, verified="blocks")


def floating(n: int, budget: float) -> Iterator[Row]:
    A, size = np.random.default_rng(0).standard_normal((n, n)), f"n={n}"
    calls = [partial(function, A) for function in (pw.jordan_structure, pw.symmetrizer)]
    jordan, symmetrizer, theirs = race(*calls, partial(np.linalg.eigvals, A), budget=budget)
    values = np.array([item.eigenvalue for item in calls[0]()])
    error = np.abs(values - np.sort_complex(np.linalg.eigvals(A))).max()
    verified = verify(error, 1e-10, "eigenvalue error")
    yield Row("jordan_structure", size, "eigvals", jordan, theirs, 5, True, verified)
    yield from memory_rows(pw.jordan_structure, n)
    S = calls[1]()
    verified = verify(np.linalg.norm(S @ A - A.T @ S) / np.linalg.norm(A), 1e-13, "residual")
    verified += f", condition {np.linalg.cond(S):.0f}"
    yield Row("symmetrizer", size, "eigvals", symmetrizer, theirs, None, True, verified)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    if smoke:
        return [partial(exact_structure, "hidden blocks", 5), partial(floating, 30, 0)]
    exact = [partial(exact_structure, name, 30) for name in ("hidden blocks", "random")]
    return [*exact, partial(floating, 300, 6)]
