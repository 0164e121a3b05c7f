"""Write the report's section on a check: verdicts, calculation, reliability and appendix."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from betaform import Check, Project, __version__, wording
from betaform.analysis.results import CheckResult
from betaform.binding.written_factors import FAVOURABLE_ROW, WHOLE_RESISTANCE
from betaform.formula.tokens import rename
from betaform.number_text import listed
from betaform.plots import planes, uspace
from betaform.plots.convergence import convergence_figure
from betaform.plots.densities import sides_figure
from betaform.plots.figure import Figure
from betaform.plots.rankings import sensitivity_figure, shares_figure
from betaform.present.choices import choices_table
from betaform.present.sections import Section, sections_of
from betaform.present.sheet_tables import steps_table
from betaform.present.worked.sheet import CODE_SYMBOLS, worked
from betaform.table import Column, Table
from betaform_gui.report import reliability, svg, verdicts
from betaform_gui.report.calculation import calculation, results_only
from betaform_gui.report.observations import changed_densities, observations
from betaform_gui.report.parts import (
    Names,
    Part,
    entry_words,
    fields_part,
    figures_part,
    fingerprint,
    halves_part,
    legend,
    table_part,
    titled,
    with_numbered_sources,
    words_part,
)

FULL, ONE_PAGE = "full", "one-page"
FORMS = {
    FULL: "With the appendix",
    "standard": "Without the appendix",
    ONE_PAGE: "One page for each check",
}
_COMBINATIONS, _STEPS, _FACTORS = "combinations", "steps", "factors"
_SCOPE, _CHOICES, _SITUATIONS, _SOLVED = "scope", "choices", "situations", "solved"
# These sections have a place or a form of their own. Any other is printed as the model gives it.
_PLACED = (
    *(_SCOPE, _CHOICES, _STEPS, "conditions", "code", _COMBINATIONS),
    *("observations", "updating", _FACTORS, _SOLVED, _SITUATIONS),
)
_MOST_LINES = 75  # more cannot fit on a page, so the template need not measure them
_NOT_ON_ONE_PAGE = ("modes", "cases")


def check_section(result: CheckResult, form: str) -> dict[str, Any]:
    """Collect all that the report says about one check, in one of the FORMS.

    The one-page form has `brief` parts too, for the template to print if the others do not fit.
    """
    if form != ONE_PAGE:
        return {"name": result.name, "parts": check_parts(result, form)}
    parts, brief = _one_page(result)
    lines = sum(len(part[key]) for part in parts for key in ("lines", "rows") if key in part)
    return {"name": result.name, "parts": parts if lines <= _MOST_LINES else brief, "brief": brief}


def check_parts(result: CheckResult, form: str) -> list[Part]:
    """List the parts of a check's section. A schedule prints them for its governing member."""
    if form == ONE_PAGE:
        return _one_page(result)[0]
    sheet, sections, names = worked(result), _sections_by_key(result), _names(result)
    parts = [*_opening(result, names), *verdicts.mode_verdicts(result), *_scope(result, names)]
    inputs, sources = with_numbered_sources(sheet.inputs)
    parts += [words_part("title", "Inputs"), table_part(inputs, names, [0, 1]), *sources]
    parts += [words_part("title", "Calculation"), *calculation(sheet, names)]
    if result.code:
        parts += _combinations(result, sections[_COMBINATIONS], names)

    parts += [words_part("title", "Reliability"), *reliability.against_targets(result, names)]
    parts.append(reliability.assumptions(result, names))
    parts += reliability.models(result, sections[_FACTORS].lines(result), names)
    parts += [*observations(result, names), *changed_densities(result, names)]
    parts += _sections(result, _others(sections), names)
    parts += _solved(result, sections, names)
    if result.model.state.size:
        shares = ("α² shares", shares_figure(result))
        parts.append(figures_part([("u-space", _uspace(result)), shares], names))
    parts.append(_to_repeat(result, names))
    return [*parts, *_appendix(result, sections, names)] if form == FULL else parts


def _one_page(result: CheckResult) -> tuple[list[Part], list[Part]]:
    """Lay out a check for one page twice: with its steps worked, and with results alone."""
    sheet, sections, names = worked(result), _sections_by_key(result), _names(result)
    opening, scope = list(_opening(result, names)), list(_scope(result, names))
    closing = [*reliability.against_targets(result, names)] if result.parts else []
    closing += [reliability.assumptions(result, names), *reliability.sources(result)]
    closing += [*observations(result, names), *_solved(result, sections, names)]
    others = [each for each in _others(sections) if each.key not in _NOT_ON_ONE_PAGE]
    closing += [*_sections(result, others, names), _to_repeat(result, names)]

    inputs = reliability.with_models(sheet.inputs, result)
    steps = calculation(sheet, names, may_shrink=True)
    whole = [*opening, *scope, *titled("Inputs", inputs, names, [0, 1]), *steps, *closing]

    random = replace(inputs, rows=[row for row in inputs.rows if row[0] in result.variables])
    constants = [row[:4] for row in inputs.rows if row[0] not in result.variables]
    brief = [*opening, *verdicts.mode_verdicts(result, least=1), *scope]
    brief.append(words_part("heading", "Inputs"))
    brief += [halves_part(Table(inputs.columns[:4], constants), names, [0, 1])] if constants else []
    brief += [table_part(random, names, [0, 1])] if random.rows else []
    return whole, [*brief, *results_only(sheet, names), *closing]


def _names(result: CheckResult) -> Names:
    return frozenset({*result.model.check.names(), *CODE_SYMBOLS})


