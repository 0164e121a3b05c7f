"""Give a check a code, also in place of its hand-written combinations."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from betaform.binding.target_standard import standards_of
from betaform.binding.written_factors import WHOLE_RESISTANCE
from betaform.codes.catalogue import CODES
from betaform.editing.checks import is_used, with_uses_replaced
from betaform.editing.inputs import declared, input_named, with_input
from betaform.editing.lines import without_placeholders
from betaform.errors import refusal
from betaform.formula.tokens import is_name, without_equals_sign
from betaform.number_text import listed
from betaform.project.edits import unused_name
from betaform.project.entries import Entry, Numbers
from betaform.project.types import ACTIONS, Check, Constant, Mode, Step


class Stand(NamedTuple):
    """This says where a partial factor stands in the formulas."""

    on: Literal["input", "step", "resistance"]
    name: str = ""  # of the input or the step
    sign: Literal["/", "*"] = "/"


def with_code(check: Check, code: str) -> Check:
    """Choose the code, or none. A first code also converts each load to the target's period.

    An empty check gets the period that its first target, the 3.8 of EN 1990, is stated for. The
    target remembers the standard that it was set under, so that the check can ask about it.
    """
    if standards := standards_of(check):
        check = replace(check, target_for=check.target_for or standards[0])
    if code and not check.has_code:
        check = replace(without_placeholders(check), periods="convert")
        if not check.inputs() and (check.target_beta, check.target_period) == (3.8, None):
            check = replace(check, target_period=50.0)
    modes = tuple(
        mode if mode.code else replace(mode, code_values=_kept(mode.code_values, check.code, code))
        for mode in check.modes
    )
    values = _kept(check.code_values, check.code, code)
    return replace(check, code=code, code_values=values, modes=modes)


def with_mode_code(check: Check, mode: Mode, code: str) -> Mode:
    """Return the mode with a code of its own, or with none."""
    values = _kept(mode.code_values, mode.code or check.code, code or check.code)
    return replace(mode, code=code, code_values=values)


def _kept(values: Numbers, old: str, new: str) -> Numbers:
    """Keep the national values if the new code has the same set of factors, or else only K_FI."""
    if new not in CODES or not CODES[new].values:
        return ()
    if old not in CODES or CODES[old].factor_set == CODES[new].factor_set:
        return values
    return tuple(pair for pair in values if pair[0] == "K_FI" and "K_FI" in CODES[new].values)


def to_declare(check: Check) -> list[str]:
    """List the inputs that need a kind or an action before the check can take a code."""
    return [i.name for i in _without_combinations(check).inputs() if not (i.kind or i.action)]


def factors_to_place(check: Check, meanings: Mapping[str, str]) -> list[str]:
    """List what has a hand-written factor but is no action: variables, and WHOLE_RESISTANCE."""
    actions = {item.name for item in check.inputs() if item.action}
    actions |= {name for name, meaning in meanings.items() if meaning and meaning in ACTIONS}
    factored = (name for row in check.combinations for name, entry in row.factors if entry != 1)
    return [name for name in dict.fromkeys(factored) if name not in actions]


def as_sheet(
    check: Check, code: str, meanings: Mapping[str, str], stands: Mapping[str, Stand]
) -> Check:
    """Replace hand-written combinations by a code. Raises InputError while an answer is missing.

    `meanings` has the kind or action of each input of `to_declare`, and `stands` the place of each
    factor of `factors_to_place`. The code's own factors replace those on the actions.
    """
    if code not in CODES:
        raise refusal("Choose the code.", missing=True)
    if open_ := [name for name in to_declare(check) if not meanings.get(name)]:
        raise refusal(f"Say what these are: {listed(open_)}.", missing=True)
    if open_ := [name for name in factors_to_place(check, meanings) if name not in stands]:
        raise refusal(f"Say where the factor on {listed(open_)} stands.", missing=True)
    sheet = _without_combinations(check)
    for name in to_declare(check):
        sheet = with_input(sheet, declared(input_named(sheet, name), meanings[name]))
    made: dict[str, str] = {}
    for name in factors_to_place(check, meanings):
        factor = _partial_factor(check, name)
        if factor.name not in made:
            made[factor.name] = unused_name(factor.name, sheet.names(), "_")
            own = replace(factor, name=made[factor.name])
            sheet = replace(sheet, constants=(*sheet.constants, own))
        sheet = _with_factor_at(sheet, made[factor.name], stands[name])
    return with_code(sheet, code)


def _without_combinations(check: Check) -> Check:
    """Remove the combinations and their factors, but keep as constants those that formulas use."""
    bare = replace(check, combinations=(), favourable=())
    while unused := [f.name for f in bare.factors if not is_used(bare, f.name)]:
        bare = replace(bare, factors=tuple(f for f in bare.factors if f.name not in unused))
    variables = tuple(replace(variable, factored_as="") for variable in bare.variables)
    return replace(bare, constants=bare.constants + bare.factors, factors=(), variables=variables)


def _partial_factor(check: Check, name: str) -> Constant:
    """Make a constant of a hand-written factor, with a value only if all combinations agree."""
    entries = {dict(row.factors).get(name, 1.0) for row in check.combinations}
    entry: Entry = entries.pop() if len(entries) == 1 else None
    title = "gamma_R" if name == WHOLE_RESISTANCE else f"gamma_{name}"
    if named := next((c for c in check.factors + check.constants if c.name == entry), None):
        title, entry = named.name, named.value
    return Constant(
        name=title, value=None if isinstance(entry, str) else entry, kind="partial-factor"
    )


def _with_factor_at(check: Check, factor: str, stand: Stand) -> Check:
    def factored(text: str | None) -> str:
        own = without_equals_sign(text or "").strip()
        return f"{own if is_name(own) else f'({own})'}{stand.sign}{factor}"

    def of_step(step: Step) -> Step:
        return replace(step, formula=factored(step.formula)) if step.name == stand.name else step

    if stand.on == "input":
        return with_uses_replaced(check, stand.name, f"({stand.name}{stand.sign}{factor})")
    if stand.on == "step":
        return replace(check, steps=tuple(map(of_step, check.steps)))
    if any(mode.g is not None for mode in check.modes):
        raise refusal("A single formula g has no resistance for the factor to divide.")
    modes = (replace(mode, resistance=factored(mode.resistance)) for mode in check.modes)
    return replace(check, modes=tuple(modes))
