"""What the tables of Routh and Jury share: their fields and their printed forms."""

from dataclasses import dataclass
from typing import Any

from .._input.rationals import Array
from .._results import Result, decimal_text, exact_text, html_table
from ._algebra import published
from ._criteria import conclusion

COMPLEX = "the table is for real coefficients; use fujiwara_form"


@dataclass(frozen=True, eq=False, repr=False)
class Table(Result):
    rows: tuple[tuple[Any, ...], ...]
    notes: tuple[str, ...]
    inside: int | None = None
    boundary: int | None = None
    outside: int | None = None
    reason: str = ""
    conditions: Any = None
    _as_decimals: bool = False
    _conditions_text: str = ""

    @property
    def first_column(self) -> tuple[Any, ...]:
        """The entries whose signs give the count."""
        return tuple(row[0] for row in self.rows)

    def _lines(self, power: int, entries: list[str], note: str) -> list[tuple[str, list[str], str]]:
        """The label, the entries and the note of each line that a row is printed on."""
        raise NotImplementedError

    def _cells(self) -> list[list[str]]:
        width = max(map(len, self.rows), default=0)
        text = decimal_text if self._as_decimals else exact_text
        return [
            [label, *entries, *[""] * (width - len(entries)), remark]
            for k, (row, note) in enumerate(zip(self.rows, self.notes, strict=True), 1)
            for label, entries, remark in self._lines(len(self.rows) - k, [*map(text, row)], note)
        ]

    def _caption(self) -> str:
        return "".join(f"{label}: {text}" for label, text in conclusion(self).items())

    def __repr__(self) -> str:
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = [
            f"{label:<{widths[0]}} | {'  '.join(map(str.rjust, row, widths[1:]))}   {note}".rstrip()
            for label, *row, note in cells
        ]
        return "\n".join([*lines, self._caption()])

    def _repr_html_(self) -> str:
        return html_table(self._caption(), self._cells())


def table_rows(rows: list[Array], scales: list[Any]) -> tuple[tuple[Any, ...], ...]:
    """Rows are computed times a scale that frees them of fractions, which is taken out here."""
    return tuple(tuple(published(row / scale)) for row, scale in zip(rows, scales, strict=True))
