"""Find partial factors by the design value method, with each variable at the fractile Φ(−α·β)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from betaform.analysis.code_check import code_check
from betaform.analysis.effects import effects
from betaform.binding.contradictions import as_derived
from betaform.binding.model import Model, bind
from betaform.errors import refusal
from betaform.formula.symbols import typeset
from betaform.keeping import kept
from betaform.number_text import fixed
from betaform.numerics import Array, floats
from betaform.progress import Progress, unwatched
from betaform.project.notes import without_notes
from betaform.project.types import Check, Constant
from betaform.studies.assessment_factors.inputs import Cover, Request, has_scatter
from betaform.studies.common.one_check import spare_name


@dataclass(frozen=True)
class Need:
    """This is the factor that one material or action needs, as the product of its parts."""

    name: str
    own: float  # between its design value and its xk
    model: float = 1.0
    further: float = 1.0
    is_kept: bool = False  # it has no scatter, so `own` is the check's factor

    @property
    def gamma(self) -> float:
        """Return the product, or 1 if that is less: no design value is taken as better than xk."""
        return max(self.own * self.model * self.further, 1.0)


@dataclass(frozen=True)
class Factor:
    """This is one number of the check, as it is and as the method gives it."""

    name: str
    holder: Literal["constants", "code_values"]
    present: float
    exact: float
    value: float  # rounded to the safe side
    needs: tuple[Need, ...]  # the greatest governs; none if the user keeps it

    @property
    def label(self) -> str:
        """Return its name for a table, which sets only the check's own names as symbols."""
        return self.name if self.holder == "constants" else typeset(self.name).plain


def factors_at(request: Request, beta: float) -> list[Factor]:
    """Return the check's partial factors, with the design values taken for this β."""
    of_materials = [_of_material(request, name, beta) for name in request.materials]
    return of_materials + _of_actions(request, beta)


def with_factors(check: Check, factors: Sequence[Factor], source: str = "") -> Check:
    """Return the check with these as its partial-factor constants and its national values."""
    new = {f.name: f.value for f in factors if f.holder == "constants" and f.needs}
    constants = tuple(
        replace(each, value=new[each.name], source=source) if each.name in new else each
        for each in check.constants
    )
    national = {f.name: f.value for f in factors if f.holder == "code_values"}
    code_values = tuple((dict(check.code_values) | national).items())
    choices = tuple(  # a grade that brought its own factor would put that back
        replace(each, fills=tuple(tie for tie in each.fills if tie[0] not in new))
        for each in check.choices
    )
    changed = replace(check, constants=constants, code_values=code_values, choices=choices)
    return as_derived(check, changed)


def utilisations(request: Request, factors: Sequence[Factor]) -> Array:
    """Return the utilisation of each ultimate limit state with these factors."""
    model = bind(with_factors(request.model.check, factors)) if factors else request.model
    return _utilisations(model, request.modes)


def greatest_utilisations(request: Request, sets: Sequence[Sequence[Factor]]) -> Array:
    """Return the greatest ultimate utilisation with each set of factors, from one code check."""
    check = with_factors(request.model.check, sets[0])
    constants, national, overrides = list(check.constants), dict(check.code_values), {}
    for same in (same for same in zip(*sets, strict=True) if same[0].needs):
        name = same[0].name
        if same[0].holder == "code_values":  # an input may have its name, so it gets a stand-in
            name = national[same[0].name] = spare_name(check, name)
            constants.append(Constant(name=name, value=1.0, kind="coefficient"))
        overrides[name] = floats([each.value for each in same])
    modes = tuple(check.modes[number] for number in request.modes)
    check = replace(
        check, modes=modes, constants=tuple(constants), code_values=tuple(national.items())
    )
    code = code_check(bind(check, overrides))
    assert code
    return np.broadcast_to(code.utilisation, len(sets))


def _utilisations(model: Model, modes: Sequence[int]) -> Array:
    code = code_check(model)
    assert code
    return floats([code.modes[number].utilisation for number in modes])


def _up(value: float) -> float:
    return math.ceil(value * 100 - 1e-9) / 100


