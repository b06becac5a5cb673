"""What a gain does to a sparse plant: its loop's poles near the request, found afresh."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from .. import _core
from .._placement.loops import Findings
from .._types import ComplexArray, RealArray
from .modes import ModeSearch
from .plant import Pencil, our_errors


@dataclass(frozen=True, eq=False)
class SparseLoop:
    """The first `count` poles of a request are those that moved. The user's states are those of
    `pencil` times `units`.
    """

    pencil: Pencil
    count: int
    scale: float
    is_descriptor: bool
    units: RealArray

    def _search(
        self, pencil: Pencil, request: ComplexArray, tick: Callable[[], object]
    ) -> ModeSearch:
        search = ModeSearch(pencil, self.scale, tick)
        search.cover(request[: self.count], close_enough=1e-8)
        search.release()
        return search

    def _vectors(self, pencil: Pencil, request: ComplexArray) -> ComplexArray:
        search = self._search(pencil, request, lambda: None)
        values, vectors = np.linalg.eig(search.projected())
        distances = abs(np.subtract.outer(request[: self.count], values))
        return np.asarray(
            search.basis @ vectors[:, linear_sum_assignment(distances**2)[1]], complex
        )

    @our_errors("the check of the sparse closed loop")
    def diagnose(
        self,
        request: ComplexArray,
        with_vectors: bool,
        discrete: bool | None,
        tick: Callable[[], object] = lambda: None,
    ) -> Findings:
        found = self._search(self.pencil, request, tick).poles
        result = _core.diagnose_values(found, request[: self.count], self.scale, discrete)
        poles, condition, x = np.r_[result.poles, request[self.count :]], None, None
        if with_vectors:
            x = self._vectors(self.pencil, request) * self.units[:, None]
            x /= np.linalg.norm(x, axis=0)
            condition = float(
                np.sqrt(self.count * np.sum(np.linalg.svd(x, compute_uv=False) ** -2.0))
            )
        return Findings(poles, result.pole_error, condition, x, result.warning)

    @our_errors("the fragility of the sparse closed loop")
    def fragility(self, request: ComplexArray, discrete: bool | None) -> float:
        """Of the poles that moved."""
        loop, moved, rest = self.pencil, request[: self.count], float(bool(discrete))
        right, left = (self._vectors(p, request) for p in (loop, loop.transposed()))
        a, e = (loop.a - rest * loop.e).tocoo(), loop.e.tocoo()
        worst = 0.0
        for pole in set(moved.tolist()):
            members = abs(moved - pole) <= 1e-6 * abs(pole - rest)
            x, y = right[:, members], left[:, members]
            y = y @ np.linalg.pinv(x.T @ (loop.e.T @ y), 0)
            terms: list[Any] = [
                a.data * np.sum(y[a.row] * x[a.col], axis=1),
                self.is_descriptor * (pole - rest) * e.data * np.sum(y[e.row] * x[e.col], axis=1),
                loop.left * (y @ (loop.right @ x).T),
                loop.right * ((loop.left.T @ y) @ x.T),
            ]
            shift = np.linalg.norm([np.linalg.norm(term) for term in terms]) / members.sum()
            worst = max(worst, float(shift) / (abs(pole - rest) or self.scale))
        return worst
