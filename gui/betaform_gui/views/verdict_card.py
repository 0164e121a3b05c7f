"""Show the verdicts on reliability and the code, what they rest on, and every warning."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from betaform import wording
from betaform.analysis.results import CheckResult
from betaform.number_text import fixed
from betaform.present.observation_tables import knowledge_line
from betaform_gui import theme
from betaform_gui.document.evaluator import Evaluator, Outcome
from betaform_gui.labels import Note
from betaform_gui.models.verdicts import Verdict, code_verdict_of, verdict_of
from betaform_gui.text import local, tip
from betaform_gui.widgets import paint_card

_BETA = "β is the reliability index and Pf the probability of failure: β = −Φ⁻¹(Pf)."
_FACTORS = "Resistance over load: at the means (central), and at the characteristic values."
_UTILISATION = "The utilisation is E_d over R_d. The code is met up to 1."
_KNOWLEDGE = "β without the observations and with them all, each with its 95% sampling interval."
_ICON, _MARGIN = 22, 12  # pixels


class Statement(QWidget):
    """A statement is one verdict on a tinted ground: a title and a word, above its figure."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title, self._figure, self._aside = title, "", ""
        self.verdict = Verdict("", "waiting", "muted")
        self.setFont(theme.font(1.25, bold=True))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        """Return the statement in one line, as a screen reader gets it after the title."""
        return self.accessibleDescription()

    def state(
        self, verdict: Verdict, figure: str, sentence: str, meaning: str, aside: str = ""
    ) -> None:
        """Show a verdict. The `sentence` says it in full, and `meaning` explains the figure.

        The `aside` follows the figure where there is room for it.
        """
        if (verdict, figure, sentence) != (self.verdict, self._figure, self.text()):
            self.verdict, self._figure, self._aside = verdict, figure, aside
            self.setAccessibleName(self.title)
            self.setAccessibleDescription(sentence)
            self.setToolTip(tip(f"{sentence}\n{meaning}".strip()))
            self.update()

    def figure_within(self, room: int) -> str:
        """Return the figure for the second line, with its aside if that fits in `room` pixels."""
        whole = self._figure + self._aside
        fits = QFontMetrics(theme.font(bold=True)).horizontalAdvance(whole) <= room
        return whole if fits else self._figure

    def sizeHint(self) -> QSize:
        return QSize(200, 2 * self.fontMetrics().lineSpacing() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, ink = QPainter(self), self.verdict.ink
        paint_card(painter, self.rect(), ink, None)
        mark = QRect(_MARGIN, 0, _ICON, self.height())
        theme.icon(self.verdict.icon, ink).paint(painter, mark, Qt.AlignmentFlag.AlignCenter)
        left, line = mark.right() + 8, self.fontMetrics().lineSpacing()
        baseline, room = 4 + self.fontMetrics().ascent(), self.width() - left - 4
        painter.setPen(theme.colour("text"))
        painter.setFont(theme.font())
        painter.drawText(left, baseline, self.title)
        indent = painter.fontMetrics().horizontalAdvance(self.title) + 8
        painter.setPen(theme.colour(ink))
        self._fit(painter, self.verdict.word, left + indent, baseline, room - indent)
        painter.setPen(theme.colour("text"))
        self._fit(painter, self.figure_within(room), left, baseline + line, room)
        painter.end()

    def _fit(self, painter: QPainter, text: str, x: int, y: int, room: int) -> None:
        """Draw in the large type, or in the usual one if that is too wide."""
        fits = self.fontMetrics().horizontalAdvance(text) <= room
        painter.setFont(self.font() if fits else theme.font(bold=True))
        painter.drawText(
            x, y, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        )


class VerdictCard(QWidget):
    """This card shows both verdicts. Its height does not change while the user types."""

    why_clicked = Signal()

    def __init__(self, evaluator: Evaluator) -> None:
        super().__init__()
        self._evaluator = evaluator
        self._progress: float | None = None
        self.headline, self.code = Statement("Reliability"), Statement("Code")
        self.basis, self.factors, self.knowledge = Note(), Note(), Note()
        self.warning = Note(lines=2, ink="doubt")
        self.why = QPushButton("Show")
        self.why.setToolTip("Show in the u-space plot why FORM is off.")
        self.why.clicked.connect(self.why_clicked)
        statements = QHBoxLayout()
        statements.setSpacing(4)
        statements.addWidget(self.headline, 1)
        statements.addWidget(self.code, 1)
        remark = QHBoxLayout()
        remark.addWidget(self.warning, 1)
        remark.addWidget(self.why)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 3)
        column.setSpacing(0)
        column.addLayout(statements)
        column.addSpacing(2)
        for line in (self.knowledge, self.basis, self.factors):
            column.addWidget(line)
        column.addLayout(remark)
        for line in (self.knowledge, self.basis, self.factors, self.warning):
            line.setContentsMargins(4, 0, 0, 0)
        evaluator.updated.connect(self._refresh)
        evaluator.background.progressed.connect(self._progressed)

    def _refresh(self) -> None:
        if not (outcome := self._evaluator.current):
            return
        result, fresh = outcome.result, outcome.fresh
        names = frozenset(outcome.check.names())
        progress = None if outcome.finished or (fresh and not fresh.provisional) else 0.0
        if progress != self._progress:
            self._progress = progress
            self.update(QRect(0, self.height() - 4, self.width(), 4))
        self._state_verdicts(outcome)
        self.knowledge.setVisible(outcome.check.has_knowledge)
        words = knowledge_line(fresh.of_part(fresh.deciding.model.part)) if fresh else ""
        self.knowledge.show_text(local(words), "text", f"{local(words)}\n{_KNOWLEDGE}".strip())
        if fresh:
            self.basis.show_text(local(_basis(fresh.of_part(fresh.deciding.model.part))), "text")
        elif result:
            last = local(wording.against_target(result))
            self.basis.show_text(f"Stale: the last valid input gave {last}", "muted")
        else:
            self.basis.show_text("")
        if fresh and fresh.code:
            self.factors.show_typeset(local(_combination(fresh)), "text", names)
        elif fresh:
            self.factors.show_text(local(_factors(fresh)), "text", _FACTORS)
        else:
            self.factors.show_text(_still_to_do(len(outcome.problems)), "text")
        warnings = [local(warning) for warning in wording.cautions(fresh)] if fresh else []
        more = f"{len(warnings)} warnings. " if len(warnings) > 1 else ""
        if warnings:
            whole = "\n\n".join(warnings)
            self.warning.show_text(f"⚠ {more}{' '.join(warnings)}", "doubt", whole=whole)
        else:
            notes = [*wording.notes(fresh), wording.governing(fresh.deciding)] if fresh else []
            self.warning.show_typeset(local(" ".join(notes)), "muted", names)
        self.why.setVisible(bool(fresh and fresh.discrepancy))

    def _state_verdicts(self, outcome: Outcome) -> None:
        verdict, fresh = verdict_of(outcome), outcome.fresh
        figure = local(wording.reliability_figure(fresh)) if fresh else ""
        sentence = f"{verdict.word}   {figure}".strip()
        if fresh:  # the line beneath has room for the measure and the period
            figure = local(wording.reliability_figure(fresh, with_measure=False))
        self.headline.state(verdict, figure, sentence, _BETA)
        self.code.setVisible(outcome.check.has_code_check)
        figure = local(wording.code_figure(fresh)) if fresh else ""
        sentence = local(wording.code_verdict(fresh)) if fresh else ""
        self.code.title, aside = f"Code{wording.own_mark(fresh) if fresh else ''}", ""
        if fresh and fresh.code and outcome.check.observations:
            figure = local(wording.code_figure(fresh, with_mode=False))
            aside = ", ignores observations"
            sentence += ". It ignores the observations."
        self.code.state(code_verdict_of(outcome), figure, sentence, _UTILISATION, aside)

    def _progressed(self, share: float) -> None:
        if self._progress is not None:
            self._progress = max(self._progress, share)
            self.update(QRect(0, self.height() - 4, self.width(), 4))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._progress is not None:
            painter, done = QPainter(self), round(self.width() * max(self._progress, 0.03))
            painter.fillRect(0, self.height() - 3, done, 3, theme.colour("resistance"))
            painter.end()


