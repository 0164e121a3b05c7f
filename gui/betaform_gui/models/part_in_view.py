"""Choose which β the plots and tables are about, where modes have targets of their own."""

from PySide6.QtCore import QObject, Signal

from betaform.analysis.results import CheckResult
from betaform.number_text import listed
from betaform_gui.document.evaluator import Evaluator


class PartInView(QObject):
    """This remembers by name whether the user chose the system, or a mode judged apart."""

    changed = Signal()

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__(evaluator)
        self._chosen = ""

    def options(self, result: CheckResult) -> dict[str, int | None]:
        """Map the names of each part's modes to its number. A check with one β has no parts."""
        return {name_of(part): part.model.part for part in result.parts}

    def choose(self, name: str) -> None:
        """Turn to the part with this name, in any check that has it."""
        self._chosen = name
        self.changed.emit()

    def of(self, result: CheckResult) -> CheckResult:
        """Return the result for the chosen part, or else for the part that gives the verdict."""
        return result.of_part(self.options(result).get(self._chosen, result.deciding.model.part))


def name_of(part: CheckResult) -> str:
    """Name the modes that make up a part's β."""
    return listed([mode.name for mode in part.model.modes], 4)
