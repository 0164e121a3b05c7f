"""The frozen input of each kind of study, as it was typed. `betaform.studies` validates it."""

from dataclasses import dataclass, field, replace
from typing import ClassVar

from betaform.project.entries import Entries, Entry, new_identity


@dataclass(frozen=True, kw_only=True)
class Study:
    kind: ClassVar[str]
    name: str
    description: str = ""
    identity: str = field(default_factory=new_identity, compare=False, repr=False)

    def following(self, old: str, new: str) -> "Study":
        """The study after a check has been renamed."""
        return self


@dataclass(frozen=True, kw_only=True)
class FamilyPair:
    resistance: str = "normal"
    load: str = "normal"
    cov_r: Entry = None
    cov_s: Entry = None
    resistance_parameter: Entry = None
    load_parameter: Entry = None


@dataclass(frozen=True, kw_only=True)
class JudgmentPart:
    name: str = ""
    value: Entry = None


@dataclass(frozen=True, kw_only=True)
class SafetyFactorCurves(Study):
    kind = "safety-factor-curves"
    cov_r: Entry = None
    cov_s: Entry = None
    definition: str = "characteristic"
    p: Entry = None
    q: Entry = None
    pf: Entries = ()
    gamma: Entries = ()
    cov_r_curves: Entries = ()
    cov_s_curves: Entries = ()
    alpha: Entry = None
    existing_gamma: Entry = None
    pair: tuple[FamilyPair, ...] = ()
    judgment: tuple[JudgmentPart, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Component:
    name: str = ""
    side: str = "resistance"
    cov: Entry = None
    good: Entry = None
    average: Entry = None
    poor: Entry = None


@dataclass(frozen=True, kw_only=True)
class LoadPart:
    name: str = ""
    mean: Entry = None
    cov: Entry = None
    nominal: Entry = None


@dataclass(frozen=True, kw_only=True)
class FactorSplit(Study):
    kind = "factor-split"
    given: str = "beta"
    beta: Entry = None
    theta: Entry = None
    mean_strength: Entry = None
    allowable_stress: Entry = None
    k: Entry = None
    component: tuple[Component, ...] = ()
    load: tuple[LoadPart, ...] = ()


@dataclass(frozen=True, kw_only=True)
class PermanentAndLive(Study):
    kind = "permanent-and-live"
    cov_permanent: Entry = None
    cov_live: Entries = ()
    fractile: Entry = None
    gamma: Entry = None
    gamma_permanent: Entry = None
    gamma_live: Entry = None
    ratios: Entries = ()


@dataclass(frozen=True, kw_only=True)
class ReferencePeriod(Study):
    kind = "reference-period"
    variable: str = "Q"
    unit: str = ""
    distribution: str = "gumbel"
    mean: Entry = None
    cov: Entry = None
    parameter: Entry = None
    period: Entry = None
    new_period: Entry = None
    fractile: Entry = None
    beta: Entry = None
    return_periods: Entries = ()


@dataclass(frozen=True, kw_only=True)
class Hazard(Study):
    """What the earthquake and the wind have in common."""

    life: Entry = None
    cov_r: Entry = None
    gamma: Entries = ()


@dataclass(frozen=True, kw_only=True)
class Earthquake(Hazard):
    kind = "earthquake"
    acceleration: Entry = None
    spectral_density: Entry = None
    return_period: Entry = None
    exponent: Entry = None
    truncation: Entry = None
    fixed_acceleration: Entry = None
    damping: Entry = None
    frequency: Entry = None
    response_cov: Entries = ()


@dataclass(frozen=True, kw_only=True)
class Wind(Hazard):
    kind = "wind"
    speed: Entry = None
    speed_cov: Entry = None
    air_density: Entry = None
    peak_factor: Entry = None
    turbulence: Entry = None
    response_cov: Entry = None


@dataclass(frozen=True, kw_only=True)
class Coincidence(Study):
    kind = "coincidence"
    first_duration: Entry = None
    first_return_period: Entry = None
    second_duration: Entry = None
    second_return_period: Entry = None
    life: Entry = None
    target_beta: Entry = None


@dataclass(frozen=True, kw_only=True)
class FormerUnit:
    """What an input of a check was in, when a study's bare numbers for it were entered."""

    name: str = ""
    unit: str = ""


@dataclass(frozen=True, kw_only=True)
class Structure:
    check: str = ""
    weight: Entry = None


@dataclass(frozen=True, kw_only=True)
class Parameter:
    name: str = ""
    check: str = ""  # all of them, if empty
    vary: str = "list"
    values: Entries = ()
    weights: Entries = ()
    group: str = ""


@dataclass(frozen=True, kw_only=True)
class PopulationStudy(Study):
    """A study of design situations, which are made from checks by varying their inputs."""

    draws: Entry = None
    seed: Entry = None
    target_beta: Entry = None
    penalty: str = "squared"
    structure: tuple[Structure, ...] = ()
    parameter: tuple[Parameter, ...] = ()
    former_unit: tuple[FormerUnit, ...] = ()

    def following(self, old: str, new: str) -> Study:
        return replace(
            self,
            structure=tuple(replace(s, check=new) if s.check == old else s for s in self.structure),
            parameter=tuple(replace(p, check=new) if p.check == old else p for p in self.parameter),
        )


@dataclass(frozen=True, kw_only=True)
class FreeFactor:
    name: str = ""
    lower: Entry = None
    upper: Entry = None


@dataclass(frozen=True, kw_only=True)
class Alternative:
    label: str = ""
    variables: str = ""
    distribution: str = "lognormal"


@dataclass(frozen=True, kw_only=True)
class Calibration(PopulationStudy):
    kind = "calibration"
    beta_floor: Entry = None
    fractile: Entry = None
    against: str = ""
    factor: tuple[FreeFactor, ...] = ()
    alternative: tuple[Alternative, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ReplacementVector(PopulationStudy):
    kind = "replacement-vector"
    across: str = ""
    up: str = ""
    u_across: Entry = None
    u_up: Entry = None


@dataclass(frozen=True, kw_only=True)
class CostOptimum(Study):
    kind = "cost-optimum"
    given: str = "beta"
    beta: Entry = None
    beta_std: Entry = None
    cost_ratio: Entries = ()
    weights: Entries = ()


@dataclass(frozen=True, kw_only=True)
class DistributionFormats(Study):
    kind = "distribution-formats"
    beta: Entry = None
    cov_r: Entries = ()
    cov_s: Entries = ()


@dataclass(frozen=True, kw_only=True)
class MeasuredData(Study):
    kind = "test-data"
    variable: str = "X"
    unit: str = ""
    source: str = ""
    quantity: str = "strength"
    family: str = ""  # to plot besides the best ones
    known_cov: Entry = None
    period: Entry = None
    prior: str = ""
    prior_characteristic: Entry = None
    prior_tests: Entry = None
    prior_dof: Entry = None
    left_out: Entries = ()  # the values' numbers, from one
    values: Entries = ()

    @property
    def size(self) -> str:
        """Only a small sample is offered for typing."""
        return "small" if len(self.values) <= 200 else "large"


@dataclass(frozen=True, kw_only=True)
class ScheduleColumn:
    name: str = ""
    unit: str = ""
    cells: Entries = ()  # text where a cell was not a number


@dataclass(frozen=True, kw_only=True)
class Schedule(Study):
    kind = "schedule"
    check: str = ""
    source: str = ""
    members: Entries = ()
    lines: Entries = ()
    column: tuple[ScheduleColumn, ...] = ()
    former_unit: tuple[FormerUnit, ...] = ()

    def following(self, old: str, new: str) -> Study:
        return replace(self, check=new) if self.check == old else self


STUDY_TYPES: dict[str, type[Study]] = {
    each.kind: each
    for each in (
        SafetyFactorCurves,
        FactorSplit,
        PermanentAndLive,
        ReferencePeriod,
        Earthquake,
        Wind,
        Coincidence,
        Calibration,
        ReplacementVector,
        CostOptimum,
        DistributionFormats,
        MeasuredData,
        Schedule,
    )
}
