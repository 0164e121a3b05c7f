"""Say how the units of a check were read, so that a user can see a misunderstanding."""

from betaform.errors import InputError
from betaform.formula.parser import parse
from betaform.formula.units import describe_unit
from betaform.project.types import Check


def unit_reading(check: Check, unit: str) -> str:
    """Say how a unit of this check is read, or nothing if it is only a label, empty or faulty."""
    try:
        reading = describe_unit(unit) if check.units == "convert" else ""
    except InputError:
        return ""
    return f"{unit.strip()} is read as {reading}." if reading else ""


def unit_readings(check: Check) -> list[str]:
    """Say how each different unit in a valid check's inputs and formulas is read."""
    texts = [text for mode in check.modes for text in mode.formulas().values()]
    texts += [step.formula or "" for step in check.steps] + [
        c.holds or "" for c in check.conditions
    ]
    texts += [text for each in check.observations if (text := each.holds or each.measured)]
    units = [item.unit for item in check.inputs()] + [step.unit for step in check.steps]
    units += [observation.unit for observation in check.observations]
    units += [unit for text in texts for unit in parse(text).units]
    return list(filter(None, dict.fromkeys(unit_reading(check, unit) for unit in units)))
