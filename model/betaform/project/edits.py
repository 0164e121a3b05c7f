"""Edits that touch more than one field. Each returns a new value."""

import contextlib
from collections.abc import Collection, Iterable
from dataclasses import fields, replace
from itertools import count
from typing import Any, TypeVar, cast

from betaform.errors import InputError, refusal
from betaform.formula.operators import NAMED_NUMBERS
from betaform.formula.parser import parse
from betaform.formula.tokens import is_name, rename
from betaform.project import ties
from betaform.project.entries import Entry
from betaform.project.types import (
    FORMULA_KEYS,
    MAX_VARIABLES,
    Check,
    Constant,
    FactorRow,
    Item,
    Mode,
    Project,
    Variable,
)

_Item = TypeVar("_Item")


def replaced(items: tuple[_Item, ...], index: int, item: _Item) -> tuple[_Item, ...]:
    return (*items[:index], item, *items[index + 1 :])


def removed(items: tuple[_Item, ...], indexes: Collection[int]) -> tuple[_Item, ...]:
    return tuple(item for index, item in enumerate(items) if index not in indexes)


def unused_name(stem: str, taken: Collection[str], separator: str = " ") -> str:
    if stem not in taken:
        return stem
    return next(name for n in count(2) if (name := f"{stem}{separator}{n}") not in taken)


def _changed(item: _Item, changes: dict[str, Any]) -> _Item:
    return cast("_Item", replace(cast("Any", item), **changes))


def _holder(item: Item) -> str:
    return "checks" if isinstance(item, Check) else "studies"


def _with_items(project: Project, like: Item, items: Iterable[Item]) -> Project:
    return _changed(project, {_holder(like): tuple(items)})


def with_item(project: Project, item: Item, after: Item | None = None) -> Project:
    """Add a check or a study after another one, or at the end of its kind."""
    items = getattr(project, _holder(item))
    place = next(
        (i + 1 for i, other in enumerate(items) if after and other.identity == after.identity),
        len(items),
    )
    return _with_items(project, item, (*items[:place], item, *items[place:]))


def with_changed_item(project: Project, item: Item) -> Project:
    items = getattr(project, _holder(item))
    changed = _with_items(
        project, item, (item if i.identity == item.identity else i for i in items)
    )
    old = next((i for i in items if i.identity == item.identity), item)
    return ties.after_change(changed, old, item)


def without_item(project: Project, item: Item) -> Project:
    return _with_items(project, item, (i for i in getattr(project, _holder(item)) if i is not item))


def new_check(name: str) -> Check:
    return Check(
        name=name,
        modes=(Mode(resistance="R", load="S"),),
        target_beta=3.8,
        units="convert",
        variables=(
            Variable(name="R", distribution="lognormal", fractile=0.05),
            Variable(name="S", distribution="gumbel", fractile=0.98),
        ),
    )


def require_free_name(check: Check, name: str) -> None:
    if not is_name(name):
        hint = "Use letters, digits and underscores, and start with a letter."
        raise refusal(f"'{name[:60]}' cannot be a name.", hint)
    if name in NAMED_NUMBERS:
        raise refusal(f"'{name}' stands for 3.14159… in a formula, so it cannot be a name.")
    if name in check.names():
        raise refusal(f"The name '{name}' is already in use.")


def with_variable(check: Check, name: str) -> Check:
    require_free_name(check, name)
    if len(check.variables) >= MAX_VARIABLES:
        raise refusal(f"The limit is {MAX_VARIABLES} variables in a check.")
    return replace(check, variables=(*check.variables, Variable(name=name, distribution="normal")))


def with_constant(check: Check, name: str, holder: str = "constants") -> Check:
    require_free_name(check, name)
    return _changed(check, {holder: (*getattr(check, holder), Constant(name=name))})


def with_constant_value(check: Check, name: str, value: Entry) -> Check:
    def changed(constants: tuple[Constant, ...]) -> tuple[Constant, ...]:
        return tuple(replace(c, value=value) if c.name == name else c for c in constants)

    return replace(check, constants=changed(check.constants), factors=changed(check.factors))


def sizing_keys(check: Check) -> dict[str, str]:
    """For each variable whose size is a plain number, the key that holds it."""
    return {
        variable.name: key
        for variable in check.variables
        for key in ("characteristic", "mean")
        if isinstance(getattr(variable, key), int | float)
        and (key == "mean" or variable.mean is None)
        and (variable.cov is not None or variable.std is not None)
    }


def solving_for_variable(check: Check, name: str) -> Check:
    """Its mean or characteristic value becomes a constant, and that is solved for."""
    key, index = sizing_keys(check)[name], [v.name for v in check.variables].index(name)
    variable = check.variables[index]
    constant = Constant(
        name=unused_name(f"{name}_{'mean' if key == 'mean' else 'k'}", check.names(), ""),
        value=getattr(variable, key),
        unit=variable.unit,
        description=f"{'mean' if key == 'mean' else 'xk'} of {name}",
    )
    return replace(
        check,
        variables=replaced(check.variables, index, _changed(variable, {key: constant.name})),
        constants=(*check.constants, constant),
        solve_for=constant.name,
    )


