"""A calibration designs and judges the modes that its structure's row names, and no others."""

from dataclasses import replace

import numpy as np
import pytest

from betaform import InputError, Project, evaluate, loads
from betaform.evaluation import preview
from betaform.gallery import standard_templates
from betaform.progress import unwatched
from betaform.project.names import renamed_in
from betaform.studies.calibration import Calibration, FreeFactor
from betaform.studies.common.population_fields import Parameter, Structure
from betaform.studies.kinds import KINDS, evaluate_study, first_result

# All is normal and linear, so β has a closed form. Strength needs A = 1.5·γ_M·Q_k/10, shear needs
# four fifths of that, and the stretch needs A = Q_k/5, which is the most.
(TIE,) = loads(
    """
format = 1
[[check]]
name = "Tie"
code = "en1990-6.10"
target_beta = 3.8
constants.A = { value = 30, kind = "geometry" }
constants.gamma_M = { value = 1, kind = "partial-factor" }
variables.f = { kind = "material", distribution = "normal", characteristic = 10, bias = 1, cov = 0.05 }
variables.Q = { action = "imposed", distribution = "normal", characteristic = 100, bias = 1, cov = 0.2 }
[[check.mode]]
name = "Strength"
resistance = "A*f/gamma_M"
load = "Q"
[[check.mode]]
name = "Shear"
resistance = "1.25*A*f/gamma_M"
load = "Q"
[[check.mode]]
name = "Stretch"
resistance = "5*A"
load = "Q"
code = "en1990-characteristic"
target_beta = 1.5
"""  # noqa: E501
).checks
COVS = np.array([0.1, 0.2, 0.3])
STUDY = Calibration(
    name="Study", target_beta=3.0, parameter=(Parameter(name="Q.cov", values=(0.1, 0.2, 0.3)),)
)


def beta(ratio, cov=COVS):
    """Return β where the mean resistance is `ratio` times the mean load."""
    return (ratio - 1) / np.hypot(0.05 * ratio, cov)


def run(study=STUDY, check=TIE, **row):
    study = replace(study, structure=(Structure(check="Tie", **row),))
    return first_result(study, Project(checks=(check,)), unwatched)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ({"mode": "Strength", "size": "A"}, beta(1.5)),
        ({"mode": "Shear", "size": "A"}, beta(1.5)),
        ({"mode": "Shear", "size": "(resistance)"}, beta(1.5)),
        ({"mode": "Stretch", "size": "A"}, 0 * COVS),
        ({"mode": "Strength", "size": "A", "sized_by": "all"}, beta(2.0)),
        ({"mode": "Shear", "size": "A", "sized_by": "all"}, beta(2.5)),
    ],
)
def test_the_named_modes_size_the_design_and_give_beta(row, expected):
    found = run(**row).data
    assert (found["beta_min"], found["beta_mean"], found["beta_max"]) == pytest.approx(
        (expected.min(), expected.mean(), expected.max()), abs=1e-5
    )


def test_the_system_leaves_out_the_mode_with_its_own_target():
    opened = run(mode="(system)", size="A").picked(1)
    assert [mode.name for mode in opened.modes] == ["Strength", "Shear"]
    assert evaluate(opened).code.limit == pytest.approx(15)


def test_the_best_factor_does_not_rest_on_the_stretch_and_goes_to_the_whole_check():
    study = replace(STUDY, parameter=(), factor=(FreeFactor(name="gamma_Q"),))
    found = run(study, mode="Strength", size="(resistance)")
    assert beta(found.data["optimised"]["factors"]["gamma_Q"], 0.2) == pytest.approx(3, abs=2e-3)
    (applied,) = found.offers[0].changed_checks
    assert (applied.modes, applied.constants) == (TIE.modes, TIE.constants)


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"size": "A"}, "mode"),
        ({"mode": "Bending", "size": "A"}, "mode"),
        ({"mode": "Shear"}, "size"),
        ({"mode": "Shear", "size": "f"}, "size"),
        ({"mode": "Shear", "size": "A", "sized_by": "Stretch"}, "sized_by"),
    ],
)
def test_what_is_not_stated_is_asked_at_its_cell(row, field):
    with pytest.raises(InputError) as raised:
        run(**row)
    assert [(p.table, p.row, p.field) for p in raised.value.problems] == [("structure", 0, field)]


def test_the_row_follows_a_renamed_mode_and_size():
    study = replace(STUDY, structure=(Structure(check="Tie", mode="Shear", size="A"),))
    modes = (TIE.modes[0], replace(TIE.modes[1], name="Web"), TIE.modes[2])
    (row,) = study.after_check_edit(TIE, renamed_in(replace(TIE, modes=modes), "A", "B")).structure
    assert (row.mode, row.size) == ("Web", "B")


def test_a_template_is_calibrated_as_it_comes():
    check = next(t.check() for t in standard_templates() if t.path.stem == "restrained-beam")
    study = KINDS["calibration"].from_check(preview(check))
    assert study.structure == (Structure(check=check.name, mode="Bending", size="(resistance)"),)
    found = evaluate_study(replace(study, factor=()), Project(checks=(check,)), unwatched)
    assert found.data["failed"] == 0
    assert not any("No formula uses" in warning for warning in found.warnings)
    for number in (0, 11):
        assert preview(found.picked(number)).code.mode.utilisation == pytest.approx(1)
