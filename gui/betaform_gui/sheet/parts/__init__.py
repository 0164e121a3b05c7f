"""List the parts of the sheet, in the order in which they are read."""

from betaform_gui.document.evaluator import Evaluator
from betaform_gui.document.office_library import OfficeLibrary
from betaform_gui.models.check import CheckModel
from betaform_gui.sheet.part import Part
from betaform_gui.sheet.parts.basis import Basis, Options
from betaform_gui.sheet.parts.calculation import Conditions, Modes, Steps
from betaform_gui.sheet.parts.choices import Choices, Lightest
from betaform_gui.sheet.parts.folded import Combinations, Correlations, Solve
from betaform_gui.sheet.parts.inputs import Inputs
from betaform_gui.sheet.parts.observations import Age, Observations


def sheet_parts(evaluator: Evaluator, check: CheckModel, office: OfficeLibrary) -> dict[str, Part]:
    """Make every part, each under its name. `check` is the model of the check's own fields."""
    return {
        "basis": Basis(evaluator, check),
        "choices": Choices(evaluator),
        "lightest": Lightest(evaluator, check),
        "inputs": Inputs(evaluator, office),
        "steps": Steps(evaluator),
        "conditions": Conditions(evaluator),
        "modes": Modes(evaluator),
        "observations": Observations(evaluator),
        "age": Age(evaluator),
        "solve": Solve(evaluator, check),
        "combinations": Combinations(evaluator, check),
        "correlations": Correlations(evaluator, check),
        "options": Options(evaluator, check),
    }
