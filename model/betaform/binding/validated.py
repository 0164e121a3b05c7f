"""Validate the input that all parts and cases of a check share."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from betaform.binding.choices import Chosen, read_choices, with_strengths
from betaform.binding.conversion import read_periods
from betaform.binding.declarations import Declarations, read_declarations
from betaform.binding.entries import Values, values_of
from betaform.binding.loading import Loading, read_loading
from betaform.binding.scope import Scope, read_scope
from betaform.binding.settings import Settings, read_settings
from betaform.binding.space import Pair, read_correlations
from betaform.binding.variables import specify_variables
from betaform.binding.written_factors import Factors, read_factors
from betaform.distributions.specification import Specified
from betaform.errors import Problem, Problems, refusal
from betaform.formula.tokens import is_name
from betaform.numerics import Array
from betaform.project.types import MAX_STEPS, MAX_VARIABLES, Check


@dataclass(frozen=True, eq=False)
class Validated:
    """This is a check's input as it was read. Only its `settings` differ from part to part."""

    check: Check
    given: Mapping[str, Array]  # the overrides
    overrides: Mapping[str, Array]  # with the strengths that follow from them
    part: int | None
    settings: Settings
    entries: Values
    scope: Scope | None  # None where a formula is faulty
    variables: Mapping[str, Specified]  # each for the period that it is given for
    declared: Declarations
    choices: tuple[Chosen, ...]
    correlations: tuple[Pair, ...]
    factors: Factors
    loading: Loading
    periods: Mapping[str, float]

    def for_part(self, part: int | None) -> "Validated":
        """Give the same valid input with the settings of another part."""
        settings = read_settings(self.check, part, self.entries, Problems())
        return replace(self, part=part, settings=settings)

    def resized(self, size: Array, problems: Problems) -> "Validated":
        """Give the same input at another size. It is read again only if an entry uses the size."""
        check, name = self.check, self.check.solve_for
        given = {**self.given, name: size}
        if name in self.entries.names_read or any(c.thickness == name for c in check.choices):
            return validate(check, given, self.part, problems)
        overrides, entries = {**self.overrides, name: size}, self.entries.with_constant(name, size)
        return replace(self, given=given, overrides=overrides, entries=entries)


def part_numbers(check: Check) -> list[int | None]:
    """List the modes with their own targets by number, after None for a system of the others."""
    apart: list[int | None] = [n for n, mode in enumerate(check.modes) if mode.has_target]
    return apart if len(apart) == len(check.modes) else [None, *apart]


def validate(
    check: Check, given: Mapping[str, Array], part: int | None, problems: Problems
) -> Validated:
    """Read a check for this part, or else its first. Any faults go to `problems`."""
    _check_names(check, problems)
    part = part_numbers(check)[0] if part is None else part
    overrides = with_strengths(check, given)
    entries, scope = values_of(check, overrides, problems), None
    with problems.at():
        scope = read_scope(check, entries.units, sound=not _units_are_faulty(problems))
    formulas_hold = not problems.found
    variables = specify_variables(check, entries, overrides, problems)
    if scope and formulas_hold:
        problems.found = [_noting_disuse(problem, scope.used) for problem in problems.found]
    declared = read_declarations(check, entries.units, problems)
    as_typed = values_of(check, {}, Problems()) if check.choices and overrides else entries
    return Validated(
        check=check,
        given=given,
        overrides=overrides,
        part=part,
        entries=entries,
        scope=scope,
        variables=variables,
        declared=declared,
        choices=read_choices(check, as_typed, problems),
        settings=read_settings(check, part, entries, problems),
        correlations=read_correlations(check, entries, problems),
        factors=read_factors(check, entries, problems),
        loading=read_loading(check, declared, entries, overrides, problems),
        periods=read_periods(check, entries, problems),
    )


def _check_names(check: Check, problems: Problems) -> None:
    if len(check.variables) > MAX_VARIABLES:
        raise refusal(f"It has {len(check.variables):,} variables; the limit is {MAX_VARIABLES}.")
    if len(check.steps) > MAX_STEPS:
        raise refusal(f"It has {len(check.steps):,} steps; the limit is {MAX_STEPS:,}.")
    if not check.modes:
        raise refusal("Give a limit state: resistance and load, or g.")
    counts = Counter(check.names())
    owners = [("variable", v.name) for v in check.variables]
    owners += [("constant", c.name) for c in check.constants + check.factors]
    for kind, name in owners + [("step", step.name) for step in check.steps]:
        with problems.at(**{kind: name}, field="name"):
            if not is_name(name):
                hint = "Use letters, digits and underscores, and start with a letter."
                raise refusal("This cannot be a name.", hint)
            if counts[name] > 1:
                raise refusal("This name is used twice.", "Rename one of the two.")
    names = [mode.name for mode in check.modes]
    with problems.at(field="name"):
        if len(names) > 1 and not (all(names) and len(set(names)) == len(names)):
            raise refusal("Each failure mode needs a name of its own.")


def _units_are_faulty(problems: Problems) -> bool:
    return any(problem.field == "unit" for problem in problems.found)


def _noting_disuse(problem: Problem, used: set[str]) -> Problem:
    if problem.variable in used or not problem.missing:
        return problem
    return replace(problem, unused=True, hint="Or remove it: no formula uses it.")
