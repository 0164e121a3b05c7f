"""Validate and bind what is known about an existing structure: its observations and its age."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from betaform.binding.ages import Clock, comes_anew, held_spans, require_like_times, whole_years
from betaform.binding.entries import Values
from betaform.binding.observed_formulas import compile_observation, own_input
from betaform.binding.scope import JUDGMENT_FACTOR, Scope
from betaform.binding.space import Pair
from betaform.distributions.specification import Specified
from betaform.errors import Problems, located, not_one_of, refusal
from betaform.number_text import listed, rounded
from betaform.numerics import Array, floats
from betaform.project.types import Check, Observation
from betaform.reliability.limit_state import LimitState, Space
from betaform.reliability.updating.problem import Evidence, Inequality, Problem
from betaform.reliability.updating.years import Years


@dataclass(frozen=True)
class OpenAge:
    """This question asks how old the structure was at the observation with this name."""

    name: str


@dataclass(frozen=True, eq=False)
class Observed:
    """This is one valid observation."""

    given: Observation
    evidence: Evidence
    # A function of u (..., variables). For `holds` it is negative where that is not true, and for
    # `measured` it is the error in standard deviations. For `survived` it is g in the last of those
    # years, with each load at the median of its maximum over them all.
    boundary: Callable[[Array], Array]
    age: float | None  # in years, when it was made or its years ended; None without `time`
    numbers: Mapping[str, float]  # `value` and `std`, or `survived`
    past: Mapping[str, float]
    uses: frozenset[str]  # the variables


@dataclass(frozen=True, eq=False)
class Knowledge:
    """Knowledge holds a check's observations, and the problem of its β given them all."""

    problem: Problem
    observations: tuple[Observed, ...]
    clock: Clock
    renewed: Mapping[str, float]  # each load that is drawn anew, and after how many years

    @property
    def survival_is_counted(self) -> bool:
        """Tell whether the structure is new, or is known to have survived to its present age."""
        ends = (each.age or 0.0 for each in self.observations if "survived" in each.numbers)
        return max(ends, default=0.0) >= self.clock.age - 1e-9


@dataclass(frozen=True, eq=False)
class Bound:
    """These are the parts of a model that its observations are read against."""

    check: Check
    scope: Scope
    entries: Values
    variables: Mapping[str, Specified]
    periods: Mapping[str, float]
    pairs: tuple[Pair, ...]
    tied: tuple[tuple[str, ...], ...]
    state: LimitState
    in_modes: frozenset[str]  # the inputs and steps that this β's modes use
    clock: Clock
    period: float | None  # the target's


def read_knowledge(bound: Bound) -> Knowledge:
    """Validate a check's observations. Raises InputError with every faulty one."""
    check, problems = bound.check, Problems()
    with problems.at(field="method"):
        if check.method == "form":
            hint = "Choose the automatic method, or Monte Carlo."
            raise refusal("FORM alone cannot take in observations or follow the years.", hint)
    if not bound.state.size:
        raise refusal("No variable has any spread, so there is no β to update or to follow.")
    state = bound.state.for_sampling()
    future = _future(bound, state) if check.is_yearly else Years(state.function, state.parameters)
    parameters, found = dict(state.parameters), []
    counts = Counter(observation.name for observation in check.observations)
    for row, observation in enumerate(check.observations):
        with problems.at(table="observation", row=row):
            if not observation.name.strip() or counts[observation.name] > 1:
                cause = "Each observation needs a name of its own."
                raise refusal(cause, field="name", missing=not observation.name)
            _require_own_keys(observation)
            if observation.survived is None:
                found.append(_seen(bound, row, parameters))
            else:
                found.append(_survived(bound, observation, future))
            _require_age(bound.clock, observation)
    problems.raise_any()
    _require_apart(found)
    problem = Problem(state.space, parameters, tuple(each.evidence for each in found), future)
    renewed = {name: future.spans.get(name, 1.0) for name in future.actions.names}
    return Knowledge(problem, tuple(found), bound.clock, renewed)


