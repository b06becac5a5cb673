"""What result objects share: they cannot be changed, and they print briefly."""

from decimal import Context
from fractions import Fraction
from html import escape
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

    def __repr__(self) -> str:
        rows = self._summary()
        width = max(map(len, rows))
        lines = [type(self).__name__]
        for label, value in rows.items():
            prefix = f"  {label:<{width}}  "
            lines.append(prefix + _text(value, prefix))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        rows = [[label, _text(value, "")] for label, value in self._summary().items()]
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


def _text(value: object, prefix: str) -> str:
    if not isinstance(value, np.ndarray):
        return str(value)
    return np.array2string(
        value,
        max_line_width=100,
        prefix=prefix,
        separator=", ",
        threshold=24,
        edgeitems=2,
        formatter={"all": exact_text if value.dtype == object else number_text},
    )


def exact_text(value: Any) -> str:
    """A fraction in full if it is short, and otherwise to six digits, after a tilde."""
    if isinstance(value, ComplexFraction):
        sign, size = "-" if value.imag < 0 else "+", exact_text(abs(value.imag))
        return f"{exact_text(value.real)}{sign}{size if size.isdigit() else f'({size})'}j"
    if isinstance(value, Fraction) and abs(value.numerator) * value.denominator >= 10**16:
        return f"~{decimal_text(value)}"
    return str(value)


def decimal_text(value: Any) -> str:
    """Six digits of a fraction of any size, or of each number in an expression of sympy's."""
    if not isinstance(value, Fraction):
        top, bottom = value.as_numer_denom()
        size = bottom.as_ordered_terms()[0].as_coeff_Mul()[0]
        return str((top / size).expand().evalf(6) / (bottom / size).expand().evalf(6))
    return f"{Context(prec=6).divide(value.numerator, value.denominator):g}"


def number_text(value: Any) -> str:
    """Six digits, and no imaginary part where there is none."""
    real = f"{value.real + 0.0:.6g}"
    return f"{real}{value.imag:+.6g}j" if value.imag else real
