"""A seeded walk through the window. BETAFORM_WALK_STEPS and BETAFORM_WALK_SEED change it."""

import functools
import gc
import importlib
import inspect
import linecache
import os
import pkgutil
import random
import sys
from collections import Counter
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import betaform
from betaform import Project, as_dict, evaluate, load, wording
from betaform.analysis.results import CheckResult
from betaform.analysis.steps import step_results
from betaform.data.reading import read_pasted
from betaform.keeping import Memo
from betaform.number_text import rounded
from betaform.reliability.sampling import pool
from betaform.studies import imports
from betaform.studies.kinds import KINDS, evaluate_study, study_as_dict
from betaform.studies.schedule import Schedule
from betaform.studies.schedule import compute as schedule
from betaform.studies.schedule.table import with_members
from betaform_gui.document import background, evaluator
from betaform_resources import example_path
from support.gallery import add_template
from support.sheet_window import click, enter, part_and_row, type_into
from support.window import choose, click_cell, enter_cell, pause, press, trigger

STEPS = int(os.environ.get("BETAFORM_WALK_STEPS", "200"))
SEED = int(os.environ.get("BETAFORM_WALK_SEED", "1"))
LAPS = 10 if STEPS >= 1000 else 2  # after each, the memory is taken stock of
CACHE = type(functools.cache(print))
PLAUSIBLE = {"mean": ["1.1", "12", "400", "W/50"], "cov": ["0", "0,3", "8%", "20%"], "unit": [""]}
ANYTHING = ["", "0", "-1", "1e9", "W", "x(", "kN"]
FORMULAS = ["G + Q", "(G + Q)*L^2/8", "Q*L^2/(", "max(G, Q)*L^2/4", "unknown"]
LINES = {
    "steps": ["w = G + Q", "r = Q/G", "w_2 = 2*w", "x = ("],
    "inputs": ["c = 2 m", "P = 3 kN/m, wind", "t = 1, model, lognormal, bias 1, cov 5%", "c, ?"],
    "modes": ["Other: G <= 5*Q", "Third", "G <="],
    "conditions": ["Q > 0*Q", "G < 0*G", "L/L <= 2", "w >"],
}
OBSERVED = [
    "{0} > 0.1*{0}", "{0}^2 < 0*{0}^2", "{0} = 400, std 40", "{0}/{0} = 1, std 1", "Blank",
    "survived 5 years", "survived 3, Q = 2, W = 1",
]  # fmt: skip
OBSERVED_ENTRIES = {"kind": ["held", "meas", "surv"], "name": ["", "Service"], "date": ["May"]}
CHOICES = {"kind": ["snow", "perm", "material"], "distribution": ["constant", "gumbel", "weight"]}


def empty_if_cache(each):
    if type(each) is CACHE:
        each.cache_clear()
    elif isinstance(each, Memo):
        each._known = {}
    elif inspect.isfunction(each) and "memo" in each.__code__.co_freevars:
        empty_if_cache(each.__closure__[each.__code__.co_freevars.index("memo")].cell_contents)


