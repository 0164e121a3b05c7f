"""Validate a check and bind its formulas to its distributions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from betaform.binding.ages import Clock, period_in_years, read_clock
from betaform.binding.caps import about_caps
from betaform.binding.choices import Chosen
from betaform.binding.companions import leaders, with_companions
from betaform.binding.contradictions import about_contradictions
from betaform.binding.conversion import converted_loads
from betaform.binding.declarations import Declarations
from betaform.binding.formulas import CompiledMode, compile_modes, scale_name
from betaform.binding.hidden_loads import about_hidden_loads
from betaform.binding.knowledge import Bound, Knowledge, read_knowledge
from betaform.binding.loading import Loading, duration_name
from betaform.binding.negative_loads import require_sizes
from betaform.binding.scope import JUDGMENT_FACTOR, Scope
from betaform.binding.settings import Settings
from betaform.binding.situations import Situation, effects_of_actions, situations_of
from betaform.binding.space import Pair, joint_space, tied_groups
from betaform.binding.target_period import about_period
from betaform.binding.target_standard import about_target
from betaform.binding.typed_factors import about_typed_factors
from betaform.binding.validated import Validated, part_numbers, validate
from betaform.binding.written_factors import Factors
from betaform.distributions.base import Distribution, Fixed
from betaform.distributions.classical import Uniform
from betaform.distributions.specification import Specified
from betaform.errors import Problem, Problems, located, refusal
from betaform.formula.function import Function
from betaform.number_text import listed
from betaform.numerics import Array, every, floats, quiet
from betaform.project.types import Check
from betaform.reliability.form.starts import scattered_directions, value_at_origin
from betaform.reliability.limit_state import LimitState


@dataclass(frozen=True, eq=False)
class Model:
    """A model is a valid check, ready for the solvers.

    Its `state`, `modes` and `settings` are those of one part: the system of modes, or a mode with
    its own target. The rest holds for the whole check.
    """

    check: Check
    settings: Settings
    constants: Mapping[str, Array]  # as given; one by duration has its permanent value
    variables: Mapping[str, Specified]
    correlations: tuple[Pair, ...]
    tied: tuple[tuple[str, ...], ...]  # the parts of each group that take the same fractile
    used: frozenset[str]  # the inputs and steps that a mode, condition or observation rests on
    scope: Scope
    declared: Declarations
    choices: tuple[Chosen, ...]  # as the check has them, whatever the overrides
    loading: Loading
    factors: Factors  # of hand-written combinations
    state: LimitState
    modes: tuple[CompiledMode, ...]
    periods: Mapping[str, float]  # in years, of one repetition of each load that has one
    converted: frozenset[str]  # the loads that were brought to the target's period, or to a year
    overrides: Mapping[str, Array]
    leading: str | None  # the variable load that is at its maximum, where several are combined
    part: int | None  # the number of the mode with its own target; None for the system
    # Its observations and its years. None if it has neither, and in a batch, which has no such β.
    knowledge: Knowledge | None
    validated: Validated = field(repr=False)  # which its other parts and cases are made from
    _siblings: dict[tuple[str | None, int | None], "Model"] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def leaders(self) -> tuple[str, ...]:
        """Name the variable loads that lead in turn."""
        return leaders(self.check)

    def cases(self) -> list["Model"]:
        """List this part with each load leading in turn, or just this model if none does."""
        return [self._sibling(name, self.part) for name in self.leaders] or [self]

    def parts(self) -> list["Model"]:
        """List a model for each β that has a target, starting with the system's if any."""
        return [self._sibling(self.leading, part) for part in part_numbers(self.check)]

    def resized(self, size: Array) -> "Model":
        """Bind this model with another value of `solve_for`. Raises InputError as `bind` does."""
        problems = Problems()
        with located(check=self.check.name):
            read = self._validated_for(self.part).resized(size, problems)
            return _model(read, self.leading, problems)

    def _sibling(self, leading: str | None, part: int | None) -> "Model":
        if (key := (leading, part)) == (self.leading, self.part):
            return self
        if key not in self._siblings:
            with located(check=self.check.name):
                self._siblings[key] = _model(self._validated_for(part), leading, Problems())
        return self._siblings[key]

    def _validated_for(self, part: int | None) -> Validated:
        if self.validated.check is self.check and self.validated.given is self.overrides:
            return self.validated if part == self.validated.part else self.validated.for_part(part)
        problems = Problems()  # this is a copy of a model, with another check
        read = validate(self.check, self.overrides, part, problems)
        problems.raise_any()
        return read

    @property
    def characteristic(self) -> dict[str, Array]:
        """Return the characteristic value of each variable."""
        return {name: variable.characteristic for name, variable in self.variables.items()}

    @property
    def mode_states(self) -> list[LimitState]:
        """List the limit state of each mode on its own."""
        return [replace(self.state, function=mode.g) for mode in self.modes]

    @property
    def is_system(self) -> bool:
        """Tell whether several modes make up this β."""
        return len(self.modes) > 1

    @property
    def has_several_ways(self) -> bool:
        """Tell whether the model can fail in several modes, or in several situations."""
        return self.is_system or len(self.modes[0].situations) > 1


