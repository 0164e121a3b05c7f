"""Read cells as numbers, with the decimal mark that the table itself shows."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from betaform.data.limits import split_limit
from betaform.data.types import Cell, Percentage, Unread, text_of
from betaform.errors import refusal
from betaform.number_text import exact, read_number
from betaform.numerics import Array

# Not NFKC, which would turn 10² into 102.
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋－％", "0123456789.,+-%")
_START = re.compile(r"[-+−–.,0-9０-９．＋－]")
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:([.,])(?:[0-9]{1,2}|[0-9]{4,30}))?")
_THREE_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN_LINES = re.compile(r"(?:-?[0-9]{1,30}(?:[.,][0-9]{1,30})?\n)*+")
_PROOF_OF_MARK = re.compile(r"[.,](?![0-9]{3}\n)")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}(?:[ T].*)?|\d{1,2}[-. ]+[^\W\d]{3}(-\d+)?")
_MARK_NAMES = {".": "point", ",": "comma"}


def is_number(cell: Cell) -> bool:
    """Tell whether the cell holds a number, or a limit such as `>50`, with either decimal mark."""
    if isinstance(cell, str):
        cell = split_limit(cell)[1]
        return bool(_START.match(cell) and read_number(cell.translate(_FULL_WIDTH)))
    return isinstance(cell, float)


@dataclass
class Numbers:
    """These are one column's numbers. Ambiguous cells are NaN until `settle_marks` has run."""

    cells: Sequence[Cell]
    values: Array
    faults: dict[int, str] = field(default_factory=dict)
    marks: set[str] = field(default_factory=set)  # those that some cell proves
    ambiguous: list[int] = field(default_factory=list)
    sides: dict[int, int] = field(default_factory=dict)  # of the cells that are limits

    @property
    def mostly_numbers(self) -> bool:
        """Tell whether at least half of the filled cells are numbers."""
        return int(np.isfinite(self.values).sum()) + len(self.ambiguous) >= len(self.faults)


def read_cells(cells: Sequence[Cell]) -> Numbers:
    """Read a column. A limit such as `>50` stands as its number until `take_limits` removes it."""
    if uniform := _read_uniform(cells):
        return uniform
    bare, sides = list(cells), {}
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and (limit := split_limit(cell))[0] and is_number(cell):
            sides[row], bare[row] = limit
    return replace(_read_each(bare), cells=cells, sides=sides)


def take_limits(column: Numbers) -> dict[int, tuple[int, float]]:
    """Move each limit out of the column's numbers, and give its side and value by row."""
    limits = {}
    for row, side in column.sides.items():
        if row not in column.faults:
            limits[row] = side, float(column.values[row])
            column.values[row] = math.nan
            column.faults[row] = (
                f"'{text_of(column.cells[row])}' is a limit, as of a censored test."
            )
    return limits


def _read_uniform(cells: Sequence[Cell]) -> Numbers | None:
    """Read a column of plain, unambiguous numbers at once. Return None for any other column."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    if not texts and all(isinstance(cell, float) for cell in cells):
        return Numbers(cells, np.array(cells, dtype=float))
    joined = "\n".join(texts) + "\n"
    if joined.count("\n") != len(cells) or len(texts) < len(cells):
        return None
    marks = {mark for mark in ".," if mark in joined}
    if len(marks) > 1 or not _PLAIN_LINES.fullmatch(joined):
        return None
    if marks and not _PROOF_OF_MARK.search(joined):
        return None
    values = np.array(list(map(float, joined.replace(",", ".").split())))
    return Numbers(cells, values, marks=marks)


def _read_each(cells: Sequence[Cell]) -> Numbers:
    values = [math.nan] * len(cells)
    column = Numbers(cells, np.empty(0))
    for row, cell in enumerate(cells):
        if isinstance(cell, float):
            values[row] = cell
        elif isinstance(cell, Unread):
            column.faults[row] = cell.why
        elif plain := _PLAIN.fullmatch(cell):
            values[row] = float(cell.replace(",", "."))
            if plain[1]:
                column.marks.add(plain[1])
        elif _THREE_DECIMALS.fullmatch(cell):
            column.ambiguous.append(row)
        elif _START.match(cell):
            values[row] = _read_unusual(cell, row, column)
        elif cell:
            column.faults[row] = f"'{cell[:40]}' is not a number."
    column.values = np.array(values)
    return column


def _read_unusual(cell: str, row: int, column: Numbers) -> float:
    text = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    reading = read_number(text)
    if reading is None:
        kind = "a date, not a number" if _DATE.fullmatch(text) else "not a number"
        column.faults[row] = f"'{cell[:40]}' is {kind}."
        return math.nan
    if reading.ambiguous:
        column.ambiguous.append(row)
        return math.nan
    last = max(text.rfind("."), text.rfind(","))
    if last >= 0:
        groups_digits = text.count(text[last]) > 1
        column.marks.add(".,".replace(text[last], "") if groups_digits else text[last])
    return reading.value


def settle_marks(
    columns: Sequence[Numbers], lines: Sequence[int], given: str | None, comma_separated: bool
) -> list[str]:
    """Settle numbers such as 1,234 by their column, or else the given mark, or else the table."""
    proven = {mark for column in columns if column.mostly_numbers for mark in column.marks}
    used = set(proven)
    for column in columns:
        marks = {given} if given and len(column.marks) != 1 else column.marks or proven
        for row in column.ambiguous:
            text = split_limit(text_of(column.cells[row]))[1]
            choice = marks or ({"."} if comma_separated and "." in text else set())
            if len(choice) == 1:
                column.values[row] = _value(text, *choice)
                used |= choice
                continue
            low, high = sorted((_value(text, "."), _value(text, ",")), key=abs)
            cause = f"'{text}' may be {exact(low)} or {exact(high)}, and the table does not tell."
            if column.mostly_numbers:
                hint = "Choose the decimal mark: point or comma."
                raise refusal(cause, hint, line=lines[row], field="decimal_mark")
            column.faults[row] = cause
    if len(used) > 1:
        return ["Some numbers have a decimal point and others a decimal comma."]
    return [f"The decimal mark is a {_MARK_NAMES[mark]}." for mark in used]


def _value(text: str, mark: str) -> float:
    if _THREE_DECIMALS.fullmatch(text):
        return float(text[:-4] + ("." if text[-4] == mark else "") + text[-3:])
    reading = read_number(text.translate(_FULL_WIDTH), mark)
    return reading.value if reading else math.nan


def scale_per_cent(column: Numbers, formats_known: bool) -> None:
    """Apply a unit of %, except to cells whose own per cent sign has done so."""
    # Without formats, a stored 0.3 may be showing as 30%. Larger numbers show that it is not.
    doubtful = not formats_known and not np.any(abs(column.values) > 2)
    for row in np.flatnonzero(np.isfinite(column.values)).tolist():
        cell, value = column.cells[row], float(column.values[row])
        if isinstance(cell, Percentage) or text_of(cell).endswith(("%", "％")):
            continue
        if doubtful and isinstance(cell, float):
            column.values[row] = math.nan
            column.faults[row] = (
                f"{exact(value)} may be {exact(value)}% or {100 * value:g}%. Save the file as xlsx."
            )
        else:
            column.values[row] = float(f"{value / 100:.15g}")
