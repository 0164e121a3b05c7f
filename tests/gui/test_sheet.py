"""Writing a calculation sheet in the window, by keys and clicks."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QPlainTextEdit
from scipy import stats

from betaform import Check, Mode, Project, Variable
from betaform_gui.views.code_dialog import CodeDialog
from support.sheet_window import cell, click, enter, message, offers, shown, take_offer, type_into
from support.window import choose, pause, press, trigger, type_text
from support.written import with_6_10

MANUAL = (Path(__file__).parents[2] / "docs" / "codes.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"\((Ctrl\+\w)\).*?```text\n(.*?)```", MANUAL, re.DOTALL)[:4]


@pytest.fixture
def empty(window):
    """A new check under EN 1990, on the smallest screen that is provided for."""
    window.resize(1280, 640)
    press("Ctrl+T Alt+1")
    type_text("6.10")
    press("Return")
    return window


def paste(keys, text):
    QApplication.clipboard().setText(text)
    press(f"{keys} Ctrl+V")


def line(keys, text):
    press(keys)
    type_text(text)
    press("Return")


@pytest.fixture
def beam(empty):
    for keys, text in BLOCKS:
        paste(keys, text)
    return empty


def formulas(window):
    return [(step.name, step.formula) for step in window.document.check.steps]


def test_the_manuals_beam_misses_the_code_and_meets_the_target(beam, settle):
    assert settle(beam) == "PASS   β = 4.15 ≥ 3.80"
    check, results = beam.document.check, beam.check_results
    assert (check.code, check.periods, check.target_period) == ("en1990-6.10", "convert", 50)
    assert "1.03 in Shear" in results.verdict.code.text()
    sides = [shown(beam, ("modes", 1), key) for key in ("E_d", "R_d", "utilisation")]
    assert sides == ["89.10", "86.13", "✗ 1.03"]
    assert "code's design point" in results.uspace.view.legend.labels
    assert beam.height() == 640


def test_a_step_has_its_value_as_soon_as_it_is_typed(empty):
    line("Ctrl+I", "f = 30 MPa, material")
    line("Ctrl+I", "gamma = 1.5, partial factor")
    line("Ctrl+E", "f_d = f/gamma")
    assert (shown(empty, "f_d", "in_code"), shown(empty, "f_d", "unit")) == ("20.00", "MPa")


def test_an_unknown_name_becomes_a_step_before_its_user(empty):
    line("Ctrl+E", "M = F*z")
    assert offers(empty) == ["Add as input", "Add as step", "All 2 as inputs"]
    take_offer(empty, "Add as step")
    type_text("2*z")
    press("Return")
    assert formulas(empty) == [("F", "2*z"), ("M", "F*z")]
    press("Alt+Return")
    assert [each.name for each in empty.document.check.inputs()] == ["z"]


def test_steps_are_renamed_everywhere_moved_and_copied_to_another_check(beam):
    enter(beam, "x", "name", "x_u")
    assert beam.document.check.conditions[0].holds == "x_u/d <= 0.45"
    click(beam, "x_u", "name")
    assert message(beam).endswith("Used in M_R and condition 1.")
    press("Alt+Up Alt+Up Alt+Up")
    first = formulas(beam)[:2]
    assert [name for name, _ in first] == ["x_u", "w"]
    press("Shift+Down Ctrl+C Ctrl+T Ctrl+E Ctrl+V")
    assert formulas(beam) == first
    assert [step.unit for step in beam.document.check.steps] == ["mm", "kN/m"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("Q = 5 kN, snowy", "'snowy' is no kind"),
        ("Q = 5 kN, snow, wind", "a second time"),
        ("Q = 5 kN, mean 4", "either a value"),
        ("2Q = 5 kN", "name"),
    ],
)
def test_a_line_that_cannot_be_read_stays_to_be_mended(empty, text, reason):
    refusals = []
    empty.check_editor.refused.connect(refusals.append)
    line("Ctrl+I", text)
    assert reason in refusals[0]
    press("F8 F2")
    assert empty.check_editor.sheet.editor.text() == text
    assert not empty.document.check.inputs()


def test_f8_goes_through_the_marks_from_top_to_bottom(empty):
    line("Ctrl+I", "L = 6 m")
    assert shown(empty, "L", "kind") == "choose…"
    assert empty.check_results.verdict.factors.text().startswith("3 marked entries")
    keys = []
    for _ in range(4):
        press("F8")
        keys.append(empty.check_editor.sheet.place[1].key)
    assert keys == ["kind", "resistance", "load", "kind"]


@pytest.mark.parametrize("keys", ["Return F8", "F8"])
def test_f8_after_each_kind_skips_no_input(empty, keys):
    kinds = {"b": "geometry", "k_n": "coefficient", "k_cr": "coefficient", "f": "material"}
    paste("Ctrl+I", "\n".join(f"{name} = 2" for name in kinds))
    press("Ctrl+I F8")
    for kind in kinds.values():
        type_text(kind)
        press(keys)
    assert {each.name: each.kind for each in empty.document.check.inputs()} == kinds
    assert empty.check_editor.sheet.place[1].key == "resistance"


@pytest.mark.parametrize("keys", ["Return F8", "F8"])
def test_f8_takes_the_rest_of_a_row_before_the_next(window, keys):
    press("Ctrl+T")
    for text in ("300", "10%", "150", "25%"):
        type_text(text)
        press(keys)
    variables = window.document.check.variables
    assert [(v.mean, v.cov) for v in variables] == [(300, 0.1), (150, 0.25)]


def test_a_name_with_a_comma_is_mended_in_one_click(empty):
    for keys, typed in [
        ("Ctrl+I", "f_v,k = 4 N/mm2, material"),
        ("Ctrl+I", "f_c,0,k = 21,5 MPa, material"),
        ("Ctrl+E", "f_v,d [MPa] = min(f_v,k, f_c,0,k)/2"),
    ]:
        line(keys, typed)
        assert "A name cannot hold a comma" in message(empty)
        take_offer(empty, "Yes, write that")
    line("Ctrl+E", "t = 2 f_v,d")
    take_offer(empty, "Yes, write that")
    line("Ctrl+E", "u = f_v,d")
    assert "In a name, write _" in message(empty)
    take_offer(empty, "Yes, write that")
    check = empty.document.check
    assert [(c.name, c.value) for c in check.inputs()] == [("f_v_k", 4), ("f_c_0_k", 21.5)]
    assert formulas(empty) == [("f_v_d", "min(f_v_k, f_c_0_k)/2"), ("t", "2*f_v_d"), ("u", "f_v_d")]
    assert not check.unread


def test_characteristic_values_alone_give_beta_through_the_library(empty, settle):
    paste("Ctrl+I", "R = 120 kN, geometry\nG = 100 kN, permanent")
    line("Ctrl+M", "G <= R")
    click(empty, "G", "library")
    press("PgUp Return")
    (weight,) = empty.document.check.variables
    assert (weight.characteristic, weight.action) == (100, "permanent")
    assert weight.source
    settle(empty)
    result = empty.evaluator.fresh
    normal = result.variables["G"]
    assert result.beta == pytest.approx((120 - normal.mean) / normal.std)
    assert shown(empty, "modes", "E_d") == "135.0"
    assert not empty.check_editor.sheet.sheet.find(
        empty.check_editor.parts["inputs"], 1, "library"
    ).isValid()


def test_the_title_renames_the_check_unless_the_name_is_taken(empty):
    for name in ("Beam B1", "Tie", ""):
        click(empty, "basis", "name")
        type_text(name) if name else press("Del")
        press("Return")
        assert [check.name for check in empty.document.project.checks] == ["Tie", "Beam B1"]


def test_a_note_gives_way_to_the_next_key(empty):
    line("Ctrl+I", "L = 1,250 m, geometry")
    assert "1,250" in message(empty)
    press("Up")
    assert "1,250" not in message(empty)


def test_an_annual_load_is_converted_at_a_click(window, settle):
    """The 50-year maximum of a Gumbel load lies ln 50 scales above the annual one."""
    wind = Variable(name="W", distribution="gumbel", mean=60, std=18, period=1, action="wind")
    annual = Check(
        name="Wind",
        modes=(Mode(resistance="240", load="W"),),
        variables=(wind,),
        target_beta=3.8,
        target_period=50,
    )
    window.document.open(Project(checks=(annual,)))
    assert settle(window).startswith("UNRESOLVED")
    take_offer(window, "Convert the loads")
    assert settle(window).startswith("FAIL")
    assert "W converted to 50 years" in window.check_editor.sheet.sheet.index(0, 1).data()
    scale = 18 * math.sqrt(6) / math.pi
    pf = stats.gumbel_r(60 + scale * (math.log(50) - np.euler_gamma), scale).sf(240)
    assert window.evaluator.fresh.beta == pytest.approx(stats.norm.isf(pf), abs=0.005)


def test_the_legend_stands_beside_a_low_plot_and_beneath_a_tall_one(beam, settle):
    view = beam.check_results.uspace.view
    settle(beam)
    assert view.legend.x() >= view.plot.width()
    beam.resize(1280, 1000)
    pause(50)
    assert view.legend.y() >= view.plot.height()


def test_turning_into_a_sheet_asks_for_what_is_missing_and_keeps_the_utilisation(window, settle):
    tie = window.document.check
    variables = (tie.variables[0], replace(tie.variables[1], action="permanent"))
    window.document.edit_item("write", with_6_10(replace(tie, variables=variables), R=1.25))
    written = window.document.check
    trigger(window, "Check", "Use a code's combinations")
    dialog = window.findChild(CodeDialog)
    choose(dialog.code, "EN 1990, 6.10")
    choose(dialog.meanings["R"], "material")
    choose(dialog.meanings["m"], "coefficient")
    assert not dialog.use.isEnabled()
    choose(dialog.stands["R"], "divides R wherever it is used")
    dialog.use.click()
    settle(window)
    assert (window.document.check.code, window.document.check.combinations) == ("en1990-6.10", ())
    strength = window.evaluator.fresh.variables["R"].characteristic
    assert window.evaluator.fresh.code.utilisation == pytest.approx(1.35 * 80 * 1.25 / strength)
    window.document.undo_stack.undo()
    assert window.document.check == written


def test_a_formula_in_a_number_field_keeps_its_value_up_to_date(beam):
    enter(beam, "b", "value", "L/15 + 0[mm]")
    enter(beam, "L", "value", "4.5")
    index = cell(beam, "b", "value")
    assert beam.check_editor.sheet.sheet.looks(index.row())[index.column()].comes_to == "300"


def test_the_keyboard_starts_in_the_sheet(launch):
    assert launch().check_editor.sheet.hasFocus()


def test_the_tables_lend_their_height_to_the_plot_and_get_it_back(launch):
    window = launch()
    results, heights = window.check_results, []
    for height in (900, 560, 900):
        window.resize(1280, height)
        pause(50)
        assert window.height() == height
        heights.append((results.plots.height(), results.tables.height()))
    assert heights[1][1] < heights[0][1]
    assert heights[1][0] > 2 * heights[1][1]
    assert heights[2] == heights[0]


def test_the_notes_take_several_lines(empty):
    editor = type_into(empty, "options", "description", "First")
    press("Return")
    type_text("Second")
    assert isinstance(editor, QPlainTextEdit)
    assert empty.document.current.description == "First\nSecond"
