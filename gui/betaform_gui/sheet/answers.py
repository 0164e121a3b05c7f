"""The bar offers these answers to a question that keeps a check unfinished."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from betaform import Check
from betaform.binding.caps import Cap
from betaform.binding.contradictions import Contradiction
from betaform.binding.hidden_loads import DroppedFactor, HiddenLoad
from betaform.binding.knowledge import OpenAge
from betaform.binding.target_period import OtherPeriod
from betaform.binding.target_standard import ForeignTarget
from betaform.binding.typed_factors import TypedFactors
from betaform.editing import answers, meant, target_period
from betaform.editing.checks import is_used, without_names
from betaform.editing.inputs import declared, input_named, with_input
from betaform.editing.observations import made_now
from betaform.library.targets import for_new_period, usual_target
from betaform.number_text import exact
from betaform_gui.sheet.commands import Sheet
from betaform_gui.sheet.model import Mark
from betaform_gui.sheet.part import Offer
from betaform_gui.text import local

_MEANT = {
    "unused": "Leave it out",
    "relieves": "It only relieves",
    "helps": "It is meant",
    "swapped": "No, keep",
    "negative": "It is meant",
    "reduces": "Leave it out of β",
}


def answers_to(view: Sheet, mark: Mark) -> list[Offer]:
    """List the answers to a mark's question. A plain fault has none."""
    document = view.sheet.document
    if not (check := document.check):
        return []

    def offer(label: str, edit: Callable[[Check], Check]) -> Offer:
        def act() -> None:
            if document.check is check:  # or an entry has just changed what was asked about
                document.edit_item("answer a question", edit(check))

        return Offer(label, act)

    match mark.problem.question:
        case TypedFactors(found):
            label, edit = "Make it a partial factor", answers.as_partial_factor
            if found[0].is_applied:
                label, edit = "Yes, leave to the code", answers.without_factors
            return [
                offer(label, partial(edit, found=found)),
                offer("No, keep", partial(answers.with_plain_numbers, found=found)),
            ]
        case HiddenLoad(name, int(number)):
            return [
                offer("Swap them", partial(answers.with_sides_swapped, number=number)),
                offer("No, keep", partial(answers.with_kind_confirmed, name=name)),
            ]
        case DroppedFactor(name):
            factor = declared(input_named(check, name), "partial-factor")
            return [
                offer("Make it a partial factor", partial(with_input, item=factor)),
                offer("No, keep", partial(answers.as_exact, name=name)),
            ]
        case HiddenLoad(name):
            return [
                Offer("Choose its action", partial(view.go_to, mark.part, mark.row, "kind", True)),
                offer("It is no load", partial(answers.with_kind_confirmed, name=name)),
            ]
        case Contradiction() as question:
            label, mended = _mended(check, question)
            keep = offer(_MEANT[question.finding], partial(meant.as_meant, question=question))
            if not mended:
                return [keep]
            mend = offer(label, lambda _: mended)
            return [keep, mend] if question.finding == "unused" else [mend, keep]
        case Cap(name, as_limit, as_switch):
            readings = (("Make it a limit", as_limit), ("It is 1 or 0", as_switch))
            return [
                offer(label, partial(answers.with_own_formula, name=name, formula=formula))
                for label, formula in readings
                if formula
            ]
        case OpenAge(name):
            now = offer("It is now", partial(made_now, names=[name]))
            names = [each.name for each in check.observations if each.lacks_age]
            every = offer(f"All {len(names)} are now", partial(made_now, names=names))
            return [now, every] if len(names) > 1 else [now]
        case OtherPeriod() as question:
            keep = offer("Keep the target", partial(target_period.as_kept, question=question))
            if question.mode is None and (row := for_new_period(check)):
                cited = replace(row.applied_to(check), target_for=check.target_for)
                return [offer(f"Take β ≥ {local(exact(row.beta))}", lambda _: cited), keep]
            if not (equivalent := target_period.as_equivalent(check, question)):
                return [keep]
            beta, converted = equivalent
            return [offer(f"Take β ≥ {local(exact(beta))}", lambda _: converted), keep]
        case ForeignTarget(standard):
            usual = usual_target(standard)

            def take(own: Check) -> Check:
                mark.part.model.noted.emit(f"The target is that of {usual.citation}.")
                return usual.applied_to(own)

            return [
                offer(f"Take β ≥ {local(exact(usual.beta))}", take),
                offer("Keep the target", lambda own: replace(own, target_for=standard)),
            ]
    return []


def _mended(check: Check, question: Contradiction) -> tuple[str, Check | None]:
    """Give the label of the edit that ends a contradiction, and its outcome if there is one."""
    match question.finding:
        case "reduces":
            coefficient = declared(input_named(check, question.name), "coefficient")
            return "Make it a coefficient", with_input(check, coefficient)
        case "relieves" | "negative":
            return "Give its size", meant.made_positive(check, question.name)
        case "helps":
            return "Turn it over", meant.turned_over(check, question)
        case "swapped":
            return "Swap them", answers.with_sides_swapped(check, question.modes[0])
    names = [question.name]
    return "Remove it", None if is_used(check, *names) else without_names(check, names)
