"""Pole placement for linear systems x' = A x + B u. The closed loop is A - B K."""

from . import _core
from ._config import show_config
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

__version__: str = _core.version()

__all__ = [
    "AccuracyWarning",
    "ConvergenceError",
    "InputError",
    "Placement",
    "PolewrightError",
    "ResultOverflowError",
    "UncontrollableError",
    "assign_first_row",
    "place",
    "show_config",
]

# Tracebacks and pickles name the public place of each class, which will not move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
