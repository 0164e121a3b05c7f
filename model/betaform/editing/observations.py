"""Edit a check's observations and its age."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import fields, replace

from betaform.editing.inputs import split_unit
from betaform.editing.lines import split_details, split_outside_brackets
from betaform.errors import not_one_of, refusal
from betaform.project.edits import unused_name
from betaform.project.entries import Entry
from betaform.project.types import OBSERVATION_KINDS, Check, Constant, Observation, SetAside

# The kind of observation that each key belongs to. The other keys belong to all.
OWNERS = {
    **{kind: kind for kind in OBSERVATION_KINDS},
    **dict.fromkeys(("value", "std", "unit"), "measured"),
    "past": "survived",
}
_NAMES = {"holds": "Observation", "measured": "Measurement", "survived": "Service"}
_SURVIVED = re.compile(r"survived(?:\s+(\S.*?)(?:\s*years?)?)?", re.IGNORECASE)
_STD = re.compile(r"std[\s=]+(.+)", re.IGNORECASE)
_READING = "Write, for example: Core 1: f_c = 32 MPa, std 3."
_Read = Callable[[str], Entry]


def kind_of(observation: Observation) -> str:
    """Return the observation's kind: "holds", "measured" or "survived". Of several, the first."""
    return (*observation.kinds(), "holds")[0]


def as_kind(observation: Observation, kind: str) -> Observation:
    """Change the observation's kind. Its formula, name, date and source stay."""
    if kind not in OBSERVATION_KINDS:
        raise not_one_of("kind of observation", kind, OBSERVATION_KINDS)
    blank, formula = Observation(), observation.holds or observation.measured
    changes = {key: getattr(blank, key) for key, owner in OWNERS.items() if owner != kind}
    if getattr(observation, kind) is None:
        changes[kind] = "" if kind == "survived" else formula or ""
    return replace(observation, **changes)


def all_observations(check: Check) -> tuple[Observation, ...]:
    """Return the observations in use and those set aside, in the order of the sheet."""
    rows = list(check.observations)
    for each in check.set_aside:
        is_placed = isinstance(each.place, int | float) and 1 <= each.place <= len(rows)
        rows.insert(int(each.place or 1) - 1 if is_placed else len(rows), each)
    return tuple(rows)


def with_all_observations(check: Check, rows: Sequence[Observation]) -> Check:
    """Return the check with these observations, of which some may be set aside."""
    placed = enumerate(rows, start=1)
    return replace(
        check,
        observations=tuple(each for each in rows if not isinstance(each, SetAside)),
        set_aside=tuple(replace(o, place=float(n)) for n, o in placed if isinstance(o, SetAside)),
    )


def switched(observation: Observation, is_used: bool) -> Observation:
    """Put the observation into use, or set it aside."""
    values = {field.name: getattr(observation, field.name) for field in fields(Observation)}
    return Observation(**values) if is_used else SetAside(**values)


def with_observation(check: Check, observation: Observation) -> Check:
    """Add an observation, and name it if it has no name. Raises InputError if that is taken.

    Without an age it is not taken as made today, since it may come from an old record.
    """
    taken = [each.name for each in all_observations(check)]
    if observation.name and observation.name in taken:
        raise refusal(f"There is an observation '{observation.name[:60]}' already.")
    name = observation.name or unused_name(_NAMES[kind_of(observation)], taken)
    new = replace(observation, name=name, age_open=observation.at is None)
    return replace(check, observations=(*check.observations, new))


def made_now(check: Check, names: Collection[str]) -> Check:
    """Say that the observations with these names were made at the present age."""
    rows = (replace(o, age_open=False) if o.name in names else o for o in check.observations)
    return replace(check, observations=tuple(rows))


def read_observation(line: str, number: _Read) -> Observation:
    """Read an observation from a typed line, with each entry read by `number`.

    That is `Test: R >= P`, `Core: f_c = 32 MPa, std 3` or `Service: survived 50 years, Q = 2`.
    The name may be left out, or stand alone.
    """
    name, colon, statement = (part.strip() for part in line.rpartition(":"))
    if re.search(r"±|\+/-|(?<![<>=!])=[^=]*\+-", statement):
        cause = "A ± may be one standard deviation or a tolerance, so give the std itself."
        raise refusal(cause, _READING)
    first, details = split_details(statement)
    if years := _SURVIVED.fullmatch(first):
        past = tuple(_past_load(detail, number) for detail in details)
        if len(dict(past)) < len(past):
            raise refusal("A load's past xk is given twice.")
        return Observation(name=name, survived=number(years[1]) if years[1] else "", past=past)
    if len(sides := split_outside_brackets(first, r"(?<![<>=!])=(?!=)")) == 3:
        return _measurement(name, sides[0], sides[2], details, number)
    if colon or re.search("[<>≤≥=]", statement):
        return Observation(name=name, holds=statement)
    return Observation(name=statement, holds="")


def _past_load(detail: str, number: _Read) -> tuple[str, float | str]:
    name, _, text = (part.strip() for part in detail.partition("="))
    if not name or (xk := number(text)) is None:
        hint = "Write, for example: Service: survived 50 years, Q = 2."
        raise refusal(f"'{detail[:60]}' is no load with the xk that it had.", hint)
    return name, xk


def _measurement(
    name: str, formula: str, reading: str, details: list[str], number: _Read
) -> Observation:
    value, unit = split_unit(reading)
    error = _STD.fullmatch(details[0]) if len(details) == 1 else None
    if details and not error:
        raise refusal("Only the std of the measuring error may follow a reading.", _READING)
    std, own_unit = split_unit(error[1]) if error else ("", "")
    if own_unit not in ("", unit):
        raise refusal("Give the error in the unit of the reading.", _READING)
    return Observation(name=name, measured=formula, value=number(value), std=number(std), unit=unit)


def with_age(check: Check, age: Entry) -> Check:
    """Set the present age. A check that has none gets a new constant for it, such as `t`."""
    if any(constant.name == check.time for constant in check.constants):
        own = (replace(c, value=age) if c.name == check.time else c for c in check.constants)
        return replace(check, constants=tuple(own))
    if age is None:
        return check
    taken = check.names()
    constant = Constant(
        name=unused_name("age" if "t" in taken else "t", taken, ""),
        value=age,
        unit="year",
        kind="coefficient" if check.has_code else "",
        description="present age",
    )
    return replace(check, constants=(*check.constants, constant), time=constant.name)
