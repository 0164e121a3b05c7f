"""Make the partial-factor check of a code, E_d ≤ R_d in every combination, also for batches."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from betaform.analysis.conditions import Evaluated, conditions_hold, evaluated, picked
from betaform.analysis.design_values import Nominal, Trial, nominal_of, trials
from betaform.binding.formulas import plain_formulas
from betaform.binding.model import Model
from betaform.formula.poles import before_poles
from betaform.numerics import Array, floats, quiet

_ROUNDING = (
    1e-9  # a design to the limit meets the code, though its utilisation may be this far over
)


@dataclass(frozen=True)
class Combined:
    """This is one combination in its worst arrangement. Each array has an element for each row."""

    name: str
    code: str  # its title; empty for a hand-written combination
    values: Mapping[str, Array]  # the design values of the variables and the constant actions
    margin: Array  # g at those values, without ν; for a system, the deciding mode's
    utilisation: Array  # load over resistance; NaN for a single formula g
    is_met: Array


@dataclass(frozen=True)
class ModeCheck:
    """This is one mode of a single check, in its own governing combination."""

    name: str
    code: str  # its title; empty for hand-written combinations
    factors: Mapping[str, float]  # design value over xk, of each input that has a factor
    at: Evaluated  # every input and step there, and the combination's name
    resistance: float | None  # R_d; None for a single formula g
    load: float | None  # E_d
    margin: float
    unit: str
    utilisation: float  # NaN for a single formula g; infinite without R_d, or with an open sign
    met: bool
    # The load is largest where it is negative, and the user has not said that this is harmless.
    sign_is_open: bool = False


@dataclass(frozen=True)
class CodeCheck:
    """This is the outcome of the code check."""

    combinations: tuple[Combined, ...]
    conditions_hold: Array  # for each row
    modes: tuple[ModeCheck, ...] = ()  # of a single check, in the order of its modes
    mode: ModeCheck | None = field(default=None, repr=False)  # the one that governs
    limit: float | None = None  # the value of `solve_for` at which the code is just met

    @cached_property
    def governing(self) -> Combined:
        """Find the worst combination of a single check."""
        return max(
            self.combinations, key=lambda c: float(_severity(c.margin, c.utilisation, c.is_met))
        )

    @cached_property
    def met(self) -> bool:
        """Tell whether a single check meets the code."""
        return bool(self.is_met) and not self.has_open_sign

    @property
    def has_open_sign(self) -> bool:
        """Tell whether a single check waits to be told what a negative load means."""
        return any(mode.sign_is_open for mode in self.modes)

    @property
    def is_met(self) -> Array:
        """Tell for each row of a batch whether it meets the code."""
        each = np.all([own.is_met for own in self.combinations], axis=0)
        return np.asarray(each & self.conditions_hold.reshape(each.shape))

    @property
    def utilisation(self) -> Array:
        """Give the greatest utilisation of each row of a batch."""
        each = floats([own.utilisation for own in self.combinations])
        is_met = np.array([own.is_met for own in self.combinations])
        greatest = np.where(np.isnan(each) & is_met, -np.inf, each).max(axis=0)
        return floats(np.where(greatest == -np.inf, np.nan, greatest))


class _Outcome(NamedTuple):
    """This is how a mode or several fare, in each arrangement and row of a trial."""

    margin: Array
    utilisation: Array
    is_met: Array


def code_check(model: Model) -> CodeCheck | None:
    """Check every mode in every combination. A check without combinations gives None."""
    if not model.check.has_code_check:
        return None
    return _of_nominal(nominal) if (nominal := nominal_of(model)) else _checked(model)


@lru_cache(maxsize=4)
def _of_nominal(nominal: Nominal) -> CodeCheck:
    return _checked(nominal.model)


@quiet
def _checked(model: Model) -> CodeCheck:
    names = [
        *model.variables,
        *(a.name for a in model.loading.actions if a.name in model.constants),
    ]
    worst: dict[tuple[str, str, tuple[int, ...]], Array] = {}
    by_mode: dict[int, tuple[float, Trial, int]] = {}
    loads: dict[int, list[tuple[Trial, Array]]] = {}
    holds = np.asarray(True)
    for trial in trials(model):
        sides = {n: _sides(model, n, trial.inputs, trial.on_resistance) for n in trial.modes}
        outcomes = {n: _outcome(own, model.check.has_code) for n, own in sides.items()}
        together = _of_modes(model, outcomes)
        columns = (_severity(*together), *together, *(trial.inputs[name] for name in names))
        table = np.empty((len(columns), *trial.shape))
        for index, column in enumerate(columns):
            table[index] = column
        key = (trial.combination, trial.code, trial.modes)
        table = np.concatenate([worst[key], table], axis=1) if key in worst else table
        worst[key] = np.take_along_axis(table, table[:1].argmax(axis=1, keepdims=True), axis=1)
        holds = holds & conditions_hold(model, [trial])
        for number, outcome in outcomes.items() if model.state.rows == 1 else ():
            severity = _severity(*outcome)
            if number not in by_mode or severity.max() > by_mode[number][0]:
                by_mode[number] = float(severity.max()), trial, int(severity.argmax())
            if len(sides[number]) > 1:
                loads.setdefault(number, []).append((trial, sides[number][1]))
    combinations = _combined(worst, names, model.state.rows)
    modes = tuple(_mode_check(model, n, *by_mode[n][1:]) for n in sorted(by_mode))
    if model.check.has_code and holds.all():
        modes = tuple(_with_open_sign(model, n, loads) or m for n, m in enumerate(modes))
    return CodeCheck(combinations, holds, modes, _governing_mode(model, modes))


def _combined(
    worst: Mapping[tuple[str, str, tuple[int, ...]], Array], names: Sequence[str], rows: int
) -> tuple[Combined, ...]:
    found: dict[str, Combined] = {}
    for (name, code, modes), table in worst.items():
        _, margin, used, is_met, *values = table.reshape((len(table), rows) if rows > 1 else -1)
        name = f"{name} (mode {modes[0] + 1})" if name in found else name
        design_values = dict(zip(names, map(floats, values), strict=True))
        found[name] = Combined(
            name, code, design_values, floats(margin), floats(used), np.asarray(is_met > 0)
        )
    return tuple(found.values())


def _sides(model: Model, number: int, inputs: Mapping[str, Array], divisor: Array) -> list[Array]:
    """Compute R_d and E_d, or g."""
    first, *load = plain_formulas(model.scope).modes[number](inputs)
    return [first / divisor, *load] if load else [first]


def _of_mode(model: Model, number: int, trial: Trial) -> _Outcome:
    sides = _sides(model, number, trial.inputs, trial.on_resistance)
    return _outcome(sides, model.check.has_code)


def _outcome(sides: Sequence[Array], needs_resistance: bool) -> _Outcome:
    """Judge a mode from its sides. With `needs_resistance`, an R_d of zero or less fails.

    Hand-written combinations go by the margin alone in that case.
    """
    if len(sides) == 1:
        return _Outcome(sides[0], floats(np.nan), np.asarray(sides[0] >= 0))
    resistance, load = sides
    margin, resists = resistance - load, resistance > 0
    if needs_resistance:
        used = np.where(resistance <= 0, np.inf, load / resistance)
        margin = np.where(resists, margin, np.minimum(margin, resistance - 1e-300))
    else:
        used = np.where(resists, load / resistance, np.nan)
    return _Outcome(margin, used, np.asarray((margin >= 0) | (used <= 1 + _ROUNDING)))


def _of_modes(model: Model, outcomes: Mapping[int, _Outcome]) -> _Outcome:
    """Combine the modes' outcomes. In parallel any one may hold, but those with targets must."""
    in_series = list(outcomes.values())
    if model.check.system == "parallel":
        in_series = [own for n, own in outcomes.items() if model.check.modes[n].has_target]
        if together := [own for n, own in outcomes.items() if not model.check.modes[n].has_target]:
            in_series.append(reduce(_either, together))
    return reduce(_both_of_sheet if model.check.has_code else _both, in_series)


