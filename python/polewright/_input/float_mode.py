"""Runs a function in the processor's default floating-point mode.

A library built with -ffast-math may leave a thread flushing subnormal numbers to zero, and one for
intervals may leave it rounding upward. Comparisons, casts, `repr` and FLINT then all go wrong.
"""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

from .._errors import PolewrightError

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

# Names, since the compiler would fold literals in the mode of its own day.
_LEAST_NORMAL = sys.float_info.min
_QUARTER_ULP = sys.float_info.epsilon / 4


def in_default_mode(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """The caller's mode is put back afterwards."""

    @wraps(function)
    def guarded(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        if _is_default():
            return function(*args, **kwargs)
        with _reset():
            if not _is_default():
                raise PolewrightError(
                    "another library has changed how the processor rounds, or made it flush small "
                    "numbers to zero, and that cannot be undone on this platform"
                )
            return function(*args, **kwargs)

    return guarded


def _is_default() -> bool:
    return _LEAST_NORMAL / 2 > 0 and 1 + _QUARTER_ULP == 1 - _QUARTER_ULP


@contextmanager
def _reset() -> Iterator[None]:
    library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
    saved = (ctypes.c_uint64 * 32)()  # room for any fenv_t
    library.fegetenv(saved)
    try:
        if sys.platform == "win32":
            library._controlfp(0, 0x03000300)  # _MCW_DN | _MCW_RC
        elif sys.platform == "darwin":
            library.fesetenv(ctypes.byref(ctypes.c_char.in_dll(library, "_FE_DFL_ENV")))
        elif sys.platform == "linux":
            library.fesetenv(ctypes.c_void_p(-1))  # FE_DFL_ENV
        yield
    finally:
        library.fesetenv(saved)
