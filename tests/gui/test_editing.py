import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from betaform import Project
from support.build import check, normal
from support.sheet_window import (
    cell,
    click,
    enter,
    message,
    shown,
    solve_box,
    take_offer,
    type_into,
    unfold,
)
from support.window import choose, enter_cell, press, trigger, type_text


def headline(window):
    return window.check_results.verdict.headline.text()


def test_the_first_start_shows_the_worked_beam(launch, settle):
    window = launch()
    assert "Betaform" in window.windowTitle()
    assert headline(window) == "PASS?   β = 4.17 ≥ 3.80"
    assert "provisional" in window.check_results.verdict.basis.text()
    assert settle(window).startswith("PASS   β = 4.1")
    assert "verified" in window.check_results.verdict.basis.text()
    assert [row.icon for row in window.project_pane.checks.items.rows[:3]] == [
        "pass",
        "fail",
        "fail",  # the joist meets its target, but not the code
    ]


def test_results_follow_each_keystroke_and_undo_as_one_step(window):
    click(window, "m", "value")
    type_text("33")
    assert "β = −0.94" in headline(window)
    type_text("0")
    assert headline(window) == "PASS   β = 5.00 ≥ 3.80"
    assert window.check_results.pages["factors"].table.results.table.rows[0][2:6] == [
        "0.600",
        "330.0",
        "330.0",
        "240.0",
    ]
    press("Ctrl+Z")
    assert headline(window) == "FAIL   β = 2.40 < 3.80"
    assert not window.isWindowModified()
    press("Ctrl+Y")
    assert "5.00" in headline(window)


def test_escape_takes_back_what_was_typed(window):
    before = window.document.project
    click(window, "S", "value")
    type_text("99")
    press("Esc")
    assert window.document.project == before


@pytest.mark.parametrize("text", ["0,9", "90%", "9e-1", "0.90"])
def test_a_number_stays_as_typed_until_the_field_is_left(window, text):
    field = type_into(window, "S", "cov", text)
    assert (field.text(), window.document.check.variables[1].cov) == (text, 0.9)
    press("Tab")
    assert shown(window, "S", "cov") == "90%"
    assert "β = 1.54" in headline(window)  # 120/√(30² + 72²)


@pytest.mark.parametrize(("language", "value"), [(QLocale.English, 1234), (QLocale.German, 1.234)])
def test_an_ambiguous_number_follows_the_locale_and_is_echoed(window, language, value):
    QLocale.setDefault(QLocale(language))
    enter(window, "m", "value", "1,234")
    assert window.document.check.constants[0].value == value
    assert message(window).startswith("Read '1,234' as 1")


def test_tabbing_through_the_form_changes_nothing(window):
    click(window, "R", "std")
    press("Tab " * 60)
    assert not window.document.modified


def test_invalid_input_is_marked_and_the_last_result_is_visibly_stale(window):
    results = window.check_results
    click(window, "S", "cov")
    type_text("x")
    assert headline(window) == "INVALID"
    assert results.verdict.basis.text() == "Stale: the last valid input gave β = 2.40 < 3.80"
    assert "Unknown name" in cell(window, "S", "cov").data(Qt.ToolTipRole)
    assert results.uspace.view.stale
    assert not results.pages["factors"].table.isEnabled()
    assert QApplication.activeModalWidget() is None


def test_a_new_check_gives_beta_from_two_means_and_two_covs(window):
    press("Ctrl+T")
    assert headline(window) == "UNFINISHED"
    assert window.check_results.uspace.view.figure is None  # nothing of the other check
    type_text("300")
    press("Tab")
    type_text("0")
    press("Return")
    enter(window, "S", "mean", "100")
    enter(window, "S", "cov", "30%")
    assert "β = 3.70" in headline(window)  # Gumbel: 1 − exp(−exp(−(200/23.39 + 0.5772)))


def test_completion_and_adding_an_unknown_name(window):
    field = type_into(window, "modes", "load", "S + sq")
    press("Down Return")
    type_text("wind)")
    assert field.text() == "S + sqrt(wind)"
    assert field.problem.span == (9, 13)
    take_offer(window, "Add as input")
    type_text("400")
    assert "β = 2.00" in headline(window)


@pytest.mark.parametrize("key", ["Return", "Tab"])
@pytest.mark.parametrize("text", ["S+P", "S+p", "S*A"])
def test_finishing_a_formula_never_completes_its_last_name(window, text, key):
    assert type_into(window, "modes", "load", text).completer_popup
    press(key)
    assert window.document.check.modes[0].load == text
    assert not QApplication.activePopupWidget()
    assert not window.check_editor.sheet.editor


