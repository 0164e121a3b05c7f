import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from betaform.studies.common import population
from support.sheet_window import (
    enter,
    solve_box,
    take_offer,
    type_into,
    unfold,
)
from support.window import choose, click_cell, enter_cell, press, retype, trigger, type_text
from support.written import with_6_10


def study_headline(window):
    return window.study_page.results.answer.headline.text()


def at(view, x, y):
    return view.plot.mapFromScene(view.plot.getViewBox().mapViewToScene(QPointF(x, y)))


@pytest.fixture
def coded(window, settle):
    """S is permanent, so the design load is 1.35·80 = 108."""
    tie = window.document.check
    variables = (tie.variables[0], replace(tie.variables[1], action="permanent"))
    window.document.edit_item("write", with_6_10(replace(tie, variables=variables), R=1.0))
    choose(solve_box(window).fields.editor("solve_for"), "m")
    unfold(window, "combinations")
    settle(window)
    return window


def test_combinations_are_edited_and_designed_to(coded, settle):
    code, verdict = coded.check_editor.written, coded.check_results.verdict
    assert verdict.code.text() == "Code met: utilisation 0.54 (6.10)"
    assert "code's design point" in coded.check_results.uspace.view.legend.labels
    enter_cell(code.factors, 0, "value", "2")
    enter_cell(code.combinations, 0, "R", "1.5")
    assert verdict.code.text() == "Code NOT met: utilisation 1.20 (6.10)"
    settle(coded)
    QTest.mouseClick(solve_box(coded).buttons["code"], Qt.LeftButton)
    assert "β = 3.20" in settle(coded)  # m = 240
    assert verdict.code.text().startswith("Code met: utilisation 1.00")


def test_a_pass_does_not_hide_a_code_check_that_fails(coded, settle):
    enter(coded, "m", "value", "300")
    enter_cell(coded.check_editor.written.factors, 0, "value", "4")
    assert settle(coded) == "PASS   β = 4.40 ≥ 3.80"
    assert coded.check_results.verdict.code.verdict.word == "NOT MET"
    assert coded.project_pane.checks.items.rows[0].icon == "fail"


def test_two_variable_loads_lead_in_turn(window, settle):
    type_into(window, "modes", "load", "S + W")
    take_offer(window, "Add as input")
    enter(window, "W", "value", "30")
    enter(window, "W", "distribution", "normal")
    enter(window, "W", "cov", "0")
    for name, mean, std in (("S", "10", "40"), ("W", "5", "0")):
        enter(window, name, "kind", "wind")
        enter(window, name, "companion_mean", mean)
        enter(window, name, "companion_std", std)
    enter(window, "basis", "combine", "Turk")
    assert "β = 2.30" in settle(window)  # (200 − 80 − 5)/50
    assert window.check_results.verdict.basis.text().endswith("S leads")


def test_calibrate_a_factor_of_ones_own_and_apply_it(coded, settle):
    trigger(coded, "Check", "Start a study", "Code calibration")
    editor = coded.study_page.editor_for("calibration")
    enter_cell(editor.tables["parameter"], 0, "values", "80; 80; 1")
    editor.tables["factor"].add_action.trigger()
    type_text("gamma_G")
    press("Return")
    settle(coded)
    assert study_headline(coded) == "Best: γ_G = 3.375"  # (80 + 3.8·50)/80
    assert "1.35, β is 0.56." in coded.study_page.results.answer.summary.text()  # 28/50
    assert "range of loads calibrated" in coded.study_page.results.answer.summary.text()
    trigger(coded, "Project", "Use the study", "Apply the optimised")
    assert coded.document.project.checks[0].factors[0].value == pytest.approx(270 / 80, abs=1e-3)
    assert coded.document.project.checks[0].combinations[0].name == "6.10, calibrated"
    press("Ctrl+Z")
    assert coded.document.project.checks[0].factors[0].value == 1.35
    retype(editor.form.editor("beta_floor"), "3.87")  # needs 3.419, whose nearest step is too low
    settle(coded)
    assert coded.evaluator.studies.outcome.fresh.data["rounded"]["factors"] == {"gamma_G": 3.45}


