"""Linear algebra on arrays that are exact or floating."""

from fractions import Fraction
from itertools import count

import numpy as np

from .._errors import InputError, NoSolutionError, ResultOverflowError, warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input.rationals import Array, is_complex, rationals
from .._types import MatrixLike
from ._numbers import identity, read, square
from ._solutions import require_finite

LIMIT = 24, 24
# In floating point a singular value this small, beside the terms that it came from, is zero.
NEGLIGIBLE = 1e-10


def read_square(value: MatrixLike, name: str = "A") -> Array:
    return square(read(LIMIT, **{name: value})[0], name)


def as_floats(array: Array) -> Array:
    try:
        floats = array.astype(complex)
    except OverflowError:
        raise ResultOverflowError(
            "the method's numbers grow too large for double precision"
        ) from None
    require_finite(floats)
    return floats if floats.imag.any() else floats.real


def lower_hessenberg_order(a: Array, first_choice: int = 1) -> slice:
    """Forwards if `a` is unreduced lower Hessenberg, and backwards if it is upper."""
    for step in (first_choice, -first_choice):
        turned = a[::step, ::step]
        if not (np.triu(turned != 0, 2).any() or (turned.diagonal(1) == 0).any()):
            return slice(None, None, step)
    raise InputError("A must be Hessenberg, with no zero next to the diagonal on that side")


def powers(start: Array, a: Array, length: int) -> Array:
    """start, start A, start A^2, ..., stacked."""
    stack = np.empty((length, *start.shape), np.result_type(start, a))
    if stack.dtype == object and stack.size and not (is_complex(start) or is_complex(a)):
        with IMPORTING:
            from .._exact.linear import real_powers

        return real_powers(start.reshape(-1, len(a)), a, length).reshape(stack.shape)
    for k in range(length):
        stack[k] = stack[k - 1] @ a if k else start
    require_finite(stack)
    return stack


def weighted_sum(weights: Array, stack: Array) -> Array:
    """Of a stack of matrices. On objects, `np.tensordot` would turn Ctrl-C into a SystemError."""
    length, rows, columns = stack.shape
    total: Array = weights @ stack.reshape(length, rows * columns)
    return total.reshape(rows, columns)


def evaluate(highest_first: Array, a: Array) -> Array:
    value = weighted_sum(highest_first[::-1], powers(identity(len(a), a), a, len(highest_first)))
    require_finite(value)
    return value


def null_vectors(matrix: Array, terms: float = 0) -> list[Array]:
    """A basis. `terms` is the size of what was summed to make a floating matrix."""
    if matrix.dtype == object:
        with IMPORTING:
            from .._exact.linear import null_space

        return null_space(matrix)
    require_finite(matrix)
    _, values, right = np.linalg.svd(matrix)
    rank = np.sum(values > NEGLIGIBLE * max(terms, values.max(initial=0)))
    return list(right[rank:].conj())


def solved(matrix: Array, right_sides: Array) -> Array:
    """For a matrix that is nonsingular in exact arithmetic, and one right side or several.

    A floating solution may be far off, so the caller must check what it makes of it.
    """
    if matrix.dtype == object:
        found = null_vectors(np.column_stack([matrix, -right_sides]))
        return np.array(found, dtype=object).T[: len(matrix)].reshape(right_sides.shape)
    require_finite(matrix, right_sides)
    rows = np.abs(matrix).max(axis=1, initial=1e-300)
    columns = np.abs(matrix / rows[:, None]).max(axis=0, initial=1e-300)
    sides = (right_sides.T / rows).T
    require_finite(sides)
    scaled = np.linalg.lstsq(matrix / rows[:, None] / columns, sides, rcond=1e-300)[0]
    solution: Array = (scaled.T / columns).T
    require_finite(solution)
    return solution


def warn_if_ill_conditioned(matrix: Array) -> None:
    if matrix.size and (condition := np.linalg.cond(matrix)) > 1 / NEGLIGIBLE:
        warn_if_doubtful(
            f"in floating point this method may have lost accuracy: it depends on a matrix of "
            f"condition {condition:.0e}"
        )


def minimal_polynomial(exact: Array) -> Array:
    """Monic, highest power first."""
    n = len(exact)
    if not is_complex(exact):
        with IMPORTING:
            from .._exact.rationals import flint_matrix, to_fraction

        return np.array([to_fraction(c) for c in flint_matrix(exact).minpoly().coeffs()[::-1]])
    stack = powers(identity(n, exact), exact, n + 1)
    return np.trim_zeros(null_vectors(stack.reshape(n + 1, n * n).T)[0][::-1], "f")


def companion_basis(exact: Array, purpose: str) -> tuple[Array, Array]:
    """The rows v, v A, ... of a T for which T A T^-1 is a companion matrix; and its polynomial."""
    n, rng = len(exact), np.random.default_rng(0)
    for attempt in count():
        start = rng.integers(-attempt, attempt + 1, n) if attempt else np.eye(1, n, dtype=int)[0]
        rows = powers(rationals(start), exact, n + 1)
        relations = null_vectors(rows.T)
        if len(relations) == 1 and relations[0][-1] == Fraction(1):
            break
        if attempt == 3 and len(minimal_polynomial(exact)) <= n:
            raise NoSolutionError(f"A is derogatory, so it has no {purpose}")
    return rows[:n], relations[0][::-1]
