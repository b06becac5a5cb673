"""Pictures. Each function draws on `ax`, or on a new figure, and returns the axes.

They need matplotlib, which the extra ``[plot]`` installs and which is loaded on first use.
"""

from ._controllers import response
from ._margins import margins
from ._pairs import distance_contours, staircase
from ._spectra import eigenvalues, pole_scatter, poles

__all__ = [
    "distance_contours",
    "eigenvalues",
    "margins",
    "pole_scatter",
    "poles",
    "response",
    "staircase",
]
