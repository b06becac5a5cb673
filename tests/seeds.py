"""The one source of random numbers. POLEWRIGHT_SEED gives every test other draws."""

import os

import numpy as np

SEED = int(os.environ.get("POLEWRIGHT_SEED", "0"))


def seeded(key):
    """A generator for an integer, or a list of them."""
    return np.random.default_rng(np.random.SeedSequence(key, spawn_key=(SEED,) if SEED else ()))
