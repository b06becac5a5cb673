"""Reads whatever a user passes as a matrix. The core then checks shapes and finiteness."""

import math
import sys
from collections.abc import Iterator, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import MAX_ORDER
from .._errors import InputError
from .._types import ComplexArray, MatrixLike, RealArray
from .float_mode import in_default_mode
from .memory import allocating


def real_matrix(value: MatrixLike, name: str, *, vector_as: str = "") -> RealArray:
    """`value` as a float64 matrix, which may share its memory.

    One dimension is read as a "column" or a "row" if `vector_as` says so.
    """
    return _two_dimensional(real_array(value, name), name, vector_as)


def any_matrix(value: MatrixLike, name: str, *, vector_as: str = "") -> NDArray[Any]:
    """`value` as a matrix of complex128, or of float64 if it has no imaginary part."""
    array = numbers(value, name)
    if array.dtype.kind == "c" and not _has_imaginary_part(array):
        array = array.real
    return _two_dimensional(array, name, vector_as)


@in_default_mode
def _has_imaginary_part(array: ComplexArray) -> bool:
    return bool(array.imag.any())


def for_core(matrix: NDArray[Any]) -> NDArray[Any]:
    """The core counts strides in whole entries, which those of a complex view need not be."""
    return _by_columns(matrix) if matrix.dtype.kind == "c" else matrix


@allocating
def _by_columns(matrix: NDArray[Any]) -> NDArray[Any]:
    return np.asfortranarray(matrix)


def _two_dimensional(array: NDArray[Any], name: str, vector_as: str) -> NDArray[Any]:
    if array.ndim == 2:
        return array
    if array.ndim < 2 and vector_as:
        return array.reshape((array.size, 1) if vector_as == "column" else (1, array.size))
    if array.ndim < 2 and array.size <= 1:
        return array.reshape(array.size, array.size)
    raise InputError(f"{name} must be a matrix, but has shape {array.shape}")


def real_array(value: MatrixLike, name: str, *, stacked: int = 0) -> RealArray:
    """`value` as float64, in whatever shape it has. `stacked` is as for `numbers`."""
    array = numbers(value, name, stacked=stacked)
    if array.dtype.kind == "c":
        if _has_imaginary_part(array):
            where = tuple(in_default_mode(np.argwhere)(array.imag)[0])
            cause = "NaN" if np.isnan(array[where]) else f"complex, {array[where]}"
            raise InputError(f"{_entry(name, where)} is {cause}; {name} must be real")
        array = array.real
    return array


def complex_vector(value: MatrixLike, name: str) -> ComplexArray:
    """A new vector from a scalar, a row, a column or any collection of numbers."""
    if isinstance(value, Set | Iterator):
        value = _first_items(value, name)
    array = numbers(value, name)
    require_vector(array, name)
    return array.astype(np.complex128, order="C").reshape(-1)


def _first_items(items: Set[object] | Iterator[object], name: str) -> list[object]:
    """The items as a list, without running an endless iterator for ever."""
    first = [item for _, item in zip(range(MAX_ORDER + 1), items, strict=False)]
    _require_size((len(first),), name)
    return first


def numbers(value: MatrixLike, name: str, *, stacked: int = 0) -> NDArray[Any]:
    """An aligned, native array of float64 or complex128.

    With `stacked`, it is a stack of items of that many dimensions, and only their size is limited.
    """
    array = value if type(value) is np.ndarray else _to_array(value, name, stacked)
    _require_size(array.shape[-stacked:], name)
    kind = array.dtype.kind
    if kind == "O":
        return _from_objects(array, name)
    if kind in "US":
        raise InputError(f"{name} holds text; it must hold numbers")
    if kind not in "biufc":
        raise InputError(f"{name} has dtype {array.dtype}; it must hold numbers")
    dtype = np.complex128 if kind == "c" else np.float64
    if array.dtype == dtype and array.flags.aligned:
        return array
    return _cast(array, dtype)


