"""Reads a set of plants, given as stacks of matrices or as a list of systems."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._errors import InputError
from .._types import MatrixLike, RealArray
from .arguments import is_system, lacks_states, period_of, time_base, whole_system
from .arrays import real_array
from .plants import System
from .systems import flattened, holds_systems, stacked_systems


class PlantStacks(NamedTuple):
    """Views with the same leading axes. Without outputs, C is the identity."""

    system: System
    e: RealArray | None
    has_outputs: bool
    discrete: bool | None
    dt: float | None


def is_stack(value: Any) -> bool:
    """Whether it has more than two dimensions, going by its first item."""
    depth = 0
    while isinstance(value, list | tuple) and value and depth < 3:
        value, depth = value[0], depth + 1
    shape = getattr(value, "shape", ())
    return depth + (len(shape) if isinstance(shape, tuple) else 0) > 2


def is_set(A: MatrixLike, *others: MatrixLike) -> bool:
    return (holds_systems(A) and not is_system(A)) or any(map(is_stack, (A, *others)))


def read_set(
    A: MatrixLike, B: MatrixLike, C: MatrixLike, D: MatrixLike, E: MatrixLike, discrete: object
) -> PlantStacks:
    if not holds_systems(A):
        return _broadcast(A, B, C, D, E, time_base(None, discrete), None)
    if B is not None:
        raise InputError("B must be left out when A holds systems")
    grid, systems = flattened(A, "A")
    periods = {period_of(system, "system") for system in systems.values()} - {None}
    if len(periods) > 1:
        raise InputError("the systems of A must have one sampling period")
    dt = periods.pop() if periods else None
    if any(map(lacks_states, systems.values())):
        if not C is D is E is None:
            raise InputError("C, D and E must be left out when A holds transfer functions")
        matrices = [whole_system(system, None, None, None) for system in systems.values()]
        times = {time_base(system, discrete) for system in systems.values()} - {None}
        if len({tuple(m.shape for m in four) for four in matrices}) > 1 or len(times) > 1:
            raise InputError(
                "the systems of A must have one order, one shape and one time base; "
                "tune_controller takes plants of different orders"
            )
        a, b, c, d = (np.reshape(m, grid + m[0].shape) for m in zip(*matrices, strict=True))
        return _broadcast(a, b, c, d, None, times.pop() if times else None, dt)
    a, b, E, time = stacked_systems(A, E, discrete)
    if C is not None and D is None and any(np.any(getattr(x, "D", 0)) for x in systems.values()):
        raise InputError("the systems of A have a D; pass D to say what the outputs C have, or D=0")
    return _broadcast(a, b, C, D, E, time, dt)


def _broadcast(
    A: MatrixLike,
    B: MatrixLike,
    C: MatrixLike,
    D: MatrixLike,
    E: MatrixLike,
    discrete: bool | None,
    dt: float | None,
) -> PlantStacks:
    """The core checks each plant's shapes."""
    a, b = real_array(A, "A", stacked=2), real_array(B, "B", stacked=2)
    if a.ndim < 2 or a.shape[-1] != a.shape[-2]:
        raise InputError(f"A must have shape (..., n, n), but has shape {a.shape}")
    b = b.reshape(-1, 1) if b.ndim < 2 else b
    c = np.eye(a.shape[-1]) if C is None else np.atleast_2d(real_array(C, "C", stacked=2))
    d = real_array(0 if D is None else D, "D", stacked=2)
    if d.size == 1 and not d.any():
        d = np.zeros((c.shape[-2], b.shape[-1]))
    d = d.reshape((1, -1) if c.shape[-2] == 1 else (-1, 1)) if d.ndim < 2 else d
    stacks = {"A": a, "B": b, "C": c, "D": d}
    if E is not None:
        stacks["E"] = np.atleast_2d(real_array(E, "E", stacked=2))
    try:
        grid = np.broadcast_shapes(*(m.shape[:-2] for m in stacks.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {m.shape}" for name, m in stacks.items() if m.ndim > 2)
        raise InputError(f"the leading axes of the stacks do not broadcast: {shapes}") from None
    if not math.prod(grid):
        raise InputError(f"the set must hold at least one plant, but has shape {grid}")
    a, b, c, d, *e = (np.broadcast_to(m, (grid or (1,)) + m.shape[-2:]) for m in stacks.values())
    return PlantStacks((a, b, c, d), e[0] if e else None, C is not None, discrete, dt)
