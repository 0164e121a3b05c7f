"""Decide which rows of a grid are data, and why the others are not."""

import math
from collections import Counter
from dataclasses import dataclass

from betaform.data import words
from betaform.data.cells import is_number, read_cells
from betaform.data.header import Body, Head, at, filled, find_head, holds_values
from betaform.data.types import Grid, Row, Unread, text_of
from betaform.errors import refusal

_LONGEST_TOP = 200
_MOST_TITLE_UNITS = 8
_LONGEST_FOOT = 15


@dataclass
class Layout:
    """A layout has the rows of data with their line numbers, and why other lines are skipped."""

    head: Head
    header_line: int | None
    rows: list[Row]
    lines: list[int]
    skipped: dict[int, str]
    title_units: tuple[str, ...] = ()

    def skip(self, reasons: dict[int, str]) -> None:
        """Move the rows at these indices out of the data."""
        if reasons:
            self.skipped |= {self.lines[index]: why for index, why in reasons.items()}
            self.rows = [row for index, row in enumerate(self.rows) if index not in reasons]
            self.lines = [line for index, line in enumerate(self.lines) if index not in reasons]

    def distrust(self, index: int, why: str) -> None:
        """Keep a row, so that it is reported, but let none of its numbers be used."""
        self.rows[index] = [
            Unread(text_of(cell), why) if is_number(cell) else cell for cell in self.rows[index]
        ]

    def follows_gap(self, index: int) -> bool:
        """Tell whether a blank row or a summary stands just above this row."""
        return self.skipped.get(self.lines[index] - 1) in ("blank", "summary row")


def lay_out(grid: Grid, headless: bool = False) -> Layout:
    """Separate the data from titles, headers, comments and totals. Raises InputError."""
    layout = Layout(Head(0), None, list(grid.rows), grid.lines, {})
    _uncomment_header(layout.rows)
    layout.skip({i: why for i, row in enumerate(layout.rows) if (why := _empty_reason(row))})
    if not layout.rows:
        raise refusal("The table is empty.", "Check that it was saved or copied in full.")
    body = Body(layout.rows)
    head = layout.head = Head(0) if headless else find_head(layout.rows, body)
    above = dict.fromkeys(range(head.first_data), "title")
    header: Row = []
    if head.header is not None:
        header, layout.header_line = layout.rows[head.header], layout.lines[head.header]
        above[head.header] = ""
    if head.units_row is not None:
        above[head.units_row] = "units row"
    units = [] if head.units_row is None else layout.rows[head.units_row]
    layout.title_units = _title_units(grid, layout)
    layout.skip(above)
    layout.skipped.pop(layout.header_line or 0, None)
    repeats = (header, units)
    layout.skip({i: "repeated header" for i, row in enumerate(layout.rows) if row in repeats})
    _skip_subheadings(layout, body)
    _skip_foot(layout, body)
    _skip_subtotals(layout)
    if not layout.rows:
        cause = "The table has a header but no rows of data."
        raise refusal(cause, "Check that it was saved in full.", line=layout.header_line)
    _refuse_second_table(layout, body)
    if grid.separator:
        _check_widths(layout, body, grid.separator)
    _doubt_foot(layout, body)
    return layout


def _title_units(grid: Grid, layout: Layout) -> tuple[str, ...]:
    """Find the units that are mentioned above the header, but belong to no column."""
    given = dict(enumerate(layout.head.headings.units))
    found: list[str] = []
    for line, row in zip(grid.lines[:_LONGEST_TOP], grid.rows, strict=False):
        if line < (layout.header_line or 0):
            texts = (text_of(cell) for cell in row)
            free = (t for i, t in enumerate(texts) if not given.get(i) or given[i] not in t)
            found += words.units_in_title(" ".join(free))
    return tuple(dict.fromkeys(found))[:_MOST_TITLE_UNITS]


def _uncomment_header(rows: list[Row]) -> None:
    """Remove the `#` from a header and its units, if they are the last comments above the data."""
    top = [index for index, row in enumerate(rows[:_LONGEST_TOP]) if filled(row)]
    is_data = (i for i in top if holds_values(rows[i]) and not _label(rows[i]).startswith("#"))
    if (first := next(is_data, None)) is None:
        return
    width, body = len(rows[first]), Body(rows[first:])
    above = [index for index in top if index < first and _empty_reason(rows[index]) != "rule"]
    plain = [rows[index] for index in above if not _label(rows[index]).startswith("#")]
    if any(len(filled(row)) >= width > 1 and not body.is_units(row) for row in plain):
        return
    for index in reversed(above):
        row = _without_hash(rows[index], width)
        if not any(map(str.isalpha, "".join(map(text_of, row)))):
            continue
        is_sentence = width == 1 and " " in words.name_and_unit(_label(row))[0]
        if len(row) != width or holds_values(row) or is_sentence or (width == 1 and plain):
            return
        rows[index] = row
        if not body.is_units(row) and not _has_header_above(rows, index, width):
            return


