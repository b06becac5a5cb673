"""Reads systems and options."""

import numbers
import sys
from collections.abc import Sequence
from decimal import Decimal
from types import SimpleNamespace
from typing import SupportsFloat, TypeGuard, TypeVar

import numpy as np

from .._errors import InputError, warn_if_doubtful
from .._types import MatrixLike, RealArray
from .arrays import real_matrix
from .realize import realize

Function = TypeVar("Function")


def is_system(value: object) -> bool:
    """Whether `value` is a system of python-control or SciPy, without importing either."""
    if isinstance(value, np.ndarray | list) or hasattr(value, "__array__"):
        return False
    return hasattr(value, "dt")


def is_transfer_function(value: object) -> bool:
    return is_system(value) and hasattr(value, "den")


def is_factored(value: object) -> bool:
    """Whether it is SciPy's ZerosPolesGain."""
    return is_system(value) and hasattr(value, "gain") and hasattr(value, "zeros")


def lacks_states(value: object) -> bool:
    """Whether it is a transfer function, in either form."""
    return is_transfer_function(value) or is_factored(value)


def is_state_space(value: object) -> bool:
    """A system of any other kind is an error."""
    if not is_system(value):
        return False
    if not all(hasattr(value, name) for name in "ABC"):
        raise InputError(
            f"A is a {type(value).__name__}, which has no state matrices, and the answer depends "
            "on the choice of states; convert it to a state-space system first"
        )
    return True


def split_descriptor(A: MatrixLike, E: MatrixLike) -> tuple[MatrixLike, MatrixLike]:
    """For a call that takes E: the system without its own E, and the E that applies."""
    if E is not None and lacks_states(A):
        raise InputError("E must be left out when A is a transfer function")
    if not _has_descriptor(A):
        return A, E
    if (
        E is not None
        and E is not A.E
        and not np.array_equal(real_matrix(E, "E"), real_matrix(A.E, "E"))
    ):
        warn_if_doubtful("E is used in place of the system's own E, from which it differs")
    parts = {name: getattr(A, name) for name in (*"ABCD", "isdtime") if hasattr(A, name)}
    rest = SimpleNamespace(**parts, dt=A.dt or (True if declared_discrete(A) else A.dt))
    return rest, A.E if E is None else E


def _has_descriptor(A: MatrixLike) -> bool:
    """An empty E stands for the identity, as in MATLAB."""
    if not is_system(A) or (E := getattr(A, "E", None)) is None:
        return False
    shape = getattr(E, "shape", None) or (len(E) if isinstance(E, list | tuple) else 1,)
    return 0 not in shape


def state_matrix(A: MatrixLike) -> MatrixLike:
    if not is_state_space(A):
        return A
    if _has_descriptor(A) and not np.array_equal(e := real_matrix(A.E, "E"), np.eye(len(e))):
        warn_if_doubtful(
            "the system has an E, which this call does not read: the answer is for E = I"
        )
    return A.A


def given_pair(A: MatrixLike, other: MatrixLike, name: str) -> tuple[MatrixLike, MatrixLike]:
    """A and the matrix called `name`, unconverted, given apart or as one state-space system."""
    if not is_state_space(A):
        return A, other
    _require_left_out(**{name: other})
    return state_matrix(A), getattr(A, name)


def _require_left_out(**given: MatrixLike) -> None:
    for name, value in given.items():
        if value is not None:
            raise InputError(f"{name} must be left out when A is a system")


def input_pair(A: MatrixLike, B: MatrixLike) -> tuple[RealArray, RealArray]:
    A, B = given_pair(A, B, "B")
    return real_matrix(A, "A"), real_matrix(B, "B", vector_as="column")


def output_pair(A: MatrixLike, C: MatrixLike) -> tuple[RealArray, RealArray]:
    A, C = given_pair(A, C, "C")
    return real_matrix(A, "A"), real_matrix(C, "C", vector_as="row")


def whole_system(
    A: MatrixLike, B: MatrixLike, C: MatrixLike, D: MatrixLike, *, states_matter: bool = False
) -> tuple[RealArray, RealArray, RealArray, RealArray]:
    """The four matrices, given apart or as one system. D may be None or 0."""
    if is_system(A):
        _require_left_out(B=B, C=C, D=D)
        if lacks_states(A) and not states_matter:
            return realize(A)
        A, B, C, D = state_matrix(A), A.B, A.C, getattr(A, "D", None)
    (a, b), c = input_pair(A, B), real_matrix(C, "C", vector_as="row")
    d = None if D is None else real_matrix(D, "D", vector_as="row" if len(c) == 1 else "column")
    if d is None or (d.shape == (1, 1) and d[0, 0] == 0):
        d = np.zeros((len(c), b.shape[1]))
    return a, b, c, d


def optional_function(value: Function | None, name: str) -> Function | None:
    if value is not None and not callable(value):
        raise InputError(f"{name} must be a function or None, not {value!r}")
    return value


def declared_discrete(A: MatrixLike) -> bool | None:
    """What a system's `dt` says. None there is open in python-control; SciPy goes by the class."""
    if not is_system(A) or (A.dt is None and hasattr(A, "isdtime")):
        return None
    signal = sys.modules.get("scipy.signal")
    return bool(A.dt) or isinstance(A, getattr(signal, "dlti", ()))


def period_of(A: MatrixLike, name: str) -> float | None:
    """A system's sampling period. A `dt` of True says only that time is discrete."""
    if not is_system(A) or isinstance(A.dt, bool | np.bool_) or not A.dt:
        return None
    return real_number(A.dt, f"the {name}'s dt")


def time_base(A: MatrixLike, discrete: object) -> bool | None:
    """Whether time is discrete, by the argument or the system's `dt`; None if neither says."""
    declared = declared_discrete(A)
    if discrete is None:
        return declared
    said = flag(discrete, "discrete")
    if declared not in (None, said):
        kind = "is a dlti" if declared and not A.dt else f"has dt={A.dt}"
        raise InputError(f"discrete is {said}, but the system {kind}")
    return said


def is_discrete(A: MatrixLike, discrete: object) -> bool:
    return bool(time_base(A, discrete))


def choice(value: object, name: str, allowed: Sequence[str]) -> int:
    """The position of `value` among the allowed words."""
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return allowed.index(value)


def flag(value: object, name: str) -> bool:
    if isinstance(value, int | np.bool_ | np.integer) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be True or False, not {value!r}")


def _is_real(value: object) -> TypeGuard[SupportsFloat]:
    is_constant = getattr(value, "is_number", False) and getattr(value, "is_real", False)  # sympy's
    return isinstance(value, numbers.Real | Decimal) or is_constant is True


def real_number(value: object, name: str) -> float:
    if isinstance(value, bool) or not _is_real(value):
        raise InputError(f"{name} must be a real number, not {value!r}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large for double precision") from None


def complex_number(value: object, name: str) -> complex:
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return complex(value)
    if not _is_real(value):
        raise InputError(f"{name} must be a real or complex number, not {value!r}")
    return real_number(value, name)


def whole_number(value: object, name: str) -> int:
    """A count, which may be written as a float such as 1e5."""
    number = real_number(value, name) if isinstance(value, numbers.Real) else -1.0
    if not number.is_integer() or not 0 <= number < 2**63:
        raise InputError(f"{name} must be a whole number from 0 to 2**63 - 1, not {value!r}")
    return int(value) if isinstance(value, numbers.Integral) else int(number)


def optional_number(value: object, name: str) -> float | None:
    return None if value is None else real_number(value, name)
