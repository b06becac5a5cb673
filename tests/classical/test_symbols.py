"""The criteria with a gain, and with irrational coefficients."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
import sympy
from sympy import Rational, cos, exp, pi, sin, sqrt

import polewright as pw
from known_zeros import counts
from polewright import classical as cl
from seeds import seeded

s, K = sympy.symbols("s K")
LEFT = [cl.routh_table, cl.hurwitz_criterion, cl.fujiwara_form, cl.datta_criterion]
DISK = [cl.jury_table, cl.schur_cohn_criterion, cl.datta_schur_cohn]
DISK += [partial(c, region="unit-disk") for c in (cl.fujiwara_form, cl.datta_criterion)]
UPPER = [cl.hermite_form, cl.bigradient_criterion, cl.barnett_criterion]
UPPER += [partial(cl.datta_criterion, region="upper")]


def printed(found):
    return str(found).partition("all inside if")[2].strip(": ")


def ends(found):
    sides = [x for relation in found.conditions.atoms(sympy.Rel) for x in relation.args]
    return sorted(float(x) for x in sides if x.is_number)


@pytest.mark.parametrize(("criterion", "n"), [*((c, 11) for c in LEFT), (cl.routh_table, 20)])
def test_equal_lags_are_stable_up_to_a_power_of_a_secant(criterion, n):
    found = criterion(sympy.Poly((s + 1) ** n + K, s))
    assert ends(found) == pytest.approx([-1, math.cos(math.pi / n) ** -n], rel=1e-14)
    assert ends(pickle.loads(pickle.dumps(found))) == pytest.approx(ends(found), rel=1e-14)


@pytest.mark.parametrize("criterion", DISK)
def test_a_sampled_loop_is_on_the_circle_at_the_ends_of_its_range(criterion):
    a, b = np.poly(np.exp(-0.1 * np.arange(1, 6))), np.array([0, 0.07, 1.3, 2.6, 0.9, 0.03]) * 1e-6
    found = criterion([x + K * y for x, y in zip(a, b, strict=True)])
    radii = [abs(np.roots(a + gain * b)).max() for gain in ends(found)]
    assert radii == pytest.approx([1, 1], abs=1e-9)
    assert found.conditions.subs(K, 0)


@pytest.mark.parametrize(
    ("region", "criterion"),
    [(r, c) for r, cs in {"left": LEFT, "unit-disk": DISK, "upper": UPPER}.items() for c in cs],
)
def test_ranges_agree_with_counts_wherever_the_gain_stands(region, criterion):
    rng, seen = seeded(0), set()
    for trial in range(16):
        f = []
        while not sympy.Tuple(*f).has(K):  # without a symbol there are no conditions
            f = [a + b * K for a, b in rng.integers([0, -1], [4, 2], (2 + trial % 4, 2)).tolist()]
            f[0] = [5, K, K**2 + 1, 3 + 1 / K][trial // 4]
        f = [x * (-sympy.I if region == "upper" else 1) ** k for k, x in enumerate(f)]
        conditions = criterion(f).conditions
        for gain in (Rational(k, 2) for k in range(-7, 8) if k):
            at = [sympy.sympify(x).subs(K, gain) for x in f]
            expected = pw.count_zeros(at, region).inside == len(f) - 1
            assert bool(conditions.subs(K, gain)) == expected, (f, gain)
            seen.add(expected)
    assert seen == {True, False}


@pytest.mark.parametrize("criterion", DISK)
def test_a_sampled_integrator_is_stable_from_zero(criterion):
    """1/(s (s + 1)) with T = 1, whose limit is (e - 1)/(e - 2)."""
    for e, text in ((math.exp(-1), "0 < K < 2.39221"), (exp(-1), None)):
        found = criterion([1, K * e - 1 - e, e + K * (1 - 2 * e)])
        assert ends(found) == pytest.approx([0, (math.e - 1) / (math.e - 2)], abs=1e-13)
        assert text is None or printed(found) == text
        assert len(printed(found)) < 35


def test_small_ends_and_close_ends_are_printed_as_they_are():
    assert printed(cl.routh_table([1, 1e10, 1e20, K + 1e-20])) == "-1e-20 < K < 1e+30"
    assert printed(cl.routh_table([1, K - 1.0, 1.00000001 - K])) == "1 < K < 1.00000001"
    assert printed(cl.routh_table([1, 3, 2, K**2])) == "-sqrt(6) < K < 0 or 0 < K < sqrt(6)"
    assert printed(cl.routh_table([1, K**2 + 1])) == "True"
    assert printed(cl.routh_table([1, sympy.Symbol("a", positive=True)])) == "True"
    assert "0.3*K + 0.1" in str(cl.hurwitz_criterion([1, 0.1 + 0.3 * K, 2]))


@pytest.mark.parametrize("criterion", LEFT)
def test_ranges_with_irrational_coefficients_are_solved(criterion):
    for x in (sqrt(2), pi, 1 + sqrt(5), exp(-2)):
        assert criterion([1, x, 1, K]).conditions.as_set() == sympy.Interval.open(0, x)
    assert printed(criterion([1, sqrt(2), 1, K])) == "0 < K < sqrt(2)"
    # A conjugate of the upper end, 3 - sqrt(2), lies within the range and must not split it.
    for x in (
        3 + sqrt(2),
        sqrt(2) + sqrt(3),
        2 * cos(pi / 7),
        2 ** Rational(1, 3),
        sympy.tan(pi / 7),
    ):
        assert ends(criterion([1, x, 1, K])) == pytest.approx([0, float(x)])
    assert printed(criterion([1, 1, (K - sqrt(2)) ** 2])) == "K < sqrt(2) or sqrt(2) < K"
    assert ends(criterion([1, K, K, pi])) == pytest.approx([math.sqrt(math.pi)])


@pytest.mark.parametrize("n", [4, 5, 7, 8])
def test_butterworth_polynomials_however_they_are_written(n):
    pairs = sympy.prod(s**2 + 2 * sin(pi * k / (2 * n)) * s + 1 for k in range(1, n, 2))
    f = sympy.Poly(pairs * (s + 1) ** (n % 2), s).all_coeffs()
    quotients = [cos(k * pi / (2 * n)) / sin((k + 1) * pi / (2 * n)) for k in range(n)]
    for g in (f, [sympy.prod(quotients[:k]) for k in range(n + 1)]):
        table = cl.routh_table(g)
        assert counts(table) == counts(cl.hurwitz_criterion(g)) == (n, 0, 0)
        assert table.first_column[-1] == 1
        expected = cl.routh_table([float(x) for x in g]).first_column
        assert list(map(float, table.first_column)) == pytest.approx(list(map(float, expected)))
    undamped = np.convolve(f, [1, 0, sqrt(3)]).tolist()
    assert counts(cl.routh_table(undamped)) == (n, 2, 0)


def test_hidden_relations_are_seen():
    root = sympy.CRootOf(s**3 - s - 1, 0)
    for one in (sqrt(3 + 2 * sqrt(2)) - sqrt(2), root**3 - root, sin(1) ** 2 + cos(1) ** 2):
        assert counts(cl.routh_table([1, one, 1, 1])) == (1, 2, 0)
    assert counts(cl.routh_table([1, 1 + sqrt(2) / 10**200, 1, 1])) == (3, 0, 0)
    for bad in (K / (sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1), K * sympy.oo):
        with pytest.raises(pw.InputError, match=r"^coefficients holds"):
            cl.routh_table([1, bad])


def test_minors_are_those_of_sympy_and_in_its_form():
    rng = seeded(0)
    for _ in range(25):
        f = [1, *(rng.choice([0, 0, 1, -2]) * K ** rng.integers(3) for _ in range(4)), K - 2]
        found = cl.hurwitz_criterion(f)
        for k, minor in enumerate(found.minors, 1):
            assert minor == sympy.Matrix(found.matrix[:k, :k]).det(method="berkowitz").expand()
    for x in cl.hermite_form([1, K + sympy.I, pi * s - 2, sympy.I * K**2 + 3]).matrix.flat:
        assert x == x.func(*x.args) if x.args else x.is_Atom


def test_companion_matrices_take_symbols():
    a = sympy.Matrix(cl.companion([2, 0.5, K, sqrt(2)]))
    assert a.tolist() == [[0, 1, 0], [0, 0, 1], [-sqrt(2) / 2, -K / 2, Rational(-1, 4)]]
    found = cl.polynomial_of_companion([s, 0, 1], [2, 0.5, K, sqrt(2)])
    assert sympy.Matrix(found) == (s * a**2 + sympy.eye(3)).expand()
    for given in (sympy.Poly(s + K, s), sympy.Matrix([1, K]), np.array([1, K])):
        assert cl.companion(given).tolist() == [[-K]]
    with pytest.raises(pw.InputError, match=r"^coefficients"):
        cl.lyapunov_equation([1, K])


@pytest.mark.parametrize("n", [7, 10])
@pytest.mark.parametrize("criterion", LEFT)
def test_a_butterworth_loop_has_the_range_of_its_floats(criterion, n):
    """The conjugates of its coefficients bring false ends into the range."""
    quotients = [cos(k * pi / (2 * n)) / sin((k + 1) * pi / (2 * n)) for k in range(n)]
    f = [sympy.prod(quotients[:k]) for k in range(n)]
    expected = ends(cl.routh_table([*map(float, f), 1 + K]))
    assert ends(criterion([*f, 1 + K])) == pytest.approx(expected, rel=1e-10)


def test_the_minors_of_a_chequered_form_are_those_of_sympy():
    for f in ([1, K, 2, 3, K, 1], [K, 0, 1, 2, 1], [1, 1, K, K, 2], [1, sqrt(2), 1, K]):
        found = cl.fujiwara_form(f)
        for k, minor in enumerate(found.minors, 1):
            assert (minor - sympy.Matrix(found.matrix[:k, :k]).det()).expand() == 0
