"""Report a check's observations, and what they did to β."""

from collections.abc import Iterator

from betaform.analysis.results import CheckResult
from betaform.formula.layout import layout
from betaform.formula.lines import width
from betaform.plots.observations import density_figure, most_changed_first
from betaform.present import observation_tables
from betaform_gui.report.parts import (
    Names,
    Part,
    figures_part,
    legend,
    table_part,
    words,
    words_part,
)

_STATEMENT = 1  # the column that says what was seen
_WIDEST_FORMULA = 22  # ems; a wider one stays as typed, so that it can wrap


def observations(result: CheckResult, names: Names) -> Iterator[Part]:
    """List each observation with its date and source, and β and variables before and after."""
    if not result.updating or not result.updating.observations:
        return
    yield words_part("heading", "Observations")
    lines = observation_tables.before_and_after(result)
    lines += observation_tables.observations_lines(result)
    yield words_part("opening", " ".join(lines), names)
    table = observation_tables.observations_table(result)
    part = table_part(table, names, [_STATEMENT])
    for cells, each in zip(part["rows"], result.updating.observations, strict=True):
        formula = each.observed.given.holds or each.observed.given.measured
        if formula and width(box := layout(formula, names)) <= _WIDEST_FORMULA:
            rest = observation_tables.statement(each.observed).removeprefix(formula)
            cells[_STATEMENT] = {"symbol": box, "then": words(rest, names)}
    yield from (part, *legend(table, names))
    if changed := observation_tables.variables_table(result):
        yield table_part(changed, names)


def changed_densities(result: CheckResult, names: Names) -> Iterator[Part]:
    """Plot the densities before and after of the two variables that changed most."""
    found = result.updating.variables if result.updating else {}
    changed = [name for name in most_changed_first(result) if name in found and found[name].changed]
    if changed:
        figures = [(f"Density of {name}", density_figure(result, name)) for name in changed[:2]]
        yield figures_part(figures, names)
