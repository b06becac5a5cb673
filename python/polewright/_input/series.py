"""The series of numpy.polynomial, in powers of their variable and without rounding."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._errors import InputError
from .._exact.locks import IMPORTING
from .arrays import numbers, require_finite_entries
from .rationals import (
    Array,
    Derived,
    Exact,
    are_exact,
    is_irrational,
    rational,
    rationals,
    without_floats,
)

# The conversion of a longer one would take minutes.
MAX_DEGREE = 400

# (a, b, c, d) for d p[k+1] = (a + b u) p[k] - c p[k-1], with p[0] = 1 and p[-1] = 0.
_RECURRENCES: dict[str, Any] = {
    "Polynomial": lambda k: (0, 1, 0, 1),
    "Chebyshev": lambda k: (0, 2 if k else 1, 1, 1),
    "Legendre": lambda k: (0, 2 * k + 1, k, k + 1),
    "Laguerre": lambda k: (2 * k + 1, -1, k, k + 1),
    "Hermite": lambda k: (0, 2, 2 * k, 1),
    "HermiteE": lambda k: (0, 1, k, 1),
}


@dataclass(frozen=True)
class Series:
    """The sum of weights[k] p[k](offset + scale x), for the polynomials p of a family."""

    family: str
    weights: Array
    offset: Exact
    scale: Exact

    def basis(self) -> Iterator[Any]:
        return _basis(self.family, len(self.weights))

    def coefficients(self) -> list[Exact]:
        """Highest power first."""
        with IMPORTING:
            from .._exact.gaussian import expand_series

        return expand_series(self.weights, self.basis(), self.offset, self.scale)


def is_series(value: object) -> bool:
    module = sys.modules.get("numpy.polynomial._polybase")
    return isinstance(value, getattr(module, "ABCPolyBase", ()))


def is_plain(value: Any) -> bool:
    """Whether a series holds the coefficients of the powers of its variable."""
    is_in_powers = isinstance(value, np.polynomial.Polynomial)
    return is_in_powers and np.array_equal(value.domain, value.window)


def degree(value: Any) -> int:
    return int(np.flatnonzero(value.coef).max(initial=0))


def read_series(value: Any, name: str) -> Series | None:
    """None if it holds symbols or irrationals."""
    if any(map(is_irrational, _numbers_of(value))):
        return None
    for part in ("coef", "domain", "window"):
        require_finite_entries(numbers(getattr(value, part), f"{name}.{part}"), f"{name}.{part}")
    weights = rationals(value.coef[: degree(value) + 1])
    mapping = _mapping(*rationals(value.domain), *rationals(value.window), name=name)
    return Series(_family(value, name), weights, *mapping)


def expanded(value: Any, name: str) -> list[Any]:
    """The coefficients, highest power first."""
    if degree(value) > MAX_DEGREE:
        raise InputError(
            f"{name} is a series of degree {degree(value)}, but one is converted to powers of its "
            f"variable only up to degree {MAX_DEGREE}"
        )
    if (series := read_series(value, name)) is None:
        return _expanded_by_sympy(value, name)
    coefficients = series.coefficients()
    return coefficients if are_exact(value.coef) else list(map(Derived, coefficients))


def _numbers_of(value: Any) -> list[Any]:
    return [*value.domain, *value.window, *value.coef]


def _family(value: Any, name: str) -> str:
    for family in _RECURRENCES:
        if isinstance(value, getattr(np.polynomial, family)):
            return family
    raise InputError(f"{name} is a {type(value).__name__}, which is not one of NumPy's families")


def _mapping(a: Any, b: Any, c: Any, d: Any, *, name: str) -> tuple[Any, Any]:
    """The offset and the scale that take the domain [a, b] to the window [c, d]."""
    if a == b or c == d:
        raise InputError(f"{name} has a domain or a window whose ends are equal")
    return (b * c - a * d) / (b - a), (d - c) / (b - a)


def _basis(family: str, length: int) -> Iterator[Any]:
    with IMPORTING:
        from flint import fmpq_poly

    before, current = fmpq_poly(), fmpq_poly([1])
    for k in range(length):
        yield current
        a, b, c, d = _RECURRENCES[family](k)
        before, current = current, (fmpq_poly([a, b]) * current - before * c) / d


def _expanded_by_sympy(value: Any, name: str) -> list[Any]:
    sympy = sys.modules["sympy"]
    x = sympy.Dummy()

    def exact(item: Any) -> Any:
        if is_irrational(item):
            return without_floats(item)
        z = rational(item)
        return sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag)

    a, b, c, d, *weights = map(exact, _numbers_of(value))
    offset, scale = _mapping(a, b, c, d, name=name)
    total = sum(
        weight * sympy.Rational(int(term.p), int(term.q)) * (offset + scale * x) ** k
        for weight, p in zip(weights, _basis(_family(value, name), len(weights)), strict=True)
        for k, term in enumerate(p.coeffs())
    )
    return list(sympy.Poly(total, x).all_coeffs())
