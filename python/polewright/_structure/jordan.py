"""The Jordan structure of a matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from textwrap import shorten
from typing import Any, overload

import numpy as np

from .. import _core
from .._errors import warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input.arguments import flag, optional_number, state_matrix
from .._input.arrays import any_matrix, for_core
from .._input.float_mode import in_default_mode
from .._input.rationals import Array, are_exact, given_items, is_complex, rationals
from .._results import Result, decimal_text, number_text
from .._types import MatrixLike

_MAX_EXACT_ORDER = 100


def _brief(value: object) -> str:
    """A long integer or fraction to six digits: Python refuses to print one of thousands."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_brief, value))}{',' if len(value) == 1 else ''})"
    if isinstance(value, int | Fraction) and max(abs(value.numerator), value.denominator) >= 10**40:
        return f"~{decimal_text(Fraction(value))}"
    return str(value)


@dataclass(frozen=True, repr=False)
class JordanEigenvalue(Result):
    """One distinct eigenvalue and its Jordan blocks.

    Attributes
    ----------
    eigenvalue : int, Fraction, float or complex
        Exact if the input is and it is rational; otherwise rounded.
    block_sizes : tuple of int
        Largest first.
    polynomial : tuple of int or None
        For exact input, the irreducible polynomial that it is a zero of, highest power first.
    discarded, kept : float or None
        For floats, the largest singular value that was taken for zero and the least that was not.
    separation : float or None
        For floats, an estimate of the change in A that would join this eigenvalue to another.
        Like those two, it is relative to the norm of A.
    """

    eigenvalue: complex | Fraction
    block_sizes: tuple[int, ...]
    polynomial: tuple[int, ...] | None = None
    discarded: float | None = None
    kept: float | None = None
    separation: float | None = None

    def _summary(self) -> dict[str, object]:
        rows = super()._summary().items()
        return {label: shorten(_brief(value), 200) for label, value in rows if value is not None}


@dataclass(frozen=True, repr=False)
class JordanStructure(Result, Sequence[JordanEigenvalue]):
    """A sequence of `JordanEigenvalue`, by real part and then imaginary part.

    Attributes
    ----------
    tol : float or None
        The tolerance that was used, or None if the structure is exact.
    basis, form : ndarray or None
        With ``basis=True``, T and J in A T = T J. J has the blocks in this order, with their ones
        above the diagonal. They hold fractions if A is exact and all its eigenvalues are rational.
    residual, condition : float or None
        `|A T - T J| / (|A| |T|)`, and the 2-norm condition of T. None if T is exact.
    """

    _items: tuple[JordanEigenvalue, ...]
    tol: float | None
    basis: Array | None = field(default=None, compare=False)
    form: Array | None = field(default=None, compare=False)
    residual: float | None = None
    condition: float | None = None

    @property
    def is_diagonalizable(self) -> bool:
        """Whether every block has size 1."""
        return all(item.block_sizes[0] == 1 for item in self)

    @property
    def is_nonderogatory(self) -> bool:
        """Whether every eigenvalue has just one block."""
        return all(len(item.block_sizes) == 1 for item in self)

    @overload
    def __getitem__(self, index: int) -> JordanEigenvalue: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[JordanEigenvalue]: ...
    def __getitem__(self, index: int | slice) -> JordanEigenvalue | Sequence[JordanEigenvalue]:
        return self._items[index]

    def __len__(self) -> int:
        return len(self._items)

    def _summary(self) -> dict[str, object]:
        rows: dict[str, object] = {}
        # Blocks that are not simple are what a long list is searched for.
        shown = sorted(self, key=lambda item: item.block_sizes == (1,))[:12]
        for item in sorted(shown, key=self.index):
            z = item.eigenvalue
            label = f"at {_brief(z) if isinstance(z, int | Fraction) else number_text(z)}"
            label = f"at {_brief(z)}" if label in rows else label
            while label in rows:  # distinct, though they print alike
                label += "'"
            rows[label] = f"blocks {', '.join(map(str, item.block_sizes))}"
        if len(self) > len(shown):
            rows["and"] = f"{len(self) - len(shown)} more eigenvalues"
        if self.residual is not None:
            rows["basis"] = f"residual {self.residual:.1g}, condition {self.condition:.2g}"
        return rows | {
            "diagonalizable": self.is_diagonalizable,
            "nonderogatory": self.is_nonderogatory,
            "tol": "exact" if self.tol is None else f"{self.tol:g}",
        }


