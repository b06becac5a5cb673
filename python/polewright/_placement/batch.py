"""Pole placement for many systems at once."""

import math
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .._input.arguments import flag, time_base
from .._input.arrays import numbers, real_array
from .._progress import progress_bar
from .._results import Result
from .._types import MatrixLike, RealArray
from .options import Method, Precision, read_options


@dataclass(frozen=True, eq=False, repr=False)
class BatchPlacement(Result):
    """The gains of a batch of systems. Below, ... is the shape of the batch.

    Attributes
    ----------
    gain : ndarray, shape (..., m, n)
        NaN for a member that failed.
    ok : ndarray of bool, shape (...)
        Whether the member has a gain.
    pole_error : ndarray, shape (...), or None
        As `Placement.pole_error`; NaN for a member that failed, and None with ``check=False``.
    reasons : dict
        For the index of each member that failed, why. A member that is `ok` has an entry if its
        gain is doubtful, as when `place` would warn.
    """

    gain: RealArray
    ok: NDArray[np.bool_]
    pole_error: RealArray | None
    _reasons: dict[int, str]

    @property
    def reasons(self) -> dict[tuple[int, ...], str]:
        return {_index(k, self.ok.shape): reason for k, reason in self._reasons.items()}

    def _summary(self) -> dict[str, object]:
        placed = np.count_nonzero(self.ok)
        rows: dict[str, object] = {
            "gain": f"shape {self.gain.shape}",
            "ok": f"{placed} of {self.ok.size}",
        }
        if self.pole_error is not None and placed:
            rows["pole error"] = f"at most {np.nanmax(self.pole_error):.2g}"
        return rows


def _index(k: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(k, shape)))


def place_batch(
    A: MatrixLike,
    B: MatrixLike,
    poles: MatrixLike,
    *,
    discrete: bool | None = None,
    method: Method = "auto",
    precision: Precision = "auto",
    check: bool = True,
    tol: float | None = None,
    gain_weight: float = 0.0,
    workers: int | None = None,
    progress: bool = False,
) -> BatchPlacement:
    """Run `place` on every system of a batch.

    A member that fails, even for a NaN among its entries, does not disturb the others.

    Parameters
    ----------
    A : array_like, shape (..., n, n)
    B : array_like, shape (..., n, m) or (n,)
    poles : array_like, shape (..., n)
        The leading dimensions of the three are broadcast together, as in ``numpy.linalg``.
    discrete, method, precision, check, tol, gain_weight
        As for `place`.
    workers : int, optional
        The number of threads; by default one for each core that the process may use. The gains
        do not depend on it.
    progress : bool
        Show a bar on standard error.

    Returns
    -------
    BatchPlacement

    Warns
    -----
    AccuracyWarning
        Once, if any member failed or is doubtful.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.place_batch([[0, 1], [0, 0]], [0, 1], [[-1, -2], [-3, -4]]).gain[:, 0]
    array([[ 2.,  3.],
           [12.,  7.]])
    """
    a, b, requests = _broadcast(
        real_array(A, "A", stacked=2),
        real_array(B, "B", stacked=2),
        numbers(poles, "poles", stacked=1),
    )
    shape, (n, m) = b.shape[:-2], b.shape[-2:]
    options = read_options(
        method,
        precision,
        check,
        tol,
        gain_weight,
        workers,
        discrete=time_base(None, discrete),
    )
    count = math.prod(shape)
    with progress_bar(count) if flag(progress, "progress") else nullcontext() as show:
        gains, placed, errors, reasons = _core.place_batch(a, b, requests, options, show)
        if show:
            show(count)

    ok = placed.view(np.bool_).reshape(shape)
    if reasons:
        failed = count - np.count_nonzero(ok)
        first = min(reasons, key=lambda k: (bool(placed[k]), k))
        warn_if_doubtful(
            f"of {count} systems, {failed} failed and {len(reasons) - failed} have a doubtful "
            f"gain; `reasons` says why. At index {_index(first, shape)}: {reasons[first]}"
        )
    return BatchPlacement(
        gains.reshape(*shape, m, n), ok, errors.reshape(shape) if check else None, reasons
    )


def _broadcast(
    a: RealArray, b: RealArray, poles: NDArray[Any]
) -> tuple[RealArray, RealArray, NDArray[Any]]:
    """Views with the same leading dimensions."""
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise InputError(f"A must have shape (..., n, n), but has shape {a.shape}")
    n = a.shape[-1]
    if b.shape == (n,):
        b = b[:, None]
    if b.ndim < 2 or b.shape[-2] != n:
        hint = "; for a stack of vectors, pass B[..., None]" if b.shape[-1:] == (n,) else ""
        raise InputError(f"B must have shape (..., {n}, m), but has shape {b.shape}{hint}")
    if poles.shape[-1:] != (n,):
        raise InputError(f"poles must have shape (..., {n}), but has shape {poles.shape}")
    leading = a.shape[:-2], b.shape[:-2], poles.shape[:-1]
    try:
        shape = np.broadcast_shapes(*leading)
    except ValueError:
        shapes = "{}, {} and {}".format(*leading)
        raise InputError(
            f"A, B and poles are stacks of shapes {shapes}, which do not broadcast"
        ) from None
    return (
        np.broadcast_to(a, (*shape, n, n)),
        np.broadcast_to(b, (*shape, *b.shape[-2:])),
        np.broadcast_to(poles, (*shape, n)),
    )
