"""Define the bases of the models for a check's rows: inputs, steps, conditions and so on."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from betaform import Check
from betaform.analysis.results import CheckResult
from betaform.editing import checks as check_edits
from betaform.editing.inputs import split_unit
from betaform.editing.quantities import in_own_unit
from betaform.editing.steps import moved
from betaform.errors import Problem
from betaform.present.units import unit_reading
from betaform.project import edits
from betaform.project.types import KEYS_WITH_UNIT
from betaform_gui.forms.fields import Field
from betaform_gui.models.records import RowsModel
from betaform_gui.text import entry_text, read_entry

_IN_OWN_UNIT = (*KEYS_WITH_UNIT, "value", "companion_mean", "companion_std")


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

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        """Start each keystroke from the row's earlier unit, since `5 kN` may become `5 kN/m`."""
        if typing and changes.keys() & _IN_OWN_UNIT and (check := self.document.check):
            before = self.document.before_typing(check.identity)
            if isinstance(before, Check):
                changes = {**changes, "unit": self.records_of(before)[row].unit}
        super().change(row, changes, typing)

    def with_units_read(self, check: Check, row: int, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Return the changes with each number that has a unit, as `7500 mm`, in the row's unit."""
        own = dict(changes)
        for key in (key for key in _IN_OWN_UNIT if isinstance(own.get(key), str)):
            text, typed_unit = split_unit(own[key])
            number, doubt = read_entry(text)
            if not typed_unit or not isinstance(number, float):
                continue
            unit = own.get("unit", self.records_of(check)[row].unit)
            if found := in_own_unit(check, number, typed_unit, unit):
                own[key], own["unit"] = found
                if doubt or (isinstance(own[key], float) and own[key] != number):
                    reading = f"{entry_text(own[key])} {own['unit']}"
                    self.noted.emit(f"Read '{changes[key].strip()}' as {reading}.")
        return own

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
        others = {k: v for k, v in changes.items() if k != "name"}
        return self.changed(item, row, self.with_units_read(item, row, others))

    def with_new_row(self, item: Check, name: str = "") -> Check:
        return self.appended(item, name or edits.unused_name(self.stem, item.names(), ""))

    def without_rows(self, item: Check, rows: Sequence[int]) -> Check:
        return check_edits.without_names(item, [self.records[row].name for row in rows])
