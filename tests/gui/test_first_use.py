"""A new user types as the code prints, pastes a slip, and prints a beam from the gallery."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from support.sheet_window import click, enter, message, offers, take_offer
from support.sheets import fixed, material, permanent, sheet, variable
from support.window import press

INPUTS = material("R", 300), permanent("G", 40), variable("Q", 50), fixed("k", 2)
TIE = sheet(("R", "G + Q"), *INPUTS, method="form", name="My tie")


def test_a_formula_as_printed_is_corrected_by_one_key(window, settle):
    window.document.add(TIE)
    enter(window, ("modes", 0), "resistance", "k R e^(-k)")
    assert "k*R*exp(-k)" in message(window)
    press("Alt+Return")
    assert window.document.check.modes[0].resistance == "k*R*exp(-k)"
    enter(window, ("modes", 0), "resistance", "R/2 k")
    assert "R/2*k  or  R/(2*k)" in message(window)
    assert offers(window) == ["The first", "The second"]
    press("Alt+Return")
    assert window.document.check.modes[0].resistance == "R/2 k"
    take_offer(window, "The second")
    assert window.document.check.modes[0].resistance == "R/(2*k)"
    press("Ctrl+Z")
    assert window.document.check.modes[0].resistance == "R/2 k"


def test_a_unit_that_does_not_fit_is_named_as_typed(window):
    window.document.add(TIE)
    enter(window, "Q", "value", "5 kN/m2")
    assert "you typed 5 kN/m2, but this is in kN." in message(window)


def test_a_bad_line_in_a_paste_waits_and_withholds_the_verdict(window, settle):
    window.document.add(TIE)
    click(window, "inputs", "new")
    press("Esc")
    QGuiApplication.clipboard().setText("a = 1 m, geometry\nW = 9 kN, wnid\nb = 2 m, geometry")
    press("Ctrl+V")
    settle(window)
    check = window.document.check
    assert {"a", "b"} <= set(check.names())
    assert [line.text for line in check.unread] == ["W = 9 kN, wnid"]
    assert window.evaluator.fresh is None


def report_dialog(window):
    window.export_report()
    dialog = QApplication.activeModalWidget()
    rows = map(dialog.items.item, range(dialog.items.count()))
    return dialog, [row.text() for row in rows if row.checkState() == Qt.Checked]


def test_the_report_leaves_the_example_out_and_keeps_the_ticks(launch):
    window = launch()
    dialog, ticked = report_dialog(window)
    assert (len(ticked), window.document.modified) == (3, False)
    dialog.reject()
    window.document.add(replace(TIE, name="Other"))
    window.document.add(TIE)
    dialog, ticked = report_dialog(window)
    assert (ticked, dialog.fields["title"].selectedText()) == (["Other", "My tie"], "My tie")
    QTest.keyClicks(dialog.fields["title"], "Barn")
    QTest.mouseClick(dialog.only_selected, Qt.LeftButton)
    dialog.reject()
    dialog, ticked = report_dialog(window)
    assert (ticked, window.document.project.title) == (["My tie"], "Barn")
    dialog.reject()


def test_a_long_name_takes_more_lines(window, qtbot):
    window.document.add(replace(TIE, name="Edge beam over the loading bay on grid line C"))
    checks = window.project_pane.checks
    qtbot.waitUntil(lambda: checks.rowHeight(1) > checks.rowHeight(0))
