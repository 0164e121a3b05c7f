"""Show what is known about an existing structure: its observations and its age."""

from collections.abc import Iterator

from betaform import Check
from betaform.editing.observations import OWNERS, kind_of
from betaform.project.types import Observation
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.forms.fields import Field
from betaform_gui.models.observations import AgeModel, ObservationsModel
from betaform_gui.sheet.part import GAP, MARGIN, TOGGLE, Cell, Line, Part, TablePart, result

_BOX = 2.6  # digits
_INDENT = Cell("", MARGIN.width + _BOX, "note")
_LOADS_IN_A_LINE = 3


class Observations(TablePart):
    """This part gives each observation's name, kind, age, date and source, above what was seen.

    A check without a code has no line for it until it is asked for.
    """

    title, rows, shortcut = "Observations", ObservationsModel, "Ctrl+B"
    prompt = "add an observation, such as  Proof load: R >= P"
    guide = (
        "What held:  Test: R >= G + P\nA measurement:  Core 1: f_c = 32 MPa, std 3\n"
        "Years in service, with each load's xk then:  Service: survived 50 years, Q = 2"
    )
    columns = (
        Cell("name", 19),
        Cell("kind", 10.5),
        Cell("date", 11),
        Cell("source"),
        result(
            "probability", 9.5, "Probability", "That it would hold, before anything was observed."
        ),
    )
    model: ObservationsModel

    def field(self, key: str) -> Field:
        return self.model.fields[self.model.column_of(key)]  # they change with the check's loads

    def columns_for(self, check: Check) -> tuple[Cell, ...]:
        if not check.time and all(each.at is None for each in self.model.records):
            return self.columns
        name, kind, date, *others = self.columns
        return name, kind, Cell("at", 7), date, *others

    def press(self, row: int, key: str) -> None:
        self.model.switch(row)

    def lines(self, check: Check) -> Iterator[Line]:
        self.is_wanted |= check.has_knowledge or bool(check.set_aside)
        if self.is_wanted or check.has_code:
            yield from super().lines(check)

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        observation: Observation = self.model.records[row]
        box = "☑" if self.model.is_used(row) else "☐"
        use = Cell("use", _BOX, "button", box, meaning=f"{self.field('use').meaning} (Space)")
        name, *others = columns
        cells = (TOGGLE, use, name._replace(width=name.width - _BOX), *others)
        yield Line(self, cells, row, row, "ruled" if row else "")
        # A file may hold the keys of several kinds by mistake; then all must be in reach.
        given = (key for key in OWNERS if getattr(observation, key) not in (None, "", ()))
        kinds = {kind_of(observation), *observation.kinds(), *(OWNERS[key] for key in given)}
        if "holds" in kinds:
            yield Line(self, (_INDENT, Cell("holds")), row, row)
        if "measured" in kinds:
            reading = (Cell("value", 11, label="="), Cell("std", 11, label="std"))
            cells = (_INDENT, Cell("measured"), *reading, Cell("unit", 11, label="unit"))
            yield Line(self, cells, row, row)
        if "survived" in kinds:
            own = [Cell("survived", label="years")]
            own += [self._past_cell(name) for name in self._loads(row, shown=True)]
            for start in range(0, len(own), _LOADS_IN_A_LINE):
                some = (*own[start : start + _LOADS_IN_A_LINE], GAP, GAP)[:_LOADS_IN_A_LINE]
                yield Line(self, (_INDENT, *some), row, row)

    def _past_cell(self, load: str) -> Cell:
        check = self.evaluator.document.check
        unit = next((i.unit for i in check.inputs() if i.name == load), "") if check else ""
        return Cell(f"past.{load}", label=f"past {load}, {unit}" if unit else f"past {load}")

    def _loads(self, row: int, shown: bool) -> list[str]:
        """List the loads whose past always shows or, unless `shown`, those in the details."""
        given = dict(self.model.records[row].past)
        return [n for n, needed in self.model.loads.items() if (needed or n in given) == shown]

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        keys = []
        if self.model.records[row].survived is not None:
            keys = [f"past.{name}" for name in self._loads(row, shown=False)]
        return self.form_lines(row, keys, ["source"])


class Age(Part):
    """This part holds the present age. It shows with the observations, or when asked for."""

    title = "Age"

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self.model = AgeModel(evaluator)

    def lines(self, check: Check) -> Iterator[Line]:
        self.is_wanted |= check.has_knowledge
        if self.is_wanted:
            unit = next((c.unit for c in check.constants if c.name == check.time), "")
            cells = (
                Cell("", 13, "heading", self.title),
                Cell("age", 13, label="now"),
                Cell("", 7, "note", "years" if unit in ("", "year") else unit),
                Cell("time", 18, label="symbol"),
                result("effect", 0, "", "Nothing deteriorates unless a formula uses the age."),
            )
            yield Line(self, cells, 0, 0, "heading")
