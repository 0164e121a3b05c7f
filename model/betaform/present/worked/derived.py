"""Find the inputs whose value is a formula of constants, such as a self-weight."""

import math
from collections.abc import Mapping
from graphlib import TopologicalSorter

from betaform.binding.choices import size_entry
from betaform.binding.entries import is_formula
from betaform.binding.model import Model
from betaform.formula.parser import parse
from betaform.formula.tree import Chain, Quantity, Tree, names_in
from betaform.present.worked.digits import Calculator, Carried


def derived_inputs(model: Model, given: Mapping[str, Carried]) -> dict[str, Tree]:
    """Return the formula of each input that is computed from others, in the order of working."""
    found: dict[str, Tree] = {}
    for item in model.check.inputs():
        if not is_formula(entry := size_entry(item)):
            continue
        own, tree = given[item.name], parse(entry).tree
        calculator = Calculator({name: each.value * each.size for name, each in given.items()})
        # A formula of plain numbers is in the input's own unit.
        in_own_unit = [Chain(tree, (("*", Quantity(1.0, own.unit)),))] if own.unit else []
        for reading in (tree, *in_own_unit):
            if math.isclose(calculator.of(reading), own.value * own.size):
                found.setdefault(item.name, reading)
    uses = {name: sorted(names_in(tree) & found.keys()) for name, tree in found.items()}
    return {name: found[name] for name in TopologicalSorter(uses).static_order()}
