"""Edit a hand-written code check, in tables of its combinations and its named factors."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from betaform import Check
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.tables import EditTable
from betaform_gui.labels import Label
from betaform_gui.models.code import CombinationsModel, FactorsModel

_MOST_ROWS = 12


def fit_wide_table(table: EditTable) -> None:
    """Make a table as tall as its rows, with room for a bar to scroll its columns."""
    rows = min(max(table.records.rowCount(), 1), _MOST_ROWS)
    frame = table.horizontalHeader().sizeHint().height() + 2 * table.frameWidth()
    bar = table.horizontalScrollBar().sizeHint().height()
    table.setFixedHeight(rows * table.verticalHeader().defaultSectionSize() + frame + bar)


class CombinationsEditor(QWidget):
    """This editor has a row for each combination, above the factors that cells may name."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self.combinations = EditTable("Combinations", CombinationsModel(evaluator))
        self.combinations.horizontalHeader().setStretchLastSection(False)
        self.combinations.horizontalHeader().setDefaultSectionSize(56)
        self.combinations.model().modelReset.connect(
            lambda: self.combinations.setColumnWidth(0, 160)
        )
        self.factors = EditTable("Factors", FactorsModel(evaluator), (12, 8, 0, 6))
        self.to_code = QPushButton("Use a code's combinations…")
        self.to_code.setToolTip("Let a code make the combinations from the actions.")

        top = QHBoxLayout()
        top.addWidget(self.to_code)
        top.addStretch()
        top.addWidget(self.combinations.row_buttons())
        middle = QHBoxLayout()
        middle.addWidget(Label("Factors that the combinations may name", "muted"), 1)
        middle.addWidget(self.factors.row_buttons())
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.combinations)
        column.addLayout(middle)
        column.addWidget(self.factors)

    def fit(self, check: Check) -> None:
        """Make the tables as tall as their rows, so that only the sheet scrolls."""
        self.to_code.setEnabled(bool(check.combinations))
        fit_wide_table(self.combinations)
        self.factors.fit_height(_MOST_ROWS)
