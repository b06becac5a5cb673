"""Reads whatever a user passes as a polynomial."""

import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._types import ComplexArray, MatrixLike
from . import series
from .arguments import lacks_states
from .arrays import numbers, require_finite_entries, require_vector
from .float_mode import in_default_mode
from .rationals import (
    Array,
    ComplexFraction,
    Derived,
    exactly,
    given_items,
    is_ratio,
    underflows,
    without_floats,
)
from .transfer import untabled


@dataclass(frozen=True)
class Coefficients:
    """Highest power first, without leading zeros."""

    items: Array
    # None if there are symbols, or if double precision cannot hold them to their last digits.
    rounded: ComplexArray | None

    @property
    def degree(self) -> int:
        return len(self.items) - 1


@in_default_mode
def read_polynomial(value: MatrixLike, name: str, *, symbols: bool = False) -> Coefficients:
    value = highest_first(value, name)
    stand_in = _with_stand_ins(value, symbols)
    rounded = numbers(stand_in, name)
    require_vector(rounded, name)
    require_finite_entries(rounded, name)
    items = given_items(value, (rounded.size,))
    first = next((i for i, item in enumerate(items) if item), None)
    if first is None:
        raise zero_polynomial(name)
    if stand_in is not value or underflows(value, rounded):
        return Coefficients(items[first:], None)
    return Coefficients(items[first:], np.array(rounded.ravel()[first:], dtype=np.complex128))


def zero_polynomial(name: str) -> InputError:
    return InputError(f"{name} must have a nonzero entry: the zero polynomial has no degree")


@in_default_mode
def highest_first(value: MatrixLike, name: str) -> MatrixLike:
    """The coefficients, with no rounding."""
    if series.is_series(value):
        return value.coef[::-1] if series.is_plain(value) else series.expanded(value, name)
    if isinstance(value, np.poly1d):
        return value.coeffs
    package = type(value).__module__.partition(".")[0]
    if package == "flint" and type(value).__name__ in ("fmpz_poly", "fmpq_poly"):
        return [Fraction(int(c.numerator), int(c.denominator)) for c in value.coeffs()[::-1]]
    if package == "sympy" and not getattr(value, "is_Matrix", False):
        expression = value.as_expr() if hasattr(value, "ring") else value
        if getattr(expression, "free_symbols", None) or _generators(expression):
            return _from_sympy(expression, name)
        return expression
    if lacks_states(value):
        raise InputError(f"{name} is a transfer function; pass its numerator or its denominator")
    return untabled(value, name)


def _generators(value: Any) -> set[Any]:
    return set(getattr(value, "gens", ()))


def _from_sympy(value: Any, name: str) -> list[Any]:
    sympy = sys.modules["sympy"]
    variables = _generators(value) or value.free_symbols
    if not all(variable.is_Symbol for variable in variables):
        raise InputError(f"{name} is {value.as_expr()}, which is not a polynomial")
    if len(variables) > 1:
        raise InputError(
            f"{name} has the variables {', '.join(sorted(map(str, variables)))}; say which is the "
            "polynomial's by sympy.Poly(expression, s)"
        )
    # Given one float, sympy would make floats of all the numbers, and multiply out in those.
    has_floats = not value.is_Poly and value.has(sympy.Float)
    try:
        items = sympy.Poly(without_floats(value) if has_floats else value, *variables).all_coeffs()
    except sympy.PolynomialError:
        raise InputError(f"{name} is {value}, which is not a polynomial") from None
    return [Derived(z) if has_floats and (z := exactly(c)) is not None else c for c in items]


def has_symbols(item: object) -> bool:
    return bool(getattr(item, "free_symbols", None))


def _with_stand_ins(value: MatrixLike, symbols: bool) -> MatrixLike:
    """A copy with 1 for each valid entry that is no double, or `value` itself if there is none."""
    is_objects = isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1
    if not (is_objects or isinstance(value, list | tuple) or getattr(value, "is_Matrix", False)):
        return value
    replaced = [
        _is_too_large(item) or (symbols and has_symbols(item) and hasattr(item, "as_real_imag"))
        for item in value
    ]
    if not any(replaced):
        return value
    return [1 if replace else item for item, replace in zip(value, replaced, strict=True)]


def _is_too_large(item: Any) -> bool:
    if isinstance(item, Derived):
        return _is_too_large(item.value)
    if isinstance(item, ComplexFraction):
        return _is_too_large(item.real) or _is_too_large(item.imag)
    return is_ratio(item) and abs(int(item.numerator)) >> 1023 >= int(item.denominator)
