"""Doubt a pass whose margin is so wide that a number or a unit is most likely mistaken."""

import math
from collections.abc import Iterator
from dataclasses import replace

from betaform.analysis.diagnostic import Diagnostic, Fix, Place
from betaform.analysis.results import CheckResult
from betaform.number_text import percent

_HARDLY_USED = 0.02
_CODE = "hardly-used"


def about_margin(result: CheckResult) -> Iterator[Diagnostic]:
    """Warn if a check with a code and with loads uses none of its modes to even 2%."""
    model, check = result.model, result.model.check
    modes = result.code.modes if result.code and check.has_code else ()
    if not modes or not all(mode.utilisation < _HARDLY_USED for mode in modes):
        return
    most = max(modes, key=lambda mode: mode.utilisation)
    used, meant = float(f"{most.utilisation:.6g}"), check.utilisation_meant
    nominal = {**model.constants, **model.characteristic}
    if used <= 0 or not any(nominal[item.name] for item in check.inputs() if item.action):
        return
    if not (isinstance(meant, float) and math.isclose(meant, used, rel_tol=1e-4)):
        yield Diagnostic(
            _CODE,
            f"No failure mode is used to more than {percent(used)}. Check the numbers and their "
            "units.",
            Place(mode=most.name, field="load"),
            fix=Fix("It is meant as it stands", replace(check, utilisation_meant=used)),
        )


def held_back(result: CheckResult) -> CheckResult:
    """Leave a pass with such a margin unresolved, for a user who is there to be asked."""
    asked = [replace(d, severity="verdict") for d in result.diagnostics if d.code == _CODE]
    if not asked or result.status != "pass":
        return result
    others = (each for each in result.diagnostics if each.code != _CODE)
    return replace(result, open_question=True, diagnostics=(*asked, *others))
