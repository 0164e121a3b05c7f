"""Find the lightest section of a series that meets the code, the target or both.

Every lighter section is tried, since strength does not rise steadily with weight.
"""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from betaform.analysis.assessment import verified, with_observations_weighed
from betaform.analysis.code_check import code_check
from betaform.analysis.conditions import broken_conditions
from betaform.analysis.results import CheckResult
from betaform.binding.model import bind
from betaform.catalogues.tables import CATALOGUES, Product, catalogue
from betaform.diagnostics.diagnose import diagnosed
from betaform.editing.choices import choose, row_of
from betaform.errors import InputError, located, not_one_of, refusal
from betaform.evaluation import preview_of
from betaform.number_text import listed
from betaform.progress import Progress, part_of, unwatched
from betaform.project.types import Check, Choice

NEEDS = {"both": "the code and the target", "code": "the code", "target": "the target"}
Outcome: TypeAlias = Literal["meets", "outside", "fails code", "fails target", "unresolved"]


@dataclass(frozen=True)
class Candidate:
    """A candidate is one product that the search tried, with its outcome."""

    product: Product
    outcome: Outcome  # "outside" the range of the check's conditions, or of its grade
    utilisation: float | None = None
    result: CheckResult | None = None  # verified; None where β was not needed to rule it out
    reason: str = ""  # why it is outside or unresolved


@dataclass(frozen=True)
class Lightest:
    """A search gives its candidates in order of weight, up to the first that meets the need."""

    label: str
    series: str
    need: str
    candidates: tuple[Candidate, ...]
    check: Check | None  # with the answer chosen; None if there is no answer

    @property
    def answer(self) -> Candidate | None:
        """Return the lightest product that is shown to meet the need, if there is one."""
        return self.candidates[-1] if self.check else None

    @property
    def undecided(self) -> list[Candidate]:
        """List the candidates whose β is unresolved. All are lighter than the answer."""
        return [each for each in self.candidates if each.outcome == "unresolved"]


def weighed_choices(check: Check) -> list[Choice]:
    """List the choices that have a lightest product: sections, bars and bolts, but not grades."""
    known = (each for each in check.choices if each.catalogue in CATALOGUES and each.fills)
    return [each for each in known if catalogue(each.catalogue).weighed_by]


def own_series(choice: Choice) -> str:
    """Name the chosen product's series, or else the catalogue's only one, or else return ""."""
    table = catalogue(choice.catalogue)
    product = table.get(choice.name)
    widest = {each.series[0] for each in ((product,) if product else table.products)}
    return widest.pop() if len(widest) == 1 else ""


def find_lightest(
    check: Check, label: str = "", series: str = "", need: str = "", progress: Progress = unwatched
) -> Lightest:
    """Try a series from its lightest product up. Raises InputError if the request is faulty.

    By default it searches the series of the check's only section, bar or bolt, for a product that
    meets both the code and the target.
    """
    with located(check=check.name):
        choice = _choice(check, label)
        if check.observations:
            hint = "Use a copy of the check without them."
            raise refusal(f"The observations are of {choice.name}, and hold for no other.", hint)
        need = need or ("both" if check.has_code_check else "target")
        if need not in NEEDS:
            raise not_one_of("requirement", need, NEEDS)
        if need != "target" and not check.has_code_check:
            raise refusal("This check has no code check to meet.", "Meet the target instead.")
        table = catalogue(choice.catalogue)
        if not (series := series or own_series(choice)):
            raise refusal("Name a series.", f"Use one of: {', '.join(table.series)}.")
        series, products = table.series_named(series), table.by_weight(series)
        bind(check)
    tried: list[Candidate] = []
    for number, product in enumerate(products):
        watch = part_of(progress, number / len(products), (number + 1) / len(products))
        watch(0.0)
        tried.append(_tried(check, choice.label, product, need, watch))
        if tried[-1].outcome == "meets":
            answer = choose(check, choice.label, product.name)
            return Lightest(choice.label, series, need, tuple(tried), answer)
    return Lightest(choice.label, series, need, tuple(tried), None)


def _choice(check: Check, label: str) -> Choice:
    choices = weighed_choices(check)
    if label:
        if (named := check.choices[row_of(check, label)]) not in choices:
            raise refusal(f"'{named.label}' has no lightest: it fills no size of a section or bar.")
        return named
    if not choices:
        raise refusal("This check takes no section from a catalogue.", "Add a choice to it.")
    if len(choices) > 1:
        labels = listed([f"'{each.label}'" for each in choices])
        raise refusal(f"Say which choice is meant: the check has {labels}.")
    return choices[0]


def _tried(check: Check, label: str, product: Product, need: str, progress: Progress) -> Candidate:
    method = "auto" if check.method == "form" else check.method  # FORM alone proves nothing
    try:
        chosen = choose(check, label, product.name)
    except InputError as error:
        return Candidate(product, "outside", reason=error.problems[0].cause)
    try:
        model = bind(replace(chosen, solve_for="", method=method))
    except InputError as error:
        return Candidate(product, "unresolved", reason=error.problems[0].placed_message)
    code = code_check(model)
    utilisation = float(code.utilisation) if code else None
    broken = (check.conditions[number] for number in sorted(broken_conditions(model)))
    if condition := next((c for c in broken if need != "target" or not c.apart_from_beta), None):
        reason = condition.message or f"{condition.holds} does not hold."
        return Candidate(product, "outside", utilisation, reason=reason)
    if need != "target" and code and not code.met:
        return Candidate(product, "fails code", utilisation)
    result = verified(preview_of(model, progress), progress)
    result = diagnosed(with_observations_weighed(result, progress))
    if need == "code" or result.status == "pass":
        return Candidate(product, "meets", utilisation, result)
    if result.status == "fail":
        return Candidate(product, "fails target", utilisation, result)
    return Candidate(product, "unresolved", utilisation, result, next(iter(result.warnings), ""))
