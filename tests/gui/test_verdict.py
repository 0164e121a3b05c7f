"""The two verdicts of a sheet, and the plots and tables beside it."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from betaform import Project
from betaform.analysis.batches import with_overrides
from support.roof import roof
from support.sheets import fixed, sheet, variable
from support.window import press


def opened(window, settle, **values):
    window.document.open(Project(checks=(with_overrides(roof(method="form"), values),)))
    settle(window)
    return window.check_results


def test_no_tick_stands_beside_a_code_check_that_is_not_met(window, settle):
    card = opened(window, settle, P=80.0, limit=20.0).verdict
    assert (card.headline.verdict.word, card.code.verdict.word) == ("PASS", "NOT MET")
    assert "pass" not in (card.headline.verdict.icon, card.headline.verdict.ink)
    assert f"{1.35 * 100 / (0.6 * 12 * 24 / 1.3):.2f} in Strength" in card.code.text()
    (row,) = window.project_pane.checks.items.rows
    assert (row.icon, row.figure) == ("fail", f"code {1.35 * 100 / (0.6 * 12 * 24 / 1.3):.2f}")
    assert "Reliability PASS" in row.summary
    assert "Code NOT met" in row.summary


def test_a_note_on_the_method_is_no_warning(window, settle):
    loads = (variable("Q", 1), variable("S", 1, "snow"))
    window.document.open(Project(checks=(sheet(("R", "Q + S"), fixed("R", 4.5, "kN"), *loads),)))
    settle(window)
    results = window.check_results
    assert "For β the maxima" in results.verdict.warning.text()
    assert "⚠" not in results.verdict.warning.text()
    assert not results.tables.isTabVisible(results.tables.indexOf(results.warnings))
    assert window.project_pane.checks.items.rows[0].icon == "pass"


def test_the_plots_and_factors_turn_to_a_mode_with_its_own_target(window, settle):
    results = opened(window, settle)
    assert "target β 3.80" in results.uspace.view.legend.labels
    QTest.keyClick(results.part_choice, Qt.Key_Down)
    assert "target β 1.50" in results.uspace.view.legend.labels
    strength = results.pages["factors"].table.results.table.rows[0]
    assert (strength[0], float(strength[2])) == ("f", 0)  # it plays no part in the stretch


def test_the_plots_open_on_the_mode_that_gives_the_verdict(window, settle):
    results = opened(window, settle, limit=3.0)  # the mean stress is about 4 MPa
    assert results.part_choice.currentText() == "Stretch"
    assert "target β 1.50" in results.uspace.view.legend.labels
    QTest.keyClick(results.part_choice, Qt.Key_Up)
    assert "target β 3.80" in results.uspace.view.legend.labels


def test_the_factors_come_back_on_a_check_without_warnings(window, settle):
    results = opened(window, settle)
    results.tables.setCurrentWidget(results.warnings)
    press("Ctrl+T")
    settle(window)
    assert results.tables.currentWidget() is results.pages["factors"]
    assert not results.tables.isTabVisible(results.tables.indexOf(results.warnings))


def test_further_tables_have_a_tab_only_while_they_are_chosen(window, settle):
    results = opened(window, settle)
    tabs = results.tables

    def titles():
        return [tabs.tabText(i) for i in range(tabs.count()) if tabs.isTabVisible(i)]

    assert titles() == ["Factors", "Code", "Modes", "Warnings"]
    next(each for each in results.more.menu().actions() if each.text() == "Situations").trigger()
    assert titles()[-1] == "Situations"
    assert tabs.currentWidget().table.results.table.rows[0][0] == "Strength"
    QTest.mouseClick(tabs.tabBar(), Qt.LeftButton, pos=tabs.tabBar().tabRect(0).center())
    assert titles() == ["Factors", "Code", "Modes", "Warnings"]
    assert results.minimumSizeHint().height() < 540


def test_the_code_s_figure_is_not_cut_off_for_the_words_on_observations(window, settle):
    window.files.open_example("cored-column")
    settle(window)
    card = window.check_results.verdict.code
    assert card.figure_within(1000) == "1.50, ignores observations"
    assert card.figure_within(80) == "1.50"
