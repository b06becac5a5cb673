"""Minimal partial realizations, after Dickinson, "Uniqueness of minimal partial realizations"."""

from dataclasses import dataclass, replace

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._input.rationals import Array
from .._results import Result
from .._structure.jordan import jordan_structure
from .._types import MatrixLike
from ._matrices import NEGLIGIBLE, minimal_polynomial, null_vectors, powers
from ._numbers import identity, read
from ._solutions import require_finite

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
        """That of A, highest power first. By Proposition 2 all share it just if there is one."""
        if self.A.dtype == object:
            return minimal_polynomial(self.A)
        blocks = [(item.eigenvalue, item.block_sizes[0]) for item in jordan_structure(self.A)]
        return np.atleast_1d(np.poly([complex(z) for z, size in blocks for _ in range(size)]))

    def _summary(self) -> dict[str, object]:
        unique = {"minimal polynomial": self.minimal_polynomial} if self.is_unique else {}
        return {"A": self.A, "B": self.B, "C": self.C} | super()._summary() | unique


def _growth(terms: Array) -> float:
    """The factor from one term to the next, by which one end would drown the other."""
    sizes, half = np.abs(terms).max(axis=(1, 2), initial=0), len(terms) // 2
    if not (sizes[:half].any() and sizes[half:].any()):
        return 1
    early, late = sizes[:half].argmax(), half + sizes[half:].argmax()
    return float(np.exp((np.log(sizes[late]) - np.log(sizes[early])) / (late - early)))


def _combination(rows: Array, target: Array, size: float) -> tuple[Array | None, int, bool]:
    """Weights that make the target from the rows, if any; how many are free; if it was close."""
    both = np.vstack([rows, target]).T
    relations = null_vectors(both, size)
    if rows.dtype == object:
        is_dependent = bool(relations) and relations[-1][-1] == 1
        return (-relations[-1][:-1] if is_dependent else None), len(relations) - 1, False
    free, values = len(null_vectors(rows.T, size)), np.linalg.svd(both, compute_uv=False)
    is_close = bool(
        ((values > 1e-3 * NEGLIGIBLE * size) & (values < 100 * NEGLIGIBLE * size)).any()
    )
    if len(relations) == free:
        return None, free, is_close
    return np.linalg.lstsq(rows.T, target, rcond=NEGLIGIBLE)[0], free, is_close


@np.errstate(all="ignore")  # overflow is caught in the results
def partial_realization(markov: MatrixLike) -> Realization:
    """A minimal partial realization, with Dickinson's test of whether it is unique.

    The states are the rows of the block Hankel matrix that do not depend on those above, as far as
    they are known. The realization is unique just when that leaves one observer canonical form.

    Parameters
    ----------
    markov : array_like, shape (N,) or (N, p, m)
        With N max(p, m) at most 200. On floats each rank is decided to ten digits, with the growth
        of the terms taken out, and a close call warns.

    Examples
    --------
    >>> from polewright.classical import partial_realization
    >>> found = partial_realization([1, 1, 2, 3, 5])
    >>> print(*found.minimal_polynomial, found.is_unique)
    1 -1 -1 True
    """
    (given,) = read((_MOST_ROWS, _MOST_ROWS), markov=markov)
    if given.ndim != 3 and (given.ndim > 3 or (given.ndim == 2 and min(given.shape) > 1)):
        raise InputError(f"markov must have shape (N,) or (N, p, m), but has shape {given.shape}")
    terms = given if given.ndim == 3 else given.reshape(-1, 1, 1)
    count, p, m = terms.shape
    if count * max(p, m) > _MOST_ROWS:
        raise InputError(
            f"markov has shape {terms.shape}, but N max(p, m) may not exceed {_MOST_ROWS}"
        )
    if terms.dtype == object:
        return _realize(terms, 0)[0]

    rate = _growth(terms)
    level = terms / (rate ** np.arange(count, dtype=float))[:, None, None]
    require_finite(level)
    size = float(np.abs(level).max(initial=0))
    found, is_close, delays = _realize(level, size)
    error = np.abs(powers(found.C, found.A, count) @ found.B - level).max(initial=0)
    if is_close or error > 100 * NEGLIGIBLE * size:
        warn_if_doubtful(
            f"in floating point the order {len(found.A)} is a close call; the realization misses "
            f"by {error / size:.0e} of the terms' size. Pass fractions if they are exact"
        )
    units = rate ** np.array(delays, float)
    a, b, c = rate * found.A * units[:, None] / units, found.B * units[:, None], found.C / units
    require_finite(a, b, c)
    return replace(found, A=a, B=b, C=c)


def _realize(terms: Array, size: float) -> tuple[Realization, bool, list[int]]:
    """Also whether a rank was a close call, and the term at which each state's row begins."""
    count, p, m = terms.shape
    # Row k of the Hankel matrix is output k % p from term k // p on.
    outputs = terms.transpose(1, 0, 2).reshape(p, count * m)

    def row(k: int) -> Array:
        return outputs[k % p, k // p * m :]

    states: list[int] = []
    weights: dict[int, Array] = {}
    free, was_close = 0, False
    for k in range((count + 1) * p):
        if k >= p and k - p not in states:
            continue  # it follows a dependent row, and so is one
        known = len(row(k))
        above = np.array([row(j)[:known] for j in states], terms.dtype).reshape(len(states), known)
        found, left_open, is_close = _combination(above, row(k), size)
        if found is None:
            found = identity(len(states) + 1, terms)[-1]
            states.append(k)
        else:
            free += left_open
        weights[k], was_close = found, was_close or is_close

    def matrix(rows: list[Array], width: int) -> Array:
        result = np.outer(np.zeros(len(rows), int), identity(width, terms).diagonal())
        for target, entries in zip(result, rows, strict=True):
            target[: len(entries)] = entries
        return result

    n = len(states)
    a, c = matrix([weights[k + p] for k in states], n), matrix([weights[k] for k in range(p)], n)
    b = matrix([row(k)[:m] for k in states], m)
    return Realization(a, b, c, free == 0, free), was_close, [k // p for k in states]
