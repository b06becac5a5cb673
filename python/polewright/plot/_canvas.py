"""Axes, the complex plane, and regions drawn on it."""

import cmath
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from .._errors import InputError, MissingDependencyError
from .._input.regions import Disk, HalfPlane, Sampled, Shape
from .._types import ComplexArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# From Okabe and Ito's palette, which readers with any colour vision can tell apart.
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#555555"


def axes(ax: "Axes | None") -> "Axes":
    try:
        from matplotlib.axes import Axes
    except ImportError as error:
        raise MissingDependencyError(
            "polewright.plot needs matplotlib: run `pip install matplotlib`, or install polewright "
            "with the extra [plot]"
        ) from error
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes or None, not a {type(ax).__name__}")
    return ax


def two_axes(ax: "Axes | Sequence[Axes] | None", stacked: bool = False) -> tuple["Axes", "Axes"]:
    """Two panels of a new figure, the two that were given, or one and an inset of it."""
    if isinstance(ax, list | tuple | np.ndarray):
        if len(ax) != 2 or any(panel is None for panel in ax):
            raise InputError("ax must be None, one matplotlib Axes or two of them")
        return axes(ax[0]), axes(ax[1])
    first = axes(cast("Axes | None", ax))
    if ax is not None:
        return first, first.inset_axes((0.66, 0.12, 0.32, 0.26))
    grid = first.figure.add_gridspec(*((2, 1) if stacked else (1, 2)))
    first.set_subplotspec(grid[0])
    if not stacked:
        cast("Figure", first.figure).set_size_inches(9.6, 4.4)
    return first, first.figure.add_subplot(grid[1], sharex=first if stacked else None)


def mark(
    ax: "Axes", points: ComplexArray, marker: str, color: str, label: str, **style: Any
) -> None:
    if points.size:
        ax.plot(points.real, points.imag, marker, color=color, label=label, **style)


def mark_cloud(ax: "Axes", points: ComplexArray) -> None:
    mark(ax, points, ".", BLUE, "all plants", markersize=4, alpha=0.4, markeredgewidth=0)


def finish_plane(ax: "Axes", title: str) -> "Axes":
    ax.set(xlabel="real part", ylabel="imaginary part", title=title)
    handles, labels = ax.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):
        # Under the picture it hides no pole, but only a layout engine makes room for it there.
        below: dict[str, Any] = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, -0.15),
            "ncols": 4,
            "frameon": False,
        }
        has_room = ax.figure.get_constrained_layout()
        legend = ax.legend(
            list(entries.values()), list(entries), columnspacing=1, **(below if has_room else {})
        )
        for line in legend.get_lines():
            line.set(alpha=1, markersize=max(line.get_markersize(), 6))
    return ax


def shade(ax: "Axes", region: Shape, label: str, fill: bool = True) -> None:
    """Widen the view to show the region's edge, and tint the region. Call it after the points."""
    from matplotlib.patches import Polygon

    if isinstance(region, Sampled):
        ax.update_datalim([(1, 0)])
        _trace(ax, (region,), fill, edge=True)
        ax.plot([], [], color=GREEN, label=label)
        return
    if isinstance(region, Disk):
        outline = complex(region.center) + float(region.radius) * np.exp(
            2j * np.pi * np.arange(7200) / 7200
        )
        ax.update_datalim(np.c_[outline.real, outline.imag])
        ax.set_aspect("equal", adjustable="datalim")
    else:
        if isinstance(region, HalfPlane):
            tip, half, direction = (
                complex(region.point),
                np.pi / 2,
                cmath.phase(complex(region.normal)),
            )
        else:
            tip, half, direction = 0j, float(region.half_angle), float(region.direction)
        ax.update_datalim([(tip.real, tip.imag)])
        size = max(ax.dataLim.width, ax.dataLim.height) or 1.0
        if not isinstance(region, HalfPlane) or ax.dataLim.height < size / 1000:
            ax.update_datalim([(tip.real, tip.imag + side * size / 4) for side in (-1, 1)])
        arc = np.exp(1j * (direction + half * np.linspace(-1, 1, 9)))
        outline = tip + 1000 * max(size, *map(abs, ax.get_xlim())) * np.append(0, arc)
    ax.margins(0.1)
    tint = Polygon(
        np.c_[outline.real, outline.imag],
        fc=GREEN + "22" if fill else "none",
        ec=GREEN,
        label=label,
        zorder=0,
    )
    ax.add_artist(tint)  # which, unlike add_patch, leaves the view alone
    ax.autoscale_view()


def shade_all(ax: "Axes", regions: tuple[Shape, ...], label: str) -> None:
    """The same for an intersection: each edge is drawn, and what lies within them all is tinted."""
    if len(regions) == 1:
        shade(ax, regions[0], label)
        return
    for region in regions:
        shade(ax, region, label, fill=False)
    _trace(ax, regions, fill=True, edge=False)


def _trace(ax: "Axes", regions: tuple[Shape, ...], fill: bool, edge: bool) -> None:
    """Draws an intersection from its depth on a grid, around the present view."""
    ax.autoscale_view()
    ax.apply_aspect()
    x, y = (np.linspace(2 * a - b, 2 * b - a, 300) for a, b in (ax.get_xlim(), ax.get_ylim()))
    points = x + 1j * y[:, None]
    depth = np.min([np.vectorize(region._in_core().depth)(points) for region in regions], axis=0)
    limits = ax.dataLim.frozen()
    if fill:
        ax.contourf(x, y, depth, [0, np.inf], colors=[GREEN + "22"], zorder=0)
    if edge and depth.min() < 0 < depth.max():
        ax.contour(x, y, depth, [0], colors=[GREEN], linewidths=1, zorder=0)
    ax.dataLim.set(limits)
    ax.use_sticky_edges = False
    ax.autoscale_view()
