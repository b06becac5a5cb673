"""Frequency responses by plain solves, and SLICOT's peak gain."""

import numpy as np
import pytest


def stable_system(rng, n, m, p, discrete=False):
    A = rng.standard_normal((n, n))
    poles, depth = np.linalg.eigvals(A), 10 ** rng.uniform(-3, 0)
    A = A / (abs(poles).max() + depth) if discrete else A - (poles.real.max() + depth) * np.eye(n)
    return A, *(rng.standard_normal(shape) for shape in ((n, m), (p, n), (p, m)))


def response(system, w, discrete=False):
    A, B, C, D = system
    z = np.exp(1j * w) if discrete else 1j * w
    if w == np.inf:
        return D
    try:
        return C @ np.linalg.solve(z * np.eye(len(A)) - A, B) + D
    except np.linalg.LinAlgError:  # at a pole that the inputs or the outputs miss
        return response(system, w + 1e-7, discrete)


def gain_at(system, w, discrete=False):
    return np.linalg.norm(response(system, w, discrete), 2)


def slicot_peak(A, B, C, D, discrete=False):
    """The value and the frequency."""
    sizes = len(A), B.shape[1], len(C)
    kind = "CD"[discrete], "I", "S", "D" if D.any() else "Z"
    return pytest.importorskip("slycot").ab13dd(*kind, *sizes, A, np.eye(len(A)), B, C, D, 1e-10)


def disk_margin_on_grid(A, B, K):
    """For two inputs, where equal entries off the diagonal give the least norm."""
    peak = 0.5
    for w in [0, *np.geomspace(1e-4, 1e3, 600)]:
        M = response((A - B @ K, B, K, -np.eye(2) / 2), w)
        ratio = np.sqrt(abs(M[1, 0] / M[0, 1]))
        peak = max(peak, np.linalg.norm(M * [[1, ratio], [1 / ratio, 1]], 2))
    return 1 / peak
