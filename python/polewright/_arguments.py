"""Reads systems and options."""

import numbers
from collections.abc import Sequence

import numpy as np

from ._arrays import real_matrix
from ._errors import InputError
from ._types import MatrixLike, RealArray


def is_state_space(value: object) -> bool:
    """Whether `value` is a system of python-control or SciPy, without importing either."""
    if isinstance(value, np.ndarray | list) or hasattr(value, "__array__"):
        return False
    if not hasattr(value, "dt"):
        return False
    if not all(hasattr(value, name) for name in "ABC"):
        raise InputError(
            f"A is a {type(value).__name__}, which has no state matrices; convert it to a "
            "state-space system first"
        )
    return True


def input_pair(A: MatrixLike, B: MatrixLike) -> tuple[RealArray, RealArray]:
    """The matrices A and B, given apart or as one state-space system."""
    if is_state_space(A):
        if B is not None:
            raise InputError("B must be left out when A is a state-space system")
        A, B = A.A, A.B
    return real_matrix(A, "A"), real_matrix(B, "B", vector_as="column")


def choice(value: object, name: str, allowed: Sequence[str]) -> int:
    """The position of `value` among the allowed words."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return allowed.index(value)


def flag(value: object, name: str) -> bool:
    if isinstance(value, int | np.bool_ | np.integer) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {value!r}")


def real_number(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a real number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large for double precision") from None


def optional_number(value: object, name: str) -> float | None:
    return None if value is None else real_number(value, name)
