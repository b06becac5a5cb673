"""Open regions of the complex plane. Each keeps its numbers as they were given."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .arguments import complex_number, real_number
from .float_mode import in_default_mode
from .floats import as_stored
from .rationals import is_rounded, lacks_digits, rational, unrounded


class _Region:
    @in_default_mode
    def __post_init__(self) -> None:
        self._in_core()  # which checks the numbers

    def _in_core(self) -> _core.Region:
        raise NotImplementedError

    def _fits_doubles(self) -> bool:
        """Whether the core's copy is off by no more than its proofs allow for."""
        return all(
            isinstance(x, int | float | complex)
            or not x
            or (abs(complex(x) / 2) >= sys.float_info.min / 2 and not lacks_digits(x))
            for x in vars(self).values()
        )

    def _is_rational(self) -> bool:
        """Whether exact arithmetic can take it as it is."""
        return not any(map(is_rounded, vars(self).values()))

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
    @in_default_mode
    def from_damping(cls, ratio: float) -> Self:
        """The poles whose damping ratio is above `ratio`."""
        if not -1 < real_number(ratio, "ratio") < 1:
            raise InputError(f"ratio must be between -1 and 1, but is {ratio}")
        if abs(ratio) < 0.9:
            return cls(math.acos(ratio))
        # Near 1 the arc cosine would magnify the rounding of the ratio beyond the edge's width.
        exact: Any = ratio if is_rounded(ratio) else rational(ratio)
        return cls(math.atan2(math.sqrt(1 - exact * exact), ratio))

    def _fits_doubles(self) -> bool:
        # The edge's width covers the rounding of an angle of a few turns, and no more.
        angle = float(self.direction)
        is_near = abs(angle) <= 16 or unrounded(self.direction, as_stored) == angle
        return is_near and not any(map(lacks_digits, vars(self).values()))

    def _is_rational(self) -> bool:
        return self._fits_doubles()

    def _in_core(self) -> _core.Region:
        return _core.Region.sector(
            real_number(self.half_angle, "half_angle"), real_number(self.direction, "direction")
        )


@dataclass(frozen=True)
class Sampled(_Region):
    """The image in the z-plane of a region of the s-plane, or of the intersection of a list.

    It holds the points z for which log(z) / dt is in `region`. Use it to ask a sampled plant for a
    decay rate or a damping ratio. Its edge is not algebraic, so a count that floating point cannot
    prove is not settled by exact arithmetic, and brings a warning.

    Examples
    --------
    >>> import polewright as pw
    >>> damped = pw.Sampled(pw.Sector.from_damping(0.7), dt=0.01)
    >>> 0.9 + 0.05j in damped, 0.9 + 0.2j in damped
    (True, False)
    """

    region: "RegionLike | Sequence[RegionLike]"
    dt: float

    def __post_init__(self) -> None:
        if isinstance(self.region, list):
            vars(self)["region"] = tuple(self.region)
        super().__post_init__()

    def _parts(self) -> tuple["Shape", ...]:
        return read_s_plane_regions(self.region, "region")

    def _fits_doubles(self) -> bool:
        return all(part._fits_doubles() for part in self._parts())

    def _in_core(self) -> _core.Region:
        parts = [part._in_core() for part in self._parts()]
        return _core.Region.sampled(parts, real_number(self.dt, "dt"))


Algebraic: TypeAlias = HalfPlane | Disk | Sector
Shape: TypeAlias = Algebraic | Sampled
RegionLike: TypeAlias = Literal["left", "right", "upper", "lower", "unit-disk"] | Shape

_NAMED: dict[str, Algebraic] = {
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
            f"{name} must be one of {names}, or a HalfPlane, Disk, Sector or Sampled, "
            f"not {region!r}"
        )
    return found


def read_regions(value: object, name: str) -> tuple[Shape, ...]:
    """One region, or a list that stands for their intersection."""
    listed = value if isinstance(value, list | tuple) else [value]
    if not listed:
        raise InputError(f"{name} must hold at least one region, but is empty")
    return tuple(read_region(item, name) for item in listed)


def holds_regions(value: object) -> bool:
    listed = value if isinstance(value, list | tuple) else [value]
    return any(isinstance(x, Shape) or (isinstance(x, str) and x in _NAMED) for x in listed)


def read_s_plane_regions(value: object, name: str) -> tuple[Shape, ...]:
    shapes = read_regions(value, name)
    if any(isinstance(shape, Sampled) or shape is _NAMED["unit-disk"] for shape in shapes):
        raise InputError(f"{name} must be in the s-plane, also for a sampled loop")
    return shapes


def stable_region(discrete: bool) -> Algebraic:
    return _NAMED["unit-disk" if discrete else "left"]


def warn_if_for_s_plane(shapes: Iterable[Shape], discrete: bool | None) -> bool:
    """A region within the left half-plane was hardly meant for a sampled plant."""
    is_misread = bool(discrete) and any(map(_is_on_the_left, shapes))
    if is_misread:
        warn_if_doubtful(
            "time is discrete, so regions are read in the z-plane, but one lies in the left "
            'half-plane, as if meant for s. For stability pass "unit-disk", and for a decay rate '
            "or a damping ratio Sampled(region, dt)"
        )
    return is_misread


def require_own_period(shapes: Iterable[Shape], discrete: bool | None, dt: float | None) -> None:
    """A sampled region is for a plant with the same period."""
    for shape in shapes:
        if isinstance(shape, Sampled) and (
            discrete is False or (dt and not math.isclose(dt, shape.dt))
        ):
            plant = f"has dt={dt}" if dt else "is continuous"
            raise InputError(f"region is sampled with dt={shape.dt}, but the system {plant}")


def _is_on_the_left(shape: Shape) -> bool:
    if isinstance(shape, Sampled):
        return False
    if isinstance(shape, Disk):
        return complex(shape.center).real + float(shape.radius) <= 0
    if isinstance(shape, Sector):
        return not any(z in shape for z in (1, 1j, -1j)) and math.cos(shape.direction) < 0
    normal = complex(shape.normal)
    return normal.imag == 0 and normal.real < 0 and complex(shape.point).real <= 0
