"""Large sparse plants. Their factorizations and eigenvectors are SciPy's."""