def _still_to_do(count: int) -> str:
    if count > 1:
        return f"{count} marked entries are missing or wrong. F8 goes to the next."
    return "One marked entry is missing or wrong. F8 goes to it." if count else ""


def _combination(result: CheckResult) -> str:
    if not result.code or not (mode := result.code.mode):
        return ""
    governs = f"Governing combination {mode.at.combination}"
    return f"{governs}:  {wording.factored_actions(result, mode)}".rstrip(": ")


def _basis(result: CheckResult) -> str:
    parts = [wording.probability_text(result), wording.basis(result)]
    if result.verification and result.form_beta is not None:
        parts.append(f"FORM {fixed(result.form_beta)}")
    if result.cases:
        parts.append(f"{result.model.leading} leads")
    return "  ·  ".join(parts[result.pf is None :])


def _factors(result: CheckResult) -> str:
    factors = result.safety_factors
    if result.modes:
        mode = result.governing_mode
        whose = f"; the factors are those of '{mode}'" if mode else ""
        return f"{len(result.modes)} failure modes in {result.model.check.system}{whose}"
    if factors.central is None and factors.characteristic is None:
        return ""
    central, characteristic = fixed(factors.central), fixed(factors.characteristic)
    return f"Safety factors:  central {central}  ·  characteristic {characteristic}"
