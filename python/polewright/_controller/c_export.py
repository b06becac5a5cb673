"""Writes a sampled controller as a C99 header."""

import re
import textwrap
from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import InputError, ResultOverflowError, warn_if_doubtful
from .._frequency.margins import margins_of
from .._input.arguments import choice
from .._types import ComplexArray, RealArray
from .loop import Interconnection

_KEYWORDS = re.compile(
    "auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|"
    "inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|"
    "union|unsigned|void|volatile|while|_Bool|_Complex|_Imaginary"
)
# Rounding may change the loop's responses by this fraction. More would show as a tracking error.
_LARGEST_CHANGE = 1e-3

_HEADER = """\
/* {name}: a controller written by polewright.
 *
{about}
 */
#ifndef POLEWRIGHT_{name}_H
#define POLEWRIGHT_{name}_H

#define {name}_DT {dt}
enum {{ {name}_REFERENCES = {t}, {name}_MEASUREMENTS = {p}, {name}_INPUTS = {m} }};

typedef struct {{
    {real} x[{size}];
    {real} lost[{size}]; /* what rounding has kept out of x so far */
}} {name}_state;

static inline void {name}_init(
    {name}_state *state)
{{
    for (int i = 0; i < {size}; ++i) state->x[i] = state->lost[i] = 0;
}}

static inline void {name}_step(
    {name}_state *state, const {real} *r, const {real} *y, {real} *u)
{{
{body}
}}

#endif
"""
_UPDATE = """\
/* A compensated sum, so that small changes are not lost at fast sampling. */
for (int i = 0; i < {order}; ++i) {{
    const {real} change = dx[i] + state->lost[i];
    const {real} next = x[i] + change;
    state->lost[i] = change - (next - x[i]);
    x[i] = next;
}}"""


def c_header(loop: Interconnection, poles: ComplexArray, name: object, dtype: Any) -> str:
    """`poles` are the loop's, in the s-plane."""
    if not isinstance(name, str) or not re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", name):
        raise InputError(f"name must be a C identifier, not {name!r}")
    if _KEYWORDS.fullmatch(name):
        raise InputError(f"name must be a C identifier, but {name!r} is a keyword")
    if isinstance(dtype, np.dtype) or dtype is np.float32 or dtype is np.float64:
        dtype = np.dtype(dtype).name
    kind = (np.float32, np.float64)[choice(dtype, "dtype", ("float32", "float64"))]
    if loop.dt is None:
        raise InputError("to_c needs a sampled controller; design it with dt")

    def rounded(matrix: RealArray) -> RealArray:
        with np.errstate(over="ignore", under="ignore"):
            result = matrix.astype(kind).astype(float)
        if not np.isfinite(result).all():
            raise ResultOverflowError(
                f"a coefficient is too large for {dtype}; pass dtype='float64', or change the units"
            )
        return result

    # At fast sampling A is close to I, and its rounding would lose the poles.
    a, b, c, d = loop.controller
    change, b, c, d = (rounded(x) for x in (a - np.eye(len(a)), b, c, d))
    rounded_loop = replace(loop, controller=(change + np.eye(len(a)), b, c, d))
    findings, doubt = _check(loop, rounded_loop, poles, dtype)
    limits = _inward(loop.limits[0], kind, 1), _inward(loop.limits[1], kind, -1)
    if (limits[0] > limits[1]).any():
        raise InputError(f"the limits are so close that no {dtype} lies between them")
    t, m = len(loop.tracked), len(c)
    measured = "the plant's states" if loop.measures_state else "the plant's outputs"
    about = [
        f"Call {name}_init once, and then {name}_step every {loop.dt:g} units of time. It reads "
        f"the references r[{t}] and {measured} y[{d.shape[1] - t}], and writes the plant's inputs "
        f"u[{m}]. For a linearized plant, all three are deviations from the operating point.",
        findings + (f" WARNING: {doubt}." if doubt else ""),
        "Do not compile it with -ffast-math, which would remove the compensated sum.",
    ]
    writer = _Writer(kind)
    wrapped = [textwrap.fill(x, 96, initial_indent=" * ", subsequent_indent=" * ") for x in about]
    header = _HEADER.format(
        name=name,
        about="\n *\n".join(wrapped),
        dt=writer.number(rounded(np.array([loop.dt]))[0]),
        t=t,
        p=d.shape[1] - t,
        m=m,
        real=writer.real,
        size=max(len(a), 1),
        body=writer.body(np.c_[change, b, rounded(loop.anti_windup)], np.c_[c, d], t, limits),
    )
    warn_if_doubtful(doubt)
    return header


def _inward(limits: RealArray, kind: type[np.floating[Any]], inward: int) -> RealArray:
    """The nearest numbers of that type that do not pass the limits."""
    with np.errstate(over="ignore", under="ignore"):
        near = limits.astype(kind)
        passes = np.where(inward > 0, near < limits, near > limits)
        return np.where(passes, np.nextafter(near, kind(inward * np.inf)), near).astype(float)