def _has_header_above(rows: list[Row], index: int, width: int) -> bool:
    """Tell whether this comment holds units, and the one above it has a word for each column."""
    units = sum(words.is_surely_unit(text_of(cell)) for cell in rows[index])
    return units > 1 and index > 0 and len(_without_hash(rows[index - 1], width)) == width


def _without_hash(row: Row, width: int) -> Row:
    if not row or not text_of(row[0]).startswith("#"):
        return row
    if first := text_of(row[0]).lstrip("# "):
        return [first, *row[1:]]
    return row[1:] if len(row) > width else row  # or else it heads a column of row numbers


def _empty_reason(row: Row) -> str:
    """Name why a row holds nothing to read ("blank", "rule" or "comment"), or return ""."""
    first = row[0] if row else ""
    if first == "" or (isinstance(first, str) and first[0] in ":-="):
        cells = filled(row)
        if len(cells) > 1 and all(words.RULE.fullmatch(text_of(cell)) for cell in cells):
            return "rule"
    if first == "":
        return "blank" if row.count("") == len(row) else ""
    if isinstance(first, str) and first[0] in "#/`~" and words.COMMENT.match(first):
        # A lone '#' heads a column of row numbers, and '# 3' may be a label in it.
        is_label = first.strip("# 0123456789") == "" and len(filled(row)) > 1
        return "" if is_label else "comment"
    return ""


def _label(row: Row) -> str:
    """Return the row's first filled cell if it is text, and otherwise ""."""
    for cell in row:
        if cell != "":
            return cell if isinstance(cell, str) else ""
    return ""


def _skip_subheadings(layout: Layout, body: Body) -> None:
    """Skip lines such as `LC2 - Snow`, which frame programs put between the rows of forces."""
    if len(body.numeric) < 3 or body.numeric[0] != 0:
        return  # where rows have names, a name alone is a member without its numbers
    alone = (i for i, row in enumerate(layout.rows[:-1]) if len(row) - row.count("") == 1)
    layout.skip(
        {
            index: "subheading"
            for index in alone
            if " " in (label := _label(layout.rows[index]))
            and not holds_values(layout.rows[index])
            and not words.SPOILT_VALUE.fullmatch(label)
            and not words.OPENS_AS_SUMMARY.match(label)
        }
    )


def _skip_foot(layout: Layout, body: Body) -> None:
    """Skip the totals, statistics and footnotes at the end of the table."""
    reasons: dict[int, str] = {}
    statistics = []
    for index in reversed(range(len(layout.rows))[1:][-_LONGEST_FOOT:]):
        row = layout.rows[index]
        label = _label(row)
        ends_in_total = words.TOTAL.fullmatch(text_of(filled(row)[-1])) and not any(
            words.TOTAL.fullmatch(text_of(filled(other)[-1])) for other in layout.rows[:index]
        )
        if words.SUMMARY.fullmatch(label) or ends_in_total:
            reasons[index] = "summary row"
        elif words.STATISTIC.fullmatch(label):
            statistics.append(index)
        elif words.FOOTNOTE.match(label) or _is_remark(layout, index, body):
            reasons[index] = "footnote"
        else:
            break
    spelt_out = sum(len(_label(layout.rows[index])) > 2 for index in statistics)
    if "summary row" in reasons.values() or spelt_out > 1:
        # A member called N or S may stand just above a total.
        start = min([*reasons, *(i for i in statistics if len(_label(layout.rows[i])) > 2)])
        reasons |= {i: "summary row" for i in statistics if i > start or layout.follows_gap(i)}
    layout.skip(reasons)


def _is_remark(layout: Layout, index: int, body: Body) -> bool:
    row = layout.rows[index]
    if not body.numeric or holds_values(row) or body.is_spoilt_data(row):
        return False
    wordy = len(_label(row).split()) >= 3 or _label(row).startswith("*")
    return (wordy and len(filled(row)) <= 2) or layout.follows_gap(index)


