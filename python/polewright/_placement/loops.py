"""The kinds of closed loop that a result can be asked about later."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from .. import _core
from .._types import ComplexArray, RealArray


class Findings(NamedTuple):
    poles: ComplexArray
    pole_error: float
    condition: float | None
    eigenvectors: ComplexArray | None
    warning: str


class Loop(Protocol):
    def diagnose(
        self, request: ComplexArray, with_vectors: bool, discrete: bool | None, /
    ) -> Findings: ...

    def fragility(self, request: ComplexArray, discrete: bool | None, /) -> float: ...


@dataclass(frozen=True, eq=False)
class StateLoop:
    """a - left right."""

    a: RealArray
    left: RealArray
    right: RealArray

    def diagnose(
        self, request: ComplexArray, with_vectors: bool, discrete: bool | None
    ) -> Findings:
        return Findings(
            *_core.diagnose(self.a, self.left, self.right, request, with_vectors, discrete)
        )

    def fragility(self, request: ComplexArray, discrete: bool | None) -> float:
        return _core.fragility(self.a, self.left, self.right, request, discrete)


@dataclass(frozen=True, eq=False)
class OutputLoop(StateLoop):
    """Its `right` is made of these."""

    c: RealArray
    d: RealArray
    gain: RealArray

    def fragility(self, request: ComplexArray, discrete: bool | None) -> float:
        return _core.output_fragility(
            self.a, self.left, self.c, self.d, self.gain, request, discrete
        )


@dataclass(frozen=True, eq=False)
class PencilLoop(StateLoop):
    e: RealArray

    def diagnose(
        self, request: ComplexArray, with_vectors: bool, discrete: bool | None
    ) -> Findings:
        return Findings(
            *_core.examine_pencil(self.a, self.left, self.right, self.e, request, discrete)[0]
        )

    def fragility(self, request: ComplexArray, discrete: bool | None) -> float:
        return _core.examine_pencil(self.a, self.left, self.right, self.e, request, discrete)[1]
