"""Model the selected check's own fields and its correlations."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal

from betaform import Check
from betaform.binding.loading import national_values
from betaform.binding.settings import with_target_as
from betaform.editing import checks as check_edits
from betaform.editing.codes import with_code
from betaform.errors import Problem, refusal
from betaform.number_text import probability
from betaform.project.types import FORMULA_KEYS
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import CHECK_FIELDS, Field
from betaform_gui.models.records import CellsModel, Index, RecordsModel, Role
from betaform_gui.models.rows import with_entries
from betaform_gui.text import local

_OF_MODES = ("name", *FORMULA_KEYS)
_TITLE = Field("name", "Name", "The name of the check. Type to change it.", "name")


def is_about_check(problem: Problem) -> bool:
    """Tell whether a problem lies in the check's own fields or its modes, not in another row."""
    in_row = problem.variable or problem.constant or problem.step
    return not in_row and problem.table in (None, "code_values") and problem.field is not None


def own_key(problem: Problem) -> str | None:
    """Return the key of the field, of a check or a mode, that a problem names."""
    return f"code_values.{problem.field}" if problem.table == "code_values" else problem.field


class CheckModel(RecordsModel):
    """This model holds the check's code, target and options as one record."""

    code_wanted = Signal(str)  # a code was chosen for a check with hand-written combinations

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, (*CHECK_FIELDS, _TITLE))

    def read(self) -> Sequence[Any]:
        return (check,) if (check := self.document.check) else ()

    def owns(self, row: int, problem: Problem) -> bool:
        return is_about_check(problem) and not problem.mode and problem.field not in _OF_MODES

    def key_of(self, problem: Problem) -> str | None:
        return own_key(problem)

    def implied(self, row: int) -> Mapping[str, float | str]:
        check: Check = self.records[row]
        found = {f"code_values.{key}": value for key, value in national_values(check).items()}
        for key in ("target_beta", "target_pf"):
            if isinstance(value := getattr(with_target_as(check, key), key), float):
                found[key] = local(probability(value)) if key == "target_pf" else value
        return found

    def context(self, row: int) -> object:
        return self.names(), check_edits.sizing_keys(self.records[row]), self._filled()

    def _filled(self) -> set[str]:
        choices = self.records[0].choices if self.records else ()
        return {name for choice in choices if choice.name for name, _ in choice.fills}

    def choices(self, field: Field) -> Mapping[str, str]:
        if field.key == "solve_for":
            sizes = check_edits.sizing_keys(self.records[0]) if self.records else {}
            offered = {name: name for name in self.names()}
            offered |= {n: f"{'mean' if k == 'mean' else 'xk'} of {n}" for n, k in sizes.items()}
            filled = self._filled()  # one property of a section cannot change alone
            return {"": "nothing"} | {n: text for n, text in offered.items() if n not in filled}
        if field.key == "code" and self.records and self.records[0].combinations:
            return {**field.choices, "": "hand-written"}
        return field.choices

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        title, check = self.title_of(changes), self.records[row]
        if changes.get("code") and check.combinations:
            self.code_wanted.emit(changes["code"])
            return
        if "name" in changes:
            if not changes["name"]:
                return
            if any(item.name == changes["name"] != check.name for item in self.document.items):
                raise refusal(f"The name '{changes['name']}' is already in use.")
        if "code" in changes:
            check = with_code(check, changes["code"])
        elif changes.get("solve_for") in check_edits.sizing_keys(check):
            check = check_edits.solving_for_variable(check, changes["solve_for"])
        else:
            if {"target_beta", "target_pf"} & changes.keys():
                changes = {"target_beta": None, "target_pf": None, "target_for": "", **changes}
                # It is no longer that source's target.
                changes = {**changes, "target_source": "", "target_class": ""}
            check = with_entries(check, changes)
        self.document.edit_item(f"change {title}", check, typing)


class CorrelationsModel(CellsModel):
    """This model is the symmetric correlation matrix, with a row and a column per variable."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, ())

    def refresh(self) -> None:
        names = [v.name for v in check.variables] if (check := self.document.check) else []
        self.set_fields(tuple(Field(n, n, f"Pearson correlation with {n}.") for n in names))
        super().refresh()

    def read(self) -> Sequence[Any]:
        rows: dict[str, dict[str, Any]] = {field.key: {} for field in self.fields}
        for first, second, value in check.correlations if (check := self.document.check) else ():
            if first in rows and second in rows:
                rows[first][second] = rows[second][first] = value
        return list(rows.values())

    def value(self, row: int, key: str) -> Any:
        return self.records[row].get(key)

    def implied(self, row: int) -> Mapping[str, float | str]:
        return {self.fields[row].key: 1.0}

    def owns(self, row: int, problem: Problem) -> bool:
        return self.fields[row].key in problem.between

    def problem(self, row: int, key: str) -> Problem | None:
        if key == self.fields[row].key:
            return None
        return next((p for p in self._shown[row].problems if key in p.between), None)

    def flags(self, index: Index) -> Qt.ItemFlag:
        diagonal = index.row() == index.column()
        return (
            super().flags(index) & ~Qt.ItemFlag.ItemIsEditable if diagonal else super().flags(index)
        )

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        return super().headerData(section, Qt.Orientation.Horizontal, role)

    def title_of(self, changes: Mapping[str, Any]) -> str:
        return "correlation"

    def with_changes(self, item: Any, row: int, changes: Mapping[str, Any]) -> Any:
        own = self.fields[row].key
        for other, value in changes.items():
            item = item if other == own else check_edits.with_correlation(item, own, other, value)
        return item