def _skip_subtotals(layout: Layout) -> None:
    """Skip the totals within the table, and distrust the rows that may be totals."""
    found = [i for i, row in enumerate(layout.rows) if words.OPENS_AS_SUMMARY.match(_label(row))]
    certain = {i for i in found if words.SUMMARY.fullmatch(_label(layout.rows[i]))}
    why = "This row may be a summary rather than data. Delete it, or rename it."
    for index in found if 2 * len(found) <= len(layout.rows) else ():
        if index not in certain:
            layout.distrust(index, why)
        elif [len(filled(row)) for row in layout.rows[index : index + 2]] == [1, 1]:
            layout.distrust(index + 1, why)  # the value stands under its label
    layout.skip(dict.fromkeys(certain, "summary row"))


def _refuse_second_table(layout: Layout, body: Body) -> None:
    if not body.numeric or "blank" not in layout.skipped.values():
        return
    for index in range(1, len(layout.rows) - 1):
        if layout.follows_gap(index):
            row = layout.rows[index]
            if body.could_be_header(row) and not body.is_spoilt_data(row):
                raise refusal(
                    f"A second table seems to start here, at '{_label(row)[:40]}'.",
                    "Keep one table in a file or worksheet, or paste the one that you need.",
                    line=layout.lines[index],
                )


def _check_widths(layout: Layout, body: Body, separator: str) -> None:
    """Distrust rows with a separator too many or too few, whose cells may have shifted."""
    usual = Counter(map(len, layout.rows)).most_common(1)[0][0]
    headings = layout.head.headings.texts
    width = len(headings) or usual
    named = max((i + 1 for i, heading in enumerate(headings) if heading), default=width)
    hint = "Look for a missing cell, or a separator within a name or a number."
    shifted = []
    for index, row in enumerate(layout.rows):
        if len(row) == width:
            continue
        if separator == " ":
            is_shifted = True
        elif len(row) > width:
            is_shifted = bool(filled(row[named:])) or (separator == "," and len(row) != usual)
        else:
            is_shifted = len(row) < named <= usual and named - 1 in body.numeric
        if is_shifted and holds_values(row):
            shifted.append(index)
    for index in shifted:
        cause = f"This row has {len(layout.rows[index])} cells, but the table has {width} columns."
        if 2 * len(shifted) > len(layout.rows):
            raise refusal(cause, hint, line=layout.lines[index])
        layout.distrust(index, f"{cause} {hint}")
        layout.rows[index] = layout.rows[index][:width]


def _doubt_foot(layout: Layout, body: Body) -> None:
    """Distrust last rows that look like a summary, although no known word says so."""
    count = len(layout.rows)
    start = next((i for i in reversed(range(count)[3:][-6:]) if layout.follows_gap(i)), count)
    for column in body.patterns if start < count else ():
        numbered = [any(map(str.isdigit, text_of(at(row, column)))) for row in layout.rows[-50:]]
        apart = count - start
        if all(numbered[:-apart]) and not any(map(body.has_label_of_data, layout.rows[start:])):
            why = "This row stands apart and may be a summary. Delete it, or close the gap."
            for index in range(start, count):
                layout.distrust(index, why)
            return
    last = layout.rows[-1]
    columns = [column for column in body.numeric if is_number(at(last, column))]
    if count < 4 or not columns or body.has_label_of_data(last):
        return
    unlabelled = any(at(last, column) == "" for column in [*body.patterns, *body.numeric[:1]])
    if (unlabelled or count > 5) and all(_ends_in_sum(layout.rows, c) for c in columns):
        if unlabelled:
            layout.skip({count - 1: "summary row"})
        else:
            layout.distrust(count - 1, "This is the sum of the rows above. Delete it if a total.")
    elif _alone_lacks_label(layout.rows, body):
        layout.distrust(count - 1, "This row has no name and may be a summary. Name or delete it.")


def _alone_lacks_label(rows: list[Row], body: Body) -> bool:
    column = min([*body.patterns, *body.numeric])
    return at(rows[-1], column) == "" and all(at(row, column) != "" for row in rows[:-1])


def _ends_in_sum(rows: list[Row], column: int) -> bool:
    """Tell whether the last number of a column is the sum of those above it."""
    # The last few rows settle nearly every case without reading the whole column.
    for part in (rows[-20:], rows):
        read = read_cells([at(row, column) for row in part]).values.tolist()
        values = [value for value in read if value == value]
        if len(values) < 4 or min(values) <= 0 or sum(values[:-1]) > values[-1] * (1 + 1e-9):
            return False
    return math.isclose(sum(values[:-1]), values[-1], rel_tol=1e-9)
