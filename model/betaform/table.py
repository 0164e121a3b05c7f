"""A table of results, as text that the window and the command line both show."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    title: str
    meaning: str = ""
    numeric: bool = True


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    printed_rows: int | None = None  # for a ranking, of which a report needs only the top

    def lines(self) -> list[str]:
        """For a terminal."""
        rows = [[column.title for column in self.columns], *self.rows]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        aligns = [str.rjust if column.numeric else str.ljust for column in self.columns]
        return [
            "  ".join(align(cell, w) for align, cell, w in zip(aligns, row, widths, strict=True))
            for row in rows
        ]
