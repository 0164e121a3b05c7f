"""Update β and the variables by a check's observations, and follow β year by year."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from betaform.analysis.first_order import FirstOrder
from betaform.binding.knowledge import Knowledge, Observed
from betaform.binding.model import Model
from betaform.distributions.base import Distribution
from betaform.errors import InputError, refusal
from betaform.formula.function import Function
from betaform.number_text import listed
from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress, part_of
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate
from betaform.reliability.form import analyse
from betaform.reliability.sampling import Plan
from betaform.reliability.updating import summaries
from betaform.reliability.updating.exploring import (
    ImpossibleEvidenceError,
    observed,
    rough_log_pf,
)
from betaform.reliability.updating.problem import Measurement, Problem
from betaform.reliability.updating.sampler import Posterior, update

_BINS = 200
# Below these, an observation is more likely a slip than true. A reading's chance is the rougher.
_IMPROBABLE_EVENT, _IMPROBABLE_READING = 1e-4, 1e-6
TAIL = 0.001  # the share beyond each of a variable's `tails`


@dataclass(frozen=True, eq=False)
class UpdatedVariable:
    """This is a variable given the observations. If they say nothing of it, it is unchanged."""

    mean: float
    std: float
    x: Array  # increasing values, in its own unit
    density: Array  # at those
    tails: tuple[float, float]  # its low and its high fractile
    changed: bool


@dataclass(frozen=True)
class ObservationResult:
    """This says how well an observation fits the model."""

    observed: Observed
    probability: float | None = None  # that it would hold, on its own; None for a measurement
    # Of a measurement: the chance of a reading so far out, on its own; and the updated mean of the
    # measured quantity less the reading, in standard deviations of the error.
    surprise: float | None = None
    residual: float | None = None

    @property
    def is_in_question(self) -> bool:
        """Tell whether it is as good as impossible, and the user has not yet confirmed it."""
        chances = (self.probability, _IMPROBABLE_EVENT), (self.surprise, _IMPROBABLE_READING)
        is_improbable = any(own is not None and own < least for own, least in chances)
        return is_improbable and bool(self.observed.uses) and not self.observed.given.confirmed


@dataclass(frozen=True)
class Prior:
    """The prior is a check's β as it would be without its observations."""

    beta: float | None
    pf: float | None
    estimate: Estimate | None


@dataclass(frozen=True, kw_only=True)
class Updating:
    """This says what the observations did. A rough result has only the observations."""

    observations: tuple[ObservationResult, ...]
    variables: Mapping[str, UpdatedVariable] = field(default_factory=dict)
    probability: float | None = None  # that all would hold; None if one is a measurement
    prior: Prior | None = None  # it comes with the details, as each one's probability does


def knowledge_of(model: Model) -> Knowledge:
    """Return the observations and the age of a model, which must have one or the other."""
    assert model.knowledge
    return model.knowledge


@quiet
def rough_beta(model: Model, progress: Progress) -> float | None:
    """Estimate the updated β roughly, between two keystrokes. It is infinite if nothing fails."""
    log_pf = rough_log_pf(knowledge_of(model).problem, model.settings.plan.seed, progress)
    return None if log_pf is None else -float(special.ndtri_exp(min(log_pf, -1e-3)))


def not_yet_updated(model: Model) -> Updating:
    """List the observations for a rough result, which cannot yet say what they did."""
    return Updating(observations=tuple(map(ObservationResult, knowledge_of(model).observations)))


def without_points(model: Model, form: Form) -> FirstOrder:
    """Make a first-order result of `form`, with no design point for any mode or situation."""
    situations = tuple((Form(),) * len(mode.situations) for mode in model.modes)
    modes = (Form(),) * len(model.modes) if model.is_system else ()
    return FirstOrder(form, modes, None, situations if model.has_several_ways else ())


def sampled(
    model: Model, plan: Plan, progress: Progress, g: Function | None = None
) -> tuple[Posterior, Form]:
    """Sample the updated β and its design point, for the model or the one mode with this g."""
    problem = knowledge_of(model).problem
    state = replace(model.state, function=g) if g else model.state
    problem = replace(problem, future=replace(problem.future, function=state.function))
    with naming_the_impossible(model, progress):
        posterior = update(problem, plan, progress, plain=model.check.method == "monte-carlo")
    point = summaries.design_point(posterior, state)
    # Sampling cannot tell that a formula only looks safe past a pole; the search can.
    (first,) = analyse(state, progress=part_of(progress, 1.0, 1.0))
    past_pole = min(first.past_pole_pf * problem.future.count, 1.0)
    fails_first = point is not None and point.beta < 0
    return posterior, Form((point,) if point else (), fails_first, 0.0, past_pole, first.pole)


@contextmanager
def naming_the_impossible(model: Model, progress: Progress) -> Iterator[None]:
    """Turn impossible evidence into an InputError that names the observation."""
    try:
        yield
    except ImpossibleEvidenceError:
        raise _impossible(model, part_of(progress, 1.0, 1.0)) from None


