"""Validate the study 'Plan a proof load' against its check."""

from dataclasses import dataclass, replace

from betaform.binding.entries import following, names_used
from betaform.binding.model import Model, bind
from betaform.editing.checks import with_constant_value
from betaform.errors import InputError, located, refusal
from betaform.formula.parser import parse
from betaform.keeping import kept
from betaform.number_text import rounded
from betaform.progress import Progress, unwatched
from betaform.project.edits import unused_name
from betaform.project.notes import without_notes
from betaform.project.types import PERMANENT_ACTIONS, Check, Observation, Project
from betaform.studies.common.one_check import check_named, faults_of
from betaform.studies.common.reader import POSITIVE, Reader
from betaform.studies.proof_load import (
    APPLIED,
    IN_PLACE,
    NONE,
    ProofLoad,
    durations,
    model_factors,
    possible_loads,
    variable_loads,
)
from betaform.studies.proof_load.in_place import what_must_hold, with_test_duration, with_test_load


@dataclass(frozen=True, eq=False)
class LoadTest:
    """This holds the study's input, once it is validated."""

    given: Check  # as it is in the project, but with the constants and steps of the test
    untested: Check  # without this test, and without the modes that have targets of their own
    observation: Observation
    is_recorded: bool  # the given check has this test already
    load: str
    unit: str
    start: float  # the load's value in the check

    def survived(self, load: float, check: Check | None = None) -> Check:
        """Return the check once it has survived this load. The test is its last observation."""
        check = with_constant_value(check or self.untested, self.load, load)
        return replace(check, observations=(*check.observations, self.observation))

    def words(self, load: float) -> str:
        """Write the load with its name and unit."""
        return f"{self.load} = {rounded(load)} {self.unit}".strip()


def read_study(study: ProofLoad, project: Project) -> tuple[LoadTest, LoadTest, list[float]]:
    """Return the test, the same without notes for computing, and the study's other loads.

    Raises InputError with every fault.
    """
    read, tests = Reader(), None
    with read.problems.at():
        given = check_named(study.check, project)
        bare = replace(study, name="", description="", trial_loads=())
        tests = _tests(bare, given, given.identity, unwatched)
    trial_loads = read.numbers(study, "trial_loads", POSITIVE, ())
    read.finish()
    assert tests
    return *tests, list(trial_loads)


@kept(4)
def _tests(
    study: ProofLoad, given: Check, _identity: str, _: Progress
) -> tuple[LoadTest, LoadTest]:
    test = read_test(study, given)
    untested = without_notes(test.untested)
    return test, replace(test, given=untested, untested=untested)


def read_test(study: ProofLoad, given: Check) -> LoadTest:
    """Validate the study's test against its check. Raises InputError with every fault."""
    read = Reader()
    read.choice(study, "applied", APPLIED)
    read.finish()
    if study.applied != IN_PLACE:
        return _written_test(study, given)
    study, given = _written_out(study, given)
    try:
        return _written_test(study, given)
    except InputError as error:  # the fields that it names are not on show
        problems = (
            replace(each, field="in_place_of") if each.field in ("load", "holds") else each
            for each in error.problems
        )
        raise InputError(*problems) from None


def _written_out(study: ProofLoad, given: Check) -> tuple[ProofLoad, Check]:
    """Return the study with the load and the formula that its check implies, and that check."""
    read, loads = Reader(), variable_loads(given)
    with faults_of(given):
        model = bind(given)
    with read.at("check"):
        modes = _one_target(given).modes
    with read.at("in_place_of"):
        if not study.in_place_of:
            raise refusal("Choose the load that the test load stands in for.", missing=True)
        read.choice(study, "in_place_of", loads)
    with read.at("load_model"):
        if not study.load_model:
            cause = f"Choose the model factor that belongs to that load alone, or {NONE}."
            raise refusal(cause, missing=True)
        read.choice(study, "load_model", model_factors(given))
    if any(each.by_duration for each in given.constants + given.factors):
        with read.at("duration"):
            if not study.duration:
                raise refusal("Choose the load-duration class of the test.", missing=True)
            read.choice(study, "duration", durations(given))
    read.finish()
    given, load = with_test_load(model, study.in_place_of)
    given, in_test = with_test_duration(given, study.duration)
    in_test[study.in_place_of] = load
    for name in loads.keys() - in_test.keys():
        in_test[name] = f"(0[{unit}])" if (unit := model.scope.inputs[name]) else "0"
    if study.load_model != NONE:
        in_test[study.load_model] = "1"
    given, holds = what_must_hold(given, model, modes, in_test)
    return replace(study, load=load, holds=holds), given


