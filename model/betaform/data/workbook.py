"""Read a worksheet of an xlsx, xls or ods workbook into a grid of cells."""

import datetime
import io
import lzma
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from betaform.data import calamine_process, sheet_extent, sheet_markup
from betaform.data.calamine_process import ReaderError
from betaform.data.cells import is_number
from betaform.data.delimited import tidied
from betaform.data.sheet_extent import Extent
from betaform.data.types import Cell, Grid, Percentage, Row, Unread, folded
from betaform.errors import InputError, not_one_of, refusal
from betaform.number_text import listed

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_UNPACKED_BYTES = 1_500_000_000
_ODS_MANIFEST = "META-INF/manifest.xml"
# An xlsx with a password is a compound file with this stream. An xls has a FilePass record.
_ENCRYPTED = re.compile(
    re.escape("EncryptedPackage".encode("utf-16-le"))
    + rb"|\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00",
    re.DOTALL,
)
# What zipfile, its decompressors and the XML parsers raise for a file that makes no sense.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, ParseError, ExpatError,
    EOFError, LookupError, OSError, RuntimeError, ValueError,
)  # fmt: skip


def is_workbook(content: bytes) -> bool:
    """Tell whether the content starts as a workbook does, rather than as text."""
    return content.startswith((_ZIP, _COMPOUND))


def read_sheet(content: bytes, wanted: str | None) -> Grid:
    """Read the wanted worksheet, or else the only one with data. Raises InputError."""
    with _opened(content) as book:
        name = _named(wanted, book.names) if wanted else _sheet_with_data(book)
        rows = [list(map(_cell, row)) for row in book.values(name)]
        marks = sheet_markup.marked_cells(book.archive, name) if book.archive else None
    notes = [f"The worksheet is '{name}'."]
    if marks is None:
        notes.append("In this kind of workbook an error such as #DIV/0! reads as a blank cell.")
    elif marks:
        sheet_extent.check_span(name, *(max(places) + 1 for places in zip(*marks, strict=True)))
        _apply(marks, rows)
    lines = list(range(1, len(rows) + 1))
    return Grid(rows, lines, tuple(notes), "", book.names, name, formats_known=marks is not None)


def sheet_names(content: bytes) -> tuple[str, ...]:
    """List the worksheets to choose from, or none if this is not a readable workbook."""
    try:
        with _opened(content) as book:
            return book.names
    except InputError:
        return ()


class _Workbook:
    """This is an open workbook. It never gives calamine a worksheet known to be too large."""

    def __init__(self, content: bytes, reader: calamine_process.Reader) -> None:
        self.archive = _checked_archive(content)
        self._reader = reader
        self._extents: dict[str, Extent] = {}
        self._parts = self.archive.namelist() if self.archive else []
        if self.archive and sheet_markup.ODS_CONTENT in self._parts:
            self._extents, lightened = sheet_extent.ods_extents(self.archive)
            content = lightened or content
        shown: dict[str, bool] = reader.ask("open", content)
        self.names = tuple(shown)
        self.visible = [name for name in shown if shown[name]]

    def extent(self, name: str) -> Extent:
        """Measure how far a worksheet's values reach, if this type of file tells."""
        if name not in self._extents and self.archive and sheet_markup.XLSX_INDEX in self._parts:
            self._extents[name] = sheet_extent.xlsx_extent(self.archive, name)
        return self._extents.get(name, Extent())

    def values(self, name: str, first: int | None = None) -> list[list[Any]]:
        """Read a worksheet's rows from A1, or only `first` rows from its first value."""
        self.extent(name).check(name)
        height, width = self._reader.ask("load", name)
        if first is None:
            sheet_extent.check_span(name, height, width)
        rows: list[list[Any]] = self._reader.ask("rows", first)
        return rows


@contextmanager
def _opened(content: bytes) -> Iterator[_Workbook]:
    """Open a workbook, and turn every failure within into an InputError that names its cause."""
    try:
        with calamine_process.reader() as reader:
            yield _Workbook(content, reader)
    except InputError:
        raise
    except (ReaderError, MemoryError, *_DAMAGE) as error:
        kind = error.kind if isinstance(error, ReaderError) else type(error).__name__
        raise _refusal_of(kind, content) from None


def _refusal_of(error: str, content: bytes) -> InputError:
    if error == "OverflowError":
        cause = "A cell is formatted as a date or a time, but its number is too large for one."
        return refusal(cause, "Format it as a number, or save the worksheet as CSV.")
    if error == "MemoryError":
        return refusal(
            "The workbook is too large for the memory.", "Save the one worksheet as CSV."
        )
    if error == "PasswordError" or (content.startswith(_COMPOUND) and _ENCRYPTED.search(content)):
        return _has_password()
    cause = "The workbook cannot be read: it is damaged, or is no spreadsheet."
    return refusal(cause, "Save it again as xlsx or CSV.")


def _has_password() -> InputError:
    return refusal("The workbook has a password.", "Save a copy without one.")


def _checked_archive(content: bytes) -> zipfile.ZipFile | None:
    if not content.startswith(_ZIP):
        return None
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > _MOST_UNPACKED_BYTES:
        raise refusal("The workbook is too large to read.", "Save the one worksheet as CSV.")
    if any(part.flag_bits & 1 for part in parts) or (
        _ODS_MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_ODS_MANIFEST)
    ):
        raise _has_password()
    sheet_markup.check_parts(archive)
    return archive


def _named(wanted: str, sheets: tuple[str, ...]) -> str:
    found = [wanted] if wanted in sheets else [s for s in sheets if folded(s) == folded(wanted)]
    if len(found) != 1:
        raise not_one_of("sheet", wanted, sheets, field="sheet")
    return found[0]


def _sheet_with_data(book: _Workbook) -> str:
    """Name the only visible worksheet with numbers, passing over a cover page of mere words."""
    if len(book.visible) == 1:
        return book.visible[0]
    used, numeric = [], []
    for name in book.visible:
        unread = book.extent(name).too_large  # so it may well hold the data
        start = [] if unread else book.values(name, first=300)
        if unread or start:
            used.append(name)
        if unread or any(is_number(_cell(value)) for row in start for value in row):
            numeric.append(name)
    choices = numeric or used
    if not choices:
        raise refusal("The workbook is empty.", "Check that it was saved in full.")
    if len(choices) > 1:
        quoted = listed([f"'{name}'" for name in choices], 12)
        raise refusal(
            f"Several worksheets hold data: {quoted}.", "Choose the worksheet.", field="sheet"
        )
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
