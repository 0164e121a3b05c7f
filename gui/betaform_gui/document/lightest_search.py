"""Search for the lightest section in the background, until the check changes."""

from PySide6.QtCore import QObject, Signal

from betaform import Check, Choice
from betaform.catalogues.tables import Product, catalogue
from betaform.lightest import Lightest, find_lightest
from betaform_gui.document.background import Background, problems_of
from betaform_gui.document.document import Document


class LightestSearch(QObject):
    """This runs the search. `found` and `fault` always describe the selected check as it is."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._check: Check | None = None
        self.background = Background(self)
        self.found: Lightest | None = None
        self.fault = ""
        self.products: list[Product] = []  # those of the last search, in the order of trial
        self.was_cut_short = False  # by an edit
        document.changed.connect(self._follow)

    def start(self, choice: Choice, series: str, need: str) -> None:
        """Search a series for one of the selected check's choices."""
        if not (check := self._document.check):
            return
        self.clear()
        self._check = check
        self.products = catalogue(choice.catalogue).by_weight(series)
        self.background.start(
            lambda progress: [find_lightest(check, choice.label, series, need, progress)],
            self._deliver,
            self._finish,
        )
        self.changed.emit()

    def clear(self, cut_short: bool = False) -> None:
        """Stop any search, and forget its answer."""
        self.background.cancel()
        self._check, self.found, self.fault, self.was_cut_short = None, None, "", cut_short
        self.changed.emit()

    def apply(self) -> None:
        """Take the answer, as one step to undo."""
        if (found := self.found) and found.answer and found.check:
            self._check = found.check  # the answer holds for it too
            self._document.edit_item(f"choose {found.answer.product.name}", found.check)

    def _follow(self) -> None:
        check = self._document.check
        if self.was_cut_short or (self._check and check != self._check):
            is_same = bool(check and self._check and check.identity == self._check.identity)
            self.clear(cut_short=is_same and self.background.busy)
        elif self._check and check and check.identity != self._check.identity:
            self.clear()

    def _deliver(self, found: Lightest) -> None:
        self.found = found

    def _finish(self, error: Exception | None) -> None:
        self.fault = problems_of(error)[0].placed_message if error else ""
        self.changed.emit()
