"""Type names that the modules share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

RealArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]

# NumPy's ArrayLike would reject sparse matrices, sympy matrices, fractions and state-space objects.
MatrixLike: TypeAlias = Any