def _ratios(model: Model, name: str, u: float) -> Array:
    """Return the values at −u and +u, over the value that the code check takes."""
    variable = model.variables[name]
    nominal = 1.0 if name in model.declared.model_factors else float(variable.characteristic)
    if not nominal:
        raise refusal(
            f"'{name}' has an xk of zero, so no factor on it can cover it.", field="check"
        )
    return floats(variable.distribution.from_u(floats([-u, u])) / nominal)


def _on_resistance(model: Model, name: str, u: float) -> float:
    if (least := float(_ratios(model, name, u).min())) <= 0:
        raise refusal(
            f"'{name}' has no positive design value at {fixed(u)} standard deviations.",
            "Give it a distribution that cannot be negative, such as the lognormal.",
            field="check",
        )
    return 1 / least


def _model_part(model: Model, cover: Cover, u: float) -> float:
    if cover.model is None:
        return 1.0
    if _harms(model, cover.model):
        return float(_ratios(model, cover.model, u).max())
    return _on_resistance(model, cover.model, u)


@lru_cache(maxsize=8)
def _harms(model: Model, name: str) -> bool:
    """Tell whether more of a model factor lowers g, since it may multiply or divide."""
    return bool(effects(model, name).harms)


def _of_material(request: Request, name: str, beta: float) -> Factor:
    model, present = request.model, float(request.model.constants[name])
    if not (chosen := request.materials[name]):
        return Factor(name, "constants", present, present, present, ())
    (material, cover), u = chosen, request.alpha_r * beta
    own, of_model = _on_resistance(model, material, u), _model_part(model, cover, request.share * u)
    need = Need(material, own, of_model, cover.further)
    if name in _divisors(request):
        return Factor(name, "constants", present, need.gamma, _up(need.gamma), (need,))
    phi = 1 / need.gamma
    return Factor(name, "constants", present, phi, -_up(-phi), (need,))


@lru_cache(maxsize=1)
def _divisors(request: Request) -> set[str]:
    """Name the materials' factors that are used as a γ. No target changes which they are."""
    check = replace(without_notes(request.model.check), target_beta=1.0, target_pf=None)
    derived = (name for name, chosen in request.materials.items() if chosen)
    return {name for name in derived if _divides(check, request.modes, name, unwatched)}


@kept(16)
def _divides(check: Check, modes: tuple[int, ...], name: str, _: Progress) -> bool:
    """Say whether the formulas use it as a γ, which is safer when larger, rather than as a φ."""
    low, high = (_utilisations(bind(check, {name: floats(value)}), modes) for value in (0.7, 1.5))
    if np.any(high > low) == np.any(high < low):
        raise refusal(
            f"'{name}' does not act on the utilisation in one direction, as a partial factor does.",
            "Choose to keep its value.",
            table="factor",
        )
    return bool(np.any(high > low))


def _of_actions(request: Request, beta: float) -> list[Factor]:
    """Derive γ_G, ξ and γ_Q. K_FI is divided out, since the target allows for the class."""
    model, u = request.model, request.alpha_e * beta
    values = request.code_values
    k_fi, used = values["K_FI"], model.scope.used_by_modes(request.modes)
    acting = [a for a in model.loading.actions if a.name in used and _has_size(model, a.name)]
    permanent = [action.name for action in acting if action.is_permanent]
    variable = [action.name for action in acting if not action.is_permanent]

    def factor(
        key: str, names: list[str], cover: Cover, at: float, before: float = 1, now: float = 1
    ) -> Factor:
        """Derive one factor, given the other that multiplies it as it was `before` and is `now`."""
        of_model = _model_part(model, cover, request.share * u)
        needs = tuple(
            Need(name, float(_ratios(model, name, at).max()), of_model, cover.further)
            if has_scatter(model, name)
            else Need(name, k_fi * before * values[key], is_kept=True)
            for name in names
        )
        exact = max(need.gamma for need in needs) / (k_fi * now)
        return Factor(key, "code_values", values[key], exact, _up(exact), needs)

    found = []
    if permanent:
        found.append(gamma_g := factor("gamma_G", permanent, request.permanent, u))
        if "xi" in values:
            cover, at = request.permanent, request.share * u
            found.append(factor("xi", permanent, cover, at, gamma_g.present, gamma_g.value))
    if variable:
        found.append(factor("gamma_Q", variable, request.variable, u))
    return found


def _has_size(model: Model, name: str) -> bool:
    return has_scatter(model, name) or bool({**model.constants, **model.characteristic}[name])
