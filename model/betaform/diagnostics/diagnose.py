"""Make a finished result's diagnostics, with those that change the verdict first."""

from collections.abc import Iterator
from dataclasses import replace

from betaform.analysis.diagnostic import SEVERITIES, Diagnostic
from betaform.analysis.results import CheckResult
from betaform.diagnostics import inputs, sheets
from betaform.diagnostics.choices import about_choices
from betaform.diagnostics.formulas import about_formulas
from betaform.diagnostics.margins import about_margin
from betaform.diagnostics.method import about_method
from betaform.diagnostics.observations import about_observations
from betaform.diagnostics.written_factors import about_written_factors
from betaform.number_text import listed


def diagnosed(result: CheckResult) -> CheckResult:
    """Add the diagnostics to a result, and to its solved design."""
    own = list(about_method(result))
    if result.deciding.model.part != result.model.part:  # the verdict then shows another β
        names = listed([f"'{mode.name}'" for mode in result.model.modes])
        own = [replace(each, text=f"In {names}: {each.text}") for each in own]
    own += about_margin(result)
    found = {(each.code, each.text): each for each in (*own, *about_input(result))}
    # A doubt about another case is a doubt about which one governs.
    for part in result.parts or (result,):
        for case in part.cases or (part,):
            if (case.model.part, case.model.leading) == (result.model.part, result.model.leading):
                continue
            for each in (*about_method(case), *_about_own_input(case)):
                if each.severity != "note" and (each.code, each.text) not in found:
                    found[each.code, each.text] = replace(each, text=_where(case) + each.text)
    if solved := result.solved:
        if solved.value is None:
            found["unsolved", ""] = Diagnostic("unsolved", solved.reason)
        solved = replace(solved, design=solved.design and diagnosed(solved.design))
    ordered = sorted(found.values(), key=lambda each: SEVERITIES.index(each.severity))
    return replace(result, diagnostics=tuple(ordered), solved=solved)


def about_input(result: CheckResult) -> Iterator[Diagnostic]:
    """Yield the diagnostics on what the user entered, as opposed to those on the method."""
    model = result.model
    yield from sheets.about_conditions(result)
    yield from about_observations(result)
    yield from about_choices(model)
    yield from inputs.about_sources(model)
    yield from inputs.about_spreads(model)
    yield from inputs.about_biases(model)
    yield from inputs.about_ratios(model)
    yield from sheets.about_code_check(result)
    yield from sheets.about_signs(model)
    yield from about_written_factors(model)
    yield from inputs.about_periods(model)
    yield from about_formulas(model)
    yield from inputs.about_variables(result)
    yield from inputs.about_settings(model)
    yield from sheets.about_combining(result)


def _about_own_input(case: CheckResult) -> Iterator[Diagnostic]:
    """Yield the diagnostics that depend on a case's own design point or its own target."""
    yield from sheets.about_conditions(case)
    yield from inputs.about_periods(case.model)
    yield from inputs.about_ratios(case.model)
    yield from inputs.about_variables(case)


def _where(case: CheckResult) -> str:
    model = case.model
    mode = "" if model.part is None else f"In '{model.modes[0].name}'"
    if model.leading:
        return f"{f'{mode}, where' if mode else 'Where'} '{model.leading}' leads: "
    return f"{mode}: " if mode else ""
