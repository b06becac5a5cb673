"""Arrays that are exact or floating, as their input was."""

from fractions import Fraction
from typing import Any

import numpy as np

from .._errors import InputError
from .._input import arrays
from .._input.arguments import state_matrix
from .._input.polynomials import highest_first
from .._input.rationals import (
    Array,
    are_exact,
    exactly,
    given_items,
    is_irrational,
    rationals,
)
from .._types import MatrixLike


def read(limit: tuple[int, int], **given: MatrixLike) -> list[Array]:
    """The arguments: all exact if every entry is, and otherwise all floating.

    `limit` is the greatest length of an axis, if they are exact and if they are not.
    """
    floating, exact = [], []
    for name, value in given.items():
        value = highest_first(value, name) if name in ("coefficients", "polynomial") else value
        value = state_matrix(value) if name == "A" else value
        array = arrays.numbers(value, name)
        _require_length(array, name, limit[1], "")
        arrays.require_finite_entries(array, name)
        floating.append(array if array.imag.any() else array.real)
        exact.append([exactly(item) for item in given_items(value, array.shape).flat])
    if any(item is None for items in exact for item in items):
        return floating
    for name, array in zip(given, floating, strict=True):
        _require_length(array, name, limit[0], " in exact arithmetic")
    return [
        np.array(e, dtype=object).reshape(f.shape) for e, f in zip(exact, floating, strict=True)
    ]


def _require_length(array: Array, name: str, limit: int, when: str) -> None:
    if max(array.shape, default=0) > limit:
        raise InputError(f"{name} has shape {array.shape}, but no size may exceed {limit}{when}")


def square(array: Array, name: str) -> Array:
    if array.ndim < 2 and array.size <= 1:
        return array.reshape(array.size, array.size)
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(f"{name} must be square, but has shape {array.shape}")
    return array


def exact_square(value: MatrixLike, name: str, limit: int = 40) -> Array:
    """A square matrix of rationals. A float is read as the shortest decimal that prints it."""
    shape = square(read((limit, limit), **{name: value})[0], name).shape
    items = given_items(state_matrix(value), shape)
    if irrational := next(filter(is_irrational, items.flat), None):
        raise InputError(f"{name} holds {irrational}, but this method needs rational numbers")
    return rationals(items)


def exact_hermitian(value: MatrixLike, name: str, limit: int = 40) -> Array:
    """Floats need be Hermitian only to ten digits, and their Hermitian part is taken."""
    h = exact_square(value, name, limit)
    share = 0 if are_exact(given_items(value, h.shape)) else Fraction(1, 10**10)
    if largest_part(h - adjoint(h)) > share * largest_part(h):
        raise InputError(f"{name} must equal its conjugate transpose")
    hermitian: Array = (h + adjoint(h)) / 2
    return hermitian


def largest_part(array: Array) -> Any:
    """The largest size of a real or an imaginary part, which is exact if the array is."""
    return max((max(abs(z.real), abs(z.imag)) for z in array.flat), default=0)


def identity(n: int, like: Array) -> Array:
    unit: Array = np.eye(n, dtype=int).astype(like.dtype)
    return unit * Fraction(1) if like.dtype == object else unit


def adjoint(array: Array) -> Array:
    conjugate: Array = np.conjugate(array)
    return conjugate.T
