"""Damp a chain of masses and springs through three forces, beside SciPy's design."""

import warnings

import numpy as np
import scipy.signal

import polewright as pw

MASSES = 6
stiffness = 2 * np.eye(MASSES) - np.eye(MASSES, k=1) - np.eye(MASSES, k=-1)
A = np.kron([[0, 1], [0, 0]], np.eye(MASSES)) - np.kron([[0, 0], [1, 0]], stiffness)
B = np.eye(2 * MASSES)[:, [MASSES, MASSES + 2, MASSES + 5]]

# Every mode keeps its frequency, and gains a damping ratio of 0.5.
upper = np.sqrt(np.linalg.eigvalsh(stiffness)) * np.exp(2j * np.pi / 3)
poles = np.r_[upper, upper.conj()]

with warnings.catch_warnings(action="ignore"):  # SciPy stops at its limit on iterations
    gains = {"SciPy": scipy.signal.place_poles(A, B, poles).gain_matrix}
gains["polewright"] = pw.place(A, B, poles).gain
gains["polewright, gain_weight=0.5"] = pw.place(A, B, poles, gain_weight=0.5).gain

print("The less the condition of the eigenvectors, the less errors in the model move the poles.")
print(f"{'design':28}  pole error  condition  size of gain")
for name, K in gains.items():
    found, vectors = np.linalg.eig(A - B @ K)
    error = np.abs(found - poles[:, None]).min(axis=1).max()
    condition = np.linalg.cond(vectors, "fro")
    print(f"{name:28}  {error:10.0e}  {condition:9.1f}  {np.linalg.norm(K):12.2f}")
