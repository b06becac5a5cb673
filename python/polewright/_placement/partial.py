"""Placement that moves only some poles."""

import sys

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .._input.arguments import (
    flag,
    given_pair,
    input_pair,
    is_state_space,
    split_descriptor,
    time_base,
)
from .._input.arrays import complex_vector, real_matrix
from .._input.regions import RegionLike, Shape, read_region, warn_if_for_s_plane
from .._types import ComplexArray, MatrixLike
from .options import Method, Objective, Precision, read_options, with_guides
from .place import as_placement, converted
from .result import Placement

# Up to this order all poles are found within a second, and none can be overlooked.
_LARGEST_MADE_DENSE = 500


def place_partial(
    A: MatrixLike,
    B: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    keep: RegionLike | None = None,
    move: RegionLike | MatrixLike = None,
    E: MatrixLike = None,
    eigenvectors: MatrixLike = None,
    shifts: MatrixLike = None,
    left_basis: MatrixLike = None,
    progress: bool | None = None,
    discrete: bool | None = None,
    objective: Objective = "auto",
    method: Method = "auto",
    precision: Precision = "auto",
    check: bool = True,
    tol: float | None = None,
    sensitivity: bool = False,
    gain_weight: float = 0.0,
    workers: int | None = None,
) -> Placement:
    """Move some eigenvalues of A to `poles`, and leave the others.

    The kept modes keep their eigenvectors too, and the gain does not respond to them. The options
    are those of `place`, and apply to the part that moves; that is split off in double precision.
    With several inputs "auto" looks for a small gain, since that also drives the kept modes.

    A sparse A of order above 500 is never made dense. Its modes are then found by an iterative
    eigensolver, which **can miss an unstable mode that is far from where it looks**.
    `Placement.searched` says where that was, and `Placement.kept_poles` holds only the poles that
    it came across.

    Parameters
    ----------
    poles : array_like
        One for each eigenvalue that moves; those that feedback cannot move may all be left out.
        Eigenvalues on the edge of a region move if there are entries for them, the nearest to
        those entries first, and stay otherwise.
    keep : {"left", "right", "unit-disk"}, HalfPlane, Disk or Sector
        The eigenvalues inside it stay.
    move : region or array_like
        Instead of `keep`: the eigenvalues inside a region, or the nearest one to each of these
        rough values. Their conjugates move with them.
    E : array_like or sparse matrix, optional
        For E x' = A x + B u. It may be singular; the poles are the finite ones of (A - B K, E).
    eigenvectors : array_like, shape (n, k), optional
        As for `place`, with a column for each of `poles`. Not for a large sparse plant, and not
        with `left_basis`.
    shifts : array_like, optional
        For a large sparse plant: more points around which to look for poles.
    left_basis : array_like, shape (n, k), optional
        Instead of the eigensolver: columns that span left eigenvectors, y' A = s y' E. Conjugates
        are implied. Without `keep` or `move`, all of its modes move.
    progress : bool, optional
        Count the sparse solves on standard error. By default, in a terminal from n = 100,000.

    Examples
    --------
    >>> import polewright as pw
    >>> result = pw.place_partial([[-1, 0], [0, 2]], [1, 1], [-3], keep="left")
    >>> result.poles.real.round(12), result.kept_poles.real.round(12)
    (array([-3., -1.]), array([-1.]))
    >>> pw.place_partial([[-1, 0], [0, 2]], [1, 1], [-3], move=[-0.9]).kept_poles.real
    array([2.])
    """
    A, E = split_descriptor(A, E)
    time = time_base(A, discrete)
    options = read_options(
        method, precision, check, tol, gain_weight, workers, sensitivity, False, time, objective
    )
    if (keep is None) == (move is None) and (keep is not None or left_basis is None):
        raise InputError("exactly one of keep and move must be given, to say which poles of A move")
    selection = _read_selection(keep, move)
    if isinstance(selection, Shape) and keep is not None:
        warn_if_for_s_plane([selection], time)
    more = complex_vector([] if shifts is None else shifts, "shifts")
    shown = None if progress is None else flag(progress, "progress")
    if left_basis is not None or _is_large_and_sparse(A):
        if eigenvectors is not None:
            raise InputError(
                "eigenvectors is not offered with left_basis, or for a sparse A of order above "
                f"{_LARGEST_MADE_DENSE}"
            )
        if left_basis is not None and more.size:
            warn_if_doubtful("shifts has no effect with left_basis, which replaces the search")
        from .._sparse.place import place_sparse  # which loads much of SciPy

        if poles is None and is_state_space(A):
            B, poles = None, B
        fields = place_sparse(
            *given_pair(A, B, "B"),
            E,
            complex_vector(poles, "poles"),
            selection,
            keep is not None,
            shifts=more,
            left_basis=left_basis,
            options=options,
            check=check,
            progress=shown,
        )
        return as_placement(fields)

    assert selection is not None
    problem = converted(input_pair, A, B, poles)
    e = None if E is None else real_matrix(E, "E")
    if e is not None or eigenvectors is not None:
        options = with_guides(options, None, eigenvectors, None, "row", e)
    if isinstance(selection, Shape):
        placing = _core.place_moving if keep is None else _core.place_partial
        return as_placement(placing(*problem, options, selection._in_core()), e, A)
    return as_placement(_core.place_moving(*problem, options, selection.tolist()), e, A)


def _read_selection(keep: object, move: MatrixLike) -> Shape | ComplexArray | None:
    if move is None:
        return None if keep is None else read_region(keep, "keep")
    return (
        read_region(move, "move") if isinstance(move, str | Shape) else complex_vector(move, "move")
    )


def _is_large_and_sparse(A: MatrixLike) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return bool(sparse and sparse.issparse(A) and max(A.shape) > _LARGEST_MADE_DENSE)
