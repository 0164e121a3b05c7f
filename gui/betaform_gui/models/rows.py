"""Define the bases of the models for a check's rows: inputs, steps, conditions and so on."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from betaform import Check
from betaform.analysis.results import CheckResult
from betaform.editing import checks as check_edits
from betaform.editing.steps import moved
from betaform.errors import Problem
from betaform.present.units import unit_reading
from betaform.project import edits
from betaform_gui.forms.fields import Field
from betaform_gui.models.records import RowsModel


def with_entries(record: Any, changes: Mapping[str, Any]) -> Any:
    """Change a record's fields. A key such as `code_values.xi` names an entry of a table."""
    for key, value in changes.items():
        holder, _, entry = key.partition(".")
        if entry:
            value = check_edits.with_factor(getattr(record, holder), entry, value)
        record = replace(record, **{holder: value})
    return record


class CheckRows(RowsModel):
    """This model edits the rows in one field of the check. Its problems name the table `noun`."""

    holder = ""  # the field of Check
    record: Any = None  # the class of a row
    can_move = True

    def records_of(self, item: Check) -> tuple[Any, ...]:
        return tuple(getattr(item, self.holder))

    def with_records(self, check: Check, records: tuple[Any, ...]) -> Check:
        """Return the check with these rows in place of its own."""
        return edits.changed_record(check, {self.holder: records})

    def read(self) -> Sequence[Any]:
        return self.records_of(check) if (check := self.document.check) else ()

    def owns(self, row: int, problem: Problem) -> bool:
        return (problem.table, problem.row) == (self.noun, row)

    def names(self) -> list[str]:
        return check.names() if (check := self.document.check) else []

    def context(self, row: int) -> object:
        return None

    @property
    def result(self) -> CheckResult | None:
        """Return the result to show beside the rows: the last good one if input is faulty."""
        return outcome.result if (outcome := self.evaluator.current) else None

    def ink(self, row: int, key: str) -> str:
        """Name the colour of the result that `implied` gives under this key."""
        return "text"

    def with_changes(self, item: Check, row: int, changes: Mapping[str, Any]) -> Check:
        records = self.records_of(item)
        changed = with_entries(records[row], changes)
        return self.with_records(item, edits.replaced(records, row, changed))

    def with_new_row(self, item: Check, name: str = "") -> Check:
        """Add a row whose first field holds `name`."""
        new = self.record(**{self.fields[0].key: name})
        return self.with_records(item, (*self.records_of(item), new))

    def without_rows(self, item: Check, rows: Sequence[int]) -> Check:
        return self.with_records(item, edits.removed(self.records_of(item), rows))

    def move(self, rows: Sequence[int], by: int) -> bool:
        """Move rows a place up (−1) or down (1), and say whether there was room."""
        check = self.document.check
        if not check or not self.can_move or not all(0 <= r + by < len(self.records) for r in rows):
            return False
        changed = self.with_records(check, moved(self.records_of(check), rows, by))
        self.document.edit_item(f"move {self.noun}", changed)
        return True


class NamedRows(CheckRows):
    """Formulas refer to these rows by name, so renaming one changes the formulas too."""

    stem = ""  # of a new row's name

    def appended(self, check: Check, name: str) -> Check:
        """Return the check with a new row of this name. Raises InputError if that is taken."""
        raise NotImplementedError

    def identity(self, row: int) -> Hashable:
        return str(self.records[row].name)

    def unit_reading(self, row: int) -> str:
        """Say how the row's unit is read, if units are converted."""
        check = self.document.check
        return unit_reading(check, self.records[row].unit) if check else ""

    def tooltip(self, row: int, field: Field) -> str:
        reading = self.unit_reading(row) if field.key == "unit" else ""
        return reading or super().tooltip(row, field)

    def changed(self, check: Check, row: int, changes: Mapping[str, Any]) -> Check:
        """Apply changes other than that of the name."""
        return super().with_changes(check, row, changes)

    def with_changes(self, item: Check, row: int, changes: Mapping[str, Any]) -> Check:
        if "name" in changes:
            item = check_edits.renamed(item, self.records_of(item)[row].name, changes["name"])
        return self.changed(item, row, {k: v for k, v in changes.items() if k != "name"})

    def with_new_row(self, item: Check, name: str = "") -> Check:
        return self.appended(item, name or edits.unused_name(self.stem, item.names(), ""))

    def without_rows(self, item: Check, rows: Sequence[int]) -> Check:
        return check_edits.without_names(item, [self.records[row].name for row in rows])
