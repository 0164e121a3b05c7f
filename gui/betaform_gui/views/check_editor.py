"""Show the input side of a check: its sheet, and a bar that explains the current cell."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from betaform.lightest import weighed_choices
from betaform_gui import dialogs
from betaform_gui.actions import action
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.office_library import OfficeLibrary
from betaform_gui.models.check import CheckModel
from betaform_gui.sheet.bar import SheetBar
from betaform_gui.sheet.commands import Sheet
from betaform_gui.sheet.model import SheetModel
from betaform_gui.sheet.part import NO_ROW, TablePart
from betaform_gui.sheet.parts import sheet_parts
from betaform_gui.sheet.parts.basis import Basis
from betaform_gui.sheet.parts.choices import Lightest
from betaform_gui.sheet.parts.folded import Combinations, Correlations, Solve
from betaform_gui.sheet.parts.observations import Age, Observations


class CheckEditor(QWidget):
    """This editor holds the sheet, and the commands of the Check menu."""

    library_wanted = Signal()
    refused = Signal(str)  # an edit that could not be made, and why

    def __init__(self, evaluator: Evaluator, office: OfficeLibrary) -> None:
        super().__init__()
        self._evaluator = evaluator
        check = CheckModel(evaluator)
        self.parts = sheet_parts(evaluator, check, office)
        self.sheet = Sheet(SheetModel(evaluator, self.parts.values()))
        self.bar = SheetBar(self.sheet, self.parts)
        basis, solve, written, correlations = (
            self.parts[name] for name in ("basis", "solve", "combinations", "correlations")
        )
        assert isinstance(basis, Basis) and isinstance(solve, Solve)  # noqa: PT018
        assert isinstance(written, Combinations) and isinstance(correlations, Correlations)  # noqa: PT018
        self._targets, self.solve_box = basis.targets, solve.box
        self.written, self.correlations = written.editor, correlations.table
        self._targets.setParent(self, self._targets.windowFlags())
        for own in (self.solve_box, self.written):
            own.setParent(self.sheet.viewport())
            own.hide()
        self._to_code = action(self, "&Use a code's combinations…", self._ask_for_code)
        self._lightest = action(self, "&Find the lightest section", self._find, "Ctrl+Shift+L")

        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.sheet, 1)
        column.addWidget(self.bar)
        self.setFocusProxy(self.sheet)

        tables = (self.written.combinations, self.written.factors, self.correlations)
        for model in {part.model for part in self.parts.values()} | {t.records for t in tables}:
            model.noted.connect(self.bar.note)
            model.refused.connect(self.refused)
        check.code_wanted.connect(self._ask_for_code)
        self.written.to_code.clicked.connect(self._to_code.trigger)
        evaluator.updated.connect(self._refresh)

    @property
    def selected_input(self) -> str:
        """Name the input under the cursor, or return "" if the cursor is elsewhere."""
        line, inputs = self.sheet.place[0] if self.sheet.place else None, self.parts["inputs"]
        is_input = line and line.part is inputs and line.row != NO_ROW
        return str(inputs.model.records[line.row].name) if line and is_input else ""

    def go_to_first_gap(self) -> None:
        """Put the cursor where a new check needs its first entry."""
        if faults := [mark for mark in self.sheet.sheet.marks if not mark.diagnostic]:
            self.bar.go_to(faults[0])

    def fill_menu(self, menu: QMenu) -> None:
        """Add the sheet's commands to the Check menu."""
        sheet = self.sheet
        for part in self.parts.values():
            if isinstance(part, TablePart) and part.prompt:
                add = partial(sheet.go_to, part, NO_ROW, "new", True)
                noun = getattr(part.model, "noun", part.title)
                menu.addAction(action(self, f"Add &{noun}", add, part.shortcut or None))
        menu.addSeparator()
        menu.addActions([sheet.details_action, sheet.up_action, sheet.down_action])
        menu.addAction(sheet.remove_action)
        menu.addSeparator()
        menu.addAction(action(self, "&Next problem", self.bar.go_to_next, "F8"))
        menu.addAction(
            action(self, "Apply the suggested fi&x", self.bar.take_suggested, "Alt+Return")
        )
        places = menu.addMenu("&Go to")
        titled = [p for p in self.parts.values() if p.title and not isinstance(p, Lightest)]
        titled.sort(key=lambda part: isinstance(part, Observations | Age))  # the keys run out
        for number, part in enumerate(titled, start=1):
            keys = f"Alt+{number % 10}" if number <= 10 else None
            places.addAction(action(self, part.title, partial(sheet.show_part, part), keys))
        menu.addSeparator()
        menu.addAction(action(self, "Variable &library…", self.library_wanted.emit, "Ctrl+L"))
        menu.addMenu(self._targets)
        menu.addAction(self._to_code)
        menu.addAction(self._lightest)
        apply = self.solve_box.apply.click
        menu.addAction(action(self, "&Apply the solved value", apply, "Ctrl+Return"))

    def _refresh(self) -> None:
        check = self._evaluator.document.check
        self._to_code.setEnabled(bool(check and check.combinations))
        self._lightest.setEnabled(bool(check and weighed_choices(check)))

    def _find(self) -> None:
        part = self.parts["lightest"]
        assert isinstance(part, Lightest)
        self.sheet.show_part(part)
        part.box.start()

    def _ask_for_code(self, code: str = "") -> None:
        from betaform_gui.views.code_dialog import CodeDialog

        self._evaluator.document.leaving.emit()
        dialogs.open_modal(CodeDialog(self, self._evaluator, code))
