from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._types import ComplexArray, RealArray

# Method, precision, check, sensitivity, tol, gain weight, workers, basis, discrete, objective,
# near, eigenvectors, pattern, E.
_Options: TypeAlias = tuple[
    int,
    int,
    bool,
    bool,
    float | None,
    float,
    int,
    bool,
    bool | None,
    int,
    RealArray | None,
    ComplexArray | None,
    RealArray | None,
    RealArray | None,
]
# D, pattern, near, seed, budget, discrete, tol, progress, E, the free poles' region.
_SearchOptions: TypeAlias = tuple[
    RealArray | None,
    RealArray | None,
    RealArray | None,
    int,
    int | None,
    bool | None,
    float | None,
    Callable[[int, int], object] | None,
    RealArray | None,
    list[Region],
]

class _Diagnostics(NamedTuple):
    poles: ComplexArray
    pole_error: float
    condition: float | None
    eigenvectors: ComplexArray | None
    warning: str

# The fields of a Placement, by name; None if an argument must first be converted.
_Placed: TypeAlias = dict[str, Any] | None

class _Batch(NamedTuple):
    gains: RealArray
    ok: NDArray[np.uint8]
    pole_errors: RealArray
    midpoint_errors: RealArray
    reasons: dict[int, str]
    proved: bool | None

class Region:
    @staticmethod
    def half_plane(point: complex, normal: complex, /) -> Region: ...
    @staticmethod
    def disk(center: complex, radius: float, /) -> Region: ...
    @staticmethod
    def sector(half_angle: float, direction: float, /) -> Region: ...
    @staticmethod
    def sampled(regions: list[Region], dt: float, /) -> Region: ...
    def depth(self, z: complex, /) -> float: ...

MAX_ORDER: int
MAX_SPARSE_ORDER: int
EDGE_TOLERANCE: float

def version() -> str: ...
def instruction_set() -> str: ...
def available_instruction_sets() -> list[str]: ...
def usable_cores() -> int: ...
def block_sizes() -> dict[str, int]: ...
def place(a: object, b: object, poles: object, options: _Options | None, /) -> _Placed: ...
def place_observer(a: object, c: object, poles: object, options: _Options | None, /) -> _Placed: ...
def place_partial(
    a: object, b: object, poles: object, options: _Options | None, keep: Region, /
) -> _Placed: ...
def place_moving(
    a: object,
    b: object,
    poles: object,
    options: _Options | None,
    move: Region | list[complex],
    /,
) -> _Placed: ...
def place_batch(
    a: RealArray,
    b: RealArray,
    e: RealArray | None,
    poles: NDArray[Any],
    options: _Options | None,
    progress: Callable[[int], object] | None,
    is_schedule: bool,
    between: bool,
    /,
) -> _Batch: ...
def place_output(
    a: RealArray, b: RealArray, c: RealArray, poles: list[complex], options: _SearchOptions, /
) -> tuple[dict[str, Any], RealArray]: ...
def place_in_region(
    a: RealArray, b: RealArray, c: RealArray, regions: list[Region], options: _SearchOptions, /
) -> tuple[dict[str, Any], RealArray]: ...
def place_set(
    stacks: _System,
    e: RealArray | None,
    between: bool,
    regions: list[Region],
    options: _SearchOptions,
    /,
) -> tuple[dict[str, Any], RealArray]: ...
def time_shifted_solves(
    a: RealArray, b: RealArray, poles: ComplexArray, extended: bool, workers: int, /
) -> float: ...
def diagnose(
    a: RealArray,
    left: RealArray,
    right: RealArray,
    e: RealArray | None,
    poles: ComplexArray,
    with_vectors: bool,
    discrete: bool | None,
    /,
) -> _Diagnostics: ...
def fragility(
    a: RealArray,
    b: RealArray,
    gain: RealArray,
    e: RealArray | None,
    outputs: tuple[RealArray, RealArray] | None,
    poles: ComplexArray,
    discrete: bool | None,
    /,
) -> float: ...
def diagnose_values(
    values: ComplexArray, poles: ComplexArray, rate: float, discrete: bool | None, /
) -> _Diagnostics: ...
def place_subspace(
    basis: RealArray,
    a_product: RealArray,
    e_product: RealArray,
    b: RealArray,
    poles: ComplexArray,
    options: _Options | None,
    selection: Region | list[complex] | None,
    is_kept: bool,
    units: RealArray,
    /,
) -> dict[str, Any]: ...
def require_request(poles: ComplexArray, options: _Options | None, /) -> None: ...
def assign_first_row(h: RealArray, poles: ComplexArray, precision: int, /) -> RealArray: ...

