"""Recompute the tables and worked examples of the source papers, beside their printed values."""

import warnings
from fractions import Fraction

import numpy as np

import paper_data as data
import polewright as pw
from polewright import classical


def show(title: str, rows: list[tuple[str, str, str]]) -> None:
    lines = [("", "printed", "polewright"), *rows]
    first, second = (max(len(line[k]) for line in lines) for k in (0, 1))
    print(f"\n{title}")
    for label, printed, ours in lines:
        print(f"  {label:{first}}   {printed:>{second}}   {ours}")


def table_i() -> None:
    rows = []
    for n, largest, from_eighth, condition in data.TABLE_I:
        values = classical.krylov_test(*data.halving_pair(n)).singular_values
        for k, printed in [(1, largest), *enumerate(from_eighth, 8)]:
            rows.append((f"n = {n}, singular value {k}", f"{printed:.5g}", f"{values[k - 1]:.5g}"))
        rows.append((f"n = {n}, condition", f"{condition:.4g}", f"{values[0] / values[-1]:.4g}"))
    show("Miminis, Table I: the Krylov matrix of a controllable pair", rows)


def table_ii() -> None:
    rows = []
    for n, *printed in data.TABLE_II:
        form = pw.staircase(*data.halving_pair(n))
        links = np.abs(form.A.diagonal(-1))
        ours = abs(form.B[0, 0]), links[:-1].min(), links[:-1].max(), links[-1]
        names = "first link", "least between", "largest between", "last link"
        rows += [
            (f"n = {n}, {x}", f"{y:f}", f"{z:f}")
            for x, y, z in zip(names, printed, ours, strict=True)
        ]
    show("Miminis, Table II: its staircase, which the thesis truncates", rows)


def table_iii() -> None:
    A, B = data.rotated_wilkinson(np.random.default_rng(0))
    hautus = classical.hautus_test(A, B, precision="single")
    feedback = classical.feedback_test(A, B, precision="single")
    rows = [
        ("least ratio at an eigenvalue", "2.0e-03", f"{hautus.ratios.min():.1e}"),
        ("largest imaginary part", "7.5", f"{hautus.eigenvalues.imag.max():.1f}"),
        ("C3 says controllable", "True", str(bool(hautus))),
        ("C4 says controllable", "True", str(bool(feedback))),
        ("the staircase says so", "False", str(pw.staircase(A, B).dimension == 20)),
    ]
    show("Miminis, Table III: an uncontrollable pair, under another random rotation", rows)


def first_rows() -> None:
    for name, (H, poles, printed) in data.EXAMPLES.items():
        row = pw.assign_first_row(H, poles)
        rows = [(f"entry {k + 1}", f"{x:f}", f"{row[k]:f}") for k, x in enumerate(printed)]
        show(
            f"Miminis, Example {name}: the first row, which the thesis has in single precision",
            rows,
        )


def canonical_form() -> None:
    print("\nMiminis, chapter 3: the gain's error through Luenberger's form, and by his own method")
    print("   n   Luenberger   Miminis")
    for n in (5, 10, 15, 20, 25):
        turn = np.linalg.qr(np.random.default_rng(n).standard_normal((n, n)))[0]
        A, B = turn.T * -np.arange(1.0, n + 1) @ turn, turn.sum(axis=0)
        poles = -np.arange(1.5, n + 1)
        exact = pw.place(A, B, poles, precision="extended").gain
        with warnings.catch_warnings(action="ignore"):
            gains = (
                classical.luenberger_gain(A, B, poles),
                pw.place(A, B, poles, precision="double").gain,
            )
        old, new = (np.linalg.norm(gain - exact) / np.linalg.norm(exact) for gain in gains)
        print(f"  {n:2}   {old:10.0e}   {new:7.0e}")


def pole_errors() -> None:
    rows, exact = [], np.vectorize(Fraction, otypes=[object])
    for name, (A, poles, printed) in data.bru_mas_urbano_experiments().items():
        closed = exact(A)
        closed[0] -= exact(pw.place(A, np.eye(len(A))[0], poles, method="bru").gain[0])
        # On fractions these are the true eigenvalues; those of LAPACK would hide the error.
        achieved = [
            complex(e.eigenvalue)
            for e in pw.jordan_structure(closed)
            for _ in range(sum(e.block_sizes))
        ]
        rows.append((name, f"{printed:.1e}", f"{np.linalg.norm(achieved - np.sort(poles)):.1e}"))
    show("Bru, Mas and Urbano: the 2-norm of the errors in the poles", rows)


def minors() -> None:
    rows = []
    for name, f, region, printed in data.MINORS:
        ours = getattr(classical, name)(f, region).minors
        rows.append((f"{name}, {region}", *(", ".join(map(str, x)) for x in (printed, ours))))
    show("Datta's thesis, chapters II and III: leading minors", rows)


for table in (table_i, table_ii, table_iii, first_rows, canonical_form, pole_errors, minors):
    table()
