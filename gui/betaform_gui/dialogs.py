"""Show the program's few dialogs. None appears while the user types."""

import os
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMessageBox, QWidget

from betaform.files import stalls
from betaform.files.failures import explain

Button = QMessageBox.StandardButton
_MOST_LINES = 14
T = TypeVar("T")


def message_box(parent: QWidget | None, text: str, detail: str, buttons: Button) -> QMessageBox:
    """Make a box with a message in plain text, without showing it yet."""
    lines = detail.splitlines()
    shown = "\n".join(lines[:_MOST_LINES]) + ("\n…" if len(lines) > _MOST_LINES else "")
    # All goes in the main text: Qt looks for markup in the informative one.
    box = QMessageBox(QMessageBox.Icon.Warning, "Betaform", f"{text}\n\n{shown}", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    drop_icons(box)
    return box


def open_modal(dialog: QDialog) -> None:
    """Show the dialog without waiting for it, and delete it when it closes."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setModal(True)
    drop_icons(dialog)
    dialog.show()


def drop_icons(dialog: QDialog) -> None:
    """Take the style's icons off a dialog's buttons. They are black, even in the dark theme."""
    for box in dialog.findChildren(QDialogButtonBox):
        for button in box.buttons():
            button.setIcon(QIcon())


def warn(parent: QWidget, text: str, detail: str) -> None:
    """Show a message until the user has read it."""
    ask(parent, text, detail, Button.Ok)


def ask(parent: QWidget, text: str, detail: str, buttons: Button) -> Button:
    """Show a question, and give the button that was chosen."""
    return Button(message_box(parent, text, detail, buttons).exec())


def awaited(parent: QWidget, path: Path, work: Future[T]) -> T:
    """Wait for work on a file, and return its result. Raises TimeoutError if the user gives up."""
    if not wait([work], stalls.SECONDS).done:
        detail = "The file is large, or its drive or network share is slow to answer."
        box = message_box(parent, f"Waiting for '{path.name}'…", detail, Button.Cancel)
        box.setIcon(QMessageBox.Icon.Information)
        box.button(Button.Cancel).setText("Stop waiting")
        poll = QTimer(box, interval=50)
        poll.timeout.connect(lambda: box.reject() if work.done() else None)
        poll.start()
        box.exec()
    if not work.done():
        raise stalls.no_answer()
    return work.result()


def written(parent: QWidget, path: Path, write: Callable[[Path], object], advice: str = "") -> bool:
    """Write a file, or say why it could not be."""
    try:
        write(path)
    except OSError as error:
        not_written(parent, path, error, advice)
        return False
    return True


def not_written(parent: QWidget, path: Path, error: OSError, advice: str) -> None:
    """Say why a file could not be written."""
    warn(parent, f"'{path.name}' was not saved.", f"{explain(error)} {advice}".strip())


def file_to_read(parent: QWidget, title: str, folder: Path, filters: str) -> Path | None:
    """Let the user choose a file that exists."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{filters};;All files (*)")
    return Path(name) if name else None


def table_to_write(parent: QWidget, suggestion: Path) -> Path | None:
    """Let the user name an xlsx or CSV file."""
    kinds = {"Excel workbook (*.xlsx)": "xlsx", "CSV (*.csv)": "csv"}
    dialog = QFileDialog(parent, "Export table", str(suggestion), ";;".join(kinds))
    dialog.setDefaultSuffix("xlsx")
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kinds[kind]))
    return _chosen(dialog)


def file_to_write(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    """Let the user name a file, which gets the suggestion's suffix."""
    dialog = QFileDialog(parent, title, str(suggestion), f"{kind} (*{suggestion.suffix})")
    dialog.setDefaultSuffix(suggestion.suffix[1:])
    chosen = _chosen(dialog)
    # Qt takes the ".2" of "beam v1.2" for a suffix, and adds none.
    if chosen and chosen.suffix.lower() != suggestion.suffix:
        chosen = chosen.with_name(chosen.name + suggestion.suffix)
        question = (f"'{chosen.name}' already exists.", "Replace it?", Button.Yes | Button.No)
        exists = os.path.exists(chosen)  # noqa: PTH110 (Path.exists raises in a denied folder)
        if exists and ask(parent, *question) != Button.Yes:
            return None
    return chosen


def _chosen(dialog: QFileDialog) -> Path | None:
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen
