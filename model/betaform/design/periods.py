"""Whether a check's loads refer to the same period as its target."""

from collections.abc import Iterator
from dataclasses import replace

from betaform.design.binding import Model
from betaform.number_text import listed, rounded
from betaform.project.types import Check


def mismatched(model: Model) -> dict[str, float]:
    """The loads whose period, with their repetitions, is not the target's."""
    target = model.settings.target_period
    periods = {
        name: years * float(model.variables[name].values.get("repetitions", 1.0))
        for name, years in model.periods.items()
        if name in model.used
    }
    wanted = target or next(iter(periods.values()), 0.0)
    return {name: years for name, years in periods.items() if abs(years - wanted) > 1e-6 * wanted}


def about_periods(model: Model) -> Iterator[str]:
    if not (others := mismatched(model)):
        return
    loads = listed([f"'{name}' is for {years_text(years)}" for name, years in others.items()])
    if target := model.settings.target_period:
        yield f"The periods do not match: the target is for {years_text(target)}, but {loads}."
    else:
        yield (
            f"The loads' periods do not match: {loads}, unlike the first. Give the target its "
            "period."
        )


def with_matching_periods(model: Model) -> Check:
    """Each such load becomes its maximum over the target's period, and keeps its xk."""
    target, others = model.settings.target_period, mismatched(model)
    variables = []
    for variable in model.check.variables:
        if target and variable.name in others:
            specified, count = model.variables[variable.name], target / model.periods[variable.name]
            if (
                variable.characteristic is None
                and variable.bias is None
                and specified.characteristic
            ):
                bias = float(f"{float(specified.single.mean / specified.characteristic):.8g}")
                variable = replace(variable, fractile=None, bias=bias if bias > 0 else None)
            variable = replace(variable, repetitions=None if count == 1 else float(f"{count:.10g}"))
        variables.append(variable)
    return replace(model.check, variables=tuple(variables))


def years_text(years: float) -> str:
    return f"{rounded(years)} year{'' if years == 1 else 's'}"
