"""Test whether a check's loads refer to the same period as its target."""

from dataclasses import replace

from betaform.binding.entries import Values
from betaform.binding.model import Model
from betaform.errors import Problems
from betaform.number_text import rounded
from betaform.numerics import floats
from betaform.project.types import Variable


def mismatched(model: Model) -> dict[str, float]:
    """Find the loads whose period in years, with their repetitions, is not the target's."""
    target = model.settings.target_period
    lasting = {action.name for action in model.loading.actions if action.is_permanent}
    periods = {
        name: years * float(model.variables[name].values.get("repetitions", 1.0))
        for name, years in model.periods.items()
        if name in model.used and name not in model.converted and name not in lasting
    }
    wanted = target or next(iter(periods.values()), 0.0)
    # A load with a single interval is the same over any shorter period.
    steady = {v.name for v in model.check.variables if v.intervals == 1}
    return {
        name: years
        for name, years in periods.items()
        if abs(years - wanted) > 1e-6 * wanted and not (name in steady and years > wanted)
    }


def any_too_short(model: Model) -> bool:
    """Tell whether a load is the maximum of fewer years than the target's, so β is too high."""
    target, random = model.settings.target_period, model.state.space.names
    return any(
        name in random and years < (target or 0) for name, years in mismatched(model).items()
    )


def can_convert(model: Model) -> bool:
    """Tell whether the loads can be converted. A negative load's maximum is its mildest value."""
    medians = (model.variables[name].single.from_u(floats(0.0)) for name in mismatched(model))
    return bool(model.settings.target_period) and all(median >= 0 for median in medians)


def over_longer(model: Model, variable: Variable, longer: float) -> Variable:
    """Return the load's maximum over a period that is this many times as long."""
    specified = model.variables[variable.name]
    repetitions = float(specified.values.get("repetitions", 1.0))
    if variable.characteristic is None and variable.bias is None and specified.characteristic:
        bias = float(f"{float(specified.single.mean / specified.characteristic):.8g}")
        variable = replace(variable, fractile=None, bias=bias if bias > 0 else None)
    by_default = repetitions if repetitions > 1 >= repetitions * longer else None
    if (intervals := _intervals(model, variable) or by_default) is not None:
        # However short the period, the load has the value of one interval. The count may have
        # been meant for either period, so it becomes the smaller, whose companion is the larger.
        longer = max(longer, 1 / intervals)
        intervals = intervals * longer if longer < 1 else max(intervals, longer)
        variable = replace(variable, intervals=float(f"{intervals:.10g}"))
    count = float(f"{repetitions * longer:.10g}")
    return replace(variable, repetitions=None if count == 1 else count)


def _intervals(model: Model, variable: Variable) -> float | None:
    if variable.intervals is not None:
        with Problems().at():  # it is validated only where loads are combined
            count = Values(model.check, model.overrides, Problems()).of(variable.intervals)
            if count is not None and count >= 1:
                return float(count)
    return None


def years_text(years: float) -> str:
    """Write a number of years, such as "1 year" or "50 years"."""
    return f"{rounded(years)} year{'' if years == 1 else 's'}"