def _either(one: _Outcome, other: _Outcome) -> _Outcome:
    margin, used = np.maximum(one.margin, other.margin), np.minimum(one[1], other[1])
    return _Outcome(margin, used, (one.is_met | other.is_met) & ~np.isnan(margin))


def _both(one: _Outcome, other: _Outcome) -> _Outcome:
    margin, used = np.minimum(one.margin, other.margin), np.maximum(one[1], other[1])
    return _Outcome(margin, used, one.is_met & other.is_met)


def _both_of_sheet(one: _Outcome, other: _Outcome) -> _Outcome:
    """Combine two modes in series, where one that is a met formula g adds no utilisation."""
    both = _both(one, other)
    unknown = (np.isnan(one[1]) & ~one.is_met) | (np.isnan(other[1]) & ~other.is_met)
    return both._replace(utilisation=np.where(unknown, np.nan, np.fmax(one[1], other[1])))


def _severity(margin: Array, used: Array, is_met: Array) -> Array:
    """Rank arrangements by the utilisation, or else by g, far below 1 where it is met."""
    by_margin = np.arcsinh(-np.fmax(margin, -np.inf)) + np.where(is_met, -1e3, 1e3)
    return floats(np.where(np.isnan(used), by_margin, used))


def _mode_check(model: Model, number: int, trial: Trial, arrangement: int) -> ModeCheck:
    inputs = picked(trial.inputs, arrangement)
    sides = _sides(model, number, inputs, trial.on_resistance)
    outcome = _outcome(sides, model.check.has_code)
    return ModeCheck(
        name=model.check.modes[number].name,
        code=trial.code,
        factors={name: float(f) for name, f in picked(trial.factors, arrangement).items()},
        at=evaluated(model, inputs, trial.combination),
        resistance=float(sides[0]) if len(sides) > 1 else None,
        load=float(sides[1]) if len(sides) > 1 else None,
        margin=float(outcome.margin),
        unit=model.scope.mode_units[number].name,
        utilisation=float(outcome.utilisation),
        met=bool(outcome.is_met),
    )


