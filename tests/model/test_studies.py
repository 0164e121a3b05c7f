import json
import math
from dataclasses import fields, replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

from betaform import InputError, Project, evaluate, load, loads
from betaform.analysis.second_moment import second_moment_beta
from betaform.distributions.families import BY_MOMENTS
from betaform.progress import unwatched
from betaform.project.entries import Entries, Entry
from betaform.project.file_format import dumps
from betaform.studies.common.pairs import Pair, with_unit_mean
from betaform.studies.common.population_fields import PopulationStudy
from betaform.studies.declaration import Topic
from betaform.studies.factor_split import formulas as split_formulas
from betaform.studies.kinds import KINDS, evaluate_study, study_as_dict
from betaform.studies.safety_factor_curves import FamilyPair
from support.build import check, lognormal, normal, var
from support.hard_problems import over_normal
from support.written import with_6_10

PARAMETERS = {"beta": 3.0, "gev": 0.1, "student": 9.0}
BEAM = load(Path(__file__).parents[1] / "released" / "office-floor.betaform").checks[0]
ACTIONS = {"G": "permanent", "Q": "imposed"}
DECLARED = [replace(v, action=ACTIONS.get(v.name, "")) for v in BEAM.variables]
CODED = with_6_10(replace(BEAM, method="form", variables=DECLARED), fy=1.0)


@cache
def coded_result():
    return evaluate(CODED)


def result_of(kind, **changes):
    return evaluate_study(replace(KINDS[kind].default(), **changes), Project())


def offer(result, words):
    return next(each for each in result.offers if words in each.label)


@settings(max_examples=60)
@given(
    *[st.sampled_from(BY_MOMENTS)] * 2,
    st.floats(0.01, 0.2),
    st.floats(0.01, 0.5),
    st.floats(1, 4.5),
)
def test_any_pair_of_families_against_quadrature(first, second, cov_r, cov_s, beta):
    resistance = with_unit_mean(first, cov_r, PARAMETERS.get(first))
    pair = Pair(resistance, with_unit_mean(second, cov_s, PARAMETERS.get(second)))
    theta = pair.theta(np.array(beta))
    if np.isnan(theta):
        assert resistance.fractile(stats.norm.sf(beta)) <= 1e-6
        return
    u = np.linspace(-9, 9, 100_001)
    with np.errstate(all="ignore"):
        given_load = stats.norm.cdf(resistance.to_u(pair.load.from_u(u) / theta))
    assert stats.norm.isf(np.trapezoid(given_load * stats.norm.pdf(u), u)) == pytest.approx(
        beta, abs=1e-3
    )


def test_a_factor_that_does_not_exist_says_why():
    result = result_of("safety-factor-curves", cov_r=0.25, pair=(FamilyPair(),))
    assert [math.isnan(g) for g in result.data["pairs"][0]["required_gamma"]] == [
        True,
        True,
        False,
        False,
    ]
    assert "β above 4.00" in result.warnings[0]
    split = result_of("factor-split", given="beta", beta=8)
    assert math.isnan(split.data["theta"])
    assert "β·V_R" in split.warnings[0]


def test_a_load_without_spread():
    found = result_of(
        "safety-factor-curves", cov_s=0, definition="central", pf=(0.01,), pair=(FamilyPair(),)
    )
    assert found.data["pairs"][0]["required_gamma"] == pytest.approx(
        [1 / (1 - 0.15 * stats.norm.isf(0.01))], rel=1e-5
    )


@given(
    st.lists(st.tuples(st.booleans(), st.floats(0, 0.12)), min_size=1, max_size=9),
    st.floats(0.5, 2.7),
)
def test_any_components_multiply_to_theta(components, beta):
    resists, covs = map(np.array, zip(*components, strict=True))
    split = split_formulas.split(beta, covs, resists)
    assert split.factors.prod() == pytest.approx(split.theta)
    if covs.max() > 1e-3:
        spread = math.hypot(
            split.theta * np.linalg.norm(covs[resists]), np.linalg.norm(covs[~resists])
        )
        assert (split.theta - 1) / spread == pytest.approx(beta)


def test_dead_and_live_factors_add_in_proportion():
    found = result_of("factor-split").data
    dead, live = found["load_factors"].values()
    assert (80 * dead + 25 * live) / 105 == pytest.approx(found["factors"]["T"])


def test_the_best_k_has_the_least_error():
    covs = np.random.default_rng(1).uniform(0.03, 0.15, (4, 50))
    exact = split_formulas.split(3, covs, np.array([True, True, False, False])).theta
    least = optimize.minimize_scalar(
        lambda k: np.square(np.log((1 + 3 * k * covs).prod(axis=0) / exact)).sum(), (0.4, 0.8)
    )
    assert split_formulas.best_k(3, covs, exact) == pytest.approx(least.x, abs=1e-6)


def test_the_second_moment_index_of_a_check_ignores_the_families():
    given_as = check(
        "R - S",
        {"R": lognormal(200, 30), "S": var("gumbel", 80, 40)},
        correlations=(("R", "S", 0.375),),
    )
    assert second_moment_beta(evaluate(replace(given_as, method="form")).model) == pytest.approx(3)


