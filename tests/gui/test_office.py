import base64

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from betaform import Project, load, save
from betaform_gui.views.library_dialog import LibraryDialog
from betaform_gui.views.report_dialog import ReportDialog
from support.sheet_window import (
    click,
    enter,
    message,
    offers,
    take_offer,
    type_into,
)
from support.sheets import fixed, sheet
from support.window import choose, press, retype, trigger


def push(button):
    QTest.mouseClick(button, Qt.LeftButton)


@pytest.fixture
def opened(qtbot):
    def dialog(window, kind, *path):
        trigger(window, *path)
        made = next(each for each in window.findChildren(kind) if each.isVisible())
        made.activateWindow()
        qtbot.waitUntil(made.isActiveWindow)
        return made

    return dialog


def test_units_are_converted_and_a_mismatch_names_both(window, settle):
    enter(window, "options", "units", "checked")
    enter(window, "m", "unit", "kN")
    enter(window, "R", "unit", "kN")
    enter(window, "S", "unit", "MPa")
    assert all(unit in message(window) for unit in ("kN", "MPa"))
    enter(window, "S", "unit", "daN")
    assert "6.64" in settle(window)  # (200 − 0.8)/√(30² + 0.4²)


def test_a_standard_target_brings_its_period_and_the_loads_follow(window, settle):
    enter(window, "S", "period", "1")
    trigger(window, "Check", "Standard target", "EN 1990", "RC2")
    check = window.document.check
    assert (check.target_beta, check.target_period) == (3.8, 50)
    assert "EN 1990" in check.target_source
    assert "'S' is for 1 year" in message(window)
    take_offer(window, offers(window)[0])
    assert window.document.check.periods == "convert"
    assert not offers(window)
    enter(window, "basis", "target_beta", "3")
    assert window.document.check.target_source == ""


def test_a_library_model_replaces_a_variable_and_is_undone(window, opened):
    before = window.document.check
    dialog = opened(window, LibraryDialog, "Check", "Variable library")
    retype(dialog.search, "concrete compressive")
    retype(dialog.name, "R")
    retype(dialog.characteristic, "many")
    assert not dialog.add.isEnabled()
    retype(dialog.characteristic, "300")
    # ln R has std √ln(1.01) = 0.09975, so the mean is 300·exp(1.6449·0.09975 + 0.004975).
    assert dialog.outcome.text().startswith("Replaces R, with mean 355.3")
    push(dialog.add)
    assert "CodeCal" in window.document.check.variables[0].source
    trigger(window, "Edit", "Undo")
    assert window.document.check == before


def test_a_new_check_is_filled_from_the_library_in_one_visit(window, opened):
    trigger(window, "Project", "Add check")
    type_into(window, "modes", "resistance", "f")
    type_into(window, "modes", "load", "G")
    dialog = opened(window, LibraryDialog, "Check", "Variable library")
    retype(dialog.search, "structural steel yield")
    assert "lack f and G" in dialog.outcome.text()
    assert "model factors" in dialog.outcome.text()
    choose(dialog.names, "f")
    push(dialog.more)
    assert dialog.outcome.text() == "f is added. The formulas still lack G."
    retype(dialog.search, "self-weight of steel")
    retype(dialog.characteristic, "100")
    retype(dialog.unit, "MPa")
    push(dialog.add)
    assert [variable.name for variable in window.document.check.variables] == ["f", "G"]
    assert window.evaluator.fresh.status == "pass"


def test_the_office_keeps_a_model_in_its_own_file(window, opened, tmp_path, monkeypatch):
    path = tmp_path / "ours.toml"
    monkeypatch.setattr("betaform_gui.dialogs.file_to_write", lambda *_: path)
    enter(window, "S", "cov", "25%")
    click(window, "S", "name")
    dialog = opened(window, LibraryDialog, "Check", "Variable library")
    push(dialog.new_file)
    push(dialog.keep)
    assert "cov = 0.25" in path.read_text()
    assert dialog.list.topLevelItem(0).text(1) == "Office"
    dialog.reject()
    path.write_text("[[model]")
    dialog = opened(window, LibraryDialog, "Check", "Variable library")
    assert "ours.toml" in dialog.office.text()
    assert dialog.list.topLevelItemCount() > 40
    dialog.reject()


def test_an_inputs_row_offers_the_offices_own_models(launch, tmp_path, qtbot):
    path = tmp_path / "ours.toml"
    model = '[[model]]\ntitle = "Screed"\naction = "permanent"\ndistribution = "normal"\n'
    path.write_text(f"{model}bias = 1.1\ncov = 0.2\n")
    launch().office_library.use(path)
    window = launch()
    inputs = fixed("R", 150, "kN"), fixed("G", 100, "kN", action="permanent")
    window.document.open(Project(checks=(sheet(("R", "G"), *inputs),)))
    qtbot.waitUntil(lambda: bool(window.office_library.models))
    click(window, "G", "library")
    press("PgUp Return")
    (weight,) = window.document.check.variables
    assert (weight.description, weight.source_set) == ("Screed", "Office")
    assert window.evaluator.fresh.beta == pytest.approx((150 - 110) / 22)

    path.write_text("[[model]")
    QApplication.sendEvent(window, QEvent(QEvent.ActivationChange))
    qtbot.waitUntil(lambda: not window.office_library.models)
    click(window, "G", "name")
    click(window, "G", "distribution")
    assert "The office's models are not offered" in message(window)


def test_the_report_is_previewed_saved_and_its_title_block_kept(
    window, opened, qtbot, tmp_path, monkeypatch
):
    logo = QImage(2000, 500, QImage.Format_RGB32)
    logo.fill(Qt.blue)
    logo.save(str(tmp_path / "logo.jpg"))
    monkeypatch.setattr("betaform_gui.dialogs.file_to_read", lambda *_: tmp_path / "logo.jpg")
    monkeypatch.setattr("betaform_gui.dialogs.file_to_write", lambda *_: tmp_path / "out.pdf")
    dialog = opened(window, ReportDialog, "File", "Export report")
    qtbot.waitUntil(dialog.preview.isEnabled, timeout=30_000)
    retype(dialog.fields["job"], "#1 $x$")
    assert not dialog.preview.isEnabled()  # what was typeset is out of date
    choose(dialog.paper, "Letter")
    push(dialog.logo)
    push(dialog.save)  # while it is being typeset
    assert "saved as out.pdf" in dialog.status.text()
    qtbot.waitUntil((tmp_path / "out.pdf").exists, timeout=30_000)
    assert b"/MediaBox [0 0 612 792]" in (tmp_path / "out.pdf").read_bytes().replace(
        b"Box[", b"Box ["
    )
    save(window.document.project, tmp_path / "kept.betaform")
    block = load(tmp_path / "kept.betaform").report
    assert (block.job, block.paper) == ("#1 $x$", "Letter")
    assert QImage.fromData(base64.b64decode(block.logo)).width() == 900
    for _ in range(3):
        trigger(window, "Edit", "Undo")
    assert window.document.project.report.job == ""


def test_a_check_without_a_result_is_not_printed(window, opened, settle):
    settle(window)
    type_into(window, "modes", "load", "S +")
    dialog = opened(window, ReportDialog, "File", "Export report")
    assert dialog.status.text().startswith("'Tie' has no result")
    assert not dialog.save.isEnabled()
    dialog.reject()


def test_a_table_is_copied_for_a_word_processor_too(window):
    enter(window, "R", "description", "<b>x")
    press("Ctrl+A Ctrl+C")
    assert "<td>&lt;b&gt;x</td>" in QGuiApplication.clipboard().mimeData().html()
