"""Plants with the structure that dense random matrices lack."""

import numpy as np
from scipy.linalg import expm


def sample(A, B, h):
    """The zero-order hold."""
    n = len(A)
    B = np.reshape(B, (n, -1))
    both = expm(h * np.block([[np.asarray(A), B], [np.zeros((B.shape[1], n + B.shape[1]))]]))
    return both[:n, :n], both[:n, n:]


def second_order(stiffness, damping, forces):
    """x'' = -stiffness x - damping x' + forces u."""
    k = len(stiffness)
    A = np.block([[np.zeros((k, k)), np.eye(k)], [-stiffness, -damping * np.eye(k)]])
    return A, np.vstack([np.zeros_like(forces), forces])


def chain(masses, inputs=1):
    """Undamped masses between springs, fixed at one end and pushed from the other."""
    stiffness = 2 * np.eye(masses) - np.eye(masses, k=1) - np.eye(masses, k=-1)
    stiffness[-1, -1] = 1
    return second_order(stiffness, 0, np.eye(masses)[:, -inputs:])


def ring(count, gravity=10.0, coupling=0.9):
    """Inverted pendulums, each tied to its two neighbours. Their poles come in equal pairs."""
    turn = np.roll(np.eye(count), 1, axis=0)
    laplacian = 2 * np.eye(count) - turn - turn.T
    return second_order(coupling * laplacian - gravity * np.eye(count), 0.1, np.eye(count))


def copies(A, B, count):
    """Identical subsystems, each with its own inputs."""
    return np.kron(np.eye(count), A), np.kron(np.eye(count), np.reshape(B, (len(A), -1)))


def delayed(A, B, samples):
    """A sampled plant whose inputs arrive that many samples late."""
    n, m = B.shape
    whole = np.eye(n + m * samples, k=m)
    whole[:n] = 0
    whole[:n, : n + m] = np.hstack([A, B])
    return whole, np.eye(len(whole))[:, -m:]


def with_tiny_entries(rng, M, size):
    """`M` with a third of its zeros replaced by tiny entries."""
    return M + size * rng.standard_normal(M.shape) * (M == 0) * (rng.random(M.shape) < 1 / 3)


def sparse_integer_pair(rng, n, m):
    density = rng.uniform(0.2, 0.6)
    return tuple(
        (rng.integers(-3, 4, shape) * (rng.random(shape) < density)).astype(float)
        for shape in ((n, n), (n, m))
    )


PENDULUM = np.array([[0, 1], [9.0, 0]]), np.array([[0], [1.0]])
MOTOR = np.array([[0, 1, 0], [0, -10, 1], [0, -0.02, -2]]), np.array([[0], [0], [2.0]])


def rendezvous(lag=None):
    """Clohessy and Wiltshire's relative motion in low orbit, with thrusters of that bandwidth."""
    rate = 0.0011
    A, B = second_order(np.diag([-3, 0, 1]) * rate**2, 0, np.eye(3) / 100)
    A[3, 4], A[4, 3] = 2 * rate, -2 * rate
    if lag is None:
        return A, B
    return np.block([[A, B], [np.zeros((3, 6)), -lag * np.eye(3)]]), lag * np.eye(9)[:, 6:]
