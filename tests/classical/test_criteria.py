import math
import warnings
from fractions import Fraction as F
from functools import partial
from itertools import product

import numpy as np
import pytest
import sympy

import polewright as pw
from known_zeros import I, count_by_definition, counts, draw_zeros, from_zeros
from paper_data import CUBIC, MINORS
from polewright import classical as cl
from seeds import seeded

SECTORS = [pw.Sector(math.pi / 4), pw.Sector(math.pi / 2, 0)]
CRITERIA = [
    ("left", cl.routh_table),
    ("left", cl.hurwitz_criterion),
    ("unit-disk", cl.schur_cohn_criterion),
    ("unit-disk", cl.datta_schur_cohn),
    ("upper", cl.hermite_form),
    ("upper", cl.bigradient_criterion),
    ("upper", cl.barnett_criterion),
    *[(r, partial(cl.fujiwara_form, region=r)) for r in ("left", "unit-disk", *SECTORS)],
    *[(r, partial(cl.datta_criterion, region=r)) for r in ("upper", "left", "unit-disk")],
    *[
        (r, partial(cl.equation_criterion, region=r))
        for r in ("upper", "left", "unit-disk", *SECTORS)
    ],
    ("unit-disk", cl.jury_table),
]

K = sympy.Symbol("K")


