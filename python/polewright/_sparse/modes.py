"""Finds an invariant subspace of a sparse pencil, mode by mode, by shift-and-invert Arnoldi.

Every run is deflated against the modes found so far, from a new start. That finds the copies of a
repeated pole, which one Krylov space cannot hold, and joins the finds of different shifts.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigs

from .._errors import ConvergenceError
from .._types import ComplexArray
from .plant import Pencil, SingularShiftError, Solve

# Where a Krylov space closes, ARPACK draws a new vector. Newer SciPy lets us say from what.
_TAKES_RNG = "rng" in inspect.signature(eigs).parameters
# The accuracy that is enough to tell how far off a pole is.
_ROUGH = 0.02


class ModeSearch:
    """`scale` is a typical distance between the poles that matter."""

    def __init__(self, pencil: Pencil, scale: float, tick: Callable[[], object]) -> None:
        self.pencil, self.scale, self._tick = pencil, scale, tick
        self.basis = np.empty((pencil.order, 0), order="F")
        self.poles: ComplexArray = np.empty(0, complex)
        # For each shift, the distance to the nearest pole that has not been taken.
        self.radii: dict[complex, float] = {}
        self.shift = 0j
        self._solve: Solve | None = None
        self._random = np.random.default_rng(0)
        self._close_enough = 0.0

    def move_to(self, point: complex, offset: float = 0.0137) -> None:
        """Shift a little aside: on a pole, all others would drown in its rounding."""
        self._solve = None  # one factorization at a time
        try:
            self._factor_at(point + offset * self.scale)
        except SingularShiftError:
            self._factor_at(point + 0.618 * offset * self.scale)

    def _factor_at(self, point: complex) -> None:
        self.shift = complex(point.real, abs(point.imag))
        self._solve = self.pencil.shift_and_invert(self.shift)

    def release(self) -> None:
        self._solve = None

    def take(self, count: int) -> bool:
        """Add about that many more modes, the nearest to the shift. False if none converged."""
        before = self.basis.shape[1]
        values, vectors = self._arnoldi(count, self._close_enough / 100)
        # Any part along infinite poles is lost in one more step.
        for value, vector in zip(values, [self._step(found) for found in vectors.T], strict=True):
            vector = vector * np.exp(-0.5j * np.angle(vector @ vector)) / np.linalg.norm(vector)
            # The pole says whether it is one of a pair. The vector's imaginary part can be tiny.
            is_pair = abs((self.shift + 1 / value).imag) > 1e-4 / abs(value)
            for given in (vector.real, vector.imag):
                part = self._without_found(self._without_found(given))
                # A direction that is mostly error is dropped, and found again by the next run.
                size = np.linalg.norm(part)
                if not size > 1e-4 * (np.linalg.norm(given) if is_pair else 1):
                    break
                self.basis = np.vstack([self.basis.T, part / size]).T  # columns stay contiguous
        self.poles = np.linalg.eigvals(self.projected()).astype(complex)
        return bool(self.basis.shape[1] > before)

    def projected(self) -> NDArray[Any]:
        """T with A X = E X T."""
        q, r = np.linalg.qr(self.pencil.e @ self.basis)
        return np.linalg.solve(r, q.T @ self.pencil.times(self.basis))

    def products(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """A X and E X. Within the span of E X, the first is fitted to its most accurate entries.

        Cancellation can leave some entries of A X with few digits, however large they are.
        """
        x, a, e = self.basis, self.pencil.a, self.pencil.e
        pushed, image = a @ x, e @ x
        if not x.size:
            return pushed, image
        sizes = np.linalg.norm(x, axis=1)
        sizes += 1e-14 * sizes.max()
        errors = (abs(a) @ sizes + abs(self.poles).max(initial=self.scale) * (abs(e) @ sizes))[
            :, None
        ] + 1e-300
        residual = pushed - image @ np.linalg.lstsq(image, pushed, rcond=1e-14)[0]
        change = np.linalg.lstsq(image / errors, residual / errors, rcond=1e-14)[0]
        return pushed + image @ change, image

    def peek(self) -> complex:
        """Roughly, the nearest pole that has not been taken; infinite if there is none."""
        values = self._arnoldi(1, _ROUGH)[0]
        pole = complex(self.shift + 1 / values[0] if values.size else np.inf)
        self.radii[self.shift] = abs(pole - self.shift)
        return pole

    def cover(self, values: ComplexArray, close_enough: float = 0) -> None:
        """Find the nearest pole to each value, and its copies. One shift serves if it can.

        For a value with a pole within the fraction `close_enough`, it looks for no nearer one.
        """
        self._close_enough = close_enough
        upper = values.real + 1j * abs(values.imag)
        points = list(dict.fromkeys(upper.tolist()))
        if len(points) > 1:
            middle = complex(upper.real.min() + upper.real.max()) / 2
            self.move_to(middle + 0.1 * abs(upper - middle).max())
            self._cover_here(values, upper, 2 * len(values) + 12)
        for point in points:
            # Seen from a shift that is further off than they are apart, poles are all equally near.
            for offset in (0.0137, 1.37e-4, 1.37e-6):
                if not self._is_covered(values, upper == point):
                    self.move_to(point, offset)
                    self._cover_here(values, point, self.basis.shape[1] + 20 + len(values))
            if not self._is_covered(values, upper == point):
                raise ConvergenceError(
                    f"the sparse eigensolver could not isolate the pole near {point:.6g}; "
                    "give a closer value"
                )

    def _cover_here(self, values: ComplexArray, points: Any, limit: int) -> None:
        mine = np.isin(values.real + 1j * abs(values.imag), points)
        count = int(np.sum(mine & (values.imag >= 0) if self.shift.imag else mine))
        while self.basis.shape[1] < limit and self.take(max(count, 1)):
            if self._close_enough and self._is_covered(values, mine):
                return
            self.peek()
            if self._is_covered(values, mine):
                return
            count = max(2, min(self.basis.shape[1] // 2, 8))

    def _is_covered(self, values: ComplexArray, mine: NDArray[np.bool_]) -> bool:
        """Whether no pole that is still out could be nearer to these values than their own."""
        distances = abs(np.subtract.outer(values, self.poles))
        gaps = np.full(len(values), np.inf)
        rows, columns = linear_sum_assignment(distances**2)
        gaps[rows] = distances[rows, columns]
        upper = values.real + 1j * abs(values.imag)
        reach = [0.95 * radius - abs(upper - shift) for shift, radius in self.radii.items()]
        # A pole near 1 may be a sampled one, whose size is its distance from there.
        close = self._close_enough * np.minimum(abs(values), abs(values - 1))
        return bool(np.all((gaps < np.max([close, *reach], axis=0))[mine]))

    def _without_found(self, x: NDArray[Any]) -> NDArray[Any]:
        if not self.basis.size:
            return x
        if np.iscomplexobj(x):  # which would otherwise copy the basis as complex
            return np.asarray(self._without_found(x.real) + 1j * self._without_found(x.imag))
        return np.asarray(x - self.basis @ (self.basis.T @ x))

    def _step(self, x: NDArray[Any]) -> NDArray[Any]:
        assert self._solve is not None
        if np.iscomplexobj(x) and not self.shift.imag:
            return np.asarray(self._step(x.real) + (1j * self._step(x.imag) if x.imag.any() else 0))
        self._tick()
        result = self._without_found(self._solve(self._without_found(x)))
        if not np.isfinite(result).all():
            raise ConvergenceError(f"the sparse solve at the shift {self.shift:.6g} overflowed")
        return result

    def _arnoldi(self, count: int, tol: float) -> tuple[NDArray[Any], NDArray[Any]]:
        """Eigenvalues of the inverted pencil, largest first, and their vectors."""
        n, dtype = self.pencil.order, complex if self.shift.imag else float
        start = self._step(self._step(self._random.standard_normal(n).astype(dtype)))
        is_rough = tol >= _ROUGH
        room = 10 if is_rough else max(2 * count + 8, 16)
        values, vectors = np.empty(0), np.empty((n, 0))
        if self.basis.shape[1] < n <= room:  # a Krylov space would be all of it
            values, vectors = np.linalg.eig(np.array([*map(self._step, np.eye(n, dtype=dtype))]).T)
        elif self.basis.shape[1] < n and start.any():
            seeded = {"rng": self._random} if _TAKES_RNG else {}
            operator = LinearOperator((n, n), self._step, dtype=dtype)
            try:
                values, vectors = eigs(
                    operator, count, v0=start, ncv=room, tol=tol, maxiter=60, **seeded
                )
            except ArpackNoConvergence as error:
                if is_rough:
                    return self._arnoldi(count, 5 * tol)
                values, vectors = error.eigenvalues, error.eigenvectors
            except ArpackError as error:
                raise ConvergenceError(f"the sparse eigensolver failed: {error}") from None
        order = np.argsort(-abs(values))
        # What is this far beyond the poles that matter is infinite, but for rounding.
        order = order[abs(values[order]) * (self.scale + abs(self.shift)) > 1e-7]
        return values[order], vectors[:, order]
