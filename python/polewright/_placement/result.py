"""The result of pole placement."""

from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn, cast

import numpy as np

from .._errors import InputError, PolewrightError, warn_if_doubtful
from .._frequency.margins import Margins, OpenLoop, margins_of
from .._input.plants import constant_system
from .._input.regions import Shape
from .._results import Result
from .._types import ComplexArray, RealArray
from .loops import DenseLoop, Loop
from .trace import Step, Trace

# Beyond these numbers of states and inputs, margins would make printing slow.
_PRINTED_ORDER, _PRINTED_INPUTS = 50, 8


class _NotAMatrixError(InputError, TypeError):
    """NumPy would raise a ValueError here, and Python a TypeError."""


@dataclass(frozen=True, eq=False, repr=False)
class Placement(Result):
    """A gain, and what it achieves.

    Attributes
    ----------
    gain : ndarray
        K, of shape (m, n), in the closed loop A - B K; or L, of shape (n, p), in A - L C.
        With output feedback it has shape (m, p), in A - B K C.
    requested_poles : ndarray of complex, shape (n,)
        As given, followed by `kept_poles`, or by the fixed poles if they were left out.
    uncontrollable_poles : ndarray of complex
        The poles of A that feedback cannot move.
    kept_poles : ndarray of complex
        The poles of A that `place_partial` left where they are.
    method, precision : str
        The method and the precision that gave the gain. Neither is ever "auto".
    free_poles : ndarray of complex, or None
        From a search with outputs, a pattern or a region: the achieved poles for which none was
        requested. They follow the request in `requested_poles` and `poles`.
    region, margin
        From `place_in_region`: its regions, and the least distance of a pole from an edge.
    worst_plant, plant_poles
        For a set of plants: the index of the one whose poles are least deep inside, and the poles
        of all, in shape (..., n). The other attributes describe the worst plant's loop.
    proved : bool or None
        With ``between=True``: whether every interpolated plant's poles are proved to be inside.
    searched : tuple or None
        For a sparse plant, pairs (shift, radius). The eigensolver has searched these disks and
        their conjugates. **It can miss a pole outside them.**
    invariance_error : float or None
        For a sparse plant, or partial placement with E: the relative residual of the left subspace.
    objective : str or None
        What chose among the gains: "auto", "conditioning", "fragility", "gain", "margin", "near" or
        "eigenvectors". Deflation counts as "gain". None if the closed loop is unique.
    eigenvector_errors : ndarray or None
        For each column of `eigenvectors=`, the sine of its angle with the achieved eigenvector, on
        the entries given. If those are all zero, their length in the unit eigenvector.
    sensitivity : float or None
        With ``sensitivity=True``, the condition number of the bidiagonal system that the backward
        sweep solves.
    basis, jordan_blocks
        With ``basis=True``, T and the blocks (pole, size) of J in (A - B K) T = T J. Each block has
        its ones under the diagonal, so the last of its columns in T is the eigenvector.
    poles, pole_error, eigenvectors, eigenvector_condition, fragility, margins
        What the gain achieves. Whatever the check did not compute is computed on first use.
    """

    gain: RealArray
    requested_poles: ComplexArray
    uncontrollable_poles: ComplexArray
    kept_poles: ComplexArray
    method: str
    precision: str
    sensitivity: float | None
    basis: ComplexArray | None
    jordan_blocks: tuple[tuple[complex, int], ...] | None
    _search: tuple[int, float]
    # Private copies of A and the factors of what is subtracted from it.
    _loop: tuple[RealArray, RealArray, RealArray]
    # The diagnostics found so far.
    _poles: ComplexArray | None = None
    _pole_error: float | None = None
    _eigenvectors: ComplexArray | None = None
    _condition: float | None = None
    # None if nobody said, and the request does not look discrete.
    _discrete: bool | None = None
    objective: str | None = None
    eigenvector_errors: RealArray | None = None
    _fragility: float | None = None
    free_poles: ComplexArray | None = None
    region: tuple[Shape, ...] | None = None
    margin: float | None = None
    invariance_error: float | None = None
    searched: tuple[tuple[complex, float], ...] | None = None
    # The loop, if it is not just that of `_loop`.
    _model: Loop | None = None
    _trace: str = ""
    _margins: Margins | None = None
    # The period of the system that was given.
    _dt: float | None = None
    worst_plant: int | tuple[int, ...] | None = None
    plant_poles: ComplexArray | None = None
    proved: bool | None = None

    @property
    def trace(self) -> Trace:
        """What the call tried: records of `strategy`, `outcome` and `reason`. It prints as a table.

        One step has the outcome "returned". The others were "rejected" for a better gain, "refused"
        the request or "failed". The steps on a smaller problem come before the step that set it up,
        and their best gain is "lifted".
        """
        return Trace(Step(*line.split("\t")) for line in self._trace.splitlines())

    @property
    def poles(self) -> ComplexArray:
        """The eigenvalues of the closed loop, in the order of the request."""
        return cast(ComplexArray, self._diagnostic("_poles"))

    @property
    def pole_error(self) -> float:
        """The largest distance from a requested pole, relative to its size.

        A pole at zero takes the size of the smallest other pole, or that of A if there is none.
        In discrete time the same goes for the distance from 1, if that is smaller.
        """
        known = self._pole_error
        return cast(float, self._diagnostic("_pole_error")) if known is None else known

    @property
    def eigenvectors(self) -> ComplexArray:
        """The closed loop's eigenvectors: one unit column for each of `poles`."""
        return cast(ComplexArray, self._diagnostic("_eigenvectors", with_vectors=True))

    @property
    def eigenvector_condition(self) -> float:
        """The Frobenius condition number of `eigenvectors`.

        It is at least n. Roughly, it multiplies the effect of any error in A, B or K on the poles.
        """
        return cast(float, self._diagnostic("_condition", with_vectors=True))

    @property
    def fragility(self) -> float:
        """How far relative errors in the plant and the gain move the poles.

        It is the root-mean-square relative shift of the worst pole, to first order, per unit of
        independent error in every entry of A, B and K (and C and D). At a fragility of 1000, errors
        of 0.1% move a pole by its own size. It does not depend on units. A repeated pole counts by
        the mean of its cluster, and one at zero takes the size of the smallest other. In discrete
        time it is that of A - I and z - 1.
        """
        if self._fragility is None:
            found = self._closed_loop().fragility(self.requested_poles, self._discrete)
            vars(self)["_fragility"] = found
        return cast(float, self._fragility)

    @property
    def margins(self) -> Margins:
        """The gain, phase, delay and disk margins at the plant's input, as `margins` finds them.

        An observer's are at the output. In discrete time the unit of time is one sample, unless the
        plant was a system with a period. A sparse plant or a singular E raises an `InputError`.
        """
        found = self._known_margins()
        warn_if_doubtful(found._warning)
        return found

    def _known_margins(self) -> Margins:
        if self._margins is None:
            vars(self)["_margins"] = margins_of(self._open_loop())
        return cast(Margins, self._margins)

    def _open_loop(self) -> OpenLoop:
        loop = self._closed_loop()
        if not isinstance(loop, DenseLoop):
            raise InputError(
                "margins need every pole of the loop, so they are not offered for a sparse plant "
                "or with left_basis; pass dense matrices and the gain to margins"
            )
        time = bool(self._discrete), self._dt
        if loop.outputs:
            c, d, gain = loop.outputs
            return OpenLoop((loop.a, loop.left, c, d), constant_system(gain), *time, loop.e)
        if loop.left is self.gain:
            e = None if loop.e is None else loop.e.T
            return OpenLoop((loop.a.T, loop.right.T), loop.left.T, *time, e, "output")
        return OpenLoop((loop.a, loop.left), loop.right, *time, loop.e)

    def _refuse_arithmetic(self, *other: object) -> NoReturn:
        raise _NotAMatrixError("a Placement is not a matrix; the gain is its attribute .gain")

    # For those who come from functions that return the gain itself, and write A - B @ place(...).
    __matmul__ = __rmatmul__ = __mul__ = __rmul__ = __neg__ = _refuse_arithmetic
    __array_priority__ = 100.0

    def _closed_loop(self) -> Loop:
        return self._model or DenseLoop(*self._loop)

    def _diagnostic(self, name: str, with_vectors: bool = False) -> object:
        known = vars(self)
        if getattr(self, name) is None:
            found = self._closed_loop().diagnose(self.requested_poles, with_vectors, self._discrete)
            if self._poles is None:
                known.update(_pole_error=found.pole_error, _poles=found.poles)
            if with_vectors:
                known.update(_eigenvectors=found.eigenvectors, _condition=found.condition)
            self.__post_init__()
        return known[name]

    def _summary(self) -> dict[str, object]:
        rows: dict[str, object] = {"gain": self.gain}
        if self._pole_error is None:
            rows |= {"requested poles": self.requested_poles, "pole error": "not checked"}
        elif self.margin is not None:
            rows |= {"poles": self.poles, "margin": f"{self.margin:.3g}"}
        else:
            rows |= {"poles": self.poles, "pole error": f"{self.pole_error:.2g}"}
        if self.plant_poles is not None:
            count = np.prod(self.plant_poles.shape[:-1], dtype=int)
            rows["plants"] = (
                f"{count}; the figures are for {self.worst_plant}, the least deep inside"
            )
            if self.proved is not None:
                grid = f"proved on the grid of shape {self.plant_poles.shape[:-1]}"
                rows["between them"] = grid if self.proved else "not proved"
        if self.searched is None or self._fragility is not None:  # else it takes minutes
            with suppress(PolewrightError):  # an unchecked loop may overflow
                rows["fragility"] = f"{self.fragility:.3g}"
        is_cheap = len(self.requested_poles) <= _PRINTED_ORDER
        if self._margins or (is_cheap and 0 < min(self.gain.shape) <= _PRINTED_INPUTS):
            with suppress(PolewrightError):  # not every kind of loop has them
                rows |= self._known_margins()._rows()
        if self.searched is not None:
            rows["invariance error"] = f"{self.invariance_error:.2g}"
        if self.searched:
            rows["searched"] = "; ".join(
                f"within {radius:.3g} of {shift if shift.imag else shift.real:.4g}"
                for shift, radius in self.searched
            )
        if self.eigenvector_errors is not None:
            rows["eigenvector errors"] = self.eigenvector_errors.round(12)
        if self.uncontrollable_poles.size:
            rows["uncontrollable poles"] = self.uncontrollable_poles
        if self.margin is None and self.free_poles is not None and self.free_poles.size:
            rows["free poles"] = self.free_poles
        if self.kept_poles.size:
            rows["kept poles"] = self.kept_poles
        if self.sensitivity is not None:
            rows["sensitivity"] = f"{self.sensitivity:.2g}"
        if self.objective is not None:
            rows["objective"] = self.objective
        return rows | {"method": f"{self.method}, {self.precision} precision"}
