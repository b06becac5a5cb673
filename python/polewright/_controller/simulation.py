"""The response of a loop whose inputs are limited."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

import numpy as np

from .. import _core
from .._errors import InputError, ResultOverflowError
from .._input.arrays import require_finite_entries
from .._results import Result
from .._types import MatrixLike, RealArray
from .arguments import for_each
from .loop import Interconnection

Signal: TypeAlias = MatrixLike | Callable[[float], MatrixLike]
_Sides: TypeAlias = tuple[int, ...]

MOST_STEPS = 1_000_000
_SETTLING_BAND = 0.02
# How often a step of a continuous loop is halved to find where an input meets its limit.
_HALVINGS = 24


@dataclass(frozen=True, eq=False, repr=False)
class Response(Result):
    """A simulated run of a loop. Each array has one row for each time.

    Attributes
    ----------
    t : ndarray
        The times. For a sampled loop they are those of the samples.
    r, y, u, x : ndarray
        The reference, the plant's outputs, the controller's limited output, and the plant's state.
    tracked : tuple of int
        The columns of `y` that follow `r`.
    settling_time : float or None
        From this time on, each output whose reference was stepped stays within 2% of the step. It
        is infinite if the run ends before that, and None if the reference is not a step.
    overshoot : float or None
        The furthest that such an output passes its reference, as a fraction of the step.
    """

    t: RealArray
    r: RealArray
    y: RealArray
    u: RealArray
    x: RealArray
    tracked: tuple[int, ...]
    settling_time: float | None
    overshoot: float | None
    _limits: tuple[RealArray, RealArray]
    _is_sampled: bool

    def _summary(self) -> dict[str, object]:
        error = self.y[:, self.tracked] - self.r
        is_limited = ((self.u <= self._limits[0]) | (self.u >= self._limits[1])).any(axis=1)
        rows: dict[str, object] = {"duration": f"{self.t[-1]:.4g}"}
        if self.settling_time is not None:
            settled = self.settling_time < math.inf
            rows["settling time"] = f"{self.settling_time:.3g}" if settled else "not reached"
            rows["overshoot"] = f"{self.overshoot:.1%}"
        elif self.tracked:
            rows["largest error"] = abs(error).max(axis=0)
        if self.tracked:
            rows["final error"] = error[-1]
        rows["largest input"] = abs(self.u).max(axis=0)
        return rows | (
            {"at a limit": f"{is_limited.mean():.1%} of the time"} if is_limited.any() else {}
        )


def values_at(signal: Signal, times: RealArray, name: str, count: int, noun: str) -> RealArray:
    given = [signal(t) for t in times.tolist()] if callable(signal) else [signal]
    rows = np.array([for_each(x, name, count, noun) for x in given]).reshape(len(given), count)
    require_finite_entries(rows if callable(signal) else rows[0], name)
    return np.broadcast_to(rows, (len(times), count))


def run(
    loop: Interconnection, times: RealArray, x0: RealArray, r: RealArray, d: RealArray
) -> Response:
    """While the same inputs are at their limits the loop is linear, and each step is exact."""
    lower, upper = loop.limits
    order, signals = loop.order, cache(loop.signals)
    has_limits = bool(np.isfinite(loop.limits).any())
    history = np.hstack([np.zeros((len(times), order)), r, d, np.ones((len(times), 1))])
    history[0, : len(x0)] = x0

    def sides_at(now: RealArray, sides: _Sides) -> _Sides:
        """With feedthrough, what one input wants depends on which others are limited."""
        for _ in range(2 * len(sides) + 2 if has_limits else 0):
            wanted = signals(sides)[3] @ now
            before, sides = sides, tuple(((wanted > upper) * 1 - (wanted < lower)).tolist())
            if sides == before:
                break
        return sides

    @cache
    def flow(sides: _Sides, halvings: int) -> RealArray:
        return _flow(signals(sides)[0], times[1] / 2**halvings)

    def advance(now: RealArray, slope: RealArray, sides: _Sides, halvings: int) -> RealArray:
        later: RealArray = flow(sides, halvings) @ np.append(now, slope)
        if halvings == _HALVINGS or sides_at(later, sides) == sides or not np.isfinite(later).all():
            return later
        middle = advance(now, slope, sides, halvings + 1)
        return advance(middle, slope, sides_at(middle, sides), halvings + 1)

    u, y = np.empty((len(times), len(lower))), np.empty((len(times), len(loop.plant[2])))
    sides: _Sides = (0,) * len(lower)
    with np.errstate(all="ignore"):
        for k, now in enumerate(history):
            sides = sides_at(now, sides)
            step, outputs, inputs, _ = signals(sides)
            u[k], y[k] = inputs @ now, outputs @ now
            if k + 1 == len(times):
                break
            if loop.dt is None:
                slope = (history[k + 1, order:] - now[order:]) / times[1]
                history[k + 1, :order] = advance(now, slope, sides, 0)[:order]
            else:
                history[k + 1, :order] = step @ now
    if (lost := ~np.isfinite(np.hstack([history, u, y])).all(axis=1)).any():
        raise ResultOverflowError(
            f"the response grows past the range of double precision at t = {times[lost][0]:.3g}"
        )
    x = history[:, : len(loop.plant[0]) - loop.delay_states].copy()
    figures = _step_figures(times, r, y[:, loop.tracked])
    u = np.clip(u, lower, upper)
    return Response(times, r.copy(), y, u, x, loop.tracked, *figures, loop.limits, bool(loop.dt))


def _flow(rates: RealArray, step: float) -> RealArray:
    """From the signals, and the slopes of those that are not states, to the signals a step on."""
    order, size = rates.shape
    whole = np.zeros((2 * size - order,) * 2)
    whole[:order, :size] = rates
    whole[order:size, size:] = np.eye(size - order)
    if not np.isfinite(whole).all():
        raise ResultOverflowError("the closed loop is too large for double precision")
    system = whole, np.zeros((len(whole), 1)), whole[:0], np.zeros((0, 1))
    return _core.sample_plant(system, None, (False, step, 0.0, [], []))[0][:size]


def _step_figures(
    times: RealArray, r: RealArray, y: RealArray
) -> tuple[float | None, float | None]:
    stepped = r[0] != 0
    if not stepped.any() or (r != r[0]).any():
        return None, None
    with np.errstate(over="ignore"):
        error = y[:, stepped] / r[0, stepped] - 1
    settled = np.flatnonzero(abs(error).max(axis=1) > _SETTLING_BAND).max(initial=-1) + 1
    return float(np.append(times, math.inf)[settled]), max(float(error.max()), 0.0)


def time_grid(duration: float, dt: float | None, fastest_turn: float) -> RealArray:
    """A continuous loop gets 2000 steps, or more if that leaves few for each oscillation."""
    if not 0 < duration < math.inf:
        raise InputError(f"duration must be positive and finite, but is {duration:g}")
    if dt is None:
        return np.linspace(0, duration, 1 + int(np.clip(5 * duration * fastest_turn, 2000, 50_000)))
    if duration / dt > MOST_STEPS + 1:
        raise InputError(
            f"duration is {duration / dt:.3g} samples, but at most {MOST_STEPS} can be simulated"
        )
    return dt * np.arange(math.ceil(duration / dt * (1 - 1e-12)) + 1.0)
