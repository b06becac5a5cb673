"""Systems whose zeros, order and Gramians are easily lost, and answers from exact arithmetic.

Each reference is for the matrices as they are stored.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from flint import acb, acb_mat, acb_poly, arb_mat, ctx, fmpq_mat
from scipy import signal
from scipy.linalg import block_diag
from scipy.optimize import linear_sum_assignment

import polewright as pw
from families import sample
from oracles import EPS, rational, rational_matrix
from seeds import seeded

TOLERANCE = 1e-6
BITS = 600


def roots(polynomial):
    with ctx.workprec(120):
        return [root for root, count in polynomial.complex_roots() for _ in range(count)]


def balls(M):
    return arb_mat(np.asarray(M, float).tolist())


def summed_gramian(a, b, discrete):
    """By doubling in many digits, after Cayley's transform in continuous time."""
    if not discrete:
        unit = balls(np.eye(a.nrows()))
        rate = abs(a.det()).root(a.nrows()).mid()
        inverse = (unit * rate - a).inv().mid()
        a, b = inverse * (unit * rate + a), inverse * b * (2 * rate).sqrt()
    total = b * b.transpose()
    while max(abs(float(x)) for x in a.entries()) > 1e-60:
        total, a = (total + a * total * a.transpose()).mid(), (a * a).mid()
    return total


def gramian_error(found, expected):
    """Each entry is measured by the diagonal entries of its row and column."""
    sizes = np.sqrt(np.diag(expected))
    return np.max(abs(found - expected) / np.outer(sizes, sizes))


