"""Build the menu bar and the tool bar."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar, QToolBar

from betaform_gui import theme
from betaform_gui.actions import Keys, action, literal
from betaform_gui.document.document import Document
from betaform_gui.views.check_editor import CheckEditor
from betaform_gui.views.project_pane import ProjectPane
from betaform_gui.views.study_page import StudyPage
from betaform_gui.window.files import Files
from betaform_gui.window.templates import Templates
from betaform_resources import EXAMPLES


class Window(Protocol):
    """This is what the menus need of the main window: its parts and its commands."""

    document: Document
    files: Files
    templates: Templates
    project_pane: ProjectPane
    check_editor: CheckEditor
    study_page: StudyPage

    @property
    def scheme(self) -> str: ...
    def menuBar(self) -> QMenuBar: ...
    def addToolBar(self, title: str, /) -> QToolBar: ...
    def close(self) -> bool: ...
    def new_project(self) -> None: ...
    def import_table(self, pasted: bool) -> None: ...
    def export_report(self) -> None: ...
    def show_plot(self, number: int) -> None: ...
    def show_worked_steps(self) -> None: ...
    def set_theme(self, scheme: str) -> None: ...
    def reset_layout(self) -> None: ...
    def show_manual(self) -> None: ...
    def validate(self) -> None: ...
    def show_about(self) -> None: ...


class Menus:
    """This fills a window's menu bar and tool bar."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._icons: dict[QAction, str] = {}
        self._tools = window.addToolBar("Tools")
        self._tools.setObjectName("tools")
        self._tools.setMovable(False)
        self._tools.setIconSize(QSize(16, 16))
        self._tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._tools.toggleViewAction().setText("Tool &bar")
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_project(bar.addMenu("&Project"))
        self.check_menu = bar.addMenu("&Check")
        self._fill_check(self.check_menu)
        self._fill_view(bar.addMenu("Vie&w"))
        help_menu = bar.addMenu("&Help")
        self._add(help_menu, "&Manual", window.show_manual, Keys.HelpContents)
        self._add(help_menu, "&Validate this installation…", window.validate)
        self._add(help_menu, "&About Betaform", window.show_about)
        self.colour_icons()

    def colour_icons(self) -> None:
        for each, name in self._icons.items():
            each.setIcon(theme.icon(name))

    def _add(
        self, menu: QMenu, text: str, slot: Callable[[], object], keys: Keys | str | None = None
    ) -> QAction:
        made = action(menu, text, slot, keys)
        menu.addAction(made)
        return made

    def _as_tool(self, tool: QAction, icon: str, text: str) -> None:
        self._icons[tool] = icon
        tool.setIconText(text)
        self._tools.addAction(tool)

    def _fill_file(self, menu: QMenu) -> None:
        files = self._window.files
        self._as_tool(self._add(menu, "&New", self._window.new_project, Keys.New), "new", "New")
        start = partial(self._window.templates.browse, as_new=True)
        self._add(menu, "New from te&mplate…", start, "Ctrl+Shift+N")
        self._as_tool(self._add(menu, "&Open…", files.open, Keys.Open), "open", "Open")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        examples = menu.addMenu("&Examples")
        for name, title in EXAMPLES.items():
            self._add(examples, title, partial(files.open_example, name))
        menu.addSeparator()
        self._as_tool(self._add(menu, "&Save", files.save, Keys.Save), "save", "Save")
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "Open &table…", partial(self._window.import_table, False))
        self._add(menu, "Paste ta&ble…", partial(self._window.import_table, True))
        self._add(menu, "Export re&port…", self._window.export_report, "Ctrl+P")
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q").setMenuRole(
            QAction.MenuRole.QuitRole
        )

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._window.files.recent:
            self._add(menu, literal(str(path)), partial(self._window.files.open, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    def _fill_edit(self, menu: QMenu) -> None:
        stack = self._window.document.undo_stack
        undo, redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
        undo.setShortcuts(Keys.Undo)
        usual = [
            *QKeySequence.keyBindings(Keys.Redo),
            QKeySequence("Ctrl+Y"),
            QKeySequence("Ctrl+Shift+Z"),
        ]
        redo.setShortcuts(list({keys.toString(): keys for keys in usual}.values()))
        menu.addActions([undo, redo])
        self._tools.addSeparator()
        self._as_tool(undo, "undo", "Undo")
        self._as_tool(redo, "redo", "Redo")
        menu.addSeparator()
        # The focused field or table has the shortcut; the menu only shows it.
        for text, method, keys in (("&Copy", "copy", Keys.Copy), ("&Paste", "paste", Keys.Paste)):
            shown = QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)
            self._add(menu, f"{text}\t{shown}", partial(_call_on_focused, method))
        shown = QKeySequence("Ctrl+Shift+C").toString(QKeySequence.SequenceFormat.NativeText)
        self._add(
            menu, f"Copy table as &shown\t{shown}", partial(_call_on_focused, "copy_as_shown")
        )

    def _fill_project(self, menu: QMenu) -> None:
        pane = self._window.project_pane
        menu.addAction(pane.add_check)
        menu.addAction(pane.add_template)
        menu.addMenu("Add &study").addActions(pane.add_study)
        menu.addMenu(self._window.study_page.results.offers).setText("Use the study's &result")
        menu.addSeparator()
        menu.addActions([pane.duplicate, pane.rename, pane.delete])
        self.save_template = self._add(menu, "Save as te&mplate…", self._window.templates.save_own)
        menu.addSeparator()
        menu.addActions([pane.next, pane.previous])
        self._tools.addSeparator()
        self._as_tool(pane.add_template, "templates", "Templates")
        self._as_tool(pane.add_check, "add", "Add check")
        self._as_tool(pane.duplicate, "duplicate", "Duplicate")
        self._as_tool(pane.delete, "delete", "Delete")

    def _fill_check(self, menu: QMenu) -> None:
        self._window.check_editor.fill_menu(menu)
        menu.addSeparator()
        menu.addMenu("Start a s&tudy from it").addActions(self._window.project_pane.start_study)

    def _fill_view(self, menu: QMenu) -> None:
        window = self._window
        plots = menu.addMenu("&Plot")
        for number in range(1, 9):
            self._add(
                plots, f"Plot {number}", partial(window.show_plot, number - 1), f"Ctrl+{number}"
            )
        self._add(menu, "&Worked steps", window.show_worked_steps, "F9")
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(menu)
        for scheme in theme.SCHEMES:
            choice = self._add(themes, f"&{scheme.capitalize()}", partial(window.set_theme, scheme))
            choice.setCheckable(True)
            choice.setChecked(scheme == window.scheme)
            group.addAction(choice)
        menu.addAction(self._tools.toggleViewAction())
        self._add(menu, "&Reset layout", window.reset_layout)


def _call_on_focused(method: str) -> None:
    if call := getattr(QApplication.focusWidget(), method, None):
        call()
