"""Put a result into words, in the same way for the window and the command line."""

import math
from collections.abc import Iterable

from betaform.analysis.code_check import ModeCheck
from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.binding.loading import AppliedCode
from betaform.binding.situations import Situation
from betaform.number_text import NumberText, exact, fixed, probability, rounded
from betaform.project.types import DURATIONS, Check, Variable

METHOD_NAMES = {
    "form": "FORM",
    "bounds": "the variables' bounds",
    "integration": "integration",
    "importance-sampling": "importance sampling",
    "monte-carlo": "Monte Carlo",
}


def against_target(result: CheckResult) -> str:
    """Write β beside its target, as in `β = 4.16 ≥ 3.80`, with enough decimals to differ."""
    deciding = result.deciding
    own = deciding.model.modes[0].name if deciding.model.part is not None and result.parts else ""
    undecided = result.status == "unresolved"
    return (f"{own}: " if own else "") + _against_own_target(deciding, undecided)


def _against_own_target(result: CheckResult, undecided: bool) -> str:
    beta, target, estimate = result.beta, result.target_beta, result.verification
    if beta is None:
        if result.pf is not None:
            return "cannot fail" if result.pf == 0 else "always fails"
        if estimate and estimate.low > -float("inf"):
            return f"β > {fixed(estimate.low)}, target {fixed(target)}"
        if estimate and estimate.high < float("inf"):
            return f"β < {fixed(estimate.high)}, target {fixed(target)}"
        return "no β yet" if result.provisional else "no β"
    if result.provisional and result.updating:
        return f"β ≈ {fixed(beta, 1)} (rough), target {fixed(target)}"
    if undecided:
        return f"β ≈ {fixed(beta)}, target {fixed(target)}"
    if result.status == "pass":
        return f"β = {fixed(max(beta, target))} ≥ {fixed(target)}"
    decimals = next((d for d in range(2, 7) if fixed(beta, d) != fixed(target, d)), 7)
    return f"β = {fixed(beta, decimals)} < {fixed(target, decimals)}"


def _misses_code_only(result: CheckResult) -> bool:
    return result.status == "pass" and result.code is not None and not result.code.met


def reliability_figure(result: CheckResult, with_measure: bool = True) -> str:
    """Write β against its target, and add a remark if the test data are outdated."""
    old_data = ", old test data" if _has_old_data(result) else ""
    own = _in_brackets(measure(result.deciding)) if with_measure else ""
    return f"{against_target(result)}{own}{old_data}"


def _in_brackets(text: str) -> str:
    return f" ({text})" if text else ""


def period_text(check: Check, years: float | None) -> str:
    """Name the measure and the period of a β, such as `cumulative, next 15 years`."""
    if years is None:
        return "no period stated"
    if years == 1:
        return "annual, next year" if check.is_yearly else "annual"
    return f"cumulative, {'next ' if check.is_yearly else ''}{years_text(years)}"


def measure(result: CheckResult) -> str:
    """Say which β a check with observations or an age gives, or return "" for any other check."""
    check = result.model.check
    period = period_text(check, result.model.settings.target_period)
    return f"updated, {period}" if check.observations else period if check.time else ""


def beside_verdict(result: CheckResult) -> str:
    """Write the figure beside the verdict, adding "code not met" where a pass would hide that."""
    if _misses_code_only(result):
        old_data = ", old test data" if _has_old_data(result) else ""
        own = _in_brackets(measure(result.deciding))
        return f"{against_target(result)}{own}, code not met{old_data}"
    return reliability_figure(result)


def is_qualified(result: CheckResult) -> bool:
    """Tell whether a pass needs a caveat: the code is not met, or the test data are outdated."""
    return _misses_code_only(result) or (result.status == "pass" and _has_old_data(result))


def _has_old_data(result: CheckResult) -> bool:
    return any(variable.sample_outdated for variable in result.model.check.variables)


def cited(variable: Variable) -> str:
    """Write a variable's source for a report, with any limits on it, or "" if it has none."""
    words = variable.source
    if words and isinstance(variable.bias_holds_for, int | float):
        words += f", for xk = {exact(variable.bias_holds_for)}"
    if words and variable.source_edited:
        words = f"Changed from: {words}"
    return f"Earlier data: {words}" if words and variable.sample_outdated else words


def basis(result: CheckResult, with_interval: bool = True) -> str:
    """Name the method that the verdict rests on, and say how precise it is."""
    estimate = result.verification
    if result.provisional:
        return "rough, until it is verified" if result.updating else "provisional, by FORM"
    if estimate is None:
        return "FORM alone, not verified" if result.model.check.method == "form" else "not verified"
    if estimate.method == "bounds":
        return "proved from the variables' bounds"
    name = METHOD_NAMES[estimate.method]
    if estimate.method == "integration":
        return f"verified by {name}"
    trusted = estimate.reached_precision and not estimate.disagrees
    half_width = fixed(0.5 * (estimate.high - estimate.low), 3)
    spread = f", β ±{half_width}" if with_interval and estimate.beta is not None else ""
    return f"{'verified' if trusted else 'estimated'} by {name}{spread}"


