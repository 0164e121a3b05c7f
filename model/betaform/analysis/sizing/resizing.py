"""Work out the code check at other sizes without binding the check anew, which takes far longer.

Only the constants and characteristic values that follow the size are computed again. Nothing is
validated, so the sizes that are found in this way must be confirmed on a bound model.
"""

from collections.abc import Collection, Iterator

import numpy as np

from betaform.analysis.code_check import code_margin
from betaform.analysis.design_values import trials
from betaform.analysis.factor_sense import multiplied
from betaform.analysis.sizing.crossings import MarginTable
from betaform.binding.choices import is_varied
from betaform.binding.entries import Values, following, names_used
from betaform.binding.model import Model
from betaform.distributions.specification import specify
from betaform.errors import Problems
from betaform.numerics import Array, quiet
from betaform.progress import Progress
from betaform.project.entries import Entry
from betaform.project.types import KEYS_WITH_UNIT, PSI_KEYS, Check, Variable

_IN_CACHE = 16_000  # sizes times rows


def unchecked_code_margin(
    model: Model, before_poles_only: bool, progress: Progress
) -> MarginTable | None:
    """Return `code_margin` by size, or None if the size changes a factor or a grade's strength."""
    check, name, rows = model.check, model.check.solve_for, model.state.rows
    moving = following(check, name) - (model.overrides.keys() - {name})
    plates = [i for i in check.inputs() if any(i.name == c.thickness for c in check.choices)]
    if any(names_used(entry) & moving for entry in _factor_entries(check)) or any(
        is_varied(check, plate, {name}) for plate in plates
    ):
        return None
    staying = {key: value for key, value in model.constants.items() if key not in moving}
    variables = [(v, keys) for v in check.variables if (keys := _moving_keys(model, v, moving))]
    # One value for all rows keeps the design values from growing into a table of sizes and rows.
    multiplies = {
        key: own if own.any() != own.all() else np.asarray(own.all())
        for key, own in multiplied(model).items()
    }

    def at(sizes: Array) -> Array:
        progress(0.0)
        problems = Problems()
        entries = Values(check, staying | {name: sizes[:, None]}, problems)
        problems.raise_any()
        resized = {key: entries.constants[key] for key in moving}
        for variable, keys in variables:
            resized[variable.name] = _characteristic(model, variable, keys, entries)
        margins = code_margin(model, before_poles_only, trials(model, resized, multiplies))
        return np.broadcast_to(margins, (len(sizes), rows))

    @quiet
    def table(sizes: Array) -> Array:
        step = max(_IN_CACHE // rows, 1)
        return np.concatenate([at(sizes[i : i + step]) for i in range(0, len(sizes), step)])

    return table


def _factor_entries(check: Check) -> Iterator[Entry]:
    """Yield every entry from which the combinations are made."""
    tables = [check.code_values, check.favourable, *(mode.code_values for mode in check.modes)]
    tables += [combination.factors for combination in check.combinations]
    tables += [constant.by_duration for constant in check.constants + check.factors]
    yield from {entry for table in tables for _, entry in table}
    yield from {getattr(item, key) for item in check.inputs() for key in PSI_KEYS}


def _moving_keys(model: Model, variable: Variable, moving: set[str]) -> list[str]:
    own = (key for key, entry in variable.entries().items() if names_used(entry) & moving)
    return [key for key in own if f"{variable.name}.{key}" not in model.overrides]


def _characteristic(
    model: Model, variable: Variable, keys: Collection[str], entries: Values
) -> Array:
    values = dict(model.variables[variable.name].values)
    for key in keys:
        like = variable.name if key in KEYS_WITH_UNIT else ""
        value = entries.of(getattr(variable, key), like)
        assert value is not None
        values[key] = value
    shape = np.broadcast_shapes(*(value.shape for value in values.values()))
    flat = {k: np.broadcast_to(v, shape).ravel() if v.ndim else v for k, v in values.items()}
    found = specify(variable.distribution, flat, variable.is_marked_load).characteristic
    return found.reshape(shape) if found.ndim else found
