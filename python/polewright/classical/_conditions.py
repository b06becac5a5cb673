"""The values of symbols for which expressions are positive."""

from itertools import pairwise
from typing import Any


def where_positive(quantities: list[Any]) -> Any:
    """The condition that all are. For one symbol and rational numbers it is a set of ranges."""
    import sympy

    # A quotient has the sign of this product, which has a value everywhere.
    products = [sympy.factor(sympy.prod(sympy.fraction(sympy.together(x)))) for x in quantities]
    symbols = set().union(*(x.free_symbols for x in products))
    if len(symbols) == 1 and all(x.is_polynomial(*symbols) for x in products):
        polynomials = [sympy.Poly(x, *symbols) for x in products]
        if all(p.domain.is_ZZ or p.domain.is_QQ for p in polynomials):
            return _ranges(polynomials, *symbols)
    return sympy.And(*(x > 0 for x in products))


def _ranges(polynomials: list[Any], unknown: Any) -> Any:
    """No sign changes between two neighbouring zeros, so one rational point there decides."""
    import sympy

    if any(p.is_zero for p in polynomials):
        return sympy.false
    simple = sympy.prod(polynomials).sqf_part()
    width = sympy.Integer(1)
    while any(a[1] >= b[0] for a, b in pairwise(simple.intervals(eps=width, sqf=True))):
        width /= 1024
    brackets = simple.intervals(eps=width, sqf=True)
    points = [brackets[0][0] - 1 if brackets else 0]
    points += [(a[1] + b[0]) / 2 for a, b in pairwise(brackets)] + [b + 1 for _, b in brackets[-1:]]
    ends = [None, *simple.real_roots(), None]
    return sympy.Or(
        *(
            sympy.And(
                low is None or sympy.Lt(low, unknown), high is None or sympy.Lt(unknown, high)
            )
            for point, (low, high) in zip(points, pairwise(ends), strict=True)
            if all(p.eval(point) > 0 for p in polynomials)
        )
    )


def condition_text(condition: Any) -> str:
    """Ranges as chains of inequalities, with six digits for an end that has no short formula."""
    import sympy

    shown = condition.xreplace({x: x.evalf(6) for x in condition.atoms(sympy.CRootOf)})
    sides = [side for relation in shown.atoms(sympy.Rel) for side in relation.args]
    if len(shown.free_symbols) != 1 or not all(x.is_Symbol or x.is_number for x in sides):
        return str(shown)
    chains = []
    for term in sympy.Or.make_args(shown):
        lows = [r.lts for r in sympy.And.make_args(term) if r.lts.is_number]
        highs = [r.gts for r in sympy.And.make_args(term) if r.gts.is_number]
        chains.append((max(lows, default=-sympy.oo), [*lows, *shown.free_symbols, *highs]))
    return " or ".join(" < ".join(map(str, chain)) for _, chain in sorted(chains))
