"""The values of symbols for which every zero is inside."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from flint import fmpq, fmpq_poly

from ._algebra import common_divisor
from ._number_field import CLOSE
from ._problem import Problem
from ._ranges import Range, ranges_text
from ._real_zeros import Zero, as_number, from_sympy, real_zeros, to_sympy
from ._symbolic import Field, Quotient, sign_of


@dataclass(frozen=True)
class _Candidate:
    """A possible end of a range, between two rationals. Its `value` is found only if it is one."""

    low: Any
    high: Any
    value: Callable[[], Any]
    is_zero: Callable[[], bool] = lambda: True


def where_inside(problem: Problem, determinants: list[Any]) -> tuple[Any, str]:
    """The condition that all of a criterion's determinants are positive, and its printed form.

    The last must vanish when a zero is on the boundary. Zeros move continuously, so the answer
    can change only there, where the degree drops, and where a coefficient is infinite.
    """
    if not all(determinants):
        return sympy.false, "False"
    f, field = problem.f, problem.f[0].field
    edges = [*(x.top for x in determinants[-1:]), f[0].top, *(x.bottom for x in f)]
    variables = field.variables_in(*(p for x in f for p in (x.top, x.bottom)))
    unknown, *others = (x for x in variables if not x.is_number)
    candidates = None
    if determinants and unknown.is_Symbol and not others:
        edges = [_real(field, p) for p in edges]
        candidates = (_isolated if len(variables) == 1 else _by_formula)(field, edges, unknown)
    if candidates is None:
        condition = sympy.And(*(_factored(x) > 0 for x in determinants))
        return condition, _unsolved_text(condition, problem.has_floats)

    ranges = _ranges(candidates, lambda at: all(_at(x, unknown, at) > 0 for x in determinants))
    condition = sympy.Or(
        *(
            sympy.And(low is None or sympy.Lt(low, unknown), high is None or unknown < high)
            for low, high in ranges
        )
    )
    if not condition.free_symbols:
        return condition, str(condition)
    return condition, ranges_text(ranges, unknown, problem)


def _ranges(candidates: list[_Candidate], holds: Callable[[Any], bool]) -> list[Range]:
    """One rational point decides for all that lies between two neighbours."""
    points = [candidates[0].low.floor() - 1 if candidates else 0]
    points += [_short_between(a.high, b.low) for a, b in pairwise(candidates)]
    points += [last.high.ceil() + 1 for last in candidates[-1:]]
    truths = [holds(fmpq(point)) for point in points]
    ends = [
        candidate.value() if left != right or candidate.is_zero() else None
        for candidate, (left, right) in zip(candidates, pairwise(truths), strict=True)
        for _ in range(left + right)
    ]
    ends = [None] * truths[0] + [x for x in ends if x is not None] + [None] * truths[-1]
    return list(zip(ends[::2], ends[1::2], strict=True))


def _short_between(low: Any, high: Any) -> Any:
    scale = (2 / (high - low)).ceil()
    return fmpq((low * scale).floor() + 1, scale)


def _at(x: Quotient, unknown: Any, point: Any) -> Quotient:
    """A number with the sign of x at the point."""
    value: Any = {f"x{x.field.variables.index(unknown)}": point}
    return Quotient(x.field, x.field.reduced(x.top.subs(value) * x.bottom.subs(value)))


def _real(field: Field, p: Any) -> Any:
    """A real polynomial with the same real zeros."""
    imaginary, real = divmod(p, field.i)
    return p if imaginary.is_zero() else field.reduced(real**2 + imaginary**2)


def _coefficients(field: Field, p: Any, unknown: Any) -> Any:
    """Highest power first."""
    variable, found = field.generators[field.variables.index(unknown)], []
    while not p.is_zero():
        p, rest = divmod(p, variable)
        found.append(Quotient(field, rest))
    return np.array(found[::-1], dtype=object)


def _isolated(field: Field, edges: list[Any], unknown: Any) -> list[_Candidate]:
    """For algebraic coefficients: the zeros of the edges and of their conjugates over t."""
    in_t = [[field.lowered(c.top) for c in _coefficients(field, p, unknown)[::-1]] for p in edges]
    zeros = real_zeros(list(map(field.numbers.norm, in_t)))

    @cache
    def rounded(edge: int) -> Any:
        return fmpq_poly(list(map(field.numbers.value, in_t[edge])))

    @cache  # the zeros of one factor share it
    def divisor(factor: tuple[Any, ...], edge: int) -> Any:
        g = np.array([Quotient(field, field.one * c) for c in factor[::-1]])
        return common_divisor(g, _coefficients(field, edges[edge], unknown))

    def is_zero(zero: Zero) -> bool:
        if not field.is_algebraic:
            return True
        for edge in range(len(edges)):
            # Most are zeros of a conjugate only, which shows without the costly divisor.
            if _is_clear_of(rounded(edge), zero):
                continue
            common = divisor(tuple(zero.factor.coeffs()), edge)
            low, high = (
                sum(c * field.quotient(to_sympy(x**j)) for j, c in enumerate(common[::-1]))
                for x in (zero.low, zero.high)
            )
            if not low * high > 0:
                return True
        return False

    return [
        _Candidate(z.low, z.high, partial(as_number, z, zeros), partial(is_zero, z)) for z in zeros
    ]


def _is_clear_of(p: Any, zero: Zero) -> bool:
    """Whether no polynomial with coefficients `CLOSE` to those of p vanishes in the bracket."""
    sizes, reach = fmpq_poly(list(map(abs, p.coeffs()))), max(abs(zero.low), abs(zero.high))
    start, *changes = map(abs, p(fmpq_poly([zero.low, zero.high - zero.low])).coeffs() or [0])
    return bool(start > sum(changes) + CLOSE * sizes(reach))


def _by_formula(field: Field, edges: list[Any], unknown: Any) -> list[_Candidate] | None:
    """For transcendental coefficients. None unless sympy has a number for each zero."""
    found, rational = [], []
    for g, _ in (factor for p in edges for factor in p.factor()[1]):
        c = _coefficients(field, g, unknown)
        if field.variables_in(g) == [unknown] and not g.degrees()[-1]:
            rational.append(g)
        elif len(c) > 3 or not c[0]:
            return None
        elif len(c) == 2:
            found.append((-c[1] / c[0]).expression())
        elif len(c) == 3:
            middle = -c[1] / (2 * c[0])
            if not -(square := middle**2 - c[2] / c[0]) > 0:
                root = sympy.sqrt(square.expression() if square else 0)
                found += [middle.expression() - root, middle.expression() + root]
    found += [candidate.value() for candidate in _isolated(field, rational, unknown)]

    candidates: list[_Candidate] = []
    near = {
        x: sympy.Rational(x.evalf(70, maxn=5000)) if sign_of(x) else sympy.S.Zero for x in found
    }
    for x in sorted(near, key=near.__getitem__):
        middle = from_sympy(near[x])
        error = abs(middle) / 10**60
        if not candidates or candidates[-1].high < middle - error:
            candidates.append(_Candidate(middle - error, middle + error, partial(sympy.sympify, x)))
        elif sign_of(x - candidates[-1].value()):
            return None
    return candidates


def _factored(x: Quotient) -> Any:
    """It has the sign of x, and a value everywhere."""
    scale, factors = x.field.reduced(x.top * x.bottom).factor()
    return sympy.Mul(1 if scale > 0 else -1, *(x.field.expression(g) ** int(k) for g, k in factors))


def _unsolved_text(condition: Any, has_floats: bool) -> str:
    if not (has_floats and condition.free_symbols):
        return str(condition)

    def rounded(x: Any) -> Any:
        """Each sum over its largest coefficient, as clearing denominators has made them long."""
        return (x / max(abs(term.as_coeff_Mul()[0]) for term in x.args)).evalf(6)

    return str(condition.xreplace({x: rounded(x) for x in condition.atoms(sympy.Add)}))
