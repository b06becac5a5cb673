"""Exact algebra that serves both fractions and sympy's expressions, whose symbols are real."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._input.polynomials import has_symbols, read_polynomial, zero_polynomial
from .._input.rationals import IMAGINARY_UNIT, Array, is_irrational, rational, rationals
from .._types import MatrixLike

_MAX_SYMBOLIC_DEGREE = 20


def exact_polynomial(value: MatrixLike, name: str = "coefficients", limit: int = 40) -> Array:
    """Highest power first. If one is a symbol or an irrational of sympy's, all are expressions."""
    items = read_polynomial(value, name, symbols=True).items
    needs_sympy = any(map(is_irrational, items))
    limit = min(limit, _MAX_SYMBOLIC_DEGREE) if needs_sympy else limit
    if len(items) - 1 > limit:
        raise InputError(
            f"the degree of {name} is {len(items) - 1}, but this method goes up to {limit}; "
            "count_zeros goes further"
        )
    if not needs_sympy:
        return rationals(items)
    f = tidy(as_expressions(items))
    if not any(f):
        raise zero_polynomial(name)
    if any(symbol.is_real is False for item in f for symbol in item.free_symbols):
        raise InputError(f"the symbols in {name} must be real")
    return f[np.flatnonzero(f)[0] :]


def rational_polynomial(coefficients: MatrixLike, limit: int = 40) -> Array:
    f = exact_polynomial(coefficients, limit=limit)
    if is_symbolic(f[0]):
        raise InputError("coefficients must be rational for this method, and hold no symbols")
    return f


def as_expressions(items: Array) -> Array:
    import sympy

    def convert(item: Any) -> Any:
        if not is_symbolic(item):
            z = rational(item)
            return sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag)
        # As sympy prints it, which hides the rounding of its own expansion.
        item = item.xreplace({x: sympy.Rational(str(x)) for x in item.atoms(sympy.Float)})
        # Conjugation needs every imaginary part to show its i.
        return item.replace(lambda x: x.is_number and not x.is_real, sympy.expand_complex)

    return _each(convert, items)


def is_symbolic(item: object) -> bool:
    return hasattr(item, "free_symbols")


def unit_i(like: Array) -> Any:
    if like.dtype != object:
        return 1j
    if not any(map(is_symbolic, like.flat)):
        return IMAGINARY_UNIT
    import sympy

    return sympy.I


def _each(function: Callable[[Any], Any], items: Array) -> Array:
    return np.array(list(map(function, items.flat)), dtype=object).reshape(items.shape)


def conjugate(items: Array) -> Array:
    def one(z: Any) -> Any:
        if not is_symbolic(z):
            return z.conjugate()
        import sympy

        return z.xreplace({sympy.I: -sympy.I})

    return _each(one, items)


def tidy(items: Array) -> Array:
    """In lowest terms, so that an expression equal to zero is zero."""

    def one(z: Any) -> Any:
        if not is_symbolic(z):
            return Fraction(z) if isinstance(z, int) else z
        if has_symbols(z := z.cancel()):
            return z
        return 0 * z if z.is_zero is None and z.equals(0) else z.simplify()

    return _each(one, items)


def parts(items: Array) -> tuple[Array, Array]:
    """The real and the imaginary."""
    other = conjugate(items)
    return tidy((items + other) / 2), tidy((other - items) * unit_i(items) / 2)


def leading_minors(matrix: Array) -> Array:
    if not any(map(is_symbolic, matrix.flat)):
        from .._exact import linear

        return np.array(linear.leading_minors(matrix), dtype=object)
    import sympy

    whole = sympy.Matrix(matrix).to_DM()
    minors = [whole.domain.to_sympy(whole[:k, :k].det()) for k in range(1, len(matrix) + 1)]
    return tidy(np.array(minors, dtype=object))
