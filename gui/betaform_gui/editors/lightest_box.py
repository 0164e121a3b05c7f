"""Find the lightest section of a series, and take it."""

import math

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from betaform.catalogues.tables import catalogue
from betaform.lightest import NEEDS, own_series, weighed_choices
from betaform.present import lightest as words
from betaform_gui.actions import literal
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.lightest_search import LightestSearch
from betaform_gui.labels import Label, Note
from betaform_gui.text import local
from betaform_gui.widgets import Choice


class LightestBox(QWidget):
    """This box asks for a series and a requirement, and shows the answer and the next lighter."""

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self._document = evaluator.document
        self.search = LightestSearch(evaluator.document)
        self._chosen: object = None  # what the lists were last filled for
        self.which, self.series, self.need = Choice(), Choice(), Choice()
        self.go, self.apply = QPushButton("Find"), QPushButton("Take it")
        self.answer = Note(lines=3)
        self.reasons = Note(lines=3)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setFixedHeight(4)
        self._lay_out()
        self.setFocusProxy(self.go)
        self.which.activated.connect(self._refresh)
        for own in (self.which, self.series, self.need):
            own.activated.connect(lambda: self.search.clear())
        self.go.clicked.connect(self._start_or_stop)
        self.apply.clicked.connect(self._apply)
        self.search.background.progressed.connect(self._show_progress)
        self.search.changed.connect(self._refresh)
        self._document.changed.connect(self._refresh)
        self._refresh()

    def start(self) -> None:
        """Start the search for the chosen series and requirement."""
        self.progress.setValue(0)
        if check := self._document.check:
            choice = {each.label: each for each in weighed_choices(check)}[self.which.currentData()]
            self.search.start(choice, self.series.currentData(), self.need.currentData())

    def _lay_out(self) -> None:
        names = ("What to choose", "Series", "What it must meet")
        for own, name in zip((self.which, self.series, self.need), names, strict=True):
            own.setAccessibleName(name)
            own.setToolTip(name)
            own.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.setSpacing(6)
        for widget in (self.which, self.series, Label("that meets"), self.need):
            top.addWidget(widget)
        top.addStretch()
        top.addWidget(self.go)
        bottom.addWidget(self.answer, 1)
        bottom.addWidget(self.apply)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.progress)
        column.addLayout(bottom)
        column.addWidget(self.reasons)
        keeps_room = self.progress.sizePolicy()
        keeps_room.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(keeps_room)

    def _start_or_stop(self) -> None:
        self.search.clear() if self.search.background.busy else self.start()

    def _apply(self) -> None:
        self.go.setFocus()  # the button that has the focus is about to be disabled
        self.search.apply()

    def _show_progress(self, share: float) -> None:
        self.progress.setValue(max(self.progress.value(), math.ceil(1000 * min(share, 1))))
        self._show_answer()

    def _refresh(self) -> None:
        check = self._document.check
        if not check or not (choices := {each.label: each for each in weighed_choices(check)}):
            return
        choice = choices.get(self.which.currentData()) or next(iter(choices.values()))
        self.which.offer(tuple((label, label) for label in choices), choice.label)
        self.which.setVisible(len(choices) > 1)
        state = (
            check.identity,
            check.has_code_check,
            choice.label,
            choice.catalogue,
            own_series(choice),
        )
        if self._chosen != state:
            self._chosen, series = state, catalogue(choice.catalogue).series
            self.series.offer(tuple((s, s) for s in series), own_series(choice) or series[0])
            self.series.setVisible(len(series) > 1)
            needs = NEEDS if check.has_code_check else {"target": NEEDS["target"]}
            need = self.need.currentData()
            self.need.offer(tuple(needs.items()), need if need in needs else next(iter(needs)))
        self._show_answer()

    def _show_answer(self) -> None:
        search, found = self.search, self.search.found
        name = found.answer.product.name if found and found.answer else ""
        self.go.setText("Stop" if search.background.busy else "Find")
        self.progress.setVisible(search.background.busy)
        self.apply.setText(literal(f"Take {name or 'it'}"))
        self.apply.setEnabled(bool(found and name and found.check != self._document.check))
        self.reasons.show_text("")
        if found:
            ink = "text" if name and not found.undecided else "doubt"
            self.answer.show_text(words.headline(found), ink)
            verdicts = words.verdicts(found)
            reasons = (verdicts[:1].upper() + verdicts[1:], words.runner_up(found))
            tried = "\n".join(map(words.candidate_line, found.candidates[::-1][:20]))
            self.reasons.show_text(local("\n".join(filter(None, reasons))), tooltip=local(tried))
        elif search.fault:
            self.answer.show_text(search.fault, "fail")
        elif search.background.busy:
            count = len(search.products)
            number = min(count * self.progress.value() // 1000, count - 1)
            trying = f"Trying {search.products[number].name} ({number + 1} of at most {count})…"
            self.answer.show_text(trying, "muted")
        elif search.was_cut_short:
            self.answer.show_text("The check has changed, so the search has stopped.", "muted")
        else:
            self.answer.show_text("Each one is tried in turn, with all its properties.", "muted")
