"""Define the base of the editable models, with a row per record and a column per field."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from betaform import InputError
from betaform.errors import Problem, refusal
from betaform.number_text import percent, rounded
from betaform_gui import theme
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import Field
from betaform_gui.text import entry_text, local, read_entries, read_entry, tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole


# Setting data with this role, rather than EditRole, makes it part of a run of keystrokes.
TYPING = Role.UserRole + 1


class _Shown(NamedTuple):
    record: Any
    implied: Mapping[str, float | str]
    problems: list[Problem]
    context: object


class RecordsModel(QAbstractTableModel):
    refused = Signal(str)  # an edit that could not be made, and why
    noted = Signal(str)  # how a number was read, if it was ambiguous

    def __init__(self, evaluator: Evaluator, fields: Sequence[Field]) -> None:
        super().__init__(evaluator)
        self.evaluator, self.document = evaluator, evaluator.document
        self.fields = tuple(fields)
        self.records: Sequence[Any] = ()
        self._owner: str | None = None
        self._shown: list[_Shown] = []
        evaluator.updated.connect(self.refresh)

    def attempt(self, edit: Callable[[], None], preface: str = "") -> bool:
        """Make an edit, or say why it is refused. Gives whether it was made."""
        try:
            edit()
        except InputError as error:
            problem = error.problems[0]
            row = f"Row {problem.line}: " if problem.line else ""
            self.refused.emit(preface + row + problem.message)
            return False
        return True

    # What a subclass supplies.

    def read(self) -> Sequence[Any]:
        raise NotImplementedError

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        """Apply changes to a row's fields. Raises InputError for an edit that cannot be held."""
        raise NotImplementedError

    def owns(self, row: int, problem: Problem) -> bool:
        raise NotImplementedError

    def problems(self) -> Sequence[Problem]:
        return outcome.problems if (outcome := self.evaluator.current) else ()

    def implied(self, row: int) -> Mapping[str, float | str]:
        return {}

    def choices(self, field: Field) -> Mapping[str, str]:
        return field.choices

    def choices_at(self, row: int, field: Field) -> Mapping[str, str]:
        """Return the choices of one cell, which a subclass may vary from row to row."""
        return self.choices(field)

    def found(self, row: int, field: Field, search: str) -> list[str] | None:
        """List the choices that match a search, or return None to match by their labels."""
        return None

    def identity(self, row: int) -> Hashable:
        """Return a key that still identifies the record after the rows are sorted anew."""
        return row

    def names(self) -> list[str]:
        return (
            [constant.name for constant in check.constants]
            if (check := self.document.check)
            else []
        )

    def context(self, row: int) -> object:
        """Return all that a row's choices and formulas depend on, besides their own values."""
        return self.records[row], self.names()

    # Reading.

    def set_fields(self, fields: tuple[Field, ...]) -> None:
        """Replace the columns, for a table whose columns follow the check's variables."""
        if fields != self.fields:
            self.beginResetModel()
            self.fields, self.records, self._shown = fields, (), []
            self.endResetModel()

    def column_of(self, key: str) -> int:
        return next(column for column, field in enumerate(self.fields) if field.key == key)

    def title_of(self, changes: Mapping[str, Any]) -> str:
        return self.fields[self.column_of(next(iter(changes)))].title

    def value(self, row: int, key: str) -> Any:
        """Return a record's field. A key such as `code_values.xi` names an entry of a table."""
        holder, _, entry = key.partition(".")
        value = getattr(self.records[row], holder)
        return dict(value).get(entry) if entry else value

    def state(self, row: int) -> object:
        """Return all that a row shows. While that stays equal, the row needs no repainting."""
        return self._shown[row]

    def shown_implied(self, row: int) -> Mapping[str, float | str]:
        """Return what `implied` gave at the last refresh."""
        return self._shown[row].implied

    def text(self, row: int, field: Field) -> str:
        value = self.value(row, field.key)
        if isinstance(value, tuple):
            return "; ".join(entry_text(each, field.kind == "percents") for each in value)
        return entry_text(value, field.kind == "percent") if field.numeric else value or ""

    def problem(self, row: int, key: str) -> Problem | None:
        return next((p for p in self._shown[row].problems if self.key_of(p) == key), None)

    def key_of(self, problem: Problem) -> str | None:
        """Return the key of the field at which a record's problem is marked."""
        first = self.fields[0].key
        return first if problem.field in (None, "name") and "name" in first else problem.field

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.fields):
            field = self.fields[section]
            if role == _DISPLAY:
                return field.title if field.numeric or not section else f" {field.title}"
            if role == _TOOLTIP:
                return tip(field.meaning)
            if role == _ALIGNMENT:
                return RIGHT if field.numeric else LEFT
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = index.row()
        if not 0 <= row < len(self.records):
            return None
        field = self.fields[index.column()]
        if role == _DISPLAY:
            text = self.text(row, field)
            return self.shown_text(row, field, text) if text else self.implied_text(row, field)
        if role == _ALIGNMENT:
            return RIGHT if field.numeric else LEFT
        if role == _FOREGROUND:
            return None if self.text(row, field) else theme.colour("muted")
        if role == _FONT:
            return None if self.text(row, field) else _italic()
        if role == _EDIT:
            return self.text(row, field)
        return tip(self.tooltip(row, field)) if role == _TOOLTIP else None

    def shown_text(self, row: int, field: Field, text: str) -> str:
        return self.choices(field).get(text, text)

    def implied_text(self, row: int, field: Field) -> str:
        value = self._shown[row].implied.get(field.key)
        if value is None or isinstance(value, str):
            return value or ""
        return local(percent(value) if field.kind == "percent" else rounded(value))

    def tooltip(self, row: int, field: Field) -> str:
        """Explain a cell's fault, or else how its value comes about."""
        if problem := self.problem(row, field.key):
            return problem.message
        value = self.value(row, field.key)
        if implied := self.implied_text(row, field):
            if not self.text(row, field):
                return f"{implied} follows from the other entries. Type here to give it instead."
            if field.numeric and isinstance(value, str):
                return f"{value} = {implied}"
        return value if field.kind == "text" else ""

    # Changing.

    def parsed(self, field: Field, text: str) -> Any:
        if field.kind in ("numbers", "percents"):
            entries, note = read_entries(text)
            self.noted.emit(note)
            return entries
        if not field.numeric:
            return text.strip() if field.kind in ("name", "choice") else text
        entry, note = read_entry(text)
        self.noted.emit(note)
        return entry

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row, field = index.row(), self.fields[index.column()]
        if not 0 <= row < len(self.records) or value == self.text(row, field):
            return False
        typing = (id(self), row, field.key) if role == TYPING else None
        try:
            self.change(row, {field.key: self.parsed(field, value)}, typing)
        except InputError as error:
            self.refused.emit(error.problems[0].message)
            return False
        return True

    def refresh(self) -> None:
        """Follow the document with the least signal, so that an open editor stays as it is."""
        current = self.document.current
        owner, records = current.identity if current else None, self.read()
        reset = owner != self._owner or len(records) != len(self.records)
        if reset:
            self.beginResetModel()
        self._owner, self.records, before = owner, records, self._shown
        problems = self.problems()
        self._shown = [
            _Shown(
                record,
                self.implied(row),
                [p for p in problems if self.owns(row, p)] if problems else [],
                self.context(row),
            )
            for row, record in enumerate(records)
        ]
        if reset:
            self.endResetModel()
            return
        for row, (old, new) in enumerate(zip(before, self._shown, strict=True)):
            for column in self._changed_columns(old, new) if old != new else ():
                self.dataChanged.emit(index := self.createIndex(row, column), index)

    def _changed_columns(self, old: _Shown, new: _Shown) -> Iterable[int]:
        """List the columns that changed, since repainting them all would slow down typing."""
        if old.problems != new.problems or not is_dataclass(new.record):
            return range(len(self.fields))
        keys = {key for key, _ in old.implied.items() ^ new.implied.items()}
        if old.record is not new.record:
            before = vars(old.record)
            keys.update(key for key, value in vars(new.record).items() if value != before.get(key))
        kinds = ("choice", "formula") if old.context != new.context else ()
        return [
            n for n, field in enumerate(self.fields) if field.key in keys or field.kind in kinds
        ]


