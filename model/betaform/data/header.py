"""Find a table's header and units among the titles and other rows above the data."""

from dataclasses import dataclass, field

from betaform.data import words
from betaform.data.cells import is_number
from betaform.data.headings import Headings, read_headings
from betaform.data.types import Cell, Row, Unread, text_of

_SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Head:
    """This says where the header, the units row and the data are. Blank rows are not counted."""

    first_data: int
    header: int | None = None
    units_row: int | None = None
    headings: Headings = field(default_factory=Headings)


def at(row: Row, column: int) -> Cell:
    """Return a row's cell in a column, which is blank beyond the row's end."""
    return row[column] if column < len(row) else ""


def filled(row: Row) -> list[Cell]:
    """Return the cells of a row that are not blank."""
    return [cell for cell in row if cell != ""]


def holds_values(row: Row) -> bool:
    """Tell whether a row has a number, or a cell that stands for one and could not be read."""
    return any(isinstance(cell, Unread) or is_number(cell) for cell in row)


class Body:
    """This describes what the rows of data look like, judged from the first few hundred."""

    def __init__(self, rows: list[Row]) -> None:
        sample = [row for row in rows[:_SAMPLE_ROWS] if holds_values(row)]
        self.numeric: list[int] = []
        self.patterns: dict[int, set[str]] = {}
        for column in range(max(map(len, sample), default=0)):
            cells = filled([at(row, column) for row in sample])
            texts = [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
            if cells and 2 * len(texts) <= len(cells):
                self.numeric.append(column)
            elif 2 * len(cells) > len(sample):
                self.patterns[column] = {p for p in map(words.pattern_of, texts) if "9" in p}

    def has_label_of_data(self, row: Row) -> bool:
        """Tell whether a row is labelled like the rows of data, as B7 is like B1 and B2."""
        return any(
            words.pattern_of(text_of(at(row, column))) in patterns
            for column, patterns in self.patterns.items()
        )

    def is_spoilt_data(self, row: Row) -> bool:
        """Tell whether a row without numbers is data all the same, such as `B7, n/a, n/a`."""
        values = filled([at(row, column) for column in self.numeric])
        spoilt = bool(values) and all(words.SPOILT_VALUE.fullmatch(text_of(v)) for v in values)
        return spoilt or self.has_label_of_data(row)

    def could_be_header(self, row: Row) -> bool:
        """Tell whether a row has only words, and has them above most columns of numbers."""
        if holds_values(row):
            return False
        cells = filled(row)
        if len(cells) == 2 and text_of(cells[0]).endswith(":") and text_of(cells[1])[-1] != ":":
            return False
        named = [column for column in self.numeric if at(row, column) != ""]
        if len(cells) == 1 and len(self.numeric) > 1:  # unless the first column is an index
            return named == self.numeric[1:] and len(row) > 1
        return 2 * len(named) >= len(self.numeric)

    def is_units(self, row: Row) -> bool:
        """Tell whether a row consists wholly or mostly of units."""
        if holds_values(row):
            return False
        texts = [text_of(cell) for cell in row]
        units = ["" if words.UNITS_LABEL.fullmatch(text) else words.unit_in(text) for text in texts]
        if None not in units:
            return True
        unlabelled = all(units[column] == "" for column in self.patterns if column < len(row))
        known, unknown = _count_sure_units(row), units.count(None)
        return known >= unknown if unlabelled else known > 2 * unknown


def find_head(rows: list[Row], body: Body) -> Head:
    """Find the header: the last row of words above the data that is not a row of units."""
    if not body.numeric:
        widest = max(len(filled(row)) for row in rows[:_SAMPLE_ROWS])
        header = next(i for i, row in enumerate(rows) if len(filled(row)) == widest)
        return Head(header + 1, header, None, Headings(_texts(rows[header])))
    chosen: int | None = None
    for index, row in enumerate(rows[:_SAMPLE_ROWS]):
        if chosen is None:
            if body.could_be_header(row) and not _is_data_without_header(rows, index, body):
                chosen = index
            elif _has_numbers_as_names(rows, index, body):
                return Head(index + 1, index, None, Headings(_texts(row)))
            elif holds_values(row) and not _is_detail(row):
                break
        elif body.is_units(row) and not _is_header_of_symbols(row, rows[chosen], body):
            if any(_is_header_under_units(below, body) for below in rows[index + 1 : index + 2]):
                continue
            return Head(index + 1, chosen, index, _headings(rows, chosen, body, row))
        elif holds_values(row):
            if len(filled(rows[chosen])) == 1 and _has_numbers_as_names(rows, index, body):
                return Head(index + 1, index, None, Headings(_texts(row)))
            if not _is_detail_above_table(rows, index, body):
                break
        elif body.could_be_header(row):
            wider = len(filled(row)) > len(filled(rows[chosen]))
            if body.is_spoilt_data(row) and not wider:
                break
            if len(filled(row)) > 1 or len(filled(rows[chosen])) == 1:
                chosen = index
    if chosen is not None:
        return Head(chosen + 1, chosen, None, _headings(rows, chosen, body, []))
    return Head(next(i for i, r in enumerate(rows) if holds_values(r) or body.is_spoilt_data(r)))


def _texts(row: Row) -> tuple[str, ...]:
    return tuple(" ".join(text_of(cell).split()) for cell in row)


def _headings(rows: list[Row], header: int, body: Body, units: Row) -> Headings:
    above = rows[header - 1] if header and not holds_values(rows[header - 1]) else []
    if len(above) == 1 and len(rows[header]) > 1:  # a title
        above = []
    in_use = {*body.numeric, *body.patterns}
    return read_headings(_texts(rows[header]), _texts(above), _texts(units), body.numeric, in_use)


def _count_sure_units(row: Row) -> int:
    return sum(words.is_surely_unit(words.unit_in(text_of(cell)) or "") for cell in row)


def _is_header_under_units(row: Row, body: Body) -> bool:
    is_full = all(at(row, column) != "" for column in (*body.numeric, *body.patterns))
    is_words = body.could_be_header(row) and not body.is_spoilt_data(row)
    return is_full and is_words and len(filled(row)) > 1 and not _count_sure_units(row)


def _is_header_of_symbols(row: Row, above: Row, body: Body) -> bool:
    """Tell whether a row such as `W, M3, N` names quantities, though each cell could be a unit."""
    if body.is_units(above) and _count_sure_units(above) > _count_sure_units(row):
        return True
    if any(at(row, column) == "" for column in body.numeric if column):
        return False
    symbols = {text for text in _texts(row) if text[:1].isupper() and words.is_unit(text)}
    units_above = any(words.is_unit(words.name_and_unit(text)[1]) for text in _texts(above))
    return not _count_sure_units(row) and len(symbols) > (0 if units_above else 1)


def _is_data_without_header(rows: list[Row], index: int, body: Body) -> bool:
    """Tell whether a row of words is no header, but a specimen whose value is missing."""
    if any(holds_values(row) and body.has_label_of_data(row) for row in rows[:index]):
        return body.is_spoilt_data(rows[index])
    texts = [text_of(at(rows[index], column)) for column in body.numeric]
    return all(words.SPOILT_VALUE.fullmatch(text) and not text[0].isdigit() for text in texts)


def _is_detail(row: Row) -> bool:
    """Tell whether a row is a detail of the title, such as `Project, 1234`."""
    cells = filled(row)
    return 1 < len(cells) <= 4 and isinstance(cells[0], str) and not is_number(cells[0])


def _is_detail_above_table(rows: list[Row], index: int, body: Body) -> bool:
    widest = max(len(filled(row)) for row in rows[: index + 1])
    if any(body.patterns.values()) and not any(map(body.has_label_of_data, rows[: index + 1])):
        following = zip(rows[index + 1 : index + 20], rows[index + 2 : index + 21], strict=False)
        first_labelled = next((pair for pair in following if body.has_label_of_data(pair[1])), None)
        if first_labelled and len(filled(first_labelled[0])) == widest:
            widest -= 1  # the numbered rows start under a header of their own
    return _is_detail(rows[index]) and any(
        len(filled(row)) > widest and body.could_be_header(row) and not body.is_spoilt_data(row)
        for row in rows[index + 1 : index + 20]
    )


def _has_numbers_as_names(rows: list[Row], index: int, body: Body) -> bool:
    """Tell whether a row is a header with numbers in it, such as `Specimen, 7, 28`."""
    row, below = rows[index], rows[index + 1 : index + 4]
    cells = [text_of(cell) for cell in filled(row)]
    if len(cells) < 2 or len(below) < 2 or not holds_values(row) or cells[0].endswith(":"):
        return False
    if any(map(str.isdigit, cells[0])) or words.SPOILT_VALUE.fullmatch(cells[0]):
        return False
    if any(body.could_be_header(r) and not body.is_spoilt_data(r) for r in rows[index:][:20]):
        return False
    return all(cell.isdigit() or not is_number(cell) for cell in cells) and all(
        holds_values(other) and any(map(str.isdigit, text_of(filled(other)[0]))) for other in below
    )
