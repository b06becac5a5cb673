"""A controller joined to a plant, as matrices."""

from dataclasses import dataclass

import numpy as np

from .._errors import NoSolutionError
from .._frequency.margins import OpenLoop
from .._input.plants import System
from .._types import RealArray


@dataclass(frozen=True)
class Interconnection:
    """The plant is as the controller sees it: sampled, with any delayed inputs as its last states.

    The loop's signals are linear in the vector [x; s; r; d; 1]. It holds the states of the plant
    and of the controller, the reference, a disturbance that is added to u, and a constant.
    """

    plant: System
    controller: System
    anti_windup: RealArray
    limits: tuple[RealArray, RealArray]
    tracked: tuple[int, ...]
    dt: float | None
    delay_states: int
    measures_state: bool

    @property
    def order(self) -> int:
        return len(self.plant[0]) + len(self.controller[0])

    def measured(self) -> System:
        """The plant with the outputs that the controller reads."""
        a, b, c, d = self.plant
        if self.measures_state:
            c = np.eye(len(a) - self.delay_states, len(a))
            d = np.zeros((len(c), b.shape[1]))
        return a, b, c, d

    def opened(self) -> OpenLoop:
        (a, b, c, d), t = self.controller, len(self.tracked)
        feedback = a, b[:, t:], -c, -d[:, t:]
        return OpenLoop(self.measured(), feedback, self.dt is not None, self.dt, None)

    def signals(self, sides: tuple[int, ...]) -> tuple[RealArray, RealArray, RealArray, RealArray]:
        """The matrices that give the next states (or their rates), the outputs, u and u unlimited.

        `sides` has -1 or 1 for an input at its lower or upper limit, and 0 for one that is free.
        """
        (a, b, c, d), (ak, bk, ck, dk) = self.measured(), self.controller
        t, m = len(self.tracked), len(sides)
        sizes = np.cumsum([len(a), len(ak), t, m])
        x, s, r, push, one = np.split(np.eye(sizes[-1] + 1), sizes)
        side = np.array(sides)
        free = np.diag(side == 0).astype(float)
        held = np.where(side == 0, 0, np.where(side < 0, *self.limits))[:, None] * one
        ahead = ck @ s + dk @ np.vstack([r, c @ x + d @ push])
        passed = dk[:, t:] @ d
        try:
            u = np.linalg.solve(np.eye(m) - free @ passed, free @ ahead + held)
        except np.linalg.LinAlgError:
            raise NoSolutionError(
                "the feedthroughs of the plant and the controller leave u undetermined"
            ) from None
        wanted = np.where(side[:, None] == 0, u, ahead + passed @ u)
        read = np.vstack([r, c @ x + d @ (u + push)])
        step = np.vstack(
            [a @ x + b @ (u + push), ak @ s + bk @ read + self.anti_windup @ (u - wanted)]
        )
        return step, self.plant[2] @ x + self.plant[3] @ (u + push), u, wanted
