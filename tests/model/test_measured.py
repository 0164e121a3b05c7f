import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from betaform import InputError, Project, loads
from betaform.data.reading import read_pasted
from betaform.design.binding import bind
from betaform.project.file_format import dumps
from betaform.reliability.estimate import unwatched
from betaform.studies import imports, measured
from support.build import check, normal

VALUES = (31.2, 35.8, 29.4, 33.1, 38.0, 34.6)
STUDY = replace(measured.default(), variable="R", values=VALUES)
CHECK = check(("R", "S"), {"R": normal(30, 3), "S": normal(10, 2)})


def offered(study, words):
    offer = next(o for o in measured.evaluate(study).offers if words in o.label)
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


def test_the_lognormal_variable_keeps_three_predictive_fractiles():
    variable, truth = (
        offered(STUDY, "lognormal"),
        np.exp(student(np.log(VALUES)).ppf([0.001, 0.5, 0.05])),
    )
    found = [*variable.distribution.fractile(np.array([0.001, 0.5])), variable.characteristic]
    assert found == pytest.approx(truth, rel=1e-4)


def test_a_prior_pulls_the_median_by_its_worth():
    title = "Concrete, compressive strength (Eurocode calibration)"
    study = replace(STUDY, prior=title, prior_characteristic=20.0, prior_tests=6.0, prior_dof=10.0)
    prior_log_mean = math.log(20) + stats.norm.ppf(0.95) * math.sqrt(math.log(1.01))
    median = offered(study, "lognormal").distribution.fractile(np.array(0.5))
    assert math.log(median) == pytest.approx((prior_log_mean + np.log(VALUES).mean()) / 2)


def test_annual_maxima_get_the_spread_of_simulated_predictions():
    rng, count = np.random.default_rng(1), 40
    values = rng.gumbel(100, 10, count)
    location, scale = stats.gumbel_r.fit(values)
    fits = np.array([stats.gumbel_r.fit(rng.gumbel(location, scale, count)) for _ in range(600)])
    reduced = rng.gumbel(math.log(50), 1, (400, len(fits)))
    errors = fits - fits.mean(axis=0)
    predictions = location + errors[:, 0] + (scale + errors[:, 1]) * reduced
    study = replace(STUDY, values=tuple(values.tolist()), quantity="annual-maxima")
    found = offered(study, "Gumbel for 50 years").distribution
    assert [found.mean, found.std] == pytest.approx(
        [predictions.mean(), predictions.std()], rel=0.015
    )


def test_an_outlier_is_flagged_and_stays_until_the_user_leaves_it_out():
    study = replace(STUDY, values=(*VALUES, 340.0))
    result = measured.evaluate(study)
    assert (result.data["count"], result.data["outliers"]) == (7, [7])
    without = result.offers[-1].changed_study
    assert measured.evaluate(without).data["mean"] == pytest.approx(np.mean(VALUES))
    assert loads(dumps(Project(studies=(without,)))).studies == (without,)


def test_three_tests_give_annex_d_but_no_variable():
    result = measured.evaluate(replace(STUDY, values=(30.0, 32.0, 34.0)))
    assert result.data["characteristic"]["normal"] == pytest.approx(32 - 3.37 * 2, abs=0.01)
    assert not result.offers
    assert "four tests" in result.warnings[-1]


def test_the_histogram_is_a_density():
    bars = measured.evaluate(STUDY).figures["Histogram"](unwatched).series[0]
    lefts, heights = bars.x[::6], bars.y[2::6]
    assert heights.sum() * (lefts[1] - lefts[0]) == pytest.approx(1)


def test_a_cell_that_is_no_number_is_refused_by_its_line():
    table = read_pasted("no\tf\n1\t30\n2\t3l\n3\t32\n4\t33\n")
    with pytest.raises(InputError) as caught:
        imports.with_sample(STUDY, table, imports.sample_column(table, None), "")
    assert caught.value.problems[0].line == 3
