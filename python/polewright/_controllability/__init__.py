"""The verdict on fixed modes, and the staircase form."""
