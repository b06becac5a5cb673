"""Reads what users pass: matrices, systems, polynomials, regions and options."""
