import math
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader, PdfWriter
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from betaform import Condition, InputError, Mode, Project, Step, Variable, evaluate, load, save
from betaform.data.reading import read_pasted
from betaform.present import sections
from betaform.progress import unwatched
from betaform.project.types import TitleBlock
from betaform.studies.kinds import evaluate_study
from betaform.studies.schedule import Schedule
from betaform.studies.schedule.table import with_members
from betaform.table import Column, Table
from betaform_gui.main import main
from betaform_gui.report import parts, typesetting
from betaform_gui.report.checks import check_parts
from betaform_gui.report.content import report_data
from betaform_gui.views.report_dialog import ReportDialog
from betaform_gui.views.worked_steps import WorkedSteps
from support.chosen import beam
from support.existing import annual, existing, measured, normal, survived
from support.sheets import material, permanent, sheet, slab
from support.window import choose, trigger

TIE = sheet(
    [Mode(resistance="R/1.5", load="G", plain_numbers=[1.5])],
    material("R", 195),
    permanent("G", 100),
    name="Tie",
    method="form",
)


@pytest.fixture
def written(tmp_path):
    def write(project, *checks):
        results = [evaluate(check) for check in checks or project.checks]
        path = tmp_path / "report.pdf"
        path.write_bytes(typesetting.pdf(report_data(project, results, [], unwatched)))
        return path

    return write


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_the_summary_gives_both_verdicts(written):
    """1.35·100 against 195/1.5 is 1.04, while β is about 3.3."""
    summary = pages_of(written(Project(checks=(TIE, replace(TIE, name="B", target_beta=3)))))[0]
    assert all(words in summary for words in ("NOT MET 1.04", "code not met", "Signature"))


def test_the_forms_of_a_report(written):
    def text(form):
        return pages_of(
            written(Project(checks=(slab(method="form"),), report=TitleBlock(form=form)))
        )

    assert "Appendix" in " ".join(full := text("full"))
    assert "log_mean" not in " ".join(full)
    assert "Appendix" not in " ".join(text("standard"))
    assert len(text("one-page")) == 1
    with pytest.raises(InputError, match="one-page"):
        text("short")


def test_a_long_check_gives_its_results_on_one_page_and_works_a_broken_condition(written):
    steps = [Step(name=f"s_{n}", formula=f"R/{n}", clause=f"Rule {n}") for n in range(1, 61)]
    broken = Condition(holds="s_2 < G/2", message="Too strong.")
    check = replace(TIE, steps=steps, conditions=(broken,))
    (page,) = pages_of(written(Project(checks=(check,), report=TitleBlock(form="one-page"))))
    wanted = ("Only results", "Rule 60", "3.25", "hold: 0 of 1", "Too strong.", "135.0 130.0")
    assert [words for words in wanted if words not in page] == []


@pytest.mark.parametrize("form", ["standard", "one-page"])
def test_observations_are_printed_with_dates_sources_and_both_betas(written, form):
    """R is normal, so the reading gives it the mean 245 and the variance 200."""
    strength = Variable(name="R", distribution="normal", mean=230, std=20, kind="material")
    seen = measured("R", 260, 20, date="2026-03-14", source="Lab *report* #7")
    inputs = strength, permanent("G", 170, "")
    check = sheet(("R", "G"), *inputs, observations=(seen,), units="label")
    text = " ".join(pages_of(written(Project(checks=(check,), report=TitleBlock(form=form)))))
    assert all(words in text for words in ("2026-03-14", "Lab *report* #7", "code check ignores"))
    betas = re.search(r"is (\S+) before the observations and (\S+) after", text).groups()
    exact = 60 / math.hypot(20, 17), 75 / math.hypot(200**0.5, 17)
    assert list(map(float, betas)) == pytest.approx(exact, abs=0.03)


def test_a_load_that_is_drawn_each_year_is_not_called_the_maximum_of_the_period(written):
    variables = [normal("R", 100, 10), annual("Q", 50, 0.2)]
    check = existing("R - Q", variables, [survived(20, Q=50)], target_period=10, periods="convert")
    text = " ".join(pages_of(written(Project(checks=(check,)))))
    assert "Q is the maximum over 1 year" in text
    assert "maximum over 10" not in text


def test_a_member_is_printed_by_its_own_name_and_its_sections(tmp_path):
    check = beam()
    rows = read_pasted("Mark,Section,Steel,L\nf_y,IPE300,S355,6\nB2,HE 200 B,S275,7\n")
    study = with_members(Schedule(name="S", check=check.name), rows, "", check)
    project = Project(checks=(check,), studies=(study,))
    data = report_data(project, [], [(study, evaluate_study(study, project))], unwatched)
    (tmp_path / "s.pdf").write_bytes(typesetting.pdf(data))
    table, sheet_of_member = " ".join(pages_of(tmp_path / "s.pdf")).split("member, line 3: B2")
    assert "f_y IPE 300 S355" in table
    assert all(words in sheet_of_member for words in ("HEB 200", "S275"))


def test_symbols_are_set_however_a_text_spells_them():
    found = parts.words("γ_R,h and R_0.05, V_R,x", {"gamma_R_h", "R_0.05", "V_R"})
    assert [run for run in found if run[1]] == [["γ", "R,h"], ["R", "0.05"], ["V", "R"]]


def test_a_margin_has_its_unit_and_a_long_word_stays_on_the_page(written):
    check = replace(TIE, modes=(Mode(g="R - G"),), description="w" * 200)
    page = pages_of(written(Project(checks=(check,))))[0]
    assert "MET: g = 60 kN" in page
    assert "w" * 100 not in page


