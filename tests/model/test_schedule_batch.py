"""A row that shares its work with others must get what its own check gets, and the truth."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from betaform import Condition, Project, evaluate, load
from betaform.analysis import assessment
from betaform.analysis.batches import with_overrides
from betaform.analysis.groundwork import groundwork_of_rows
from betaform.binding.model import bind
from betaform.progress import unwatched
from betaform.reliability.sampling import reuse
from betaform.studies.kinds import evaluate_study
from betaform.studies.schedule import Schedule, ScheduleColumn
from betaform.studies.schedule.first_pass import by_form
from betaform.studies.schedule.inputs import read_members
from betaform.studies.schedule.verifying import final_results
from betaform_resources import example_path
from support.build import check, standard_normals

BEAM = load(example_path("office-floor")).checks[0]
BEAMS = {
    "W": (470, 630, 900, 380, 1500),
    "L": (6, 7, 7.5, 6.5, 5),
    "Q.characteristic": (12.5, 10, 6, 14, 9),
}


def schedule(applied, columns):
    own = tuple(ScheduleColumn(name=name, cells=cells) for name, cells in columns.items())
    names = tuple(f"B{row}" for row in range(len(own[0].cells)))
    study = Schedule(name="All", check=applied.name, members=names, column=own)
    return study, Project(checks=(applied,))


def results(applied, columns, rows):
    members = read_members(*schedule(applied, columns))
    found = dict(final_results(members, rows, lambda result, _: result, unwatched))
    return [found[row] for row in rows]


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    monkeypatch.setenv("BETAFORM_PROCESSES", "1")


def beam_beta(modulus, span, imposed):
    """By quadrature over the lognormal product of theta and fy, and the normal G."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    variance = np.log1p(0.05**2) + np.log1p(0.07**2)
    strength = 1.05 * 355 * 1.1268 * np.exp(np.sqrt(variance) * nodes - variance / 2)
    left = strength[:, None] * modulus / 1000 * 8 / span**2 - (12 + 1.2 * nodes)
    scale = 0.3 * 0.8 * imposed * np.sqrt(6) / np.pi
    exceeded = stats.gumbel_r(0.8 * imposed - np.euler_gamma * scale, scale).sf(left)
    return stats.norm.isf(weights @ exceeded @ weights / (2 * np.pi))


@pytest.mark.parametrize("row", range(5))
def test_a_beam_has_the_true_beta_and_size_and_the_interval_of_a_single_check(row):
    inputs = {key: cells[row] for key, cells in BEAMS.items()}
    (found, _), alone = results(BEAM, BEAMS, [row, row - 1]), evaluate(with_overrides(BEAM, inputs))
    modulus, span, imposed = inputs.values()
    width, single = (r.verification.high - r.verification.low for r in (found, alone))
    assert found.beta == pytest.approx(beam_beta(modulus, span, imposed), abs=width)
    assert width < min(1.5 * single, 0.02)
    assert (found.status, found.code_size) == (alone.status, pytest.approx(alone.code_size))
    assert beam_beta(found.solved.value, span, imposed) == pytest.approx(3.8, abs=0.01)
    assert beam_beta(found.solved.safe_value, span, imposed) >= 3.8
    by_code = (1.35 * 12 + 1.5 * imposed) * span**2 / 8 / 0.355
    by_target = optimize.brentq(lambda w: beam_beta(w, span, imposed) - 3.8, 200, 2000)
    assert found.solved.both.safe_value == pytest.approx(max(by_code, by_target), rel=0.004)


def test_rows_take_their_design_points_from_the_batch_only_if_they_fit_them(monkeypatch):
    members, searched = read_members(*schedule(BEAM, BEAMS)), []
    first, second, *_ = groundwork_of_rows(BEAM, members.inputs, 5, unwatched)
    model = bind(members.check_of(0))
    alone = assessment.assess_quickly(model).form.points[0]
    search = assessment.first_order
    monkeypatch.setattr(assessment, "first_order", lambda *a: searched.append(a) or search(*a))
    for groundwork, searches in ((first, 0), (second, 1)):
        found = assessment.assess_quickly(model, prepared=groundwork.prepared).form.points[0]
        assert (found.u, len(searched)) == (pytest.approx(alone.u, abs=1e-5), searches)
        assert found.curvatures == pytest.approx(alone.curvatures, abs=1e-5)


def test_a_row_does_not_depend_on_the_other_rows():
    among_all, among_two = results(BEAM, BEAMS, [0, 1, 2, 3, 4])[3], results(BEAM, BEAMS, [3, 1])[0]
    assert among_all.beta == pytest.approx(among_two.beta, abs=1e-6)
    assert among_all.solved.safe_value == among_two.solved.safe_value


@pytest.mark.parametrize(
    ("hidden", "share"),
    [
        ("if(abs(x3 - 2.5) < 0.01, k, 0)", stats.norm.cdf(2.51) - stats.norm.cdf(2.49)),
        ("if(x3 < -2.3, if(x4 > 2.3, k, 0), 0)", stats.norm.sf(2.3) ** 2),
    ],
)
def test_a_planted_row_with_a_hidden_failure_region_fails(hidden, share, monkeypatch):
    searched, full = [], reuse.fit_and_sample
    monkeypatch.setattr(reuse, "fit_and_sample", lambda *a: searched.append(a) or full(*a))
    g = f"A - 0.6*x1 - 0.8*x2 - {hidden}"
    applied = replace(check(g, standard_normals(4), {"A": 4.5, "k": 0}), target_beta=3.8)
    sizes, planted = np.linspace(4.3, 4.7, 9), 6
    columns = {"A": tuple(sizes), "k": tuple(20.0 * (np.arange(9) == planted))}
    rows = evaluate_study(*schedule(applied, columns)).data["members"]
    truth = sizes.copy()
    truth[planted] = stats.norm.isf(share + stats.norm.sf(sizes[planted]))
    assert [row["beta"] for row in rows] == pytest.approx(truth, abs=0.012)
    assert [row["status"] for row in rows] == ["pass"] * 6 + ["fail"] + ["pass"] * 2
    assert searched


@pytest.mark.parametrize(("waived", "status"), [(False, "unresolved"), (True, "pass")])
def test_the_first_pass_judges_a_broken_rule_as_the_check_does(waived, status):
    rule = Condition(holds="L <= 1[m]", apart_from_beta=waived)
    applied = replace(BEAM, conditions=(rule,), solve_for="")
    members = read_members(*schedule(applied, {"W": (1500, 1600)}))
    standing = by_form(members, unwatched)
    assert list(standing.status) == [status] * 2
    assert not standing.code_met.any()
