"""Model the steps, conditions and failure modes of the selected check, with their results."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from betaform import Check, wording
from betaform.analysis.code_check import ModeCheck
from betaform.analysis.draft import Draft, draft_steps
from betaform.analysis.results import CheckResult, ModeResult
from betaform.analysis.steps import StepResult, step_results
from betaform.binding.loading import national_values
from betaform.editing import checks as check_edits
from betaform.editing import sides
from betaform.editing.codes import with_mode_code
from betaform.editing.lines import with_mode_line
from betaform.editing.steps import with_step, with_step_line
from betaform.errors import Problem, refusal
from betaform.number_text import fixed, rounded
from betaform.project import edits
from betaform.project.types import FORMULA_KEYS, Condition, Step
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import CONDITION_FIELDS, MODE_FIELDS, STEP_FIELDS, Field
from betaform_gui.models.check import is_about_check, own_key
from betaform_gui.models.rows import CheckRows, NamedRows, with_entries
from betaform_gui.text import local

_MET, _NOT_MET = "✓", "✗"


def _figure(value: float | None) -> str:
    return local(rounded(value, zeros=True))


class StepsModel(NamedRows):
    """This model lists each step, with its value in the code check and at the design point."""

    holder, noun, stem = "steps", "step", "s"

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, STEP_FIELDS)
        self._values: dict[str, StepResult] = {}
        self._values_of: CheckResult | None = None
        self._drafts: dict[str, Draft] = {}

    def refresh(self) -> None:
        if (result := self.result) is not self._values_of:
            self._values, self._values_of = step_results(result) if result else {}, result
        outcome = self.evaluator.current
        self._drafts = draft_steps(outcome.check) if outcome and outcome.problems else {}
        super().refresh()

    def owns(self, row: int, problem: Problem) -> bool:
        return bool(problem.step == self.records[row].name)

    def implied(self, row: int) -> Mapping[str, float | str]:
        name = self.records[row].name
        found: dict[str, float | str] = {}
        own, draft = self._values.get(name), self._drafts.get(name)
        if own and (not draft or draft.unit == own.unit):
            found = {
                "in_code": _figure(own.mode.at.values[name] if own.mode else own.code),
                "design_point": _figure(own.design_point),
                "unit": own.unit,
            }
        return found | {"in_code": _figure(draft.value), "unit": draft.unit} if draft else found

    def appended(self, check: Check, name: str) -> Check:
        return with_step(check, Step(name=name))

    def with_line(self, item: Check, line: str, pasted: bool = False) -> Check:
        return with_step_line(item, line, redefine=pasted)


class ConditionsModel(CheckRows):
    """This model lists each condition, and whether it holds."""

    holder, noun, record = "conditions", "condition", Condition

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, CONDITION_FIELDS)

    def text(self, row: int, field: Field) -> str:
        if field.key == "code_only":
            rule = self.records[row]
            return "apart" if rule.apart_from_beta else "code" if rule.code_only else "both"
        return super().text(row, field)

    def parsed(self, field: Field, text: str) -> Any:
        return text if field.key == "code_only" else super().parsed(field, text)

    def with_changes(self, item: Any, row: int, changes: Mapping[str, Any]) -> Any:
        if "code_only" in changes:
            chosen = changes["code_only"]
            flags = {"code_only": chosen in ("code", "apart"), "apart_from_beta": chosen == "apart"}
            changes = {**changes, **flags}
        return super().with_changes(item, row, changes)

    def implied(self, row: int) -> Mapping[str, float | str]:
        result = self.result
        known = result.model.check.conditions[row : row + 1] if result else ()
        if not result or not known or known[0].holds != self.records[row].holds:
            return {}
        sign = _MET if self.ink(row, "state") == "pass" else _NOT_MET
        return {"state": f"{sign} {wording.condition_state(result, row)}"}

    def ink(self, row: int, key: str) -> str:
        if not (result := self.result) or row in result.broken_conditions:
            return "fail"
        parts = result.parts or (result,)
        return "doubt" if any(row in part.broken_at_design_point for part in parts) else "pass"


class ModesModel(CheckRows):
    """This model lists each failure mode, with its E_d, R_d, utilisation and β."""

    holder, noun = "modes", "failure mode"

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator, MODE_FIELDS)

    def owns(self, row: int, problem: Problem) -> bool:
        if not is_about_check(problem):
            return False
        if problem.mode:
            return bool(problem.mode == self.records[row].name)
        return problem.field == "name" or (
            problem.field in FORMULA_KEYS and not self.records[row].name
        )

    def key_of(self, problem: Problem) -> str | None:
        return own_key(problem)

    def value(self, row: int, key: str) -> Any:
        if key == "form":
            return "sides" if self.records[row].g is None else "g"
        if key == "negative_is_harmless":
            return "harmless" if self.records[row].negative_is_harmless else "ask"
        return super().value(row, key)

    def parsed(self, field: Field, text: str) -> Any:
        is_flag = field.key == "negative_is_harmless"
        return text == "harmless" if is_flag else super().parsed(field, text)

    def _results(self, row: int) -> tuple[ModeCheck | None, ModeResult | None]:
        result = self.result
        names = [mode.name for mode in result.model.check.modes] if result else []
        if not result or self.records[row].name not in names:
            return None, None
        number = names.index(self.records[row].name)
        by_code = result.code.modes[number : number + 1] if result.code else ()
        return next(iter(by_code), None), result.all_modes[number]

    def implied(self, row: int) -> Mapping[str, float | str]:
        (by_code, by_beta), mode = self._results(row), self.records[row]
        found: dict[str, float | str] = {}
        if (check := self.document.check) and mode.code:
            values = national_values(replace(check, code=mode.code, code_values=(), modes=()))
            found |= {f"code_values.{key}": "default" for key in values}
        if by_beta:
            sign = {"pass": _MET, "fail": _NOT_MET, "unresolved": "?", None: ""}[by_beta.status]
            found["beta"] = f"{sign} {local(fixed(by_beta.beta))}".strip()
        if by_code and (result := self.result):
            used = local(wording.utilisation_text(by_code.utilisation, by_code.met))
            if not math.isfinite(by_code.utilisation):
                used = "" if by_code.load is not None else f"g {_figure(by_code.margin)}"
            actions = local(wording.factored_actions(result, by_code))
            found |= {
                "E_d": _figure(by_code.load),
                "R_d": _figure(by_code.resistance),
                "unit": by_code.unit,
                "utilisation": f"{_MET if by_code.met else _NOT_MET} {used}",
                "combination": f"{by_code.at.combination}: {actions}".rstrip(": "),
            }
        return found

    def ink(self, row: int, key: str) -> str:
        by_code, by_beta = self._results(row)
        if key == "utilisation" and by_code:
            return "pass" if by_code.met else "fail"
        if key == "beta" and by_beta and by_beta.status:
            return "doubt" if by_beta.status == "unresolved" else by_beta.status
        return "text"

    def with_changes(self, item: Check, row: int, changes: Mapping[str, Any]) -> Check:
        mode, own = item.modes[row], dict(changes)
        if form := own.pop("form", None):
            mode = (sides.as_single_formula if form == "g" else sides.as_resistance_and_load)(mode)
        if "code" in own:
            mode = with_mode_code(item, mode, own.pop("code"))
        # An empty cell must not give the mode both forms.
        own = {k: v for k, v in own.items() if k not in FORMULA_KEYS or v or getattr(mode, k)}
        return replace(item, modes=edits.replaced(item.modes, row, with_entries(mode, own)))

    def with_new_row(self, item: Check, name: str = "") -> Check:
        added = check_edits.with_new_mode(item)
        return self.with_changes(added, len(item.modes), {"name": name}) if name else added

    def with_line(self, item: Check, line: str, pasted: bool = False) -> Check:
        return with_mode_line(item, line)

    def without_rows(self, item: Check, rows: Sequence[int]) -> Check:
        if len(rows) >= len(item.modes):
            raise refusal("A check needs at least one failure mode.")
        return super().without_rows(item, rows)