@allocating
@in_default_mode
def _cast(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    # A long double that overflows here is reported as infinite.
    with np.errstate(over="ignore", under="ignore"):
        return array.astype(dtype)


@allocating
@in_default_mode
def _to_array(value: MatrixLike, name: str, stacked: int) -> NDArray[Any]:
    if value is None:
        raise InputError(f"{name} is missing")
    if isinstance(value, range) or (isinstance(value, list | tuple) and not stacked):
        first = value[0] if len(value) else ()
        _require_size((len(value), len(first) if isinstance(first, list | tuple) else 1), name)
    elif isinstance(shape := getattr(value, "shape", None), tuple):
        _require_size(shape[-stacked:], name)

    # A module that nobody has imported cannot have made the value, and need not be loaded.
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(value):
        value = value.toarray()
    elif "numpy.ma" in sys.modules and _has_masked_entries(value):
        raise InputError(f"{name} has masked entries; every entry must have a value")
    try:
        return np.asarray(value)
    except (TypeError, ValueError) as error:
        if "inhomogeneous" in str(error):
            raise _ragged(name) from None
        raise InputError(f"{name} cannot be read as an array: {error}") from error


def _has_masked_entries(value: object, depth: int = 4) -> bool:
    """NumPy drops masks silently when it converts, those of a list's rows too."""
    if isinstance(value, np.ma.MaskedArray):
        return bool(np.ma.getmaskarray(value).any())
    if depth == 0 or not isinstance(value, list | tuple):
        return False
    if {float, int, complex}.issuperset(map(type, value)):
        return False
    return any(_has_masked_entries(item, depth - 1) for item in value)


@allocating
@in_default_mode
def _from_objects(array: NDArray[Any], name: str) -> ComplexArray:
    """Fractions, decimals, sympy numbers and integers beyond 64 bits, each rounded once."""
    result = np.empty(array.shape, np.complex128)
    for where, item in np.ndenumerate(array):
        entry = _entry(name, where)
        if isinstance(item, str | bytes):
            raise InputError(f"{entry} is text; {name} must hold numbers")
        if isinstance(item, list | tuple) or (isinstance(item, np.ndarray) and item.ndim):
            raise _ragged(name)
        try:
            # Those of python-flint 0.7 do not convert themselves.
            is_flints = type(item).__name__ == "fmpq"
            result[where] = int(item.p) / int(item.q) if is_flints else complex(item)
        except OverflowError:
            raise InputError(f"{entry} is too large for double precision") from None
        except (TypeError, ValueError):
            shown = f"{' '.join(repr(item).split()):.40} ({type(item).__name__})"
            raise InputError(f"{entry} is {shown}, which is not a number") from None
    return result


def require_finite_entries(array: NDArray[Any], name: str) -> None:
    """For an array that does not go to the core, which says the same."""
    if not np.isfinite(array).all():
        where = tuple(np.argwhere(~np.isfinite(array))[0])
        cause = "NaN" if np.isnan(array[where]) else "infinite"
        raise InputError(f"{_entry(name, where)} is {cause}; every entry must be finite")


def require_vector(array: NDArray[Any], name: str) -> None:
    if array.ndim > 2 or (array.ndim == 2 and min(array.shape) > 1):
        raise InputError(f"{name} must be a vector, but has shape {array.shape}")


def _require_size(shape: tuple[int, ...], name: str) -> None:
    if shape and (max(shape) > MAX_ORDER or math.prod(shape) > MAX_ORDER**2):
        raise InputError(f"{name} has shape {shape}, but no size may exceed {MAX_ORDER}")


def _ragged(name: str) -> InputError:
    return InputError(f"{name} is ragged: its rows differ in length")


def _entry(name: str, where: tuple[int, ...]) -> str:
    return f"{name}[{', '.join(map(str, where))}]" if where else name
