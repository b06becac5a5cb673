"""The result of pole placement."""

from dataclasses import dataclass

from . import _core
from ._results import Result
from ._types import ComplexArray, RealArray


@dataclass(frozen=True, eq=False, repr=False)
class Placement(Result):
    """A gain, and what it achieves.

    Attributes
    ----------
    gain : ndarray, shape (m, n)
        K in the closed loop A - B K.
    requested_poles : ndarray of complex, shape (n,)
    uncontrollable_poles : ndarray of complex
        The poles of A that feedback cannot move. They were among those requested.
    method, precision : str
        What ran; never "auto".
    sensitivity : float or None
        With ``sensitivity=True``, the condition number of the bidiagonal system that the backward
        sweep solves.
    poles, pole_error, eigenvector_condition
        What the gain achieves. Whatever the check did not compute is computed on first use.
    """

    gain: RealArray
    requested_poles: ComplexArray
    uncontrollable_poles: ComplexArray
    method: str
    precision: str
    sensitivity: float | None
    # Private copies of the system, and the diagnostics found so far.
    _a: RealArray
    _b: RealArray
    _poles: ComplexArray | None = None
    _pole_error: float | None = None
    _condition: float | None = None

    @property
    def poles(self) -> ComplexArray:
        """The eigenvalues of A - B K, in the order of the request."""
        return self._diagnose()[0] if self._poles is None else self._poles

    @property
    def pole_error(self) -> float:
        """The largest distance from a requested pole, relative to its size.

        A pole at zero takes the size of the smallest other pole, or that of A if there is none.
        """
        return self._diagnose()[1] if self._pole_error is None else self._pole_error

    @property
    def eigenvector_condition(self) -> float:
        """The Frobenius condition number of the closed loop's unit eigenvectors.

        It is at least n. Roughly, it multiplies the effect of any error in A, B or K on the poles.
        """
        if self._condition is None:
            vars(self)["_condition"] = _core.diagnose(
                self._a, self._b, self.gain, self.requested_poles, True
            )[2]
        assert self._condition is not None
        return self._condition

    def _diagnose(self) -> tuple[ComplexArray, float]:
        poles, error, _, _ = _core.diagnose(
            self._a, self._b, self.gain, self.requested_poles, False
        )
        poles.setflags(write=False)
        vars(self).update(_poles=poles, _pole_error=error)
        return poles, error

    def _summary(self) -> dict[str, object]:
        rows: dict[str, object] = {"gain": self.gain}
        if self._pole_error is None:
            rows |= {"requested poles": self.requested_poles, "pole error": "not checked"}
        else:
            rows |= {"poles": self.poles, "pole error": f"{self.pole_error:.2g}"}
        if self.uncontrollable_poles.size:
            rows["uncontrollable poles"] = self.uncontrollable_poles
        if self.sensitivity is not None:
            rows["sensitivity"] = f"{self.sensitivity:.2g}"
        return rows | {"method": f"{self.method}, {self.precision} precision"}
