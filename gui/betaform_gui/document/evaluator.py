"""Keep an outcome for every check: a preview at once, and the rest in the background."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from betaform import Check, InputError
from betaform.analysis.results import CheckResult
from betaform.binding.model import bind
from betaform.binding.variables import valid_variables
from betaform.diagnostics.margins import held_back
from betaform.distributions.specification import Specified
from betaform.errors import Problem
from betaform.evaluation import preview_of, refinements, reworded
from betaform.progress import Progress
from betaform_gui.document.background import (
    REPAINT_PAUSE,
    Background,
    CancelledError,
    deadline,
    problems_of,
)
from betaform_gui.document.document import Document
from betaform_gui.document.study_evaluator import StudyEvaluator

# What is done between two keystrokes. More than this goes to the background.
_LIVE_SECONDS = 0.06  # of CPU time
_SAFELY_LIVE = 0.75  # of that, for a slow check to be tried between keystrokes again
_LIVE_VARIABLES = 40
_LIVE_VALIDATION = 150  # variables
_TYPING_PAUSE = 0.12


@dataclass(frozen=True)
class Outcome:
    check: Check
    # The result of `check`; or, where `stale`, the last good one of an earlier version of it.
    result: CheckResult | None = None
    stale: bool = True
    finished: bool = False
    problems: tuple[Problem, ...] = ()
    variables: Mapping[str, Specified] = field(default_factory=dict)

    @property
    def fresh(self) -> CheckResult | None:
        return None if self.stale else self.result


class Evaluator(QObject):
    updated = Signal()  # after every change of the document, and whenever a result arrives

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.background = Background(self)
        self.studies = StudyEvaluator(document)
        self.studies.arrived.connect(self.updated)
        self._outcomes: dict[str, Outcome] = {}
        self._working_on: Check | None = None
        self._last_good: CheckResult | None = None
        self._slow: set[str] = set()
        document.replaced.connect(self._forget)
        document.changed.connect(self._follow)

    @property
    def current(self) -> Outcome | None:
        return self.of(check) if (check := self.document.check) else None

    @property
    def fresh(self) -> CheckResult | None:
        """Return the selected check's result, unless it is stale."""
        return outcome.fresh if (outcome := self.current) else None

    @property
    def idle(self) -> bool:
        return not self.background.busy and not self.studies.background.busy

    def of(self, check: Check) -> Outcome:
        outcome = self._outcomes.get(check.identity)
        return outcome if outcome and outcome.check is check else Outcome(check)

    def _forget(self) -> None:
        self._outcomes, self._slow, self._last_good = {}, set(), None

    def _follow(self) -> None:
        earlier, self._outcomes = self._outcomes, {}
        for check in self.document.project.checks:
            outcome = earlier.get(check.identity) or Outcome(check)
            if outcome.check is not check:
                # What stays on show is the result from before the typing, not of half a number.
                if self.document.before_typing(check.identity) in (None, outcome.check):
                    self._last_good = outcome.result
                final = outcome.fresh if outcome.finished and not outcome.problems else None
                if same := final and reworded(final, check):
                    outcome = replace(outcome, check=check, result=same)
                else:
                    outcome = Outcome(check, self._last_good)
            self._outcomes[check.identity] = outcome
        current = self.current
        if current and current.stale and not current.finished:
            self.background.cancel()
            self._preview_now(current.check)
        self.studies.follow()
        self._work_on_next(_TYPING_PAUSE)
        self.updated.emit()

    def _preview_now(self, check: Check) -> None:
        if len(check.variables) > _LIVE_VALIDATION:
            return
        try:
            model = bind(check)
            outcome = self._outcomes[check.identity]
            self._outcomes[check.identity] = replace(outcome, variables=model.variables)
            if check.identity not in self._slow and model.state.size <= _LIVE_VARIABLES:
                self._store(check, preview_of(model, deadline(_LIVE_SECONDS), outcome.result))
        except CancelledError:
            self._slow.add(check.identity)
        except Exception as error:
            self._conclude(check, error)

    def _work_on_next(self, delay: float = 0.0) -> None:
        waiting = (o for o in (self.current, *self._outcomes.values()) if o and not o.finished)
        outcome = next(waiting, None)
        if outcome is None:
            self.background.cancel()
        elif not (self.background.busy and self._working_on is outcome.check):
            self._working_on = outcome.check
            if outcome.fresh:
                # Solve goes by the verdict, which the window's own question must not hide.
                self._refine(outcome.check, replace(outcome.fresh, open_question=False), delay)
            else:
                self._preview_later(outcome.check)

    def _preview_later(self, check: Check) -> None:
        earlier = self._outcomes[check.identity].result

        def work(progress: Progress) -> Iterator[tuple[CheckResult, float]]:
            model, started = bind(check), time.thread_time()
            yield preview_of(model, progress, earlier), time.thread_time() - started

        def deliver(delivery: tuple[CheckResult, float]) -> None:
            result, seconds = delivery
            if seconds < _SAFELY_LIVE * _LIVE_SECONDS:
                self._slow.discard(check.identity)
            self._store(check, result)
            # The refining replaces this job, which so finishes only with an error.
            self._refine(check, result, _TYPING_PAUSE if check is self.document.check else 0.0)
            self.updated.emit()

        self.background.start(work, deliver, partial(self._finish, check), REPAINT_PAUSE)

    def _refine(self, check: Check, result: CheckResult, delay: float) -> None:
        def deliver(refined: CheckResult) -> None:
            self._store(check, refined)
            self.updated.emit()

        work = partial(refinements, result)
        self.background.start(work, deliver, partial(self._finish, check), delay)

    def _finish(self, check: Check, error: Exception | None) -> None:
        self._conclude(check, error)
        self._work_on_next()
        self.updated.emit()

    def _store(self, check: Check, result: CheckResult) -> None:
        assert self._outcomes[check.identity].check is check
        self._outcomes[check.identity] = Outcome(
            check, held_back(result), stale=False, variables=result.model.variables
        )

    def _conclude(self, check: Check, error: Exception | None) -> None:
        outcome = replace(self._outcomes[check.identity], finished=True)
        if isinstance(error, InputError):
            outcome = replace(outcome, problems=error.problems, variables=valid_variables(check))
            if outcome.fresh and outcome.fresh.provisional:  # verifying has refused what it showed
                outcome = replace(outcome, result=None, stale=True)
        elif error:
            outcome = replace(outcome, stale=True, problems=problems_of(error))
        self._outcomes[check.identity] = outcome
