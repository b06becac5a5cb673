"""The general linear matrix equation: Theorem 1.1 of Datta's thesis."""

from dataclasses import dataclass

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._input.rationals import Array
from .._results import Result
from .._types import MatrixLike
from ._matrices import NEGLIGIBLE, null_vectors
from ._numbers import identity, read
from ._solutions import require_finite

_LIMIT = 10, 30


@dataclass(frozen=True, eq=False, repr=False)
class GeneralSolution(Result):
    """The solutions of a linear matrix equation. It is true if there are any.

    Attributes
    ----------
    X : ndarray or None
        One solution: on floats, that of least norm.
    homogeneous : ndarray
        A stack of independent matrices, any combination of which may be added to X.
    system : ndarray
        G, the sum of the Kronecker products, for the entries of X row by row.
    rank, bordered_rank : int
        Of G, and of G beside the entries of C. There is a solution just if they agree.
    """

    X: Array | None
    homogeneous: Array
    system: Array
    rank: int
    bordered_rank: int

    def __bool__(self) -> bool:
        return self.X is not None

    def _summary(self) -> dict[str, object]:
        return {
            "X": "none" if self.X is None else self.X,
            "ranks": f"{self.rank} and {self.bordered_rank}, for {self.system.shape[1]} unknowns",
        }


@np.errstate(all="ignore")  # overflow is caught in the results
def general_equation(A: MatrixLike, B: MatrixLike, C: MatrixLike) -> GeneralSolution:
    """Solve A[0] X B[0] + A[1] X B[1] + ... = C, or show that nothing does.

    Parameters
    ----------
    A, B : array_like, shapes (h, p, m) and (h, n, q)
        Or one matrix each. No size may exceed 10 in exact arithmetic, or 30 on floats, where each
        rank is decided to ten digits and a close call warns.
    C : array_like, shape (p, q)

    Examples
    --------
    >>> from polewright.classical import general_equation
    >>> A, I = [[0, 1], [0, 0]], [[1, 0], [0, 1]]
    >>> minus_I = [[-1, 0], [0, -1]]
    >>> bool(general_equation([A, minus_I], [I, A], I))   # no commutator is the identity
    False
    """
    a, b, c = read(_LIMIT, A=A, B=B, C=C)
    for name, stack in (("A", a), ("B", b)):
        if stack.ndim not in (2, 3):
            raise InputError(
                f"{name} must be a matrix or a list of them, but has shape {stack.shape}"
            )
    a, b = (stack if stack.ndim == 3 else stack[None] for stack in (a, b))
    if len(a) != len(b) or not len(a):
        raise InputError(
            f"B must hold one matrix for each in A, but they hold {len(b)} and {len(a)}"
        )
    if c.shape != (outer := (a.shape[1], b.shape[2])):
        raise InputError(f"C must have shape {outer}, but has shape {c.shape}")
    shape = a.shape[2], b.shape[1]
    terms = a[:, :, None, :, None] * b.swapaxes(1, 2)[:, None, :, None, :]
    system = terms.sum(axis=0).reshape(c.size, shape[0] * shape[1])
    x, free = (
        _exactly(system, c.ravel()) if c.dtype == object else _in_floats(system, c.ravel(), terms)
    )
    rank = system.shape[1] - len(free)
    homogeneous = np.array(free, system.dtype).reshape(len(free), *shape)
    return GeneralSolution(
        None if x is None else x.reshape(shape), homogeneous, system, rank, rank + (x is None)
    )


def _exactly(system: Array, side: Array) -> tuple[Array | None, list[Array]]:
    bordered = np.column_stack([system, -side])
    relations = null_vectors(bordered) if len(side) else list(identity(bordered.shape[1], side))
    x = relations.pop()[:-1] if relations and relations[-1][-1] == 1 else None
    return x, [relation[:-1] for relation in relations]


def _in_floats(system: Array, side: Array, terms: Array) -> tuple[Array | None, list[Array]]:
    require_finite(system, terms)
    left, values, right = np.linalg.svd(system)
    level = NEGLIGIBLE * max(abs(terms).max(initial=0), values.max(initial=0))
    rank, along = int(np.sum(values > level)), left.conj().T @ side
    require_finite(along)
    miss, size = abs(along[rank:]).max(initial=0), NEGLIGIBLE * abs(along).max(initial=0)
    if ((values > level / 1e3) & (values < 100 * level)).any() or size / 1e3 < miss < 100 * size:
        warn_if_doubtful(
            "in floating point a rank is a close call; pass fractions if they are exact"
        )
    x = right[:rank].conj().T @ (along[:rank] / values[:rank])
    require_finite(x)
    return x if miss <= size else None, list(right[rank:].conj())
