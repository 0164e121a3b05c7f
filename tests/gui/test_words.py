"""On screen, one word stands for one thing."""

import re

from PySide6.QtGui import QAction

from betaform_resources import templates_folder


def test_the_menus_keep_sheet_and_verification_to_their_one_meaning(window):
    texts = [each.text().replace("&", "") for each in window.findChildren(QAction)]
    assert {"Failure modes", "Add failure mode", "Use a code's combinations…"} <= set(texts)
    assert not [text for text in texts if re.search(r"sheet|verifications|\bmend", text, re.I)]


def test_a_template_calls_itself_a_check():
    for path in templates_folder().glob("*/*.betaform"):
        assert "this sheet" not in path.read_text(encoding="utf-8").casefold(), path.name
