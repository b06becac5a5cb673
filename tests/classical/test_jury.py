from fractions import Fraction as F

import numpy as np
import pytest
import sympy

import polewright as pw
from known_zeros import I, count_by_definition, counts, draw_zeros, from_zeros
from polewright import classical as cl
from seeds import seeded

K = sympy.Symbol("K")


def test_the_table_counts_known_zeros():
    rng = seeded(0)
    pair = [F(3, 5) + I * F(4, 5), F(3, 5) - I * F(4, 5)]
    singular = [
        [],
        [1],
        [-1, -1],
        pair,
        pair * 2,
        [2, F(1, 2)],
        [2, F(-1, 2)],
        [0, 0],
        [3, F(1, 3)] * 2,
    ]
    for trial in range(450):
        zeros = [*draw_zeros(rng, real=True, most=5), *singular[trial % 9]]
        table = cl.jury_table(from_zeros(zeros, [1, -3][trial % 2]))
        assert counts(table) == count_by_definition(zeros, "unit-disk"), zeros


def test_small_coefficients_meet_both_singular_cases():
    rng, notes = seeded(0), set()
    for _ in range(600):
        f = [1, *rng.integers(-2, 3, rng.integers(8)).tolist()]
        table = cl.jury_table(f)
        assert counts(table) == counts(pw.count_zeros(f, "unit-disk")), f
        notes |= {note[:8] for note in table.notes}
    assert notes == {"", "zero row", "zero piv"}


def test_the_rows_are_multiples_of_the_table_of_determinants():
    """The courses' usual quartic, (z - 0.8)(z + 0.5)(z - 0.5)(z - 0.4), to their three digits."""
    table = cl.jury_table([1, -1.2, 0.07, 0.3, -0.08])
    b, c = (np.array(row, float) for row in table.rows[1:3])
    np.testing.assert_allclose(-b, [-0.994, 1.176, -0.0756, -0.204], atol=5e-4)
    np.testing.assert_allclose(c * b[0], [0.946, -1.184, 0.315], atol=5e-4)
    assert counts(table) == (4, 0, 0)


def test_the_second_order_table_and_its_triangle():
    a, b = sympy.symbols("a b")
    table = cl.jury_table([1, a, b])
    expected = 1 - b**2, a * (1 - b), 1 - b**2 - a**2 * (1 - b) / (1 + b)
    for found, entry in zip(table.rows[1] + table.rows[2], expected, strict=True):
        assert sympy.cancel(found - entry) == 0
    for x in range(-5, 6):
        for y in range(-3, 4):
            inside = y < 2 and y > abs(x) - 2
            assert bool(table.conditions.subs({a: F(x, 2), b: F(y, 2)})) == inside


def test_gains_irrationals_and_what_it_declines():
    assert cl.jury_table([2, -1, K]).conditions.as_set() == sympy.Interval.open(-1, 2)
    assert cl.jury_table([1, K, 1]).conditions == sympy.false
    assert cl.jury_table([1, K, 3, -1]).conditions == sympy.false
    assert counts(cl.jury_table([1, sympy.sqrt(2), 1])) == (0, 2, 0)
    assert counts(cl.jury_table([1, sympy.pi, -1])) == (1, 0, 1)
    assert "real coefficients" in str(cl.jury_table([1, 1j]))
    with pytest.raises(pw.InputError, match="degree of coefficients is 101"):
        cl.jury_table([1] * 102)


def test_each_row_is_printed_over_its_reverse():
    table = cl.jury_table([4, 2, 1])
    lines = [line.partition("|")[2].split() for line in str(table).splitlines()[:-1]]
    assert lines == [["4", "2", "1"], ["1", "2", "4"], ["15/4", "3/2"], ["3/2", "15/4"], ["63/20"]]
    assert table._repr_html_().count("<tr>") == 5