@quiet
def _impossible(model: Model, progress: Progress) -> InputError:
    knowledge = knowledge_of(model)
    problem, names = knowledge.problem, [f"'{each.given.name}'" for each in knowledge.observations]

    def can_be(rows: list[int]) -> bool:
        part = replace(problem, evidence=tuple(problem.evidence[row] for row in rows))
        try:
            observed(part, np.random.default_rng(model.settings.plan.seed), progress)
        except ImpossibleEvidenceError:
            return False
        return True

    rows, others = list(range(len(names))), ""
    row = 0 if len(rows) == 1 else next((row for row in rows if not can_be([row])), None)
    if row is None:
        row = next((row for row in rows[1:-1] if not can_be(rows[: row + 1])), rows[-1])
        others = f" together with {listed(names[:row])}"
    return refusal(
        f"The observation {names[row]} cannot hold{others}: no values of the variables were found "
        "that agree with it.",
        "Check its formula and its units. If it is true, the variables' distributions are wrong.",
        check=model.check.name,
        table="observation",
        row=row,
        field=knowledge.observations[row].given.kinds()[0],
    )


@quiet
def updating_from(model: Model, posterior: Posterior) -> Updating:
    """Summarise the updated variables, and what is left of each measurement's error."""
    knowledge, weights = knowledge_of(model), posterior.weights
    if not len(weights):
        return not_yet_updated(model)
    problem = knowledge.problem
    x = problem.space.physical(posterior.u)
    residuals = iter((weights @ problem.residuals(x, len(weights))).tolist())
    informed = _informed(problem, knowledge)
    return Updating(
        observations=tuple(
            ObservationResult(
                each, residual=next(residuals) if isinstance(each.evidence, Measurement) else None
            )
            for each in knowledge.observations
        ),
        variables={
            name: _from_samples(x[name], weights) if name in informed else _as_given(v.distribution)
            for name, v in model.variables.items()
        },
        probability=None if problem.measurements else min(math.exp(posterior.log_evidence), 1.0),
    )


def _informed(problem: Problem, knowledge: Knowledge) -> set[str]:
    """Name the variables that an observation uses, and those that are correlated with them."""
    space = problem.space
    used = {name for each in knowledge.observations for name in each.uses}
    if space.root is not None:
        links = abs(space.root @ space.root) > 1e-9
        flags = links @ np.array([name in used for name in space.names])
        used |= {name for name, flag in zip(space.names, flags, strict=True) if flag}
    return used


def _as_given(distribution: Distribution) -> UpdatedVariable:
    x = distribution.from_u(np.linspace(-3.5, 3.5, _BINS))
    mean, std = float(distribution.mean), float(distribution.std)
    return UpdatedVariable(mean, std, x, distribution.density(x), tails_of(distribution), False)


def tails_of(distribution: Distribution) -> tuple[float, float]:
    """Return the values that have the share `TAIL` below and above them."""
    low, high = distribution.from_u(floats(special.ndtri([TAIL, 1 - TAIL]))).tolist()
    return low, high


def _from_samples(values: Array, weights: Array) -> UpdatedVariable:
    mean = float(weights @ values)
    std = math.sqrt(weights @ np.square(values - mean))
    levels = [2e-4, TAIL, 0.25, 0.75, 1 - TAIL, 1 - 2e-4]
    first, low, lower, upper, high, last = np.quantile(
        values, levels, weights=weights, method="inverted_cdf"
    ).tolist()
    shares, edges = np.histogram(values, _BINS, (first, last), weights=weights)
    # Silverman's bandwidth, for the effective number of samples.
    width = 0.9 * min(std, (upper - lower) / 1.34) * float(weights @ weights) ** 0.2
    shares = _smoothed(shares, width / (edges[1] - edges[0]))
    # Each end drops to zero, as the density does where an observation cuts it off.
    x = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
    density = floats(np.pad(shares / np.diff(edges), 1))
    return UpdatedVariable(mean, std, x, density, (low, high), changed=True)


def _smoothed(shares: Array, bins: float) -> Array:
    """Smooth a histogram by a normal kernel of so many bins. A cut-off end keeps its height."""
    reach = math.ceil(3 * bins)
    if not reach:
        return shares
    kernel = np.exp(-0.5 * np.square(np.arange(-reach, reach + 1) / bins))
    return floats(np.convolve(np.pad(shares, reach, "symmetric"), kernel / kernel.sum(), "valid"))


def with_probabilities(model: Model, updating: Updating, progress: Progress) -> Updating:
    """Add how likely the model found each observation, before it had any."""
    if any((each.probability, each.surprise) != (None, None) for each in updating.observations):
        return updating
    problem, seed = knowledge_of(model).problem, model.settings.plan.seed
    surprises, found = iter(summaries.surprises(problem, seed).tolist()), []
    for each in updating.observations:
        if isinstance(evidence := each.observed.evidence, Measurement):
            found.append(replace(each, surprise=next(surprises)))
        else:
            with naming_the_impossible(model, progress):
                probability = summaries.probability(problem, evidence, seed, progress)
            found.append(replace(each, probability=probability))
    return replace(updating, observations=tuple(found))


def without_evidence(model: Model) -> Model:
    """Return the model over the same years, as if nothing had been observed."""
    knowledge = knowledge_of(model)
    problem = replace(knowledge.problem, evidence=())
    return replace(model, knowledge=replace(knowledge, problem=problem, observations=()))
