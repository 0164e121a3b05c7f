"""Define the parts for sections and grades, and for the search for the lightest section."""

from collections.abc import Iterator
from functools import cached_property

from betaform import Check
from betaform.binding.choices import needs_thickness
from betaform.catalogues.tables import catalogue
from betaform.editing.choices import differs
from betaform.lightest import weighed_choices
from betaform.number_text import exact
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.lightest_box import LightestBox
from betaform_gui.models.choices import ChoicesModel
from betaform_gui.sheet.part import GAP, MARGIN, Cell, FoldedPart, Line, Remark, TablePart, result
from betaform_gui.text import local

_TIES_IN_A_LINE = 3


class Choices(TablePart):
    """This part has a line for each choice. Its details say which input takes which property."""

    title, rows = "Catalogue", ChoicesModel
    prompt = "add a section or a grade, such as  IPE 300  or  C30/37"
    columns = (
        Cell("label", 14),
        Cell("name", 21),
        result("gives", 0, "Gives", "The inputs that take its properties.", right=False),
    )
    model: ChoicesModel

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self._count = 0

    def start(self, check: Check) -> None:
        self.opened, self._count = None, len(check.choices)

    def lines(self, check: Check) -> Iterator[Line]:
        if len(check.choices) > self._count and not check.choices[-1].fills:
            self.opened = len(check.choices) - 1  # a new one needs its ties next
        self._count = len(check.choices)
        return super().lines(check)

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        """Lay out a choice. A blank label frames its name with an arrow, to invite a click."""
        framed = tuple(c._replace(label=" ") if c.key == "name" else c for c in columns)
        return super().record_lines(row, framed)

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        choice = self.model.records[row]
        ties = [Cell(key, label=own) for key, own in self.model.ties(row).items()]
        for start in range(0, len(ties), _TIES_IN_A_LINE):
            cells = (*ties[start : start + _TIES_IN_A_LINE], GAP, GAP)[:_TIES_IN_A_LINE]
            yield Line(self, (MARGIN, *cells), row, row, "details")
        is_stepped = choice.thickness or (ties and needs_thickness(choice))
        yield from self.form_lines(row, ["catalogue", *["thickness"] * bool(is_stepped)])

    def remark(self, row: int, key: str) -> Remark | None:
        choice, table = self.model.records[row], self.model.table(row)
        if not table or not (check := self.evaluator.document.check):
            return None
        product = table.get(choice.name)
        if name := self.model.ties(row).get(key):
            own, value = table.properties[name], product.properties.get(name) if product else None
            size = own.unit if value is None else f"{local(exact(value))} {own.unit}"
            return Remark(f"{name}: {own.meaning}, {size}".rstrip(", ") + ". Choose its input.")
        if key == "name" and not choice.name:
            return Remark(f"The inputs have your own numbers. Choose a {table.noun} to fill them.")
        if key == "name" and product and not differs(check, row):
            return Remark(f"Type a name to choose another {table.noun}. Source: {product.source}")
        return None


class Lightest(FoldedPart):
    """This part finds the lightest product. It shows only for a section, a bar or a bolt."""

    title = "Lightest"

    @cached_property
    def box(self) -> LightestBox:
        """Return the controls, which are made when they are first shown."""
        return LightestBox(self.evaluator)

    def summary(self, check: Check) -> str:
        noun = catalogue(weighed_choices(check)[0].catalogue).noun
        return f"find the lightest {noun} that passes"

    def lines(self, check: Check) -> Iterator[Line]:
        if weighed_choices(check):
            yield from super().lines(check)

    def contents(self, check: Check) -> Iterator[Line]:
        yield self.widget_line(self.box)
