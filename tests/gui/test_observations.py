"""Observations and the age in the window, by keys and clicks."""

from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QApplication
from scipy import integrate, stats

from betaform import InputError, Observation, Project, load
from betaform.binding.model import bind
from betaform.editing.observations import with_age
from betaform_gui.document import background
from betaform_gui.main import main
from betaform_resources import example_path
from support.existing import existing, held, normal
from support.sheet_window import (
    click,
    enter,
    message,
    offers,
    shown,
    solve_box,
    take_offer,
    type_into,
)
from support.window import choose, press, retype, trigger, type_text

FIRST, SECOND = ("observations", 0), ("observations", 1)
# The fixture's R is N(200, 30) and its S is N(80, 40).
R, S = stats.norm(200, 30), stats.norm(80, 40)


def add(window, *lines):
    window.check_editor.sheet.setFocus()
    press("Ctrl+B")
    for line in lines:
        type_text(line)
        press("Return")


def parts_shown(window):
    names = {part: name for name, part in window.check_editor.parts.items()}
    return {names[line.part] for line in window.check_editor.sheet.sheet.lines}


def marked(window):
    return [(mark.row, mark.key) for mark in window.check_editor.sheet.sheet.marks]


def beta_after_proof_load(load):
    pf = integrate.quad(lambda r: R.pdf(r) * S.sf(r), load, 600)[0] / R.sf(load)
    return stats.norm.isf(pf)


def make_s_a_yearly_load(window):
    check = window.document.check
    r, s = check.variables
    variables = (r, replace(s, action="imposed", period=1))
    check = replace(check, variables=variables, target_period=1, periods="convert")
    window.document.open(Project(checks=(check,)))


def test_a_plain_check_has_no_line_or_tab_for_observations(window, settle):
    settle(window)
    results = window.check_results
    assert not parts_shown(window) & {"observations", "age"}
    assert not results.verdict.knowledge.isVisible()
    press("Ctrl+7")
    assert results.plots.currentWidget() is results.uspace
    trigger(window, "Check", "Add observation")
    assert "observations" in parts_shown(window)
    assert window.check_editor.sheet.editor


def test_a_typed_proof_load_shows_beta_before_and_after(window, settle):
    add(window, "Test: R >= 190")
    card = window.check_results.verdict
    typed = Observation(name="Test", holds="R >= 190", age_open=True)
    assert window.document.check.observations == (typed,)
    assert "rough" in card.headline.text()
    assert "PASS" not in card.headline.text()
    assert "rough" in card.knowledge.text()
    settle(window)
    beta = window.evaluator.fresh.beta
    assert beta == pytest.approx(beta_after_proof_load(190), abs=0.03)
    assert card.knowledge.text().startswith(f"β before 2.40, after {beta:.2f} ±0.0")
    assert float(shown(window, FIRST, "probability")) == pytest.approx(R.sf(190), abs=0.01)
    press("Ctrl+Z")
    assert not window.document.check.observations
    assert "2.40" in settle(window)
    assert not card.knowledge.isVisible()


def test_a_measurement_is_filled_in_by_tab_and_narrows_the_density(window, settle):
    add(window)
    type_text("Core: R = 230")
    press("Tab")
    assert window.check_editor.sheet.place[1].key == "std"
    type_text("10")
    press("Return")
    settle(window)
    mean, std = (200 / 900 + 230 / 100) * 90, 90**0.5  # the conjugate normal update
    assert window.evaluator.fresh.beta == pytest.approx((mean - 80) / np.hypot(std, 40), abs=0.03)
    press("Ctrl+7")
    panel = window.check_results.updated
    assert panel.choice.currentText() == "R"
    before, after = (s for s in panel.view.figure.series if s.kind == "line")
    assert before.y == pytest.approx(np.r_[0, R.pdf(before.x[1:-1]), 0])
    assert after.y == pytest.approx(stats.norm(mean, std).pdf(after.x), abs=0.006)
    choose(panel.choice, "S")
    assert "say nothing about S" in panel.view.figure.caption


def test_the_u_space_plot_shades_the_side_that_is_ruled_out(window, settle):
    add(window, "Test: R >= 170", "Gauge: S = 100, std 10")
    settle(window)
    series = {each.label: each for each in window.check_results.uspace.view.figure.series}
    assert np.nanmax(series["ruled out by 'Test'"].x) == pytest.approx(-1)
    assert np.nanmin(series["ruled out by 'Test'"].x) < -3
    band = series["'Gauge' ± 2 std"].y
    assert {*np.round(band[abs(band - 0.5) < 0.9], 6)} >= {0.0, 1.0}
    assert not any(label.startswith("target") for label in series)


