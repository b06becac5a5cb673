"""References that share nothing with the library: exact arithmetic, and plain searches."""

import warnings

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mat, fmpq_poly
from scipy.linalg import solve_continuous_lyapunov
from scipy.optimize import linear_sum_assignment, minimize

from problems import smallest_singular_value

EPS = np.finfo(float).eps


def rational(x):
    return fmpq(*float(x).as_integer_ratio())


def rational_matrix(a):
    a = np.atleast_2d(a)
    return fmpq_mat(*a.shape, [rational(x) for x in a.flat])


def rounded(q):
    return int(q.p) / int(q.q)


def polynomial_with_zeros(poles):
    result = fmpq_poly([1])
    for pole in np.asarray(poles, complex):
        re, im = rational(pole.real), rational(pole.imag)
        if im == 0:
            result *= fmpq_poly([-re, 1])
        elif im > 0:
            result *= fmpq_poly([re * re + im * im, -2 * re, 1])
    return result


def exact_gain(A, b, poles):
    """Ackermann's formula, K = e_n' C^-1 p(A), on the doubles as they are stored."""
    n = len(A)
    a, column = rational_matrix(A), rational_matrix(np.reshape(b, (n, 1)))
    krylov = []
    for _ in range(n):
        krylov += column.entries()
        column = a * column
    last = fmpq_mat(n, n, krylov).solve(fmpq_mat(n, 1, [0] * (n - 1) + [1])).transpose()
    gain = fmpq_mat(1, n)
    for coefficient in reversed(polynomial_with_zeros(poles).coeffs()):
        gain = gain * a + last * coefficient
    return np.array([[rounded(x) for x in gain.entries()]])


def exact_dimension(A, B):
    """The rank of [B, A B, ...]."""
    a, block = rational_matrix(A), rational_matrix(B)
    rows = []
    for _ in range(len(A)):
        rows += block.transpose().tolist()
        block = a * block
    return fmpq_mat(rows).rank()


def exact_closed_loop(A, B, K):
    B = np.reshape(B, (len(A), -1))
    return rational_matrix(A) - rational_matrix(B) * rational_matrix(K)


def exact_poles(A, B, K):
    """The eigenvalues of A - B K, with no rounding until the last."""
    roots = exact_closed_loop(A, B, K).charpoly().complex_roots()
    return np.array([complex(root) for root, count in roots for _ in range(count)])


def true_error(A, B, K, requested, discrete=False):
    """The worst relative miss of a pole, or of the mean of a repeated one.

    In discrete time it is relative to the distance from 1 too. A pole at 0 or 1 takes the size of
    the nearest other. The poles are exact up to order 64, and LAPACK's above.
    """
    B, requested = np.reshape(B, (len(A), -1)), np.asarray(requested, complex)
    found = exact_poles(A, B, K) if len(A) <= 64 else np.linalg.eigvals(A - B @ K)
    scales = np.inf
    for origin in (0, 1) if discrete else (0,):
        sizes = np.abs(requested - origin)
        clear = sizes[sizes > 1e-9 * min(sizes.max(), 1)]
        scales = np.minimum(scales, np.maximum(sizes, clear.min() if clear.size else 1))
    partners = linear_sum_assignment(np.abs(np.subtract.outer(requested, found)) ** 2)[1]
    errors = (found[partners] - requested) / scales
    together = np.abs(np.subtract.outer(requested, requested)) <= 1e-6 * scales
    means = np.abs(errors @ together) / together.sum(axis=0)
    return means.max()


def best_descent(A, B):
    """The least value that Nelder and Mead's method reaches from any eigenvalue of A."""
    best = np.inf
    for z in np.linalg.eigvals(A):
        if z.imag >= 0:
            start = np.array([z.real, z.imag])
            simplex = start + 0.05 * (abs(z) + 1e-3) * np.array([[0, 0], [1, 0], [0, 1]])
            found = minimize(
                lambda x: smallest_singular_value(A, B, complex(*x)),
                start,
                method="Nelder-Mead",
                options={"initial_simplex": simplex, "xatol": 1e-9, "fatol": 0, "maxfev": 150},
            )
            best = min(best, found.fun)
    return best


def exact_lyapunov(A, Q, discrete):
    """The solution for the doubles as they are stored, from the Kronecker system."""
    n = len(A)
    a = rational_matrix(A)
    cells = [(i, j) for i in range(n) for j in range(n)]

    def entry(i, j, k, m):
        if discrete:
            return a[i, k] * a[j, m] - int((i, j) == (k, m))
        return a[i, k] * int(j == m) + a[j, m] * int(i == k)

    system = fmpq_mat([[entry(*row, *column) for column in cells] for row in cells])
    solution = system.solve(rational_matrix(-Q.reshape(-1, 1)))
    return np.reshape([rounded(x) for x in solution.entries()], (n, n))


def hankel_values_in_balls(A, B, C):
    """From Gramians that are refined with residuals in 300 bits."""
    with ctx.workprec(300):

        def gramian(A, B):
            a, b = arb_mat(A.tolist()), arb_mat(B.tolist())
            total = arb_mat(*A.shape)
            for _ in range(4):
                product = a * total
                residual = product + product.transpose() + b * b.transpose()
                step = solve_continuous_lyapunov(A, -np.array(residual.mid().tolist(), float))
                total = (total + arb_mat(((step + step.T) / 2).tolist())).mid()
            return total

        # The leading eigenvalues of the product, by Rayleigh and Ritz on its rounded eigenvectors.
        seen = gramian(A.T, C.T)
        product = seen * gramian(A, B) * seen
        rounded_product = np.array((gramian(A, B) * seen).mid().tolist(), float)
        values, vectors = np.linalg.eig(rounded_product)
        leading = np.abs(values) > 1e-11 * np.abs(values).max()
        span = np.linalg.qr(np.c_[(vectors.real + vectors.imag)[:, leading]])[0]
        v = arb_mat(span.tolist())
        small = (v.transpose() * seen * v).solve(v.transpose() * product * v).mid()
        found = [complex(z).real for z in small.eig(algorithm="approx")]
    return np.sqrt(np.sort(np.abs(found))[::-1])


def gain_through(D, call):
    """The gain of `call`. It must warn exactly if a lag would make the loop unstable."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        gain = call().gain
    fears_lag = np.linalg.eigvals(np.eye(len(gain)) + gain @ D).real.min() < 0
    assert len(caught) == fears_lag
    assert all(str(warning.message).startswith("I + K D") for warning in caught)
    return gain
