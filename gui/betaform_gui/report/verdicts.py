"""Report what a reader looks for first: a check's two verdicts, and how each mode fares."""

import math
from collections.abc import Iterator, Sequence

from betaform import wording
from betaform.analysis.code_check import ModeCheck
from betaform.analysis.results import CheckResult
from betaform.formula.layout import unit_text
from betaform.number_text import rounded
from betaform.present.observation_tables import before_and_after
from betaform.present.worked.sheet import CODE_SYMBOLS
from betaform_gui.report import reliability
from betaform_gui.report.parts import Names, Part, cards_part, inked, table_part, text_table


def cards(result: CheckResult, names: Names) -> Part:
    """Set the verdicts on the code and on reliability side by side, so that both are seen."""
    found: list[tuple[str, str, Sequence[str]]] = []
    if result.code and (mode := result.code.mode):
        figure, lines = wording.code_figure(result), [mode.code or "Hand-written combinations"]
        if own := wording.own_values(result.model.loading.applied_codes):
            lines[0] += f", {own}"
        if math.isfinite(mode.utilisation) and not result.broken_conditions:
            figure = f"utilisation {wording.utilisation_text(mode.utilisation, mode.met)}"
            if len(result.code.modes) > 1 and mode.name:
                lines.append(f"Governing mode: {mode.name}")
            else:
                load, resistance, unit = _sides(result, mode)
                lines.append(f"E_d = {load} against R_d = {resistance} {unit}".strip())
        if not result.broken_conditions:
            actions = wording.factored_actions(result, mode)
            lines.append(f"Combination {mode.at.combination}: {actions}".rstrip(": "))
        if result.model.check.observations:
            lines.append("The code check ignores the observations.")
        headline = f"Code{wording.own_mark(result)} {wording.code_word(result)}: {figure}"
        if_met = "unresolved" if result.open_question else "pass"
        found.append((if_met if result.code.met else "fail", headline, lines))
    deciding = result.deciding
    headline = f"Reliability {result.status.upper()}: {wording.beside_verdict(result)}"
    ink = "unresolved" if wording.is_qualified(result) else result.status
    lines = [reliability.probability_and_basis(deciding), reliability.target(deciding)]
    others = (part for part in result.parts if part.model.part != deciding.model.part)
    lines += [f"{reliability.part_against_target(part)}, {part.status}" for part in others]
    lines += before_and_after(result) if result.model.check.observations else ()
    return cards_part([*found, (ink, headline, lines)], names)


def _sides(result: CheckResult, mode: ModeCheck) -> tuple[str, str, str]:
    """Write a mode's E_d, its R_d and their unit."""
    unit = unit_text(mode.unit) if result.model.check.units == "convert" else mode.unit
    return rounded(mode.load, zeros=True), rounded(mode.resistance, zeros=True), unit


def mode_verdicts(result: CheckResult, least: int = 2) -> Iterator[Part]:
    """Tabulate E_d, R_d and a bar for each mode's utilisation, if there are `least` modes."""
    modes = result.code.modes if result.code else ()
    if len(modes) < least:
        return
    rows = [
        [
            mode.name,
            own.clause,
            mode.at.combination,
            "" if own.g is None else rounded(mode.margin),
            *_sides(result, mode),
            wording.utilisation_text(mode.utilisation, mode.met),
            "met" if mode.met else "NOT MET",
        ]
        for mode, own in zip(modes, result.model.check.modes, strict=True)
    ]
    titles = "Mode|Clause|Combination|Margin g|E_d|R_d|Unit|Utilisation|Code"
    part = table_part(
        text_table(titles, rows, ("Margin g", "E_d", "R_d", "Utilisation")), CODE_SYMBOLS, []
    )
    for cells, mode in zip(part["rows"], modes, strict=True):
        ink = "pass" if mode.met else "fail"
        if mode.met and result.broken_conditions:  # its formulas may not apply
            ink, cells[-1] = "unresolved", "subject to the conditions"
        cells[-1] = inked(cells[-1], ink)
        if math.isfinite(mode.utilisation):
            cells[-2] = {"bar": min(max(mode.utilisation, 0), 1), "ink": ink, "text": cells[-2]}
    yield part
