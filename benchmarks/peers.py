"""The other libraries, behind our conventions."""

import warnings
from typing import Any

import control
import ctrlsys
import numpy as np
from numpy.typing import NDArray
from scipy.signal import place_poles

Real = NDArray[np.float64]
Poles = NDArray[np.complex128]


def pairs_adjacent(poles: Poles) -> tuple[Real, Real]:
    """Real and imaginary parts, in the order that SLICOT asks for."""
    ordered = np.array(
        [z for p in poles if p.imag >= 0 for z in ([p, p.conj()] if p.imag else [p])]
    )
    return ordered.real.copy(), ordered.imag.copy()


def slicot_single_input(A: Real, B: Real, real: Real, imag: Real) -> Real:
    """`ab01md` and then `sb01md`. They overwrite their arguments, hence the copies."""
    a, b, order, z, _, _ = ctrlsys.ab01md("I", A.copy("F"), B[:, 0].copy(), 0.0)
    if order < len(A):
        return np.full((1, len(A)), np.nan)
    return ctrlsys.sb01md(order, order, a, b, real, imag, z)[3][None]


def ackermann(A: Real, B: Real, poles: Real) -> Real:
    """K = e_n' C^-1 p(A) for a stack of systems, by Horner's rule on a row, vectorised in NumPy."""
    n = A.shape[-1]
    krylov = np.empty_like(A)
    krylov[:, 0] = B[..., 0]
    for k in range(1, n):
        krylov[:, k] = np.einsum("kij,kj->ki", A, krylov[:, k - 1])
    last = np.linalg.solve(krylov, np.broadcast_to(np.eye(n)[:, -1:], B.shape))[..., 0]
    gain = last
    for coefficient in np.poly(poles)[1:]:
        gain = np.einsum("ki,kij->kj", gain, A) + coefficient * last
    return gain[:, None]


def scipy_gain(A: Real, B: Real, poles: Poles) -> Real:
    """NaN stands for a refusal, here and below."""
    try:
        with warnings.catch_warnings(action="ignore"):  # that it stopped at maxiter
            return place_poles(A, B, poles).gain_matrix
    except ValueError:
        return np.full(B.T.shape, np.nan)


def sb01bd(A: Real, B: Real, poles: Poles, **partial: Any) -> Real:
    """Through python-control and slycot, which report a refusal as a warning or an error."""
    real, imag = pairs_adjacent(poles)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            gain = control.place_varga(A, B, real + 1j * imag, **partial)
        except (ArithmeticError, ValueError):
            return np.full(B.T.shape, np.nan)
    return (
        np.full(B.T.shape, np.nan)
        if any(getattr(w.message, "info", 0) > 0 for w in caught)
        else gain
    )
