"""Floating-point numbers of any precision, as fractions."""

import sys
from bisect import bisect_left
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError

# A few characters can write an exponent whose power no memory holds.
_MAX_EXPONENT = 100_000


def is_float(x: object) -> bool:
    """Whether it is a real float of Python, NumPy, mpmath or sympy."""
    if hasattr(x, "_mpf_"):  # which constants and balls have too
        return bool(getattr(x, "is_Float", False)) or type(x).__name__ == "mpf"
    return isinstance(x, float | np.floating)


def from_decimal(x: Decimal) -> Fraction:
    if x:
        _require_exponent(x, x.adjusted())
    return Fraction(x)


def as_stored(x: Any) -> Fraction:
    if not hasattr(x, "_mpf_"):
        return Fraction(*x.as_integer_ratio())
    sign, mantissa, exponent, _ = map(int, x._mpf_)
    _require_exponent(x, exponent * 3 // 10)
    return (-mantissa if sign else mantissa) * Fraction(2) ** exponent


def as_typed(x: Any) -> Fraction:
    """The shortest decimal that prints x, in its own precision or in double if that is more.

    A subnormal, which that could be far from, is kept.
    """
    if isinstance(x, np.longdouble):
        is_normal = abs(x) >= np.finfo(np.longdouble).tiny
        return Fraction(Decimal(np.format_float_scientific(x))) if is_normal else as_stored(x)
    if hasattr(x, "_mpf_"):
        stored = as_stored(x)
        bits = max(x._prec if hasattr(x, "_prec") else x.context.prec, int(x._mpf_[3]))
        if bits > sys.float_info.mant_dig:
            return _shortest(stored, bits)
        if not sys.float_info.min <= abs(stored) <= sys.float_info.max:
            return _shortest(stored, sys.float_info.mant_dig)
    x = float(x)
    return Fraction(Decimal(repr(x)) if abs(x) >= sys.float_info.min else x)


def _shortest(x: Fraction, bits: int) -> Fraction:
    """A decimal with the fewest digits that rounds to x, a float with that many bits."""
    top, bottom = x.numerator, x.denominator
    half_ulp = Fraction(2) ** (top.bit_length() - bottom.bit_length() - bits)
    below = half_ulp / 2 if top.bit_count() == 1 else half_ulp

    def rounded(digits: int) -> Fraction:
        return Fraction(Context(digits + 1, ROUND_HALF_EVEN).divide(top, bottom))

    def fits(digits: int) -> bool:
        return -below < abs(rounded(digits)) - abs(x) < half_ulp

    return rounded(bisect_left(range(bits), True, key=fits))


def _require_exponent(x: object, exponent: int) -> None:
    if abs(exponent) > _MAX_EXPONENT:
        raise InputError(
            f"the entry {x} cannot be read exactly: its exponent is beyond {_MAX_EXPONENT}"
        )
