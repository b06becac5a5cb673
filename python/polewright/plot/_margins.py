"""The Nyquist curve of a loop, and its sensitivity."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError, ResultOverflowError
from .._frequency.margins import Margins, OpenLoop
from .._input.plants import System
from .._results import Result
from .._types import ComplexArray, RealArray
from ._canvas import BLUE, GREY, ORANGE, finish_plane, mark, two_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _closed(loop: OpenLoop) -> tuple[System, RealArray]:
    """T = L (I + L)^-1, and its E."""
    if isinstance(loop.controller, np.ndarray):
        (a, b), c = loop.plant, loop.controller
        d = np.zeros((len(c), len(c)))
    else:
        (ap, bp, cp, dp), (ak, bk, ck, dk) = loop.plant, loop.controller
        a = np.block([[ap, np.zeros((len(ap), len(ak)))], [bk @ cp, ak]])
        b, c, d = np.vstack([bp, bk @ dp]), np.hstack([dk @ cp, ck]), dk @ dp
    e = np.eye(len(a))
    if loop.e is not None:
        e[: len(loop.e), : len(loop.e)] = loop.e
    w = np.linalg.inv(np.eye(len(d)) + d)
    return (a - b @ w @ c, b @ w, w @ c, w @ d), e


def _sweep(found: Margins) -> tuple[RealArray, ComplexArray]:
    """Frequencies that crowd around the lightly damped poles, and T at each."""
    from scipy.linalg import eigvals

    loop = found._loop
    (a, b, c, d), e = _closed(loop)
    if not np.isfinite(a).all():
        raise ResultOverflowError("the closed loop is too large to draw")
    dt = loop.dt or 1.0
    poles = eigvals(a, e)
    if loop.discrete:
        poles = np.log(poles[abs(poles) > 0.01]) / dt
    rates = np.r_[abs(poles), found.crossover, found.disk_frequency]
    rates = rates[(rates > 1e-290) & (rates < 1e290)]
    top = np.pi / dt if loop.discrete else 100 * (rates.max() if rates.size else 1.0)
    bottom = rates.min(initial=top) / 100
    near = poles.imag[:, None] + poles.real[:, None] * np.tan(np.linspace(-1.4, 1.4, 15))
    w = np.r_[np.geomspace(bottom, top, 500), near[poles.imag > -5 * poles.real].ravel(), rates]
    w = np.unique(w[(w >= bottom) & (w <= top)])
    points = np.exp(1j * w * dt) if loop.discrete else 1j * w
    return w, np.array([c @ np.linalg.solve(z * e - a, b) + d for z in points])


def margins(result: Any, *, ax: "Axes | Sequence[Axes] | None" = None) -> "Axes":
    """The Nyquist curve with the disk that it stays out of, and the sensitivity beside it.

    With several inputs there is a curve for each, with the other loops closed.

    Parameters
    ----------
    result : Margins, Placement or Controller
        Its loop must be stable.
    ax : one or two matplotlib.axes.Axes, optional
        Given one, the sensitivity is an inset. The axes of the Nyquist curve are returned.
    """
    found = getattr(result, "margins", result) if isinstance(result, Result) else None
    if not isinstance(found, Margins):
        raise InputError(
            f"result must be a Margins, Placement or Controller, not a {type(result).__name__}"
        )
    if not found.stable or not len(found.phase):
        cause = "has no input" if found.stable else "is not stable"
        raise InputError(f"result has no margins to draw, since its loop {cause}")
    nyquist, gains = two_axes(ax)
    with np.errstate(all="ignore"):
        w, t = _sweep(found)
        own = np.diagonal(t, axis1=1, axis2=2).T
        curves = own / (1 - own)
    for i, curve in enumerate(curves):
        label = f"{found._loop.side} {i}" if len(curves) > 1 else "loop"
        color = f"C{i}" if len(curves) > 1 else BLUE
        mark(nyquist, curve, "-", color, label)
        mark(nyquist, curve.conj(), ":", color, "_mirrored", linewidth=1)
    circle = np.exp(2j * np.pi * np.linspace(0, 1, 721))
    mark(nyquist, circle, "--", GREY, "_unit circle", linewidth=0.5)
    mark(nyquist, np.array([-1 + 0j]), "+", "black", "_critical point")
    # From a margin of 2 on, the disk is a half-plane or more.
    x = min(found.disk, 1.99) * circle
    edge = (x - 2) / (x + 2)
    nyquist.fill(edge.real, edge.imag, fc=ORANGE + "33", ec=ORANGE, label="disk", zorder=0)
    left = min(1.1 * abs(edge).max(), 4) + 0.5
    nyquist.set(xlim=(-left, 1.5), ylim=(-(left + 1.5) / 2, (left + 1.5) / 2), aspect="equal")

    sensitivity = np.linalg.norm(np.eye(len(own)) - t, 2, axis=(1, 2))
    gains.loglog(w, sensitivity, color=BLUE, label="sensitivity")
    gains.axhline(found.peak_sensitivity, color=GREY, linestyle="--", linewidth=0.5)
    unit = "sample" if found._loop.discrete and not found._loop.dt else "unit of time"
    gains.set(xlabel=f"radians per {unit}", title=f"Sensitivity: peak {found.peak_sensitivity:.3g}")
    return finish_plane(nyquist, f"Nyquist curve: disk margin {found.disk:.3g}")
