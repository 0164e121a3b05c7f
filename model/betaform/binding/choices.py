"""Validate a check's sections and grades, and test whether its inputs have their numbers.

The numbers in the check are what is evaluated. A name only vouches for them.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from betaform.binding.entries import Values, following, names_used
from betaform.catalogues.tables import Catalogue, Product, catalogue
from betaform.distributions.families import FAMILIES
from betaform.distributions.specification import input_form
from betaform.errors import Problems, did_you_mean, located, not_one_of, refusal
from betaform.formula.units import parse_unit
from betaform.formula.weights import weight_hint
from betaform.numerics import Array, floats
from betaform.project.entries import Entry
from betaform.project.types import Check, Choice, Constant, Variable


@dataclass(frozen=True)
class Chosen:
    """This is a valid choice, with the numbers that its name gives."""

    choice: Choice
    product: Product | None  # None where the user has typed their own numbers
    numbers: Mapping[str, float]  # by input, each in the input's own unit
    differing: tuple[str, ...]  # the inputs that have another number

    @property
    def name(self) -> str | None:
        """Return the product's name, but only while every input has the product's number."""
        return self.product.name if self.product and not self.differing else None


def read_choices(check: Check, entries: Values, problems: Problems) -> tuple[Chosen, ...]:
    """Return the valid choices of a check. The faults of the others go to `problems`."""
    found = []
    for row, choice in enumerate(check.choices):
        with problems.at(table="choice", row=row):
            _require_own(choice, check.choices[:row])
            found.append(read_choice(check, choice, entries))
    return tuple(found)


def read_choice(check: Check, choice: Choice, entries: Values) -> Chosen:
    """Compare a choice with its inputs. Raises InputError if it is faulty."""
    sizes = unit_ratios(check, choice)
    if not choice.name:
        return Chosen(choice, None, {}, ())
    with located(field="name"):
        product = catalogue(choice.catalogue).find(choice.name)
    inputs = {each.name: each for each in check.inputs()}
    with located(field="thickness"):
        thickness = None
        if needs_thickness(choice):
            own = inputs[choice.thickness]
            if (given := _size(own, entries)) is None:
                raise refusal(f"Give '{own.name}' a value: {product.name} depends on it.")
            thickness = float(np.ravel(given)[0]) * _in_millimetres(own)
        numbers = {
            name: _tidy(product.value(str(key), thickness) * sizes[name])
            for name, key in choice.fills
        }
    differing = (n for n, number in numbers.items() if not _has(inputs[n], number, entries))
    return Chosen(choice, product, numbers, tuple(differing))


def unit_ratios(check: Check, choice: Choice) -> dict[str, float]:
    """Return the factor from each property's unit to its input's, or raise InputError."""
    if not choice.catalogue:
        raise refusal("Choose a catalogue.", field="catalogue", missing=True)
    with located(field="catalogue"):
        table = catalogue(choice.catalogue)
    if not choice.fills:
        cause = "Say which inputs take its properties."
        raise refusal(cause, field="fills", missing=True)
    inputs = {each.name: each for each in check.inputs()}
    with located(field="fills"):
        sizes = {name: _ratio(table, str(key), _input(name, inputs)) for name, key in choice.fills}
    if needs_thickness(choice):
        with located(field="thickness"):
            if not choice.thickness:
                cause = "The strength depends on the thickness: say which input that is."
                raise refusal(cause, missing=True)
            _in_millimetres(_input(choice.thickness, inputs))
    return sizes


def needs_thickness(choice: Choice) -> bool:
    """Tell whether a choice fills a property that depends on the thickness."""
    known = catalogue(choice.catalogue).properties
    return any(key in known and known[str(key)].by_thickness for _, key in choice.fills)


def size_entry(item: Variable | Constant) -> Entry:
    """Return the entry that a choice fills: a constant's value, or a variable's xk."""
    if isinstance(item, Constant):
        return item.value
    is_mean = item.characteristic is None and item.fractile is None and item.bias in (None, 1)
    return item.mean if is_mean else item.characteristic


def bias_for(variable: Variable, characteristic: Array | float) -> Array | None:
    """Return the bias at another xk of a library model whose mean is a·xk + shift, or None."""
    bias, shift, made_for = variable.bias, variable.bias_shift, variable.bias_holds_for
    if isinstance(bias, str | None) or isinstance(shift, str | None):
        return None
    if isinstance(made_for, str | None) or not made_for or np.any(floats(characteristic) == 0):
        return None
    return floats(bias - shift / made_for + shift / floats(characteristic))


def with_strengths(check: Check, overrides: Mapping[str, Array]) -> Mapping[str, Array]:
    """Add to the overrides the strengths that go with any thickness that they change.

    So a plate that is solved for, swept or scheduled past 40 mm gets the lower yield strength.
    """
    stepped = [each for each in check.choices if each.name and each.thickness]
    if not overrides or not stepped:
        return overrides
    ignored, found = Problems(), dict(overrides)  # `read_choices` reports a faulty choice
    own, changed = Values(check, {}, ignored), Values(check, overrides, ignored)
    inputs = {each.name: each for each in check.inputs()}
    for choice in stepped:
        chosen = None
        with ignored.at():
            chosen = read_choice(check, choice, own)
        if not (chosen and chosen.product and needs_thickness(choice)):
            continue
        plate = inputs[choice.thickness]
        if not is_varied(check, plate, overrides.keys()):
            continue
        keys = (f"{plate.name}.characteristic", f"{plate.name}.mean")
        size = next((overrides[key] for key in keys if key in overrides), _size(plate, changed))
        ratios, product = unit_ratios(check, choice), chosen.product
        for name, key in choice.fills:
            is_stepped = key not in product.properties and name not in chosen.differing
            if size is not None and is_stepped and not is_varied(check, inputs[name], overrides):
                with located(table="choice", row=check.choices.index(choice), field="thickness"):
                    each = [product.value(str(key), t * _in_millimetres(plate)) for t in size.flat]
                found |= as_overrides(inputs[name], np.reshape(each, size.shape) * ratios[name])
    return found


def as_overrides(item: Variable | Constant, size: Array) -> dict[str, Array]:
    """Make the overrides for `bind` that give an input this value or xk."""
    if isinstance(item, Constant):
        return {item.name: size}
    key = "mean" if item.characteristic is None else "characteristic"
    bias = bias_for(item, size)
    return {f"{item.name}.{key}": size} | ({} if bias is None else {f"{item.name}.bias": bias})


def noting_biases(check: Check, overrides: Mapping[str, float]) -> Check:
    """Note in the check which xk each bias from `as_overrides` holds for."""

    def noted(variable: Variable) -> Variable:
        size, bias = (overrides.get(f"{variable.name}.{k}") for k in ("characteristic", "bias"))
        if size is None or bias is None or (due := bias_for(variable, size)) is None:
            return variable
        return replace(variable, bias_holds_for=size) if math.isclose(bias, due) else variable

    return replace(check, variables=tuple(map(noted, check.variables)))


def is_varied(check: Check, item: Variable | Constant, varied: Collection[str]) -> bool:
    """Tell whether overriding the `varied` inputs changes this input's value or xk."""
    if {item.name, f"{item.name}.characteristic", f"{item.name}.mean"} & {*varied}:
        return True
    used = names_used(size_entry(item))
    return bool(used) and any(used & following(check, name) for name in varied)


