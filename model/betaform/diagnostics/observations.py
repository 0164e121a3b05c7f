"""Warn about a check's observations, and about how its years are followed."""

from collections.abc import Iterator
from dataclasses import replace

from betaform.analysis.diagnostic import Diagnostic, Fix, Place
from betaform.analysis.results import CheckResult
from betaform.analysis.updating import ObservationResult, Updating, knowledge_of
from betaform.binding.model import Model
from betaform.editing.observations import all_observations, switched, with_all_observations
from betaform.number_text import fixed, listed, probability, rounded
from betaform.project.edits import replaced
from betaform.project.types import Check

_UNLIKELY = 0.01  # that an event would hold
_SURPRISING = 0.001  # of a reading; twenty sound ones then seldom raise a warning
_LARGE_RESIDUAL = 3.5  # standard deviations of the error
_DOUBT = "Either it or the model is wrong, and the updated β rests on both."


def about_observations(result: CheckResult) -> Iterator[Diagnostic]:
    """Name each observation that the model hardly allows, and what ignores the observations."""
    if aside := [f"'{each.name}'" for each in result.model.check.set_aside]:
        text = f"Set aside, and not used for β: {listed(aside, 12)}."
        yield Diagnostic("set-aside", text, severity="note")
    if result.model.check.has_open_past:
        yield _about_age(result.model.check) or _about_edits(result.model.check)
    if not (updating := result.updating):
        return
    yield from _about_fit(result.model.check, updating, _bearing_on_modes(result.model))
    if result.model.check.is_yearly:
        yield from _about_years(result.model)
    if result.code and updating.observations:
        text = (
            "The code check ignores the observations: it uses the characteristic values as given."
        )
        yield Diagnostic("code-ignores-observations", text, severity="note")
    if result.code and result.model.check.time:
        text = "The code check is made at the present age."
        yield Diagnostic("code-at-present-age", text, Place(field="time"), "note")


def _about_age(check: Check) -> Diagnostic | None:
    """Ask whether time has passed since the observations, or the age was only corrected."""
    if not (asked := [each for each in check.observations if check.time in dict(each.was)]):
        return None

    def answered(is_earlier: bool) -> Check:
        rows = list(all_observations(check))
        for row, each in enumerate(rows):
            was = dict(each.was)
            if (age := was.pop(check.time, None)) is not None:
                at = age if is_earlier and each.at is None else each.at
                rows[row] = replace(each, at=at, was=tuple(was.items()))
        return with_all_observations(check, rows)

    age = dict(asked[0].was)[check.time]
    return Diagnostic(
        "aged-since-observation",
        f"You have edited the age since {listed([repr(each.name) for each in asked], 3)}. "
        "How old was the structure then?",
        Place(name=check.time),
        "verdict",
        Fix(f"As before, {age if isinstance(age, str) else rounded(age)}", answered(True)),
        Fix("The new age", answered(False)),
    )


def _about_edits(check: Check) -> Diagnostic:
    """Ask whether the structure has changed since its observations, or only its description."""
    rows = all_observations(check)
    asked = [each for each in check.observations if each.was]
    was = {name: entry for each in asked for name, entry in each.was}
    edits = [_edit_text(name, entry) for name, entry in was.items()]
    text = (
        f"You have edited {listed(edits, 3)} since {listed([repr(o.name) for o in asked], 3)}. "
        "Was the structure already like this then?"
    )
    owners = [name.removesuffix(".unit") for name in was]
    corrected = [replace(each, was=()) if each in asked else each for each in rows]
    changed = [switched(each, is_used=False) if each in asked else each for each in rows]
    return Diagnostic(
        "edited-since-observation",
        text,
        Place(name=next((name for name in owners if name in check.names()), None)),
        "verdict",
        Fix("It was", with_all_observations(check, corrected)),
        Fix("No: set aside", with_all_observations(check, changed)),
    )


def _edit_text(name: str, was: float | str) -> str:
    """Name an edited entry in words. `name` is an input or a step, `L.unit` or `Bending.load`."""
    owner, _, key = name.rpartition(".")
    if key == "unit" and owner:
        return f"the unit of {owner} (it was {was})"
    if owner:
        return f"the {key} of {owner}"
    return name if isinstance(was, str) else f"{name} (it was {rounded(was)})"