@pytest.mark.parametrize("case", range(len(CRITERIA)))
def test_each_criterion_agrees_or_declines(case):
    region, criterion = CRITERIA[case]
    rng, decided = seeded(case), set()
    for trial in range(120):
        zeros = draw_zeros(rng, real=trial % 2, most=5)
        if isinstance(region, pw.Sector) and trial in (1, 3):  # few draws lie wholly inside one
            axis = round(math.cos(region.direction))
            zeros = [F(axis * k) for k in range(1, trial // 2 + 3)]
        found = criterion(from_zeros(zeros, [-2, 3, 1 + I][trial % 3 if trial % 2 == 0 else 0]))
        expected = count_by_definition(zeros, region)
        if found.reason:
            assert counts(found) == (None, None, None)
            assert not (isinstance(region, pw.Sector) and trial % 2 and expected[0] == len(zeros))
        else:
            assert counts(found) == expected, zeros
            decided.add(len(zeros))
    assert {degree % 2 for degree in decided - {0}} == {0, 1}


def warnings_of(function, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments)
    return [(w.category, str(w.message), w.filename) for w in caught]


@pytest.mark.parametrize(("region", "criterion"), CRITERIA)
def test_each_criterion_warns_where_count_zeros_does(region, criterion):
    near_an_edge = [[1, 3, 1 / 3, 1], [1, -1.3679999999999999, 0.368], [1, -1 - 1e-20j]]
    near_an_edge += [[1, 2, 2.0000000000000004], [1, 0.2, 0.01 + 2e-18], [1, -3, 1 / 3, -1]]
    others = [[1, 0.1, 0.9, 0.09], [1, -1.368, 0.368], [1, 0.5], [1, 3, F(1 / 3), 1]]
    for f in near_an_edge + others:
        assert warnings_of(criterion, f) == warnings_of(pw.count_zeros, f, region), f
    if not isinstance(region, pw.Sector):
        assert any(warnings_of(criterion, f) for f in near_an_edge)


def test_floats_warn_beside_irrationals_and_in_a_matrix():
    with pytest.warns(pw.AccuracyWarning, match="last digits"):
        cl.routh_table([1, sympy.sqrt(2), 1, math.sqrt(2) + 3e-16])
    with pytest.warns(pw.AccuracyWarning, match="print H"):
        cl.jacobi_rule([[3, 1], [1, 1 / 3]])
    assert counts(cl.routh_table([1, sympy.pi, 0.0])) == (1, 1, 0)


def test_a_zero_row_is_noted_only_for_mirrored_zeros():
    s = sympy.Symbol("s")
    assert cl.routh_table([1, 0, -1, 1]).notes == ("", "zero pivot: times 1 - 2s^2", "", "")
    for rest in product([-1, 0, 1], repeat=5):
        f = sympy.Poly([1, *rest], s)
        is_mirrored = f.gcd(f.compose(sympy.Poly(-s))).degree() > 0
        assert ("zero row" in str(cl.routh_table(f))) == is_mirrored, f


def test_a_matrix_of_a_course_is_printed_whole():
    for found in (cl.hurwitz_criterion([1, 2, 3, 4, 5, 6]), cl.schur_cohn_criterion(range(1, 8))):
        assert "..." not in str(found) + found._repr_html_()


def test_rouths_table_counts_every_real_polynomial():
    """Small coefficients make zero pivots and zero rows common, and often both."""
    rng, notes = seeded(0), set()
    for trial in range(1500):
        if trial % 3:
            f = [1, *rng.integers(-1, 2, rng.integers(9)).tolist()]
            f = np.convolve(f, [1, 0, trial % 4 - 1]).tolist() if trial % 3 == 1 else f
            expected = counts(pw.count_zeros(f))
        else:
            zeros = draw_zeros(rng, real=True, most=9)
            f, expected = from_zeros(zeros), count_by_definition(zeros, "left")
        table = cl.routh_table(f)
        assert counts(table) == expected, f
        notes |= set(table.notes)
    assert {"zero pivot: times 1 - s^2", "zero pivot: times 1 + s^4"} < notes


@pytest.mark.parametrize(
    ("example", "inside"), list(zip(MINORS, [2, 0, 2, 3, 2, 3, 0, 0, 2], strict=True))
)
def test_the_worked_examples(example, inside):
    name, f, region, minors = example
    found = getattr(cl, name)(f, region)
    assert tuple(found.minors) == minors
    assert counts(found) == (inside, 0, 3 - inside)


def test_the_matrices_of_the_worked_examples():
    assert cl.datta_criterion([1, 6, 11, 6]).matrix.tolist() == [
        [12, 0, 12],
        [-72, -120, -72],
        [312, 720, 432],
    ]
    last = [F(-17, 4) - I * F(3, 2), F(9, 4) + I / 2, F(7, 8) - I * F(7, 4)]
    assert cl.datta_criterion(CUBIC, "unit-disk").matrix[-1].tolist() == last
    for criterion in (cl.datta_schur_cohn, cl.schur_cohn_criterion):
        assert tuple(criterion(CUBIC).minors) == (4, F(35, 4), F(25, 16))
    assert counts(cl.hermite_form([1, 0, 3, -2j])) == (2, 0, 1)  # where Theorem 3.2 declines


def as_sympy(matrix):
    return sympy.Matrix(*matrix.shape, [z.real + sympy.I * z.imag for z in matrix.flat])


@pytest.mark.parametrize("n", range(1, 6))
def test_the_last_minor_is_the_determinant_of_the_matrix(n):
    rng = seeded(n)
    f = (rng.integers(1, 9, n + 1) + 1j * rng.integers(-9, 9, n + 1)).tolist()
    for criterion in (cl.schur_cohn_criterion, cl.bigradient_criterion, cl.barnett_criterion):
        found = criterion(f)
        assert as_sympy(found.matrix).det(method="domain-ge").expand() == found.minors[-1]


def test_the_bezout_matrix_has_its_generating_function():
    x, y = sympy.symbols("x y")
    f, g = sympy.Poly([2, -1, 3, 5, 1], x), sympy.Poly([1, K, 4], x, domain="ZZ[K]")
    found = sum(c * x**i * y**j for (i, j), c in np.ndenumerate(cl.bezout_matrix(f, g)))
    f, g = f.as_expr(), g.as_expr()
    assert sympy.expand(found * (x - y) - f * g.subs(x, y) + f.subs(x, y) * g) == 0


def test_theorem_3_1_counts_real_and_paired_zeros():
    assert cl.mirrored_zeros(from_zeros([1, 1, I, -I, I, 2 + I])).nullity == 4
    assert cl.mirrored_zeros([1, -3j, -3, 1j]).nullity == 0


def test_jacobis_rule():
    assert counts(cl.jacobi_rule([[3, 4, 6], [4, 6, 10], [6, 10, 18]])) == (2, 1, 0)
    assert counts(cl.jacobi_rule([[1, 2j], [-2j, 1]])) == (1, 0, 1)
    assert counts(cl.jacobi_rule([[0, 1], [1, 0]])) == (1, 0, 1)
    assert cl.jacobi_rule(np.eye(4, dtype=int)[::-1]).reason == "minor 1 is zero, and the rank is 4"
    with pytest.raises(pw.InputError, match="H must equal"):
        cl.jacobi_rule([[0, 1], [2, 0]])


def test_the_sector_form_does_not_count_a_half_plane_as_the_thesis_does():
    for criterion in (cl.fujiwara_form, cl.equation_criterion):
        assert "not every zero is inside" in criterion([1, -1, 1], pw.Sector(math.pi / 6, 0)).reason
        assert "no wider" in criterion([1, 1], pw.Sector(2)).reason
    with pytest.raises(pw.InputError, match="region is 'upper'"):
        cl.fujiwara_form([1, 1], "upper")


@pytest.mark.parametrize(
    "criterion", [cl.routh_table, cl.hurwitz_criterion, cl.fujiwara_form, cl.datta_criterion]
)
def test_the_stable_range_of_a_gain(criterion):
    s = sympy.Symbol("s")
    for f in ([1, 3, 2, K], [-0.5, -1.5, -1, -K / 2], sympy.Poly(s * (s + 1) * (s + 2) + K, s)):
        found = criterion(f)
        assert found.conditions.as_set() == sympy.Interval.open(0, 6)
        assert found.inside is None
    assert criterion([1, 0, 1, K]).conditions == sympy.false
    assert criterion([K, 1]).conditions.as_set() == (K > 0).as_set()
    assert counts(criterion([1, sympy.sqrt(2), 1])) == (2, 0, 0)


def test_conditions_on_two_symbols_and_on_the_disk():
    p, q = sympy.symbols("p q")
    conditions = cl.routh_table([p, 2, 3, q]).conditions
    disk = cl.schur_cohn_criterion([4, p, q]).conditions
    for a in range(-6, 7):
        for b in range(-6, 7):
            assert bool(disk.subs({p: a, q: b})) == (
                pw.count_zeros([4, a, b], "unit-disk").inside == 2
            )
            if a:
                assert bool(conditions.subs({p: a, q: b})) == (
                    pw.count_zeros([a, 2, 3, b]).inside == 3
                )


def test_the_table_as_text_and_html():
    table = cl.routh_table([7, 0, 6, 7, 3, 53])
    assert str(table).splitlines()[1].split()[:6] == ["s^4", "|", "-7", "-46", "53", "zero"]
    assert table._repr_html_().count("<tr>") == 6
    assert "0 &lt; K &lt; 6" in cl.routh_table([1, 3, 2, K])._repr_html_()
    assert counts(cl.routh_table([1, 0.1, 0.9, 0.09])) == (1, 2, 0)
    assert "real coefficients" in str(cl.routh_table([1, 1j]))
    assert str(cl.routh_table([1, 0.3, 1, 0.1])).splitlines()[2].split()[2] == "0.666667"


@pytest.mark.parametrize("criterion", [cl.routh_table, cl.hurwitz_criterion])
def test_ranges_whose_ends_are_zeros_of_a_cubic(criterion):
    f = [1, F(57, 5), 39, F(218, 5) + K, 24 + 2 * K, 4 * K]  # conditionally stable
    found = criterion(f)
    assert all(end in str(found) for end in ("15.6106", "67.5126", "163.557"))
    for gain in range(-5, 200, 3):
        stable = pw.count_zeros([sympy.sympify(c).subs(K, gain) for c in f]).inside == 5
        assert bool(found.conditions.subs(K, gain)) == stable
    unsolved = criterion([1, sympy.pi, K, K**2, 1]).conditions
    for gain in (1, 2.4, 3.1):
        assert bool(unsolved.subs(K, gain)) == (
            np.roots([1, np.pi, gain, gain**2, 1]).real.max() < 0
        )


def test_expressions_that_hide_a_zero_or_an_imaginary_part():
    third, cos = (-1) ** sympy.Rational(1, 3), lambda k: sympy.cos(k * sympy.pi / 7)
    assert counts(cl.routh_table([(K + 1) ** 2 - K**2 - 2 * K - 1, 1, 1])) == (1, 0, 0)
    assert counts(cl.routh_table([1, cos(1) - cos(2) + cos(3), 2, 1])) == (1, 2, 0)
    assert counts(cl.hermite_form([1, -third])) == (1, 0, 0)
    assert counts(cl.fujiwara_form([1, sympy.exp(sympy.I * sympy.pi / 3)])) == (1, 0, 0)
    assert cl.hurwitz_criterion([1, 0, K, 1]).conditions == sympy.false
    for bad in (K > 0, sympy.Symbol("z", imaginary=True)):
        with pytest.raises(pw.InputError, match="coefficients"):
            cl.routh_table([1, bad])