def _with_open_sign(
    model: Model, number: int, loads: Mapping[int, Sequence[tuple[Trial, Array]]]
) -> ModeCheck | None:
    """Check the mode at its most negative load, if that is the largest in size and unexplained.

    A hogging moment of −230 passes E_d ≤ R_d whatever the resistance is.
    """
    if number not in loads or model.check.modes[number].negative_is_harmless:
        return None
    trial, load = min(loads[number], key=lambda each: each[1].min())
    if not (size := -load.min()) > 0:
        return None
    greatest = {n: max(each.max() for _, each in own) for n, own in loads.items()}
    # Another mode may verify this very load with its sign turned, as -N beside N.
    if greatest[number] > size or np.isclose(list(greatest.values()), size, _ROUNDING, 0).any():
        return None
    found = _mode_check(model, number, trial, int(load.argmin()))
    if found.utilisation == np.inf:  # it has no resistance either
        return None
    return replace(found, utilisation=np.inf, met=False, sign_is_open=True)


def severity_of(mode: ModeCheck) -> float:
    """Give a number by which the more critical of two modes is the greater."""
    if not math.isnan(mode.utilisation):
        return mode.utilisation
    return float(_severity(floats(mode.margin), floats(mode.utilisation), np.asarray(mode.met)))


def _governing_mode(model: Model, modes: Sequence[ModeCheck]) -> ModeCheck | None:
    if modes and model.check.system == "parallel":
        paired = list(zip(model.check.modes, modes, strict=True))
        together = sorted((own for mode, own in paired if not mode.has_target), key=severity_of)
        modes = [*together[:1], *(own for mode, own in paired if mode.has_target)]
    return max(modes, key=severity_of, default=None)


@quiet
def code_margin(
    model: Model, before_poles_only: bool = False, tried: Iterable[Trial] | None = None
) -> Array:
    """Return the worst g of each row over all trials: 0 or more where every mode meets the code.

    It is NaN where g is undefined, and with `before_poles_only` also past a pole of a formula.
    """
    worst, formulas = np.full(model.state.rows, np.inf), plain_formulas(model.scope)
    for trial in trials(model) if tried is None else tried:
        outcomes = {number: _of_mode(model, number, trial) for number in trial.modes}
        margin = _of_modes(model, outcomes).margin
        for number in trial.modes if before_poles_only else ():
            (guard,) = before_poles(formulas.differences[number]).value(trial.inputs)
            margin = np.where(np.isnan(guard), np.nan, margin)
        worst = np.minimum(worst, np.atleast_2d(margin).min(axis=-2))
    return floats(worst)
