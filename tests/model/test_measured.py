import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

from betaform import InputError, Project, evaluate, load, loads, wording
from betaform.binding.model import bind
from betaform.data.prediction import Prior, contradicted
from betaform.data.reading import read_pasted
from betaform.editing.variables import edited
from betaform.progress import unwatched
from betaform.project import edits
from betaform.project.file_format import dumps
from betaform.studies import imports
from betaform.studies.kinds import KINDS, evaluate_study
from betaform.studies.test_data import compute as measured
from betaform.studies.test_data.variables import prior_models
from support.build import check, gumbel, normal

VALUES = (31.2, 35.8, 29.4, 33.1, 38.0, 34.6)
STUDY = replace(measured.default(), variable="R", values=VALUES)
CHECK = check(("R", "S"), {"R": normal(30, 3), "S": normal(10, 2)})


def offered(study, words):
    offer = next(o for o in measured.evaluate(study, Project()).offers if words in o.label)
    return bind(offer.into_check(CHECK)).variables["R"]


def student(values):
    n = len(values)
    return stats.t(n - 1, np.mean(values), np.std(values, ddof=1) * math.sqrt(1 + 1 / n))


def test_the_normal_variable_is_the_predictive_student():
    variable = offered(STUDY, "predictive normal")
    assert variable.characteristic == pytest.approx(student(VALUES).ppf(0.05), rel=1e-5)
    assert variable.distribution.fractile(np.array(1e-4)) == pytest.approx(
        student(VALUES).ppf(1e-4), rel=1e-4
    )


def test_the_lognormal_variable_is_the_predictive_log_student_far_into_the_tail():
    variable, truth = offered(STUDY, "lognormal"), student(np.log(VALUES))
    x = np.exp(truth.ppf([1e-7, 1e-4, 0.05]))
    assert variable.distribution.to_u(x) == pytest.approx(
        stats.norm.ppf([1e-7, 1e-4, 0.05]), abs=1e-3
    )
    assert variable.characteristic == pytest.approx(x[-1], rel=1e-4)


def test_a_member_assessed_from_six_cores_has_the_beta_of_the_exact_integral():
    cores = (31.2, 28.4, 35.0, 29.9, 33.1, 26.8)
    column = check(("110*R", "S"), {"R": normal(30, 3), "S": gumbel(1200, 180)})
    offer = measured.evaluate(replace(STUDY, values=cores), Project()).offers[0]
    scale = 180 * 6**0.5 / math.pi
    load, strength = stats.gumbel_r(1200 - np.euler_gamma * scale, scale), student(np.log(cores))
    pf = integrate.quad(lambda s: load.pdf(s) * strength.cdf(math.log(s / 110)), 600, 5000)[0]
    result = evaluate(offer.into_check(column))
    assert (result.status, result.beta) == ("fail", pytest.approx(stats.norm.isf(pf), abs=2e-3))


def test_a_check_that_holds_earlier_data_is_pointed_out():
    taken = measured.evaluate(STUDY, Project()).offers[0].into_check(CHECK)

    def warnings(study):
        return " ".join(
            measured.evaluate(study, Project(checks=(taken,), studies=(study,))).warnings
        )

    assert "earlier data" not in warnings(STUDY)
    weaker = replace(STUDY, values=tuple(value - 10 for value in VALUES))
    assert "R in 'Test' is from earlier data" in warnings(weaker)


def test_a_prior_pulls_the_median_by_its_worth():
    title = "Concrete, compressive strength (Eurocode calibration)"
    study = replace(STUDY, prior=title, prior_characteristic=20.0, prior_tests=6.0, prior_dof=10.0)
    prior_log_mean = math.log(20) + stats.norm.ppf(0.95) * math.sqrt(math.log(1.01))
    median = offered(study, "lognormal").single.fractile(np.array(0.5))
    assert math.log(median) == pytest.approx((prior_log_mean + np.log(VALUES).mean()) / 2)


