"""Show the main window, with the project list, the inputs and the results side by side.

Dialogs are imported when they open, which keeps them off the way to the first result.
"""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QSettings, Qt, QTimer, qVersion
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import (
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from betaform_gui import dialogs, theme
from betaform_gui.document.background import Background
from betaform_gui.document.document import Document
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.office_library import OfficeLibrary
from betaform_gui.labels import Label
from betaform_gui.settings import stored_bytes, stored_text
from betaform_gui.views.banner import Banner
from betaform_gui.views.check_editor import CheckEditor
from betaform_gui.views.check_results import CheckResults
from betaform_gui.views.manual import Manual
from betaform_gui.views.project_pane import ProjectPane
from betaform_gui.views.study_page import StudyPage
from betaform_gui.window.colleagues import Colleagues
from betaform_gui.window.files import Files
from betaform_gui.window.menus import Menus
from betaform_gui.window.templates import Templates
from betaform_resources import third_party_notices


class MainWindow(QMainWindow):
    """This is the program's one main window. `folder` holds the copies for recovery."""

    def __init__(self, settings: QSettings, folder: Path) -> None:
        super().__init__()
        self._settings = settings
        self._manual: Manual | None = None
        self._report_ticks: dict[str, bool] = {}
        theme.apply(self.scheme)
        self.setWindowIcon(theme.icon("betaform"))
        self.document = Document(self)
        self.evaluator = Evaluator(self.document)
        self.banner = Banner()
        self.project_pane = ProjectPane(self.evaluator)
        self.office_library = OfficeLibrary(settings, self)
        self.check_editor = CheckEditor(self.evaluator, self.office_library)
        self.check_results = CheckResults(self.evaluator)
        self.study_page = StudyPage(self.evaluator)
        self.files = Files(self, self.document, self.banner, settings, folder)
        self.templates = Templates(self.document, self.files, settings)
        self.colleagues = Colleagues(self.document)
        self._lay_out()
        self.menus = Menus(self)
        self._restore_layout()
        self.check_editor.setFocus()

        self.setAcceptDrops(True)
        self.project_pane.refused.connect(self.banner.refuse)
        self.check_editor.refused.connect(self.banner.refuse)
        self.check_editor.library_wanted.connect(self.show_library)
        self.study_page.table_wanted.connect(self.import_table)
        self.study_page.refused.connect(self.banner.refuse)
        self.study_page.results.offers.remarked.connect(self.banner.refuse)  # an undo drops it
        self.files.autosave.failed.connect(self.banner.tell)
        self.project_pane.gallery_wanted.connect(self.templates.browse)
        self.project_pane.add_check.triggered.connect(
            self.templates.hide
        )  # the sheet needs the room
        self.project_pane.added.connect(self.check_editor.go_to_first_gap)
        self.document.changed.connect(self.banner.drop_refusal)
        self.document.replaced.connect(self.banner.hide)
        self.document.file_changed.connect(self._show_title)
        self.document.changed.connect(self._show_current)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)

    @property
    def scheme(self) -> str:
        return stored_text(self._settings, "theme", "system")

    def set_theme(self, scheme: str) -> None:
        self._settings.setValue("theme", scheme)
        theme.apply(scheme)
        self.menus.colour_icons()

    def new_project(self) -> None:
        if self.files.new():
            self.check_editor.go_to_first_gap()

    def show_plot(self, number: int) -> None:
        tabs = (
            self.study_page.results.figure_tabs if self.document.study else self.check_results.plots
        )
        tabs.setCurrentIndex(number)

    def show_manual(self) -> None:
        self._manual = self._manual or Manual(self)
        self._manual.show()
        self._manual.raise_()

    def show_worked_steps(self) -> None:
        """Show the selected check as the report works it, in a window that stays open."""
        from betaform_gui.views.worked_steps import WorkedSteps

        view = self.findChild(WorkedSteps) or WorkedSteps(self, self.evaluator)
        view.show()
        view.raise_()

    def show_library(self) -> None:
        from betaform_gui.views.library_dialog import LibraryDialog

        self.document.leaving.emit()
        if self.document.check:
            selected = self.check_editor.selected_input
            dialogs.open_modal(LibraryDialog(self, self.evaluator, self.office_library, selected))

    def import_table(self, pasted: bool) -> None:
        from betaform.data.reading import SUFFIXES

        if pasted:
            self._preview_table(QGuiApplication.clipboard().text())
            return
        kinds, folder = (
            " ".join(f"*{suffix}" for suffix in SUFFIXES),
            self.files.suggestion(".csv").parent,
        )
        if path := dialogs.file_to_read(self, "Open table", folder, f"Tables ({kinds})"):
            self._preview_table(path)

    def _preview_table(self, source: Path | str) -> None:
        from betaform_gui.views.import_dialog import ImportDialog

        self.document.leaving.emit()
        dialogs.open_modal(ImportDialog(self, self.document, source))

    def export_report(self) -> None:
        from betaform_gui.views.report_dialog import ReportDialog

        self.document.leaving.emit()
        suggest = partial(self.files.suggestion, ".pdf")
        dialogs.open_modal(ReportDialog(self, self.evaluator, suggest, self._report_ticks))

    def show_about(self) -> None:
        from betaform.validation import versions

        installed = versions() | {"Qt": qVersion()}
        lines = "\n".join(f"{name} {version}" for name, version in installed.items())
        text = (
            "Reliability-based design checks. Betaform works offline, and sends nothing anywhere."
        )
        box = dialogs.message_box(
            self, text, f"{lines}\n\nQt is used under the LGPL, version 3.", dialogs.Button.Ok
        )
        box.setIconPixmap(self.windowIcon().pixmap(64))
        box.setDetailedText(third_party_notices())
        box.exec()

    def validate(self) -> None:
        from betaform_gui.views.validation_dialog import ValidationDialog

        dialogs.open_modal(ValidationDialog(self))

    def reset_layout(self) -> None:
        self._outer.setSizes([185, self.width() - 185])
        self._check_page.setSizes([1020, 980])
        self.study_page.setSizes([900, 1100])
        self.check_results.splitter.setSizes([400, 170])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        self._settings.setValue("geometry", self.saveGeometry())
        self._settings.setValue("bars", self.saveState())
        self._settings.setValue("plot", self.check_results.plots.currentIndex())
        for key, splitter in self._splitters().items():
            self._settings.setValue(key, splitter.saveState())
        for background in self.findChildren(Background):
            background.shut_down()
        self.files.autosave.close()
        self.colleagues.close()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.office_library.refresh()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        from betaform.data.reading import SUFFIXES

        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.acceptProposedAction()
        # Later, so that a question about unsaved work does not hold up the file manager.
        take = self._preview_table if path.suffix.lower() in SUFFIXES else self.files.open
        QTimer.singleShot(0, self, lambda: take(path))

    def _lay_out(self) -> None:
        self._check_page = QSplitter(childrenCollapsible=False)
        self._check_page.addWidget(self.check_editor)
        self._check_page.addWidget(self.check_results)
        self._empty_page = Label("This project is empty. Choose Add check to begin.", "muted")
        self._empty_page.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._check_page)
        self._pages.addWidget(self.study_page)
        self._pages.addWidget(self._empty_page)
        self._outer = QSplitter(childrenCollapsible=False)
        self._outer.addWidget(self.project_pane)
        self._outer.addWidget(self._pages)
        self._outer.setStretchFactor(1, 1)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.colleagues.banner)
        column.addWidget(self.banner)
        column.addWidget(self.templates)
        column.addWidget(self._outer, 1)
        self.setCentralWidget(centre)

    def _splitters(self) -> dict[str, QSplitter]:
        return {
            "outer": self._outer,
            "check": self._check_page,
            "study": self.study_page,
            "results": self.check_results.splitter,
        }

    def _restore_layout(self) -> None:
        stored = partial(stored_bytes, self._settings)
        if not self.restoreGeometry(stored("geometry")):
            room = self.screen().availableGeometry()
            self.resize(min(room.width(), 1500), min(room.height() - 30, 900))
        self.reset_layout()
        self.restoreState(stored("bars"))
        for key, splitter in self._splitters().items():
            splitter.restoreState(stored(key))
        if (plot := stored_text(self._settings, "plot")) in map(str, range(100)):
            self.show_plot(int(plot))

    def _show_current(self) -> None:
        check, study = self.document.check, self.document.study
        if study:
            self.study_page.turn_to(study.kind)
        page = self._check_page if check else self.study_page if study else self._empty_page
        self._pages.setCurrentWidget(page)
        self.menus.check_menu.setEnabled(check is not None)
        self.menus.save_template.setEnabled(check is not None)
        self._show_title()

    def _show_title(self) -> None:
        name = self.files.display_name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Betaform")
        if self.isWindowModified() != self.document.modified:  # Qt would ask the desktop each time
            self.setWindowModified(self.document.modified)

    def _follow_system_theme(self) -> None:
        self.set_theme(self.scheme)
