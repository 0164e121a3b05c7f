"""Define a diagnostic: something to know about a result. `betaform.diagnostics` makes them."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from betaform.project.types import Check

# It changes the verdict; it casts doubt on the input; or it only explains the method.
Severity: TypeAlias = Literal["verdict", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("verdict", "warning", "note")


@dataclass(frozen=True, kw_only=True)
class Place:
    """A place says where a diagnostic points. With nothing set, it is the whole check."""

    name: str | None = None  # of an input or a step
    mode: str | None = None
    condition: int | None = None  # its number, from zero
    observation: int | None = None  # likewise
    field: str | None = None


@dataclass(frozen=True)
class Fix:
    """A fix is an edit that settles a diagnostic with one click."""

    label: str
    check: Check


@dataclass(frozen=True)
class Diagnostic:
    """A diagnostic is one finding. Logic goes by its `code`, and its `text` is for people."""

    code: str
    text: str
    place: Place = Place()
    severity: Severity = "warning"
    fix: Fix | None = None
    other_fix: Fix | None = None  # where it is a question with two answers
