"""Turn a schedule's columns into the inputs of its check, for each member."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.first_order import require_no_knowledge
from betaform.binding.contradictions import KINDS_OF_SIZE, about_contradictions
from betaform.binding.model import Model, bind
from betaform.editing.inputs import input_named, with_input
from betaform.errors import InputError, Problem, located, not_one_of, refusal
from betaform.number_text import listed
from betaform.numerics import Array, floats
from betaform.progress import Progress, unwatched
from betaform.project.types import Check, Project
from betaform.studies.common.former_units import changed_unit_warnings
from betaform.studies.schedule import ASK, BLANK, IGNORE, REAL, SIGNS, Schedule, ScheduleColumn
from betaform.studies.schedule.mapping import Placement, names_not_taken, place_columns
from betaform.studies.schedule.products import member_check, read_products
from betaform.studies.schedule.signs import Signed, settle_signs
from betaform.studies.schedule.table import row_names


@dataclass(frozen=True, eq=False)
class Members:
    """This is a schedule that is ready to compute. Its arrays have an element for each row."""

    check: Check
    names: list[str]
    lines: list[int]
    columns: dict[str, ScheduleColumn]  # by the input that each one sets
    inputs: dict[str, Array]  # in the check's units; also those that follow from `products`
    product_columns: dict[str, ScheduleColumn]  # of sections and grades, by their choice's label
    products: dict[str, list[str]]  # the names in those
    ignored: list[str]  # the headings of the columns that set nothing and name no row
    faults: dict[int, str]  # why a row has no result
    doubts: dict[int, str]  # why a row has a result, but no verdict
    warnings: list[str]

    @property
    def from_check(self) -> list[str]:
        """List the inputs that no column sets, for which every member has the check's value."""
        return [key for key in self.check.input_units() if key not in self.inputs]

    def check_of(self, row: int) -> Check:
        """Make a check of one member."""
        numbers = {key: float(self.inputs[key][row]) for key in self.columns}
        products = {label: names[row] for label, names in self.products.items()}
        if row in self.faults:  # it can still be opened, to see what is wrong
            products = {}
        member = replace(member_check(self.check, numbers, products), name=self.names[row])
        for own in self.check.inputs() if row in self.faults else ():  # so that it asks there
            member = with_input(member, replace(input_named(member, own.name), meant=own.meant))
        return member


def read_members(study: Schedule, project: Project, progress: Progress = unwatched) -> Members:
    """Validate a schedule. Raises InputError, with a problem for each column still to settle."""
    model = _bound_check(study, project)
    check, lines = model.check, _lines(study)
    if study.signs not in SIGNS:
        raise not_one_of("choice", study.signs, filter(None, SIGNS), field="signs")
    if study.other_columns not in ("", ASK):
        raise not_one_of("choice", study.other_columns, [ASK], field="other_columns")
    placements = place_columns(study, check)
    _require_settled(placements, check)
    placed = list(zip(study.column, placements, strict=True))
    columns = {each.input: column for column, each in placed if each.input}
    inputs = {each.input: each.factor * _numbers(column) for column, each in placed if each.input}
    faults: dict[int, str] = {}
    for key, column in columns.items():
        for row in np.flatnonzero(np.isnan(inputs[key])).tolist():
            faults.setdefault(row, _fault(column, row))
    sound = np.setdiff1d(np.arange(len(lines)), list(faults))
    signed = settle_signs(model, inputs, sound, study.signs, progress) if inputs else Signed({}, {})
    named = {each.choice: column for column, each in placed if each.choice}
    if study.signs == REAL:  # so that no row asks again
        modes = (replace(mode, negative_is_harmless=True) for mode in check.modes)
        check = replace(check, modes=tuple(modes))
        for load in (item for item in check.inputs() if item.action and not item.meant):
            check = with_input(check, replace(load, meant="relieves"))
    products = read_products(check, named, signed.inputs, len(lines))
    negative = {} if study.signs == REAL else _negative_sizes(model, signed.inputs)
    faults = negative | _contradicting(model, inputs) | products.faults | faults
    bare = [f for f in study.former_unit if f.name in columns and not columns[f.name].unit]
    warnings = list(changed_unit_warnings(bare, [check], "give the column its unit"))
    if unused := [column for column, each in placed if not each.use]:
        names = listed([f"'{column.name}'" for column in unused], len(unused))
        warnings.append(f"Not used, since they match no input of the check: column {names}.")
        warnings += filter(None, map(names_not_taken, unused))
    return Members(
        products.check,
        row_names(study, lines),
        lines,
        columns,
        products.filled | signed.inputs,
        named,
        products.names,
        [column.name for column, each in placed if each.use in (IGNORE, "")],
        faults,
        {row: doubt for row, doubt in signed.doubts.items() if row not in faults},
        warnings + products.warnings,
    )


