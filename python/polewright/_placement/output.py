"""Output feedback, and poles anywhere in a region."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .._input.arguments import (
    flag,
    input_pair,
    is_system,
    lacks_states,
    optional_function,
    optional_number,
    period_of,
    split_descriptor,
    time_base,
    whole_number,
    whole_system,
)
from .._input.arrays import complex_vector, real_matrix
from .._input.plant_sets import PlantStacks, is_set, read_set
from .._input.regions import (
    RegionLike,
    Sampled,
    Shape,
    read_regions,
    require_own_period,
    stable_region,
    warn_if_for_s_plane,
)
from .._input.systems import holds_systems
from .._types import MatrixLike, RealArray
from .loops import DenseLoop
from .options import read_gain, read_pattern
from .place import as_placement
from .result import Placement


def place_output(
    A: MatrixLike,
    B: MatrixLike = None,
    C: MatrixLike = None,
    poles: MatrixLike = None,
    *,
    D: MatrixLike = None,
    E: MatrixLike = None,
    pattern: MatrixLike = None,
    near: MatrixLike = None,
    seed: int = 0,
    discrete: bool | None = None,
    tol: float | None = None,
    max_evaluations: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    region: RegionLike | Sequence[RegionLike] | None = None,
) -> Placement:
    """Find a gain for u = -K y that makes `poles` eigenvalues of A - B K C.

    The search is not convex, so a failure does not show that no gain exists. One usually does if K
    has more free entries than there are poles. Any freedom left is spent on a small gain. If C has
    full column rank and nothing else constrains K, the loop is that of `place`.

    Parameters
    ----------
    A : array_like, shape (n, n), or a system
        A state-space system or a transfer function stands for all four matrices:
        ``place_output(system, poles)``.
    B : array_like, shape (n, m) or (n,)
    C : array_like, shape (p, n) or (n,)
    poles : array_like
        At most n. The others are `Placement.free_poles`, and are made stable if the search can.
    D : array_like, shape (p, m), optional
        With y = C x + D u, the closed loop is A - B (I + K D)^-1 K C.
    E : array_like, shape (n, n), optional
        For E x' = A x + B u, with a nonsingular E.
    pattern : array_like of bool, shape (m, p), optional
        False where the gain must be exactly zero.
    near : array_like, shape (m, p), optional
        The gain to start from and to stay closest to, instead of zero.
    seed : int
        Chooses the other starting points. The same seed gives the same gain.
    discrete, tol
        As for `place`.
    max_evaluations : int, optional
        How many gains may be tried before one works. The default is 50,000 up to n = 20, and falls
        with the cube of n to 1000.
    progress : callable, optional
        Called as ``progress(evaluations, max_evaluations)`` every hundred evaluations, and at the
        end. An exception from it stops the search.
    region : optional
        Where the other poles are to lie, given as for `place_in_region`. Without it they are only
        made stable, and may be very slow.

    Returns
    -------
    Placement

    Raises
    ------
    UncontrollableError
        If `poles` has no room for a pole that is uncontrollable, unobservable, or fixed by the
        pattern. The message says which.
    ConvergenceError
        If the search ends without a solution. Its `gain` and `poles` are the best found.

    Warns
    -----
    AccuracyWarning
        As `place` does, and if a free pole is not stable, or is outside `region`.

    Examples
    --------
    >>> import polewright as pw
    >>> result = pw.place_output([[0, 1], [0, -3]], [0, 1], [1, 0], [-1])
    >>> result.gain.round(12), result.free_poles.real.round(12)
    (array([[2.]]), array([-2.]))
    """
    if poles is None and is_system(A):
        B, poles = None, B
    A, E = split_descriptor(A, E)
    a, b, c, d = whole_system(A, B, C, D)
    request = complex_vector(poles, "poles").tolist()
    e = None if E is None else real_matrix(E, "E")
    time = time_base(A, discrete)
    shapes = () if region is None else read_regions(region, "region")
    time = _time_for(shapes, time, period_of(A, "system"))
    warn_if_for_s_plane(shapes, time)
    options = _options(b, d, e, pattern, near, seed, time, tol, max_evaluations, progress, shapes)
    fields, on_states = _core.place_output(a, b, c, request, options)
    return _with_outputs(fields | {"region": shapes or None}, on_states, c, d, e, A)


def place_in_region(
    A: MatrixLike,
    B: MatrixLike = None,
    region: RegionLike | Sequence[RegionLike] | None = None,
    *,
    C: MatrixLike = None,
    D: MatrixLike = None,
    E: MatrixLike = None,
    pattern: MatrixLike = None,
    near: MatrixLike = None,
    seed: int = 0,
    discrete: bool | None = None,
    tol: float | None = None,
    max_evaluations: int | None = None,
    progress: Callable[[int, int], object] | None = None,
    between: bool = False,
) -> Placement:
    """Find a small gain that puts every pole inside a region, as `count_eigenvalues` proves.

    The gain is zero, or `near`, if that will do. Otherwise poles end a little inside the edge, so
    ask for the decay and damping that you need, and not only for stability.

    If any of A, B, C, D and E is a stack of matrices, or A is a list of systems, the call finds one
    gain for all those plants. The leading axes of the stacks are broadcast together.

    Parameters
    ----------
    A, B : array_like
        ``place_in_region(system, region)`` feeds back the states of a state-space system, or with
        ``C=system.C`` its outputs, D included. Of a transfer function it feeds back the outputs.
    region : {"left", "unit-disk", ...}, HalfPlane, Disk, Sector, Sampled, or a list of them
        A list means their intersection. The default is the region of stability. In discrete time
        they are regions of the z-plane.
    C : array_like, shape (p, n), optional
        Feed back these outputs instead of the states.
    D, E, pattern, near, seed, discrete, tol, max_evaluations, progress
        As for `place_output`.
    between : bool
        Take the leading axes as a grid of up to four parameters, and cover the plants between its
        points too: those whose A, B and C are interpolated linearly along each axis. D and E must
        then be the same in all. `Placement.proved` says whether Lyapunov certificates prove it.

    Returns
    -------
    Placement
        With `region` and `margin`, and for a set of plants `worst_plant` and `plant_poles`.

    Raises
    ------
    UncontrollableError
        If a pole that no such gain moves is outside the region.
    NoSolutionError
        If the region holds neither a real point nor a conjugate pair.
    ConvergenceError
        As for `place_output`. With free state feedback, only if the loop would be too sensitive for
        double precision. For a set, the message names the plants that conflict.

    Warns
    -----
    AccuracyWarning
        If the computed poles are inside, but so sensitive that this cannot be proved. In discrete
        time, if a region seems meant for the s-plane, or the loop is not stable. With `between`, if
        no plant is found to fail but a cell of the grid is not proved; the message names the cell.

    Examples
    --------
    >>> import polewright as pw
    >>> wanted = [pw.HalfPlane(-1, -1), pw.Sector.from_damping(0.7)]
    >>> result = pw.place_in_region([[0, 1], [9, 0]], [0, 1], wanted)
    >>> all(pole in region for pole in result.poles for region in wanted)
    True
    """
    if region is None and holds_systems(A):
        B, region = None, B
    if C is None and D is not None:
        raise InputError("D belongs to the outputs, so it needs C")
    is_many = is_set(A, B, C, D, E)
    if flag(between, "between") and not is_many:
        raise InputError("between needs a set of plants: stacks of matrices, or a list of systems")
    plants = read_set(A, B, C, D, E, discrete) if is_many else _one_plant(A, B, C, D, E, discrete)
    (a, b, c, d), e, has_outputs, time, dt = plants
    shapes = read_regions(stable_region(bool(time)) if region is None else region, "region")
    time, regions = _time_for(shapes, time, dt), [shape._in_core() for shape in shapes]
    own_d, own_e = (None, None) if is_many else (d, e)
    options = _options(b, own_d, own_e, pattern, near, seed, time, tol, max_evaluations, progress)
    has_warned = warn_if_for_s_plane(shapes, time)
    if is_many:
        fields, on_states = _core.place_set((a, b, c, d), e, between, regions, options)
        worst = tuple(map(int, np.unravel_index(fields["worst_plant"], a.shape[:-2])))
        fields["worst_plant"] = worst[0] if len(worst) == 1 else worst
        fields["plant_poles"] = np.reshape(fields["plant_poles"], a.shape[:-1])
        fields["plant_poles"].setflags(write=False)
        c, d, e = c[worst], d[worst], None if e is None else e[worst]
    else:
        fields, on_states = _core.place_in_region(a, b, c, regions, options)
    sampled = [float(shape.dt) for shape in shapes if isinstance(shape, Sampled)]
    fields |= {"region": shapes, "_dt": dt or next(iter(sampled), None)}
    result = (
        _with_outputs(fields, on_states, c, d, e, None) if has_outputs else as_placement(fields, e)
    )
    every_pole = result.poles if result.plant_poles is None else result.plant_poles
    if time and not has_warned and (largest := abs(every_pole).max(initial=0)) >= 1:
        warn_if_doubtful(
            f"time is discrete, and the region admits a pole of modulus {largest:.3g}, so the loop "
            'is not stable; add "unit-disk" to the regions'
        )
    return result


def _one_plant(
    A: MatrixLike, B: MatrixLike, C: MatrixLike, D: MatrixLike, E: MatrixLike, discrete: object
) -> PlantStacks:
    A, E = split_descriptor(A, E)
    if lacks_states(A):
        system = whole_system(A, B, C, D)
    elif C is None:
        a, b = input_pair(A, B)
        system = whole_system(a, b, np.eye(len(a) if a.shape == a.shape[::-1] else 0), None)
    else:
        system = whole_system(*input_pair(A, B), C, _feedthrough(A, C) if D is None else D)
    e, has_outputs = None if E is None else real_matrix(E, "E"), C is not None or lacks_states(A)
    return PlantStacks(system, e, has_outputs, time_base(A, discrete), period_of(A, "system"))


def _feedthrough(A: MatrixLike, C: MatrixLike) -> RealArray | None:
    """The D of a system, if C is that of its own outputs."""
    if not is_system(A):
        return None
    *_, c, d = whole_system(A, None, None, None)
    if np.array_equal(real_matrix(C, "C", vector_as="row"), c):
        return d
    if d.any():
        warn_if_doubtful(
            "the system has a D, but C is not its own, so these outputs are taken to have no "
            "feedthrough; pass D to say what they have, or D=0"
        )
    return None


def _time_for(shapes: tuple[Shape, ...], time: bool | None, dt: float | None) -> bool | None:
    """A sampled region says that time is discrete."""
    require_own_period(shapes, time, dt)
    return True if any(isinstance(shape, Sampled) for shape in shapes) else time


def _options(
    b: RealArray,
    d: RealArray | None,
    e: RealArray | None,
    pattern: MatrixLike,
    near: MatrixLike,
    seed: object,
    discrete: bool | None,
    tol: object,
    max_evaluations: object,
    progress: Callable[[int, int], object] | None,
    free_region: tuple[Shape, ...] = (),
) -> "_core._SearchOptions":
    vector_as = "row" if b.shape[-1] == 1 else "column"
    return (
        d,
        None if pattern is None else read_pattern(pattern, vector_as),
        None if near is None else read_gain(near, vector_as),
        whole_number(seed, "seed"),
        None if max_evaluations is None else whole_number(max_evaluations, "max_evaluations"),
        discrete,
        optional_number(tol, "tol"),
        optional_function(progress, "progress"),
        e,
        [shape._in_core() for shape in free_region],
    )


def _with_outputs(
    fields: dict[str, Any],
    on_states: RealArray,
    c: RealArray,
    d: RealArray,
    e: RealArray | None,
    given: MatrixLike,
) -> Placement:
    a, b, _ = fields["_loop"]
    fields["_loop"] = a, b, on_states
    outputs = c.copy(), d.copy(), fields["gain"]
    fields["_model"] = DenseLoop(a, b, on_states, None if e is None else e.copy(), outputs)
    return as_placement(fields, None, given)