def test_a_cov_typed_without_its_percent_sign_is_mended_by_one_click(window):
    enter(window, "S", "cov", "50")
    take_offer(window, "Make it 50%")
    assert "β = 2.40" in headline(window)


def test_solving_for_a_mean_makes_it_a_constant(window, settle):
    before = window.document.check
    choose(solve_box(window).fields.editor("solve_for"), "mean of S")
    settle(window)
    solved = window.evaluator.fresh.solved
    assert solved.constant == "S_mean"
    assert (200 - solved.value) / (900 + solved.value**2 / 4) ** 0.5 == pytest.approx(3.8, abs=1e-3)
    trigger(window, "Edit", "Undo")
    assert window.document.check == before


def test_typing_a_derived_value_replaces_its_rival(window):
    enter(window, "S", "fractile", "50%")
    enter(window, "S", "value", "40")
    load = window.document.check.variables[1]
    assert (load.mean, load.characteristic) == (None, 40)
    enter(window, "R", "cov", "7.5%")
    assert window.document.check.variables[0].std is None
    assert "β = 6.40" in headline(window)  # 160/√(15² + 20²)


def test_the_form_shows_native_parameters_and_can_take_them(window):
    enter(window, "S", "distribution", "gumbel")
    enter(window, "S", "form", "parameters")
    density = window.check_editor.parts["inputs"].density
    assert "scale = 31.188" in density.echo.text()  # 40·√6/π
    assert density.sketch.sketch.characteristic == pytest.approx(80)
    enter(window, "S", "scale", "10")
    load = window.document.check.variables[1]
    assert (load.mean, load.cov, load.scale) == (None, None, 10)


def test_renaming_follows_into_formulas_and_a_taken_name_is_refused(window):
    enter(window, "R", "name", "Strength")
    assert shown(window, "modes", "resistance") == "Strength"
    enter(window, "Strength", "name", "m")
    assert window.document.check.variables[0].name == "Strength"
    assert "already in use" in window.banner.message.text()


def test_solve_for_and_apply(window, settle):
    box = solve_box(window)
    choose(box.fields.editor("solve_for"), "m")
    settle(window)
    assert box.values["target"].text() == "m = 270"
    QTest.mouseClick(box.buttons["target"], Qt.LeftButton)
    assert settle(window) == "PASS   β = 3.80 ≥ 3.80"
    assert window.document.check.constants[0].value == pytest.approx(270, abs=0.11)


def test_the_target_as_a_probability(window):
    assert shown(window, "basis", "target_pf") == "7.23e-5"
    enter(window, "basis", "target_pf", "1e-2")
    assert headline(window) == "PASS   β = 2.40 ≥ 2.33"


def test_the_judgment_factor_makes_pf_a_probability_of_unsafety(window):
    enter(window, "options", "judgment_factor", "2")
    assert "β = 0.47" in headline(window)  # 40/√(30² + 80²)
    assert window.check_results.verdict.basis.text().startswith("P(unsafe)")


def test_the_correlation_matrix(window, settle):
    editor = window.check_editor
    unfold(window, "correlations")
    enter_cell(editor.correlations, 0, "S", "0.375")
    assert editor.correlations.model().index(1, 0).data() == "0.375"
    assert "β = 3.00" in settle(window)  # 120/√(2500 − 2·0.375·1200)
    enter_cell(editor.correlations, 1, "R", "2")
    assert "between −1 and 1" in editor.correlations.records.problem(0, "S").message


def test_a_second_failure_mode(window, settle):
    trigger(window, "Check", "Add failure mode")
    type_text("Slip\tR\t170")
    enter(window, "options", "system", "parallel")
    settle(window)
    results = window.check_results
    results.tables.setCurrentWidget(results.pages["modes"])
    assert [row[:2] for row in results.pages["modes"].table.results.table.rows[:2]] == [
        ["Mode 1", "2.400"],
        ["Slip", "1.000"],
    ]
    assert {"Mode 1", "Slip"} <= {*results.uspace.view.legend.labels}
    click(window, ("modes", 1), "name")
    trigger(window, "Check", "Remove the row")
    assert "β = 2.40" in settle(window)


def test_one_formula_g_and_back(window):
    enter(window, "modes", "form", "g")
    assert shown(window, "modes", "g") == "R - S"
    enter(window, "modes", "form", "res")
    assert (shown(window, "modes", "load"), headline(window)) == (
        "S",
        "FAIL   β = 2.40 < 3.80",
    )


