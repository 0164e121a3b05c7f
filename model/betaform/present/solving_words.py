"""Put what Solve found into the sentences that terminal, window and report share."""

from collections.abc import Sequence
from typing import NamedTuple

from betaform.analysis.results import CheckResult, Solved
from betaform.number_text import listed, rounded


class Answer(NamedTuple):
    """An answer says in a few words what Solve found for one requirement."""

    text: str
    to_apply: float | None = None  # rounded to the side that passes
    falls_short: bool = False  # there is no value, or it misses the other requirement


def answers(result: CheckResult) -> dict[str, Answer]:
    """Return the answers that are known so far, under the keys `target`, `code` and `both`."""
    check, solved, size = result.model.check, result.solved, result.code_size
    unit = next((own.unit for own in check.constants if own.name == check.solve_for), "")
    none = Answer("No value was found.", falls_short=True)

    def stated(value: float) -> str:
        return f"{check.solve_for} = {rounded(value, 5)} {unit}".strip()

    found = {"code": Answer(stated(size.value), size.safe_value)} if size else {}
    if not solved:
        return found
    if solved.value is not None:
        misses = solved.meets_code is False
        found["target"] = Answer(
            stated(solved.value) + ", which misses the code" * misses,
            None if solved.changes_sign else solved.safe_value,
            misses or solved.changes_sign,
        )
    if solved.both:
        found["both"] = Answer(stated(solved.both.value), solved.both.safe_value)
    return dict.fromkeys(("target", "code", "both") if result.code else ("target",), none) | found


def remarks(result: CheckResult) -> list[str]:
    """List what goes with the answers: reasons, further values and limiting conditions."""
    solved, size = result.solved, result.code_size
    sentences = [solved.reason, other_values(solved.constant, solved.others)] if solved else []
    if size and size.condition is None:
        sentences.append(other_values(result.model.check.solve_for, size.others, "code"))
    elif size or result.model.check.conditions:
        sentences.append(for_code(result))
    return [sentence for sentence in sentences if sentence]


def other_values(name: str, others: Sequence[float], requirement: str = "target") -> str:
    """Name the further values that just meet a requirement, or return "" if there are none."""
    values = listed([rounded(value, 5) for value in others])
    return f"The {requirement} is also just met at {name} = {values}." if others else ""


def for_code(result: CheckResult) -> str:
    """State the value that just meets the code or, once Solve is done, that there is none."""
    check, size = result.model.check, result.code_size
    if not size:
        within = " within the conditions" if check.conditions else ""
        is_known = result.code and result.solved
        return f"No value of {check.solve_for} just meets the code{within}." if is_known else ""
    value = f"{check.solve_for} = {rounded(size.value, 5)}"
    if size.condition is not None:
        holds = check.conditions[size.condition].holds
        return f"{value} meets the code, at the edge of the condition {holds}."
    return (
        f"{value} just meets the code. {other_values(check.solve_for, size.others, 'code')}".strip()
    )


def for_both(solved: Solved) -> str:
    """State the value that meets the target and the code, or that none was found."""
    if solved.both:
        return f"{solved.constant} = {solved.both.safe_value:.12g} meets both target and code."
    if solved.meets_code is False:
        return f"No value of {solved.constant} was found that meets both target and code."
    return ""


def further_values(result: CheckResult) -> list[str]:
    """List the sentences on the target's other values, the value for the code, and for both."""
    if not (solved := result.solved):
        return []
    sentences = [
        other_values(solved.constant, solved.others),
        "The value for the target misses the code check." if solved.meets_code is False else "",
        for_code(result),
        for_both(solved),
    ]
    return [sentence for sentence in sentences if sentence]
