"""Partial placement on a sparse plant, or on a basis that the user has found."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse

from .. import _core
from .._errors import InputError
from .._input.arrays import numbers, real_matrix, require_finite_entries
from .._input.regions import Shape
from .._types import ComplexArray, MatrixLike, RealArray
from .check import SparseLoop
from .modes import ModeSearch
from .plant import Pencil, our_errors
from .regions import search_region
from .units import equilibrate


def _square(value: MatrixLike, name: str) -> Any:
    """A private copy."""
    given = value if sparse.issparse(value) else real_matrix(value, name)
    if len(given.shape) != 2 or given.shape[0] != given.shape[1]:
        raise InputError(f"{name} must be square, but has shape {given.shape}")
    if given.shape[0] > _core.MAX_SPARSE_ORDER:
        raise InputError(
            f"{name} has shape {given.shape}, but a sparse plant may have at most "
            f"{_core.MAX_SPARSE_ORDER} states"
        )
    matrix = sparse.csr_array(given, copy=True)
    matrix.sum_duplicates()
    bad = ~np.isfinite(matrix.data) | (matrix.data.imag != 0)
    if bad.any():
        k = int(np.argmax(bad))
        where = f"{name}[{np.searchsorted(matrix.indptr, k, 'right') - 1}, {matrix.indices[k]}]"
        raise InputError(f"{where} is {matrix.data[k]}; every entry must be real and finite")
    return matrix.real.astype(float)


def _tall(value: MatrixLike, name: str, n: int) -> np.ndarray:
    """A private copy of a few columns."""
    if value is None:
        raise InputError(f"{name} is missing")
    if sparse.issparse(value) and np.prod(value.shape, dtype=float) <= 200 * max(n, 1000):
        value = value.toarray()
    if sparse.issparse(value):
        raise InputError(f"{name} must have few columns, but has shape {value.shape}")
    # As a stack of rows, only their length is limited.
    is_flat = isinstance(value, list | tuple) and not any(map(np.ndim, value[:1]))
    if is_flat or len(getattr(value, "shape", ())) == 1:
        value = np.reshape(value, (-1, 1))
    array = numbers(value, name, stacked=1)
    if array.ndim != 2 or len(array) != n:
        raise InputError(f"{name} must have {n} rows, as A does, but has shape {array.shape}")
    require_finite_entries(array, name)
    return np.array(array, order="F")


def _real_span(columns: np.ndarray) -> RealArray:
    """Of complex vectors and their conjugates."""
    if not np.iscomplexobj(columns):
        return columns
    columns = columns / np.maximum(abs(columns).max(axis=0, initial=0), 1e-300)
    left, values, _ = np.linalg.svd(np.c_[columns.real, columns.imag], full_matrices=False)
    return np.asarray(left[:, values > 1e-7 * values.max(initial=0)])


@contextmanager
def _ticker(is_shown: bool) -> Iterator[Callable[[], object]]:
    """Counts the solves, whose number is not known beforehand."""
    count = 0

    def tick() -> None:
        nonlocal count
        count += 1
        print(f"\rplace_partial: {count} sparse solves", end="", file=sys.stderr, flush=True)

    try:
        yield tick if is_shown else lambda: None
    finally:
        if count:
            print(file=sys.stderr)


def _typical_distance(request: ComplexArray, selection: Shape | ComplexArray | None) -> float:
    if isinstance(selection, np.ndarray):
        distances = abs(np.subtract.outer(request, selection)).ravel()
    else:
        distances = np.array(
            [abs(selection._in_core().depth(z) if selection else z) for z in request]
        )
    distances = distances[distances > 0]
    return float(distances.min()) if distances.size else 1.0


@our_errors("the sparse search for the modes of A")
def place_sparse(
    A: MatrixLike,
    B: MatrixLike,
    E: MatrixLike,
    request: ComplexArray,
    selection: Shape | ComplexArray | None,
    is_kept: bool,
    *,
    shifts: ComplexArray,
    left_basis: MatrixLike,
    options: "_core._Options | None",
    check: bool,
    progress: bool | None,
) -> dict[str, Any]:
    """The fields of the Placement."""
    a = _square(A, "A")
    n = a.shape[0]
    e = sparse.csr_array(sparse.identity(n)) if E is None else _square(E, "E")
    if e.shape != a.shape:
        raise InputError(f"E must have shape {a.shape}, but has shape {e.shape}")
    b = _tall(B, "B", n)
    if np.iscomplexobj(b) and b.imag.any():
        raise InputError("B is complex; it must be real")
    for name, values in (("poles", request), ("move", selection), ("shifts", shifts)):
        if isinstance(values, np.ndarray):
            require_finite_entries(values, name)
    _core.require_request(request, options)
    for name, values in (("poles", request), ("move", selection)):
        if isinstance(values, np.ndarray) and len(values) > n:
            raise InputError(f"{name} holds {len(values)} values, but A has only {n} states")
    given = None if left_basis is None else _tall(left_basis, "left_basis", n)

    rows, columns = equilibrate(a, e, request)
    b, scale = (
        np.asfortranarray(b.real * rows[:, None]),
        _typical_distance(request, selection),
    )
    if progress is None:
        progress = n >= 100_000 and sys.stderr is not None and sys.stderr.isatty()

    with _ticker(progress) as tick:
        search = ModeSearch(Pencil(a.T, e.T, b[:, :0], b.T[:0]), scale, tick)
        if given is not None:
            search.basis = _real_span(given / rows[:, None])
        elif isinstance(selection, np.ndarray):
            for shift in shifts:
                search.cover(np.array([shift]))
            search.cover(selection)
        elif selection is not None:
            search_region(search, selection, is_kept, len(request), shifts)
        search.release()

        in_core = (
            selection._in_core()
            if isinstance(selection, Shape)
            else None
            if selection is None
            else selection.tolist()
        )
        fields = _core.place_subspace(
            search.basis,
            *search.products(),
            b,
            request,
            options,
            in_core,
            is_kept,
            columns[:, None],
        )
        closed = Pencil(a, e, b, fields["gain"] * columns)
        loop = SparseLoop(closed, len(request), scale, E is not None, columns)
        fields |= {
            "searched": tuple(search.radii.items()),
            "_model": loop,
            "_poles": None,
            "_pole_error": None,
        }
        del search
        if check and request.size:
            found = loop.diagnose(fields["requested_poles"], False, fields["_discrete"], tick)
            found.poles.setflags(write=False)
            fields |= {"_poles": found.poles, "_pole_error": found.pole_error}
            if found.warning:
                error = fields["invariance_error"]
                fields["_warning"] = f"{found.warning}. The subspace was invariant to {error:.1g}"
    return fields
