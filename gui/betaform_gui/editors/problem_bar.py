"""Say what is wrong with a study's input, with a button that goes there."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from betaform.errors import Problem
from betaform.studies.kinds import KINDS
from betaform.studies.results import Offer
from betaform_gui.labels import Note
from betaform_gui.text import local


class ProblemBar(QWidget):
    """This bar shows the first problem, and the others in its tooltip."""

    go_to = Signal(object)
    answered = Signal(object)  # the study, with the answer to its question

    def __init__(self, kind: str) -> None:
        super().__init__()
        self._kind = kind
        self._problem: Problem | None = None
        self._note = ""
        self.message = Note(lines=2)
        self.show_place = QPushButton("&Go to")
        self.show_place.clicked.connect(lambda: self.go_to.emit(self._problem))
        self._offer: Offer | None = None
        self.answer = QPushButton()
        self.answer.clicked.connect(
            lambda: self._offer and self.answered.emit(self._offer.changed_study)
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.message, 1)
        row.addWidget(self.answer)
        row.addWidget(self.show_place)
        self.show_problems((), "")

    def note(self, text: str) -> None:
        """Keep a note on how an ambiguous number was read, until the next number is typed."""
        self._note = text

    def show_problems(self, problems: Sequence[Problem], otherwise: str) -> None:
        """Show what is wrong before what is missing; without either, the text `otherwise`."""
        ordered = sorted(problems, key=lambda problem: problem.missing)
        problem = self._problem = ordered[0] if ordered else None
        self.show_place.setVisible(problem is not None)
        asked = problem.question if problem else None
        self._offer = asked if isinstance(asked, Offer) else None
        self.answer.setText(local(self._offer.label) if self._offer else "")
        self.answer.setVisible(self._offer is not None)
        if problem is None:
            self.message.show_text(self._note or otherwise, "doubt" if self._note else "muted")
            return
        lines = [placed_sentence(each, self._kind) for each in ordered[:12]]
        more = f"  (+{len(ordered) - 1} more)" if len(ordered) > 1 else ""
        ink = "doubt" if problem.missing else "fail"
        self.message.show_text(lines[0] + more, ink, tooltip="\n".join(lines))


def placed_sentence(problem: Problem, kind: str) -> str:
    """Write a problem with its place, named by the window's label and not the file's key."""
    titles = {(g.rows, f.key): f.title for g in KINDS[kind].sections for f in g.fields}
    field = titles.get((problem.table or "", problem.field or ""), "")
    place = problem.variable or problem.constant or problem.step or problem.mode or field
    if problem.table:
        row = problem.table if problem.row is None else f"{problem.table} {problem.row + 1}"
        place = ", ".join(filter(None, (row.capitalize(), field or problem.field)))
    message = problem.message
    return f"{place}: {message}" if place else message
