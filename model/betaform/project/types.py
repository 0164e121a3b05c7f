"""Define the frozen project. It holds input as it was typed, so unfinished work can be saved.

Nothing is validated here: `betaform.binding` does that, when a check is evaluated.
"""

from dataclasses import dataclass, field, fields

from betaform.project.entries import (
    BY_NAME,
    DEFINITION,
    FORMULA,
    REFERENCE,
    WORDS_BY_NAME,
    Entries,
    Entry,
    Numbers,
    freeze,
    new_identity,
)
from betaform.project.studies import Study

MAX_VARIABLES = 500
MAX_STEPS = 2000
METHODS = ("auto", "form", "monte-carlo")
SYSTEMS = ("series", "parallel")
ROLES = ("resistance", "load")
COMBINE_RULES = {
    "": "all act together",
    "turkstra": "Turkstra",
    "ferry-borges": "Ferry Borges–Castanheta",
}
ACTIONS = {
    "": "none",
    "permanent": "permanent",
    "earth": "earth pressure",
    "imposed": "imposed",
    "assembly": "imposed, assembly",
    "shops": "imposed, shops",
    "storage": "storage",
    "vehicles": "vehicles to 30 kN",
    "vehicles-heavy": "vehicles to 160 kN",
    "roof": "roof",
    "snow": "snow",
    "snow-high": "snow, Nordic or high",
    "wind": "wind",
    "temperature": "temperature",
    "rain": "rain",
    "earthquake": "earthquake",
}
PERMANENT_ACTIONS = ("permanent", "earth")
INPUT_KINDS = {
    "": "none",
    "material": "material",
    "geometry": "geometry",
    "coefficient": "coefficient",
    "model": "model factor",
    "partial-factor": "partial factor",
}
# From the longest to the shortest: the load-duration classes of EN 1995-1-1, Table 2.1.
DURATIONS = {
    "permanent": "permanent",
    "long": "long-term",
    "medium": "medium-term",
    "short": "short-term",
    "instantaneous": "instantaneous",
}
PSI_KEYS = ("psi0", "psi1", "psi2")
# The keys that only an action has, and what a message calls each.
ACTION_KEYS = {
    "group": "a group",
    "exclusive": "an 'exclusive' label",
    "duration": "a duration",
    **dict.fromkeys(PSI_KEYS, "a factor ψ"),
}
KEYS_WITH_UNIT = (
    "mean", "characteristic", "std", "location", "scale", "lower", "mode", "upper",
    "truncate_below", "truncate_above",
)  # fmt: skip
LOAD_KEYS = ("period", "intervals", "companion_mean", "companion_std")


@dataclass(frozen=True, kw_only=True)
class Input:
    """An input is a variable or a constant. It has a name, and what the user declares it to be."""

    name: str = field(metadata=DEFINITION)
    unit: str = ""
    kind: str = ""  # a key of INPUT_KINDS, for what is no load
    action: str = ""  # a key of ACTIONS, for a load
    group: str = ""  # actions with the same one are parts of one action
    exclusive: str = ""  # actions with the same one never act together
    duration: str = ""
    psi0: Entry = None
    psi1: Entry = None
    psi2: Entry = None
    kind_confirmed: bool = False  # the user has said that it is neither a load nor a load factor
    meant: str = ""  # what the user has said is no slip: a `Contradiction`'s finding
    description: str = ""
    source: str = ""

    @property
    def is_variable_action(self) -> bool:
        """Tell whether the input is a load that comes and goes."""
        return bool(self.action) and self.action not in PERMANENT_ACTIONS

    def details_of_action(self) -> list[str]:
        """List the keys that are given, of those that only an action may have."""
        return [key for key in ACTION_KEYS if getattr(self, key) not in ("", None)]


