"""Polynomials with complex integer coefficients, which FLINT lacks."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_poly, fmpz_mat, fmpz_poly, nmod_mat

from .._errors import InputError
from .._input.rationals import Array, Exact, exact_number
from .modular import lifted, primes
from .rationals import to_flint


class Gaussian(NamedTuple):
    real: fmpz_poly
    imag: fmpz_poly

    def times(self, other: "Gaussian") -> "Gaussian":
        (a, b), (c, d) = self, other
        return Gaussian(a * c - b * d, a * d + b * c)

    def degree(self) -> int:
        return max(self.real.degree(), self.imag.degree())

    def squared_size(self) -> fmpz_poly:
        return self.real * self.real + self.imag * self.imag


def from_real(f: fmpz_poly | fmpq_poly) -> Gaussian:
    return Gaussian(fmpq_poly(f).numer(), fmpz_poly())


def _cleared(*groups: Sequence[Any] | Array) -> tuple[list[list[int]], int]:
    """The real parts of each group and then the imaginary ones, times their common denominator."""
    parts = [[z.real for z in group] for group in groups]
    parts += [[z.imag for z in group] for group in groups]
    scale = math.lcm(*(x.denominator for part in parts for x in part))
    return [[x.numerator * (scale // x.denominator) for x in part] for part in parts], scale


def to_integers(*highest_first: Sequence[Any] | Array) -> list[Gaussian]:
    """The polynomials, all times their common denominator."""
    parts = [fmpz_poly(part[::-1]) for part in _cleared(*highest_first)[0]]
    return list(map(Gaussian, parts, parts[len(highest_first) :]))


def substitute(f: Gaussian, numerator: Gaussian, denominator: Gaussian) -> Gaussian:
    """D^n f(N / D), by halves, so that most of the work is a few large products."""
    blocks = [
        Gaussian(fmpz_poly([f.real[k]]), fmpz_poly([f.imag[k]])) for k in range(f.degree() + 1)
    ]
    last_power = denominator  # D to the length of the last block, which may be short
    while len(blocks) > 1:
        merged = []
        for k in range(0, len(blocks) - 1, 2):
            low = blocks[k].times(last_power if k + 2 == len(blocks) else denominator)
            high = blocks[k + 1].times(numerator)
            merged.append(Gaussian(low.real + high.real, low.imag + high.imag))
        if len(blocks) % 2:
            merged.append(blocks[-1])
        elif len(blocks) > 2:
            last_power = last_power.times(denominator)
        if len(merged) > 1:
            numerator, denominator = numerator.times(numerator), denominator.times(denominator)
        blocks = merged
    return blocks[0]


def expand_series(weights: Array, basis: Iterable[Any], offset: Exact, scale: Exact) -> list[Exact]:
    """The sum of weights[k] basis[k](offset + scale x), highest power first."""
    real, imag = fmpq_poly(), fmpq_poly()
    for weight, p in zip(weights, basis, strict=True):
        real, imag = real + p * to_flint(weight.real), imag + p * to_flint(weight.imag)
    f = Gaussian(real.numer() * imag.denom(), imag.numer() * real.denom())
    if f.degree() < 0:
        return [Fraction(0)]
    line, unit = to_integers([scale, offset], [1])
    x, y = substitute(f, line, unit)
    divisor = int(real.denom() * imag.denom() * unit.real[0] ** f.degree())
    return [
        exact_number(Fraction(int(x[k]), divisor), Fraction(int(y[k]), divisor))
        for k in range(f.degree(), -1, -1)
    ]


def characteristic_polynomial(matrix: Array) -> Gaussian:
    """A multiple of it, for a rational matrix.

    FLINT is called for one prime at a time: it takes no complex matrix, and does not heed Ctrl-C.
    """
    n = len(matrix)
    (x, y), scale = _cleared(matrix.ravel())
    squares = [a * a + b * b for a, b in zip(x, y, strict=True)]
    # A coefficient is a sum of principal minors, which Hadamard's inequality bounds.
    bound = math.prod(2 + math.isqrt(sum(squares[i * n : (i + 1) * n])) for i in range(n))
    real, imag, is_complex = fmpz_mat(n, n, x), fmpz_mat(n, n, y), any(y)

    found, modulus = [fmpz_poly(), fmpz_poly()], 1
    for p in primes():
        residues = (
            [nmod_mat(real, p).charpoly()]
            if not is_complex
            else _split(nmod_mat(real, p), nmod_mat(imag, p), p)
        )
        for k, residue in enumerate(residues):
            found[k] = lifted(found[k], modulus, residue, p)
        modulus *= p
        if modulus > 2 * bound:
            break
    return Gaussian(*(part(fmpz_poly([0, scale])) for part in found))


def pencil_polynomial(matrix: Array, e: Array) -> Gaussian:
    """A multiple of det(s E - A), for a real, nonsingular E. E^-1 A is formed only modulo primes,
    since its fractions are n times as long."""
    n = len(matrix)
    (x, z, y, _), _ = _cleared(matrix.ravel(), e.ravel())
    squares = [a * a + b * b + c * c for a, b, c in zip(x, y, z, strict=True)]
    # On the unit circle, Hadamard's inequality bounds the determinant, and so its coefficients.
    bound = math.prod(1 + math.isqrt(2 * sum(squares[i * n : (i + 1) * n])) for i in range(n))
    real, imag, divisor = (fmpz_mat(n, n, entries) for entries in (x, y, z))

    found, modulus, skipped = [fmpz_poly(), fmpz_poly()], 1, 1
    for p in primes():
        reduced = nmod_mat(divisor, p)
        if not (lead := int(reduced.det())):
            if (skipped := skipped * p) > bound:
                raise InputError("E is singular; this call needs a nonsingular E")
            continue
        parts = [reduced.solve(nmod_mat(part, p)) for part in ((real, imag) if any(y) else (real,))]
        residues = _split(parts[0], parts[1], p) if any(y) else [parts[0].charpoly()]
        for k, residue in enumerate(residues):
            found[k] = lifted(found[k], modulus, residue * lead, p)
        modulus *= p
        if modulus > 2 * bound:
            break
    return Gaussian(*found)


def _split(real: Any, imag: Any, p: int) -> list[Any]:
    """The two parts of the polynomial modulo p, where i is either square root of -1."""
    i = pow(2, p // 4, p)
    x, y = real, imag * i
    plus, minus = (x + y).charpoly(), (x - y).charpoly()
    return [(plus + minus) * pow(2, -1, p), (plus - minus) * pow(2 * i, -1, p)]
