"""Tabulate the inputs of a worked check."""

from collections.abc import Mapping

from betaform import wording
from betaform.binding.choices import size_entry
from betaform.binding.entries import is_formula
from betaform.binding.model import Model
from betaform.formula.layout import unit_text
from betaform.number_text import rounded
from betaform.present.worked.derived import derived_inputs
from betaform.present.worked.digits import Carried
from betaform.project.types import ACTIONS, DURATIONS, INPUT_KINDS, Constant, Variable
from betaform.table import Column, Table

_TITLES = ("Symbol", "Description", "Value", "Unit", "Kind", "Source")


def inputs_table(model: Model, given: Mapping[str, Carried]) -> Table:
    """Tabulate each input with the value that the worked steps start from: its own, or its xk."""
    order = ["geometry", "material", "coefficient", "", "action", "partial-factor", "model"]

    def place(item: Variable | Constant) -> int:
        kind = "action" if item.action else item.kind
        return order.index(kind) if kind in order else len(order)

    derived = derived_inputs(model, given)
    chosen = {name: each.name for each in model.choices for name, _ in each.choice.fills}
    rows = []
    for item in sorted(model.check.inputs(), key=place):
        number = given[item.name]
        value: str = rounded(number.printed, max(number.printed_digits, 7))
        description = item.description
        if table := model.loading.by_duration.get(item.name):
            value = "–"
            values = ", ".join(f"{rounded(float(v), 9)} {DURATIONS[k]}" for k, v in table.items())
            description = "; ".join(filter(None, (description, values)))
        elif is_formula(entry := size_entry(item)) and item.name not in derived:
            description = "; ".join(filter(None, (description, f"= {entry}")))
        unit = unit_text(item.unit) if model.check.units == "convert" else item.unit
        source = chosen.get(item.name) or ("derived" if item.name in derived else _source(item))
        rows.append([item.name, description, value, unit, _kind(model, item), source])
    return Table([Column(title, numeric=title == "Value") for title in _TITLES], rows)


def _source(item: Variable | Constant) -> str:
    """Name the source of an input's value. A library model gives only scatter, so it is none."""
    if isinstance(item, Constant):
        return item.source
    return "" if item.source_set else wording.cited(item)


def _kind(model: Model, item: Variable | Constant) -> str:
    if not item.action:
        if item.kind == "model":
            return "model factor"
        if item in model.check.factors and not item.kind:
            return "code factor"
        plain = "variable" if isinstance(item, Variable) else "constant"
        return INPUT_KINDS[item.kind] if item.kind else plain
    details = [
        f"{ACTIONS[item.action]} action",
        DURATIONS[item.duration] if item.duration and item.is_variable_action else "",
        item.group and f"group '{item.group}'",
        item.exclusive and f"one of '{item.exclusive}' at a time",
    ]
    return ", ".join(filter(None, details))
