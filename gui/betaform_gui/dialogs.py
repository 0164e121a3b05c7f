"""The few dialogs. None appears while the user types."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from betaform.project.storage import explain

Button = QMessageBox.StandardButton
_MOST_LINES = 14


def message_box(parent: QWidget | None, text: str, detail: str, buttons: Button) -> QMessageBox:
    lines = detail.splitlines()
    shown = "\n".join(lines[:_MOST_LINES]) + ("\n…" if len(lines) > _MOST_LINES else "")
    # All goes in the main text: Qt looks for markup in the informative one.
    box = QMessageBox(QMessageBox.Icon.Warning, "Betaform", f"{text}\n\n{shown}", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def open_modal(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setModal(True)
    dialog.show()


def warn(parent: QWidget, text: str, detail: str) -> None:
    ask(parent, text, detail, Button.Ok)


def ask(parent: QWidget, text: str, detail: str, buttons: Button) -> Button:
    return Button(message_box(parent, text, detail, buttons).exec())


def written(parent: QWidget, path: Path, write: Callable[[Path], object], advice: str = "") -> bool:
    """Write a file, or say why it could not be."""
    try:
        write(path)
    except OSError as error:
        warn(parent, f"'{path.name}' was not saved.", f"{explain(error)} {advice}".strip())
        return False
    return True


def file_to_read(parent: QWidget, title: str, folder: Path, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{filters};;All files (*)")
    return Path(name) if name else None


def table_to_write(parent: QWidget, suggestion: Path) -> Path | None:
    kinds = {"Excel workbook (*.xlsx)": "xlsx", "CSV (*.csv)": "csv"}
    dialog = QFileDialog(parent, "Export table", str(suggestion), ";;".join(kinds))
    dialog.setDefaultSuffix("xlsx")
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(kinds[kind]))
    return _chosen(dialog)


def file_to_write(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(suggestion), f"{kind} (*{suggestion.suffix})")
    dialog.setDefaultSuffix(suggestion.suffix[1:])
    chosen = _chosen(dialog)
    # Qt takes the ".2" of "beam v1.2" for a suffix, and adds none.
    if chosen and chosen.suffix.lower() != suggestion.suffix:
        chosen = chosen.with_name(chosen.name + suggestion.suffix)
        question = (f"'{chosen.name}' already exists.", "Replace it?", Button.Yes | Button.No)
        if chosen.exists() and ask(parent, *question) != Button.Yes:
            return None
    return chosen


def _chosen(dialog: QFileDialog) -> Path | None:
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen
