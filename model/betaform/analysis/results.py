"""Define what evaluating a check yields. The window and the command line show these objects."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from betaform.analysis.code_check import CodeCheck
from betaform.analysis.conditions import Evaluated
from betaform.analysis.diagnostic import Diagnostic
from betaform.analysis.discrepancy import Discrepancy
from betaform.analysis.first_order import FirstOrder
from betaform.analysis.load_cases import CaseDesign
from betaform.analysis.updating import Updating
from betaform.binding.model import Model
from betaform.binding.situations import Situation
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate
from betaform.reliability.form.sorm import Sorm, second_order

Status: TypeAlias = Literal["pass", "fail", "unresolved"]
STATUSES: tuple[Status, ...] = ("fail", "unresolved", "pass")  # the worst first
# What keeps a β that meets its target from being a pass.
Doubt: TypeAlias = Literal[
    "pole", "short period", "negative load", "short tail", "condition at design point", "slip"
]


@dataclass(frozen=True, kw_only=True)
class SafetyFactors:
    """These are resistance over load, without ν. They are None for a g, or a load up to zero."""

    central: float | None = None
    characteristic: float | None = None


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """These are the derivatives of FORM's β by one variable's mean and scatter."""

    mean: float  # with the CoV or the std held, whichever was given
    std: float
    cov: float | None
    # What β gains if the mean is 10% larger in size, and if the spread is 10% smaller.
    larger_mean: float | None
    smaller_spread: float


@dataclass(frozen=True, kw_only=True)
class VariableResult:
    """This holds a variable's moments and xk, and its part in the nearest design point."""

    mean: float
    std: float
    characteristic: float
    role: str | None = None
    alpha: float | None = None
    design_value: float | None = None
    partial_factor: float | None = None
    sensitivity: Sensitivity | None = None

    @property
    def cov(self) -> float | None:
        """Return the coefficient of variation, or None if the mean is zero."""
        return self.std / abs(self.mean) if self.mean else None

    @property
    def bias(self) -> float | None:
        """Return the mean over xk, or None if xk is zero."""
        return self.mean / self.characteristic if self.characteristic else None


@dataclass(frozen=True, kw_only=True)
class ModeResult:
    """This holds one mode's own β."""

    name: str
    beta: float | None
    pf: float | None
    method: str
    form: Form
    safety_factors: SafetyFactors
    target_beta: float | None = None  # where it has its own target
    status: Status | None = None  # against that


@dataclass(frozen=True, kw_only=True)
class SituationResult:
    """This holds FORM's β for one mode, in one of the situations that β covers."""

    mode: str
    situation: Situation
    form_beta: float | None


@dataclass(frozen=True, kw_only=True)
class Size:
    """A size is the least value of `solve_for` that just meets a requirement."""

    value: float
    safe_value: float | None  # rounded, and seen to meet the requirement; None if none does
    others: tuple[float, ...] = ()  # the further values that just meet it, in order of size
    condition: int | None = None  # the number of the one whose edge it is, if that governs


