"""Make the manual's pictures. On Linux without a screen: xvfb-run -a python tests/screenshots.py"""

import os
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from betaform_gui.application import start

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def shoot(window, name):
    QTest.qWait(300)
    while not window.evaluator.idle:
        QTest.qWait(50)
    QTest.qWait(300)
    IMAGES.mkdir(exist_ok=True)
    window.grab().save(str(IMAGES / f"{name}.png"))


def main():
    window = start(QApplication([]), None)
    window.set_theme("light")
    window.resize(1366, 740)
    window.check_editor.variables.go_to(3, "cov")
    shoot(window, "check")
    window.files.open_example("ang-safety-factors")
    shoot(window, "study")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["BETAFORM_HOME"]:
        main()
