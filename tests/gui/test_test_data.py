"""Censored tests, missing values, selected rows and daily records, by command and in the window."""

import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
import xlsxwriter
from pypdf import PdfReader
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from scipy import stats

from betaform import InputError, Project, load, save
from betaform.data.reading import read_pasted
from betaform.editing.checks import new_check
from betaform.studies import imports
from betaform.studies.test_data import RowFilter, compute
from betaform_gui.main import main
from betaform_gui.views.import_dialog import ImportDialog
from support.window import choose, enter_cell, retype, trigger

CUBES = """mix,age (d),f (MPa)
A,7,24
A,7,broke
A,28,36
A,28,38
A,28,40
B,28,45
B,28,47
C,28,52
"""
PULLS = "no;F (kN)\n1;31,5\n2;36,2\n3;≥40\n4;33,0\n5;38,8\n6;>40\n7;35,1\n"
DAYS = [date(2015, 1, 1) + timedelta(day) for day in range(5 * 365 + 61)]  # to the end of February
PEAKS = {date(year, 2, 3): 21.5 + year % 7 for year in range(2015, 2021)}
MAXIMA = list(PEAKS.values())[:5]


def daily(form="%Y-%m-%d", changes=None):
    values = PEAKS | (changes or {})
    rows = (f"{day:{form}},{values.get(day, 3 + n % 97 / 10)}" for n, day in enumerate(DAYS))
    return "day,gust\n" + "\n".join(rows)


@pytest.fixture
def fit(tmp_path, capsys):
    """Runs `betaform fit` on a text, and gives its JSON or else its refusal."""

    def run(table, *flags):
        if isinstance(table, str):
            (tmp_path / "t.csv").write_text(table, encoding="utf-8")
            table = tmp_path / "t.csv"
        status = main(["fit", str(table), *flags, "--json"])
        printed = capsys.readouterr()
        assert status in (0, 2)
        return printed.err if status else json.loads(printed.out)

    return run


@pytest.fixture
def take(window, qtbot, settle):
    """Pastes a table as test data, and gives the study's editor."""

    def paste(text, column=None):
        QGuiApplication.clipboard().setText(text)
        trigger(window, "File", "Paste table")
        dialog = window.findChildren(ImportDialog)[-1]
        qtbot.waitUntil(lambda: not dialog.background.busy)
        choose(dialog.purpose, "Test data")
        if column:
            choose(dialog.column, column)
        QTest.mouseClick(dialog.take, Qt.LeftButton)
        window.activateWindow()
        settle(window)
        return window.study_page.editor_for("test-data")

    return paste


@pytest.fixture
def headline(window, settle):
    def read():
        settle(window)
        return window.study_page.results.answer.headline.text()

    return read


def study_of(text, **settings):
    table = read_pasted(text)
    return imports.with_sample(replace(compute.default(), **settings), table, table.columns[-1], "")


def test_rows_are_selected_by_each_column_and_any_of_its_values(fit):
    assert fit(CUBES, "--where", "Age=28.0", "--where", "mix=a")["mean"] == 38
    both = fit(CUBES, "--where", "age=28", "--where", "mix=B", "--where", "mix=C")
    assert (both["count"], both["mean"]) == (3, 48)
    unclear = fit(CUBES.replace("A,28,40", "A,28?,40"), "--where", "age=28", "--column", "f")
    assert "The first is line 6" in unclear["warnings"][0]
    assert "The column holds 7 and 28" in fit(CUBES, "--where", "age=14")
    assert "No row meets" in fit(CUBES, "--column", "f", "--where", "age=7", "--where", "mix=B")
    assert "'broke' is not a number (line 3" in fit(CUBES, "--column", "f")
    assert fit(CUBES, "--column", "f", "--missing", "broke")["count"] == 7


def test_a_code_is_refused_until_it_is_declared(fit):
    text = "v\n21\n-999\n25\n-999\n23\n27\n"
    assert "-999 (twice)" in fit(text)
    found = fit(text, "--missing", "-999")
    assert (found["count"], found["missing"], found["mean"]) == (4, 2, 24)
    assert fit(text, "--real", "-999")["count"] == 6
    assert "both" in fit(text, "--real", "-999", "--missing", "-999")


def test_censored_tests_are_fitted_and_have_no_moments(fit):
    found = fit(PULLS)
    expected = stats.norm.fit(stats.CensoredData([31.5, 36.2, 33, 38.8, 35.1], right=[40, 40]))
    normal = found["fits"]["normal"]
    assert (normal["mean"], normal["std"]) == pytest.approx(expected, rel=1e-4)
    assert (found["count"], found["censored"]) == (7, 2)
    assert (found["mean"], found["std"], found["moment_fits"]) == (None, None, {})


def test_a_variable_from_censored_tests_has_annex_ds_value():
    result = compute.evaluate(study_of(PULLS), Project())
    made = result.offers[1].into_check(new_check("")).variables[-1]
    fractile = stats.t(made.dof, made.location, made.scale).ppf(0.05)
    assert fractile == pytest.approx(result.data["characteristic"]["normal"], rel=1e-3)
    few = compute.evaluate(study_of("F\n31\n36\n33\n>40\n>40\n"), Project())
    assert not few.offers
    assert any("four tests that are not censored" in warning for warning in few.warnings)


