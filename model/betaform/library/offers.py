"""Offer the library's models for an input whose kind or action is declared."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from betaform.editing.checks import with_uses_replaced, with_variable
from betaform.editing.inputs import declarations_of, input_named, with_input
from betaform.errors import refusal
from betaform.formula.units import same_unit
from betaform.library.variables import VariableModel, standard_models
from betaform.project.edits import unused_name
from betaform.project.entries import Entry
from betaform.project.types import Check, Constant, Input, Variable

# Actions that the library has no models of their own for, and whose models are nearest.
_MODELLED_AS = {"earth": "permanent", "snow-high": "snow"} | dict.fromkeys(
    ("assembly", "shops"), "imposed"
)


@cache
def _models() -> tuple[VariableModel, ...]:
    return tuple(standard_models())


def models_for(item: Input, own: Sequence[VariableModel] = ()) -> list[VariableModel]:
    """List the models that suit the input's kind or action, with the office's `own` first."""
    models = (*own, *_models())
    if item.action:
        return [m for m in models if m.action in (item.action, _MODELLED_AS.get(item.action))]
    return [model for model in models if item.kind and model.input_kind == item.kind]


def with_offered_model(
    check: Check, name: str, model: VariableModel, own: Sequence[VariableModel] = ()
) -> tuple[Check, str]:
    """Give an input a model around its own xk, and say what else that changed."""
    old, models = input_named(check, name), (*own, *_models())
    size: Entry = old.value if isinstance(old, Constant) else old.characteristic
    if size is None and isinstance(old, Variable) and not (old.fractile or old.bias):
        size = old.mean
    if size is None and old.kind == "model":
        size = 1.0
    if model.unit_is_fixed and old.unit and not same_unit(old.unit, model.unit):
        raise refusal(f"This model holds in {model.unit} only.", f"Give {name} in that unit.")
    made = model.variable(name, size, old.unit)
    kept: dict[str, Any] = declarations_of(old)
    kept |= {"unit": made.unit, "source": made.source}
    if not old.description or any(old.description == each.title for each in models):
        kept["description"] = made.description
    if isinstance(old, Variable):
        kept |= {"response_cov": old.response_cov, "factored_as": old.factored_as}
    return _with_partner(with_input(check, replace(made, **kept)), name, model, models)


def _with_partner(
    check: Check, name: str, model: VariableModel, models: Sequence[VariableModel]
) -> tuple[Check, str]:
    """Add the model factor that goes with a load's model, and say so in words."""
    partner = next((m for m in models if (m.title, m.set) == (model.partner, model.set)), None)
    if partner is None:
        return check, ""
    if present := next((v for v in check.variables if v.model_title == partner.title), None):
        return check, f"This model goes with {present.name}: see that it multiplies {name}."
    own = unused_name(partner.symbol, check.names(), "")
    factor = replace(partner.variable(own, partner.characteristic, ""), kind="model")
    added = with_input(with_variable(check, own), factor)
    multiplied = with_uses_replaced(added, name, f"({own}*{name})")
    if multiplied == added:
        return added, f"This model goes with the factor {own}: write {own}*{name} in the formulas."
    return multiplied, f"This model goes with the factor {own}, which now multiplies {name}."
