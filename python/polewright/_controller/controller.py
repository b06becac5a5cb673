"""A designed controller."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from .. import _core
from .._errors import InputError, MissingDependencyError, warn_if_doubtful
from .._frequency.margins import Margins, OpenLoop, as_margins
from .._input.arguments import declared_discrete, real_number
from .._input.arrays import require_finite_entries
from .._input.regions import Shape
from .._results import Result
from .._types import ComplexArray, MatrixLike, RealArray
from .arguments import read_loop, read_plant, real_vector
from .c_export import c_header
from .loop import Interconnection
from .simulation import MOST_STEPS, Response, Signal, run, time_grid, values_at


@dataclass(frozen=True, eq=False, repr=False)
class PidGains(Result):
    """The law u = (kp + ki / s + kd s / (tf s + 1)) (r - y). If sampled, s is (z - 1) / dt.

    Attributes
    ----------
    kp, ki, kd : ndarray, shape (m, p)
    tf : ndarray, shape (p,)
        The time constant of each output's filter. For a PI controller it is zero, as `kd` is.
    """

    kp: RealArray
    ki: RealArray
    kd: RealArray
    tf: RealArray

    def _summary(self) -> dict[str, object]:
        names = ("kp", "ki", "kd", "tf") if self.tf.any() else ("kp", "ki")
        return {
            x: getattr(self, x).squeeze() if self.kp.size == 1 else getattr(self, x) for x in names
        }


@dataclass(frozen=True, eq=False, repr=False)
class Controller(Result):
    """A controller from the inputs v = [r; y] to u, with the checks of the loop that it closes.

    Here r is the reference and y the measurement. With the controller's state s, one step is::

        w = C s + D v;   u = w within the limits;   s+ = A s + B v + anti_windup (u - w)

    For a continuous controller, s+ is the rate of change of s.

    Attributes
    ----------
    A, B, C, D, anti_windup : ndarray
        All signs are included.
    dt : float or None
        The sampling period, or None for a continuous controller.
    limits : (ndarray, ndarray)
        The lowest and highest value of each input.
    tracked : tuple of int
        The outputs that follow r.
    gain, feedforward : ndarray
        The law is u = -gain [x; integrators; resonators; delayed inputs] + feedforward r, where x
        is the plant's state or its estimate. Each integrator sums y - r.
    observer_gain : ndarray or None
    model : (ndarray, ndarray)
        The pair (A, B) on which `gain` acts, for designing a gain by other means.
    poles : ndarray
        The eigenvalues of the assembled loop. For a sampled loop they are in the z-plane, and
        `s_poles` has them in the s-plane.
    steady_state : ndarray or None
        The matrix from a constant reference to the tracked outputs at rest. None if the loop is not
        stable.
    margins : Margins
        Those of the assembled loop, at the plant's input.
    region : tuple or None
        The regions of the s-plane, if the poles were asked for in that way.
    worst_plant, plant_poles
        From `tune_controller`: the index of the plant with the least disk margin, whose loop the
        other attributes describe, and a tuple with the poles of each plant's loop. There `gain`
        is the static gain from [y; s] to u and the rates of s, that the search was for.
    pid : PidGains or None
        From `tune_controller` with a form.
    """

    A: RealArray
    B: RealArray
    C: RealArray
    D: RealArray
    anti_windup: RealArray
    dt: float | None
    limits: tuple[RealArray, RealArray]
    tracked: tuple[int, ...]
    gain: RealArray
    feedforward: RealArray
    observer_gain: RealArray | None
    model: tuple[RealArray, RealArray]
    poles: ComplexArray
    steady_state: RealArray | None
    margins: Margins
    region: tuple[Shape, ...] | None
    _loop: Interconnection
    _plant_is_sampled: bool
    _delay: float
    # In the s-plane, slowest first, and without those that a delay has at z = 0.
    _shown_poles: ComplexArray
    worst_plant: int | None = None
    plant_poles: tuple[ComplexArray, ...] | None = None
    pid: PidGains | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for array in (*self.limits, *self.model, *(self.plant_poles or ())):
            array.setflags(write=False)

    @property
    def s_poles(self) -> ComplexArray:
        """`poles` in the s-plane: log(z) / dt for a sampled loop, which is -inf for z = 0."""
        return in_s_plane(self.poles, self.dt)

    def simulate(
        self,
        duration: float | None = None,
        *,
        reference: Signal = None,
        disturbance: Signal = None,
        x0: MatrixLike = None,
        plant: MatrixLike = None,
        delay: float | None = None,
    ) -> Response:
        """Simulate the loop with its limits. By default it is a unit step in the reference.

        Parameters
        ----------
        duration : float, optional
            By default it is ten time constants of the slowest pole.
        reference : float, array_like or callable, optional
            The size of a step at t = 0, for all tracked outputs or for each; or a function that
            gives that for a time t. The default is 1, or 0 with `disturbance` or `x0`.
        disturbance : float, array_like or callable, optional
            The same for a signal that is added to u, after the limits and before any delay.
        x0 : array_like, optional
            The plant's first state. The controller's is zero.
        plant : a system or a tuple, optional
            Another plant than the one designed for. A tuple is read as sampled if that one was.
        delay : float, optional
            The delay of that plant, if it is not the design's.
        """
        if plant is None and delay is not None:
            raise InputError("delay is that of another plant, so it needs plant")
        loop = self._loop if plant is None else self._around(plant, None, None, delay)
        poles = self._shown_poles
        span = self._duration(poles) if duration is None else real_number(duration, "duration")
        times = time_grid(span, self.dt, abs(poles.imag).max(initial=0))
        if reference is not None and not self.tracked:
            raise InputError("reference has no effect, since no output is tracked")
        if reference is None:
            reference = float(disturbance is None and x0 is None)
        n = len(loop.plant[0]) - loop.delay_states
        start = np.zeros(n) if x0 is None else real_vector(x0, "x0")
        require_finite_entries(start, "x0")
        if len(start) != n:
            raise InputError(f"x0 must have the plant's {n} states, but has {len(start)}")
        push = 0 if disturbance is None else disturbance
        r = values_at(reference, times, "reference", len(self.tracked), "tracked output")
        return run(
            loop, times, start, r, values_at(push, times, "disturbance", len(self.C), "input")
        )

    def _duration(self, poles: ComplexArray) -> float:
        rates = abs(poles.real[poles.real != 0])
        slowest = rates.min() if self.margins.stable and rates.size else rates.max(initial=0)
        span = 10 / max(float(slowest), 1e-290) if slowest else 0.0
        if self.dt is None:
            return span or 1.0
        return min(max(span, 10 * self.dt) + self._delay, MOST_STEPS * self.dt)

    def _around(
        self, plant: MatrixLike, E: MatrixLike, discrete: bool | None, delay: float | None
    ) -> Interconnection:
        """The loop with another plant."""
        system, e = read_plant(plant, E)
        if discrete is None and declared_discrete(plant) is None:
            discrete = self._plant_is_sampled
        m, p = len(self.C), self.D.shape[1] - len(self.tracked)
        timing = read_loop(
            plant, discrete, self.dt, self._delay if delay is None else delay, None, m
        )
        if timing[0] and self.dt is None:
            raise InputError("the plant is sampled, but the controller is continuous")
        seen = _core.sample_plant(system, e, timing)
        loop = replace(self._loop, plant=seen, delay_states=len(seen[0]) - len(system[0]))
        read, driven = loop.measured()[3].shape
        if (read, driven) != (p, m) or len(seen[2]) <= max(self.tracked, default=-1):
            noun = "states" if loop.measures_state else "outputs"
            raise InputError(
                f"plant must have the design's {m} inputs, {p} {noun} and tracked outputs, but has "
                f"{driven} inputs, {len(system[0])} states and {len(seen[2])} outputs"
            )
        return loop

    def _open_loop(self, plant: MatrixLike, E: MatrixLike, discrete: bool | None) -> OpenLoop:
        return self._around(plant, E, discrete, None).opened()

    def to_control(self) -> Any:
        """Convert to a state-space system of python-control, without the limits.

        Its inputs are named r[0], ..., y[0], ..., and its outputs u[0], ..., so that
        ``control.interconnect`` joins it to a plant with the default names.
        """
        try:
            import control
        except ImportError as error:
            raise MissingDependencyError("to_control needs `pip install control`") from error
        t = len(self.tracked)
        counts = {"r": t, "y": self.D.shape[1] - t}
        return control.ss(
            *(np.array(x) for x in self._loop.controller),
            self.dt or 0,
            inputs=[f"{name}[{k}]" for name, count in counts.items() for k in range(count)],
            outputs=[f"u[{k}]" for k in range(len(self.C))],
        )

    def to_scipy(self) -> Any:
        """Convert to a ``scipy.signal.StateSpace`` from [r; y] to u, without the limits."""
        from scipy.signal import StateSpace

        matrices = [np.array(x) for x in self._loop.controller]
        return StateSpace(*matrices) if self.dt is None else StateSpace(*matrices, dt=self.dt)

    def to_c(self, name: str, *, dtype: Literal["float32", "float64"] = "float32") -> str:
        """Write a sampled controller, with its limits, as the text of one C99 header.

        The header needs no heap and no library. For the name "servo" it defines::

            servo_state
            void servo_init(servo_state *state);
            void servo_step(servo_state *state, const float *r, const float *y, float *u);

        Parameters
        ----------
        name : str
            A C identifier, with which every name in the header begins.
        dtype : {"float32", "float64"}
            Whether the code computes in float or in double.

        Warns
        -----
        AccuracyWarning
            The loop is checked again with the rounded coefficients. The call warns if it is then
            not stable, or if its response to the reference or to a disturbance has changed by more
            than 0.1% at the frequency of a pole. It also warns if u and y depend on each other
            within one sample.
        """
        return c_header(self._loop, self._shown_poles, name, dtype)

    def _summary(self) -> dict[str, object]:
        t, (m, inputs) = len(self.tracked), self.D.shape
        timing = "continuous" if self.dt is None else f"sampled every {self.dt:g}"
        read = "states" if self._loop.measures_state else "outputs"
        rows: dict[str, object] = {
            "order": f"{len(self.A)}, {timing}"
            + f", for a delay of {self._delay:g}" * bool(self._delay),
            "signals": f"r[{t}] and the plant's {read} y[{inputs - t}] to u[{m}]",
        }
        rows |= self.pid._summary() if self.pid else {"gain": self.gain}
        if self.plant_poles and len(self.plant_poles) > 1:
            decay = -in_s_plane(np.concatenate(self.plant_poles), self.dt).real.max(initial=-np.inf)
            rows["plants"] = f"{len(self.plant_poles)}, with a decay rate of at least {decay:.3g}"
            rows["least margin"] = f"with plant {self.worst_plant}, whose figures follow"
        rows["poles" + " (s-plane)" * bool(self.dt)] = self._shown_poles
        if np.isfinite(self.limits).any():
            rows["limits"] = "; ".join(f"{a:g} to {b:g}" for a, b in zip(*self.limits, strict=True))
        if self.steady_state is not None and t:
            miss = abs(np.diag(self.steady_state) - 1).max()
            rows["steady-state error"] = f"{miss:.2g} of a step" if miss > 1e-9 else "none"
        return rows | self.margins._rows()


def in_s_plane(poles: ComplexArray, dt: float | None) -> ComplexArray:
    if dt is None:
        return poles
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(abs(poles)) / dt + 1j * (np.angle(poles) / dt))


def slowest_first(poles: ComplexArray, dt: float | None, at_zero: int = 0) -> ComplexArray:
    """In the s-plane. Rounding scatters the poles that are `at_zero`, so they go by number."""
    kept = np.sort(in_s_plane(poles, dt))[at_zero:][::-1]
    return kept[np.isfinite(kept)]


def as_controller(
    found: "_core._Controller", timing: "_core._Loop", asked: int, at_zero: int, **more: Any
) -> Controller:
    """The first `asked` poles are those that were given as values."""
    is_sampled, dt, delay, _, _ = timing
    limits = found.lower, found.upper
    loop = Interconnection(
        found.plant,
        found.system,
        found.anti_windup,
        limits,
        found.tracked,
        dt,
        found.delay_states,
        found.measures_state,
    )
    shown = slowest_first(found.poles[:asked], dt), slowest_first(found.poles[asked:], dt, at_zero)
    warn_if_doubtful(found.warning)
    return Controller(
        *found.system,
        anti_windup=found.anti_windup,
        dt=dt,
        limits=limits,
        tracked=found.tracked,
        gain=found.gain,
        feedforward=found.feedforward,
        observer_gain=found.observer_gain,
        model=found.model,
        poles=found.poles,
        steady_state=found.steady_state,
        margins=as_margins(found.margins, loop.opened()),
        _loop=loop,
        _plant_is_sampled=is_sampled,
        _delay=delay,
        _shown_poles=np.sort(np.concatenate(shown))[::-1],
        **more,
    )
