"""Estimate β to second order, from the exact curvatures at the design points."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from betaform.numerics import floats, log_phi
from betaform.reliability.design_points import DesignPoint, Form

_LEAST_BETA = 1.0
_LEAST_FACTOR = 0.1  # of 1 + (β + 1)·κ, under the formulas' square roots
_MOST_ALIGNED = 0.7
_WIDEST_SPREAD = 0.25


@dataclass(frozen=True)
class Sorm:
    """This holds the second-order β by three formulas, or None with the reason in `withheld`."""

    breitung: float | None = None
    hohenbichler: float | None = None
    tvedt: float | None = None
    withheld: str = ""


def second_order(form: Form) -> Sorm:
    """Correct FORM for curvature, adding up the design points if they are well apart."""
    points = form.that_matter
    if reason := _objection(points):
        return Sorm(withheld=reason)
    corrections = floats([_corrections(point) for point in points])
    relative = form.shares[: len(points)] @ corrections
    if not np.all(relative > 0):
        return Sorm(withheld="The limit state is too strongly curved for SORM.")
    nearest = points[0].beta
    log_pf = np.minimum(special.log_ndtr(-abs(nearest)) + np.log(relative), 0.0)
    betas = -math.copysign(1, nearest) * special.ndtri_exp(log_pf)
    if not np.ptp(betas) <= _WIDEST_SPREAD:
        return Sorm(withheld="The limit state is so strongly curved that the formulas disagree.")
    return Sorm(float(betas[0]), float(betas[1]), float(betas[2]))


def _objection(points: tuple[DesignPoint, ...]) -> str:
    if not points:
        return "There is no design point."
    if any(point.kind != "smooth" or np.isnan(point.curvatures).any() for point in points):
        return "The limit state is not smooth at a design point."
    if abs(points[0].beta) < _LEAST_BETA:
        return "SORM is an asymptotic method, and needs |β| of at least 1."
    if any(1 + (abs(p.beta) + 1) * p.curvatures[0] < _LEAST_FACTOR for p in points):
        return "The limit state curves round the origin almost like a circle."
    if any(a.alpha @ b.alpha > _MOST_ALIGNED for a, b in combinations(points, 2)):
        return "Two design points are so close that their probabilities overlap."
    return ""


def _corrections(point: DesignPoint) -> tuple[float, float, float]:
    """Give Pf/Φ(−β) by Breitung, by Hohenbichler and Rackwitz, and by Tvedt's three terms."""
    beta = abs(point.beta)
    hazard = float(np.exp(log_phi(floats(beta)) - special.log_ndtr(-beta)))
    factors = np.array([beta, hazard, beta + 1, beta + 1j])[:, None]
    products = ((1 + factors * point.curvatures) ** -0.5).prod(axis=1).real
    first, by_hazard, further, turned = products.tolist()
    second = (beta - hazard) * (first - further)
    third = (beta + 1) * (beta - hazard) * (first - turned)
    return first, by_hazard, first + second + third