@pytest.mark.parametrize("count", [6, 30])
def test_annual_maxima_give_the_predictive_distribution_of_the_period(count):
    values = np.random.default_rng(count).gumbel(100, 10, count)
    study = replace(STUDY, values=tuple(values.tolist()), quantity="annual-maxima")
    found = offered(study, "Gumbel for 50 years").distribution
    # The posterior on a plain grid: flat in the location and in the scale's logarithm.
    scale = np.geomspace(1, 2000, 500)[:, None]
    location = values.mean() + scale * np.linspace(-6, 4, 300)
    likelihood = np.exp(sum(stats.gumbel_r.logpdf(x, location, scale) for x in values))
    weight = likelihood * scale / (likelihood * scale).sum()
    for u in (0, 1.5, 3, 4.5):
        reduced = (found.from_u(np.array(u)) - location) / scale
        exceeded = np.sum(weight * -np.expm1(-50 * np.exp(-reduced)))
        assert stats.norm.isf(exceeded) == pytest.approx(u, abs=0.05)


def test_an_outlier_is_flagged_and_stays_until_the_user_leaves_it_out():
    study = replace(STUDY, values=(*VALUES, 340.0))
    result = measured.evaluate(study, Project())
    assert (result.data["count"], result.data["outliers"]) == (7, [7])
    without = result.offers[-1].changed_study
    assert measured.evaluate(without, Project()).data["mean"] == pytest.approx(np.mean(VALUES))
    assert loads(dumps(Project(studies=(without,)))).studies == (without,)


def test_three_tests_give_annex_d_but_no_variable():
    result = measured.evaluate(replace(STUDY, values=(30.0, 32.0, 34.0)), Project())
    assert result.data["characteristic"]["normal"] == pytest.approx(32 - 3.37 * 2, abs=0.01)
    assert not result.offers
    assert "four tests" in result.warnings[-1]


def test_the_histogram_is_a_density():
    bars = measured.evaluate(STUDY, Project()).figures["Histogram"](unwatched).series[0]
    lefts, heights = bars.x[::6], bars.y[2::6]
    assert heights.sum() * (lefts[1] - lefts[0]) == pytest.approx(1)


def test_a_cell_that_is_no_number_is_refused_by_its_line():
    table = read_pasted("no\tf\n1\t30\n2\t3l\n3\t32\n4\t33\n")
    study = imports.with_sample(STUDY, table, imports.sample_column(table, None), "")
    with pytest.raises(InputError, match=r"'3l' is not a number \(line 3 "):
        measured.evaluate(study, Project())


def test_cores_go_to_the_strength_of_a_check_whatever_their_heading():
    column = load(Path(__file__).parents[1] / "released" / "templates.betaform").checks[-1]
    study = measured.from_check(evaluate(replace(column, method="form", solve_for="")))
    table = read_pasted("core\n31.2\n28.4\n35.0\n29.9\n")
    study = imports.with_sample(study, table, table.columns[0], "")
    assert (study.variable, study.unit) == ("f_c", "MPa")


@pytest.mark.parametrize("kind", ["safety-factor-curves", "factor-split", "distribution-formats"])
def test_a_study_starts_from_a_check_with_a_tested_strength(kind):
    taken = measured.evaluate(STUDY, Project()).offers[0].into_check(CHECK)
    assert evaluate_study(KINDS[kind].from_check(evaluate(taken)), Project()).headline


def test_a_check_says_so_while_its_test_data_have_changed():
    taken = measured.evaluate(STUDY, Project()).offers[0].into_check(replace(CHECK, target_beta=2))
    project = Project(checks=(taken, CHECK), studies=(STUDY,))
    changed = edits.with_changed_item(project, replace(STUDY, left_out=(5.0,)))
    assert changed.checks[1] is CHECK
    result = evaluate(loads(dumps(changed)).checks[0])
    assert "test data of R have changed" in result.warnings[0]
    assert result.status == "unresolved"
    kept = edits.with_changed_item(changed, evaluate(changed.checks[0]).diagnostics[0].fix.check)
    result = evaluate(loads(dumps(kept)).checks[0])
    assert wording.beside_verdict(result).endswith("≥ 2.00, old test data")
    assert edits.with_changed_item(kept, STUDY).checks[0] == taken
    assert edits.with_changed_item(changed, STUDY) == project
    renewed = measured.evaluate(changed.studies[0], changed).offers[0].into_check(changed.checks[0])
    assert not evaluate(renewed).warnings


