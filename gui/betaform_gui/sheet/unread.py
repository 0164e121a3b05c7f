"""Keep a typed line that cannot be read in the check, until it is corrected or removed."""

from collections.abc import Iterator
from dataclasses import replace

from betaform import Check
from betaform.project.types import UnreadLine
from betaform_gui.models.rows import CheckRows
from betaform_gui.sheet.part import MARGIN, Cell, Line, Part

_KEY = "unread "
_PARTS = ("choices", "steps", "conditions", "modes", "observations")  # beside the inputs


def is_unread(cell: Cell) -> bool:
    """Say whether a cell holds such a line. Its label is the text, and its meaning the reason."""
    return cell.key.startswith(_KEY)


def _name_of(part: Part) -> str | None:
    return part.model.holder if isinstance(part.model, CheckRows) else None


def with_unread(check: Check, part: Part, typed_in: Cell, text: str, reason: str) -> Check:
    """Keep a line, in place of the earlier one if it was typed over that."""
    line = UnreadLine(part=_name_of(part) or "", text=text, reason=reason)
    return _in_place_of(check, typed_in, line)


def without_unread(check: Check, cell: Cell) -> Check:
    """Drop the line in this cell, if it holds one."""
    return _in_place_of(check, cell)


def _in_place_of(check: Check, cell: Cell, *lines: UnreadLine) -> Check:
    number = int(cell.key.removeprefix(_KEY)) if is_unread(cell) else len(check.unread)
    return replace(check, unread=(*check.unread[:number], *lines, *check.unread[number + 1 :]))


def unread_cells(check: Check, part: Part) -> list[Cell]:
    """Give a part's unread lines, in the order in which they were typed."""
    return [
        Cell(f"{_KEY}{number}", 0, "new", line.text, meaning=line.reason)
        for number, line in enumerate(check.unread)
        if (line.part if line.part in _PARTS else "inputs") == _name_of(part)
    ]


def lines_with_unread(check: Check, part: Part) -> Iterator[Line]:
    """Yield a part's lines, with the unread ones above the line for adding."""
    waiting = [Line(part, (MARGIN, cell)) for cell in unread_cells(check, part)]
    part.is_wanted |= bool(waiting)
    for line in part.lines(check):
        own = waiting if line.cells[-1].style == "new" else []
        yield from (line, *own) if line.ground == "heading" else (*own, line)
