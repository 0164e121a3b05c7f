"""Validate what each input is declared to be: its kind, or its action and that one's details."""

from collections.abc import Mapping
from dataclasses import dataclass

from betaform.codes.combination import Action, wholes
from betaform.errors import Problems, not_one_of, refusal
from betaform.formula.units import NO_DIMENSION, parse_unit
from betaform.project.types import (
    ACTION_KEYS,
    ACTIONS,
    DURATIONS,
    INPUT_KINDS,
    Check,
    Constant,
    Input,
    Variable,
)


@dataclass(frozen=True)
class Declarations:
    """These are the inputs that the code check and β treat differently."""

    actions: tuple[Action, ...]
    model_factors: tuple[str, ...]  # 1 in the code check
    partial_factors: tuple[str, ...]  # 1 for β
    by_duration: tuple[str, ...]  # constants whose value goes by the shortest action present


def place_of(item: Input) -> dict[str, str]:
    """Return the place of an input, as keyword arguments for a Problem."""
    return {"variable" if isinstance(item, Variable) else "constant": item.name}


def read_declarations(check: Check, units: Mapping[str, str], problems: Problems) -> Declarations:
    """Read each input's kind or action. If faults go to `problems`, the result is not valid."""
    inputs = check.inputs()
    by_duration = tuple(c.name for c in inputs if isinstance(c, Constant) and c.by_duration)
    for item in inputs:
        if check.has_code or item.kind or item.action or item.details_of_action():
            with problems.at(**place_of(item)):
                _require_kind_or_action(item, check.has_code, units[item.name])
                _require_sound_details(item, bool(by_duration))
    actions = tuple(
        Action(item.name, item.action, item.group, item.exclusive, _duration(item))
        for item in inputs
        if item.action in ACTIONS and item.action
    )
    by_name = {item.name: item for item in inputs}
    for first, *others in wholes(actions).values():
        for part in (other for other in others if other.category != first.category):
            with problems.at(**place_of(by_name[part.name]), field="group"):
                raise refusal(
                    f"The parts of '{part.group}' must be the same kind of action, but "
                    f"'{first.name}' is {ACTIONS[first.category]}."
                )
    return Declarations(
        actions,
        tuple(item.name for item in inputs if item.kind == "model"),
        tuple(item.name for item in inputs if item.kind == "partial-factor"),
        by_duration,
    )


def _duration(item: Input) -> str:
    return item.duration if item.is_variable_action else "permanent"


def _require_kind_or_action(item: Input, has_code: bool, unit: str) -> None:
    if item.kind not in INPUT_KINDS:
        raise not_one_of("kind", item.kind, filter(None, INPUT_KINDS), field="kind")
    if item.action not in ACTIONS:
        raise not_one_of("action", item.action, filter(None, ACTIONS), field="action")
    if item.kind and item.action:
        raise refusal("Give either a kind or an action, not both.", field="kind")
    if has_code and not item.kind and not item.action:
        raise refusal(
            f"Say what '{item.name}' is: give it a kind, or an action if it is a load.",
            "The code check needs to know which factor belongs to it.",
            field="kind",
            missing=True,
        )
    if item.kind == "partial-factor" and isinstance(item, Variable):
        raise refusal("A partial factor is a constant, and has no distribution.", field="kind")
    if item.kind in ("model", "partial-factor"):
        own = parse_unit(unit)
        if own.dimension != NO_DIMENSION or own.factor != 1:
            cause = f"A {INPUT_KINDS[item.kind]} is a plain number near 1, so it has no unit."
            raise refusal(cause, field="unit")


def _require_sound_details(item: Input, durations_count: bool) -> None:
    for key in item.details_of_action():
        if not item.action:
            hint = "Give its action, or remove this."
            raise refusal(f"Only an action has {ACTION_KEYS[key]}.", hint, field=key)
        of_permanent = key == "group" or (key, item.duration) == ("duration", "permanent")
        if not item.is_variable_action and not of_permanent:
            cause = f"A permanent action always acts in full, so it cannot have {ACTION_KEYS[key]}."
            raise refusal(cause, field=key)
    if item.duration and item.duration not in DURATIONS:
        raise not_one_of("duration", item.duration, DURATIONS, field="duration")
    if durations_count and item.is_variable_action and not item.duration:
        raise refusal(
            f"Give the load duration of '{item.name}', since a constant goes by duration.",
            field="duration",
            missing=True,
        )
    if isinstance(item, Variable) and item.kind and item.period is not None:
        raise refusal("Only an action is a maximum over a period.", field="period")
    if isinstance(item, Constant) and item.by_duration:
        if item.value is not None:
            raise refusal("Give either a value or by_duration, not both.", field="by_duration")
        if item.action or item.kind in ("model", "partial-factor"):
            hint = "Make it a coefficient."
            raise refusal("An action or a factor cannot go by duration.", hint, field="kind")
