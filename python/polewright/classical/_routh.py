"""Routh's table."""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from .._input.rationals import Array
from .._types import MatrixLike
from ._algebra import common_divisor, parts
from ._criteria import conditional, variations
from ._problem import read_problem
from ._tables import COMPLEX, Table, table_rows


@dataclass(frozen=True, eq=False, repr=False)
class RouthTable(Table):
    """Routh's table, and its count for the left half-plane.

    Attributes
    ----------
    rows : tuple of tuples
        From that of the highest power down.
    notes : tuple of str
        For each row, how it was mended; empty for a regular one.
    first_column : tuple
        Each change of sign in it is a zero in the right half-plane.
    inside, boundary, outside, reason, conditions
        As in `Criterion`.
    """

    def _lines(self, power: int, entries: list[str], note: str) -> list[tuple[str, list[str], str]]:
        return [(f"s^{power}", entries, note)]


def routh_table(coefficients: MatrixLike) -> RouthTable:
    """Routh's table of a real polynomial of degree up to 100, or 20 with symbols.

    A zero row is replaced by the derivative of the auxiliary polynomial above it. A row that begins
    with k zeros is multiplied by 1 + c (-s^2)^k, which is positive on the imaginary axis. Unlike
    the usual small epsilon, that leaves zeros on the axis where they are. c is the least whole
    number that brings in no zero of the row above, so a zero row always means mirrored zeros.

    Warns
    -----
    AccuracyWarning
        On floats, where `count_zeros` does.

    Examples
    --------
    >>> from polewright.classical import routh_table
    >>> routh_table([1, 3, 30, 30, 200])
    s^4 |   1   30  200
    s^3 |   3   30
    s^2 |  20  200
    s^1 |  40             zero row: the derivative of the row above
    s^0 | 200
    count: 2 inside, 2 on the boundary, 0 outside
    """
    problem = read_problem(coefficients, "left", 100)
    f, imaginary = parts(problem.f)
    if any(imaginary):
        return RouthTable((), (), reason=COMPLEX)
    n = len(f) - 1
    rows, notes = [f[::2]], [""]
    scales: list[Any] = [1]
    auxiliary = n  # the row of the first auxiliary polynomial
    for k in range(1, n + 1):
        # With these scales the division is exact, and leaves a Hurwitz determinant in front.
        row, scale = (f[1::2], 1) if k == 1 else (_crossed(*rows[-2:]) / scales[-2], rows[-1][0])
        if any(row):
            row, note = _with_pivot(row, rows[-1])
        else:
            row = rows[-1][: len(row)] * np.arange(n - k + 1, 0, -2).astype(object)
            scale, note = scales[-1], "zero row: the derivative of the row above"
            auxiliary = min(auxiliary, k - 1)
        rows.append(row)
        notes.append(note)
        scales.append(scale)

    table = table_rows(rows, scales), tuple(notes)
    if problem.has_symbols:
        determinants = [row[0] * f[0] ** (k % 2) for k, row in enumerate(rows[1:], 1)]
        return RouthTable(*table, **conditional(problem, [0] if any(notes) else determinants))
    column = [row[0] / scale for row, scale in zip(rows, scales, strict=True)]
    # The auxiliary polynomial has as many zeros on the left as on the right.
    outside, boundary = variations(column), n - auxiliary - 2 * variations(column[auxiliary:])
    inside = n - boundary - outside
    return RouthTable(*table, inside, boundary, outside, _as_decimals=problem.has_floats)


def _crossed(upper: Array, lower: Array) -> Array:
    row: Array = upper[1:] * lower[0] - np.append(lower[1:], 0)[: len(upper) - 1] * upper[0]
    return row


def _with_pivot(row: Array, above: Array) -> tuple[Array, str]:
    """A row that does not begin with zero, and a note on what was done."""
    zeros = next(j for j, x in enumerate(row) if x)
    if zeros == 0:
        return row, ""
    sign, one = (-1) ** zeros, above[0] ** 0
    for c in count(1):
        multiplier = np.array([sign * c, *[0] * (zeros - 1), 1], object) * one
        if len(common_divisor(above, multiplier)) == 1:
            break
    term = f"{'-' if zeros % 2 else '+'} {c if c > 1 else ''}s^{2 * zeros}"
    return row + np.roll(row, -zeros) * (sign * c), f"zero pivot: times 1 {term}"
