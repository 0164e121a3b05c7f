"""Report a check's uncertainties, and what its β means."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from betaform import Check, wording
from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.formula.layout import unit_text
from betaform.number_text import exact, fixed, listed, percent, rounded
from betaform.project.types import COMBINE_RULES, LOAD_KEYS
from betaform.table import Column, Table
from betaform_gui.forms.fields import LOAD_FIELDS, VARIABLE_FIELDS
from betaform_gui.report.parts import (
    Names,
    Part,
    entry_words,
    table_part,
    text_table,
    with_numbered_sources,
    with_powers,
    words_part,
)

NOT_THE_CODES = (
    "x* and γ belong to the likeliest point of failure. They are not the code's design values and "
    "partial factors."
)
_STARRED = (
    "x* is the value at that point, and γ* is xk/x* for a resistance (α > 0) and x*/xk for a load. "
    "They are not the code's design values and partial factors."
)
_FIELDS = {field.key: field for field in (*LOAD_FIELDS, *VARIABLE_FIELDS)}


def target(result: CheckResult) -> str:
    """State the target β with its period and its source."""
    period, source = result.model.settings.target_period, result.model.check.target_source
    source = source if result.model.part is None else ""
    over = f"over {years_text(period)}" if period else "with no reference period stated"
    return f"Target β = {fixed(result.target_beta)} {over}{f' ({source})' if source else ''}"


def probability_and_basis(result: CheckResult) -> str:
    """State Pf, and the method that it rests on."""
    label, _, value = wording.probability_text(result).partition(" ")
    value = with_powers(value if value.startswith(("<", ">")) else f"= {value}")
    return f"{label} {value}, {wording.basis(result)}"


def part_against_target(part: CheckResult) -> str:
    """Name the modes that share a target, and state their β against it."""
    modes = "; ".join(mode.name for mode in part.model.modes)
    return f"{modes}: {wording.against_target(replace(part, parts=()))}"


def against_targets(result: CheckResult, names: Names) -> Iterator[Part]:
    """State each β against its target: the system's, and that of each mode judged apart."""
    for part in result.parts or (result,):
        text = f"{probability_and_basis(part)}. {target(part)}."
        yield {
            **words_part("finding", text, names),
            "figures": part_against_target(part) if result.parts else wording.against_target(part),
            "ink": part.status,
        }


def assumptions(result: CheckResult, names: Names) -> Part:
    """Say what counts as failure, and how β treats the inputs differently from the code."""
    model, check = result.model, result.model.check
    nu = model.settings.judgment_factor
    rules = {
        "g < 0" if mode.g is not None else f"resistance < {f'{exact(nu)} × ' * (nu != 1)}load"
        for mode in check.modes
    }
    system = f", in {'any one' if check.system == 'series' else 'all'} of the modes"
    rule = " or ".join(sorted(rules)) + system * model.is_system
    notes = [f"For β, failure is {rule}, by the same formulas."]
    if factors := [
        item.name for item in check.inputs() if item.name in model.declared.partial_factors
    ]:
        notes.append(f"{listed(factors, 20)} {'are' if factors[1:] else 'is'} 1.")
    notes += [
        f"{name} is {exact(float(model.constants[name]))}."
        for name in model.constants
        if name in model.declared.model_factors
    ]
    if result.code:
        notes.append("The loads have no factors.")
    if model.knowledge and model.knowledge.renewed:
        notes += [
            f"{name} is the maximum over {years_text(years)}, and is drawn anew after that time."
            for name, years in model.knowledge.renewed.items()
        ]
    elif converted := [name for name in model.variables if name in model.converted]:
        years = years_text(model.settings.target_period or 0)
        notes.append(f"{listed(converted, 20)}: the maximum over {years}.")
    if companions := [name for name in model.leaders if name != model.leading]:
        notes.append(
            f"Variable loads lead in turn, by {COMBINE_RULES[check.combine]}; {model.leading} "
            f"governs. The mean and CoV of {listed(companions)} are those of a companion to it."
        )
    notes += [f"{listed(list(group))} take the same fractile." for group in model.tied]
    notes += [
        f"{first} and {second} have the correlation coefficient {rounded(value)}."
        for first, second, value in model.correlations
    ]
    return words_part("lead", " ".join(notes), names)


def models(result: CheckResult, remarks: Sequence[str], names: Names) -> Iterator[Part]:
    """Tabulate each variable's distribution in β, with its α and its design point's value."""
    check, rows = result.model.check, []
    for variable in check.variables:
        found = result.variables[variable.name]
        family = result.model.variables[variable.name].family
        unit = unit_text(variable.unit) if check.units == "convert" else variable.unit
        sizes = [rounded(value) for value in (found.characteristic, found.mean, found.std)]
        model = [
            variable.name,
            family.label,
            unit,
            *sizes,
            percent(found.cov),
            fixed(found.bias, 3),
        ]
        at_point = [rounded(found.design_value, zeros=True), fixed(found.partial_factor, 3)]
        rows.append([*model, fixed(found.alpha, 3), *at_point, wording.cited(variable)])
    numeric = ("xk", "Mean", "Std", "CoV", "Mean/xk", "α", "x*", "γ*")
    titles = "|".join(("Variable", "Distribution", "Unit", *numeric, "Source"))
    table, cited = with_numbered_sources(text_table(titles, rows, numeric))
    if rows:
        yield words_part("heading", "Models, and the likeliest point of failure")
        yield words_part("lead", " ".join((_STARRED, *remarks)), names)
        yield from (table_part(table, names, [0]), *cited)


def with_models(inputs: Table, result: CheckResult) -> Table:
    """Put each variable's model and α into the table of inputs, in place of the sources."""
    rows = []
    for name, *cells, _ in inputs.rows:
        model = ["", "", "", ""]
        if found := result.variables.get(name):
            family = result.model.variables[name].family.label
            spread = percent(found.cov) if found.mean else f"std {rounded(found.std)}"
            model = [family, rounded(found.mean), spread, fixed(found.alpha)]
        rows.append([name, *cells, *model])
    added = [Column("Distribution", numeric=False), *map(Column, ("Mean", "CoV", "α"))]
    return Table([*inputs.columns[:-1], *added], rows)


def sources(result: CheckResult) -> Iterator[Part]:
    """Make a note that names each source, and the inputs that come from it."""
    check, users = result.model.check, dict[str, list[str]]()
    cited = [(each.name, wording.cited(each)) for each in check.variables]
    for name, source in cited + [
        (each.name, each.source) for each in check.constants + check.factors
    ]:
        if source:
            users.setdefault(source, []).append(name)
    if users:
        text = " ".join(f"{', '.join(names)}: {source}." for source, names in users.items())
        yield words_part("note", f"Sources. {text}", check.names())


def as_given(check: Check) -> Table:
    """Tabulate the numbers that were typed for each variable."""
    rows = [
        [
            variable.name,
            ", ".join(
                f"{_FIELDS[key].title} {entry_words(value, _FIELDS[key].kind == 'percent')}"
                for key in (*variable.entries(), *LOAD_KEYS)
                if (value := getattr(variable, key)) is not None
            ),
        ]
        for variable in check.variables
    ]
    return text_table("Variable|Given as", rows)