def _bearing_on_modes(model: Model) -> set[str]:
    """Return the inputs that can tell something about a mode.

    They are those that a mode uses, and those that a chain of observations and correlations links
    to them. A variable that is neither in a mode nor observed passes nothing on.
    """
    observed = [each.uses for each in knowledge_of(model).observations]
    bearing = model.scope.used_by_modes(range(len(model.check.modes)))
    present = bearing.union(*observed)
    correlated = (*(pair[:2] for pair in model.correlations), *model.tied)
    links = [*observed, *(present.intersection(names) for names in correlated)]
    while more := {name for link in links if link & bearing for name in link} - bearing:
        bearing |= more
    return bearing


def _about_fit(check: Check, updating: Updating, bearing: set[str]) -> Iterator[Diagnostic]:
    named = False
    for row, found in enumerate(updating.observations):
        name, place = found.observed.given.name, Place(observation=row)
        if found.is_in_question:
            named = True
            yield _about_improbable(check, row, found)
        elif not found.observed.uses:
            text = f"'{name}' uses no variable that stays the same, so it does not change β."
            if found.observed.given.measured is not None:
                text += " Type the reading as the input's value, or give that a distribution."
            yield Diagnostic("idle-observation", text, place)
        elif not found.observed.uses & bearing:
            names = listed(sorted(found.observed.uses), 6)
            text = (
                f"'{name}' does not change β: no failure mode uses {names}, and no correlation or "
                "other observation makes a link to one. Use it in a step of the limit state, or "
                "give it a correlation."
            )
            yield Diagnostic("idle-observation", text, place)
        elif text := _misfit(found):
            named = True
            yield Diagnostic("unlikely-observation", f"'{name}' {text} {_DOUBT}", place)
    chances = [each.probability for each in updating.observations if each.probability is not None]
    together = updating.probability
    if not named and chances and together is not None and together < _UNLIKELY**2 * min(chances):
        names = listed([f"'{each.observed.given.name}'" for each in updating.observations])
        text = f"{names} are unlikely together: the model gives them {probability(together)}."
        yield Diagnostic("unlikely-together", f"{text} Check that they do not contradict.")


def _about_improbable(check: Check, row: int, found: ObservationResult) -> Diagnostic:
    """Ask whether an observation that the model all but rules out is meant."""
    given, chance = check.observations[row], "less than one in a million"
    if found.probability is not None:
        chance = probability(found.probability)
    meant = replaced(check.observations, row, replace(given, confirmed=True))
    return Diagnostic(
        "improbable-observation",
        f"'{given.name}' is as good as impossible: the model gives it a probability of {chance}. "
        "Check its numbers and their units. Is it meant?",
        Place(observation=row),
        "verdict",
        Fix("It is meant", replace(check, observations=meant)),
    )


def _misfit(found: ObservationResult) -> str:
    if found.probability is not None and found.probability < _UNLIKELY:
        return f"is unlikely: the model gives it a probability of {probability(found.probability)}."
    if found.surprise is not None and found.surprise < _SURPRISING:
        return "is unlikely: the model expects a reading so far out less than once in 1000 times."
    if found.residual is not None and abs(found.residual) > _LARGE_RESIDUAL:
        return (
            f"does not agree with the other observations: it is {fixed(abs(found.residual), 1)} "
            "times its error from the updated value."
        )
    return ""


def _about_years(model: Model) -> Iterator[Diagnostic]:
    check, knowledge = model.check, knowledge_of(model)
    drawn = [
        f"{name} every {rounded(years)} years" if years > 1 else f"{name} each year"
        for name, years in knowledge.renewed.items()
    ]
    text = "No load is drawn anew: every variable keeps one value for the whole life."
    if drawn:
        text = f"Drawn anew: {listed(drawn, 12)}. Every other variable keeps one value for life."
    yield Diagnostic("year-by-year", text, severity="note")
    for variable in check.variables:
        is_maximum = model.variables[variable.name].values.get("repetitions", 1.0) > 1
        declared = variable.action or variable.kind or variable.name in knowledge.renewed
        if is_maximum and not declared and variable.name in model.used:
            yield Diagnostic(
                "maximum-without-period",
                f"'{variable.name}' is a maximum, but has no action or period, so it keeps one "
                "value for the whole life. If it is a load that varies, give it both.",
                Place(name=variable.name, field="action"),
            )
    if check.combine and len(knowledge.renewed) > 1:
        yield Diagnostic(
            "combine-not-used",
            "The rule for combining loads is not used: year by year, each year's maxima add.",
            Place(field="combine"),
            fix=Fix("Remove the rule", replace(check, combine="")),
        )
    if not knowledge.survival_is_counted:
        text = (
            "No years survived reach the present age, so β counts structures that would have "
            "failed by now."
        )
        yield Diagnostic("survival-not-counted", text, severity="note")
