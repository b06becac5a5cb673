"""Exact algebra that serves both fractions and sympy's expressions, whose symbols are real."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._polynomials import has_symbols, read_polynomial
from .._rationals import Array, ComplexFraction, exactly, rational, rationals
from .._types import MatrixLike

_MAX_SYMBOLIC_DEGREE = 20


def exact_polynomial(value: MatrixLike, name: str = "coefficients", limit: int = 40) -> Array:
    """Highest power first. If one is a symbol or an irrational of sympy's, all are expressions."""
    items = read_polynomial(value, name, symbols=True).items
    needs_sympy = any(
        is_symbolic(item) and not item.is_Float and exactly(item) is None for item in items
    )
    limit = min(limit, _MAX_SYMBOLIC_DEGREE) if needs_sympy else limit
    if len(items) - 1 > limit:
        raise InputError(
            f"{name} have degree {len(items) - 1}, but this method goes up to {limit}; "
            "count_zeros goes further"
        )
    return as_expressions(items) if needs_sympy else rationals(items)


def as_expressions(items: Array) -> Array:
    import sympy

    def convert(item: Any) -> Any:
        if not is_symbolic(item):
            z = rational(item)
            return sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag)
        return item.xreplace({x: convert(float(x)) for x in item.atoms(sympy.Float)})

    return _each(convert, items)


def is_symbolic(item: object) -> bool:
    return hasattr(item, "free_symbols")


def unit_i(like: Array) -> Any:
    if not is_symbolic(like.flat[0]):
        return ComplexFraction(Fraction(0), Fraction(1))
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
        return z.cancel() if has_symbols(z) else z.simplify()

    return _each(one, items)


def parts(items: Array) -> tuple[Array, Array]:
    """The real and the imaginary."""
    other = conjugate(items)
    return tidy((items + other) / 2), tidy((other - items) * unit_i(items) / 2)


def determinant(matrix: Array) -> Any:
    if any(map(is_symbolic, matrix.flat)):
        import sympy

        in_domain = sympy.Matrix(matrix).to_DM()
        return tidy(np.array([in_domain.domain.to_sympy(in_domain.det())]))[0]
    result: Any = Fraction(1)
    while len(matrix):
        pivot = next((i for i, z in enumerate(matrix[:, 0]) if z), None)
        if pivot is None:
            return Fraction(0)
        result *= matrix[pivot, 0] * (-1) ** pivot
        matrix = _eliminate(matrix, pivot)
    return result


def _eliminate(matrix: Array, pivot: int) -> Array:
    rest = np.delete(matrix, pivot, axis=0)
    reduced: Array = rest[:, 1:] - np.outer(rest[:, 0] / matrix[pivot, 0], matrix[pivot, 1:])
    return reduced


def leading_minors(matrix: Array) -> Array:
    """By one elimination, as far as no minor vanishes."""
    minors: list[Any] = [Fraction(1)]
    while len(matrix) and matrix[0, 0] and not any(map(is_symbolic, matrix.flat)):
        minors.append(minors[-1] * matrix[0, 0])
        matrix = _eliminate(matrix, 0)
    rest = [minors[-1] * determinant(matrix[:k, :k]) for k in range(1, len(matrix) + 1)]
    return np.array(minors[1:] + rest, dtype=object)


def where_positive(quantities: list[Any]) -> Any:
    """The condition that all are positive, solved for the symbol if there is only one."""
    import sympy

    symbols = set().union(*(sympy.sympify(x).free_symbols for x in quantities))
    real = {symbol: sympy.Dummy(real=True) for symbol in symbols}
    terms = [sympy.factor(x).xreplace(real) for x in quantities]
    condition = sympy.And(*(x > 0 for x in terms))
    if len(real) == 1 and all(x.is_rational_function(*real.values()) for x in terms):
        (unknown,) = real.values()
        try:
            ranges = (sympy.solve_univariate_inequality(x > 0, unknown, False) for x in terms)
            condition = sympy.Intersection(*ranges).as_relational(unknown)
        except NotImplementedError:
            return condition.xreplace({unknown: symbols.pop()})
    return condition.xreplace({dummy: symbol for symbol, dummy in real.items()})
