"""Choose the population that a new study of a check starts with."""

from betaform.analysis.results import CheckResult
from betaform.binding.entries import names_used
from betaform.studies.common import handover
from betaform.studies.common.population_fields import Parameter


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
