"""Check a design by its reliability. The names in `__all__` are the whole public interface."""

from betaform.editing.choices import choose
from betaform.errors import InputError
from betaform.evaluation import evaluate
from betaform.opening import load, loads
from betaform.present.as_json import as_dict
from betaform.project.storage import save
from betaform.project.types import (
    Check,
    Choice,
    Condition,
    Constant,
    Mode,
    Observation,
    Project,
    Step,
    Variable,
)

__version__ = "0.1.0"

__all__ = [
    "Check",
    "Choice",
    "Condition",
    "Constant",
    "InputError",
    "Mode",
    "Observation",
    "Project",
    "Step",
    "Variable",
    "as_dict",
    "choose",
    "evaluate",
    "load",
    "loads",
    "save",
]
