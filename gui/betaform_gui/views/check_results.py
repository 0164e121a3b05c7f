"""The result side of the window shows what a check has come to."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QPlainTextEdit,
    QSplitter,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.plots.convergence import convergence_figure
from betaform.plots.densities import sides_figure
from betaform.plots.rankings import sensitivity_figure, shares_figure
from betaform.present.sections import SECTIONS, Section
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.tables import ResultsTable
from betaform_gui.labels import Label, Note
from betaform_gui.models.part_in_view import PartInView, name_of
from betaform_gui.models.results import NO_TABLE
from betaform_gui.plots.check_panels import SimplePanel, USpacePanel
from betaform_gui.plots.sweep_panel import SweepPanel
from betaform_gui.plots.updated_panel import UpdatedPanel
from betaform_gui.text import local
from betaform_gui.views.verdict_card import VerdictCard
from betaform_gui.widgets import Choice

_PLOT_LINES = 21  # of text: the height that a plot needs with its tabs, controls and legend
_LEAST_TABLES = 90  # pixels
_NO_POINT = "This needs a design point, and there is none."
_IN_THE_SHEET = ("steps", "conditions", "observations")
# The sections that always have a tab. The others get one while they are chosen under More.
_TABS = {
    "factors": "Factors", "combinations": "Code", "solved": "At the target", "modes": "Modes",
    "updating": "Updated",
}  # fmt: skip
_OF_ONE_PART = ("factors", "cases", "fixed-alpha", "methods", "distributions", "updating")


class CheckResults(QWidget):
    """The verdict stands above the plots, and those above the tables."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self._evaluator = evaluator
        self._warnings: list[str] = []
        self._offered: object = None  # all that the tables' tabs were chosen by
        self.verdict = VerdictCard(evaluator)
        part = self.part = PartInView(evaluator)
        self.uspace, self.sweep = USpacePanel(evaluator, part), SweepPanel(evaluator, part)
        self.updated = UpdatedPanel(evaluator, part)
        self._sensitivity = SimplePanel(
            "Sensitivity", evaluator, part, sensitivity_figure, _NO_POINT
        )
        not_sampled = "This check needs no sampling, so there is no convergence to show."
        self.panels = (
            self.uspace,
            SimplePanel("R and S", evaluator, part, sides_figure),
            SimplePanel("α² shares", evaluator, part, shares_figure, _NO_POINT),
            self.sweep,
            self._sensitivity,
            SimplePanel("Convergence", evaluator, part, convergence_figure, not_sampled),
            self.updated,
        )
        self.plots = QTabWidget()
        for panel in self.panels:
            self.plots.addTab(panel, panel.title)

        sections = [section for section in SECTIONS if section.key not in _IN_THE_SHEET]
        order = [*_TABS, *(section.key for section in sections)]
        sections.sort(key=lambda section: order.index(section.key))
        self.pages = {section.key: _SectionPage(section) for section in sections}
        self.warnings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.tables = QTabWidget()
        for key, page in self.pages.items():
            self.tables.addTab(page, _TABS.get(key, page.section.tab))
        self.tables.insertTab(len(_TABS), self.warnings, "Warnings")
        self.more = QToolButton(autoRaise=True)
        self.more.setText("More ")
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setMenu(menu := QMenu(self.more))
        self._choices = {
            key: menu.addAction(page.section.title, partial(self.tables.setCurrentWidget, page))
            for key, page in self.pages.items()
            if key not in _TABS
        }
        self.tables.setCornerWidget(self.more)

        self.part_choice, self._part_row = Choice(), QWidget()
        self.part_choice.setAccessibleName("Modes that the plots and factors are for")
        self.part_choice.textActivated.connect(part.choose)
        row = QHBoxLayout(self._part_row)
        row.setContentsMargins(4, 0, 0, 0)
        row.addWidget(Label("Plots and factors of"))
        row.addWidget(self.part_choice, 1)
        self._part_row.hide()

        self.splitter = _PlotFirst()
        self.splitter.addWidget(self.plots)
        self.splitter.addWidget(self.tables)
        self.plots.setMinimumHeight(150)
        self.tables.setMinimumHeight(_LEAST_TABLES)
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([400, 110])
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 6, 8, 4)
        column.addWidget(self.verdict)
        column.setSpacing(2)
        column.addWidget(self._part_row)
        column.addWidget(self.splitter, 1)
        self.verdict.why_clicked.connect(self._show_why)
        self.tables.currentChanged.connect(self._refresh)
        self.plots.currentChanged.connect(self._refresh)  # a key may ask for one that is hidden
        part.changed.connect(self._refresh)
        evaluator.updated.connect(self._refresh)

    def _show_why(self) -> None:
        self.plots.setCurrentWidget(self.uspace)
        self.uspace.reveal()

    def _offer_plot(self, panel: QWidget, applies: bool) -> None:
        if not applies and self.plots.currentWidget() is panel:
            self.plots.setCurrentWidget(self.uspace)
        if self.plots.isTabVisible(index := self.plots.indexOf(panel)) != applies:
            self.plots.setTabVisible(index, applies)

    def _show_table(self) -> None:
        """Fill only the table that is in view, which keeps a keystroke quick."""
        outcome, page = self._evaluator.current, self.tables.currentWidget()
        if isinstance(page, _SectionPage):
            result = outcome.result if outcome else None
            if result and page.section.key in _OF_ONE_PART:
                result = self.part.of(result)
            page.show_result(result, bool(outcome and outcome.stale))

    def _refresh(self) -> None:
        if not (outcome := self._evaluator.current):
            return
        self._offer_plot(self._sensitivity, not outcome.check.has_knowledge)  # it rests on FORM
        self._offer_plot(self.updated, bool(outcome.check.observations))
        result = outcome.result
        warnings = wording.cautions(result) if result else []
        if warnings != self._warnings:
            self._warnings = warnings
            self.warnings.setPlainText(local("\n\n".join(warnings)))
        self._part_row.setVisible(bool(result and result.parts))
        if result and result.parts:
            names = tuple((name, name) for name in self.part.options(result))
            self.part_choice.offer(names, name_of(self.part.of(result)))
        current = self.tables.currentWidget()
        keys = {key for key, page in self.pages.items() if result and page.section.applies(result)}
        if (offered := (keys, current, bool(warnings), outcome.stale)) != self._offered:
            self._offered = offered
            self._offer_tables(keys if result else {"factors"}, bool(warnings), outcome.stale)
        self.more.setEnabled(result is not None)
        self._show_table()

    def _offer_tables(self, keys: set[str], has_warnings: bool, stale: bool) -> None:
        """Give a tab or an entry under More to the sections with these keys."""
        current = self.tables.currentWidget()
        shown: dict[QWidget, bool] = {self.warnings: has_warnings}
        for key, page in self.pages.items():
            shown[page] = key in keys and (key in _TABS or current is page)
            if key in self._choices:
                self._choices[key].setVisible(key in keys)
        if not shown[current]:
            self.tables.setCurrentWidget(self.pages["factors"])  # which comes back here
            return
        for tab, is_shown in shown.items():
            tab.setEnabled(not stale)
            if self.tables.isTabVisible(index := self.tables.indexOf(tab)) != is_shown:
                self.tables.setTabVisible(index, is_shown)


