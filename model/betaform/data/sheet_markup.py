"""What calamine does not tell: errors, formulas without a value, and per cent formats."""

import io
import re
from string import ascii_uppercase
from typing import Literal, TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

from betaform.data.types import MAX_CELLS, MAX_ROWS, Unread, folded, too_many_rows
from betaform.errors import refusal

Marks: TypeAlias = dict[tuple[int, int], Unread | Literal["%"]]

_SHEET_ROWS, _SHEET_COLUMNS = 2**20, 2**14  # all that a spreadsheet program has
_MOST_UNPACKED_BYTES = 1_500_000_000
_WORKBOOK = "xl/workbook.xml"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_NO_VALUE = Unread(
    "(formula)",
    "The formula has no stored value. Recalculate the file in a spreadsheet program and save it.",
)


def check_parts(archive: ZipFile) -> None:
    """Raises BadZipFile for damage that would only lose a format or change a text."""
    for part in archive.infolist():
        with archive.open(part) as file:  # compares the two records of its name
            while "sharedStrings" in part.filename and file.read(2**20):  # and then its checksum
                pass


def check_size(archive: ZipFile, wanted: str | None) -> None:
    """Refuse a huge sheet by its stated extent, before it is laid out in memory."""
    if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
        raise refusal("The workbook is too large to read.", "Save the one sheet as CSV.")
    if _WORKBOOK not in archive.namelist():
        return
    for name, part in _sheet_parts(archive).items():
        if wanted and folded(name) != folded(wanted):
            continue
        with archive.open(part) as file:
            extent = re.search(rb'dimension ref="\w+:([A-Z]+[0-9]+)"', file.read(4000))
        row, column = _place(extent[1].decode()) if extent else (0, 0)
        # Formatting alone can stretch the extent, but such a sheet takes few bytes a row.
        if row > MAX_ROWS and archive.getinfo(part).file_size > 30 * MAX_ROWS:
            raise too_many_rows()
        check_extent(name, row + 1, column + 1)


def check_extent(sheet: str, height: int, width: int) -> None:
    """One stray cell far from the others makes a small file into a huge grid."""
    hint = "Delete the unused rows and columns, or save it as CSV."
    if height > _SHEET_ROWS:
        raise too_many_rows()
    if width > _SHEET_COLUMNS:
        raise refusal(f"Sheet '{sheet}' has more than {_SHEET_COLUMNS:,} columns.", hint)
    if height * width > MAX_CELLS:
        raise refusal(f"Sheet '{sheet}' spans more than the limit of {MAX_CELLS:,} cells.", hint)


def marked_cells(archive: ZipFile, sheet: str) -> Marks | None:
    """Marks by row and column from zero. None if this kind of workbook cannot be examined."""
    if _WORKBOOK in archive.namelist():
        return _xlsx_marks(archive, sheet)
    if "content.xml" in archive.namelist():
        return _ods_marks(archive.read("content.xml"), sheet)
    return None


def _error(text: str) -> Unread:
    return Unread(text, f"The cell holds the error {text}.")


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(_WORKBOOK)).iterfind(".//{*}sheet"):
        target = targets[next((v for key, v in sheet.items() if key.endswith("}id")), "")]
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    row, column = int(reference[len(letters) :]), 0
    for letter in letters:
        column = 26 * column + ascii_uppercase.index(letter.upper()) + 1
    if not row or not column:
        raise ValueError(reference)
    return row - 1, column - 1


def _per_cent_styles(archive: ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {"9", "10"} | {
        custom.get("numFmtId", "")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index) for index, style in cell_styles if style.get("numFmtId") in formats}


def _xlsx_marks(archive: ZipFile, sheet: str) -> Marks:
    markup = archive.read(_sheet_parts(archive)[sheet])
    per_cent = _per_cent_styles(archive)
    marks: Marks = {}
    if not per_cent and not re.search(rb"<(?:\w+:)?f[ >/]|t=.e\b", markup):
        return marks
    # Programs that cannot calculate store 0 for each formula, and ask for a calculation on loading.
    uncalculated = re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(_WORKBOOK))
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(markup)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        space = element.tag.removesuffix("row")
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            # As in calamine, a cell's own reference outranks its row's.
            place = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
            column = place[1]
            value, kind = cell.findtext(f"{space}v"), cell.get("t")
            unset = (not value and kind not in ("str", "inlineStr")) or (
                uncalculated and value in ("0", "")
            )
            if kind == "e":
                marks[place] = _error(value or "#N/A")
            elif unset and cell.find(f"{space}f") is not None:
                marks[place] = _NO_VALUE
            elif cell.get("s", "0") in per_cent:
                marks[place] = "%"
        element.clear()
    return marks


def _ods_marks(markup: bytes, sheet: str) -> Marks:
    marks: Marks = {}
    if b"formula=" not in markup and b'"percentage"' not in markup:
        return marks
    tables = ElementTree.fromstring(markup).iter(f"{_TABLE}table")
    row = 0
    for table in (table for table in tables if table.get(f"{_TABLE}name") == sheet):
        for element in table.iter(f"{_TABLE}table-row"):
            height, column = _repeats(element, "rows"), 0
            for cell in element:
                width = _repeats(cell, "columns")
                if mark := _ods_mark(cell):
                    check_extent(sheet, row + height, column + width)
                    for place in range(width * height):
                        marks[row + place // width, column + place % width] = mark
                column += width
            row += height
    return marks


def _repeats(element: ElementTree.Element, direction: str) -> int:
    count = int(element.get(f"{_TABLE}number-{direction}-repeated", 1))
    if count < 1:
        raise ValueError(count)
    return count


def _ods_mark(cell: ElementTree.Element) -> Unread | Literal["%"] | None:
    kind = cell.get(f"{_OFFICE}value-type")
    if f"{_TABLE}formula" in cell.attrib:
        text = "".join(cell.itertext()).strip()
        if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", text):
            return _error(text)
        if kind is None and len(cell) == 0:
            return _NO_VALUE
    return "%" if kind == "percentage" else None
