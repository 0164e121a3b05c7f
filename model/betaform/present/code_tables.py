"""Tabulate a check's load combinations and load cases."""

import math

from betaform.analysis.fixed_alpha import fixed_alphas
from betaform.analysis.results import CheckResult
from betaform.number_text import fixed, probability, rounded
from betaform.present.tables import BETA, PF
from betaform.table import Column, Table


def combinations_table(result: CheckResult) -> Table:
    """Tabulate each combination in its worst arrangement, with the factored design values."""
    code, model = result.code, result.model
    names = [item.name for item in model.check.inputs() if item.name in model.factors.names]
    names = [action.name for action in model.loading.actions] if model.check.has_code else names
    units = {item.name: item.unit for item in model.check.inputs()}
    # The margins of modes in different units cannot share a column.
    g_unit, *others = {unit.name for unit in model.scope.mode_units}
    has_margin = not others or any(mode.g is not None for mode in model.check.modes)
    columns = [
        Column("Combination", numeric=False),
        Column("Utilisation", "The design load over the design resistance."),
        Column(
            _with_unit("Margin g", "" if others else g_unit),
            "The limit-state function at the design values; the least, in a series.",
        ),
        *(Column(_with_unit(name, units[name]), "The code's design value.") for name in names),
    ]
    rows = [
        [
            each.name + (" (governs)" if code and each is code.governing else ""),
            fixed(float(each.utilisation), 3),
            rounded(float(each.margin)),
            *(rounded(float(each.values[name]), zeros=True) for name in names),
        ]
        for each in (code.combinations if code else ())
    ]
    kept = [place for place in range(len(columns)) if has_margin or place != 2]
    return Table([columns[i] for i in kept], [[row[i] for i in kept] for row in rows])


def _with_unit(title: str, unit: str) -> str:
    return f"{title} [{unit}]" if unit else title


def cases_table(result: CheckResult) -> Table:
    """Tabulate β with each variable load leading, and the γ and ψ that follow."""
    constant = result.model.check.solve_for
    basis = (
        "with each case designed to the target by FORM" if constant else "for the design as it is"
    )
    columns = [
        Column("Leading load", numeric=False),
        BETA,
        PF,
        Column(
            "γ", f"The load's design value where it leads, over its characteristic value, {basis}."
        ),
        Column("ψ", f"Its value as a companion, over its value where it leads, {basis}."),
        Column(constant, "The value at which this case just meets the target, by FORM."),
    ]
    rows = []
    for case in result.cases:
        name = case.model.leading or ""
        design = result.case_designs.get(name)
        derived = (
            [fixed(design.gamma, 3), fixed(design.psi, 3), rounded(design.value, 5)]
            if design
            else ["–"] * 3
        )
        mark = " (governs)" if name == result.model.leading else ""
        rows.append([name + mark, fixed(case.beta, 3), probability(case.pf), *derived])
    shown = len(columns) - (not constant)
    return Table(columns[:shown], [row[:shown] for row in rows])


def fixed_alpha_table(result: CheckResult) -> Table:
    """Tabulate the design values by the fixed α of EN 1990, Annex C, beside FORM's.

    It is for the solved design where there is one, since the fixed α refer to the target.
    """
    design = result.solved.design if result.solved and result.solved.design else result
    solved = design is not result
    at = "at target" if solved else "at this β"
    where = "design point of the " + ("design for the target" if solved else "design as it is")
    columns = [
        Column("Variable", numeric=False),
        Column(
            "Fixed α",
            "EN 1990 Annex C: 0.8 for every resistance, −0.7 for the leading load, "
            "−0.28 for other loads.",
        ),
        Column("xd", "The design value from the fixed α, at the target β."),
        Column("Fixed γ", "The partial factor that goes with xd."),
        Column(f"α {at}", f"At the {where}."),
        Column("x*", f"The value at the {where}."),
        Column(f"γ {at}", "The partial factor that goes with x*."),
    ]
    rows = []
    for name, (alpha, value) in fixed_alphas(design).items():
        found = design.variables[name]
        ratio = value / found.characteristic if value * found.characteristic > 0 else math.nan
        by_fixed = [
            fixed(alpha),
            rounded(value, zeros=True),
            fixed(ratio if found.role == "load" else 1 / ratio, 3),
        ]
        by_form = [
            fixed(found.alpha),
            rounded(found.design_value, zeros=True),
            fixed(found.partial_factor, 3),
        ]
        rows.append([name, *by_fixed, *by_form])
    return Table(columns, rows)
