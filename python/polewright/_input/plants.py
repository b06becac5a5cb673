"""Reads a whole plant or controller that is given as one argument."""

from typing import TypeAlias

import numpy as np

from .._errors import InputError
from .._types import MatrixLike, RealArray
from .arguments import is_system, whole_system

System: TypeAlias = tuple[RealArray, RealArray, RealArray, RealArray]


def is_matrix_tuple(value: MatrixLike) -> bool:
    """Whether it is (A, B, C) or (A, B, C, D), and not the rows of one matrix."""
    if not isinstance(value, tuple) or len(value) not in (3, 4):
        return False
    first = value[0]
    if isinstance(first, list | tuple):
        return bool(first) and hasattr(first[0], "__len__")
    return len(getattr(first, "shape", ())) == 2


def read_system(value: MatrixLike, name: str) -> System:
    """Private copies of A, B, C and D."""
    if is_system(value):
        value = (value,)
    elif not isinstance(value, tuple | list) or len(value) not in (3, 4):
        raise InputError(
            f"{name} must be a system or a tuple (A, B, C) or (A, B, C, D), not "
            + (
                f"{len(value)} items"
                if isinstance(value, tuple | list)
                else repr(type(value).__name__)
            )
        )
    try:
        a, b, c, d = whole_system(*(*value, None, None, None)[:4])
    except InputError as error:
        raise InputError(f"in the {name}: {error}") from None
    return a.copy(), b.copy(), c.copy(), d.copy()


def constant_system(gain: RealArray) -> System:
    return np.zeros((0, 0)), np.zeros((0, gain.shape[1])), np.zeros((len(gain), 0)), gain