def _negative_sizes(model: Model, inputs: Mapping[str, Array]) -> dict[int, str]:
    """Refuse the rows with a negative dimension or strength, unless the check's own is meant."""
    faults: dict[int, str] = {}
    for item in model.check.inputs():
        name = item.name
        if item.kind in KINDS_OF_SIZE and item.meant != "negative" and name in model.used:
            cause = f"'{name}' is negative. Say whether sizes are meant or the sign is real."
            for key in inputs.keys() & {name, f"{name}.mean", f"{name}.characteristic"}:
                faults |= dict.fromkeys(np.flatnonzero(inputs[key] < 0).tolist(), cause)
    return faults


def _contradicting(model: Model, inputs: Mapping[str, Array]) -> dict[int, str]:
    """Refuse the rows that give a size to a load in no formula, or a factor that would help."""
    check = model.check
    faults: dict[int, str] = {}
    used = model.scope.used_by_modes(range(len(check.modes)))
    unused = {item.name for item in check.inputs() if item.action} - used
    for key, values in inputs.items() if check.has_code else ():
        name, _, entry = key.partition(".")
        if name in unused and entry in ("", "mean", "characteristic"):
            values = np.sign(values)
        elif name not in model.declared.partial_factors:
            continue
        for value in np.unique(values[np.isfinite(values)]):
            nominal = {**model.constants, **model.characteristic, name: floats(value)}
            for problem in about_contradictions(check, model.scope, nominal)[:1]:
                faults |= dict.fromkeys(np.flatnonzero(values == value).tolist(), problem.message)
    return faults


def _bound_check(study: Schedule, project: Project) -> Model:
    if not study.check:
        raise refusal("Choose the check to apply.", field="check", missing=True)
    if not (check := study.check_in(project)):
        raise not_one_of("check", study.check, [c.name for c in project.checks], field="check")
    with located(field="check"):
        require_no_knowledge(check, "A schedule")
    try:
        return bind(check)
    except InputError as error:
        cause = f"Correct '{check.name}' first. {error.problems[0].message}"
        raise refusal(cause, field="check") from None


def _lines(study: Schedule) -> list[int]:
    """Return each row's line in its source. Refuses a table that is empty or ragged."""
    count = len(study.members) or max((len(column.cells) for column in study.column), default=0)
    if not count:
        raise refusal("Open or paste a table.", field="members", missing=True)
    for column in study.column:
        if len(column.cells) != count:
            cause = f"Column '{column.name}' has {len(column.cells)} cells for {count} members."
            raise refusal(cause, field="members")
    lines = [int(line) for line in study.lines if not isinstance(line, str)]
    return lines if len(lines) == count else list(range(1, count + 1))


def _require_settled(placements: Sequence[Placement], check: Check) -> None:
    problems = [
        Problem(cause=each.question, field="column", row=row, missing=True)
        for row, each in enumerate(placements)
        if each.question
    ]
    if problems:
        raise InputError(*problems)
    if not any(each.input or each.choice for each in placements):
        hint = f"Its inputs are {listed(list(check.input_units()), 12)}."
        raise refusal("No column matches an input of the check.", hint, field="column")


def _numbers(column: ScheduleColumn) -> Array:
    return np.array([np.nan if isinstance(cell, str) else cell for cell in column.cells])


def _fault(column: ScheduleColumn, row: int) -> str:
    cell = str(column.cells[row])
    if cell == BLANK:
        return f"Column '{column.name}' is blank. For a load that is absent, write 0."
    return f"Column '{column.name}' holds '{cell[:30]}', which is not a clear number."
