"""Controllability, and its dual."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .._exact.locks import IMPORTING
from .._input.arguments import (
    flag,
    given_pair,
    input_pair,
    is_discrete,
    optional_number,
    output_pair,
    split_descriptor,
)
from .._input.arrays import real_matrix
from .._results import Result
from .._types import ComplexArray, MatrixLike


@dataclass(frozen=True, eq=False, repr=False)
class Controllability(Result):
    """What feedback can move. Its truth value is `is_controllable`.

    Attributes
    ----------
    is_controllable : bool
    dimension : int
        The dimension of the subspace that the inputs reach.
    indices : tuple of int
        The controllability indices, largest first: one for each independent input.
    uncontrollable_poles : ndarray of complex, shape (n - dimension,)
    uncontrollable_directions : ndarray of complex, shape (n, n - dimension)
        For each of those poles a unit column w with w^H A = pole w^H and w^H B = 0, so that no
        input acts on w^H x. The poles of one Jordan block share a direction. With E it is
        w^H A = pole w^H E, and no input acts on w^H E x.
    is_stabilizable : bool
        Whether all those poles are strictly stable.
    margin : float
        The factor between the threshold and the singular value that came nearest to it. It is at
        least 1, a warning comes with less than 10, and it is infinite if rounding played no part.
    """

    is_controllable: bool
    dimension: int
    indices: tuple[int, ...]
    uncontrollable_poles: ComplexArray
    uncontrollable_directions: ComplexArray
    is_stabilizable: bool
    margin: float

    def __bool__(self) -> bool:
        return self.is_controllable


@dataclass(frozen=True, eq=False, repr=False)
class Observability(Result):
    """What the outputs reveal. Its truth value is `is_observable`.

    The attributes are the duals of those of `Controllability`. Each column v of
    `unobservable_directions` has A v = pole v, or pole E v, and C v = 0.
    """

    is_observable: bool
    dimension: int
    indices: tuple[int, ...]
    unobservable_poles: ComplexArray
    unobservable_directions: ComplexArray
    is_detectable: bool
    margin: float

    def __bool__(self) -> bool:
        return self.is_observable


def controllability(
    A: MatrixLike,
    B: MatrixLike = None,
    *,
    E: MatrixLike = None,
    discrete: bool | None = None,
    tol: float | None = None,
    exact: bool = False,
) -> Controllability:
    """Find which modes of x' = A x + B u feedback can move.

    Parameters
    ----------
    A : array_like, shape (n, n), or a state-space system
    B : array_like, shape (n, m) or (n,)
    E : array_like, shape (n, n), optional
        For E x' = A x + B u, with a nonsingular E.
    discrete : bool, optional
        Whether stable means inside the unit circle. The default is a system's `dt`, or False.
    tol : float, optional
        A mode counts as uncontrollable if a change of `tol` times the pair's norm would make it so,
        once the pair is rescaled. The default is 100 n times the machine epsilon.
    exact : bool
        Answer in rational arithmetic, up to n = 100. Floats are read both as the shortest decimals
        that print them and as the binary numbers that they are; the reading with the lower ranks
        is the answer, since rounding does not lower a rank by accident.

    Returns
    -------
    Controllability

    Warns
    -----
    AccuracyWarning
        If a singular value is so near the tolerance that rounding could change the answer.

    Notes
    -----
    The pair is first rescaled, so the units of the states hardly matter. It is then reduced to
    staircase form. If rounding could have hidden a mode from that, the modes are tested one by one.
    That takes O(n^3) operations.

    Examples
    --------
    >>> import polewright as pw
    >>> found = pw.controllability([[0, 1], [2.5, -1.5]], [1, 1])
    >>> bool(found), found.uncontrollable_poles.round(12), found.is_stabilizable
    (False, array([-2.5+0.j]), True)
    """
    A, E = split_descriptor(A, E)
    a, b = input_pair(A, B)
    e = None if E is None else real_matrix(E, "E")
    in_steps = is_discrete(A, discrete)
    if _wants_exact(exact, tol):
        with IMPORTING:
            from .exact import fixed_modes

        _core.require_pair(a, b)
        return Controllability(*fixed_modes(given_pair(A, B, "B"), (a, b), "B", in_steps, E))
    found = _core.controllability(a, b, in_steps, optional_number(tol, "tol"), e)
    warn_if_doubtful(found.warning)
    return Controllability(*found[:-1])


def observability(
    A: MatrixLike,
    C: MatrixLike = None,
    *,
    E: MatrixLike = None,
    discrete: bool | None = None,
    tol: float | None = None,
    exact: bool = False,
) -> Observability:
    """Find which modes of x' = A x the output y = C x reveals.

    This is `controllability` for the pair (A', C'), and takes the same options. C has shape (p, n)
    or (n,).

    Examples
    --------
    A speedometer does not tell the position:

    >>> import polewright as pw
    >>> found = pw.observability([[0, 1], [0, 0]], [0, 1])
    >>> found.unobservable_directions.real, found.is_detectable
    (array([[1.],
           [0.]]), False)
    """
    A, E = split_descriptor(A, E)
    a, c = output_pair(A, C)
    e = None if E is None else real_matrix(E, "E")
    in_steps = is_discrete(A, discrete)
    if _wants_exact(exact, tol):
        with IMPORTING:
            from .exact import fixed_modes

        _core.require_output_pair(a, c)
        fields = fixed_modes(given_pair(A, C, "C"), (a, c), "C", in_steps, E)
        return Observability(*fields[:4], np.conj(fields[4]), *fields[5:])
    found = _core.observability(a, c, in_steps, optional_number(tol, "tol"), e)
    warn_if_doubtful(found.warning)
    return Observability(*found[:-1])


def _wants_exact(exact: object, tol: object) -> bool:
    if flag(exact, "exact") and tol is not None:
        raise InputError("tol has no meaning with exact=True; leave it out")
    return bool(exact)
