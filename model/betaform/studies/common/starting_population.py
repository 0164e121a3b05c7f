"""Choose the population that a new study of a check starts with."""

from betaform.analysis.code_check import severity_of
from betaform.analysis.results import CheckResult
from betaform.binding.entries import names_used
from betaform.studies.common import handover
from betaform.studies.common.population_fields import RESISTANCE, SYSTEM, Parameter, Structure
from betaform.studies.common.structures import needs_modes_stated


def starting_structure(result: CheckResult) -> Structure:
    """Propose the most used mode, and a factor on its resistance if nothing is solved for."""
    check, scope = result.model.check, result.model.scope
    used = dict(enumerate(map(severity_of, result.code.modes))) if result.code else {}
    number = max(
        range(len(check.modes)), key=lambda n: (not check.modes[n].has_target, used.get(n, 0))
    )
    own = check.modes[number]
    mode = SYSTEM if check.system == "parallel" and not own.has_target else own.name
    # The resistance of an interaction formula is a bare limit, and scaling that is no design.
    formulas = [formula for key, formula in scope.modes[number].items() if key == "resistance"]
    reached = scope.reached_from(formulas)
    is_real = any(each.name in reached and each.kind != "model" for each in check.variables)
    return Structure(
        check=result.name,
        mode=mode if needs_modes_stated(check) else "",
        size=RESISTANCE if is_real and not check.solve_for else "",
    )


def starting_parameters(result: CheckResult) -> tuple[Parameter, ...]:
    """Vary the leading load from a third to three times its size, and so the loads' ratio."""
    check = result.model.check
    for name in handover.leading(result, "load"):
        given = handover.given_numbers(result.model.variables[name])
        entries = check.variables_by_name()[name].entries().values()
        if any(check.solve_for in names_used(entry) for entry in entries):
            continue  # it is what the design finds
        for key in (key for key in ("mean", "characteristic") if key in given and "cov" in given):
            ends = (handover.tidy(given[key] * factor, 3) for factor in (1 / 3, 3))
            return (Parameter(name=f"{name}.{key}", vary="grid", values=(*ends, 12.0)),)
    return ()