class _PlotFirst(QSplitter):
    """In a low window this splitter favours the plot, unless the user drags it back."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._lent = 0
        self.splitterMoved.connect(self._forget)

    def _forget(self) -> None:
        self._lent = 0

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        plot, tables = self.sizes()
        room, wanted = plot + tables, tables + self._lent
        spare = room - _PLOT_LINES * self.fontMetrics().height()
        given = max(min(wanted, spare), _LEAST_TABLES)
        self._lent = max(wanted - given, 0)
        self.setSizes([room - given, given])


class _SectionPage(QWidget):
    """A page shows one section of a result, with its lines above its table."""

    def __init__(self, section: Section) -> None:
        super().__init__()
        self.section = section
        self.lines, self.table = Note(lines=2, ink="text"), ResultsTable(section.tab)
        self.lines.setContentsMargins(4, 2, 0, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addWidget(self.lines)
        column.addWidget(self.table)

    def show_result(self, result: CheckResult | None, stale: bool) -> None:
        """Show a result. A stale one keeps its table, but not lines that may now be untrue."""
        result = result if result and self.section.applies(result) else None
        lines = [local(line) for line in self.section.lines(result)] if result and not stale else []
        self.lines.show_text(" ".join(lines), tooltip="\n".join(lines))
        self.lines.setVisible(bool(lines))
        names = (*result.model.check.names(), "E_d", "R_d") if result else ()
        self.table.show_table((self.section.table(result) if result else None) or NO_TABLE, names)
