"""Edit one row of a RecordsModel in a form."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDataWidgetMapper, QLabel, QPlainTextEdit, QWidget

from betaform_gui.editors.delegate import FieldDelegate
from betaform_gui.editors.line_edit import LineEdit
from betaform_gui.models.records import RecordsModel
from betaform_gui.text import tip


class _FormDelegate(FieldDelegate):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep a form's editors open, and let them have Tab and Enter for themselves."""
        escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if escape and event.type() == QEvent.Type.KeyPress:
            return super().eventFilter(watched, event)
        if event.type() == QEvent.Type.FocusIn:
            self._model.document.end_typing()
        if event.type() == QEvent.Type.FocusOut and isinstance(watched, LineEdit):
            watched.echo()
        return False


class MappedForm(QDataWidgetMapper):
    def __init__(self, model: RecordsModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model = model
        self._delegate = _FormDelegate(model, self)
        self._row = 0
        self.editors: dict[str, QWidget] = {}
        self.labels: dict[str, QLabel] = {}
        self.setModel(model)
        self.setItemDelegate(self._delegate)
        model.modelReset.connect(self._after_reset)

    @property
    def row(self) -> int:
        return self._row

    def editor(self, key: str) -> QWidget:
        if key not in self.editors:
            self.adopt(
                key, self._delegate.editor_for(self._model.fields[self._model.column_of(key)])
            )
        return self.editors[key]

    def label(self, key: str) -> QLabel:
        if key not in self.labels:
            field = self._model.fields[self._model.column_of(key)]
            label = self.labels[key] = QLabel(field.title)
            label.setToolTip(tip(field.meaning))
            label.setBuddy(self.editor(key))
        return self.labels[key]

    def notes(self, key: str) -> QPlainTextEdit:
        editor = QPlainTextEdit(tabChangesFocus=True, undoRedoEnabled=False)
        editor.setAcceptDrops(False)

        def commit() -> None:
            if editor.hasFocus():
                self._delegate.commitData.emit(editor)

        editor.textChanged.connect(commit)
        self.adopt(key, editor)
        return editor

    def adopt(self, key: str, editor: QWidget) -> None:
        column = self._model.column_of(key)
        editor.setObjectName(key)
        editor.setAccessibleName(self._model.fields[column].title)
        self.editors[key] = editor
        self.addMapping(editor, column)

    def show_row(self, row: int) -> None:
        self._row = max(min(row, self._model.rowCount() - 1), 0)
        for editor in self.editors.values():
            if isinstance(editor, LineEdit):
                editor.synced_text = None
        self.setCurrentIndex(self._row)

    def _after_reset(self) -> None:
        self.show_row(self._row)
