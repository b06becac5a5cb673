"""Units for a sparse pencil that suit the requested poles, whatever the given ones were."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from .._types import ComplexArray, RealArray
from .plant import Pencil, SingularShiftError


def equilibrate(a: Any, e: Any, request: ComplexArray) -> tuple[RealArray, RealArray]:
    """Multiplies the rows and columns of A and E by powers of two, in place, and returns those."""
    center = float(request.size > 0 and abs(request - 1).max() < 0.25)
    rates = abs(request - center)
    rate = float(np.median(rates[rates > 0])) if rates.any() else 1.0
    sizes = sparse.csr_array(abs(a - center * e) + rate * abs(e))
    sizes.eliminate_zeros()
    rows, columns = _scale([a, e, sizes], *_by_entries(sizes))
    # Equations of second order leave positions and velocities in units that suit the fastest mode.
    # With an algebraic equation, a load shows the constraint and not the modes.
    is_off_diagonal = abs(a.diagonal() - center * e.diagonal()) < 0.05 * sizes.sum(axis=1)
    if is_off_diagonal.any() and all(abs(e).sum(axis=axis).all() for axis in (0, 1)):
        with suppress(SingularShiftError):
            more = _scale([a, e], *_by_response(a, e, sizes / rate, center + 1.37 * rate))
            rows, columns = rows * more[0], columns * more[1]
    return rows, columns


def _by_entries(sizes: Any) -> tuple[RealArray, RealArray]:
    """Factors that make the sums of all rows and columns alike.

    Least squares on the logarithms (Curtis and Reid, "On the automatic scaling of matrices for
    Gaussian elimination") forgets the given units. Sums then undo the pull of tiny entries.
    """
    links = sparse.csr_array((np.ones(sizes.nnz), sizes.indices, sizes.indptr), sizes.shape)
    logs = sparse.csr_array((np.log2(sizes.data), sizes.indices, sizes.indptr), sizes.shape)
    ones = np.ones(sizes.shape[0])
    row_counts, column_counts = (np.maximum(m @ ones, 1) for m in (links, links.T))
    row_logs, column_logs, columns = logs @ ones, logs.T @ ones, 0 * ones
    for _ in range(40):
        rows = -(row_logs + links @ columns) / row_counts
        columns, before = -(column_logs + links.T @ rows) / column_counts, columns
        if not abs(columns - before).max(initial=0) > 0.1:
            break
    rows, columns = (np.exp2(x.clip(-200, 200)) for x in (rows, columns))
    for _ in range(30):
        row_sums, column_sums = rows * (sizes @ columns), columns * (sizes.T @ rows)
        rows, columns = rows * _inverse(row_sums) ** 0.5, columns * _inverse(column_sums) ** 0.5
        if all(((sums < 2) & (sums > 0.5) | (sums == 0)).all() for sums in (row_sums, column_sums)):
            break
    return rows, columns


def _by_response(a: Any, e: Any, sizes: Any, shift: float) -> tuple[RealArray, RealArray]:
    """Factors under which the left eigenvectors near `shift` have entries of like size.

    Random loads show those sizes (Chen and Demmel, "Balancing sparse matrices for computing
    eigenvalues").
    """
    n, random = a.shape[0], np.random.default_rng(0)
    solve = Pencil(a.T, e.T, np.empty((n, 0)), np.empty((0, n))).shift_and_invert(shift)
    rows = np.ones(n)
    for _ in range(2):
        rows = np.linalg.norm(solve(rows[:, None] * random.standard_normal((n, 4))), axis=1)
        # An entry that is zero but for rounding must not be raised to the others.
        rows = np.maximum(rows * _inverse(rows.max(keepdims=True)), 1e-6)
    # The rounding of A must not drown a state that E hardly sees.
    return rows, _inverse(abs(e).T @ rows + 1e-8 * (sizes.T @ rows))


def _inverse(sums: RealArray) -> RealArray:
    return np.asarray(1 / np.where(sums > 0, sums, 1).clip(2.0**-200, 2.0**200))


def _scale(matrices: list[Any], *factors: RealArray) -> tuple[RealArray, RealArray]:
    """Rounds them about their medians, so that a uniform mesh keeps its own units."""
    rows, columns = (np.exp2(np.rint(np.log2(x / np.median(x)))) for x in factors)
    for matrix in matrices:
        matrix.data *= np.repeat(rows, np.diff(matrix.indptr))
        matrix.data *= columns[matrix.indices]
    return rows, columns
