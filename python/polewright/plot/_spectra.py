"""Poles and eigenvalues in the complex plane."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from .._controller.controller import Controller
from .._errors import InputError, ResultOverflowError
from .._input.arguments import is_discrete, real_number, state_matrix, whole_number
from .._input.arrays import any_matrix
from .._input.regions import (
    RegionLike,
    Shape,
    read_region,
    read_regions,
    read_s_plane_regions,
    stable_region,
)
from .._location.count import count_eigenvalues
from .._placement.loops import DenseLoop
from .._placement.result import Placement
from .._types import ComplexArray, MatrixLike, RealArray
from ._canvas import BLUE, GREY, ORANGE, axes, finish_plane, mark, mark_cloud, shade, shade_all
from ._controllers import controller_poles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Regions: TypeAlias = RegionLike | Sequence[RegionLike] | None


def _region_of(placement: Placement, region: Regions) -> tuple[tuple[Shape, ...], str]:
    if not isinstance(placement, Placement):
        raise InputError(
            f"placement must be a Placement, as place returns, not a {type(placement).__name__}"
        )
    if region is not None:
        return read_regions(region, "region"), "region"
    if placement.region is not None:
        return placement.region, "region"
    if placement._discrete is not None:
        return (stable_region(placement._discrete),), "stable"
    request = placement.requested_poles
    is_disk = bool((abs(request) < 1).all() and (request.real >= 0).any())
    return (stable_region(is_disk),), "unit disk" if is_disk else "left half-plane"


def _mark_request(ax: "Axes", placement: Placement) -> None:
    others = placement.kept_poles if placement.free_poles is None else placement.free_poles
    moved = placement.requested_poles[: len(placement.requested_poles) - len(others)]
    mark(ax, moved, "o", GREY, "requested", fillstyle="none", markersize=10)
    mark(ax, placement.kept_poles, "s", GREY, "kept", fillstyle="none", markersize=9)


def _poles_with(placement: Placement, gain: RealArray) -> ComplexArray:
    """The finite poles of a dense loop, with another gain."""
    (a, left, right), model = placement._loop, placement._model
    e, outputs = (model.e, model.outputs) if isinstance(model, DenseLoop) else (None, None)
    with np.errstate(all="ignore"):
        if outputs:
            c, d, _ = outputs
            closed = a - left @ np.linalg.solve(np.eye(len(gain)) + gain @ d, gain) @ c
        else:
            closed = a - (left @ gain if right is placement.gain else gain @ right)
    if not np.isfinite(closed).all():
        raise ResultOverflowError("the closed loop is too large for double precision")
    if e is None:
        return np.linalg.eigvals(closed).astype(complex)
    from scipy.linalg import eigvals

    found: ComplexArray = eigvals(closed, e)
    return found[np.argsort(abs(found))[: len(placement.requested_poles)]]


def poles(
    placement: Placement | Controller, *, region: Regions = None, ax: "Axes | None" = None
) -> "Axes":
    """The open-loop, requested and achieved poles, over the region of stability.

    Parameters
    ----------
    placement : Placement or Controller
        A controller's poles are drawn over lines of equal damping ratio and natural frequency. They
        and `region` are then in the s-plane, also for a sampled loop. For a set of plants, the
        poles of all are drawn as a cloud around those of the worst.
    region : optional
        As for `place_in_region`. By default it is that call's region, or follows the `dt` of the
        system that was placed. Without one it is the left half-plane, or the unit disk if only that
        holds the request.
    ax : matplotlib.axes.Axes, optional
    """
    if isinstance(placement, Controller):
        wanted = (placement.region or "left") if region is None else region
        shapes = read_s_plane_regions(wanted, "region")
        return controller_poles(axes(ax), placement, shapes)
    shapes, label = _region_of(placement, region)
    ax = axes(ax)
    if placement.searched is None:
        mark(ax, _poles_with(placement, np.zeros_like(placement.gain)), "x", ORANGE, "open loop")
    _mark_request(ax, placement)
    if placement.plant_poles is not None:
        mark_cloud(ax, placement.plant_poles.ravel())
    mark(ax, placement.poles, ".", BLUE, "achieved", markersize=8)
    shade_all(ax, shapes, label)
    if placement.margin is not None:
        return finish_plane(ax, f"Poles: at least {placement.margin:.2g} inside their region")
    return finish_plane(ax, f"Poles: largest relative miss {placement.pole_error:.2g}")


def pole_scatter(
    placement: Placement,
    *,
    perturbation: float = 0.01,
    samples: int = 300,
    seed: int = 0,
    region: Regions = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Where the closed loop's poles go when each entry of the gain is a little wrong.

    Parameters
    ----------
    placement : Placement
    perturbation : float
        The largest relative change of an entry, from 0 to 1. Each is drawn uniformly.
    samples : int
        How many gains to draw, from 1 to 100,000.
    seed : int
    region, ax : optional
        As for `poles`.
    """
    shapes, label = _region_of(placement, region)
    size, count = real_number(perturbation, "perturbation"), whole_number(samples, "samples")
    if placement.searched is not None:
        raise InputError("placement is of a sparse plant, whose poles cannot all be found")
    if not 0 <= size <= 1:
        raise InputError(f"perturbation is relative and must be from 0 to 1, but is {size}")
    if not 1 <= count <= 100_000:
        raise InputError(f"samples must be from 1 to 100000, but is {count}")
    rng = np.random.default_rng(whole_number(seed, "seed"))
    ax = axes(ax)

    factors = rng.uniform(1 - size, 1 + size, (count, *placement.gain.shape))
    with np.errstate(all="ignore"):
        found = np.array([_poles_with(placement, placement.gain * factor) for factor in factors])
    mark(ax, found.ravel(), ".", BLUE, "perturbed", markersize=3, alpha=0.5, markeredgewidth=0)
    _mark_request(ax, placement)
    shade_all(ax, shapes, label)
    depths = [shape._in_core().depth for shape in shapes]
    strays = sum(any(depth(z) <= 0 for z in row for depth in depths) for row in found)
    return finish_plane(
        ax, f"Gain off by up to {100 * size:g}%: {count - strays} of {count} stay inside"
    )


def eigenvalues(
    A: MatrixLike, region: RegionLike | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """The computed eigenvalues of A against a region, titled with the count of `count_eigenvalues`.

    That count is the one to trust: rounding can carry a computed eigenvalue across the edge. The
    default region is the left half-plane, or the unit disk for a system in discrete time.
    """
    shape = stable_region(is_discrete(A, None)) if region is None else read_region(region, "region")
    found = count_eigenvalues(A, shape)
    ax = axes(ax)
    values = np.linalg.eigvals(any_matrix(state_matrix(A), "A")).astype(complex)
    if not (np.abs([values.real, values.imag]) <= 1e300).all():
        raise ResultOverflowError("the eigenvalues of A are too large to draw")
    depths = np.array([shape._in_core().depth(z) for z in values])
    on_edge = np.zeros(len(values), bool)
    on_edge[np.argsort(abs(depths))[: found.boundary]] = True
    mark(ax, values[~on_edge & (depths > 0)], "o", BLUE, "inside", markersize=5)
    mark(ax, values[on_edge], "D", GREY, "boundary", markersize=5)
    mark(ax, values[~on_edge & (depths <= 0)], "x", ORANGE, "outside")
    shade(ax, shape, "region")
    title = f"{found.inside} inside, {found.boundary} on the boundary, {found.outside} outside"
    return finish_plane(ax, title if found.proved else f"{title} (not proved)")