def bind(
    check: Check,
    overrides: Mapping[str, Array] | None = None,
    leading: str | None = None,
    part: int | None = None,
) -> Model:
    """Validate a check, and give the model of its first part. Raises InputError with every fault.

    `overrides` replace inputs, named like `W`, `fy.mean`, `gamma_Q` or JUDGMENT_FACTOR. Arrays make
    a batch.
    """
    overrides = overrides or {}
    # Questions are about the check as it was typed, so a variant of it need not ask them again.
    asks = not overrides and leading is None and part is None
    problems = Problems()
    with located(check=check.name):
        return _model(validate(check, overrides, part, problems), leading, problems, asks)


def _model(read: Validated, leading: str | None, problems: Problems, asks: bool = False) -> Model:
    """Bind one part with one load leading. Raises InputError with its faults and `problems`."""
    check, part, overrides, settings = read.check, read.part, read.overrides, read.settings
    entries, scope, declared, loading = read.entries, read.scope, read.declared, read.loading
    variables, pairs, periods = dict(read.variables), read.correlations, read.periods
    used, converted = scope.used if scope else set(), {}
    clock, years = Clock(), settings.target_period if check.periods == "convert" else None
    if check.is_yearly:
        years = 1.0
        if not problems.found:
            with problems.at():
                period_in_years(check, part, settings.target_period)
                clock = read_clock(check, entries, used)
    if years:
        converted = converted_loads(check, variables, periods, years, used, entries, problems)
        variables |= converted
    if leading := leading or next(iter(leaders(check)), None):
        variables = with_companions(check, variables, entries, leading, problems)
    problems.found += _unread_lines(check) + about_target(check) + about_period(check)
    problems.raise_any()
    assert scope

    varying = {n: v.distribution for n, v in variables.items() if _varies(v)}
    pairs = tuple(pair for pair in pairs if pair[0] in varying and pair[1] in varying)
    tied = tied_groups(declared.actions, varying, pairs)
    pairs = tuple(pair for pair in pairs if pair[2])
    constants = entries.constants | {n: by["permanent"] for n, by in loading.by_duration.items()}
    nominal = constants | {name: own.characteristic for name, own in variables.items()}
    if asks and check.has_code:
        problems.found += about_typed_factors(check, scope, loading, constants)
        problems.found += about_hidden_loads(check, scope, declared, nominal)
        problems.raise_any()
    parameters = _parameters(constants, variables, declared, loading)
    parameters[JUDGMENT_FACTOR] = floats(overrides.get(JUDGMENT_FACTOR, settings.judgment_factor))
    numbers = tuple(
        number
        for number, mode in enumerate(check.modes)
        if (number if mode.has_target else None) == part
    )
    needed = scope.used_by_modes(numbers)
    sampled = needed | scope.observed
    if check.observations:
        sampled |= _learning_with(check, sampled, pairs, tied)
    space = joint_space(varying, sampled, pairs, tied)
    ranges = dict(varying)
    if clock.name:  # outside the years, the limit state is that of the end of the period
        parameters |= clock.at(clock.age + (settings.target_period or 0.0))
        ranges[clock.name] = Uniform(floats(0.0), parameters[clock.name])
    if check.has_code:
        require_sizes(check, scope, varying, parameters, tied)
    if asks:
        problems.found += about_caps(check, scope) or about_contradictions(check, scope, nominal)
        problems.raise_any()
    function, modes = compile_modes(
        scope,
        tuple((number, check.modes[number].name) for number in numbers),
        _situations(check, scope, numbers, loading, ranges, parameters),
        check.system == "series",
        space.names,
        tuple(name for name in scope.inputs if name in needed and name not in varying),
        declared.by_duration,
    )
    rows = max((np.size(value) for value in overrides.values()), default=1)
    state = LimitState(function, space, parameters, rows)
    at_medians = _at_medians(state, modes)
    if len(modes) > 1:
        parameters |= _scales(state, modes, at_medians)
    knowledge = None
    if check.has_knowledge and not any(np.ndim(value) for value in overrides.values()):
        knowledge = read_knowledge(
            Bound(
                check, scope, entries, variables, periods, pairs, tied, state,
                frozenset(needed), clock, settings.target_period,
            )
        )  # fmt: skip
    return Model(
        check=check,
        settings=settings,
        constants=constants,
        variables=variables,
        correlations=pairs,
        tied=tied,
        used=frozenset(used),
        scope=scope,
        declared=declared,
        choices=read.choices,
        loading=loading,
        factors=read.factors,
        state=state,
        modes=modes,
        periods=periods,
        converted=frozenset(converted),
        overrides=read.given,
        leading=leading,
        part=part,
        knowledge=knowledge,
        validated=read,
    )


