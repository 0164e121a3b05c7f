"""Validate the study 'Assessment factors' against its check."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from betaform.binding.model import Model, bind
from betaform.codes.catalogue import CODES
from betaform.distributions.base import Fixed
from betaform.errors import refusal
from betaform.number_text import listed
from betaform.project.types import Check, Project
from betaform.studies.assessment_factors import (
    KEEP,
    NONE,
    AssessmentFactors,
    materials,
    model_factors,
    partial_factors,
)
from betaform.studies.common.handover import set_target
from betaform.studies.common.one_check import check_named, faults_of
from betaform.studies.common.reader import BETA, YEARS, Reader, Rule

_ALPHA = Rule(lambda x: 0.05 <= x <= 1, "from 0.05 to 1")
_FURTHER = Rule(lambda x: 1 <= x <= 3, "from 1 to 3")


@dataclass(frozen=True)
class Cover:
    """This says what a partial factor covers besides its own variable."""

    model: str | None
    further: float


@dataclass(frozen=True, eq=False)
class Request:
    """This holds the study's input, once it is validated."""

    sheet: Check  # as it is, but for the study's target and period
    model: Model  # of the check without observations, each variable action at its maximum
    modes: tuple[int, ...]  # the numbers of the ultimate limit states
    target: float
    period: float
    alpha_r: float
    alpha_e: float
    share: float
    materials: Mapping[str, tuple[str, Cover] | None]  # by partial factor; None if it is kept
    permanent: Cover
    variable: Cover

    @property
    def code_values(self) -> dict[str, float]:
        """Return the factors on actions that the ultimate limit states have now."""
        own = (v.values for v in self.model.loading.applied_codes if {*v.modes} & {*self.modes})
        return {key: float(value) for values in own for key, value in values.items()}


def ultimate_modes(check: Check) -> tuple[int, ...]:
    """Return the numbers of the modes that the factors are for, or raise InputError."""
    if not check.has_code:
        hint = "Give it a code of EN 1990, such as 6.10."
        raise refusal(f"'{check.name}' has no code, so it has no factors to change.", hint)
    codes = [CODES[mode.code or check.code] for mode in check.modes]
    numbers = tuple(number for number, code in enumerate(codes) if not code.serviceability)
    if not numbers:
        raise refusal("The check has no ultimate limit state, and so no partial factors.")
    if check.system == "parallel" and len(numbers) > 1:
        raise refusal("The design value method is for single modes, not for a parallel system.")
    for number in numbers:
        mode, code = check.modes[number], codes[number]
        which = f"'{mode.name}'" if mode.name else "the check"
        if code.factor_set != "Set B":
            raise refusal(
                f"The factors are those of EN 1990, Set B, but {which} is checked to {code.title}.",
                "Assess it by its β.",
            )
        if mode.has_target or mode.code_values:
            raise refusal(
                f"The mode {which} has its own target or factors, so no one set serves the check.",
                "Move it to a check of its own.",
            )
        if mode.g is not None:
            raise refusal(f"Write {which} as a resistance and a load, to give it a utilisation.")
    return numbers


def read_request(study: AssessmentFactors, project: Project) -> Request:
    """Validate the study against its check. Raises InputError with every fault."""
    check, read = check_named(study.check, project), Reader()
    with faults_of(check):
        given = bind(check)
    with read.at("check"):
        modes = ultimate_modes(check)
    read.finish()
    used = given.scope.used_by_modes(modes)
    target, period = read.number(study, "target_beta", BETA), read.number(study, "period", YEARS)
    chosen = _materials(study, given, used, read)
    permanent, variable = (
        _cover(study, f"{key}_model", f"{key}_further", check, used, read)
        for key in ("permanent", "variable")
    )
    defaults = {"alpha_r": 0.8, "alpha_e": 0.7, "share": 0.4}
    alpha_r, alpha_e, share = (read.number(study, k, _ALPHA, d) for k, d in defaults.items())
    read.finish()
    sheet = check
    if (given.settings.target_beta, given.settings.target_period) != (target, period):
        sheet = set_target(target, period)(check)
    sheet = replace(sheet, periods="convert")
    with faults_of(check):
        bind(sheet)
        model = bind(replace(sheet, observations=(), time="", combine=""))
    return Request(
        sheet, model, modes, target, period, alpha_r, alpha_e, share, chosen, permanent, variable
    )


def _materials(
    study: AssessmentFactors, model: Model, used: set[str], read: Reader
) -> dict[str, tuple[str, Cover] | None]:
    check, chosen = model.check, dict[str, tuple[str, Cover] | None]()
    for row in read.rows("factor", study.factor):
        name = read.choice(row, "name", partial_factors(check)) if row.name else ""
        question = f"Choose the strength that '{name}' is for, or to keep its value."
        material = _answer(row, "material", materials(check), question, used, read)
        with read.at("material"):
            if material in model.variables and not has_scatter(model, material):
                raise refusal(f"'{material}' has no scatter, so no factor follows from it.")
        is_kept = material == KEEP
        chosen[name] = (
            None if is_kept else (material, _cover(row, "model", "further", check, used, read))
        )
    lacking = [repr(name) for name in partial_factors(check) if name in used - chosen.keys()]
    with read.problems.at(table="factor"):
        if lacking:
            raise refusal(f"Add a row for {listed(lacking)}.", missing=True)
    return {name: own for name, own in chosen.items() if name in used}


def _cover(
    record: object, model_key: str, further_key: str, check: Check, used: set[str], read: Reader
) -> Cover:
    question = "Choose the model factor that this partial factor covers, or none."
    name = _answer(record, model_key, model_factors(check), question, used, read)
    return Cover(None if name == NONE else name, read.number(record, further_key, _FURTHER, 1.0))


def _answer(
    record: object, key: str, known: Mapping[str, str], question: str, used: set[str], read: Reader
) -> str:
    name: str = getattr(record, key)
    with read.at(key):
        if not name:
            raise refusal(question, missing=True)
        if read.choice(record, key, known) in known.keys() - used - {KEEP, NONE}:
            raise refusal(f"No ultimate limit state of the check uses '{name}'.")
    return name


def has_scatter(model: Model, name: str) -> bool:
    """Say whether this input is a variable that has any spread."""
    return name in model.variables and not isinstance(model.variables[name].distribution, Fixed)
