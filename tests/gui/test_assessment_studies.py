"""The studies of existing structures, driven as the manual's worked assessment drives them."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from betaform import Constant, Mode, Project, load
from support.existing import existing, normal
from support.window import choose, click_cell, press, retype, trigger, type_text


def editor(window):
    return window.study_page.editor_for(window.document.study.kind)


def headline(window):
    return window.study_page.results.answer.headline.text()


def type_choice(table, row, key, text):
    """The first letter opens the cell's list, which takes the others."""
    QApplication.setKeyboardInputInterval(60_000)  # whatever the machine's speed
    click_cell(table, row, key)
    type_text(text[0])
    QApplication.processEvents()
    listed = QApplication.activePopupWidget().focusWidget()
    QTest.keyClicks(listed, text[1:])
    QTest.keyClick(listed, Qt.Key_Return)
    QApplication.setKeyboardInputInterval(400)
    table.window().activateWindow()
    QApplication.processEvents()


def test_assessment_factors_are_asked_for_handed_on_undone_and_saved(window, settle, tmp_path):
    window.files.open_example("proof-loaded-bridge")
    project = window.document.project
    slab = project.checks[0]
    window.document.open(replace(project, checks=(slab,), studies=()))
    trigger(window, "Check", "Start a study", "Assessment factors")
    assert window.document.study.name == "Assessment factors: Slab"
    form, table = editor(window).form, editor(window).tables["factor"]
    retype(form.editor("target_beta"), "3.3")
    retype(form.editor("period"), "15")
    for row, material in enumerate(("f_c", "f_y")):
        type_choice(table, row, "material", material)
        type_choice(table, row, "model", "theta_R")
    assert [row.material for row in window.document.study.factor] == ["f_c", "f_y"]
    choose(form.editor("permanent_model"), "theta_E")
    assert headline(window) == "UNFINISHED"
    choose(form.editor("variable_model"), "theta_Q")
    settle(window)
    trigger(window, "Project", "Use the study", "Give Slab")
    window.document.save(tmp_path / "p.betaform")
    saved = load(tmp_path / "p.betaform")
    assert saved.studies == window.document.project.studies
    assert dict(saved.checks[0].code_values) == dict(project.checks[1].code_values)
    assert (saved.checks[0].target_beta, saved.checks[0].target_period) == (3.3, 15)
    press("Ctrl+Z")
    assert window.document.project.checks == (slab,)


def test_a_proof_load_is_planned_recorded_and_undone(window, settle):
    variables = [normal("R", 300, 50), normal("S", 200, 30)]
    constants = [Constant(name="P", value=250)]
    modes = [Mode(resistance="R", load="S")]
    old = existing("", variables, constants=constants, modes=modes, target_beta=3)
    window.document.open(Project(checks=(old,)))
    trigger(window, "Check", "Start a study", "Plan a proof load")
    choose(editor(window).form.editor("load"), "P")
    retype(editor(window).form.editor("trial_loads"), "300")
    retype(editor(window).form.editor("holds"), "R >= P")
    settle(window)
    assert headline(window).startswith("Test to P = ")
    row = next(row for row in window.study_page.results.table.results.table.rows if row[0] == "300")
    during, bound = row[2].value, row[-1].value
    assert (during, bound) == pytest.approx((0, 100 / 30), abs=0.02)
    trigger(window, "Project", "Use the study", "Record in Old that it survived P = 300")
    (tested,) = window.document.project.checks
    assert (tested.constants[0].value, tested.observations[0].holds) == (300, "R >= P")
    press("Ctrl+Z")
    assert window.document.project.checks == (old,)


def test_the_annual_target_is_taken_from_the_published_annual_ones(window):
    window.files.open_example("proof-loaded-bridge")
    project = window.document.project
    window.document.open(replace(project, checks=project.checks[:1], studies=()))
    trigger(window, "Check", "Start a study", "Service life")
    editor(window).form.editor("annual_target").setFocus()
    press("Down")
    menu = QApplication.activePopupWidget()
    offered = {own.text(): own for each in menu.actions() for own in each.menu().actions()}
    assert "RC2\t3.8" not in offered  # that is for 50 years
    menu.close()
    offered["RC2\t4.7"].trigger()
    assert window.document.study.annual_target == 4.7


def test_notes_on_a_study_leave_its_result_and_outlast_an_offer(window, settle):
    window.files.open_example("factor-split")
    window.document.select(window.document.project.studies[0].identity)
    settle(window)
    result = window.evaluator.studies.outcome.fresh
    retype(editor(window).form.editor("description"), "As agreed")
    assert window.evaluator.studies.outcome.fresh is result
    before = window.document.study
    trigger(window, "Project", "Use the study", "Take the best K")
    assert window.document.study.k != before.k
    assert window.document.study.description == "As agreed"
