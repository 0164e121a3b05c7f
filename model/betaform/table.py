"""Hold a table of results, which the window, the command line and the report all show."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeGuard

import numpy as np

from betaform.number_text import NumberText, exact, exact_percent

_FORMULA_STARTS = ("=", "+", "-", "@")


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would otherwise take for a formula."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def unguarded(text: str) -> str:
    """Remove the apostrophe that `guarded` put before a text."""
    return text[1:] if text[:1] == "'" and text[1:].startswith(_FORMULA_STARTS) else text


def in_full(cell: str) -> str:
    """Return a cell's text, with all the digits of its number if it has one."""
    if not _holds_number(cell):
        return cell
    return exact_percent(cell.value) if cell.in_percent else exact(cell.value)


def _holds_number(cell: str) -> TypeGuard[NumberText]:
    return isinstance(cell, NumberText) and math.isfinite(cell.value)


@dataclass(frozen=True)
class Column:
    """A column has a heading and a tooltip. A numeric one is aligned to the right."""

    title: str
    meaning: str = ""
    numeric: bool = True
    verbatim: bool = False  # its cells are the user's own words, and hold no symbols


class ComputedRows(Sequence[Sequence[str]]):
    """These rows are put into words only when they are looked at, which suits a long table."""

    def __init__(self, count: int, cells: Callable[[int], Sequence[str]]) -> None:
        self._places, self._cells = range(count), lru_cache(maxsize=512)(cells)

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, at: Any) -> Any:
        places = self._places[at]
        return self._cells(places) if isinstance(places, int) else list(map(self._cells, places))


@dataclass(frozen=True)
class Table:
    """A table holds rows of cells under its columns.

    Make each number's cell with a function of `number_text`, such as `fixed` or `rounded`. It then
    keeps its number for export. Any other cell is exported as text.
    """

    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    printed_rows: int | None = None  # for a ranking, of which a report needs only the top
    sort_keys: Sequence[Any] = field(default=(), compare=False)  # by column; makes it sortable
    # The same rows for a narrow pane, with what matters most on the left.
    on_screen: "Table | None" = field(default=None, compare=False)

    def order(self, column: int, descending: bool) -> list[int]:
        """Return the rows' indexes, sorted by one column. Rows that have no value come last."""
        keys = np.asarray(self.sort_keys[column])
        if keys.dtype.kind in "if":
            return list(np.argsort(-keys if descending else keys, kind="stable").tolist())
        return sorted(range(len(keys)), key=lambda row: keys[row].casefold(), reverse=descending)

    def values(self) -> Iterator[list[str | float]]:
        """Yield the rows for a spreadsheet: each number with all its digits, and text elsewhere."""
        for row in self.rows:
            yield [cell.value if _holds_number(cell) else cell for cell in row]

    def lines(self) -> list[str]:
        """Write the table as lines of aligned text, for a terminal."""
        rows = [[column.title for column in self.columns], *self.rows]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        aligns = [str.rjust if column.numeric else str.ljust for column in self.columns]
        return [
            "  ".join(align(cell, w) for align, cell, w in zip(aligns, row, widths, strict=True))
            for row in rows
        ]
