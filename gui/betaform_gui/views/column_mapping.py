"""Let the user send each column of a schedule to an input, or ignore it."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.tables import EditTable
from betaform_gui.labels import Note, heading
from betaform_gui.models.columns import ColumnsModel

_WIDTHS = (13, 19, 8, 10)  # in characters


class ColumnMapping(QWidget):
    """This is a table of the columns, with a button that confirms the suggestions in it."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self.model = ColumnsModel(evaluator)
        self.table = EditTable("Columns", self.model, _WIDTHS)
        self.state = Note()
        self.accept = QPushButton("Accept the &suggestions")
        self.accept.setToolTip("Confirm each entry that ends in a question mark.")
        self.accept.clicked.connect(self.model.accept_suggestions)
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
        evaluator.updated.connect(self._refresh)
        self.model.refresh()
        self._refresh()

    @property
    def unsettled(self) -> int:
        """Count the columns that the user must still settle."""
        return sum(bool(each.question) for each in self.model.placements)

    def _refresh(self) -> None:
        self.accept.setEnabled(any(each.suggestion for each in self.model.placements))
        if self.unsettled:
            self.state.show_text(f"{self.unsettled} to settle", "doubt")
        else:
            self.state.show_text("all settled" if self.model.placements else "", "muted")
