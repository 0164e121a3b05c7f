"""Show a plot with its controls and its export menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from betaform_gui import dialogs
from betaform_gui.actions import Keys, local_action
from betaform_gui.plots import export
from betaform_gui.plots.figure_view import FigureView
from betaform_gui.widgets import menu_button


class Panel(QWidget):
    """A panel draws only while it is visible, and builds its plot when it is first shown."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.controls = QHBoxLayout()
        self.controls.setContentsMargins(6, 3, 4, 0)
        self.controls.setSpacing(6)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addLayout(self.controls)
        self._view: FigureView | None = None

    @property
    def view(self) -> FigureView:
        if self._view is None:
            view = self._view = FigureView(f"{self.title} plot")
            self._column.addWidget(view, 1)
            local_action(view, "Copy &image", partial(export.copy_image, view), Keys.Copy)
            local_action(view, "Copy &data", partial(export.copy_data, view))
            local_action(view, "&Save image…", partial(self._save, export.write_image, "png"))
            local_action(view, "Save d&ata…", partial(self._save, export.write_data, "csv"))
            local_action(view, "&Reset view", view.reset_view, "Home")
            self.controls.addStretch()
            self.controls.addWidget(menu_button("Export", view.actions()))
            self.prepare(view)
        return self._view

    def prepare(self, view: FigureView) -> None:
        """Let a subclass connect to the view, once that has been built."""

    def draw(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self.isVisible():
            self.draw()

    def showEvent(self, event: QShowEvent) -> None:
        self.draw()

    def _save(self, write: Callable[[FigureView, Path], None], suffix: str) -> None:
        name = Path(f"{self.title}.{suffix}")
        if path := dialogs.file_to_write(self, "Save plot", name, f"{suffix.upper()} files"):
            dialogs.written(self, path, partial(write, self.view))
