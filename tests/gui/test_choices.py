import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from betaform import Choice, Project, choose, load
from betaform.project.edits import changed_record
from betaform_gui.views.import_dialog import ImportDialog
from support.gallery import add_template
from support.sheet_window import click, enter, message, offers, shown, take_offer, type_into
from support.sheets import factor, fixed, material, permanent, sheet, variable
from support.window import choose as pick
from support.window import press, trigger

SECTION, STEEL = ("choices", 0), ("choices", 1)


def plain_beam():
    """M_Ed = (1.35·10 + 1.5·11)·6²/8 = 135 kNm, so S355 needs 380 cm³."""
    return sheet(
        ("W*f_y/gamma_M0", "(G + Q)*L^2/8"),
        fixed("W", 500, "cm³"),
        fixed("t_f", 10, "mm"),
        fixed("L", 6, "m", description="Span"),
        factor("gamma_M0", 1),
        material("f_y", 355, "MPa", 1.2, 0.05),
        permanent("G", 10, "kN/m"),
        variable("Q", 11, unit="kN/m"),
    )


def beam():
    section = Choice(label="Section", catalogue="i-sections", fills={"W": "W_pl_y", "t_f": "t_f"})
    steel = Choice(label="Steel", catalogue="steel", thickness="t_f", fills={"f_y": "f_y"})
    check = changed_record(plain_beam(), {"choices": (section, steel)})
    return choose(choose(check, "Section", "IPE 300"), "Steel", "S355")


@pytest.fixture
def named(window):
    window.document.open(Project(checks=(beam(),)))
    return window


def size(window, name):
    return float(shown(window, name, "value"))


def test_a_name_fills_its_inputs_is_saved_and_is_undone_in_one_step(named, settle, tmp_path):
    enter(named, SECTION, "name", "ipe400")
    assert size(named, "W") == pytest.approx(1307, rel=1e-3)
    assert size(named, "t_f") == 13.5
    settle(named)
    assert named.evaluator.fresh.code.utilisation == pytest.approx(135 / (1307 * 0.355), rel=1e-3)
    named.document.save(tmp_path / "beam.betaform")
    (saved,) = load(tmp_path / "beam.betaform").checks
    assert (saved.choices[0].name, saved.constants[1].value) == ("IPE 400", 13.5)
    press("Ctrl+Z")
    assert named.document.check == beam()


@pytest.mark.parametrize(
    ("typed", "name"),
    [("HE 200 B", "HEB 200"), ("457x191x67", "UB 457x191x67"), ("ipe 80", "IPE 80")],
)
def test_a_name_is_found_in_its_usual_spellings(named, typed, name):
    enter(named, SECTION, "name", typed)
    assert shown(named, SECTION, "name") == name


@pytest.mark.parametrize(("typed", "name"), [("c35", "C35/45"), ("30", "C30/37"), ("37", "C30/37")])
def test_a_concrete_goes_by_its_cylinder_strength_first(window, typed, name):
    add_template(window, "concrete beam")
    enter(window, ("choices", 0), "name", typed)
    assert window.document.check.choices[0].name == name


def test_an_unknown_name_changes_nothing(named):
    enter(named, SECTION, "name", "IPE 999")
    press("Esc")
    assert named.document.check == beam()


def test_a_thick_flange_lowers_the_strength(named):
    enter(named, SECTION, "name", "uc 356x406x634")  # t_f = 77 mm: EN 1993-1-1, Table 3.1
    assert (size(named, "f_y"), shown(named, STEEL, "name")) == (335, "S355")


def test_typing_over_a_filled_number_gives_up_the_name(named):
    click(named, "W", "value")
    assert "IPE 300" in message(named)
    assert shown(named, "W", "distribution") == "from section"
    type_into(named, "W", "value", "7")
    assert named.document.check.choices[0].name == ""
    press("Esc")
    assert shown(named, SECTION, "name") == "IPE 300"
    enter(named, "W", "value", "700")
    assert [shown(named, each, "name") for each in (SECTION, STEEL)] == ["own values", "S355"]
    assert shown(named, "W", "distribution") == "constant"
    press("Ctrl+Z")
    assert named.document.check == beam()


@pytest.mark.parametrize(
    ("key", "text", "name"),
    [("value", "300", ""), ("mean", "400", ""), ("cov", "8%", "S355"), ("name", "fy", "S355")],
)
def test_a_grade_keeps_its_name_only_while_xk_is_its_own(named, settle, key, text, name):
    enter(named, "f_y", key, text)
    settle(named)
    (strength,) = dict(named.document.check.choices[1].fills)
    is_own = named.evaluator.fresh.variables[strength].characteristic == pytest.approx(355)
    assert (named.document.check.choices[1].name, is_own) == (name, bool(name))


def test_another_unit_keeps_the_name_and_converts_the_number(named):
    enter(named, "W", "unit", "mm3")
    assert size(named, "W") == pytest.approx(628_400, rel=1e-3)
    assert shown(named, SECTION, "name") == "IPE 300"


def test_removing_a_choice_keeps_its_numbers(named, settle):
    click(named, SECTION, "label")
    press("Ctrl+Del")
    settle(named)
    assert [choice.name for choice in named.document.check.choices] == ["S355"]
    assert named.evaluator.fresh.code.utilisation == pytest.approx(135 / (628.4 * 0.355), rel=1e-3)


def test_a_file_with_other_numbers_is_not_shown_under_the_name(window, settle):
    check = beam()
    edited = changed_record(check.constants[0], {"value": 900})
    check = changed_record(check, {"constants": (edited, *check.constants[1:])})
    window.document.open(Project(checks=(check,)))
    settle(window)
    assert shown(window, SECTION, "name") == "not IPE 300"
    click(window, SECTION, "name")
    press("Esc")
    take_offer(window, offers(window)[0])
    assert window.document.check == beam()


