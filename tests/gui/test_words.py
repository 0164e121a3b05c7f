"""On screen, one word stands for one thing."""

import re

from PySide6.QtGui import QAction

from betaform_resources import templates_folder
from support.window import trigger


def test_the_menus_keep_sheet_and_verification_to_their_one_meaning(window):
    texts = [each.text().replace("&", "") for each in window.findChildren(QAction)]
    assert {"Failure modes", "Add failure mode", "Use a code's combinations…"} <= set(texts)
    assert not [text for text in texts if re.search(r"sheet|verifications|\bmend", text, re.I)]


def test_a_template_calls_itself_a_check():
    for path in templates_folder().glob("*/*.betaform"):
        assert "this sheet" not in path.read_text(encoding="utf-8").casefold(), path.name


def test_a_study_names_the_field_that_it_waits_for(window, settle):
    window.files.open_example("cored-column")
    settle(window)
    trigger(window, "Check", "Start a study", "Service life")
    settle(window)
    assert window.study_page.results.answer.summary.text().startswith("Annual target β: ")


def test_a_study_writes_a_factor_as_its_symbol(window, settle):
    window.files.open_example("office-floor")
    settle(window)
    trigger(window, "Check", "Start a study", "Code calibration")
    settle(window)
    assert window.study_page.results.answer.headline.text().startswith("Best: γ_Q = ")
