"""Turn a characteristic value into a variable, by a probabilistic model from a library."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from betaform.binding.variables import valid_variables
from betaform.distributions.specification import Specified
from betaform.editing import checks as check_edits
from betaform.editing import inputs as input_edits
from betaform.errors import located, refusal
from betaform.files.atomic import write_atomically
from betaform.files.text import read_text
from betaform.formula.units import parse_unit, same_unit
from betaform.number_text import listed, read_number, rounded
from betaform.project import edits
from betaform.project.entries import Entry
from betaform.project.file_format import parse_toml
from betaform.project.migration import without_xk
from betaform.project.tables import as_tables, read_record, require_keys, write_plain
from betaform.project.types import ACTIONS, Check, Variable
from betaform.wording import cited
from betaform_resources import table_path

OFFICE_SET = "Office"


@dataclass(frozen=True, kw_only=True)
class VariableModel:
    """A model says how a quantity scatters about its characteristic value."""

    title: str = ""
    category: str = ""
    set: str = OFFICE_SET  # models of different sets disagree, and should not be mixed
    source: str = ""
    note: str = ""
    symbol: str = "X"
    distribution: str = ""
    characteristic: Entry = None  # a suggestion
    unit: str = ""
    fractile: Entry = None
    bias: Entry = None
    bias_holds_for: Entry = None  # the one xk that the bias is right for, if it depends on it
    shift: Entry = None  # mean = bias·characteristic + shift; with `std`, it ties the unit
    cov: Entry = None
    std: Entry = None
    period: Entry = None
    repetitions: Entry = None
    action: str = ""
    kind: str = ""  # for what is neither a load nor a material's property
    partner: str = ""  # the title of a model that must multiply this one

    @property
    def unit_is_fixed(self) -> bool:
        """Tell whether the model holds a number with a unit, and so is valid in that unit only."""
        return self.shift is not None or self.std is not None

    @property
    def input_kind(self) -> str:
        """Return the kind of input that this is a model of, or "" for a load."""
        return "" if self.action else self.kind or "material"

    def matches(self, search: str) -> bool:
        """Tell whether every word of the search occurs in the model's description."""
        text = f"{self.title} {self.category} {self.set} {self.symbol} {self.note}".casefold()
        return all(word in text for word in search.casefold().split())

    def variable(self, name: str, characteristic: Entry, unit: str) -> Variable:
        """Make the variable with this characteristic value.

        Raises InputError if that does not suit.
        """
        bias, holds_for = self.bias, self.bias_holds_for
        if isinstance(self.shift, float):
            if (
                not isinstance(characteristic, float)
                or characteristic <= 0
                or isinstance(bias, str)
            ):
                raise refusal("This model needs a characteristic value that is a positive number.")
            bias = float(f"{(bias or 1.0) + self.shift / characteristic:.6g}")
            holds_for = characteristic
        return Variable(
            name=name,
            distribution=self.distribution,
            characteristic=characteristic,
            fractile=self.fractile,
            bias=bias,
            cov=self.cov,
            std=self.std,
            period=self.period,
            repetitions=self.repetitions,
            action=self.action,
            unit=self.unit if self.unit_is_fixed else unit,
            description=self.title,
            source=self.source or self.set,
            source_set=self.set,
            source_model=self.title,
            bias_holds_for=holds_for,
        )


def standard_models() -> list[VariableModel]:
    """Read the models that come with the program."""
    return read_models(table_path("variables"))


def read_models(path: Path) -> list[VariableModel]:
    """Read a library file. Raises InputError if it is unreadable or damaged."""
    with located(file=str(path)):
        table = parse_toml(read_text(path))
        require_keys(table, ["model", "sources"])
        models = []
        for row, item in enumerate(as_tables(table.get("model", []), "model")):
            with located(table="model", row=row):
                model: VariableModel = read_record(VariableModel, item, "model")
                if not model.title:
                    raise refusal("Give a title.", field="title")
                sources = table.get("sources")
                shared = sources.get(model.set, "") if isinstance(sources, dict) else ""
                source, made_for = without_xk(model.source or str(shared))
                holds_for = model.bias_holds_for or made_for
                model = replace(model, source=source, bias_holds_for=holds_for)
                if model.category == "model uncertainty":  # all that release 0.1.0 had to say so
                    model = replace(model, kind=model.kind or "model")
                models.append(_with_numbers(model))
        return models


def _with_numbers(model: VariableModel) -> VariableModel:
    """Convert the numbers of a model that its file has in quotes."""
    numbers: dict[str, Any] = {}
    for key in ("characteristic", "bias", "shift"):
        if isinstance(text := getattr(model, key), str):
            reading = read_number(text)
            if reading and not reading.ambiguous:
                numbers[key] = reading.value
            elif key == "shift":
                raise refusal(f"'{text}' is not a clear number.", field=key)
    return replace(model, **numbers)


