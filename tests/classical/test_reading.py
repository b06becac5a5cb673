"""The criteria read a polynomial as `count_zeros` does: without rounding."""

import warnings
from fractions import Fraction
from functools import partial

import mpmath
import numpy as np
import pytest
import sympy
from numpy.polynomial import Chebyshev, Hermite, HermiteE, Laguerre, Legendre, Polynomial

import polewright as pw
from known_zeros import counts
from polewright import classical as cl

s, K = sympy.symbols("s K")
FAMILIES = [Polynomial, Chebyshev, Legendre, Laguerre, Hermite, HermiteE]
CRITERIA = [
    *[("left", c) for c in (cl.routh_table, cl.hurwitz_criterion)],
    *[("unit-disk", c) for c in (cl.jury_table, cl.schur_cohn_criterion, cl.datta_schur_cohn)],
    *[("upper", c) for c in (cl.hermite_form, cl.bigradient_criterion, cl.barnett_criterion)],
    *[(r, partial(cl.fujiwara_form, region=r)) for r in ("left", "unit-disk")],
    *[
        (r, partial(c, region=r))
        for r in ("upper", "left", "unit-disk")
        for c in (cl.datta_criterion, cl.equation_criterion)
    ],
]


def outcome(function, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = function(*arguments)
    return counts(found), [(w.category, str(w.message), w.filename) for w in caught]


def agrees(criterion, f, region):
    """Whether it gave a count, and whether it warned. Both must be as in `count_zeros`."""
    found, warned = outcome(criterion, f)
    expected, due = outcome(pw.count_zeros, f, region)
    assert warned == due, f
    assert found in (expected, (None, None, None)), f
    return found == expected, bool(warned)


@pytest.mark.parametrize(("region", "criterion"), CRITERIA)
def test_series_of_every_family(region, criterion):
    edge = {"left": 0, "unit-disk": 1, "upper": 0.3}[region]
    others = [0.1 + 0.7j, -1.3 - 0.2j] if region == "upper" else [-0.7, 2.3]
    seen = set()
    for family in FAMILIES:
        for domain in (family.domain, [7, 20], [-0.3, 0.1]):
            for first in (edge, edge + 1e-15, -0.4 + (0.1j if region == "upper" else 0)):
                f = family.fromroots([first, *others], domain=domain)
                seen.add(agrees(criterion, f, region))
    assert {(True, True), (True, False)} <= seen


def test_a_series_is_expanded_exactly():
    assert counts(cl.routh_table(Polynomial([27, 13], domain=[7, 20]))) == (0, 1, 0)  # 2x
    assert outcome(cl.jury_table, Chebyshev.basis(60)) == ((60, 0, 0), [])
    f = Laguerre([0, 0, 0, 0.1])
    assert cl.routh_table(f).rows[0] == (Fraction(-1, 60), Fraction(-3, 10))
    assert cl.companion(f)[-1].tolist() == pytest.approx([6, -18, 9])


def of_mpmath(text):
    context = mpmath.mp.clone()
    context.dps = 40
    return context.mpf(text)


WIDE = [of_mpmath, partial(sympy.Float, dps=40)]
WIDE += [np.longdouble] * (np.finfo(np.longdouble).nmant > 60)


@pytest.mark.parametrize("wide", WIDE)
@pytest.mark.parametrize(("region", "criterion"), CRITERIA)
def test_digits_beyond_double_decide(region, criterion, wide):
    seen = set()
    for text in ("0.999999999999999999", "1.000000000000000001"):
        x = wide(text)
        f = {"left": [1, 1, x, 1], "unit-disk": [1, x], "upper": [1, 1j, -x, -1j]}[region]
        for given in (f, np.array(f), Polynomial(f[::-1])):
            assert agrees(criterion, given, region) == (True, True)
        seen.add(outcome(criterion, f)[0])
    assert len(seen) == 2


@pytest.mark.parametrize("wide", WIDE)
def test_floats_beside_a_symbol_keep_every_digit(wide):
    def upper_end(f):
        return cl.routh_table(f).conditions.as_set().sup

    text = "1.000000000000000001"
    assert upper_end([1, wide(text), 1, K]) == sympy.Rational(text)
    assert upper_end([1, 1, 1, K - 1 / 3]) == sympy.Rational("1.3333333333333333")
    assert upper_end([1, 1, 1, K - 0.1]) == sympy.Rational("1.1")


def test_floats_are_remembered_through_an_expansion():
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        cl.routh_table(sympy.pi * (s**3 + 3 * s**2 + 0.3333333333333333 * s + 1))
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        cl.jury_table(Chebyshev([2**0.5, sympy.sqrt(2)]))
    assert str(cl.routh_table(Chebyshev([K, 1, 0.1]))).endswith("0.1 < K")
