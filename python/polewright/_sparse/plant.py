"""The pencil (A - B K, E) of a sparse plant, and its shifted solves."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from .._errors import ConvergenceError, InputError, OutOfMemoryError, PolewrightError
from .._types import RealArray

Solve = Callable[[NDArray[Any]], NDArray[Any]]


class SingularShiftError(InputError):
    """A - s E is singular at one shift."""


@contextmanager
def our_errors(step: str) -> Iterator[None]:
    """Says which `step` SciPy or the allocator failed in."""
    try:
        yield
    except SingularShiftError as error:
        raise InputError(str(error)) from None
    except PolewrightError:
        raise
    except MemoryError as error:
        raise OutOfMemoryError(f"out of memory in {step} ({error})") from None
    except (ValueError, RuntimeError) as error:
        raise ConvergenceError(f"{step} failed: {error}") from error


@dataclass(frozen=True, eq=False)
class Pencil:
    """(a - left right, e), for sparse `a` and `e` and thin factors."""

    a: Any
    e: Any
    left: RealArray
    right: RealArray

    @property
    def order(self) -> int:
        return len(self.left)

    def transposed(self) -> "Pencil":
        return Pencil(self.a.T, self.e.T, self.right.T, self.left.T)

    def times(self, x: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(self.a @ x - self.left @ (self.right @ x))

    def shift_and_invert(self, shift: complex) -> Solve:
        """The map (a - left right - shift e)^-1 e, by Woodbury's formula on a sparse factor."""
        dtype = complex if shift.imag else float
        solve = _factor(sparse.csc_array(self.a - (shift if shift.imag else shift.real) * self.e))
        if not self.right.size:
            return lambda x: solve(self.e @ x)
        solved = solve(self.left.astype(dtype))
        try:
            update = np.linalg.solve(np.eye(len(self.right)) - self.right @ solved, self.right)
        except np.linalg.LinAlgError:
            raise SingularShiftError("the closed loop is singular at every shift tried") from None

        def apply(x: NDArray[Any]) -> NDArray[Any]:
            plain = solve(self.e @ x)
            return np.asarray(plain + solved @ (update @ plain))

        return apply


def _factor(matrix: Any) -> Solve:
    """SuperLU pivots by size, so rows are first brought to the same."""
    largest = abs(matrix).max(axis=1).toarray().ravel()
    rows = np.ldexp(1.0, -np.frexp(largest)[1])
    matrix.data *= rows[matrix.indices]
    if matrix.nnz < 2**31:  # older SciPy hands SuperLU no wider indices
        matrix.indices, matrix.indptr = (
            x.astype(np.intc, copy=False) for x in (matrix.indices, matrix.indptr)
        )
    # A mesh's ordering halves the fill, but only while the pivots stay on the diagonal.
    pattern = matrix != 0
    is_mesh = bool(abs(matrix.diagonal()).min() > 0.1 and (pattern != pattern.T).nnz == 0)
    options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.01} if is_mesh else {}
    try:
        factors = splu(matrix, options={"SymmetricMode": is_mesh}, **options)
    except (MemoryError, RuntimeError, SystemError) as error:
        if "singular" in str(error):
            raise SingularShiftError(
                "A and E make a singular pencil: A - s E is singular at every shift that was tried"
            ) from None
        raise OutOfMemoryError(
            f"out of memory: the sparse factorization failed ({error})"
        ) from None
    return lambda x: np.asarray(factors.solve((x.T * rows).T))
