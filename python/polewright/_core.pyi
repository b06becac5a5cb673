from typing import TypeAlias

from ._types import ComplexArray, RealArray

# Achieved poles, pole error, eigenvector condition, warning.
_Diagnostics: TypeAlias = tuple[ComplexArray, float, float | None, str]

MAX_ORDER: int

def version() -> str: ...
def instruction_set() -> str: ...
def available_instruction_sets() -> list[str]: ...
def block_sizes() -> dict[str, int]: ...
def place(
    a: RealArray,
    b: RealArray,
    poles: ComplexArray,
    method: int,
    precision: int,
    check: bool,
    sensitivity: bool,
    tol: float | None,
    /,
) -> tuple[RealArray, ComplexArray, int, int, float | None, _Diagnostics | None]: ...
def diagnose(
    a: RealArray, b: RealArray, gain: RealArray, poles: ComplexArray, condition: bool, /
) -> _Diagnostics: ...
def assign_first_row(h: RealArray, poles: ComplexArray, precision: int, /) -> RealArray: ...
