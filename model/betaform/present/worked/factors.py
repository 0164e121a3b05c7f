"""Work out what makes up an input's factor in one combination, such as γ_Q·ψ_0 = 1.5·0.5."""

import math
from dataclasses import dataclass

from betaform.binding.loading import AppliedCode
from betaform.binding.model import Model
from betaform.errors import InputError
from betaform.formula.parser import parse
from betaform.formula.tree import Chain, Name, Number, Tree
from betaform.present.worked.digits import Calculator
from betaform.project.entries import Entry
from betaform.project.types import ACTIONS


@dataclass(frozen=True)
class Factor:
    """This is a factor as a formula, with the value of each of its names."""

    tree: Tree
    values: dict[str, float]
    role: str = ""  # such as "leading" or "favourable"
    divides: bool = False

    def on(self, tree: Tree) -> Tree:
        """Return the formula of a quantity with this factor applied."""
        if self.tree == Number(1.0):
            return tree
        return (
            Chain(tree, (("/", self.tree),)) if self.divides else Chain(self.tree, (("*", tree),))
        )


def _number(value: float, role: str = "", divides: bool = False) -> Factor:
    return Factor(Number(float(f"{value:.12g}")), {}, role, divides)


def of_code(
    model: Model, applied_code: AppliedCode, combination: str, name: str, factor: float
) -> Factor:
    """Work out the factor that a code's combination puts on an action where it governs."""
    own = next(each for each in applied_code.combinations if each.name == combination)
    action = next(each for each in model.loading.actions if each.name == name)
    kind = ACTIONS[action.category]
    if name not in own.factors or not math.isclose(float(own.factors[name]), factor):
        if name not in own.favourable:
            return _number(factor, f"{kind}, absent")
        if "gamma_G_inf" in applied_code.values:
            return Factor(Name("gamma_G_inf"), {"gamma_G_inf": factor}, f"{kind}, favourable")
        return _number(factor, f"{kind}, favourable")
    if own.leading and not action.is_permanent:
        kind += ", leading" if name in own.leading else ", accompanying"
    terms = {key: float(v) for key, v in own.terms.get(name, ()) if key != "K_FI" or v != 1}
    if not terms:
        return _number(factor, kind)
    first, *rest = map(Name, terms)
    return Factor(Chain(first, tuple(("*", each) for each in rest)) if rest else first, terms, kind)


def as_written(model: Model, combination: str, name: str, factor: float) -> Factor:
    """Work out a hand-written combination's factor. `factor` is the design value over xk."""
    written = float(model.factors.combinations[combination].get(name, math.nan))
    row = next(each for each in model.check.combinations if each.name == combination)
    for divides in (False, True):
        if math.isclose(written * factor, 1) if divides else math.isclose(written, factor):
            return _entered(model, dict(row.factors)[name], written, "", divides)
    if math.isclose(float(model.factors.favourable.get(name, math.nan)), factor):
        return _entered(model, dict(model.check.favourable)[name], factor, "favourable", False)
    return _number(factor)


def _entered(model: Model, entry: Entry, value: float, role: str, divides: bool) -> Factor:
    """Return the factor as it was typed if that is a unitless formula, or else its value."""
    try:
        formula = parse(entry) if isinstance(entry, str) else None
    except InputError:  # a number with a decimal comma
        formula = None
    if formula and all(n in model.constants and not model.scope.inputs[n] for n in formula.names):
        values = {name: float(model.constants[name]) for name in formula.names}
        if math.isclose(Calculator(values).of(formula.tree), value):
            return Factor(formula.tree, values, role, divides)
    return _number(value, role, divides)
