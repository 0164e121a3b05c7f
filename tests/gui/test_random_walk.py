import os
import random
from dataclasses import replace

from PySide6.QtTest import QTest

from betaform import load
from betaform.data.reading import read_pasted
from betaform.studies import imports
from betaform.studies.kinds import KINDS
from betaform_gui.document import background, evaluator
from betaform_resources import example_path
from support.window import enter_cell, retype, trigger

STEPS = int(os.environ.get("BETAFORM_WALK_STEPS", "150"))
SEED = int(os.environ.get("BETAFORM_WALK_SEED", "1"))
TEXTS = ["", "0", "-1", "12", "0,3", "20%", "1e9", "W", "x(", "kN", "400"]
FORMULAS = ["G + Q", "(G + Q)*L^2/8", "Q*L^2/(", "max(G, Q)*L^2/4", "unknown"]


def test_a_random_walk_shows_no_stale_result_and_saves_what_it_shows(window, tmp_path, monkeypatch):
    monkeypatch.setattr(
        evaluator, "_LIVE_SECONDS", 0.06
    )  # so that steps land during background work
    monkeypatch.setattr(background, "_ATTEMPT_SECONDS", 0.08)
    rng, document, editor = random.Random(SEED), window.document, window.check_editor
    results, path = window.study_page.results, tmp_path / "walk.betaform"
    document.open(load(example_path("office-floor")))

    def edit():
        if document.check and document.check.variables:
            editor.tabs.setCurrentIndex(0)
            row = rng.randrange(len(document.check.variables))
            enter_cell(
                editor.variables, row, rng.choice(["mean", "cov", "unit"]), rng.choice(TEXTS)
            )

    def reformulate():
        if document.check:
            retype(editor.limit_state.formulas.editor("load"), rng.choice(FORMULAS))

    def add_study():
        trigger(window, "Project", "Add study", rng.choice(list(KINDS.values())).title)

    def add_tables():
        table = read_pasted(
            "name\tW\n"
            + "".join(f"B{n}\t{rng.randint(400, 900)}\n" for n in range(rng.randint(3, 30)))
        )
        document.add(
            imports.with_members(
                replace(KINDS["schedule"].default(), check="Steel beam"), table, ""
            )
        )
        if rng.random() < 0.5:
            document.add(
                imports.with_sample(KINDS["test-data"].default(), table, table.column("W"), "")
            )

    def look():
        window.show_plot(rng.randrange(5))
        if document.study and (rows := results.table.results.rowCount()):
            results.table.sortByColumn(0, results.table.horizontalHeader().sortIndicatorOrder())
            results.table.selectRow(rng.randrange(rows))

    def delete():
        if document.current:
            trigger(window, "Project", "Delete")

    def reopen():
        document.save(path)
        assert load(path) == document.project
        document.open(load(path if document.project.checks else example_path("office-floor")))

    actions = {
        edit: 6, reformulate: 2, add_study: 1, add_tables: 1, look: 5, delete: 2, reopen: 0.3,
        document.undo_stack.undo: 5, document.undo_stack.redo: 1,
        window.project_pane.next.trigger: 5,
    }  # fmt: skip
    for action in rng.choices(list(actions), list(actions.values()), k=STEPS):
        action()
        QTest.qWait(rng.choice([0, 0, 5, 40]))
        if (outcome := window.evaluator.current) and outcome.fresh:
            assert outcome.fresh.model.check == document.check
        if outcome := window.evaluator.studies.outcome:
            assert outcome.study is document.study