class _Staircase(NamedTuple):
    a: RealArray
    b: RealArray
    q: RealArray
    block_sizes: tuple[int, ...]
    dimension: int

# But for the warning, the fields of a Controllability or an Observability, in order.
class _FixedModes(NamedTuple):
    whole: bool
    dimension: int
    indices: tuple[int, ...]
    poles: ComplexArray
    directions: ComplexArray
    stable: bool
    margin: float
    warning: str

class _Distance(NamedTuple):
    lower: float
    upper: float
    converged: bool
    point: complex
    delta_a: ComplexArray
    delta_b: ComplexArray
    evaluations: int
    warning: str

_Search: TypeAlias = tuple[bool, float, ComplexArray, RealArray, int]

def one_of_each_pair(values: ComplexArray, /) -> ComplexArray: ...
def require_pair(a: RealArray, b: RealArray, /) -> None: ...
def require_output_pair(a: RealArray, c: RealArray, /) -> None: ...
def staircase(a: RealArray, b: RealArray, tol: float | None, /) -> _Staircase: ...
def controllability(
    a: RealArray, b: RealArray, discrete: bool, tol: float | None, e: RealArray | None, /
) -> _FixedModes: ...
def observability(
    a: RealArray, c: RealArray, discrete: bool, tol: float | None, e: RealArray | None, /
) -> _FixedModes: ...
def distance(
    a: RealArray,
    b: RealArray,
    rtol: float,
    max_evaluations: int,
    real_axis: bool,
    real: bool,
    progress: Callable[[int, float, float], object] | None,
    /,
) -> _Distance: ...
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
def solve_real_generalized(
    a: RealArray, e: RealArray, q: RealArray, discrete: bool, /
) -> tuple[RealArray, str]: ...
def solve_complex_generalized(
    a: ComplexArray, e: ComplexArray, q: ComplexArray, discrete: bool, /
) -> tuple[ComplexArray, str]: ...

class _Kalman(NamedTuple):
    a: RealArray
    b: RealArray
    c: RealArray
    t: RealArray
    poles: list[ComplexArray]
    margin: float
    warning: str

class _Minimal(NamedTuple):
    a: RealArray
    b: RealArray
    c: RealArray
    uncontrollable: ComplexArray
    unobservable: ComplexArray
    response_error: float
    margin: float
    warning: str

def kalman_decomposition(
    a: RealArray, b: RealArray, c: RealArray, tol: float | None, /
) -> _Kalman: ...
def minimal_realization(
    a: RealArray, b: RealArray, c: RealArray, discrete: bool, tol: float | None, /
) -> _Minimal: ...
def transmission_zeros(
    a: RealArray, b: RealArray, c: RealArray, d: RealArray, tol: float | None, /
) -> tuple[ComplexArray, str]: ...
def gramian(
    a: RealArray,
    b: RealArray,
    discrete: bool,
    factor: bool,
    horizon: float | None,
    e: RealArray | None,
    /,
) -> tuple[RealArray, str]: ...
def hankel_singular_values(
    a: RealArray, b: RealArray, c: RealArray, discrete: bool, /
) -> tuple[RealArray, str]: ...

_System: TypeAlias = tuple[RealArray, RealArray, RealArray, RealArray]
# Whether time is discrete, the sampling period, and E.
_Timing: TypeAlias = tuple[bool, float | None, RealArray | None]