class CellsModel(RecordsModel):
    """This model can gather many changes into one edit, as a paste needs."""

    def with_changes(self, item: Any, row: int, changes: Mapping[str, Any]) -> Any:
        raise NotImplementedError

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        changed = self.with_changes(self.document.current, row, changes)
        self.document.edit_item(f"change {self.title_of(changes)}", changed, typing)


class RowsModel(CellsModel):
    """This model's rows can be added and removed."""

    noun = ""

    def records_of(self, item: Any) -> tuple[Any, ...]:
        raise NotImplementedError

    def with_new_row(self, item: Any, name: str = "") -> Any:
        """Return the item with a new row of this name. Raises InputError if that is refused."""
        raise NotImplementedError

    def without_rows(self, item: Any, rows: Sequence[int]) -> Any:
        raise NotImplementedError

    def row_for(self, item: Any, changes: Mapping[str, Any], row: int | None) -> tuple[Any, int]:
        """Find the row for pasted cells: by their name, else by their place, else a new one."""
        names = [getattr(record, "name", "") for record in self.records_of(item)]
        if (name := changes.get("name")) and name in names:
            return item, names.index(name)
        if row is not None and row < len(names) and name is None:
            return item, row
        if name == "":
            raise refusal("The name is missing.")
        return self.with_new_row(item, name or ""), len(names)

    def with_line(self, item: Any, line: str, pasted: bool = False) -> Any:
        """Add the row that one line of text stands for. Raises InputError."""
        return self.with_new_row(item, line.strip())

    def new_row(self) -> int:
        """Return the index of the row that `add` has just made."""
        return len(self.records) - 1

    def add(self, name: str = "") -> None:
        self.document.edit_item(f"add {self.noun}", self.with_new_row(self.document.current, name))

    def remove(self, rows: Sequence[int]) -> None:
        self.document.edit_item(
            f"remove {self.noun}", self.without_rows(self.document.current, rows)
        )


def _italic() -> Any:
    font = theme.font()
    font.setItalic(True)
    return font


# Looking an enum up costs more than all the rest of `data`, which Qt calls for every cell and role.
_DISPLAY, _EDIT, _TOOLTIP = int(Role.DisplayRole), int(Role.EditRole), int(Role.ToolTipRole)
_ALIGNMENT, _FOREGROUND, _FONT = (
    int(Role.TextAlignmentRole),
    int(Role.ForegroundRole),
    int(Role.FontRole),
)
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
