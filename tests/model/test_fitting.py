"""Fits against scipy, and Annex D against its tables and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from betaform.data.fitting import rank_fits
from betaform.data.prediction import annex_d, predictive
from betaform.data.sample import outliers, plotting_positions
from betaform.distributions.specification import specify
from betaform.errors import InputError

SAMPLE = np.random.default_rng(4).gumbel(100, 12, 60)
IN_SCIPY = {
    "normal": lambda k: stats.norm(k["location"], k["scale"]),
    "lognormal": lambda k: stats.lognorm(k["log_std"], 0, math.exp(k["log_mean"])),
    "gumbel": lambda k: stats.gumbel_r(k["location"], k["scale"]),
    "gumbel_min": lambda k: stats.gumbel_l(k["location"], k["scale"]),
    "frechet": lambda k: stats.invweibull(k["shape"], 0, k["scale"]),
    "weibull": lambda k: stats.weibull_min(k["shape"], 0, k["scale"]),
    "gamma": lambda k: stats.gamma(k["shape"], 0, k["scale"]),
    "uniform": lambda k: stats.uniform(k["lower"], k["upper"] - k["lower"]),
    "exponential": lambda k: stats.expon(k["location"], k["scale"]),
    "gev": lambda k: stats.genextreme(-k["shape"], k["location"], k["scale"]),
}


def fitted(values, family, method="likelihood"):
    return next(
        fit for fit in rank_fits(values).fits if (fit.family, fit.method) == (family, method)
    )


@pytest.mark.parametrize("family", IN_SCIPY)
def test_maximum_likelihood_agrees_with_scipy(family):
    fit = fitted(SAMPLE, family)
    kind = IN_SCIPY[family](fit.keys).dist
    if family == "gev":
        theirs = kind(*kind.fit(SAMPLE, 0.01, loc=100, scale=12))
    else:
        theirs = kind(*kind.fit(SAMPLE, **({"floc": 0} if kind.shapes else {})))
    assert fit.log_likelihood >= theirs.logpdf(SAMPLE).sum() - 1e-9
    assert (fit.mean, fit.std) == pytest.approx((theirs.mean(), theirs.std()), rel=1e-4)


def test_statistics_and_ranking():
    fits, n = rank_fits(SAMPLE).fits, len(SAMPLE)
    assert [fit.aicc for fit in fits] == sorted(fit.aicc for fit in fits)
    for fit in fits:
        theirs, k = IN_SCIPY[fit.family](fit.keys), len(fit.keys)
        likelihood = theirs.logpdf(SAMPLE).sum()
        assert fit.aicc == pytest.approx(2 * k - 2 * likelihood + 2 * k * (k + 1) / (n - k - 1))
        variable = specify(fit.family, {key: np.array(v) for key, v in fit.keys.items()})
        assert variable.distribution.mean == pytest.approx(theirs.mean())
        if fit.method == "moments":
            assert (theirs.mean(), theirs.std()) == pytest.approx(
                (SAMPLE.mean(), stats.tstd(SAMPLE))
            )
        if fit.family not in ("uniform", "exponential"):
            x, odd = np.sort(SAMPLE), np.arange(1, 2 * n, 2)
            expected = -n - odd @ (theirs.logcdf(x) + theirs.logsf(x[::-1])) / n
            assert fit.anderson_darling == pytest.approx(expected)


def test_gev_by_moments_has_the_skewness_of_the_sample():
    theirs = IN_SCIPY["gev"](fitted(SAMPLE, "gev", "moments").keys)
    assert theirs.stats("s") == pytest.approx(stats.skew(SAMPLE, bias=False))


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_units_do_not_matter(unit):
    for plain, scaled in zip(rank_fits(SAMPLE).fits, rank_fits(SAMPLE * unit).fits, strict=True):
        assert (scaled.family, scaled.method) == (plain.family, plain.method)
        assert scaled.std / unit == pytest.approx(plain.std)


def test_impossible_fits_have_reasons():
    reasons = {(u.family, u.method): u.reason for u in rank_fits([-1, 8, 9, 9.9, 10, 10]).unfitted}
    assert "zero or less" in reasons["lognormal", "moments"]
    assert "no maximum" in reasons["gev", "likelihood"]
    assert "rules out" in fitted(SAMPLE, "uniform").caution


@pytest.mark.parametrize("values", [[1, 2], [0.1] * 7, [1, 2, math.nan, 3]])
def test_unusable_samples_are_refused(values):
    with pytest.raises(InputError):
        rank_fits(values)


@settings(max_examples=40, deadline=None)
@given(st.lists(st.integers(-50, 10**6), min_size=3, max_size=30, unique=True))
def test_no_fit_by_moments_is_likelier_than_the_maximum(values):
    fits = {(fit.family, fit.method): fit for fit in rank_fits(values).fits}
    for (family, method), fit in fits.items():
        assert not np.isnan([fit.mean, fit.std, fit.aicc, fit.anderson_darling]).any()
        if method == "moments" and family != "gev":
            assert fits[family, "likelihood"].log_likelihood >= fit.log_likelihood - 1e-9


def test_plotting_positions_of_the_largest_value():
    positions = plotting_positions([3, 1, 2, 5, 4])
    assert positions.values.tolist() == [1, 2, 3, 4, 5]
    largest = (positions.lower[-1], positions.probabilities[-1], positions.upper[-1])
    assert largest == pytest.approx(np.array([0.025, 0.5, 0.975]) ** (1 / 5))


def test_outliers_do_not_mask_each_other():
    values = stats.norm(30, 2).ppf((np.arange(30) + 0.5) / 30)
    assert outliers(values) == outliers([5] * 9) == []
    assert outliers([*values, 300, 301]) == [30, 31]


@pytest.mark.parametrize(
    ("count", "cov", "k_n", "k_dn"),
    [(4, None, 2.63, 11.40), (10, None, 1.92, 4.51), (1, 0.1, 2.31, 4.36), (30, 0.1, 1.67, 3.13)],
)
def test_factors_of_en_1990_tables_d1_and_d2(count, cov, k_n, k_dn):
    result = annex_d(SAMPLE[:count], cov)
    assert (result.k_n, result.k_dn) == pytest.approx((k_n, k_dn), abs=0.025)


def test_annex_d_values():
    k, logs = stats.t(59).ppf(0.95) * math.sqrt(61 / 60), np.log(SAMPLE)
    values = annex_d(SAMPLE).characteristic
    assert values["normal"].value == pytest.approx(SAMPLE.mean() - k * stats.tstd(SAMPLE))
    assert values["lognormal"].value == pytest.approx(math.exp(logs.mean() - k * stats.tstd(logs)))
    k = stats.norm.ppf(0.999) * math.sqrt(2)
    design = annex_d([30], 0.1).design
    assert design["normal"].value == pytest.approx(30 * (1 - 0.1 * k))
    assert design["lognormal"].value == pytest.approx(30 * math.exp(-k * math.log(1.01) ** 0.5))


def test_annex_d_says_why_there_is_no_value():
    assert "at least 3" in annex_d([30, 31]).characteristic["normal"].reason
    assert "at least 4" in annex_d([30, 31, 33]).design["lognormal"].reason
    assert "negative" in annex_d([20, 30, 40, 50]).design["normal"].reason
    assert "no scatter" in annex_d([0.1] * 7).design["normal"].reason


@pytest.mark.parametrize("lognormal", [False, True])
def test_a_prior_acts_as_earlier_tests(lognormal):
    y = np.log(SAMPLE) if lognormal else SAMPLE
    result = predictive(SAMPLE[8:], lognormal, None, (y[:8].mean(), stats.tstd(y[:8]), 8, 7))
    expected = (y.mean(), stats.tstd(y) * math.sqrt(61 / 60), 59)
    assert (result.location, result.scale, result.dof) == pytest.approx(expected)
