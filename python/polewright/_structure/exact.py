"""The Jordan structure of a rational matrix. All zeros of an irreducible factor share theirs."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from flint import fmpz, fmpz_mat, fmpz_poly

from .._errors import ResultOverflowError
from .._exact.locks import precision
from .._exact.modular import integer_charpoly, minimal_polynomial, rank, row_norm
from .._exact.rationals import flint_matrix
from .._input.rationals import Array


def jordan_blocks(matrix: Array) -> Iterator[tuple[Any, tuple[int, ...], tuple[int, ...]]]:
    """Each eigenvalue, its block sizes, and its irreducible polynomial, highest power first."""
    a, scale = flint_matrix(matrix).numer_denom()
    minimal = None
    for factor, multiplicity in integer_charpoly(a, fmpz(1), row_norm(a)).factor()[1]:
        sizes: tuple[int, ...] = (1,)
        if multiplicity > 1:
            minimal = minimal or minimal_polynomial(a)
            sizes = _block_sizes(a, factor, multiplicity, _times_divides(factor, minimal))
        unscaled = factor(fmpz_poly([0, scale]))
        unscaled //= unscaled.content()
        for zero in _zeros(unscaled):
            yield zero, sizes, tuple(int(c) for c in unscaled.coeffs()[::-1])


def _times_divides(factor: fmpz_poly, f: fmpz_poly) -> int:
    quotient, remainder = divmod(f, factor)
    return 0 if remainder else 1 + _times_divides(factor, quotient)


def _block_sizes(
    a: fmpz_mat, factor: fmpz_poly, multiplicity: int, longest: int
) -> tuple[int, ...]:
    if longest == 1 or longest >= multiplicity - 1:
        return (longest,) + (1,) * (multiplicity - longest)
    n = a.nrows()
    unit = fmpz_mat(n, n, [int(i == j) for i in range(n) for j in range(n)])
    value = unit * 0
    for coefficient in factor.coeffs()[::-1]:
        value = value * a + unit * coefficient
    # The nullity of each power exceeds the last by the number of blocks that are still growing.
    power, nullities = unit, [0]
    for _ in range(longest - 1):
        power *= value
        nullities.append((n - rank(power)) // factor.degree())
    growing = [b - a for a, b in zip(nullities, [*nullities[1:], multiplicity], strict=True)]
    return tuple(sum(count > j for count in growing) for j in range(growing[0]))


def _zeros(irreducible: fmpz_poly) -> list[Any]:
    if irreducible.degree() == 1:
        zero = Fraction(-int(irreducible[0]), int(irreducible[1]))
        return [int(zero) if zero.denominator == 1 else zero]
    with precision(64):
        balls: list[Any] = irreducible.complex_roots()
    parts = [[0.0 if x.contains(0) else float(x) for x in (z.real, z.imag)] for z, _ in balls]
    if not all(math.isfinite(x) for pair in parts for x in pair):
        raise ResultOverflowError("an eigenvalue is too large for double precision")
    return [complex(x, y) if y else x for x, y in parts]
