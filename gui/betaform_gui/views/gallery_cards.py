"""Show a grid of templates, each with its sketch, its name and its sentence."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import (
    QByteArray,
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QRect,
    QRectF,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import (
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from betaform.gallery import Template
from betaform_gui import theme
from betaform_gui.models.gallery import GalleryModel


class _Shape(NamedTuple):
    """A shape gives the size of a card."""

    lines: int  # of text
    least_width: int  # in digits
    padding: int  # in pixels


_FULL, _SMALL = _Shape(5, 44, 7), _Shape(3, 19, 3)


class Cards(QListView):
    """This view shows the cards. Its owner places `search`, and Enter in either takes a card."""

    taken = Signal(Template)
    moved = Signal()  # to another template, or to none

    def __init__(self, model: GalleryModel, is_small: bool = False) -> None:
        """Make the view. A small card has only the sketch and the name."""
        super().__init__()
        self._model, self._last = model, ("", Path())
        self.is_small, self.shape = is_small, _SMALL if is_small else _FULL
        self.setAccessibleName("Templates")
        self.setModel(model)
        self.setItemDelegate(_Card(self, model))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        bar = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            bar.ScrollBarAlwaysOff if is_small else bar.ScrollBarAlwaysOn
        )
        self.search = QLineEdit(placeholderText="Search: beam, timber, AISC…")
        self.search.setClearButtonEnabled(True)
        self.search.setAccessibleName("Search the templates")
        self.search.installEventFilter(self)
        self.search.textChanged.connect(model.search)
        (self.clicked if is_small else self.doubleClicked).connect(self.take)
        model.modelReset.connect(self._keep_place)
        self.selectionModel().currentChanged.connect(self._note_place)
        self._keep_place()

    @property
    def current(self) -> Template | None:
        """Return the template that is marked, if any is."""
        row = self.currentIndex().row()
        return self._model.rows[row] if 0 <= row < len(self._model.rows) else None

    @property
    def card_height(self) -> int:
        """Return the height of one row of cards, in pixels."""
        return self.shape.lines * self.fontMetrics().lineSpacing() + 2 * self.shape.padding + 4

    def take(self) -> None:
        """Announce the marked template."""
        if template := self.current:
            self.taken.emit(template)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        keys = (Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Enter)
        is_press = watched is self.search and event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in keys:
            self.setFocus() if event.key() == Qt.Key.Key_Down else self.take()
            return True
        return super().eventFilter(watched, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.take()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        width = self.viewport().width() - 2
        least = self.shape.least_width * self.fontMetrics().horizontalAdvance("0")
        across = max(1, width // least)
        self.setGridSize(QSize(width // across, self.card_height))
        super().resizeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.rows:
            painter = QPainter(self.viewport())
            painter.setPen(theme.colour("muted"))
            centre = Qt.AlignmentFlag.AlignCenter
            painter.drawText(self.viewport().rect(), centre, "No template matches the search.")
            painter.end()

    def _note_place(self) -> None:
        if self.current:
            self._last = self._model.searched, self.current.path
        self.moved.emit()

    def _keep_place(self) -> None:
        """Mark the best match of a new search, but keep the mark if only the list has grown."""
        search, paths = self._model.searched, (each.path for each in self._model.rows)
        rows = (n for n, path in enumerate(paths) if (search, path) == self._last)
        self.setCurrentIndex(self._model.index(next(rows, 0)))
        self.moved.emit()


class _Card(QStyledItemDelegate):
    def __init__(self, view: Cards, model: GalleryModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def sizeHint(self, _: QStyleOptionViewItem, __: QModelIndex | QPersistentModelIndex) -> QSize:
        return self._view.gridSize().expandedTo(QSize(1, 1))

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        template, box = self._model.rows[index.row()], option.rect.adjusted(2, 2, -2, -2)
        is_marked = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour("resistance" if is_marked else "faint"), 1 + is_marked))
        painter.setBrush(theme.colour("selection", 0.5 * is_marked))
        painter.drawRoundedRect(box, 4, 4)
        padding = self._view.shape.padding
        box.adjust(padding, padding, -padding, -padding)
        if template.sketch:
            room = QRect(box.topLeft(), QSize(box.height() * 5 // 4, box.height()))
            _renderer(template.sketch, theme.colour("text").name()).render(painter, QRectF(room))
            box.setLeft(room.right() + padding)
        if self._view.is_small:
            ink = "fail" if template.fault else "text"
            name = f"Office: {template.name}" if template.is_office else template.name
            _write(painter, box, name, theme.font(0.9), ink, 3, is_centred=True)
        else:
            _describe(painter, box, template)
        painter.restore()


def _describe(painter: QPainter, box: QRect, template: Template) -> None:
    origin = (template.group if template.is_office else "", template.standard)
    sentence = f"Cannot be read: {template.fault}" if template.fault else template.sentence
    _write(painter, box, template.name, theme.font(bold=True), "text", 1)
    _write(painter, box, " · ".join(filter(None, origin)), theme.font(0.9), "muted", 1)
    _write(painter, box, sentence, theme.font(0.9), "fail" if template.fault else "text", 3)


@lru_cache(maxsize=128)
def _renderer(sketch: str, ink: str) -> QSvgRenderer:
    renderer = QSvgRenderer(QByteArray(sketch.replace("currentColor", ink).encode()))
    renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    return renderer


def _write(
    painter: QPainter,
    box: QRect,
    text: str,
    font: QFont,
    ink: str,
    most_lines: int,
    is_centred: bool = False,
) -> None:
    """Draw text in at most so many lines, and move the top of the box below it."""
    metrics, lines = QFontMetrics(font), [""]
    for word in text[:400].split():
        longer = f"{lines[-1]} {word}".lstrip()
        if (
            lines[-1]
            and len(lines) < most_lines
            and metrics.horizontalAdvance(longer) > box.width()
        ):
            lines.append(word)
        else:
            lines[-1] = longer
    if is_centred:
        box.setTop(box.center().y() - len(lines) * metrics.lineSpacing() // 2)
    painter.setFont(font)
    painter.setPen(theme.colour(ink))
    for line in lines:
        shown = metrics.elidedText(line, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box.left(), box.top() + metrics.ascent(), shown)
        box.setTop(box.top() + metrics.lineSpacing())
