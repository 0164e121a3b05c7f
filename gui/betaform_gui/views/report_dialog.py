"""Ask for the report's title block and items, and preview it, for File > Export report."""

import base64
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from betaform import load
from betaform.files.atomic import write_atomically
from betaform_gui import dialogs, theme
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.labels import Note, heading
from betaform_gui.models.report_draft import PREVIEW_PPI, Draft
from betaform_gui.report.checks import FORMS
from betaform_gui.report.content import PAPERS
from betaform_gui.widgets import Choice
from betaform_resources import FIRST_EXAMPLE, example_path

_FIELDS = {
    "title": "&Project",
    "job": "&Job number",
    "prepared_by": "P&repared by",
    "checked_by": "C&hecked by",
    "date": "&Date",
    "revision": "Re&vision",
}
_LOGO_SIZE = (900, 300)  # pixels, at most
_LETTER_WIDTH = 8.5  # inches
_TICK = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class ReportDialog(QDialog):
    """This dialog edits the title block, previews the report, and saves it as a PDF."""

    def __init__(
        self,
        parent: QWidget,
        evaluator: Evaluator,
        suggest: Callable[[], Path],
        ticks: dict[str, bool],
    ) -> None:
        """`suggest` gives the PDF's path. `ticks` keeps the user's choice of items, by identity."""
        super().__init__(parent)
        self.setWindowTitle("Export report")
        self._document, self._suggest, self._ticks = evaluator.document, suggest, ticks
        demonstrations = self._set_example_aside()
        self.draft = Draft(evaluator, self, self.devicePixelRatioF())
        self._destination: Path | None = None  # chosen, and waiting for the PDF
        project = self._document.project
        self.fields = {
            key: QLineEdit(getattr(project if key == "title" else project.report, key))
            for key in _FIELDS
        }
        self.fields["date"].setPlaceholderText("today")
        self.paper, self.logo = Choice(), QPushButton(autoDefault=False)
        self.paper.offer(tuple((name, name) for name in PAPERS), project.report.paper)
        self.form = Choice()
        self.form.offer(tuple(FORMS.items()), project.report.form)
        self.items = QListWidget()
        self.items.setAccessibleName("Checks and studies to print")
        theme.show_tick_boxes(self.items)
        for item in self._document.items:
            wanted = ticks.get(item.identity, item.identity not in demonstrations)
            QListWidgetItem(item.name, self.items).setCheckState(_TICK[wanted])
        self.only_selected = QPushButton("&Only the selected one", autoDefault=False)
        self.status, self.preview = Note(lines=3), QScrollArea()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save = buttons.addButton("&Save PDF…", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)

        for key, field in self.fields.items():
            field.textEdited.connect(partial(self._edit, key))
        self.paper.activated.connect(lambda: self._edit("paper", self.paper.currentData()))
        self.form.activated.connect(lambda: self._edit("form", self.form.currentData()))
        self.logo.clicked.connect(self._toggle_logo)
        self.items.setCurrentRow(
            next(
                (
                    i
                    for i, item in enumerate(self._document.items)
                    if item is self._document.current
                ),
                -1,
            )
        )
        self.items.itemChanged.connect(self._tick)
        self.only_selected.clicked.connect(self._choose_selected)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        self.draft.updated.connect(self._refresh)
        self.draft.pages_arrived.connect(self._show_pages)
        self.finished.connect(self.draft.close)
        self._choose()
        self.fields["title"].selectAll()

    def _set_example_aside(self) -> set[str]:
        """Identify the opening example's unchanged checks, once the user has work of their own.

        A project that has no file yet also gives up the example's title, for that work's name.
        """
        document, example = self._document, load(example_path(FIRST_EXAMPLE))
        unchanged = {
            check.identity
            for check in document.project.checks
            if any(check == replace(each, identity=check.identity) for each in example.checks)
        }
        own = [item for item in document.items if item.identity not in unchanged]
        if own and unchanged and not document.path and document.project.title == example.title:
            named = next((item for item in own if item is document.current), own[0])
            document.edit("change the title", replace(document.project, title=named.name))
        return unchanged if own else set()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        form = QFormLayout()
        for key, title in _FIELDS.items():
            form.addRow(title, self.fields[key])
        form.addRow("&Form", self.form)
        form.addRow("P&aper", self.paper)
        form.addRow("&Logo", self.logo)
        left = QVBoxLayout()
        left.addLayout(form)
        for widget in (heading("Print"), self.items, self.only_selected, self.status, buttons):
            left.addWidget(widget)
        self.preview.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.preview.setAccessibleName("Preview")
        self.preview.setMinimumWidth(round(_LETTER_WIDTH * PREVIEW_PPI) + 44)
        row = QHBoxLayout(self)
        row.addLayout(left)
        row.addWidget(self.preview, 1)
        self.resize(1060, min(900, self.screen().availableGeometry().height() - 70))

    def _edit(self, key: str, text: str) -> None:
        project = self._document.project
        if key == "title":
            project = replace(project, title=text)
        else:
            project = replace(project, report=replace(project.report, **{key: text}))
        self._document.edit("change the title block", project, typing=("report", key))

    def _toggle_logo(self) -> None:
        if self._document.project.report.logo:
            self._edit("logo", "")
        elif path := dialogs.file_to_read(
            self, "Logo", self._suggest().parent, "Images (*.png *.jpg *.jpeg *.svg *.bmp)"
        ):
            image, png = QImage(str(path)), QBuffer()
            if image.isNull():
                dialogs.warn(
                    self,
                    f"'{path.name}' could not be read as an image.",
                    "Choose a PNG or JPEG file.",
                )
                return
            if image.width() > _LOGO_SIZE[0] or image.height() > _LOGO_SIZE[1]:
                image = image.scaled(
                    *_LOGO_SIZE,
                    Qt.AspectRatioMode.KeepAspectRatio,
                    Qt.TransformationMode.SmoothTransformation,
                )
            QPixmap.fromImage(image).save(png, "PNG")
            self._edit("logo", base64.b64encode(png.data().data()).decode())
        self._document.end_typing()
        self._refresh()

    def _tick(self, row: QListWidgetItem) -> None:
        item = self._document.items[self.items.row(row)]
        self._ticks[item.identity] = row.checkState() == Qt.CheckState.Checked
        self._choose()

    def _choose(self) -> None:
        ticked = (
            self.items.item(row).checkState() == Qt.CheckState.Checked
            for row in range(self.items.count())
        )
        self.draft.choose(
            [
                item.identity
                for item, wanted in zip(self._document.items, ticked, strict=True)
                if wanted
            ]
        )

    def _choose_selected(self) -> None:
        for row in range(self.items.count()):
            self.items.item(row).setCheckState(_TICK[row == self.items.currentRow()])

    def _refresh(self) -> None:
        ready = self.draft.pdf is not None
        path, self._destination = self._destination, None
        if path and self.draft.is_coming:
            self._destination = path
        self.save.setEnabled(ready or self.draft.is_coming)
        self.preview.setEnabled(ready)  # greys the pages that are out of date
        then = f" It is then saved as {self._destination.name}." if self._destination else ""
        self.status.show_text(
            self.draft.status + then, "muted" if self.draft.is_coming or ready else "doubt"
        )
        self.logo.setText("Remove" if self._document.project.report.logo else "Choose…")
        pdf = self.draft.pdf
        if path and pdf and dialogs.written(self, path, partial(write_atomically, content=pdf)):
            self.accept()

    def _show_pages(self, pages: list[bytes]) -> None:
        sheets, place = QWidget(), self.preview.verticalScrollBar().value()
        column = QVBoxLayout(sheets)
        for png in pages:
            image, sheet = QImage.fromData(png), QLabel()
            image.setDevicePixelRatio(self.devicePixelRatioF())
            sheet.setPixmap(QPixmap.fromImage(image))
            column.addWidget(sheet)
        self.preview.setWidget(sheets)
        self.preview.verticalScrollBar().setValue(place)

    def _save(self) -> None:
        self._destination = None  # an earlier one must not be written while this is chosen
        self._destination = dialogs.file_to_write(
            self, "Save report", self._suggest(), "PDF documents"
        )
        self._refresh()