@dataclass(frozen=True, kw_only=True)
class Variable(Input):
    """A variable is a random quantity, given by its mean, its xk or its native parameters."""

    distribution: str = ""
    mean: Entry = None
    characteristic: Entry = None
    cov: Entry = None
    std: Entry = None
    fractile: Entry = None
    bias: Entry = None
    location: Entry = None
    scale: Entry = None
    shape: Entry = None
    shape2: Entry = None
    dof: Entry = None
    log_mean: Entry = None
    log_std: Entry = None
    lower: Entry = None
    mode: Entry = None  # a triangular distribution's likeliest value
    upper: Entry = None
    truncate_below: Entry = None
    truncate_above: Entry = None
    repetitions: Entry = None
    response_cov: Entry = None
    period: Entry = None
    intervals: Entry = None
    companion_mean: Entry = None
    companion_std: Entry = None
    factored_as: str = ""  # the action that its hand-written factors were chosen for
    role: str = ""
    tail_confirmed: bool = False  # it is negative, and its long tail is meant to point to zero
    source_set: str = ""
    source_model: str = ""  # the title of the library model that it was made from
    source_edited: bool = False  # the user has changed the model that the source gave
    bias_holds_for: Entry = None  # the xk that a library model's bias was worked out for
    bias_shift: Entry = None  # the part of that model's mean that does not grow with xk
    sample: str = ""  # the fingerprint of the test data that it was made from
    sample_outdated: bool = False  # those data have changed since
    sample_kept: bool = False  # the user means it to stay with the earlier data

    @property
    def is_marked_load(self) -> bool:
        """Tell whether the user has called it a load, by its role or by giving it an action."""
        return bool(self.action) or self.role == "load"

    @property
    def model_title(self) -> str:
        """Name the library model that it stands for. Release 0.1.0 kept that in the description."""
        return self.source_model or self.description

    def entries(self) -> dict[str, float | str]:
        """Return the keys of its distribution that are given, with their entries."""
        return {key: v for key in VARIABLE_NUMBER_KEYS if (v := getattr(self, key)) is not None}


VARIABLE_NUMBER_KEYS = tuple(
    f.name
    for f in fields(Variable)
    if f.default is None and f.name not in (*LOAD_KEYS, *PSI_KEYS, "bias_holds_for", "bias_shift")
)


@dataclass(frozen=True, kw_only=True)
class Constant(Input):
    """A constant has no scatter. It is a number, a formula of constants, or a value by duration."""

    value: Entry = None
    by_duration: Numbers = ()
    # It was typed as a load or a model factor, and the user has yet to say whether it scatters.
    scatter_open: bool = False

    def __post_init__(self) -> None:
        freeze(self, "by_duration")


@dataclass(frozen=True, kw_only=True)
class Step:
    """A step is a named formula of a calculation. It may use inputs and other steps."""

    name: str = field(metadata=DEFINITION)
    formula: str | None = field(default=None, metadata=FORMULA)
    unit: str = ""
    clause: str = ""
    description: str = ""
    plain_numbers: Entries = ()  # those in its formula that only look like a code's factors

    def __post_init__(self) -> None:
        freeze(self, "plain_numbers")


@dataclass(frozen=True, kw_only=True)
class Condition:
    """A condition, such as `x/d <= 0.45`, must be true for the check's formulas to apply."""

    holds: str | None = field(default=None, metadata=FORMULA)
    message: str = ""  # what to tell the user if it is not
    clause: str = ""
    code_only: bool = False  # it is about nominal values, and need not hold at a design point
    apart_from_beta: bool = False  # if it fails, the code is not met but β keeps its verdict


@dataclass(frozen=True, kw_only=True)
class Observation:
    """An observation is something that was seen to hold, a measurement, or years survived."""

    name: str = ""
    holds: str | None = field(default=None, metadata=FORMULA)
    measured: str | None = field(default=None, metadata=FORMULA)
    value: Entry = None
    std: Entry = None  # of the normal measuring error
    unit: str = ""  # of both
    survived: Entry = field(default=None, metadata={"kept blank": True})  # years
    past: Numbers = field(default=(), metadata=BY_NAME)  # each action's xk in those years
    at: Entry = None  # the age when it was made or its years ended; by default the present one
    age_open: bool = False  # a blank `at` is not the present age: the user has not yet said when
    date: str = ""
    source: str = ""
    # What it rests on and has been edited since, until the user says if that is meant for the past.
    was: Numbers = field(default=(), metadata=BY_NAME)
    confirmed: bool = False  # it is meant, though the model finds it as good as impossible

    def __post_init__(self) -> None:
        freeze(self, "past", "was")

    def kinds(self) -> list[str]:
        """List which of `holds`, `measured` and `survived` are given. A valid one has just one."""
        return [key for key in OBSERVATION_KINDS if getattr(self, key) is not None]

    @property
    def lacks_age(self) -> bool:
        """Tell whether it is still to be said when it was made, which a check with an age needs."""
        return self.age_open and self.at is None

    def without_numbers(self) -> "Observation":
        """Return an observation that keeps only this one's kind, formula and unit."""
        years = None if self.survived is None else 1.0
        return Observation(holds=self.holds, measured=self.measured, unit=self.unit, survived=years)


