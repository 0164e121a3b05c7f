"""Define what every study has. Each kind declares the rest in `betaform.studies`."""

from dataclasses import dataclass, field
from typing import ClassVar, Self

from betaform.project.entries import new_identity


@dataclass(frozen=True, kw_only=True)
class Study:
    """A study holds its input as it was typed, which may be unfinished or invalid."""

    kind: ClassVar[str]  # the value of `kind` in a project file
    name: str
    description: str = ""
    identity: str = field(default_factory=new_identity, compare=False, repr=False)

    def following(self, old: str, new: str) -> Self:
        """Return this study as it is once the check named `old` has been renamed to `new`."""
        return self
