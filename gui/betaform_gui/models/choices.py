"""Model the sections and grades that the selected check takes by name."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from betaform import Check, Choice
from betaform.catalogues.tables import CATALOGUES, Catalogue, Product, catalogue
from betaform.editing import choices as choice_edits
from betaform.errors import Problem
from betaform.number_text import rounded
from betaform.present.choices import OWN_VALUES
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import Field
from betaform_gui.models.rows import CheckRows
from betaform_gui.text import local

_MOST_PROPERTIES = 30
_NEW_INPUT = "+"
# A catalogue is read only when it is used, so its properties go by number.
TIES = tuple(f"tie.{number}" for number in range(_MOST_PROPERTIES))
FIELDS = (
    Field("label", "Label", "What is chosen. A schedule's column has this heading.", "text"),
    Field("name", "Name", "Type a few letters or digits of a name, and press Enter.", "choice"),
    Field("catalogue", "Catalogue", "Where the names come from.", "choice", CATALOGUES),
    Field("thickness", "Thickness", "The input that the strength depends on.", "choice"),
    *(
        Field(key, "Section or grade", "The input that takes this property.", "choice")
        for key in TIES
    ),
)


class ChoicesModel(CheckRows):
    """This model has a row for each choice. A tie names the input that takes a property."""

    noun, holder, record = "section or grade", "choices", Choice

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, FIELDS)

    def table(self, row: int) -> Catalogue | None:
        """Return the row's catalogue, or None if its file names one that does not exist."""
        key = self.records[row].catalogue
        return catalogue(key) if key in CATALOGUES else None

    def ties(self, row: int) -> dict[str, str]:
        """Map each of the row's ties to the property that it stands for."""
        table = self.table(row)
        return dict(zip(TIES, table.properties if table else (), strict=False))

    def key_of(self, problem: Problem) -> str | None:
        return TIES[0] if problem.field == "fills" else problem.field or "name"

    def value(self, row: int, key: str) -> Any:
        if key not in TIES:
            return super().value(row, key)
        own = self.ties(row).get(key)
        return ", ".join(name for name, taken in self.records[row].fills if taken == own)

    def implied(self, row: int) -> Mapping[str, float | str]:
        gives = ", ".join(name for name, _ in self.records[row].fills)
        return {"name": OWN_VALUES, "gives": gives} | dict.fromkeys(TIES, "–")

    def ink(self, row: int, key: str) -> str:
        return "muted"

    def shown_text(self, row: int, field: Field, text: str) -> str:
        """Return a cell's text, with "not" before a name whose numbers the check lacks."""
        check = self.document.check
        if field.key == "name" and check and choice_edits.differs(check, row):
            return f"not {text}"
        return super().shown_text(row, field, text)

    def context(self, row: int) -> object:
        if result := self.evaluator.fresh:
            return bool(result.model.choices[row].differing)
        check = self.document.check
        return check and choice_edits.differs(check, row)

    def tooltip(self, row: int, field: Field) -> str:
        return problem.message if (problem := self.problem(row, field.key)) else ""

    def choices_at(self, row: int, field: Field) -> Mapping[str, str]:
        table, check = self.table(row), self.document.check
        if not table or not check or field.key == "catalogue":
            return field.choices
        if field.key == "name":
            return {each.name: _label(each, table) for each in table.products} | {"": OWN_VALUES}
        if field.key == "thickness":
            return {name: name for name in choice_edits.inputs_like(check, "mm")}
        own = table.properties.get(self.ties(row).get(field.key, ""))
        names = choice_edits.inputs_like(check, own.unit) if own else []
        return {_NEW_INPUT: "a new input", **{name: name for name in names}, "": "none"}

    def found(self, row: int, field: Field, search: str) -> list[str] | None:
        if field.key != "name" or not (table := self.table(row)):
            return None
        own_values = [""] * OWN_VALUES.startswith(search.strip().casefold())
        return [each.name for each in table.search(search)] + own_values

    def setData(self, index: Any, value: Any, *role: Any) -> bool:
        """Set a cell. Choosing the same name again takes its numbers, if the file had others."""
        row, field = index.row(), self.fields[index.column()]
        if field.key == "name" and value and value == self.text(row, field) and self.context(row):
            self.change(row, {"name": value}, None)
            return True
        return super().setData(index, value, *role)

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        if (check := self.document.check) and (name := changes.get("name")):
            self.document.edit_item(f"choose {name}", self.with_changes(check, row, changes))
        else:
            super().change(row, changes, typing)

    def with_changes(self, item: Check, row: int, changes: Mapping[str, Any]) -> Check:
        for key, value in changes.items():
            if key in TIES:
                name = None if value == _NEW_INPUT else value
                item = choice_edits.tied(item, row, self.ties(row)[key], name)
            elif key == "name" and value:
                item = choice_edits.named(item, row, value)
            elif key == "catalogue" and value != item.choices[row].catalogue:
                known = catalogue(value).properties
                fills = tuple(each for each in item.choices[row].fills if each[1] in known)
                item = super().with_changes(item, row, {key: value, "name": "", "fills": fills})
            else:
                item = super().with_changes(item, row, {key: value})
        return item

    def with_new_row(self, item: Check, name: str = "") -> Check:
        return choice_edits.with_new_choice(item, name)

    def row_for(self, item: Any, changes: Mapping[str, Any], row: int | None) -> tuple[Any, int]:
        """Find the row for pasted cells: that of their label, or else the one at the cursor."""
        if (label := changes.get("label")) and label in [each.label for each in item.choices]:
            return item, choice_edits.row_of(item, label)
        if row is not None and row < len(item.choices):
            return item, row
        return replace(item, choices=(*item.choices, Choice())), len(item.choices)


def _label(product: Product, table: Catalogue) -> str:
    if not table.weighed_by:
        return product.name
    weight = f"{local(rounded(product.value(table.weighed_by), 3))}"
    return f"{product.name}   ({weight} {table.properties[table.weighed_by].unit})"
