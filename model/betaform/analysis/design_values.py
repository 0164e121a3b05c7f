"""Give the inputs their values for a code check: each combination, in each arrangement."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from operator import attrgetter

import numpy as np

from betaform.analysis.factor_sense import multiplied
from betaform.binding.model import Model
from betaform.binding.written_factors import WHOLE_RESISTANCE
from betaform.codes.combination import arrangements
from betaform.numerics import Array, floats
from betaform.project.types import DURATIONS, Check, Input

_BLOCK = 2**17  # arrangements times rows, to bound the memory of a large batch
_ZERO, _ONE = floats(0.0), floats(1.0)
# A sheet has no hand-written combinations, and its correlations are part of its scatter.
_APART = ("variables", "correlations", "combinations", "favourable", "identity")
_OF_CHECK = attrgetter(*(each.name for each in fields(Check) if each.name not in _APART))
_OF_VARIABLE = attrgetter(*(each.name for each in fields(Input)))


@dataclass(frozen=True)
class Trial:
    """A trial holds some arrangements of one combination, in arrays (arrangement, row) or less."""

    combination: str
    code: str  # its title; empty for a hand-written combination
    modes: tuple[int, ...]  # the numbers of the modes that it checks
    inputs: Mapping[str, Array]  # the design value of every input, in its own unit
    shape: tuple[int, int]
    factors: Mapping[str, Array] = field(default_factory=dict)  # design value over xk
    on_resistance: Array = field(default_factory=lambda: _ONE)  # divides the whole of it


@dataclass(frozen=True)
class Nominal:
    """This is all of a check but its scatter. Models that agree in it have one code check."""

    entries: tuple[object, ...]
    model: Model = field(compare=False)  # one of those models


def nominal_of(model: Model) -> Nominal | None:
    """Strip a check of its scatter. Hand-written factors may go by that, and so give None."""
    check = model.check
    if not check.has_code or model.overrides:
        return None
    characteristic = tuple(map(float, model.characteristic.values()))
    variables = tuple(map(_OF_VARIABLE, check.variables))
    return Nominal((_OF_CHECK(check), variables, characteristic), model)


def trials(
    model: Model,
    resized: Mapping[str, Array] | None = None,
    multiplies: Mapping[str, Array] | None = None,
) -> Iterator[Trial]:
    """Yield every arrangement of every combination; without any, the characteristic values.

    `resized` replaces constants and characteristic values by arrays (size, 1, row), which puts an
    axis of sizes before the trial's own two. `multiplies` is `multiplied(model)`, if that is known.
    """
    nominal = {**model.constants, **model.characteristic, **(resized or {})}
    nominal |= dict.fromkeys(model.declared.model_factors, _ONE)
    if model.loading.applied_codes:
        return _of_code(model, nominal)
    if model.check.combinations:
        return _as_written(model, nominal, multiplies or multiplied(model))
    return _characteristic(model, nominal)


def _of_code(model: Model, nominal: Mapping[str, Array]) -> Iterator[Trial]:
    actions = model.loading.actions
    for applied_code in model.loading.applied_codes:
        for combination in applied_code.combinations:
            for block in _blocks(arrangements(actions, combination), model, nominal):
                factors = {
                    action.name: np.where(
                        block[:, column, None],
                        combination.factors.get(action.name, _ZERO),
                        combination.favourable.get(action.name, _ZERO),
                    )
                    for column, action in enumerate(actions)
                }
                yield Trial(
                    combination.name,
                    applied_code.code.title,
                    applied_code.modes,
                    _factored(model, nominal, factors),
                    (len(block), model.state.rows),
                    factors,
                )


def _as_written(
    model: Model, nominal: Mapping[str, Array], multiplies: Mapping[str, Array]
) -> Iterator[Trial]:
    """Yield the trials of hand-written combinations, with each load's two factors in turn.

    Every arrangement is tried, since under load reversal the worst one may differ from another
    bad one in several loads.
    """
    favourable, modes = model.factors.favourable, tuple(range(len(model.check.modes)))
    for name, own in model.factors.combinations.items():
        written = {
            key: np.where(multiplies[key], factor, 1 / factor)
            for key, factor in own.items()
            if key != WHOLE_RESISTANCE
        }
        for numbers in _blocks(np.arange(2 ** len(favourable))[:, None], model, nominal):
            factors = written | {
                key: np.where(
                    numbers >> bit & 1, np.minimum(low, own.get(key, 1.0)), written.get(key, 1.0)
                )
                for bit, (key, low) in enumerate(favourable.items())
            }
            inputs, shape = _factored(model, nominal, factors), (len(numbers), model.state.rows)
            yield Trial(name, "", modes, inputs, shape, factors, own.get(WHOLE_RESISTANCE, _ONE))


def _characteristic(model: Model, nominal: Mapping[str, Array]) -> Iterator[Trial]:
    for each in model.modes[0].situations:
        absent = dict.fromkeys(each.situation.absent, _ZERO)
        yield Trial("", "", (), _factored(model, nominal, absent), (1, model.state.rows))


def _blocks(table: Array, model: Model, nominal: Mapping[str, Array]) -> list[Array]:
    sizes = max((len(value) for value in nominal.values() if value.ndim == 3), default=1)
    size = max(_BLOCK // (model.state.rows * sizes), 1)
    return [table[start : start + size] for start in range(0, len(table), size)]


def _factored(
    model: Model, nominal: Mapping[str, Array], factors: Mapping[str, Array]
) -> dict[str, Array]:
    """Return the design values. A constant by duration goes by the shortest action present."""
    inputs = {**nominal, **{name: nominal[name] * factor for name, factor in factors.items()}}
    if model.loading.by_duration:
        order = list(DURATIONS)
        for action in sorted(model.loading.actions, key=lambda each: order.index(each.duration)):
            for name, table in model.loading.by_duration.items():
                is_present = inputs[action.name] != 0
                inputs[name] = np.where(is_present, table[action.duration], inputs[name])
    return inputs
