"""What the criteria share: their result, and the ways to read a count from a matrix."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from .._exact.locks import IMPORTING
from .._input.rationals import Array
from .._input.regions import HalfPlane
from .._results import Result, decimal_text
from ._algebra import is_symbolic, leading_minors, published
from ._problem import Problem

SYMBOLIC = "the count depends on the symbols"


@dataclass(frozen=True, eq=False, repr=False)
class Criterion(Result):
    """A criterion's matrix and minors, and the count that they imply.

    Attributes
    ----------
    region : str
    matrix, minors : ndarray
        Of `Fraction` and `ComplexFraction` objects, or of sympy's expressions.
    inside, boundary, outside : int or None
        None where the criterion does not apply.
    reason : str
        Why there is no count. Empty if there is one.
    conditions : sympy expression or None
        With symbols, the condition on them under which every zero is inside.
    """

    region: str
    matrix: Array
    minors: Array
    inside: int | None = None
    boundary: int | None = None
    outside: int | None = None
    reason: str = ""
    conditions: Any = None
    _as_decimals: bool = False
    _conditions_text: str = ""

    def _summary(self) -> dict[str, object]:
        shown = {"region": self.region, "matrix": self.matrix, "minors": self.minors}
        return shown | conclusion(self)

    def _exact_text(self, value: Any) -> str:
        return decimal_text(value) if self._as_decimals else super()._exact_text(value)


def conditional(problem: Problem, determinants: list[Any]) -> dict[str, Any]:
    """The fields of a result with symbols. Every zero is inside where all these are positive."""
    with IMPORTING:
        from ._conditions import where_inside

    conditions, text = where_inside(problem, determinants)
    return {
        "reason": SYMBOLIC,
        "conditions": conditions,
        "_as_decimals": problem.has_floats,
        "_conditions_text": text,
    }


def conclusion(found: Any) -> dict[str, object]:
    """The last rows of a printed criterion or table."""
    if found.conditions is not None:
        return {"all inside if": found._conditions_text or str(found.conditions)}
    if found.reason:
        return {"no count": found.reason}
    return {
        "count": f"{found.inside} inside, {found.boundary} on the boundary, {found.outside} outside"
    }


def declined(region: str, reason: str) -> Criterion:
    """For a criterion that has not even a matrix."""
    return Criterion(region, np.empty((0, 0), object), np.empty(0, object), reason=reason)


def variations(sequence: Sequence[Any] | Array) -> int:
    return sum(a != b for a, b in pairwise(bool(x > 0) for x in sequence if x != 0))


def vanishing_run(minors: Sequence[Any] | Array, longest: int) -> int | None:
    """The number of the minor that begins a run of zeros which is too long, or which is last."""
    for is_zero, run in groupby(enumerate(minors, 1), lambda item: bool(item[1] == 0)):
        numbers = [k for k, _ in run]
        if is_zero and (len(numbers) > longest or numbers[-1] == len(minors)):
            return numbers[0]
    return None


def negative_squares(minors: Sequence[Any] | Array) -> int:
    """Jacobi's count, with the rules of Gundelfinger and Frobenius that Gantmacher gives.

    One zero between minors is left out. Two count as one variation if the signs around them differ,
    and otherwise as two.
    """
    sequence = [1, *minors]
    windows = (sequence[k : k + 4] for k in range(len(sequence) - 3))
    doubled = sum(b == c == 0 and bool(a > 0) == bool(d > 0) for a, b, c, d in windows)
    return variations(sequence) + 2 * int(doubled)


def by_minors(
    problem: Problem,
    matrix: Array,
    minors: Array,
    signs: Sequence[Any],
    *,
    zeros: int = 0,
) -> Criterion:
    """Each variation of sign in 1, signs[0] minors[0], ... is a zero outside.

    So many `zeros` in a row may stand between minors that do not vanish.
    """
    sequence = [sign * minor for sign, minor in zip(signs, minors, strict=True)]
    shown = problem.region, published(matrix), published(minors)
    if problem.has_symbols:
        return Criterion(*shown, **conditional(problem, sequence))
    if first := vanishing_run(minors, zeros):
        return Criterion(*shown, reason=f"minor {first} is zero")
    outside = negative_squares(sequence)
    return Criterion(*shown, len(minors) - outside, 0, outside)


def by_inertia(problem: Problem, matrix: Array, sign: int = 1) -> Criterion:
    """Each eigenvalue of a nonsingular Hermitian matrix with that sign is a zero inside."""
    minors = leading_minors(matrix)
    if all(minors) or is_symbolic(problem.f[0]):
        return by_minors(problem, matrix, minors, powers_of(sign, len(matrix)))
    matrix = published(matrix)
    positive, zero, negative = inertia(matrix)
    if zero:
        reason = "the form is singular: a zero is on the boundary, or two are mirror images in it"
        return Criterion(problem.region, matrix, minors, reason=reason)
    inside, outside = (positive, negative)[::sign]
    return Criterion(problem.region, matrix, minors, inside, 0, outside)


def inertia(matrix: Array) -> tuple[int, int, int]:
    """How many eigenvalues have a positive, a zero and a negative real part."""
    with IMPORTING:
        from .._location.exact import count_eigenvalues

    return count_eigenvalues(matrix, HalfPlane(0, 1))


def powers_of(sign: int, n: int) -> list[int]:
    return [sign**k for k in range(1, n + 1)]


def reversal_sign(k: int) -> int:
    """The thesis's epsilon_k: what reversing k columns does to a determinant."""
    return -1 if k % 4 >= 2 else 1
