"""Give every member a provisional verdict by FORM, for all rows at once."""

from collections.abc import Mapping

import numpy as np

from betaform.analysis import batches
from betaform.analysis.code_check import code_check
from betaform.analysis.conditions import conditions_hold, hold_at_points
from betaform.analysis.periods import any_too_short
from betaform.analysis.signs import negative_loads, short_tails
from betaform.analysis.slips import biases_in_per_cent, ratios
from betaform.binding.model import Model, bind
from betaform.binding.scope import JUDGMENT_FACTOR
from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress, part_of
from betaform.studies.schedule.inputs import Members
from betaform.studies.schedule.standing import MemberResult, Standing


def by_form(members: Members, progress: Progress) -> Standing:
    """Judge each member as its check would: by every target, the conditions and the code."""
    count, check = len(members.names), members.check
    parts = [part.part for part in bind(check).parts()]
    standing = Standing.empty(count, len(parts))
    sound = np.setdiff1d(np.arange(count), list(members.faults))
    for row, fault in members.faults.items():
        standing.record(row, MemberResult("bad row", remark=fault))
    if not len(sound):
        return standing
    inputs = {key: values[sound] for key, values in members.inputs.items()}
    passes, fails = np.zeros((2, len(sound), len(parts)), bool)
    for column, part in enumerate(parts):
        share = part_of(progress, column / len(parts), (column + 1) / len(parts))
        rows = batches.analyse_rows(check, inputs, len(sound), None, share, part)
        standing.betas[sound, column] = rows.beta
        for found in rows.batches:
            model = bind(check, batches.rows_of(inputs, found), None, part)
            standing.targets[sound[found], column] = model.settings.target_beta
            meets = rows.beta[found] >= model.settings.target_beta
            fails[found, column] = ~meets
            passes[found, column] = meets & _beyond_doubt(model, rows.points[found])
            if column == 0:
                _enter(standing, sound[found], model, rows.points[found], rows.betas[found])
    status = np.select([fails.any(axis=1), passes.all(axis=1)], ["fail", "pass"], "unresolved")
    undecided = standing.status[sound] == "waiting"
    has_beta = np.isfinite(standing.beta[sound])
    standing.status[sound[undecided & has_beta]] = status[undecided & has_beta]
    standing.pending[sound] = True
    for row, doubt in members.doubts.items():
        standing.status[row], standing.remark[row] = "unresolved", doubt
    return standing


def _enter(standing: Standing, own: Array, model: Model, points: Array, betas: Array) -> None:
    """Enter what holds for the whole check: its code check and its conditions."""
    standing.has_own_values[own] = any(each.own_values for each in model.loading.applied_codes)
    if code := code_check(model):
        standing.utilisation[own], standing.code_met[own] = code.utilisation, code.is_met
    else:
        standing.utilisation[own] = _utilisation(model, points, betas)
    broken = own[~np.broadcast_to(conditions_hold(model, for_beta=True), len(own))]
    standing.status[broken], standing.remark[broken] = "unresolved", "A condition does not hold."


def _beyond_doubt(model: Model, points: Array) -> Array:
    """Tell for each row whether signs, load periods and conditions leave a pass undoubted."""
    sound = ~_too_short(model, model.overrides) & (not model.check.loads_without_model)
    for load in negative_loads(model).values():
        sound = sound & (load == 0)
    sound = sound & (not any(ratios(part) for part in model.parts()))
    for rows in (*short_tails(model).values(), *biases_in_per_cent(model).values()):
        sound = sound & ~rows
    for number, case in enumerate(model.cases() if model.check.conditions else ()):
        sound = sound & hold_at_points(case, points[:, number, batches.space_columns(case)])
    return np.asarray(sound)


def _too_short(model: Model, inputs: Mapping[str, Array]) -> Array:
    counts = [
        v.values["repetitions"] for v in model.variables.values() if "repetitions" in v.values
    ]
    if not any(count.ndim for count in counts):
        return np.asarray(any_too_short(model))
    table = np.column_stack(np.broadcast_arrays(*counts))
    _, firsts, kinds = np.unique(table, axis=0, return_index=True, return_inverse=True)
    each = (batches.rows_of(inputs, np.array([row])) for row in firsts)
    short = [any_too_short(bind(model.check, own, None, model.part)) for own in each]
    return np.array(short)[kinds.ravel()]


@quiet
def _utilisation(model: Model, points: Array, betas: Array) -> Array:
    """Return load over resistance at the point where the direction α meets the target β."""
    mode = model.modes[0]
    if len(model.check.modes) > 1 or model.leaders or not mode.resistance or not mode.load:
        return floats(np.nan)
    u = points[:, 0, batches.space_columns(model)] * (model.settings.target_beta / betas)
    state = model.state
    values = {**state.parameters, **state.space.physical(u if state.rows > 1 else u[0])}
    resistance, load = (side.value(values)[0] for side in (mode.resistance, mode.load))
    return floats(np.where(resistance > 0, load / resistance, np.nan) * values[JUDGMENT_FACTOR])
