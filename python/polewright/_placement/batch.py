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
from .._input.systems import holds_systems, stacked_systems
from .._progress import progress_bar
from .._results import Result
from .._types import MatrixLike, RealArray
from .options import Method, Objective, Precision, read_options, with_guides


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
    midpoint_error : ndarray, shape (...), or None
        From `place_schedule` with the check: the largest error of a pole, or of the mean of a
        repeated one, halfway to a neighbour, where plant, gain and request are interpolated.
    proved : bool or None
        From ``place_schedule(between=True)``: whether every interpolated loop is proved stable.
    """

    gain: RealArray
    ok: NDArray[np.bool_]
    pole_error: RealArray | None
    _reasons: dict[int, str]
    midpoint_error: RealArray | None = None
    proved: bool | None = None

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
        if self.midpoint_error is not None and placed:
            rows["midpoint error"] = f"at most {np.nanmax(self.midpoint_error):.2g}"
        if self.proved is not None:
            rows["stable between"] = "proved" if self.proved else "not proved"
        return rows


def _index(k: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(k, shape)))


def place_batch(
    A: MatrixLike,
    B: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    discrete: bool | None = None,
    objective: Objective = "auto",
    near: MatrixLike = None,
    eigenvectors: MatrixLike = None,
    pattern: MatrixLike = None,
    E: MatrixLike = None,
    method: Method = "auto",
    precision: Precision = "auto",
    check: bool = True,
    tol: float | None = None,
    gain_weight: float = 0.0,
    workers: int | None = None,
    progress: bool = False,
) -> BatchPlacement:
    """Run `place` on every system of a batch.

    A member that fails, even for a NaN among its entries, does not disturb the others. With
    several inputs each gain is chosen on its own, so those of similar plants can be far apart and
    must not be interpolated; `place_schedule` is for that.

    Parameters
    ----------
    A : array_like, shape (..., n, n), or a list of state-space systems
        A list, which may be nested, stands for A and B and gives the time base:
        ``place_batch(systems, poles)``.
    B : array_like, shape (..., n, m) or (n,)
    poles : array_like, shape (..., n)
        The leading dimensions of the three are broadcast together, as in ``numpy.linalg``.
    E : array_like, shape (..., n, n), optional
        For E x' = A x + B u. It is broadcast with them.
    discrete, objective, near, eigenvectors, pattern, method, precision, check, tol, gain_weight
        As for `place`, and the same for every member.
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
    A, B, E, poles, time = _as_stacks(A, B, E, poles, discrete)
    options = read_options(
        method, precision, check, tol, gain_weight, workers, discrete=time, objective=objective
    )
    options = with_guides(options, near, eigenvectors, pattern, "row")
    return _run(A, B, E, poles, options, check, progress, is_schedule=False)


def place_schedule(
    A: MatrixLike,
    B: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    discrete: bool | None = None,
    objective: Objective = "auto",
    near: MatrixLike = None,
    eigenvectors: MatrixLike = None,
    pattern: MatrixLike = None,
    E: MatrixLike = None,
    check: bool = True,
    tol: float | None = None,
    progress: bool = False,
    between: bool = False,
) -> BatchPlacement:
    """Find gains that vary smoothly over a grid of operating points, to be interpolated.

    The first point gets the gain of least fragility. Each other gets the least change of a
    neighbour's gain that places its poles or, once that would make the loop fragile, the nearest
    eigenvectors. By default the closed loops do not depend on the units of the states and inputs.

    Parameters
    ----------
    A, B, poles, E : array_like
        As for `place_batch`. The leading axes are the grid, of one dimension or several.
    objective, near
        As for `place`, at the first point.
    eigenvectors, pattern
        As for `place`, at every point. What they leave free changes as little as it can.
    discrete, check, tol, progress
        As for `place_batch`. The check also closes the loop halfway between all neighbours.
    between : bool
        Also prove that the loop is stable at every point between those of the grid, where A, B and
        the gain are interpolated linearly along each of up to four axes. The proof is for a point
        that stands still, and not for one that moves. E must be the same at all points.

    Returns
    -------
    BatchPlacement

    Warns
    -----
    AccuracyWarning
        Once, with the index, if a point failed or is doubtful, an interpolated gain is unstable or
        misses by over 10%, or the gain jumps: it changes by over half its norm, and its midpoint
        misses by over 1%.

    Examples
    --------
    >>> import numpy as np
    >>> import polewright as pw
    >>> masses = np.linspace(1, 2, 21)
    >>> B = np.array([[0, 0], [1, 0], [0, 1]]) / masses[:, None, None]
    >>> result = pw.place_schedule([[0, 1, 0], [0, 0, 1], [0, 0, 0]], B, [-1, -2, -3])
    >>> result.gain.shape, bool(result.midpoint_error.max() < 0.01)
    ((21, 2, 3), True)
    """
    A, B, E, poles, time = _as_stacks(A, B, E, poles, discrete)
    options = read_options(
        "auto", "auto", check, tol, 0.0, None, discrete=time, objective=objective
    )
    options = with_guides(options, near, eigenvectors, pattern, "row")
    return _run(
        A, B, E, poles, options, check, progress, is_schedule=True, between=flag(between, "between")
    )


