"""The peak gain of a system, and its stability radius."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._errors import warn_if_doubtful
from .._input.arguments import is_state_space, split_descriptor, whole_system
from .._input.arrays import real_matrix
from .._results import Result
from .._types import ComplexArray, MatrixLike
from .timing import sampling


@dataclass(frozen=True, eq=False, repr=False)
class _Bracket(Result):
    value: float
    lower: float
    upper: float
    frequency: float

    def __float__(self) -> float:
        return self.value

    def _summary(self) -> dict[str, object]:
        return {
            "value": f"{self.value:.6g}",
            "between": f"{self.lower:.12g} and {self.upper:.12g}",
            "frequency": f"{self.frequency:.6g}",
        }


@dataclass(frozen=True, eq=False, repr=False)
class PeakGain(_Bracket):
    """The largest gain of a system at any frequency. ``float()`` gives its value.

    Attributes
    ----------
    value : float
        The gain at `frequency`.
    lower, upper : float
        The true peak is between these, which allow for rounding to first order.
    frequency : float
        In radians per unit of time, or per sample if a discrete system has no period. It is
        infinite if the gain only approaches its peak as the frequency grows.
    """


@dataclass(frozen=True, eq=False, repr=False)
class StabilityRadius(_Bracket):
    """The size of the least perturbation that ends stability. ``float()`` gives its value.

    Attributes
    ----------
    value, lower, upper : float
        The 2-norm of `perturbation`, and a bracket on the true radius.
    frequency : float
        That of the pole which the perturbation puts on the edge of stability.
    perturbation : ndarray of complex, shape (m, p)
        The X in A + B X C. It is zero if the radius is zero or infinite.
    """

    perturbation: ComplexArray


def peak_gain(
    A: MatrixLike,
    B: MatrixLike = None,
    C: MatrixLike = None,
    D: MatrixLike = None,
    *,
    discrete: bool | None = None,
) -> PeakGain:
    """Find the largest singular value of C (sI - A)^-1 B + D at any frequency.

    For a stable system that is the H-infinity norm. An unstable one has a peak too, its L-infinity
    norm. A pole on the edge of stability makes the peak infinite, unless the inputs or the outputs
    miss that pole.

    Parameters
    ----------
    A, B, C, D : array_like, or one system
        The system may be a transfer function, or have a nonsingular E.
    discrete : bool, optional
        The default is a system's `dt`, and otherwise continuous time.

    Warns
    -----
    AccuracyWarning
        If rounding leaves the bracket wider than 1e-4 of the value.

    Examples
    --------
    >>> import polewright as pw
    >>> peak = pw.peak_gain([[0, 1], [-1, -2e-7]], [0, 1], [1, 0])
    >>> round(float(peak)), round(peak.frequency, 9)
    (5000000, 1.0)
    """
    A, E = split_descriptor(A, None)
    e = None if E is None else real_matrix(E, "E")
    system = whole_system(A, B, C, D)
    value, lower, upper, frequency, warning = _core.peak_gain(
        system, (*sampling(discrete, None, system=A), e)
    )
    warn_if_doubtful(warning)
    return PeakGain(value, lower, upper, frequency)


def stability_radius(
    A: MatrixLike, B: MatrixLike = None, C: MatrixLike = None, *, discrete: bool | None = None
) -> StabilityRadius:
    """Find the least complex X, in the 2-norm, for which A + B X C is not stable.

    The radius is one over the peak gain of C (sI - A)^-1 B, or zero if A is not stable. No real
    perturbation that ends stability is smaller.

    Parameters
    ----------
    A, B, C : array_like, or one state-space system
        B and C are the identity by default. A system brings its own.
    discrete : bool, optional
        The default is a system's `dt`, and otherwise continuous time.

    Warns
    -----
    AccuracyWarning
        As `peak_gain` does.

    Examples
    --------
    >>> import polewright as pw
    >>> round(float(pw.stability_radius([[-1, 100], [0, -1]])), 6)
    0.009999
    """
    A, E = split_descriptor(A, None)
    e = None if E is None else real_matrix(E, "E")
    if is_state_space(A):
        a, b, c, d = whole_system(A, B, C, None)
        if d.any():
            warn_if_doubtful(
                "the system has a D, which this call does not read: the answer is for D = 0"
            )
    else:
        a = real_matrix(A, "A")
        b = np.eye(len(a)) if B is None else real_matrix(B, "B", vector_as="column")
        c = np.eye(len(a)) if C is None else real_matrix(C, "C", vector_as="row")
    timing = (*sampling(discrete, None, system=A), e)
    value, lower, upper, frequency, change, warning = _core.stability_radius(a, b, c, timing)
    warn_if_doubtful(warning)
    return StabilityRadius(value, lower, upper, frequency, change)
