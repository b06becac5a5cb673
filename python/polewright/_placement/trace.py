"""The record of what a placement call tried."""

from textwrap import fill
from typing import NamedTuple

from .._results import html_table


class Step(NamedTuple):
    """One strategy that ran. The words are for people, and a later release may change them."""

    strategy: str
    outcome: str
    reason: str


class Trace(tuple[Step, ...]):
    """The steps in their order. It prints as a table."""

    __slots__ = ()

    def __repr__(self) -> str:
        rows = [Step._fields, *self]
        first, second = (max(len(row[k]) for row in rows) + 2 for k in (0, 1))
        return "\n".join(
            fill(
                reason,
                max(100, first + second + 40),
                initial_indent=f"{strategy:<{first}}{outcome:<{second}}",
                subsequent_indent=" " * (first + second),
            )
            for strategy, outcome, reason in rows
        )

    def _repr_html_(self) -> str:
        return html_table("Trace", [list(step) for step in self])
