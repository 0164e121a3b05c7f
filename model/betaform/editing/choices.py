"""Choose a section or a grade by name, and keep names and numbers in step through other edits."""

from collections.abc import Mapping
from dataclasses import replace

from betaform.binding.choices import Chosen, bias_for, read_choice, size_entry
from betaform.binding.entries import values_of
from betaform.catalogues.tables import CATALOGUES, catalogue
from betaform.errors import InputError, Problems, located, not_one_of, refusal
from betaform.formula.units import parse_unit
from betaform.number_text import listed
from betaform.project.edits import replaced, unused_name
from betaform.project.types import Check, Choice, Constant, Variable


def choose(check: Check, label: str, name: str) -> Check:
    """Choose the product `name` for the choice `label`, and fill that choice's inputs.

    A grade follows the new thickness. Raises InputError for an unknown name or a faulty choice.
    """
    return choose_all(check, {label: name})


def choose_all(check: Check, names: Mapping[str, str]) -> Check:
    """Choose products for several choices at once, by their labels, in any order."""
    rows, before = {row_of(check, label): name for label, name in names.items()}, check
    for row, name in rows.items():
        with located(check=check.name):
            check = _changed(
                check, row, name=catalogue(check.choices[row].catalogue).find(name).name
            )
    # A grade goes last, since a section may fill the thickness that it depends on.
    for row in sorted(range(len(check.choices)), key=lambda n: bool(check.choices[n].thickness)):
        if row in rows or (_thickness_moved(before, check, row) and not differs(before, row)):
            with located(check=check.name):
                check = _filled(check, row)
    return check


def named(check: Check, row: int, name: str) -> Check:
    """Name a choice's product for an editor. An unfinished choice fills its inputs later."""
    changed = _changed(check, row, name=catalogue(check.choices[row].catalogue).find(name).name)
    with Problems().at():
        return _filled(changed, row)
    return changed


def with_new_choice(check: Check, name: str) -> Check:
    """Add a choice of the product with this name, which fills no inputs yet. Raises InputError."""
    found = [product for key in CATALOGUES if (product := catalogue(key).get(name))]
    if len(found) > 1:
        meanings = listed([each.name for each in found]).replace(" and ", " or ")
        raise refusal(f"'{name}' could be {meanings}.", "Write it as one of these.")
    if not found:
        hint = "Write a name such as IPE 300, W12X26, S355, C30/37, H16, M20 or C24."
        raise refusal(f"No catalogue has '{name[:60]}'.", hint)
    key = found[0].catalogue
    label = unused_name(catalogue(key).noun.capitalize(), [each.label for each in check.choices])
    new = Choice(label=label, catalogue=key, name=found[0].name)
    return replace(check, choices=(*check.choices, new))


def tied(check: Check, row: int, key: str, name: str | None) -> Check:
    """Let the input `name` take a choice's property. "" unties it, and None makes a new input."""
    choice = check.choices[row]
    if name is None:
        table, name = catalogue(choice.catalogue), unused_name(key, check.names(), "")
        own, kind = table.properties[key], "geometry" if table.weighed_by else "material"
        # A weight may be meant as an action, and a factor as a partial one: the user says.
        is_plain = own.unit and key not in ("weight", "mass")
        new = Constant(
            name=name, unit=own.unit, description=own.meaning, kind=kind if is_plain else ""
        )
        check = replace(check, constants=(*check.constants, new))
    kept = [(n, taken) for n, taken in choice.fills if n != name and taken != key]
    changed = replace(choice, fills=(*kept, (name, key)) if name else tuple(kept))
    return replace(check, choices=replaced(check.choices, row, changed))


def released(check: Check, name: str) -> Check:
    """Untie an input from its section or grade. A choice that then fills nothing is removed."""
    choices = []
    for choice in check.choices:
        fills = tuple(tie for tie in choice.fills if tie[0] != name)
        if fills or not choice.fills:
            choices.append(replace(choice, fills=fills))
    return replace(check, choices=tuple(choices))


def about_released(before: Check, after: Check) -> str:
    """Say which inputs an edit has released from a product, and which keep its values, or ""."""
    sentences = []
    for choice in before.choices:
        names = [name for name, _ in choice.fills]
        if choice.name and (free := [name for name in names if not tied_to(after, name)]):
            sentences.append(f"{choice.name} no longer gives {listed(free)}.")
            if others := [name for name in names if name not in free]:
                sentences.append(
                    f"It still gives {listed(others)}: change whatever the tests bear on."
                )
    return " ".join(sentences)


def inputs_like(check: Check, unit: str) -> list[str]:
    """List the inputs whose units measure the same kind of quantity as this one."""
    names = []
    for each in check.inputs():
        with Problems().at():
            names += [each.name] * (parse_unit(each.unit).dimension == parse_unit(unit).dimension)
    return names


