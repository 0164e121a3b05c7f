"""Define the head of the sheet, with its code and target, and the options at its foot."""

from collections.abc import Iterator

from betaform import Check
from betaform.analysis.periods import years_text
from betaform.binding.loading import national_values
from betaform.codes.catalogue import CODES
from betaform.number_text import listed
from betaform_gui.document.evaluator import Evaluator
from betaform_gui.editors.target_menu import TargetMenu
from betaform_gui.models.check import CheckModel
from betaform_gui.sheet.part import TOGGLE, Cell, FoldedPart, Line, Remark
from betaform_gui.text import entry_text


class Basis(FoldedPart):
    """This part has the name, code and target. National values and periods open on demand."""

    title, opens_on_arrival = "Code and target", False
    keys = (
        "code", "code_values", "periods", "combine",
        "target_beta", "target_pf", "target_period", "target_source",
    )  # fmt: skip

    def __init__(self, evaluator: Evaluator, check: CheckModel) -> None:
        super().__init__(evaluator, check)
        self.targets = TargetMenu(evaluator.document)
        self.buttons["targets"] = self.targets.menuAction()

    def lines(self, check: Check) -> Iterator[Line]:
        national = (f"{key} {entry_text(value)}" for key, value in check.code_values)
        changed = ", ".join(filter(None, (*national, self._conversions(check))))
        note = [Cell("", 0, "note", changed, right=True)] if changed else []
        yield Line(self, (Cell("name"), *note), 0, 0, "title")
        by_pf = check.target_pf is not None
        cells = (
            TOGGLE._replace(meaning="Show or hide national values and load periods (Space)."),
            Cell("code", 0, label="Code"),
            Cell("target_pf", 15, label="Pf ≤") if by_pf else Cell("target_beta", 11, label="β ≥"),
            Cell("target_period", 12, label="years"),
            Cell("targets", 11, "button", "Target ▾", meaning="Choose a standard target."),
        )
        yield Line(self, cells, 0, 0)
        if self.opened is not None:
            keys = dict.fromkeys((*national_values(check), *dict(check.code_values)))
            values = [key for k in keys if (key := f"code_values.{k}") in self._fields]
            target = ("target_beta" if by_pf else "target_pf", "target_source")
            yield from self.form_lines(0, values, ("periods", "combine"), target)

    def _conversions(self, check: Check) -> str:
        """Name the loads that β takes for another period than they are given for."""
        result = outcome.result if (outcome := self.evaluator.current) else None
        if not result or not (years := result.model.settings.target_period):
            return ""
        names = [
            each.name
            for each in check.variables
            if each.name in result.model.converted and result.model.periods[each.name] != years
        ]
        return f"{listed(names, 3)} converted to {years_text(years)}" if names else ""

    def remark(self, row: int, key: str) -> Remark | None:
        check = self.model.records[row]
        if key == "name" and check.description:
            return Remark(check.description)
        if key == "code" and check.code in CODES:
            return Remark(f"{CODES[check.code].clause}. Space shows the national values.")
        if key in ("target_beta", "target_pf") and check.target_source:
            return Remark(f"The target comes from {check.target_source}.")
        return None


class Options(FoldedPart):
    """This part holds the method, the units and the notes."""

    title = "Options"
    keys = (
        "method", "units", "system", "judgment_factor", "seed", "max_samples",
        "description", "standard", "not_checked",
    )  # fmt: skip

    def summary(self, check: Check) -> str:
        words = [self.field("method").choices.get(check.method, check.method)]
        words += ["units are labels only"] * (check.units != "convert")
        words += ["modes in parallel"] * (check.system == "parallel" and len(check.modes) > 1)
        if check.judgment_factor not in (None, 1):
            words.append(f"ν = {entry_text(check.judgment_factor)}")
        return "; ".join(words)

    def contents(self, check: Check) -> Iterator[Line]:
        return self.form_lines(
            0, ("method", "units"), ("system", "judgment_factor"), ("seed", "max_samples"),
            ("description",), ("standard",), ("not_checked",),
        )  # fmt: skip
