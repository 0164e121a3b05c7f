"""Sum up an outcome in a word, a mark and a colour."""

from dataclasses import dataclass

from betaform.wording import code_word, is_qualified
from betaform_gui.document.evaluator import Outcome


@dataclass(frozen=True)
class Verdict:
    """A verdict is a word, with the names of its icon and its colour."""

    word: str
    icon: str
    ink: str


_BY_STATUS = {
    "pass": Verdict("PASS", "pass", "pass"),
    "fail": Verdict("FAIL", "fail", "fail"),
    "unresolved": Verdict("UNRESOLVED", "unresolved", "doubt"),
}


def verdict_of(outcome: Outcome) -> Verdict:
    """Return the verdict on reliability. It has no tick, nor green, if the code is not met."""
    if outcome.problems:
        if all(problem.missing for problem in outcome.problems):
            return Verdict("UNFINISHED", "unfinished", "muted")
        return Verdict("INVALID", "warning", "doubt")
    result = outcome.fresh
    if result is None or (result.provisional and result.status == "unresolved"):
        return Verdict("WORKING", "waiting", "muted")
    verdict = _BY_STATUS[result.status]
    if is_qualified(result):
        verdict = Verdict(verdict.word, "warning", "doubt")
    return Verdict(verdict.word + "?", "waiting", verdict.ink) if result.provisional else verdict


def code_verdict_of(outcome: Outcome) -> Verdict:
    """Return the verdict of the code check, which is final at once."""
    if not (result := outcome.fresh) or not result.code:
        return Verdict("–", "unfinished" if outcome.problems else "waiting", "muted")
    if result.code.met and result.open_question:
        return Verdict(code_word(result), "warning", "doubt")
    mark = "pass" if result.code.met else "fail"
    return Verdict(code_word(result), mark, mark)


def overall_verdict(outcome: Outcome) -> Verdict:
    """Return one mark for both verdicts, for a list. An unmet code check makes it a cross."""
    verdict, result = verdict_of(outcome), outcome.fresh
    if result and result.code and not result.code.met and not result.broken_conditions:
        return Verdict(verdict.word, "fail", "fail")
    return verdict
