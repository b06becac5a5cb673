"""What result objects share: they cannot be changed, and they print briefly."""

import math
from collections import defaultdict
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from functools import reduce
from html import escape
from operator import add, mul
from typing import Any

import numpy as np

from ._input.rationals import ComplexFraction


class Result:
    """The base of results, which are frozen dataclasses. Their arrays are read-only too."""

    def __post_init__(self) -> None:
        for value in list(vars(self).values()):
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def _summary(self) -> dict[str, object]:
        """The rows of the printed form, by label. By default, every field but the matrices."""
        return {
            name.replace("_", " "): number_text(value)
            if isinstance(value, float | complex)
            else value
            for name, value in vars(self).items()
            if np.ndim(value) < 2
        }

    def _exact_text(self, value: Any) -> str:
        return exact_text(value)

    def __repr__(self) -> str:
        rows = self._summary()
        width = max(map(len, rows))
        lines = [type(self).__name__]
        for label, value in rows.items():
            prefix = f"  {label:<{width}}  "
            lines.append(prefix + _text(value, prefix, self._exact_text))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        rows = [[label, _text(x, "", self._exact_text)] for label, x in self._summary().items()]
        return html_table(type(self).__name__, rows)


def html_table(caption: str, rows: list[list[str]]) -> str:
    """The first cell of a row is its heading."""
    style = ' style="text-align: left; white-space: pre; font-family: monospace"'
    body = "".join(
        f"<tr><th{style}>{escape(label)}</th>"
        + "".join(f"<td{style}>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in rows
    )
    return f"<table><caption>{escape(caption)}</caption>{body}</table>"


def publish(namespace: dict[str, Any]) -> None:
    """Make tracebacks and pickles name the public place of each class, which will not move."""
    for name in namespace["__all__"]:
        if isinstance(namespace[name], type):
            namespace[name].__module__ = namespace["__name__"]


def _text(value: object, prefix: str, exact: Callable[[Any], str]) -> str:
    if not isinstance(value, np.ndarray):
        return str(value)
    return np.array2string(
        value,
        max_line_width=100,
        prefix=prefix,
        separator=", ",
        # An exact array is there to be read, so it is whole up to 12 by 12.
        threshold=144 if value.dtype == object else 24,
        edgeitems=2,
        formatter={"all": exact if value.dtype == object else number_text},
    )


def exact_text(value: Any) -> str:
    """A fraction in full if it is short, and otherwise to six digits, after a tilde."""
    if isinstance(value, ComplexFraction):
        sign, size = "-" if value.imag < 0 else "+", exact_text(abs(value.imag))
        return f"{exact_text(value.real)}{sign}{size if size.isdigit() else f'({size})'}j"
    return f"~{decimal_text(value)}" if is_long(value) else str(value)


def is_long(value: Any) -> bool:
    """Whether it is or holds a fraction of over 16 digits, or is a number with a long formula."""
    if hasattr(value, "free_symbols"):
        if value.is_number and value.count_ops() > 12:
            return True
        return any(abs(x.p) * x.q >= 10**16 for x in value.atoms() if x.is_Rational)
    return isinstance(value, Fraction) and abs(value.numerator) * value.denominator >= 10**16


def decimal_text(value: Any) -> str:
    """Six digits of a fraction of any size, or of each number in an expression of sympy's."""
    if isinstance(value, Fraction):
        return f"{Context(prec=6).divide(value.numerator, value.denominator):g}"
    if value.is_number:
        return _constant_text(value)
    top: list[Any] = []
    bottom: list[Any] = []
    for factor in value.args if value.is_Mul else [value]:
        is_below = factor.is_Pow and factor.exp.is_Integer and factor.exp.p < 0
        (bottom if is_below else top).append(1 / factor if is_below else factor)
    if not bottom:
        return _sum_text(_terms(value), 1)
    above, below = (_terms(math.prod(factors, start=value**0)) for factors in (top, bottom))
    texts = [_sum_text(terms, below[0][0]) for terms in (above, below)]
    return "/".join(x if x.replace(".", "").isalnum() else f"({x})" for x in texts)


def digits_text(value: Decimal, digits: int = 6) -> str:
    """As the format g does, but for any exponent."""
    value = value.normalize(Context(prec=digits))
    return f"{value:f}" if -5 <= value.adjusted() < digits else f"{value:e}"


def _constant_text(value: Any) -> str:
    real, imag = (digits_text(Decimal(str(x))) for x in value.evalf(15, maxn=5000).as_real_imag())
    return real if imag == "0" else f"({real}{'' if imag[0] == '-' else '+'}{imag}j)"


def _terms(value: Any) -> list[tuple[Any, Any]]:
    """A sum's numbers and what they multiply, highest degree first. sympy's own way is slow."""
    one, found = value**0, defaultdict(list)
    for term in value.args if value.is_Add else [value]:
        factors = term.args if term.is_Mul else [term]
        key = math.prod((x for x in factors if not x.is_number), start=one)
        found[key].append(reduce(mul, [x for x in factors if x.is_number] or [one]))

    def order(key: Any) -> tuple[int, list[str]]:
        powers = [(x, k) for x, k in key.as_powers_dict().items() if not x.is_number]
        degree = sum(k.p for _, k in powers if k.is_Integer)
        return -degree, sorted(getattr(x, "name", "") for x, _ in powers)

    return [(reduce(add, found[key]), key) for key in sorted(found, key=order)]


def _sum_text(terms: list[tuple[Any, Any]], divisor: Any) -> str:
    """Of more than eight terms, the first and last two."""

    def text(number: Any, key: Any) -> str:
        digits = _constant_text(number.evalf(15, maxn=5000) / divisor)
        if key.is_number:
            return digits
        return {"1": "", "-1": "-"}.get(digits, f"{digits}*") + (
            f"({key})" if key.is_Add else str(key)
        )

    shown = terms if len(terms) <= 8 else [*terms[:2], None, *terms[-2:]]
    return " + ".join(text(*term) if term else "..." for term in shown).replace("+ -", "- ")


def number_text(value: Any) -> str:
    """Six digits, and no imaginary part where there is none."""
    real = f"{value.real + 0.0:.6g}"
    return f"{real}{value.imag:+.6g}j" if value.imag else real
