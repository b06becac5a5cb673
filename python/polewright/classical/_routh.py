"""Routh's table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._input.polynomials import has_symbols, read_polynomial
from .._input.rationals import Array, exactly
from .._results import Result, decimal_text, exact_text, html_table
from .._types import MatrixLike
from ._algebra import exact_polynomial, is_symbolic, parts, tidy
from ._conditions import where_positive
from ._criteria import SYMBOLIC, variations, verdict


@dataclass(frozen=True, eq=False, repr=False)
class RouthTable(Result):
    """Routh's table, and its count for the left half-plane.

    Attributes
    ----------
    rows : tuple of tuples
        From that of the highest power down.
    notes : tuple of str
        For each row, how it was mended; empty for a regular one.
    inside, boundary, outside, reason, conditions
        As in `Criterion`.
    """

    rows: tuple[tuple[Any, ...], ...]
    notes: tuple[str, ...]
    inside: int | None = None
    boundary: int | None = None
    outside: int | None = None
    reason: str = ""
    conditions: Any = None
    _as_decimals: bool = False

    @property
    def first_column(self) -> tuple[Any, ...]:
        """The entries whose changes of sign count the zeros in the right half-plane."""
        return tuple(row[0] for row in self.rows)

    def _cells(self) -> list[list[str]]:
        width = max(map(len, self.rows), default=0)
        text = decimal_text if self._as_decimals else exact_text
        return [
            [f"s^{len(self.rows) - 1 - k}", *map(text, row), *[""] * (width - len(row)), note]
            for k, (row, note) in enumerate(zip(self.rows, self.notes, strict=True))
        ]

    def _caption(self) -> str:
        return "".join(f"{label}: {text}" for label, text in verdict(self).items())

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            f"{label:<{widths[0]}} | {'  '.join(map(str.rjust, row, widths[1:]))}   {note}".rstrip()
            for label, *row, note in cells
        ]
        return "\n".join([*lines, self._caption()])

    def _repr_html_(self) -> str:
        return html_table(self._caption(), self._cells())


def routh_table(coefficients: MatrixLike) -> RouthTable:
    """Routh's table of a real polynomial of degree up to 100, or 20 with symbols.

    A zero row is replaced by the derivative of the auxiliary polynomial above it. A row that begins
    with k zeros is multiplied by 1 + (-s^2)^k, which is positive on the imaginary axis. Unlike the
    usual small epsilon, that leaves zeros on the axis where they are.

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
    f, imaginary = parts(exact_polynomial(coefficients, limit=100))
    if any(imaginary):
        return RouthTable((), (), reason="the table is for real coefficients; use fujiwara_form")
    n = len(f) - 1
    rows, notes = [f[::2]], [""]
    auxiliary = n  # the row of the first auxiliary polynomial
    for k in range(1, n + 1):
        row = f[1::2] if k == 1 else _next_row(rows[-2], rows[-1])
        if not any(row):
            auxiliary = min(auxiliary, k - 1)
        row, note = _mended(row, rows[-1], n - k)
        rows.append(row)
        notes.append(note)

    table = tuple(map(tuple, rows)), tuple(notes)
    column = [row[0] for row in rows]
    as_decimals = any(map(_has_floats, read_polynomial(coefficients, "", symbols=True).items))
    if any(map(has_symbols, f)):
        ratios = [0] if any(notes) else [x / column[0] for x in column[1:]]
        return RouthTable(
            *table, reason=SYMBOLIC, conditions=where_positive(ratios), _as_decimals=as_decimals
        )
    # The auxiliary polynomial has as many zeros on the left as on the right.
    outside, boundary = variations(column), n - auxiliary - 2 * variations(column[auxiliary:])
    return RouthTable(*table, n - boundary - outside, boundary, outside, _as_decimals=as_decimals)


def _has_floats(item: Any) -> bool:
    return any(x.is_Float for x in item.atoms()) if is_symbolic(item) else exactly(item) is None


def _next_row(upper: Array, lower: Array) -> Array:
    return tidy(upper[1:] - np.append(lower[1:], 0)[: len(upper) - 1] * (upper[0] / lower[0]))


def _mended(row: Array, above: Array, power: int) -> tuple[Array, str]:
    """A row that does not begin with zero, and a note on what was done."""
    if not any(row):
        derivative = [x * (power + 1 - 2 * j) for j, x in enumerate(above[: len(row)])]
        return np.array(derivative, dtype=object), "zero row: the derivative of the row above"
    zeros = next(j for j, x in enumerate(row) if x)
    if zeros == 0:
        return row, ""
    shifted = np.roll(row, -zeros) * (-1) ** zeros
    return tidy(row + shifted), f"zero pivot: times 1 {'-' if zeros % 2 else '+'} s^{2 * zeros}"