def row_of(check: Check, label: str) -> int:
    """Return the index of the choice with this label, in any letter case, or raise InputError."""
    labels = [choice.label for choice in check.choices]
    if not labels:
        raise refusal("This check has no section or grade to choose.", check=check.name)
    for row, own in enumerate(labels):
        if own.strip().casefold() == label.strip().casefold():
            return row
    raise not_one_of("choice", label, labels, check=check.name)


def tied_to(check: Check, name: str) -> Choice | None:
    """Return the choice that is tied to this input, even if the user has typed over its values."""
    return next((each for each in check.choices if name in dict(each.fills)), None)


def filled_by(check: Check, name: str) -> Choice | None:
    """Return the choice that fills this input, if a product is chosen for it."""
    choice = tied_to(check, name)
    return choice if choice and choice.name else None


def settled(before: Check, after: Check) -> Check:
    """Bring a check's choices into step with an edit of the check.

    A choice whose name, ties or thickness changed fills its inputs anew. One whose number was typed
    over loses its name. A faulty one is left as it is, for `bind` to report.
    """
    if not after.choices or len(before.choices) != len(after.choices):
        return after
    if _edits_other_variables(before, after):
        return after
    check = after
    for row in sorted(range(len(after.choices)), key=lambda n: bool(after.choices[n].thickness)):
        old, new = before.choices[row], after.choices[row]
        if not new.name:
            continue
        with Problems().at():
            if (old.catalogue, old.name) != (new.catalogue, new.name):
                check = _filled(check, row)
            elif _is_typed_over(before, after, row):
                check = check if _holds(check, row) else _changed(check, row, name="")
            elif differs(check, row) and not differs(before, row):
                check = _filled(check, row)
    return check


def _edits_other_variables(before: Check, after: Check) -> bool:
    """Tell whether an edit has only changed the entries of variables that no choice rests on."""
    if [v.name for v in before.variables] != [v.name for v in after.variables]:
        return False
    ties = {name for each in after.choices for name in (each.thickness, *dict(each.fills))}
    pairs = zip(before.variables, after.variables, strict=True)
    if any(new.name in ties and new is not old for old, new in pairs):
        return False
    return replace(before, variables=after.variables) == after


def differs(check: Check, row: int) -> bool:
    """Tell whether a choice's inputs hold other numbers than its named product has."""
    try:
        return bool(_read(check, row).differing)
    except InputError:
        return False


def _holds(check: Check, row: int) -> bool:
    try:
        return not _read(check, row).differing
    except InputError:
        return False


def _is_typed_over(before: Check, after: Check, row: int) -> bool:
    """Tell whether the edit changed the number of an input that the choice fills."""
    tied = dict({*before.choices[row].fills} & {*after.choices[row].fills})
    sizes = {each.name: size_entry(each) for each in before.inputs() if each.name in tied}
    return any(e.name in sizes and size_entry(e) != sizes[e.name] for e in after.inputs())


def _read(check: Check, row: int) -> Chosen:
    return read_choice(check, check.choices[row], values_of(check, {}, Problems()))


def _filled(check: Check, row: int) -> Check:
    chosen = _read(check, row)
    numbers = {name: chosen.numbers[name] for name in chosen.differing}
    if not numbers:
        return check

    def constants(own: tuple[Constant, ...]) -> tuple[Constant, ...]:
        return tuple(replace(c, value=numbers[c.name]) if c.name in numbers else c for c in own)

    variables = (_with_xk(v, numbers[v.name]) if v.name in numbers else v for v in check.variables)
    return replace(
        check,
        constants=constants(check.constants),
        factors=constants(check.factors),
        variables=tuple(variables),
    )


def _with_xk(variable: Variable, size: float) -> Variable:
    if (bias := bias_for(variable, size)) is not None:
        variable = replace(variable, bias=float(f"{bias:.8g}"), bias_holds_for=size)
    if variable.fractile is None and variable.bias is None:
        variable = replace(variable, bias=1.0)  # its xk was its mean
    return replace(variable, characteristic=size, mean=None)


def _changed(check: Check, row: int, *, name: str) -> Check:
    return replace(
        check, choices=replaced(check.choices, row, replace(check.choices[row], name=name))
    )


def _thickness_moved(before: Check, after: Check, row: int) -> bool:
    """Tell whether the edit changed the thickness that a named grade depends on."""

    def thickness(check: Check) -> object:
        name = check.choices[row].thickness
        constants = values_of(check, {}, Problems()).constants
        own = next((each for each in check.inputs() if each.name == name), None)
        return own and (own.unit, float(constants[name]) if name in constants else size_entry(own))

    choice = after.choices[row]
    return bool(choice.name and choice.thickness) and thickness(before) != thickness(after)
