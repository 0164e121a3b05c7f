"""Turn a check's result into plain data. The keys are a promise: add, but never change them."""

import math
from dataclasses import asdict
from typing import Any

from betaform.analysis.code_check import Combined, ModeCheck
from betaform.analysis.diagnostic import Diagnostic
from betaform.analysis.results import CheckResult, ModeResult, SituationResult, Solved
from betaform.analysis.second_moment import second_moment_beta
from betaform.analysis.steps import step_results
from betaform.numerics import beta_of
from betaform.present.choices import choices_data
from betaform.present.observation_tables import observations_data, prior_data
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate


def as_dict(result: CheckResult) -> dict[str, Any]:
    """Return what `betaform check --json` prints for a check. NaN and infinity become None."""
    data: dict[str, Any] = finite(_check(result))
    return data


def _check(result: CheckResult) -> dict[str, Any]:
    data: dict[str, Any] = {
        "name": result.name,
        "status": result.status,
        "warnings": list(result.warnings),
        "beta": result.beta,
        "pf": result.pf,
        "method": result.method,
        "target_beta": result.target_beta,
        "target_period": result.model.settings.target_period,
        "form": _form(result, result.form),
        "second_moment_beta": second_moment_beta(result.model),
        "sorm": asdict(result.sorm) | {"withheld": result.sorm.withheld or None},
        "verification": result.verification and _verification(result, result.verification),
        "safety_factors": asdict(result.safety_factors),
        "variables": {name: _variable(result, name) for name in result.variables},
    }
    check, parts = result.model.check, result.parts or (result,)
    data["diagnostics"] = [_diagnostic(each) for each in result.diagnostics]
    if len(check.modes) > 1 or check.modes[0].has_target:
        owners = {mode.name: part for part in parts for mode in part.model.modes}
        owners = {name: result.of_part(part.model.part) for name, part in owners.items()}
        data["modes"] = {mode.name: _mode(owners[mode.name], mode) for mode in result.all_modes}
    if result.updating:
        data |= observations_data(result)
    if check.choices:
        data["choices"] = choices_data(result)
    if check.steps:
        data["steps"] = {
            name: {"code": step.code, "design_point": step.design_point, "unit": step.unit}
            for name, step in step_results(result).items()
        }
    if check.conditions:
        data["conditions"] = [_condition(result, number) for number in range(len(check.conditions))]
    if check.has_code or any(len(part.situations) > len(part.model.modes) for part in parts):
        data["situations"] = [_situation(part, each) for part in parts for each in part.situations]
    if result.modes:
        bounds = result.first_order_bounds
        data["system"] = {
            "kind": result.model.check.system,
            "pf_bounds": bounds and list(bounds),
            "beta_bounds": bounds and [beta_of(bounds[1]), beta_of(bounds[0])],
        }
    if code := result.code:
        data["code"] = {
            "met": code.met,
            "governing": code.governing.name,
            "utilisation": float(code.governing.utilisation),
            "mode": code.mode and code.mode.name,
            "modes": {mode.name: _mode_check(result, mode) for mode in code.modes},
            "limit": code.limit,
            "limit_condition": result.code_size and result.code_size.condition,
            "other_limits": list(result.code_size.others) if result.code_size else [],
            "combinations": {each.name: _combination(each) for each in code.combinations},
        }
    if result.cases:
        data["leading"] = result.model.leading
        data["cases"] = {case.model.leading: _case(result, case) for case in result.cases}
    if result.solved:
        data["solved"] = _solved(result.solved)
    return data


def _diagnostic(diagnostic: Diagnostic) -> dict[str, Any]:
    place = {key: value for key, value in asdict(diagnostic.place).items() if value is not None}
    severity, text = diagnostic.severity, diagnostic.text
    return {"code": diagnostic.code, "severity": severity, "place": place, "text": text}


