"""Looks for the poles on the wrong side of a region's edge."""

import cmath

import numpy as np

from .._input.regions import Disk, HalfPlane, Sampled, Shape
from .._types import ComplexArray
from .modes import ModeSearch


def _starts(region: Shape, is_kept: bool) -> list[complex]:
    """Where the edge meets the real axis, or the middle of a disk that moves."""
    if isinstance(region, Disk):
        sides = (1, -1) if is_kept else (0,)
        return [complex(region.center) + side * float(region.radius) for side in sides]
    if isinstance(region, HalfPlane):
        point, normal = complex(region.point), complex(region.normal)
        return [(point * normal.conjugate()).real / normal.real if normal.real else point]
    if isinstance(region, Sampled):
        starts = [s for part in region._parts() for s in _starts(part, is_kept)]
        return [cmath.exp(complex(min(s.real, 0), s.imag) * float(region.dt)) for s in starts]
    return [0j]


def search_region(
    search: ModeSearch, region: Shape, is_kept: bool, wanted: int, shifts: ComplexArray
) -> None:
    """`wanted` poles are expected to move. `shifts` are the user's own."""
    depth = np.vectorize(region._in_core().depth, otypes=[float])

    def priority(poles: ComplexArray) -> np.ndarray:
        """Positive for a pole that must move, and near zero on the edge."""
        both = np.array([depth(poles), depth(poles.conj())]) * (-1 if is_kept else 1)
        return np.asarray(both.max(axis=0) / (search.scale + abs(poles - search.shift)))

    def is_short() -> bool:
        return bool(np.count_nonzero(priority(search.poles) > -1e-6) < wanted)

    def widen(limit: int, insist: bool) -> None:
        """Until the poles that stay reach twice as far from the shift as those that move."""
        limit += search.basis.shape[1]
        while np.isfinite(following := search.peek()) and search.basis.shape[1] < limit:
            distances = abs(search.poles.real + 1j * abs(search.poles.imag) - search.shift)
            radius = search.radii[search.shift]
            moving = distances[(priority(search.poles) > 1e-6) & (distances < radius) & insist]
            is_clear = priority(np.array([following]))[0] < 1e-6 and radius > 2 * moving.max(
                initial=0
            )
            if is_clear and not (insist and is_short()):
                return
            if not search.take(6):
                return

    starts = _starts(region, is_kept)
    for point in [*shifts.tolist(), *starts]:
        search.move_to(complex(point))
        is_first = point == starts[0]
        if is_first or point in shifts:
            search.take(wanted + 4 if is_first else 2)
        widen(2 * wanted + 30, is_first)
        if is_first:
            reach = min(search.radii[search.shift], 1e6 * search.scale)

    # From further out, the nearest pole is the one that is furthest on the wrong side.
    outward = [side for side in (1, -1) if priority(np.array([starts[0] + side * reach]))[0] > 0]
    for step in range(6 if outward else 0):
        if step and not is_short():
            break
        search.move_to(complex(starts[0] + outward[0] * 2 * reach * 6**step))
        widen(2 * wanted + 12, False)
