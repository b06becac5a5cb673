"""Newton sums and their Hankel matrix: section 1.3 of Datta's thesis."""

from dataclasses import dataclass

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._input.arguments import whole_number
from .._input.rationals import Array, is_complex
from .._results import Result
from .._structure.jordan import jordan_structure
from .._types import MatrixLike
from ._algebra import leading_minors
from ._criteria import inertia, negative_squares, vanishing_run
from ._matrices import LIMIT, minimal_polynomial, null_vectors, powers, read_square
from ._numbers import exact_square, identity
from ._solutions import require_finite


@dataclass(frozen=True, eq=False, repr=False)
class HankelTest(Result):
    """What Theorems 1.2 to 1.7 read from the Hankel matrix of Newton sums.

    Attributes
    ----------
    newton_sums, matrix, minors : ndarray
    distinct : int
        The number of distinct eigenvalues, which is the rank.
    distinct_real, complex_pairs : int or None
        The signature, and the number of negative squares. None for a complex matrix.
    is_similar_to_normal : bool or None
        Whether the Hankel matrix is nonsingular. None for a derogatory matrix, of which that says
        nothing.
    """

    newton_sums: Array
    matrix: Array
    minors: Array
    distinct: int
    distinct_real: int | None
    complex_pairs: int | None
    is_similar_to_normal: bool | None


def sums_of(a: Array, count: int) -> Array:
    """Each trace is that of a product of two powers, so only half the powers are formed."""
    stack = powers(identity(len(a), a), a, count // 2 + 1)
    return np.array([(stack[k // 2] * stack[k - k // 2].T).sum() for k in range(count)], a.dtype)


def hankel_of(sums: Array, order: int) -> Array:
    matrix: Array = sums[np.add.outer(np.arange(order), np.arange(order))]
    return matrix


def hankel_matrix(a: Array, order: int) -> Array:
    return hankel_of(sums_of(a, max(2 * order - 1, 0)), order)


@np.errstate(all="ignore")  # overflow is caught in the results
def newton_sums(A: MatrixLike, count: int | None = None) -> Array:
    """The traces of I, A, A^2, ...: `count` of them, and by default 2n - 1.

    Examples
    --------
    >>> from polewright.classical import newton_sums
    >>> print(*newton_sums([[2, -1, 1], [0, 1, 1], [-1, 1, 1]]))
    3 4 6 10 18
    """
    a = read_square(A)
    length = max(2 * len(a) - 1, 0) if count is None else whole_number(count, "count")
    if length > 1000:
        raise InputError(f"count must be at most 1000, but is {length}")
    sums = sums_of(a, length)
    require_finite(sums)
    return sums


def hankel_test(A: MatrixLike) -> HankelTest:
    """Count the distinct, real and complex eigenvalues from traces alone, exactly.

    The signs of the leading minors give the counts, as in Theorem 1.6. Where three in a row are
    zero they say nothing, and the signature is taken from a Sturm sequence instead.

    A float is read as the shortest decimal that prints it. Rounding splits a multiple eigenvalue,
    so there is a warning if `jordan_structure` finds fewer.
    """
    a = exact_square(A, "A", LIMIT[0])
    n = len(a)
    sums = sums_of(a, max(2 * n - 1, 0))
    matrix = hankel_of(sums, n)
    distinct = n - len(null_vectors(matrix))
    if read_square(A).dtype != object and (fewer := len(jordan_structure(A))) < distinct:
        warn_if_doubtful(
            f"A as typed has {distinct} distinct eigenvalues, but is within rounding of a matrix "
            f"with {fewer}"
        )
    real = pairs = None
    minors = leading_minors(matrix)
    if not is_complex(a):
        is_regular = not vanishing_run(minors[:distinct], 2)
        pairs = negative_squares(minors[:distinct]) if is_regular else inertia(matrix)[2]
        real = distinct - 2 * pairs
    is_normal = True if distinct == n else False if len(minimal_polynomial(a)) > n else None
    return HankelTest(sums, matrix, minors, distinct, real, pairs, is_normal)
