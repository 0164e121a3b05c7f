"""Model the sheet with a row for each line, and a column for each cell of that line."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal

from betaform import InputError
from betaform.analysis.diagnostic import Diagnostic
from betaform.errors import Problem
from betaform.present.symbols import meaning_of, names_in
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.models.records import ROOT, Index, Role, RowsModel
from betaform_gui.models.rows import CheckRows
from betaform_gui.sheet.part import NO_ROW, Cell, FoldedPart, Line, Part
from betaform_gui.sheet.unread import (
    is_unread,
    lines_with_unread,
    unread_cells,
    with_unread,
    without_unread,
)
from betaform_gui.text import tip

MOST_CELLS = 16  # in a line
_MOST_MARKS = 200
_MOST_EXPLAINED = 16  # symbols, in a formula's tooltip
_MOST_REMEMBERED = 150  # lines whose looks are kept, to tell what a change must repaint


class Mark(NamedTuple):
    """A mark is a problem or a diagnostic, at its place on the sheet."""

    part: Part
    row: int
    key: str
    problem: Problem  # for a diagnostic, only its place and its text
    diagnostic: Diagnostic | None = None

    @property
    def has_cell(self) -> bool:
        """Tell whether the mark has a cell that the cursor can go to."""
        return self.row != NO_ROW or is_unread(Cell(self.key))


class Look(NamedTuple):
    """A look is all that a cell shows."""

    text: str
    ink: str = "text"
    is_given: bool = True  # as opposed to implied, or stale
    problem: Problem | None = None
    has_diagnostic: bool = False
    comes_to: str = ""  # the value of a formula that stands for a number


class SheetModel(QAbstractTableModel):
    """This joins the parts' models, and tells its view only of cells whose look has changed."""

    refreshed = Signal()

    def __init__(self, evaluator: Evaluator, parts: Iterable[Part]) -> None:
        super().__init__(evaluator)
        self.evaluator, self.document = evaluator, evaluator.document
        self.parts = list(parts)
        self.lines: list[Line] = []
        self.marks: list[Mark] = []
        self.owner = ""  # the identity of the check
        self._marks_at: dict[tuple[Part, int], list[Mark]] = {}
        self._keys_shown: dict[tuple[Part, int], list[str]] = {}
        self._looks: dict[int, tuple[object, list[Look]]] = {}
        self._identities: list[list[Hashable]] = []
        self._is_stale = self._is_held = self._is_behind = self._is_committing = False
        evaluator.updated.connect(self.refresh)

    # Following the document.

    def hold(self, held: bool) -> None:
        """Keep the lines as they are while a cell is edited, so that nothing moves under it."""
        self._is_held = held
        if not held and self._is_behind:
            self.refresh()

    def refresh(self) -> None:
        """Follow the parts' models, which the evaluator has told before."""
        outcome = self.evaluator.current
        owner = outcome.check.identity if outcome else ""
        identities = [list(map(p.model.identity, range(len(p.model.records)))) for p in self.parts]
        same_rows = (owner, identities) == (self.owner, self._identities)
        if self._is_held and self._is_committing and not same_rows:
            self._is_behind = True
            return
        for part in self.parts if outcome and owner != self.owner else ():
            assert outcome
            part.start(outcome.check)
        if owner == self.owner and not same_rows:
            self._keep_open(identities)
        each = (lines_with_unread(outcome.check, part) for part in self.parts) if outcome else ()
        lines = [line for own in each for line in own]
        self._is_stale = not (outcome and outcome.fresh)
        self._find_marks()
        self._is_behind = self._is_held and same_rows and lines != self.lines
        if (lines == self.lines and owner == self.owner) or self._is_behind:
            self._tell_changes()
        else:
            self.beginResetModel()
            self.lines, self.owner, self._identities, self._looks = lines, owner, identities, {}
            self._keys_shown = defaultdict(list)
            for line in lines:
                keys = (cell.key for cell in line.cells if cell.style in ("field", "widget"))
                self._keys_shown[line.part, line.row] += keys
            self.endResetModel()
        self.refreshed.emit()

    def _keep_open(self, identities: Sequence[Sequence[Hashable]]) -> None:
        """Keep a record open when it is renamed."""
        for part, old, new in zip(self.parts, self._identities, identities, strict=True):
            if part.opened in old and part.opened not in new:
                part.opened = new[old.index(part.opened)] if len(old) == len(new) else None

    def place_of(self, problem: Problem) -> tuple[Part, int, str]:
        """Return the part, the row and the key at which a problem is marked."""
        places = ((part, *place) for part in self.parts if (place := part.locate(problem)))
        return next(places, (self.parts[0], NO_ROW, ""))

    def _find_marks(self) -> None:
        outcome, self.marks, self._marks_at = self.evaluator.current, [], defaultdict(list)
        if not outcome:
            return
        found: list[tuple[Problem, Diagnostic | None]] = [
            (p, None) for p in outcome.problems if p.table != "unread"
        ]
        diagnostics = outcome.fresh.diagnostics if outcome.fresh else ()
        found += [(d.as_problem(), d) for d in diagnostics if d.severity != "note" or d.fix]
        for problem, diagnostic in found[:_MOST_MARKS]:
            part, row, key = self.place_of(problem)
            self.marks.append(Mark(part, row, key, problem, diagnostic))
            self._marks_at[part, row].append(self.marks[-1])
        for part in self.parts:
            for cell in unread_cells(outcome.check, part):
                cause = (
                    f"There is no verdict until this line is corrected or removed. {cell.meaning}"
                )
                self.marks.append(Mark(part, NO_ROW, cell.key, Problem(cause=cause)))
        self.marks.sort(
            key=lambda mark: (self.parts.index(mark.part), mark.row)
        )  # as they are read

    def _tell_changes(self) -> None:
        before, self._looks = self._looks, {}
        if len(before) > _MOST_REMEMBERED:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.lines) - 1, MOST_CELLS - 1))
            return
        for number, (state, looks) in before.items():
            if state == self._state(self.lines[number]):
                self._looks[number] = state, looks
                continue
            for column, (old, new) in enumerate(zip(looks, self.looks(number), strict=True)):
                if old != new:
                    self.dataChanged.emit(index := self.createIndex(number, column), index)

    def _state(self, line: Line) -> object:
        if line.row == NO_ROW:
            return None
        return line.part.model.state(line.row), self.marks_of(line), self._is_stale

    # Reading.

    def marks_of(self, line: Line) -> Sequence[Mark]:
        """Return the problems and diagnostics of the record that a line shows."""
        return self._marks_at.get((line.part, line.row), ()) if line.row != NO_ROW else ()

    def marks_in(self, line: Line, cell: Cell) -> list[Mark]:
        """List the marks at a cell. The toggle has those of the cells that are folded away."""
        if is_unread(cell):
            return [mark for mark in self.marks if mark.key == cell.key]
        marks = self.marks_of(line)
        if marks and cell.style == "toggle":
            return [m for m in marks if m.key not in self._keys_shown[line.part, line.row]]
        return [mark for mark in marks if mark.key == cell.key and cell.style == "field"]

    def looks(self, number: int) -> list[Look]:
        """Return what each cell of a line shows."""
        if number not in self._looks:
            line = self.lines[number]
            self._looks[number] = self._state(line), [self._look(line, c) for c in line.cells]
        return self._looks[number][1]

    def _look(self, line: Line, cell: Cell) -> Look:
        model, row = line.part.model, line.row
        if cell.style == "result":
            text = str(model.shown_implied(row).get(cell.key, ""))
            ink = model.ink(row, cell.key) if isinstance(model, CheckRows) else "text"
            return Look(text, "muted", False) if self._is_stale else Look(text, ink)
        if cell.style == "toggle":
            look = Look("▾" if line.part.opened == line.identity else "▸", "muted")
        elif cell.style == "field":
            field = line.part.field(cell.key)
            text = model.text(row, field)
            if text or ("" in field.choices and cell.label):
                is_formula = field.numeric and isinstance(model.value(row, cell.key), str)
                comes_to = model.implied_text(row, field) if is_formula else ""
                look = Look(model.shown_text(row, field, text), comes_to=comes_to)
            else:
                look = Look(model.implied_text(row, field) or field.placeholder, "muted", False)
        elif is_unread(cell):
            look = Look(cell.label)
        else:
            return Look(cell.label)
        if not (marks := self.marks_in(line, cell)):
            return look
        problem = next((mark.problem for mark in marks if not mark.diagnostic), None)
        return look._replace(problem=problem, has_diagnostic=not problem)

    def cell_at(self, index: Index) -> tuple[Line, Cell] | None:
        """Return the line and the cell of an index, if there is one."""
        if 0 <= index.row() < len(self.lines):
            line = self.lines[index.row()]
            if 0 <= index.column() < len(line.cells):
                return line, line.cells[index.column()]
        return None

    def find(self, part: Part, row: int, key: str) -> Index:
        """Return the index of a record's cell, which is invalid while it is folded away."""
        for number, line in enumerate(self.lines):
            if line.part is part and line.row == row:
                for column, cell in enumerate(line.cells):
                    if cell.key == key and cell.style != "caption":
                        return self.index(number, column)
        return ROOT

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else MOST_CELLS

    def flags(self, index: Index) -> Qt.ItemFlag:
        found = self.cell_at(index)
        return _EDITABLE if found and found[1].style in ("field", "new") else _SELECTABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not (found := self.cell_at(index)):
            return None
        line, cell = found
        if role == Role.ToolTipRole:
            return tip(self.explanation(line, cell))
        if role not in (Role.DisplayRole, Role.AccessibleTextRole):
            return None
        text = self.looks(index.row())[index.column()].text
        if role == Role.AccessibleTextRole and cell.style == "field":
            return f"{line.part.field(cell.key).title} {text}"
        return text

    def explanation(self, line: Line, cell: Cell) -> str:
        """Write a cell's tooltip: what is wrong with it, or else what it holds or means."""
        if marks := self.marks_in(line, cell):
            return "\n".join(mark.problem.message for mark in marks)
        if cell.style != "field":
            return cell.meaning or (cell.label if cell.style == "note" else "")
        field, remark = line.part.field(cell.key), line.part.remark(line.row, cell.key)
        if field.kind == "formula" and (check := self.document.check):
            text = line.part.model.text(line.row, field)
            symbols = (meaning_of(check, name)[:120] for name in names_in(text)[:_MOST_EXPLAINED])
            return "\n".join(filter(None, (text, *symbols))) or field.meaning
        return line.part.model.tooltip(line.row, field) or (
            remark.text if remark else field.meaning
        )

    # Changing.

    def toggle(self, line: Line) -> None:
        """Show or hide a record's details. Of a part's records, one is open at a time."""
        line.part.opened = None if line.part.opened == line.identity else line.identity
        self.refresh()

    def want(self, part: Part) -> None:
        """Show a part that has no line until it is asked for."""
        if all(line.part is not part for line in self.lines):
            part.is_wanted = True
            self.refresh()

    def reveal(self, part: Part, row: int, key: str) -> Index:
        """Open a record if need be, and return the index of this cell, or else of its first."""
        self.want(part)
        if not self.find(part, row, key).isValid() and row != NO_ROW:
            part.opened = part.model.identity(row)
            self.refresh()
        others = ("widget", "toggle") if isinstance(part, FoldedPart) else ("name", "toggle")
        found = (self.find(part, row, each) for each in (key, *others))
        return next((index for index in found if index.isValid()), ROOT)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not (found := self.cell_at(index)):
            return False
        (line, cell), self._is_committing = found, True
        model = line.part.model
        try:
            if cell.style == "field":
                return model.setData(model.index(line.row, model.column_of(cell.key)), value, role)
            if cell.style == "new" and isinstance(model, RowsModel):
                return self._add_line(model, line.part, cell, value.strip())
        except InputError as error:
            model.refused.emit(error.problems[0].message)
        finally:
            self._is_committing = False
        return False

    def _add_line(self, model: RowsModel, part: Part, cell: Cell, text: str) -> bool:
        """Add the row that a typed line stands for, or keep the line as unread if it is faulty."""
        if not (check := self.document.check):
            return False
        rest = without_unread(check, cell)
        try:
            changed = model.with_line(rest, text) if text else rest
        except InputError as error:
            kept = with_unread(check, part, cell, text, error.problems[0].message)
            self.document.edit_item("type a line", kept)
            raise
        self.document.edit_item(f"add {model.noun}" if text else "remove a line", changed)
        return bool(text)


_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable
