"""List the sections that describe a check's result.

The terminal, the window and the report each draw this list, so they cannot drift apart.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.editing.variables import echo
from betaform.number_text import fixed, rounded
from betaform.present import code_tables, observation_tables, sheet_tables, solving_words, tables
from betaform.present.choices import choices_table
from betaform.present.units import unit_readings
from betaform.table import Column, Table

_WITHOUT_FORM = {"factors": "The design point, and the factors at this β"}


def _no_lines(_: CheckResult) -> Sequence[str]:
    return ()


@dataclass(frozen=True)
class Section:
    """A section is one part of a result. Its lines and its table are made only when drawn."""

    key: str
    title: str
    tab: str  # a short title, for the window
    applies: Callable[[CheckResult], object]
    table: Callable[[CheckResult], Table | None]
    lines: Callable[[CheckResult], Sequence[str]] = _no_lines
    for_specialists: bool = False  # a report keeps it for its appendix


def sections_of(result: CheckResult) -> list[Section]:
    """List the sections that this result has, in the order in which they are read."""
    titles = _WITHOUT_FORM if result.updating else {}
    own = (section for section in SECTIONS if section.applies(result))
    return [replace(each, title=titles[each.key]) if each.key in titles else each for each in own]


def _safety_factors(result: CheckResult) -> list[str]:
    factors, lines = result.safety_factors, []
    if factors.central is not None or factors.characteristic is not None:
        central, characteristic = fixed(factors.central, 3), fixed(factors.characteristic, 3)
        lines.append(f"Safety factors: central {central}, characteristic {characteristic}.")
    if mode := result.governing_mode:
        lines.append(f"These are the values and factors of the mode '{mode}'.")
    return lines + observation_tables.design_point_lines(result)


def _solved_lines(result: CheckResult) -> list[str]:
    solved = result.solved
    if not solved:
        return ["Solving…"]
    if not solved.design:
        return [solved.reason, *solving_words.further_values(result)]
    unit = result.model.check.input_units()[solved.constant]
    value = f"{rounded(solved.value, 5)} {unit}".strip()
    against = wording.against_target(solved.design)
    if measure := wording.measure(solved.design.deciding):
        against += f" ({measure})"
    own = (text for text in wording.cautions(solved.design) if text not in result.warnings)
    return [
        f"Solved: {solved.constant} = {value} gives {against}. {solved.reason}".strip(),
        *solving_words.further_values(result),
        *(f"Warning: {text}" for text in own),
        *_safety_factors(solved.design),
    ]


def _solved_table(result: CheckResult) -> Table | None:
    design = result.solved.design if result.solved else None
    return tables.factors_table(design) if design else None


def _distributions(result: CheckResult) -> Table:
    columns = [Column(title, numeric=False) for title in ("Variable", "Family", "Parameters")]
    rows = [[name, v.family.label, echo(v)] for name, v in result.model.variables.items()]
    return Table(columns, rows)


def _has_situations(result: CheckResult) -> bool:
    each = (own.situation for part in result.parts or (result,) for own in part.situations)
    return any(situation.absent or situation.duration for situation in each)


def _scope(result: CheckResult) -> list[str]:
    check = result.model.check
    texts = {"Follows": check.standard, "Not checked": check.not_checked}
    return [f"{title}: {text}" for title, text in texts.items() if text]


SECTIONS = (
    Section("scope", "Scope", "Scope", _scope, lambda _: None, _scope),
    Section(
        "choices",
        "Sections and grades",
        "Sections and grades",
        lambda result: result.model.check.choices,
        choices_table,
    ),
    Section(
        "steps",
        "Steps",
        "Steps",
        lambda result: result.model.check.steps,
        sheet_tables.steps_table,
    ),
    Section(
        "conditions",
        "Conditions",
        "Conditions",
        lambda result: result.model.check.conditions,
        sheet_tables.conditions_table,
    ),
    Section(
        "code",
        "Code check",
        "Code",
        lambda result: result.code,
        sheet_tables.mode_verdicts_table,
    ),
    Section(
        "combinations",
        "Load combinations",
        "Combinations",
        lambda result: result.code,
        code_tables.combinations_table,
    ),
    Section(
        "observations",
        "Observations",
        "Observations",
        lambda result: result.model.check.observations,
        observation_tables.observations_table,
        observation_tables.observations_lines,
    ),
    Section(
        "set-aside",
        "Observations that are set aside, and not used for β",
        "Set aside",
        lambda result: result.model.check.set_aside,
        observation_tables.set_aside_table,
    ),
    Section(
        "updating",
        "What the observations did",
        "Before and after",
        lambda result: result.model.check.observations,
        observation_tables.variables_table,
        observation_tables.before_and_after,
    ),
    Section(
        "factors",
        "FORM's design point, and the factors at this β",
        "Factors at this β",
        lambda _: True,
        tables.factors_table,
        _safety_factors,
    ),
    Section(
        "solved",
        "The design that just meets the target",
        "At the target",
        lambda result: result.model.check.solve_for,
        _solved_table,
        _solved_lines,
    ),
    Section(
        "modes",
        "β of each failure mode",
        "Modes",
        lambda result: len(result.model.check.modes) > 1,
        tables.modes_table,
    ),
    Section(
        "situations", "Situations", "Situations", _has_situations, sheet_tables.situations_table
    ),
    Section(
        "cases", "Load cases", "Load cases", lambda result: result.cases, code_tables.cases_table
    ),
    Section(
        "fixed-alpha",
        "Design values by the fixed α of EN 1990, Annex C",
        "Fixed α",
        lambda result: result.form.points and not result.updating,
        code_tables.fixed_alpha_table,
        for_specialists=True,
    ),
    Section(
        "methods",
        "Method and verification",
        "Methods",
        lambda _: True,
        tables.methods_table,
        wording.notes,
        for_specialists=True,
    ),
    Section(
        "distributions",
        "Distributions and units",
        "Distributions",
        lambda result: result.model.variables,
        _distributions,
        lambda result: unit_readings(result.model.check),
        for_specialists=True,
    ),
)
