"""Show the variable library, with the standard models and the office's own."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from betaform import Check, InputError
from betaform.editing import checks as check_edits
from betaform.errors import refusal
from betaform.files import stalls
from betaform.files.failures import explain
from betaform.library import variables as library
from betaform.library.variables import VariableModel
from betaform.number_text import listed
from betaform_gui import dialogs
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.office_library import OfficeLibrary
from betaform_gui.labels import Note
from betaform_gui.text import entry_text, local, read_entry


class LibraryDialog(QDialog):
    """This dialog lists the models. `selected` names a variable to save to the office's file."""

    def __init__(
        self, parent: QWidget, evaluator: Evaluator, office: OfficeLibrary, selected: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Variable library")
        self._evaluator, self._office, self._selected = evaluator, office, selected
        self._models: list[VariableModel] = []
        self._listed: list[VariableModel] = []
        self.search = QLineEdit(
            placeholderText="Search: steel, snow, model…", clearButtonEnabled=True
        )
        self.search.setAccessibleName("Search")
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setAccessibleName("Models")
        self.list.setHeaderLabels(["Model", "Set", "Distribution", "CoV"])
        self.name, self.characteristic, self.unit = QLineEdit(), QLineEdit(), QLineEdit()
        self.names = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.names.setLineEdit(self.name)
        self.names.setCompleter(None)  # type: ignore[arg-type]
        self.names.setToolTip("The list holds the names that the formulas still lack.")
        self.about, self.outcome, self.office = Note(lines=3), Note(lines=3), Note(lines=2)
        self.choose_file = QPushButton("Office &file…", autoDefault=False)
        self.new_file = QPushButton("N&ew file…", autoDefault=False)
        self.keep = QPushButton(f"&Save {selected[:20] or 'a variable'} to it", autoDefault=False)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.add = buttons.addButton("&Add", QDialogButtonBox.ButtonRole.AcceptRole)
        self.add.setDefault(True)
        self.more = buttons.addButton("Add, and &more", QDialogButtonBox.ButtonRole.ActionRole)
        self._lay_out(buttons)

        buttons.accepted.connect(self._add_and_close)
        self.more.clicked.connect(self._add_and_go_on)
        buttons.rejected.connect(self.reject)
        self.search.textChanged.connect(self._filter)
        self.list.currentItemChanged.connect(self._model_chosen)
        for field in (self.name, self.characteristic, self.unit):
            field.textChanged.connect(self._preview)
        self.choose_file.clicked.connect(self._choose_file)
        self.new_file.clicked.connect(self._new_file)
        self.keep.clicked.connect(self._keep)
        office.read()
        self._show_models()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        form = QFormLayout()
        form.addRow("&Name", self.names)
        form.addRow("&Characteristic value", self.characteristic)
        form.addRow("&Unit", self.unit)
        office = QHBoxLayout()
        office.addWidget(self.office, 1)
        for button in (self.choose_file, self.new_file, self.keep):
            office.addWidget(button)
        column = QVBoxLayout(self)
        for widget in (self.search, self.list, self.about):
            column.addWidget(widget)
        column.addLayout(form)
        column.addWidget(self.outcome)
        column.addLayout(office)
        column.addWidget(buttons)
        digit = self.fontMetrics().horizontalAdvance("0")
        for number, width in enumerate((46, 22, 14)):
            self.list.setColumnWidth(number, width * digit)
        self.resize(100 * digit, 34 * self.fontMetrics().lineSpacing())

    @property
    def _model(self) -> VariableModel | None:
        row = self.list.currentIndex().row()
        return self._listed[row] if 0 <= row < len(self._listed) else None

    def _show_models(self) -> None:
        path, check = self._office.path, self._evaluator.document.check
        self.keep.setEnabled(bool(path and check and self._selected in check.variables_by_name()))
        about, fault = path or "Your office can keep its own models in a file.", self._office.fault
        self.office.show_text(fault or str(about), "fail" if fault else "muted")
        self._models = [*self._office.models, *library.standard_models()]
        self._filter()

    def _filter(self) -> None:
        self._listed = []
        self.list.clear()
        self._listed = [model for model in self._models if model.matches(self.search.text())]
        for model in self._listed:
            cov = entry_text(model.cov, percent=True)
            QTreeWidgetItem(self.list, [model.title, model.set, model.distribution, cov])
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)
        self._preview()

    def _model_chosen(self) -> None:
        if model := self._model:
            self.names.clear()
            self.names.addItems(self._lacking())
            self.name.setText(model.symbol)
            self.characteristic.setText(entry_text(model.characteristic))
            self.unit.setText(model.unit)
            self.unit.setEnabled(not model.unit_is_fixed)
            source = f"Source: {model.source}. " if model.source else ""
            self.about.show_text(f"{source}{model.note} National annexes may differ.")
        self._preview()

    def _changed_check(self) -> tuple[Check, str]:
        check, model = self._evaluator.document.check, self._model
        if not check or not model:
            raise refusal("No model matches the search.")
        value = read_entry(self.characteristic.text())[0]
        given = (self.name.text().strip(), value, self.unit.text().strip())
        return library.with_model(check, model, self._models, *given)

    def _preview(self) -> None:
        try:
            words, valid = local(self._changed_check()[1]), True
        except InputError as error:
            words, valid = error.problems[0].message, False
        lacking = self._lacking()
        if valid and lacking and self.name.text().strip() not in lacking:
            words += f" The formulas lack {listed(lacking)}: choose one as its name?"
        self.outcome.show_text(words, "text" if valid else "doubt")
        self.add.setEnabled(valid)
        self.more.setEnabled(valid)

    def _lacking(self) -> list[str]:
        return (
            check_edits.names_to_define(check) if (check := self._evaluator.document.check) else []
        )

    def _add(self) -> None:
        text = f"take {self.name.text().strip()} from the library"
        self._evaluator.document.edit_item(text, self._changed_check()[0])

    def _add_and_close(self) -> None:
        self._add()
        self.accept()

    def _add_and_go_on(self) -> None:
        self._add()
        name, lacking = self.name.text().strip(), listed(self._lacking())
        self._model_chosen()
        self.search.setFocus()
        self.search.selectAll()
        still = f" The formulas still lack {lacking}." if lacking else ""
        self.outcome.show_text(f"{name} is added.{still}", "pass")

    def _use_file(self, path: Path) -> None:
        self._office.use(path)
        self._show_models()

    def _choose_file(self) -> None:
        folder = stalls.first_folder((self._office.path or Path.home() / "library.toml").parent)
        if path := dialogs.file_to_read(self, "Office library", folder, "Libraries (*.toml)"):
            self._use_file(path)

    def _new_file(self) -> None:
        if path := dialogs.file_to_write(
            self, "New office library", Path.home() / "library.toml", "Libraries"
        ):
            try:
                path.touch()  # a library that is already there keeps its models
            except OSError as error:
                self.office.show_text(explain(error), "fail")
            else:
                self._use_file(path)

    def _keep(self) -> None:
        outcome, path = self._evaluator.current, self._office.path
        try:
            if not outcome or not path or self._selected not in outcome.variables:
                raise refusal(f"Complete {self._selected} first.")
            variable = next(v for v in outcome.check.variables if v.name == self._selected)
            title, specified = (
                variable.description or variable.name,
                outcome.variables[variable.name],
            )
            model = library.as_model(variable, specified, title)
            dialogs.awaited(self, path, stalls.started(partial(library.append_model, path, model)))
        except InputError as error:
            self.office.show_text(error.problems[0].message, "fail")
        except OSError as error:
            self.office.show_text(f"It was not saved. {explain(error)}", "fail")
        else:
            self.search.setText(title)
            self._office.read()
            self._show_models()
