"""The real zeros of rational polynomials, each in a bracket of its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy
from flint import fmpq, fmpz_poly


def to_sympy(x: Any) -> Any:
    return sympy.Rational(int(x.p), int(x.q))


def from_sympy(x: Any) -> Any:
    return fmpq(int(x.p), int(x.q))


@dataclass
class Zero:
    """The only zero of an irreducible `factor` from `low` to `high`."""

    factor: Any
    low: Any
    high: Any

    def narrow(self) -> None:
        """To a relative width of 2^-64, and by eight bits at least."""
        rises, steps = self.factor(self.high) > 0, 0
        while steps < 8 or (self.high - self.low) * 2**64 > abs(self.low):
            middle, steps = (self.low + self.high) / 2, steps + 1
            if (self.factor(middle) > 0) == rises:
                self.high = middle
            else:
                self.low = middle


def real_zeros(polynomials: list[Any]) -> list[Zero]:
    """The distinct zeros of `fmpq_poly`s in rising order. No two brackets touch."""
    factors = {tuple(g.coeffs()): g for p in polynomials for g, _ in p.numer().factor()[1]}
    zeros = [zero for g in factors.values() for zero in _isolated(g)]
    crowded = zeros
    while crowded:
        for zero in crowded:
            zero.narrow()
        zeros.sort(key=lambda zero: zero.low)
        crowded = [zero for a, b in pairwise(zeros) if a.high >= b.low for zero in (a, b)]
    return zeros


def _isolated(g: Any) -> Iterator[Zero]:
    """By bisection and Descartes's rule. Past degree 1 no zero is rational, so none is hit."""
    n = g.degree()
    if n == 1:
        yield Zero(g, fmpq(-g[0], g[1]), fmpq(-g[0], g[1]))
        return
    # Fujiwara's bound on the zeros.
    bits = max((g[n - k].bit_length() - g[n].bit_length()) // k for k in range(1, n + 1))
    bound, shift = 2 ** max(bits + 2, 0), fmpz_poly([1, 1])
    # Each p has in (0, 1) the zeros that g has between `start` and `start + width`.
    pending = [(g(fmpz_poly([0, width])), fmpq(0), fmpq(width)) for width in (bound, -bound)]
    while pending:
        p, start, width = pending.pop()
        signs = [c > 0 for c in fmpz_poly(p.coeffs()[::-1])(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1:
            yield Zero(g, *sorted([start, start + width]))
        elif changes:
            half = fmpz_poly([c << (n - k) for k, c in enumerate(p.coeffs())])
            pending += [(half, start, width / 2), (half(shift), start + width / 2, width / 2)]


def as_number(zero: Zero, zeros: list[Zero]) -> Any:
    """One of the `zeros` as a number of sympy's: a formula up to degree 2, and then a `CRootOf`."""
    g, siblings = zero.factor, [other for other in zeros if other.factor == zero.factor]
    if g.degree() == 1:
        return to_sympy(zero.low)
    index, coefficients = siblings.index(zero), [int(c) for c in g.coeffs()[::-1]]
    # sympy tries to factor what is under a root.
    if g.degree() == 2 and g.height_bits() <= 32:
        a, b, c = coefficients
        return (-b + (2 * index - 1) * sympy.sqrt(b * b - 4 * a * c)) / (2 * a)
    # sympy would factor and isolate again, for minutes, and has no public way to be told.
    polynomial = sympy.PurePoly(coefficients, sympy.Symbol("x"))
    dense = list(map(sympy.ZZ, coefficients))
    sympy.polys.rootoftools._reals_cache[polynomial] = [
        sympy.polys.rootisolation.RealInterval(
            tuple(sympy.QQ(int(x.p), int(x.q)) for x in (other.low, other.high)), dense, sympy.ZZ
        )
        for other in siblings
    ]
    return sympy.CRootOf._new(polynomial, index)
