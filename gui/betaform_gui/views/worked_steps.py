"""Show the selected check as the report works it, for View > Worked steps."""

from html import escape

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from betaform.analysis.results import CheckResult
from betaform.present.worked.sheet import worked
from betaform.present.worked.text import as_html, as_text
from betaform_gui import dialogs
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.labels import Note

_TYPING_PAUSE = 200  # milliseconds


class WorkedSteps(QDialog):
    """This window follows the selected check, and copies it for a word processor."""

    def __init__(self, parent: QWidget, evaluator: Evaluator) -> None:
        super().__init__(parent)
        self.setWindowTitle("Worked steps")
        self.resize(820, min(860, self.screen().availableGeometry().height() - 70))
        self._evaluator = evaluator
        self._shown: CheckResult | None = None
        self._owner = self._html = self._text = ""
        self.page, self.status = QTextBrowser(), Note()
        self.page.setAccessibleName("Worked steps")
        self.page.setOpenLinks(False)
        self.page.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse
            | Qt.TextInteractionFlag.TextSelectableByKeyboard
        )
        self.page.document().setDocumentMargin(14)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_all = buttons.addButton(
            "Copy for a &word processor", QDialogButtonBox.ButtonRole.ActionRole
        )
        foot = QHBoxLayout()
        foot.addWidget(self.status, 1)
        foot.addWidget(buttons)
        column = QVBoxLayout(self)
        column.addWidget(self.page, 1)
        column.addLayout(foot)
        dialogs.drop_icons(self)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        self._pause.timeout.connect(self._refresh)
        self.copy_all.clicked.connect(self._copy)
        buttons.rejected.connect(self.reject)
        evaluator.updated.connect(self._follow)

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with what changed while the window was closed."""
        super().showEvent(event)
        self._refresh()

    def _follow(self) -> None:
        if self.isVisible():
            self._pause.start()

    def _refresh(self) -> None:
        outcome = self._evaluator.current
        result = outcome.result if outcome else None
        is_current = bool(outcome and result and not outcome.stale)
        self.copy_all.setEnabled(is_current)
        self.page.setEnabled(is_current or not result)
        stale = result and not is_current
        self.status.show_text("Stale: this is the last valid input." if stale else "", "doubt")
        if not outcome or not result:
            why = "The steps appear once the check is complete." if outcome else "Select a check."
            self._shown = None
            self.page.setHtml(f"<p>{escape(why)}</p>")
        elif result is not self._shown:
            sheet, bar = worked(result), self.page.verticalScrollBar()
            place = bar.value() if outcome.check.identity == self._owner else 0
            self._shown, self._owner = result, outcome.check.identity
            self._html, self._text = as_html(result, sheet), as_text(result, sheet)
            self.page.setHtml(self._html)
            bar.setValue(place)

    def _copy(self) -> None:
        self._refresh()  # an edit may be waiting
        if self.copy_all.isEnabled():
            content = QMimeData()
            content.setHtml(self._html)
            content.setText(self._text)
            QGuiApplication.clipboard().setMimeData(content)
            self.status.show_text("Copied.", "muted")
