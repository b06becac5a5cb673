"""Ranks and polynomials of integer matrices, from their images modulo primes.

FLINT has each as one call, which may take minutes and does not heed Ctrl-C. Here it is called for
one prime at a time. Every answer is proved, by a bound or by a check over the integers.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly


def primes() -> Iterator[int]:
    """Of one word, and 5 modulo 8, so that a power of 2 is a square root of -1."""
    return (k for k in count(8 * 3**37 + 5, 8) if fmpz(k).is_prime())


def pivot_columns(reduced: Any, rank: int) -> list[int]:
    pivots = [-1]
    for i in range(rank):
        pivots.append(next(j for j in range(pivots[-1] + 1, reduced.ncols()) if reduced[i, j]))
    return pivots[1:]


def lifted(found: fmpz_poly, modulus: int, residue: Any, p: int) -> fmpz_poly:
    """The least polynomial that is `found` modulo `modulus`, and `residue` modulo p."""
    step = (residue - nmod_poly(found, p)) * pow(modulus, -1, p)
    return found + fmpz_poly([int(c) - p * (int(c) > p // 2) for c in step.coeffs()]) * modulus


def row_norm(a: fmpz_mat) -> int:
    """The largest sum of sizes in a row. It bounds the eigenvalues."""
    return int(max((sum(map(abs, row)) for row in a.tolist()), default=0))


def integer_charpoly(a: fmpz_mat, denominator: fmpz, radius: int) -> fmpz_poly:
    """That of a / denominator, known to have integer coefficients and no zero beyond `radius`."""
    found, modulus, bound = fmpz_poly(), 1, (1 + radius) ** a.nrows()
    usable = (p for p in primes() if denominator % p)
    while modulus <= 2 * bound:
        p = next(usable)
        image = nmod_mat(a, p) * pow(int(denominator % p), -1, p)
        found, modulus = lifted(found, modulus, image.charpoly(), p), modulus * p
    return found


def minimal_polynomial(a: fmpz_mat) -> fmpz_poly:
    """Modulo a prime its degree can only fall, so the highest degree seen is kept."""
    found, modulus, norm = fmpz_poly(), 1, row_norm(a)
    if norm == 0:
        return fmpz_poly([0, 1])
    for p in primes():
        residue = nmod_mat(a, p).minpoly()
        if residue.degree() > found.degree():
            found, modulus = fmpz_poly(), 1
        if residue.degree() >= found.degree():
            found, modulus = lifted(found, modulus, residue, p), modulus * p
            # The entries of found(A) are multiples of the modulus; if smaller too, they are zero.
            if fmpz_poly([abs(c) for c in found.coeffs()])(norm) < modulus:
                break
    return found


class Echelon(NamedTuple):
    """The reduced rows: the identity in the `pivots`, and `rest` / `denominator` in the `free`."""

    pivots: list[int]
    free: list[int]
    rest: fmpz_mat
    denominator: fmpz


def echelon_form(a: fmpz_mat) -> Echelon:
    return next(filter(None, _attempts(a)))


def rank(a: fmpz_mat) -> int:
    """Often the relations among the rows are short and those among the columns long, or back."""
    both = zip(_attempts(a), _attempts(a.transpose()), strict=False)
    return next(len(form.pivots) for pair in both for form in pair if form)


def _attempts(a: fmpz_mat) -> Iterator[Echelon | None]:
    """One for each prime: None, until the primes so far have given the form."""
    best, rows = None, a.tolist()
    for p in primes():
        reduced, height = nmod_mat(a, p).rref()
        pivots = pivot_columns(reduced, height)
        # An unlucky prime loses a pivot, or finds it later.
        if best is None or (-height, pivots) < best:
            best, free = (-height, pivots), sorted(set(range(a.ncols())) - set(pivots))
            found, modulus, next_try = [fmpz(0)] * (height * len(free)), fmpz(1), 0
        form = None
        if (-height, pivots) == best:
            inverse = pow(int(modulus % p), -1, p)
            residues = (int(reduced[i, j]) for i in range(height) for j in free)
            found = [
                x + modulus * ((y - int(x % p)) * inverse % p)
                for x, y in zip(found, residues, strict=True)
            ]
            modulus *= p
            if modulus.bit_length() >= next_try:
                next_try = modulus.bit_length() * 3 // 2
                if fractions := _as_fractions(found, modulus):
                    rest = fmpz_mat(height, len(free), fractions[0])
                    form = Echelon(pivots, free, rest, fractions[1])
        yield form if form and all(_spans(form, row) for row in rows) else None


def _as_fractions(residues: list[fmpz], modulus: fmpz) -> tuple[list[fmpz], fmpz] | None:
    """Short numerators and their common denominator, by Euclid's algorithm stopped halfway."""
    bound, denominator = math.isqrt(int(modulus) // 2), fmpz(1)
    for x in residues:
        a, b, u, v = modulus, x * denominator % modulus, fmpz(0), fmpz(1)
        while b > bound:
            quotient, remainder = divmod(a, b)
            a, b, u, v = b, remainder, v, u - quotient * v
        denominator *= abs(v)
        if denominator > bound:
            return None
    return [(x * denominator + bound) % modulus - bound for x in residues], denominator


def _spans(form: Echelon, row: list[fmpz]) -> bool:
    weights = fmpz_mat(1, len(form.pivots), [row[j] for j in form.pivots])
    return (weights * form.rest).entries() == [row[j] * form.denominator for j in form.free]
