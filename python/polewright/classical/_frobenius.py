"""Invariant polynomials and the Frobenius form: section 1.1 of Datta's thesis."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from .._input.rationals import Array, rationals
from .._results import Result
from .._types import MatrixLike
from ._companion import companion_of
from ._matrices import LIMIT, minimal_polynomial, null_vectors, powers, solved
from ._numbers import exact_square, identity


@dataclass(frozen=True, eq=False, repr=False)
class FrobeniusForm(Result):
    """T^-1 A T, with the companion matrix of each invariant polynomial on its diagonal.

    Attributes
    ----------
    form, transformation : ndarray
    polynomials : tuple of ndarray
        As `invariant_polynomials` gives them.
    """

    form: Array
    transformation: Array
    polynomials: tuple[Array, ...]

    def _summary(self) -> dict[str, object]:
        return {"form": self.form, "transformation": self.transformation}


def _cyclic_rows(a: Array, degree: int) -> Array:
    """Independent rows v, v A, ... Nearly every v gives the minimal polynomial's degree."""
    rng = np.random.default_rng(0)
    for attempt in count():
        start = rng.integers(-attempt, attempt + 1, len(a)) if attempt else np.arange(len(a)) == 0
        rows = powers(rationals(start.astype(int)), a, degree)
        if not null_vectors(rows.T):
            break
    return rows


def frobenius_form(A: MatrixLike) -> FrobeniusForm:
    """The rational canonical form, exactly. A float is read as the shortest decimal that prints it.

    Examples
    --------
    >>> from polewright.classical import frobenius_form
    >>> frobenius_form([[2, 1, 0], [0, 2, 0], [0, 0, 2]]).form.astype(int)
    array([[ 0,  1,  0],
           [-4,  4,  0],
           [ 0,  0,  2]])
    """
    a = exact_square(A, "A", LIMIT[0])
    n = len(a)
    form, inverse, space, polynomials = 0 * a, 0 * a, identity(n, a), []
    while size := len(a):
        polynomials.append(polynomial := minimal_polynomial(a))
        degree, done = len(polynomial) - 1, n - size
        rows, block = _cyclic_rows(a, degree), slice(done, done + degree)
        form[block, block], inverse[block] = companion_of(polynomial), rows @ space
        # A column that only the last row sees spans, with its images, a matching right subspace.
        last = identity(degree, a)[:, -1:]
        column = null_vectors(np.hstack([rows, -last]))[-1][:-1]
        rest = np.array(null_vectors(powers(column, a.T, degree)), object).reshape(-1, size)
        free = [np.flatnonzero(row)[-1] for row in rest]
        a, space = (rest @ a)[:, free], rest @ space
    transformation = solved(inverse, identity(n, inverse)) if n else inverse
    return FrobeniusForm(form, transformation, tuple(polynomials))


def invariant_polynomials(A: MatrixLike) -> tuple[Array, ...]:
    """Those that are not 1, each with its highest power first.

    The first is the minimal polynomial, and each divides the one before. Two matrices are similar
    just if these agree. A is read as in `frobenius_form`.
    """
    return frobenius_form(A).polynomials
