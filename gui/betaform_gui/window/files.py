"""Start, open, save and recover projects."""

import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSettings, QStandardPaths, QTimer
from PySide6.QtWidgets import QWidget

from betaform import Check, InputError, Project, load, loads
from betaform.editing import checks as check_edits
from betaform.errors import located
from betaform.files import stalls
from betaform.files.comments import has_comments
from betaform.files.pdf import is_pdf, project_bytes
from betaform.files.text import decode, read_bytes, readings, unreadable
from betaform_gui import dialogs
from betaform_gui.dialogs import Button
from betaform_gui.document.autosave import Autosave, Recovered
from betaform_gui.document.document import Document, stamp_of
from betaform_gui.settings import stored_paths
from betaform_gui.views.banner import Banner
from betaform_resources import FIRST_EXAMPLE, example_path

T = TypeVar("T")

_MOST_RECENT = 8
_KIND = "Betaform projects"
_ADVICE = "Your work is still here: use Save As to put it elsewhere."


class Files:
    """These are the File menu's commands. A drive that does not answer holds up none of them."""

    def __init__(
        self, window: QWidget, document: Document, banner: Banner, settings: QSettings, folder: Path
    ) -> None:
        self._window, self._document, self._banner = window, document, banner
        self._settings = settings
        self._turns = stalls.Turns()  # a save that stalled must not land on top of a later one
        self.autosave = Autosave(document, folder / "recovery")

    @property
    def display_name(self) -> str:
        """Return the file's name, or the title of a project that has no file yet."""
        document = self._document
        return document.path.name if document.path else document.project.title or "Untitled"

    @property
    def recent(self) -> list[Path]:
        """List the projects that were opened last, newest first."""
        return stored_paths(self._settings, "recent")

    def start(self, path: Path | None) -> None:
        """Show work that a crash left, or the given file, or the last one, or the example."""
        left = self.autosave.left_by_crashes()
        own = next((r for r in left if path is None or r.path == path.absolute()), None)
        if own:
            self._restore(own)
            return
        wanted = path or next(iter(self.recent), None)
        try:
            if wanted and (path or not stalls.promptly(partial(_was_deleted, wanted))):
                self._show_file(wanted, *stalls.promptly(partial(_read, wanted)))
            else:
                self._document.open(load(example_path(FIRST_EXAMPLE)))
        except (InputError, OSError) as error:
            assert wanted
            self._start_without(wanted, error, asked_for=path is not None)
            return
        self._offer_recovery(left)

    def new(self, check: Check | None = None) -> bool:
        """Start a project, with this check or a blank one. False if the user keeps theirs."""
        if leaving := self.may_leave():
            self._document.open(Project(checks=(check or check_edits.new_check("New check"),)))
        return leaving

    def open(self, path: Path | None = None) -> None:
        """Open this file, or one that the user chooses."""
        path = path or dialogs.file_to_read(
            self._window, "Open", self._folder(), f"{_KIND} and reports (*.betaform *.pdf)"
        )
        if not path or not self.may_leave():
            return
        try:
            stamp, content = self._awaited(path, partial(_read, path))
            try:
                self._show_file(path, stamp, content)
            except InputError as error:
                if not _lacks_encoding(error) or not (choices := readings(content)):
                    raise
                from betaform_gui.views.encoding_dialog import EncodingDialog

                if encoding := EncodingDialog(self._window, path.name, choices).chosen():
                    self._show_file(path, stamp, content, encoding)
        except (InputError, OSError) as error:
            dialogs.warn(self._window, f"'{path.name}' cannot be opened.", _why(path, error))

    def open_example(self, name: str) -> None:
        """Open an example, at its first study if it has one."""
        if self.may_leave():
            self._document.open(project := load(example_path(name)))
            for study in project.studies[:1]:
                self._document.select(study.identity)

    def save(self) -> bool:
        """Save to the project's file, asking first if that would lose anything. True if saved."""
        if (path := self._document.path) is None:
            return self.save_as()
        try:
            stamp, commented = self._awaited(path, partial(_look_at, path))
        except OSError as error:
            dialogs.not_written(self._window, path, error, _ADVICE)
            return False
        questions = {}
        if stamp not in (self._document.stamp, ""):
            text = f"'{path.name}' was changed by someone else after you opened it."
            questions[text] = "Replace their version? Choose No to save yours under another name."
        if commented:
            text = f"'{path.name}' has comments (after #), which Betaform does not keep."
            questions[text] = "Save without them? Choose No to save under another name."
        for question in questions.items():
            answer = dialogs.ask(self._window, *question, Button.Yes | Button.No | Button.Cancel)
            if answer != Button.Yes:
                return answer == Button.No and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        """Save to a file that the user names. True if saved."""
        path = dialogs.file_to_write(self._window, "Save as", self.suggestion(".betaform"), _KIND)
        if path is None:
            return False
        return self.save() if path == self._document.path else self._write(path)

    def suggestion(self, suffix: str) -> Path:
        """Suggest a path for a file that belongs with the project, in a folder that answers."""
        stem = "".join(c for c in self.display_name if c.isalnum() or c in " -_") or "Untitled"
        name = self._document.path.name if self._document.path else stem
        return (self._folder() / name).with_suffix(suffix)

    def may_leave(self) -> bool:
        """Ask about unsaved work. True if there is none, or it was saved or let go."""
        self._finish_typing()
        if not self._document.modified:
            return True
        text = f"Save the changes to '{self.display_name}'?"
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = dialogs.ask(self._window, text, "Otherwise they are lost.", buttons)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _finish_typing(self) -> None:
        """Commit a name that is still being typed, by taking the focus from its field."""
        if focused := self._window.focusWidget():
            focused.clearFocus()
            if focused.isVisible():
                focused.setFocus()

    def _awaited(self, path: Path, work: Callable[[], T]) -> T:
        return dialogs.awaited(self._window, path, self._turns.start(path.absolute(), work))

    def _show_file(self, path: Path, stamp: str, content: bytes, encoding: str = "") -> None:
        with located(file=str(path)):
            project = loads(decode(project_bytes(content), encoding))
        if is_pdf(content):  # the project gets no path, so that saving cannot replace the report
            self._document.open(project)
            self._banner.tell(
                f"This is the project in the report '{path.name}'. Saving makes a new file, and "
                "leaves the report as it is."
            )
        else:
            self._document.open(project, path.absolute(), stamp, unsaved=bool(encoding))
        self._remember(path)

    def _start_without(self, path: Path, error: InputError | OSError, asked_for: bool) -> None:
        self._document.open(load(example_path(FIRST_EXAMPLE)))
        again, choice = partial(self.open, path), _lacks_encoding(error)
        why = f"'{path.name}' is in an old code page." if choice else _why(path, error)
        self._banner.tell(
            f"This is the example, since a file cannot be opened. {why}",
            {"Choose its encoding…" if choice else "Try again": again},
        )
        if asked_for and (choice or isinstance(error, TimeoutError)):
            QTimer.singleShot(0, self._window, again)  # once the window shows

    def _write(self, path: Path) -> bool:
        self._finish_typing()
        self.autosave.catch_up()
        save = partial(self._document.save, run=partial(self._awaited, path))
        if saved := dialogs.written(self._window, path.absolute(), save, _ADVICE):
            self._remember(path)
        return saved

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._settings.setValue("recent", [str(each) for each in paths][:_MOST_RECENT])

    def _folder(self) -> Path:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        projects = [self._document.path] if self._document.path else self.recent[:1]
        return stalls.first_folder(*(path.parent for path in projects), Path(documents))

    def _restore(self, recovered: Recovered) -> None:
        self.autosave.restore(recovered)
        choices = {"Open the saved file instead": partial(self.open, recovered.path)}
        text = "Betaform did not close properly. This is your unsaved work; save it to keep it."
        self._banner.tell(text, choices if recovered.path else None)

    def _offer_recovery(self, left: list[Recovered]) -> None:
        for recovered in left[:1]:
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


def _read(path: Path) -> tuple[str, bytes]:
    with located(file=str(path)):
        return stamp_of(path), read_bytes(path)


def _look_at(path: Path) -> tuple[str, bool]:
    """Return the file's stamp, and whether it has comments."""
    with contextlib.suppress(InputError):
        return stamp_of(path), has_comments(read_bytes(path))
    return stamp_of(path), False


def _was_deleted(path: Path) -> bool:
    """Tell whether the file has gone but its folder has not, so that no drive is to blame."""
    return path.parent.is_dir() and not path.exists()


def _lacks_encoding(error: Exception) -> bool:
    return isinstance(error, InputError) and error.problems[0].field == "encoding"


def _why(path: Path, error: InputError | OSError) -> str:
    return f"{path}: {unreadable(error)}" if isinstance(error, OSError) else str(error)
