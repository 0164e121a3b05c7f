"""Offer the standard targets, by code, source and reference period."""

from functools import partial
from itertools import groupby

from PySide6.QtWidgets import QMenu

from betaform.analysis.periods import years_text
from betaform.library.targets import Target, standard_targets
from betaform.number_text import exact
from betaform_gui.actions import action
from betaform_gui.document.document import Document
from betaform_gui.text import local


class TargetMenu(QMenu):
    """This menu sets the selected check's target, its period and its source."""

    def __init__(self, document: Document) -> None:
        super().__init__("Standard targ&et")
        self._document = document
        for group, members in groupby(standard_targets(), lambda target: target.group):
            menu = self.addMenu(group)
            for (source, period), targets in groupby(members, lambda t: (t.source, t.period)):
                menu.addSeparator()
                menu.addAction(f"{source}, for {years_text(period)}").setEnabled(False)
                for target in targets:
                    text = f"{target.name}\tβ = {local(exact(target.beta))}"
                    menu.addAction(action(menu, text, partial(self._take, target)))
        self.addSeparator()
        self.addAction("National annexes may differ").setEnabled(False)

    def _take(self, target: Target) -> None:
        if check := self._document.check:
            self._document.edit_item("take a standard target", target.applied_to(check))