OBSERVATION_KINDS = ("holds", "measured", "survived")


@dataclass(frozen=True, kw_only=True)
class SetAside(Observation):
    """This observation is kept, but switched off, so no computation sees it."""

    place: Entry = None  # among all the observations, from 1


@dataclass(frozen=True, kw_only=True)
class Choice:
    """A choice names a section or a grade, and the inputs that take its properties."""

    label: str = ""  # such as Section
    catalogue: str = ""
    name: str = ""  # such as IPE 300; empty where the inputs have the user's own numbers
    thickness: str = field(default="", metadata=REFERENCE)  # the input that a strength depends on
    fills: Numbers = field(default=(), metadata=WORDS_BY_NAME)  # each input, with its property

    def __post_init__(self) -> None:
        freeze(self, "fills")


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A mode is one way to fail: a resistance against a load, or a g that fails below zero."""

    name: str = ""
    resistance: str | None = field(default=None, metadata=FORMULA)
    load: str | None = field(default=None, metadata=FORMULA)
    g: str | None = field(default=None, metadata=FORMULA)
    clause: str = ""
    code: str = ""  # in place of the check's
    code_values: Numbers = ()
    target_beta: Entry = None
    target_period: Entry = None
    target_given_for: Entry = None  # as a check's
    negative_is_harmless: bool = False  # as a weight that outweighs an uplift is
    plain_numbers: Entries = ()  # those in its formulas that only look like a code's factors

    def __post_init__(self) -> None:
        freeze(self, "code_values", "plain_numbers")

    @property
    def has_target(self) -> bool:
        """Tell whether the mode has its own target, and so is judged apart from the others."""
        return self.target_beta is not None

    def formulas(self) -> dict[str, str]:
        """Return the formulas that are given, by their keys: 'resistance' and 'load', or 'g'."""
        return {key: text for key in FORMULA_KEYS if (text := getattr(self, key)) is not None}


FORMULA_KEYS = ("resistance", "load", "g")


@dataclass(frozen=True, kw_only=True)
class UnreadLine:
    """This typed line could not be read. While it stays, its check has no verdict."""

    part: str = "inputs"  # or choices, steps, conditions, modes or observations
    text: str = ""
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Combination:
    """A hand-written load combination has a partial factor for each variable.

    A factor multiplies a load's characteristic value, and divides a resistance's.
    """

    name: str = ""
    factors: Numbers = field(default=(), metadata=BY_NAME)


@dataclass(frozen=True, kw_only=True)
class Check:
    """A check judges one member. It holds the failure modes, inputs, target and settings."""

    name: str
    description: str = ""
    standard: str = ""  # the editions that its formulas follow
    not_checked: str = ""  # what the engineer must verify elsewhere
    modes: tuple[Mode, ...] = (Mode(),)
    system: str = "series"
    target_beta: Entry = None
    target_pf: Entry = None
    target_period: Entry = None
    target_given_for: Entry = None  # its former period, until the user says if the target stays
    target_source: str = ""
    target_class: str = ""  # the reliability class of EN 1990 that the target is for, such as RC2
    target_for: str = ""  # the standard that the target was chosen for, such as EN 1990
    utilisation_meant: Entry = None  # one that looks absurdly low, and that the user has confirmed
    periods: str = ""  # "convert" brings each load to the target's period
    time: str = field(default="", metadata=REFERENCE)  # the constant that is the present age
    code: str = ""
    code_values: Numbers = ()
    method: str = "auto"
    judgment_factor: Entry = None
    solve_for: str = field(default="", metadata=REFERENCE)
    seed: Entry = None
    max_samples: Entry = None
    units: str = "label"
    correlations: tuple[tuple[str, str, float | str], ...] = field(default=(), metadata=BY_NAME)
    constants: tuple[Constant, ...] = ()
    variables: tuple[Variable, ...] = ()
    choices: tuple[Choice, ...] = field(default=(), metadata={"heading": "choice"})
    steps: tuple[Step, ...] = field(default=(), metadata={"heading": "step"})
    conditions: tuple[Condition, ...] = field(default=(), metadata={"heading": "condition"})
    observations: tuple[Observation, ...] = field(default=(), metadata={"heading": "observation"})
    set_aside: tuple[SetAside, ...] = field(default=(), metadata={"heading": "set_aside"})
    unread: tuple[UnreadLine, ...] = field(default=(), metadata={"heading": "unread"})
    combine: str = ""
    # A hand-written code check, in place of `code`. Its factors are constants too.
    factors: tuple[Constant, ...] = ()
    combinations: tuple[Combination, ...] = ()
    favourable: Numbers = field(default=(), metadata=BY_NAME)
    identity: str = field(default_factory=new_identity, compare=False, repr=False)

    def __post_init__(self) -> None:
        freeze(self, "modes", "constants", "variables", "steps", "conditions", "code_values")
        freeze(self, "choices", "observations", "set_aside", "unread")

    @property
    def has_code(self) -> bool:
        """Tell whether the check or any of its modes takes its combinations from a code."""
        return bool(self.code) or any(mode.code for mode in self.modes)

    @property
    def has_code_check(self) -> bool:
        """Tell whether the check has combinations, from a code or written by hand."""
        return self.has_code or bool(self.combinations)

    @property
    def has_knowledge(self) -> bool:
        """Tell whether the check has observations or an age, which FORM cannot allow for."""
        return bool(self.observations or self.time)

    @property
    def has_open_past(self) -> bool:
        """Tell whether an edit may have changed the structure that an observation was made on."""
        return any(each.was for each in self.observations)

    @property
    def superseded(self) -> list[str]:
        """Name the variables whose test data have changed, unless the user keeps the old."""
        return [v.name for v in self.variables if v.sample_outdated and not v.sample_kept]

    @property
    def loads_without_model(self) -> list[str]:
        """List a sheet's loads that are constants only because no model has been chosen yet."""
        return [c.name for c in self.constants if c.scatter_open and c.action and self.has_code]

    @property
    def is_yearly(self) -> bool:
        """Tell whether the check is followed year by year, as it has an age or years survived."""
        return bool(self.time) or any(each.survived is not None for each in self.observations)

    def inputs(self) -> tuple["Variable | Constant", ...]:
        """Return the check's variables, constants and named factors."""
        return (*self.variables, *self.constants, *self.factors)

    def variables_by_name(self) -> dict[str, Variable]:
        """Return the check's variables, by their names."""
        return {variable.name: variable for variable in self.variables}

    def input_entries(self) -> dict[str, Entry]:
        """Return what a study can vary, named like `W`, `fy.mean`, `k_mod.short` or `K_FI`."""
        entries: dict[str, Entry] = {}
        for constant in self.constants + self.factors:
            entries |= {f"{constant.name}.{key}": entry for key, entry in constant.by_duration}
            if not constant.by_duration:
                entries[constant.name] = constant.value
        for variable in self.variables:
            entries |= {f"{variable.name}.{k}": entry for k, entry in variable.entries().items()}
        for item in self.inputs():
            given = (key for key in PSI_KEYS if getattr(item, key) is not None)
            entries |= {f"{item.name}.{key}": getattr(item, key) for key in given}
        names = set(self.names())
        return entries | {key: entry for key, entry in self.code_values if key not in names}

    def input_units(self) -> dict[str, str]:
        """Return the unit of each of `input_entries`."""
        units, with_unit = (
            {i.name: i.unit for i in self.inputs()},
            ("", *KEYS_WITH_UNIT, *DURATIONS),
        )
        keys = ((key, *key.partition(".")[::2]) for key in self.input_entries())
        return {key: units.get(name, "") if own in with_unit else "" for key, name, own in keys}

    def names(self) -> list[str]:
        """List the names that a formula can use: the inputs', and then the steps'."""
        return [item.name for item in self.inputs()] + [step.name for step in self.steps]


@dataclass(frozen=True, kw_only=True)
class TitleBlock:
    """The title block holds what the first page of the report says about the job."""

    job: str = ""
    prepared_by: str = ""
    checked_by: str = ""
    date: str = ""  # empty for the day of printing
    revision: str = ""
    paper: str = "A4"
    form: str = "full"  # how much is printed of each check
    logo: str = ""  # a PNG or JPEG image in base 64, so that the project stays one file


@dataclass(frozen=True, kw_only=True)
class Project:
    """A project is all that one file holds: checks, studies and the report's title block."""

    title: str = ""
    report: TitleBlock = TitleBlock()
    checks: tuple[Check, ...] = ()
    studies: tuple[Study, ...] = ()


Item = Check | Study
