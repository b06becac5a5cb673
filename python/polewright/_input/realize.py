"""States for a transfer function. Each entry of the matrices is found exactly, and rounded once."""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._errors import InputError, warn_if_doubtful
from .._types import MatrixLike, RealArray
from .arrays import complex_vector, real_array, require_finite_entries
from .float_mode import in_default_mode

Matrices: TypeAlias = tuple[RealArray, RealArray, RealArray, RealArray]
_Polynomial: TypeAlias = tuple[Fraction, ...]  # highest power first, and not zero there

_SURE = 1e-7  # an answer with fewer digits is doubtful


@in_default_mode
def realize(system: Any) -> Matrices:
    """With one input and one output nothing is cancelled. Otherwise the result is minimal, since
    entries that share a pole would each bring a copy of it."""
    try:
        a, b, c, d = _from_factors(system) if hasattr(system, "gain") else _from_quotients(system)
    except OverflowError:
        raise InputError("the coefficients of A differ too much for double precision") from None
    if d.shape == (1, 1):
        return a, b, c, d
    found = _core.minimal_realization(a, b, c, False, None)
    if found.margin < 10 or found.response_error > _SURE:
        warn_if_doubtful(
            "which poles the entries of the transfer matrix share is too close to call; pass a "
            "state-space system"
        )
    return found.a, found.b, found.c, d


def _from_quotients(system: Any) -> Matrices:
    """By columns or by rows, whichever has more equal denominators."""
    if hasattr(system, "ninputs"):
        nums, dens = system.num, system.den
    else:
        nums = [[row] for row in np.atleast_2d(system.num)]
        dens = [[system.den]] * len(nums)
    table = [list(map(_monic_quotient, *rows)) for rows in zip(nums, dens, strict=True)]
    columns = [list(column) for column in zip(*table, strict=True)]

    def order(lines: list[list[tuple[_Polynomial, _Polynomial]]]) -> int:
        return sum(len(den) - 1 for line in lines for den in {den for _, den in line})

    if order(columns) <= order(table):
        return _side_by_side([_column(column) for column in columns])
    return _dual(_side_by_side([_column(row) for row in table]))


def _monic_quotient(num: MatrixLike, den: MatrixLike) -> tuple[_Polynomial, _Polynomial]:
    top, bottom = _coefficients(num, "A.num"), _coefficients(den, "A.den")
    if not bottom:
        raise InputError("A.den is zero")
    _require_proper(len(top) - 1, len(bottom) - 1)
    return tuple(x / bottom[0] for x in top), tuple(x / bottom[0] for x in bottom)


def _coefficients(value: MatrixLike, name: str) -> _Polynomial:
    array = real_array(value, name).ravel()
    require_finite_entries(array, name)
    return tuple(map(Fraction, np.trim_zeros(array, "f").tolist()))


def _require_proper(zeros: int, poles: int) -> None:
    if zeros > poles:
        raise InputError(
            f"A is an improper transfer function, with {zeros} zero(s) and {poles} pole(s), so it "
            "has no state-space form"
        )


def _column(entries: list[tuple[_Polynomial, _Polynomial]]) -> Matrices:
    """For one input: a companion matrix for each different denominator."""
    dens = list(dict.fromkeys(den for _, den in entries))
    starts = np.cumsum([0, *(len(den) - 1 for den in dens)])
    n = starts[-1]
    a, b = np.zeros((n, n)), np.zeros((n, 1))
    c, d = np.zeros((len(entries), n)), np.zeros((len(entries), 1))
    for den, start, end in zip(dens, starts, starts[1:], strict=False):
        if end > start:
            a[start:end, start:end] = np.eye(end - start, k=-1)
            a[start, start:end], b[start] = [-x for x in den[1:]], 1
    for i, (num, den) in enumerate(entries):
        k = dens.index(den)
        c[i, starts[k] : starts[k + 1]], d[i] = _remainder(num, den)
    return a, b, c, d


