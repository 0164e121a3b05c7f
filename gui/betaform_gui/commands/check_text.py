"""A check's result as text for a terminal."""

from collections.abc import Sequence

from betaform.design import wording
from betaform.design.results import CheckResult
from betaform.number_text import fixed, probability, rounded


def describe(result: CheckResult) -> str:
    lines = [f"{result.name}: {result.status.upper()}  {wording.against_target(result)}"]
    body = [f"{wording.probability_text(result)}, {wording.basis(result)}"]
    body += [f"Warning: {warning}" for warning in result.warnings]
    body += _factors(result)
    if result.modes:
        rows = [[m.name, fixed(m.beta, 3), probability(m.pf)] for m in result.modes]
        body += ["", *columns([["mode", "β", "Pf"], *rows])]
    methods = [
        [name, fixed(beta, 3), note] for name, beta, note in wording.methods_compared(result)
    ]
    body += ["", *columns([["method", "β", ""], *methods]), ""]
    body += [
        f"{n}: {v.family.label}, {v.distribution.describe()}"
        for n, v in result.model.variables.items()
    ]
    if (solved := result.solved) and solved.design:
        value, against = rounded(solved.value, 5), wording.against_target(solved.design)
        body += ["", f"Solved: {solved.constant} = {value} gives {against}. {solved.reason}"]
        body += _factors(solved.design)
    return "\n".join(lines + [f"  {line}".rstrip() for line in body])


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)) for row in rows]


def _factors(result: CheckResult) -> list[str]:
    lines = []
    factors = result.safety_factors
    if factors.central is not None or factors.characteristic is not None:
        lines.append(
            f"Safety factors: central {fixed(factors.central, 3)}, "
            f"characteristic {fixed(factors.characteristic, 3)}"
        )
    rows = [["variable", "role", "mean", "std", "xk", "α", "x*", "γ"]]
    for name, v in result.variables.items():
        values = [rounded(value) for value in (v.mean, v.std, v.characteristic)]
        design = [fixed(v.alpha, 3), rounded(v.design_value), fixed(v.partial_factor, 3)]
        rows.append([name, v.role or "–", *values, *design])
    return [*lines, "", *columns(rows)]
