"""What this installation is."""

import platform

import numpy as np
import scipy

from . import _core


def show_config() -> None:
    """Print the versions, the vector code in use and the source of LAPACK."""
    available = ", ".join(_core.available_instruction_sets())
    print(f"polewright       {_core.version()}")
    print(f"instruction set  {_core.instruction_set()} (available: {available})")
    print(f"LAPACK           from SciPy {scipy.__version__}")
    print(f"NumPy            {np.__version__}")
    print(f"Python           {platform.python_version()}, {platform.system()} {platform.machine()}")