def as_model(variable: Variable, specified: Specified, title: str) -> VariableModel:
    """Make a library model from a check's variable, keeping its shape but not its size."""
    given = {key: float(value) for key, value in specified.values.items()}
    mean, characteristic = float(specified.single.mean), float(specified.characteristic)
    if (
        given.keys() - {"mean", "characteristic", "cov", "std", "fractile", "bias", "repetitions"}
        or mean * characteristic <= 0
    ):
        raise refusal(
            "A library model is a family with a CoV and a positive bias: it has no bounds or cuts."
        )
    by_fractile = "fractile" in given and ("characteristic" in given or "repetitions" not in given)
    return VariableModel(
        title=title,
        category="office",
        source=cited(replace(variable, bias_holds_for=None, sample_outdated=False)),
        bias_holds_for=variable.bias_holds_for,
        symbol=variable.name,
        distribution=variable.distribution,
        characteristic=float(f"{characteristic:.5g}"),
        unit=variable.unit,
        fractile=given["fractile"] if by_fractile else None,
        bias=None if by_fractile else float(f"{mean / characteristic:.6g}"),
        cov=float(f"{float(specified.single.std) / abs(mean):.6g}"),
        period=variable.period,
        repetitions=given.get("repetitions"),
        action=variable.action,
        kind=variable.kind,
    )


def append_model(path: Path, model: VariableModel) -> None:
    """Add a model to a library file, keeping its comments. Raises InputError or OSError."""
    if path.exists() and any(other.title == model.title for other in read_models(path)):
        raise refusal(f"The office's library already has '{model.title}'.")
    before = read_text(path).rstrip() + "\n\n" if path.exists() else ""
    write_atomically(path, f"{before}[[model]]\n{tomli_w.dumps(write_plain(model))}".encode())


def with_model(
    check: Check,
    model: VariableModel,
    others: Sequence[VariableModel],
    name: str,
    characteristic: Entry,
    unit: str,
) -> tuple[Check, str]:
    """Put the model's variable and its model factor into the check, and say what changed."""
    if not isinstance(characteristic, float):
        raise refusal("Give the characteristic value as a number.")
    if any(constant.name == name for constant in check.constants):
        check = input_edits.as_variable(check, name, model.distribution)
    variable = _declared(check, model, model.variable(name, characteristic, unit))
    taken = check.variables_by_name()
    old = taken.get(name, variable)
    variable = replace(variable, response_cov=old.response_cov)  # no model has one of its own
    partners = [
        _declared(
            check,
            other,
            other.variable(
                edits.unused_name(other.symbol, [*check.names(), name], ""),
                other.characteristic,
                other.unit,
            ),
        )
        for other in others
        if (other.title, other.set) == (model.partner, model.set)
        and not any(each.model_title == other.title for each in check.variables)
    ]
    changed = with_variables(check_edits.without_blanks(check), [variable, *partners])
    if check.units == "convert":
        parse_unit(variable.unit)
    found = valid_variables(replace(check, variables=(variable,))).get(name)
    if found is None:
        raise refusal("The model does not give a valid distribution with this value.")
    moments = (
        f"mean {rounded(float(found.distribution.mean))} and std "
        f"{rounded(float(found.distribution.std))}"
    )
    words = (
        f"{'Replaces' if name in taken else 'Adds'} {name}, with {moments} {variable.unit}".rstrip()
        + "."
    )
    if old.response_cov is not None:
        words += " It keeps its response factor."
    if old.action not in ("", variable.action):
        words += f" Its action is no longer {ACTIONS.get(old.action, old.action)}."
    words += "".join(f" Adds {each.name} too: multiply {name} by it." for each in partners)
    if _lacks_model_factor(changed, model, others):
        words += (
            " Its set goes with model factors, and the check has none of them: search for 'model'."
        )
    sets = {each.source_set for each in changed.variables} - {"", OFFICE_SET, model.set}
    if sets and model.set != OFFICE_SET:
        words += f" The check also draws on {listed(sorted(sets))}, and the sets disagree."
    return changed, words


def _declared(check: Check, model: VariableModel, variable: Variable) -> Variable:
    """Keep the kind or action that the user has declared, and fill in the rest from the model."""
    old = check.variables_by_name().get(variable.name, variable)
    if old.action and old.action == variable.action:
        return replace(variable, **{key: getattr(old, key) for key in old.details_of_action()})
    if variable.action:
        return variable
    return replace(variable, kind=old.kind or (model.input_kind if check.has_code else ""))


def _lacks_model_factor(
    check: Check, model: VariableModel, others: Sequence[VariableModel]
) -> bool:
    """Tell whether the check lacks a model factor that this material's set would provide.

    The factors that came with its loads do not count.
    """
    brought = {other.partner for other in others if other.partner}
    factors = {o.title for o in others if (o.set, o.input_kind) == (model.set, "model")} - brought
    has_one = any(
        each.model_title in factors or (each.kind == "model" and each.model_title not in brought)
        for each in check.variables
    )
    return not model.action and model.input_kind != "model" and bool(factors) and not has_one


def with_variables(check: Check, variables: Iterable[Variable]) -> Check:
    """Put variables into a check. Each replaces the one of its name, or is added."""
    for variable in variables:
        if variable.name not in (each.name for each in check.variables):
            check = check_edits.with_variable(check, variable.name)
        index = [each.name for each in check.variables].index(variable.name)
        old = check.variables[index].unit
        if check.units != "convert" and old and variable.unit and not same_unit(old, variable.unit):
            raise refusal(
                f"The check has {variable.name} in {old}, not {variable.unit}, and does not "
                "convert units."
            )
        new = replace(variable, factored_as=check.variables[index].factored_as)
        check = replace(check, variables=edits.replaced(check.variables, index, new))
    return check


def prior_models() -> dict[str, VariableModel]:
    """Return the standard models that test results can update, by their title and set."""
    return {f"{m.title} ({m.set})": m for m in standard_models() if not m.action and not m.partner}
