"""Cauchy indices of integer polynomials, by Sturm sequences in ball arithmetic.

Exact remainders grow n times longer than the coefficients, and only their signs are wanted. A ball
cannot prove a leading coefficient zero, so the variable is first changed until none is.
"""

from itertools import pairwise
from typing import Any

from flint import arb, arb_poly, fmpq, fmpz_poly, nmod_poly

from .locks import precision
from .modular import primes


def cauchy_index(q: fmpz_poly, p: fmpz_poly, *, positive: bool = False) -> int:
    """The jumps of q / p from minus to plus infinity, less those back, on all or the `positive` t.

    They must be coprime and q of no higher degree than p; with `positive`, p(0) is not zero.
    """
    n = p.degree()
    if n == 0:
        return 0
    # t = 1 / x - shift runs backwards, and over the positive numbers for x from 0 to 1 / shift.
    for shift, prime in enumerate(primes()):
        first, second = (_reversed(f(fmpz_poly([-shift, 1])), n) for f in (p, q))
        if first.degree() == n and _degrees_fall_by_one(first, second, prime):
            break
    bits = 64 + 2 * n
    while True:
        with precision(bits):
            if sequence := _sturm_sequence(first, second):
                left, right = map(_variations, _ends(sequence, shift, positive))
                if left is not None and right is not None:
                    return right - left
        bits *= 2


def distinct_real_zeros(f: fmpz_poly, *, positive: bool = False) -> int:
    common = f.gcd(f.derivative())
    return cauchy_index(f.derivative() // common, f // common, positive=positive)


def _reversed(f: fmpz_poly, degree: int) -> fmpz_poly:
    return fmpz_poly([f[k] for k in range(degree, -1, -1)])


def _degrees_fall_by_one(first: fmpz_poly, second: fmpz_poly, prime: int) -> bool:
    """What is not zero modulo a prime is not zero."""
    a, b = nmod_poly(first, prime), nmod_poly(second, prime)
    if (a.degree(), b.degree()) != (first.degree(), second.degree()):
        return False
    while b.degree() > 0:
        a, b = b, a % b
        if b.degree() != a.degree() - 1:
            return False
    return True


def _sturm_sequence(first: fmpz_poly, second: fmpz_poly) -> list[Any]:
    """Empty if the precision is too low."""
    sequence = [arb_poly(first), arb_poly(second)]
    while (degree := sequence[-1].degree()) > 0:
        sequence.append(-(sequence[-2] % sequence[-1]))
        if not _sign(sequence[-1][degree - 1]):
            return []
    return sequence


def _ends(sequence: list[Any], shift: int, positive: bool) -> list[list[int]]:
    """The signs at the left and the right end."""
    leading = [_sign(f[f.degree()]) for f in sequence]
    if not positive:
        return [[s * (-1) ** f.degree() for s, f in zip(leading, sequence, strict=True)], leading]
    right = [_sign(f(arb(fmpq(1, shift)))) for f in sequence] if shift else leading
    return [[_sign(f[0]) for f in sequence], right]


def _sign(x: Any) -> int:
    """Zero if the ball holds zero."""
    return int(x > 0) - int(x < 0)


def _variations(signs: list[int]) -> int | None:
    """None if an unknown sign matters, which it does not between opposite ones."""
    for before, sign, after in zip([0, *signs], signs, [*signs[1:], 0], strict=False):
        if sign == 0 and before * after != -1:
            return None
    return sum(a != b for a, b in pairwise(filter(None, signs)))
