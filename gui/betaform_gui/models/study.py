"""Model the selected study's own fields, and its tables."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from betaform.editing.variables import family_key
from betaform.errors import Problem
from betaform.fields import Field
from betaform.project import edits
from betaform.project.studies import Study
from betaform.project.tables import row_types
from betaform.project.types import Check
from betaform.studies.form import FAMILY_CHOICES
from betaform.studies.kinds import STUDY_TYPES
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.models.records import RecordsModel, RowsModel


class _OfKind(RecordsModel):
    """This model is empty unless a study of its kind is selected."""

    def __init__(self, evaluator: Evaluator, kind: str, fields: Sequence[Field]) -> None:
        super().__init__(evaluator, fields)
        self._kind = kind

    @property
    def study(self) -> Study | None:
        return study if (study := self.document.study) and study.kind == self._kind else None

    def problems(self) -> Sequence[Problem]:
        return outcome.problems if (outcome := self.evaluator.studies.outcome) else ()

    @property
    def _check(self) -> Check | None:
        return self._check_named(getattr(self.study, "check", None))

    def _check_named(self, name: str | None) -> Check | None:
        return next((each for each in self.document.project.checks if each.name == name), None)

    def names(self) -> list[str]:
        return check.names() if (check := self._check) else []

    def context(self, row: int) -> object:
        names = [each.name for each in self.document.project.checks]
        return self.records[row], names, self._check_at(row)

    def _check_at(self, row: int) -> Check | None:
        """Return the check that a row names, or else the study's own."""
        return self._check_named(getattr(self.records[row], "check", None)) or self._check

    def choices_at(self, row: int, field: Field) -> Mapping[str, str]:
        if field.of_check and 0 <= row < len(self.records) and (check := self._check_at(row)):
            return {"": field.placeholder} | {**field.of_check(check)}
        return self.choices(field)

    def choices(self, field: Field) -> Mapping[str, str]:
        if field.kind != "choice" or field.choices:
            return field.choices
        if field.of_check:
            return {"": field.placeholder} | {**field.of_check(self._check or Check(name=""))}
        names = [check.name for check in self.document.project.checks]
        if field.names_from:
            names = [row.name for row in getattr(self.study, field.names_from, ())]
        blank = {"": field.placeholder} if field.placeholder else {}
        return blank | {name: name for name in names if name}

    def parsed(self, field: Field, text: str) -> Any:
        if field.choices is FAMILY_CHOICES:
            return family_key(text.strip())
        return super().parsed(field, text)


class StudyModel(_OfKind):
    def read(self) -> Sequence[Any]:
        return (self.study,) if self.study else ()

    def text(self, row: int, field: Field) -> str:
        hidden_sample = field.key == "values" and not field.counts_in(self.records[row])
        return "" if hidden_sample else super().text(row, field)  # it may be a million values

    def owns(self, row: int, problem: Problem) -> bool:
        return problem.table is None and problem.field is not None

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        changed = replace(self.records[row], **changes)
        self.document.edit_item(f"change {self.title_of(changes)}", changed, typing)


class StudyRowsModel(_OfKind, RowsModel):
    def __init__(self, evaluator: Evaluator, kind: str, key: str, fields: Sequence[Field]) -> None:
        super().__init__(evaluator, kind, fields)
        self.noun, self._row_type = key, row_types(STUDY_TYPES[kind])[key]

    def read(self) -> Sequence[Any]:
        return self.records_of(self.study) if self.study else ()

    def owns(self, row: int, problem: Problem) -> bool:
        return (problem.table, problem.row) == (self.noun, row)

    def records_of(self, item: Any) -> tuple[Any, ...]:
        return tuple(getattr(item, self.noun))

    def with_changes(self, item: Any, row: int, changes: Mapping[str, Any]) -> Any:
        records = self.records_of(item)
        return replace(
            item, **{self.noun: edits.replaced(records, row, replace(records[row], **changes))}
        )

    def with_new_row(self, item: Any, name: str = "") -> Any:
        new = self._row_type(name=name) if name else self._row_type()
        return replace(item, **{self.noun: (*self.records_of(item), new)})

    def without_rows(self, item: Any, rows: Sequence[int]) -> Any:
        return replace(item, **{self.noun: edits.removed(self.records_of(item), rows)})
