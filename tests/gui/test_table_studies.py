import json

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtTest import QTest

from betaform import save
from betaform.data.reading import read_table
from betaform_gui.main import main
from betaform_gui.views.import_dialog import ImportDialog
from support.window import choose, retype, trigger

MEMBERS = "Level 2\nname\tm\n=A1\t330\nB\t180\nC\t280\n"  # β = 5, 2 and 4


@pytest.fixture
def paste(qtbot):
    def dialog(window, text):
        QGuiApplication.clipboard().setText(text)
        trigger(window, "File", "Paste table")
        made = window.findChildren(ImportDialog)[-1]
        qtbot.waitUntil(lambda: not made.background.busy)
        return made

    return dialog


@pytest.fixture
def scheduled(window, paste, settle):
    dialog = paste(window, MEMBERS)
    assert "skipped" in dialog.preview.results.text(0, 3)
    choose(dialog.purpose, "Member schedule")
    QTest.mouseClick(dialog.take, Qt.LeftButton)
    settle(window)
    return window.study_page.results


def test_pasted_tests_become_a_variable_of_a_check(window, paste, settle):
    dialog = paste(window, "R\n190,5\n200,5\n210,5\n195,5\n205,5\n")
    choose(dialog.purpose, "Test data")
    QTest.mouseClick(dialog.take, Qt.LeftButton)
    settle(window)
    assert window.study_page.results.answer.headline.text().startswith("n = 5, mean 200.5")
    trigger(window, "Project", "Use the study", "R, predictive normal", "Tie")
    variable = window.document.check.variables[0]
    assert (variable.distribution, variable.dof, variable.location) == ("student", 4, 200.5)
    trigger(window, "Edit", "Undo")
    trigger(window, "Edit", "Undo")
    assert not window.document.project.studies


def test_a_small_sample_can_be_typed_and_a_large_one_is_kept_from_it(window, paste, settle):
    trigger(window, "Project", "Add study", "Test data")
    values = window.study_page.editor_for("test-data").form.editor("values")
    retype(values, "30; 34; 29; 35")
    settle(window)
    headline = window.study_page.results.answer.headline
    assert headline.text().startswith("n = 4, mean 32,")
    QTest.mouseClick(paste(window, "R\n" + "30\n31\n35\n" * 100).take, Qt.LeftButton)
    settle(window)
    assert headline.text().startswith("n = 300, mean 32,")
    assert not values.isVisible()
    trigger(window, "Edit", "Undo")
    assert values.text() == "30; 34; 29; 35"


def test_an_ambiguous_table_waits_for_its_decimal_mark(window, paste, qtbot):
    dialog = paste(window, "f\n1,200\n1,350\n1,410\n")
    assert dialog.fault.text()
    assert not dialog.take.isEnabled()
    choose(dialog.mark, "comma")
    choose(dialog.purpose, "Test data")
    qtbot.waitUntil(dialog.take.isEnabled)
    assert dialog.preview.results.text(0, 1) == "1.2"
    dialog.reject()


def test_a_schedule_sorts_and_shows_the_selected_member(scheduled, qtbot):
    table, header = scheduled.table, scheduled.table.horizontalHeader()
    assert scheduled.answer.headline.text() == "3 members: 1 fail, 2 pass"
    place = QPoint(header.sectionViewportPosition(3) + 15, 8)
    QTest.mouseClick(header.viewport(), Qt.LeftButton, pos=place)
    assert [table.results.text(row, 5) for row in range(3)] == ["2.00", "4.00", "5.00"]
    QTest.mouseClick(
        table.viewport(), Qt.LeftButton, pos=table.visualRect(table.results.index(1, 1)).center()
    )
    scheduled.figure_tabs.setCurrentIndex(1)
    qtbot.waitUntil(lambda: scheduled.panel.view.figure.caption.startswith("C, by FORM"))


def test_a_dropped_table_is_previewed(window, qtbot, tmp_path):
    (tmp_path / "Cores.CSV").write_text("f\n31\n35\n33\n")
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(tmp_path / "Cores.CSV"))])
    window.dropEvent(QDropEvent(QPointF(9, 9), Qt.CopyAction, content, Qt.NoButton, Qt.NoModifier))
    qtbot.waitUntil(
        lambda: any(d.preview.results.rowCount() for d in window.findChildren(ImportDialog))
    )
    window.findChild(ImportDialog).accept()
    assert window.document.check.name == "Tie"


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_a_schedule_is_exported_with_names_as_text(scheduled, answer, tmp_path, suffix):
    answer(tmp_path / f"out.{suffix}")
    QTest.mouseClick(scheduled.export, Qt.LeftButton)
    table = read_table(tmp_path / f"out.{suffix}")
    assert table.column("Name").texts[0] == "=A1"
    assert table.column("β").numbers.tolist() == pytest.approx([5, 2, 4], abs=1e-6)


def test_a_schedule_is_in_the_report(window, scheduled, tmp_path):
    save(window.document.project, tmp_path / "p.betaform")
    main(["report", str(tmp_path / "p.betaform"), "-o", str(tmp_path / "p.pdf")])
    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "p.pdf").pages)
    assert "=A1" in text
    assert "provisional" not in text


def test_the_commands_that_read_a_table(window, tmp_path, capsys):
    project, rows = str(tmp_path / "p.betaform"), tmp_path / "rows.csv"
    save(window.document.project, project)
    rows.write_text("name;m\nA;330\nB;180,0\nC;280\n", encoding="utf-16")
    assert main(["check", project, "--table", str(rows), "--json"]) == 1
    checks = json.loads(capsys.readouterr().out)["checks"]
    assert [each["beta"] for each in checks] == pytest.approx([5, 2, 4], abs=1e-3)
    assert main(["fit", str(rows), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["mean"] == pytest.approx(790 / 3)
    rows.write_text("name,m\nA,330\nB,?\nC,280\n")
    assert main(["check", project, "--table", str(rows)]) == 2
    printed = capsys.readouterr()
    assert "line 3" in printed.err
    assert "2 pass" in printed.out


def test_the_command_warns_of_a_value_apart_from_its_column(window, tmp_path, capsys):
    project, rows = str(tmp_path / "p.betaform"), tmp_path / "rows.csv"
    save(window.document.project, project)
    rows.write_text("name,m\nA,1650\n" + "".join(f"B{n},330\n" for n in range(7)))
    for flags in ([], ["--json"]):
        assert main(["check", project, "--table", str(rows), *flags]) == 0
        assert "A: Column 'm' has 1650, but" in "".join(capsys.readouterr())


def test_the_use_of_a_table_is_asked_unless_a_study_says_it(window, paste, settle):
    dialog = paste(window, MEMBERS)
    assert (dialog.purpose.currentText(), dialog.take.isEnabled()) == ("choose…", False)
    assert dialog.fault.text().startswith("What is the table for?")
    choose(dialog.purpose, "Member schedule")
    QTest.mouseClick(dialog.take, Qt.LeftButton)
    settle(window)
    again = paste(window, MEMBERS)
    assert (again.purpose.currentText(), again.take.isEnabled()) == ("Member schedule", True)
