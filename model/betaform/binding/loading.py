"""Derive a check's load combinations from its code, its national values and its actions."""

from collections.abc import Mapping
from dataclasses import dataclass

from betaform.binding.declarations import Declarations, place_of
from betaform.binding.entries import Values
from betaform.codes.catalogue import CODES
from betaform.codes.combination import Action, Code, LoadCombination, arrangements
from betaform.errors import Problems, not_one_of, refusal
from betaform.numerics import Array, floats, some
from betaform.project.entries import Numbers
from betaform.project.types import ACTIONS, DURATIONS, PSI_KEYS, Check


@dataclass(frozen=True, eq=False)
class AppliedCode:
    """This holds the modes that one code checks, with that code's values and combinations."""

    code: Code
    modes: tuple[int, ...]
    values: Mapping[str, Array]
    combinations: tuple[LoadCombination, ...]

    @property
    def own_values(self) -> dict[str, Array]:
        """Return the values that differ from the code's recommended ones."""
        usual = self.code.values
        return {k: v for k, v in self.values.items() if some(v != usual[k].recommended)}


@dataclass(frozen=True, eq=False)
class Loading:
    """The loading says how a check's actions combine. Without a code it has no combinations."""

    actions: tuple[Action, ...]
    by_duration: Mapping[str, Mapping[str, Array]]  # constant, duration: its value
    applied_codes: tuple[AppliedCode, ...]


def duration_name(constant: str, duration: str) -> str:
    """Name a constant's value for one load duration, in a way that no user's name can equal."""
    return f"{constant}.{duration}"


def read_loading(
    check: Check,
    declared: Declarations,
    values: Values,
    overrides: Mapping[str, Array],
    problems: Problems,
) -> Loading:
    """Read how the actions combine. If faults go to `problems`, the result is not valid."""
    tables = _read_durations(check, declared, values, overrides, problems)
    applied_codes: tuple[AppliedCode, ...] = ()
    if check.has_code:
        with problems.at():
            _require_codes(check)
            applied_codes = _applied_codes(check, declared.actions, values, overrides)
    elif check.code_values or any(mode.code_values for mode in check.modes):
        with problems.at(field="code_values"):
            raise refusal("National values belong to a code.", "Choose one, or remove them.")
    return Loading(declared.actions, tables, applied_codes)


def national_values(check: Check) -> dict[str, float | str]:
    """Return each value that `code_values` can hold: as given, or else as recommended."""
    code = _main_code(check)
    recommended = {key: each.recommended for key, each in code.values.items()} if code else {}
    return recommended | {key: entry for key, entry in check.code_values if key in recommended}


def _main_code(check: Check) -> Code | None:
    """Return the code that the check's `code_values` belong to: the first that has any."""
    keys = (check.code, *(mode.code for mode in check.modes))
    return next((CODES[key] for key in keys if key in CODES and CODES[key].values), None)


def _require_codes(check: Check) -> None:
    problems = Problems()
    with problems.at(field="code"):
        if check.combinations or check.favourable:
            raise refusal(
                "Give either a code or hand-written combinations and favourable factors, not both.",
                "A code's combinations are derived from the actions.",
            )
        if check.code and check.code not in CODES:
            raise not_one_of("code", check.code, CODES)
    for mode in check.modes:
        with problems.at(mode=mode.name, field="code"):
            if mode.code and mode.code not in CODES:
                raise not_one_of("code", mode.code, CODES)
            if not mode.code and not check.code:
                raise refusal("Give this mode a code too, or give the check one.", missing=True)
    together = {(m.code or check.code, m.code_values) for m in check.modes if not m.has_target}
    with problems.at(field="system"):
        if check.system == "parallel" and len(together) > 1:
            raise refusal("Modes in parallel fail together, so they need the same code.")
    problems.raise_any()


