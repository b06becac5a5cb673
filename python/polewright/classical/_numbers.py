"""Arrays that are exact or floating, as their input was."""

import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _arrays
from .._errors import InputError
from .._types import MatrixLike

# Of dtype object, holding Fractions and ComplexFractions, or of float64 or complex128.
Array: TypeAlias = NDArray[Any]
_Exact: TypeAlias = "Fraction | ComplexFraction"


@dataclass(frozen=True, eq=False)
class ComplexFraction:
    """A complex number with rational parts. A result with no imaginary part is a `Fraction`."""

    real: Fraction
    imag: Fraction

    def __post_init__(self) -> None:
        vars(self).update(real=Fraction(self.real), imag=Fraction(self.imag))

    def conjugate(self) -> _Exact:
        return exact_number(self.real, -self.imag)

    def __neg__(self) -> _Exact:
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


def exact_number(real: Fraction, imag: Fraction) -> _Exact:
    return ComplexFraction(real, imag) if imag else Fraction(real)


def _is_exact(value: object) -> bool:
    return isinstance(value, int | Fraction | ComplexFraction)


def _exactly(item: Any) -> "_Exact | None":
    """None for a float. Python has no complex integer, so 2j is taken for one."""
    if isinstance(item, ComplexFraction):
        return exact_number(item.real, item.imag)
    if isinstance(item, numbers.Rational):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal):
        return Fraction(item)
    if isinstance(item, complex) and item.real.is_integer() and item.imag.is_integer():
        return exact_number(Fraction(item.real), Fraction(item.imag))
    if hasattr(item, "as_real_imag"):
        real, imag = item.as_real_imag()
        if real.is_Rational and imag.is_Rational:
            return exact_number(Fraction(real.p, real.q), Fraction(imag.p, imag.q))
    return None


def read(limit: tuple[int, int], **given: MatrixLike) -> list[Array]:
    """The arguments: all exact if every entry is, and otherwise all floating.

    `limit` is the greatest length of an axis, if they are exact and if they are not.
    """
    floating, exact = [], []
    for name, value in given.items():
        array = _arrays.numbers(value, name)
        _require_length(array, name, limit[1], "")
        if not np.isfinite(array).all():
            raise InputError(f"{name} holds NaN or infinity; every entry must be finite")
        floating.append(array if array.imag.any() else array.real)
        items = np.asarray(value.toarray() if hasattr(value, "toarray") else value, dtype=object)
        exact.append([_exactly(item) for item in items.flat])
    if any(item is None for items in exact for item in items):
        return floating
    for name, array in zip(given, floating, strict=True):
        _require_length(array, name, limit[0], " in exact arithmetic")
    return [
        np.array(e, dtype=object).reshape(f.shape) for e, f in zip(exact, floating, strict=True)
    ]


def _require_length(array: Array, name: str, limit: int, when: str) -> None:
    if max(array.shape, default=0) > limit:
        raise InputError(f"{name} has shape {array.shape}, but no size may exceed {limit}{when}")


def square(array: Array, name: str) -> Array:
    if array.ndim < 2 and array.size <= 1:
        return array.reshape(array.size, array.size)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"{name} must be square, but has shape {array.shape}")
    return array


def identity(n: int, like: Array) -> Array:
    unit: Array = np.eye(n, dtype=int).astype(like.dtype)
    return unit * Fraction(1) if like.dtype == object else unit


def imaginary_unit(like: Array) -> Any:
    return ComplexFraction(Fraction(0), Fraction(1)) if like.dtype == object else 1j


def adjoint(array: Array) -> Array:
    conjugate: Array = np.conjugate(array)
    return conjugate.T
