"""Read the name and the unit of each column, from the header and the rows next to it."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from betaform.data import words
from betaform.number_text import listed


@dataclass(frozen=True)
class Headings:
    """These are the names and units of a table's columns. Each tuple has an element per column."""

    texts: tuple[str, ...] = ()  # as written, perhaps with a unit at the end
    units: tuple[str, ...] = ()  # from the row above or below
    labels: frozenset[int] = frozenset()  # the columns that the units row declares to be text
    notes: tuple[str, ...] = ()


def read_headings(
    header: Sequence[str],
    above: Sequence[str],
    below: Sequence[str],
    numeric: Collection[int],
    in_use: Collection[int],
) -> Headings:
    """Combine the header with the group names or units `above` it and the units `below` it.

    `numeric` are the columns of numbers, and `in_use` all those that hold data.
    """
    width = max(len(header), len(above) if len(header) > 1 else 0)
    header, above, below = ([*row, *[""] * width][:width] for row in (header, above, below))
    texts = _joined(header, above, in_use)
    units = [words.unit_of_cell(cell) for cell in below]
    has_unit = [
        bool(cell or words.name_and_unit(text)[1]) for cell, text in zip(below, texts, strict=True)
    ]
    notes = []
    for first in (column for column in sorted(numeric) if column < width):
        if has_unit[first] or not (unit := _unit_above(above[first])):
            continue
        last = first
        if words.name_and_unit(above[first])[1] and (first or any(above[1:])):
            # A group's name is a merged cell, whose text stands over its first column.
            while last + 1 < width and last + 1 in numeric:
                if above[last + 1] or has_unit[last + 1]:
                    break
                last += 1
        units[first : last + 1] = [unit] * (last + 1 - first)
        if last > first:
            notes.append(f"'{above[first]}' gives the unit of {listed(texts[first : last + 1])}.")
    labels = frozenset(i for i, cell in enumerate(below) if words.TEXT_COLUMN.fullmatch(cell))
    return Headings(tuple(texts), tuple(units), labels, tuple(notes))


def _joined(header: Sequence[str], above: Sequence[str], in_use: Collection[int]) -> list[str]:
    """Complete the headings that are written over two rows, such as `Member` above `No.`."""
    if sum(map(bool, above)) < 2:
        return list(header)
    uses = Counter(header)
    return [
        f"{upper} {own}".strip()
        if column in in_use and (not own or uses[own] > 1 or words.NUMBER_SIGN.fullmatch(own))
        else own
        for column, (upper, own) in enumerate(zip(above, header, strict=True))
    ]


def _unit_above(cell: str) -> str:
    """Return the unit in `Moments [kNm]`, `[kNm]` or `kNm`, but "" for `Moments (ULS)`."""
    name, unit = words.name_and_unit(cell)
    if unit:
        return unit if words.is_unit(unit) or cell.endswith("]") else ""
    return words.unit_in(name) or ""
