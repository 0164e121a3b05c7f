"""Export a plot as an image or as numbers, to the clipboard or a file."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QCoreApplication, QEvent, QIODevice, QPoint, QSize, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPaintDevice, QPainter
from PySide6.QtWidgets import QWidget

from betaform.files.atomic import write_atomically
from betaform.number_text import exact
from betaform.plots.figure import Figure, data_rows
from betaform_gui import theme
from betaform_gui.models.clipboard import as_text
from betaform_gui.plots.figure_view import FigureView
from betaform_gui.text import decimal_mark, local

_SCALE = 3  # sharp enough for print


def image_of(view: FigureView) -> QImage:
    """Render what is in view as an image, on white."""
    image = QImage(view.size() * _SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SCALE)
    image.fill(Qt.GlobalColor.white)
    if view.figure:
        paint_on_paper(view.in_view(), view.size(), image, view.stale)
    return image


def paint_on_paper(figure: Figure, size: QSize, device: QPaintDevice, stale: bool = False) -> None:
    with theme.on_paper():
        copy = FigureView("")
        copy.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        copy.setAutoFillBackground(False)
        copy.resize(size)
        copy.show()
        for _ in range(3):  # the legend's rows and the axes' widths each settle in a pass
            copy.show_figure(figure, stale)
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            QCoreApplication.sendPostedEvents(copy.plot.scene(), QEvent.Type.MetaCall)
        painter = QPainter(device)
        copy.render(painter, QPoint(), renderFlags=QWidget.RenderFlag.DrawChildren)
        painter.end()
        copy.hide()
        copy.deleteLater()


def data_of(view: FigureView, delimiter: str = "\t") -> str:
    rows = data_rows(view.figure) if view.figure else []
    cells = ([c if isinstance(c, str) else local(exact(c)) for c in row] for row in rows)
    return as_text(cells, delimiter)


def copy_image(view: FigureView) -> None:
    QGuiApplication.clipboard().setImage(image_of(view))


def copy_data(view: FigureView) -> None:
    QGuiApplication.clipboard().setText(data_of(view))


def write_image(view: FigureView, path: Path) -> None:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image_of(view).save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))


def write_data(view: FigureView, path: Path) -> None:
    # The byte-order mark and the separator are what Excel expects on this system.
    text = data_of(view, ";" if decimal_mark() == "," else ",")
    write_atomically(path, text.encode("utf-8-sig"))
