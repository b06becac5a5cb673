"""The fixed modes, and the staircase form."""
