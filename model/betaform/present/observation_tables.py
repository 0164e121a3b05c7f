"""Present a check's observations, and their effect, as tables, sentences and data."""

import math
from typing import Any

from betaform import wording
from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.analysis.updating import knowledge_of
from betaform.binding.knowledge import Observed
from betaform.number_text import NumberText, exact, fixed, probability, rounded
from betaform.project.entries import Entry
from betaform.project.types import Observation
from betaform.reliability.estimate import Estimate
from betaform.table import Column, Table


def statement(observed: Observed) -> str:
    """Say what was observed, such as `R >= P held` or `survived 50 years, with xk Q = 2`."""
    given, numbers = observed.given, observed.numbers
    if given.holds is not None:
        return f"{given.holds} held"
    if given.measured is not None:
        reading = f"{exact(numbers['value'])} {given.unit}".strip()
        return f"{given.measured} measured as {reading}, std {rounded(numbers['std'])}"
    loads = ", ".join(f"{name} = {rounded(xk)}" for name, xk in observed.past.items())
    return f"survived {years_text(numbers['survived'])}" + (f", with xk {loads}" if loads else "")


def observations_table(result: CheckResult) -> Table:
    """Tabulate each observation with its age, date and source, and how likely it was."""
    columns = [
        Column("Observation", numeric=False),
        Column("What was seen", numeric=False),
        Column("Age", "The structure's age in years when it was made, or when its years ended."),
        Column("Probability", "That it would hold, by the model without any observation."),
        Column("Date", numeric=False),
        Column("Source", numeric=False),
    ]
    rows = [
        [
            each.observed.given.name,
            statement(each.observed),
            rounded(each.observed.age),
            chance(each.probability),
            each.observed.given.date,
            each.observed.given.source,
        ]
        for each in (result.updating.observations if result.updating else ())
    ]
    shown = [n for n in range(len(columns)) if any(row[n] not in ("", "–") for row in rows)]
    return Table([columns[n] for n in shown], [[row[n] for n in shown] for row in rows])


def set_aside_table(result: CheckResult) -> Table:
    """Tabulate the observations that are switched off, as typed, since they may be unfinished."""
    columns = [Column(t, numeric=False) for t in ("Observation", "What was seen", "Date", "Source")]
    return Table(
        columns, [[o.name, _as_typed(o), o.date, o.source] for o in result.model.check.set_aside]
    )


def _as_typed(given: Observation) -> str:
    def text(entry: Entry) -> str:
        return entry or "?" if entry is None or isinstance(entry, str) else exact(entry)

    if given.measured is not None:
        reading = f"{text(given.value)} {given.unit}".strip()
        return f"{given.measured} measured as {reading}, std {text(given.std)}"
    if given.survived is not None:
        return f"survived {text(given.survived)} years"
    return f"{text(given.holds)} held"


def chance(value: float | None) -> str:
    """Write the probability that an observation would hold."""
    if value is not None and value > 0.999:
        return NumberText("> 0.999", value)
    return fixed(value, 3) if value is not None and value >= 0.01 else probability(value)


def observations_lines(result: CheckResult) -> list[str]:
    """Say which results rest on the observations, and which do not."""
    lines = ["β is conditional on all of these."]
    if result.code:
        lines.append("The code check ignores them.")
    if result.parts and any(o.survived is not None for o in result.model.check.observations):
        lines.append("For each β, the years survived are those of its own modes.")
    return [" ".join(lines)]


def before_and_after(result: CheckResult) -> list[str]:
    """State β without and with the observations, for each part that has a target."""
    lines = []
    for part in (result.of_part(each.model.part) for each in result.parts or (result,)):
        prior = part.updating.prior if part.updating else None
        period = wording.period_text(part.model.check, part.model.settings.target_period)
        owner = f"{part.model.modes[0].name}: " if part.model.part is not None else ""
        before = prior and _beta(prior.beta, prior.pf, prior.estimate)
        before = f"{before} before the observations and " if before else ""
        after = _beta(part.beta, part.pf, part.verification)
        if part.provisional and part.beta is not None:
            after = f"roughly {fixed(part.beta, 1)}"
        lines.append(
            f"{owner}β ({period}) is {before}{after} after {'them' if prior else 'updating'}."
        )
    return lines


