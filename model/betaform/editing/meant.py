"""Mend an input that contradicts its formulas, or record that this is meant, while it lasts."""

from contextlib import suppress
from dataclasses import replace

from betaform.binding.contradictions import Contradiction
from betaform.editing.inputs import input_named, with_input
from betaform.errors import InputError
from betaform.formula.parser import parse
from betaform.formula.tokens import tokenize
from betaform.project.edits import changed_record, replaced
from betaform.project.names import formulas_in
from betaform.project.types import Check, Constant, Mode, Step, Variable

# With only these entries, a variable's size has the same family and the same scatter.
OF_SIZE = {"mean", "characteristic", "cov", "std", "fractile", "bias", "repetitions"}


def as_meant(check: Check, question: Contradiction) -> Check:
    """Record that what was asked about is meant."""
    return with_input(check, replace(input_named(check, question.name), meant=question.finding))


def made_positive(check: Check, name: str) -> Check | None:
    """Drop an input's minus sign. The result is None unless that stands in plain numbers alone."""
    item = input_named(check, name)
    sizes = _sizes(item)
    if isinstance(item, Variable) and not item.entries().keys() <= OF_SIZE:
        return None
    turned = {key: -own for key, own in sizes.items() if not isinstance(own, str) and own < 0}
    is_plain = turned and len(turned) == len(sizes)
    return with_input(check, changed_record(item, turned)) if is_plain else None


def turned_over(check: Check, question: Contradiction) -> Check | None:
    """Divide by a factor that multiplies, or the reverse. None if its place is not certain."""
    rows = _rows_with(check, question.name)
    needed = {name for number in question.modes for name in _names_in(check.modes[number])}
    for _ in check.steps:
        needed |= {name for step in check.steps if step.name in needed for name in _names_in(step)}
    helped = [check.modes[number] for number in question.modes]
    places = [
        (row, key, tokens, at)
        for row in rows
        if row in helped or (isinstance(row, Step) and row.name in needed)
        for key in (("formula",) if isinstance(row, Step) else row.formulas())
        for tokens in [tokenize(getattr(row, key))]
        for at, token in enumerate(tokens)
        if token.text == question.name
    ]
    if len(places) != 1:
        return None
    row, key, tokens, at = places[0]
    text, sign = getattr(row, key), tokens[at - 1].text
    (start, end), new = tokens[at].span, f"(1/{question.name})"
    if sign in ("*", "/"):
        (start, end), new = tokens[at - 1].span, "/" if sign == "*" else "*"
    holder = "steps" if isinstance(row, Step) else "modes"
    own, turned = (
        getattr(check, holder),
        changed_record(row, {key: text[:start] + new + text[end:]}),
    )
    return changed_record(check, {holder: replaced(own, own.index(row), turned)})


def without_lapsed(before: Check, after: Check) -> Check:
    """Drop each answer whose input has another kind or sense now, or other formulas to enter."""
    for old in (item for item in before.inputs() if item.meant):
        new = next((item for item in after.inputs() if item.name == old.name), None)
        if new and new.meant and _asked_about(before, old) != _asked_about(after, new):
            after = with_input(after, replace(new, meant=""))
    return after


def _asked_about(check: Check, item: Variable | Constant) -> object:
    idle = 1 if item.kind == "partial-factor" else 0
    sense = {own if isinstance(own, str) else own < idle for own in _sizes(item).values()}
    formulas = [list(formulas_in(row)) for row in _rows_with(check, item.name)]
    return item.kind, item.action, sense, formulas


def _sizes(item: Variable | Constant) -> dict[str, float | str]:
    keys = ("mean", "characteristic") if isinstance(item, Variable) else ("value",)
    return {key: own for key in keys if (own := getattr(item, key))}


def _rows_with(check: Check, name: str) -> list[Step | Mode]:
    """List the steps and modes that an input enters, directly or through steps."""
    names = {name}
    while more := {step.name for step in check.steps if names & _names_in(step)} - names:
        names |= more
    rows: tuple[Step | Mode, ...] = (*check.steps, *check.modes)
    return [row for row in rows if names & _names_in(row)]


def _names_in(row: Step | Mode) -> set[str]:
    names: set[str] = set()
    for text in formulas_in(row):
        with suppress(InputError):  # it is unfinished, and marked as such
            names.update(parse(text).names)
    return names
