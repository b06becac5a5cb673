"""A controller of a given order or form, for one plant or many."""

from collections.abc import Callable, Sequence
from typing import Literal

from .. import _core
from .._errors import InputError
from .._input.arguments import choice, is_system, optional_function, optional_number, whole_number
from .._input.regions import RegionLike, read_s_plane_regions
from .._types import MatrixLike
from .arguments import read_loop, read_plant
from .controller import Controller, PidGains, as_controller


def tune_controller(
    plants: MatrixLike,
    region: RegionLike | Sequence[RegionLike] | None = None,
    *,
    order: int = 0,
    form: Literal["PI", "PID"] | None = None,
    dt: float | None = None,
    delay: float = 0,
    max_speed: float | None = None,
    min_disk: float | None = None,
    limits: tuple[MatrixLike, MatrixLike] | None = None,
    discrete: bool | None = None,
    seed: int = 0,
    max_evaluations: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Controller:
    """Find a controller from the error r - y to u, of a given order or form, for one plant or many.

    The search is local, from many starts, so a failure does not show that there is none.

    Parameters
    ----------
    plants : a plant, or a list of plants
        Each is a system, or a tuple (A, B, C) or (A, B, C, D). Their orders may differ.
    region : a region or a list of regions, optional
        Where in the s-plane the poles must lie, also for a sampled loop. They are kept stable too.
        Without a region, the slowest decay of any loop is made as fast as the search can make it.
    order : int
        The controller's number of states. With 0 it is a constant gain.
    form : {"PI", "PID"}, optional
        Instead of an order. The derivative is filtered, and the filter's pole is tuned too, within
        the same region. `Controller.pid` has the gains.
    dt, delay, limits, discrete
        As for `design_controller`.
    max_speed : float, optional
        A bound on the modulus of every pole, in radians per unit of time.
    min_disk : float, optional
        The least disk margin that the loop with any plant may have, between 0 and 2. The fastest
        decay gathers the poles at one point and leaves little margin, so this is usually wanted.
    seed, max_evaluations, progress
        As for `place_output`.

    Returns
    -------
    Controller
        It describes the loop with the plant that has the least disk margin, `worst_plant`.

    Raises
    ------
    InputError
        If there is no region and no `max_speed`, and the decay goes on growing with the gain. That
        is taken to be so if the controller can place every pole, or if the search drives a pole to
        ten times the speed of the plants' fastest.
    UncontrollableError
        If some plant has a pole outside the region that no such controller moves.
    ConvergenceError
        If the search ends without a controller. The message names the plants that conflict.

    Warns
    -----
    AccuracyWarning
        If a disk margin is below 0.25 and there is no `min_disk`, or if the poles are so sensitive
        that they cannot be proved to be inside.

    Examples
    --------
    >>> import polewright as pw
    >>> from scipy import signal
    >>> plants = [signal.lti([k], [1, 3, 3, 1]) for k in (0.8, 1.2)]
    >>> found = pw.tune_controller(plants, pw.HalfPlane(-0.15, -1), form="PI", min_disk=0.8)
    >>> found.margins.disk > 0.8 and found.simulate().overshoot < 0.2
    True
    """
    listed = _listed(plants)
    read = []
    for k, plant in enumerate(listed):
        try:
            read.append(read_plant(plant, None))
        except InputError as error:
            raise InputError(f"in plants[{k}]: {error}") from None
    loops = [read_loop(x, discrete, dt, delay, limits, read[0][0][1].shape[1]) for x in listed]
    if len({loop[:2] for loop in loops}) > 1:
        raise InputError("plants must all be continuous, or all be sampled with one period")
    shapes = None if region is None else read_s_plane_regions(region, "region")
    found = _core.tune_controller(
        read,
        [shape._in_core() for shape in shapes or ()],
        loops[0],
        whole_number(order, "order"),
        0 if form is None else 1 + choice(form, "form", ("PI", "PID")),
        optional_number(max_speed, "max_speed"),
        optional_number(min_disk, "min_disk"),
        whole_number(seed, "seed"),
        None if max_evaluations is None else whole_number(max_evaluations, "max_evaluations"),
        optional_function(progress, "progress"),
    )
    pid = None if found.pid is None else PidGains(*found.pid[:3], found.pid[3].ravel())
    more = {"worst_plant": found.worst_plant, "plant_poles": tuple(found.plant_poles), "pid": pid}
    return as_controller(found, loops[0], 0, 0, region=shapes, **more)


def _listed(plants: MatrixLike) -> list[MatrixLike]:
    """A tuple is one plant's matrices, unless it holds systems."""
    is_list = isinstance(plants, list) or (
        isinstance(plants, tuple) and any(map(is_system, plants))
    )
    if is_list and not plants:
        raise InputError("plants must hold at least one plant, but is empty")
    return list(plants) if is_list else [plants]
