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
class DenseLoop:
    """The pencil (a - left right, e). `outputs` are the C, D and gain that `right` is made of."""

    a: RealArray
    left: RealArray
    right: RealArray
    e: RealArray | None = None
    outputs: tuple[RealArray, RealArray, RealArray] | None = None

    def diagnose(
        self, request: ComplexArray, with_vectors: bool, discrete: bool | None
    ) -> Findings:
        return Findings(
            *_core.diagnose(self.a, self.left, self.right, self.e, request, with_vectors, discrete)
        )

    def fragility(self, request: ComplexArray, discrete: bool | None) -> float:
        outputs, gain = (self.outputs[:2], self.outputs[2]) if self.outputs else (None, self.right)
        return _core.fragility(self.a, self.left, gain, self.e, outputs, request, discrete)
