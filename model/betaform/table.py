"""A table of results, as text that the window and the command line both show."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from betaform.number_text import read_number

_FORMULA_STARTS = ("=", "+", "-", "@")


def guarded(text: str) -> str:
    """Text that a spreadsheet will not evaluate. Quotation marks would not stop it."""
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def unguarded(text: str) -> str:
    return text[1:] if text[:1] == "'" and text[1:].startswith(_FORMULA_STARTS) else text


@dataclass(frozen=True)
class Column:
    title: str
    meaning: str = ""
    numeric: bool = True


class ComputedRows(Sequence[Sequence[str]]):
    """Rows that are put into words only when looked at, for a long table."""

    def __init__(self, count: int, cells: Callable[[int], Sequence[str]]) -> None:
        self._places, self._cells = range(count), lru_cache(maxsize=512)(cells)

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, at: Any) -> Any:
        places = self._places[at]
        return self._cells(places) if isinstance(places, int) else list(map(self._cells, places))


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    printed_rows: int | None = None  # for a ranking, of which a report needs only the top
    sort_keys: Sequence[Any] = field(default=(), compare=False)  # by column; makes it sortable

    def order(self, column: int, descending: bool) -> list[int]:
        """The rows by one column, with those that have no value last."""
        keys = np.asarray(self.sort_keys[column])
        if keys.dtype.kind in "if":
            return list(np.argsort(-keys if descending else keys, kind="stable").tolist())
        return sorted(range(len(keys)), key=lambda row: keys[row].casefold(), reverse=descending)

    def values(self) -> Iterator[list[str | float]]:
        """For a spreadsheet: numbers where a numeric column shows one, and text elsewhere."""
        for row in self.rows:
            read = (
                read_number(cell) if c.numeric else None
                for c, cell in zip(self.columns, row, strict=True)
            )
            yield [number.value if number else cell for number, cell in zip(read, row, strict=True)]

    def lines(self) -> list[str]:
        """For a terminal."""
        rows = [[column.title for column in self.columns], *self.rows]
        widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        aligns = [str.rjust if column.numeric else str.ljust for column in self.columns]
        return [
            "  ".join(align(cell, w) for align, cell, w in zip(aligns, row, widths, strict=True))
            for row in rows
        ]
