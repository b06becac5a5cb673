"""Reports NumPy's lack of memory as the core reports its own."""

import math
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from .._errors import OutOfMemoryError

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


def allocating(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """For a function that copies an argument. It adds a call, so keep it off the float64 path."""

    @wraps(function)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        try:
            return function(*args, **kwargs)
        except OutOfMemoryError:
            raise
        except MemoryError as error:
            raise OutOfMemoryError(
                f"out of memory: converting an argument needed {_amount(error)}; free some, or "
                "solve a smaller problem"
            ) from None

    return guarded


def _amount(error: MemoryError) -> str:
    """NumPy says which array it could not make, but Python does not say which object."""
    if not (hasattr(error, "shape") and hasattr(error, "dtype")):
        return "more than was left"
    return f"{math.prod(error.shape) * error.dtype.itemsize // 10**6 + 1} MB more"
