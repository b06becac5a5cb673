"""From a plant and its wanted poles to a whole controller."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, get_args

from .. import _core
from .._errors import InputError
from .._input.arguments import choice, flag, lacks_states, whole_number
from .._input.arrays import complex_vector
from .._input.regions import RegionLike, holds_regions, read_s_plane_regions
from .._placement.options import Method, Objective, Precision, read_gain, read_options, with_guides
from .._types import MatrixLike
from .arguments import read_loop, read_plant, real_vector
from .controller import Controller, as_controller

# In the order of the C++ enumeration.
Observer: TypeAlias = Literal["predictor", "current", "reduced"]
Poles: TypeAlias = MatrixLike | RegionLike | Sequence[RegionLike]

_DEFAULTS: dict[str, Any] = {
    "objective": "auto",
    "near": None,
    "eigenvectors": None,
    "pattern": None,
    "method": "auto",
    "precision": "auto",
    "tol": None,
    "gain_weight": 0.0,
    "seed": 0,
}


def design_controller(
    plant: MatrixLike,
    poles: Poles = None,
    *,
    observer_poles: Poles = None,
    observer: Observer = "predictor",
    dt: float | None = None,
    delay: float = 0,
    integral: bool = False,
    resonant: MatrixLike = (),
    tracked: MatrixLike = None,
    limits: tuple[MatrixLike, MatrixLike] | None = None,
    feedforward: bool | None = None,
    gain: MatrixLike = None,
    observer_gain: MatrixLike = None,
    discrete: bool | None = None,
    E: MatrixLike = None,
    objective: Objective = "auto",
    near: MatrixLike = None,
    eigenvectors: MatrixLike = None,
    pattern: MatrixLike = None,
    method: Method = "auto",
    precision: Precision = "auto",
    tol: float | None = None,
    gain_weight: float = 0.0,
    seed: int = 0,
    observer_options: Mapping[str, Any] | None = None,
) -> Controller:
    """Design a whole controller: state feedback, an observer, integral action and feedforward.

    The call then assembles the loop, and checks its poles, its steady state and its margins.

    Parameters
    ----------
    plant : a system, or a tuple (A, B, C) or (A, B, C, D)
        A state-space system or a transfer function, continuous or sampled.
    poles : array_like, or a region or a list of regions
        They are in the s-plane, also for a sampled loop. Give one pole for each state of the plant,
        one for each integrator and two for each resonator. The states that remember a delay go to
        z = 0 by themselves.
    observer_poles : array_like, or a region or a list of regions, optional
        The observer's poles, also in the s-plane. Without them or `observer_gain`, the controller's
        measurement y is the plant's whole state.
    observer : {"predictor", "current", "reduced"}
        "predictor" corrects the next estimate, so its poles are those of A - L C. "current" is for
        a sampled loop. It corrects the estimate before u is computed, and its poles are those of
        A - L C A. "reduced" estimates only what the p outputs do not give, and has n - p poles.
    dt : float, optional
        The controller's sampling period. A continuous plant is sampled with a zero-order hold.
    delay : float
        A delay at the plant's input, in units of time. It needs a sampled loop. For a continuous
        plant it need not be a whole number of samples.
    integral : bool
        Add an integrator for each tracked output, so that constant disturbances leave no error.
    resonant : array_like
        Frequencies, in radians per unit of time. For each, every tracked output gets a resonator,
        so that sinusoidal references and disturbances of that frequency leave no error.
    tracked : array_like of int, optional
        The outputs that follow the reference, counted from 0. The default is all of them.
    limits : (low, high), optional
        Limits on u. Each side is one number, one for each input, or None. The observer is given the
        limited input, and integrators and resonators are kept from winding up.
    feedforward : bool, optional
        Whether the reference also acts on u directly, by the gain that makes the tracked outputs
        settle at it. By default it does unless `integral` is set, where it would cause overshoot.
    gain, observer_gain : array_like, optional
        Your own gains in place of `poles` and `observer_poles`, such as a regulator's or a Kalman
        filter's. They act on the sampled plant if there is one; see `Controller.model`.
    discrete : bool, optional
        True if a tuple of matrices is sampled already.
    E : array_like, optional
        A nonsingular E in the plant's E x' = A x + B u.
    objective, near, eigenvectors, pattern, method, precision, tol, gain_weight
        For the feedback gain, as in `place`.
    seed : int
        For the search in a region, as in `place_in_region`.
    observer_options : mapping, optional
        Any of those nine options, for the observer's gain.

    Returns
    -------
    Controller

    Raises
    ------
    InputError
        For a bad argument, such as a wrong number of poles, or one past the Nyquist frequency.
    NoSolutionError
        If the tracked outputs outnumber the inputs, or a zero of the plant blocks the integrator, a
        resonator or the feedforward.
    UncontrollableError
        If a pole that must move is uncontrollable or unobservable.

    Warns
    -----
    AccuracyWarning
        If the assembled loop is not stable, misses a pole or the reference, or has a disk margin
        below 0.25. The message says what to change.

    Examples
    --------
    >>> import polewright as pw
    >>> motor = [[0, 1], [0, -2]], [0, 30], [1, 0]
    >>> servo = pw.design_controller(
    ...     motor, pw.choose_poles(3, settling_time=0.5), observer_poles=[-60, -80],
    ...     integral=True, dt=0.001)
    >>> round(servo.simulate().settling_time, 2)
    0.5
    """
    system, e = read_plant(plant, E)
    (n, m), p = system[1].shape, len(system[2])
    loop = read_loop(plant, discrete, dt, delay, limits, m)
    kind = choice(observer, "observer", get_args(Observer))
    given = objective, near, eigenvectors, pattern, method, precision, tol, gain_weight, seed
    feedback = _request(poles, gain, dict(zip(_DEFAULTS, given, strict=True)), "")

    is_observed = observer_poles is not None or observer_gain is not None
    if not is_observed and (observer == "reduced" or lacks_states(plant)):
        if n != p or observer == "current":
            raise InputError(
                f"observer_poles is missing. The outputs do not give the plant's {n} states, so "
                f"pass {n} poles, or {max(n - p, 0)} with observer='reduced'"
            )
        is_observed, observer_poles, kind = True, [], get_args(Observer).index("reduced")
    if observer_options and not is_observed:
        raise InputError("observer_options has no effect without observer_poles")
    options = _read_observer_options(observer_options)
    estimation = (
        _request(observer_poles, observer_gain, options, "observer_") if is_observed else None
    )
    found = _core.design_controller(
        system,
        e,
        loop,
        feedback,
        estimation,
        kind,
        flag(integral, "integral"),
        real_vector(resonant, "resonant").tolist(),
        None if tracked is None else _read_tracked(tracked),
        None if feedforward is None else flag(feedforward, "feedforward"),
    )
    regions = read_s_plane_regions(poles, "poles") if holds_regions(poles) else None
    asked = len(feedback[0]) + (len(estimation[0]) if estimation else 0)
    # The plant and the controller each remember the delayed inputs.
    return as_controller(found, loop, asked, 2 * found.delay_states, region=regions)


def _read_tracked(tracked: MatrixLike) -> list[int]:
    items = list(tracked) if isinstance(tracked, list | tuple) else [tracked]
    if any(isinstance(x, bool) or getattr(x, "dtype", None) == "bool" for x in items):
        raise InputError("tracked must hold the numbers of outputs, not True and False")
    return [whole_number(x, "each of tracked") for x in real_vector(tracked, "tracked").tolist()]


def _read_observer_options(given: object) -> dict[str, Any]:
    if given is None:
        return _DEFAULTS
    if not isinstance(given, Mapping) or not given.keys() <= _DEFAULTS.keys():
        raise InputError(
            f"observer_options must be a mapping with keys among {', '.join(_DEFAULTS)}, "
            f"not {given!r}"
        )
    return _DEFAULTS | dict(given)


def _request(
    poles: Poles, gain: MatrixLike, given: dict[str, Any], prefix: str
) -> "_core._Request":
    if (poles is None) == (gain is None):
        cause = "is missing" if poles is None else "must be left out"
        raise InputError(f"{prefix}poles {cause}; give either that or {prefix}gain")
    vector_as = "column" if prefix else "row"
    options = read_options(
        given["method"],
        given["precision"],
        True,
        given["tol"],
        given["gain_weight"],
        None,
        objective=given["objective"],
    )
    near, vectors, pattern = given["near"], given["eigenvectors"], given["pattern"]
    if not near is vectors is pattern is None:
        options = with_guides(options, near, vectors, pattern, vector_as)
    seed = whole_number(given["seed"], "seed")
    if gain is not None:
        return [], [], read_gain(gain, vector_as, f"{prefix}gain"), options, seed
    if holds_regions(poles):
        regions = [shape._in_core() for shape in read_s_plane_regions(poles, f"{prefix}poles")]
        return [], regions, None, options, seed
    return complex_vector(poles, f"{prefix}poles").tolist(), [], None, options, seed
