"""Connect editors to a RecordsModel, in tables and in forms, so that each keystroke counts."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QPlainTextEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from betaform_gui.editors.line_edit import LineEdit, mark_problem
from betaform_gui.forms.fields import Field
from betaform_gui.models.records import TYPING, Index, RecordsModel
from betaform_gui.text import tip
from betaform_gui.widgets import Choice


class _CellChoice(Choice):
    """This box keeps the letters typed before its list opens, and searches for them there."""

    _typed = ""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Save a typed letter for the list, since a closed box would take it as the choice."""
        if event.text().strip() and event.text().isprintable():
            self._typed += event.text()
        else:
            super().keyPressEvent(event)

    def showPopup(self) -> None:
        super().showPopup()
        for letter in self._typed:
            self.view().keyboardSearch(letter)
        self._typed = ""


class FieldDelegate(QStyledItemDelegate):
    block_pasted = Signal()  # several cells, into an open editor

    def __init__(self, model: RecordsModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model
        self._committing: QWidget | None = None

    def source(self, index: Index) -> tuple[RecordsModel, int, Field]:
        """Return the model, the record and the field that an index of the view stands for."""
        return self._model, index.row(), self._model.fields[index.column()]

    def editor_for(self, field: Field, parent: QWidget | None = None) -> QWidget:
        if field.kind == "choice":
            choice = Choice(parent)
            choice.activated.connect(self._commit_sender)
            return choice
        editor = LineEdit(parent)
        if field.kind == "formula":
            editor.complete_names()
        if field.usual:
            editor.offer_numbers(field.usual())
        # A name is taken when it is finished: its first letters may be another's name.
        if field.kind != "name":
            editor.textEdited.connect(self._commit_sender)
        return editor

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        self._model.document.end_typing()
        if (field := self.source(index)[2]).kind != "choice":
            return self.editor_for(field, parent)
        choice = _CellChoice(parent)
        choice.activated.connect(self._commit_sender)
        choice.activated.connect(self._close_sender)
        QTimer.singleShot(0, choice, choice.showPopup)
        return choice

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not index.isValid():
            return
        model, row, field = self.source(index)
        text, problem = model.text(row, field), model.problem(row, field.key)
        if editor.toolTip() != (words := tip(problem.message if problem else field.meaning)):
            editor.setToolTip(words)
        if isinstance(editor, Choice):
            editor.offer(tuple(model.choices_at(row, field).items()), text)
        elif isinstance(editor, QPlainTextEdit):
            if editor is not self._committing and editor.toPlainText() != text:
                editor.setPlainText(text)
        elif isinstance(editor, LineEdit):
            # "0," is the model's 0, and must stay as it is while the user types on.
            if editor is not self._committing and text != editor.synced_text:
                editor.setText(text)
                editor.setCursorPosition(len(text) if editor.hasFocus() else 0)
            editor.synced_text = text
            editor.names = model.names()
            editor.set_problem(problem)
            editor.setPlaceholderText(field.placeholder or model.implied_text(row, field))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        self._committing = editor
        try:
            if isinstance(editor, Choice):
                model.setData(index, editor.currentData())
            elif isinstance(editor, QPlainTextEdit):
                model.setData(index, editor.toPlainText(), TYPING)
            elif isinstance(editor, LineEdit) and editor.isModified():
                editor.setModified(False)
                model.setData(index, editor.text(), TYPING)
        finally:
            self._committing = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, LineEdit):
            if watched.completer_popup:
                return False
            if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
                if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                    return False  # the table takes it, closes the editor and moves down
                if event.key() == Qt.Key.Key_Escape:
                    watched.synced_text = None
                    self._model.document.cancel_typing()
                elif event.matches(QKeySequence.StandardKey.Paste) and _clipboard_has_cells():
                    self.block_pasted.emit()
                    return True
        return super().eventFilter(watched, event)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if problem := self._model.problem(index.row(), self._model.fields[index.column()].key):
            mark_problem(painter, QRectF(option.rect), problem)

    def _commit_sender(self) -> None:
        if isinstance(editor := self.sender(), LineEdit):
            editor.setModified(True)
        self.commitData.emit(editor)

    def _close_sender(self) -> None:
        self.closeEditor.emit(self.sender())


def _clipboard_has_cells() -> bool:
    return not {"\t", "\n"}.isdisjoint(QGuiApplication.clipboard().text().strip())
