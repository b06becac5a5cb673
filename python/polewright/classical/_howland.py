"""Howland's matrix equations, as chapter II of Datta's thesis gives them."""

import numpy as np

from .._errors import InputError
from .._input.rationals import Array, is_complex
from .._types import MatrixLike
from ._matrices import lower_hessenberg_order, weighted_sum
from ._numbers import adjoint, identity, read, square
from ._solutions import EquationSolution, Operator, solve_through


@np.errstate(all="ignore")  # overflow is caught in the results
def howland_senez(A: MatrixLike) -> EquationSolution:
    """Solve A X + X A' = -I for a real unreduced Hessenberg matrix, by Howland and Senez's method.

    For each first row there is one symmetric X whose left side is diagonal, and a recursion gives
    it. One linear system then finds the first row for which that diagonal is -I.

    A may be upper or lower Hessenberg, of order up to 24 if exact and 200 if not. On floats the
    method loses accuracy as the order grows, and warns.
    """
    given = square(read((24, 200), A=A)[0], "A")
    if is_complex(given):
        raise InputError("A is complex, but the method of Howland and Senez is for real matrices")
    order = lower_hessenberg_order(given)
    a, n = given[order, order], len(given)

    # The last axis runs over the unit vectors as first rows.
    unit = identity(n, a)
    X = np.zeros((n, n, n), int) * unit
    X[:1], X[:, :1] = unit[None], unit[:, None]
    for i in range(n - 1):
        known = weighted_sum(a[i, : i + 1], X[: i + 1, i + 1 :]) + a[i + 1 :] @ X[i]
        X[i + 1, i + 1 :] = X[i + 1 :, i + 1] = -known / a[i, i + 1]
    diagonals = np.array([a[i] @ X[i] for i in range(n)]).reshape(n, n)

    operator = Operator(lambda Y: given @ Y + Y @ given.T, given, given, lambda x, y: x + y.conj())
    return solve_through(
        diagonals, -unit.diagonal() / 2, lambda first: (X @ first)[order, order], operator, -unit
    )


@np.errstate(all="ignore")
def howland_equation(
    A: MatrixLike, coefficients: MatrixLike, S: MatrixLike = None
) -> EquationSolution:
    """Solve Howland's equation (2.3): the sum of (c[k, l] + conj(c[l, k])) A^k X (A^H)^l is S.

    `coefficients` is the table c of the polynomial phi(x, y), the sum of c[k, l] x^k y^l, and S is
    the identity by default. With phi = -x it is Lyapunov's equation, and with phi = x y / 2 - 1 / 2
    Stein's. The inertia of X is known to count eigenvalues for half-planes and disks; the thesis
    claims it for every phi, without proof.

    It is solved as one system in the n^2 entries of X, for n up to 10 if exact and 40 if not.
    """
    given = {"A": A, "coefficients": coefficients} | ({} if S is None else {"S": S})
    a, table, *rest = read((10, 40), **given)
    a = square(a, "A")
    unit = identity(len(a), a)
    s = square(rest[0], "S") if rest else unit
    if s.shape != a.shape:
        raise InputError(f"S must have shape {a.shape}, but has shape {s.shape}")
    if table.ndim != 2 or table.size == 0:
        raise InputError(f"coefficients must be a matrix, but has shape {table.shape}")

    c = 0 * identity(max(table.shape), table)
    c[: table.shape[0], : table.shape[1]] = table
    c = c + adjoint(c)
    powers = [unit]
    while len(powers) < len(c):
        powers.append(powers[-1] @ a)
    terms = [(c[k, j], powers[k], np.conjugate(powers[j])) for k, j in np.argwhere(c != 0)]
    system = sum(
        (np.kron(left, right) * factor for factor, left, right in terms), 0 * np.kron(unit, unit)
    )

    def symbol(x: Array, y: Array) -> Array:
        values: Array = np.polynomial.polynomial.polygrid2d(
            x.ravel(), y.conj().ravel(), c.astype(complex)
        )
        return values

    operator = Operator(lambda X: (system @ X.ravel()).reshape(a.shape), a, a, symbol)
    return solve_through(system, s.flatten(), lambda entries: entries.reshape(a.shape), operator, s)
