"""Expressions of sympy's as quotients of FLINT's polynomials, which are far faster.

The variables are the symbols and transcendental numbers, all real; then i; then the t of a
`NumberField`. The last two are kept reduced by their minimal polynomials.
"""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key, reduce
from operator import add, mul
from typing import Any

import numpy as np
import sympy
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly
from flint.utils.flint_exceptions import DomainError

from .._input.rationals import Array, rational, without_floats
from ._number_field import NumberField
from ._real_zeros import from_sympy

_DIGITS = 5000  # transcendental numbers that cancel to so many digits are taken to be equal


def as_quotients(items: Array) -> Array:
    """Numbers and expressions, in one field. ZeroDivisionError if one divides by a hidden zero."""
    expressions = list(map(_exact_expression, items))
    field = Field(expressions)
    return np.array(list(map(field.quotient, expressions)), dtype=object)


def _exact_expression(item: Any) -> Any:
    if not hasattr(item, "free_symbols"):
        z = rational(item)
        return sympy.Rational(z.real) + sympy.I * sympy.Rational(z.imag)
    # Conjugation needs every imaginary part to show its i.
    item = without_floats(item).replace(
        lambda x: x.is_number and not (_is_arithmetic(x) or x.is_real), sympy.expand_complex
    )
    ratios = item.atoms(sympy.tan, sympy.cot, sympy.sec, sympy.csc)
    return item.xreplace({x: x.rewrite("sincos") for x in ratios if x.is_number})


def _is_arithmetic(x: Any) -> bool:
    return bool(x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer))


def _as_power(x: Any) -> tuple[Any, int]:
    """So that exp(-1) and exp(-2) share a variable."""
    base, exponent = x.as_base_exp()
    power = abs(exponent.as_coeff_Mul(rational=True)[0].p)
    root = base ** (exponent / power)
    return (root, power) if power <= 100 and root**power == x else (x, 1)


def sign_of(number: Any) -> int:
    try:
        return int(sympy.sign(number.evalf(5, maxn=_DIGITS, strict=True)))
    except sympy.PrecisionExhausted:
        return 0


class Field:
    """All that arithmetic makes of some expressions."""

    def __init__(self, expressions: list[Any]) -> None:
        self.numbers = NumberField(expressions)
        found = set().union(*map(self._variables_of, expressions))
        self.variables = sorted(found, key=sympy.default_sort_key)
        self.ring = fmpq_mpoly_ctx.get((*(f"x{k}" for k in range(len(found))), "i", "t"), "lex")
        *self.generators, self.i, t = self.ring.gens()
        self.one = t**0
        self._monomials: dict[tuple[int, ...], Any] = {}
        self.is_algebraic = self.numbers.modulus.degree() > 1
        self._moduli = [self.i**2 + 1, self.lifted(self.numbers.modulus)]

    def _variables_of(self, x: Any) -> set[Any]:
        if x.is_Rational or x is sympy.I or x in self.numbers.images:
            return set()
        if _is_arithmetic(x):
            return set().union(*map(self._variables_of, x.args))
        return {_as_power(x)[0]}

    def quotient(self, x: Any) -> Any:
        if x.is_Rational:
            return Quotient(self, self.one * from_sympy(x))
        if x is sympy.I:
            return Quotient(self, self.i)
        if x in self.numbers.images:
            return Quotient(self, self.lifted(self.numbers.images[x]))
        if x.is_Add or x.is_Mul:
            return reduce(add if x.is_Add else mul, map(self.quotient, x.args))
        if _is_arithmetic(x):
            return self.quotient(x.base) ** int(x.exp)
        root, power = _as_power(x)
        return Quotient(self, self.generators[self.variables.index(root)] ** power)

    def lifted(self, p: Any) -> Any:
        """A polynomial in t, in the ring."""
        others = (0,) * (len(self.variables) + 1)
        return self.ring.from_dict({(*others, k): c for k, c in enumerate(p.coeffs()) if c})

    def reduced(self, p: Any) -> Any:
        *_, of_i, of_t = p.degrees()
        if of_i > 1:
            p %= self._moduli[0]
        return p % self._moduli[1] if of_t >= self.numbers.modulus.degree() else p

    def terms(self, p: Any) -> dict[tuple[int, ...], Any]:
        """The polynomial in t that goes with each product of the other variables."""
        found: dict[tuple[int, ...], Any] = defaultdict(fmpq_poly)
        for (*powers, k), c in p.to_dict().items():
            found[tuple(map(int, powers))][int(k)] = c
        return found

    def lowered(self, p: Any) -> Any:
        """The reverse of `lifted`, for a polynomial in t alone."""
        return sum(self.terms(p).values(), fmpq_poly())

    def variables_in(self, *polynomials: Any) -> list[Any]:
        degrees = [p.degrees() for p in polynomials]
        return [x for k, x in enumerate(self.variables) if any(d[k] > 0 for d in degrees)]

    def expression(self, p: Any) -> Any:
        terms = [(self.numbers.expression(c), self._monomial(k)) for k, c in self.terms(p).items()]
        if self.is_algebraic or not all(x.is_Symbol or x.is_NumberSymbol for x in self.variables):
            return sympy.Add(*(c * x for c, x in terms))
        # Nothing can combine here, and sympy's search for what might would take most of the time.
        constant = [c for c, x in terms if x is sympy.S.One]
        products = [
            x if c is sympy.S.One else sympy.Mul(c, *sympy.Mul.make_args(x), evaluate=False)
            for c, x in terms
            if x is not sympy.S.One
        ]
        products.sort(key=cmp_to_key(sympy.Basic.compare))
        return sympy.Add(*constant, *products, evaluate=False)

    def _monomial(self, powers: tuple[int, ...]) -> Any:
        if powers not in self._monomials:
            self._monomials[powers] = sympy.Mul(*map(pow, [*self.variables, sympy.I], powers))
        return self._monomials[powers]

    def common_denominator(self, items: list["Quotient"]) -> "Quotient":
        multiple = self.one
        for x in items:
            multiple = self.reduced(multiple * (x.bottom / multiple.gcd(x.bottom)))
        return Quotient(self, multiple)

    def divided(self, top: Any, bottom: Any) -> "Quotient":
        """With a real, monic denominator; in lowest terms too, unless there is a t."""
        if bottom.is_zero():
            raise ZeroDivisionError
        with suppress(DomainError):  # most divisions are exact, and need no gcd
            return Quotient(self, top / bottom)
        if bottom.degrees()[-2] > 0:
            other = 2 * (bottom % self.i) - bottom
            top, bottom = self.reduced(top * other), self.reduced(bottom * other)
        if bottom.degrees()[-1] > 0:
            terms = self.terms(bottom)
            scale = self.lifted(self.numbers.inverse(terms[max(terms)]))
            top, bottom = self.reduced(top * scale), self.reduced(bottom * scale)
        if bottom.degrees()[-1] > 0:
            # FLINT's gcd knows nothing of the modulus, but division by a monic polynomial holds.
            whole, rest = divmod(top, bottom)
            if self.reduced(rest).is_zero():
                return Quotient(self, self.reduced(whole))
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient()
        return Quotient(self, top / common, bottom / common)


