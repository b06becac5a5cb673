"""Counts of eigenvalues and zeros. A matrix is 1.3 randn/sqrt(n), so each region holds some."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import sympy

import polewright as pw
from harness import Row, memory_rows, race, verify
from known_zeros import NAMED, I, count_by_definition, counts, from_zeros


def agrees(found: tuple[int, ...], expected: tuple[int, ...]) -> str:
    verify(float(np.abs(np.subtract(found, expected)).sum()), 0, "the miscount")
    return f"count {found}"


def proved_count(n: int, budget: float) -> Iterator[Row]:
    A = 1.3 * np.random.default_rng(0).standard_normal((n, n)) / np.sqrt(n)
    regions = {name: NAMED[name] for name in ("left", "unit-disk")} | {"sector": pw.Sector(0.8)}
    calls = [partial(pw.count_eigenvalues, A, region) for region in regions.values()]
    theirs, *ours = race(lambda: np.linalg.eigvals(A), *calls, budget=budget)
    for (name, region), call, time in zip(regions.items(), calls, ours, strict=True):
        found, inside = call(), sum(z in region for z in np.linalg.eigvals(A))
        verified = agrees((*counts(found), found.robust), (inside, 0, n - inside, True))
        yield Row(f"proved count, {name}", f"n={n}", "eigvals", time, theirs, 4, True, verified)
    yield from memory_rows(pw.count_eigenvalues, n)


def integer_zeros(degree: int) -> list[object]:
    """Conjugate pairs of complex integers, some on the imaginary axis."""
    parts = np.random.default_rng(0).integers([-5, 1], [6, 6], (degree // 2, 2)).tolist()
    return [x + sign * y * I for x, y in parts for sign in (1, -1)]


def polynomials(degree: int, budget: float) -> Iterator[Row]:
    random = [1, *np.random.default_rng(0).integers(-99, 100, degree).tolist()]
    inside = int((np.roots(random).real < 0).sum())
    problems = {"random coefficients": (random, (inside, 0, degree - inside))}
    for name, zeros in {
        "zeros -1, -2, ...": range(-1, -degree - 1, -1),
        "repeated and boundary zeros": integer_zeros(degree),
    }.items():
        problems[name] = list(map(int, from_zeros(zeros))), count_by_definition(zeros, "left")
    for name, (f, expected) in problems.items():
        ours, theirs = partial(pw.count_zeros, f), partial(np.roots, np.array(f, float))
        verified, times = agrees(counts(ours()), expected), race(ours, theirs, budget=budget)
        yield Row(f"count_zeros, {name}", f"degree {degree}", "roots", *times, 10, True, verified)


def exact_path(degree: int, budget: float) -> Iterator[Row]:
    zeros = [
        *np.random.default_rng(0).permutation(np.r_[-99:0, 1:100])[: degree - 2].tolist(),
        I,
        -I,
    ]
    f = list(map(int, from_zeros(zeros)))
    polynomial, far = sympy.Poly(f, sympy.Symbol("s")), 100 * sympy.I

    def by_sympy() -> int:
        return int(polynomial.count_roots(-100 - far, far))

    expected = count_by_definition(zeros, "left")
    agrees((by_sympy(),), (expected[0] + expected[1],))  # its rectangle is closed
    ours = partial(pw.count_zeros, f)
    times, verified = race(ours, by_sympy, budget=budget), agrees(counts(ours()), expected)
    yield Row("exact count", f"degree {degree}", "sympy count_roots", *times, verified=verified)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    if smoke:
        return [
            partial(proved_count, 40, 0),
            partial(polynomials, 10, 0),
            partial(exact_path, 6, 0),
        ]
    return [
        partial(proved_count, 500, 12),
        partial(polynomials, 100, 1),
        *(partial(exact_path, degree, 1) for degree in (10, 40)),
    ]
