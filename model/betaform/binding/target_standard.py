"""Ask whether a target that was chosen for one standard is meant for another."""

from dataclasses import dataclass

from betaform.codes.catalogue import CODES
from betaform.errors import Problem
from betaform.project.types import Check


@dataclass(frozen=True)
class ForeignTarget:
    """The question is whether the target holds under this standard too."""

    standard: str


def standards_of(check: Check) -> list[str]:
    """List the standards of the check's code and of its modes' own codes."""
    keys = (check.code, *(mode.code for mode in check.modes))
    return [CODES[key].standard for key in keys if key in CODES and CODES[key].standard]


def about_target(check: Check) -> list[Problem]:
    """Ask if none of the check's codes is of the standard that its target was chosen for."""
    if not check.target_for or check.target_for in (own := standards_of(check)) or not own:
        return []
    return [
        Problem(
            cause=f"The target was chosen for {check.target_for}, but the code is {own[0]}, which "
            "has targets of its own. Which is meant?",
            field="target_beta" if check.target_pf is None else "target_pf",
            missing=True,
            question=ForeignTarget(own[0]),
        )
    ]