def _as_stacks(
    A: MatrixLike, B: MatrixLike, E: MatrixLike, poles: MatrixLike, discrete: object
) -> tuple[MatrixLike, MatrixLike, MatrixLike, MatrixLike, bool | None]:
    """After a list of systems, the second argument is the poles."""
    if not holds_systems(A):
        return A, B, E, poles, time_base(None, discrete)
    if B is not None and poles is not None:
        raise InputError("B must be left out when A holds systems")
    a, b, e, time = stacked_systems(A, E, discrete)
    return a, b, e, B if poles is None else poles, time


def _run(
    A: MatrixLike,
    B: MatrixLike,
    E: MatrixLike,
    poles: MatrixLike,
    options: "_core._Options | None",
    check: bool,
    progress: bool,
    *,
    is_schedule: bool,
    between: bool = False,
) -> BatchPlacement:
    a, b, e, requests = _broadcast(
        real_array(A, "A", stacked=2),
        real_array(B, "B", stacked=2),
        None if E is None else real_array(E, "E", stacked=2),
        numbers(poles, "poles", stacked=1),
    )
    shape, (n, m) = b.shape[:-2], b.shape[-2:]
    count = math.prod(shape)
    with progress_bar(count) if flag(progress, "progress") else nullcontext() as show:
        found = _core.place_batch(a, b, e, requests, options, show, is_schedule, between)
        if show:
            show(count)

    ok, reasons = found.ok.view(np.bool_).reshape(shape), found.reasons
    if reasons:
        failed = count - np.count_nonzero(ok)
        first = min(reasons, key=lambda k: (bool(found.ok[k]), k))
        if check and is_schedule and not failed:
            first = max(reasons, key=lambda k: (found.midpoint_errors[k], k))
        first = next((k for k, reason in reasons.items() if "in the cell" in reason), first)
        warn_if_doubtful(
            f"of {count} systems, {failed} failed and {len(reasons) - failed} have a doubtful "
            f"gain; `reasons` says why. At index {_index(first, shape)}: {reasons[first]}"
        )
    return BatchPlacement(
        found.gains.reshape(*shape, m, n),
        ok,
        found.pole_errors.reshape(shape) if check else None,
        reasons,
        found.midpoint_errors.reshape(shape) if check and is_schedule else None,
        found.proved,
    )


def _broadcast(
    a: RealArray, b: RealArray, e: RealArray | None, poles: NDArray[Any]
) -> tuple[RealArray, RealArray, RealArray | None, NDArray[Any]]:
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
    if e is not None and e.shape[-2:] != (n, n):
        raise InputError(f"E must have shape (..., {n}, {n}), but has shape {e.shape}")
    leading = [x.shape[:-2] for x in (a, b, e) if x is not None]
    try:
        shape = np.broadcast_shapes(*leading, poles.shape[:-1])
    except ValueError:
        raise InputError(
            f"A, B{'' if e is None else ', E'} and poles are stacks of shapes "
            f"{', '.join(map(str, leading))} and {poles.shape[:-1]}, which do not broadcast"
        ) from None
    return (
        np.broadcast_to(a, (*shape, n, n)),
        np.broadcast_to(b, (*shape, *b.shape[-2:])),
        None if e is None else np.broadcast_to(e, (*shape, n, n)),
        np.broadcast_to(poles, (*shape, n)),
    )
