"""Show a message across the top of the window, where it waits without being in the way."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from betaform_gui import theme
from betaform_gui.labels import Label


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.message = Label(wrap=True)
        self.buttons: list[QPushButton] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 8, 4)
        self._row.addWidget(self.message, 1)
        self._refusal = False
        self.hide()

    def refuse(self, text: str) -> None:
        """Say why an edit was not made. The message goes away with the next edit that is."""
        self.tell(text)
        self._refusal = True

    def drop_refusal(self) -> None:
        if self._refusal:
            self.hide()

    def tell(self, text: str, choices: Mapping[str, Callable[[], object]] | None = None) -> None:
        for button in self.buttons:
            self._row.removeWidget(button)
            button.hide()
            button.deleteLater()
        self._refusal = False
        self.message.setText(text)
        self.buttons = []
        for label, slot in {**(choices or {}), "Close": lambda: None}.items():
            button = QPushButton(label)
            button.clicked.connect(self.hide)
            button.clicked.connect(lambda _=False, slot=slot: slot())
            self._row.addWidget(button)
            self.buttons.append(button)
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), theme.colour("doubt", 0.2))
        painter.end()
