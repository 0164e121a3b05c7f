import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from betaform import Check, gallery, load
from betaform_gui.dialogs import Button
from betaform_gui.views.gallery import GalleryStrip
from support.gallery import add_template, open_gallery
from support.sheet_window import enter
from support.window import press, retype, trigger, type_text


def names(dialog):
    return [each.name for each in dialog.model.rows]


def push(button):
    QTest.mouseClick(button, Qt.LeftButton)


@pytest.fixture
def share(tmp_path):
    (tmp_path / "share").mkdir()
    return tmp_path / "share"


@pytest.fixture
def with_share(window, share, answer):
    """Opens the gallery, and names the office's folder."""

    def opened():
        dialog = open_gallery(window)
        answer(share)
        push(dialog.choose_folder)
        return dialog

    return opened


def listed(dialog, qtbot):
    qtbot.waitUntil(lambda: not dialog.model.is_waiting)
    return [each for each in dialog.model.rows if each.is_office]


def test_every_standard_template_has_a_sentence_and_a_sketch():
    templates = gallery.standard_templates()
    assert len(templates) >= 16
    for each in templates:
        assert each.sentence.endswith("."), each.name
        assert "<svg" in each.sketch, each.name
        assert each.standard, each.name


@pytest.mark.parametrize(
    ("search", "first"),
    [
        ("steel beam", "Restrained steel beam"),
        ("unrestrained", "Unrestrained steel beam"),
        ("concrete beam", "Concrete beam"),
        ("EN1995 post", "Timber post"),
        ("aisc col", "W-shape column"),
    ],
)
def test_the_best_match_comes_first(search, first):
    assert gallery.matching(gallery.standard_templates(), search)[0].name == first


def test_a_new_user_starts_a_member_by_one_click(launch, settle):
    window = launch()
    window.templates.greet()
    QApplication.processEvents()
    strip = window.findChild(GalleryStrip)
    type_text("joist")
    assert "joist" in strip.sentence.text()
    place = strip.cards.visualRect(strip.cards.model().index(0)).center()
    QTest.mouseClick(strip.cards.viewport(), Qt.LeftButton, pos=place)
    assert [check.name for check in window.document.project.checks] == ["Timber joist"]
    assert not strip.isVisible()
    assert "PASS" in settle(window)


def test_a_user_with_a_project_is_not_greeted(window, launch, answer, tmp_path):
    answer(tmp_path / "mine.betaform")
    trigger(window, "File", "Save as")
    later = launch()
    later.templates.greet()
    assert not later.templates.isVisible()


def test_a_template_joins_the_project_and_is_undone(window):
    assert add_template(window, "fillet").name == "Fillet weld"
    assert len(window.document.project.checks) == 2
    press("Ctrl+Z")
    assert [check.name for check in window.document.project.checks] == ["Tie"]


def test_the_keys_move_among_the_cards_and_a_vain_search_takes_nothing(window):
    dialog = open_gallery(window)
    type_text("zeppelin")
    press("Return")
    assert (names(dialog), dialog.add.isEnabled(), dialog.isVisible()) == ([], False, True)
    retype(dialog.cards.search, "timber")
    press("Down End")
    assert "Not checked:" in dialog.about.toPlainText()
    press("Return")
    assert window.document.check.name == "Timber post"


def test_a_new_project_asks_before_unsaved_work_is_lost(window, answer):
    enter(window, "m", "value", "300")
    open_gallery(window, "File", "New from template")
    answer(Button.Cancel)
    type_text("fillet")
    press("Return")
    assert window.document.check.constants[0].value == 300


def test_an_office_saves_a_template_and_takes_it_again(window, share, answer, qtbot):
    enter(window, "options", "not_checked", "Fatigue.")
    answer(share)
    trigger(window, "Project", "Save as template")
    assert load(share / "Tie.betaform").checks == (window.document.check,)
    QApplication.activeModalWidget().reject()
    enter(window, "m", "value", "300")
    dialog = open_gallery(window)
    assert [(each.name, each.not_checked) for each in listed(dialog, qtbot)] == [
        ("Tie", "Fatigue.")
    ]
    seen = answer(Button.No)
    push(dialog.keep)
    assert "Replace it?" in seen[0]
    dialog.activateWindow()
    retype(dialog.cards.search, "office tie")
    press("Return")
    assert [check.constants[0].value for check in window.document.project.checks] == [300, 200]


def test_a_bad_file_is_named_and_the_others_are_there(window, share, with_share, answer, qtbot):
    gallery.save_template(window.document.check, share / "good.betaform")
    (share / "junk.betaform").write_bytes(bytes(range(256)))
    (share / "empty.betaform").touch()
    (share / "folder.betaform").mkdir()
    (share / "odd.betaform").write_text("[[check]]\nname = [1]\n")
    (share / "cut.betaform").write_text('format = 1\n[[check]]\nname = "Cut"\n[check.variables.R')
    dialog = with_share()
    faulty = [each.name for each in listed(dialog, qtbot) if each.fault]
    assert faulty == ["empty", "folder", "junk", "odd"]
    retype(dialog.cards.search, "junk")
    assert "junk.betaform" in dialog.about.toPlainText()
    assert not dialog.add.isEnabled()
    retype(dialog.cards.search, "office cut")
    seen = answer(Button.Ok)
    push(dialog.add)
    assert "cut.betaform" in seen[0]
    assert len(window.document.project.checks) == 1


def test_an_absent_folder_is_named(window, share, with_share, qtbot):
    with_share().reject()
    share.rmdir()
    dialog = open_gallery(window)
    assert not listed(dialog, qtbot)
    assert str(share) in dialog.office.text()
    assert dialog.model.office_fault
    assert dialog.add.isEnabled()


def test_a_share_that_does_not_answer_holds_nothing_up(window, with_share, monkeypatch):
    answered = threading.Event()
    monkeypatch.setattr(gallery, "office_templates", lambda _: answered.wait(60) and {})
    dialog = with_share()
    assert dialog.office.text().startswith("Waiting")
    dialog.activateWindow()
    retype(dialog.cards.search, "fillet")
    press("Return")
    assert window.document.check.name == "Fillet weld"
    answered.set()


def test_a_file_that_stalls_withholds_no_other(share, with_share, qtbot, monkeypatch):
    for name in ("Slow", "Tie"):
        gallery.save_template(Check(name=name), share / f"{name}.betaform")
    answered, read_text = threading.Event(), gallery.read_text

    def stalling(path):
        if path.stem == "Slow":
            answered.wait(60)
        return read_text(path)

    monkeypatch.setattr(gallery, "read_text", stalling)
    dialog = with_share()

    def offered():
        return [each.name for each in dialog.model.rows if each.is_office]

    qtbot.waitUntil(lambda: offered() == ["Tie"])
    assert dialog.office.text() == "Waiting for Slow.betaform…"
    answered.set()
    qtbot.waitUntil(lambda: offered() == ["Slow", "Tie"])
    assert dialog.office.text() == str(share)


@pytest.mark.parametrize(
    ("name", "stem"), [("B1/B2: roof?", "B1 B2 roof"), ("con", "Template con"), ("..", "Template")]
)
def test_a_template_gets_a_file_name_that_every_system_allows(share, name, stem):
    assert gallery.file_for(Check(name=name), share) == share / f"{stem}.betaform"