def test_duplicate_rename_delete_and_undo(window):
    def names():
        return [check.name for check in window.document.project.checks]

    window.project_pane.checks.setFocus()
    press("Ctrl+D F2")
    type_text("<b>Strut")
    press("Return")
    enter(window, "m", "value", "330")
    assert names() == ["Tie", "<b>Strut"]
    assert [row.figure for row in window.project_pane.checks.items.rows] == ["2.40", "5.00"]
    window.project_pane.checks.setFocus()
    press("Del Del")
    assert names() == []
    press("Ctrl+Z Ctrl+Z")
    assert (names(), window.document.check.name) == (["Tie", "<b>Strut"], "<b>Strut")
    assert "5.00" in headline(window)


def paste(window, name, key, text):
    QApplication.clipboard().setText(text)
    click(window, name, key)
    press("Ctrl+V")


def test_pasting_a_block_of_cells(window):
    paste(window, "R", "mean", "250\t12 %\r\n100\t0,4\r\n")
    assert "β = 3.00" in headline(window)
    press("Ctrl+Z")
    assert not window.document.modified


def test_pasting_under_a_header_goes_by_names(window):
    text = "Variable\tCoV (%)\tMean\tDistribution\nS\t40\t100\tNormal\nwind\t20\t5\tGumbel\n"
    paste(window, "R", "name", text)
    _, load, wind = window.document.check.variables
    assert (load.mean, load.cov) == (100, 0.4)
    assert (wind.name, wind.distribution, wind.cov) == ("wind", "gumbel", 0.2)


def test_a_paste_that_does_not_fit_changes_nothing(window):
    paste(window, "R", "name", "Name\tMean\tColour\nS\t1\tred\n")
    assert not window.document.modified
    assert "Unknown column 'Colour'" in window.banner.message.text()


def test_copied_variables_paste_back_whole_and_text_stays_text(window):
    enter(window, "R", "description", "=A1")
    original = window.document.check
    press("Ctrl+A Ctrl+C")
    assert "\t'=A1" in QApplication.clipboard().text()
    press("Del")
    assert window.document.check.inputs() == ()
    press("Ctrl+V")
    assert window.document.check == original


def test_no_key_is_lost_after_clicking_a_selected_cell(window):
    table = window.check_editor.sheet
    click(window, "S", "mean")
    QTest.qWait(QApplication.doubleClickInterval() + 20)
    QTest.mouseClick(
        table.viewport(), Qt.LeftButton, pos=table.visualRect(table.currentIndex()).center()
    )
    type_text("1")
    QTest.qWait(QApplication.doubleClickInterval() + 50)
    type_text("80")
    assert window.document.check.variables[1].mean == 180


def test_a_name_being_typed_is_kept_when_another_check_is_chosen(window):
    click(window, "R", "name")
    type_text("Rz")
    press("Ctrl+T")
    assert window.document.project.checks[0].variables[0].name == "Rz"
    assert len(window.check_editor.sheet.selectedIndexes()) == 1


def test_the_stale_result_is_from_before_the_typing(window):
    type_into(window, "modes", "resistance", "1,5*S")
    assert window.check_results.verdict.basis.text().endswith("β = 2.40 < 3.80")


def test_a_block_pasted_into_an_open_cell_fills_the_cells(window):
    QApplication.clipboard().setText("250\t12%\n100\t40%\n")
    click(window, "R", "mean")
    press("F2 Ctrl+V")
    assert "β = 3.00" in headline(window)


def test_an_unfinished_variable_that_nothing_uses_can_be_removed_at_a_click(window):
    trigger(window, "Check", "Add input")
    type_text("X")
    press("Return")
    enter(window, "X", "distribution", "normal")
    take_offer(window, "Remove it")
    assert headline(window) == "FAIL   β = 2.40 < 3.80"


def test_a_solution_of_the_other_sign_is_not_offered_as_safe(window, settle):
    variables = {"R": normal(200, 30), "S": normal(80, 40)}
    overloaded = check(("R", "S + q"), variables, {"q": 10}, solve_for="q")
    window.document.open(Project(checks=(overloaded,)))
    settle(window)
    box = solve_box(window)
    assert box.values["target"].text().startswith("q = −70")  # 120 − 3.8·50
    assert "no positive value" in box.remarks.text()
    assert not box.buttons["target"].isEnabled()


def test_a_percentage_typed_into_a_field_in_per_cent(window, settle):
    made = check(("1 - loss", "0.7"), {"loss": normal(10, 5, unit="%")}, units="convert")
    window.document.open(Project(checks=(made,)))
    enter(window, "loss", "mean", "20%")
    settle(window)
    assert headline(window) == "FAIL   β = 2.00 < 3.80"
