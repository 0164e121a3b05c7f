"""Cores go into a check that names a grade, and nothing rests on them unasked once they change."""

from dataclasses import replace

import pytest

from betaform import InputError, Project, evaluate
from betaform.editing.choices import about_released, tied
from betaform.gallery import standard_templates
from betaform.studies.kinds import KINDS, evaluate_study
from support.sheet_window import take_offer
from support.window import trigger

CORES = replace(
    KINDS["test-data"].default(),
    variable="f_ck",
    unit="MPa",
    values=(27.5, 31.2, 24.8, 29.9, 33.4, 26.1),
)


def slab():
    return next(t for t in standard_templates() if t.path.stem == "slab").check()


def test_cores_release_the_strength_from_its_grade(window, settle):
    window.document.add(before := replace(slab(), name="Slab", method="form"))
    window.document.add(CORES)
    settle(window)
    trigger(window, "Project", "Use the study", "f_ck, predictive lognormal", "Slab")
    assert window.banner.message.text() == "C30/37 no longer gives f_ck."
    # Annex D: exp(mean - 2.015·√(7/6)·std) of the logarithms.
    found = evaluate(window.document.check).variables["f_ck"]
    assert found.characteristic == pytest.approx(22.4, abs=0.1)
    trigger(window, "Edit", "Undo")
    assert window.document.project.checks[-1] == before


def test_the_inputs_that_stay_with_the_grade_are_named():
    before = tied(slab(), 0, "E_cm", None)
    after = evaluate_study(CORES, Project()).offers[0].into_check(before)
    assert (after.choices[0].name, dict(after.choices[0].fills)) == ("C30/37", {"E_cm": "E_cm"})
    assert "It still gives E_cm" in about_released(before, after)


def test_a_study_waits_until_the_old_data_are_kept(window, settle):
    document = window.document
    document.add(replace(slab(), name="Slab", method="form"))
    document.add(CORES)
    cores = document.current
    settle(window)
    trigger(window, "Project", "Use the study", "f_ck, predictive lognormal", "Slab")
    document.edit_item("change", replace(cores, values=(*cores.values, 23.0)))
    settle(window)
    study = KINDS["calibration"].from_check(window.evaluator.fresh)
    with pytest.raises(InputError, match="question to answer first"):
        evaluate_study(study, document.project)
    assert evaluate_study(document.project.studies[0], document.project).offers
    take_offer(window, "Keep the old")
    settle(window)
    assert "keeps old test data for f_ck" in evaluate_study(study, document.project).warnings[0]
    trigger(window, "Edit", "Undo")
    assert document.check.superseded == ["f_ck"]


def test_a_new_study_is_about_the_only_check(window):
    trigger(window, "Project", "Add study", "Test data")
    trigger(window, "Project", "Add study", "Service life")
    assert window.document.current.check == "Tie"
