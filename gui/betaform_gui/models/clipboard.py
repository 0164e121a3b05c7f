"""Copy cells to a spreadsheet, and paste them from one."""

import csv
import html
import io
from collections.abc import Iterable, Sequence
from typing import Any

from betaform.errors import located, not_one_of, refusal
from betaform.number_text import read_number
from betaform.project.types import Item
from betaform.table import guarded, unguarded
from betaform_gui.forms.fields import Field
from betaform_gui.models.records import CellsModel, RowsModel

Cells = list[list[str]]
_MOST_ROWS = 1000
_HEADINGS = {
    "variable": "name", "symbol": "name", "v": "cov", "coefficientofvariation": "cov",
    "standarddeviation": "std", "sd": "std", "σ": "std", "μ": "mean", "units": "unit",
    "characteristicvalue": "value", "characteristic": "value", "xk": "value",
    "dist": "distribution", "action": "kind", "step": "name",
}  # fmt: skip


def as_text(rows: Iterable[Sequence[str]], delimiter: str = "\t") -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(
        map(_inert, r) for r in rows
    )
    return out.getvalue()


def as_html(rows: Iterable[Sequence[str]]) -> str:
    """Write cells as an HTML table, which word processors and spreadsheets prefer to text."""
    lines = ("".join(f"<td>{html.escape(_inert(cell))}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<meta charset="utf-8"><table border="1" cellspacing="0">{body}</table>'


def _inert(cell: str) -> str:
    """Prepare a cell so that a spreadsheet reads a number as one, and never runs a text."""
    return cell.replace("−", "-") if read_number(cell) else guarded(cell)


def read_cells(text: str) -> Cells:
    try:
        rows = list(csv.reader(io.StringIO(text.strip("\r\n\ufeff"), newline=""), delimiter="\t"))
    except csv.Error:
        raise refusal("The clipboard does not hold a table.") from None
    if len(rows) > _MOST_ROWS:
        raise refusal(f"The clipboard holds {len(rows):,} rows; the limit is {_MOST_ROWS:,}.")
    return [[unguarded(cell.strip()) for cell in row] for row in rows]


def whole_rows(model: RowsModel, rows: Sequence[int]) -> Cells:
    """Return rows under a header, with only what was given, so that they paste back the same."""
    usual = model.fields[:2]  # fewer would not be known as a header
    fields = [f for f in model.fields if f in usual or any(model.text(row, f) for row in rows)]
    return [[f.title for f in fields], *([model.text(row, f) for f in fields] for row in rows)]


def pasted(
    model: CellsModel,
    item: Item,
    cells: Cells,
    row: int,
    columns: Sequence[int],
) -> Item:
    """Paste cells into the item: by name under a header, or else into `columns` from `row`."""
    fields: Sequence[Field | None] = [model.fields[column] for column in columns]
    header = _header(model, cells[0]) if isinstance(model, RowsModel) else None
    headings = cells[0] if header else [""] * len(fields)
    if header:
        fields, cells = header, cells[1:]
    if isinstance(model, RowsModel):
        cells = [line for line in cells if any(line)] or cells
    for number, line in enumerate(cells):
        with located(line=number + 1 + bool(header)):
            if any(text and (i >= len(fields) or not fields[i]) for i, text in enumerate(line)):
                raise refusal("It has more columns than there is room or a heading for.")
            changes: dict[str, Any] = {
                field.key: _value(model, field, heading, text)
                for field, heading, text in zip(fields, headings, line, strict=False)
                if field
            }
            item, target = _row_for(model, item, changes, None if header else row + number)
            item = model.with_changes(item, target, changes)
    return item


def _value(model: CellsModel, field: Field, heading: str, text: str) -> Any:
    """Read a pasted cell. Under a heading such as "CoV (%)", 15 means 15%."""
    lacks_sign = field.numeric and "%" in heading and text and not text.endswith("%")
    return model.parsed(field, text + "%" if lacks_sign else text)


def _row_for(
    model: CellsModel, item: Item, changes: dict[str, Any], row: int | None
) -> tuple[Item, int]:
    if not isinstance(model, RowsModel):
        if row is None or row >= len(model.records):
            raise refusal("It has more rows than there are variables.")
        return item, row
    return model.row_for(item, changes, row)


def _header(model: RowsModel, line: Sequence[str]) -> list[Field | None] | None:
    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    by_key = {field.key: field for field in model.fields}
    known = {plain(word): f for f in model.fields for word in (f.key, f.title)}
    known |= {word: by_key[key] for word, key in _HEADINGS.items() if key in by_key}
    titles = {field.title: field for field in model.fields}  # 'Past q' is not 'Past Q'
    fields = [titles.get(cell) or known.get(plain(cell)) for cell in line]
    if model.fields[0] not in fields or sum(field is not None for field in fields) < 2:
        return None
    for cell, field in zip(line, fields, strict=True):
        if cell and not field:
            raise not_one_of("column", cell, [f.title for f in model.fields])
        if field and fields.count(field) > 1:
            raise refusal(f"Two columns stand for '{field.title}'.")
    return fields