class Quotient:
    """An element of a `Field`. It mixes with integers and fractions."""

    __slots__ = "bottom", "field", "top"

    def __init__(self, field: Field, top: Any, bottom: Any = None) -> None:
        self.field, self.top, self.bottom = field, top, field.one if bottom is None else bottom

    def _like(self, x: Any) -> "Quotient":
        if isinstance(x, Quotient):
            return x
        return Quotient(self.field, self.field.one * fmpq(x.numerator, x.denominator))

    def _over(self, top: Any, bottom: Any) -> "Quotient":
        if bottom.is_one():
            return Quotient(self.field, self.field.reduced(top))
        return self.field.divided(self.field.reduced(top), self.field.reduced(bottom))

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        x = self._like(other)
        if self.top.is_zero() or x.top.is_zero():
            return x if self.top.is_zero() else self
        if self.bottom == x.bottom:
            return self._over(self.top + x.top, self.bottom)
        common = self.bottom.gcd(x.bottom)
        ours, theirs = self.bottom / common, x.bottom / common
        return self._over(self.top * theirs + x.top * ours, self.bottom * theirs)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        x = self._like(other)
        return self._over(self.top * x.top, self.bottom * x.bottom)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Any:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        x = self._like(other)
        if self.bottom == x.bottom:
            return self._over(self.top, x.top)
        return self._over(self.top * x.bottom, self.bottom * x.top)

    def __rtruediv__(self, other: Any) -> Any:
        return self._like(other) / self

    def __neg__(self) -> "Quotient":
        return Quotient(self.field, -self.top, self.bottom)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __pow__(self, k: int) -> "Quotient":
        top, bottom = (self.top, self.bottom) if k >= 0 else (self.bottom, self.top)
        return self._over(top ** abs(k), bottom ** abs(k))

    def conjugate(self) -> "Quotient":
        return Quotient(self.field, 2 * (self.top % self.field.i) - self.top, self.bottom)

    def __bool__(self) -> bool:
        variables = self.field.variables_in(self.top)
        if not variables or not all(x.is_number for x in variables):
            return not self.top.is_zero()
        # Transcendental numbers may be related, as a sine is to its cosine.
        return any(sign_of(self.field.expression(p)) for p in divmod(self.top, self.field.i))

    def __eq__(self, other: Any) -> bool:
        return not self - other

    def __gt__(self, other: Any) -> bool:
        """For real numbers."""
        x, field = self - other, self.field
        if any(d > 0 for p in (x.top, x.bottom) for d in p.degrees()[:-1]):
            return sign_of(x.expression()) > 0
        top, bottom = (field.numbers.value(field.lowered(p)) for p in (x.top, x.bottom))
        return bool(top * bottom > 0)

    @property
    def free_symbols(self) -> set[Any]:
        return {s for x in self.field.variables_in(self.top, self.bottom) for s in x.free_symbols}

    def expression(self) -> Any:
        if self.bottom.is_one():
            return self.field.expression(self.top)
        # Whole coefficients read better than a monic denominator.
        scale = fmpq_poly([*self.top.coeffs(), *self.bottom.coeffs()]).denom()
        return self.field.expression(self.top * scale) / self.field.expression(self.bottom * scale)


_OPERANDS = Quotient, int, Fraction