def _sections_by_key(result: CheckResult) -> dict[str, Section]:
    return {each.key: each for each in sections_of(result)}


def _others(sections: Mapping[str, Section]) -> list[Section]:
    return [s for key, s in sections.items() if key not in _PLACED and not s.for_specialists]


def _opening(result: CheckResult, names: Names) -> Iterator[Part]:
    yield verdicts.cards(result, names)
    yield from (words_part("warning", warning, names) for warning in wording.cautions(result))


def _scope(result: CheckResult, names: Names) -> Iterator[Part]:
    """Say what the check is about: its description, its standard, its sections and grades."""
    check = result.model.check
    for paragraph in filter(str.strip, check.description.split("\n\n")):
        yield words_part("text", paragraph, names)
    choices = choices_table(result).rows
    fields = [
        (label, f"{name} ({source})" if source else name) for label, name, _, source in choices
    ]
    fields += [("Follows", check.standard), ("Not checked", check.not_checked)]
    if given := [field for field in fields if field[1]]:
        yield fields_part("", given, names)


def _combinations(result: CheckResult, section: Section, names: Names) -> Iterator[Part]:
    yield words_part("heading", "All combinations")
    yield words_part("lead", "Each in its worst arrangement, with its design values.")
    if table := section.table(result):
        yield table_part(table, names)
    if result.model.check.combinations:
        factors = _written_factors(result.model.check)
        yield table_part(factors, names, range(1, len(factors.columns)))


def _solved(result: CheckResult, sections: Mapping[str, Section], names: Names) -> Iterator[Part]:
    """State the value that was solved for. Its design point is left to the appendix."""
    if section := sections.get(_SOLVED):
        yield words_part("heading", section.title)
        yield words_part("text", " ".join(section.lines(result)), names)


def _appendix(result: CheckResult, sections: Mapping[str, Section], names: Names) -> Iterator[Part]:
    yield words_part("title", f"Appendix to {result.name}")
    own = [each for key, each in sections.items() if each.for_specialists or key == _SITUATIONS]
    yield from _sections(result, own, names)
    if _SOLVED in sections and sections[_SOLVED].table(result):
        title, lines = "The design point where the target is just met", [reliability.NOT_THE_CODES]
        at_target = replace(sections[_SOLVED], title=title, lines=lambda _: lines)
        yield from _sections(result, [at_target], names)
    yield from titled(
        "Variables as they were given", reliability.as_given(result.model.check), names
    )
    for part in (each for each in result.parts if each.model.part != result.model.part):
        factors, modes = sections[_FACTORS], listed([mode.name for mode in part.model.modes])
        yield from _sections(part, [replace(factors, title=f"{modes}: {factors.title}")], names)
    yield from titled("Steps at the likeliest point of failure", _moved_steps(result), names)
    yield from _specialists_figures(result, names)


def _moved_steps(result: CheckResult) -> Table:
    """Tabulate the steps' two values, without the formulas that the calculation has shown."""
    table = steps_table(result)
    steps = result.model.check.steps
    rows = [
        [name, step.description, *values]
        for step, (name, _, *values, _) in zip(steps, table.rows, strict=True)
    ]
    first, _, *values, _ = table.columns
    return Table([first, Column("Description", numeric=False), *values], rows)


def _sections(result: CheckResult, sections: Sequence[Section], names: Names) -> Iterator[Part]:
    for section in sections:
        yield words_part("heading", section.title)
        lines = [*section.lines(result)]
        if section.key == _FACTORS:
            lines.insert(0, reliability.NOT_THE_CODES)
        if lines:
            yield words_part("lead", " ".join(lines), names)
        if table := section.table(result):
            yield table_part(_with_greek(table) if section.key == "distributions" else table, names)
            yield from legend(table, names)


def _with_greek(table: Table) -> Table:
    """Write μ and σ for the parameters of a logarithm, in the table of distributions."""
    rows = [
        [*row[:-1], rename(rename(row[-1], "log_mean", "μ"), "log_std", "σ")] for row in table.rows
    ]
    return replace(table, rows=rows)


def _to_repeat(result: CheckResult, names: Names) -> Part:
    check, seed = result.model.check, result.model.settings.plan.seed
    return words_part(
        "note",
        "β = −Φ⁻¹(Pf) holds only with these models. 'Verified' means that a second method computed "
        "it; that does not vouch for the models. Values from codes are the recommended ones unless "
        f"stated, and national annexes may differ. Computed by Betaform {__version__}, method "
        f"'{check.method}', seed {seed}; fingerprint of this check "
        f"{fingerprint(Project(checks=(check,)))}.",
        names,
    )


def _uspace(result: CheckResult) -> Figure:
    plane = planes.plane_for(
        result, "two points" if result.modes else planes.revealing_view(result)
    )
    return uspace.uspace_figure(result, plane, *svg.with_equal_axes(*uspace.extent(result, plane)))


def _specialists_figures(result: CheckResult, names: Names) -> Iterator[Part]:
    if result.model.state.size:
        figures = [
            ("Densities", sides_figure(result)),
            ("Sensitivity", sensitivity_figure(result)),
            ("Convergence", convergence_figure(result)),
        ]
        yield figures_part(figures, names, columns=3)


def _written_factors(check: Check) -> Table:
    rows = [(each.name, dict(each.factors)) for each in check.combinations]
    rows.append((FAVOURABLE_ROW, dict(check.favourable)))
    names = [item.name for item in check.inputs()] + [WHOLE_RESISTANCE]
    cells = [[name, *(entry_words(row.get(key)) for key in names)] for name, row in rows if row]
    return Table([Column(title, numeric=False) for title in ("Factors", *names)], cells)