class Walk:
    def __init__(self, window, path, settle):
        self.window, self.document, self.path, self.settle = window, window.document, path, settle
        self.rng = random.Random(SEED)
        self.compared = 0

    def edit(self):
        check, rng = self.document.check, self.rng
        if check and check.variables:
            name, key = rng.choice(check.variables).name, rng.choice([*PLAUSIBLE])
            text = rng.choice(PLAUSIBLE[key] if rng.random() < 0.8 else ANYTHING)
            self.enter(name, key, text)

    def enter(self, place, key, text):
        """A variable that is given in another form may not show the key."""
        part, row = part_and_row(self.window, place)
        sheet = self.window.check_editor.sheet
        sheet.go_to(part, row, key)
        if sheet.place[1].key == key:
            enter(self.window, place, key, text)

    def reformulate(self):
        """The editor stays open, whatever comes next."""
        if (check := self.document.check) and check.modes[0].g is None:
            type_into(self.window, "modes", "load", self.rng.choice(FORMULAS))

    def add_line(self):
        if self.document.check:
            part, lines = self.rng.choice(list(LINES.items()))
            enter(self.window, part, "new", self.rng.choice(lines))

    def paste_lines(self):
        if self.document.check:
            part, lines = self.rng.choice(list(LINES.items()))
            QApplication.clipboard().setText("\n".join(self.rng.sample(lines, 2)))
            click(self.window, part, "new")
            press("Ctrl+V")

    def mend(self):
        """Go to a mark, and take what the bar offers there."""
        if self.document.check:
            self.window.check_editor.sheet.setFocus()
            press("F8 Alt+Return")

    def edit_line(self):
        """Rewrite, rename, move, open or remove a step or a condition."""
        holder, key = self.rng.choice([("steps", "formula"), ("conditions", "holds")])
        if rows := getattr(self.document.check, holder, ()):
            place = (holder, self.rng.randrange(len(rows)))
            if keys := self.rng.choice(["", "", "Alt+Up", "Alt+Down", "Space", "Ctrl+Del"]):
                click(self.window, place, key)
                press(keys)
            elif holder == "steps" and self.rng.random() < 0.5:
                enter(self.window, place, "name", self.rng.choice(["w", "w_2", "G"]))
            else:
                texts = FORMULAS if holder == "steps" else LINES[holder]
                enter(self.window, place, key, self.rng.choice(texts))

    def declare(self):
        if (check := self.document.check) and check.variables:
            key, texts = self.rng.choice(list(CHOICES.items()))
            self.enter(self.rng.choice(check.variables).name, key, self.rng.choice(texts))

    def observe(self):
        if (check := self.document.check) and check.variables:
            line = self.rng.choice(OBSERVED).format(self.rng.choice(check.variables).name)
            enter(self.window, "observations", "new", line)

    def assess(self):
        """Several steps in a row, since few checks of the walk have observations to edit."""
        self.observe()
        for _ in range(4):
            self.edit_observation()
            pause(self.rng.choice([0, 40]))
            self.require_nothing_stale()

    def edit_observation(self):
        """Type into any of an observation's cells; or move, open, remove or switch it."""
        part, rng = self.window.check_editor.parts["observations"], self.rng
        if not part.model.records:
            return
        place = ("observations", row := rng.randrange(len(part.model.records)))
        lines = self.window.check_editor.sheet.sheet.lines
        cells = (c for line in lines if (line.part, line.row) == (part, row) for c in line.cells)
        key = rng.choice([cell.key for cell in cells if cell.style == "field"])
        if keys := rng.choice(["", "", "", "use", "Alt+Up", "Alt+Down", "Space", "Ctrl+Del"]):
            click(self.window, place, "use" if keys == "use" else "name")
            press("" if keys == "use" else keys)
        else:
            text = rng.choice(OBSERVED_ENTRIES.get(key, ["2", "3", *ANYTHING]))
            (type_into if key != "kind" and rng.random() < 0.3 else enter)(
                self.window, place, key, text
            )

    def age(self):
        if self.document.check:
            key, text = self.rng.choice([("age", "20"), ("age", ""), *[("time", "none")] * 2])
            enter(self.window, "age", key, text)

    def settle_columns(self):
        """A schedule of the selected check, whose columns are then sent here and there."""
        if check := self.document.check:
            table = read_pasted("Mark\tw\tl\nB1\t500\t6\nB2\t700\t5\n")
            schedule = replace(KINDS["schedule"].default(), check=check.name)
            self.document.add(with_members(schedule, table, ""))
        for _ in range(4):
            self.map_column()
            pause(self.rng.choice([0, 40]))
            self.require_nothing_stale()

    def map_column(self):
        """Send a schedule's column elsewhere, give it a unit, or accept the suggestions."""
        if not isinstance(self.document.study, Schedule):
            return
        editor, rng = self.window.study_page.editor_for("schedule"), self.rng
        if not editor.mapping.isVisible():
            QTest.mouseClick(editor.show_columns, Qt.LeftButton)
        table, rows = editor.mapping.table, editor.mapping.model.rowCount()
        if not rows or not table.isVisible() or rng.random() < 0.2:
            QTest.mouseClick(editor.mapping.accept, Qt.LeftButton)
        elif rng.random() < 0.3:
            enter_cell(table, rng.randrange(rows), "unit", rng.choice(["cm^3", "m", "x("]))
        else:
            click_cell(table, rng.randrange(rows), "use")
            press("F2")
            choice = table.indexWidget(table.currentIndex())
            choose(choice, choice.itemText(rng.randrange(min(choice.count(), 6))))

    def add_check(self):
        add_template(self.window, self.rng.choice(["steel tie", "timber post"]))

    def add_study(self):
        menu = ("Check", "Start a study") if self.document.check else ("Project", "Add study")
        trigger(self.window, *menu, f"{self.rng.choice(list(KINDS.values())).title}\t")

    def add_table(self):
        rows = (f"B{n}\t{self.rng.randint(400, 900)}\t6\n" for n in range(self.rng.randint(3, 30)))
        table = read_pasted("name\tW\tl\n" + "".join(rows))
        schedule = replace(KINDS["schedule"].default(), check="Steel beam")
        self.document.add(
            with_members(schedule, table, "")
            if self.rng.random() < 0.5
            else imports.with_sample(KINDS["test-data"].default(), table, table.column("W"), "")
        )

    def look(self):
        self.window.show_plot(self.rng.randrange(7))
        table = self.window.study_page.results.table
        if self.document.study and (rows := table.results.rowCount()):
            table.sortByColumn(0, table.horizontalHeader().sortIndicatorOrder())
            table.selectRow(self.rng.randrange(rows))

    def delete(self):
        if self.document.current:
            trigger(self.window, "Project", "Delete")

    def reopen(self):
        """Whatever the window has finished, the saved file must give too."""
        # One draw however long it takes, so that the machine's speed does not steer the walk.
        for _ in range(self.rng.choice([0, 10, 500, 500])):
            if not self.window.evaluator.background.busy:
                break
            pause(20)
        self.document.save(self.path)
        saved = load(self.path)
        assert saved == self.document.project
        for shown, check in zip(self.document.project.checks, saved.checks, strict=True):
            if (outcome := self.window.evaluator.of(shown)).finished and outcome.fresh:
                assert as_dict(evaluate(check)) == as_dict(outcome.fresh)
                self.compared += 1
        studies = self.window.evaluator.studies
        if studies.outcome and (result := studies.outcome.fresh) and not studies.background.busy:
            study = saved.studies[saved.studies.index(studies.outcome.study)]
            assert study_as_dict(study, evaluate_study(study, saved)) == study_as_dict(
                study, result
            )
        usable = any(self.window.evaluator.of(c).fresh for c in self.document.project.checks)
        self.document.open(saved if usable else load(example_path("office-floor")))

    def require_nothing_stale(self):
        window, outcome = self.window, self.window.evaluator.current
        headline = window.check_results.verdict.headline.text()
        if outcome and outcome.fresh:
            assert outcome.fresh.model.check == self.document.check
            assert headline.endswith(wording.reliability_figure(outcome.fresh))
            self.require_steps_shown(outcome.fresh)
            knowledge = window.check_results.verdict.knowledge.text()
            assert bool(knowledge) == self.document.check.has_knowledge
            if self.document.check.observations:
                assert ("rough" in knowledge) == outcome.fresh.deciding.provisional
        elif outcome:
            assert "β" not in headline + window.check_results.verdict.knowledge.text()
            assert not window.check_results.pages["factors"].table.isEnabled()
        if outcome := window.evaluator.studies.outcome:
            assert outcome.study is self.document.study
            assert outcome.checks is self.document.project.checks

    def require_steps_shown(self, result):
        steps, sheet = self.window.check_editor.parts["steps"], self.window.check_editor.sheet.sheet
        for row, own in enumerate(step_results(result).values()):
            expected = rounded(own.design_point, zeros=True)
            assert sheet.find(steps, row, "design_point").data() == expected

    def lap(self, steps):
        stack = self.document.undo_stack
        actions = {
            self.assess: 1.5, self.edit_observation: 2, self.age: 0.3, self.settle_columns: 1,
            self.add_line: 2, self.edit_line: 3, self.declare: 1, self.paste_lines: 1, self.mend: 2,
            self.edit: 6, self.reformulate: 1, self.add_check: 0.7, self.add_study: 0.8,
            self.add_table: 0.5, self.look: 5, self.delete: 2, self.reopen: 1,
            stack.undo: 5, stack.redo: 1, self.window.project_pane.next.trigger: 5,
        }  # fmt: skip
        for action in self.rng.choices(list(actions), list(actions.values()), k=steps):
            action()
            pause(self.rng.choice([0, 0, 5, 40, 150]))
            self.require_nothing_stale()
            if gc.get_count()[0] > 50_000:  # as the program does, on the window's thread
                gc.collect()

    def stock(self):
        """What is alive once the example is open again: results, projects, Qt objects and blocks.

        The caches have limits of their own, and are emptied so that they hide no leak.
        """
        # A plot keeps the result that it last showed, which may be a large one.
        self.document.open(split := load(example_path("factor-split")))
        self.document.select(split.studies[0].identity)
        self.settle(self.window)
        self.document.open(load(example_path("office-floor")))
        for number in reversed(range(self.window.check_results.plots.count())):
            self.window.show_plot(number)
            self.settle(self.window)
        QApplication.sendPostedEvents(None, QEvent.DeferredDelete)
        for name, module in list(sys.modules.items()):
            for each in vars(module).values() if name.startswith("betaform") else ():
                empty_if_cache(each)
        schedule._remembered.clear()
        pool._pools.clear()
        linecache.clearcache()
        gc.collect()
        kinds = Counter(map(type, gc.get_objects()))
        return (
            kinds[CheckResult],
            kinds[Project],
            len(self.window.findChildren(QObject)),
            sys.getallocatedblocks(),
        )


