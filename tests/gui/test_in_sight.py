"""In a small window, a verdict's cause is in sight and a long text can be read whole."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from betaform import load
from betaform.studies.schedule import Schedule, ScheduleColumn
from betaform_gui import dialogs
from betaform_gui.labels import Note, WholeText
from betaform_resources import templates_folder


def test_a_schedule_says_why_a_member_fails(window, settle, tmp_path, monkeypatch):
    joist = load(templates_folder() / "timber" / "joist.betaform").checks[0]
    window.resize(1280, 640)
    window.document.add(joist)
    spans = ScheduleColumn(name="L", unit="m", cells=(3.5, 6.0, "?"))
    window.document.add(Schedule(name="Joists", check=joist.name, column=(spans,)))
    settle(window)
    page = window.study_page.results
    shown = page.table.results
    titles = [column.title for column in shown.table.columns]
    assert titles[:5] == ["Name", "Code", "Utilisation", "Verdict", "Because"]
    for _ in ("under the form", "under the plot"):
        assert page.table.columnViewportPosition(4) + 220 < page.table.viewport().width()
        QTest.mouseClick(window.study_page.editor_for("schedule").show_columns, Qt.LeftButton)
        settle(window)
    failed = dict(zip(titles, shown.table.rows[1], strict=True))
    beta, mode = failed["Because"].split(", ")
    target = next(each.target_beta for each in joist.modes if each.name == mode)
    assert (failed["Verdict"], beta) == ("FAIL", f"β = {failed[f'β, {mode}']} < {target:.2f}")
    assert "By the code: 1 met, 1 not met." in page.answer.summary.text()
    monkeypatch.setattr(dialogs, "table_to_write", lambda *_: tmp_path / "out.csv")
    QTest.mouseClick(page.export, Qt.LeftButton)
    assert (tmp_path / "out.csv").read_text("utf-8-sig").startswith("Line,Name,Verdict,β,")


@pytest.mark.parametrize("words", [3, 60, 400])
def test_a_note_that_is_cut_short_unfolds_by_mouse_and_by_key(qtbot, words):
    note, text = Note(lines=2), " ".join(["<b>word"] * words)
    qtbot.addWidget(note)
    note.resize(400, note.sizeHint().height())
    note.show_text(text)
    note.show()
    note.grab()
    for act, how in ((QTest.mouseClick, Qt.LeftButton), (QTest.keyClick, Qt.Key_Space)):
        act(note, how)
        unfolded = [each for each in note.findChildren(WholeText) if each.isVisible()]
        assert [each.view.toPlainText() for each in unfolded] == [text] * (words > 3)
        for each in unfolded:
            QTest.keyClick(each.view, Qt.Key_Escape)
            assert not each.isVisible()
