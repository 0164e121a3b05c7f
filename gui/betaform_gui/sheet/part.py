"""A part of the sheet is made of lines of cells, over the records of one item model."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from betaform import Check
from betaform.errors import Problem
from betaform.present.symbols import meaning_of, uses_of
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import Field
from betaform_gui.models.records import RecordsModel

# A `field` is typed into, a `result` is computed, and typing into a `new` cell adds a row.
# A `link` takes the edit that its part's remark offers.
Style = Literal[
    "field", "result", "new", "toggle", "button", "link", "widget", "heading", "caption", "note"
]
NO_ROW = -1
_PER_LINE = 3  # of the fields in a record's details


class Cell(NamedTuple):
    """This describes one cell of a line."""

    key: str = ""  # of a field, of a result that the model's `implied` gives, or of a button
    width: float = 0  # in digits. Cells of width 0 share what is left.
    style: Style = "field"
    label: str = ""  # the fixed text; in a field, what stands before its value
    right: bool = False  # whether fixed text or a result is aligned to the right
    meaning: str = ""  # the tooltip of what is no field


class Line(NamedTuple):
    """This describes one line of the sheet."""

    part: "Part"
    cells: tuple[Cell, ...]
    row: int = NO_ROW  # the record that it shows
    identity: Hashable = None  # of that record
    ground: Literal["", "title", "heading", "details", "ruled"] = ""
    widget: QWidget | None = None  # for a cell of the style `widget`
    description: str = ""  # in small print beneath the cells
    clause: str = ""  # beside the description, at the right


class Offer(NamedTuple):
    """An offer is a button in the bar beneath the sheet."""

    label: str
    act: Callable[[], object]
    is_suggested: bool = True  # Alt+Return may take it


class Remark(NamedTuple):
    """A remark is what the bar says about a cell. With `edit` it offers to open that field."""

    text: str
    edit: tuple[str, str] | None = None  # the button's label, and the field's key


TOGGLE = Cell("toggle", 2, "toggle", meaning="Show or hide the details (Space).")
MARGIN = Cell("", 2, "note")
GAP = Cell("", 0, "note")


def result(key: str, width: float, title: str, meaning: str, right: bool = True) -> Cell:
    """Make a column of computed values."""
    return Cell(key, width, "result", title, right, meaning)


class Part:
    """A part is a stretch of the sheet. Its `lines` are asked for after every change."""

    title = ""
    model: RecordsModel

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.opened: Hashable = None  # the identity of the record whose details show
        self.is_wanted = False  # the user has gone to it, so it shows even while it is empty
        self.buttons: dict[str, QAction] = {}  # by the keys of the cells of style `button`

    @cached_property
    def _fields(self) -> dict[str, Field]:
        return {field.key: field for field in self.model.fields}

    def field(self, key: str) -> Field:
        """Return the model's field with this key."""
        return self._fields[key]

    def lines(self, check: Check) -> Iterator[Line]:
        """Yield the part's lines, from top to bottom."""
        raise NotImplementedError

    def start(self, check: Check) -> None:
        """Open or close the part for a check that has just been selected."""
        self.opened, self.is_wanted = None, False

    def locate(self, problem: Problem) -> tuple[int, str] | None:
        """Return the record and key at which to mark a problem, if it belongs to this part."""
        rows = (row for row in range(len(self.model.records)) if self.model.owns(row, problem))
        row = next(rows, None)
        return None if row is None else (row, self.model.key_of(problem) or "")

    def remark(self, row: int, key: str) -> Remark | None:
        """Return what is worth saying about a cell, beyond its field's meaning."""
        return None

    def press(self, row: int, key: str) -> None:
        """Do what a record's own button does: one that is not among `buttons`."""

    def focus_widget(self, widget: QWidget, problem: Problem | None) -> None:
        """Give the keyboard to one of the part's own widgets, at the problem if there is one."""
        widget.setFocus()

    def form_lines(self, row: int, *groups: Sequence[str]) -> Iterator[Line]:
        """Lay out one record's fields with labels. Each group of keys starts a new line."""
        identity = self.model.identity(row)
        for keys in groups:
            for start in range(0, len(keys), _PER_LINE):
                own = keys[start : start + _PER_LINE]
                cells = [Cell(key, label=self.field(key).title) for key in own]
                cells += [GAP] * (_PER_LINE - len(own) if len(keys) > _PER_LINE else 0)
                yield Line(self, (MARGIN, *cells), row, identity, "details")


