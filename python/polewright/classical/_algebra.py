"""Exact algebra that serves both fractions and the `Quotient`s that stand for expressions."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._exact.locks import IMPORTING
from .._input.polynomials import read_polynomial, zero_polynomial
from .._input.rationals import IMAGINARY_UNIT, Array, is_irrational, rationals
from .._types import MatrixLike

_MAX_SYMBOLIC_DEGREE = 20


def exact_polynomial(value: MatrixLike, name: str = "coefficients", limit: int = 40) -> Array:
    """Highest power first. If one is a symbol or an irrational of sympy's, all are quotients."""
    return exact_polynomials(limit, **{name: value})[0]


def exact_polynomials(limit: int = 40, **given: MatrixLike) -> list[Array]:
    """As `exact_polynomial`, and all of one kind."""
    read = {name: read_polynomial(x, name, symbols=True).items for name, x in given.items()}
    return made_exact(limit, **read)


def made_exact(limit: int, **read: Array) -> list[Array]:
    """Coefficients that `read_polynomial` has passed."""
    needs_sympy = any(is_irrational(item) for items in read.values() for item in items)
    limit = min(limit, _MAX_SYMBOLIC_DEGREE) if needs_sympy else limit
    for name, items in read.items():
        if len(items) - 1 > limit:
            raise InputError(
                f"the degree of {name} is {len(items) - 1}, but this method goes up to {limit}; "
                "count_zeros goes further"
            )
    if not needs_sympy:
        return list(map(rationals, read.values()))
    found = []
    for name, f in zip(read, in_one_field(**read), strict=True):
        if not any(f):
            raise zero_polynomial(name)
        found.append(f[np.flatnonzero(f)[0] :])
    return found


def in_one_field(**vectors: Array) -> list[Array]:
    with IMPORTING:
        import sympy

        from ._symbolic import as_quotients

    for name, items in vectors.items():
        for item in filter(is_symbolic, items):
            if any(symbol.is_real is False for symbol in item.free_symbols):
                raise InputError(f"the symbols in {name} must be real")
            if item.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
                raise InputError(f"{name} holds {item}, which is not finite")
    try:
        whole = as_quotients(np.concatenate(list(vectors.values())))
    except ZeroDivisionError:
        raise InputError(f"{' or '.join(vectors)} holds a division by zero") from None
    return np.split(whole, np.cumsum([len(items) for items in vectors.values()])[:-1])


def rational_polynomial(coefficients: MatrixLike, limit: int = 40) -> Array:
    return require_rational(exact_polynomial(coefficients, limit=limit))


def require_rational(f: Array) -> Array:
    if is_symbolic(f[0]):
        raise InputError("coefficients must be rational for this method, and hold no symbols")
    return f


def is_symbolic(item: object) -> bool:
    return hasattr(item, "free_symbols")


def unit_i(like: Array) -> Any:
    if like.dtype != object:
        return 1j
    if (item := next(filter(is_symbolic, like.flat), None)) is None:
        return IMAGINARY_UNIT
    with IMPORTING:
        import sympy

    return item.field.quotient(sympy.I)


def _each(function: Callable[[Any], Any], items: Array) -> Array:
    return np.array(list(map(function, items.flat)), dtype=object).reshape(items.shape)


def conjugate(items: Array) -> Array:
    return _each(lambda z: z.conjugate(), items)


def published(items: Array) -> Array:
    """As a result holds them: all fractions, or all expressions of sympy's."""
    if (item := next(filter(is_symbolic, items.flat), None)) is None:
        return _each(lambda z: Fraction(z) if isinstance(z, int) else z, items)
    zero = 0 * item
    return _each(lambda z: (zero + z).expression(), items)


def parts(items: Array) -> tuple[Array, Array]:
    """The real and the imaginary."""
    other = conjugate(items)
    return (items + other) / 2, (other - items) * unit_i(items) / 2


def common_denominator(items: Array) -> Any:
    """The least. Arithmetic is much faster without denominators, which call for a gcd each time."""
    if quotients := list(filter(is_symbolic, items.flat)):
        return quotients[0].field.common_denominator(quotients)
    return math.lcm(*(x.denominator for x in items.flat))


def common_divisor(f: Array, g: Array) -> Array:
    """The greatest, by Euclid's algorithm. Highest powers come first, and that of f is not zero."""
    while any(g):
        g = g[np.flatnonzero(g)[0] :]
        g = g / g[0]
        while len(f) >= len(g):
            f = np.concatenate([f[1 : len(g)] - g[1:] * f[0], f[len(g) :]])
        f, g = g, f
    return f


def leading_minors(matrix: Array) -> Array:
    if (item := next(filter(is_symbolic, matrix.flat), None)) is not None:
        if len(matrix) > 1 and not (any(matrix[::2, 1::2].flat) or any(matrix[1::2, ::2].flat)):
            return _chequered_minors(matrix + 0 * item)
        scale = common_denominator(matrix)
        powers = np.cumprod(np.full(len(matrix), scale, object))
        minors: Array = _by_bareiss(matrix * scale, 0 * item) / powers
        return minors
    with IMPORTING:
        from .._exact import linear

    return np.array(linear.leading_minors(matrix), dtype=object)


def _chequered_minors(matrix: Array) -> Array:
    """Its even and odd rows do not meet, so each minor is a product of two far shorter ones."""
    factors = np.empty(len(matrix), object)
    factors[::2], factors[1::2] = (leading_minors(matrix[k::2, k::2]) for k in (0, 1))
    return np.append(factors[:1], factors[1:] * factors[:-1])


def _by_bareiss(matrix: Array, zero: Any) -> Array:
    """Every division is exact, so polynomials stay polynomials."""
    n, pivot, sign, reach = len(matrix), zero + 1, 1, 0
    minors = np.full(n, zero, object)
    # A row with nothing to eliminate is left as it is, with the pivot of its last change.
    rows = [(row + zero, pivot) for row in matrix]
    is_hermitian = bool((matrix == conjugate(matrix).T).all())
    for k in range(n):
        first = next((j for j, (row, _) in enumerate(rows) if row[k]), None)
        if first is None:
            break
        top, divisor = rows.pop(first)
        if divisor is not pivot:
            top[k:] = top[k:] * pivot / divisor
        pivot, sign, reach = top[k], sign * (-1) ** first, max(reach, k + first)
        if reach == k:  # else a pivot came from below this block, which is singular
            minors[k] = sign * pivot
        is_hermitian &= first == 0
        done: dict[int, Array] = {}
        for j, (row, divisor) in enumerate(rows):
            if not row[k]:
                continue
            for column in range(k + 1, n):
                if is_hermitian and column in done:
                    row[column] = done[column][k + 1 + j].conjugate()
                else:
                    row[column] = (row[column] * pivot - top[column] * row[k]) / divisor
            rows[j], done[k + 1 + j] = (row, pivot), row
    return minors