def test_years_survived_ask_for_the_past_load_in_its_own_cell(window, settle):
    make_s_a_yearly_load(window)
    add(window, "survived 30 years")
    assert marked(window) == [(0, "past.S")]
    press("F8")
    assert message(window).startswith("Service: Say what xk 'S' had")
    type_text("80")
    press("Return")
    settle(window)
    stood = integrate.quad(lambda r: R.pdf(r) * S.cdf(r) ** 30, 0, 600)[0]
    fails = integrate.quad(lambda r: R.pdf(r) * S.cdf(r) ** 30 * S.sf(r), 0, 600)[0]
    assert window.evaluator.fresh.beta == pytest.approx(stats.norm.isf(fails / stood), abs=0.03)
    assert "annual, next year" in window.check_results.verdict.knowledge.text()


def test_renaming_reaches_formulas_past_loads_and_the_age(window):
    make_s_a_yearly_load(window)
    add(window, "R >= m", "R/2 = m/2, std m/20", "survived 30, S = 70")
    enter(window, "age", "age", "40")
    for old, new in (("R", "M_R"), ("S", "Q"), ("m", "mu"), ("t", "age")):
        enter(window, old, "name", new)
    held, measured, service = window.document.check.observations
    assert held.holds == "M_R >= mu"
    assert (measured.measured, measured.value, measured.std) == ("M_R/2", "mu/2", "mu/20")
    assert shown(window, ("observations", 2), "past.Q") == "70"
    assert (service.past, window.document.check.time) == ((("Q", 70),), "age")
    take_offer(window, "All 3 are now")
    assert not window.evaluator.current.problems


def test_rows_are_dated_moved_removed_saved_and_undone(window, tmp_path):
    add(window, "Test: R >= 190", "Core: R = 230, std 10")
    enter(window, FIRST, "date", "2024-05-13")
    enter(window, FIRST, "source", "Report <b>7</b>")
    click(window, FIRST, "name")
    press("Alt+Down")
    core, test = both = window.document.check.observations
    assert (core.name, test.date, test.source) == ("Core", "2024-05-13", "Report <b>7</b>")
    window.document.save(tmp_path / "a.betaform")
    assert load(tmp_path / "a.betaform").checks[0].observations == both
    press("Ctrl+Del")
    assert window.document.check.observations == (core,)
    press("Ctrl+Z Ctrl+Z")
    assert window.document.check.observations == (test, core)


def test_the_kind_can_be_switched_and_an_unfinished_one_is_saved(window, tmp_path):
    add(window, "Core: R = 230, std 10")
    enter(window, FIRST, "date", "May")
    for letters, keys in (("held", {"holds": "R"}), ("surv", {"survived": ""})):
        enter(window, FIRST, "kind", letters)
        switched = Observation(name="Core", date="May", age_open=True, **keys)
        assert window.document.check.observations == (switched,)
        window.document.save(tmp_path / "a.betaform")
        assert load(tmp_path / "a.betaform") == window.document.project
    press("Ctrl+Z Ctrl+Z")
    assert shown(window, FIRST, "std") == "10"


@pytest.mark.parametrize(("key", "text"), [("measured", ""), ("measured", "R +"), ("std", "0")])
def test_a_fault_is_marked_in_its_cell_and_the_kind_stays(window, key, text):
    add(window, "Test: R >= 190", "Core: R = 230, std 10")
    type_into(window, SECOND, key, text)
    assert marked(window) == [(1, key)]
    assert message(window).startswith("Core: ")
    press("Return")
    assert shown(window, SECOND, "kind") == "measured"


def test_an_unknown_name_can_be_added_as_an_input(window):
    add(window, "R >= P")
    click(window, FIRST, "holds")
    assert "Add as input" in offers(window)
    take_offer(window, "Add as input")
    type_text("190")
    press("Return")
    assert not window.evaluator.current.problems


def test_an_impossible_observation_is_marked_and_leaves_no_beta(window, settle):
    add(window, "Trial: R^2 < 0")
    assert settle(window) == "INVALID"
    assert marked(window) == [(0, "holds")]
    click(window, FIRST, "holds")
    assert "'Trial' cannot hold" in message(window)
    assert not window.check_results.verdict.knowledge.text()


def test_an_unlikely_observation_is_flagged_at_its_name(window, settle):
    add(window, "Test: R >= 300")
    settle(window)
    assert marked(window) == [(0, "name")]
    assert "'Test' is unlikely" in window.check_results.verdict.warning.text()


