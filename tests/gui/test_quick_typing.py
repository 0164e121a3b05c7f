"""Nothing that is typed into the sheet is lost, or goes to another place."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from betaform import InputError, evaluate, load
from betaform_gui.models.verdicts import verdict_of
from support.sheet_window import cell, message
from support.sheets import slab
from support.window import press, type_text


@pytest.fixture
def sheet(window):
    window.resize(1280, 640)
    return window.check_editor.sheet


def lines(keys, *texts):
    press(keys)
    for text in texts:
        type_text(text)
        press("Return")


def constants(window):
    return [each.name for each in window.document.check.constants][1:]


def steps(window):
    return [(each.name, each.formula) for each in window.document.check.steps]


def unread(sheet):
    return [own.cells[-1].label for own in sheet.sheet.lines if "unread" in own.cells[-1].key]


def test_the_lines_after_one_that_cannot_be_read_are_taken_and_it_waits(window, sheet):
    lines("Ctrl+I", "a = 1", "b = 2, geometri", "c = 3", "a = 4")
    lines("Ctrl+E", "s = a + c")
    assert (constants(window), steps(window)) == (["a", "c"], [("s", "a + c")])
    assert unread(sheet) == ["b = 2, geometri", "a = 4"]
    assert "is corrected or removed. 'geometri' is no kind" in message(window)
    press("Ctrl+T Ctrl+PgUp F8 F2 Backspace")
    type_text("y")
    press("Return F8 Del")
    assert (constants(window), unread(sheet)) == (["a", "c", "b"], [])


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("Ctrl+I", "P = 50 kN, imposd"),
        ("Ctrl+M", "Web: 1 <= q <= 2"),
        ("Ctrl+B", "Core: f_ck = 30 MPa, sdt 4"),
    ],
)
def test_a_line_that_cannot_be_read_stops_the_verdict_and_is_saved(
    window, sheet, settle, tmp_path, keys, text
):
    window.document.add(slab(method="form"))
    lines(keys, text)
    settle(window)
    assert verdict_of(window.evaluator.current).word == "INVALID"
    window.document.save(tmp_path / "slab.betaform")
    project = load(tmp_path / "slab.betaform")
    assert project == window.document.project
    with pytest.raises(InputError, match="could not be read, so there is no verdict"):
        evaluate(project.checks[-1])
    press("Ctrl+Z")
    settle(window)
    assert (unread(sheet), window.evaluator.current.problems) == ([], ())
    press("Ctrl+Shift+Z")
    assert unread(sheet) == [text]


def test_a_line_that_cannot_be_read_outlives_a_move_to_another_field(window, sheet):
    press("Ctrl+E")
    type_text("2 x = m")
    window.check_results.setFocus()
    press("Ctrl+I")
    assert unread(sheet) == ["2 x = m"]


@pytest.mark.parametrize(("keys", "part"), [("Ctrl+E", "steps"), ("Ctrl+K", "conditions")])
def test_the_keys_for_adding_work_within_a_line(window, sheet, keys, part):
    press("Ctrl+I")
    type_text("a = 1")
    press(f"Home {keys}")
    assert constants(window) == ["a"]
    assert sheet.place[0].part is window.check_editor.parts[part]


def test_undo_takes_back_the_half_typed_line_and_not_the_one_before(window, sheet):
    lines("Ctrl+I", "a = 1")
    type_text("b = 2")
    press("Ctrl+Z")
    assert (constants(window), sheet.editor.text()) == (["a"], "")
    press("Ctrl+Z")
    assert constants(window) == []


def test_half_a_line_waits_while_another_window_is_read(window, sheet, qtbot):
    press("Ctrl+E")
    type_text("s = 2*")
    qtbot.addWidget(other := QWidget())
    for each in (other, window):
        with qtbot.waitActive(each):
            each.show()
            each.activateWindow()
    type_text("m")
    press("Return")
    assert steps(window) == [("s", "2*m")]


def test_the_sheet_keeps_the_keyboard_if_a_line_ends_while_the_window_is_not_active(
    window, sheet, qtbot
):
    press("Ctrl+E")
    type_text("s = 2*m")
    qtbot.addWidget(other := QWidget())
    with qtbot.waitActive(other):
        other.show()
        other.activateWindow()
    sheet.finish()
    assert window.focusWidget() is sheet


def test_a_click_goes_to_the_cell_that_was_seen_though_the_new_line_moves_it(window, sheet):
    lines("Ctrl+E", "s = m", "t = 2*m")
    aim = sheet.visualRect(cell(window, "t", "formula")).center()
    press("Ctrl+I")
    type_text("a = 1")
    QTest.mouseClick(window.windowHandle(), Qt.LeftButton, pos=sheet.viewport().mapTo(window, aim))
    QApplication.processEvents()
    type_text("3*a")
    assert (constants(window), steps(window)) == (["a"], [("s", "m"), ("t", "3*a")])
