"""Time from launch to the first β, and from a keystroke to the new β and plot on the screen.

python tests/benchmarks/window.py        (on Linux without a screen: xvfb-run -a python …)
python tests/benchmarks/window.py --only templates studies
python tests/benchmarks/window.py FILE   (only the keystrokes, on the first check of any project)
"""

import argparse
import gc
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parents[1]))

from betaform_gui.main import prepare_numpy

prepare_numpy()  # as the entry point does

PARTS = ("launch", "beam", "report", "templates", "studies")
DIGITS = "274958361"  # enough that a study is not timed on a number that it has kept
# The field that is typed into. A kind of study that is not listed has a target.
STUDY_FIELDS = {
    "safety-factor-curves": "gamma",
    "factor-split": "k",
    "permanent-and-live": "gamma",
    "reference-period": "mean",
    "earthquake": "frequency",
    "wind": "speed",
    "coincidence": "life",
    "service-life": "annual_target",
    "proof-load": "trial_loads",
    "cost-optimum": "beta",
    "distribution-formats": "beta",
}
TRIAL_LOAD = "400"  # kN, since the example leaves that field empty
SECONDS_FOR_A_PLOT = 2  # after which no further key is timed


class Timing(NamedTuple):
    """One keystroke, in milliseconds. The CPU time is that of all threads."""

    shown: float  # until the new result is painted
    held: float  # until the window takes the next key
    cpu: float


def summary(timings):
    shown, held, cpu = (statistics.median(each) for each in zip(*timings, strict=True))
    words = f"median {shown:.1f} ms"
    if len(timings) >= 20:
        worst = statistics.quantiles([each.shown for each in timings], n=20)[-1]
        words += f", 95th percentile {worst:.1f} ms"
    words += f", CPU time {cpu:.1f} ms"
    if late := sum(each.held < each.shown for each in timings):
        words += f"; {late} of {len(timings)} came from the worker, typing held for {held:.0f} ms"
    return words


def timed(action, view, is_current, headline=None):
    """Act, and wait until the plot and the headline have been painted with the current result."""
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
    from PySide6.QtWidgets import QApplication

    painted = {headline: headline.text()} if headline else {}
    plot = view.plot.viewport()

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Paint:
                is_new = is_current() and view.figure is not None and not view.stale
                painted[watched] = is_new if watched is plot else watched.text()
            return False

    def is_shown():
        # A headline whose words stay the same needs no painting.
        return painted.get(plot) and (not headline or painted[headline] == headline.text())

    watcher = Watcher()
    for widget in filter(None, (plot, headline)):
        widget.installEventFilter(watcher)
    QTimer(watcher, interval=1000).start()  # so that waiting in vain comes to an end
    started, cpu = time.perf_counter(), time.process_time()
    action()
    is_live = is_current() and not view.stale
    QApplication.processEvents()
    held = time.perf_counter()
    while not is_shown():
        QApplication.processEvents(QEventLoop.WaitForMoreEvents)
        assert time.perf_counter() < started + 120, "no new result was painted"
    ended = time.perf_counter()
    times = (ended - started, (ended if is_live else held) - started, time.process_time() - cpu)
    return Timing(*(1000 * each for each in times))


def timed_check(window, action):
    results = window.check_results
    return timed(
        action, results.uspace.view, lambda: bool(window.evaluator.fresh), results.verdict.headline
    )


def opened(path=None):
    """The application's window, once β and the plot are on screen."""
    gc.disable()  # as the entry point does
    from PySide6.QtWidgets import QApplication

    from betaform_gui.application import start

    window = start(QApplication([]), path)
    sys.excepthook = sys.__excepthook__  # the program's own would only write to its log
    timed_check(window, lambda: None)
    assert path or "β = " in window.check_results.verdict.headline.text()
    assert path or window.templates.isVisible()  # the gallery's strip
    return window