def test_a_new_section_is_printed(written, monkeypatch):
    table = Table([Column("Seen", numeric=False)], [["a proof load"]])
    added = sections.Section("seen", "Observed", "Seen", lambda _: True, lambda _: table)
    monkeypatch.setattr(sections, "SECTIONS", (*sections.SECTIONS, added))
    assert "a proof load" in " ".join(pages_of(written(Project(checks=(TIE,)))))


def test_long_and_deep_formulas_stay_on_the_page(written):
    long = "sqrt((" + " + ".join(f"{n}*R/G" for n in range(2, 60)) + ")/(R/G + 1))"
    deep = "1/(1 + " * 90 + "R/G" + ")" * 90
    steps = (Step(name="a", formula=long), Step(name="b", formula=deep))
    check = replace(TIE, steps=steps)
    places = []

    def note(text, page, line, *_):
        places.append(page[4] + page[0] * line[4])

    for page in PdfReader(written(Project(checks=(check,)))).pages:
        page.extract_text(visitor_text=note)
    assert len(places) > 1000
    assert max(places) < 595 - 50  # the right margin of A4, in points


def test_a_report_opens_as_the_part_of_the_project_that_it_prints(written):
    project = Project(title="Brücke #1", checks=(TIE, replace(TIE, name="Not for the checker")))
    assert load(written(project, TIE)) == replace(project, checks=(TIE,))


def test_a_report_that_another_program_has_saved_again_still_opens(written, tmp_path):
    again = PdfWriter(clone_from=written(project := Project(checks=(TIE,))))
    again.write(tmp_path / "signed.pdf")
    assert load(tmp_path / "signed.pdf") == project
    again.encrypt("secret")
    again.write(tmp_path / "locked.pdf")
    with pytest.raises(InputError, match="encrypted"):
        load(tmp_path / "locked.pdf")


def test_a_pdf_without_a_project_is_refused_with_the_cause(written, tmp_path):
    other = PdfWriter()
    other.add_blank_page(100, 100)
    other.write(tmp_path / "other.pdf")
    with pytest.raises(InputError, match="no Betaform project"):
        load(tmp_path / "other.pdf")
    (tmp_path / "cut.pdf").write_bytes(written(Project(checks=(TIE,))).read_bytes()[:3000])
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "cut.pdf")


def test_a_damaged_attachment_never_opens_as_another_project(written):
    path = written(project := Project(checks=(TIE,)))
    whole = path.read_bytes()
    start = whole.index(b"stream", whole.index(b"/Type/EmbeddedFile")) + len(b"stream\n")
    refused = 0
    for place in range(start, whole.index(b"endstream", start), 7):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            assert load(path) == project
        except InputError:
            refused += 1
    assert refused > 20


def test_nothing_writes_over_a_report_that_was_opened(written, window, monkeypatch, tmp_path):
    path = written(project := Project(checks=(TIE,)))
    before = path.read_bytes()
    assert main(["check", str(path)]) == 1
    assert main(["report", str(path), "-o", str(path)]) == 2
    with pytest.raises(OSError, match="PDF"):
        save(project, path)
    monkeypatch.setattr("betaform_gui.dialogs.file_to_read", lambda *_: path)
    monkeypatch.setattr("betaform_gui.dialogs.file_to_write", lambda *_: tmp_path / "new.betaform")
    trigger(window, "File", "Open…")
    trigger(window, "File", "Save")
    assert load(tmp_path / "new.betaform") == project
    assert path.read_bytes() == before


def test_the_form_is_chosen_saved_and_undone(window, qtbot):
    trigger(window, "File", "Export report")
    dialog = window.findChild(ReportDialog)
    choose(dialog.form, "One page for each check")
    qtbot.waitUntil(lambda: dialog.status.text() == "1 page.", timeout=30_000)
    dialog.reject()
    assert window.document.project.report.form == "one-page"
    trigger(window, "Edit", "Undo")
    assert window.document.project.report.form == "full"


def test_the_worked_steps_follow_the_check_and_are_copied(window, settle, qtbot):
    window.document.open(Project(checks=(TIE,)))
    settle(window)
    trigger(window, "View", "Worked steps")
    view = window.findChild(WorkedSteps)
    assert "130\u00a0kN" in view.page.document().toRawText()
    window.document.edit_item(
        "edit", replace(TIE, variables=(material("R", 300), TIE.variables[1]))
    )
    settle(window)
    QTest.mouseClick(view.copy_all, Qt.LeftButton)
    copied = QGuiApplication.clipboard().mimeData()
    assert next(line.split() for line in copied.text().splitlines() if line.startswith("R_d")) == [
        "R_d",
        "=",
        "R/1.5",
        "=",
        "(300",
        "kN)/1.5",
        "=",
        "200",
        "kN",
    ]
    assert "γ<sub>G</sub>" in copied.html()
    window.document.edit_item("edit", replace(TIE, steps=(Step(name="x", formula="1 +"),)))
    qtbot.waitUntil(lambda: not view.copy_all.isEnabled())


def test_conditions_that_hold_are_small_and_the_last_plots_share_a_row():
    conditions = Condition(holds="R > 0[kN]"), Condition(holds="R > 900[kN]", code_only=True)
    own = check_parts(evaluate(replace(TIE, conditions=conditions)), "full")
    lines = [line for part in own for line in part.get("lines", ()) if line["ruled"]]
    assert [(line["minor"], line["fails"]) for line in lines] == [(True, False), (False, True)]
    assert len(own[-1]["figures"]) <= own[-1]["columns"]
