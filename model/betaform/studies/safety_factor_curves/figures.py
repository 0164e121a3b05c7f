"""Make the figures of the study 'Safety-factor curves'."""

import contextlib
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product

import numpy as np
from scipy import special

from betaform.errors import InputError
from betaform.number_text import fixed, percent, probability
from betaform.numerics import Array, beta_of, floats, quiet
from betaform.plots.figure import (
    DASHES,
    Axis,
    Figure,
    Series,
    Span,
    curve,
    line,
    span_of,
)
from betaform.progress import Progress
from betaform.studies.common.pairs import ROUGH, Pair
from betaform.studies.safety_factor_curves.inputs import Case, Curves

_LARGEST_GAMMA = 5.0


def _pf_span(curves: Curves) -> Span:
    return min(1e-7, min(curves.pfs) / 2), max(1e-2, max(curves.pfs) * 2)


def _trace(curves: Curves, pair: Pair, least_pf: float) -> tuple[Array, Array]:
    theta, pf = _central_trace(pair, least_pf)
    return theta * curves.gamma_per_theta(pair), pf


@lru_cache(maxsize=64)
@quiet
def _central_trace(pair: Pair, least_pf: float) -> tuple[Array, Array]:
    """Trace θ and Pf along a pair's curve by stepping FORM's radius, which needs no search."""
    most = min(beta_of(least_pf) + 1.0, float(pair.largest_beta) - 1e-3)
    radii = 0.3 + (most - 0.3) * np.sin(np.linspace(0, np.pi / 2, 30))
    theta = pair.first_order_theta(radii)
    pf = floats(special.ndtr(-pair.beta(theta, ROUGH, radii)))
    shown = 1 + np.count_nonzero(pf >= least_pf)  # what lies further would only stretch the axis
    return theta[:shown], pf[:shown]


def _gamma_span(series: list[Series], axis: str) -> Span:
    low, high = span_of(*(getattr(each, axis) for each in series))
    return max(low, 0.0), min(high, max(_LARGEST_GAMMA, 3 * low))


def _gamma_label(curves: Curves) -> str:
    return f"γ = {curves.definition_words}"


def gamma_against_pf(curves: Curves, progress: Progress) -> Figure:
    """Plot the safety factor that each Pf requires, with a curve for each pair."""
    span = _pf_span(curves)
    series = []
    for number, case in enumerate(curves.cases):
        progress(number / len(curves.cases))
        gamma, pf = _trace(curves, case.pair, span[0])
        series.append(curve(pf, gamma, case.label, number))
    y_span = _gamma_span(series, "y")
    first, alpha = curves.pfs[0], curves.alpha
    series.append(line(first, y_span, f"Pf = {probability(first)}", "text", "dash", 1))
    series.append(line(alpha, y_span, f"Ang's α = {probability(alpha)}", "muted", "dot", 1))
    caption = "The smaller the Pf, the more the required γ depends on the distributions."
    return Figure(
        Axis("Pf", span, "log"), Axis(_gamma_label(curves), y_span), tuple(series), caption
    )


def pf_against_gamma(curves: Curves, progress: Progress) -> Figure:
    """Plot the Pf that each safety factor gives, with a curve for each pair."""
    span = _pf_span(curves)
    series = []
    for number, case in enumerate(curves.cases):
        progress(number / len(curves.cases))
        series.append(curve(*_trace(curves, case.pair, span[0]), case.label, number))
    return Figure(
        Axis(_gamma_label(curves), _gamma_span(series, "x")), Axis("Pf", span, "log"), tuple(series)
    )


def pf_by_cov(curves: Curves, progress: Progress) -> Figure:
    """Plot Pf against γ for the first pair, with a colour for each V_R and a dash for each V_S."""
    case, span = curves.cases[0], _pf_span(curves)
    covs_r, covs_s = curves.cov_r_curves or [case.cov_r], curves.cov_s_curves or [case.cov_s]
    series, legend = [], []
    for (i, cov_r), (j, cov_s) in product(enumerate(covs_r), enumerate(covs_s)):
        progress(i / len(covs_r))
        with contextlib.suppress(InputError):
            if cov_r or cov_s:
                gamma, pf = _trace(curves, case.with_covs(cov_r, cov_s), span[0])
                label = f"V_R {percent(cov_r)}, V_S {percent(cov_s)}"
                dash = DASHES[(j if len(covs_s) > 1 else i) % len(DASHES)]
                series.append(line(gamma, pf, label, i if len(covs_r) > 1 else j, dash, 1.6))
    if len(covs_r) > 1 and len(covs_s) > 1:
        legend += [line([], [], f"V_R {percent(cov)}", i) for i, cov in enumerate(covs_r)]
        legend += [
            line([], [], f"V_S {percent(cov)}", "text", DASHES[j % len(DASHES)], 1.6)
            for j, cov in enumerate(covs_s)
        ]
    x_span = (0.6, 2.4) if curves.definition == "design" or not series else _gamma_span(series, "x")
    x_axis, y_axis = Axis(_gamma_label(curves), x_span), Axis("Pf", span, "log")
    return Figure(x_axis, y_axis, tuple(series), f"For {case.label}.", legend=tuple(legend))