def launches(count=9):
    """As for any user, the bytecode is there after the first."""
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": f"{os.environ['BETAFORM_HOME']}/bytecode"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    found = []
    for _ in range(count + 1):
        started, command = time.perf_counter(), [sys.executable, __file__, "--launch"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as child:
            cpu = float(child.stdout.readline())
            found.append((time.perf_counter() - started, cpu, float(child.stdout.readline())))
    seconds, cpu, megabytes = zip(*found[1:], strict=True)
    print(
        f"Launch to the first β, with the gallery: median {statistics.median(seconds):.2f} s, "
        f"CPU time {statistics.median(cpu):.2f} s"
    )
    print(f"Peak memory once the example is verified: {max(megabytes):.0f} MB")


def launch():
    """What each child of `launches` does."""
    window = opened()
    print(time.process_time(), flush=True)
    wait_until_idle(window)
    import resource  # not on Windows

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(peak / (1e6 if sys.platform == "darwin" else 976.5625))
    window.close()


def wait_until_idle(window):
    from support.window import pause

    while not window.evaluator.idle:
        pause(5)


def keystrokes(field, time_one, count, pause_ms, seconds=float("inf")):
    """Type digits over the last one, with a pause in which background work starts."""
    from PySide6.QtTest import QTest

    from support.window import pause

    timings, end = [], time.perf_counter() + seconds
    while len(timings) < count and time.perf_counter() < end:
        digit = DIGITS[(DIGITS.find(field.text()[-1]) + 1) % len(DIGITS)]
        field.setSelection(len(field.text()) - 1, 1)
        timings.append(time_one(lambda digit=digit: QTest.keyClick(field, digit)))
        pause(pause_ms)
    return timings


def typing(window, name, count, pauses):
    """Type into the CoV of a variable: by default the one with the greatest share."""
    from PySide6.QtWidgets import QApplication

    from support.sheet_window import click
    from support.window import press, type_text

    wait_until_idle(window)
    result = window.evaluator.fresh
    name = name or max(result.variables, key=lambda own: abs(result.variables[own].alpha or 0))
    click(window, name, "cov")
    type_text(f"{result.variables[name].std / abs(result.variables[name].mean):.2f}1")
    field = QApplication.focusWidget()
    for gap in pauses:
        timings = keystrokes(field, lambda key: timed_check(window, key), count, gap)
        print(f"{result.name}, CoV of {name}, a pause of {gap} ms: {summary(timings)}")
    press("Return")


def templates(window, count):
    """Each template of the gallery, from the largest file to the smallest."""
    from betaform import Project
    from betaform.gallery import standard_templates

    for template in sorted(standard_templates(), key=lambda each: -each.path.stat().st_size):
        window.document.open(Project(checks=(template.check(),)))
        typing(window, None, count, [60])


def studies(window):
    """For each study of the examples, the plot that takes longest to follow a keystroke."""
    from betaform import load
    from betaform_resources import EXAMPLES, example_path

    for example in EXAMPLES:
        project = load(example_path(example))
        for study in project.studies:
            window.document.open(project)
            wait_until_idle(window)
            window.document.select(study.identity)
            by_plot = study_plots(window, study.kind)
            slowest = max(
                by_plot, key=lambda plot: statistics.median(t.shown for t in by_plot[plot])
            )
            print(f"{example}, {study.name}, slowest plot {slowest}: {summary(by_plot[slowest])}")


def study_plots(window, kind):
    """The keystrokes of the study in view, with each of its plots showing."""
    from support.window import pause, retype

    results, evaluator = window.study_page.results, window.evaluator.studies
    field = window.study_page.editor_for(kind).form.editor(STUDY_FIELDS.get(kind, "target_beta"))
    text = field.text() or TRIAL_LOAD
    retype(field, text + ("1" if "." in text.split(";")[-1] else ".01"))
    while not (evaluator.outcome.fresh and results.figure_tabs.count()):
        assert not evaluator.outcome.problems, evaluator.outcome.problems
        pause(5)

    def time_one(key):
        return timed(key, results.panel.view, lambda: bool(evaluator.outcome.fresh))

    by_plot = {}
    for number in range(results.figure_tabs.count()):
        results.figure_tabs.setCurrentIndex(number)
        pause(100)
        timings = keystrokes(field, time_one, 9, 30, SECONDS_FOR_A_PLOT)
        by_plot[results.figure_tabs.tabText(number)] = timings
    return by_plot


def report_time(window):
    """From the menu to a PDF that can be saved, for one check."""
    from PySide6.QtWidgets import QApplication

    from betaform_gui.views.report_dialog import ReportDialog

    project = window.document.project
    window.document.edit("keep one check", replace(project, checks=project.checks[:1]))
    wait_until_idle(window)
    for attempt in ("first", "second"):
        started = time.perf_counter()
        window.export_report()
        dialog = window.findChildren(ReportDialog)[-1]
        while dialog.draft.pdf is None:
            QApplication.processEvents()
            time.sleep(0.005)
        print(f"One-check report, {attempt} time: {time.perf_counter() - started:.2f} s")
        dialog.reject()
    window.activateWindow()


def main(options):
    from support.window import pause

    parts = ["beam"] if options.file else options.only
    if "launch" in parts:
        launches()
    window = opened(options.file)
    window.activateWindow()
    pause(2500)
    if "beam" in parts:
        typing(window, options.variable, options.keys or 100, [60, 200])
    if "report" in parts:
        report_time(window)
    if "templates" in parts:
        templates(window, options.keys or 20)
    if "studies" in parts:
        studies(window)
    window.document.undo_stack.setClean()
    window.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path, help="a project file, which is not changed")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="what to time")
    parser.add_argument("--variable", help="the variable whose CoV is typed")
    parser.add_argument("--keys", type=int, help="how many keystrokes to time on a check")
    parser.add_argument("--launch", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as os.environ["BETAFORM_HOME"]:
        launch() if arguments.launch else main(arguments)
