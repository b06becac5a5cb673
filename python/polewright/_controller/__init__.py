"""Whole controllers: their design, simulation and export."""