def test_verified_statistics_are_chosen_in_the_form_and_undone(coded, settle):
    trigger(coded, "Check", "Start a study", "Code calibration")
    settle(coded)
    summary = coded.study_page.results.answer.summary
    choose(
        coded.study_page.editor_for("calibration").form.editor("statistics"), "Verified (slower)"
    )
    settle(coded)
    assert "have a verified β" in summary.text()
    press("Ctrl+Z")
    settle(coded)
    assert "have a FORM β" in summary.text()


def test_a_click_on_a_situation_opens_it(coded, settle, qtbot):
    trigger(coded, "Check", "Start a study", "Code calibration")
    settle(coded)
    results = coded.study_page.results
    results.figure_tabs.setCurrentIndex(1)
    qtbot.wait(50)
    view = results.panel.view
    dots = view.figure.series[0]
    QTest.mouseClick(view.plot.viewport(), Qt.LeftButton, pos=at(view, dots.x[-1], dots.y[-1]))
    assert coded.document.check.name == "Tie, situation 12"
    assert coded.document.check.variables[1].mean == 240


def test_renaming_a_check_keeps_its_studies(coded, settle):
    trigger(coded, "Check", "Start a study", "Code calibration")
    coded.project_pane.checks.items.setData(coded.project_pane.checks.items.index(0, 0), "Strut")
    settle(coded)
    assert coded.document.study.structure[0].check == "Strut"
    assert study_headline(coded).startswith("β has mean")


def test_long_work_can_be_stopped_and_resumed(coded, settle, monkeypatch):
    real, stopped = population.analyse, threading.Event()

    def endless(parts, size, progress):
        try:
            while True:
                progress(0.3)
        finally:
            stopped.set()

    trigger(coded, "Check", "Start a study", "Code calibration")
    settle(coded)
    monkeypatch.setattr(population, "analyse", endless)
    retype(coded.study_page.editor_for("calibration").form.editor("seed"), "9")
    answer = coded.study_page.results.answer
    assert study_headline(coded) == "WORKING"
    QTest.mouseClick(answer.stop, Qt.LeftButton)
    assert study_headline(coded) == "STOPPED"
    monkeypatch.setattr(population, "analyse", real)
    QTest.mouseClick(answer.resume, Qt.LeftButton)
    settle(coded)
    assert study_headline(coded).startswith("β has mean")


def test_dragging_the_replacement_vector_is_one_undo_step(window, settle, qtbot):
    window.files.open_example("replacement-vector")
    settle(window)
    qtbot.wait(50)
    view, before = window.study_page.results.panel.view, study_headline(window)
    QTest.mouseMove(view.plot.viewport(), at(view, *view.figure.handle))
    QTest.mousePress(view.plot.viewport(), Qt.LeftButton, pos=at(view, *view.figure.handle))
    for place in ((-3, -3), (-2.5, -2.5), (-2, -2)):
        qtbot.wait(30)
        QTest.mouseMove(view.plot.viewport(), at(view, *place))
    QTest.mouseRelease(view.plot.viewport(), Qt.LeftButton, pos=at(view, -2, -2))
    study = window.document.study
    assert (study.u_across, study.u_up) == pytest.approx((-2, -2), abs=0.1)
    assert study_headline(window) != before
    window.document.undo_stack.undo()
    assert study_headline(window) == before


def test_pasting_keeps_the_favourable_row_apart(coded):
    table = coded.check_editor.written.combinations
    QApplication.clipboard().setText("0.9")
    click_cell(table, 1, "S")
    press("Ctrl+V")
    before = coded.document.check
    assert (len(before.combinations), before.favourable) == (1, (("S", 0.9),))
    press("Ctrl+A Ctrl+C Del")
    assert coded.document.check.combinations == ()
    press("Ctrl+V")
    after = coded.document.check
    assert (after.combinations, after.favourable) == (before.combinations, before.favourable)
