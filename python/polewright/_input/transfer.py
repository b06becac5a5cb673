"""Reads the transfer functions of python-control and SciPy."""

from typing import Any

import numpy as np

from .._errors import InputError
from .._types import MatrixLike
from .arguments import is_factored, is_transfer_function


def denominators(value: Any) -> list[MatrixLike] | None:
    """Those of all entries of a transfer function, or the one `den` given. None for a matrix."""
    if not is_transfer_function(value):
        return [value] if is_table(value) else None
    return [entry for row in value.den for entry in row] if is_table(value.den) else [value.den]


def part_of(system: Any, part: str, name: str) -> MatrixLike:
    """The polynomial "num" or "den", or the "zeros" or "poles", for one input and one output."""
    if hasattr(system, "ninputs"):
        inputs, outputs = system.ninputs, system.noutputs
    else:
        inputs, outputs = 1, len(np.atleast_2d(system.zeros if is_factored(system) else system.num))
    _require_single(inputs, outputs, name)
    return untabled(getattr(system, part), name)


def is_table(value: Any) -> bool:
    """Whether it is python-control's `num` or `den`: an array for each output and input."""
    if isinstance(value, np.ndarray):
        if value.dtype != object or value.ndim != 2:
            return False
    elif not isinstance(value, list) or not all(isinstance(row, list) for row in value):
        return False
    is_empty = len(value) == 0 or any(len(row) == 0 for row in value)
    return not is_empty and all(
        isinstance(item, np.ndarray) and item.ndim == 1 for row in value for item in row
    )


def untabled(value: MatrixLike, name: str) -> MatrixLike:
    if not is_table(value):
        return value
    _require_single(max(map(len, value)), len(value), name)
    return value[0][0]


def _require_single(inputs: int, outputs: int, name: str) -> None:
    if (inputs, outputs) != (1, 1):
        raise InputError(
            f"{name} is for {inputs} input(s) and {outputs} output(s), but there must be one of "
            "each; take one channel, or convert the system to state space"
        )
