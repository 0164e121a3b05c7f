"""The item model here lists the project's items, each with its verdict."""

import math
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal

from betaform import wording
from betaform.number_text import fixed
from betaform.project.studies import Study
from betaform.project.types import Item
from betaform.studies.kinds import KINDS
from betaform_gui import theme
from betaform_gui.document.evaluator import Evaluator, Outcome
from betaform_gui.models.records import RIGHT, ROOT, Index, Role
from betaform_gui.models.verdicts import overall_verdict
from betaform_gui.text import local, tip


@dataclass(frozen=True)
class _Row:
    identity: str
    name: str
    figure: str
    icon: str
    ink: str
    summary: str


class ProjectItemsModel(QAbstractTableModel):
    refused = Signal(str)

    def __init__(self, evaluator: Evaluator, holder: str) -> None:
        """Make the list of the project's "checks" or "studies", as `holder` says."""
        super().__init__(evaluator)
        self._holder = holder
        self._evaluator, self._document = evaluator, evaluator.document
        self.rows: list[_Row] = []
        self._known: dict[str, tuple[Outcome, _Row]] = {}  # a keystroke changes only one check
        evaluator.updated.connect(self._refresh)

    def _refresh(self) -> None:
        rows = [self._row_of(item) for item in getattr(self._document.project, self._holder)]
        self._known = {
            r.identity: self._known[r.identity] for r in rows if r.identity in self._known
        }
        if [row.identity for row in rows] != [row.identity for row in self.rows]:
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
            return
        before, self.rows = self.rows, rows
        for number, row in enumerate(rows):
            if row != (old := before[number]):
                same_look = (row.name, row.icon, row.ink) == (old.name, old.icon, old.ink)
                first, last = self.createIndex(number, int(same_look)), self.createIndex(number, 1)
                self.dataChanged.emit(first, last)

    def _row_of(self, item: Item) -> _Row:
        if isinstance(item, Study):
            return _Row(
                item.identity, item.name, "", "study", "resistance", KINDS[item.kind].question
            )
        outcome, known = self._evaluator.of(item), self._known.get(item.identity)
        if not known or known[0] is not outcome:
            known = self._known[item.identity] = outcome, self._row_of_check(outcome)
        return known[1]

    def _row_of_check(self, outcome: Outcome) -> _Row:
        item = outcome.check
        verdict, result = overall_verdict(outcome), outcome.fresh
        beta = result.deciding.beta if result else None
        figure, summary = "" if beta is None else fixed(beta), verdict.word
        if result and result.provisional and result.updating and beta is not None:
            figure = f"≈ {fixed(beta, 1)}"  # it is rough
        if result:
            summary += f"  {wording.reliability_figure(result)}"
        if result and result.code:
            summary = f"Reliability {summary}\n{wording.code_verdict(result)}"
            if result.status == "fail" and not result.code.met:
                figure = "β, code"
            elif result.status == "pass" and not result.code.met:  # β would not explain the cross
                used = result.code.mode.utilisation if result.code.mode else math.nan
                shown = wording.utilisation_text(used, False) if 1 < used < 100 else ""
                figure = f"code {shown}".strip()
        return _Row(
            item.identity, item.name, local(figure), verdict.icon, verdict.ink, local(summary)
        )

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags if index.column() else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, first = self.rows[index.row()], index.column() == 0
        if role in (Role.DisplayRole, Role.EditRole):
            return row.name if first else row.figure
        if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
            return tip(f"{row.name}\n{row.summary}") if role == Role.ToolTipRole else row.summary
        if role == Role.DecorationRole and first:
            return theme.icon(row.icon, row.ink)
        return RIGHT if role == Role.TextAlignmentRole and not first else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        item, name = getattr(self._document.project, self._holder)[index.row()], str(value).strip()
        if any(other.name == name and other is not item for other in self._document.items):
            self.refused.emit(f"The name '{name}' is already in use.")
            return False
        if name:
            self._document.edit_item("rename", replace(item, name=name))
        return bool(name)
