"""Requests that an engineer would make of a real plant, and what a gain makes of them."""

from dataclasses import dataclass

import numpy as np

import polewright as pw
from oracles import true_error
from problems import load_more_plants, load_plants


@dataclass(frozen=True)
class Design:
    """`poles` are asked for. With `kept`, only the poles of A beyond `alpha` are to move."""

    name: str
    kind: str
    A: np.ndarray
    B: np.ndarray
    poles: np.ndarray
    discrete: bool
    kept: np.ndarray | None = None
    alpha: float | None = None

    def our_gain(self):
        A, B, poles, time = self.A, self.B, self.poles, {"discrete": self.discrete}
        if self.alpha is not None:
            keep = pw.Disk(0, self.alpha) if self.discrete else pw.HalfPlane(self.alpha, -1)
            return pw.place_partial(A, B, poles, keep=keep, **time).gain
        if self.name.endswith("observer"):
            return pw.place_observer(A.T, B.T, poles, **time).gain.T
        return pw.place(A, B, poles, **time).gain

    def error(self, K):
        wanted = self.poles if self.kept is None else np.r_[self.poles, self.kept]
        return true_error(self.A, self.B, K, wanted, self.discrete)


def improved(poles, discrete):
    """Each pole mirrored to the stable side and pushed further in. Equal ones are parted."""
    if discrete:
        rates = np.log(np.where(poles.imag == 0, np.maximum(np.abs(poles), 1e-3), poles))
        return np.exp(improved(rates, False))
    sizes = np.abs(poles)
    unit = max(np.median(sizes), 0.1) if sizes.size else 1
    rank = np.argsort(np.argsort(poles.real, kind="stable")) * (poles.imag == 0)
    push = 0.1 * np.where(sizes > 1e-4 * unit, sizes, unit) * (1 + rank / 4)
    return -np.abs(poles.real) - push + 1j * poles.imag


def designs_for(name, A, B, discrete):
    own = np.linalg.eigvals(A).astype(complex)
    reach = np.abs(own) if discrete else own.real
    edge = 1 if discrete else 0

    # The unstable poles or, if there are none, the slowest; up to the next clear gap.
    levels = np.sort(reach)[::-1]
    count = max(np.count_nonzero(levels > edge - 1e-9), 1)
    while count < len(A) and levels[count - 1] - levels[count] < 1e-6 + 0.01 * abs(
        levels[count] - edge
    ):
        count += 1
    alpha = (levels[count - 1] + levels[count]) / 2 if count < len(A) else levels[-1] - 1
    bad = reach > alpha
    moved = improved(own[bad], discrete)
    yield Design(name, "few", A, B, np.r_[moved, own[~bad]], discrete)
    if count < len(A):
        yield Design(name, "partial", A, B, moved, discrete, own[~bad], alpha)

    light = (own.imag != 0) & (-own.real < 0.02 * np.abs(own))
    if light.any() and not discrete:
        damped = np.abs(own) * (-0.02 + 1j * np.sign(own.imag) * np.sqrt(1 - 0.02**2))
        yield Design(name, "damped", A, B, np.where(light, damped, own), discrete)
    if len(A) <= 60:
        yield Design(name, "all", A, B, improved(own, discrete), discrete)


def designs(largest_order):
    """For both folders of plants: each request of the controller, and of the observer."""
    for plant in load_plants() + load_more_plants():
        name, A, discrete = plant["name"], plant["A"], plant.get("time") == "discrete"
        if len(A) <= largest_order:
            yield from designs_for(name, A, plant["B"], discrete)
            if "C" in plant:
                yield from designs_for(f"{name}, observer", A.T, plant["C"].T, discrete)


def firmer(poles, discrete):
    """Each pole mirrored, damped to at least 0.3 and moved out by a tenth. Zeros are parted."""
    if discrete:
        rates = np.log(np.where(poles.imag == 0, np.maximum(np.abs(poles), 1e-3), poles))
        return np.exp(firmer(rates, False))
    sizes = np.abs(poles)
    is_zero = sizes <= 1e-6 * sizes.max()
    slowest = sizes[~is_zero].min(initial=1)
    damping = np.maximum(np.abs(poles.real) / np.where(is_zero, 1, sizes), 0.3)
    moved = 1.1 * sizes * (-damping + 1j * np.sign(poles.imag) * np.sqrt(1 - damping**2))
    return np.where(is_zero, -slowest * (0.5 + np.cumsum(is_zero) / 10), moved)


def firmer_designs(largest_order):
    """That request of each plant, through all its inputs and through the first alone."""
    for plant in load_plants() + load_more_plants():
        A, B, discrete = plant["A"], plant["B"], plant.get("time") == "discrete"
        if len(A) <= largest_order:
            poles = firmer(np.linalg.eigvals(A).astype(complex), discrete)
            yield Design(plant["name"], "one input", A, B[:, :1].copy(), poles, discrete)
            if B.shape[1] > 1:
                yield Design(plant["name"], "several inputs", A, B, poles, discrete)
