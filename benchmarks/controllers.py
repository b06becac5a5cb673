"""The time of a whole checked design, beside the same steps written with python-control."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import control
import numpy as np

import polewright as pw
from harness import Row, race, verify
from problems import pole_gaps


def by_hand(
    plant: control.StateSpace, poles: np.ndarray, estimated: np.ndarray, dt: float
) -> float:
    """Sampling, integrators, two placements, and the disk margin on 200 frequencies."""
    A, B, C, _ = control.ssdata(sampled := control.c2d(plant, dt))
    n, m = B.shape
    Ai, Bi = (
        np.block([[A, np.zeros((n, m))], [dt * C, np.eye(m)]]),
        np.vstack([B, np.zeros((m, m))]),
    )
    K = control.place_varga(Ai, Bi, np.exp(dt * poles), dtime=True)
    L = control.place_varga(A.T, C.T, np.exp(dt * estimated), dtime=True).T
    own = np.block([[A - L @ C, np.zeros((n, m))], [np.zeros((m, n)), np.eye(m)]]) - Bi @ K
    law = control.ss(own, np.vstack([L, dt * np.eye(m)]), K, 0, dt)
    return control.disk_margins(law * sampled, np.geomspace(0.01, np.pi / dt, 200))[0]


def design(m: int, budget: float) -> Iterator[Row]:
    rng, n, dt = np.random.default_rng(0), 10, 0.01
    A = rng.standard_normal((n, n)) / 3 - np.eye(n)
    plant = control.ss(A, rng.standard_normal((n, m)), rng.standard_normal((m, n)), 0)
    poles, estimated = np.r_[plant.poles() - 0.3, -0.5 * np.arange(1, m + 1)], plant.poles() - 0.6
    options = {"observer_poles": estimated, "integral": True, "dt": dt, "limits": (-1, 1)}
    ours = partial(pw.design_controller, plant, poles, **options)
    with warnings.catch_warnings(action="ignore"):
        loop = control.feedback(control.c2d(plant, dt), -ours().to_control()[:, m:])
        error = pole_gaps(np.log(loop.poles()) / dt, np.r_[poles, estimated]).max()
        verified = verify(error, 1e-3, "pole error")
        times = race(ours, partial(by_hand, plant, poles, estimated, dt), budget=budget)
    yield Row("design_controller", f"n={n}, m=p={m}", "python-control", *times, verified=verified)


def cases(smoke: bool) -> list[Callable[[], Iterator[Row]]]:
    return [partial(design, m, 0 if smoke else 0.5) for m in ([2] if smoke else [1, 2, 3])]