def _remainder(num: _Polynomial, den: _Polynomial) -> tuple[list[float], float]:
    """r and d with num = d den + r, for a monic den."""
    lead, *rest = (Fraction(0),) * (len(den) - len(num)) + num
    exact = [x - lead * y for x, y in zip(rest, den[1:], strict=True)]
    if any(
        x and abs(Fraction(float(r)) - r) > _SURE * abs(x) for x, r in zip(rest, exact, strict=True)
    ):
        warn_if_doubtful(
            "the zeros of the transfer function are so small beside its poles that its state-space "
            "form keeps fewer than seven digits of the numerator"
        )
    return list(map(float, exact)), float(lead)


def _side_by_side(columns: list[Matrices]) -> Matrices:
    from scipy.linalg import block_diag

    a, b, c, d = zip(*columns, strict=True)
    return block_diag(*a), block_diag(*b), np.hstack(c), np.hstack(d)


def _dual(system: Matrices) -> Matrices:
    a, b, c, d = system
    return a.T, c.T, b.T, d.T


def _from_factors(system: Any) -> Matrices:
    """SciPy's zeros, poles and gain: one input, and a row of zeros for each output."""
    rows, gains = np.atleast_2d(system.zeros), real_array(system.gain, "A.gain").ravel()
    require_finite_entries(gains, "A.gain")
    if len(gains) not in (1, len(rows)):
        raise InputError(f"A has {len(gains)} gains, but {len(rows)} row(s) of zeros")
    poles = _sections(system.poles, "A.poles")
    outputs = [
        _dual(_cascade(_sections(zeros, "A.zeros"), poles, gain))
        for zeros, gain in zip(rows, np.broadcast_to(gains, len(rows)), strict=True)
    ]
    return _dual(_side_by_side(outputs))


def _sections(values: MatrixLike, name: str) -> list[list[complex]]:
    """In twos that are real or conjugate, from left to right, and last any odd one."""
    listed = complex_vector(values, name)
    require_finite_entries(listed, name)
    try:
        halves: list[complex] = np.sort(_core.one_of_each_pair(listed)).tolist()
    except InputError:
        raise InputError(
            f"{name} lacks the conjugate of a value; the system must be real"
        ) from None
    real = [z for z in halves if not z.imag]
    twos = [[z, z.conjugate()] for z in halves if z.imag]
    twos += [real[k : k + 2] for k in range(0, len(real), 2)]
    return sorted(twos, key=lambda two: (-len(two), two[0].real))


def _cascade(zeros: list[list[complex]], poles: list[list[complex]], gain: float) -> Matrices:
    """Sections in series. Multiplying the factors out could cost the poles all their digits."""
    n = sum(map(len, poles))
    _require_proper(sum(map(len, zeros)), n)
    # The columns are the states and then the input. `signal` is what enters the next section.
    rows, signal, start = np.zeros((n, n + 1)), np.append(np.zeros(n), gain), 0
    for k, section in enumerate(poles):
        end, first = start + len(section), section[0]
        # The states are 1 / den and (s - origin) / den, so the poles' real parts are not rounded.
        den = _about(first.real, section)
        rest, lead = _remainder(_about(first.real, zeros[k] if k < len(zeros) else []), den)
        rows[end - 1] = signal
        rows[start, start] = first.real
        if len(section) == 2:
            rows[start, end - 1] = 1
            rows[end - 1, start:end] = -den[2], section[1].real
        signal = lead * signal
        signal[start:end], start = rest[::-1], end
    return rows[:, :n], rows[:, n:], signal[None, :n], signal[None, n:]


def _about(origin: float, zeros: list[complex]) -> _Polynomial:
    """The monic polynomial in s - origin with these zeros, of which there are at most two."""
    x = [Fraction(origin) - Fraction(z.real) for z in zeros]
    if len(x) < 2:
        return (Fraction(1), *x)
    return Fraction(1), x[0] + x[1], x[0] * x[1] + Fraction(zeros[0].imag) ** 2
