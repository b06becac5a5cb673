"""Proved counts of eigenvalues and zeros."""
