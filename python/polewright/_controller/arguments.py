"""Reads the arguments that the calls about controllers share."""

import math

import numpy as np

from .. import _core
from .._errors import InputError
from .._frequency.timing import sampling
from .._input.arguments import optional_number, real_number, split_descriptor, time_base
from .._input.arrays import real_array, real_matrix, require_vector
from .._input.plants import System, read_system
from .._types import MatrixLike, RealArray


def read_plant(plant: MatrixLike, E: MatrixLike) -> tuple[System, RealArray | None]:
    plant, E = split_descriptor(plant, E)
    return read_system(plant, "plant"), None if E is None else real_matrix(E, "E")


def read_loop(
    plant: MatrixLike, discrete: object, dt: object, delay: object, limits: object, inputs: int
) -> "_core._Loop":
    """Here `dt` is the controller's period, which a continuous plant does not contradict."""
    is_sampled = bool(time_base(plant, discrete))
    period = sampling(None, dt, plant=plant)[1] if is_sampled else optional_number(dt, "dt")
    return is_sampled, period, real_number(delay, "delay"), *_read_limits(limits, inputs)


def _read_limits(limits: object, inputs: int) -> tuple[list[float], list[float]]:
    if limits is None:
        return [], []
    given = limits.tolist() if isinstance(limits, np.ndarray) else limits
    sides = list(given) if isinstance(given, list | tuple) else []
    if len(sides) != 2:
        raise InputError(f"limits must be a pair (low, high), not {limits!r}")
    lower, upper = (
        for_each(none if side is None else side, "limits", inputs, "input").tolist()
        for side, none in zip(sides, (-math.inf, math.inf), strict=True)
    )
    return lower, upper


def real_vector(value: MatrixLike, name: str) -> RealArray:
    array = real_array(value, name)
    require_vector(array, name)
    return array.ravel()


def for_each(value: MatrixLike, name: str, count: int, noun: str) -> RealArray:
    """One value for each of `count` things, from that many or from one."""
    vector = real_vector(value, name)
    if len(vector) not in (1, count):
        raise InputError(
            f"{name} must have one value for each {noun}, so {count}, but has {len(vector)}"
        )
    return np.resize(vector, count)
