"""Sets of plants, and what a gain or a controller does to them."""

import itertools

import numpy as np


def planted_set(rng, n, m, p, count=16, error=0.03):
    """Stacks of A, B and C with errors in every entry, which one gain is known to stabilize."""
    while True:
        closed, B, C = (rng.standard_normal(shape) for shape in ((n, n), (n, m), (p, n)))
        K = rng.standard_normal((m, p))
        A = closed - (np.linalg.eigvals(closed).real.max() + 0.3) * np.eye(n) + B @ K @ C
        stacks = [M * (1 + error * rng.uniform(-1, 1, (count, *M.shape))) for M in (A, B, C)]
        if abscissa(*stacks, K) < 0 < abscissa(A, B, C, 0 * K):
            return stacks


def abscissa(A, B, C, K):
    return np.linalg.eigvals(A - B @ K @ C).real.max()


def two_carts(k):
    """Unit masses on a spring. The force is on one, and the other's position is measured."""
    A = np.array([[0, 0, 1, 0], [0, 0, 0, 1], [-k, k, 0, 0], [k, -k, 0, 0]], float)
    return A, np.array([[0.0], [0], [1], [0]]), np.array([[0.0, 1, 0, 0]])


def loop_poles(plant, controller):
    """For a plant without D, and a controller from [r; y] to u."""
    (A, B, C), p = plant, len(plant[2])
    top = [A + B @ controller.D[:, p:] @ C, B @ controller.C]
    return np.linalg.eigvals(np.block([top, [controller.B[:, p:] @ C, controller.A]]))


def refined(stack, points):
    """The stack with that many points in each cell's side, interpolated linearly."""
    for axis, size in enumerate(stack.shape[:-2]):
        where = np.linspace(0, size - 1, (size - 1) * (points - 1) + 1)
        weights = np.maximum(1 - abs(where[:, None] - np.arange(size)), 0)
        stack = np.moveaxis(np.tensordot(weights, stack, (1, axis)), 0, axis)
    return stack


def stable_corners(rng, n, parameters):
    """Far from normal, so that the matrices between them are often unstable."""
    corners = np.empty((2,) * parameters + (n, n))
    for index in itertools.product((0, 1), repeat=parameters):
        turn = np.linalg.qr(rng.standard_normal((n, n)))[0]
        corners[index] = turn @ (np.triu(2.5 * rng.standard_normal((n, n)), 1) - np.eye(n)) @ turn.T
    return corners