def _unread_lines(check: Check) -> list[Problem]:
    """Refuse each line that could not be read, since it may be one that turns the verdict."""
    return [
        Problem(
            cause=f"The line '{line.text[:80]}' could not be read, so there is no verdict.",
            hint=line.reason,
            table="unread",
            row=row,
        )
        for row, line in enumerate(check.unread)
    ]


def _learning_with(
    check: Check, used: set[str], pairs: tuple[Pair, ...], tied: tuple[tuple[str, ...], ...]
) -> set[str]:
    """Name the lasting variables that are linked to a used one, and so are updated with it."""
    links = (names for names in (*(pair[:2] for pair in pairs), *tied) if used.intersection(names))
    loads = {variable.name for variable in check.variables if variable.is_variable_action}
    return {name for names in links for name in names} - loads


def _parameters(
    constants: Mapping[str, Array],
    variables: Mapping[str, Specified],
    declared: Declarations,
    loading: Loading,
) -> dict[str, Array]:
    """Return the value in β of everything that has no scatter. A partial factor is 1 there."""
    values = dict(constants) | dict.fromkeys(declared.partial_factors, floats(1.0))
    values |= {name: v.distribution.mean for name, v in variables.items() if not _varies(v)}
    for name, table in loading.by_duration.items():
        values |= {duration_name(name, duration): value for duration, value in table.items()}
    return values


def _situations(
    check: Check,
    scope: Scope,
    numbers: tuple[int, ...],
    loading: Loading,
    varying: Mapping[str, Distribution],
    parameters: Mapping[str, Array],
) -> tuple[tuple[Situation, ...], ...]:
    """List the situations of each mode. Only under a code is an action absent where it helps."""
    if not check.has_code:
        return (situations_of(loading, {}),) * len(numbers)
    effects = effects_of_actions(scope, numbers, loading, varying, parameters)
    if check.system == "parallel":  # the modes must fail in one and the same situation
        agreed = {
            name: effect if all(other[name] == effect for other in effects) else "either"
            for name, effect in effects[0].items()
        }
        effects = [agreed] * len(numbers)
    return tuple(situations_of(loading, own) for own in effects)


def _varies(variable: Specified) -> bool:
    return not isinstance(variable.distribution, Fixed)


def _at_medians(state: LimitState, modes: tuple[CompiledMode, ...]) -> list[Array]:
    """Return each mode's g at the variables' medians. Raises InputError where it is undefined."""
    inputs = {**state.parameters, **state.space.physical(np.zeros(state.size))}
    found = []
    for mode in modes:
        margins = mode.margins(inputs)
        if all(every(np.isfinite(g)) for g in margins):
            found.append(reduce(np.minimum, margins))
        else:  # it may be 0/0 at that one point alone
            with located(mode=mode.name):
                _require_defined(state, mode)
            found.append(value_at_origin(replace(state, function=mode.g)))
    return found


def _require_defined(state: LimitState, mode: CompiledMode) -> None:
    def is_undefined(function: Function) -> bool:
        return not np.all(np.isfinite(value_at_origin(replace(state, function=function))))

    for own in (each for each in mode.situations if is_undefined(each.g)):
        sides = {"resistance": own.resistance, "load": own.load}
        absent = listed([f"'{name}'" for name in sorted(own.situation.absent)])
        raise refusal(
            "The formula is undefined or infinite at the variables' median values"
            + (f", in the absence of {absent}." if absent else "."),
            "Look for a division by zero, or a root or logarithm of a negative number.",
            field=next((key for key, side in sides.items() if side and is_undefined(side)), "g"),
        )


@quiet
def _scales(
    state: LimitState, modes: tuple[CompiledMode, ...], at_medians: list[Array]
) -> dict[str, Array]:
    """Find the factor that brings each mode's g to about unit spread, whatever its units."""
    directions = scattered_directions(8, state.size)[:, None, :]
    inputs, scales = {**state.parameters, **state.space.physical(directions)}, {}
    for mode, at_median in zip(modes, at_medians, strict=True):
        change = np.empty((len(directions), state.rows))
        change[:] = abs(mode.g.value(inputs)[0] - at_median)
        spread = np.where(np.isfinite(change), change, 0.0).sum(axis=0) / len(change)
        scale = np.where(spread > 0, 1 / spread, 1.0)
        scales[scale_name(mode.number)] = scale if state.rows > 1 else floats(scale[0])
    return scales
