"""Find what calamine does not report: errors, formulas without a value, and per cent formats."""

import io
import re
from string import ascii_uppercase
from typing import Literal, TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

from betaform.data.types import Unread

Marks: TypeAlias = dict[tuple[int, int], Unread | Literal["%"]]

XLSX_INDEX, ODS_CONTENT = "xl/workbook.xml", "content.xml"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_LONGEST_ROW = 2**21  # in bytes of markup, with room for the parser to read ahead
_NO_VALUE = Unread(
    "(formula)",
    "The formula has no stored value. Recalculate the file in a spreadsheet program and save it.",
)


def check_parts(archive: ZipFile) -> None:
    """Raise BadZipFile for damage to a workbook, even if it only changes a format or a text."""
    for part in archive.infolist():
        with archive.open(part) as file:  # compares the two records of its name
            while "sharedStrings" in part.filename and file.read(2**20):  # and then its checksum
                pass


def marked_cells(archive: ZipFile, sheet: str) -> Marks | None:
    """Find the marked cells by row and column from zero, or return None for other file types.

    The sheet's extent must have been checked, since one repeated cell can fill it with marks.
    """
    if XLSX_INDEX in archive.namelist():
        return _xlsx_marks(archive, sheet)
    if ODS_CONTENT in archive.namelist():
        return _ods_marks(archive.read(ODS_CONTENT), sheet)
    return None


def _error(text: str) -> Unread:
    return Unread(text, f"The cell holds the error {text}.")


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Map each worksheet of an xlsx workbook to its file within the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(XLSX_INDEX)).iterfind(".//{*}sheet"):
        target = targets[next((v for key, v in sheet.items() if key.endswith("}id")), "")]
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def cell_place(reference: str) -> tuple[int, int]:
    """Convert a reference such as B7 to its row and column, counted from zero."""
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
    markup = archive.read(sheet_parts(archive)[sheet])
    per_cent = _per_cent_styles(archive)
    marks: Marks = {}
    if not per_cent and not re.search(rb"<(?:\w+:)?f[ >/]|t=.e\b", markup):
        return marks
    # Programs that cannot calculate store 0 for each formula, and ask for a calculation on loading.
    uncalculated = re.search(rb'fullCalcOnLoad="(?:1|true)"', archive.read(XLSX_INDEX))
    # A million rows that only have a format would take long to walk through.
    last_value = max(markup.rfind(end) for end in (b"v>", b"f>", b"<f ", b":f ", b"<f/", b'"e"'))
    source, row = io.BytesIO(markup), -1
    for _, element in ElementTree.iterparse(source):
        if element.tag.rpartition("}")[2] != "row":
            continue
        if source.tell() > last_value + _LONGEST_ROW:
            break
        space = element.tag.removesuffix("row")
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            # As in calamine, a cell's own reference outranks its row's.
            place = cell_place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
            column = place[1]
            value, kind = cell.findtext(f"{space}v"), cell.get("t")
            unset = (not value and kind not in ("str", "inlineStr")) or (
                uncalculated and value in ("0", "")
            )
            if kind == "e":
                marks[place] = _error(value or "#N/A")
            elif unset and cell.find(f"{space}f") is not None:
                marks[place] = _NO_VALUE
            elif value and cell.get("s", "0") in per_cent:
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