def _applied_codes(
    check: Check, actions: tuple[Action, ...], values: Values, overrides: Mapping[str, Array]
) -> tuple[AppliedCode, ...]:
    problems, main = Problems(), _main_code(check)
    national = _read_values(check.code_values, main, values, problems)
    names = set(check.names())
    national |= {k: overrides[k] for k in national_values(check) if k in overrides.keys() - names}
    psi = _read_psi(check, values, overrides, problems)
    modes: dict[tuple[str, Numbers], list[int]] = {}
    for number, mode in enumerate(check.modes):
        modes.setdefault((mode.code or check.code, mode.code_values), []).append(number)
    _require_covered(check, [CODES[key] for key, _ in modes], problems)
    settled = []
    for (key, own), numbers in modes.items():
        code = CODES[key]
        # K_FI goes by the structure, and the other values by the set of factors.
        same_set = main is not None and code.factor_set == main.factor_set
        shared = {name: value for name, value in national.items() if same_set or name == "K_FI"}
        given = shared | _read_values(own, code, values, problems, check.modes[numbers[0]].name)
        chosen = {k: given.get(k, floats(each.recommended)) for k, each in code.values.items()}
        settled.append((code, tuple(numbers), chosen))
    problems.raise_any()
    found = tuple(
        AppliedCode(code, numbers, chosen, tuple(code.combine(actions, chosen | psi)))
        for code, numbers, chosen in settled
    )
    for combination in (each for one in found for each in one.combinations):
        arrangements(actions, combination)  # refuses too many
    return found


def _require_covered(check: Check, codes: list[Code], problems: Problems) -> None:
    for item in (item for item in check.inputs() if item.action in ACTIONS and item.action):
        for code in [code for code in codes if item.action not in code.covers][:1]:
            with problems.at(**place_of(item), field="action"):
                raise refusal(
                    f"The code '{code.title}' does not cover '{item.name}', whose action is "
                    f"{ACTIONS[item.action]}.",
                    "Choose another code, or write the combinations by hand.",
                )


def _read_values(
    given: Numbers, code: Code | None, values: Values, problems: Problems, mode: str | None = None
) -> dict[str, Array]:
    # ξ stays valid under 6.10, so that a user can switch between the two forms of Set B.
    siblings = (each for each in CODES.values() if code and each.factor_set == code.factor_set)
    known = list(dict.fromkeys(key for each in siblings for key in each.values))
    found = {}
    for key, entry in given:
        with problems.at(mode=mode, table="code_values", field=key):
            if not known:
                raise refusal("A serviceability combination has no partial factors to change.")
            if key not in known:
                raise not_one_of("code value", key, known)
            if (value := values.of(entry)) is not None:
                if some(value < 0) or (key != "gamma_G_inf" and some(value == 0)):
                    raise refusal("A factor must be greater than zero.")
                found[key] = value
    return found


def _read_psi(
    check: Check, values: Values, overrides: Mapping[str, Array], problems: Problems
) -> dict[str, Array]:
    found = {}
    for item in (item for item in check.inputs() if item.is_variable_action):
        for key in PSI_KEYS:
            name, entry = f"{item.name}.{key}", getattr(item, key)
            if name not in overrides and entry is None:
                continue
            with problems.at(**place_of(item), field=key):
                if (
                    value := overrides[name] if name in overrides else values.of(entry)
                ) is not None:
                    if some((value < 0) | (value > 1)):
                        raise refusal("A combination factor ψ lies between 0 and 1.")
                    found[name] = value
    return found


def _read_durations(
    check: Check,
    declared: Declarations,
    values: Values,
    overrides: Mapping[str, Array],
    problems: Problems,
) -> dict[str, dict[str, Array]]:
    needed = {"permanent", *(action.duration for action in declared.actions)}
    tables: dict[str, dict[str, Array]] = {}
    for constant in (each for each in check.constants + check.factors if each.by_duration):
        given, table = dict(constant.by_duration), tables.setdefault(constant.name, {})
        with problems.at(constant=constant.name, field="by_duration"):
            for duration in given.keys() - DURATIONS.keys():
                raise not_one_of("duration", duration, DURATIONS)
            for duration in (each for each in DURATIONS if each in needed):
                if duration not in given:
                    cause = f"Give its value for the load duration '{duration}'."
                    raise refusal(cause, missing=True)
                value = overrides.get(duration_name(constant.name, duration))
                value = values.of(given[duration], constant.name) if value is None else value
                if value is not None:
                    table[duration] = value
    return tables
