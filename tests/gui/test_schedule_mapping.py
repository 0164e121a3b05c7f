"""Settling a schedule's columns and signs, in the window and on the command line."""

import json

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from betaform import load, save
from betaform_gui.main import main
from betaform_gui.views.import_dialog import ImportDialog
from betaform_resources import example_path, templates_folder
from support import concrete_beam
from support.window import choose, click_cell, enter_cell, press, trigger


@pytest.fixture
def pasted(window, qtbot, settle):
    def editor(text):
        QGuiApplication.clipboard().setText(text)
        trigger(window, "File", "Paste table")
        dialog = window.findChildren(ImportDialog)[-1]
        qtbot.waitUntil(lambda: not dialog.background.busy)
        choose(dialog.purpose, "Member schedule")
        QTest.mouseClick(dialog.take, Qt.LeftButton)
        settle(window)
        return window.study_page.editor_for("schedule")

    return editor


def test_suggestions_are_confirmed_saved_reported_and_undone(window, pasted, settle, tmp_path):
    window.document.open(concrete_beam.PROJECT)
    mapping = pasted(concrete_beam.SCHEDULE).mapping
    headline = window.study_page.results.answer.headline
    assert (headline.text(), mapping.isVisible()) == ("UNFINISHED", True)
    assert mapping.model.index(4, 1).data() == "L?"
    QTest.mouseClick(mapping.accept, Qt.LeftButton)
    settle(window)
    assert headline.text() == "4 members: 1 fail, 3 pass"
    save(window.document.project, tmp_path / "p.betaform")
    assert load(tmp_path / "p.betaform") == window.document.project
    main(["report", str(tmp_path / "p.betaform"), "-o", str(tmp_path / "p.pdf")])
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "p.pdf").pages)
    assert "From the check, not the table" in " ".join(text.split())
    trigger(window, "Edit", "Undo")
    settle(window)
    assert (headline.text(), mapping.unsettled) == ("UNFINISHED", 5)


def test_a_column_is_mapped_and_named_by_hand(window, pasted, settle):
    editor = pasted("Mark\tCapacity\tLot\nA\t330\t7\nB\t180\t8\n")  # β = 5 and 2
    table, results = editor.mapping.table, window.study_page.results.table.results
    for row, label in ((1, "m"), (2, "names the rows")):
        click_cell(table, row, "use")
        press("F2")
        choose(table.indexWidget(table.currentIndex()), label)
    enter_cell(table, 1, "unit", "kN")
    settle(window)
    assert [results.text(1, column) for column in (0, 2, 5)] == ["B · 8", "FAIL", "2.00"]
    assert window.document.study.column[1].unit == "kN"
    QTest.mouseClick(editor.show_columns, Qt.LeftButton)
    assert not editor.mapping.isVisible()
    assert editor.isAncestorOf(window.study_page.results.table)


def test_the_signs_are_settled_in_the_form(window, pasted, settle):
    editor = pasted("Mark\tS.mean\nA\t-150\nB\t20\n")
    headline = window.study_page.results.answer.headline
    assert headline.text() == "2 members: 1 unresolved, 1 pass"
    results = window.study_page.results.table.results
    assert [results.text(0, column) for column in (2, 3)] == ["UNRESOLVED", "check signs"]
    choose(editor.form.editor("signs"), "sizes are meant")
    settle(window)
    assert headline.text() == "2 members: 1 fail, 1 pass"


def test_the_flags_that_settle_a_table(window, tmp_path, capsys):
    project, rows = str(tmp_path / "p.betaform"), tmp_path / "rows.csv"
    save(window.document.project, project)
    rows.write_text("Frame,Case,Sm,R_d\n1,a,-80,190\n1,b,80,190\n2,a,9,190\n")
    command = ["check", project, "--table", str(rows), "--json"]
    assert main(command) == 2
    assert "Add --map Sm=S.mean, or --ignore Sm." in capsys.readouterr().err
    assert main([*command, "--map", "Sm=T"]) == 2
    assert main([*command, "--map", "Sm=S.mean", "--ignore", "Sm"]) == 2
    assert main(["check", project, "--ignore", "Sm"]) == 2
    command += ["--map", "Sm=S.mean", "--ignore", "R_d"]
    assert main(command) == 3
    data = json.loads(capsys.readouterr().out)
    assert [(c["name"], c["status"]) for c in data["checks"]] == [
        ("1 · a", "unresolved"),
        ("1 · b", "fail"),
        ("2 · a", "pass"),
    ]
    assert (data["ignored_columns"], "m" in data["from_check"]) == (["R_d"], True)
    main([*command, "--signs", "real", "--name-by", "Case"])
    first = json.loads(capsys.readouterr().out)["checks"][0]
    assert (first["name"], first["beta"]) == ("a", pytest.approx(280 / 50, abs=1e-3))