@pytest.mark.parametrize("cut", [None, 3.0])
@pytest.mark.parametrize(("cov", "limit"), [(0.2, 4.0), (0.4, 30.0), (0.05, 0.7)])
def test_the_mixture_is_a_distribution_that_a_check_can_use(cov, limit, cut):
    quake = var("frechet", shape=3, scale=1, response_cov=cov, truncate_above=cut, fractile=0.95)
    result = evaluate(check(f"{limit} - S", {"S": quake}))
    scale = cov * math.sqrt(6) / math.pi
    response = stats.gumbel_r(1 - np.euler_gamma * scale, scale)

    def integrand(log_a):
        return (
            response.sf(limit / math.exp(log_a))
            * stats.invweibull.pdf(math.exp(log_a), 3)
            * math.exp(log_a)
        )

    pf = integrate.quad(integrand, -2, math.log(cut or 1e5), epsabs=0, limit=300)[0]
    pf /= stats.invweibull.cdf(cut or math.inf, 3)
    assert (result.beta, result.form.beta) == pytest.approx([stats.norm.isf(pf)] * 2, abs=1e-3)


def test_a_variable_that_is_often_negative_cannot_be_mixed():
    with pytest.raises(InputError, match=r"response_cov.*positive"):
        evaluate(check("9 - S", {"S": normal(1, 1, response_cov=0.2)}))


def test_the_period_changes_for_any_family():
    found = result_of("reference-period", distribution="normal", cov=0.2, new_period=10).data
    assert found["mean"] == pytest.approx(
        1 + 0.2 * over_normal(lambda u: 10 * u * stats.norm.cdf(u) ** 9)
    )
    assert found["characteristic"] == pytest.approx(stats.norm.ppf(0.95**0.1, 1, 0.2))


def test_loads_that_last_long_must_be_combined():
    result = result_of("coincidence", second_duration=60 * 24 * 30)
    assert result.headline == "Combine them"
    assert [mode.name for mode in result.offers[0].new_check.modes][-1] == "Together"


def test_a_check_made_by_a_study_has_the_studys_result():
    curves = evaluate(offer(result_of("safety-factor-curves"), "Weibull / Gumbel").new_check)
    assert (curves.pf, curves.status) == (pytest.approx(1e-6, rel=1e-3), "pass")
    split = evaluate(offer(result_of("factor-split"), "R and S").new_check)
    assert split.beta == pytest.approx(2.769, abs=1e-3)
    for kind, label in (("earthquake", "response CoV 20%"), ("wind", "with turbulence")):
        result = result_of(kind)
        made = evaluate(offer(result, f"R against the load, {label}").new_check)
        assert made.pf == pytest.approx(result.data["loads"][label]["pf"][0], rel=2e-3)


def test_a_load_goes_to_another_period_and_back_into_its_check():
    study = KINDS["reference-period"].from_check(evaluate(replace(BEAM, method="form")))
    result = evaluate_study(study, Project())
    annual = offer(result, "The target").into_check(offer(result, "The load Q").into_check(BEAM))
    found = evaluate(replace(annual, method="form", solve_for=""))
    assert found.target_beta == 4.678
    assert found.variables["Q"].mean == pytest.approx(
        8 - 2.4 * math.sqrt(6) / math.pi * math.log(50)
    )


def test_a_factor_split_from_a_check_has_its_second_moments():
    study = KINDS["factor-split"].from_check(evaluate(replace(BEAM, method="form")))
    assert {c.name: c.cov for c in study.component} == {
        "theta": 0.05,
        "fy": 0.07,
        "G": 0.06,
        "Q": 0.12,
    }
    assert study.theta == 2.16


# The others start unfinished, and wait for a table or for what is known of a structure.
SELF_CONTAINED = [key for key in KINDS if KINDS[key].topic not in (Topic.TABLES, Topic.EXISTING)]


@pytest.mark.parametrize("kind", SELF_CONTAINED)
def test_every_kind_starts_from_a_check_saves_and_draws(kind):
    source = coded_result()
    needs_checks = isinstance(KINDS[kind].default(), PopulationStudy)
    for study in [KINDS[kind].from_check(source)] + [KINDS[kind].default()] * (not needs_checks):
        project = Project(checks=(CODED,), studies=(study,))
        assert loads(dumps(project)) == project
        result = evaluate_study(study, project)
        assert json.loads(json.dumps(study_as_dict(study, result), allow_nan=False))["kind"] == kind
        assert result.offers
        for make in result.figures.values():
            figure = make(unwatched)
            assert figure.x.label
            assert figure.y.label
            assert any(np.isfinite(series.y).any() for series in figure.series if series.label)


@settings(max_examples=250)
@given(st.sampled_from(SELF_CONTAINED), st.data())
def test_odd_input_gives_a_result_or_a_placed_error(kind, draw):
    study = KINDS[kind].default()
    if isinstance(study, PopulationStudy):
        study = KINDS[kind].from_check(coded_result())
    field = draw.draw(st.sampled_from([f for f in fields(study) if f.type in (Entry, Entries)]))
    value = draw.draw(
        st.sampled_from([None, "x(", -1.0, 0.0, 1e-9, 1e-3, 0.3, 0.999, 1.0, 1.9, 9.0, 1e4, 1e11])
    )
    if field.type == Entries:
        value = () if value is None else (value,)
    try:
        result = evaluate_study(replace(study, **{field.name: value}), Project(checks=(CODED,)))
    except InputError as error:
        places = [problem.place for problem in error.problems]
    else:
        places = [make(unwatched).x.label for make in result.figures.values()]
    assert all(places)


def test_a_fault_in_a_row_is_placed():
    text = 'format = 1\n[[study]]\nkind = "factor-split"\nbeta = 3\n'
    text += '[[study.component]]\nname = "M"\ncov = 15'
    project = loads(text)
    with pytest.raises(InputError, match="study 'Study 1', component 1, cov: It must be"):
        evaluate_study(project.studies[0], project)
    with pytest.raises(InputError, match="component 1: Unknown key 'cof'"):
        loads(text.replace("cov", "cof"))
