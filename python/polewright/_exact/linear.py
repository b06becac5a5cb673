"""Linear systems with complex rational entries, through their real form."""

from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from .._input.rationals import Array, Exact, exact_number, is_complex
from .modular import echelon_form
from .rationals import flint_matrix, real_form, to_flint, to_fraction


def null_space(matrix: Array) -> list[Array]:
    """A basis. Each vector has a one in a column without a pivot, and zeros in the others."""
    parts, columns = 2 if is_complex(matrix) else 1, matrix.shape[1]
    # Real and imaginary parts alternate, so pivots come in pairs.
    rows = real_form(matrix).tolist()
    # Each row is cleared of its own denominators, which keeps the integers short.
    cleared = [x for row in rows for x in fmpq_mat(1, len(row), row).numer_denom()[0].entries()]
    form = echelon_form(fmpz_mat(len(rows), parts * columns, cleared))

    basis = []
    for k, free in list(enumerate(form.free))[::parts]:
        vector: list[Any] = [Fraction(j == free) for j in range(parts * columns)]
        for i, pivot in enumerate(form.pivots):
            vector[pivot] = to_fraction(fmpq(-form.rest[i, k], form.denominator))
        if parts == 2:
            vector = list(map(exact_number, vector[::2], vector[1::2]))
        basis.append(np.array(vector, dtype=object))
    return basis


def solve(matrix: Array, right_side: Array) -> Array | None:
    """None if the matrix is singular."""
    basis = null_space(np.column_stack([matrix, -right_side]))
    return basis[0][:-1] if len(basis) == 1 and basis[0][-1] == 1 else None


def leading_minors(matrix: Array) -> list[Exact]:
    """By one elimination as far as no minor vanishes, and from there by one for each."""
    x, y = (
        np.array([to_flint(getattr(z, part)) for z in matrix.flat], object).reshape(matrix.shape)
        for part in ("real", "imag")
    )
    minors: list[Any] = [Fraction(1)]
    while len(x) and (x[0, 0] or y[0, 0]):
        pivot, x, y = _eliminate(x, y, 0)
        minors.append(minors[-1] * pivot)
    rest = [minors[-1] * _determinant(x[:k, :k], y[:k, :k]) for k in range(1, len(x) + 1)]
    return minors[1:] + rest


def _determinant(x: Array, y: Array) -> Any:
    result: Any = Fraction(1)
    while len(x):
        row = next((i for i in range(len(x)) if x[i, 0] or y[i, 0]), None)
        if row is None:
            return Fraction(0)
        pivot, x, y = _eliminate(x, y, row)
        result *= pivot * (-1) ** row
    return result


def _eliminate(x: Array, y: Array, row: int) -> tuple[Exact, Array, Array]:
    """The pivot in the first column of x + i y, and the two parts of what it leaves."""
    p, q, size = x[row, 0], y[row, 0], x[row, 0] ** 2 + y[row, 0] ** 2
    a, b = x[row, 1:], y[row, 1:]
    x, y = np.delete(x, row, axis=0), np.delete(y, row, axis=0)
    u, v = (x[:, 0] * p + y[:, 0] * q) / size, (y[:, 0] * p - x[:, 0] * q) / size
    return (
        exact_number(to_fraction(p), to_fraction(q)),
        x[:, 1:] - np.outer(u, a) + np.outer(v, b),
        y[:, 1:] - np.outer(u, b) - np.outer(v, a),
    )


def real_powers(start: Array, a: Array, length: int) -> Array:
    """The entries of start, start A, start A^2, ..., in one row each."""
    terms = accumulate(repeat(flint_matrix(a), length - 1), mul, initial=flint_matrix(start))
    return np.array([[to_fraction(x) for x in term.entries()] for term in terms], object)
