"""The forms in which a matrix may come, and the ways in which it may be spoiled."""

import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import scipy.sparse
import sympy


def read_only(a):
    a = a.copy()
    a.setflags(write=False)
    return a


def misaligned(a):
    record = np.zeros(a.shape, [("flag", "u1"), ("value", a.dtype)])
    record["value"] = a
    return record["value"]


def numpy_matrix(a):
    with warnings.catch_warnings(action="ignore", category=PendingDeprecationWarning):
        return np.matrix(a)


FORMS = {
    "lists": np.ndarray.tolist,
    "tuples": lambda a: tuple(map(tuple, a)),
    "integers": lambda a: a.astype(np.int8),
    "float32": lambda a: a.astype(np.float32),
    "long double": lambda a: a.astype(np.longdouble),
    "numpy.matrix": numpy_matrix,
    "Fortran order": np.asfortranarray,
    "strided": lambda a: np.repeat(np.repeat(a, 2, 0), 3, 1)[::2, ::3],
    "reversed": lambda a: a[::-1, ::-1].copy()[::-1, ::-1],
    "read-only": read_only,
    "misaligned": misaligned,
    "byte-swapped": lambda a: a.astype(a.dtype.newbyteorder()),
    "complex": lambda a: a.astype(complex),
    "nothing masked": lambda a: np.ma.array(a, mask=False),
    "sparse matrix": scipy.sparse.csr_matrix,
    "sparse array": scipy.sparse.coo_array,
    "pandas": lambda a: pd.DataFrame(a, columns=["A", "B", "dt"][: a.shape[1]]),
    "nullable pandas": lambda a: pd.DataFrame(a).astype("Float64"),
    "sympy": lambda a: sympy.Matrix(a.astype(int)),
    "fractions": lambda a: [[Fraction(x) for x in row] for row in a],
    "decimals": lambda a: [[Decimal(x) for x in row] for row in a],
}


def spoiled(a, entry):
    rows = a.tolist()
    rows[-1][0] = entry
    return rows


SPOILERS = {
    r"(\[.*\])? is NaN": lambda a: spoiled(a, np.nan),
    r"(\[.*\])? is infinite": lambda a: spoiled(a, -np.inf),
    r"(\[.*\])? is complex": lambda a: spoiled(a, 1j),
    r"(\[.*\])? is None": lambda a: spoiled(a, None),
    r"(\[.*\])? is x \(Symbol\)": lambda a: sympy.Matrix(spoiled(a, sympy.Symbol("x"))),
    r"(\[.*\])? is <NA>": lambda a: spoiled(a, pd.NA),
    r"(\[.*\])? is too large": lambda a: spoiled(a, 10**400),
    r"(\[.*\])? is text": lambda a: np.array(spoiled(a, "1"), dtype=object),
    " holds text": lambda a: spoiled(a, "1"),
    " has masked entries": lambda a: np.ma.masked_equal(a, a[0, 0]),
    " has masked": lambda a: list(np.ma.masked_equal(a, a[0, 0])),
    " is ragged": lambda a: [*a.tolist(), [1] * 9],
    " is missing": lambda a: None,
    " has dtype timedelta": lambda a: a.astype(int).astype("m8[s]"),
    " must (be a|be square|have shape)": lambda a: np.stack([a, a])[None],
    " has shape .* exceed 20000": lambda a: np.broadcast_to(np.float32(1), (20001, 20001)),
    " has shape .* may exceed": lambda a: scipy.sparse.coo_array((10**6, 10**6)),
}