def test_a_line_with_a_tolerance_is_refused_and_stays_to_be_mended(window):
    add(window, "R = 230 ± 20")
    assert not window.document.check.observations
    press("F8 F2")
    assert window.check_editor.sheet.editor.text() == "R = 230 ± 20"


def test_measurements_are_pasted_from_a_spreadsheet_and_copied_back(window):
    rows = "".join(f"Core {n}\tR\t{200 + n}\t25\n" for n in range(20))
    QApplication.clipboard().setText("Name\tMeasured\tReading\tStd\n" + rows)
    add(window)
    press("Ctrl+V")
    pasted = window.document.check.observations
    assert pasted[19] == Observation(name="Core 19", measured="R", value=219, std=25, age_open=True)
    add(window, "Test: R >= 190")
    everything = window.document.check.observations
    click(window, FIRST, "name")
    press("Ctrl+A Ctrl+C Del")
    assert not window.document.check.observations
    press("Ctrl+V")
    assert window.document.check.observations == everything


def test_an_age_is_typed_and_an_observation_dated_by_it(window):
    make_s_a_yearly_load(window)
    trigger(window, "Check", "Go to", "Age")
    type_text("40")
    press("Return")
    assert (window.document.check.time, shown(window, "t", "value")) == ("t", "40")
    assert "from the age of 40 years" in window.check_results.verdict.knowledge.text()
    assert shown(window, "age", "effect") == "no formula uses it"
    add(window, "R*(1 - t/400) >= 150")
    enter(window, FIRST, "at", "45")
    assert marked(window) == [(0, "at")]
    enter(window, FIRST, "at", "35")
    assert shown(window, "age", "effect") == ""
    assert window.evaluator.fresh.model.knowledge.observations[0].age == 35
    enter(window, "age", "time", "none")
    assert marked(window) == [(0, "at")]


@pytest.mark.parametrize("age_comes_first", [True, False])
def test_a_typed_observation_has_no_age_until_it_is_given(window, tmp_path, age_comes_first):
    make_s_a_yearly_load(window)
    trigger(window, "Check", "Go to", "Age")
    press("Escape")
    steps = [lambda: add(window, "Test: R >= 190"), lambda: enter(window, "age", "age", "40")]
    for step in steps[:: -1 if age_comes_first else 1]:
        step()
    enter(window, FIRST, "date", "1996-06-01")
    assert (window.evaluator.fresh, marked(window)) == (None, [(0, "at")])
    assert "How old was the structure" in message(window)
    window.document.save(tmp_path / "a.betaform")
    with pytest.raises(InputError, match="How old"):
        bind(load(tmp_path / "a.betaform").checks[0])
    take_offer(window, "It is now")
    assert window.evaluator.fresh.model.knowledge.observations[0].age == 40
    assert not window.document.check.has_open_past
    press("Ctrl+Z")
    assert window.evaluator.fresh is None
    enter(window, FIRST, "at", "10")
    assert window.evaluator.fresh.model.knowledge.observations[0].age == 10
    type_into(window, FIRST, "at", "")
    press("Return")
    assert (window.evaluator.fresh, marked(window)) == (None, [(0, "at")])


@pytest.mark.parametrize("age", ["30", ""])
def test_service_life_waits_for_an_observations_age_only_if_there_is_one(window, settle, age):
    make_s_a_yearly_load(window)
    add(window, "Test: R >= 190")
    settle(window)
    trigger(window, "Check", "Start a study", "Service life")
    project = window.document.project
    check = with_age(project.checks[0], float(age) if age else None)
    window.document.open(replace(project, checks=(check,)))
    window.document.select(project.studies[0].identity)
    settle(window)
    outcome = window.evaluator.studies.outcome
    assert bool(outcome.fresh) == (not age)
    assert any("How old" in each.message for each in outcome.problems) == bool(age)


def test_an_observation_is_set_aside_in_its_place_and_used_again(window, settle, tmp_path):
    add(window, "Core: R = 230, std 10", "Test: R >= 190")
    both = window.document.check.observations
    click(window, FIRST, "use")
    settle(window)
    assert [shown(window, row, "name") for row in (FIRST, SECOND)] == ["Core", "Test"]
    assert shown(window, FIRST, "probability") == "set aside"
    assert window.evaluator.fresh.beta == pytest.approx(beta_after_proof_load(190), abs=0.03)
    assert "not used for β: 'Core'" in window.check_results.verdict.warning.text()
    window.document.save(tmp_path / "a.betaform")
    assert load(tmp_path / "a.betaform") == window.document.project
    main(["report", str(tmp_path / "a.betaform"), "-o", str(tmp_path / "a.pdf")])
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "a.pdf").pages)
    assert "Observations that are set aside" in " ".join(text.split())
    click(window, SECOND, "use")
    assert "β = 2.40" in settle(window)
    press("Space")
    click(window, FIRST, "use")
    assert (window.document.check.observations, window.document.check.set_aside) == (both, ())


