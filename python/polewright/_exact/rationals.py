"""Between Python's rational numbers and FLINT's."""

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mat

from .._errors import InputError
from .._input.floats import as_stored, as_typed
from .._input.rationals import Array, given_items, is_complex, unrounded
from .._types import MatrixLike, RealArray


def to_flint(x: Any) -> fmpq:
    return fmpq(*x.as_integer_ratio())


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def to_float(x: fmpq) -> float:
    return int(x.p) / int(x.q)


def flint_matrix(real: Array) -> fmpq_mat:
    return fmpq_mat(real.shape[0], real.shape[1], [to_flint(x) for x in real.flat])


def real_form(matrix: Array) -> fmpq_mat:
    """A real matrix as it is. In a complex one each entry becomes a 2 by 2 block."""
    if not is_complex(matrix):
        return flint_matrix(matrix)
    entries = [
        to_flint(x)
        for row in matrix
        for imaginary in (False, True)
        for z in row
        for x in ((z.imag, z.real) if imaginary else (z.real, -z.imag))
    ]
    return fmpq_mat(2 * matrix.shape[0], 2 * matrix.shape[1], entries)


def rational_matrix(given: MatrixLike, rounded: RealArray, name: str, *, binary: bool) -> fmpq_mat:
    """`given` without rounding; `rounded` is the same matrix as already validated.

    A float is read as the shortest decimal that prints it or, with `binary`, as it is stored.
    """
    entries = []
    for item in given_items(given, rounded.shape).flat:
        exact = unrounded(item, as_stored if binary else as_typed)
        if exact is None or exact.imag:
            cause = "rational" if exact is None else "real"
            raise InputError(
                f"{name} holds {item}, which is not {cause}; exact=True needs rationals"
            )
        entries.append(to_flint(exact))
    return fmpq_mat(rounded.shape[0], rounded.shape[1], entries)
