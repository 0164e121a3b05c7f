"""Split delimited text into a grid of cells."""

import csv
import io
import re
import unicodedata

from betaform.data.cells import is_number
from betaform.data.types import MAX_ROWS, Grid, Row, too_many_rows
from betaform.data.words import is_unit
from betaform.errors import refusal

_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
SEPARATORS = {**{name: mark for mark, name in _NAMES.items()}, "none": ""}
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00\x1a\ufeff\u200b\u200e\u200f]")
# A crash or a bad disk leaves zeros in a file. Dropping them would join two numbers into one.
_HOLE_IN_NUMBER = re.compile(r"(?<=[\d.,-])[\x00\x1a]++(?=[\d.])")
_DECLARATION = re.compile(r'"?sep=([^\n"])"?[,;\t]*\n', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+(?: +[(\[][^)\]]{0,100}[)\]]| %)?)')
_SAMPLE_LINES = 200
_MOST_LINES = 3 * MAX_ROWS  # with the blank ones
_NO_SEPARATOR = "\ufeff"  # tidied text never has it


def tidied(text: str) -> str:
    """Remove invisible characters, and bring each letter and space to one form."""
    if "\x00" in text or "\x1a" in text:
        text = _HOLE_IN_NUMBER.sub("\ufffd", text)
    text = _INVISIBLE.sub("", text)
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def split_text(
    text: str, decimal_mark: str | None, pasted: bool = False, chosen: str | None = None
) -> Grid:
    """Split a text into rows of cells, at the chosen key of SEPARATORS or else at what it shows."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    count = text.count("\n")
    if count > _MOST_LINES or (
        count > MAX_ROWS and sum(map(bool, text.split("\n"))) > MAX_ROWS + 1
    ):
        raise too_many_rows()
    # A no-break space groups digits and never separates cells, so it stays distinct for now.
    sample = [line.strip(" ") for line in _INVISIBLE.sub("", text[:200_000]).split("\n")]
    sample = [line for line in sample if line.strip()][:_SAMPLE_LINES]
    text = tidied(text)
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text, re.IGNORECASE):
        hint = "Open it in a spreadsheet program and save it as xlsx or CSV."
        raise refusal("This is a web page or XML rather than a table.", hint)
    declared = _DECLARATION.match(text)
    if chosen:
        separator = SEPARATORS[chosen]
    else:
        separator = declared[1] if declared else _separator(sample, decimal_mark, pasted)
    if separator == " ":
        texts = text.removesuffix("\n").split("\n")  # splitlines would break at a form feed too
        rows: list[Row] = [[a or b for a, b in _WORD.findall(line)] for line in texts]
        lines = list(range(1, len(rows) + 1))
    else:
        rows, lines = _records(text, separator)
    if declared:
        rows[0] = ["# separator"]
    name = _NAMES.get(separator, f"'{separator}'")
    note = f"Cells are separated by {name}." if separator else "Each line is one cell."
    return Grid(rows, lines, (note,), separator)


def _records(text: str, separator: str) -> tuple[list[Row], list[int]]:
    delimiter = separator or _NO_SEPARATOR
    _refuse_half_quoted_number(text, delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    lines, line = [], 1
    try:
        for record in reader:
            if reader.line_num > line and _swallows_rows(record, separator):
                raise csv.Error
            rows.append(list(map(str.strip, record)))
            lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error) and reader.line_num == line:
            cause = f"A cell has more than the limit of {csv.field_size_limit():,} characters."
            raise refusal(cause, "Check that this is a table.", line=line) from None
        cause = "A quotation mark opens a cell that runs on over the next rows."
        raise refusal(cause, "Close or remove the quotation mark.", line=line) from None
    return rows, lines


def _refuse_half_quoted_number(text: str, delimiter: str) -> None:
    """Refuse a cell such as `"1"5`, which the csv module would read as 15."""
    pattern = rf'"(?<![^\n {re.escape(delimiter)}]")[-+]?[0-9][0-9.,]*+"[0-9.]'
    if found := re.search(pattern, text):
        cause = f"A quotation mark stands within a number, at {found[0][:40]}."
        line = text.count("\n", 0, found.start()) + 1
        raise refusal(cause, "Remove it, or add the missing separator.", line=line)


def _swallows_rows(record: list[str], separator: str) -> bool:
    for cell in (cell for cell in record if "\n" in cell):
        parts = re.split(f"[\n{re.escape(separator)}]", cell)
        enough = not separator or cell.count(separator) >= max(1, len(record) - 1)
        if enough and any(is_number(part.strip()) for part in parts):
            return True
    return False


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word for word in line.split(" ") if word]
    record = next(csv.reader([line[:20_000]], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in record]


def _separator(sample: list[str], decimal_mark: str | None, pasted: bool) -> str:
    sample = [line for line in sample if not line.startswith(("# ", "```"))]
    split = {mark: [_cells(line, mark) for line in sample] for mark in _NAMES}
    with_numbers = {
        mark: sum(len(cells) > 1 and any(map(is_number, cells)) for cells in rows)
        for mark, rows in split.items()
    }
    for mark in "\t;|":
        if with_numbers[mark] and 2 * with_numbers[mark] >= with_numbers[","]:
            return mark
    whole = [line for line in sample if is_number(line.strip('"'))]
    spaced = [
        words
        for words in split[" "]
        if len(words) > 1 and all(is_number(word) and word[-1] != "," for word in words)
    ]
    if whole and len(whole) >= max(with_numbers[","], with_numbers[" "]) / 2:
        return _one_column_or_more(sample, whole, decimal_mark, pasted)
    if with_numbers[","] > len(spaced):
        return ","
    by_count = {mark: sum(len(cells) > 1 for cells in split[mark]) for mark in "\t;|,"}
    commonest = max(by_count, key=by_count.__getitem__)
    if not spaced and 2 * by_count[commonest] > len(sample):
        return commonest
    if not spaced and 2 * with_numbers[" "] < len(sample):
        return ""
    if pasted and not spaced and sample:  # a column from a spreadsheet has no tabs
        words = next(cells for cells in split[" "] if cells[1:] and any(map(is_number, cells)))
        cause = f"'{' '.join(words)[:40]}' may be one cell, or several with spaces between them."
        hint = "Choose the separator: none for one column, spaces for several."
        raise refusal(cause, hint, field="separator")
    return " "


def _one_column_or_more(
    sample: list[str], whole: list[str], decimal_mark: str | None, pasted: bool
) -> str:
    """Decide by the header whether lines such as `12,5` or `630 700` hold one number or two.

    Returns the separator, or "" for a single column. Raises InputError if nothing tells.
    """
    above = sample[: sample.index(whole[0])]
    if any("," in line and '"' not in line for line in whole):
        headers = [cells for line in above[-2:] if len(cells := _cells(line, ",")) > 1]
        names = _cells(above[-1], ",") if above else []
        # 'f, MPa' heads one column, but 'no, MPa' heads two.
        may_be_unit = len(names) == 2 and len(names[1]) > 1 and is_unit(names[1])
        if len(names) > 1 and (len(headers) > 1 or not may_be_unit):
            return ","
        some_lack_commas = not all("," in line for line in whole)
        if len(names) == 1 or decimal_mark == "," or some_lack_commas:
            return ""
        if pasted and not names and len(sample) > 1:
            return ""
        if decimal_mark:
            return ","
        cause = f"'{whole[0]}' may be one number, or several with commas between them."
        hint = "Choose the decimal mark: comma for one number, point for several."
        raise refusal(cause, hint, field="decimal_mark")
    widths = {len(_cells(line.removesuffix("%"), " ")) for line in whole}
    if len(whole) < len(sample) - len(above) and any(
        len(words := _cells(line, " ")) > 1 and all(map(is_number, words))
        for line in sample[len(above) :]
        if line not in whole
    ):
        return " "
    if min(widths) > 1 and (not above or widths == {len(_WORD.findall(above[-1]))}):
        cause = f"'{whole[0]}' may be one number, or several with spaces between them."
        raise refusal(cause, "Remove the spaces, or put tabs or semicolons between the numbers.")
    return ""
