"""Show the result side of a study."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from betaform import InputError, Project
from betaform.codes.catalogue import CODES
from betaform_gui import dialogs
from betaform_gui.actions import action
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.problem_bar import placed_sentence
from betaform_gui.editors.tables import ResultsTable
from betaform_gui.labels import Note
from betaform_gui.models.results import NO_TABLE
from betaform_gui.plots.study_panel import StudyPanel
from betaform_gui.text import decimal_mark, local
from betaform_gui.views.offers import OfferMenu
from betaform_gui.widgets import TabBar, paint_card, tool_button


class _Answer(QWidget):
    def __init__(self, evaluator: Evaluator, offers: QMenu) -> None:
        super().__init__()
        self._studies, self._document = evaluator.studies, evaluator.document
        self._progress: float | None = None
        self._is_fresh = False
        self.headline = Note(ink="text", scale=1.35, bold=True)
        self.summary, self.warning = Note(lines=3, ink="text"), Note(lines=3, ink="doubt")
        self.use = QPushButton("&Use")
        self.use.setToolTip("Hand a result of this study to a check.")
        self.use.setMenu(offers)
        self.stop, self.resume = QPushButton("S&top"), QPushButton("&Resume")
        self.stop.clicked.connect(self._studies.stop)
        self.resume.clicked.connect(self._studies.resume)
        top = QHBoxLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.stop)
        top.addWidget(self.resume)
        top.addWidget(self.use)
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 5, 6, 4)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(self.summary)
        column.addWidget(self.warning)
        evaluator.updated.connect(self._refresh)
        self._studies.background.progressed.connect(self._progressed)

    def _refresh(self) -> None:
        if not (outcome := self._studies.outcome):
            return
        fresh = outcome.fresh
        self._is_fresh = fresh is not None
        self._progress = (self._progress or 0.0) if self._studies.background.busy else None
        self.stop.setVisible(self._progress is not None)
        self.resume.setVisible(outcome.stopped)
        self.use.setEnabled(bool(fresh and fresh.offers))
        if fresh:
            names = _symbols(self._document.project)
            self.headline.show_typeset(local(fresh.headline), "text", names)
            self.summary.show_typeset(local(fresh.summary), "text", names)
        else:
            unfinished = all(problem.missing for problem in outcome.problems)
            word = "WORKING" if not outcome.problems else "UNFINISHED" if unfinished else "INVALID"
            word = "STOPPED" if outcome.stopped else word
            last = (
                f"Stale: the last valid input gave {local(outcome.result.headline)}"
                if outcome.result
                else ""
            )
            self.headline.show_text(word, "muted" if unfinished else "doubt")
            kind = outcome.study.kind
            why = "".join(f"{placed_sentence(each, kind)} " for each in outcome.problems[:1])
            self.summary.show_text(why + last, "muted")
        warnings = [local(warning) for warning in fresh.warnings] if fresh else []
        self.warning.show_text(
            f"⚠ {' '.join(warnings)}" if warnings else "", whole="\n\n".join(warnings)
        )
        self.warning.setVisible(bool(outcome.result and outcome.result.warnings))
        self.update()

    def _progressed(self, share: float) -> None:
        if self._progress is not None:
            self._progress = share
            self.update(QRect(0, self.height() - 4, self.width(), 4))

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        paint_card(
            painter, self.rect(), "resistance" if self._is_fresh else "muted", self._progress
        )
        painter.end()


class StudyResults(QWidget):
    refused = Signal(str)

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self._studies, self._document = evaluator.studies, evaluator.document
        self.offers = OfferMenu(evaluator, self)
        self.offers.refused.connect(self.refused)
        self.answer = _Answer(evaluator, self.offers)
        self.figure_tabs, self.table_tabs = TabBar(), TabBar()
        self.panel, self.table = StudyPanel(evaluator), ResultsTable("Results")
        self._table = NO_TABLE
        self.export = tool_button(action(self, "Export the table", self._export), "Export…")
        self.table.selectionModel().currentRowChanged.connect(self._show_pages)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for tabs, body in ((self.figure_tabs, self.panel), (self.table_tabs, self.table)):
            page = QWidget()
            stack = QVBoxLayout(page)
            stack.setContentsMargins(0, 0, 0, 0)
            stack.setSpacing(0)
            top = QHBoxLayout()
            top.addWidget(tabs, 1)
            if body is self.table:
                top.addWidget(self.export)
            stack.addLayout(top)
            stack.addWidget(body, 1)
            self.splitter.addWidget(page)
            tabs.currentChanged.connect(self._show_pages)
        self.table_page = page
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([400, 180])
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 6, 8, 4)
        column.addWidget(self.answer)
        column.addWidget(self.splitter, 1)
        evaluator.updated.connect(self._refresh)

    def take_table_back(self) -> None:
        if self.table_page.parent() is not self.splitter:
            self.splitter.addWidget(self.table_page)
            self.splitter.setSizes([400, 180])

    def _refresh(self) -> None:
        if outcome := self._studies.outcome:
            result = outcome.result
            _set_tabs(self.figure_tabs, (*result.figures, *result.row_figures) if result else ())
            _set_tabs(self.table_tabs, outcome.result.tables if outcome.result else ())
            self._show_pages()

    def _show_pages(self) -> None:
        if outcome := self._studies.outcome:
            tables = outcome.result.tables if outcome.result else {}
            names = _symbols(self._document.project)
            self._table = tables.get(_chosen(self.table_tabs), NO_TABLE)
            self.table.show_table(self._table.on_screen or self._table, names)
            self.table.setEnabled(not outcome.stale)
            self.export.setEnabled(bool(tables) and not outcome.stale)
            self.panel.row = self.table.results.source_row(max(self.table.currentIndex().row(), 0))
            self.panel.title = _chosen(self.figure_tabs)
            self.panel.refresh()

    def _export(self) -> None:
        from betaform.data.writing import write_table  # not needed at start-up

        table, name = self._table, _chosen(self.table_tabs)

        def write(path: Path) -> None:
            write_table(
                path, [c.title for c in table.columns], list(table.values()), decimal_mark()
            )

        if path := dialogs.table_to_write(self, Path.home() / name):
            try:
                dialogs.written(self, path, write)
            except InputError as error:
                self.refused.emit(error.problems[0].message)


def _symbols(project: Project) -> frozenset[str]:
    """Return the names that a study's results typeset: the checks' own, and the codes' factors."""
    factors = (key for code in CODES.values() for key in code.values)
    return frozenset(factors).union(*(check.names() for check in project.checks))


def _chosen(tabs: QTabBar) -> str:
    """Return the current tab's key. Its text will not do, since a desktop may add a & to it."""
    return tabs.tabData(tabs.currentIndex()) or ""


def _set_tabs(tabs: QTabBar, titles: Iterable[str]) -> None:
    wanted, chosen = list(titles), _chosen(tabs)
    if wanted != [tabs.tabData(index) for index in range(tabs.count())]:
        tabs.blockSignals(True)
        while tabs.count():
            tabs.removeTab(0)
        for title in wanted:
            tabs.setTabData(tabs.addTab(title), title)
        tabs.setCurrentIndex(wanted.index(chosen) if chosen in wanted else 0)
        tabs.blockSignals(False)
