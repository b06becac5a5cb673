"""Ranges of one symbol, as a person would write them."""

from decimal import Decimal
from typing import Any, TypeAlias

import sympy

from .._results import digits_text, is_long
from ._algebra import published
from ._problem import Problem

Range: TypeAlias = tuple[Any, Any]  # None is an infinite end

# Floats beside a symbol may have been typed to 15 digits, or been through some arithmetic.
_ROUNDING = sympy.Rational(2, 10**14)


def ranges_text(ranges: list[Range], unknown: Any, problem: Problem) -> str:
    """Chains of inequalities, with six digits for an end, or enough to tell it from the next."""
    ends = list(dict.fromkeys(x for pair in ranges for x in pair if x is not None))
    digits = 6
    while len({_decimal(x, digits) for x in ends}) < len(ends):
        digits += 1
    texts = {
        x: _decimal(x, digits) if problem.has_floats or _is_unwieldy(x) else str(x) for x in ends
    }
    if problem.has_floats:
        noise = [x for x in ends if x == 0 or _is_lost_in_rounding(x, unknown, problem)]
        if len(noise) == 1:
            texts[noise[0]] = "0"
    texts[unknown] = str(unknown)
    return " or ".join(
        " < ".join(texts[x] for x in (low, unknown, high) if x is not None) for low, high in ranges
    )


def _is_unwieldy(x: Any) -> bool:
    return x.has(sympy.CRootOf) or is_long(x) or len(str(x)) > 24


def _decimal(x: Any, digits: int) -> str:
    return digits_text(Decimal(str(x.evalf(digits + 10, maxn=5000))), digits)


def _is_lost_in_rounding(end: Any, unknown: Any, problem: Problem) -> bool:
    """Whether the polynomial at this end is, to rounding, that at 0.

    So it is for an integrator, which rounding moves just off the boundary.
    """
    f, near = published(problem.f), sympy.Rational(end.evalf(20))
    at_zero, at_end = ([x.xreplace({unknown: value}) for x in f] for value in (sympy.S.Zero, near))
    if not all(x.is_finite for x in at_zero + at_end):
        return False
    sizes = [abs(x.evalf()) for x in at_zero]
    changes = [abs((x - y).evalf()) for x, y in zip(at_end, at_zero, strict=True)]
    if problem.region == "unit-disk":  # on the circle, all powers weigh the same
        sizes, changes = [sum(sizes)], [sum(changes)]
    return all(change <= _ROUNDING * size for change, size in zip(changes, sizes, strict=True))