def _written_test(study: ProofLoad, given: Check) -> LoadTest:
    read = Reader()
    with faults_of(given):
        constants = bind(given).constants
    with read.at("check"):
        check = _one_target(given)
    with read.at("load"):
        if not study.load:
            hint = "If the check has none, add one there, with a first value."
            raise refusal("Choose the constant that is the test load.", hint, missing=True)
        read.choice(study, "load", possible_loads(given))
    with read.at("holds"):
        if not study.holds.strip():
            hint = "For example: R >= G + P."
            raise refusal("Write what must hold during the test.", hint, missing=True)
        tree = parse(study.holds).tree
    read.finish()

    if not (start := float(constants[study.load])) > 0:
        cause = f"Give '{study.load}' a first value above zero in the check."
        raise refusal(cause, "The search starts there.", field="load")
    others = tuple(o for o in check.observations if not o.holds or parse(o.holds).tree != tree)
    name = unused_name("Proof load", [each.name for each in given.observations + given.set_aside])
    test = LoadTest(
        given=given,
        untested=replace(check, observations=others, solve_for="", method="auto"),
        observation=Observation(name=name, holds=study.holds),
        is_recorded=len(others) < len(check.observations),
        load=study.load,
        unit=next(each.unit for each in given.constants if each.name == study.load),
        start=start,
    )
    _require_only_in_test(test, _bound_with_test(test))
    return test


def _one_target(check: Check) -> Check:
    modes = tuple(mode for mode in check.modes if not mode.has_target)
    if not modes and len(check.modes) > 1:
        hint = "Leave the mode to be tested under the check's own target."
        raise refusal("Each mode has its own target, and a test is planned for one.", hint)
    return replace(check, modes=modes or check.modes)


def _bound_with_test(test: LoadTest) -> Model:
    try:
        return bind(test.survived(test.start))
    except InputError as error:
        first = error.problems[0]
        if first.table == "observation" and first.row == len(test.untested.observations):
            raise refusal(first.cause, first.hint, field="holds") from None
        with faults_of(test.given):
            raise


def left_out(test: LoadTest) -> list[str]:
    """Name the permanent loads and the resistance model that the test's formula lacks."""
    model = bind(test.survived(test.start))
    check, scope = model.check, model.scope
    in_test = scope.reached_from(filter(None, scope.observations[-1:]))
    in_modes = scope.used_by_modes(range(len(check.modes)))
    resisting = scope.reached_from(m["resistance"] for m in scope.modes if "resistance" in m)
    weights = [each.name for each in check.inputs() if each.action in PERMANENT_ACTIONS]
    factors = [v.name for v in check.variables if v.kind == "model" and v.name in resisting]
    # A test of one mode needs only that mode's factor.
    wanted = weights + ([] if in_test.intersection(factors) else factors)
    return [name for name in wanted if name in in_modes - in_test]


def moves_variables(test: LoadTest) -> bool:
    """Say whether the load changes a variable's distribution, as its mean would."""
    moved, check = following(test.untested, test.load), test.untested
    entries = [entry for variable in check.variables for entry in variable.entries().values()]
    entries += [pair[2] for pair in check.correlations]
    return any(names_used(entry) & moved for entry in entries)


def _require_only_in_test(test: LoadTest, model: Model) -> None:
    """Refuse a test load that affects anything but the test, since planning varies it."""
    check, scope = model.check, model.scope
    moved = following(check, test.load)
    moved |= {
        variable.name
        for variable in check.variables
        if any(names_used(entry) & moved for entry in variable.entries().values())
    }
    *others, own = (scope.reached_from([each] if each else []) for each in scope.observations)
    hint = "Give this test a constant of its own."
    with located(field="load"):
        if moved & bind(test.given).scope.used_by_modes(range(len(test.given.modes))):
            raise refusal(f"'{test.load}' stands in the limit state, so it is no test load.", hint)
        for observation, uses in zip(check.observations, others, strict=False):
            entries = [observation.value, observation.std, observation.at, observation.survived]
            entries += dict(observation.past).values()
            if moved & uses.union(*map(names_used, entries)):
                cause = f"'{test.load}' belongs to '{observation.name}', which is past."
                raise refusal(cause, hint)
    if not moved & own:
        raise refusal(f"This does not depend on the test load '{test.load}'.", field="holds")