def test_a_random_walk_shows_nothing_stale_and_leaks_nothing(window, settle, tmp_path, monkeypatch):
    monkeypatch.setattr(
        evaluator, "_LIVE_SECONDS", 0.06
    )  # so that steps land during background work
    monkeypatch.setattr(background, "_ATTEMPT_SECONDS", 0.08)
    for kind in KINDS:  # these are built on first use, and kept
        window.study_page.editor_for(kind)
    # Much is imported on first use, which would pass for a leak.
    for module in pkgutil.walk_packages(betaform.__path__, "betaform."):
        importlib.import_module(module.name)
    importlib.import_module("scipy.optimize")
    walk = Walk(window, tmp_path / "walk.betaform", settle)
    stocks = [walk.stock()]
    walk.reopen()
    for _ in range(LAPS):
        walk.lap(STEPS // LAPS)
        walk.reopen()
        stocks.append(walk.stock())
        print("results, projects, Qt objects, memory blocks:", *stocks[-1])
    print(walk.compared, "results were compared with the saved file's")
    first, middle, last = stocks[0], stocks[LAPS // 2], stocks[-1]
    assert walk.compared >= STEPS / 100
    assert last[0] <= first[0] + 12  # each kind of plot keeps what it last showed
    assert last[1] <= first[1] + 4
    if STEPS >= 5000:  # by half-way every plot has been built
        assert last[2] <= 1.01 * middle[2]
        assert last[3] <= 1.01 * middle[3]
