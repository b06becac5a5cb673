"""Pole placement."""
