"""Tabulate a check's factors, modes and methods."""

from betaform.analysis.results import CheckResult
from betaform.analysis.second_moment import second_moment_beta
from betaform.number_text import fixed, probability, rounded
from betaform.numerics import beta_of
from betaform.table import Column, Table
from betaform.wording import METHOD_NAMES, measure

BETA = Column("β", "The reliability index: β = −Φ⁻¹(Pf).")
PF = Column("Pf", "The probability of failure.")


def factors_table(result: CheckResult) -> Table:
    """Tabulate each variable's α, design value and partial factor at the nearest design point."""
    columns = [
        Column("Variable", numeric=False),
        Column("Role", "Whether more of the variable helps or harms.", numeric=False),
        Column("α", "The sensitivity factor: u* = −α·β, positive for a resistance."),
        Column("Mean", "The mean, after any truncation and repetition."),
        Column("xk", "The characteristic value."),
        Column("x*", "The design value: the variable's value at the nearest design point."),
        Column("γ", "The partial factor: xk/x* for a resistance, x*/xk for a load."),
        Column("Unit", numeric=False),
    ]
    units = {variable.name: variable.unit for variable in result.model.check.variables}
    rows = []
    for name, v in result.variables.items():
        values = [
            rounded(value, zeros=True) for value in (v.mean, v.characteristic, v.design_value)
        ]
        rows.append(
            [
                name,
                v.role or "–",
                fixed(v.alpha, 3),
                *values,
                fixed(v.partial_factor, 3),
                units[name],
            ]
        )
    return Table(columns, rows)


def modes_table(result: CheckResult) -> Table:
    """Tabulate the β of each mode, and of their system."""
    columns = [
        Column("Mode", numeric=False),
        BETA,
        PF,
        Column("FORM β", "The distance to the mode's nearest design point."),
        Column("Central", "The central safety factor: resistance over load at the means."),
        Column("Method", "What the mode's β rests on.", numeric=False),
        Column("Own target", "The verdict of a mode that is judged on its own.", numeric=False),
    ]
    rows = [
        [
            mode.name,
            fixed(mode.beta, 3),
            probability(mode.pf),
            fixed(mode.form.beta, 3),
            fixed(mode.safety_factors.central),
            METHOD_NAMES[mode.method],
            f"{fixed(mode.target_beta)}: {mode.status.upper()}" if mode.status else "",
        ]
        for mode in result.all_modes
    ]
    if result.modes:
        whole = [fixed(result.beta, 3), probability(result.pf), fixed(result.form_beta, 3), ""]
        rows.append(
            [f"System, {result.model.check.system}", *whole, METHOD_NAMES[result.method], ""]
        )
    shown = len(columns) if result.parts else -1
    columns, rows = columns[:shown], [row[:shown] for row in rows]
    if result.updating:  # it has no FORM β, and each mode may have its own period
        parts = result.parts or (result,)
        measures = {mode.name: measure(part) for part in parts for mode in part.model.modes}
        columns[3] = Column("Measure", "What the β is a β of, and for which period.", numeric=False)
        for row in rows:
            row[3] = measures.get(row[0], measure(result))
    return Table(columns, rows)


def methods_table(result: CheckResult) -> Table:
    """Tabulate the β that each method gives, starting with the method that decides."""
    form, sorm, estimate = result.form, result.sorm, result.verification
    rows: list[tuple[str, float | None, str]] = []
    if estimate and estimate.method != "bounds":
        remark = "decides"
        if estimate.samples:
            remark += f"; 95%: {fixed(estimate.low, 3)} to {fixed(estimate.high, 3)}"
            remark += f"; {estimate.samples:,} samples"
        name = METHOD_NAMES[estimate.method]
        rows.append((name[0].upper() + name[1:], estimate.beta, remark))
    count = len(form.that_matter)
    points = {0: "no design point", 1: "one design point"}.get(count, f"{count} design points")
    if not result.updating:
        rows.append(("FORM", form.beta, points))
    if bounds := result.first_order_bounds:
        name = "Ditlevsen's bound" if result.model.check.system == "series" else "Pairwise bound"
        rows.append((name, beta_of(bounds[1]), "lower, with each mode taken as a plane"))
        rows.append((name, beta_of(bounds[0]), "upper, with each mode taken as a plane"))
    if result.updating:
        rows.append(("FORM and SORM", None, "cannot take in observations or follow the years"))
    elif sorm.withheld:
        rows.append(("SORM", None, f"withheld. {sorm.withheld}"))
    else:
        formulas = {
            "Breitung": sorm.breitung,
            "Hohenbichler": sorm.hohenbichler,
            "Tvedt": sorm.tvedt,
        }
        rows += [(f"SORM, {name}", beta, "") for name, beta in formulas.items()]
    for name, beta in estimate.second_opinions.items() if estimate else ():
        rows.append((name[0].upper() + name[1:], beta, "rough; finds failure regions without FORM"))
    if (index := second_moment_beta(result.model)) is not None:
        rows.append(
            (
                "Second-moment index",
                index,
                "mean/std of g; ignores the distributions, and is not FORM's β",
            )
        )
    columns = [Column("Method", numeric=False), BETA, Column("Remark", numeric=False)]
    return Table(columns, [[name, fixed(beta, 3), remark] for name, beta, remark in rows])
