"""The staircase form."""

from dataclasses import dataclass

from .. import _core
from .._input.arguments import input_pair, optional_number
from .._results import Result
from .._types import MatrixLike, RealArray


@dataclass(frozen=True, eq=False, repr=False)
class Staircase(Result):
    """A pair in staircase form.

    Attributes
    ----------
    A : ndarray, shape (n, n)
        Q' A Q: block upper Hessenberg, each block under the diagonal of full row rank.
    B : ndarray, shape (n, m)
        Q' B: zero below its first block of rows.
    Q : ndarray, shape (n, n)
        Orthogonal. Its first `dimension` columns span the states that the inputs reach.
    block_sizes : tuple of int
    dimension : int
        Their sum. ``A[dimension:, :dimension]`` is zero.
    """

    A: RealArray
    B: RealArray
    Q: RealArray
    block_sizes: tuple[int, ...]
    dimension: int

    def _summary(self) -> dict[str, object]:
        return {"dimension": f"{self.dimension} of {len(self.A)}", "block sizes": self.block_sizes}


def staircase(A: MatrixLike, B: MatrixLike = None, *, tol: float | None = None) -> Staircase:
    """Reduce (A, B) to staircase form by an orthogonal change of states.

    The reduction is backward stable, but it takes the pair in the units given, and rounding can
    hide an uncontrollable part from it. To test controllability, call `controllability`.

    Parameters
    ----------
    A : array_like, shape (n, n), or a state-space system
    B : array_like, shape (n, m) or (n,)
    tol : float, optional
        A singular value of at most `tol` times the Frobenius norm of B (first step) or of A (later
        steps) is set to zero. The default is n times the machine epsilon.

    Returns
    -------
    Staircase

    Notes
    -----
    The method is Paige's, as chapter 2 of Miminis's thesis gives it. It takes O(n^3 + n^2 m)
    operations and O(n^2 + n m) memory.

    Examples
    --------
    >>> import polewright as pw
    >>> pw.staircase([[0, 1, 0], [0, 0, 0], [0, 0, -1]], [[0, 0], [1, 0], [0, 1]]).block_sizes
    (2, 1)
    """
    return Staircase(*_core.staircase(*input_pair(A, B), optional_number(tol, "tol")))
