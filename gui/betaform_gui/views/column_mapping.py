"""Let the user send each column of a schedule to an input, or ignore it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from betaform.number_text import listed
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.tables import EditTable
from betaform_gui.labels import Note, heading
from betaform_gui.models.columns import ColumnsModel

_WIDTHS = (13, 19, 8, 10)  # in characters
_MOST_NAMED = 60


class ColumnMapping(QWidget):
    """This is a table of the columns, with buttons to confirm suggestions and ignore the idle."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self.model = ColumnsModel(evaluator)
        self.table = EditTable("Columns", self.model, _WIDTHS)
        self.state = Note()
        self.accept = QPushButton("Accept the &suggestions")
        self.accept.setToolTip("Confirm each entry that ends in a question mark.")
        self.accept.clicked.connect(self.model.accept_suggestions)
        self.idle = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.idle.setMinimumWidth(1)
        self.ignore = QPushButton("&Ignore these")
        self.ignore.setToolTip("Leave the columns that are named here out of every row's check.")
        self.ignore.clicked.connect(self.model.ignore_idle)
        bottom = QHBoxLayout()
        bottom.addWidget(self.idle, 1)
        bottom.addWidget(self.ignore)
        top = QHBoxLayout()
        top.setSpacing(8)
        top.addWidget(heading("Columns"))
        top.addWidget(self.state, 1)
        top.addWidget(self.accept)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.table, 1)
        column.addLayout(bottom)
        evaluator.updated.connect(self._refresh)
        self.model.refresh()
        self._refresh()

    @property
    def unsettled(self) -> int:
        """Count the columns that the user must still settle."""
        return sum(bool(each.question) for each in self.model.placements)

    def _refresh(self) -> None:
        self.accept.setEnabled(any(each.suggestion for each in self.model.placements))
        idle = [f"'{name}'" for name in self.model.idle]
        self.idle.setText(f"No input matches {listed(idle, _MOST_NAMED)}." if idle else "")
        self.idle.setVisible(bool(idle))
        self.ignore.setVisible(bool(idle))
        if self.unsettled:
            self.state.show_text(f"{self.unsettled} to settle", "doubt")
        else:
            self.state.show_text("all settled" if self.model.placements else "", "muted")
