"""Note the edits that an observation rests on, since they may or may not be meant for the past."""

import contextlib
from dataclasses import replace
from typing import TypeVar

from betaform.errors import InputError
from betaform.formula.parser import parse
from betaform.project.entries import Entry
from betaform.project.names import formulas_in
from betaform.project.notes import without_notes
from betaform.project.types import PERMANENT_ACTIONS, Check, Mode, Observation

_Observation = TypeVar("_Observation", bound=Observation)


def with_past_noted(before: Check, after: Check) -> Check:
    """Make each observation remember the old value of whatever the edit has changed under it.

    A heavier floor or a thinner bar would otherwise count as having been there in a proof load.
    A new present age would make an old reading a new one. An entry that is typed back is
    forgotten again.
    """
    after = _with_confirmations_lapsed(before, after)
    if not (after.observations or after.set_aside) or {*before.names()} != {*after.names()}:
        return after
    old, new = _structure(before), _structure(after)
    if not (changed := [name for name in old if name in new and old[name] != new[name]]):
        return after
    in_modes = _reached(before, [text for m in before.modes for text in m.formulas().values()])

    def rests_on(observation: Observation) -> set[str]:
        own = in_modes - dict(observation.past).keys()
        if observation.survived is None:
            seen = _reached(before, [observation.holds or observation.measured or ""])
            own = (own | {before.time}) & seen
        else:
            own |= {key for mode in before.modes for key in _formulas(mode)}
        if observation.measured is not None:  # a reading is there to overrule such a variable
            own -= before.variables_by_name().keys()
        if observation.at is not None or observation.age_open:
            own -= {before.time}
        return own | set(map(_unit_of, own))

    def noted(observation: Observation) -> dict[str, Entry]:
        own = rests_on(observation)
        return {name: old[name] for name in changed if name in own} | dict(observation.was)

    def kept(observation: Observation) -> tuple[tuple[str, float | str], ...]:
        rows = noted(observation).items()
        return tuple((name, was) for name, was in rows if was is not None and was != new.get(name))

    return replace(
        after,
        observations=tuple(replace(each, was=kept(each)) for each in after.observations),
        set_aside=tuple(replace(each, was=kept(each)) for each in after.set_aside),
    )


def _with_confirmations_lapsed(before: Check, after: Check) -> Check:
    """Withdraw the confirmation of each observation that is edited, or whose inputs are."""
    if not any(each.confirmed for each in (*after.observations, *after.set_aside)):
        return after

    def content(check: Check, own: Observation) -> object:
        texts = [own.holds or own.measured or ""]
        if own.survived is not None:
            texts = [text for mode in check.modes for text in mode.formulas().values()]
        reached, bare = _reached(check, list(texts)), without_notes(check)
        rows = [row for row in (*bare.inputs(), *bare.steps) if row.name in reached]
        return texts, rows, own.value, own.std, own.unit, own.survived, own.past, own.at

    known = [content(before, each) for each in (*before.observations, *before.set_aside)]

    def kept(own: _Observation) -> _Observation:
        return own if content(after, own) in known else replace(own, confirmed=False)

    return replace(
        after,
        observations=tuple(map(kept, after.observations)),
        set_aside=tuple(map(kept, after.set_aside)),
    )


def _structure(check: Check) -> dict[str, Entry]:
    """Return the entries that describe the structure and its age, but not its scatter or code."""
    found: dict[str, Entry] = {step.name: step.formula for step in check.steps}
    for constant in check.constants:
        if constant.kind in ("", "geometry", "coefficient") and not constant.is_variable_action:
            found[constant.name] = constant.value
    for variable in check.variables:
        if variable.kind == "geometry" or variable.action in PERMANENT_ACTIONS:
            size = variable.characteristic
            found[variable.name] = variable.mean if size is None else size
    if check.units == "convert":  # otherwise a unit is only a label
        sized = (each for each in check.inputs() if each.name in found)
        found |= {_unit_of(each.name): each.unit.strip() or None for each in sized}
    for mode in check.modes:
        found |= _formulas(mode)
    return found


def _unit_of(name: str) -> str:
    return f"{name}.unit"


def _formulas(mode: Mode) -> dict[str, str]:
    return {f"{mode.name or 'mode'}.{key}": text for key, text in mode.formulas().items()}


def _reached(check: Check, formulas: list[str]) -> set[str]:
    """Find the names that these formulas depend on, in a check that need not be valid."""
    rows = {row.name: row for row in (*check.inputs(), *check.steps)}
    found: set[str] = set()
    while formulas:
        with contextlib.suppress(InputError):
            for name in (parse(formulas.pop()).names.keys() & rows.keys()) - found:
                found.add(name)
                formulas += formulas_in(rows[name])
    return found
