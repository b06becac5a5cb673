"""Reads a user's matrix as rational numbers."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from .._errors import InputError
from .._types import MatrixLike, RealArray


def rational_matrix(given: MatrixLike, rounded: RealArray, name: str, *, binary: bool) -> fmpq_mat:
    """`given` without rounding; `rounded` is the same matrix as already validated.

    A float is read as the shortest decimal that prints it or, with `binary`, as it is stored.
    """
    source = given.toarray() if hasattr(given, "toarray") else given
    items = np.asarray(source, dtype=object).reshape(rounded.shape)
    entries = [
        _rational(item, float(rounded[where]), binary, name)
        for where, item in np.ndenumerate(items)
    ]
    return fmpq_mat(rounded.shape[0], rounded.shape[1], entries)


def _rational(item: Any, rounded: float, binary: bool, name: str) -> fmpq:
    if isinstance(item, numbers.Rational):
        return fmpq(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal):
        return fmpq(*item.as_integer_ratio())
    if hasattr(item, "is_Float") and not item.is_Float:
        raise InputError(f"{name} holds {item}, which is not rational; exact=True needs rationals")
    return fmpq(*(rounded if binary else Decimal(repr(rounded))).as_integer_ratio())


def to_float(value: fmpq) -> float:
    return int(value.p) / int(value.q)
