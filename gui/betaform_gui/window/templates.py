"""Open the gallery of member templates, which is loaded only when it is shown."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QVBoxLayout, QWidget

from betaform import Check
from betaform_gui import dialogs
from betaform_gui.document.document import Document
from betaform_gui.window.files import Files

if TYPE_CHECKING:
    from betaform_gui.views.gallery import GalleryDialog


class Templates(QWidget):
    """This holds the gallery's strip, which greets a new user until they start on a check."""

    def __init__(self, document: Document, files: Files, settings: QSettings) -> None:
        super().__init__()
        self._document, self._files, self._settings = document, files, settings
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self.hide()
        document.replaced.connect(self.hide)

    def greet(self) -> None:
        """Show the strip above the example, to a user who has no project of their own yet."""
        if self._files.recent or self._document.modified:
            return
        from betaform_gui.views.gallery import GalleryStrip

        strip = GalleryStrip(self._settings, self._start)
        strip.all_wanted.connect(lambda: self.browse(strip.cards.search.text(), as_new=True))
        strip.dismiss.clicked.connect(self.hide)
        self._column.addWidget(strip)
        self.setFocusProxy(strip.cards.search)
        self.show()
        self.setFocus()

    def browse(self, search: str = "", as_new: bool = False) -> "GalleryDialog":
        """Open the gallery. Enter adds a template to this project, or else starts a new one."""
        from betaform_gui.views.gallery import GalleryDialog

        self._document.leaving.emit()
        own = self._document.check
        dialog = GalleryDialog(self.window(), self._settings, own, self._add, self._start)
        (dialog.new if as_new else dialog.add).setDefault(True)
        dialog.cards.search.setText(search)
        dialogs.open_modal(dialog)
        return dialog

    def save_own(self) -> None:
        """Save the selected check in the office's folder, and show it there."""
        self.browse().save_own()

    def _add(self, check: Check) -> None:
        self.hide()
        self._document.add(check)

    def _start(self, check: Check) -> None:
        self._files.new(check)
