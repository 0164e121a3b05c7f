"""These parts of the sheet hold the steps, the conditions and the failure modes."""

from collections.abc import Iterator

from betaform import Check
from betaform.codes.catalogue import CODES
from betaform_gui.models.calculation import ConditionsModel, ModesModel, StepsModel
from betaform_gui.sheet.part import (
    MARGIN,
    TOGGLE,
    Cell,
    Line,
    Remark,
    TablePart,
    about_name,
    result,
)

_CLAUSE = Cell("clause", 21, right=True)
_STATE = result("state", 9, "", "It must hold in every combination.", right=False)


def _answers(part: TablePart, row: int) -> list[str]:
    return ["plain_numbers"] * bool(part.model.records[row].plain_numbers)


class Steps(TablePart):
    """This part shows each step's formula, its code value and its value at the design point."""

    title, rows, shortcut = "Steps", StepsModel, "Ctrl+E"
    prompt = "add a step, such as  M [kNm] = q*L^2/8"
    guide = "Type or paste name [unit] = formula. Write loads without γ or ψ: a code adds those."
    details = (("clause",), ("description",))
    model: StepsModel

    def columns_for(self, check: Check) -> tuple[Cell, ...]:
        by_code = ("Code", "In the combination that governs the modes which use the step.")
        by_xk = ("At xk", "At the characteristic values.")
        at_design_point = "At the design point x*, where every partial factor is 1."
        return (
            Cell("name", 7.5),
            Cell("", 2, "note", "="),
            Cell("formula"),
            result("in_code", 8.2, *(by_code if check.has_code_check else by_xk)),
            result("design_point", 8.2, "At x*", at_design_point),
            Cell("unit", 7),
        )

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        step, cells = self.model.records[row], (TOGGLE, *columns)
        yield Line(self, cells, row, step.name, description=step.description, clause=step.clause)

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        yield from super().detail_lines(row, columns)
        yield from self.form_lines(row, _answers(self, row))

    def remark(self, row: int, key: str) -> Remark | None:
        step = self.model.records[row]
        if key == "name":
            return about_name(self, step.name)
        words = self.model.unit_reading(row) if key == "unit" else step.description
        return Remark(words) if words else None


class Conditions(TablePart):
    """The conditions say where the formulas apply."""

    title, rows, shortcut = "Conditions", ConditionsModel, "Ctrl+K"
    prompt = "add a condition, such as  x/d <= 0.45"
    guide = "Type what must be true for the formulas to apply. If it is not, the check cannot pass."
    details = (("message",), ("clause", "code_only"))

    def columns_for(self, check: Check) -> tuple[Cell, ...]:
        has_clauses = any(condition.clause for condition in check.conditions)
        return Cell("holds"), _STATE, *[_CLAUSE] * has_clauses

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        """Lay out a condition. A broken one says where, and has its message beneath it."""
        found = outcome.result if (outcome := self.evaluator.current) else None
        parts = (found, *found.parts) if found else ()
        if any(row in own.broken_conditions or row in own.broken_at_design_point for own in parts):
            rule = self.model.records[row]
            cells = (TOGGLE, columns[0], _STATE._replace(width=_STATE.width + _CLAUSE.width))
            yield Line(self, cells, row, row, description=rule.message, clause=rule.clause)
        else:
            yield Line(self, (TOGGLE, *columns), row, row)

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        return super().detail_lines(row, next(self.record_lines(row, columns)).cells)

    def remark(self, row: int, key: str) -> Remark | None:
        return Remark(message) if (message := self.model.records[row].message) else None


class Modes(TablePart):
    """Each failure mode has its results in one line, and its formulas beneath."""

    title, rows, shortcut = "Failure modes", ModesModel, "Ctrl+M"
    prompt = "add a failure mode, such as  Shear: V_Ed <= V_Rd"
    guide = "Type a name, a colon, and then load <= resistance. A name alone will do."

    def columns_for(self, check: Check) -> tuple[Cell, ...]:
        beta = result("beta", 7.5, "β", "The reliability index of this mode alone.")
        if not check.has_code_check:
            return Cell("name"), beta
        return (
            Cell("name"),
            result("E_d", 7.5, "E_d", "The design value of the load effect."),
            result("R_d", 7.5, "R_d", "The design resistance."),
            result("unit", 6.5, "Unit", "The unit of E_d and R_d.", right=False),
            result("utilisation", 9.5, "Utilisation", "E_d over R_d. The code is met up to 1."),
            beta,
        )

    def record_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        mode = self.model.records[row]
        yield Line(self, (TOGGLE, *columns), row, row, "ruled" if row else "")
        clause = [_CLAUSE] * bool(mode.clause)  # beside the first formula
        for key in ("resistance", "load", "g"):
            # A file may hold both forms by mistake; then all must be in reach.
            if getattr(mode, key) is not None or (key != "g" and mode.g is None):
                label = Cell("", 11, "note", "0 ≤ g =" if key == "g" else self.field(key).title)
                yield Line(self, (MARGIN, label, Cell(key), *clause), row, row)
                clause = []

    def detail_lines(self, row: int, columns: tuple[Cell, ...]) -> Iterator[Line]:
        mode = self.model.records[row]
        own = CODES[mode.code].values if mode.code in CODES else ()
        keys = (f"code_values.{key}" for key in dict.fromkeys((*own, *dict(mode.code_values))))
        values = [key for key in keys if key in self._fields]
        clause = ["clause"] * (not mode.clause)
        targets = ["target_beta", "target_period"]
        sign = ["negative_is_harmless"] * (mode.g is None)
        return self.form_lines(
            row, ["form", *clause], ["code"], values, targets, sign + _answers(self, row)
        )

    def remark(self, row: int, key: str) -> Remark | None:
        governing = self.model.implied(row).get("combination") if self.evaluator.fresh else None
        is_summary = key in ("name", "E_d", "R_d", "utilisation")
        return Remark(f"Governed by {governing}") if governing and is_summary else None
