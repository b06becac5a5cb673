"""Jordan chains for rational eigenvalues."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul

import numpy as np
from flint import fmpq_mat

from .._exact.linear import null_space
from .._exact.rationals import flint_matrix, to_fraction
from .._input.rationals import Array


def _as_array(matrix: fmpq_mat) -> Array:
    entries = np.array([to_fraction(x) for x in matrix.entries()], object)
    return entries.reshape(matrix.nrows(), matrix.ncols())


def _chains(a: Array, eigenvalue: Fraction, longest: int) -> list[list[Array]]:
    """Longest first, each from its last member down to its eigenvector."""
    shifted = a - eigenvalue * np.eye(len(a), dtype=int).astype(object)
    powers = accumulate(repeat(flint_matrix(shifted), longest), mul)
    kernels = [[], *(null_space(_as_array(power)) for power in powers)]
    chains: list[list[Array]] = []
    for height in range(longest, 0, -1):
        for chain in chains:
            chain.append(shifted @ chain[-1])
        taken = [*kernels[height - 1], *(chain[-1] for chain in chains)]
        # Each relation ends at a vector that depends on those before it.
        relations = null_space(np.array([*taken, *kernels[height]], object).T)
        dependent = {np.flatnonzero(relation)[-1] - len(taken) for relation in relations}
        chains += [[vector] for k, vector in enumerate(kernels[height]) if k not in dependent]
    return chains


def exact_basis(a: Array, blocks: Iterable[tuple[Fraction, int]]) -> Array:
    """For each eigenvalue and the size of its longest block."""
    columns = [x for block in blocks for chain in _chains(a, *block) for x in chain[::-1]]
    return np.array(columns, object).reshape(a.shape).T
