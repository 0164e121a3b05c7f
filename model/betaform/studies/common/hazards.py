"""Design for a lifetime load, as the earthquake and wind studies both do.

Ferry Borges and Castanheta's safety factor is γ = R_0.005/S_0.95, with a normal resistance.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import special

from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.analysis.second_moment import side_moments
from betaform.distributions.base import Distribution
from betaform.distributions.mixture import with_response
from betaform.number_text import percent, probability, rounded
from betaform.numerics import Array, floats, quiet
from betaform.plots.figure import Axis, Figure, curve
from betaform.progress import Progress
from betaform.project.types import Variable
from betaform.studies.common import handover
from betaform.studies.common.hazard_fields import Hazard
from betaform.studies.common.pairs import ROUGH, Pair, with_unit_mean
from betaform.studies.common.reader import POSITIVE, Reader, Rule
from betaform.studies.results import Offer
from betaform.table import Column, Table

FRACTILE, _DESIGN_FRACTILE = 0.95, 0.005
_TABLE_REACH = 12.0  # of a mixture, in u; results beyond β = 9 are not shown
_LARGEST_BETA = 9.0
_LIFE = Rule(lambda x: 1 <= x <= 1e4, "from 1 to 10,000 years")
_COV_R = Rule(lambda x: 1e-3 <= x <= 0.35, "from 0.1% to 35%")
RESPONSE = Rule(lambda x: x == 0 or 1e-3 <= x <= 0.45, "zero, or from 0.1% to 45%")


@dataclass(frozen=True, eq=False)
class Load(Distribution):
    """A load is a distribution of unit size, times a size.

    Pf at a given γ does not depend on the size, and most edits change nothing else.
    """

    shape: Distribution
    size: Array

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        x, slope = self.shape.with_slope(u)
        return self.size * x, self.size * slope

    def bend(self, u: Array) -> Array:
        return self.shape.bend(u)

    def to_u(self, x: Array) -> Array:
        return self.shape.to_u(x / self.size)

    @property
    def support(self) -> tuple[Array, Array]:
        least, greatest = self.shape.support
        return self.size * least, self.size * greatest

    @property
    def mean(self) -> Array:
        return floats(self.size * self.shape.mean)

    @property
    def std(self) -> Array:
        return floats(self.size * self.shape.std)


def peak_load(shape: Distribution, size: float, response_cov: float = 0.0) -> Load:
    """Mix a distribution of unit size with the response's scatter, and give it its size."""
    return Load(_mixed(shape, response_cov), floats(size))


@lru_cache(maxsize=32)
def _mixed(shape: Distribution, response_cov: float) -> Distribution:
    return with_response(shape, floats(response_cov), _TABLE_REACH)


@lru_cache(maxsize=64)
@quiet
def _pf(cov_r: float, shape: Distribution, gammas: tuple[float, ...], steps: int) -> Array:
    pair = Pair(with_unit_mean("normal", cov_r), shape)
    beta = pair.beta(_mean_resistance(cov_r, shape, floats(gammas)), steps)
    return floats(np.where(beta < _LARGEST_BETA, special.ndtr(-beta), np.nan))


def _mean_resistance(cov_r: float, load: Distribution, gamma: Array) -> Array:
    """Return the mean resistance at which R_0.005/S_0.95 = γ."""
    design_value = with_unit_mean("normal", cov_r).fractile(floats(_DESIGN_FRACTILE))
    return floats(gamma * load.fractile(floats(FRACTILE)) / design_value)


@dataclass(frozen=True)
class Design:
    """A design sizes a normal resistance by each factor γ against a life's largest load."""

    life: float
    cov_r: float
    gammas: list[float]

    @staticmethod
    def read(read: Reader, study: Hazard) -> "Design":
        """Validate the life in years, the resistance's CoV and the factors."""
        return Design(
            read.number(study, "life", _LIFE),
            read.number(study, "cov_r", _COV_R),
            read.numbers(study, "gamma", POSITIVE, [1.5]),
        )

    def pf(self, load: Load, gammas: Array, steps: int = 60) -> Array:
        """Return Pf for each γ, or NaN where it is too small to compute."""
        return _pf(self.cov_r, load.shape, tuple(gammas.tolist()), steps)

    def figure(self, loads: Mapping[str, Load], progress: Progress) -> Figure:
        """Plot Pf against γ, with a curve for each labelled load."""
        gammas = np.linspace(min(0.6, *self.gammas), max(2.4, *self.gammas), 19)
        series = []
        for number, (label, load) in enumerate(loads.items()):
            progress(number / len(loads))
            series.append(curve(gammas, self.pf(load, gammas, ROUGH), label, number))
        caption = (
            f"R is normal with a CoV of {percent(self.cov_r)}. Each load is designed to its own "
            "S_0.95."
        )
        x_axis = Axis("γ = R_0.005 / S_0.95", (gammas[0], gammas[-1]))
        return Figure(
            x_axis,
            Axis(f"Pf in {years_text(self.life)}", (1e-7, 1e-1), "log"),
            tuple(series),
            caption,
        )

    def table(self, loads: Mapping[str, Load]) -> tuple[Table, dict[str, Any]]:
        """Return each load's statistics and Pf, as a table and for the JSON."""
        data = {
            label: {
                "mean": float(load.mean),
                "std": float(load.std),
                "characteristic": float(load.fractile(floats(FRACTILE))),
                "pf": self.pf(load, floats(self.gammas)).tolist(),
            }
            for label, load in loads.items()
        }
        columns = [
            Column("Lifetime load", numeric=False),
            Column("Mean"),
            Column("CoV"),
            Column("S_0.95"),
        ]
        columns += [Column(f"Pf, γ {rounded(gamma)}", "Over the life.") for gamma in self.gammas]
        rows = [_row(label, **values) for label, values in data.items()]
        return Table(columns, rows), data

    def offers(
        self, study: Hazard, label: str, variable: Variable, load: Distribution
    ) -> list[Offer]:
        """Offer the load as a variable, and as a check that is designed with the first γ."""
        resistance = Variable(
            name="R", distribution="normal", mean=1.0, cov=self.cov_r, fractile=_DESIGN_FRACTILE
        )
        note = f"From '{study.name}': designed with γ = {rounded(self.gammas[0])}."
        size = float(_mean_resistance(self.cov_r, load, floats(self.gammas[0])))
        check = handover.r_and_s_check(f"{study.name} check", note, resistance, variable, size, 3.8)
        return [
            Offer(f"The load, {label}", into_check=handover.add_or_replace_variable(variable)),
            Offer(f"R against the load, {label}", check),
        ]


def _row(label: str, mean: Any, std: Any, characteristic: Any, pf: Any) -> list[str]:
    numbers = [rounded(mean, zeros=True), percent(std / mean), rounded(characteristic, zeros=True)]
    return [label, *numbers, *map(pf_text, pf)]


def pf_text(pf: float) -> str:
    """Write a result of `Design.pf`, in which NaN stands for too small to compute."""
    return "< 1e-19" if math.isnan(pf) else probability(pf)


def cov_r_of(result: CheckResult) -> float:
    """Return the CoV of a check's whole resistance, to three digits."""
    return handover.tidy(side_moments(result.model)[0].cov, 3)
