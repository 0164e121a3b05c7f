"""Validate the input of the study 'Safety-factor curves'."""

import math
from dataclasses import dataclass

import numpy as np

from betaform.distributions.families import BY_MOMENTS, FAMILIES
from betaform.errors import InputError, refusal
from betaform.number_text import percent
from betaform.numerics import Array, floats, quiet
from betaform.studies.common.pairs import Pair, with_unit_mean
from betaform.studies.common.reader import (
    ANY,
    COV,
    POSITIVE,
    SMALL_PROBABILITY,
    Reader,
    Rule,
)
from betaform.studies.safety_factor_curves import (
    DEFINITIONS,
    FamilyPair,
    SafetyFactorCurves,
)

_TAIL = Rule(lambda x: 1e-9 <= x <= 0.5, "above 0, and 50% at most")
_MOST_PAIRS = 8


@dataclass(frozen=True)
class Case:
    """A case is one validated pair of families, with their CoVs and distributions."""

    given: FamilyPair
    side_labels: tuple[str, ...]  # of the resistance and the load
    cov_r: float
    cov_s: float
    parameters: tuple[float | None, float | None]
    pair: Pair

    @property
    def label(self) -> str:
        """Name the pair for tables and legends, such as `Weibull / Gumbel`."""
        return " / ".join(self.side_labels)

    @property
    def families(self) -> tuple[str, str]:
        """Return the keys of the resistance's family and the load's."""
        return self.given.resistance, self.given.load

    def with_covs(self, cov_r: float | Array, cov_s: float | Array) -> Pair:
        """Make a pair of the same families with other CoVs, or raise InputError."""
        return Pair(*map(with_unit_mean, self.families, (cov_r, cov_s), self.parameters)).quick()


@dataclass(frozen=True)
class Curves:
    """This is the study's input, once it is validated."""

    cases: list[Case]
    definition: str
    p: float
    q: float
    pfs: list[float]
    gammas: list[float]
    cov_r_curves: list[float]
    cov_s_curves: list[float]
    nu: float
    alpha: float
    existing_gamma: float | None

    @property
    def fractiles(self) -> tuple[float, float] | None:
        """Return the fractiles of R and S whose ratio is γ, or None for the ratio of means."""
        return None if self.definition == "central" else (self.p, 1 - self.q)

    @property
    def definition_words(self) -> str:
        """Write the ratio that γ stands for, such as `R_p / S_q`."""
        return DEFINITIONS[self.definition]

    @property
    def bounds(self) -> tuple[float, float]:
        """Return Ang's bounds on the probability of unsafety: p·q and p + q − p·q."""
        return self.p * self.q, self.p + self.q - self.p * self.q

    @quiet
    def gamma_per_theta(self, pair: Pair) -> Array:
        """Return γ over the central factor θ, or NaN where a fractile is not above zero."""
        if not self.fractiles:
            return floats(1.0)
        resistance = pair.resistance.fractile(floats(self.fractiles[0]))
        load = pair.load.fractile(floats(self.fractiles[1]))
        return floats(np.where((resistance > 0) & (load > 0), resistance / load, np.nan))


def read_curves(study: SafetyFactorCurves) -> Curves:
    """Validate the study. Raises InputError with every fault."""
    read = Reader()
    covs = read.number(study, "cov_r", COV), read.number(study, "cov_s", COV)
    definition = read.choice(study, "definition", DEFINITIONS)
    p, q = read.number(study, "p", _TAIL, 0.05), read.number(study, "q", _TAIL, 0.05)
    p, q = (0.005, 0.05) if definition == "design" else (p, q)
    cases = [
        _read_case(read, given, *covs) for given in read.rows("pair", study.pair, 1, _MOST_PAIRS)
    ]
    parts = [read.number(part, "value", POSITIVE) for part in read.rows("judgment", study.judgment)]
    curves = Curves(
        cases=[case for case in cases if case],
        definition=definition,
        p=p,
        q=q,
        pfs=read.numbers(study, "pf", SMALL_PROBABILITY),
        gammas=read.numbers(study, "gamma", POSITIVE, [1.5]),
        cov_r_curves=read.numbers(study, "cov_r_curves", COV, []),
        cov_s_curves=read.numbers(study, "cov_s_curves", COV, []),
        nu=math.prod(parts),
        alpha=read.number(study, "alpha", SMALL_PROBABILITY, p * q),
        existing_gamma=read.optional(study, "existing_gamma", POSITIVE),
    )
    read.finish()
    return curves


def _read_case(read: Reader, given: FamilyPair, cov_r: float, cov_s: float) -> Case | None:
    faults = len(read.problems.found)
    families = [read.choice(given, side, BY_MOMENTS) for side in ("resistance", "load")]
    covs = read.number(given, "cov_r", COV, cov_r), read.number(given, "cov_s", COV, cov_s)
    parameters = (
        read.optional(given, "resistance_parameter", ANY),
        read.optional(given, "load_parameter", ANY),
    )
    if len(read.problems.found) > faults or math.isnan(sum(covs)):
        return None
    with read.at("cov_r"):
        if not any(covs):
            raise refusal("R and S cannot both be without spread.")
    sides = []
    for side, family, cov, parameter in zip(
        ("resistance", "load"), families, covs, parameters, strict=True
    ):
        with read.at(f"{side}_parameter"):
            try:
                sides.append(with_unit_mean(family, cov, parameter))
            except InputError as error:
                problem = error.problems[0]
                raise refusal(problem.cause, problem.hint, missing=problem.missing) from None
    if len(sides) < 2:
        return None
    own = (given.cov_r is not None, given.cov_s is not None)
    labels = tuple(
        FAMILIES[family].label + (f" {percent(cov)}" if differs else "")
        for family, cov, differs in zip(families, covs, own, strict=True)
    )
    return Case(given, labels, *covs, parameters, Pair(*sides).quick())
