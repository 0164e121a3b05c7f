"""Hold the open project. Every change is an undo command that holds a new frozen project."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import call
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from betaform import Check, Project, save
from betaform.editing.choices import settled
from betaform.editing.history import with_past_noted
from betaform.editing.meant import without_lapsed
from betaform.editing.target_period import with_period_noted
from betaform.project import edits
from betaform.project.entries import new_identity
from betaform.project.studies import Study
from betaform.project.types import Item

_UNDO_LIMIT = 1000


@dataclass(frozen=True)
class _State:
    project: Project
    selected: str  # the identity of the item that the window shows

    @cached_property
    def current(self) -> Item | None:
        items: tuple[Item, ...] = (*self.project.checks, *self.project.studies)
        return next((item for item in items if item.identity == self.selected), None)


class _Edit(QUndoCommand):
    """An edit is one undo step. Keystrokes change its `after` in place.

    With Qt's own merging, PySide would keep a command for each keystroke for ever.
    """

    def __init__(self, document: "Document", text: str, after: _State, typing: Hashable) -> None:
        super().__init__(text)
        self._document, self.before, self.after = document, document._state, after
        self.typing = typing

    def redo(self) -> None:
        self._document._show(self.after)

    def undo(self) -> None:
        self._document.end_typing()
        self._document._show(self.before)


class Document(QObject):
    changed = Signal()  # the project, or which of its items is selected
    leaving = Signal()  # the selected item, so that an open editor can hand in its text
    replaced = Signal()  # by another project; `changed` follows
    file_changed = Signal()  # its path, or whether it is saved

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.setUndoLimit(_UNDO_LIMIT)
        self.undo_stack.cleanChanged.connect(self.file_changed)
        self.path: Path | None = None
        self.stamp = ""  # of the file as it was last read or written
        self._state = _State(Project(), "")
        self._being_typed: _Edit | None = None
        self._before_typing: _State | None = None

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def items(self) -> tuple[Item, ...]:
        return (*self.project.checks, *self.project.studies)

    @property
    def current(self) -> Item | None:
        return self._state.current

    @property
    def check(self) -> Check | None:
        return current if isinstance(current := self.current, Check) else None

    @property
    def study(self) -> Study | None:
        return current if isinstance(current := self.current, Study) else None

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def open(
        self, project: Project, path: Path | None = None, stamp: str = "", unsaved: bool = False
    ) -> None:
        """Show another project. `stamp` is `stamp_of` its file, from before that was read."""
        self.undo_stack.clear()
        self.path, self.stamp = path, stamp
        self._state = _State(project, "")
        self._state = _State(project, self.items[0].identity if self.items else "")
        self.end_typing()
        if unsaved:
            self.undo_stack.resetClean()
        self.replaced.emit()
        self.changed.emit()
        self.file_changed.emit()

    def save(self, path: Path, run: Callable[[Callable[[], str]], str] = call) -> None:
        """Write the project, by `run` if on another thread. After an OSError it is unsaved."""
        project = self.project

        def write() -> str:
            save(project, path)
            return stamp_of(path)

        self.path, self.stamp = path, run(write)
        self.undo_stack.setClean()
        self.file_changed.emit()

    def select(self, identity: str) -> None:
        if identity != self._state.selected:
            self.leaving.emit()
            self.end_typing()
            self._show(_State(self.project, identity))

    def edit(
        self, text: str, project: Project, select: str | None = None, typing: Hashable = None
    ) -> None:
        """Make the project the current one, as a step to undo that is called `text`.

        `typing` names a field, whose keystrokes form one step until `end_typing`.
        """
        if project == self.project and select is None:
            return
        if typing is None:
            self.end_typing()
        elif self._before_typing is None:
            self._before_typing = self._state
        after = _State(project, self._state.selected if select is None else select)
        edit = self._being_typed
        if edit is None or edit.typing != typing or self.undo_stack.isClean():
            edit = _Edit(self, text, after, typing)
            self._being_typed = None if typing is None else edit
            self.undo_stack.push(edit)
            return
        edit.after = after
        if after == edit.before:  # typed back to what it was, so the step goes
            self._being_typed = None
            edit.setObsolete(True)
            self.undo_stack.undo()
        self._show(after)

    def edit_item(self, text: str, item: Item, typing: Hashable = None) -> None:
        """Replace a check or a study. A check's sections and grades are kept in step."""
        before = next((c for c in self.project.checks if c.identity == item.identity), None)
        if before and isinstance(item, Check):
            item = with_past_noted(before, without_lapsed(before, settled(before, item)))
            start = self.before_typing(item.identity)
            item = with_period_noted(before, item, start if isinstance(start, Check) else before)
        self.edit(text, edits.with_changed_item(self.project, item), typing=typing)

    def add(self, item: Item, after: Item | None = None) -> None:
        """Add a copy of the item under a free name, and select it."""
        self.leaving.emit()
        name = edits.unused_name(item.name, [other.name for other in self.items])
        item = replace(item, name=name, identity=new_identity())
        self.edit(f"add {name}", edits.with_item(self.project, item, after), item.identity)

    def before_typing(self, identity: str) -> Item | None:
        """Return an item as it was before the current run of keystrokes."""
        project = self._before_typing.project if self._before_typing else Project()
        items: tuple[Item, ...] = (*project.checks, *project.studies)
        return next((item for item in items if item.identity == identity), None)

    def end_typing(self) -> None:
        self._being_typed = None
        self._before_typing = None

    def cancel_typing(self) -> None:
        """Take back the keystrokes since the field was entered."""
        before = self._before_typing
        while before is not None and self._state != before and self.undo_stack.canUndo():
            self.undo_stack.undo()
        self.end_typing()

    def _show(self, state: _State) -> None:
        self._state = state
        self.changed.emit()


def stamp_of(path: Path) -> str:
    """Return a text that changes when the file does, or "" if the file cannot be seen."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_mtime_ns} {status.st_size}"
