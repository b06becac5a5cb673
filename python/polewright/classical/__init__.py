"""The constructions of the source papers by name, with the numbers that they decide on.

These are for study. Several fail on ordinary problems, and each docstring says when.
"""

from .._results import publish
from ._companion import (
    companion,
    hermite_equation,
    lappo_danilevsky,
    lyapunov_equation,
    polynomial_of_companion,
    rotated_equation,
    stein_equation,
    sylvester_equation,
)
from ._controllability import (
    FeedbackTest,
    HautusTest,
    KrylovTest,
    RootSearch,
    algorithm_a,
    algorithm_b,
    feedback_test,
    hautus_test,
    krylov_test,
)
from ._howland import howland_equation, howland_senez
from ._numbers import ComplexFraction
from ._solutions import EquationSolution

__all__ = [
    "ComplexFraction",
    "EquationSolution",
    "FeedbackTest",
    "HautusTest",
    "KrylovTest",
    "RootSearch",
    "algorithm_a",
    "algorithm_b",
    "companion",
    "feedback_test",
    "hautus_test",
    "hermite_equation",
    "howland_equation",
    "howland_senez",
    "krylov_test",
    "lappo_danilevsky",
    "lyapunov_equation",
    "polynomial_of_companion",
    "rotated_equation",
    "stein_equation",
    "sylvester_equation",
]

publish(globals())
