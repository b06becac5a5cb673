"""Pole placement for linear systems x' = A x + B u. The closed loop is A - B K."""

from . import _core, classical
from ._config import show_config
from ._controllability import Controllability, Observability, controllability, observability
from ._distance import Distance, distance_to_uncontrollability
from ._errors import (
    AccuracyWarning,
    ConvergenceError,
    InputError,
    PolewrightError,
    ResultOverflowError,
    UncontrollableError,
)
from ._place import assign_first_row, place
from ._placement import Placement
from ._results import publish
from ._staircase import Staircase, staircase

__version__: str = _core.version()

__all__ = [
    "AccuracyWarning",
    "Controllability",
    "ConvergenceError",
    "Distance",
    "InputError",
    "Observability",
    "Placement",
    "PolewrightError",
    "ResultOverflowError",
    "Staircase",
    "UncontrollableError",
    "assign_first_row",
    "classical",
    "controllability",
    "distance_to_uncontrollability",
    "observability",
    "place",
    "show_config",
    "staircase",
]

publish(globals())
