"""Find the rows of a schedule that owe their safety to a sign, as a hogging moment may."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from betaform.analysis.batches import rows_of
from betaform.binding.model import Model, bind
from betaform.errors import InputError
from betaform.number_text import listed
from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress
from betaform.studies.schedule import REAL, SIZES
from betaform.studies.schedule.likeness import own_sizes

_CHUNK = 2000


@dataclass(frozen=True)
class Signed:
    """These are the inputs to compute with, and why some rows can have no verdict yet."""

    inputs: dict[str, Array]
    doubts: dict[int, str]  # by row


@quiet
def settle_signs(
    model: Model, inputs: Mapping[str, Array], rows: Array, signs: str, progress: Progress
) -> Signed:
    """Apply what the user has said of the signs to the `rows` that are sound.

    A row is in doubt if its load at the means is opposite to the check's own, or if a value that
    is opposite to the check's own raises g. Its β is then given for the sizes.
    """
    if signs == REAL or not len(rows):
        return Signed(dict(inputs), {})
    own = {key: _own_sign(model, key) for key in own_sizes(model.check) if key in inputs}
    sized = {**inputs, **{key: sign * abs(inputs[key]) for key, sign in own.items()}}
    given = sized if signs == SIZES else dict(inputs)
    own_load_sign = 1 if signs == SIZES else np.where(_at_means(model)[1] < 0, -1, 1)
    margin, load = _rows_at_means(model, given, rows, progress)
    reversed_load = np.any(load * own_load_sign < -_round_off(load), axis=0)
    doubts = dict.fromkeys(
        rows[reversed_load].tolist(),
        "The load at the means is negative. Say whether the sign is real."
        if signs == SIZES
        else "The load has the opposite sign to the check's own. Say whether the sign is real.",
    )
    opposite = {
        key: given[key][rows] * sign < -_round_off(given[key][rows]) for key, sign in own.items()
    }
    helped = np.zeros(len(rows), bool)
    trials = [[key] for key in own]
    if len(own) > 1:
        trials.append(list(own))
    for keys in trials:
        if len(some := np.flatnonzero(np.any([opposite[key] for key in keys], axis=0))):
            trial = given | {key: sized[key] for key in keys}
            with_size = _rows_at_means(model, trial, rows[some], progress)[0]
            # A negative mean may be impossible for its distribution, and then g is NaN.
            is_lower = np.isfinite(with_size) & ~(with_size >= margin[:, some])
            helped[some] |= np.any(is_lower, axis=0)
    for place in np.flatnonzero(helped).tolist():
        names = listed([key for key in own if opposite[key][place]])
        doubts[int(rows[place])] = (
            f"The sign of {names} is opposite to the check's own, and β is for the size. "
            "Say whether sizes are meant or the sign is real."
        )
    chosen = np.isin(np.arange(len(next(iter(given.values())))), rows[helped])
    return Signed({key: np.where(chosen, sized[key], given[key]) for key in given}, doubts)


def _round_off(values: Array) -> Array:
    """Return the size below which a value has no sign, as programs print zero as −1.5E-14."""
    return floats(1e-10 * np.nan_to_num(abs(values), posinf=0).max(axis=-1, keepdims=True))


def _own_sign(model: Model, key: str) -> float:
    name, _, parameter = key.partition(".")
    value = model.variables[name].values[parameter] if name in model.variables else None
    value = model.constants[name] if value is None else value
    return -1.0 if value < 0 else 1.0


def _at_means(model: Model) -> tuple[Array, Array]:
    """Return g and the load at the means, as (mode, row). A mode with only g has a NaN load."""
    means = {name: variable.distribution.mean for name, variable in model.variables.items()}
    margins, loads, blank = [], [], np.zeros(model.state.rows)
    for part in model.parts():
        values = {**means, **part.state.parameters}
        for mode in part.modes:
            margins.append(mode.g.value(values)[0] + blank)
            loads.append((mode.load.value(values)[0] if mode.load else np.nan) + blank)
    return np.array(margins), np.array(loads)


def _rows_at_means(
    model: Model, inputs: Mapping[str, Array], rows: Array, progress: Progress
) -> tuple[Array, Array]:
    """Return g and the load at the means for these rows, with NaN for an invalid row."""
    margin, load = np.full((2, len(model.check.modes), len(rows)), np.nan)
    own = {key: values[rows] for key, values in inputs.items()}
    # Rows with the same signs and zeros are valid together, as a rule.
    kinds = np.unique(np.sign(list(own.values())), axis=1, return_inverse=True)[1].ravel()
    groups = (np.flatnonzero(kinds == kind) for kind in range(kinds.max() + 1))
    pending = [group[at : at + _CHUNK] for group in groups for at in range(0, len(group), _CHUNK)]
    while pending:
        progress(0.0)
        chosen = pending.pop()
        try:
            margin[:, chosen], load[:, chosen] = _at_means(bind(model.check, rows_of(own, chosen)))
        except InputError:
            pending += np.array_split(chosen, 2) if len(chosen) > 1 else []
    return margin, load
