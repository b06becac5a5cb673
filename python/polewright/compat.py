"""Stand-ins for functions of SciPy and python-control.

They take the same arguments and return the same shapes, so changing the import is the whole
migration. They solve requests that the originals refuse, and warn when the poles are missed. With
several inputs the gain is not unique, and will differ from the original's.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._equations import equations as _equations
from ._errors import InputError, PolewrightError, warn_if_doubtful
from ._input.arguments import (
    choice,
    is_discrete,
    is_system,
    real_number,
    whole_number,
    whole_system,
)
from ._input.arrays import any_matrix, require_finite_entries
from ._input.regions import Disk, HalfPlane
from ._placement import partial as _partial
from ._placement import place as _place
from ._placement.options import Objective
from ._realization.gramians import gramian
from ._realization.minimal import minimal_realization
from ._types import MatrixLike, RealArray

__all__ = [
    "FullStateFeedback",
    "acker",
    "dlyap",
    "gram",
    "lyap",
    "minreal",
    "place",
    "place_acker",
    "place_poles",
    "place_varga",
]


@dataclass(eq=False)
class FullStateFeedback:
    """The result of `place_poles`, with SciPy's fields.

    Attributes
    ----------
    gain_matrix : ndarray, shape (m, n)
    computed_poles, requested_poles : ndarray, shape (n,)
        The real poles in increasing order, then the pairs. They are real if every pole is, but
        for `computed_poles` from NumPy 2.5 on.
    X : ndarray of complex, shape (n, n)
        The eigenvectors of A - B K, in that order.
    rtol, nb_iter
        The relative improvement in the search's last iteration, and the number of iterations. Both
        are zero if there was no search.
    """

    gain_matrix: RealArray
    computed_poles: NDArray[Any]
    requested_poles: NDArray[Any]
    X: NDArray[Any]
    rtol: float
    nb_iter: int


def place_poles(
    A: MatrixLike,
    B: MatrixLike,
    poles: MatrixLike,
    method: str = "YT",
    rtol: float = 1e-3,
    maxiter: int = 30,
) -> FullStateFeedback:
    """As ``scipy.signal.place_poles``.

    Like the original it seeks well conditioned eigenvectors. If that gain has a fragility above
    200, it returns the default gain of `polewright.place` instead.

    `method`, `rtol` and `maxiter` steer SciPy's iterations. They are checked, and have no effect.

    Examples
    --------
    >>> from polewright.compat import place_poles
    >>> place_poles([[0, 1], [0, 0]], [[0], [1]], [-1, -2]).gain_matrix
    array([[2., 3.]])
    """
    choice(method, "method", ("YT", "KNV0"))
    if not real_number(rtol, "rtol") <= 1:
        raise InputError(f"rtol must be at most 1, but is {rtol}")
    if whole_number(maxiter, "maxiter") < 1:
        raise InputError(f"maxiter must be at least 1, but is {maxiter}")

    result = _place.place(A, B, poles, objective=_scipys_objective(A, B, poles))
    order = _scipys_order(result.requested_poles)
    iterations, last_decrease = result._search
    # SciPy's come from NumPy's `eig`, whose eigenvalues are always complex from NumPy 2.5 on.
    computed = _real_if_possible(result.poles[order])
    return FullStateFeedback(
        result.gain.copy(),
        computed.astype(np.result_type(computed, np.linalg.eigvals([[0.0]]))),
        _real_if_possible(result.requested_poles[order]),
        result.eigenvectors[:, order].astype(np.complex128),
        last_decrease,
        iterations,
    )


def _scipys_order(poles: NDArray[Any]) -> list[int]:
    """Real poles, then pairs sorted by their lower members, each of which comes first."""
    ascending: list[int] = np.argsort(poles, kind="stable").tolist()
    order = [i for i in ascending if poles[i].imag == 0]
    upper = [i for i in ascending if poles[i].imag > 0]
    for i in (i for i in ascending if poles[i].imag < 0):
        order.append(i)
        if upper:
            order.append(upper.pop(int(np.argmin(np.abs(poles[upper] - poles[i].conjugate())))))
    return order + upper


def _scipys_objective(A: MatrixLike, B: MatrixLike, poles: MatrixLike) -> Objective:
    """Conditioning, unless errors of 0.1% in the plant could then take a pole to zero."""
    trial = _place.place(A, B, poles, objective="conditioning", check=False)
    with suppress(PolewrightError):
        if len(trial.gain) > 1 and trial.fragility <= 200:
            return "conditioning"
    return "auto"


def _real_if_possible(array: NDArray[Any]) -> NDArray[Any]:
    return array if array.imag.any() else array.real.copy()


def place(A: MatrixLike, B: MatrixLike, p: MatrixLike) -> RealArray:
    """As ``control.place``: the gain K, of shape (m, n), that gives A - B K the poles `p`."""
    with _renaming({r"^poles\b": "p"}):
        return _place.place(A, B, p).gain.copy()


def place_acker(A: MatrixLike, B: MatrixLike, poles: MatrixLike) -> RealArray:
    """As ``control.place_acker``: the gain for one input, of shape (n,).

    It is the gain of Ackermann's formula, computed without that formula's loss of accuracy. For
    several inputs, which the original does not handle, the shape is (m, n).
    """
    gain = _place.place(A, B, poles).gain.copy()
    return gain.ravel() if len(gain) == 1 else gain


acker = place_acker


def place_varga(
    A: MatrixLike, B: MatrixLike, p: MatrixLike, dtime: bool = False, alpha: float | None = None
) -> RealArray:
    """As ``control.place_varga``: the gain K, of shape (m, n), that gives A - B K the poles `p`.

    With `alpha`, the eigenvalues of A whose real part is less than `alpha` stay, or with `dtime`
    those whose modulus is. `p` must hold one pole for each eigenvalue that moves; the original
    chooses for itself what to leave out when the numbers differ.
    """
    in_steps = bool(dtime)  # a system's dt is often passed for it
    bound = -np.inf if alpha is None else real_number(alpha, "alpha")
    if not bound < np.inf or (in_steps and alpha is not None and bound < 0):
        raise InputError(f"alpha must be finite, and with dtime not negative, but is {alpha}")
    if bound <= (0 if in_steps else -np.inf):
        return place(A, B, p)
    keep = Disk(0, bound) if in_steps else HalfPlane(bound, -1)
    with _renaming({r"^poles\b|poles(?= holds)": "p", "outside keep": "beyond alpha"}):
        return _partial.place_partial(A, B, p, keep=keep).gain.copy()


def lyap(
    A: MatrixLike,
    Q: MatrixLike,
    C: MatrixLike = None,
    E: MatrixLike = None,
    method: str | None = None,
) -> NDArray[Any]:
    """As ``control.lyap``: solve A X + X A^H + Q = 0 or, given C, A X + X Q + C = 0.

    Given E, it is A X E^H + E X A^H + Q = 0. `method` is checked, and has no effect.
    """
    _require_one_form(C, E, method)
    if C is None:
        return _equations.solve_lyapunov(A, Q, E=E)
    return _solve_sylvester_form(A, any_matrix(Q, "Q"), -_as_rows(C), discrete=False)


def dlyap(
    A: MatrixLike,
    Q: MatrixLike,
    C: MatrixLike = None,
    E: MatrixLike = None,
    method: str | None = None,
) -> NDArray[Any]:
    """As ``control.dlyap``: solve A X A^H - X + Q = 0 or, given C, A X Q^H - X + C = 0.

    Given E, it is A X A^H - E X E^H + Q = 0. `method` is checked, and has no effect.
    """
    _require_one_form(C, E, method)
    if C is None:
        return _equations.solve_stein(A, Q, E=E)
    q = any_matrix(Q, "Q")
    # Checked here, since the core sees Q^H and would give its shape and its indices.
    if q.shape[0] != q.shape[1]:
        raise InputError(f"Q must be square, but has shape {q.shape}")
    require_finite_entries(q, "Q")
    return _solve_sylvester_form(A, q.conj().T, _as_rows(C), discrete=True)


def gram(sys: Any, type: str) -> RealArray:
    """As ``control.gram``: "c" or "o" for a Gramian, and "cf" or "of" for R with W = R' R."""
    choice(type, "type", ("c", "o", "cf", "of"))
    _require_state_space(sys)
    a, b, c, _ = whole_system(sys, None, None, None)
    pair = (a, b) if type[0] == "c" else (a.T, c.T)
    return gramian(*pair, discrete=is_discrete(sys, None), factor=type[1:] == "f").T


