"""The constructions of the source papers by name, with the numbers that they decide on.

These are for study. Several fail on ordinary problems, and each docstring says when.
"""

from .._input.rationals import ComplexFraction
from .._results import publish
from ._canonical import CanonicalForm, chen_wimmer, routh_form, schwarz_form
from ._companion import companion, polynomial_of_companion
from ._companion_equations import (
    hermite_equation,
    lappo_danilevsky,
    lyapunov_equation,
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
from ._frobenius import FrobeniusForm, frobenius_form, invariant_polynomials
from ._general_equation import GeneralSolution, general_equation
from ._hankel import HankelTest, hankel_test, newton_sums
from ._howland import howland_equation, howland_senez
from ._jury import JuryTable, jury_table
from ._normality import (
    adjoint_polynomial,
    conjugating_polynomial,
    isospectral_polynomial,
    normalizing_solution,
)
from ._realization import Realization, partial_realization
from ._routh import RouthTable, routh_table
from ._solutions import EquationSolution
from ._steering import SteeringControl, luenberger_gain, steering_control
from ._symmetrizers import (
    companion_symmetrizer,
    hankel_symmetrizer,
    howland_symmetrizer,
    polynomial_solution,
    polynomial_solutions,
)

__all__ = [
    "CanonicalForm",
    "ComplexFraction",
    "Criterion",
    "EquationSolution",
    "FeedbackTest",
    "FrobeniusForm",
    "GeneralSolution",
    "HankelTest",
    "HautusTest",
    "JuryTable",
    "KrylovTest",
    "MirroredZeros",
    "Realization",
    "RootSearch",
    "RouthTable",
    "SteeringControl",
    "adjoint_polynomial",
    "algorithm_a",
    "algorithm_b",
    "barnett_criterion",
    "bezout_matrix",
    "bigradient_criterion",
    "chen_wimmer",
    "companion",
    "companion_symmetrizer",
    "conjugating_polynomial",
    "datta_criterion",
    "datta_schur_cohn",
    "equation_criterion",
    "feedback_test",
    "frobenius_form",
    "fujiwara_form",
    "general_equation",
    "hankel_symmetrizer",
    "hankel_test",
    "hautus_test",
    "hermite_equation",
    "hermite_form",
    "howland_equation",
    "howland_senez",
    "howland_symmetrizer",
    "hurwitz_criterion",
    "invariant_polynomials",
    "isospectral_polynomial",
    "jacobi_rule",
    "jury_table",
    "krylov_test",
    "lappo_danilevsky",
    "luenberger_gain",
    "lyapunov_equation",
    "mirrored_zeros",
    "newton_sums",
    "normalizing_solution",
    "partial_realization",
    "polynomial_of_companion",
    "polynomial_solution",
    "polynomial_solutions",
    "rotated_equation",
    "routh_form",
    "routh_table",
    "schur_cohn_criterion",
    "schwarz_form",
    "steering_control",
    "stein_equation",
    "sylvester_equation",
]

publish(globals())
