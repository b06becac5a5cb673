"""The minimal realization, the Kalman decomposition, and zeros."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from .. import _core
from .._errors import InputError, MissingDependencyError, warn_if_doubtful
from .._input.arguments import is_system, optional_number, time_base, whole_system
from .._input.arrays import require_finite_entries
from .._results import Result
from .._types import ComplexArray, MatrixLike, RealArray


@dataclass(frozen=True, eq=False, repr=False)
class _System(Result):
    A: RealArray
    B: RealArray
    C: RealArray
    D: RealArray
    dt: float | bool | None

    def to_control(self) -> Any:
        """A ``control.StateSpace``."""
        try:
            control = import_module("control")
        except ImportError as error:
            raise MissingDependencyError("to_control needs `pip install control`") from error
        return control.StateSpace(*self._matrices(), self.dt, remove_useless_states=False)

    def to_scipy(self) -> Any:
        """A ``scipy.signal.StateSpace``."""
        time = {"dt": self.dt} if self.dt else {}
        return import_module("scipy.signal").StateSpace(*self._matrices(), **time)

    def _matrices(self) -> list[RealArray]:
        return [matrix.copy() for matrix in (self.A, self.B, self.C, self.D)]


@dataclass(frozen=True, eq=False, repr=False)
class MinimalRealization(_System):
    """The system of least order with a given transfer function.

    It can stand for a state-space system.

    Attributes
    ----------
    A, B, C, D : ndarray
        They are in your own states if nothing is removed, or if zero entries alone cut the
        removed states off. Otherwise the states are combinations of yours.
    dt : float, bool or None
        As in python-control: 0 for continuous time, and True for a step that is not known.
    uncontrollable_poles, unobservable_poles : ndarray of complex
        The modes removed. One that is both counts as uncontrollable.
    response_error : float
        The largest relative change in an entry of the transfer matrix, near the poles.
    margin : float
        As in `Controllability`.
    """

    uncontrollable_poles: ComplexArray
    unobservable_poles: ComplexArray
    response_error: float
    margin: float

    @property
    def order(self) -> int:
        return len(self.A)

    @property
    def removed_poles(self) -> ComplexArray:
        return np.concatenate([self.uncontrollable_poles, self.unobservable_poles])

    def _summary(self) -> dict[str, object]:
        return {
            "order": f"{self.order} of {self.order + len(self.removed_poles)}",
            "uncontrollable poles": self.uncontrollable_poles,
            "unobservable poles": self.unobservable_poles,
            "response error": f"{self.response_error:.2g}",
        }


_PARTS = ("controllable only", "controllable and observable", "neither", "observable only")


@dataclass(frozen=True, eq=False, repr=False)
class KalmanDecomposition(_System):
    """A system in the states z, with x = T z, that fall into four parts.

    They are, in order: controllable only, controllable and observable, neither, and observable
    only. A is then block upper triangular.

    Attributes
    ----------
    A, B, C, D : ndarray
        T^-1 A T, T^-1 B, C T and D, with exact zeros where the parts demand them.
    T : ndarray
        A permutation, if the zeros of the given matrices show every part.
    sizes : tuple of four int
    poles : tuple of four ndarray
    dt, margin
        As in `MinimalRealization`.
    """

    T: RealArray
    poles: tuple[ComplexArray, ...]
    margin: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for part in self.poles:
            part.setflags(write=False)

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(map(len, self.poles))

    def _summary(self) -> dict[str, object]:
        return dict(zip(_PARTS, self.poles, strict=True))


def _step_of(A: MatrixLike, discrete: object) -> float | bool | None:
    time = time_base(A, discrete)
    if is_system(A) and (time is None or A.dt):
        return A.dt  # type: ignore[no-any-return]
    return True if time else 0


def _checked_feedthrough(b: RealArray, c: RealArray, d: RealArray) -> RealArray:
    if d.shape != (shape := (len(c), b.shape[1])):
        raise InputError(f"D must have shape {shape}, but has shape {d.shape}")
    require_finite_entries(d, "D")
    return d.copy()


def minimal_realization(
    A: MatrixLike,
    B: MatrixLike = None,
    C: MatrixLike = None,
    D: MatrixLike = None,
    *,
    tol: float | None = None,
    discrete: bool | None = None,
) -> MinimalRealization:
    """Remove the modes that the inputs do not reach or the outputs do not reveal.

    Parameters
    ----------
    A, B, C, D : array_like, or one state-space system
    tol : float, optional
        As for `controllability`.
    discrete : bool, optional
        Which poles count as stable, and the result's `dt`. The default is a system's `dt`.

    Warns
    -----
    AccuracyWarning
        If a removed mode is not stable, rounding could change the order, or modes that seem hidden
        change the response near the poles. Those are kept, unless `tol` is given.

    Examples
    --------
    >>> import polewright as pw
    >>> result = pw.minimal_realization([[-1, 1], [0, -2]], [1, 0], [1, 1])
    >>> result.A, result.uncontrollable_poles.real
    (array([[-1.]]), array([-2.]))
    """
    a, b, c, d = whole_system(A, B, C, D)
    dt = _step_of(A, discrete)
    found = _core.minimal_realization(a, b, c, bool(dt), optional_number(tol, "tol"))
    d = _checked_feedthrough(b, c, d)
    warn_if_doubtful(found.warning)
    return MinimalRealization(
        found.a,
        found.b,
        found.c,
        d,
        dt,
        found.uncontrollable,
        found.unobservable,
        found.response_error,
        found.margin,
    )


def kalman_decomposition(
    A: MatrixLike, B: MatrixLike = None, C: MatrixLike = None, *, tol: float | None = None
) -> KalmanDecomposition:
    """Sort the states by whether they are controllable and observable.

    It takes the arguments of `minimal_realization`, and warns as that does of a doubtful rank.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.kalman_decomposition([[-1, 1], [0, -2]], [1, 0], [1, 0]).sizes
    (0, 1, 0, 1)
    """
    a, b, c, d = whole_system(A, B, C, None, states_matter=True)
    found = _core.kalman_decomposition(a, b, c, optional_number(tol, "tol"))
    warn_if_doubtful(found.warning)
    return KalmanDecomposition(
        found.a,
        found.b,
        found.c,
        d.copy(),
        _step_of(A, None),
        found.t,
        tuple(found.poles),
        found.margin,
    )


def transmission_zeros(
    A: MatrixLike,
    B: MatrixLike = None,
    C: MatrixLike = None,
    D: MatrixLike = None,
    *,
    tol: float | None = None,
) -> ComplexArray:
    """Find the finite points at which the transfer matrix loses rank, with their multiplicities.

    It may have any shape and rank. Modes that are uncontrollable or unobservable do not count,
    as they may among the invariant zeros that python-control and MATLAB's tzero give. The
    arguments are those of `minimal_realization`. The call warns if rounding could change the number
    of zeros, or if one may be off by over 1e-6.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.transmission_zeros([[0, 1], [-2, -3]], [0, 1], [5, 1]).real.round(12)
    array([-5.])
    """
    zeros, warning = _core.transmission_zeros(
        *whole_system(A, B, C, D), optional_number(tol, "tol")
    )
    warn_if_doubtful(warning)
    return zeros
