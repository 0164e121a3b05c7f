"""Ask which code page a project file is in, showing how each would read it."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from betaform.files.text import CODE_PAGES
from betaform_gui.labels import Label
from betaform_gui.widgets import Choice

_MOST_LINES = 200


class EncodingDialog(QDialog):
    """This dialog shows, from `readings`, how each possible code page reads the file's lines."""

    def __init__(self, parent: QWidget, name: str, readings: dict[str, list[str]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose the encoding")
        self._readings = readings
        question = Label(
            f"'{name}' was saved in an old code page, and does not say which. Choose the one in "
            "which these lines read correctly. Betaform will save the file as UTF-8.",
            wrap=True,
        )
        self.page = Choice()
        pages = tuple((page, f"{CODE_PAGES[page]} ({page})") for page in readings)
        self.page.offer(pages, pages[0][0])
        self.lines = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.lines.setAccessibleName("Lines that depend on the encoding")
        button = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(button.Open | button.Cancel)
        form = QFormLayout()
        form.addRow("&Encoding", self.page)
        column = QVBoxLayout(self)
        column.addWidget(question)
        column.addLayout(form)
        column.addWidget(self.lines)
        column.addWidget(buttons)
        self.resize(560, 340)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.page.currentIndexChanged.connect(self._show_lines)
        self._show_lines()

    def chosen(self) -> str | None:
        """Show the dialog, and give the code page, or None if it was cancelled."""
        page = str(self.page.currentData()) if self.exec() else None
        self.deleteLater()
        return page

    def _show_lines(self) -> None:
        lines = self._readings[self.page.currentData()][:_MOST_LINES]
        self.lines.setPlainText("\n".join(line[:300] for line in lines))
