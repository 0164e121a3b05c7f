"""New, open, save and recover: every way in which a project comes and goes."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QWidget

from betaform import InputError, Project, load
from betaform.project import edits
from betaform_gui import dialogs
from betaform_gui.dialogs import Button
from betaform_gui.document.autosave import Autosave, Recovered
from betaform_gui.document.document import Document
from betaform_gui.views.banner import Banner
from betaform_resources import FIRST_EXAMPLE, example_path

_MOST_RECENT = 8
_KIND = "Betaform projects"


class Files:
    def __init__(
        self, window: QWidget, document: Document, banner: Banner, settings: QSettings, folder: Path
    ) -> None:
        self._window, self._document, self._banner = window, document, banner
        self._settings = settings
        self.autosave = Autosave(document, folder / "recovery")

    @property
    def display_name(self) -> str:
        document = self._document
        return document.path.name if document.path else document.project.title or "Untitled"

    @property
    def recent(self) -> list[Path]:
        names = self._settings.value("recent", [])
        return [Path(name) for name in ([names] if isinstance(names, str) else names or [])]  # type: ignore[attr-defined]

    def start(self, path: Path | None) -> None:
        """Show work that a crash left, or the given file, or the last one, or the example."""
        left = self.autosave.left_by_crashes()
        own = next((r for r in left if path is None or r.path == path.absolute()), None)
        if own:
            self._restore(own)
            return
        wanted = path or next((recent for recent in self.recent[:1] if recent.is_file()), None)
        failure = self._load(wanted) if wanted else None
        if failure or not wanted:
            self._document.open(load(example_path(FIRST_EXAMPLE)))
        if failure and wanted:
            self._banner.tell(f"This is the example, since a file cannot be opened. {failure}")
        else:
            self._offer_recovery()

    def new(self) -> bool:
        if leaving := self.may_leave():
            self._document.open(Project(checks=(edits.new_check("New check"),)))
        return leaving

    def open(self, path: Path | None = None) -> None:
        path = path or dialogs.file_to_read(
            self._window, "Open", self._folder(), f"{_KIND} (*.betaform)"
        )
        if path and self.may_leave() and (failure := self._load(path)):
            dialogs.warn(self._window, f"'{path.name}' cannot be opened.", str(failure))

    def open_example(self, name: str) -> None:
        if self.may_leave():
            self._document.open(project := load(example_path(name)))
            for study in project.studies[:1]:
                self._document.select(study.identity)

    def save(self) -> bool:
        document = self._document
        if document.path is None:
            return self.save_as()
        if document.changed_on_disk:
            text = f"'{document.path.name}' was changed by someone else after you opened it."
            detail = "Replace their version? Choose No to save yours under another name."
            answer = dialogs.ask(self._window, text, detail, Button.Yes | Button.No | Button.Cancel)
            if answer != Button.Yes:
                return answer == Button.No and self.save_as()
        return self._write(document.path)

    def save_as(self) -> bool:
        path = dialogs.file_to_write(self._window, "Save as", self.suggestion(".betaform"), _KIND)
        return path is not None and self._write(path)

    def suggestion(self, suffix: str) -> Path:
        stem = "".join(c for c in self.display_name if c.isalnum() or c in " -_") or "Untitled"
        return (self._document.path or self._folder() / stem).with_suffix(suffix)

    def may_leave(self) -> bool:
        """Ask about unsaved work."""
        self._finish_typing()
        if not self._document.modified:
            return True
        text = f"Save the changes to '{self.display_name}'?"
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = dialogs.ask(self._window, text, "Otherwise they are lost.", buttons)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _finish_typing(self) -> None:
        """A name that is still being typed is taken when its field loses the focus."""
        if focused := self._window.focusWidget():
            focused.clearFocus()
            if focused.isVisible():
                focused.setFocus()

    def _load(self, path: Path) -> InputError | None:
        try:
            project = load(path)
        except InputError as error:
            return error
        self._document.open(project, path.absolute())
        self._remember(path)
        return None

    def _write(self, path: Path) -> bool:
        self._finish_typing()
        self.autosave.catch_up()
        advice = "Your work is still here: use Save As to put it elsewhere."
        if saved := dialogs.written(self._window, path.absolute(), self._document.save, advice):
            self._remember(path)
        return saved

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._settings.setValue("recent", [str(each) for each in paths][:_MOST_RECENT])

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        folders = [path.parent for path in self.recent[:1]] + [Path(documents)]
        return next((folder for folder in folders if folder.is_dir()), Path.home())

    def _restore(self, recovered: Recovered) -> None:
        self.autosave.restore(recovered)
        choices = {"Open the saved file instead": partial(self.open, recovered.path)}
        text = "Betaform did not close properly. This is your unsaved work; save it to keep it."
        self._banner.tell(text, choices if recovered.path else None)

    def _offer_recovery(self) -> None:
        for recovered in self.autosave.left_by_crashes()[:1]:
            name = recovered.path.name if recovered.path else recovered.project.title or "Untitled"
            self._banner.tell(
                f"Unsaved work on '{name}' was kept when Betaform did not close properly.",
                {
                    "Restore": partial(self._restore_on_request, recovered),
                    "Discard": partial(self.autosave.discard, recovered.copy),
                },
            )

    def _restore_on_request(self, recovered: Recovered) -> None:
        if self.may_leave():
            self._restore(recovered)
