"""Show the inputs, grouped by kind. A variable's form and density open on demand."""

from collections.abc import Iterator

from PySide6.QtWidgets import QHBoxLayout, QWidget

from betaform import Check
from betaform.binding.entries import is_formula
from betaform.editing import variables as variable_edits
from betaform.editing.inputs import group_of
from betaform.plots.densities import sketch
from betaform.project.types import LOAD_KEYS, PSI_KEYS, ROLES, Constant, Variable
from betaform.wording import cited
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.office_library import OfficeLibrary
from betaform_gui.forms.fields import DURATION_FIELDS
from betaform_gui.labels import Note
from betaform_gui.models.inputs import ANSWERS, InputsModel
from betaform_gui.plots.sketch import SketchView
from betaform_gui.sheet.part import MARGIN, TOGGLE, Cell, Line, Remark, TablePart, about_name
from betaform_gui.text import local

_SIZE = (Cell("name", 8), Cell("value", 8, label="Value, xk"), Cell("unit", 7))
_KIND, _FAMILY = Cell("kind", 12.5), Cell("distribution", 12.5)
# With a code, engineers start from characteristic values; without one, from means.
_BY_XK = (Cell("bias", 6.5), Cell("cov", 6.5), Cell("period", 5.5))
_BY_MEAN = (Cell("mean", 7.5), Cell("cov", 6.5), Cell("fractile", 7))
_TO_LIBRARY = Cell(
    "library",
    sum(cell.width for cell in _BY_XK),
    "link",
    "choose a model…",
    meaning="As a constant it adds no uncertainty to β. The library has models for it.",
)


class Density(QWidget):
    """This widget shows a variable's density, beside its native parameters."""

    def __init__(self) -> None:
        super().__init__()
        self.echo, self.sketch = Note(lines=4, scale=0.9), SketchView()
        self.sketch.setFixedHeight(5 * self.fontMetrics().lineSpacing())
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 2, 4, 2)
        row.addWidget(self.echo, 3)
        row.addWidget(self.sketch, 2)


