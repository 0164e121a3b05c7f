"""Find from its markup how far a worksheet's values reach.

calamine lays a worksheet out as a full grid, so one stray cell in a small file can need gigabytes.
A workbook's own statement of its extent is no help: it may be missing, and counts mere formats.
"""

import io
import re
from dataclasses import dataclass
from xml.parsers import expat
from zipfile import ZipFile

from betaform.data.sheet_markup import ODS_CONTENT, cell_place, sheet_parts
from betaform.data.types import MAX_CELLS, too_many_rows
from betaform.errors import refusal
from betaform.number_text import listed

_SHEET_ROWS, _SHEET_COLUMNS = 2**20, 2**14  # all that a spreadsheet program has
_SMALL_SPAN = 1_000_000  # cells; a grid of this size is read however empty it is
_LEAST_FILLED = 0.01  # of a larger grid
_FILLED_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)([0-9]+)["'][^>]*+(?<!/)>\s*+"""
    rb"<(?:\w+:)?(?:f|is|v(?:\s[^>]*+)?(?<!/)>[^<])"
)
_ODS_CELLS = ("table:table-cell", "table:covered-table-cell")
_ODS_CONTENTS = ("office:value-type", "office:value", "table:formula")


@dataclass
class Extent:
    """An extent counts a worksheet's values, and holds the farthest as (row, column) from zero."""

    count: int = 0
    lowest: tuple[int, int] = (0, 0)
    rightmost: tuple[int, int] = (0, 0)

    def add(self, row: int, column: int) -> None:
        """Take in the place of a value."""
        self.lowest = max(self.lowest, (row, column))
        if (column, row) > self.rightmost[::-1]:
            self.rightmost = (row, column)

    @property
    def size(self) -> tuple[int, int]:
        """Return the height and width of the grid from A1 that holds every value."""
        return self.lowest[0] + 1, self.rightmost[1] + 1

    @property
    def has_strays(self) -> bool:
        """Tell whether the grid is large only because a few values lie far from the rest."""
        height, width = self.size
        return height * width > max(_SMALL_SPAN, self.count / _LEAST_FILLED)

    @property
    def too_large(self) -> bool:
        """Tell whether `check` would refuse the worksheet."""
        return self.has_strays or not _fits(*self.size)

    def check(self, sheet: str) -> None:
        """Raise InputError if the sheet is too large to lay out."""
        height, width = self.size
        if self.has_strays and height <= _SHEET_ROWS and width <= _SHEET_COLUMNS:
            far = listed(list(dict.fromkeys(map(_reference, (self.lowest, self.rightmost)))))
            raise refusal(
                f"Worksheet '{sheet}' has a stray cell far from its table: its {self.count:,} "
                f"values reach as far as {far}.",
                "Delete the stray cell, or copy the table to a new worksheet.",
            )
        check_span(sheet, height, width)


def _fits(height: int, width: int) -> bool:
    return height <= _SHEET_ROWS and width <= _SHEET_COLUMNS and height * width <= MAX_CELLS


def check_span(sheet: str, height: int, width: int) -> None:
    """Raise InputError for a grid beyond the limits of a table."""
    hint = "Delete the unused rows and columns, or save it as CSV."
    if height > _SHEET_ROWS:
        raise too_many_rows()
    if width > _SHEET_COLUMNS:
        raise refusal(f"Worksheet '{sheet}' has more than {_SHEET_COLUMNS:,} columns.", hint)
    if not _fits(height, width):
        corner = _reference((height - 1, width - 1))
        cause = (
            f"Worksheet '{sheet}' spans A1:{corner}, more than the limit of {MAX_CELLS:,} cells."
        )
        raise refusal(cause, hint)


def _reference(place: tuple[int, int]) -> str:
    letters, column = "", place[1] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{place[0] + 1}"


def xlsx_extent(archive: ZipFile, sheet: str) -> Extent:
    """Measure one worksheet of an xlsx file. Cells that state no place are left out."""
    extent, rest = Extent(), b""
    with archive.open(sheet_parts(archive)[sheet]) as file:
        while block := file.read(max(2**22, len(rest))):
            rows, _, rest = (rest + block).rpartition(b"row>")
            cells = _FILLED_XLSX_CELL.findall(rows)
            extent.count += len(cells)
            last_rows: dict[bytes, int] = {}
            for letters, digits in cells:
                if (row := int(digits)) > last_rows.get(letters, 0):
                    last_rows[letters] = row
            for letters, row in last_rows.items():
                extent.add(*cell_place(f"{letters.decode()}{row}"))
    return extent


def ods_extents(archive: ZipFile) -> tuple[dict[str, Extent], bytes | None]:
    """Measure each worksheet, and return a copy of the workbook with any too large ones emptied.

    calamine lays out all the sheets of an ods file as it opens it, even the hidden ones.
    """
    markup = archive.read(ODS_CONTENT)
    survey = _OdsSurvey(markup)
    if not survey.unwanted:
        return survey.extents, None
    for start, end in reversed(survey.unwanted):
        markup = markup[:start] + markup[end:]
    lightened = io.BytesIO()
    with ZipFile(lightened, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, markup if name == ODS_CONTENT else archive.read(name))
    return survey.extents, lightened.getvalue()


class _OdsSurvey:
    """This scans the markup once. `unwanted` has the byte ranges of the oversized worksheets."""

    def __init__(self, markup: bytes) -> None:
        self.extents: dict[str, Extent] = {}
        self.unwanted: list[tuple[int, int]] = []
        self._extent = Extent()
        self._depth = 0  # of tables, since a chart in a cell may hold one of its own
        self._start: int | None = None
        self._row = self._height = self._column = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._enter
        self._parser.EndElementHandler = self._leave
        self._parser.Parse(markup, True)

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth and self._start is None:
            self._start = self._parser.CurrentByteIndex
        if tag == "table:table":
            self._depth += 1
            if self._depth == 1:
                self._extent = self.extents[attributes.get("table:name", "")] = Extent()
                self._start, self._row, self._height = None, 0, 0
        elif self._depth != 1:
            return
        elif tag in _ODS_CELLS:
            width = int(attributes.get("table:number-columns-repeated", 1))
            self._column += width
            if not attributes.keys().isdisjoint(_ODS_CONTENTS):
                self._extent.count += width * self._height
                self._extent.add(self._row - 1, self._column - 1)
        elif tag == "table:table-row":
            self._height, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
            self._row += self._height

    def _leave(self, tag: str) -> None:
        if tag == "table:table":
            self._depth -= 1
            if not self._depth and self._start and self._extent.too_large:
                self.unwanted.append((self._start, self._parser.CurrentByteIndex))
