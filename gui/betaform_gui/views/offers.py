"""Build the menu Use, by which a study hands its results on."""

from collections.abc import Callable
from functools import partial, reduce

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from betaform import Check, InputError
from betaform.editing import checks as check_edits
from betaform.editing.choices import about_released
from betaform.project import edits
from betaform_gui.actions import action, literal
from betaform_gui.document.evaluator import Evaluator


class OfferMenu(QMenu):
    refused = Signal(str)
    remarked = Signal(str)  # what else an edit has done

    def __init__(self, evaluator: Evaluator, parent: QWidget) -> None:
        super().__init__("&Use the result", parent)
        self._studies, self._document = evaluator.studies, evaluator.document
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        for submenu in self.findChildren(QMenu):
            submenu.deleteLater()
        result = outcome.fresh if (outcome := self._studies.outcome) else None
        for offer in result.offers if result else ():
            label = literal(offer.label)
            if offer.new_check:
                self.addAction(
                    action(
                        self, f"New check: {label}", partial(self._document.add, offer.new_check)
                    )
                )
            elif offer.changed_study:
                changed = self._studies.with_present_notes(offer.changed_study)
                slot = partial(self._document.edit_item, offer.label.lower(), changed)
                self.addAction(action(self, label, slot))
            elif offer.changed_checks:
                self.addAction(action(self, label, partial(self._change, offer.changed_checks)))
            elif offer.into_check:
                submenu = self.addMenu(f"{label} into")
                for check in self._document.project.checks:
                    submenu.addAction(
                        action(
                            submenu,
                            literal(check.name),
                            partial(self._put, offer.into_check, check),
                        )
                    )
                submenu.addSeparator()
                submenu.addAction(
                    action(submenu, "a new check", partial(self._put, offer.into_check, None))
                )

    def _change(self, checks: tuple[Check, ...]) -> None:
        self._document.edit(
            "use the result", reduce(edits.with_changed_item, checks, self._document.project)
        )

    def _put(self, change: Callable[[Check], Check], check: Check | None) -> None:
        try:
            changed = change(check or check_edits.new_check("New check"))
        except InputError as error:
            self.refused.emit(error.problems[0].message)
            return
        if check:
            project = edits.with_changed_item(self._document.project, changed)
            self._document.edit(f"change {check.name}", project, select=check.identity)
            if remark := about_released(check, changed):
                self.remarked.emit(remark)
        else:
            self._document.add(changed)
