import json
from dataclasses import fields

import pytest

from betaform import load, save
from betaform.project.tables import plain_keys, row_types
from betaform.studies.kinds import KINDS, STUDY_TYPES
from betaform_gui.main import main
from betaform_resources import EXAMPLES, example_path
from support.gallery import add_template
from support.window import choose, click_cell, enter_cell, press, retype, trigger, type_text


def headline(window):
    return window.study_page.results.answer.headline.text()


def editor(window):
    return window.study_page.editor_for(window.document.study.kind)


@pytest.mark.parametrize("kind", STUDY_TYPES)
def test_every_key_of_a_study_is_in_its_form(kind):
    shown = {group.rows: set() for group in KINDS[kind].sections}
    for group in KINDS[kind].sections:
        shown[group.rows] |= {field.key for field in group.fields}
    # These come from the table that is opened or pasted.
    shown[""] |= (
        {"members", "lines", "other_columns", "title_units", "meant"}
        if kind == "schedule"
        else set()
    )
    shown |= {"column": {"name", "unit", "use", "cells"}} if kind == "schedule" else {}
    if kind in ("schedule", "calibration", "replacement-vector"):  # noted by an edit, never typed
        shown["former_unit"] = {"name", "unit"}
    if kind == "test-data":
        shown[""].add("lines")
        shown["column"] = {"name", "cells"}
    assert shown.pop("") == set(plain_keys(STUDY_TYPES[kind])) - {"name", "description"}
    assert shown == {
        key: {f.name for f in fields(row)} for key, row in row_types(STUDY_TYPES[kind]).items()
    }


def test_a_study_follows_typing_is_undone_and_is_saved(window, tmp_path):
    trigger(window, "Project", "Add study", "Safety-factor curves")
    assert headline(window) == "γ = 1.69 to 3.61 for Pf = 1e-6"
    retype(editor(window).form.editor("pf"), "1e-3; 1e-4")
    assert headline(window) == "γ = 1.12 to 1.33 for Pf = 1e-3"
    window.document.save(tmp_path / "p.betaform")
    assert load(tmp_path / "p.betaform").studies[0].pf == (1e-3, 1e-4)
    press("Ctrl+Z")
    assert headline(window).endswith("1e-6")
    press("Ctrl+Z")
    assert window.document.check.name == "Tie"


def test_invalid_input_leaves_the_study_visibly_stale(window):
    trigger(window, "Project", "Add study", "Wind")
    retype(editor(window).form.editor("speed_cov"), "15")
    results = window.study_page.results
    assert headline(window) == "INVALID"
    assert "type 15%" in editor(window).form.editor("speed_cov").problem.message
    assert results.panel.view.stale
    assert not results.table.isEnabled()
    assert not results.answer.use.isEnabled()


def test_components_come_and_go(window):
    trigger(window, "Project", "Add study", "Factor split")
    choose(editor(window).form.editor("given"), "a second-moment β")
    retype(editor(window).form.editor("beta"), "2")
    table = editor(window).tables["component"]
    for _ in range(4):
        click_cell(table, 1, "name")
        press("Ctrl+Del")
    assert headline(window).startswith("θ = 1.316")  # 1/(1 − 2·0.12)
    press("Ins")
    type_text("X")
    press("Return")
    enter_cell(table, 1, "cov", "16%")
    assert headline(window).startswith("θ = 1.667")  # 1/(1 − 2·0.20)


def test_from_a_check_to_a_study_and_back(window, settle):
    trigger(window, "Check", "Start a study", "Safety-factor curves")
    study = window.document.study
    assert (study.cov_r, study.cov_s, study.pair[0].load) == (0.15, 0.5, "normal")
    enter_cell(editor(window).tables["judgment"], 0, "value", "2")
    trigger(window, "Project", "Use the study", "ν = ", "Tie")
    assert settle(window) == "FAIL   β = 0.47 < 3.09"  # 40/√(30² + 80²), against pq = 0.001


def test_a_check_that_does_not_suit_a_study_says_so(window):
    trigger(window, "Check", "Start a study", "Permanent and live")
    assert "two random loads" in window.banner.message.text()


@pytest.mark.parametrize("name", [name for name in EXAMPLES if load(example_path(name)).studies])
def test_every_plot_of_the_examples_is_drawn(window, name, settle):
    window.files.open_example(name)
    results = window.study_page.results
    for study in window.document.project.studies:
        window.document.select(study.identity)
        settle(window)
        assert results.table.results.table.rows
        assert window.minimumSizeHint().width() <= 1280
        assert window.minimumSizeHint().height() <= 640
        for number in range(results.figure_tabs.count()):
            results.figure_tabs.setCurrentIndex(number)
            assert not results.panel.view.stale
            assert results.panel.view.legend.labels
            assert not results.panel.view.grab().isNull()


def test_the_study_command(capsys):
    assert main(["study", str(example_path("factor-split")), "--json"]) == 0
    first = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["studies"][0]
    assert (first["name"], first["kind"]) == ("Office beam", "factor-split")
    assert (first["beta"], first["k"]["M"], first["factors"]["T"]) == pytest.approx(
        (2.71, 0.518, 1.319), abs=2e-3
    )
    assert main(["study", str(example_path("office-floor"))]) == 2


def test_a_templates_calibration_takes_the_mode_and_the_size_that_are_chosen(
    window, settle, tmp_path
):
    add_template(window, "restrained steel beam")
    settle(window)
    trigger(window, "Check", "Start a study from it", "Code calibration")
    table = editor(window).tables["structure"]
    for key, label in (("mode", "Shear"), ("size", "L"), ("sized_by", "all modes")):
        click_cell(table, 0, key)
        press("F2")
        choose(table.indexWidget(table.currentIndex()), label)
    window.document.undo_stack.undo()
    settle(window)
    (row,) = window.document.study.structure
    assert (row.mode, row.size, row.sized_by) == ("Shear", "L", "same")
    opened = window.evaluator.studies.outcome.fresh.picked(0)
    assert ([mode.name for mode in opened.modes], opened.solve_for) == (["Shear"], "L")
    save(window.document.project, tmp_path / "beam.betaform")
    assert load(tmp_path / "beam.betaform").studies[-1].structure == (row,)


def test_a_scroll_bar_does_not_hide_a_tables_only_row(window, qtbot):
    trigger(window, "Check", "Start a study from it", "Code calibration")
    table = editor(window).tables["parameter"]
    table.setColumnWidth(0, 2000)
    qtbot.waitUntil(table.horizontalScrollBar().isVisible)
    assert table.viewport().height() >= table.rowHeight(0) > 0
