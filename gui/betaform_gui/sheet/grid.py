"""In this table view each line has columns of its own. It lays out, paints and selects."""

from functools import lru_cache

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen, QRegion, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from betaform.formula.layout import symbol
from betaform.project.names import defined_by
from betaform_gui import theme
from betaform_gui.editors.formula_view import look_alikes
from betaform_gui.models.records import ROOT, Index
from betaform_gui.sheet.delegate import PADDING, SheetDelegate
from betaform_gui.sheet.model import MOST_CELLS, SheetModel
from betaform_gui.sheet.part import NO_ROW, Cell, Line
from betaform_gui.sheet.small_print import Footnote

_LEAST_SHARE = 16  # digits, for each cell that has no width of its own
_MOST_STRETCH = 1.35
_MARGIN = 4  # pixels


@lru_cache(maxsize=512)
def _edges(widths: tuple[float, ...], total: int, digit: int) -> tuple[int, ...]:
    """Return where each cell starts, and where the last one ends."""
    room, shares = total - 2 * _MARGIN, widths.count(0)
    fixed = sum(widths) * digit
    scale = min(room / (fixed + shares * _LEAST_SHARE * digit), 1 if shares else _MOST_STRETCH)
    share, edges = (room - scale * fixed) / max(shares, 1), [float(_MARGIN)]
    for width in widths:
        edges.append(edges[-1] + (width * digit * scale if width else share))
    return tuple(map(round, edges))