@dataclass(frozen=True, kw_only=True)
class Solved:
    """This is the design that just meets the target, or the reason why there is none."""

    constant: str
    value: float | None = None
    safe_value: float | None = None  # rounded toward the side that passes
    design: "CheckResult | None" = None
    reason: str = ""
    changes_sign: bool = False  # as a load or a size seldom can, so it is not offered to apply
    others: tuple[float, ...] = ()  # the further values that just meet the target
    meets_code: bool | None = None  # whether `safe_value` does; None without a code check
    both: Size | None = None  # meets the target and the code check
    condition: int | None = None  # the number of the one whose edge `value` is, if that governs


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """This is the result of a check. Its `beta` is that of the system of its modes."""

    name: str
    beta_status: Status  # of `beta` against `target_beta`; the verdict is `status`
    doubts: frozenset[Doubt]
    beta: float | None  # None where Pf is exactly 0 or 1, or is not known
    pf: float | None
    method: str
    target_beta: float
    provisional: bool  # FORM's answer, or a rough updated one, which is still to be verified
    first_order: FirstOrder
    verification: Estimate | None
    discrepancy: Discrepancy | None
    safety_factors: SafetyFactors
    variables: Mapping[str, VariableResult]
    modes: tuple[ModeResult, ...] = ()  # only for a system
    diagnostics: tuple[Diagnostic, ...] = ()  # those that change the verdict first
    # By their numbers: the conditions that fail in the code check, and at a design point.
    broken_conditions: Mapping[int, Evaluated] = field(default_factory=dict)
    broken_at_design_point: frozenset[int] = frozenset()
    open_question: bool = False  # about what its inputs mean, such as a schedule's signs
    solved: Solved | None = None
    code: CodeCheck | None = None
    code_size: Size | None = None  # just meets the code check
    # With several variable loads: the result for each leading one. This is the governing one's.
    cases: "tuple[CheckResult, ...]" = ()
    case_designs: Mapping[str, CaseDesign] = field(default_factory=dict)
    # Where modes have their own targets: the result of the system, and of each such mode.
    parts: "tuple[CheckResult, ...]" = ()
    # With observations or an age. Design points are then the samples', and not FORM's.
    updating: Updating | None = None
    model: Model = field(repr=False, compare=False)

    @property
    def status(self) -> Status:
        """Return the verdict on reliability. A pass needs every β on target beyond doubt."""
        if self.is_undecided or self.open_question or (self.code and self.code.has_open_sign):
            return "unresolved"
        if self.parts:
            return min((part.status for part in self.parts), key=STATUSES.index)
        check = self.model.check
        in_doubt = self.doubts or check.loads_without_model or check.superseded
        return "unresolved" if in_doubt and self.beta_status == "pass" else self.beta_status

    @property
    def is_undecided(self) -> bool:
        """Tell whether a condition that β rests on fails, or the past is in doubt."""
        if self.has_observation_in_question:
            return True
        check = self.model.check
        broken = (check.conditions[number] for number in self.broken_conditions)
        return check.has_open_past or not all(each.apart_from_beta for each in broken)

    @property
    def has_observation_in_question(self) -> bool:
        """Tell whether an observation is as good as impossible, and is still to be confirmed."""
        found = self.updating.observations if self.updating else ()
        return any(each.is_in_question for each in found)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return the text of every diagnostic, including the notes on the method."""
        return tuple(diagnostic.text for diagnostic in self.diagnostics)

    @property
    def form(self) -> Form:
        """Return FORM's design points, nearest first."""
        return self.first_order.form

    @cached_property
    def sorm(self) -> Sorm:
        """Correct FORM for curvature. That takes a Hessian, so it waits until it is asked for."""
        if self.model.knowledge:
            return Sorm(withheld="It cannot take in observations or follow the years.")
        return second_order(self.form)

    @property
    def form_beta(self) -> float | None:
        """Return FORM's β, or None for a check with observations or an age."""
        return None if self.updating else self.form.beta

    @property
    def first_order_bounds(self) -> tuple[float, float] | None:
        """Return the bounds on Pf, where there are several modes or situations."""
        return self.first_order.bounds

    @property
    def deciding(self) -> "CheckResult":
        """Return the part whose β gives the verdict: the worst that does not pass, or this."""
        worst = min(self.parts, key=criticality, default=self)
        return self if worst.status == "pass" else worst

    def of_part(self, part: int | None) -> "CheckResult":
        """Return the result for one part: the mode with this number or, for None, the system."""
        own = next((each for each in self.parts if each.model.part == part), self)
        if own.model.part == self.model.part:
            return self
        return replace(own, code=self.code, solved=self.solved)

    @property
    def governing_mode(self) -> str | None:
        """Name the mode of a series system that has the nearest design point."""
        found = [mode for mode in self.modes if mode.form.beta is not None]
        if not found or self.model.check.system != "series":
            return None
        return min(found, key=lambda mode: mode.form.beta or 0.0).name

    @property
    def situations(self) -> list[SituationResult]:
        """List each mode of this β in each of its situations."""
        forms = self.first_order.situations or ((self.form,),)
        return [
            SituationResult(mode=mode.name, situation=each.situation, form_beta=form.beta)
            for mode, own in zip(self.model.modes, forms, strict=True)
            for each, form in zip(mode.situations, own, strict=True)
        ]

    @property
    def all_modes(self) -> list[ModeResult]:
        """List every mode of the check in order, including those with their own targets."""
        found: dict[int, ModeResult] = {}
        for part in self.parts or (self,):
            own = self if part.model.part == self.model.part else part
            is_apart = own.model.part is not None
            alone = ModeResult(
                name=own.model.modes[0].name,
                beta=own.beta,
                pf=own.pf,
                method=own.method,
                form=own.form,
                safety_factors=own.safety_factors,
                target_beta=own.target_beta if is_apart else None,
                status=part.status if is_apart else None,
            )
            found |= zip((m.number for m in own.model.modes), own.modes or (alone,), strict=True)
        return [found[number] for number in sorted(found)]


def distance_to_target(result: CheckResult) -> float:
    """Return the least of β less its target: infinite for a certain outcome, NaN if unknown."""
    if result.parts:
        return float(np.min([distance_to_target(part) for part in result.parts]))
    if result.beta is not None:
        return result.beta - result.target_beta
    return {"pass": math.inf, "fail": -math.inf, "unresolved": math.nan}[result.beta_status]


def nearest_part(result: CheckResult) -> CheckResult:
    """Return the part whose β has the least to spare, or the result itself if it has no parts."""
    return min(result.parts, key=lambda part: criticality(part)[1], default=result)


def criticality(result: CheckResult) -> tuple[int, float]:
    """Return a key that sorts results by the worst verdict, and then by the least to spare."""
    return STATUSES.index(result.status), float(np.fmax(distance_to_target(result), -math.inf))