def _future(bound: Bound, state: LimitState) -> Years:
    """Make the years of the target's period, which starts now."""
    space, count = state.space, whole_years(bound.period)
    loads = {v: bound.variables[v.name] for v in bound.check.variables if v.name in space.names}
    loads = {variable: own for variable, own in loads.items() if comes_anew(variable, own)}
    spans, names = held_spans(loads, bound.periods, bound.entries), [v.name for v in loads]
    renewed = {name: spans.get(name, 1.0) if name in names else None for name in space.names}
    require_like_times(bound.pairs, bound.tied, renewed)
    columns = [space.names.index(name) for name in names]
    root = None if space.root is None else space.root[np.ix_(columns, columns)]
    is_mixed = root is not None and not np.allclose(root, np.eye(len(names)))
    marginals = tuple(space.marginals[column] for column in columns)
    actions = Space(tuple(names), marginals, root if is_mixed else None)
    ages = bound.clock.at(bound.clock.age + np.arange(1, count + 1)[:, None])
    return Years(state.function, state.parameters, count, ages, actions, spans)


def _require_own_keys(observation: Observation) -> None:
    owners = {"value": "measured", "std": "measured", "unit": "measured", "past": "survived"}
    for key, owner in owners.items():
        if getattr(observation, key) not in (None, "", ()) and getattr(observation, owner) is None:
            raise refusal(f"Only an observation with '{owner}' has '{key}'.", field=key)


def _require_age(clock: Clock, observation: Observation) -> None:
    if clock.age and observation.lacks_age:  # a new structure has had no other age
        when = "this was seen" if observation.survived is None else "these years ended"
        raise refusal(
            f"How old was the structure when {when}?",
            "Type its age in years, or say that it is now. The date does not set it.",
            field="at",
            missing=True,
            question=OpenAge(observation.name),
        )


def _number(bound: Bound, observation: Observation, key: str, unit: str = "") -> float:
    entry = getattr(observation, key)
    with located(field=key):
        value = bound.entries.in_unit(None if entry == "" else entry, unit)
    assert value is not None  # its constants are valid
    return float(value)


def _age(bound: Bound, observation: Observation) -> float:
    present = bound.clock.age
    if observation.at is None:
        return present
    if not bound.clock.name:
        hint = "Give the check its present age (the key 'time'), or remove this."
        raise refusal("The check has no age, so an observation has none.", hint, field="at")
    age = _number(bound, observation, "at", _years(bound))
    if not 0 <= age <= present + 1e-9:
        raise refusal(f"It must be an age from 0 to the present {rounded(present)}.", field="at")
    return age


def _years(bound: Bound) -> str:
    return "year" if bound.scope.inputs.get(bound.clock.name) else ""


def _seen(bound: Bound, row: int, parameters: dict[str, Array]) -> Observed:
    """Bind something that held or was measured, and add its own numbers to `parameters`."""
    observation, formula = bound.check.observations[row], bound.scope.observations[row]
    assert formula
    is_measured, uses = observation.measured is not None, bound.scope.reached_from([formula])
    with located(field="measured" if is_measured else "holds"):
        _require_lasting(bound, uses)
    age, numbers = _age(bound, observation), {}
    parameters[own_input("at", row)] = floats(age * bound.clock.per_year)
    if is_measured:
        unit = observation.unit.strip() if bound.check.units == "convert" else ""
        numbers = {key: _number(bound, observation, key, unit) for key in ("value", "std")}
        if str(observation.std).endswith("%") and observation.unit.strip() != "%":
            hint = "For 5% of 14, write 0.05*14."
            raise refusal("Give the error in the unit of the value.", hint, field="std")
        if not numbers["std"] > 1e-9 * abs(numbers["value"]):
            hint = "For a value that is known exactly, make the variable a constant."
            raise refusal("The measuring error must be greater than zero.", hint, field="std")
        parameters |= {own_input(key, row): floats(value) for key, value in numbers.items()}
    names = bound.state.space.names
    evidence = compile_observation(bound.scope, row, is_measured, bound.clock.name, names)
    function = evidence.margin if isinstance(evidence, Inequality) else evidence.residual
    boundary = LimitState(function, bound.state.space, parameters).value
    when = age if bound.clock.name else None
    return Observed(observation, evidence, boundary, when, numbers, {}, frozenset(uses & {*names}))