def test_what_is_set_aside_may_be_faulty_and_follows_a_rename(window):
    add(window, "Core: R = 230", "Test: R >=")
    click(window, FIRST, "use")
    assert marked(window) == [(1, "holds")]
    enter(window, "R", "name", "M_R")
    assert window.document.check.set_aside[0].measured == "M_R"


def test_a_past_load_that_is_no_load_can_be_cleared_and_typed_over(window):
    make_s_a_yearly_load(window)
    add(window, "survived 30, S = 80, m = 3")
    assert marked(window) == [(0, "past.m")]
    type_into(window, FIRST, "past.m", "")
    type_text("4")
    press("Backspace Return")
    assert window.document.check.observations[0].past == (("S", 80),)
    assert not marked(window)


def test_the_list_of_checks_and_the_plots_mark_a_rough_beta(window, settle):
    add(window, "Test: R >= 190")
    settle(window)
    view = window.check_results.uspace.view
    plane = view.figure.x.label
    type_into(window, "m", "value", "")
    QApplication.clipboard().setText("210")
    press("Ctrl+V")
    assert window.evaluator.fresh.provisional
    assert window.project_pane.checks.model().rows[0].figure.startswith("≈ ")
    assert (view.figure.x.label, view.stale) == (plane, True)
    settle(window)
    assert not view.stale


def test_the_code_verdict_says_that_it_ignores_observations(window):
    bridge = load(example_path("proof-loaded-bridge")).checks[0]
    window.document.open(Project(checks=(replace(bridge, observations=()),)))
    code = window.check_results.verdict.code
    before = code.text()
    assert "utilisation" in before
    add(window, "f_c = 50 MPa, std 3")
    assert code.text() == f"{before}. It ignores the observations."


def test_solve_finds_the_proof_load_that_the_target_needs(window, settle):
    enter(window, "inputs", "new", "P = 190")
    add(window, "Test: R >= P")
    enter(window, "basis", "target_beta", "3")
    box = solve_box(window)
    choose(box.fields.editor("solve_for"), "P")
    settle(window)
    press("Ctrl+Return")
    assert beta_after_proof_load(float(shown(window, "P", "value"))) == pytest.approx(3, abs=0.05)
    assert settle(window).startswith("PASS")


def test_service_life_starts_from_the_check_and_is_cancelled_by_an_edit(
    window, settle, monkeypatch
):
    monkeypatch.setattr(background, "_ATTEMPT_SECONDS", 0)
    make_s_a_yearly_load(window)
    enter(window, "age", "age", "30")
    add(window, "survived 30 years, S = 80")
    take_offer(window, "It is now")
    settle(window)
    trigger(window, "Check", "Start a study", "Service life")
    studies, form = window.evaluator.studies, window.study_page.editor_for("service-life").form
    assert studies.background.busy
    retype(form.editor("until"), "35")
    settle(window)
    data = studies.outcome.fresh.data
    assert data["years"] == [31, 32, 33, 34, 35]
    stood = [integrate.quad(lambda r, n=n: R.pdf(r) * S.cdf(r) ** n, 0, 600)[0] for n in (34, 35)]
    assert data["beta_annual"][-1] == pytest.approx(stats.norm.ppf(stood[1] / stood[0]), abs=0.04)
    assert window.study_page.results.answer.headline.text().startswith("Remaining life")


def test_a_date_keeps_the_verified_result(window, settle):
    add(window, "Test: R >= 190")
    settle(window)
    before = window.evaluator.fresh
    enter(window, FIRST, "date", "2025-03-04")
    after = window.evaluator.fresh
    assert after.verification is before.verification
    assert after.updating.observations[0].observed.given.date == "2025-03-04"


def test_an_edit_under_a_proof_load_is_asked_about(window, settle):
    variables, test = [normal("R", 300, 40), normal("S", 100, 20)], held("R >= screed + 200")
    old = existing("R - screed - S", variables, [test], {"screed": 0})
    window.document.open(Project(checks=(old,)))
    enter(window, "screed", "value", "100")
    settle(window)
    assert window.evaluator.fresh.status == "unresolved"
    assert "screed (it was 0)" in message(window)
    take_offer(window, "No: set aside")
    assert [each.name for each in window.document.check.set_aside] == ["Test"]
    press("Ctrl+Z")
    settle(window)
    take_offer(window, "It was")
    assert window.evaluator.fresh.status == "pass"
