"""The gallery of member templates is a strip that greets a new user, and a dialog with all."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from betaform import Check, InputError, gallery
from betaform.files import stalls
from betaform.files.failures import explain
from betaform.gallery import Template
from betaform.number_text import listed
from betaform_gui import dialogs
from betaform_gui.actions import literal
from betaform_gui.dialogs import Button
from betaform_gui.labels import Note, heading
from betaform_gui.models.gallery import GalleryModel
from betaform_gui.views.gallery_cards import Cards

Take = Callable[[Check], object]


class GalleryStrip(QWidget):
    """One row of templates stands above the example. A click on one starts a project with it."""

    all_wanted = Signal()

    def __init__(self, settings: QSettings, start: Take) -> None:
        super().__init__()
        self._start = start
        self.cards = Cards(GalleryModel(settings, self), is_small=True)
        self.cards.setFrameShape(QFrame.Shape.NoFrame)
        self.cards.setFixedHeight(self.cards.card_height)
        self.cards.setMouseTracking(True)
        self.cards.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.cards.search.setFixedWidth(30 * self.fontMetrics().horizontalAdvance("0"))
        self.sentence = Note()
        self.all, self.dismiss = QPushButton("See all…"), QPushButton("Close")
        self.dismiss.setToolTip("Project > Add from template has the gallery at any time.")
        top = QHBoxLayout()
        top.setSpacing(8)
        top.addWidget(heading("Check a member of your own"))
        top.addWidget(self.cards.search)
        top.addWidget(self.sentence, 1)
        top.addWidget(self.all)
        top.addWidget(self.dismiss)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 3, 8, 0)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.cards)
        self.setTabOrder(self.cards.search, self.cards)
        self.cards.taken.connect(self._take)
        self.cards.entered.connect(self.cards.setCurrentIndex)
        self.cards.moved.connect(self._describe)
        self.all.clicked.connect(self.all_wanted)
        self.dismiss.clicked.connect(self.hide)
        self._describe()

    def _describe(self) -> None:
        template = self.cards.current
        self.sentence.show_text(template.fault or template.sentence if template else "")

    def _take(self, template: Template) -> None:
        if check := _read(self, template):
            self._start(check)


class GalleryDialog(QDialog):
    """It shows every template and the office's folder, in which the check `own` can be saved."""

    def __init__(
        self, parent: QWidget, settings: QSettings, own: Check | None, add: Take, start: Take
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Member templates")
        self._own, self._saved = own, ""
        self.model = GalleryModel(settings, self)
        self.cards = Cards(self.model)
        self.about = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.about.setAccessibleName("About the template")
        self.about.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.about.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 12)
        self.office = Note(lines=2)
        self.choose_folder = QPushButton("Office &folder…", autoDefault=False)
        name = f"'{literal(own.name[:24])}'" if own else "a check"
        self.keep = QPushButton(f"&Save {name} to it", autoDefault=False)
        self.keep.setEnabled(own is not None)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.add = buttons.addButton("&Add to this project", QDialogButtonBox.ButtonRole.ActionRole)
        self.new = buttons.addButton("&New project", QDialogButtonBox.ButtonRole.ActionRole)
        for button in buttons.findChildren(QPushButton):
            button.setAutoDefault(False)
        self._lay_out(buttons)

        self.cards.taken.connect(self._press_default)
        self.add.clicked.connect(lambda: self._take(add))
        self.new.clicked.connect(lambda: self._take(start))
        buttons.rejected.connect(self.reject)
        self.cards.moved.connect(self._describe)
        self.model.office_changed.connect(self._show_office)
        self.choose_folder.clicked.connect(self._choose_folder)
        self.keep.clicked.connect(self.save_own)
        self._describe()
        self._show_office()

    def save_own(self) -> None:
        """Save the check in the office's folder, asking for a folder if there is none yet."""
        if not self.model.folder:
            self._choose_folder()
        if not self._own or not self.model.folder:
            return
        path = gallery.file_for(self._own, self.model.folder)
        question = (f"The office has a template '{path.stem}'.", "Replace it?")
        try:
            exists = dialogs.awaited(self, path, stalls.started(path.exists))
            if exists and dialogs.ask(self, *question, Button.Yes | Button.No) != Button.Yes:
                return
            write = partial(gallery.save_template, self._own, path)
            dialogs.awaited(self, path, stalls.started(write))
        except OSError as error:
            dialogs.not_written(self, path, error, "")
        except InputError as error:
            dialogs.warn(self, f"'{path.name}' was not saved.", error.problems[0].message)
        else:
            self._saved = f"Saved as {path}"
            self.cards.search.clear()
            self.model.read_office()

    def take_if_alone(self) -> None:
        """Take the template that the search has found, if there is just one."""
        if self.model.is_waiting:
            once = Qt.ConnectionType.SingleShotConnection
            self.model.office_changed.connect(self.take_if_alone, once)
        elif len(self.model.rows) == 1:
            QTimer.singleShot(0, self, self._press_default)

    def _press_default(self) -> None:
        (self.new if self.new.isDefault() else self.add).click()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        office = QHBoxLayout()
        office.addWidget(self.office, 1)
        office.addWidget(self.choose_folder)
        office.addWidget(self.keep)
        column = QVBoxLayout(self)
        for widget in (self.cards.search, self.cards, self.about):
            column.addWidget(widget)
        column.addLayout(office)
        column.addWidget(buttons)
        self.cards.search.setFocus()
        room = self.screen().availableGeometry()
        width = 150 * self.fontMetrics().horizontalAdvance("0")
        self.resize(min(width, room.width() - 40), min(760, room.height() - 60))

    def _describe(self) -> None:
        template, lines = self.cards.current, []
        if template:
            lines = [
                template.fault and f"{template.path}: {template.fault}",
                template.standard and f"Follows: {template.standard}",
                template.not_checked and f"Not checked: {template.not_checked}",
                *template.description.splitlines(),
            ]
        self.about.setPlainText("\n".join(filter(None, lines)))
        for button in (self.add, self.new):
            button.setEnabled(bool(template and not template.fault))

    def _show_office(self) -> None:
        folder = self.model.folder
        if not folder:
            self.office.show_text("Your office can keep its own templates in a folder.", "muted")
        elif self.model.office_fault:
            self.office.show_text(f"{folder}: {self.model.office_fault}", "fail")
        elif self.model.is_waiting:
            names = (
                listed([path.name for path in self.model.unread], 3) if self.model.unread else ""
            )
            self.office.show_text(f"Waiting for {names or folder}…", "muted")
        else:
            self.office.show_text(self._saved or str(folder), "pass" if self._saved else "muted")

    def _choose_folder(self) -> None:
        start = stalls.first_folder(self.model.folder or Path.home())
        if name := QFileDialog.getExistingDirectory(self, "Office templates", str(start)):
            self._saved = ""
            self.model.use_folder(Path(name))

    def _take(self, take: Take) -> None:
        if (template := self.cards.current) and (check := _read(self, template)):
            self.accept()
            take(check)


def _read(parent: QWidget, template: Template) -> Check | None:
    """Return the template's check, or None after saying why it cannot be had."""
    try:
        return dialogs.awaited(parent, template.path, stalls.started(template.check))
    except (InputError, OSError) as error:
        why = explain(error) if isinstance(error, OSError) else str(error)
        dialogs.warn(parent, f"'{template.name}' cannot be opened.", why)
        return None