@dataclass(frozen=True)
class System:
    """With one input and one output."""

    name: str
    A: np.ndarray
    B: np.ndarray
    C: np.ndarray
    D: np.ndarray
    discrete: bool

    def in_bad_units(self, rng):
        x, u, y = (10 ** rng.uniform(-6, 6, (size, 1)) for size in (len(self.A), 1, 1))
        A, B, C, D = self.A * x.T / x, self.B * u / x, self.C * x.T / y, self.D * u / y
        return System(f"{self.name}, in bad units", A, B, C, D, self.discrete)

    def twice(self):
        """Two copies in parallel."""
        A, B, C = block_diag(self.A, self.A), np.r_[self.B, self.B], np.c_[self.C, self.C]
        return System(f"{self.name}, twice", A, B, C, 2 * self.D, self.discrete)

    @cached_property
    def quotient(self):
        """The transfer function in lowest terms, less D."""
        a, b, c = map(rational_matrix, (self.A, self.B, self.C))
        below = a.charpoly()
        above = fmpq_mat(a - b * c).charpoly() - below
        common = above.gcd(below)
        return above // common, below // common

    @cached_property
    def poles(self):
        return np.array([complex(z) for z in roots(self.quotient[1])])

    @cached_property
    def depths(self):
        with ctx.workprec(120):
            poles = roots(self.quotient[1])
            return np.array([float(1 - abs(z) if self.discrete else -z.real) for z in poles])

    @cached_property
    def gramians(self):
        with ctx.workprec(BITS):
            pairs = (self.A, self.B), (self.A.T, self.C.T)
            return [summed_gramian(balls(A), balls(B), self.discrete) for A, B in pairs]

    def zeros_error(self):
        """Relative to the zero or, near the origin, to the slowest pole that is not there."""
        above, below = self.quotient
        expected = np.array([complex(z) for z in roots(above + below * rational(self.D[0, 0]))])
        found = pw.transmission_zeros(self.A, self.B, self.C, self.D)
        if len(found) != len(expected):
            return np.inf
        floor = min(abs(self.poles[self.poles != 0]), default=1)
        gaps = abs(np.subtract.outer(expected, found)) / np.maximum(abs(expected), floor)[:, None]
        return gaps[linear_sum_assignment(gaps)].max(initial=0)

    def realization_error(self):
        """Of the response, at the frequency of each pole. Too high an order is a miss too."""
        least = pw.minimal_realization(self.A, self.B, self.C, discrete=self.discrete)
        if least.order > len(self.poles) or least.order == 0:
            return np.inf
        outward = np.exp(1j * np.angle(self.poles) * self.discrete)
        points = self.poles + outward * np.maximum(abs(self.depths), 1e-9) * (1 + 1j)
        with ctx.workprec(BITS):
            a, b, c, unit = (
                acb_mat(balls(M)) for M in (least.A, least.B, least.C, np.eye(least.order))
            )
            above, below = (acb_poly(p) for p in self.quotient)
            ratios = [
                (c * (unit * z - a).solve(b))[0, 0] * below(z) / above(z)
                for z in map(acb, points[:: 1 + len(points) // 8])
            ]
        return max(abs(complex(ratio) - 1) for ratio in ratios)

    def gramian_error(self):
        found = pw.gramian(self.A, self.B, discrete=self.discrete)
        if self.depths.min() <= 0:
            return np.inf
        return gramian_error(found, np.array(self.gramians[0].tolist(), float))

    def hankel_error(self):
        """Beside the largest value."""
        found = pw.hankel_singular_values(self.A, self.B, self.C, discrete=self.discrete)
        if self.depths.min() <= 0:
            return np.inf
        with ctx.workprec(BITS):
            squares = (self.gramians[0] * self.gramians[1]).eig(algorithm="approx")
        expected = np.sort(np.sqrt([abs(complex(z)) for z in squares]))[::-1]
        return abs(found - expected).max() / expected[0]

    def outcome(self, call):
        """One of OUTCOMES, for one of CALLS."""
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                error = CALLS[call](self)
            except pw.PolewrightError:
                has_answer = call in ("zeros", "realization") or self.depths.min() > 4 * EPS
                return "wrongfully refused" if has_answer else "refused"
        if caught:
            return "warned"
        return "right" if error <= TOLERANCE else "missed in silence"


CALLS = {
    "zeros": System.zeros_error,
    "realization": System.realization_error,
    "gramian": System.gramian_error,
    "hankel": System.hankel_error,
}
OUTCOMES = ["right", "warned", "refused", "missed in silence", "wrongfully refused"]


def companion(name, above, below, discrete):
    """As SciPy's tf2ss, which however drops leading coefficients below 1e-14."""
    n = len(below) - 1
    above = np.r_[np.zeros(n + 1 - len(above)), above]
    A, C = np.eye(n, k=-1), (above[1:] - above[0] * below[1:])[None]
    A[0] = -below[1:]
    return System(name, A, np.eye(n, 1), C, above[None, :1], discrete)


def digital_filter(design, order, cutoff, kind="lowpass"):
    ripples = {"cheby1": (1,), "cheby2": (40,), "ellip": (1, 40)}.get(design, ())
    band = {"lowpass": cutoff, "highpass": 1 - cutoff}.get(kind, [0.3, 0.3 + cutoff])
    zeros, poles, gain = getattr(signal, design)(order, *ripples, band, kind, output="zpk")
    name = f"{design}({order}, {cutoff:g}, {kind})"
    return companion(name, gain * np.poly(zeros).real, np.poly(poles).real, True)


def sampled_chains():
    """Integrators, lags and oscillators in a row, with up to two zeros of their own."""
    rng = seeded(0)
    for degree, step, kind in product(range(2, 7), 10.0 ** -np.arange(1, 7), range(4)):
        n = degree + (2 if kind == 3 else 0)
        A, C = np.eye(n, k=-1), np.eye(n)[-1:]
        if kind == 1:
            A[-2, -1] = -(10 ** rng.uniform(-3, 1))
        elif kind > 1:
            A -= np.diag(10 ** rng.uniform(-1, 1, n))
        if kind == 3:
            C[0, -3:-1] = rng.uniform(1, 3, 2)
        name = f"chain {kind} of degree {degree} at {step:g}"
        yield System(name, *sample(A, np.eye(n, 1), step), C, np.zeros((1, 1)), True)


def filters():
    designs, cutoffs = ("butter", "cheby1", "cheby2", "ellip", "bessel"), (0.2, 0.02, 2e-3, 1e-4)
    for design, cutoff in product(designs, cutoffs):
        for order in (2, 3, 4, 6, 8):
            yield digital_filter(design, order, cutoff)
        yield digital_filter(design, 5, cutoff, "highpass")
        yield digital_filter(design, 3, cutoff, "bandpass")


def stable_roots(rng, count, spread):
    sizes = 10 ** rng.uniform(-spread, spread, count)
    pairs = sizes[: count // 3] * np.exp(1j * rng.uniform(0.55, 1, count // 3) * np.pi)
    return np.r_[pairs, pairs.conj(), -sizes[2 * (count // 3) :]]


def companion_forms():
    rng = seeded(1)
    for n in (5, 10, 15, 20, 25, 30):
        rates = np.arange(1.0, n + 1)
        yield companion(f"Wilkinson's, {n}", np.poly(0.5 - rates[1:]), np.poly(-rates), False)
        for degree, spread in product((0, 1, 4), (0.3, 1, 2)):
            above, below = (np.poly(stable_roots(rng, k, spread)).real for k in (n - degree, n))
            yield companion(f"order {n}, degree {degree}, spread {spread}", above, below, False)


def multiple_zeros():
    rng = seeded(2)
    for count, zero, degree in product(range(2, 9), (0, -1, -0.3, 20), (0, 2)):
        below = np.poly(stable_roots(rng, count + degree, 0.5)).real
        yield companion(
            f"{zero}, {count} times, degree {degree}", np.poly([zero] * count), below, False
        )


def every(step, *families):
    return [system for family in families for system in list(family())[::step]]


def in_bad_units():
    rng = seeded(3)
    for system in every(3, sampled_chains, filters, companion_forms, multiple_zeros):
        yield system.in_bad_units(rng)


def in_parallel():
    for system in every(5, sampled_chains, filters, multiple_zeros):
        yield system.twice()


FAMILIES = {
    "sampled chains": sampled_chains,
    "digital filters": filters,
    "companion forms": companion_forms,
    "multiple zeros": multiple_zeros,
    "in bad units": in_bad_units,
    "two in parallel": in_parallel,
}
