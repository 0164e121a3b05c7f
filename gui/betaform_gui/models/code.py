"""Model the hand-written combinations, with a row for each and a column for each variable."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt

from betaform import Check
from betaform.binding.written_factors import FAVOURABLE, FAVOURABLE_ROW, WHOLE_RESISTANCE
from betaform.editing import checks as check_edits
from betaform.errors import Problem
from betaform.project import edits
from betaform.project.types import Combination, Variable
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import CONSTANT_FIELDS, Field
from betaform_gui.models.records import Index, RowsModel
from betaform_gui.models.rows import NamedRows

_NAME = Field("combination name", "Combination", "The combination's name.", "text")
_WHOLE = Field(
    WHOLE_RESISTANCE, "Whole R", "A factor that divides the whole resistance: γ_R, or 1/φ."
)
_MEANING = (
    "The factor on {}: a number, or a formula of the factors. It multiplies a load's "
    "characteristic value and divides a resistance's. Empty means 1."
)


class CombinationsModel(RowsModel):
    """This model lists the combinations. Its last row has the factors of loads that help."""

    noun = "combination"

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, (_NAME,))

    def refresh(self) -> None:
        inputs = check.inputs() if (check := self.document.check) else ()
        names = [item.name for item in inputs if isinstance(item, Variable) or item.action]
        own = (Field(name, name, _MEANING.format(name)) for name in names)
        self.set_fields((_NAME, *own, _WHOLE))
        super().refresh()

    def read(self) -> Sequence[Any]:
        if not (check := self.document.check) or not check.combinations:
            return ()
        rows = (*check.combinations, Combination(name=FAVOURABLE_ROW, factors=check.favourable))
        return [{_NAME.key: row.name, **dict(row.factors)} for row in rows]

    def names(self) -> list[str]:
        return (
            [c.name for c in check.factors + check.constants]
            if (check := self.document.check)
            else []
        )

    def value(self, row: int, key: str) -> Any:
        return self.records[row].get(key)

    def implied(self, row: int) -> Mapping[str, float | str]:
        result = self.evaluator.fresh
        if not result:
            return {}
        factors = [*result.model.factors.combinations.values(), result.model.factors.favourable]
        return {name: float(factor) for name, factor in factors[row].items()}

    def shown_text(self, row: int, field: Field, text: str) -> str:
        """Show a factor's value. Its formula appears only while the cell is edited."""
        return self.implied_text(row, field) or text

    def owns(self, row: int, problem: Problem) -> bool:
        last = row == len(self.records) - 1
        return (
            problem.table == FAVOURABLE
            if last
            else (problem.table, problem.row) == (self.noun, row)
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        fixed = index.row() == len(self.records) - 1 and index.column() == 0
        return super().flags(index) & ~Qt.ItemFlag.ItemIsEditable if fixed else super().flags(index)

    def records_of(self, item: Check) -> tuple[Any, ...]:
        return item.combinations

    def with_changes(self, item: Check, row: int, changes: Mapping[str, Any]) -> Check:
        favourable = row >= len(item.combinations)
        own = Combination(factors=item.favourable) if favourable else item.combinations[row]
        for key, value in changes.items():
            if key == _NAME.key:
                own = replace(own, name=value)
            else:
                own = replace(own, factors=check_edits.with_factor(own.factors, key, value))
        if favourable:
            return replace(item, favourable=own.factors)
        # A factor that is typed after the action has changed answers the warning about that.
        variables = (
            replace(v, factored_as=v.action) if v.factored_as and v.name in changes else v
            for v in item.variables
        )
        combinations = edits.replaced(item.combinations, row, own)
        return replace(item, combinations=combinations, variables=tuple(variables))

    def row_for(self, item: Check, changes: Mapping[str, Any], row: int | None) -> tuple[Any, int]:
        name, last = changes.get(_NAME.key), len(item.combinations)
        if name == FAVOURABLE_ROW or (name is None and row == len(self.records) - 1):
            return item, last
        if name in (names := [each.name for each in item.combinations]):
            return item, names.index(name)
        return super().row_for(item, changes, row)

    def with_new_row(self, item: Check, name: str = "") -> Check:
        name = edits.unused_name(name or "Combination", [each.name for each in item.combinations])
        return replace(item, combinations=(*item.combinations, Combination(name=name)))

    def without_rows(self, item: Check, rows: Sequence[int]) -> Check:
        kept = edits.removed(item.combinations, rows)
        cleared = not kept or len(item.combinations) in rows
        return replace(item, combinations=kept, favourable=() if cleared else item.favourable)

    def new_row(self) -> int:
        return len(self.records) - 2


class FactorsModel(NamedRows):
    """This model lists the named factors of hand-written combinations, which are constants."""

    holder, noun, stem = "factors", "factor", "gamma"

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, CONSTANT_FIELDS)

    def owns(self, row: int, problem: Problem) -> bool:
        return bool(problem.constant == self.records[row].name)

    def key_of(self, problem: Problem) -> str | None:
        return problem.field if problem.field in ("name", "unit") else "value"

    def implied(self, row: int) -> Mapping[str, float | str]:
        result = self.evaluator.fresh
        return {"value": float(result.model.constants[self.records[row].name])} if result else {}

    def appended(self, check: Check, name: str) -> Check:
        return check_edits.with_constant(check, name, self.holder)
