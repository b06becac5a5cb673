"""Pole placement, controllability and eigenvalue location. The closed loop is A - B K."""

from . import _core, classical, compat, plot
from ._config import show_config
from ._controllability.fixed_modes import (
    Controllability,
    Observability,
    controllability,
    observability,
)
from ._controllability.staircase import Staircase, staircase
from ._controller.controller import Controller, PidGains
from ._controller.design import design_controller
from ._controller.prototypes import choose_poles
from ._controller.simulation import Response
from ._controller.tuning import tune_controller
from ._distance.distance import Distance, distance_to_uncontrollability
from ._equations.equations import solve_lyapunov, solve_stein, solve_sylvester
from ._errors import (
    AccuracyWarning,
    ConvergenceError,
    InputError,
    MissingDependencyError,
    NoSolutionError,
    OutOfMemoryError,
    PolewrightError,
    ResultOverflowError,
    SingularEquationError,
    UncontrollableError,
)
from ._frequency.margins import Margins, margins
from ._frequency.peak import PeakGain, StabilityRadius, peak_gain, stability_radius
from ._input.regions import Disk, HalfPlane, Sampled, Sector
from ._location.count import Count, count_eigenvalues, count_zeros
from ._location.stability import is_stable
from ._placement.batch import BatchPlacement, place_batch, place_schedule
from ._placement.output import place_in_region, place_output
from ._placement.partial import place_partial
from ._placement.place import assign_first_row, place, place_observer
from ._placement.result import Placement
from ._realization.gramians import gramian, hankel_singular_values
from ._realization.minimal import (
    KalmanDecomposition,
    MinimalRealization,
    kalman_decomposition,
    minimal_realization,
    transmission_zeros,
)
from ._results import publish
from ._structure.jordan import JordanEigenvalue, JordanStructure, jordan_structure
from ._structure.symmetrizer import symmetrizer

__version__: str = _core.version()

__all__ = [
    "AccuracyWarning",
    "BatchPlacement",
    "Controllability",
    "Controller",
    "ConvergenceError",
    "Count",
    "Disk",
    "Distance",
    "HalfPlane",
    "InputError",
    "JordanEigenvalue",
    "JordanStructure",
    "KalmanDecomposition",
    "Margins",
    "MinimalRealization",
    "MissingDependencyError",
    "NoSolutionError",
    "Observability",
    "OutOfMemoryError",
    "PeakGain",
    "PidGains",
    "Placement",
    "PolewrightError",
    "Response",
    "ResultOverflowError",
    "Sampled",
    "Sector",
    "SingularEquationError",
    "StabilityRadius",
    "Staircase",
    "UncontrollableError",
    "assign_first_row",
    "choose_poles",
    "classical",
    "compat",
    "controllability",
    "count_eigenvalues",
    "count_zeros",
    "design_controller",
    "distance_to_uncontrollability",
    "gramian",
    "hankel_singular_values",
    "is_stable",
    "jordan_structure",
    "kalman_decomposition",
    "margins",
    "minimal_realization",
    "observability",
    "peak_gain",
    "place",
    "place_batch",
    "place_in_region",
    "place_observer",
    "place_output",
    "place_partial",
    "place_schedule",
    "plot",
    "show_config",
    "solve_lyapunov",
    "solve_stein",
    "solve_sylvester",
    "stability_radius",
    "staircase",
    "symmetrizer",
    "transmission_zeros",
    "tune_controller",
]

publish(globals())
