"""Apply one check to many rows of inputs: design each row, and find its β by FORM."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from betaform.analysis.first_order import first_order, require_no_knowledge
from betaform.binding.choices import noting_biases, with_strengths
from betaform.binding.contradictions import as_derived
from betaform.binding.loading import national_values
from betaform.binding.model import Model, bind
from betaform.errors import InputError
from betaform.numerics import Array, floats, lengths, quiet
from betaform.progress import Progress, part_of
from betaform.project.inputs import with_inputs
from betaform.project.types import PSI_KEYS, Check
from betaform.reliability.form import analyse_many

Overrides = Mapping[str, Array]
_CHUNK = 2000
_BUFFER = 256  # numbers; into a longer one numpy copies what it broadcasts, at four times the cost
_NO_POINT = "The search for a design point did not converge."


@dataclass(frozen=True)
class Rows:
    """These arrays have an element for each row. A row that failed has NaN, and a reason."""

    size: Array  # the value of `solve_for`
    beta: Array  # the least over the load cases
    points: Array  # row, load case, variable: the nearest design points
    betas: Array  # row, load case
    reasons: Array
    names: tuple[str, ...]  # of the variables in `points`; one without spread stays at 0
    varying: set[str] = field(default_factory=set)  # those that have a spread in some row
    batches: list[Array] = field(default_factory=list)  # the rows with a β, as they bind together

    @property
    def nearest(self) -> Array:
        """Return each row's design point in u-space, in the load case with the least β."""
        case = np.fmin(self.betas, np.inf).argmin(axis=1)
        return floats(self.points[np.arange(len(case)), case])


def rows_of(overrides: Overrides, chosen: slice | Array) -> dict[str, Array]:
    """Return the overrides of the chosen rows. Those of a single row are plain numbers."""
    taken = {key: value[chosen] if value.ndim else value for key, value in overrides.items()}
    return {key: value.reshape(()) if value.size == 1 else value for key, value in taken.items()}


def analyse_rows(
    check: Check,
    overrides: Overrides,
    count: int,
    size: Callable[[Model], Array] | None,
    progress: Progress,
    part: int | None = None,
) -> Rows:
    """Find FORM's β for each of `count` rows, after `size` has given each its `solve_for`.

    Without `size` the rows stay as they are. Memory grows in proportion to `count`. The β is
    that of the check's first part, or of the mode with the number `part`.
    """
    require_no_knowledge(check, "This study")
    template = bind(check)
    names, cases = _used_variables(template), max(len(template.leaders), 1)
    rows = Rows(
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.full((count, cases, len(names)), np.nan),
        np.full((count, cases), np.nan),
        np.full(count, "", object),
        names,
    )
    pending = _alike(overrides, count)[::-1]
    while pending:
        done = 1 - sum(map(len, pending)) / count
        chosen, watch = pending.pop(), part_of(progress, done, done)
        watch(0.0)
        try:
            with np.errstate():  # which restores the size of the buffer
                np.setbufsize(_BUFFER)
                _fill(rows, check, overrides, chosen, size, watch, part)
        except InputError as error:  # halve until the bad rows stand alone
            if len(chosen) > 1:
                pending += np.array_split(chosen, 2)[::-1]
            else:
                rows.reasons[chosen] = error.problems[0].placed_message
    rows.beta[:] = rows.betas.min(axis=1)
    rows.reasons[np.isnan(rows.beta) & (rows.reasons == "")] = _NO_POINT
    return rows


def _alike(overrides: Overrides, count: int) -> list[Array]:
    """Split the rows into batches with zeros in the same places, as a zero may fix a variable."""
    zeros = [v == 0 for key, v in overrides.items() if "." in key and v.ndim and not v.all()]
    kinds = np.unique(zeros, axis=1, return_inverse=True)[1].ravel() if zeros else np.zeros(count)
    order = np.argsort(kinds, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1)
    return [own[start : start + _CHUNK] for own in groups for start in range(0, len(own), _CHUNK)]