def peak_gain(system: _System, timing: _Timing, /) -> tuple[float, float, float, float, str]: ...
def stability_radius(
    a: RealArray, b: RealArray, c: RealArray, timing: _Timing, /
) -> tuple[float, float, float, float, ComplexArray, str]: ...

class _Margins(NamedTuple):
    stable: bool
    inputs: RealArray  # a row for each: the least and greatest gain, phase, delay and crossover
    disk: float
    disk_frequency: float
    peak_sensitivity: float
    warning: str

def gain_margins(a: RealArray, b: RealArray, gain: RealArray, timing: _Timing, /) -> _Margins: ...
def controller_margins(plant: _System, controller: _System, timing: _Timing, /) -> _Margins: ...

# Poles, regions, a gain, the options for the poles, and the seed.
_Request: TypeAlias = tuple[list[complex], list[Region], RealArray | None, _Options | None, int]
# Whether the plant is sampled, the period, the delay, and the lower and upper limits.
_Loop: TypeAlias = tuple[bool, float | None, float, list[float], list[float]]

class _Controller(NamedTuple):
    system: _System
    anti_windup: RealArray
    lower: RealArray
    upper: RealArray
    plant: _System
    delay_states: int
    tracked: tuple[int, ...]
    measures_state: bool
    gain: RealArray
    feedforward: RealArray
    observer_gain: RealArray | None
    model: tuple[RealArray, RealArray]
    poles: ComplexArray
    steady_state: RealArray | None
    margins: _Margins
    warning: str
    worst_plant: int | None
    plant_poles: list[ComplexArray]
    pid: _System | None

def design_controller(
    plant: _System,
    e: RealArray | None,
    loop: _Loop,
    poles: _Request,
    observer_poles: _Request | None,
    observer: int,
    integral: bool,
    resonant: list[float],
    tracked: list[int] | None,
    feedforward: bool | None,
    /,
) -> _Controller: ...
def tune_controller(
    plants: list[tuple[_System, RealArray | None]],
    regions: list[Region],
    loop: _Loop,
    order: int,
    form: int,
    max_speed: float | None,
    min_disk: float | None,
    seed: int,
    max_evaluations: int | None,
    progress: Callable[[int, int], object] | None,
    /,
) -> _Controller: ...
def sample_plant(plant: _System, e: RealArray | None, loop: _Loop, /) -> _System: ...
def choose_poles(order: int, scale: float, is_time: bool, prototype: int, /) -> ComplexArray: ...

# Inside, boundary, outside, proved.
_Count: TypeAlias = tuple[int, int, int, bool]

def count_real_parts(
    a: RealArray, region: Region, e: RealArray | None, /
) -> list[tuple[list[int], _Count]]: ...
def count_complex_parts(
    a: ComplexArray, region: Region, e: RealArray | None, /
) -> list[tuple[list[int], _Count]]: ...
def count_zeros(coefficients: ComplexArray, region: Region, /) -> _Count: ...

# For each eigenvalue: itself, its blocks, and its three gaps. Then the tolerance and the warning.
_Jordan: TypeAlias = tuple[list[tuple[complex, tuple[int, ...], float, float, float]], float, str]

def real_jordan_structure(a: RealArray, tol: float | None, /) -> _Jordan: ...
def complex_jordan_structure(a: ComplexArray, tol: float | None, /) -> _Jordan: ...

class _JordanBasis(NamedTuple):
    t: ComplexArray
    residual: float
    condition: float
    warning: str

def jordan_basis(
    a: ComplexArray, blocks: list[tuple[complex, tuple[int, ...]]], tol: float, /
) -> _JordanBasis: ...
def real_symmetrizer(a: RealArray, definite: bool, /) -> tuple[RealArray, str]: ...
def complex_symmetrizer(a: ComplexArray, definite: bool, /) -> tuple[ComplexArray, str]: ...