@pytest.mark.parametrize("seed", range(12))
def test_every_ordinary_record_of_maxima_gives_a_variable(seed):
    values = np.random.default_rng(seed).gumbel(20, 4, 10 + seed)
    study = replace(STUDY, values=tuple(values.tolist()), quantity="annual-maxima")
    assert offered(study, "Gumbel for 50 years").distribution.from_u(np.array(0.0)) > values.mean()


def test_a_known_cov_is_held_against_the_sample():
    # The sample's CoV is 9.3%, and χ² with 5 degrees of freedom rejects below 9.3%·√(5/11.07).
    def doubted(cov):
        warnings = measured.evaluate(replace(STUDY, known_cov=cov), Project()).warnings
        return any("too large for a known CoV" in warning for warning in warnings)

    assert (doubted(0.061), doubted(0.064)) == (True, False)


def test_annual_maxima_keep_the_response_factor_and_have_no_lower_values():
    result = measured.evaluate(replace(STUDY, variable="S", quantity="annual-maxima"), Project())
    given_as = check(("90", "S"), {"S": gumbel(30, 3, response_cov=0.25)})
    assert result.offers[0].into_check(given_as).variables[0].response_cov == 0.25
    assert result.data.keys().isdisjoint({"characteristic", "design"})


def test_a_changed_unit_marks_the_variable_and_a_response_factor_does_not():
    study = replace(STUDY, unit="MPa")
    given_as = check(("R", "S"), {"R": normal(30, 3, response_cov=0.1), "S": normal(10, 2)})
    used = measured.evaluate(study, Project()).offers[0].into_check(given_as)
    project = Project(checks=(used,), studies=(study,))
    assert not any("earlier data" in w for w in measured.evaluate(study, project).warnings)
    changed = edits.with_changed_item(project, replace(study, unit="kgf/cm2"))
    assert changed.checks[0].variables[0].sample_outdated


def test_a_prior_is_held_against_the_tests():
    mean, std = np.mean(VALUES), np.std(VALUES, ddof=1)
    for shift in (2.0, 5.0):
        p = stats.ttest_ind_from_stats(mean, std, 6, mean + shift, 3.0, 11).pvalue
        assert contradicted(VALUES, Prior(mean + shift, 3.0, 11, 10)) == "mean" * bool(p < 0.05)
    edge = std / math.sqrt(stats.f.ppf(0.95, 5, 30))
    found = [contradicted(VALUES, Prior(mean, edge * k, 5, 30)) for k in (0.99, 1.01)]
    assert found == ["scatter", ""]
    title = next(name for name in prior_models() if "JCSS" not in name and "oncrete" in name)
    study = replace(STUDY, prior=title, prior_characteristic=60.0, prior_tests=9.0, prior_dof=9.0)
    assert "contradict the prior's mean" in measured.evaluate(study, Project()).warnings[0]


@pytest.mark.parametrize("edit_first", [True, False])
def test_an_edited_variable_keeps_its_tie_to_the_data(edit_first):
    def edit(project):
        (made,) = project.checks
        changed = edited(made.variables[0], {"fractile": 0.1}, bind(made).variables["R"])
        variables = edits.replaced(made.variables, 0, changed)
        return edits.with_changed_item(project, replace(made, variables=variables))

    def add_test(project):
        return edits.with_changed_item(project, replace(STUDY, values=(*VALUES, 20.0)))

    used = measured.evaluate(STUDY, Project()).offers[0].into_check(CHECK)
    project = Project(checks=(used,), studies=(STUDY,))
    project = add_test(edit(project)) if edit_first else edit(add_test(project))
    assert wording.beside_verdict(evaluate(project.checks[0])).endswith("old test data")
