"""The study 'Service life', against quadrature."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from betaform import Condition, InputError, Mode, Project, evaluate
from betaform.progress import unwatched
from betaform.reliability.updating.gaussians import Mixture
from betaform.studies.kinds import KINDS, evaluate_study, study_as_dict
from betaform.studies.service_life import ServiceLife
from support.existing import (
    deteriorating,
    existing,
    gumbel_of,
    lognormal,
    lognormal_of,
    normal,
    over,
    survived,
    years_survived,
)

STUDY = ServiceLife(name="Life", check="Old", until=60, annual_target=2.95)


def run(check, /, **changes):
    return evaluate_study(replace(STUDY, **changes), Project(checks=(check,)))


def by_quadrature(credit):
    r, weights = over(lognormal_of(100, 0.15))
    logs = gumbel_of(35, 0.2).logcdf(r * (1 - 0.005 * np.arange(1, 61)[:, None]))
    weights = weights * np.exp(credit * logs[:40].sum(axis=0))
    standing = np.append(1, np.exp(logs[40:].cumsum(axis=0)) @ weights / weights.sum())
    return special.ndtri(standing[1:] / standing[:-1]), special.ndtri(standing[1:])


def test_the_curves_with_and_without_the_years_survived():
    result = run(deteriorating()[0])
    assert result.data["years"] == list(range(41, 61))
    for data, credit in ((result.data, 1), (result.data["prior"], 0)):
        annual, cumulative = by_quadrature(credit)
        assert data["beta_annual"] == pytest.approx(annual, abs=0.03)
        assert data["beta_cumulative"] == pytest.approx(cumulative, abs=0.03)
        assert annual[-1] < 2.95
        assert data["remaining_life"] == pytest.approx(np.argmax(annual < 2.95), abs=1)
    labels = [series.label for series in result.figures["Annual β"](unwatched).series]
    assert {"target β 2.95", "without them", "end of life"} <= {*labels}
    assert not result.warnings


def test_another_target_or_note_costs_no_sampling_but_another_input_does(monkeypatch):
    check = deteriorating()[0]
    run(check)
    monkeypatch.setattr(Mixture, "draw", None)
    dated = [replace(each, date="2026-10-06") for each in check.observations]
    result = run(replace(check, description="Tie", observations=dated), annual_target=3.1)
    life = np.argmax(by_quadrature(1)[0] < 3.1)
    assert result.data["remaining_life"] == pytest.approx(life, abs=1)
    with pytest.raises(TypeError):
        run(replace(check, observations=()))


def test_a_steep_mode_that_governs_the_early_years_is_found():
    variables = [normal("X", 0, 1), normal("Q", 10, 1, action="imposed", period=1)]
    g = "min(6 - 0.1*t - X, 100*(14.6 - Q))"
    check = existing(g, variables, (), {"t": 0}, time="t", target_period=1)
    years = np.arange(1, 41)
    standing = np.append(1, special.ndtr(6 - 0.1 * years) * special.ndtr(4.6) ** years)
    expected = -special.ndtri(-np.diff(standing) / standing[:-1])
    assert run(check, until=40).data["beta_annual"] == pytest.approx(expected, abs=0.04)


@pytest.mark.parametrize("observations", [(), [survived(10, at=30, Q=35)]])
def test_a_first_year_that_counts_earlier_failures_is_warned_of(observations):
    result = run(replace(deteriorating()[0], observations=observations), until=42)
    assert ["would have failed by now" in text for text in result.warnings] == [True]
    assert "Drawn anew: Q each year." in result.summary


def test_a_check_without_an_age_counts_from_now():
    check, truth = years_survived()
    result = run(check, until=15, annual_target=1)
    assert result.data["beta_cumulative"][-1] == pytest.approx(truth, abs=0.03)
    assert result.data["remaining_life"] is None
    assert "at least 15 years" in result.headline


def test_years_in_which_it_cannot_fail_have_no_beta_and_count_as_life():
    check = existing(
        "10 - r*max(t - 10, 0)", [lognormal("r", 1, 0.3)], (), {"t": 0}, time="t", target_period=1
    )
    result = run(check, until=20, annual_target=3)
    annual = study_as_dict(STUDY, result)["beta_annual"]
    assert annual[:10] == [None] * 10
    assert annual[14] == pytest.approx(
        -special.ndtri(1 - lognormal_of(1, 0.3).cdf(2) / lognormal_of(1, 0.3).cdf(2.5)), abs=0.03
    )
    assert result.data["remaining_life"] == 14


def test_a_condition_that_fails_with_age_is_warned_of():
    check = replace(deteriorating()[0], conditions=(Condition(holds="t < 44", message="Too old."),))
    assert "Too old." in run(check, until=45).warnings[0]


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"until": 40}, "until"), ({"check": "New"}, "check"), ({"mode": "Shear"}, "mode")],
)
def test_a_fault_is_placed(changes, field):
    with pytest.raises(InputError) as caught:
        run(deteriorating()[0], **changes)
    assert caught.value.problems[0].field == field


def test_it_starts_from_a_check_and_follows_renames():
    check = replace(deteriorating()[0], target_period=1, target_beta=2.0)
    study = KINDS["service-life"].from_check(evaluate(check))
    assert (study.check, study.until, study.annual_target) == ("Old", 90, 2.0)
    old = replace(check, modes=(Mode(name="Tie", g="R", target_beta=3),))
    new = replace(old, name="New", modes=(Mode(name="Bar", g="R", target_beta=3),))
    followed = replace(study, mode="Tie").after_check_edit(old, new)
    assert (followed.check, followed.mode) == ("New", "Bar")
