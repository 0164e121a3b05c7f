"""List the states that a check is worked in: each mode's governing combination, once."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from betaform.analysis.conditions import Evaluated
from betaform.analysis.results import CheckResult
from betaform.analysis.steps import in_code_check
from betaform.binding.loading import AppliedCode
from betaform.present.worked.digits import Carried


@dataclass
class State:
    """A state is one arrangement of one combination, with what is worked out in it."""

    at: Evaluated
    factors: Mapping[str, float]
    applied_code: AppliedCode | None
    modes: list[int] = field(default_factory=list)
    conditions: list[int] = field(default_factory=list)


def states_of(result: CheckResult, given: Mapping[str, Carried]) -> list[State]:
    """List the states to work in, in the order of the modes."""
    model, states = result.model, list[State]()

    def state_for(at: Evaluated, number: int | None = None) -> State:
        own = result.code.modes[number] if result.code and number is not None else None
        applied_codes = (
            each
            for each in model.loading.applied_codes
            if number in each.modes
            or (number is None and any(c.name == at.combination for c in each.combinations))
        )
        applied_code = next(applied_codes, None)
        for state in states:
            same_inputs = all(state.at.values[name] == at.values[name] for name in given)
            same_code = number is None or state.applied_code is applied_code
            if state.at.combination == at.combination and same_inputs and same_code:
                return state
        ratios = {
            name: at.values[name] / each.value
            for name, each in given.items()
            if each.value
            and name not in model.loading.by_duration
            and (at.values[name] != each.value or any(a.name == name for a in actions))
        }
        states.append(State(at, own.factors if own else ratios, applied_code))
        return states[-1]

    actions = model.loading.actions if model.check.has_code else ()
    if code := result.code:
        for number, mode in enumerate(code.modes):
            state_for(mode.at, number).modes.append(number)
    else:
        state_for(in_code_check(result)).modes += range(len(model.check.modes))
    for number in range(len(model.check.conditions)):
        broken = result.broken_conditions.get(number)
        (state_for(broken) if broken else states[0]).conditions.append(number)
    return states
