"""Keep what a schedule needs of its members' results."""

from dataclasses import dataclass

import numpy as np

from betaform import wording
from betaform.analysis.results import CheckResult, criticality
from betaform.numerics import Array

_IMPLAUSIBLE = ("implausible-cov", "implausible-bias")


@dataclass(frozen=True)
class MemberResult:
    """This is what a schedule keeps of one member's verified result."""

    status: str
    betas: tuple[float, ...] = (np.nan,)  # of each part: the system, and modes with own targets
    size: float = np.nan
    size_for_both: float = np.nan
    basis: str = ""
    remark: str = ""
    code_met: bool = True
    utilisation: float | None = None  # the code's; without a code check FORM's stays
    doubt: str = ""  # why the inputs of a member that passes look mistaken
    deciding: str = ""  # the β that gives the verdict, with its target and its mode

    @staticmethod
    def of(result: CheckResult) -> "MemberResult":
        """Reduce a check's whole result to a line of the schedule."""
        solved = result.solved
        return MemberResult(
            result.status,
            tuple(_number(part.beta) for part in result.parts or (result,)),
            _number(solved.safe_value if solved else None),
            _number(solved.both.safe_value if solved and solved.both else None),
            wording.basis(result, with_interval=False),
            " ".join(wording.cautions(result)),
            result.code is None or result.code.met,
            float(result.code.utilisation) if result.code else None,
            _doubt(result) if result.status == "pass" else "",
            _deciding(result),
        )


def _deciding(result: CheckResult) -> str:
    part = min(result.parts, key=criticality, default=result)
    first, *others = part.model.modes
    name = first.name if len(result.model.check.modes) > 1 else ""
    if others:
        name = f"mainly {part.governing_mode}" if part.governing_mode else "the system"
    return ", ".join(filter(None, (wording.against_target(part), name)))


def _doubt(result: CheckResult) -> str:
    """Return the first warning that suspects the inputs, as one of a wrong unit does."""
    estimates = (part.verification for part in result.parts or (result,))
    is_far = any(own and own.method == "bounds" and own.beta != np.inf for own in estimates)
    codes = (*_IMPLAUSIBLE, "by-bounds") if is_far else _IMPLAUSIBLE
    return next(
        (d.text for d in result.diagnostics if d.code in codes and d.severity != "note"), ""
    )


def _number(value: float | None) -> float:
    return np.nan if value is None else value


@dataclass(frozen=True, eq=False)
class Standing:
    """The standing holds the results so far, as arrays with an element for each member."""

    betas: Array  # member, part
    targets: Array  # member, part
    utilisation: Array
    size: Array
    size_for_both: Array
    status: Array
    basis: Array
    remark: Array
    doubt: Array
    deciding: Array
    code_met: Array
    pending: Array
    has_own_values: Array  # in the row's batch, a value of the code is not the recommended one

    @staticmethod
    def empty(count: int, parts: int) -> "Standing":
        """Make the standing of members that are all still waiting."""
        numbers = [*np.full((2, count, parts), np.nan), *np.full((3, count), np.nan)]
        words = ("waiting", "FORM, provisional", "", "", "")
        texts = [np.full(count, text, object) for text in words]
        flags = [np.ones(count, bool), *np.zeros((2, count), bool)]
        return Standing(*numbers, *texts, *flags)

    @property
    def beta(self) -> Array:
        """Return each member's β: that of the system or, without one, of the first mode."""
        return self.betas[:, 0]

    @property
    def target(self) -> Array:
        """Return the target of each member's β."""
        return self.targets[:, 0]

    @property
    def misses_code_only(self) -> Array:
        """Tell for each member whether it passes by β but does not meet the code."""
        return np.asarray((self.status == "pass") & ~self.code_met)

    @property
    def awaits_confirming(self) -> Array:
        """Tell for each member whether only a doubt about its inputs keeps it from passing."""
        return np.asarray((self.status == "unresolved") & (self.doubt != ""))

    def copy(self) -> "Standing":
        """Make a copy that later verdicts do not change."""
        return Standing(**{key: values.copy() for key, values in vars(self).items()})

    def record(self, row: int, verdict: MemberResult) -> None:
        """Enter a member's final result."""
        for key, value in vars(verdict).items():
            if value is not None:
                getattr(self, key)[row] = value
        self.pending[row] = False
