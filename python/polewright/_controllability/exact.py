"""Controllability in rational arithmetic.

The Krylov columns are chosen modulo a prime, which is quick. Columns independent there are
independent, so only a column found dependent has to be confirmed over the integers.
"""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from .._errors import InputError
from .._exact import modular
from .._exact.gaussian import from_real
from .._exact.locks import precision
from .._exact.modular import pivot_columns, primes
from .._exact.rationals import rational_matrix, to_float
from .._input.arrays import real_matrix, require_finite_entries
from .._input.float_mode import in_default_mode
from .._input.regions import stable_region
from .._location.exact import count_zeros
from .._types import ComplexArray, MatrixLike, RealArray

# The fields of a Controllability or an Observability, in order.
_FixedModes: TypeAlias = tuple[bool, int, tuple[int, ...], ComplexArray, ComplexArray, bool, float]

MAX_ORDER = 100


@dataclass
class _Chains:
    """The pair with integer entries, and how many of b, A b, A^2 b, ... each input contributes."""

    a: fmpq_mat
    inputs: fmpz_mat  # transposed, like every vector here, since FLINT lists matrices by rows
    lengths: list[int]
    e_inverse: fmpq_mat | None  # by which both have been multiplied

    def ranks(self) -> list[int]:
        """The rank of the first k blocks of the Krylov matrix, for each k."""
        return [sum(min(k, n) for n in self.lengths) for k in range(1, self.a.nrows() + 1)]

    def vectors(self, counts: list[int]) -> fmpz_mat:
        """The first counts[j] vectors of each chain j, as rows."""
        n = self.a.nrows()
        step = self.a.numer_denom()[0].transpose()
        entries: list[fmpz] = []
        for start, count in zip(self.inputs.tolist(), counts, strict=True):
            row = fmpz_mat(1, n, start)
            for _ in range(count):
                entries += row.entries()
                row *= step
        return fmpz_mat(sum(counts), n, entries)

    def is_confirmed(self) -> bool:
        """Whether each chain really ends where it does modulo the prime."""
        for level in set(self.lengths):
            rank = sum(min(level + 1, length) for length in self.lengths)
            # The vectors up to this level, with the first dependent one of each chain.
            counts = [min(level, length) + 1 for length in self.lengths]
            if rank < self.a.nrows() and modular.rank(self.vectors(counts)) > rank:
                return False
        return True


@in_default_mode
def fixed_modes(
    given: tuple[MatrixLike, MatrixLike],
    rounded: tuple[RealArray, RealArray],
    other: str,
    discrete: bool,
    E: MatrixLike,
) -> _FixedModes:
    """The fields of a Controllability, for (A, B) or, if `other` is "C", for (A', C')."""
    n = len(rounded[0])
    if n > MAX_ORDER:
        raise InputError(f"A has order {n}, but exact=True goes up to {MAX_ORDER}")

    readings: list[tuple[fmpq_mat, fmpq_mat, fmpq_mat | None]] = []
    for binary in (False, True):
        a = rational_matrix(given[0], rounded[0], "A", binary=binary)
        b = rational_matrix(given[1], rounded[1], other, binary=binary)
        e = None if E is None else _descriptor(E, n, binary)
        if other == "C":
            a, b, e = a.transpose(), b.transpose(), None if e is None else e.transpose()
        if (a, b, e) not in readings:
            readings.append((a, b, e))
    chains = min((_find_chains(*plant) for plant in readings), key=lambda c: c.ranks()[::-1])

    dimension = sum(chains.lengths)
    indices = tuple(sorted(filter(None, chains.lengths), reverse=True))
    if dimension == n:
        return True, n, indices, np.empty(0, complex), np.empty((n, 0), complex), True, math.inf
    basis, fixed, polynomial = _fixed_part(chains)
    if chains.e_inverse is not None:
        basis *= chains.e_inverse
    with precision(64):
        found: list[Any] = polynomial.complex_roots()  # with multiplicities, whatever its stub says
        roots = [(complex(root), count) for root, count in found]
    poles = np.array([root for root, count in roots for _ in range(count)])
    directions = _directions(basis, fixed, roots)
    is_stable = count_zeros(from_real(polynomial), stable_region(discrete))[1:] == (0, 0)
    return False, dimension, indices, poles, directions, is_stable, math.inf