def _require_lasting(bound: Bound, uses: set[str]) -> None:
    for variable in (each for each in bound.check.variables if each.name in uses):
        if comes_anew(variable, bound.variables[variable.name]):
            raise refusal(
                f"'{variable.name}' is a load of the future, which no observation has seen.",
                "For years under that load, use 'survived'. For a test load, add an input.",
            )
    for constant in bound.check.constants + bound.check.factors:
        if constant.by_duration and constant.name in uses:
            raise refusal(
                f"'{constant.name}' goes by load duration, which an observation does not have.",
                "Write the formula with the value that applied then.",
            )


def _survived(bound: Bound, observation: Observation, future: Years) -> Observed:
    clock, state = bound.clock, bound.state
    count = whole_years(_number(bound, observation, "survived", _years(bound)), field="survived")
    end = _age(bound, observation)
    if clock.name and count > end + 1e-9:
        cause = f"It was only {rounded(end)} years old, so it had not survived {count}."
        raise refusal(cause, field="survived")
    past = _past(bound, observation)
    scales = {name: _scale(bound, name, xk) for name, xk in past.items() if name in bound.variables}
    # What was carried is the real load, without the judgment factor.
    parameters = {**state.parameters, JUDGMENT_FACTOR: floats(1.0), **clock.at(end)}
    parameters |= {name: floats(xk) for name, xk in past.items() if name not in scales}
    scales = {name: scale for name, scale in scales.items() if name in bound.in_modes}
    ages = clock.at(end - np.arange(count)[:, None])
    years = replace(future, parameters=parameters, count=count, ages=ages, scales=scales)
    uses = frozenset(bound.in_modes & {*state.space.names} - {*future.actions.names})
    when, numbers = end if clock.name else None, {"survived": float(count)}

    def boundary(u: Array) -> Array:
        return np.broadcast_to(years.typical_margin(state.space.physical(u)), u.shape[:-1])

    return Observed(observation, years, boundary, when, numbers, past, uses)


def loads_with_a_past(check: Check) -> dict[str, bool]:
    """Map each load that can be given a past xk to whether it varies in time."""
    varying = [item.name for item in check.inputs() if item.is_variable_action]
    varying += [v.name for v in check.variables if not v.action and v.period is not None]
    others = (item.name for item in check.inputs() if item.action and item.name not in varying)
    return dict.fromkeys(varying, True) | dict.fromkeys(others, False)


def _past(bound: Bound, observation: Observation) -> dict[str, float]:
    """Read the xk that each action had in the years survived. Variable ones must be given."""
    check, given = bound.check, dict(observation.past)
    actions = loads_with_a_past(check)
    varying = [name for name, varies in actions.items() if varies]
    if not bound.in_modes & {*varying, check.time, *given}:
        raise refusal(
            "Nothing here changes from year to year, so what has survived could never fail.",
            "Give each load that varies its action and its period.",
            field="survived",
        )
    for name in given.keys() - actions.keys():
        with located(field=f"past.{name}"):
            raise not_one_of("action", name, actions)
    if lacking := [name for name in varying if name in bound.in_modes and name not in given]:
        raise refusal(
            f"Say what xk {listed([repr(name) for name in lacking])} had in the past, so that a "
            "heavier future load is not taken as carried.",
            "Give 0 for a load that was absent.",
            field=f"past.{lacking[0]}",
            missing=True,
        )
    values = {}
    for name, entry in given.items():
        with located(field=f"past.{name}"):
            values[name] = bound.entries.of(entry, like=name)
    return {name: float(value) for name, value in values.items() if value is not None}


def _scale(bound: Bound, name: str, past: float) -> Array:
    present = float(bound.variables[name].characteristic)
    if past and not past * present > 0:
        cause = f"'{name}' has an xk of {rounded(present)}, which cannot be scaled to this."
        raise refusal(cause, field=f"past.{name}")
    return floats(past / present if past else 0.0)


def _require_apart(found: list[Observed]) -> None:
    periods = [(row, each) for row, each in enumerate(found) if "survived" in each.numbers]
    for (_, first), (row, second) in combinations(periods, 2):
        ends = [each.age or 0.0 for each in (first, second)]
        starts = [ends[0] - first.numbers["survived"], ends[1] - second.numbers["survived"]]
        if max(starts) < min(ends) - 1e-9:
            raise refusal(
                f"Its years overlap those of '{first.given.name}', and would count twice.",
                "Give each the age at which its years ended (the key 'at').",
                table="observation",
                row=row,
                field="survived",
            )
