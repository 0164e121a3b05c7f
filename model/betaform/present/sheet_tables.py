"""Tabulate a check's failure modes, steps, conditions and situations."""

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.analysis.steps import step_results
from betaform.formula.lines import as_printed
from betaform.number_text import fixed, rounded
from betaform.table import Column, Table

_UNIT = Column("Unit", numeric=False)
_CLAUSE = Column("Clause", numeric=False)


def mode_verdicts_table(result: CheckResult) -> Table:
    """Tabulate E_d against R_d for each mode, in its own governing combination."""
    columns = [
        Column("Mode", numeric=False),
        Column("E_d", "The design value of the load effect."),
        Column("R_d", "The design resistance."),
        Column("g", "R_d − E_d, or the single formula g, at the design values."),
        _UNIT,
        Column("Utilisation", "E_d over R_d. The code is met up to 1."),
        Column("Code", numeric=False),
        Column("Combination", "The one that governs this mode, with its factors.", numeric=False),
    ]
    rows = [
        [
            mode.name,
            *(rounded(value, zeros=True) for value in (mode.load, mode.resistance, mode.margin)),
            mode.unit,
            wording.utilisation_text(mode.utilisation, mode.met),
            "met" if mode.met else "NOT MET",
            f"{mode.at.combination}: {wording.factored_actions(result, mode)}".rstrip(": "),
        ]
        for mode in (result.code.modes if result.code else ())
    ]
    return Table(columns, rows)


def steps_table(result: CheckResult) -> Table:
    """Tabulate each step with its formula, its code value and its value at the design point."""
    where = "Code check" if result.code else "Characteristic"
    columns = [
        Column("Step", numeric=False),
        Column("Formula", numeric=False),
        Column(where, "In the combination that governs the modes which use the step."),
        Column("Design point", "At FORM's design point, where every partial factor is 1."),
        _UNIT,
        _CLAUSE,
    ]
    found, rows = step_results(result), []
    for step in result.model.check.steps:
        own = found[step.name]
        values = (own.mode.at.values[step.name] if own.mode else own.code, own.design_point)
        shown = [rounded(value, zeros=True) for value in values]
        rows.append([step.name, step.formula or "", *shown, own.unit, step.clause])
    return Table(columns, rows)


def conditions_table(result: CheckResult) -> Table:
    """Tabulate the conditions, and whether each holds."""
    columns = [Column("Condition", numeric=False), Column("Result", numeric=False), _CLAUSE]
    rows = [
        [
            as_printed(condition.holds or ""),
            wording.condition_state(result, number),
            condition.clause,
        ]
        for number, condition in enumerate(result.model.check.conditions)
    ]
    return Table(columns, rows)


def situations_table(result: CheckResult) -> Table:
    """Tabulate the situations that β covers, each with FORM's β."""
    columns = [
        Column("Mode", numeric=False),
        Column("Situation", "The variable actions that act together.", numeric=False),
        Column("FORM β", "The distance to the nearest design point in this situation."),
    ]
    rows = [
        [each.mode, wording.situation_text(result, each.situation), fixed(each.form_beta, 3)]
        for part in result.parts or (result,)
        for each in part.situations
    ]
    return Table(columns, rows)