def probability_text(result: CheckResult) -> str:
    """Write Pf with its symbol. With a judgment factor it is Ang's P(unsafe), P(R < ν·S)."""
    symbol = "Pf" if result.model.settings.judgment_factor == 1 else "P(unsafe)"
    underflows = result.pf == 0 and result.beta is not None
    return f"{symbol} {'< 1e-300' if underflows else probability(result.pf)}"


def governing(result: CheckResult) -> str:
    """Say in a sentence which variable matters most, or return "" if there is only one."""
    shares = {name: v.alpha**2 for name, v in result.variables.items() if v.alpha}
    if len(shares) < 2:
        return ""
    name = max(shares, key=shares.__getitem__)
    return f"{name} matters most: it has {100 * shares[name]:.0f}% of the variance."


def utilisation_text(used: float, met: bool) -> NumberText:
    """Write a utilisation with two decimals. One that fails is shown as 1.01 at least."""
    return NumberText(fixed(used if met else max(used, 1.01)), used)


def code_word(result: CheckResult) -> str:
    """Return "MET" or "NOT MET", or "" for a check without a code check."""
    return "" if not result.code else "MET" if result.code.met else "NOT MET"


def own_values(applied_codes: Iterable[AppliedCode]) -> str:
    """Name the codes' values that are not the recommended ones, or return "" if there are none."""
    found = dict.fromkeys(
        f"{key} = {rounded(float(value))} (recommended {exact(each.code.values[key].recommended)})"
        for each in applied_codes
        for key, value in each.own_values.items()
    )
    return f"with own values {', '.join(found)}" if found else ""


def own_mark(result: CheckResult) -> str:
    """Return what follows the word "Code" or its verdict if not all values are the recommended."""
    is_own = any(each.own_values for each in result.model.loading.applied_codes)
    return " (own values)" if is_own else ""


def code_figure(result: CheckResult, with_mode: bool = True) -> str:
    """Write what the code's verdict rests on, such as `1.03 in Shear`."""
    if not result.code or not (mode := result.code.mode):
        return ""
    where = f" in {mode.name}" if with_mode and mode.name and len(result.code.modes) > 1 else ""
    if result.broken_conditions:
        return "a condition does not hold"
    if mode.sign_is_open:
        return f"the load is negative{where}"
    if math.isnan(mode.margin):
        return f"a formula is undefined{where}"
    if math.isfinite(mode.utilisation):
        return f"{utilisation_text(mode.utilisation, mode.met)}{where}"
    margin = f"g = {rounded(mode.margin)} {mode.unit}".strip()
    return f"no resistance{where}" if mode.utilisation > 0 else f"{margin}{where}"


def code_verdict(result: CheckResult) -> str:
    """Sum up the code check in a sentence, with the governing combination, or return ""."""
    if not result.code or not (mode := result.code.mode):
        return ""
    has_number = math.isfinite(mode.utilisation) and not result.broken_conditions
    figure = ("utilisation " if has_number else "") + code_figure(result)
    combination = "" if result.broken_conditions else f" ({mode.at.combination})"
    own = own_values(result.model.loading.applied_codes)
    word = "met" if result.code.met else "NOT met"
    return f"Code {word}: {figure}{combination}{own and f', {own}'}"


def both_verdicts(result: CheckResult) -> str:
    """Write the verdicts on reliability and, if there is a code check, on the code in one line."""
    reliability = f"{result.status.upper()}  {reliability_figure(result)}"
    if not result.code:
        return reliability
    code = f"code{own_mark(result)} {code_word(result)}  {code_figure(result)}"
    return f"reliability {reliability};  {code}"


def cautions(result: CheckResult) -> list[str]:
    """List the warnings that belong beside the verdict, with those that change it first."""
    return [each.text for each in result.diagnostics if each.severity != "note"]


def notes(result: CheckResult) -> list[str]:
    """List the notes on the method, which cast no doubt on the verdict."""
    return [each.text for each in result.diagnostics if each.severity == "note"]


def factored_actions(result: CheckResult, mode: ModeCheck) -> str:
    """Write a mode's governing combination, such as `1.35·G + 1.5·Q + 0.75·S`."""
    model = result.model
    used = model.scope.used_by_modes(([own.name for own in model.check.modes].index(mode.name),))
    actions = (action.name for action in model.loading.actions if action.name in used)
    factors = ((name, mode.factors.get(name, 1.0)) for name in actions)
    return " + ".join(f"{rounded(factor)}·{name}" for name, factor in factors if factor)


def condition_state(result: CheckResult, number: int) -> str:
    """Say whether the condition with this index holds, and if not, where it fails."""
    if broken := result.broken_conditions.get(number):
        return f"DOES NOT HOLD in {broken.combination}" if broken.combination else "DOES NOT HOLD"
    if any(number in part.broken_at_design_point for part in result.parts or (result,)):
        return "holds, but NOT at the design point"
    return "holds"


def situation_text(result: CheckResult, situation: Situation) -> str:
    """Name the variable actions of a situation, with its load duration if that counts."""
    variable = (a.name for a in result.model.loading.actions if not a.is_permanent)
    present = " + ".join(name for name in variable if name not in situation.absent)
    duration = f", {DURATIONS[situation.duration]}" if situation.duration else ""
    return (present or "no variable action") + duration
