"""Reads lists of systems."""

from typing import Any

import numpy as np

from .._errors import InputError
from .._types import MatrixLike, RealArray
from .arguments import declared_discrete, input_pair, is_system, split_descriptor, time_base
from .arrays import real_matrix

_DEEPEST = 32  # NumPy has no more axes, and a list that holds itself has no end


def holds_systems(value: Any) -> bool:
    """Whether it is a system, or a list, nested list or array of them, going by its first item."""
    for _ in range(_DEEPEST):
        if not _is_list(value) or not len(value):
            break
        value = value[0]
    return is_system(value)


def _is_list(value: object) -> bool:
    is_array = isinstance(value, np.ndarray) and value.dtype == object and value.ndim > 0
    return is_array or isinstance(value, list | tuple)


def stacked_systems(
    A: MatrixLike, E: MatrixLike, discrete: object
) -> tuple[RealArray, RealArray, MatrixLike, bool | None]:
    """A, B and E with the list's axes first, and the time base that the systems share."""
    grid, systems = flattened(A, "A")
    members, time, witness = [], time_base(None, discrete), f"discrete is {discrete}"
    for name, given in systems.items():
        try:
            system, e = split_descriptor(given, None)
            a, b = input_pair(system, None)
            e = None if e is None else real_matrix(e, "E")
        except InputError as error:
            raise InputError(f"in the system {name}: {error}") from None
        members.append((a, b, e))
        shapes, first = (a.shape, b.shape), (members[0][0].shape, members[0][1].shape)
        if shapes != first or (e is not None and e.shape != a.shape):
            raise InputError(
                f"the system {name} has matrices of shapes "
                f"{[m.shape for m in members[-1] if m is not None]}; every A and E must have "
                f"shape {first[0]}, and every B {first[1]}"
            )
        if (declared := declared_discrete(given)) is not None:
            said = f"{name} is in {'discrete' if declared else 'continuous'} time"
            if time not in (None, declared):
                raise InputError(f"{witness}, but {said}")
            time, witness = declared, said

    def stack(matrices: list[Any]) -> RealArray:
        return np.reshape(matrices, grid + matrices[0].shape)

    if any(e is not None for _, _, e in members):
        if E is not None:
            raise InputError("E must be left out when the systems have their own")
        E = stack([np.eye(*a.shape) if e is None else e for a, _, e in members])
    return stack([m[0] for m in members]), stack([m[1] for m in members]), E, time


def flattened(value: Any, name: str) -> tuple[tuple[int, ...], dict[str, Any]]:
    """The shape of the list, and its systems under names such as A[2][0]."""
    if is_system(value):
        return (), {name: value}
    if not _is_list(value) or not len(value) or name.count("[") == _DEEPEST:
        raise InputError(f"A holds systems, but {name} is a {type(value).__name__}")
    rows = [flattened(item, f"{name}[{k}]") for k, item in enumerate(value)]
    if any(shape != rows[0][0] for shape, _ in rows):
        raise InputError(f"{name} is ragged: its rows differ in length")
    return (len(rows), *rows[0][0]), {k: x for _, row in rows for k, x in row.items()}
