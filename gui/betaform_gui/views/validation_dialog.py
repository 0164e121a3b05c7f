"""Show the dialog of Help > Validate this installation."""

import datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from betaform import validation
from betaform.files.atomic import write_atomically
from betaform_gui import dialogs
from betaform_gui.document.background import Background, problems_of
from betaform_gui.editors.tables import ResultsTable
from betaform_gui.labels import Note


class ValidationDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Validate this installation")
        self._found: list[validation.Comparison] = []
        self.table, self.status = ResultsTable("Published results"), Note(2, "text", bold=True)
        self.status.show_text("Recomputing the published results…")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save = buttons.addButton("&Save the record…", QDialogButtonBox.ButtonRole.ActionRole)
        self.save.setEnabled(False)
        column = QVBoxLayout(self)
        for widget in (self.table, self.status, buttons):
            column.addWidget(widget)
        self.resize(1080, 560)
        self.background = Background(self)
        self.save.clicked.connect(self._save)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.background.shut_down)
        self.background.start(validation.comparisons, self._add, self._ended)

    def _add(self, comparison: validation.Comparison) -> None:
        self._found.append(comparison)
        self.table.show_table(validation.as_table(self._found))

    def _ended(self, error: Exception | None) -> None:
        if error:
            self.status.show_text(problems_of(error)[0].message, "fail")
            return
        agrees = all(each.agrees for each in self._found)
        self.status.show_text(validation.conclusion(self._found), "pass" if agrees else "fail")
        self.save.setEnabled(True)

    def _save(self) -> None:
        date = datetime.date.today().isoformat()
        suggestion = Path.home() / f"Betaform validation {date}.txt"
        if path := dialogs.file_to_write(self, "Save the record", suggestion, "Text"):
            record = f"{validation.record(self._found, date)}\n".encode()
            dialogs.written(self, path, partial(write_atomically, content=record))
