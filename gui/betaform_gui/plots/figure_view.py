"""Show a Figure, with axes, a legend, a caption, a read-out under the pointer, and export."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QPainter, QPalette
from PySide6.QtWidgets import QBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from betaform.formula.symbols import html_text, plain_text
from betaform.numerics import Array, quiet
from betaform.plots.figure import Figure, Series, Span
from betaform_gui import theme
from betaform_gui.labels import Label, Note
from betaform_gui.plots.legend import Legend
from betaform_gui.plots.series_item import SeriesItem
from betaform_gui.symbol_painting import Names, label_width, paint_label
from betaform_gui.text import local

_SNAP_PIXELS = 14


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """The ticks of this axis may be the names of variables, which are then typeset."""

    names: Names = frozenset()

    def drawPicture(self, p: QPainter, axisSpec: Any, tickSpecs: Any, textSpecs: Any) -> None:
        super().drawPicture(
            p, axisSpec, tickSpecs, [s for s in textSpecs if s[2] not in self.names]
        )
        for box, _, text in (spec for spec in textSpecs if spec[2] in self.names):
            paint_label(p, box, text, self.names, Qt.AlignmentFlag.AlignRight)


def _cut_to_fit(label: str, length: int, font: QFont, names: Names) -> str:
    """Shorten a label to fit by dropping whole words, since half a name may be another name."""
    words = label.split(" ")
    while len(words) > 2 and label_width(font, label, names) > length:
        words.pop()
        label = " ".join(words) + " …"
    return label


class FigureView(QWidget):
    """This view draws any figure of the model."""

    view_changed = Signal()  # by zooming, panning or resizing
    picked = Signal(int)  # what a clicked point stands for
    dragged = Signal(float, float)  # where the figure's handle is now
    dropped = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.figure: Figure | None = None
        self.stale = False
        self.readout: Callable[[float, float], str] = self._nearest_value
        self._placed: list[tuple[Series, Array, Array]] = []
        self._axes_shown: dict[str, tuple[str, list[tuple[float, str]]]] = {}
        self._axes_for: object = None  # all that those labels and ticks were made from
        self._wanted: tuple[Span, Span, bool] | None = None
        self._zoomed = False
        self._names: Names = frozenset()
        # Not from inside the plot's own layout pass, which the axes' widths would start again.
        self._settle = QTimer(self, singleShot=True, interval=0)
        self._settle.timeout.connect(self._follow_view)

        self.plot = pg.PlotWidget(enableMenu=False, axisItems={"left": _Axis("left")})
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.plot.setAcceptDrops(False)
        self.plot.hideButtons()
        for side in ("top", "right"):  # though hidden, they would typeset a label at each move
            self.plot.getAxis(side).unlinkFromView()
        self.plot.plotItem.layout.setContentsMargins(4, 8, 18, 4)
        self._box = self.plot.getViewBox()
        self._box.disableAutoRange()
        self._item = SeriesItem()
        self._item.setParentItem(self._box.childGroup)
        self._box.sigRangeChanged.connect(self._range_changed)
        self._box.sigRangeChangedManually.connect(self._note_zoom)
        self._box.sigResized.connect(self._resized)
        self.plot.scene().sigMouseMoved.connect(self._hover)
        self.plot.scene().sigMouseClicked.connect(self._clicked)
        self.handle = pg.TargetItem(size=18, symbol="o")
        self.handle.hide()
        self.handle.setZValue(10)
        self.handle.sigPositionChanged.connect(self._handle_moved)
        self.handle.sigPositionChangeFinished.connect(self.dropped)
        self._box.addItem(self.handle, ignoreBounds=True)
        self.legend, self.caption = Legend(), Note(lines=2, scale=0.9)
        self._message = Label(ink="muted", wrap=True)
        self._message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._message.setMargin(30)

        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 2)
        column.setSpacing(0)
        self._with_legend = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._with_legend.addWidget(self.plot, 1)
        self._with_legend.addWidget(self.legend)
        column.addLayout(self._with_legend, 1)
        column.addWidget(self.caption)
        self.caption.setContentsMargins(6, 0, 6, 0)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(page)
        self._pages.addWidget(self._message)
        self._apply_theme()

    def typeset(self, names: Iterable[str]) -> None:
        """Set these names as symbols, from the next figure on."""
        if (own := frozenset(names)) != self._names:
            self._names = self._item.names = self.legend.names = own
            self.plot.getAxis("left").names = own
            self._axes_shown = {}

    def show_message(self, text: str) -> None:
        self.figure = self._wanted = None
        self._zoomed = False
        self._message.setText(text)
        self._pages.setCurrentIndex(1)

    def show_figure(self, figure: Figure, stale: bool = False, fit: bool = True) -> None:
        """Show a figure. With `fit`, the view takes its spans unless the user has moved it."""
        if self.figure and (self.figure.x.label, self.figure.y.label) != (
            figure.x.label,
            figure.y.label,
        ):
            self._zoomed = self._zoomed and not fit
        before, self.figure, self.stale = self.figure, figure, stale
        self._pages.setCurrentIndex(0)
        if fit:
            x, y = (axis.place(np.array(axis.span)).tolist() for axis in (figure.x, figure.y))
            self.fit(tuple(x), tuple(y), figure.equal_axes)
        self._show_axes()
        self._placed = [(s, figure.x.place(s.x), figure.y.place(s.y)) for s in figure.series]
        self._item.show_series(self._placed, stale)
        self.handle.setVisible(figure.handle is not None and not stale)
        if figure.handle and not self.handle.moving:
            self.handle.setPos(figure.handle)
        is_new = self.legend.show_series(figure.legend or figure.series, stale)
        if is_new or not before or before.equal_axes != figure.equal_axes:
            self._place_legend()
        self._show_caption()

    def _place_legend(self) -> None:
        """Put the legend beside a plot with equal axes if the view is low, and else under it."""
        size, room = self.legend.column_size(), self.height() - self.caption.sizeHint().height()
        beside = bool(self.figure and self.figure.equal_axes) and (
            size.height() <= room < 0.9 * (self.width() - size.width())
        )
        self.legend.stand_beside(beside)
        ways = QBoxLayout.Direction
        self._with_legend.setDirection(ways.LeftToRight if beside else ways.TopToBottom)

    def fit(self, x: Span, y: Span, equal_axes: bool) -> tuple[Span, Span]:
        """Bring these spans into view, unless the user has moved it. Gives what is in view."""
        if (x, y, equal_axes) != self._wanted:
            self._wanted = (x, y, equal_axes)
            self._apply_wanted()
        (left, right), (bottom, top) = self._box.viewRange()
        return (left, right), (bottom, top)

    def in_view(self) -> Figure:
        """Give the figure with the spans that are in view."""
        assert self.figure
        x, y = (
            replace(axis, span=(axis.value(low), axis.value(high)))
            for axis, (low, high) in zip(
                (self.figure.x, self.figure.y), self._box.viewRange(), strict=True
            )
        )
        return replace(self.figure, x=x, y=y)

    def reset_view(self) -> None:
        self._zoomed = False
        self._apply_wanted()
        self._follow_view()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_pages"):
            self._apply_theme()
        elif event.type() == QEvent.Type.Resize:
            self._place_legend()
        elif event.type() == QEvent.Type.Leave:
            self._show_caption()
        return super().event(event)

    def _apply_wanted(self) -> None:
        if self._wanted and not self._zoomed:
            x, y, equal_axes = self._wanted
            self._box.setAspectLocked(equal_axes)
            self._box.setRange(xRange=x, yRange=y, padding=0)
            self._box.updateMatrix()  # left until the painting, it would cause another one

    def _resized(self) -> None:
        self._apply_wanted()
        self._settle.start()

    def _note_zoom(self) -> None:
        self._zoomed = True
        self._follow_view()

    def _follow_view(self) -> None:
        self._show_axes()
        self.view_changed.emit()

    def _range_changed(self) -> None:
        self._item.set_view(QRectF(self._box.viewRect()))

    def _clicked(self, click: Any) -> None:
        if click.double():
            self.reset_view()
        elif self.figure and not self.stale and click.button() == Qt.MouseButton.LeftButton:
            place = self._box.mapSceneToView(click.scenePos())
            series, at = self._nearest(place.x(), place.y(), pickable=True)
            if series and series.picks is not None:
                self.picked.emit(int(series.picks[at]))

    def _handle_moved(self) -> None:
        if self.handle.moving:
            self.dragged.emit(*self.handle.pos())

    def _show_axes(self) -> None:
        if not (figure := self.figure):
            return
        spans, size = self._box.viewRange(), self.plot.size()
        if self._axes_shown and (figure.x, figure.y, spans, size) == self._axes_for:
            return
        self._axes_for = figure.x, figure.y, spans, size
        advance = self.fontMetrics().horizontalAdvance
        room = {
            "bottom": size.width() // advance("000000000"),
            "left": size.height() // advance("00000"),
        }
        for (side, most), axis, span in zip(room.items(), (figure.x, figure.y), spans, strict=True):
            marks = [
                (at, t if axis.names else local(t))
                for at, t in axis.marks(tuple(span), max(most, 3))
            ]
            item, shown = self.plot.getAxis(side), self._axes_shown.get(side, ("", []))
            length = size.height() - 36 if side == "left" else size.width()
            label = _cut_to_fit(axis.label, length, self.font(), self._names)
            self._axes_shown[side] = (label, marks)
            if label != shown[0]:
                item.setLabel(html_text(label, self._names), color=theme.colour("text").name())
            if marks != shown[1]:
                item.setTicks([marks, []])
            widest = max([advance("−0.0"), *(advance(words) for _, words in marks)])
            if side == "left" and item.fixedWidth != widest + 26:
                item.setWidth(widest + 26)

    def _apply_theme(self) -> None:
        self.plot.setBackground(theme.colour("base"))
        for side in ("left", "bottom"):
            item = self.plot.getAxis(side)
            item.enableAutoSIPrefix(False)
            item.setStyle(
                tickLength=4,
                tickFont=theme.font(0.9),
                autoExpandTextSpace=False,
                hideOverlappingLabels=False,
            )
            item.setPen(theme.colour("muted"))
            item.setTextPen(theme.colour("muted"))
        self.plot.getAxis("bottom").setHeight(2 * self.fontMetrics().height() + 8)
        self.handle.setPen(pg.mkPen(theme.colour("text"), width=2))
        self.handle.setBrush(theme.colour("resistance", 0.3))
        self._axes_shown = {}
        if self.figure:
            self.show_figure(self.figure, self.stale, fit=False)

    def _show_caption(self) -> None:
        caption = f"{self.figure.caption} {self.figure.mouse_hint}".strip() if self.figure else ""
        self.caption.show_text(
            "Stale: this is the last valid input."
            if self.stale
            else plain_text(caption, self._names),
            "muted",
        )

    def _hover(self, position: QPointF) -> None:
        if self.figure and not self.stale and self._box.sceneBoundingRect().contains(position):
            place = self._box.mapSceneToView(position)
            words = plain_text(self.readout(place.x(), place.y()), self._names)
            self.caption.show_text(local(words), "text")
        else:
            self._show_caption()

    @quiet
    def _nearest(self, x: float, y: float, pickable: bool = False) -> tuple[Series | None, int]:
        """Find the plotted point within reach of the pointer."""
        pixel_x, pixel_y = self._box.viewPixelSize()
        found: tuple[Series | None, int] = (None, 0)
        nearest = float(_SNAP_PIXELS)
        for series, across, up in self._placed:
            wanted = series.picks is not None if pickable else series.kind in ("line", "points")
            if wanted and series.label and len(across):
                distance = np.fmin(np.hypot((across - x) / pixel_x, (up - y) / pixel_y), np.inf)
                if distance[at := int(distance.argmin())] <= nearest:
                    found, nearest = (series, at), distance[at]
        return found

    def _nearest_value(self, x: float, y: float) -> str:
        assert self.figure
        across, up = self.figure.x, self.figure.y
        series, at = self._nearest(x, y)
        x, y = (
            (float(series.x[at]), float(series.y[at])) if series else (across.value(x), up.value(y))
        )
        label = f"{series.label}:  " if series else ""
        return f"{label}{across.label} = {across.words(x)};  {up.label} = {up.words(y)}"
