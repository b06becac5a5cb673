"""Linear systems with complex rational entries, through their real form."""

from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from ..classical._numbers import Array, exact_number


def pivot_columns(reduced: Any, rank: int) -> list[int]:
    return [next(j for j in range(reduced.ncols()) if reduced[i, j]) for i in range(rank)]


def null_space(matrix: Array) -> list[Array]:
    """A basis. Each vector has a one in a column without a pivot, and zeros in the others."""
    parts = 2 if any(z.imag for z in matrix.flat) else 1
    rows, columns = matrix.shape
    # Real and imaginary parts alternate, so pivots come in pairs.
    entries = [
        fmpq(*Fraction(x).as_integer_ratio())
        for row in matrix
        for imaginary in range(parts)
        for z in row
        for x in ((z.imag, z.real) if imaginary else (z.real, -z.imag))[:parts]
    ]
    reduced, rank = fmpq_mat(parts * rows, parts * columns, entries).rref()
    pivots = pivot_columns(reduced, rank)

    basis = []
    for free in sorted(set(range(0, parts * columns, parts)) - set(pivots)):
        vector: list[Any] = [Fraction(j == free) for j in range(parts * columns)]
        for i, pivot in enumerate(pivots):
            vector[pivot] = -Fraction(int(reduced[i, free].p), int(reduced[i, free].q))
        if parts == 2:
            vector = list(map(exact_number, vector[::2], vector[1::2]))
        basis.append(np.array(vector, dtype=object))
    return basis


def solve(matrix: Array, right_side: Array) -> Array | None:
    """None if the matrix is singular."""
    basis = null_space(np.column_stack([matrix, -right_side]))
    return basis[0][:-1] if len(basis) == 1 and basis[0][-1] == 1 else None