def _check(
    loop: Interconnection, rounded: Interconnection, poles: ComplexArray, dtype: str
) -> tuple[str, str]:
    """What holds for the loop with the rounded coefficients, and what to warn of."""
    advice = "; pass dtype='float64', or sample more slowly" * (dtype == "float32")
    found = margins_of(rounded.opened())
    if not found.stable:
        was_stable = margins_of(loop.opened()).stable
        cause = f" once its coefficients are rounded to {dtype}{advice}" * was_stable
        return "It has no margins.", f"the loop is not stable{cause}"
    assert loop.dt is not None
    frequencies = np.minimum(np.r_[0, abs(poles), abs(poles.imag)] * loop.dt, np.pi)
    own = np.angle(np.linalg.eigvals(loop.controller[0]))  # those of the resonators
    angles = np.unique(np.r_[frequencies, abs(own)])
    try:
        pairs = zip(_responses(loop, angles), _responses(rounded, angles), strict=True)
        change = max(float((_radii(y - x) / np.maximum(_radii(x), 1)).max()) for x, y in pairs)
    except np.linalg.LinAlgError:
        return "It is unchecked.", "the loop is too badly scaled for its rounding to be checked"
    findings = (
        f"With these {dtype} coefficients the loop has a disk margin of {found.disk:.3g}, and its "
        f"responses differ from the design's by {change:.0e} of their size."
    )
    if not change <= _LARGEST_CHANGE:
        return findings, f"rounding to {dtype} changes the loop's responses by {change:.2%}{advice}"
    if (loop.opened().controller[3] @ loop.measured()[3]).any():
        return findings, (
            "y depends on u through the plant's D, and u on the same sample of y, which code "
            "cannot do; design with a delay, or with observer='predictor'"
        )
    return findings, ""


def _responses(loop: Interconnection, angles: RealArray) -> tuple[ComplexArray, ComplexArray]:
    """From the reference to the tracked outputs, and from a disturbance to u, at each angle."""
    n, t = loop.order, len(loop.tracked)
    step, outputs, inputs, _ = loop.signals((0,) * len(loop.limits[0]))
    change, read = step[:, :n] - np.eye(n), np.vstack([outputs[list(loop.tracked)], inputs])
    states = [np.linalg.solve(z * np.eye(n) - change, step[:, n:-1]) for z in np.expm1(1j * angles)]
    whole = read[:, :n] @ np.array(states) + read[:, n:-1]
    return whole[:, :t, :t], whole[:, t:, t:]


def _radii(matrices: ComplexArray) -> RealArray:
    """Spectral radii, which do not depend on the signals' units."""
    return np.asarray(abs(np.linalg.eigvals(matrices)).max(axis=1, initial=0))


class _Writer:
    """Writes the equations out term by term, so that zeros cost nothing."""

    def __init__(self, kind: type[np.floating[Any]]) -> None:
        self.kind = kind
        self.real, self.suffix = ("float", "f") if kind is np.float32 else ("double", "")

    def number(self, value: float) -> str:
        """The shortest text that reads back as the same number."""
        is_plain = value == 0 or 1e-4 <= abs(value) < 1e7
        write = np.format_float_positional if is_plain else np.format_float_scientific
        return write(self.kind(value), trim="0") + self.suffix

    def equation(self, target: str, row: RealArray, names: list[str]) -> list[str]:
        terms = [
            ("- " if x < 0 else "+ ") + (f"{self.number(abs(x))} * " if abs(x) != 1 else "") + name
            for x, name in zip(row, names, strict=True)
            if x
        ] or ["+ 0"]
        lines = [f"{target} = " + terms[0].removeprefix("+ ").replace("- ", "-")]
        for term in terms[1:]:
            if len(lines[-1]) + len(term) > 92:
                lines.append("   ")
            lines[-1] += f" {term}"
        return [*lines[:-1], lines[-1] + ";"]

    def body(
        self, changes: RealArray, outputs: RealArray, t: int, limits: tuple[RealArray, RealArray]
    ) -> str:
        n, m = len(changes), len(outputs)
        counts = {"x": n, "r": t, "y": outputs.shape[1] - n - t}
        names = [f"{name}[{k}]" for name, count in counts.items() for k in range(count)]
        clamps = [
            f"if (limited[{k}] {sign} {self.number(x)}) limited[{k}] = {self.number(x)};"
            for sign, side in zip("<>", limits, strict=True)
            for k, x in enumerate(side)
            if np.isfinite(x)
        ]
        lines = [f"{self.real} *x = state->x;"] if n else []
        arrays = [f"wanted[{m}]", *[f"limited[{m}]"] * bool(clamps), *[f"dx[{n}]"] * bool(n)]
        lines += [f"{self.real} {', '.join(arrays)};", "", "/* The control law. */"]
        for k, row in enumerate(outputs):
            lines += self.equation(f"wanted[{k}]", row, names)
        if clamps:
            lines += [f"for (int i = 0; i < {m}; ++i) limited[i] = wanted[i];", *clamps]
            names += [f"(limited[{k}] - wanted[{k}])" for k in range(m)]
        if n:
            windup = " The last terms undo what the limits withheld." * bool(clamps)
            lines += ["", f"/* The change of the state over one sample.{windup} */"]
            for k, row in enumerate(changes):
                lines += self.equation(f"dx[{k}]", row[: len(names)], names)
            lines += ["", *_UPDATE.format(order=n, real=self.real).splitlines()]
        lines.append(
            f"for (int i = 0; i < {m}; ++i) u[i] = {'limited' if clamps else 'wanted'}[i];"
        )
        text = "\n".join(lines)
        unused = [
            name
            for name, use in (("state", "state->"), ("r", r"\br\["), ("y", r"\by\["))
            if not re.search(use, text)
        ]
        return textwrap.indent(text + "".join(f"\n(void){name};" for name in unused), "    ")
