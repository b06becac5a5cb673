"""What a criterion is asked, read in one way for all."""

from dataclasses import dataclass
from typing import Any

from .._input.polynomials import has_symbols, read_polynomial
from .._input.rationals import Array, exactly, is_irrational
from .._input.regions import RegionLike
from .._input.series import is_series
from .._location.count import count_zeros
from .._types import MatrixLike
from ._algebra import is_symbolic, made_exact, require_rational


@dataclass(frozen=True)
class Problem:
    """An exact polynomial, the name of a region, and whether a coefficient came as a float."""

    f: Array
    region: str
    has_floats: bool

    @property
    def has_symbols(self) -> bool:
        return any(map(has_symbols, self.f))


def read_problem(
    coefficients: MatrixLike, region: RegionLike, limit: int = 40, *, rational: bool = False
) -> Problem:
    """With the warning of `count_zeros`, if the last digits of a float might alter the count."""
    items = read_polynomial(coefficients, "coefficients", symbols=True).items
    (f,) = made_exact(limit, coefficients=items)
    if rational:
        require_rational(f)
    has_floats = any(map(_has_floats, _as_given(coefficients, items)))
    if has_floats and not any(map(has_symbols, items)):
        if any(map(is_irrational, items)):
            # The criteria take irrationals exactly, so their rounding needs no warning of its own.
            coefficients = [x.evalf(20) if is_irrational(x) else x for x in items[-len(f) :]]
        # Not the items: of a series, it is its own coefficients whose last digits are in doubt.
        count_zeros(coefficients, region)
    return Problem(f, region if isinstance(region, str) else "sector", has_floats)


def _as_given(coefficients: Any, items: Array) -> list[Any]:
    """Expansion leaves no trace of a float that stood beside a symbol or an irrational."""
    if is_series(coefficients):
        return list(coefficients.coef)
    return [coefficients, *items] if is_symbolic(coefficients) else list(items)


def _has_floats(item: Any) -> bool:
    return any(x.is_Float for x in item.atoms()) if is_symbolic(item) else exactly(item) is None
