"""Say what a name on the sheet stands for, and where it is used."""

import contextlib
from typing import Any

from betaform.distributions.families import FAMILIES
from betaform.editing.inputs import MEANINGS
from betaform.errors import InputError
from betaform.formula.parser import parse
from betaform.number_text import exact, listed
from betaform.project.names import formulas_in
from betaform.project.types import Check, Constant, Variable


def names_in(*formulas: str) -> list[str]:
    """List the names that formulas use, each once. A formula that cannot be read has none."""
    names: list[str] = []
    for formula in formulas:
        with contextlib.suppress(InputError):
            names += parse(formula).names
    return list(dict.fromkeys(names))


def meaning_of(check: Check, name: str) -> str:
    """Describe an input or a step in one sentence, or return "" for any other name."""
    if step := next((step for step in check.steps if step.name == name), None):
        words = [f"the step {step.formula or ''}".strip(), step.clause]
        return _sentence(name, step.description, words)
    if item := next((item for item in check.inputs() if item.name == name), None):
        meaning = item.action or item.kind
        words = [MEANINGS.get(meaning, meaning) if meaning else "", *_size(item)]
        return _sentence(name, item.description, words)
    return ""


def uses_of(check: Check, name: str) -> str:
    """List in a sentence the inputs, steps, conditions and modes that use a name."""
    rows: list[tuple[str, Any]] = [(row.name, row) for row in (*check.inputs(), *check.steps)]
    rows += [(f"condition {number}", row) for number, row in enumerate(check.conditions, 1)]
    rows += [(mode.name or "the failure mode", mode) for mode in check.modes]
    users = [
        title
        for title, row in rows
        if name in names_in(*(text for text in formulas_in(row) if name in text))
    ]
    return f"Used in {listed(users, 8)}." if users else "No formula uses it."


def _size(item: Variable | Constant) -> list[str]:
    if isinstance(item, Constant):
        label, value, family = "", item.value, ""
    else:
        by_xk = item.characteristic is not None
        label, value = ("xk", item.characteristic) if by_xk else ("mean", item.mean)
        family = FAMILIES[item.distribution].label if item.distribution in FAMILIES else ""
    if value is None:
        return [family]
    return [family, f"{label} {value if isinstance(value, str) else exact(value)} {item.unit}"]


def _sentence(name: str, description: str, words: list[str]) -> str:
    facts = ", ".join(word.strip() for word in words if word)
    return f"{name}: {'; '.join(filter(None, (description.rstrip('.'), facts))) or 'an input'}."
