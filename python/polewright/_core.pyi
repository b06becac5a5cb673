from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._types import ComplexArray, RealArray

# Achieved poles, pole error, eigenvector condition, eigenvectors, warning.
_Diagnostics: TypeAlias = tuple[ComplexArray, float, float | None, ComplexArray, str]
# Method, precision, check, sensitivity, tol, gain weight, workers, basis.
_Options: TypeAlias = tuple[int, int, bool, bool, float | None, float, int, bool]
# Gain; requested, uncontrollable and kept poles; method, precision, sensitivity; the search's
# iterations and last decrease; the basis and its blocks; diagnostics.
_Placed: TypeAlias = tuple[
    RealArray,
    ComplexArray,
    ComplexArray,
    ComplexArray,
    int,
    int,
    float | None,
    tuple[int, float],
    tuple[ComplexArray, list[tuple[complex, int]]] | None,
    _Diagnostics | None,
]

class Region:
    @staticmethod
    def half_plane(point: complex, normal: complex, /) -> Region: ...
    @staticmethod
    def disk(center: complex, radius: float, /) -> Region: ...
    @staticmethod
    def sector(half_angle: float, direction: float, /) -> Region: ...
    def depth(self, z: complex, /) -> float: ...

MAX_ORDER: int
EDGE_TOLERANCE: float

def version() -> str: ...
def instruction_set() -> str: ...
def available_instruction_sets() -> list[str]: ...
def block_sizes() -> dict[str, int]: ...
def place(a: RealArray, b: RealArray, poles: ComplexArray, options: _Options, /) -> _Placed: ...
def place_observer(
    a: RealArray, c: RealArray, poles: ComplexArray, options: _Options, /
) -> _Placed: ...
def place_partial(
    a: RealArray, b: RealArray, poles: ComplexArray, options: _Options, keep: Region, /
) -> _Placed: ...
def place_batch(
    a: RealArray,
    b: RealArray,
    poles: NDArray[Any],
    options: _Options,
    progress: Callable[[int], object] | None,
    /,
) -> tuple[RealArray, NDArray[np.uint8], RealArray, dict[int, str]]: ...
def time_shifted_solves(
    a: RealArray, b: RealArray, poles: ComplexArray, extended: bool, workers: int, /
) -> float: ...
def diagnose(
    a: RealArray, b: RealArray, gain: RealArray, poles: ComplexArray, condition: bool, /
) -> _Diagnostics: ...
def assign_first_row(h: RealArray, poles: ComplexArray, precision: int, /) -> RealArray: ...

# The fields of a Controllability or an Observability, in order.
_Verdict: TypeAlias = tuple[bool, int, tuple[int, ...], ComplexArray, ComplexArray, bool, float]
_Search: TypeAlias = tuple[bool, float, ComplexArray, RealArray, int]

def require_pair(a: RealArray, b: RealArray, /) -> None: ...
def require_output_pair(a: RealArray, c: RealArray, /) -> None: ...
def staircase(
    a: RealArray, b: RealArray, tol: float | None, /
) -> tuple[RealArray, RealArray, RealArray, tuple[int, ...], int]: ...
def controllability(
    a: RealArray, b: RealArray, discrete: bool, tol: float | None, /
) -> tuple[_Verdict, str]: ...
def observability(
    a: RealArray, c: RealArray, discrete: bool, tol: float | None, /
) -> tuple[_Verdict, str]: ...
def distance(
    a: RealArray,
    b: RealArray,
    rtol: float,
    max_evaluations: int,
    real_axis: bool,
    progress: Callable[[int, float, float], object] | None,
    /,
) -> tuple[float, float, bool, complex, ComplexArray, ComplexArray, int, str]: ...
def krylov_test(
    a: RealArray, b: RealArray, single: bool, tol: float | None, /
) -> tuple[bool, float, int, RealArray, RealArray]: ...
def hautus_test(
    a: RealArray, b: RealArray, single: bool, tol: float | None, /
) -> tuple[bool, float, ComplexArray, RealArray]: ...
def feedback_test(
    a: RealArray, b: RealArray, single: bool, tol: float | None, seed: int, /
) -> tuple[bool, float, RealArray, ComplexArray, ComplexArray, float]: ...
def algorithm_a(a: RealArray, b: RealArray, tol: float, max_evaluations: int, /) -> _Search: ...
def algorithm_b(a: RealArray, b: RealArray, tol: float, max_evaluations: int, /) -> _Search: ...
def solve_real_equation(
    a: RealArray, b: RealArray | None, c: RealArray, discrete: bool, /
) -> tuple[RealArray, str]: ...
def solve_complex_equation(
    a: ComplexArray, b: ComplexArray | None, c: ComplexArray, discrete: bool, /
) -> tuple[ComplexArray, str]: ...

# Inside, boundary, outside, proved.
_Count: TypeAlias = tuple[int, int, int, bool]

def count_real_parts(a: RealArray, region: Region, /) -> list[tuple[list[int], _Count]]: ...
def count_complex_parts(a: ComplexArray, region: Region, /) -> list[tuple[list[int], _Count]]: ...
def count_zeros(coefficients: ComplexArray, region: Region, /) -> _Count: ...

# For each eigenvalue: itself, its blocks, and its three gaps. Then the tolerance and the warning.
_Jordan: TypeAlias = tuple[list[tuple[complex, tuple[int, ...], float, float, float]], float, str]

def real_jordan_structure(a: RealArray, tol: float | None, /) -> _Jordan: ...
def complex_jordan_structure(a: ComplexArray, tol: float | None, /) -> _Jordan: ...
def real_symmetrizer(a: RealArray, definite: bool, /) -> tuple[RealArray, str]: ...
def complex_symmetrizer(a: ComplexArray, definite: bool, /) -> tuple[ComplexArray, str]: ...