class Inputs(TablePart):
    """This part lists the variables and the constants."""

    title, rows, shortcut = "Inputs", InputsModel, "Ctrl+I"
    prompt = "add an input, such as  b = 400 mm, geometry"
    guide = (
        "Type a name, its value and its unit. More may follow, parted by commas: "
        "Q = 5 kN, snow, Gumbel, bias 1.2, cov 20%, 50 years"
    )
    model: InputsModel

    def __init__(self, evaluator: Evaluator, office: OfficeLibrary) -> None:
        super().__init__(evaluator)
        self.model.office = office
        self.density = Density()

    def columns_for(self, check: Check) -> tuple[Cell, ...]:
        if check.has_code:
            return (*_SIZE, _KIND, _FAMILY, *_BY_XK)
        is_declared = any(item.kind or item.action for item in self.model.records)
        return (*_SIZE, *[_KIND] * is_declared, _FAMILY, *_BY_MEAN)

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        records = self.model.records
        item, is_grouped = records[row], _BY_XK[0] in columns
        absent: tuple[str, ...] = ("mean", "cov", "fractile", "bias", "period")
        if isinstance(item, Variable):
            absent = () if item.is_variable_action or item.period is not None else ("period",)
        cells = [Cell("", c.width, "note") if c.key in absent else c for c in columns]
        if is_grouped and self._wants_model(row):
            cells[-len(_BY_XK) :] = [_TO_LIBRARY]
        check = self.evaluator.document.check
        starts_group = (
            check
            and is_grouped
            and row
            and group_of(check, item) != group_of(check, records[row - 1])
        )
        line = Line(self, (TOGGLE, *cells), row, item.name, description=item.description)
        yield line._replace(ground="ruled") if starts_group else line

    def _wants_model(self, row: int) -> bool:
        """Tell whether to offer a model, as for a constant of a kind that usually scatters.

        Only some properties of a material do, so one that has been described gets no offer.
        """
        item = self.model.records[row]
        if item.kind == "material" and item.description:
            return False
        scatters = isinstance(item, Constant) and (
            item.action or item.kind in ("material", "model")
        )
        return bool(scatters and self.model.offers(row) and not self.model.filler(row))

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        item = self.model.records[row]
        shown = {cell.key for line in self.record_lines(row, columns) for cell in line.cells}
        keys = ["kind", *self._variable_keys(row), *_action_keys(item)]
        keys += [key for key in (*ANSWERS, "meant") if getattr(item, key, False)]
        if isinstance(item, Constant) and (item.by_duration or item.kind in ("", "coefficient")):
            durations = [] if item.action else [field.key for field in DURATION_FIELDS]
        else:
            durations = []
        keys = [key for key in dict.fromkeys(keys) if key not in shown]
        yield from self.form_lines(row, keys, durations, ["description"], ["source"])
        if isinstance(item, Variable):
            self._show_density(row)
            cells = (MARGIN, Cell("", 0, "widget"))
            yield Line(self, cells, row, item.name, "details", self.density)

    def _variable_keys(self, row: int) -> list[str]:
        item = self.model.records[row]
        if not isinstance(item, Variable):
            return []
        own = variable_edits.keys_of(item, self.model.form(row))
        keys = ["form", *(key for key in own if key != "characteristic")]
        keys += [] if self.model.form(row) == "native" else ["mean"]
        may_vary = item.is_variable_action or not (item.kind or item.action)
        keys += [key for key in LOAD_KEYS if may_vary or getattr(item, key) is not None]
        return keys + ["role"] * bool(item.role or not (item.kind or item.action))

    def _show_density(self, row: int) -> None:
        item, specified = self.model.records[row], self.model.specified(row)
        role = item.role or self.model.implied(row).get("role")
        ink = str(role) if role in ROLES else "muted"
        self.density.sketch.show_sketch(sketch(specified) if specified else None, ink)
        summary = variable_edits.family_of(item).summary
        words = local(variable_edits.echo(specified)) if specified else summary
        self.density.echo.show_text(f"{self.model.unit_reading(row)} {words}".strip())

    def remark(self, row: int, key: str) -> Remark | None:
        item = self.model.records[row]
        if key == "unit" and (reading := self.model.unit_reading(row)):
            return Remark(reading)
        source = cited(item) if isinstance(item, Variable) else item.source
        is_open = isinstance(item, Constant) or not self.model.specified(row)
        if key in ("distribution", "library") and (fault := self.model.office.fault):
            text = f"The office's models are not offered. {fault}"
            return Remark(text, ("Choose a model", "distribution"))
        if key in ("kind", "distribution", "library") and is_open and self.model.offers(row):
            state = "does not scatter" if isinstance(item, Constant) else "has no complete model"
            text = f"{item.name} {state}. The library has models that need only its xk."
            return Remark(text, ("Choose a model", "distribution"))
        if key == "name":
            return about_name(self, item.name)
        if key == "value" and (choice := self.model.filler(row)):
            text = f"It comes from {choice.name}, and typing over it gives up that name."
            return Remark(". ".join(filter(None, (item.description.rstrip("."), text))))
        if key == "value" and is_formula(entry := self.model.value(row, key)):
            return Remark(f"{item.name} = {entry}. {item.description}".strip())
        if key == "value" and item.description:
            return Remark(item.description)
        if key in ("distribution", "source") and (item.description or source):
            parts = (item.description.rstrip("."), source and f"Source: {source}")
            return Remark(". ".join(filter(None, parts)))
        return None


def _action_keys(item: Variable | Constant) -> list[str]:
    """List the details that the input can have as an action, and any it has by mistake."""
    if item.is_variable_action:
        return ["group", "exclusive", "duration", *PSI_KEYS]
    return ["group"] * bool(item.action) + item.details_of_action()