def test_a_year_below_a_high_limit_changes_no_variable():
    def made(text):
        result = compute.evaluate(study_of(text, quantity="annual-maxima"), Project())
        variable = result.offers[0].into_check(new_check("")).variables[-1]
        return variable.location, variable.scale, variable.shape

    years = "v\n21\n25\n23\n27\n22\n30\n24\n"
    assert made(years + "<5000\n") == pytest.approx(made(years), rel=5e-3)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y"])
def test_a_part_of_a_year_is_left_out_and_named(fit, form):
    found = fit(daily(form), "--annual-maxima", "day")
    assert [year["maximum"] for year in found["years"] if year["used"]] == MAXIMA
    assert found["mean"] == pytest.approx(np.mean(MAXIMA))
    assert "2020 (60 of 366 days)" in found["warnings"][0]


def test_a_workbooks_dates_give_the_years(fit, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx", {"default_date_format": "d mmm yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["day", *DAYS])
        sheet.write_column(0, 1, ["gust", *(PEAKS.get(day, day.day / 2) for day in DAYS)])
    found = fit(tmp_path / "t.xlsx", "--annual-maxima", "day")
    assert found["mean"] == pytest.approx(np.mean(MAXIMA))


def test_missing_days_are_no_maxima_and_do_not_cover_a_year(fit):
    text = daily(changes={day: 999.9 for day in DAYS if day.year == 2016 and day.month > 9})
    assert "999.9 (92 times)" in fit(text, "--annual-maxima", "day")
    found = fit(text, "--annual-maxima", "day", "--missing", "999.9")
    assert [year["year"] for year in found["years"] if not year["used"]] == ["2016", "2020"]
    kept = fit(text, "--annual-maxima", "day", "--missing", "999.9", "--least-coverage", "70%")
    assert kept["count"] == 5
    assert "may be too low: 2016" in kept["warnings"][1]


def test_a_storm_in_a_year_that_is_left_out_is_named(fit):
    found = fit(daily(changes={date(2020, 1, 9): 33.0}), "--annual-maxima", "day")
    assert "2020 had a higher value" in found["warnings"][1]


def test_each_choice_of_values_changes_the_fingerprint():
    study = study_of(daily(), quantity="annual-maxima", date_column="day")
    changes = (
        {},
        {"date_column": ""},
        {"year_starts": 7.0},
        {"least_coverage": 0.1},
        {"missing": (3.0,)},
        {"where": (RowFilter(column="day", value="1"),)},
    )
    assert len({replace(study, **each).fingerprint() for each in changes}) == len(changes)


def test_values_that_no_longer_line_up_are_refused():
    study = study_of(CUBES, where=(RowFilter(column="age", value="28"),))
    with pytest.raises(InputError, match="no longer line up"):
        compute.evaluate(replace(study, values=study.values[1:]), Project())


def test_rows_are_selected_in_the_window(window, take, headline, tmp_path):
    editor = take(CUBES, "f")
    assert headline() == "INVALID"
    table = editor.tables["where"]
    table.add_action.trigger()
    table.edit(table.currentIndex())
    choose(table.indexWidget(table.currentIndex()), "age")
    enter_cell(table, 0, "value", "28")
    assert headline().startswith("n = 6, mean 43,")
    save(window.document.project, tmp_path / "p.betaform")
    assert load(tmp_path / "p.betaform") == window.document.project
    trigger(window, "Edit", "Undo")
    assert headline() == "UNFINISHED"


def test_a_daily_record_with_a_code_in_the_window(window, take, headline, tmp_path):
    editor = take("# " + daily("%Y%m%d", {date(2017, 5, 5): -999}))
    assert "-999 (once)" in editor.problem_bar.message.text()
    retype(editor.form.editor("missing"), "-999")
    choose(editor.form.editor("quantity"), "annual maxima of a load")
    headline()
    choose(editor.form.editor("date_column"), "day")
    assert headline().startswith("n = 5, mean 23.9,")
    assert not editor.headings["Prior knowledge of a strength, for Use"].isVisible()
    save(window.document.project, tmp_path / "p.betaform")
    assert load(tmp_path / "p.betaform") == window.document.project
    main(["report", str(tmp_path / "p.betaform"), "-o", str(tmp_path / "p.pdf")])
    assert "too few days" in "".join(p.extract_text() for p in PdfReader(tmp_path / "p.pdf").pages)
    trigger(window, "Edit", "Undo")
    assert headline().startswith("n = 1885,")


def test_censored_tests_are_typed_with_the_systems_decimal_mark(window, headline):
    QLocale.setDefault(QLocale(QLocale.German))
    trigger(window, "Project", "Add study", "Test data")
    form = window.study_page.editor_for("test-data").form
    retype(form.editor("values"), "1,105; 1,2 1,15 ≥ 1,255")
    assert headline() == "n = 4, of which 1 censored"
    assert window.document.study.values[-1] == ">1.255"
    trigger(window, "Edit", "Undo")
    trigger(window, "Edit", "Redo")
    assert form.editor("values").text().endswith("; >1,255")
