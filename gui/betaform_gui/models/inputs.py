"""Model the variables and the constants of the selected check, as one list of inputs."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from betaform import Check, Choice
from betaform.distributions.families import FAMILIES
from betaform.distributions.specification import InputForm, Specified
from betaform.editing import checks as check_edits
from betaform.editing import inputs as input_edits
from betaform.editing import variables as variable_edits
from betaform.editing.choices import filled_by
from betaform.editing.lines import read_details, require_no_comma_in_name, split_details
from betaform.editing.steps import read_definition
from betaform.errors import Problem, refusal
from betaform.library.offers import models_for, with_offered_model
from betaform.library.variables import VariableModel
from betaform.number_text import exact_percent
from betaform.project.types import DURATIONS, KEYS_WITH_UNIT, Constant, Variable
from betaform.wording import cited
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.office_library import OfficeLibrary
from betaform_gui.forms.fields import INPUT_FIELDS, Field
from betaform_gui.models.rows import NamedRows, with_entries
from betaform_gui.text import entry_text

_LIBRARY = "library:"  # before a model's number, among the choices of distribution
_KEYS = {"characteristic": "value", "action": "kind"}
_MEANINGS = {label.casefold(): key for key, label in input_edits.MEANINGS.items()}
_DETAILS = {
    word.casefold(): field.key
    for field in INPUT_FIELDS
    if field.key not in ("name", "value", "form")
    for word in (field.key, field.title)
}
ANSWERS = ("kind_confirmed", "tail_confirmed", "sample_kept")
_ROLES = {"r": "resistance", "s": "load", "automatic": "", "auto": ""}


class InputsModel(NamedRows):
    """This model has a row per input. `value` is a variable's xk, and `kind` may be an action."""

    holder, noun, stem, can_move = "inputs", "input", "X", False
    office: OfficeLibrary

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, INPUT_FIELDS)
        self._wanted_form: tuple[str, InputForm] = ("", "mean")  # where no entry tells yet
        # The models among the last choices, since the office's may change while one is picked.
        self._offered: dict[str, VariableModel] = {}

    def records_of(self, item: Check) -> tuple[Any, ...]:
        return input_edits.in_sheet_order(item)

    def row_of(self, name: str) -> int:
        """Return the row of the input with this name."""
        return [record.name for record in self.records].index(name)

    def filler(self, row: int) -> Choice | None:
        """Return the named section or grade that fills an input, if any does."""
        check = self.document.check
        return filled_by(check, self.records[row].name) if check else None

    def offers(self, row: int) -> list[VariableModel]:
        """List the library's models for an input, with the office's own first."""
        return models_for(self.records[row], self.office.models)

    def specified(self, row: int) -> Specified | None:
        """Return the distribution of a variable, or None unless its entries are valid."""
        return self._specified(self.records[row].name)

    def _specified(self, name: str) -> Specified | None:
        return outcome.variables.get(name) if (outcome := self.evaluator.current) else None

    def owns(self, row: int, problem: Problem) -> bool:
        return self.records[row].name in (problem.variable, problem.constant)

    def key_of(self, problem: Problem) -> str | None:
        if problem.field is None:
            return "name" if problem.variable else "value"
        check = self.document.check
        if problem.field == "mean" and problem.missing and check and check.has_code:
            return "value"  # a sheet shows xk, which will do as well
        if problem.field == "by_duration":
            needed = {"permanent", *(record.duration for record in self.records)}
            given = dict(self.records[self.row_of(problem.constant or "")].by_duration)
            lacking = (key for key in DURATIONS if key in needed and key not in given)
            return f"by_duration.{next(lacking, 'permanent')}"
        return _KEYS.get(problem.field, problem.field)

    def value(self, row: int, key: str) -> Any:
        record = self.records[row]
        is_variable = isinstance(record, Variable)
        if key == "kind":
            return record.action or record.kind
        if key == "value" and is_variable:
            return record.characteristic
        if key in ANSWERS:
            return "yes" if getattr(record, key, False) else ""
        if key == "form":
            return self.form(row) if is_variable else None
        return super().value(row, key) if hasattr(record, key.partition(".")[0]) else None

    def form(self, row: int) -> InputForm:
        """Tell whether a variable is given by its mean, its xk or native parameters."""
        name, wanted = self._wanted_form
        variable = self.records[row]
        return variable_edits.form_of(variable, wanted if name == variable.name else "mean")

    def implied(self, row: int) -> Mapping[str, float | str]:
        check = self.document.check
        return {"kind": "choose…" if check and check.has_code else "", **self._derived(row)}

    def _derived(self, row: int) -> Mapping[str, float | str]:
        record, result = self.records[row], self.evaluator.fresh
        if isinstance(record, Constant):
            if record.by_duration:
                return {"value": "varies", "distribution": "by duration"}
            value = {"value": float(result.model.constants[record.name])} if result else {}
            choice = self.filler(row)
            origin = f"from {choice.label.lower()}" if choice else "constant"
            return {**value, "distribution": origin}
        if not (specified := self.specified(row)):
            return {}
        values = variable_edits.implied_values(specified)
        return {
            **values,
            "value": values.get("characteristic", ""),
            "role": (result.variables[record.name].role if result else "") or "",
            "intervals": record.repetitions or "",
        }

    def context(self, row: int) -> object:
        return self._wanted_form

    def shown_text(self, row: int, field: Field, text: str) -> str:
        """Return a cell's text, marking a distribution that is cut, repeated or mixed."""
        words, record = super().shown_text(row, field, text), self.records[row]
        if field.key == "source" and isinstance(record, Variable):
            return cited(record)
        if field.key == "distribution":
            if record.truncate_below is not None or record.truncate_above is not None:
                words += " cut"
            if record.repetitions is not None:
                words += f" ×{entry_text(record.repetitions)}"
            if record.response_cov is not None:
                words += " mix"
        return words

    def choices_at(self, row: int, field: Field) -> Mapping[str, str]:
        if field.key != "distribution":
            return field.choices
        self._offered = {f"{_LIBRARY}{n}": model for n, model in enumerate(self.offers(row))}
        return {**{key: _label(model) for key, model in self._offered.items()}, **field.choices}

    def parsed(self, field: Field, text: str) -> Any:
        word = text.strip().casefold()
        if field.key == "distribution":
            return "" if word == "constant" else variable_edits.family_key(text.strip())
        if field.key in ANSWERS:
            return word == "yes"
        if field.key == "duration":
            return next((key for key, label in DURATIONS.items() if label == word), word)
        if field.key in ("kind", "role"):
            return (_MEANINGS if field.key == "kind" else _ROLES).get(word, word)
        entry = super().parsed(field, text)
        # A percentage keeps its sign where a unit applies, since that may be % too.
        has_unit = field.key in (*KEYS_WITH_UNIT, "value", "companion_mean", "companion_std")
        is_percentage = isinstance(entry, float) and word.endswith("%")
        return exact_percent(entry) if has_unit and is_percentage else entry

    def appended(self, check: Check, name: str) -> Check:
        return check_edits.with_constant(check, name)

    def with_line(self, item: Check, line: str, pasted: bool = False) -> Check:
        """Add `b = 400 mm, geometry`. If it is pasted, an input of that name takes the entries."""
        require_no_comma_in_name(line)
        definition, details = split_details(line)
        name, unit, text = read_definition(definition)
        number, unit = (text, unit) if unit else input_edits.split_unit(text)
        value = self.parsed(self.fields[self.column_of("value")], number)
        changes = {
            key: self.parsed(self.fields[self.column_of(key)], own)
            for key, own in read_details(details, _DETAILS).items()
        }
        if text and "mean" in changes:
            raise refusal(f"Give {name} either a value, which is its xk, or a mean.")
        is_known = any(record.name == name for record in self.records_of(item))
        if not (pasted and is_known and (text or changes)):
            item = input_edits.with_new_input(item, name, value, unit)
        if text and (is_known or changes.keys() & {"bias", "fractile"}):
            changes["value"] = value
        if unit:
            changes["unit"] = unit
        item, row = self.row_for(item, {"name": name}, None)
        return self.changed(item, row, changes)

    def row_for(self, item: Any, changes: Mapping[str, Any], row: int | None) -> tuple[Any, int]:
        """Find the row for pasted cells by name, since a pasted kind moves it to another group."""
        name = changes.get("name")
        if name is None:
            if row is None or row >= len(self.records):
                raise refusal("It has more rows than there are inputs.")
            name = self.records[row].name
        elif not name:
            raise refusal("The name is missing.")
        if all(record.name != name for record in self.records_of(item)):
            item = self.appended(item, name)
        return item, [record.name for record in self.records_of(item)].index(name)

    def change(self, row: int, changes: Mapping[str, Any], typing: Hashable) -> None:
        check, record = self.document.check, self.records[row]
        if check and (model := self._offered.get(changes.get("distribution", ""))):
            changed, note = with_offered_model(check, record.name, model, self.office.models)
            self.noted.emit(note)
            self.document.edit_item(f"take {record.name} from the library", changed)
        elif check and "form" in changes:
            self._wanted_form = record.name, changes["form"]
            variable = variable_edits.in_form(record, changes["form"], self.specified(row))
            changed = input_edits.with_input(check, variable)
            self.document.edit_item(f"change how {record.name} is given", changed)
            self.evaluator.updated.emit()  # the form may be all that has changed
        else:
            super().change(row, changes, typing)

    def changed(self, check: Check, row: int, changes: Mapping[str, Any]) -> Check:
        name, own = self.records_of(check)[row].name, dict(changes)
        own.pop("form", None)  # it follows from the entries
        check = self._scattering(check, name, own)
        record = input_edits.input_named(check, name)
        if "kind" in own:
            before, record = record, input_edits.declared(record, own.pop("kind"))
            if isinstance(record, Constant) and record != before:
                scatters = bool(record.action) or record.kind == "model"
                record = replace(record, scatter_open=scatters)
        if isinstance(record, Constant) and changes.get("distribution") == "":
            record = replace(record, scatter_open=False)
        if isinstance(record, Variable):
            own = {"characteristic" if k == "value" else k: v for k, v in own.items()}
            own = _held(record, own)
            return input_edits.with_input(
                check, variable_edits.edited(record, own, self._specified(name))
            )
        if own.get("value") is not None:
            record = replace(record, by_duration=())
        elif any(key.startswith("by_duration") and own[key] is not None for key in own):
            own["value"] = None
        return input_edits.with_input(check, with_entries(record, _held(record, own)))

    def _scattering(self, check: Check, name: str, changes: dict[str, Any]) -> Check:
        """Make the input a variable or a constant, as the changes ask."""
        family = changes.get("distribution")
        if family == "":
            del changes["distribution"]
            return input_edits.as_constant(check, name, self._specified(name))
        spread = any(changes.get(key) is not None for key in ("mean", "cov", "std"))
        if family or spread:
            return input_edits.as_variable(check, name, family or "normal")
        return check


def _held(record: Variable | Constant, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Drop the empty cells that do not apply to this input, and refuse any filled one."""
    foreign = [key for key in changes if not hasattr(record, key.partition(".")[0])]
    for key in (k for k in foreign if changes[k] not in (None, "") and k not in ANSWERS):
        title = next(field.title for field in INPUT_FIELDS if field.key == key)
        noun = "variable" if isinstance(record, Variable) else "constant"
        raise refusal(f"'{record.name}' is a {noun}, so it has no '{title}'.")
    return {key: value for key, value in changes.items() if key not in foreign}


def _label(model: VariableModel) -> str:
    spread = f", {entry_text(model.cov, percent=True)}" if model.cov is not None else ""
    family = FAMILIES.get(model.distribution)  # an office's file may name one that there is not
    return f"{model.title} ({model.set}): {family.label if family else model.distribution}{spread}"