def minreal(sys: Any, tol: float | None = None, verbose: bool = True) -> Any:
    """As ``control.minreal``: a system of the same kind, without its hidden modes.

    `tol` is that of `polewright.minimal_realization`.
    """
    if not hasattr(sys, "isdtime"):
        raise InputError(f"sys must be a system of python-control, not a {sys.__class__.__name__}")
    control = import_module("control")
    is_quotient = not hasattr(sys, "A")
    if is_quotient and not sys.issiso():
        entries = [
            [minreal(sys[i, j], tol, False) for j in range(sys.ninputs)]
            for i in range(sys.noutputs)
        ]
        polynomials = (
            [[getattr(g, name)[0][0] for g in row] for row in entries] for name in ("num", "den")
        )
        return control.tf(*polynomials, sys.dt, inputs=sys.input_labels, outputs=sys.output_labels)
    found = minimal_realization(sys, tol=tol)
    if verbose:
        print(f"states removed: {len(found.removed_poles)}")
    names = {"inputs": sys.input_labels, "outputs": sys.output_labels}
    return (control.tf if is_quotient else control.ss)(found.to_control(), **names)


def _require_state_space(sys: object) -> None:
    if not (is_system(sys) and hasattr(sys, "A")):
        raise InputError(f"sys must be a state-space system, not a {sys.__class__.__name__}")


def _as_rows(C: MatrixLike) -> NDArray[Any]:
    """python-control reads one dimension as a row."""
    return any_matrix(C, "C", vector_as="row")


def _require_one_form(C: MatrixLike, E: MatrixLike, method: str | None) -> None:
    if C is not None and E is not None:
        raise InputError("C and E belong to different equations; give only one of them")
    if method is not None:
        choice(method, "method", ("slycot", "scipy"))


def _solve_sylvester_form(
    A: MatrixLike, B: MatrixLike, C: MatrixLike, discrete: bool
) -> NDArray[Any]:
    # The eigenvalues that a message quotes are those of B, which for a real Q are Q's too.
    name = "Q^H" if discrete and np.iscomplexobj(B) else "Q"
    with _renaming({r"\bB\b": name}):
        x, warning = _equations.solution_and_warning({"A": A, "B": B, "C": C}, discrete)
    warn_if_doubtful(re.sub(r"\bB\b", name, warning))
    return x


@contextmanager
def _renaming(names: dict[str, str]) -> Iterator[None]:
    """Make errors speak of the arguments by the original's names for them."""
    try:
        yield
    except PolewrightError as error:
        for pattern, name in names.items():
            error.args = (re.sub(pattern, name, str(error)),)
        raise
