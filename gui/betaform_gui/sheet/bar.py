"""Say beneath the sheet what is wrong or worth knowing, and offer any fix as a button."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from betaform import InputError
from betaform.editing import checks as check_edits
from betaform.editing.inputs import with_new_input
from betaform.editing.lines import without_commas_in_names
from betaform.editing.steps import with_step
from betaform.errors import Problem
from betaform.formula.as_printed import readings
from betaform.project.names import with_formula
from betaform.project.types import Step
from betaform_gui.actions import literal
from betaform_gui.labels import Note
from betaform_gui.sheet.answers import answers_to
from betaform_gui.sheet.commands import Sheet
from betaform_gui.sheet.model import Mark
from betaform_gui.sheet.part import NO_ROW, Offer, Part
from betaform_gui.sheet.unread import unread_cells

_MOST_LISTED = 12  # messages, in the tooltip
_MOST_OFFERS = 3


class SheetBar(QWidget):
    """This bar has a fixed height, so that typing never moves the sheet."""

    def __init__(self, view: Sheet, parts: dict[str, Part]) -> None:
        super().__init__()
        self._view, self._sheet, self._parts = view, view.sheet, parts
        self._document = view.sheet.document
        self._note = ""
        self.offers: Sequence[Offer] = ()
        self.message = Note(lines=3)
        self.buttons = [QPushButton() for _ in range(_MOST_OFFERS)]
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 2, 6, 2)
        row.addWidget(self.message, 1)
        for number, button in enumerate(self.buttons):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the cursor in the sheet
            button.clicked.connect(partial(self.take, number))
            button.hide()
            row.addWidget(button)
        self.buttons[0].setToolTip("Alt+Return")
        self._sheet.refreshed.connect(self._refresh)
        self._document.leaving.connect(partial(self.note, ""))
        view.touched.connect(partial(self.note, ""))
        view.selectionModel().currentChanged.connect(self._refresh)

    def note(self, text: str) -> None:
        """Keep a note, until the next key, on how an entry was read or what else it changed."""
        self._note = text

    def take_suggested(self) -> None:
        """Take the first offer. Of two readings neither is suggested, so only go to the buttons."""
        if self.offers and not self.offers[0].is_suggested:
            self.buttons[0].setFocus()
        else:
            self.take()

    def take(self, number: int = 0) -> None:
        """Do what one of the buttons offers."""
        if number < len(self.offers):
            offer = self.offers[number]
            self._view.leave_cell()
            try:
                offer.act()
            except InputError as error:
                self._parts["inputs"].model.refused.emit(error.problems[0].message)

    def go_to(self, mark: Mark) -> None:
        """Put the cursor at a problem or a diagnostic."""
        self._view.go_to(mark.part, mark.row, mark.key, problem=mark.problem)

    def go_to_next(self) -> None:
        """Go to the first mark at or after the cursor, but not to the one just dealt with."""
        part, row, key, is_passed = self._view.start_of_search()
        places = {(m.part, m.row, m.key): m for m in self._sheet.marks if m.has_cell}
        marks, order = list(places.values()), self._sheet.parts.index
        if (part, row, key) in places:
            number = list(places).index((part, row, key)) + is_passed
        else:
            number = sum((order(mark.part), mark.row) < (order(part), row) for mark in marks)
        if marks:
            self.go_to(marks[number % len(marks)])

    def _refresh(self) -> None:
        """Show what concerns the cursor's row, or else what concerns the rest of the check."""
        place, marks = self._view.place, self._sheet.marks
        if not place or place[0].row >= len(place[0].part.model.records):
            self._show("", "muted")
            return
        line, cell = place
        near = [*self._sheet.marks_in(line, cell), *self._sheet.marks_of(line)]
        remark = line.part.remark(line.row, cell.key) if line.row != NO_ROW else None
        faults = sorted(
            (mark for mark in marks if not mark.diagnostic),
            key=lambda mark: (mark not in near[:1], mark not in near, not _is_wrong(mark)),
        )
        mendable = [mark for mark in marks if mark.diagnostic and mark.diagnostic.fix]
        # Enter leaves the cursor on a line for adding, where a fix must not be hidden.
        asks = not faults and any(
            m.diagnostic and m.diagnostic.severity != "note" for m in mendable
        )
        is_asked = any(mark.problem.question for mark in faults[:1])
        if self._note and not is_asked and not (faults and not faults[0].problem.missing):
            self._show(self._note, "doubt")
        elif remark and remark.edit and not self._sheet.marks_in(line, cell) and not is_asked:
            label, key = remark.edit
            edit = partial(self._view.go_to, line.part, line.row, key, True)
            self._show(remark.text, "text", [Offer(label, edit)])
        elif cell.style == "new" and cell.meaning and not (asks or any(map(_is_wrong, faults))):
            self._show(cell.meaning, "muted")
        elif faults:
            self._show_fault(faults, is_near=faults[0] in self._sheet.marks_in(line, cell))
        elif (mark := next(iter(near or mendable), None)) and mark.diagnostic:
            edit_item = self._document.edit_item
            offers = [
                Offer(fix.label, partial(edit_item, fix.label.lower(), fix.check))
                for fix in filter(None, (mark.diagnostic.fix, mark.diagnostic.other_fix))
            ]
            self._show(mark.diagnostic.text, "doubt", offers)
        elif remark:
            self._show(remark.text, "muted")
        elif cell.style == "field":
            self._show(line.part.field(cell.key).meaning, "muted")
        else:
            self._show(cell.meaning, "muted")

    def _show_fault(self, faults: Sequence[Mark], is_near: bool) -> None:
        mark, problem = faults[0], faults[0].problem
        offers = self._to_define(problem) if problem.unknown_name else []
        offers += answers_to(self._view, mark)
        meant = self._readings(problem)
        if line := self._mended_line(mark):
            meant, offers = [line], [Offer("Yes, write that", partial(self._retype, mark, line))]
        elif meant:
            labels = ("The first", "The second") if meant[1:] else ("Yes, write that",)
            rewrite = partial(self._rewrite, problem.formula or "")
            offers = [
                Offer(label, partial(rewrite, text), is_suggested=not meant[1:])
                for label, text in zip(labels, meant, strict=True)
            ] + offers[:1]
        if problem.unused and problem.variable:
            offers.append(Offer("Remove it", partial(self._remove, problem.variable)))
        if not offers and not is_near and mark.has_cell:
            offers.append(Offer("Go to", partial(self.go_to, mark)))
        lines = [_sentence(each) for each in faults[:_MOST_LISTED]]
        more = f"  (+{len(faults) - 1} more)" if len(faults) > 1 else ""
        if meant:  # in front, where the bar cannot cut it short
            lines[0] = f"Did you mean  {'  or  '.join(meant)} ?\n{lines[0]}"
        self._show(
            lines[0] + more, "doubt" if problem.missing else "fail", offers, "\n".join(lines)
        )

    def _show(
        self, text: str, ink: str, offers: Sequence[Offer] = (), tooltip: str | None = None
    ) -> None:
        self.message.show_text(text, ink, tooltip)
        labels = [offer.label for offer in offers]
        if labels != [offer.label for offer in self.offers]:
            for button, label in zip(self.buttons, [*labels, *[""] * _MOST_OFFERS], strict=False):
                button.setText(literal(label))
                button.setVisible(bool(label))
        self.offers = offers

    def _readings(self, problem: Problem) -> list[str]:
        check = self._document.check
        if not check or not problem.formula or problem.question:
            return []
        return readings(problem.formula, check.names())

    def _mended_line(self, mark: Mark) -> str | None:
        """Propose what an unread input or step was meant to be."""
        check = self._document.check
        if check and mark.part in (self._parts["inputs"], self._parts["steps"]):
            for cell in unread_cells(check, mark.part):
                if cell.key == mark.key:
                    return without_commas_in_names(cell.label, check.names())
        return None

    def _retype(self, mark: Mark, line: str) -> None:
        if self._mended_line(mark) == line:  # or an entry has just changed it
            self._sheet.setData(self._sheet.find(mark.part, mark.row, mark.key), line)

    def _rewrite(self, typed: str, meant: str) -> None:
        if check := self._document.check:
            self._document.edit_item("correct a formula", with_formula(check, typed, meant))

    def _to_define(self, problem: Problem) -> list[Offer]:
        name, check = problem.unknown_name or "", self._document.check
        offers = [Offer("Add as input", partial(self._add_inputs, [name]))]
        if check and name in (unknown := check_edits.unknown_names(check)):
            offers.append(Offer("Add as step", partial(self._add_step, name, problem.step)))
            if len(unknown) > 1:
                offers.append(
                    Offer(f"All {len(unknown)} as inputs", partial(self._add_inputs, unknown))
                )
        return offers

    def _add_inputs(self, names: Sequence[str]) -> None:
        if check := self._document.check:
            for name in names:
                check = with_new_input(check, name)
            self._document.edit_item("add input", check)
            self._go_to_named("inputs", names[0], "value")

    def _add_step(self, name: str, user: str | None) -> None:
        """Add a step of this name before the step that uses it, and go to its formula."""
        if check := self._document.check:
            place = next((n for n, step in enumerate(check.steps) if step.name == user), None)
            self._document.edit_item("add step", with_step(check, Step(name=name), place))
            self._go_to_named("steps", name, "formula")

    def _go_to_named(self, part: str, name: str, key: str) -> None:
        own = self._parts[part]
        self._view.go_to(own, [record.name for record in own.model.records].index(name), key)

    def _remove(self, name: str) -> None:
        if check := self._document.check:
            self._document.edit_item("remove input", check_edits.without_names(check, [name]))


def _is_wrong(mark: Mark) -> bool:
    """Tell whether a mark is for a wrong entry, as opposed to one that is still to come."""
    return bool(mark.problem.unknown_name or mark.problem.question) or not mark.problem.missing


def _sentence(mark: Mark) -> str:
    """Write a problem with its place, named by the window's label and not the file's key."""
    problem = mark.problem
    titles = {field.key: field.title for field in mark.part.model.fields}
    place = problem.variable or problem.constant or problem.step or problem.mode
    if (not place and problem.table and mark.key not in titles) or problem.table == "condition":
        place = replace(
            problem, span=None, field=None if mark.key in titles else problem.field
        ).place
        place = place[:1].upper() + place[1:]
    if problem.table == "observation" and mark.row != NO_ROW:
        place = mark.part.model.records[mark.row].name
    place = place or titles.get(mark.key, "")
    return f"{place}: {problem.message}" if place else problem.message