def test_what_the_user_types_comes_before_what_the_catalogue_fills(named):
    names = [each.name for each in named.check_editor.parts["inputs"].model.records]
    assert (names[0], names[-2:]) == ("L", ["W", "t_f"])
    click(named, "L", "value")
    assert message(named) == "Span"


def test_a_choice_is_added_to_a_sheet_of_ones_own(window, settle):
    window.document.open(Project(checks=(plain_beam(),)))
    enter(window, "choices", "new", "heb 200")
    ties = {own: key for key, own in window.check_editor.parts["choices"].model.ties(0).items()}
    enter(window, SECTION, ties["W_pl_y"], "W")
    enter(window, SECTION, ties["I_y"], "new")
    assert size(window, "W") == pytest.approx(642.5, rel=1e-3)
    assert size(window, "I_y") == pytest.approx(5696, rel=1e-3)
    enter(window, "choices", "new", "S275")
    ties = {own: key for key, own in window.check_editor.parts["choices"].model.ties(1).items()}
    enter(window, STEEL, ties["f_y"], "f_y")
    assert "thickness" in message(window).lower()
    enter(window, STEEL, "thickness", "t_f")
    settle(window)
    assert window.evaluator.fresh.code.utilisation == pytest.approx(135 / (642.5 * 0.275), rel=1e-3)


def test_a_pasted_column_of_names_becomes_a_schedule(named, qtbot, settle):
    """HEB 200 has 642.5 cm³ and IPE 240 has 366.6, against 135 kNm."""
    rows = "Mark\tSection\tSteel\nB1\tHE 200 B\ts235\nB2\tipe240\tS355\nB3\tIPE 310\tS355\n"
    QGuiApplication.clipboard().setText(rows)
    trigger(named, "File", "Paste table")
    dialog = named.findChild(ImportDialog)
    pick(dialog.purpose, "Member schedule")
    qtbot.waitUntil(dialog.take.isEnabled)
    QTest.mouseClick(dialog.take, Qt.LeftButton)
    settle(named)
    table = named.study_page.results.table.results
    cells = [[table.text(row, n) for n in range(table.columnCount())] for row in range(3)]
    assert {"HEB 200", "S235", "0.89"} <= set(cells[0])
    assert {"IPE 240", "S355", "1.04"} <= set(cells[1])
    assert "'IPE 300' or 'IPE 330'" in " ".join(cells[2])


@pytest.mark.parametrize("heading", ["Section\n", ""])
def test_one_pasted_column_of_names_is_not_split_at_its_spaces(named, qtbot, heading):
    QGuiApplication.clipboard().setText(f"{heading}IPE 300\nHE 200 B\nIPE 240\n")
    trigger(named, "File", "Paste table")
    dialog = named.findChild(ImportDialog)
    qtbot.waitUntil(lambda: "'IPE 300' may be one cell" in dialog.fault.text())
    pick(dialog.separator, "none")
    if not heading:
        QTest.keyClick(dialog.headless, Qt.Key_Space)
    pick(dialog.purpose, "Member schedule")
    qtbot.waitUntil(dialog.take.isEnabled)
    preview = dialog.preview.results
    assert [preview.text(row, 1) for row in range(3)] == ["IPE 300", "HE 200 B", "IPE 240"]


def lightest(window, qtbot):
    trigger(window, "Check", "Find the lightest")
    box = window.check_editor.parts["lightest"].box
    qtbot.waitUntil(lambda: not box.search.background.busy, timeout=60_000)
    return box


def test_the_lightest_section_is_found_taken_and_undone(named, qtbot):
    box = lightest(named, qtbot)  # IPE 240 has 366.6 cm³, and IPE 270 has 484
    assert box.answer.text().startswith("IPE 270 is the lightest")
    QTest.mouseClick(box.apply, Qt.LeftButton)
    assert shown(named, SECTION, "name") == "IPE 270"
    press("Ctrl+Z")
    assert named.document.check == beam()
    assert not box.apply.isEnabled()


@pytest.mark.parametrize(("need", "name"), [("the code", "HEB 180"), ("the target", "HEB 160")])
def test_the_code_and_the_target_can_ask_for_different_sections(named, qtbot, need, name):
    """HEB 160 has 354 cm³, and so a mean resistance of 151 kNm. HEB 140 has 105 kNm.

    The load has a mean of 80 kNm and a deviation of 10, so β is about 4 and 2.
    """
    enter(named, "basis", "target_beta", "3")
    box = lightest(named, qtbot)
    pick(box.series, "HEB")
    pick(box.need, need)
    QTest.mouseClick(box.go, Qt.LeftButton)
    qtbot.waitUntil(box.apply.isEnabled, timeout=60_000)
    assert box.apply.text() == f"Take {name}"


@pytest.mark.parametrize("by_edit", [False, True])
def test_a_search_shows_progress_and_can_be_stopped(named, qtbot, monkeypatch, by_edit):
    def endless(*request):
        while True:
            request[-1](0.5)
            time.sleep(0.002)

    monkeypatch.setattr("betaform_gui.document.lightest_search.find_lightest", endless)
    named.check_editor.sheet.setFocus()
    press("Ctrl+Shift+L")
    box = named.check_editor.parts["lightest"].box
    qtbot.waitUntil(lambda: box.progress.isVisible() and box.progress.value() == 500)
    assert (box.go.text(), box.answer.text()) == ("Stop", "Trying IPE 270 (10 of at most 18)…")
    enter(named, "L", "value", "7") if by_edit else QTest.mouseClick(box.go, Qt.LeftButton)
    assert (box.go.text(), box.apply.isEnabled()) == ("Find", False)
    assert ("has changed" in box.answer.text()) == by_edit