def against_cov(curves: Curves, progress: Progress, side: int, extended: bool) -> Figure:
    """Plot the required γ against V_R (`side` 0) or V_S (1), by the classical or extended rule."""
    covs = np.linspace(0.02, 0.3, 29) if side == 0 else np.linspace(0.02, 0.5, 17)
    pf = curves.alpha if extended else curves.pfs[0]
    series = []
    for number, case in enumerate(curves.cases):
        progress(number / len(curves.cases))
        series.append(
            curve(100 * covs, _required(curves, case, side, covs, beta_of(pf)), case.label, number)
        )
    name = "γ/ν" if extended else _gamma_label(curves)
    caption = (
        f"The {'extended rule, at α' if extended else 'classical rule, at Pf'} = {probability(pf)}."
    )
    if extended:
        least, most = map(probability, curves.bounds)
        caption += f" With R_p = ν·S_q, P(R < νS) is {least} to {most}."
    if any(np.isnan(each.y).any() for each in series):
        caption += " A curve ends where no γ exists."
    x_axis = Axis(f"V_{'RS'[side]}, %", (0, 100 * covs[-1]))
    return Figure(x_axis, Axis(name, _gamma_span(series, "y")), tuple(series), caption)


def on_paper(curves: Curves, _: Progress) -> Figure:
    """Plot the distributions on normal paper, with R sized by the first pair at the first γ."""
    theta = float(curves.gammas[0] / curves.gamma_per_theta(curves.cases[0].pair))
    u = np.linspace(-4.8, 4.8, 65)
    series: dict[str, Series] = {}
    for number, case in enumerate(curves.cases):
        sides = (("R", theta * case.pair.resistance.from_u(u)), ("S", case.pair.load.from_u(u)))
        for (side, x), name, dash in zip(sides, case.side_labels, DASHES, strict=False):
            label = f"{side} {name}"
            series.setdefault(label, line(x, special.ndtr(-u), label, number, dash))
    x_span = span_of(0, 2.0, 1.6 * theta, margin=0)
    y_axis = Axis("probability of exceedance", (1 - 1e-6, 1e-6), "probability")
    caption = f"Normal paper. The mean of R is {fixed(theta)} times that of S."
    return Figure(Axis("value over the mean load", x_span), y_axis, tuple(series.values()), caption)


def _required(curves: Curves, case: Case, side: int, covs: Array, beta: float) -> Array:
    try:
        pair, theta = _central_factors(case, side, tuple(covs.tolist()), beta)
    except InputError:  # the family cannot have the widest spread
        if len(covs) == 1:
            return floats([np.nan])
        return np.append(_required(curves, case, side, covs[:-1], beta), np.nan)
    return floats(theta * curves.gamma_per_theta(pair))


@lru_cache(maxsize=32)
def _central_factors(
    case: Case, side: int, covs: tuple[float, ...], beta: float
) -> tuple[Pair, Array]:
    """Give one side of a case each of these CoVs, and find the θ that each needs."""
    own = floats(covs)
    pair = case.with_covs(case.cov_r, own) if side else case.with_covs(own, case.cov_s)
    return pair, pair.theta(np.full(len(covs), beta), ROUGH)


FIGURES: dict[str, Callable[[Curves, Progress], Figure]] = {
    "γ(Pf)": gamma_against_pf,
    "Pf(γ)": pf_against_gamma,
    "By CoV": pf_by_cov,
    "γ(V_R)": partial(against_cov, side=0, extended=False),
    "γ(V_S)": partial(against_cov, side=1, extended=False),
    "γ/ν(V_R)": partial(against_cov, side=0, extended=True),
    "γ/ν(V_S)": partial(against_cov, side=1, extended=True),
    "Paper": on_paper,
}