def psi_name(load: str) -> str:
    """The name that a code preset gives a load's combination factor."""
    return f"psi_{load}"


def without_names(check: Check, names: Collection[str]) -> Check:
    """Remove variables or constants. Formulas keep the names, and so show what is missing."""

    def kept(row: FactorRow) -> FactorRow:
        return tuple(cell for cell in row if cell[0] not in names)

    rest = replace(
        check,
        variables=tuple(v for v in check.variables if v.name not in names),
        constants=tuple(c for c in check.constants if c.name not in names),
        factors=tuple(c for c in check.factors if c.name not in names),
        correlations=tuple(c for c in check.correlations if not {*c[:2]} & {*names}),
        combinations=tuple(replace(c, factors=kept(c.factors)) for c in check.combinations),
        favourable=kept(check.favourable),
        solve_for="" if check.solve_for in names else check.solve_for,
    )
    # A load's ψ0 goes with it, or else a later load of that name would inherit it.
    own = {psi_name(v.name) for v in check.variables if v.name in names}
    factors = (f for f in rest.factors if f.name not in own or is_used(rest, f.name))
    return replace(rest, factors=tuple(factors))


def _names_in_formulas(check: Check) -> list[str]:
    names: list[str] = []
    for text in (text for mode in check.modes for text in mode.formulas().values()):
        with contextlib.suppress(InputError):  # it is unfinished, and marked as such
            names += parse(text).names
    return list(dict.fromkeys(names))


def _is_blank(variable: Variable) -> bool:
    return variable.entries().keys() <= {"fractile"} and not variable.description


def names_to_define(check: Check) -> list[str]:
    """The names in the formulas that are unknown, or belong to a variable without numbers."""
    defined = {*check.names(), *NAMED_NUMBERS} - {v.name for v in check.variables if _is_blank(v)}
    return [name for name in _names_in_formulas(check) if name not in defined]


def without_blanks(check: Check) -> Check:
    """Drop the variables without numbers that no formula uses, such as a new check's R and S."""
    used = _names_in_formulas(check)
    return without_names(check, {v.name for v in check.variables if _is_blank(v)} - {*used})


def renamed(check: Check, old: str, new: str) -> Check:
    """Rename a variable or a constant, wherever it is used."""
    if new == old:
        return check
    require_free_name(check, new)
    if psi_name(old) in (f.name for f in check.factors) and psi_name(new) not in check.names():
        check = renamed(check, psi_name(old), psi_name(new))

    def name(text: str) -> str:
        return new if text == old else text

    def follow(entry: _Item) -> _Item | str:
        return rename(entry, old, new) if isinstance(entry, str) else entry

    def followed(item: _Item, more: Iterable[str] = ()) -> _Item:
        keys = [*more, *(field.name for field in fields(cast("Any", item)) if field.type == Entry)]
        return _changed(item, {key: follow(getattr(item, key)) for key in keys})

    def in_row(row: FactorRow) -> FactorRow:
        return tuple((name(variable), follow(entry)) for variable, entry in row)

    return replace(
        followed(check),
        modes=tuple(followed(mode, FORMULA_KEYS) for mode in check.modes),
        variables=tuple(replace(followed(v), name=name(v.name)) for v in check.variables),
        constants=tuple(replace(followed(c), name=name(c.name)) for c in check.constants),
        factors=tuple(replace(followed(c), name=name(c.name)) for c in check.factors),
        correlations=tuple((name(a), name(b), follow(rho)) for a, b, rho in check.correlations),
        combinations=tuple(replace(c, factors=in_row(c.factors)) for c in check.combinations),
        favourable=in_row(check.favourable),
        solve_for=name(check.solve_for),
    )


def is_used(check: Check, name: str) -> bool:
    """Whether any formula, entry or combination of the check refers to this constant."""
    rest = without_names(check, [name])
    return renamed(rest, name, unused_name("other", check.names(), "")) != rest


def with_factor(row: FactorRow, variable: str, entry: Entry) -> FactorRow:
    cells = {**dict(row), variable: entry}
    return tuple((name, value) for name, value in cells.items() if value is not None)


def with_correlation(check: Check, first: str, second: str, value: Entry) -> Check:
    others = tuple(pair for pair in check.correlations if {*pair[:2]} != {first, second})
    return replace(check, correlations=(*others, (first, second, value)) if value else others)


def with_new_mode(check: Check) -> Check:
    modes = tuple(replace(mode, name=mode.name or "Mode 1") for mode in check.modes)
    taken = [mode.name for mode in modes]
    name = unused_name("Mode", ["Mode", *taken])
    blank = Mode(name=name, g="") if modes[-1].g is not None else Mode(name=name)
    return replace(check, modes=(*modes, blank))


def without_mode(check: Check, index: int) -> Check:
    return replace(check, modes=removed(check.modes, [index])) if len(check.modes) > 1 else check