def _fill(
    rows: Rows,
    check: Check,
    overrides: Overrides,
    chosen: Array,
    size: Callable[[Model], Array] | None,
    progress: Progress,
    part: int | None,
) -> None:
    own = rows_of(overrides, chosen)
    if size:
        rows.size[chosen] = size(bind(check, own))
        unsized = np.isnan(rows.size[chosen])
        rows.reasons[chosen[unsized]] = f"No value of {check.solve_for} just meets the requirement."
        if not len(chosen := chosen[~unsized]):
            return
        own = rows_of({**overrides, check.solve_for: rows.size}, chosen)
    model = bind(check, own, None, part)
    if not size and check.solve_for:
        rows.size[chosen] = model.constants[check.solve_for]
    for number, case in enumerate(model.cases()):
        rows.betas[chosen, number], rows.points[chosen, number] = nearest_points(case, progress)
        rows.varying.update(case.state.space.names)
    if len(found := chosen[np.isfinite(rows.betas[chosen]).all(axis=1)]):
        rows.batches.append(found)


def _used_variables(model: Model) -> tuple[str, ...]:
    return tuple(name for name in model.variables if name in model.used)


def space_columns(model: Model) -> list[int]:
    """List where the axes of a model's own u-space stand in the points of `nearest_points`."""
    names = _used_variables(model)
    return [names.index(name) for name in model.state.space.names]


def nearest_points(model: Model, progress: Progress) -> tuple[Array, Array]:
    """Find each row's β and nearest design point, over all used variables, or else NaN."""
    require_no_knowledge(model.check)
    if model.has_several_ways:
        found = first_order(model, progress=progress)
        betas, forms = [first.beta for first in found], [first.form for first in found]
    else:
        forms = analyse_many(model.state, progress)
        betas = [form.beta for form in forms]
    nowhere = np.full(model.state.size, np.nan)
    points = np.zeros((len(forms), len(_used_variables(model))))
    points[:, space_columns(model)] = [f.points[0].u if f.points else nowhere for f in forms]
    return floats([np.nan if beta is None else beta for beta in betas]), points


def form_beta(model: Model, progress: Progress) -> Array:
    """Find FORM's β of each row in the model's own load case, or NaN without a design point."""
    return nearest_points(model, progress)[0]


@quiet
def moved_beta(model: Model, betas: Array, points: Array) -> Array:
    """Estimate β of a slightly changed design to first order, from the earlier design points."""
    moved = []
    for number, case in enumerate(model.cases()):
        g, gradient = case.state.gradient(np.nan_to_num(points[:, number, space_columns(case)]))
        moved.append(betas[:, number] + g / lengths(gradient))
    return floats(np.min(moved, axis=0))


def settable_inputs(check: Check) -> dict[str, str]:
    """Return the check's `input_units`, plus the national values and ψ that it could set."""
    actions = [item.name for item in check.inputs() if item.is_variable_action and check.has_code]
    psi = [f"{name}.{key}" for name in actions for key in PSI_KEYS]
    units = check.input_units()
    return units | {key: "" for key in (*_national_names(check), *psi) if key not in units}


def _national_names(check: Check) -> list[str]:
    return [key for key in national_values(check) if key not in check.names()]


def with_overrides(check: Check, overrides: Mapping[str, float]) -> Check:
    """Write one row's values into the check. They are named as `bind` takes them."""
    if check.choices:
        given = with_strengths(check, {key: floats(value) for key, value in overrides.items()})
        overrides = {key: float(value) for key, value in given.items()}
        check = noting_biases(check, overrides)
    national = {key: overrides[key] for key in _national_names(check) if key in overrides}
    code_values = tuple((dict(check.code_values) | national).items())
    return as_derived(check, with_inputs(replace(check, code_values=code_values), overrides))
