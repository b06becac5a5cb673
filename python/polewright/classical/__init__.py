"""The constructions of the source papers by name, with the numbers that they decide on.

These are for study. Several fail on ordinary problems, and each docstring says when.
"""

from .._results import publish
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

__all__ = [
    "FeedbackTest",
    "HautusTest",
    "KrylovTest",
    "RootSearch",
    "algorithm_a",
    "algorithm_b",
    "feedback_test",
    "hautus_test",
    "krylov_test",
]

publish(globals())
