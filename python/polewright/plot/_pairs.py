"""Pictures of how well the inputs reach the states."""

from typing import TYPE_CHECKING

import numpy as np

from .._controllability.staircase import Staircase
from .._distance.distance import distance_to_uncontrollability
from .._errors import InputError, ResultOverflowError
from .._input.arguments import input_pair, whole_number
from .._types import ComplexArray, MatrixLike, RealArray
from ._canvas import GREY, ORANGE, axes, finish_plane, mark

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _least_singular_values(a: RealArray, b: RealArray, points: ComplexArray) -> RealArray:
    pencil, unit = np.hstack([a, b]), np.eye(len(a), len(a) + b.shape[1])
    return np.array([np.linalg.svd(pencil - z * unit, compute_uv=False)[-1] for z in points])


def distance_contours(
    A: MatrixLike, B: MatrixLike = None, *, resolution: int = 60, ax: "Axes | None" = None
) -> "Axes":
    """Contours of the smallest singular value of [A - zI, B], and the z where it is least.

    That value is the distance to uncontrollability, and that z the pole which the nearest
    uncontrollable pair cannot move.

    Parameters
    ----------
    A : array_like, shape (n, n), or state-space system
    B : array_like, shape (n, m) or (n,)
    resolution : int
        The points along each axis, from 4 to 1000. The picture takes half its square in SVDs.
    ax : matplotlib.axes.Axes, optional
    """
    a, b = input_pair(A, B)
    if not 4 <= (count := whole_number(resolution, "resolution")) <= 1000:
        raise InputError(f"resolution must be from 4 to 1000, but is {count}")
    nearest = distance_to_uncontrollability(a, b, rtol=1e-3)
    ax = axes(ax)
    if len(a) == 0:
        return finish_plane(ax, "No states")
    from matplotlib.colors import LogNorm

    values = np.linalg.eigvals(a).astype(complex)
    shown = np.append(values, nearest.point)
    if not np.abs(np.r_[shown.real, shown.imag, nearest.upper]).max() < 1e300:
        raise ResultOverflowError("the eigenvalues of A are too large to draw")
    pad = (
        0.25
        * max(np.ptp(shown.real), 2 * abs(shown.imag).max(), nearest.upper, 1e-6 * abs(shown).max())
        or 1
    )
    # The grid passes through the least point, whose dip may be narrower than a cell.
    x = np.linspace(shown.real.min() - pad, shown.real.max() + pad, count)
    y = np.linspace(0, abs(shown.imag).max() + pad, count // 2)
    x, y = np.union1d(x, nearest.point.real), np.union1d(y, abs(nearest.point.imag))
    upper = np.array([_least_singular_values(a, b, x + 1j * height) for height in y])
    top = max(upper.max(), 1e-290)  # so that the lowest level is a normal number
    # A narrow dip to zero would take every level for itself.
    bottom = min(max(upper.min(), np.quantile(upper, 0.01) / 10, 1e-16 * top), 0.99 * top)
    sigma = np.clip(np.vstack([upper[:0:-1], upper]), bottom, top)
    levels = np.geomspace(bottom, top, 13)
    filled = ax.contourf(
        x, np.r_[-y[:0:-1], y], sigma, levels, norm=LogNorm(), cmap="Blues_r", alpha=0.8
    )
    ax.figure.colorbar(
        filled, ax=ax, label=r"$\sigma_{\min}([A - zI,\ B])$", format="%.2g", ticks=levels[::2]
    )
    mark(ax, values, "x", "black", "eigenvalues of A")
    points = np.unique([complex(nearest.point), nearest.point.conjugate()])
    mark(
        ax,
        points,
        "o",
        ORANGE,
        "nearest uncontrollable pole",
        fillstyle="none",
        markersize=13,
        markeredgewidth=2,
    )
    return finish_plane(ax, f"Distance to uncontrollability: {nearest.upper:.3g}")


def staircase(form: Staircase, *, ax: "Axes | None" = None) -> "Axes":
    """The sizes of the entries of [B A] in staircase form, with its steps. Zeros are white.

    Parameters
    ----------
    form : Staircase
        As `polewright.staircase` returns.
    ax : matplotlib.axes.Axes, optional
    """
    if not isinstance(form, Staircase):
        raise InputError(
            f"form must be a Staircase, as staircase returns, not a {type(form).__name__}"
        )
    ax = axes(ax)
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap, LogNorm
    from matplotlib.ticker import MaxNLocator

    (n, m), sizes = form.B.shape, np.abs(np.hstack([form.B, form.A]))
    ax.set(
        title=f"The steps cover {form.dimension} of {n} states",
        xlabel="columns of B, then of A",
        ylabel="row",
    )
    if n == 0:
        return ax
    top = sizes.max() or 1.0
    norm = LogNorm(max(sizes[sizes > 0].min(initial=top / 10), 1e-16 * top), top, clip=True)
    blues = ListedColormap(colormaps["Blues"](np.linspace(0.2, 1, 64)))
    image = ax.imshow(
        np.ma.masked_equal(sizes, 0), blues, norm, extent=(-m - 0.5, n - 0.5, n - 0.5, -0.5)
    )
    ax.figure.colorbar(image, ax=ax, label="size of entry")
    ax.axvline(-0.5, color=GREY)
    edges = np.cumsum([0, *form.block_sizes]) - 0.5
    # Each block of rows begins at the block of columns before its own.
    corners = [-m - 0.5, *edges[:-2], edges[-1], edges[-1]][-len(edges) - 1 :]
    ax.step(corners, [*edges, n - 0.5], where="pre", color=ORANGE, linewidth=2)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    columns = [
        int(k)
        for k in MaxNLocator(integer=True, min_n_ticks=1).tick_values(0, n)
        if n / 10 - m <= k < n and k >= 0
    ]
    ax.set_xticks([-(m + 1) / 2, *columns], ["B", *map(str, columns)])
    return ax