def test_the_list_of_inputs_opens_on_those_that_fit_the_unit_and_describes_them(window, pasted):
    window.document.add(load(templates_folder() / "timber" / "joist.betaform").checks[0])
    table = pasted("Mark\tCentres (mm)\nJ1\t400\nJ2\t600\n").mapping.table
    click_cell(table, 1, "use")
    press("F2")
    choice = table.indexWidget(table.currentIndex())
    assert choice.currentIndex() == 0
    assert {choice.itemData(row) for row in range(4, 8)} == {"L", "s", "b", "h"}
    choose(choice, "s:  Spacing of the joists")
    assert window.document.study.column[1].use == "s"


@pytest.fixture
def steel_beam(window):
    window.document.open(load(example_path("office-floor")))


def test_no_column_is_left_out_until_the_user_says_so(window, steel_beam, pasted, settle, tmp_path):
    mapping = pasted(
        "Mark,Span (m),Steel,Partitions,Note\nB1,7,S235,3 kN/m,old\nB2,7,S355,4 kN/m,new\n"
    ).mapping
    answer = window.study_page.results.answer
    QTest.mouseClick(mapping.accept, Qt.LeftButton)
    settle(window)
    assert [column.use for column in window.document.study.column] == ["(name)", "L", "", "", ""]
    assert (answer.headline.text(), mapping.unsettled) == ("UNFINISHED", 3)
    assert "'Steel' names a steel grade" in answer.summary.text()
    assert mapping.idle.text() == "No input matches 'Partitions' and 'Note'."
    QTest.mouseClick(mapping.ignore, Qt.LeftButton)
    settle(window)
    assert (answer.headline.text(), mapping.unsettled) == ("UNFINISHED", 1)
    click_cell(mapping.table, 2, "use")
    press("F2")
    choose(mapping.table.indexWidget(mapping.table.currentIndex()), "ignore")
    settle(window)
    named = "Columns ignored: 'Steel', 'Partitions' and 'Note'."
    assert named in answer.summary.text()
    save(window.document.project, tmp_path / "p.betaform")
    main(["report", str(tmp_path / "p.betaform"), "-o", str(tmp_path / "p.pdf")])
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "p.pdf").pages)
    assert named in " ".join(text.split())


def test_grades_are_not_taken_for_the_names_of_the_rows(window, steel_beam, pasted):
    assert pasted("Steel,L\nS235,7\nS355,7\n").mapping.unsettled == 1


def test_a_pass_in_doubt_waits_until_it_is_meant(window, steel_beam, pasted, settle, tmp_path):
    editor = pasted("Mark,L (mm),W (mm3)\nB1,8000,484000\nB2,7000,630000\nB5,5.5,804000\n")
    answer, results = window.study_page.results.answer, window.study_page.results.table.results
    assert answer.headline.text() == "3 members: 1 fail, 1 unresolved, 1 pass"
    assert answer.warning.text().startswith("⚠ B5: β is above")
    assert [results.text(2, column) for column in (3, 4)] == ["UNRESOLVED", "check inputs"]
    assert "Solved W [cm³]" in [column.title for column in results.table.columns]
    answer.use.menu().aboutToShow.emit()
    (meant,) = answer.use.menu().actions()
    meant.trigger()
    settle(window)
    assert answer.headline.text() == "3 members: 1 fail, 2 pass"
    save(window.document.project, tmp_path / "p.betaform")
    assert load(tmp_path / "p.betaform").studies[0].meant == ("B5: 0.0055 804",)
    QTest.mouseClick(editor.show_columns, Qt.LeftButton)
    enter_cell(editor.mapping.table, 2, "unit", "cm3")
    settle(window)
    assert answer.headline.text() == "3 members: 3 unresolved"


def test_the_command_line_names_every_column_that_it_leaves_out(tmp_path, capsys):
    (rows := tmp_path / "rows.csv").write_text("Mark,L,Steel,Note\nB1,7,S235,old\n")
    main(["check", str(example_path("office-floor")), "--table", str(rows), "--json"])
    printed = capsys.readouterr()
    assert json.loads(printed.out)["ignored_columns"] == ["Steel", "Note"]
    assert "'Steel' and 'Note'" in printed.err
    assert "'Steel' names a steel grade" in printed.err
