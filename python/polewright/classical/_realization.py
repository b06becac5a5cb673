"""Minimal partial realizations, after Dickinson, "Uniqueness of minimal partial realizations"."""

from dataclasses import dataclass

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._rationals import Array
from .._results import Result
from .._structure import jordan_structure
from .._types import MatrixLike
from ._matrices import NEGLIGIBLE, minimal_polynomial, null_vectors, powers
from ._numbers import identity, read

_MOST_ROWS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Realization(Result):
    """A system of least order whose first Markov matrices C B, C A B, ... are those given.

    Attributes
    ----------
    A, B, C : ndarray
        In observer canonical form.
    is_unique : bool
        Whether every other such system is this one in other coordinates.
    free_parameters : int
        How many entries of A the sequence leaves open.
    """

    A: Array
    B: Array
    C: Array
    is_unique: bool
    free_parameters: int

    @property
    def minimal_polynomial(self) -> Array:
        """That of A, highest power first. All the realizations share it only if there is one."""
        if self.A.dtype == object:
            return minimal_polynomial(self.A)
        blocks = [(item.eigenvalue, item.block_sizes[0]) for item in jordan_structure(self.A)]
        return np.atleast_1d(np.poly([complex(z) for z, size in blocks for _ in range(size)]))

    def _summary(self) -> dict[str, object]:
        return {"A": self.A, "B": self.B, "C": self.C} | super()._summary()


def _combination(rows: Array, target: Array, size: float) -> tuple[Array | None, int]:
    """Weights that make the target from the rows, if there are any; and how many are free."""
    relations = null_vectors(np.vstack([rows, target]).T, size)
    if rows.dtype == object:
        is_dependent = bool(relations) and relations[-1][-1] == 1
        return (-relations[-1][:-1] if is_dependent else None), len(relations) - 1
    free = len(null_vectors(rows.T, size))
    if len(relations) == free:
        return None, free
    return np.linalg.lstsq(rows.T, target, rcond=NEGLIGIBLE)[0], free


@np.errstate(all="ignore")  # overflow is caught in the results
def partial_realization(markov: MatrixLike) -> Realization:
    """A minimal partial realization, with Dickinson's test of whether it is unique.

    The states are the rows of the block Hankel matrix that do not depend on those above, as far as
    they are known. The realization is unique just when that leaves one observer canonical form.

    Parameters
    ----------
    markov : array_like, shape (N,) or (N, p, m)
        With N max(p, m) at most 200. On floats each rank is judged to ten digits.

    Examples
    --------
    >>> from polewright.classical import partial_realization
    >>> found = partial_realization([1, 1, 2, 3, 5])
    >>> print(*found.minimal_polynomial, found.is_unique)
    1 -1 -1 True
    """
    (given,) = read((_MOST_ROWS, _MOST_ROWS), markov=markov)
    if given.ndim not in (1, 3):
        raise InputError(f"markov must have shape (N,) or (N, p, m), but has shape {given.shape}")
    terms = given if given.ndim == 3 else given[:, None, None]
    count, p, m = terms.shape
    if count * max(p, m) > _MOST_ROWS:
        raise InputError(
            f"markov has shape {terms.shape}, but N max(p, m) may not exceed {_MOST_ROWS}"
        )
    # Row k of the Hankel matrix is output k % p from term k // p on; its unknown end is left zero.
    flat = terms.transpose(1, 0, 2).reshape(p, count * m)
    padded = np.hstack([flat, 0 * flat])
    size = 0.0 if terms.dtype == object else float(np.abs(terms).max(initial=0))

    def row(k: int) -> Array:
        return padded[k % p, k // p * m :][: count * m]

    states: list[int] = []
    weights: dict[int, Array] = {}
    free = 0
    for k in range((count + 1) * p):
        if k >= p and k - p not in states:
            continue  # it follows a dependent row, and so is one
        known = (count - k // p) * m
        above = np.array([row(j)[:known] for j in states], terms.dtype).reshape(len(states), known)
        found, left_open = _combination(above, row(k)[:known], size)
        if found is None:
            found = identity(len(states) + 1, terms)[-1]
            states.append(k)
        else:
            free += left_open
        weights[k] = found

    def matrix(rows: list[Array], width: int) -> Array:
        result = np.outer(np.zeros(len(rows), int), identity(width, terms).diagonal())
        for target, entries in zip(result, rows, strict=True):
            target[: len(entries)] = entries
        return result

    n = len(states)
    a, c = matrix([weights[k + p] for k in states], n), matrix([weights[k] for k in range(p)], n)
    b = matrix([row(k)[:m] for k in states], m)
    if size and (error := np.abs(powers(c, a, count) @ b - terms).max() / size) > 100 * NEGLIGIBLE:
        warn_if_doubtful(
            f"in floating point the realization misses the sequence by {error:.0e} of its size"
        )
    return Realization(a, b, c, free == 0, free)
