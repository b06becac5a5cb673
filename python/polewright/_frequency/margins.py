"""The margins of a feedback loop."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .._input.arguments import input_pair, is_system, split_descriptor
from .._input.arrays import real_matrix
from .._input.plants import System, constant_system, is_matrix_tuple, read_system
from .._results import Result
from .._types import MatrixLike, RealArray
from .timing import sampling


class OpenLoop(NamedTuple):
    """A plant and a controller as (A, B, C, D), or else a plant (A, B) and a gain on its states."""

    plant: tuple[RealArray, ...]
    controller: System | RealArray
    discrete: bool
    dt: float | None
    e: RealArray | None
    side: str = "input"


@dataclass(frozen=True, eq=False, repr=False)
class Margins(Result):
    """How much a loop may change at the plant's input before it becomes unstable.

    With L the loop's transfer matrix, the sensitivity is S = (I + L)^-1. Frequencies are in radians
    per unit of time. In discrete time without a period, the unit of time is one sample.

    Attributes
    ----------
    stable : bool
        If not, the loop has no margins: each is zero, and each interval of gains is empty.
    gain : ndarray, shape (m, 2)
        For each input alone, the open interval of positive factors around 1 that keep it stable.
    phase : ndarray, shape (m,)
        For each input alone, the least lag or lead in degrees that makes it unstable. It is
        infinite if the gain of that input's loop is never 1.
    delay : ndarray, shape (m,)
        For each input alone, the least delay that makes it unstable, in units of time.
    crossover : ndarray, shape (m,)
        The frequency at which `phase` is reached.
    disk : float
        The loop stays stable while every input is multiplied by its own complex (2 + x) / (2 - x)
        with ``abs(x) < disk``. It is 1 / sup mu(S - I/2), from an upper bound on mu, and does not
        depend on the units of the inputs.
    disk_frequency : float
        The frequency at which `disk` is reached.
    peak_sensitivity : float
        The peak gain of S. With several inputs it depends on their units.
    """

    stable: bool
    gain: RealArray
    phase: RealArray
    delay: RealArray
    crossover: RealArray
    disk: float
    disk_frequency: float
    peak_sensitivity: float
    _loop: OpenLoop
    _warning: str

    def _rows(self) -> dict[str, object]:
        """The rows that other results print too."""
        loop = self._loop
        if not self.stable:
            time = "discrete" if loop.discrete else "continuous"
            return {"margins": f"none, since the loop is not stable in {time} time"}
        several = len(self.phase) > 1

        def each(texts: list[str]) -> str:
            shown = texts if len(texts) <= 4 else [*texts[:2], "...", texts[-1]]
            return "; ".join(shown) + f" (one {loop.side} at a time)" * several

        def limits(values: RealArray, unit: str) -> str:
            return each([f"{x:.3g}{unit}" if x < math.inf else "unlimited" for x in values])

        low = (2 - self.disk) / (2 + self.disk) if self.disk < 2 - 1e-6 else 0
        allowed = _factors(low, 1 / low if low else math.inf)
        turn = math.degrees(2 * math.atan(self.disk / 2))
        return {
            "gain margin": each([_factors(*interval) for interval in self.gain]),
            "phase margin": limits(self.phase, " deg"),
            "delay margin": limits(self.delay, " samples" * (loop.discrete and not loop.dt)),
            "disk margin": f"{self.disk:.3g}, which allows gains of {allowed} or {turn:.3g} deg"
            + f" in all {loop.side}s at once" * several
            + " (rounding leaves the margins in doubt)" * bool(self._warning),
        }

    def _summary(self) -> dict[str, object]:
        peak = {"peak sensitivity": f"{self.peak_sensitivity:.3g}"} if self.stable else {}
        return self._rows() | peak


def _factors(low: float, high: float) -> str:
    """With as many digits as it takes to tell each from 1."""
    low = low if low > 1e-9 else 0  # rounding moves an integrator's limit off zero
    gap = max(min(1 - low, high - 1, 1), 1e-15)
    digits = max(3, 1 - math.floor(math.log10(gap)))
    return f"x{low:.{digits}g} " + ("and up" if high == math.inf else f"to x{high:.{digits}g}")


def margins_of(loop: OpenLoop) -> Margins:
    """The margins keep `loop`, so its arrays must be private."""
    timing = loop.discrete, loop.dt, loop.e
    if isinstance(loop.controller, np.ndarray):
        a, b = loop.plant
        return as_margins(_core.gain_margins(a, b, loop.controller, timing), loop)
    a, b, c, d = loop.plant
    return as_margins(_core.controller_margins((a, b, c, d), loop.controller, timing), loop)


def as_margins(found: "_core._Margins", loop: OpenLoop) -> Margins:
    phase, delay, crossover = found.inputs.T[2:]
    return Margins(
        found.stable,
        found.inputs[:, :2],
        phase,
        delay,
        crossover,
        found.disk,
        found.disk_frequency,
        found.peak_sensitivity,
        loop,
        found.warning,
    )


def margins(
    A: MatrixLike,
    B: MatrixLike = None,
    K: MatrixLike = None,
    *,
    discrete: bool | None = None,
    dt: float | None = None,
    E: MatrixLike = None,
) -> Margins:
    """Find the gain, phase, delay and disk margins of a loop, broken at the plant's input.

    ``margins(A, B, K)`` is for u = -K x, and a state-space system may stand for A and B.
    ``margins(plant, controller)`` is for a controller from y to -u, or for a `Controller`. A
    continuous plant is then sampled and delayed as in that controller's design.

    Parameters
    ----------
    A, B, K : array_like
    plant, controller : systems, or tuples (A, B, C) or (A, B, C, D)
        Either may be a transfer function. After a transfer function or a tuple the controller may
        also be a constant gain. After a state-space system, a matrix is a gain on the states.
    discrete : bool, optional
        The default is a system's `dt`, and otherwise continuous time.
    dt : float, optional
        The sampling period, which makes time discrete.
    E : array_like, optional
        A nonsingular E in the plant's E x' = A x + B u.

    Returns
    -------
    Margins
        If the loop is not stable, `stable` is False and every margin is zero.

    Raises
    ------
    NoSolutionError
        If the feedthroughs leave the loop without a solution.

    Warns
    -----
    AccuracyWarning
        If rounding may have changed the margins by over 1e-4 of their size.

    Examples
    --------
    >>> import polewright as pw
    >>> from scipy import signal
    >>> found = pw.margins(signal.lti([25], [1, 10, 10, 10]), 1)
    >>> found.gain.round(6), round(found.disk, 5)
    (array([[0. , 3.6]]), 0.45809)
    """
    A, E = split_descriptor(A, E)
    e = None if E is None else real_matrix(E, "E").copy()
    is_whole = is_system(A) or (K is None and is_matrix_tuple(A))
    if is_whole and K is None:
        B, K = None, B
    if is_whole and B is not None:
        raise InputError("B must be left out when A is a system")
    if isinstance(K, Result) and hasattr(K, "requested_poles"):
        K = cast(Any, K).gain
    if isinstance(K, Result) and hasattr(K, "anti_windup"):
        if not is_whole:
            raise InputError("a Controller needs the whole plant: margins(plant, controller)")
        sampling(None, dt, controller=K)
        found = margins_of(cast(Any, K)._open_loop(A, e, discrete))
        warn_if_doubtful(found._warning)
        return found
    time = sampling(discrete, dt, plant=A, controller=K)
    if is_whole and (not hasattr(A, "A") or is_system(K) or is_matrix_tuple(K)):
        plant = read_system(A, "plant")
        loop = OpenLoop(plant, _read_controller(K, plant[1].shape[1]), *time, e)
    else:
        a, b = input_pair(A, B)
        k = real_matrix(K, "K", vector_as="row" if b.shape[1] == 1 else "column")
        loop = OpenLoop((a.copy(), b.copy()), k.copy(), *time, e)
    found = margins_of(loop)
    warn_if_doubtful(found._warning)
    return found


def _read_controller(value: MatrixLike, inputs: int) -> System:
    if is_system(value) or is_matrix_tuple(value):
        return read_system(value, "controller")
    vector_as = "row" if inputs == 1 else "column"
    return constant_system(real_matrix(value, "controller", vector_as=vector_as).copy())
