"""Rational numbers, real and complex, and a user's entries read as such."""

import numbers
import sys
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._types import MatrixLike
from .float_mode import in_default_mode
from .floats import as_typed, from_decimal, is_float
from .memory import allocating

# Of dtype object, holding Fractions and ComplexFractions, or of float64 or complex128.
Array: TypeAlias = NDArray[Any]
Exact: TypeAlias = "Fraction | ComplexFraction"


@dataclass(frozen=True, eq=False)
class ComplexFraction:
    """A complex number with rational parts. A result with no imaginary part is a `Fraction`."""

    real: Fraction
    imag: Fraction

    def __post_init__(self) -> None:
        vars(self).update(real=Fraction(self.real), imag=Fraction(self.imag))

    def conjugate(self) -> Exact:
        return exact_number(self.real, -self.imag)

    def __neg__(self) -> Exact:
        return exact_number(-self.real, -self.imag)

    def __add__(self, other: Any) -> Any:
        if not _is_exact(other):
            return NotImplemented
        return exact_number(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Any) -> Any:
        if not _is_exact(other):
            return NotImplemented
        real = self.real * other.real - self.imag * other.imag
        return exact_number(real, self.real * other.imag + self.imag * other.real)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other) if _is_exact(other) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return other * self.conjugate() * (1 / (self.real**2 + self.imag**2))

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, numbers.Complex | ComplexFraction):
            return NotImplemented
        return bool(self.real == other.real and self.imag == other.imag)

    def __hash__(self) -> int:
        return hash(complex(self)) if self.imag else hash(self.real)

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        return f"{self.real}{'-' if self.imag < 0 else '+'}({abs(self.imag)})j"


@dataclass(frozen=True)
class Derived:
    """What exact arithmetic made of a user's floats. It counts as a float, but is not rounded."""

    value: Exact

    def __bool__(self) -> bool:
        return bool(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)


IMAGINARY_UNIT = ComplexFraction(Fraction(0), Fraction(1))


def exact_number(real: Fraction, imag: Fraction) -> Exact:
    return ComplexFraction(real, imag) if imag else Fraction(real)


def _is_exact(value: object) -> bool:
    return isinstance(value, int | Fraction | ComplexFraction)


@in_default_mode
def exactly(item: Any) -> "Exact | None":
    """None for a float. Python has no complex integer, so 2j is taken for one."""
    if isinstance(item, float):
        return None
    if isinstance(item, np.ndarray):
        return exactly(item[()])
    if isinstance(item, ComplexFraction):
        return exact_number(item.real, item.imag)
    if isinstance(item, np.bool_):
        return Fraction(int(item))
    if is_ratio(item):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal):
        return from_decimal(item)
    if isinstance(item, complex) and item.real.is_integer() and item.imag.is_integer():
        return exact_number(Fraction(item.real), Fraction(item.imag))
    if hasattr(item, "as_real_imag"):
        real, imag = item.as_real_imag()
        if real.is_Rational and imag.is_Rational:
            return exact_number(Fraction(real.p, real.q), Fraction(imag.p, imag.q))
    return None


def is_ratio(item: object) -> bool:
    """FLINT's integers and fractions are not registered as `numbers.Rational`."""
    return isinstance(item, numbers.Rational) or type(item).__name__ in ("fmpz", "fmpq")


@in_default_mode
def unrounded(item: Any, reading: Callable[[Any], Fraction] = as_typed) -> "Exact | None":
    """Any finite number, its floats taken by `reading`. None if it has no rational value."""
    if isinstance(item, float):
        return reading(item)
    if isinstance(item, np.ndarray):
        return unrounded(item[()], reading)
    if isinstance(item, Derived):
        return item.value
    if not isinstance(item, complex) and (found := exactly(item)) is not None:
        return found
    if hasattr(item, "as_real_imag"):
        parts = item.as_real_imag()
    else:
        parts = getattr(item, "real", None), getattr(item, "imag", None)
    real, imag = (reading(x) if is_float(x) else exactly(x) for x in parts)
    return None if real is None or imag is None else exact_number(real.real, imag.real)


@in_default_mode
def rational(item: Any) -> Exact:
    """As `unrounded`, but what has no rational value is rounded to double and read as typed."""
    if (found := unrounded(item)) is not None:
        return found
    z = complex(item)
    if item and abs(z / 2) < sys.float_info.min / 2:
        raise InputError(f"the entry {item} is too small for double precision; pass a Fraction")
    return exact_number(as_typed(z.real), as_typed(z.imag))


@in_default_mode
def without_floats(expression: Any) -> Any:
    """An expression of sympy's with each float read as typed, so that sympy rounds no more."""
    sympy = sys.modules["sympy"]
    floats = expression.atoms(sympy.Float)
    return expression.xreplace({x: sympy.Rational(as_typed(x)) for x in floats})


@in_default_mode
def rationals(items: Array) -> Array:
    return np.array([rational(item) for item in items.flat], dtype=object).reshape(items.shape)


@allocating
@in_default_mode
def given_items(value: MatrixLike, shape: tuple[int, ...]) -> Array:
    """The entries of a valid argument, unrounded, as objects."""
    source = value.toarray() if hasattr(value, "toarray") else value
    # A frame would otherwise round its columns of integers to match those of floats.
    if hasattr(source, "columns") and hasattr(source, "astype"):
        source = source.astype(object)
    return np.asarray(source, dtype=object).reshape(shape)


def is_complex(items: Array) -> bool:
    return any(z.imag for z in items.flat)


def are_exact(items: Array) -> bool:
    return all(exactly(item) is not None for item in items.flat)


def is_irrational(item: Any) -> bool:
    """Whether it is an expression of sympy's that is neither rational nor floating."""
    if not hasattr(item, "free_symbols"):
        return False
    return bool(item.free_symbols) or not all(x.is_Number for x in item.as_real_imag())


def is_rounded(item: Any) -> bool:
    """Whether even exact arithmetic must round it."""
    return not isinstance(item, float | complex | int | Fraction) and unrounded(item) is None


def lacks_digits(item: Any) -> bool:
    """Whether its double may be wrong in every digit, as that of a zero in disguise is."""
    if not getattr(item, "is_Number", True):
        try:
            item.evalf(17, strict=True)
        except ArithmeticError:
            return True
    return False


@in_default_mode
def underflows(value: MatrixLike, rounded: Array) -> bool:
    """Whether rounding has taken more than the last digits from an entry."""
    if isinstance(value, np.ndarray) and value.dtype.char not in "OgG":
        return False
    tiny = np.maximum(abs(rounded.real), abs(rounded.imag)) < sys.float_info.min
    items = given_items(value, rounded.shape)[tiny] if tiny.any() else ()
    return any(item and not isinstance(item, float | complex) for item in items)