def _condition(result: CheckResult, number: int) -> dict[str, Any]:
    parts = result.parts or (result,)
    return {
        "formula": result.model.check.conditions[number].holds,
        "holds": number not in result.broken_conditions,
        "holds_at_design_point": all(number not in part.broken_at_design_point for part in parts),
    }


def _situation(part: CheckResult, found: SituationResult) -> dict[str, Any]:
    variable = [action.name for action in part.model.loading.actions if not action.is_permanent]
    return {
        "mode": found.mode,
        "present": [name for name in variable if name not in found.situation.absent],
        "absent": [name for name in variable if name in found.situation.absent],
        "duration": found.situation.duration or None,
        "form_beta": found.form_beta,
    }


def _mode_check(result: CheckResult, mode: ModeCheck) -> dict[str, Any]:
    return {
        "met": mode.met,
        "utilisation": mode.utilisation,
        "load": mode.load,
        "resistance": mode.resistance,
        "g": mode.margin,
        "unit": mode.unit,
        "combination": mode.at.combination,
        "factors": dict(mode.factors),
        "steps": {step.name: mode.at.values[step.name] for step in result.model.check.steps},
    }


def _combination(combined: Combined) -> dict[str, Any]:
    values = {name: float(value) for name, value in combined.values.items()}
    return {
        "utilisation": float(combined.utilisation),
        "g": float(combined.margin),
        "design_values": values,
    }


def _case(result: CheckResult, case: CheckResult) -> dict[str, Any]:
    design = result.case_designs.get(case.model.leading or "")
    derived = {**asdict(design), "design_values": dict(design.design_values)} if design else {}
    return {"beta": case.beta, "pf": case.pf, "status": case.status, **derived}


def _form(result: CheckResult, form: Form) -> dict[str, Any]:
    space = result.model.state.space
    points = [
        {
            "beta": point.beta,
            "kind": point.kind,
            "values": {name: float(x) for name, x in space.physical(point.u).items()},
        }
        for point in form.that_matter
    ]
    return {
        "beta": None if result.updating else form.beta,
        "design_points": len(points),
        "points": points,
    }


def _verification(result: CheckResult, estimate: Estimate) -> dict[str, Any]:
    return {
        "interval": [float(estimate.low), float(estimate.high)],
        "samples": estimate.samples,
        "seed": result.model.settings.plan.seed if estimate.samples else None,
        "second_opinions": dict(estimate.second_opinions),
    }


def _variable(result: CheckResult, name: str) -> dict[str, Any]:
    data = asdict(result.variables[name])
    if data["sensitivity"]:
        data["sensitivity"] = {key: data["sensitivity"][key] for key in ("mean", "std", "cov")}
    if result.updating and result.updating.observations and result.updating.variables:
        after = result.updating.variables[name]
        data["updated"] = {"mean": after.mean, "std": after.std}
    single = result.model.variables[name].single
    return data | {"native": single.native(), "convention": single.convention}


def _mode(result: CheckResult, mode: ModeResult) -> dict[str, Any]:
    own_target = {
        "status": mode.status,
        "target_beta": mode.target_beta,
        "target_period": result.model.settings.target_period,
        **prior_data(result),
    }
    return {
        "beta": mode.beta,
        "pf": mode.pf,
        "method": mode.method,
        "form": _form(result, mode.form),
        "safety_factors": asdict(mode.safety_factors),
        **(own_target if mode.status else {}),
    }


def _solved(solved: Solved) -> dict[str, Any]:
    both = solved.both
    return {
        "constant": solved.constant,
        "value": solved.value,
        "safe_value": solved.safe_value,
        "other_values": list(solved.others),
        "condition": solved.condition,
        "meets_code": solved.meets_code,
        "both": both and {"value": both.value, "safe_value": both.safe_value},
        "reason": solved.reason or None,
        **(_check(solved.design) if solved.design else {}),
    }


def finite(data: Any) -> Any:
    """Replace NaN and infinity by None throughout the data, since strict JSON has neither."""
    if isinstance(data, dict):
        return {key: finite(value) for key, value in data.items()}
    if isinstance(data, list):
        return [finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
