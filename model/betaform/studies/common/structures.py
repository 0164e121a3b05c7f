"""Make from a structure's row the check that a study of codes designs and judges.

The row says which modes give β, which modes size the design, and what the size is.
"""

from dataclasses import replace
from functools import lru_cache

from betaform.analysis.first_order import require_no_knowledge
from betaform.binding.model import bind
from betaform.errors import InputError, Problem, located, not_one_of, refusal
from betaform.project.edits import unused_name
from betaform.project.types import Check, Constant
from betaform.studies.common.population_fields import (
    ALL_MODES,
    RESISTANCE,
    SYSTEM,
    Structure,
    mode_choices,
    size_choices,
)


@lru_cache(maxsize=64)  # a keystroke in the study changes none of its structures
def studied_check(check: Check, structure: Structure, by_code: bool) -> Check:
    """Return the check with only the modes that size it, and with the size as its `solve_for`.

    The modes whose β is studied make up its system. Any others have a target of their own.
    """
    try:
        target = bind(check).settings.target_beta
    except InputError as error:
        problem = error.problems[0]
        raise refusal(
            f"The check '{check.name}' is not valid: {problem.place}: {problem.cause}",
            origin=(check.name, problem),
        ) from None
    require_no_knowledge(check, "This study")
    if by_code and not check.has_code_check:
        raise refusal(f"The check '{check.name}' has no code check.", "Choose a code for it.")
    with located(field="mode"):
        check = _with_modes(check, structure, target)
    with located(field="size"):
        return _with_size(check, structure.size)


def needs_modes_stated(check: Check) -> bool:
    """Tell whether the check's modes may rest on different factors, or have different targets."""
    apart = any(mode.has_target for mode in check.modes)
    return len(check.modes) > 1 and (check.has_code or apart)


def _with_modes(check: Check, structure: Structure, target: float) -> Check:
    choices = mode_choices(check)
    if not structure.mode:
        if needs_modes_stated(check):
            raise refusal(
                f"'{check.name}' has several modes. Choose the one whose β is studied.",
                missing=True,
            )
        return check
    if structure.mode not in choices:
        raise not_one_of("mode", structure.mode, choices)
    if structure.mode == SYSTEM:
        studied = [mode for mode in check.modes if not mode.has_target]
    else:
        studied = [mode for mode in check.modes if mode.name == structure.mode]
    if (own := studied[0]).has_target:
        period = check.target_period if own.target_period is None else own.target_period
        whole = replace(check, target_beta=own.target_beta, target_pf=None, target_period=period)
    else:
        whole = check
    modes = []
    for mode in check.modes:
        if mode in studied:
            modes.append(replace(mode, target_beta=None, target_period=None))
        elif structure.sized_by == ALL_MODES:
            period = check.target_period if mode.target_period is None else mode.target_period
            beta = mode.target_beta if mode.has_target else target
            modes.append(replace(mode, target_beta=beta, target_period=period))
    if check.system == "parallel" and own.has_target and structure.sized_by == ALL_MODES:
        raise refusal(
            "Modes in parallel can size a design only where their own β is studied.",
            field="sized_by",
        )
    return replace(whole, modes=tuple(modes))


def _with_size(check: Check, size: str) -> Check:
    if not size:
        if not check.solve_for:
            hint = "Choose a size here, or set the check's 'Solve for'."
            raise refusal(
                f"The check '{check.name}' does not say what to size.",
                hint,
                missing=True,
                origin=(check.name, Problem(cause=hint, field="solve_for")),
            )
        return check
    if size not in (choices := size_choices(check)):
        raise not_one_of("size", size, choices)
    if size != RESISTANCE:
        return replace(check, solve_for=size)
    if any(mode.resistance is None for mode in check.modes):
        raise refusal("A single formula g has no resistance to scale.", "Choose a constant.")
    name = unused_name("z_R", check.names(), "")
    scale = Constant(
        name=name, value=1.0, kind="coefficient", description="Factor on the resistance"
    )
    modes = tuple(replace(mode, resistance=f"{name}*({mode.resistance})") for mode in check.modes)
    return replace(check, constants=(*check.constants, scale), modes=modes, solve_for=name)