@in_default_mode
def jordan_structure(
    A: MatrixLike, *, tol: float | None = None, basis: bool = False
) -> JordanStructure:
    """Each distinct eigenvalue of A, with the sizes of its Jordan blocks.

    Real integers and fractions are treated exactly, up to order 100 and unless `tol` is given. For
    other input it is the structure of a matrix within about `tol` of A.

    Parameters
    ----------
    A : array_like, shape (n, n), or state-space system
    tol : float, optional
        Singular values up to this, relative to the Frobenius norm of A, count as zero. By default
        it is 1e-12, and rises to at most 1e-8 if eigenvalues too close to part cannot be joined.
    basis : bool
        Also give the transformation to Jordan form.

    Warns
    -----
    AccuracyWarning
        If a decision was close, or the basis is nearly singular.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.jordan_structure([[2, -1, 1], [0, 1, 1], [-1, 1, 1]])
    JordanStructure
      at 1            blocks 2
      at 2            blocks 1
      diagonalizable  False
      nonderogatory   True
      tol             exact
    """
    given, tol = state_matrix(A), optional_number(tol, "tol")
    a, basis = for_core(any_matrix(given, "A")), flag(basis, "basis")
    is_small_and_real = a.dtype.kind == "f" and a.shape[0] == a.shape[1] <= _MAX_EXACT_ORDER
    if (
        tol is None
        and is_small_and_real
        and are_exact(items := given_items(given, a.shape))
        and not is_complex(exact := rationals(items))  # an imaginary part may have underflowed
    ):
        with IMPORTING:
            from .exact import jordan_blocks

        blocks = sorted(jordan_blocks(exact), key=lambda b: (b[0].real, b[0].imag))
        structure = JordanStructure(tuple(JordanEigenvalue(*block) for block in blocks), None)
        return _with_basis(structure, a, exact) if basis else structure

    routine = _core.complex_jordan_structure if a.dtype.kind == "c" else _core.real_jordan_structure
    found, used, warning = routine(a, tol)
    warn_if_doubtful(warning)
    eigenvalues = (
        JordanEigenvalue(z if z.imag else z.real, sizes, None, *gaps) for z, sizes, *gaps in found
    )
    structure = JordanStructure(tuple(eigenvalues), used)
    return _with_basis(structure, a, None) if basis else structure


def _with_basis(structure: JordanStructure, a: Array, exact: Array | None) -> JordanStructure:
    blocks: list[Any] = [(item.eigenvalue, item.block_sizes) for item in structure]
    diagonal = [z for z, sizes in blocks for _ in range(sum(sizes))]
    ones = [k > 0 for _, sizes in blocks for size in sizes for k in range(size)]
    form = np.diag(np.array(diagonal, object)) + np.eye(len(a), k=1, dtype=int) * ones
    if exact is not None and all(isinstance(z, int | Fraction) for z in diagonal):
        with IMPORTING:
            from .exact_chains import exact_basis

        t = exact_basis(exact, [(Fraction(z), sizes[0]) for z, sizes in blocks])
        return replace(structure, basis=t, form=rationals(form))
    rounded = [(complex(z), sizes) for z, sizes in blocks]
    found = _core.jordan_basis(np.asfortranarray(a, complex), rounded, structure.tol or 0)
    warn_if_doubtful(found.warning)
    t, form = found.t, form.astype(complex)
    if a.dtype.kind == "f" and not form.imag.any():
        t, form = t.real.copy(), form.real.copy()
    return replace(
        structure, basis=t, form=form, residual=found.residual, condition=found.condition
    )
