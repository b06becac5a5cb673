"""The options that the placement functions share."""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, TypeAlias, get_args

import numpy as np

from .. import _core
from .._errors import InputError
from .._input.arguments import choice, flag, optional_number, real_number, whole_number
from .._input.arrays import any_matrix, real_matrix, require_finite_entries
from .._results import Result
from .._types import ComplexArray, MatrixLike, RealArray

# In the order of the C++ enumerations.
Method: TypeAlias = Literal["auto", "implicit", "explicit", "robust", "deflation", "datta", "bru"]
Precision: TypeAlias = Literal["auto", "double", "extended"]
Objective: TypeAlias = Literal["auto", "conditioning", "fragility", "gain", "margin"]
METHODS: tuple[str, ...] = get_args(Method)
PRECISIONS: tuple[str, ...] = get_args(Precision)
OBJECTIVES: tuple[str, ...] = get_args(Objective)
_AUTO = METHODS[0]  # interned, as is every such literal


def read_options(
    method: object,
    precision: object,
    check: object,
    tol: object,
    gain_weight: object,
    workers: object,
    sensitivity: object = False,
    basis: object = False,
    discrete: bool | None = None,
    objective: object = "auto",
) -> "_core._Options | None":
    """None stands for the defaults, which a small call has no time to check one by one."""
    if (
        method is _AUTO
        and precision is _AUTO
        and objective is _AUTO
        and check is True
        and tol is workers is discrete is None
        and sensitivity is basis is False
        and type(gain_weight) is float
        and gain_weight == 0
    ):
        return None
    given = method, precision, check, tol, gain_weight, workers, sensitivity, basis, discrete
    try:
        return _remembered(*given, objective)
    except TypeError:  # one of them is not hashable
        return _checked(*given, objective)


def _checked(
    method: object,
    precision: object,
    check: object,
    tol: object,
    gain_weight: object,
    workers: object,
    sensitivity: object,
    basis: object,
    discrete: bool | None,
    objective: object,
) -> "_core._Options":
    if workers is not None and real_number(workers, "workers") < 1:
        raise InputError(f"workers must be at least 1, or None, but is {workers}")
    return (
        choice(method, "method", METHODS),
        choice(precision, "precision", PRECISIONS),
        flag(check, "check"),
        flag(sensitivity, "sensitivity"),
        optional_number(tol, "tol"),
        real_number(gain_weight, "gain_weight"),
        0 if workers is None else whole_number(workers, "workers"),
        flag(basis, "basis"),
        discrete,
        choice(objective, "objective", OBJECTIVES),
        None,
        None,
        None,
        None,
    )


def with_guides(
    options: "_core._Options | None",
    near: MatrixLike,
    eigenvectors: MatrixLike,
    pattern: MatrixLike,
    vector_as: str,
    e: RealArray | None = None,
) -> "_core._Options":
    """Adds what guides the choice of gain, and E. The core checks the shapes."""
    plain = options or _checked(_AUTO, _AUTO, True, None, 0.0, None, False, False, None, _AUTO)
    return (
        *plain[:-4],
        None if near is None else read_gain(near, vector_as),
        None if eigenvectors is None else _read_eigenvectors(eigenvectors),
        None if pattern is None else read_pattern(pattern, vector_as),
        e,
    )


def read_gain(near: MatrixLike, vector_as: str, name: str = "near") -> RealArray:
    return real_matrix(
        near.gain if isinstance(near, Result) and hasattr(near, "gain") else near,
        name,
        vector_as=vector_as,
    )


def read_pattern(pattern: MatrixLike, vector_as: str) -> RealArray:
    allowed = real_matrix(pattern, "pattern", vector_as=vector_as)
    require_finite_entries(allowed, "pattern")
    if (odd := (allowed != 0) & (allowed != 1)).any():
        i, j = np.argwhere(odd)[0]
        raise InputError(f"pattern[{i}, {j}] is {allowed[i, j]:g}; it must be True or False")
    return allowed


def _read_eigenvectors(value: MatrixLike) -> ComplexArray:
    return np.asfortranarray(any_matrix(value, "eigenvectors"), np.complex128)


_remembered: Callable[..., "_core._Options"] = lru_cache(maxsize=64, typed=True)(_checked)
