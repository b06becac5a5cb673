"""A controller's response, and its poles over lines of damping and frequency."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._controller.controller import Controller, slowest_first
from .._controller.simulation import Response
from .._errors import InputError
from .._input.regions import Shape
from ._canvas import BLUE, GREEN, GREY, ORANGE, finish_plane, mark, mark_cloud, shade_all, two_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLORS = BLUE, ORANGE, GREEN, "#cc79a7", "#e69f00", "#56b4e9"


def response(run: Response | Controller, *, ax: "Axes | Sequence[Axes] | None" = None) -> "Axes":
    """The outputs with their references, and below them the inputs with their limits.

    Parameters
    ----------
    run : Response or Controller
        What `Controller.simulate` returns. For a controller it is the unit step in the reference.
    ax : matplotlib.axes.Axes or two of them, optional
        Given one, the inputs are an inset. The axes of the outputs are returned.
    """
    if not isinstance(run, Response | Controller):
        raise InputError(f"run must be a Response or a Controller, not a {type(run).__name__}")
    found = run.simulate() if isinstance(run, Controller) else run
    upper, lower = two_axes(ax, stacked=True)
    for k, y in enumerate(found.y.T):
        upper.plot(found.t, y, color=_COLORS[k % len(_COLORS)], label=f"y[{k}]")
    for k, r in enumerate(found.r.T):
        upper.plot(found.t, r, "--", color=GREY, linewidth=1, label="_" * bool(k) + "reference")
    held = "steps-post" if found._is_sampled else "default"
    for k, u in enumerate(found.u.T):
        color = _COLORS[k % len(_COLORS)]
        lower.plot(found.t, u, color=color, drawstyle=held, label=f"u[{k}]")
        for limit in (side[k] for side in found._limits):
            if abs(limit) <= 3 * abs(u).max():  # one further off would flatten the curve
                lower.axhline(limit, color=color, linestyle=":", linewidth=1)
    rows = found._summary()
    figures = [f"{name} {rows[name]}" for name in ("settling time", "overshoot") if name in rows]
    upper.set(
        ylabel="outputs", title=": ".join(["Response", ", ".join(figures)][: 1 + bool(figures)])
    )
    lower.set(xlabel="time", ylabel="inputs")
    for panel, count in ((upper, found.y.shape[1]), (lower, found.u.shape[1] - 1)):
        if 0 < count <= len(_COLORS):
            panel.legend(frameon=False)
    return upper


def controller_poles(ax: "Axes", controller: Controller, regions: tuple[Shape, ...]) -> "Axes":
    dt, loop, poles = controller.dt, controller._loop, controller._shown_poles
    own = np.linalg.eigvals(loop.plant[0]).astype(complex)
    mark(ax, slowest_first(own, dt, loop.delay_states), "x", ORANGE, "open loop")
    if controller.plant_poles and len(controller.plant_poles) > 1:
        mark_cloud(ax, slowest_first(np.concatenate(controller.plant_poles), dt))
    mark(ax, poles, ".", BLUE, "closed loop", markersize=8)
    shade_all(ax, regions, "region" if controller.region else "stable")
    _damping_grid(ax)
    damping = (-poles.real / np.where(poles == 0, 1, abs(poles))).min(initial=1)
    plane = "Poles" + " in the s-plane" * bool(dt)
    return finish_plane(ax, f"{plane}: least damping {damping:.2g}")


def _damping_grid(ax: "Axes") -> None:
    """Rays of equal damping ratio, and arcs of equal natural frequency."""
    ax.set_aspect("equal", adjustable="datalim")
    ax.apply_aspect()
    limits = ax.dataLim.frozen()
    left, top = max(-ax.get_xlim()[0], 0), max(ax.get_ylim()[1], 0)
    style = {"color": GREY, "linewidth": 0.5, "alpha": 0.5, "zorder": 1}
    arc = np.exp(1j * np.linspace(np.pi / 2, 3 * np.pi / 2, 100))
    curves = [-tick * arc for tick in ax.get_xticks() if tick < 0]
    for ratio in (0.1, 0.3, 0.5, 0.7, 0.9):
        ray = complex(-ratio, np.sqrt(1 - ratio**2))
        curves.append(4 * max(left, top) * np.array([ray, 0, ray.conjugate()]))
        place = 0.6 * min(left / ratio, top / ray.imag) * ray
        ax.text(place.real, place.imag, f"{ratio}", color=GREY, size="small", clip_on=True)
    for curve in curves:
        ax.plot(curve.real, curve.imag, **style)  # type: ignore[arg-type]
    ax.dataLim.set(limits)
    ax.autoscale_view()