def about_name(part: Part, name: str) -> Remark | None:
    """Say what an input or a step is, and where it is used."""
    check = part.evaluator.document.check
    return Remark(f"{meaning_of(check, name)} {uses_of(check, name)}") if check else None


class TablePart(Part):
    """This part has a heading, a line for each record, and a line for typing a new one."""

    rows: Callable[[Evaluator], RecordsModel]  # the class of its model
    columns: tuple[Cell, ...] = ()
    details: tuple[Sequence[str], ...] = ()  # the keys that open on demand, line by line
    prompt = ""  # in the cell for a new row. Without one, rows cannot be typed in.
    guide = ""  # what the bar says in that cell
    shortcut = ""  # that goes to this cell

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self.model = type(self).rows(evaluator)

    def columns_for(self, check: Check) -> tuple[Cell, ...]:
        """Return the columns, which a subclass may vary with the check."""
        return self.columns

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        """Yield the lines that a record always shows."""
        yield Line(self, (TOGGLE, *columns), row, self.model.identity(row))

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        """Yield the lines that a record shows once it is opened."""
        shown = {cell.key for cell in columns}
        return self.form_lines(row, *([k for k in keys if k not in shown] for keys in self.details))

    def lines(self, check: Check) -> Iterator[Line]:
        new = Cell("new", 0, "new", self.prompt, meaning=self.guide)
        if not self.model.records:
            if self.prompt:
                yield Line(self, (Cell("", 13, "heading", self.title), new), ground="heading")
            return
        columns = self.columns_for(check)
        if self.title:
            yield Line(self, self._heading(columns), ground="heading")
        columns = tuple(c._replace(label="") if c.style != "note" else c for c in columns)
        for row in range(len(self.model.records)):
            yield from self.record_lines(row, columns)
            if self.opened == self.model.identity(row):
                yield from self.detail_lines(row, columns)
        if self.prompt:
            yield Line(self, (MARGIN, new))

    def _heading(self, columns: tuple[Cell, ...]) -> tuple[Cell, ...]:
        """Make the heading, with the title over the first column and captions over the rest."""
        first, *others = columns
        captions = []
        for cell in others:
            if cell.style == "field":
                field = self.field(cell.key)
                title = cell.label or field.title
                right = cell.right or field.numeric
                cell = cell._replace(label=title, right=right, meaning=field.meaning)
            captions.append(cell._replace(style="caption") if cell.key else cell._replace(label=""))
        return Cell(
            "", first.width and first.width + MARGIN.width, "heading", self.title
        ), *captions


class FoldedPart(Part):
    """This part takes one line until it is opened. It belongs to the check as a whole."""

    keys: tuple[str, ...] = ()  # the check's fields that it holds
    opens_on_arrival = True  # for the menu's Go to

    def __init__(self, evaluator: Evaluator, model: RecordsModel) -> None:
        super().__init__(evaluator)
        self.model = model

    def summary(self, check: Check) -> str:
        """Return what the part's one line says while it is folded."""
        return ""

    def contents(self, check: Check) -> Iterator[Line]:
        """Yield the lines that the part shows once it is opened."""
        raise NotImplementedError

    def lines(self, check: Check) -> Iterator[Line]:
        cells = (
            TOGGLE,
            Cell("", 15, "heading", self.title),
            GAP._replace(label=self.summary(check)),
        )
        yield Line(self, cells, 0, 0, "heading")
        if self.opened is not None:
            yield from self.contents(check)

    def locate(self, problem: Problem) -> tuple[int, str] | None:
        found = super().locate(problem)
        return found if found and found[1].partition(".")[0] in self.keys else None

    def widget_line(self, widget: Any) -> Line:
        """Make a line that holds a widget of the part's own."""
        return Line(self, (MARGIN, Cell("widget", 0, "widget")), 0, 0, widget=widget)
