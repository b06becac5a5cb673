"""The constructions of the source papers by name, with the numbers that they decide on.

These are for study. Several fail on ordinary problems, and each docstring says when.
"""

from .._rationals import ComplexFraction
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
from ._criteria import Criterion
from ._datta_criteria import (
    MirroredZeros,
    datta_criterion,
    datta_schur_cohn,
    equation_criterion,
    mirrored_zeros,
)
from ._determinants import (
    barnett_criterion,
    bigradient_criterion,
    hurwitz_criterion,
    schur_cohn_criterion,
)
from ._forms import bezout_matrix, fujiwara_form, hermite_form, jacobi_rule
from ._howland import howland_equation, howland_senez
from ._routh import RouthTable, routh_table
from ._solutions import EquationSolution

__all__ = [
    "ComplexFraction",
    "Criterion",
    "EquationSolution",
    "FeedbackTest",
    "HautusTest",
    "KrylovTest",
    "MirroredZeros",
    "RootSearch",
    "RouthTable",
    "algorithm_a",
    "algorithm_b",
    "barnett_criterion",
    "bezout_matrix",
    "bigradient_criterion",
    "companion",
    "datta_criterion",
    "datta_schur_cohn",
    "equation_criterion",
    "feedback_test",
    "fujiwara_form",
    "hautus_test",
    "hermite_equation",
    "hermite_form",
    "howland_equation",
    "howland_senez",
    "hurwitz_criterion",
    "jacobi_rule",
    "krylov_test",
    "lappo_danilevsky",
    "lyapunov_equation",
    "mirrored_zeros",
    "polynomial_of_companion",
    "rotated_equation",
    "routh_table",
    "schur_cohn_criterion",
    "stein_equation",
    "sylvester_equation",
]

publish(globals())