def _require_own(choice: Choice, earlier: tuple[Choice, ...]) -> None:
    if not choice.label.strip():
        raise refusal("Give the choice a label, such as Section.", field="label", missing=True)
    for other in earlier:
        if other.label.casefold() == choice.label.casefold():
            raise refusal(f"Two choices have the label '{choice.label}'.", field="label")
        if shared := [name for name, _ in choice.fills if name in dict(other.fills)]:
            raise refusal(f"'{other.label}' fills '{shared[0]}' already.", field="fills")


def _input(name: str, inputs: Mapping[str, Variable | Constant]) -> Variable | Constant:
    if name not in inputs:
        raise refusal(f"The check has no input '{name[:60]}'.", did_you_mean(name, inputs))
    return inputs[name]


def _ratio(table: Catalogue, key: str, item: Variable | Constant) -> float:
    if key not in table.properties:
        raise not_one_of("property", key, table.properties)
    if isinstance(item, Constant) and item.by_duration:
        raise refusal(f"'{item.name}' has a value for each duration, so it cannot take {key}.")
    family = FAMILIES.get(item.distribution) if isinstance(item, Variable) else None
    if family and isinstance(item, Variable) and input_form(family, item.entries()) == "native":
        hint = "Give it by its characteristic value."
        raise refusal(f"'{item.name}' is given by its parameters, so it cannot take {key}.", hint)
    unit = table.properties[key].unit
    theirs, own = parse_unit(unit), parse_unit(item.unit)
    if theirs.dimension != own.dimension:
        here = f"is in {item.unit}" if item.unit.strip() else "has no unit"
        there = f"is in {unit}" if unit else "has none"
        cause = f"'{item.name}' {here}, but the property {key} {there}."
        raise refusal(cause, weight_hint(item.unit, unit))
    return theirs.factor / own.factor


def _in_millimetres(item: Variable | Constant) -> float:
    own, millimetre = parse_unit(item.unit), parse_unit("mm")
    if own.dimension != millimetre.dimension:
        raise refusal(f"'{item.name}' is the thickness, so give it a unit of length.")
    return own.factor / millimetre.factor


def _size(item: Variable | Constant, entries: Values) -> Array | None:
    """Return an input's value or xk, or None for a fault, which is reported at the input."""
    if isinstance(item, Constant):
        return entries.constants.get(item.name)
    with Problems().at():
        return entries.of(size_entry(item), item.name)
    return None


def _has(item: Variable | Constant, number: float, entries: Values) -> bool:
    size = _size(item, entries)
    return size is not None and math.isclose(float(np.ravel(size)[0]), number, rel_tol=2e-5)


def _tidy(number: float) -> float:
    return float(f"{number:.6g}")
