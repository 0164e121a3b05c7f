"""Write tables for spreadsheets, so that text can never act as a formula."""

import csv
import io
import math
import os
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import TypeAlias

from betaform.data.types import MAX_ROWS, too_many_rows
from betaform.errors import refusal
from betaform.files.atomic import write_atomically
from betaform.table import guarded

Rows: TypeAlias = Iterable[Sequence[str | float | None]]


def write_table(
    path: str | os.PathLike[str], header: Sequence[str], rows: Rows, decimal_mark: str = "."
) -> None:
    """Write .xlsx or .csv, whole or not at all. None and NaN are blank.

    Raises InputError for another suffix, and OSError if the file cannot be written.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        content = _xlsx(header, rows)
    elif suffix == ".csv":
        content = _csv(header, rows, decimal_mark)
    else:
        cause = "A table is saved as .xlsx or .csv."
        raise refusal(cause, "End the name with one of them.", file=os.fspath(path))
    write_atomically(Path(path), content)


def _csv(header: Sequence[str], rows: Rows, decimal_mark: str) -> bytes:
    def written(value: str | float | None) -> str:
        if isinstance(value, str):
            return guarded(value)
        if value is None or math.isnan(value):
            return ""
        text = repr(float(value)).removesuffix(".0")
        if text[-4:-3] == "." and "e" not in text:  # 1.234 could be taken for a thousand and more
            text += "0"
        return text.replace(".", decimal_mark)

    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_mark == "," else ",")
    writer.writerows(map(written, row) for row in chain([header], rows))
    # Excel takes a file for UTF-8 only if it has the byte-order mark.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _xlsx(header: Sequence[str], rows: Rows) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for column, heading in enumerate(header):
            sheet.write_string(0, column, heading, bold)
            sheet.set_column(column, column, min(40, max(12, len(heading) + 2)))
        for line, row in enumerate(rows, 1):
            if line > MAX_ROWS:
                raise too_many_rows()
            for column, value in enumerate(row):
                if isinstance(value, str):
                    sheet.write_string(line, column, value)
                elif value is not None and math.isinf(value):
                    sheet.write_string(line, column, str(float(value)))
                elif value is not None and not math.isnan(value):
                    sheet.write_number(line, column, float(value))
    return content.getvalue()