class Grid(QTableView):
    """This table's rows scroll as usual, but each lays out its own cells in place of columns."""

    def __init__(self, sheet: SheetModel) -> None:
        super().__init__()
        self.sheet, self.cells = sheet, SheetDelegate(sheet, self)
        self._widgets: dict[QWidget, int] = {}  # the line that each stands in
        self._fitted_width = 0
        self._formulas: dict[int, object] = {}  # what each line's height was found for
        self._footnotes: dict[int, Footnote] = {}
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        for header, size in ((self.horizontalHeader(), 1), (self.verticalHeader(), 0)):
            header.hide()
            header.setMinimumSectionSize(1)
            header.setDefaultSectionSize(size or self.cells.line_height)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setModel(sheet)
        self.setItemDelegate(self.cells)
        self.setMinimumWidth(58 * self.cells.digit)
        sheet.modelReset.connect(self._lay_out)
        sheet.refreshed.connect(self._follow)

    @property
    def place(self) -> tuple[Line, Cell] | None:
        """Return the line and the cell under the cursor."""
        return self.sheet.cell_at(self.currentIndex())

    @property
    def editor(self) -> QWidget | None:
        """Return the editor of the cell that is being typed into, if there is one."""
        return self.indexWidget(self.currentIndex())

    # Where things are.

    def _edges_of(self, line: Line) -> tuple[int, ...]:
        widths = tuple([cell.width for cell in line.cells])
        return _edges(widths, self.viewport().width(), self.cells.digit)

    def _boxes(self, number: int, columns: slice = slice(None)) -> list[QRect]:
        """Return the box of each cell of a line, or of some, without its label."""
        line, top, height = (
            self.sheet.lines[number],
            self.rowViewportPosition(number),
            self.rowHeight(number) - self._footnote_height(number),
        )
        edges, boxes = self._edges_of(line), []
        for column in range(len(line.cells))[columns]:
            left = edges[column] + self.cells.label_width(line, line.cells[column])
            boxes.append(QRect(left, top, max(edges[column + 1] - left, 1), height))
        return boxes

    def _footnote_height(self, number: int) -> int:
        footnote = self._footnotes.get(number)
        return self.cells.small_print.height(footnote) if footnote else 0

    def _footnote_edges(self, line: Line) -> tuple[int, int]:
        """Return the ends of a footnote, which runs from the line's name to the line's end."""
        edges = self._edges_of(line)
        return edges[1] + PADDING, edges[-1] - PADDING

    def visualRect(self, index: Index) -> QRect:
        if not self.sheet.cell_at(index):
            return QRect()
        column = index.column()
        return self._boxes(index.row(), slice(column, column + 1))[0]

    def indexAt(self, point: QPoint) -> QModelIndex:
        if (number := self.rowAt(point.y())) < 0 or number >= len(self.sheet.lines):
            return QModelIndex()
        inner = self._edges_of(self.sheet.lines[number])[1:-1]
        return self.sheet.index(number, sum(edge <= point.x() for edge in inner))

    def setSelection(self, box: QRect, command: QItemSelectionModel.SelectionFlag) -> None:
        first, last = self.indexAt(box.topLeft()), self.indexAt(box.bottomRight())
        if first.isValid() and last.isValid():
            rows, columns = (
                sorted((first.row(), last.row())),
                sorted((first.column(), last.column())),
            )
            corners = (self.sheet.index(*corner) for corner in zip(rows, columns, strict=True))
            self.selectionModel().select(QItemSelection(*corners), command)

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        region = QRegion()
        for number in range(selection.count()):
            span = selection.at(number)
            top = self.rowViewportPosition(span.top())
            bottom = self.rowViewportPosition(span.bottom()) + self.rowHeight(span.bottom())
            region += QRect(0, top, self.viewport().width(), bottom - top)
        return region

    def scrollTo(
        self,
        index: Index,
        hint: QAbstractItemView.ScrollHint = QAbstractItemView.ScrollHint.EnsureVisible,
    ) -> None:
        """Scroll with a line to spare, so that a heading or the next row shows too."""
        if index.isValid():
            bar, spare = self.verticalScrollBar(), self.cells.line_height
            top = self.rowViewportPosition(index.row())
            below = top + self.rowHeight(index.row()) - self.viewport().height()
            if top < 0:
                bar.setValue(bar.value() + top - spare)
            elif below > 0:
                bar.setValue(bar.value() + min(below + spare, top))

    # Heights, and the parts' own widgets.

    def _lay_out(self) -> None:
        shown = {line.widget: n for n, line in enumerate(self.sheet.lines) if line.widget}
        for widget in self._widgets.keys() - shown.keys():
            if widget.isAncestorOf(self.window().focusWidget() or self):
                self.setFocus()
            widget.hide()
        for widget in shown:
            if widget.parentWidget() is not self.viewport():
                widget.setParent(self.viewport())
        self._widgets, self._formulas, self._footnotes = shown, {}, {}
        check = self.sheet.document.check
        self.cells.small_print.names = frozenset(check.names() if check else ())
        self._follow()
        self.updateGeometries()

    def _follow(self) -> None:
        check = self.sheet.document.check
        if (among := look_alikes(tuple(check.names())) if check else ()) != self.cells.among:
            self.cells.among, self._formulas = among, {}
            self.viewport().update()
        self.fit_heights()
        self._mark_uses()

    def fit_heights(self) -> None:
        """Give each line the height of its formula or its widget. One being edited stays."""
        edited = self.currentIndex().row() if self.editor else NO_ROW
        for number, line in enumerate(self.sheet.lines):
            if line.row >= len(line.part.model.records):
                return  # the lines are about to follow a row that has gone
            record = line.part.model.records[line.row] if line.row != NO_ROW else line
            if number != edited and (line.widget or self._formulas.get(number) is not record):
                self._formulas[number] = record
                if line.description or line.clause:
                    left, right = self._footnote_edges(line)
                    self._footnotes[number] = self.cells.small_print.footnote(line, right - left)
                height = self._height_of(line) + self._footnote_height(number)
                if height != self.rowHeight(number):
                    self.setRowHeight(number, height)
        self._place_widgets()

    def _height_of(self, line: Line) -> int:
        if line.widget:
            return line.widget.sizeHint().height() + 6
        height, edges = self.cells.line_height, self._edges_of(line)
        if line.ground == "heading" or any(
            cell.label for cell in line.cells if cell.style == "field"
        ):
            return height + 3
        if line.ground == "title":
            return height + 8
        for cell, left, right in zip(line.cells, edges, edges[1:], strict=False):
            height = max(height, self.cells.height_of(line, cell, right - left))
        return height

    def _place_widgets(self) -> None:
        for widget, number in self._widgets.items():
            widget.setGeometry(self._boxes(number)[-1].adjusted(0, 3, 0, -3))
            widget.show()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self.verticalScrollBar().setSingleStep(self.cells.line_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.viewport().width() != self._fitted_width:
            self._fitted_width, self._formulas = self.viewport().width(), {}
        self.fit_heights()

    # Painting.

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._mark_uses()

    def _mark_uses(self) -> None:
        """Mark where the name of the cursor's row is used."""
        line, name = self.place[0] if self.place else None, None
        if line and 0 <= line.row < len(line.part.model.records):
            name = defined_by(line.part.model.records[line.row])
        if (marked := symbol(name, self.cells.among) if name else None) != self.cells.marked:
            self.cells.marked = marked
            self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, region, lines = QPainter(self.viewport()), event.region(), self.sheet.lines
        first, last = self.rowAt(event.rect().top()), self.rowAt(event.rect().bottom())
        selection, current = self.selectionModel().selection(), self.currentIndex()
        spans = [selection.at(number) for number in range(selection.count())]
        width = self.viewport().width()
        for number in range(first, last + 1 if last >= 0 else len(lines)) if first >= 0 else ():
            whole = QRect(0, self.rowViewportPosition(number), width, self.rowHeight(number))
            if not region.intersects(whole):
                continue
            line = lines[number]
            self._paint_ground(painter, whole, line)
            if footnote := self._footnotes.get(number):
                left, right = self._footnote_edges(line)
                below = self._footnote_height(number)
                box = QRect(left, whole.bottom() + 1 - below, right - left, below)
                if region.intersects(box):
                    self.cells.small_print.paint_footnote(painter, box, footnote)
            chosen = next((s for s in spans if s.top() <= number <= s.bottom()), None)
            columns = range(chosen.left(), chosen.right() + 1) if chosen else range(0)
            cells = zip(line.cells, self._boxes(number), self.sheet.looks(number), strict=True)
            for column, (cell, box, look) in enumerate(cells):
                if not (cell.label or region.intersects(box)):
                    continue
                if column in columns and cell.key and cell.style not in ("caption", "widget"):
                    painter.fillRect(box, theme.colour("selection"))
                elif cell.label and cell.style == "field":
                    painter.fillRect(box.adjusted(0, 1, 0, -1), theme.colour("base"))
                self.cells.paint_cell(painter, box, line, cell, look)
                if (number, column) == (current.row(), current.column()) and self.hasFocus():
                    painter.setPen(QPen(theme.colour("resistance"), 1))
                    painter.drawRect(box.adjusted(0, 0, -1, -1))
        painter.end()

    def _paint_ground(self, painter: QPainter, box: QRect, line: Line) -> None:
        if line.ground == "heading":
            painter.fillRect(box, theme.colour("window"))
        elif line.ground == "details":
            painter.fillRect(box, theme.colour("resistance", 0.05))
        if line.ground in ("heading", "ruled"):
            painter.setPen(theme.colour("faint"))
            painter.drawLine(box.topLeft(), box.topRight())

    def select_lines(self, first: int, last: int) -> None:
        """Select these lines whole."""
        whole = QItemSelection(self.sheet.index(first, 0), self.sheet.index(last, MOST_CELLS - 1))
        self.selectionModel().select(whole, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def move_to(self, index: Index = ROOT) -> None:
        """Put the cursor there, whatever modifier keys are held."""
        if index.isValid():
            flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.selectionModel().setCurrentIndex(index, flag)
