"""Jury's table."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from .._input.rationals import Array
from .._types import MatrixLike
from ._algebra import common_denominator, parts
from ._criteria import conditional
from ._problem import read_problem
from ._tables import COMPLEX, Table, table_rows

_ZERO_ROW = "zero row: the derivative of the row above"


@dataclass(frozen=True, eq=False, repr=False)
class JuryTable(Table):
    """Jury's table, and its count for the unit disk.

    Attributes
    ----------
    rows : tuple of tuples
        From that of the highest degree down. The reversed copies are only printed.
    notes : tuple of str
        For each row, how it was mended; empty for a regular one.
    first_column : tuple
        If no row is zero, each entry whose sign is not that of the first is a zero outside.
    inside, boundary, outside, reason, conditions
        As in `Criterion`.
    """

    def _lines(self, power: int, entries: list[str], note: str) -> list[tuple[str, list[str], str]]:
        return [(f"z^{power}", entries, note), ("", entries[::-1], "")][: 2 if power else 1]


def jury_table(coefficients: MatrixLike) -> JuryTable:
    """Jury's table of a real polynomial of degree up to 100, or 20 with symbols.

    From a row a_0, ..., a_m is taken its reverse times a_m / a_0, which leaves a row shorter by
    one. Every zero is inside the unit circle just when the first column has one sign and no row is
    mended. Books that use 2 by 2 determinants have multiples of these rows.

    A zero row means zeros on the circle or mirrored in it, and is replaced by the derivative of the
    row above. In a row that would give a zero pivot, z is replaced by (k z + 1) / (z + k), which
    maps the disk onto itself, and the row is scaled to keep its first entry.

    Warns
    -----
    AccuracyWarning
        On floats, where `count_zeros` does.

    Examples
    --------
    >>> from polewright.classical import jury_table
    >>> jury_table([1, -1, 0.5])
    z^2 |        1    -1  0.5
        |      0.5    -1    1
    z^1 |     0.75  -0.5
        |     -0.5  0.75
    z^0 | 0.416667
    count: 2 inside, 0 on the boundary, 0 outside
    """
    problem = read_problem(coefficients, "unit-disk", 100)
    f, imaginary = parts(problem.f)
    if any(imaginary):
        return JuryTable((), (), reason=COMPLEX)
    scales = [common_denominator(f)]
    rows, notes = [f * scales[0]], [""]
    while len(above := rows[-1]) > 1:
        row, note, scale = _reduced(above), "", scales[-1]
        if not any(row):
            row, note = above[:-1] * np.arange(len(row), 0, -1).astype(object), _ZERO_ROW
        else:
            if not row[0]:
                rows[-1], remark = _moved(above)
                row, notes[-1] = _reduced(rows[-1]), "; ".join(filter(None, [notes[-1], remark]))
            # It divides exactly, and leaves a Schur-Cohn determinant in front.
            divisor = rows[-2][0] if len(rows) > 2 else 1
            row, scale = row / divisor, scale * above[0] / divisor
        rows.append(row)
        notes.append(note)
        scales.append(scale)

    table = table_rows(rows, scales), tuple(notes)
    if problem.has_symbols:
        determinants = [0] if any(notes) else [row[0] for row in rows[1:]]
        return JuryTable(*table, **conditional(problem, determinants))
    signs = [row[0] / scale > 0 for row, scale in zip(rows, scales, strict=True)]
    return JuryTable(*table, *_count(signs, notes), _as_decimals=problem.has_floats)


def _reduced(row: Array) -> Array:
    following: Array = row[:-1] * row[0] - row[:0:-1] * row[-1]
    return following


def _moved(row: Array) -> tuple[Array, str]:
    """The row is not its own reverse, up to sign, so only a few k leave a zero pivot."""
    for k in count(2):
        moved, power = row[:1], np.ones(1, object)
        for x in row[1:]:
            power = np.append(power, 0) + np.append(0, power) * k
            moved = np.append(moved, 0) * k + np.append(0, moved) + power * x
        if moved[0] and moved[0] ** 2 != moved[-1] ** 2:
            break
    return moved * row[0] / moved[0], f"zero pivot below: z replaced by ({k}z + 1)/(z + {k})"


def _count(signs: list[bool], notes: list[str]) -> tuple[int, int, int]:
    """Of each row in turn, from the last up."""
    inside = outside = 0
    for k in range(len(signs) - 1, 0, -1):
        if notes[k].startswith(_ZERO_ROW):
            inside = outside  # Cohn: the row above has as many outside as its derivative
        elif signs[k] == signs[k - 1]:
            inside += 1
        else:
            inside, outside = outside, inside + 1
    return inside, len(signs) - 1 - inside - outside, outside
