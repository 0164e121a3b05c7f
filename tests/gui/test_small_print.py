"""Descriptions and clauses can be read whole in a small window."""

import pytest
from PySide6.QtWidgets import QApplication

from betaform import load
from betaform_gui.editors.tables import ResultsTable
from betaform_gui.sheet import small_print
from betaform_gui.symbol_painting import label_width, paint_label
from betaform_resources import templates_folder
from support.sheet_window import enter
from support.window import press


@pytest.fixture
def printed(window, monkeypatch):
    """Scroll through the sheet, and give the small print at its left and at its right."""
    rows = {}

    def paint(painter, box, text, names, side):
        assert label_width(painter.font(), text, names) <= box.width(), text
        top = box.top() + window.check_editor.sheet.verticalScrollBar().value()
        rows[side.name, top] = text
        paint_label(painter, box, text, names, side)

    def read():
        sheet = window.check_editor.sheet
        bar, page = sheet.verticalScrollBar(), sheet.viewport().height()
        QApplication.processEvents()
        rows.clear()
        for top in range(0, bar.maximum() + page, page):
            bar.setValue(top)
            sheet.viewport().grab()
        return " ".join(rows[place] for place in sorted(rows))

    window.resize(1280, 640)
    monkeypatch.setattr(small_print, "paint_label", paint)
    return read


@pytest.mark.parametrize("name", ["steel/unrestrained-beam", "ground/retaining-wall"])
def test_every_description_and_clause_is_shown_whole(window, printed, name):
    check = load(templates_folder() / f"{name}.betaform").checks[0]
    window.document.add(check)
    text = printed()
    assert all(", ".join(name for name, _ in each.fills) in text for each in check.choices)
    assert all(each.description in text for each in (*check.inputs(), *check.steps))
    assert all(each.clause in text for each in (*check.steps, *check.conditions, *check.modes))


def test_a_typed_description_wraps_and_is_undone(window, printed):
    words = "The mean strength of the tie, from the mill's certificates for the whole of the batch"
    enter(window, "m", "description", f"{words} twice {words}")
    assert printed() == f"{words} twice {words}"
    press("Ctrl+Z")
    assert printed() == ""


def test_the_factors_keep_their_units_whole(window, settle):
    window.resize(1280, 640)
    window.document.add(load(templates_folder() / "steel" / "restrained-beam.betaform").checks[0])
    settle(window)
    table = next(each for each in window.findChildren(ResultsTable) if each.isVisible())
    last = table.results.columnCount() - 1
    assert "kN/m" in [row[last] for row in table.results.table.rows]
    assert table.columnWidth(last) >= table.sizeHintForColumn(last)


def test_a_condition_that_does_not_hold_has_its_message_beneath_it(window, printed):
    window.document.add(load(templates_folder() / "steel" / "tie.betaform").checks[0])
    assert "The bar is too narrow for these holes" not in printed()
    enter(window, "n", "value", "3")
    assert "The bar is too narrow for these holes" in printed()
