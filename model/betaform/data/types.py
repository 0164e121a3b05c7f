"""Define a user's table, both as the cells of its source and as columns."""

import unicodedata
from dataclasses import dataclass, field
from typing import TypeAlias

from betaform.errors import InputError, did_you_mean, refusal
from betaform.number_text import listed
from betaform.numerics import Array

MAX_ROWS = 1_000_000
MAX_CELLS = 50_000_000


@dataclass(frozen=True)
class Unread:
    """This cell could not be read, and must be taken neither for a number nor for a blank."""

    text: str
    why: str


class Percentage(float):
    """This is a stored fraction that its spreadsheet shows with a per cent sign."""


Cell: TypeAlias = str | float | Unread
Row: TypeAlias = list[Cell]


@dataclass(frozen=True)
class Grid:
    """A grid holds trimmed cells, before anything is known of headers. A blank cell is ""."""

    rows: list[Row]
    lines: list[int]
    notes: tuple[str, ...] = ()
    separator: str = ""  # none in a workbook or a single column
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    formats_known: bool = True  # whether every Percentage is marked as one


@dataclass(frozen=True, eq=False)
class DataColumn:
    """This is one column of a user's table, as text and as numbers."""

    name: str
    unit: str  # if it is "%", `numbers` are already fractions
    texts: tuple[str, ...]
    numbers: Array  # NaN where a cell is blank or not a number
    faults: dict[int, str]  # by row index: why a cell that is not blank is not a number
    heading: str = ""  # as written, with its unit
    holds_labels: bool = False  # the table declares it as text, though its cells may be numbers
    # By row index: the side and the number of a cell such as `>50`. Each is among the faults too.
    limits: dict[int, tuple[int, float]] = field(default_factory=dict)

    @property
    def is_numeric(self) -> bool:
        """Tell whether at least half of the filled cells are numbers or limits."""
        count = int((self.numbers == self.numbers).sum()) + len(self.limits)
        return count > 0 and count >= len(self.faults) - len(self.limits)


@dataclass(frozen=True, eq=False)
class DataTable:
    """This is a user's table as it was read, with the lines that were skipped."""

    columns: tuple[DataColumn, ...]
    lines: tuple[int, ...]  # the source line or sheet row of each data row, from one
    skipped: tuple[tuple[int, str], ...] = ()
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    sheet: str = ""
    header_line: int | None = None  # None where the columns are merely numbered
    title_units: tuple[str, ...] = ()  # mentioned above the header, but given to no column

    def column(self, name: str) -> DataColumn:
        """Find a column by its name, in any letter case if that is unique. Raises InputError."""
        for form in (str.strip, folded):
            wanted = form(name)
            found = [c for c in self.columns if wanted in (form(c.name), form(c.heading))]
            if len(found) == 1:
                return found[0]
            if found:
                names = listed([f"'{column.name}'" for column in found])
                raise refusal(
                    f"More than one column matches '{name}': {names}.",
                    "Give the columns different names.",
                    line=self.header_line,
                )
        known = [column.name for column in self.columns]
        hint = did_you_mean(name, known) or f"Its columns are {listed(known, 12)}."
        raise refusal(f"The table has no column '{name[:60]}'.", hint)


def folded(name: str) -> str:
    """Strip a name of its case and spaces, for comparing it with others."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def text_of(cell: Cell) -> str:
    """Write a cell as text. A whole number gets no decimals."""
    if isinstance(cell, str):
        return cell
    return cell.text if isinstance(cell, Unread) else repr(cell).removesuffix(".0")


def too_many_rows() -> InputError:
    """Make the error for a table that has more rows than Betaform reads."""
    return refusal(
        f"The table has more than the limit of {MAX_ROWS:,} rows.", "Split it into several files."
    )