def _descriptor(E: MatrixLike, n: int, binary: bool) -> fmpq_mat:
    e = real_matrix(E, "E")
    if e.shape != (n, n):
        raise InputError(f"E must have shape {(n, n)}, but has shape {e.shape}")
    require_finite_entries(e, "E")
    return rational_matrix(E, e, "E", binary=binary)


def _find_chains(a: fmpq_mat, b: fmpq_mat, e: fmpq_mat | None) -> _Chains:
    try:
        inverse = None if e is None else e.inv()
    except ZeroDivisionError:
        raise InputError("E is singular; this call needs a nonsingular E") from None
    if inverse is not None:
        a, b = inverse * a, inverse * b
    step, starts = a.numer_denom()[0], b.transpose().numer_denom()[0]
    candidates = (_Chains(a, starts, _lengths_modulo(step, starts, p), inverse) for p in primes())
    return next(chains for chains in candidates if chains.is_confirmed())


def _lengths_modulo(a: fmpz_mat, inputs: fmpz_mat, prime: int) -> list[int]:
    n = a.nrows()
    lengths = [0] * inputs.nrows()
    step, block = nmod_mat(a, prime), nmod_mat(inputs, prime).transpose()
    # The rows of `unreached` annihilate every vector taken so far.
    unreached = nmod_mat(n, n, [int(i == j) for i in range(n) for j in range(n)], prime)
    while n and lengths:
        fresh = unreached * block
        reduced, rank = fresh.rref()
        if rank == 0:
            break
        for j in pivot_columns(reduced, rank):
            lengths[j] += 1
        unreached = fresh.transpose().nullspace()[0].transpose() * unreached
        block = step * block
    return lengths


def _fixed_part(chains: _Chains) -> tuple[fmpq_mat, fmpq_mat, fmpz_poly]:
    """W, whose rows span all that annihilates the Krylov matrix; F with W A = F W; its poles."""
    n, (a, scale) = chains.a.nrows(), chains.a.numer_denom()
    # Reducing from the last column to the first makes W a reduced echelon form itself.
    backwards = chains.vectors(chains.lengths).entries()[::-1]
    form = modular.echelon_form(fmpz_mat(sum(chains.lengths), n, backwards))
    rows = []
    for k, free in reversed(list(enumerate(form.free))):
        entries = {free: form.denominator} | {
            j: -form.rest[i, k] for i, j in enumerate(form.pivots)
        }
        rows.append([entries.get(j, 0) for j in range(n - 1, -1, -1)])
    basis = fmpz_mat(rows)
    fixed = basis * fmpz_mat([[row[-1 - j] for j in form.free[::-1]] for row in a.tolist()])
    # Its polynomial divides that of the integer matrix, so it has integer coefficients too.
    polynomial = modular.integer_charpoly(fixed, form.denominator, modular.row_norm(a))
    return (
        fmpq_mat(basis),
        fmpq_mat(fixed) / (form.denominator * scale),
        polynomial(fmpz_poly([0, scale])),
    )


def _normalized(matrix: fmpq_mat) -> tuple[RealArray, fmpq]:
    largest = max(map(abs, matrix.entries())) or fmpq(1)
    return np.array([[to_float(x / largest) for x in row] for row in matrix.tolist()]), largest


def _directions(basis: fmpq_mat, fixed: fmpq_mat, roots: list[tuple[complex, int]]) -> ComplexArray:
    """Left eigenvectors, to double precision, at eigenvalues that are known to all their digits."""
    rows, _ = _normalized(basis)
    matrix, scale = _normalized(fixed)
    columns = []
    for root, count in roots:
        real, imag = (fmpq(*x.as_integer_ratio()) / scale for x in (root.real, root.imag))
        shift = complex(to_float(real), to_float(imag))
        left, values, _ = np.linalg.svd(matrix - shift * np.eye(len(matrix)))
        independent = min(max(int(np.sum(values <= 1e-13)), 1), count)
        columns += [rows.T @ left[:, -1 - k % independent] for k in range(count)]
    directions = np.array(columns).T
    directions /= np.abs(directions).max(axis=0)
    unit: ComplexArray = directions / np.linalg.norm(directions, axis=0)
    return unit
