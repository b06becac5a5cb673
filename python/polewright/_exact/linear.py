"""Linear systems with complex rational entries, through their real form."""

from fractions import Fraction
from typing import Any

import numpy as np

from .._rationals import Array, exact_number
from .rationals import is_complex, real_form, to_fraction


def pivot_columns(reduced: Any, rank: int) -> list[int]:
    return [next(j for j in range(reduced.ncols()) if reduced[i, j]) for i in range(rank)]


def null_space(matrix: Array) -> list[Array]:
    """A basis. Each vector has a one in a column without a pivot, and zeros in the others."""
    parts, columns = 2 if is_complex(matrix) else 1, matrix.shape[1]
    # Real and imaginary parts alternate, so pivots come in pairs.
    reduced, rank = real_form(matrix).rref()
    pivots = pivot_columns(reduced, rank)

    basis = []
    for free in sorted(set(range(0, parts * columns, parts)) - set(pivots)):
        vector: list[Any] = [Fraction(j == free) for j in range(parts * columns)]
        for i, pivot in enumerate(pivots):
            vector[pivot] = -to_fraction(reduced[i, free])
        if parts == 2:
            vector = list(map(exact_number, vector[::2], vector[1::2]))
        basis.append(np.array(vector, dtype=object))
    return basis


def solve(matrix: Array, right_side: Array) -> Array | None:
    """None if the matrix is singular."""
    basis = null_space(np.column_stack([matrix, -right_side]))
    return basis[0][:-1] if len(basis) == 1 and basis[0][-1] == 1 else None
