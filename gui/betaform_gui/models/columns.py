"""Model the columns of the selected schedule, and where each one goes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from textwrap import shorten
from typing import Any

from PySide6.QtCore import Qt

from betaform import Check
from betaform.errors import Problem
from betaform.fields import Field
from betaform.project import edits
from betaform.studies.schedule import IGNORE, NAME, Schedule, choice_uses
from betaform.studies.schedule.likeness import inputs_to_offer
from betaform.studies.schedule.mapping import (
    Placement,
    place_columns,
    with_idle_ignored,
    with_suggestions,
)
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.models.records import CellsModel, Index
from betaform_gui.text import entry_text

FIELDS = (
    Field("name", "Column", "The heading in your table.", "text"),
    Field("use", "Goes to", "The input of the check that this column sets.", "choice"),
    Field("unit", "Unit", "The unit of the column's numbers. Without one, the check's.", "text"),
    Field("cells", "First rows", "The first cells of the column.", "text"),
)
_EDITABLE = ("use", "unit")
_OTHER_USES = {IGNORE: "ignore", NAME: "names the rows"}
_CELLS_SHOWN = 4
_LONGEST_WORDS = 50


class ColumnsModel(CellsModel):
    """This model has a row for each column of the selected schedule, and is otherwise empty."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, FIELDS)
        self.placements: list[Placement] = []
        self._check: Check | None = None
        self._study: Schedule | None = None

    def read(self) -> Sequence[Any]:
        study = self.document.study if isinstance(self.document.study, Schedule) else None
        check = study.check_in(self.document.project) if study else None
        if study is not self._study or check is not self._check:
            self._study, self._check = study, check
            self.placements = place_columns(study, check) if study and check else []
        return study.column if study and check else ()

    def accept_suggestions(self) -> None:
        """Confirm every suggestion that is shown, as one step to undo."""
        if self._study and self._check:
            settled = with_suggestions(self._study, self._check)
            self.document.edit_item("accept the suggested columns", settled)

    @property
    def idle(self) -> list[str]:
        """List the headings of the unsettled columns that resemble no input."""
        columns = self._study.column if self._study else ()
        return [columns[row].name for row, each in enumerate(self.placements) if each.is_idle]

    def ignore_idle(self) -> None:
        """Ignore each of the `idle` columns, as one step to undo."""
        if self._study and self._check:
            settled = with_idle_ignored(self._study, self._check)
            self.document.edit_item("ignore the columns", settled)

    def problems(self) -> Sequence[Problem]:
        return [
            Problem(cause=each.question, row=row, field=each.about, missing=True)
            for row, each in enumerate(self.placements)
            if each.question
        ]

    def owns(self, row: int, problem: Problem) -> bool:
        return problem.row == row

    def context(self, row: int) -> object:
        return self.placements[row], self._check

    def choices(self, field: Field) -> Mapping[str, str]:
        if field.key != "use" or not self._check:
            return {}
        uses = (*choice_uses(self._check), *self._check.input_units())
        return _OTHER_USES | {key: key for key in uses}

    def choices_at(self, row: int, field: Field) -> Mapping[str, str]:
        if field.key != "use" or not self._check:
            return {}
        inputs = {
            key: f"{key}:  {shorten(words, _LONGEST_WORDS, placeholder='…')}" if words else key
            for key, words in inputs_to_offer(self.records[row], self._check).items()
        }
        # The list opens at its present entry, so a blank one stands first.
        blank = {} if self.placements[row].use else {"": ""}
        return blank | _OTHER_USES | {key: key for key in choice_uses(self._check)} | inputs

    def text(self, row: int, field: Field) -> str:
        column = self.records[row]
        if field.key == "cells":
            return "; ".join(entry_text(cell, False) for cell in column.cells[:_CELLS_SHOWN])
        return self.placements[row].use if field.key == "use" else super().text(row, field)

    def implied(self, row: int) -> Mapping[str, float | str]:
        placed, units = self.placements[row], self._check.input_units() if self._check else {}
        if placed.suggestion:
            return {"use": f"{placed.suggestion}?", "unit": units.get(placed.suggestion, "")}
        if placed.input:
            return {"unit": units.get(placed.input, "")}
        return {"use": "choose…" if placed.question else "not used"}

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        is_editable = self.fields[index.column()].key in _EDITABLE
        return flags if is_editable else flags & ~Qt.ItemFlag.ItemIsEditable

    def with_changes(self, item: Any, row: int, changes: Mapping[str, Any]) -> Any:
        column = item.column[row]
        changed = column.in_unit(changes.get("unit", column.unit).strip())
        changed = replace(changed, use=changes.get("use", column.use))
        return replace(item, column=edits.replaced(item.column, row, changed))
