"""Open regions of the complex plane. Each keeps its numbers as they were given."""

import math
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

from .. import _core
from .._errors import InputError
from .arguments import complex_number, real_number


class _Region:
    def __post_init__(self) -> None:
        self._in_core()  # which checks the numbers

    def _in_core(self) -> _core.Region:
        raise NotImplementedError

    def __contains__(self, z: complex) -> bool:
        return self._in_core().depth(complex_number(z, "z")) > 0


@dataclass(frozen=True)
class HalfPlane(_Region):
    """The side of a line through `point` to which `normal` points.

    Examples
    --------
    >>> import polewright as pw
    >>> -3 in pw.HalfPlane(-2, -1)  # the real part is below -2
    True
    """

    point: complex
    normal: complex

    def _in_core(self) -> _core.Region:
        return _core.Region.half_plane(
            complex_number(self.point, "point"), complex_number(self.normal, "normal")
        )


@dataclass(frozen=True)
class Disk(_Region):
    """The points nearer to `center` than `radius`."""

    center: complex
    radius: float

    def _in_core(self) -> _core.Region:
        return _core.Region.disk(
            complex_number(self.center, "center"), real_number(self.radius, "radius")
        )


@dataclass(frozen=True)
class Sector(_Region):
    """The points within `half_angle` of `direction`, in radians, as seen from the origin."""

    half_angle: float
    direction: float = math.pi

    @classmethod
    def from_damping(cls, ratio: float) -> Self:
        """The poles whose damping ratio is above `ratio`."""
        if not -1 < real_number(ratio, "ratio") < 1:
            raise InputError(f"ratio must be between -1 and 1, but is {ratio}")
        return cls(math.acos(ratio))

    def _in_core(self) -> _core.Region:
        return _core.Region.sector(
            real_number(self.half_angle, "half_angle"), real_number(self.direction, "direction")
        )


Shape: TypeAlias = HalfPlane | Disk | Sector
RegionLike: TypeAlias = Literal["left", "right", "upper", "lower", "unit-disk"] | Shape

_NAMED: dict[str, Shape] = {
    "left": HalfPlane(0, -1),
    "right": HalfPlane(0, 1),
    "upper": HalfPlane(0, 1j),
    "lower": HalfPlane(0, -1j),
    "unit-disk": Disk(0, 1),
}


def read_region(region: object, name: str) -> Shape:
    found = _NAMED.get(region) if isinstance(region, str) else region
    if not isinstance(found, Shape):
        names = ", ".join(map(repr, _NAMED))
        raise InputError(
            f"{name} must be one of {names}, or a HalfPlane, Disk or Sector, not {region!r}"
        )
    return found


def stable_region(discrete: bool) -> Shape:
    return _NAMED["unit-disk" if discrete else "left"]


def core_region(region: object, name: str) -> _core.Region:
    return read_region(region, name)._in_core()
