"""Counts of eigenvalues and zeros. A matrix is 1.3 randn/sqrt(n), so each region holds some."""

import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import sympy
from scipy import signal

import polewright as pw
from harness import Row, memory_rows, race, verify
from known_zeros import NAMED, I, count_by_definition, counts, from_zeros
from polewright import classical as cl


def agrees(found: tuple[int, ...], expected: tuple[int, ...]) -> str:
    verify(float(np.abs(np.subtract(found, expected)).sum()), 0, "the miscount")
    return f"count {found}"


def proved_count(n: int, budget: float) -> Iterator[Row]:
    A = 1.3 * np.random.default_rng(0).standard_normal((n, n)) / np.sqrt(n)
    regions = {name: NAMED[name] for name in ("left", "unit-disk")} | {"sector": pw.Sector(0.8)}
    calls = [partial(pw.count_eigenvalues, A, region) for region in regions.values()]
    theirs, *ours = race(lambda: np.linalg.eigvals(A), *calls, budget=budget)
    for (name, region), call, taken in zip(regions.items(), calls, ours, strict=True):
        found, inside = call(), sum(z in region for z in np.linalg.eigvals(A))
        verified = agrees((*counts(found), found.robust), (inside, 0, n - inside, True))
        yield Row(f"proved count, {name}", f"n={n}", "eigvals", taken, theirs, 4, True, verified)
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


K = sympy.Symbol("K")
WITH_A_SYMBOL = {
    "left": [cl.routh_table, cl.hurwitz_criterion, cl.fujiwara_form, cl.datta_criterion],
    "unit-disk": [
        cl.jury_table,
        cl.schur_cohn_criterion,
        cl.datta_schur_cohn,
        partial(cl.fujiwara_form, region="unit-disk"),
        partial(cl.datta_criterion, region="unit-disk"),
    ],
    "upper": [
        cl.hermite_form,
        cl.bigradient_criterion,
        cl.barnett_criterion,
        partial(cl.datta_criterion, region="upper"),
    ],
}


def loop(region: str, kind: str, degree: int) -> list[sympy.Expr]:
    """A stable denominator plus K times a numerator of one degree less."""
    rng = np.random.default_rng(0)
    if kind == "integers":
        s = sympy.Symbol("s")
        lag = 2 * s - 1 if region == "unit-disk" else s + 1
        denominator = sympy.Poly(lag**degree, s).all_coeffs()
        numerator = [0, *rng.integers(1, 10, degree).tolist()]
    else:
        poles = -np.linspace(0.5, 5, degree)
        plant = np.poly(-rng.uniform(0.5, 5, degree - 1)), np.poly(poles)
        if region == "unit-disk":
            plant = signal.cont2discrete(plant, 0.5)[:2]
        numerator, denominator = [0, *plant[0].ravel()[-degree:].tolist()], plant[1].tolist()
    if kind == "floats, K leading":
        numerator[0] = rng.uniform()
    # s = i z takes the left half-plane to the upper.
    turn = -sympy.I if region == "upper" else 1
    pairs = enumerate(zip(denominator, numerator, strict=True))
    return [sympy.expand((a + K * b) * turn**k) for k, (a, b) in pairs]


def agrees_at_gains(conditions: sympy.Basic, f: list[sympy.Expr], region: str) -> str:
    """With `count_zeros`, on a grid and just to either side of each end."""
    ends = [x for side in conditions.atoms(sympy.Rel) for x in side.args if x.is_number]
    near = [sympy.Rational(x.evalf(20)) for x in ends]
    gains = [x * (1 + sympy.Rational(side, 10**9)) for x in near for side in (-1, 1)]
    gains += [0, *(sign * sympy.Integer(10) ** k for k in range(-6, 7) for sign in (-1, 1))]
    exact = [
        x.xreplace({c: sympy.Rational(repr(float(c))) for c in x.atoms(sympy.Float)}) for x in f
    ]
    wrong = sum(
        bool(conditions.subs(K, gain))
        != (pw.count_zeros([x.subs(K, gain) for x in exact], region).inside == len(f) - 1)
        for gain in gains
    )
    verify(wrong, 0, "the number of gains misclassified")
    return f"{len(gains)} gains, {len(ends)} ends"


def within_five_seconds(
    task: str, degree: int, call: Callable[[], object], check: Callable[[Any], str]
) -> Row:
    """One call from a cold cache, since a user makes no more."""
    sympy.core.cache.clear_cache()
    start = time.perf_counter()
    found = call()
    taken = time.perf_counter() - start
    return Row(task, f"degree {degree}", "the limit", taken, 5, 1, True, check(found))


def gain_ranges(degree: int, kinds: tuple[str, ...]) -> Iterator[Row]:
    for (region, criteria), kind in product(WITH_A_SYMBOL.items(), kinds):
        f = loop(region, kind, degree)
        check = cache(partial(agrees_at_gains, f=f, region=region))
        for criterion in criteria:
            yield within_five_seconds(
                f"{getattr(criterion, 'func', criterion).__name__}, {region}, K and {kind}",
                degree,
                partial(criterion, f),
                lambda found, check=check: check(found.conditions),
            )


def exact_butterworth(degree: int) -> list[sympy.Expr]:
    angle, f = sympy.pi / (2 * degree), [sympy.Integer(1)]
    for k in range(degree):
        f.append(f[-1] * sympy.cos(k * angle) / sympy.sin((k + 1) * angle))
    return f


def radicals_beside_a_gain(degree: int) -> Iterator[Row]:
    """In each region the polynomial is Butterworth's, with K added to its last coefficient."""
    *f, last = exact_butterworth(degree)
    near = [*(sympy.Rational(x.evalf(40)) for x in f), 1 + K]
    for region in ("left", "unit-disk"):
        for criterion in WITH_A_SYMBOL[region]:
            yield within_five_seconds(
                f"{getattr(criterion, 'func', criterion).__name__}, {region}, K and radicals",
                degree,
                partial(criterion, [*f, last + K]),
                lambda found, region=region: agrees_at_gains(found.conditions, near, region),
            )


def butterworth(degree: int) -> Iterator[Row]:
    f = exact_butterworth(degree)
    yield within_five_seconds(
        "routh_table, exact Butterworth",
        degree,
        partial(cl.routh_table, f),
        lambda found: agrees(counts(found), (degree, 0, 0)),
    )


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    if smoke:
        return [
            partial(proved_count, 40, 0),
            partial(polynomials, 10, 0),
            partial(exact_path, 6, 0),
            partial(gain_ranges, 3, ("floats",)),
            partial(butterworth, 5),
        ]
    return [
        partial(proved_count, 500, 12),
        partial(polynomials, 100, 1),
        *(partial(exact_path, degree, 1) for degree in (10, 40)),
        partial(gain_ranges, 20, ("integers", "floats", "floats, K leading")),
        partial(radicals_beside_a_gain, 10),
        *(partial(butterworth, degree) for degree in (7, 19, 20)),
    ]
