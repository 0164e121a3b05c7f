"""Read the dates of a daily record, in the forms that loggers and spreadsheets write."""

import re
from collections.abc import Callable, Sequence
from datetime import date

from betaform.data.types import text_of
from betaform.errors import refusal

_TIME = r"(?:[ T]+\d{1,2}[:.]?\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME}")
_COMPACT = re.compile(rf"(\d{{4}})(\d\d)(\d\d)(?:\d\d){{0,3}}{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}){_TIME}")
_NAMED_MONTH = re.compile(rf"(\d\d?)[-. ]+([a-z]{{3}})[a-z]*[-. ]+(\d{{4}}){_TIME}", re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_HINT = "Write dates as 2024-01-31, 20240131 or 31.01.2024."


def is_date(cell: float | str) -> bool:
    """Tell whether the cell can be read as a date, with either the day or the month first."""
    return any(_date(text_of(cell), month_first) for month_first in (False, True))


def read_dates(cells: Sequence[float | str], place_of: Callable[[int], str]) -> list[date]:
    """Read the date in each cell. 01/02/2024 needs other cells to show which part is the month.

    `place_of` says in words where the cell of an index stands, for a refusal.
    """
    texts = [text_of(cell) for cell in cells]
    readings = [[_date(text, month_first) for text in texts] for month_first in (False, True)]
    best, other = sorted(readings, key=lambda dates: dates.count(None))
    if None in best:
        row = best.index(None)
        raise refusal(f"'{texts[row][:30]}' is not a date ({place_of(row)}).", _HINT)
    if None not in other and other != best:
        row = next(row for row, day in enumerate(best) if day != other[row])
        cause = f"'{texts[row]}' may have the day or the month first, and the table does not tell."
        raise refusal(cause, _HINT)
    return [day for day in best if day]


def _date(text: str, month_first: bool) -> date | None:
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        year, month, day = map(int, found.groups())
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        if month_first and found[2] != ".":
            day, month = month, day
    elif (found := _NAMED_MONTH.fullmatch(text)) and found[2].lower() in _MONTHS:
        day, month, year = int(found[1]), _MONTHS.index(found[2].lower()) + 1, int(found[3])
    else:
        return None
    try:
        return date(year, month, day) if 1000 < year < 9000 else None
    except ValueError:
        return None
