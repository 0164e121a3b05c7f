"""From a sheet of an xlsx, xls or ods workbook to a grid of cells."""

import datetime
import io
import lzma
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING
from xml.etree.ElementTree import ParseError

from betaform.data import sheet_markup
from betaform.data.cells import is_number
from betaform.data.delimited import tidied
from betaform.data.types import MAX_ROWS, Cell, Grid, Percentage, Row, Unread, folded, too_many_rows
from betaform.errors import InputError, not_one_of, refusal
from betaform.number_text import listed

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# What zipfile, its decompressors and the XML parser raise for a file that makes no sense.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, ParseError,
    EOFError, LookupError, OSError, RuntimeError, ValueError,
)  # fmt: skip


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except InputError:
        raise
    except OverflowError:
        cause = "A cell is formatted as a date or a time, but its number is too large for one."
        raise refusal(cause, "Format it as a number, or save the sheet as CSV.") from None
    except BaseException as error:
        # A panic in calamine is no Exception, and its class cannot be imported.
        panic = type(error).__name__ == "PanicException"
        if not panic and not isinstance(error, (CalamineError, *_DAMAGE)):
            raise
        raise refusal(
            "The workbook cannot be read: it is damaged, has a password or is no spreadsheet.",
            "Save it again as xlsx or CSV, without a password.",
        ) from None


def read_sheet(content: bytes, wanted: str | None) -> Grid:
    from python_calamine import CalamineWorkbook

    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_ZIP) else None
        if archive:
            sheet_markup.check_size(archive, wanted)
            sheet_markup.check_parts(archive)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            sheets = tuple(book.sheet_names)
            name = _named(wanted, sheets) if wanted else _sheet_with_data(book)
            sheet = book.get_sheet_by_name(name)
            if sheet.height > MAX_ROWS + 1:
                raise too_many_rows()
            last_row, last_column = sheet.end or (0, 0)
            sheet_markup.check_extent(name, last_row + 1, last_column + 1)
            values = sheet.to_python(skip_empty_area=False)
        marks = sheet_markup.marked_cells(archive, name) if archive else None
    rows = [list(map(_cell, row)) if row.count("") < len(row) else [] for row in values]
    notes = [f"The sheet is '{name}'."]
    if marks is None:
        notes.append("In this kind of workbook an error such as #DIV/0! reads as a blank cell.")
    elif marks:
        sheet_markup.check_extent(name, *(max(places) + 1 for places in zip(*marks, strict=True)))
        _apply(marks, rows)
    lines = list(range(1, len(rows) + 1))
    return Grid(rows, lines, tuple(notes), "", sheets, name, formats_known=marks is not None)


def _named(wanted: str, sheets: tuple[str, ...]) -> str:
    found = [wanted] if wanted in sheets else [s for s in sheets if folded(s) == folded(wanted)]
    if len(found) != 1:
        raise not_one_of("sheet", wanted, sheets, field="sheet")
    return found[0]


def sheet_names(content: bytes) -> tuple[str, ...]:
    """The sheets to choose from; none if this is not a readable workbook."""
    from python_calamine import CalamineWorkbook

    try:
        with _refusing_damage(), CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return tuple(book.sheet_names)
    except InputError:
        return ()


def _sheet_with_data(book: "CalamineWorkbook") -> str:
    """The only visible sheet with numbers: a cover sheet of mere words leaves no doubt."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    ]
    if len(names) == 1:
        return names[0]
    starts = {name: book.get_sheet_by_name(name).to_python(nrows=300) for name in names}
    used = [name for name in names if starts[name]]
    numeric = [n for n in used if any(is_number(_cell(v)) for row in starts[n] for v in row)]
    choices = numeric or used
    if not choices:
        raise refusal("The workbook is empty.", "Check that it was saved in full.")
    if len(choices) > 1:
        quoted = listed([f"'{name}'" for name in choices], 12)
        raise refusal(f"Several sheets hold data: {quoted}.", "Choose the sheet.", field="sheet")
    return choices[0]


def _cell(value: object) -> Cell:
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, str):
        return value and tidied(value).strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else str(value)
    kind = "a date" if isinstance(value, datetime.date) else "a time"
    return Unread(str(value), f"'{value}' is {kind}, not a number. Check the cell's format.")


def _apply(marks: sheet_markup.Marks, rows: list[Row]) -> None:
    for (row, column), mark in marks.items():
        if isinstance(mark, Unread):
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = mark
        elif row < len(rows) and column < len(rows[row]):
            cell = rows[row][column]
            rows[row][column] = Percentage(cell) if isinstance(cell, float) else cell
