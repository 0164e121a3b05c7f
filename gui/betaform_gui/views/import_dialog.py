"""This dialog shows how a table was read, and asks what it is for."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QVBoxLayout,
    QWidget,
)

from betaform import InputError
from betaform.data.preview import preview_table
from betaform.data.reading import SEPARATORS, DataTable, read_pasted, read_table, sheets_of
from betaform.files import stalls
from betaform.files.text import CODE_PAGES
from betaform.project.studies import Study
from betaform.studies import imports
from betaform.studies.kinds import KINDS, TABLE_KINDS
from betaform.studies.schedule import ASK, Schedule
from betaform.studies.schedule.table import with_members
from betaform.studies.test_data import MeasuredData
from betaform_gui import dialogs, theme
from betaform_gui.document.background import Background, problems_of
from betaform_gui.document.document import Document
from betaform_gui.editors.tables import ResultsTable
from betaform_gui.labels import Note
from betaform_gui.models.results import NO_TABLE
from betaform_gui.widgets import Choice

_AUTOMATIC = ("", "automatic")
_PURPOSES = (
    "What is the table for? A member schedule checks each row as a member. Test data fits a "
    "distribution to one column of measured values."
)
_ENCODINGS = {"utf-8": "UTF-8", **CODE_PAGES}


class ImportDialog(QDialog):
    """This dialog previews `source`, which is a file or the clipboard's text."""

    def __init__(self, parent: QWidget, document: Document, source: Path | str) -> None:
        super().__init__(parent)
        self._document, self._source = document, source
        self._label = source.name if isinstance(source, Path) else "pasted"
        self._table: DataTable | None = None
        self.setWindowTitle(f"Table: {self._label}")
        self.background = Background(self)
        self.purpose, self.column, self.sheet, self.separator, self.mark, self.encoding = (
            Choice() for _ in range(6)
        )
        self.preview, self.notes, self.fault = (
            ResultsTable("Preview"),
            Note(lines=3),
            Note(2, "fail"),
        )
        self.headless = QCheckBox("&No headings: the first line is data")
        theme.show_tick_boxes(self.headless)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.take = buttons.addButton("&Take the table", QDialogButtonBox.ButtonRole.AcceptRole)
        sheets = _sheets(parent, source) if isinstance(source, Path) else ()
        # Only a selected study says what the table is for; otherwise the user is asked.
        kind = study.kind if (study := document.study) and study.kind in TABLE_KINDS else ""
        purposes = ((each, KINDS[each].title) for each in TABLE_KINDS)
        self.purpose.offer((("", "choose…"), *purposes), kind)
        self.separator.offer((_AUTOMATIC, *((name, name) for name in SEPARATORS)), "")
        self.separator.setEnabled(not sheets)
        self.sheet.offer((_AUTOMATIC, *((name, name) for name in sheets)), "")
        self.sheet.setEnabled(len(sheets) > 1)
        self.mark.offer((_AUTOMATIC, (".", "point"), (",", "comma")), "")
        self.encoding.offer((_AUTOMATIC, *_ENCODINGS.items()), "")
        self.encoding.setEnabled(isinstance(source, Path) and not sheets)

        column = QVBoxLayout(self)
        reading = {
            "&Worksheet": self.sheet,
            "&Separator": self.separator,
            "&Decimal mark": self.mark,
            "&Encoding": self.encoding,
        }
        column.addLayout(_row(reading))
        column.addWidget(self.headless)
        column.addWidget(self.preview, 1)
        column.addWidget(self.notes)
        column.addLayout(_row({"&Use as": self.purpose, "C&olumn": self.column}))
        column.addWidget(self.fault)
        column.addWidget(buttons)
        self.resize(860, 560)
        self.purpose.setFocus()
        for choice in reading.values():
            choice.activated.connect(self._read)
        for choice in (self.purpose, self.column):
            choice.activated.connect(self._try_out)
        self.headless.toggled.connect(self._read)
        buttons.accepted.connect(self._take)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.background.shut_down)
        self._read()

    def _read(self) -> None:
        source = self._source
        sheet, separator, mark, encoding = (
            c.currentData() or None for c in (self.sheet, self.separator, self.mark, self.encoding)
        )
        headless = self.headless.isChecked()

        def read() -> DataTable:
            if isinstance(source, Path):
                return read_table(
                    source,
                    sheet=sheet,
                    decimal_mark=mark,
                    encoding=encoding,
                    separator=separator,
                    headless=headless,
                )
            return read_pasted(source, decimal_mark=mark, separator=separator, headless=headless)

        self._table = None
        self.take.setEnabled(False)
        self.preview.show_table(NO_TABLE)
        self.notes.show_text("Reading…")
        self.fault.show_text("")
        self.background.start(lambda _: [read()], self._show, self._ended)

    def _show(self, table: DataTable) -> None:
        self._table = table
        self.preview.show_table(preview_table(table))
        self.notes.show_text(" ".join((f"{len(table.lines):,} rows.", *table.notes)))
        names = tuple((str(i), c.name) for i, c in enumerate(table.columns) if c.is_numeric)
        self.column.offer((_AUTOMATIC, *names), "")
        self._try_out()

    def _ended(self, error: Exception | None) -> None:
        if error:
            self.notes.show_text("")
            self._refuse(error)

    def _refuse(self, error: Exception) -> None:
        problem = problems_of(error)[0]
        self.fault.show_text(
            f"Line {problem.line}: {problem.message}" if problem.line else problem.message,
            "fail",
        )
        self.take.setEnabled(False)
        if problem.field == "separator":
            self.separator.setFocus()

    def _filled(self, table: DataTable) -> Study:
        kind, study = self.purpose.currentData(), self._document.study
        if not study or study.kind != kind:
            study = KINDS[kind].default()
        if isinstance(study, Schedule):
            check = self._document.check or next(iter(self._document.project.checks), None)
            study = replace(study, check=study.check or (check.name if check else ""))
            check = study.check_in(self._document.project)
            study = replace(study, other_columns=ASK)
            return with_members(study, table, self._label, check)
        assert isinstance(study, MeasuredData)
        chosen = self.column.currentData()
        column = table.columns[int(chosen)] if chosen else imports.sample_column(table, None)
        self.column.setItemText(0, "automatic" if chosen else f"automatic: {column.name}")
        return imports.with_sample(study, table, column, self._label)

    def _try_out(self) -> None:
        self.column.setEnabled(self.purpose.currentData() == MeasuredData.kind)
        if self._table and not self.purpose.currentData():
            self.fault.show_text(_PURPOSES, "text")
            self.take.setEnabled(False)
        elif self._table:
            try:
                imports.require_room(self._filled(self._table))
            except InputError as error:
                self._refuse(error)
            else:
                self.fault.show_text("")
                self.take.setEnabled(True)

    def _take(self) -> None:
        if self._table:
            study, current = self._filled(self._table), self._document.current
            if current and current.identity == study.identity:
                self._document.edit_item("take a table", study)
            else:
                self._document.add(study)
            self.accept()


def _row(choices: dict[str, Choice]) -> QHBoxLayout:
    row = QHBoxLayout()
    for title, choice in choices.items():
        label = QLabel(title)
        label.setBuddy(choice)
        row.addWidget(label)
        row.addWidget(choice, 1)
    return row


def _sheets(parent: QWidget, path: Path) -> tuple[str, ...]:
    try:
        return dialogs.awaited(parent, path, stalls.started(partial(sheets_of, path)))
    except TimeoutError:
        return ()