def knowledge_line(result: CheckResult) -> str:
    """State in one line β before and after the observations, or for which age it holds."""
    if not (updating := result.updating):
        return ""
    period = wording.period_text(result.model.check, result.model.settings.target_period)
    if not updating.observations:
        age = knowledge_of(result.model).clock.age
        return f"β is {period}, from the age of {years_text(age)}"
    if result.provisional:
        return f"Updating β, {period}: rough so far"
    prior = updating.prior
    before = _with_interval(prior.beta, prior.pf, prior.estimate) if prior else "…"
    after = _with_interval(result.beta, result.pf, result.verification)
    return f"β before {before}, after {after}  ·  {period}"


def _with_interval(beta: float | None, pf: float | None, estimate: Estimate | None) -> str:
    if beta is None or not estimate or estimate.method == "integration":
        return _beta(beta, pf, estimate)
    return f"{fixed(beta)} ±{fixed(max((estimate.high - estimate.low) / 2, 0.01))}"


def _beta(beta: float | None, pf: float | None, estimate: Estimate | None) -> str:
    """Write a β, or only its interval where the sampling did not settle it."""
    if beta is not None and estimate and (estimate.disagrees or not estimate.reached_precision):
        return f"between {fixed(estimate.low)} and {fixed(estimate.high)}"
    if beta is not None:
        return fixed(beta)
    if pf is None and estimate and estimate.low > -math.inf:
        return f"above {fixed(estimate.low)}"
    return "not known" if pf is None else "infinite" if pf == 0 else "minus infinity"


def variables_table(result: CheckResult) -> Table | None:
    """Tabulate the mean and std, before and after, of each variable that was updated."""
    found = result.updating.variables if result.updating else {}
    columns = [
        Column("Variable", numeric=False),
        Column("Mean before", "The mean as given."),
        Column("Mean after", "The mean given all the observations."),
        Column("Std before", "The standard deviation as given."),
        Column("Std after", "The standard deviation given all the observations."),
        Column("Unit", numeric=False),
    ]
    rows = []
    for variable in result.model.check.variables:
        if (after := found.get(variable.name)) and after.changed:
            before = result.variables[variable.name]
            means = (rounded(mean, zeros=True) for mean in (before.mean, after.mean))
            stds = (rounded(std, 3, zeros=True) for std in (before.std, after.std))
            rows.append([variable.name, *means, *stds, variable.unit])
    return Table(columns, rows) if rows else None


def design_point_lines(result: CheckResult) -> list[str]:
    """Explain how to read the design values of a check with observations or an age."""
    knowledge, lines = result.model.knowledge, []
    if result.model.check.observations:
        lines.append("α and x* follow the updated model. The means and xk are as given.")
    if knowledge and knowledge.renewed:
        lines.append("A load that is drawn anew has its value in the year of failure.")
    if knowledge and knowledge.clock.name:
        end = knowledge.clock.age + knowledge.problem.future.count
        lines.append(f"The formulas are evaluated at the age of {years_text(end)}.")
    return [" ".join(lines)] if lines else []


def observations_data(result: CheckResult) -> dict[str, Any]:
    """Return the JSON keys of a check with observations or an age."""
    assert result.updating
    knowledge, period = result.model.knowledge, result.model.settings.target_period
    observations = {
        each.observed.given.name: {
            "kind": each.observed.given.kinds()[0],
            "probability": each.probability,
            "age": each.observed.age,
            "date": each.observed.given.date or None,
            "source": each.observed.given.source or None,
        }
        for each in result.updating.observations
    }
    return {
        "measure": period and ("annual" if period == 1 else "cumulative"),
        "age": knowledge.clock.age if knowledge and knowledge.clock.name else None,
        "observations": observations,
        **prior_data(result),
    }


def prior_data(result: CheckResult) -> dict[str, Any]:
    """Return the JSON key of β without the observations, or nothing if there are none."""
    if not (prior := result.updating.prior if result.updating else None):
        return {}
    interval = prior.estimate and [float(prior.estimate.low), float(prior.estimate.high)]
    return {"prior": {"beta": prior.beta, "pf": prior.pf, "interval": interval}}
